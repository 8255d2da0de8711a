; When a sum or product of fractions is an integer; in particular, even and odd.

(in-package "ACL2")

(include-book "products")

(local (in-theory (disable floor)))

; For terms whose type comes from a rewrite rule, not a type prescription.

(defthm rationalp-of-integer
  (implies (and (syntaxp (and (consp x) (not (member-eq (car x) '(binary-+ binary-* unary--)))))
                (integerp x))
           (rationalp x)))

(defthm integerp-of-product
  (implies (and (integerp x) (integerp y)) (integerp (* x y))))

; Disabled copies of + and *, which books written for arithmetic-5 state rules about.
(defund intp-+ (x y) (+ x y))
(defund intp-* (x y) (* x y))

(defthm rationalp-of-intp-+
  (implies (and (rationalp x) (rationalp y)) (rationalp (intp-+ x y)))
  :rule-classes :type-prescription
  :hints (("Goal" :in-theory (enable intp-+))))

(local (defthm integerp-of-difference
         (implies (and (integerp x) (integerp y)) (integerp (- x y)))
         :rule-classes nil))

(defthm |(integerp (- x))|
  (equal (integerp (- x)) (integerp (fix x)))
  :hints (("Goal" :use (:instance integerp-of-difference (x 0) (y (- x))))))

(defthm-for-summands reduce-integerp-+ x
  (implies (and (integerp k) (acl2-numberp x))
           (equal (integerp x) (integerp (- x k))))
  :hints (("Goal" :use (:instance integerp-of-difference (x (- x k)) (y (- k))))))

; A constant factor counts only by its fractional part.
(defthm reduce-integerp-*-constant
  (implies (and (syntaxp (quotep c))
                (rationalp c)
                (not (equal (floor c 1) 0))
                (integerp x))
           (equal (integerp (* c x)) (integerp (* (- c (floor c 1)) x))))
  :hints (("Goal" :in-theory (disable floor))))

(defthm integerp-of-multiple
  (and (implies (and (integerp y) (integerp (* c x))) (integerp (* c x y)))
       (implies (and (integerp x) (integerp (* c y))) (integerp (* c x y))))
  :hints (("Goal" :use ((:instance (:theorem (implies (and (integerp a) (integerp b))
                                                      (integerp (* a b))))
                                   (a (* c x)) (b y))
                        (:instance (:theorem (implies (and (integerp a) (integerp b))
                                                      (integerp (* a b))))
                                   (a (* c y)) (b x))))))

(defthm proper-fraction-is-no-integer
  (implies (and (syntaxp (eq (fn-symb x) 'binary-*)) (< 0 x) (< x 1))
           (not (integerp x))))

; Linear arithmetic rounds only what it sees to be integers, and it sees (* 1/2 x) as half of x.
; So an assumption about such a term gives that integer a name.

(defund arith-whole-part (x) (floor x 1))

(local (defthm whole-part-bounds
         (implies (rationalp x)
                  (and (<= (arith-whole-part x) x) (< x (+ 1 (arith-whole-part x)))))
         :rule-classes nil
         :hints (("Goal" :in-theory (enable arith-whole-part)
                         :use (:instance floor-brackets-quotient (y 1))))))

(local (defthm whole-part-of-integer
         (implies (integerp x) (equal (arith-whole-part x) x))
         :rule-classes nil
         :hints (("Goal" :use whole-part-bounds))))

(defthm name-exact-quotient
  (implies (and (integerp (* c x)) (syntaxp (quotep c)))
           (and (<= (* c x) (arith-whole-part (* c x)))
                (<= (arith-whole-part (* c x)) (* c x))))
  :rule-classes :forward-chaining
  :hints (("Goal" :use (:instance whole-part-of-integer (x (* c x))))))

(local (defthm integer-below-fraction
         (implies (and (integerp n) (rationalp q) (not (integerp q)) (<= n q)) (< n q))
         :rule-classes nil
         :hints (("Goal" :cases ((equal n q))))))

(defthm name-inexact-quotient
  (implies (and (not (integerp (* c x))) (syntaxp (quotep c)) (rationalp c) (integerp x))
           (and (< (arith-whole-part (* c x)) (* c x))
                (< (* c x) (+ 1 (arith-whole-part (* c x))))))
  :rule-classes ((:forward-chaining :trigger-terms ((integerp (* c x)))))
  :hints (("Goal" :use ((:instance whole-part-bounds (x (* c x)))
                        (:instance integer-below-fraction
                                   (q (* c x)) (n (arith-whole-part (* c x))))))))

(local (defthm odd-half
         (implies (and (integerp (* 2 x)) (acl2-numberp x) (not (integerp x)))
                  (equal x (+ 1/2 (arith-whole-part x))))
         :rule-classes nil
         :hints (("Goal" :use (:instance (:theorem
                                          (implies (and (integerp n) (not (integerp (* 1/2 n))))
                                                   (equal (* 1/2 n)
                                                          (+ 1/2 (arith-whole-part (* 1/2 n))))))
                                         (n (* 2 x)))))))

(defthm integerp-sum-of-halves
  (implies (and (syntaxp (or (quotep x) (eq (fn-symb x) 'binary-*)))
                (acl2-numberp x) (acl2-numberp y) (integerp (* 2 x)) (integerp (* 2 y)))
           (equal (integerp (+ x y)) (iff (integerp x) (integerp y))))
  :hints (("Goal" :use (odd-half (:instance odd-half (x y))))))

(local (defthm half-of-odd-multiple
         (implies (and (integerp a) (integerp y) (equal h (+ 1/2 a)))
                  (equal (integerp (* h y)) (integerp (* 1/2 y))))
         :rule-classes nil))

(defthm integerp-half-of-product
  (implies (and (integerp x) (integerp y))
           (equal (integerp (* 1/2 x y)) (or (integerp (* 1/2 x)) (integerp (* 1/2 y)))))
  :hints (("Goal" :use ((:instance odd-half (x (* 1/2 x)))
                        (:instance half-of-odd-multiple
                                   (h (* 1/2 x)) (a (arith-whole-part (* 1/2 x))))))))
