; Equations between sums, products, quotients and powers.

(in-package "ACL2")

; Sums and negation.

(defthm functional-self-inversion-of-minus (equal (- (- x)) (fix x)))
(defthm minus-cancellation-on-right (equal (+ x y (- x)) (fix y)))
(defthm minus-cancellation-on-left (equal (+ x (- x) y) (fix y)))
(defthm right-cancellation-for-+ (equal (equal (+ x z) (+ y z)) (equal (fix x) (fix y))))
(defthm left-cancellation-for-+ (equal (equal (+ x y) (+ x z)) (equal (fix y) (fix z))))
(defthm equal-minus-0 (equal (equal 0 (- x)) (equal 0 (fix x))))
(defthm inverse-of-+-as=0 (equal (equal (- a b) 0) (equal (fix a) (fix b))))
(defthm equal-minus-minus (equal (equal (- a) (- b)) (equal (fix a) (fix b))))

(defthm equal-constant-+
  (implies (syntaxp (and (quotep c1) (quotep c2)))
           (equal (equal (+ c1 x) c2)
                  (and (acl2-numberp c2)
                       (if (acl2-numberp x) (equal x (- c2 c1)) (equal (fix c1) c2))))))

; Products.

(defthm commutativity-2-of-* (equal (* x y z) (* y x z)))
(defthm times-zero (equal (* 0 x) 0))

(defthm fold-consts-in-*
  (implies (and (syntaxp (quotep x)) (syntaxp (quotep y)))
           (equal (* x y z) (* (* x y) z))))

(defthm functional-commutativity-of-minus-*-right (equal (* x (- y)) (- (* x y))))

(defthm functional-commutativity-of-minus-*-left
  (implies (syntaxp (not (quotep x)))
           (equal (* (- x) y) (- (* x y)))))

(defthm /-cancellation-on-left
  (implies (and (acl2-numberp x) (not (equal 0 x)))
           (equal (* x (/ x) y) (fix y)))
  :hints (("Goal" :use (:instance associativity-of-* (y (/ x)) (z y))
                  :in-theory (disable associativity-of-*))))

(defthm /-cancellation-on-right
  (implies (and (acl2-numberp x) (not (equal x 0)))
           (equal (* x y (/ x)) (fix y))))

; Every cancellation below comes from multiplying both sides of an equation by a reciprocal.
(local (defthm divide-both-sides
         (implies (and (equal (* x y) z) (acl2-numberp x) (not (equal x 0)))
                  (equal (fix y) (* (/ x) z)))
         :rule-classes nil))

(defthm zero-is-only-zero-divisor
  (equal (equal (* x y) 0) (or (equal (fix x) 0) (equal (fix y) 0)))
  :hints (("Goal" :use (:instance divide-both-sides (z 0)))))

(defthm left-cancellation-for-*
  (equal (equal (* z x) (* z y)) (or (equal 0 (fix z)) (equal (fix x) (fix y))))
  :hints (("Goal" :use (:instance zero-is-only-zero-divisor (x z) (y (- x y)))
                  :in-theory (disable zero-is-only-zero-divisor))))

(defthm right-cancellation-for-*
  (equal (equal (* x z) (* y z)) (or (equal 0 (fix z)) (equal (fix x) (fix y))))
  :hints (("Goal" :use left-cancellation-for-* :in-theory (disable left-cancellation-for-*))))

(defthm equal-*-x-y-x
  (equal (equal (* x y) x) (or (equal x 0) (and (equal y 1) (acl2-numberp x))))
  :hints (("Goal" :use (:instance divide-both-sides (z x)))))

(defthm equal-*-x-y-y
  (equal (equal (* x y) y) (or (equal y 0) (and (equal x 1) (acl2-numberp y))))
  :hints (("Goal" :use (:instance divide-both-sides (x y) (y x) (z y)))))

; Reciprocals.

(defthmd uniqueness-of-*-inverses
  (equal (equal (* x y) 1) (and (not (equal (fix x) 0)) (equal y (/ x))))
  :hints (("Goal" :use (:instance divide-both-sides (z 1)))))

(defthm functional-self-inversion-of-/
  (equal (/ (/ x)) (fix x))
  :hints (("Goal" :use (:instance uniqueness-of-*-inverses (x (/ x)) (y x))
                  :cases ((equal (fix x) 0)))))

(defthm distributivity-of-/-over-*
  (equal (/ (* x y)) (* (/ x) (/ y)))
  :hints (("Goal" :use (:instance uniqueness-of-*-inverses (x (* x y)) (y (* (/ x) (/ y))))
                  :cases ((equal (fix x) 0) (equal (fix y) 0)))))

(defthm reciprocal-minus
  (equal (/ (- x)) (- (/ x)))
  :hints (("Goal" :use (:instance uniqueness-of-*-inverses (x (- x)) (y (- (/ x))))
                  :cases ((equal (fix x) 0)))))

(defthm equal-/-/
  (equal (equal (/ a) (/ b)) (equal (fix a) (fix b)))
  :hints (("Goal" :in-theory (disable functional-self-inversion-of-/)
                  :use ((:instance functional-self-inversion-of-/ (x a))
                        (:instance functional-self-inversion-of-/ (x b))))))

(defthm equal-/
  (implies (and (acl2-numberp x) (not (equal 0 x)))
           (equal (equal (/ x) y) (equal 1 (* x y))))
  :hints (("Goal" :use uniqueness-of-*-inverses)))

(defthm equal-*-/-1
  (implies (and (acl2-numberp x) (not (equal x 0)))
           (equal (equal (* (/ x) y) z) (and (acl2-numberp z) (equal (fix y) (* x z))))))

(defthm equal-*-/-2
  (implies (and (acl2-numberp x) (not (equal x 0)))
           (equal (equal (* y (/ x)) z) (and (acl2-numberp z) (equal (fix y) (* z x))))))

; Numerators and denominators.

(defthm *-r-denominator-r
  (equal (* r (denominator r)) (if (rationalp r) (numerator r) (fix r)))
  :hints (("Goal" :use (:instance rational-implies2 (x r))
                  :in-theory (disable rational-implies2))))

(defthm integerp==>denominator=1
  (implies (integerp x) (equal (denominator x) 1))
  :hints (("Goal" :use (:instance lowest-terms (n (denominator x)) (r x) (q 1)))))

(defthm numerator-when-integerp
  (implies (integerp x) (equal (numerator x) x))
  :hints (("Goal" :use (:instance *-r-denominator-r (r x)) :in-theory (disable *-r-denominator-r))))

(defthm equal-denominator-1
  (equal (equal (denominator x) 1) (or (integerp x) (not (rationalp x))))
  :hints (("Goal" :use (:instance *-r-denominator-r (r x)) :in-theory (disable *-r-denominator-r))))

; Powers.

(defthm expt-type-prescription-rationalp
  (implies (rationalp r) (rationalp (expt r i)))
  :rule-classes (:type-prescription :generalize))

(defthm expt-type-prescription-positive
  (implies (and (< 0 r) (rationalp r)) (< 0 (expt r i)))
  :rule-classes (:type-prescription :generalize))

(defthm expt-type-prescription-nonzero
  (implies (and (acl2-numberp r) (not (equal r 0))) (not (equal 0 (expt r i))))
  :rule-classes (:type-prescription :generalize))

(defthm expt-type-prescription-integerp
  (implies (and (<= 0 i) (integerp r)) (integerp (expt r i)))
  :rule-classes (:type-prescription :generalize))

(defthm right-unicity-of-1-for-expt
  (equal (expt r 1) (fix r))
  :hints (("Goal" :expand ((expt r 1) (expt r 0)))))

(defthm expt-1 (equal (expt 1 x) 1))

(defthm expt-minus
  (implies (syntaxp (not (quotep i)))
           (equal (expt r (- i)) (/ (expt r i))))
  :hints (("Goal" :induct (expt r i) :expand (expt r (- i)))))

(local (defthm expt-of-successor
         (implies (and (acl2-numberp r) (not (equal r 0)) (integerp i))
                  (equal (expt r (+ 1 i)) (* r (expt r i))))
         :rule-classes nil
         :hints (("Goal" :cases ((< i 0)) :do-not-induct t))))

(local (defthm exponents-add-step
         (implies (and (acl2-numberp r) (not (equal r 0)) (integerp i) (integerp j))
                  (and (equal (expt r (+ 1 i j)) (* r (expt r (+ i j))))
                       (equal (expt r (+ -1 i j)) (* (/ r) (expt r (+ i j))))))
         :hints (("Goal" :in-theory (disable expt)
                         :use ((:instance expt-of-successor (i (+ i j)))
                               (:instance expt-of-successor (i (+ -1 i j))))))))

(defthmd exponents-add-unrestricted
  (implies (and (not (equal 0 r)) (acl2-numberp r) (integerp i) (integerp j))
           (equal (expt r (+ i j)) (* (expt r i) (expt r j))))
  :hints (("Goal" :induct (expt r i))))

(local (in-theory (disable exponents-add-step)))

(defthm exponents-add-for-nonneg-exponents
  (implies (and (<= 0 i) (<= 0 j) (integerp i) (integerp j))
           (equal (expt r (+ i j)) (* (expt r i) (expt r j))))
  :hints (("Goal" :use exponents-add-unrestricted)))

; An addend of 1 or -1 is left for the definition of expt to deal with.
(defthm exponents-add
  (implies (and (syntaxp (not (member-equal i '('1 '-1))))
                (syntaxp (not (member-equal j '('1 '-1))))
                (not (equal 0 r))
                (acl2-numberp r)
                (integerp i)
                (integerp j))
           (equal (expt r (+ i j)) (* (expt r i) (expt r j))))
  :hints (("Goal" :use exponents-add-unrestricted)))

(defthm distributivity-of-expt-over-*
  (equal (expt (* a b) i) (* (expt a i) (expt b i)))
  :hints (("Goal" :induct (expt a i) :in-theory (disable exponents-add-for-nonneg-exponents))))

(defthm functional-commutativity-of-expt-/-base
  (implies (syntaxp (not (quotep r)))
           (equal (expt (/ r) i) (/ (expt r i))))
  :hints (("Goal" :use (:instance distributivity-of-expt-over-* (a r) (b (/ r)))
                  :cases ((equal (fix r) 0))
                  :in-theory (disable distributivity-of-expt-over-*))))

(defthm exponents-multiply
  (implies (and (integerp i) (integerp j))
           (equal (expt (expt r i) j) (expt r (* i j))))
  :hints (("Goal" :induct (expt r j))))
