; The specification function of Factorial.java.

(in-package "ACL2")

(defun fact (n)
  (if (zp n) 1 (* n (fact (- n 1)))))
