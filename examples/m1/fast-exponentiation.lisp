; Exponentiation by squaring. An inner loop halves the exponent.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defun raise (b n)
  (if (zp n) 1 (* b (raise b (- n 1)))))

(defthm raise-a-square
  (implies (natp n)
           (equal (raise (* b b) n) (raise b (* 2 n))))
  :hints (("Goal" :induct (raise b n) :expand ((raise b (* 2 n)) (raise b (+ -1 (* 2 n)))))))

(defthm raise-once-more
  (implies (natp n)
           (equal (raise b (+ 1 n)) (* b (raise b n)))))

(defprogram fast-exponentiation
  :locals (b n a half)
  :requires (and (integerp b) (natp n))
  :ensures (equal result (raise (old b) (old n)))
  :loops ((2 :invariant (and (integerp b) (natp n) (integerp a)
                             (equal (* a (raise b n)) (raise (old b) (old n))))
             :decreases n)
          (6 :invariant (and (natp n) (natp half) (equal (at 2 n) (+ n (* 2 half))))
             :decreases n))
  :code ((iconst 1) (istore 2)                    ;  0  a := 1
         (iload 1) (ifeq 29)                      ;  2  while n != 0
         (iconst 0) (istore 3)                    ;  4    half := 0
         (iload 1) (ifeq 18)                      ;  6    while n != 0
         (iload 1) (iconst 1) (isub) (ifeq 10)    ;  8      if n = 1, a := a * b and leave
         (iload 1) (iconst 2) (isub) (istore 1)   ; 12      n := n - 2
         (iload 3) (iconst 1) (iadd) (istore 3)   ; 16      half := half + 1
         (goto -14)
         (iload 2) (iload 0) (imul) (istore 2)    ; 21
         (iload 0) (iload 0) (imul) (istore 0)    ; 25    b := b * b
         (iload 3) (istore 1)                     ; 29    n := half
         (goto -29)
         (iload 2) (halt)))                       ; 32  return a
