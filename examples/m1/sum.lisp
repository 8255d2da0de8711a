; The sum of the naturals up to n.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defun sum-to (n)
  (if (zp n) 0 (+ n (sum-to (- n 1)))))

(defprogram sum
  :locals (n a)
  :requires (natp n)
  :ensures (equal result (sum-to (old n)))
  :loops ((2 :invariant (and (natp n) (natp a)
                             (equal (+ a (sum-to n)) (sum-to (old n))))
             :decreases n))
  :code ((iconst 0) (istore 1)                    ;  0  a := 0
         (iload 0) (ifeq 10)                      ;  2  while n != 0
         (iload 1) (iload 0) (iadd) (istore 1)    ;  4    a := a + n
         (iload 0) (iconst 1) (isub) (istore 0)   ;  8    n := n - 1
         (goto -10)
         (iload 1) (halt)))                       ; 13  return a
