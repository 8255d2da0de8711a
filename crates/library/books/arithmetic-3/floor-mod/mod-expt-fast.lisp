; Modular exponentiation, by its logical meaning alone.

(in-package "ACL2")

(defun mod-expt-fast (a i n)
  (declare (xargs :guard (and (rationalp a) (integerp i) (<= 0 i) (rationalp n) (not (eql n 0)))))
  (mod (expt a i) n))
