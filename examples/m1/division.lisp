; Division, by nested loops: the inner one takes y from x, a unit at a time.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defthm floor-is-the-only-quotient
  (implies (and (integerp x) (posp y) (integerp q)
                (<= (* q y) x) (< x (+ y (* q y))))
           (equal (equal q (floor x y)) t))
  :hints (("Goal" :cases ((< q (floor x y)) (< (floor x y) q)) :nonlinearp t)))

(defprogram division
  :locals (x y q k)
  :requires (and (natp x) (posp y))
  :ensures (equal result (floor (old x) y))
  :loops ((2 :invariant (and (natp x) (natp q) (equal (+ x (* q y)) (old x)))
             :decreases x)
          (4 :invariant (and (natp x) (natp k) (<= k y) (equal (+ x (- y k)) (at 2 x)))
             :decreases k))
  :code ((iconst 0) (istore 2)                    ;  0  q := 0
         (iload 1) (istore 3)                     ;  2  loop: k := y
         (iload 3) (ifeq 12)                      ;  4    while k != 0
         (iload 0) (ifeq 15)                      ;  6      if x = 0 return q
         (iload 0) (iconst 1) (isub) (istore 0)   ;  8      x := x - 1
         (iload 3) (iconst 1) (isub) (istore 3)   ; 12      k := k - 1
         (goto -12)
         (iload 2) (iconst 1) (iadd) (istore 2)   ; 17    q := q + 1
         (goto -19)
         (iload 2) (halt)))                       ; 22
