; The other roundings in terms of floor, and the simplest facts about the bitwise operations.

(in-package "ACL2")

(local (include-book "../arithmetic/equalities"))
(include-book "floor-mod")

(defthm ash-to-floor
  (equal (ash i n) (floor (* (ifix i) (expt 2 n)) 1)))

(local (defthm roundings-by-1
         (implies (rationalp q)
                  (and (equal (ceiling q 1) (if (integerp q) q (+ 1 (floor q 1))))
                       (equal (truncate q 1)
                              (if (or (integerp q) (<= 0 q)) (floor q 1) (+ 1 (floor q 1))))))
         :rule-classes nil
         :hints (("Goal" :expand ((floor q 1))
                         :in-theory (disable nonnegative-integer-quotient floor-=-x/y)))))

(local (defthm roundings-depend-on-the-quotient
         (and (equal (ceiling x y) (ceiling (/ x y) 1))
              (equal (truncate x y) (truncate (/ x y) 1)))
         :rule-classes nil
         :hints (("Goal" :in-theory (theory 'ground-zero)))))

(defthm ceiling-in-terms-of-floor
  (implies (rationalp (/ x y))
           (equal (ceiling x y) (if (integerp (/ x y)) (/ x y) (+ 1 (floor x y)))))
  :hints (("Goal" :use ((:instance roundings-by-1 (q (/ x y)))
                        roundings-depend-on-the-quotient
                        floor-by-1)
                  :in-theory (theory 'minimal-theory))))

(defthm truncate-in-terms-of-floor
  (implies (rationalp (/ x y))
           (equal (truncate x y)
                  (if (or (integerp (/ x y)) (<= 0 (/ x y))) (floor x y) (+ 1 (floor x y)))))
  :hints (("Goal" :use ((:instance roundings-by-1 (q (/ x y)))
                        roundings-depend-on-the-quotient
                        floor-by-1)
                  :in-theory (theory 'minimal-theory))))

(defthm rem-in-terms-of-mod
  (implies (and (rationalp (/ x y)) (<= 0 (/ x y))) (equal (rem x y) (mod x y)))
  :hints (("Goal" :in-theory (e/d (mod) (truncate)))))

(defthm nonnegative-integer-quotient-is-floor
  (implies (and (natp i) (natp j)) (equal (nonnegative-integer-quotient i j) (floor i j))))

(in-theory (disable ash ceiling truncate))

(defthm logand-commutes (equal (logand i j) (logand j i)))

(defthm logand-bounds
  (implies (natp i) (and (<= 0 (logand i j)) (<= (logand i j) i)))
  :rule-classes ((:linear :trigger-terms ((logand i j) (logand j i)))
                 (:type-prescription :corollary (implies (natp i) (<= 0 (logand i j))))
                 (:type-prescription :corollary (implies (natp i) (<= 0 (logand j i))))))

(defthm |(logand 1 x)|
  (implies (integerp x) (equal (logand 1 x) (mod x 2)))
  :hints (("Goal" :expand (logand 1 x))))

(local (defun halving (n x)
         (if (zp n) x (halving (- n 1) (floor x 2)))))

(local (defthm mod-by-twice
         (implies (and (integerp x) (posp m))
                  (equal (mod x (* 2 m)) (+ (mod x 2) (* 2 (mod (floor x 2) m)))))
         :rule-classes nil
         :hints (("Goal" :in-theory (e/d (mod) (|(mod x 2)|))))))

(local (defthm logand-by-odd
         (implies (and (integerp x) (posp m))
                  (equal (logand (+ -1 (* 2 m)) x) (+ (mod x 2) (* 2 (logand (+ -1 m) (floor x 2))))))
         :rule-classes nil
         :hints (("Goal" :in-theory (disable logand-commutes) :expand (logand (+ -1 (* 2 m)) x)))))

(local (defthm logand-by-low-bits
         (implies (and (natp n) (integerp x))
                  (equal (logand (+ -1 (expt 2 n)) x) (mod x (expt 2 n))))
         :rule-classes nil
         :hints (("Goal" :induct (halving n x) :in-theory (disable binary-logand logand-commutes))
                 ("Subgoal *1/2" :use ((:instance logand-by-odd (m (expt 2 (- n 1))))
                                       (:instance mod-by-twice (m (expt 2 (- n 1)))))))))

(defthm logand-constant-mask
  (implies (and (syntaxp (quotep mask))
                (equal (+ 1 mask) (expt 2 (integer-length mask)))
                (integerp mask)
                (integerp x))
           (equal (logand mask x) (mod x (+ 1 mask))))
  :hints (("Goal" :use (:instance logand-by-low-bits (n (integer-length mask)))
                  :in-theory (disable binary-logand integer-length))))

(in-theory (disable (:definition binary-logand)))
