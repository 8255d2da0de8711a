; floor and mod. Linear rules give their bounds and tie the one to the other; rewrite rules take
; multiples of the divisor out of the dividend.

(in-package "ACL2")

(include-book "expt")

(defthm floor-completion
  (implies (or (not (acl2-numberp x)) (not (acl2-numberp y)) (equal x 0) (equal y 0))
           (equal (floor x y) 0))
  :rule-classes ((:rewrite :backchain-limit-lst 0)))

(defthm floor-by-1
  (implies (syntaxp (not (equal y *1*))) (equal (floor x y) (floor (/ x y) 1)))
  :rule-classes nil)

(in-theory (disable floor))

(defthm mod-completion
  (implies (or (not (acl2-numberp x)) (not (acl2-numberp y)) (equal x 0) (equal y 0))
           (equal (mod x y) (fix x)))
  :rule-classes ((:rewrite :backchain-limit-lst 0)))

; Bounds.

(defthm floor-bounds-positive-divisor
  (implies (and (rationalp x) (rationalp y) (< 0 y))
           (and (<= (* y (floor x y)) x)
                (< x (+ y (* y (floor x y))))))
  :rule-classes ((:linear :trigger-terms ((floor x y))))
  :hints (("Goal" :use floor-brackets-quotient)))

(defthm floor-bounds-negative-divisor
  (implies (and (< y 0) (rationalp x) (rationalp y))
           (and (<= x (* y (floor x y)))
                (< (+ y (* y (floor x y))) x)))
  :rule-classes ((:linear :trigger-terms ((floor x y))))
  :hints (("Goal" :use floor-brackets-quotient)))

; The way to prove an equation about floor.
(defthm floor-unique
  (implies (and (integerp n) (rationalp (/ x y)) (<= n (/ x y)) (< (/ x y) (+ 1 n)))
           (equal (floor x y) n))
  :rule-classes nil
  :hints (("Goal" :use floor-brackets-quotient)))

(local (defthm integer-below-fraction
         (implies (and (integerp n) (rationalp q) (not (integerp q)) (<= n q)) (< n q))
         :rule-classes nil
         :hints (("Goal" :cases ((equal n q))))))

(defthm floor-below-inexact-quotient
  (implies (and (not (integerp (/ x y))) (rationalp x) (rationalp y) (< 0 y))
           (< (* y (floor x y)) x))
  :rule-classes ((:linear :trigger-terms ((floor x y))))
  :hints (("Goal" :use (floor-brackets-quotient
                        (:instance integer-below-fraction (q (/ x y)) (n (floor x y)))))))

(defthm floor-nonnegative
  (implies (and (rationalp x) (rationalp y) (<= 0 x) (<= 0 y)) (<= 0 (floor x y)))
  :rule-classes (:type-prescription (:linear :trigger-terms ((floor x y))) :generalize)
  :hints (("Goal" :use floor-brackets-quotient)))

(defthm floor-at-most-dividend
  (implies (and (syntaxp (not (quotep y))) (rationalp x) (<= 0 x) (rationalp y))
           (and (implies (<= 1 y) (<= (floor x y) x))
                (implies (<= 2 y) (<= (* 2 (floor x y)) x))))
  :rule-classes ((:linear :trigger-terms ((floor x y))))
  :hints (("Goal" :nonlinearp t)))

(defthm integerp-mod
  (implies (and (integerp x) (integerp y)) (integerp (mod x y)))
  :rule-classes (:type-prescription :rewrite))

(defthm rationalp-mod
  (implies (and (rationalp x) (rationalp y)) (rationalp (mod x y)))
  :rule-classes (:type-prescription :rewrite))

(defthm mod-nonnegative
  (and (implies (and (rationalp x) (rationalp y) (< 0 y)) (<= 0 (mod x y)))
       (implies (and (rationalp x) (rationalp y) (<= 0 x) (<= 0 y)) (<= 0 (mod x y))))
  :rule-classes ((:type-prescription
                  :corollary (implies (and (rationalp x) (rationalp y) (< 0 y)) (<= 0 (mod x y))))
                 (:type-prescription
                  :corollary (implies (and (rationalp x) (rationalp y) (<= 0 x) (<= 0 y))
                                      (<= 0 (mod x y)))))
  :hints (("Goal" :cases ((equal y 0)))))

(defthm mod-bounds-1
  (implies (and (rationalp x) (rationalp y) (< 0 y))
           (and (<= 0 (mod x y)) (< (mod x y) y)))
  :rule-classes ((:linear :trigger-terms ((mod x y))) :generalize))

(defthm mod-bounds-2
  (implies (and (< y 0) (rationalp x) (rationalp y))
           (and (<= (mod x y) 0) (< y (mod x y))))
  :rule-classes ((:linear :trigger-terms ((mod x y)))))

(defthm mod-in-terms-of-floor
  (equal (mod x y) (- x (* y (floor x y))))
  :rule-classes ((:linear :trigger-terms ((mod x y)))))

; Comparisons with a quotient.

(defthm |(< (floor x y) n)|
  (implies (and (syntaxp (or (quotep n) (not (quotep y))))
                (integerp n) (rationalp x) (rationalp y) (< 0 y))
           (equal (< (floor x y) n) (< x (* y n))))
  :hints (("Goal" :nonlinearp t)))

(defthm |(< n (floor x y))|
  (implies (and (syntaxp (quotep n)) (integerp n) (rationalp x) (rationalp y) (< 0 y))
           (equal (< n (floor x y)) (<= (* y (+ 1 n)) x)))
  :hints (("Goal" :in-theory (disable |(< (floor x y) n)|)
                  :use (:instance |(< (floor x y) n)| (n (+ 1 n))))))

(defthm |(equal (floor x y) 0)|
  (implies (and (rationalp x) (rationalp y) (< 0 y))
           (equal (equal (floor x y) 0) (and (<= 0 x) (< x y))))
  :hints (("Goal" :in-theory (disable |(< (floor x y) n)|)
                  :use ((:instance |(< (floor x y) n)| (n 0))
                        (:instance |(< (floor x y) n)| (n 1))))))

; Quotients of -1, 0 and 1.

(defthm floor-zero
  (implies (and (< x y) (<= 0 x) (rationalp x) (rationalp y)) (equal (floor x y) 0)))

(defthm mod-x-y-=-x
  (implies (and (< x y) (<= 0 x) (rationalp x) (rationalp y)) (equal (mod x y) x)))

(defthm floor-minus-one
  (implies (and (< x 0) (<= (- y) x) (rationalp x) (rationalp y)) (equal (floor x y) -1))
  :hints (("Goal" :use (:instance floor-unique (n -1)))))

(defthm mod-x-y-=-x+y
  (implies (and (< x 0) (<= (- y) x) (rationalp x) (rationalp y)) (equal (mod x y) (+ x y))))

(defthm floor-one
  (implies (and (syntaxp (not (quotep y))) (<= y x) (< x (* 2 y)) (rationalp x) (rationalp y))
           (equal (floor x y) 1))
  :hints (("Goal" :use (:instance floor-unique (n 1)))))

(defthm mod-x-y-=-x-y
  (implies (and (syntaxp (not (quotep y))) (<= y x) (< x (* 2 y)) (rationalp x) (rationalp y))
           (equal (mod x y) (- x y))))

; Multiples of the divisor.

(defthm floor-=-x/y
  (implies (integerp (/ x y)) (equal (floor x y) (/ x y)))
  :hints (("Goal" :use (:instance floor-unique (n (/ x y))))))

(defthm mod-zero
  (implies (and (integerp (/ x y)) (not (equal (fix y) 0))) (equal (mod x y) 0)))

(defthm |(equal (mod x y) 0)|
  (implies (and (acl2-numberp y) (not (equal y 0)))
           (equal (equal (mod x y) 0) (integerp (/ x y)))))

(defthm-for-summands cancel-floor-+ x
  (implies (and (integerp (/ k y)) (rationalp x) (rationalp y))
           (equal (floor x y) (+ (/ k y) (floor (- x k) y))))
  :hints (("Goal" :use ((:instance floor-brackets-quotient)
                        (:instance floor-unique (x (- x k)) (n (- (floor x y) (/ k y))))))))

(defthm-for-summands cancel-mod-+ x
  (implies (and (integerp (/ k y)) (rationalp x) (rationalp y) (not (equal y 0)))
           (equal (mod x y) (mod (- x k) y)))
  :hints (("Goal" :use cancel-floor-+)))

(defthm reduce-floor-+-constant
  (implies (and (syntaxp (and (quotep c) (quotep y)))
                (not (equal (floor c y) 0)) (rationalp c) (rationalp y) (rationalp x))
           (equal (floor (+ c x) y) (+ (floor c y) (floor (+ (mod c y) x) y))))
  :hints (("Goal" :use (:instance cancel-floor-+ (x (+ c x)) (k (* y (floor c y))))
                  :cases ((equal y 0)))))

(defthm reduce-mod-+-constant
  (implies (and (syntaxp (and (quotep c) (quotep y)))
                (not (equal (floor c y) 0)) (rationalp c) (rationalp y) (rationalp x))
           (equal (mod (+ c x) y) (mod (+ (mod c y) x) y)))
  :hints (("Goal" :use reduce-floor-+-constant :in-theory (disable reduce-floor-+-constant))))

; Common factors of dividend and divisor.

(defthm floor-scaled
  (implies (not (equal (fix k) 0)) (equal (floor (* k x) (* k y)) (floor x y)))
  :rule-classes nil
  :hints (("Goal" :use (floor-by-1 (:instance floor-by-1 (x (* k x)) (y (* k y)))))))

(defthm floor-cancel-*
  (implies (and (bind-free (arith-bind-common-factor (arith-summands-of-sides x y)) (k))
                (acl2-numberp k)
                (not (equal k 0))
                (arith-cancels k))
           (equal (floor x y) (floor (/ x k) (/ y k))))
  :hints (("Goal" :use (:instance floor-scaled (k (/ k))))))

(defthm mod-cancel-*
  (implies (and (bind-free (arith-bind-common-factor (arith-summands-of-sides x y)) (k))
                (acl2-numberp k)
                (not (equal k 0))
                (arith-cancels k))
           (equal (mod x y) (* k (mod (/ x k) (/ y k)))))
  :hints (("Goal" :use (:instance floor-scaled (k (/ k))))))

; (floor (* 1/2 x) y) is (floor x (* 2 y)), and likewise for reciprocals and negative powers.
(defthm floor-clear-divisor
  (implies (and (bind-free (arith-bind-fraction (arith-operands 'binary-+ x)) (k))
                (acl2-numberp k)
                (not (equal k 0))
                (arith-cancels k))
           (equal (floor x y) (floor (/ x k) (/ y k))))
  :hints (("Goal" :use (:instance floor-scaled (k (/ k))))))

; Nested calls.

(defthm |(floor (floor x y) z)|
  (implies (and (rationalp x) (rationalp y) (posp z))
           (equal (floor (floor x y) z) (floor x (* y z))))
  :hints (("Goal" :use (floor-brackets-quotient
                        (:instance floor-bounds-positive-divisor (x (floor x y)) (y z))
                        (:instance floor-unique (y (* y z)) (n (floor (floor x y) z)))))))

(defthm |(mod (mod x y) z)|
  (implies (and (integerp (/ y z)) (rationalp x) (rationalp y) (rationalp z) (not (equal z 0)))
           (equal (mod (mod x y) z) (mod x z)))
  :hints (("Goal" :use (:instance cancel-mod-+ (y z) (k (* y (floor x y)))))))

(defthm |(mod (+ x (mod a y)) y)|
  (implies (and (rationalp x) (rationalp a) (rationalp y) (not (equal y 0)))
           (and (equal (mod (+ x (mod a y)) y) (mod (+ x a) y))
                (equal (mod (+ (mod a y) x) y) (mod (+ x a) y))
                (equal (mod (+ x (- (mod a y))) y) (mod (- x a) y))))
  :hints (("Goal" :use ((:instance cancel-mod-+ (x (+ x a)) (k (* y (floor a y))))
                        (:instance cancel-mod-+ (x (- x a)) (k (- (* y (floor a y)))))))))

(defthm |(mod (* x (mod a y)) y)|
  (implies (and (integerp x) (rationalp a) (rationalp y) (not (equal y 0)))
           (and (equal (mod (* x (mod a y)) y) (mod (* x a) y))
                (equal (mod (* (mod a y) x) y) (mod (* x a) y))))
  :hints (("Goal" :use (:instance cancel-mod-+ (x (* x a)) (k (* x y (floor a y)))))))

; Parity.

(defthm |(mod x 2)|
  (implies (and (not (integerp (* 1/2 x))) (integerp x)) (equal (mod x 2) 1)))

(defthm |(equal (mod x 2) 1)|
  (implies (integerp x) (equal (equal (mod x 2) 1) (not (integerp (* 1/2 x))))))

; A negative power leaves no remainder, and an exponent that is no integer counts as 0.
(defthm integerp-mod-by-power
  (implies (and (integerp x) (posp base)) (integerp (mod x (expt base n))))
  :rule-classes (:type-prescription :rewrite)
  :hints (("Goal" :cases ((zip n) (< n 0)) :in-theory (disable mod))))

(defthm floor-mod-elim
  (implies (acl2-numberp x) (equal (+ (mod x y) (* y (floor x y))) x))
  :rule-classes :elim)

(in-theory (disable mod))
