; Factorial.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defun fact (n)
  (if (zp n) 1 (* n (fact (- n 1)))))

(defprogram factorial
  :locals (n a)
  :requires (natp n)
  :ensures (equal result (fact (old n)))
  :loops ((2 :invariant (and (natp n) (natp a)
                             (equal (* a (fact n)) (fact (old n))))
             :decreases n))
  :code ((iconst 1) (istore 1)                    ;  0  a := 1
         (iload 0) (ifeq 10)                      ;  2  while n != 0
         (iload 1) (iload 0) (imul) (istore 1)    ;  4    a := a * n
         (iload 0) (iconst 1) (isub) (istore 0)   ;  8    n := n - 1
         (goto -10)
         (iload 1) (halt)))                       ; 13  return a
