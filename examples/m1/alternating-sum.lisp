; n - (n - 1) + (n - 2) - ..., down to 0.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defun alternate (n)
  (if (zp n) 0 (- n (alternate (- n 1)))))

(defprogram alternating-sum
  :locals (n sign a)
  :requires (natp n)
  :ensures (equal result (alternate (old n)))
  :loops ((4 :invariant (and (natp n) (integerp sign) (integerp a)
                             (equal (+ a (* sign (alternate n))) (alternate (old n))))
             :decreases n))
  :code ((iconst 1) (istore 1)                                   ;  0  sign := 1
         (iconst 0) (istore 2)                                   ;  2  a := 0
         (iload 0) (ifeq 16)                                     ;  4  while n != 0
         (iload 2) (iload 1) (iload 0) (imul) (iadd) (istore 2)  ;  6    a := a + sign * n
         (iconst 0) (iload 1) (isub) (istore 1)                  ; 12    sign := -sign
         (iload 0) (iconst 1) (isub) (istore 0)                  ; 16    n := n - 1
         (goto -16)
         (iload 2) (halt)))                                      ; 21  return a
