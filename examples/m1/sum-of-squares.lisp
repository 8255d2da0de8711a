; The sum of the squares up to n, against its closed form.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defprogram sum-of-squares
  :locals (n i a)
  :requires (natp n)
  :ensures (equal (* 6 result) (* n (+ n 1) (+ (* 2 n) 1)))
  :loops ((4 :invariant (and (natp i) (<= i n) (integerp a)
                             (equal (* 6 a) (* i (+ i 1) (+ (* 2 i) 1))))
             :decreases (- n i)))
  :code ((iconst 0) (istore 1)                                   ;  0  i := 0
         (iconst 0) (istore 2)                                   ;  2  a := 0
         (iload 0) (iload 1) (isub) (ifeq 12)                    ;  4  while i != n
         (iload 1) (iconst 1) (iadd) (istore 1)                  ;  8    i := i + 1
         (iload 2) (iload 1) (iload 1) (imul) (iadd) (istore 2)  ; 12    a := a + i * i
         (goto -14)
         (iload 2) (halt)))                                      ; 19  return a
