; The arithmetic of packed numbers: all that the Turing books know of floor, mod and expt.

(include-book "../m1/m1")
(in-package "M1")

; Each Turing book turns these off, so that it depends on the lemmas below alone.
(deftheory general-arithmetic
  (union-theories '(floor mod expt)
                  (set-difference-theories (current-theory :here) (theory 'ground-zero))))

(local (in-theory (disable general-arithmetic)))

(local
 (defthm clearing-a-denominator
   (implies (and (natp x) (posp y) (integerp q)
                 (<= q (/ x y))
                 (< (/ x y) (+ 1 q)))
            (and (<= (* q y) x)
                 (< x (+ y (* q y)))))
   :hints (("Goal" :nonlinearp t))
   :rule-classes nil))

(defthm remainder-is-small
  (implies (and (natp x) (posp y))
           (and (<= 0 (mod x y))
                (< (mod x y) y)))
  :hints (("Goal" :in-theory (enable mod)
           :use ((:instance acl2::floor-brackets-quotient (acl2::x x) (acl2::y y))
                 (:instance clearing-a-denominator (q (floor x y))))))
  :rule-classes :linear)

(local
 (defthm division
   (implies (and (natp x) (posp y))
            (equal (+ (mod x y) (* y (floor x y))) x))
   :hints (("Goal" :in-theory (enable mod)))
   :rule-classes nil))

(defthm remainder-is-natural
  (implies (and (natp x) (posp y))
           (natp (mod x y)))
  :hints (("Goal" :use division))
  :rule-classes (:type-prescription
                 (:rewrite :corollary (implies (and (natp x) (posp y))
                                               (integerp (mod x y))))))

(local
 (defthm multiple-is-large
   (implies (and (posp k) (natp y))
            (<= y (* y k)))
   :hints (("Goal" :nonlinearp t))
   :rule-classes nil))

(defthm quotient-is-natural
  (implies (and (natp x) (posp y))
           (<= 0 (floor x y)))
  :hints (("Goal" :use (division (:instance multiple-is-large (k (- (floor x y)))))))
  :rule-classes (:linear
                 (:type-prescription :corollary (implies (and (natp x) (posp y))
                                                         (natp (floor x y))))))

(local
 (defthm division-is-unique
   (implies (and (natp r) (natp q) (posp y) (< r y)
                 (equal x (+ r (* y q))))
            (and (equal (floor x y) q)
                 (equal (mod x y) r)))
   :hints (("Goal" :use (division
                         (:instance multiple-is-large (k (- q (floor x y))))
                         (:instance multiple-is-large (k (- (floor x y) q))))
            :cases ((< q (floor x y)) (< (floor x y) q))))
   :rule-classes nil))

(defthm dividing-a-small-number
  (implies (and (< x y) (natp x) (posp y))
           (and (equal (floor x y) 0)
                (equal (mod x y) x)))
  :hints (("Goal" :use (:instance division-is-unique (q 0) (r x)))))

(defthm dividing-after-subtracting
  (implies (and (natp x) (posp y) (<= y x))
           (and (equal (floor (- x y) y) (+ -1 (floor x y)))
                (equal (mod (- x y) y) (mod x y))))
  :hints (("Goal" :use ((:instance division (x (- x y)))
                        (:instance division-is-unique
                                   (q (+ 1 (floor (- x y) y)))
                                   (r (mod (- x y) y)))))))

(defthm quotient-is-smaller
  (implies (and (posp x) (integerp y) (< 1 y))
           (< (floor x y) x))
  :hints (("Goal" :use (division (:instance multiple-is-large (y (floor x y)) (k (- y 1))))))
  :rule-classes :linear)

(defthm halving
  (implies (natp x)
           (<= x (+ 1 (* 2 (floor x 2)))))
  :hints (("Goal" :use (:instance division (y 2))))
  :rule-classes ((:linear :trigger-terms ((floor x 2)))))

; Powers.

(defthm power-is-natural
  (implies (and (natp x) (natp n))
           (natp (expt x n)))
  :hints (("Goal" :in-theory (enable expt) :induct (expt x n)))
  :rule-classes :type-prescription)

(defthm power-of-two-is-positive
  (implies (natp n)
           (posp (expt 2 n)))
  :hints (("Goal" :in-theory (enable expt) :induct (expt 2 n)))
  :rule-classes (:type-prescription
                 (:linear :corollary (implies (natp n) (< 0 (expt 2 n))))))

(defthm next-power-of-two
  (implies (natp n)
           (equal (expt 2 (+ 1 n)) (* 2 (expt 2 n))))
  :hints (("Goal" :expand ((expt 2 (+ 1 n))))))

(defthm next-but-one-power-of-two
  (implies (natp n)
           (equal (expt 2 (+ 2 n)) (* 4 (expt 2 n))))
  :hints (("Goal" :expand ((expt 2 (+ 2 n))))))

(defun log2 (x)
  (declare (xargs :measure (nfix x)))
  (if (or (zp x) (equal x 1))
      0
    (+ 1 (log2 (floor x 2)))))

; Two numbers in one: LOW, which is less than SIZE, and above it HIGH.
(defund pack (low size high)
  (+ low (* size high)))

(defthm pack-is-natural
  (implies (and (natp low) (natp size) (natp high))
           (natp (pack low size high)))
  :hints (("Goal" :in-theory (enable pack)))
  :rule-classes :type-prescription)

(defthm unpack
  (implies (and (natp low) (posp size) (natp high) (< low size))
           (and (equal (mod (pack low size high) size) low)
                (equal (floor (pack low size high) size) high)))
  :hints (("Goal" :in-theory (enable pack)
           :use (:instance division-is-unique
                           (x (+ low (* size high))) (y size) (q high) (r low)))))

(defthm pack-is-below
  (implies (and (natp low) (natp size) (natp high) (natp bound)
                (< low size) (< high bound))
           (< (pack low size high) (* size bound)))
  :hints (("Goal" :in-theory (enable pack)
           :use (:instance multiple-is-large (y size) (k (- bound high)))))
  :rule-classes nil)

(defthm pack-is-above
  (implies (and (natp low) (natp size) (posp high))
           (<= size (pack low size high)))
  :hints (("Goal" :in-theory (enable pack)
           :use (:instance multiple-is-large (y size) (k high))))
  :rule-classes :linear)

(defthm log2-of-pack
  (implies (and (natp bit) (< bit 2) (posp high))
           (equal (log2 (pack bit 2 high))
                  (+ 1 (log2 high))))
  :hints (("Goal" :expand ((log2 (pack bit 2 high))))))
