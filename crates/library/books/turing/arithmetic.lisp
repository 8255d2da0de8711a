; The arithmetic of packed numbers: all that the Turing books know of floor, mod and expt.
;
; The design of the Turing books is J Moore's, from
; "Proof Pearl: Proving a Simple Von Neumann Machine Turing Complete".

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

(defthmd dividing-after-subtracting-twice
  (implies (and (natp x) (posp y) (<= (* 2 y) x))
           (and (equal (floor (+ x (* -2 y)) y) (+ -2 (floor x y)))
                (equal (floor (+ x (* -2 y)) (* 2 y)) (+ -1 (floor x (* 2 y))))
                (equal (mod (+ x (* -2 y)) (* 2 y)) (mod x (* 2 y)))))
  :hints (("Goal" :use (dividing-after-subtracting
                        (:instance dividing-after-subtracting (y (* 2 y)))
                        (:instance dividing-after-subtracting (x (- x y)))))))

(defthmd dividing-once
  (implies (and (<= y x) (< x (* 2 y)) (natp x) (posp y))
           (equal (floor x y) 1))
  :hints (("Goal" :use (:instance division-is-unique (q 1) (r (- x y))))))

(defthmd dividing-by-one
  (implies (natp x)
           (equal (floor x 1) x))
  :hints (("Goal" :use (:instance division-is-unique (y 1) (q x) (r 0)))))

(defthmd dividing-twice
  (implies (and (natp x) (posp y) (posp z))
           (equal (floor (floor x y) z) (floor x (* y z))))
  :hints (("Goal" :use (division
                        (:instance division (x (floor x y)) (y z))
                        (:instance multiple-is-large (k (- z (mod (floor x y) z))))
                        (:instance division-is-unique
                                   (y (* y z))
                                   (q (floor (floor x y) z))
                                   (r (+ (mod x y) (* y (mod (floor x y) z)))))))))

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

(local
 (defthm power-of-a-product
   (implies (and (natp x) (natp y) (natp n))
            (equal (expt (* x y) n) (* (expt x n) (expt y n))))
   :hints (("Goal" :in-theory (enable expt) :induct (expt x n)))
   :rule-classes nil))

(local
 (defthm power-of-a-sum
   (implies (and (natp x) (natp m) (natp n))
            (equal (expt x (+ m n)) (* (expt x m) (expt x n))))
   :hints (("Goal" :in-theory (enable expt) :induct (expt x n)))
   :rule-classes nil))

(defthmd power-of-four
  (implies (natp n)
           (equal (expt 4 n) (* (expt 2 n) (expt 2 n))))
  :hints (("Goal" :use (:instance power-of-a-product (x 2) (y 2)))))

(defthmd power-by-squaring
  (implies (and (natp x) (posp n) (syntaxp (symbolp n)))
           (equal (expt x n)
                  (* (if (equal (mod n 2) 0) 1 x) (expt (* x x) (floor n 2)))))
  :hints (("Goal" :use ((:instance division (x n) (y 2))
                        (:instance power-of-a-product (y x) (n (floor n 2)))
                        (:instance power-of-a-sum (m (floor n 2)) (n (floor n 2)))
                        (:instance power-of-a-sum (m (mod n 2)) (n (* 2 (floor n 2)))))
           :expand ((expt x 0) (expt x 1))
           :cases ((equal (mod n 2) 0) (equal (mod n 2) 1)))))

(defun log2 (x)
  (declare (xargs :measure (nfix x)))
  (if (or (zp x) (equal x 1))
      0
    (+ 1 (log2 (floor x 2)))))

(defthmd log2-by-fours
  (implies (and (natp x) (syntaxp (symbolp x)))
           (equal (log2 x)
                  (cond ((< x 2) 0)
                        ((< x 4) 1)
                        (t (+ 2 (log2 (floor x 4)))))))
  :hints (("Goal" :expand ((log2 x) (log2 (floor x 2)))
           :use (:instance dividing-twice (y 2) (z 2))
           :cases ((equal x 2) (equal x 3)))))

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
