; Compares two naturals, on a machine that can only test for zero.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defprogram less-than
  :locals (x y)
  :requires (and (natp x) (natp y))
  :ensures (equal result (if (< (old x) (old y)) 1 0))
  :loops ((0 :invariant (and (natp x) (natp y)
                             (equal (- x y) (- (old x) (old y))))
             :decreases y))
  :code ((iload 1) (ifeq 12)                      ;  0  loop: if y = 0 return 0
         (iload 0) (ifeq 12)                      ;  2    if x = 0 return 1
         (iload 0) (iconst 1) (isub) (istore 0)   ;  4    x := x - 1
         (iload 1) (iconst 1) (isub) (istore 1)   ;  8    y := y - 1
         (goto -12)
         (iconst 0) (halt)                        ; 13
         (iconst 1) (halt)))                      ; 15
