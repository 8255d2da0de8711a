; The field of complex rationals: its laws as rules, and the simplest functions on it.

(in-package "ACL2")

; The ring laws are the kernel's rules of arithmetic, so the prover finds these proofs alone.

(defthm associativity-of-+ (equal (+ (+ x y) z) (+ x (+ y z))))
(defthm commutativity-of-+ (equal (+ x y) (+ y x)))
(defthm unicity-of-0 (equal (+ 0 x) (fix x)))
(defthm inverse-of-+ (equal (+ x (- x)) 0))
(defthm associativity-of-* (equal (* (* x y) z) (* x (* y z))))
(defthm commutativity-of-* (equal (* x y) (* y x)))
(defthm unicity-of-1 (equal (* 1 x) (fix x)))
(primitive-axiom inverse-of-*)
(defthm distributivity (equal (* x (+ y z)) (+ (* x y) (* x z))))
(defthm commutativity-2-of-+ (equal (+ x (+ y z)) (+ y (+ x z))))

(defthm fold-consts-in-+
  (implies (and (syntaxp (and (consp x) (eq (car x) 'quote)))
                (syntaxp (and (consp y) (eq (car y) 'quote))))
           (equal (+ x (+ y z)) (+ (+ x y) z))))

(defthm distributivity-of-minus-over-+ (equal (- (+ x y)) (+ (- x) (- y))))

; Order.

(defthm <-on-others (equal (< x y) (< (+ x (- y)) 0)) :rule-classes nil)
(defthm zero (not (< 0 0)) :rule-classes nil)

(defthm trichotomy
  (and (implies (acl2-numberp x) (or (< 0 x) (equal x 0) (< 0 (- x))))
       (or (not (< 0 x)) (not (< 0 (- x)))))
  :rule-classes nil)

(defthm positive
  (and (implies (and (< 0 x) (< 0 y)) (< 0 (+ x y)))
       (implies (and (rationalp x) (rationalp y) (< 0 x) (< 0 y)) (< 0 (* x y))))
  :rule-classes nil)

(defthm nonnegative-product
  (implies (rationalp x) (and (rationalp (* x x)) (<= 0 (* x x))))
  :rule-classes ((:type-prescription :typed-term (* x x)))
  :hints (("Goal" :cases ((< x 0) (< 0 x)))))

; Types alone do not tell -1 from the other negative integers.

(defthm predecessor-of-positive-integer
  (implies (and (integerp x) (< 0 x)) (<= 0 (+ -1 x)))
  :rule-classes ((:type-prescription :typed-term (+ -1 x))))

(defthm predecessor-of-integer-above-1
  (implies (and (integerp x) (< 1 x)) (< 0 (+ -1 x)))
  :rule-classes ((:type-prescription :typed-term (+ -1 x))))

; Rationals.

(defthm rational-implies1
  (implies (rationalp x)
           (and (integerp (denominator x)) (integerp (numerator x)) (< 0 (denominator x))))
  :rule-classes nil)

(primitive-axiom rational-implies2)
(primitive-axiom lowest-terms :rule-classes nil)

(defthm integer-implies-rational (implies (integerp x) (rationalp x)) :rule-classes nil)
(defthm rationalp-implies-acl2-numberp (implies (rationalp x) (acl2-numberp x)))
(defthm rationalp-+ (implies (and (rationalp x) (rationalp y)) (rationalp (+ x y))))
(defthm rationalp-* (implies (and (rationalp x) (rationalp y)) (rationalp (* x y))))
(defthm rationalp-unary-- (implies (rationalp x) (rationalp (- x))))
(defthm rationalp-unary-/ (implies (rationalp x) (rationalp (/ x))))

; Whatever is not a number counts as 0.

(defthm default-+-1 (implies (not (acl2-numberp x)) (equal (+ x y) (fix y))))
(defthm default-+-2 (implies (not (acl2-numberp y)) (equal (+ x y) (fix x))))
(defthm default-*-1 (implies (not (acl2-numberp x)) (equal (* x y) 0)))
(defthm default-*-2 (implies (not (acl2-numberp y)) (equal (* x y) 0)))
(defthm default-unary-minus (implies (not (acl2-numberp x)) (equal (- x) 0)))

(defthm default-unary-/
  (implies (or (not (acl2-numberp x)) (equal x 0))
           (equal (/ x) 0)))

(defthm default-<-1 (implies (not (acl2-numberp x)) (equal (< x y) (< 0 y))))
(defthm default-<-2 (implies (not (acl2-numberp y)) (equal (< x y) (< x 0))))

(defthm completion-of-+
  (equal (+ x y)
         (if (acl2-numberp x)
             (if (acl2-numberp y) (+ x y) x)
           (if (acl2-numberp y) y 0)))
  :rule-classes nil)

(defthm completion-of-*
  (equal (* x y) (if (acl2-numberp x) (if (acl2-numberp y) (* x y) 0) 0))
  :rule-classes nil)

(defthm completion-of-unary-minus
  (equal (- x) (if (acl2-numberp x) (- x) 0))
  :rule-classes nil)

(defthm completion-of-unary-/
  (equal (/ x) (if (and (acl2-numberp x) (not (equal x 0))) (/ x) 0))
  :rule-classes nil)

(primitive-axiom completion-of-numerator :rule-classes nil)
(primitive-axiom completion-of-denominator :rule-classes nil)
(primitive-axiom completion-of-realpart :rule-classes nil)
(primitive-axiom completion-of-imagpart :rule-classes nil)
(primitive-axiom completion-of-complex :rule-classes nil)

(defthm default-numerator
  (implies (not (rationalp x)) (equal (numerator x) 0))
  :hints (("Goal" :use completion-of-numerator)))

(defthm default-denominator
  (implies (not (rationalp x)) (equal (denominator x) 1))
  :hints (("Goal" :use completion-of-denominator)))

(defthm default-realpart
  (implies (not (acl2-numberp x)) (equal (realpart x) 0))
  :hints (("Goal" :use completion-of-realpart)))

(defthm default-imagpart
  (implies (not (acl2-numberp x)) (equal (imagpart x) 0))
  :hints (("Goal" :use completion-of-imagpart)))

; Complex rationals.

(defmacro complex/complex-rationalp (x) (list 'complex-rationalp x))

(primitive-axiom complex-definition)
(in-theory (disable complex-definition))
(primitive-axiom nonzero-imagpart :rule-classes nil)
(primitive-axiom realpart-imagpart-elim :rule-classes (:rewrite :elim))
(primitive-axiom realpart-complex)
(primitive-axiom imagpart-complex)
(primitive-axiom order-of-complex :as <-compares-parts :rule-classes nil)

(defthm complex-implies1
  (and (rationalp (realpart x)) (rationalp (imagpart x)))
  :rule-classes nil)

(defthm complex-equal
  (implies (and (rationalp x1) (rationalp y1) (rationalp x2) (rationalp y2))
           (equal (equal (complex x1 y1) (complex x2 y2))
                  (and (equal x1 x2) (equal y1 y2))))
  :hints (("Goal" :in-theory (disable realpart-complex imagpart-complex)
                  :use ((:instance realpart-complex (x x1) (y y1))
                        (:instance realpart-complex (x x2) (y y2))
                        (:instance imagpart-complex (x x1) (y y1))
                        (:instance imagpart-complex (x x2) (y y2))))))

(defthm complex-0
  (equal (complex x 0) (realfix x))
  :hints (("Goal" :use ((:instance completion-of-complex (y 0))
                        (:instance complex-definition (y 0))))))

(defthm parts-of-rational
  (implies (rationalp x) (and (equal (realpart x) x) (equal (imagpart x) 0)))
  :hints (("Goal" :in-theory (disable realpart-complex imagpart-complex)
                  :use ((:instance realpart-complex (y 0)) (:instance imagpart-complex (y 0))))))

(defthm default-complex-1
  (implies (not (rationalp x)) (equal (complex x y) (complex 0 y)))
  :hints (("Goal" :use (completion-of-complex (:instance completion-of-complex (x 0))))))

(defthm default-complex-2
  (implies (not (rationalp y)) (equal (complex x y) (if (rationalp x) x 0)))
  :hints (("Goal" :use completion-of-complex)))

(local (defthm number-from-parts
         (equal (fix x) (+ (realpart x) (* #c(0 1) (imagpart x))))
         :rule-classes nil
         :hints (("Goal" :use (:instance complex-definition (x (realpart x)) (y (imagpart x)))))))

(defthm add-def-complex
  (equal (+ x y) (complex (+ (realpart x) (realpart y)) (+ (imagpart x) (imagpart y))))
  :rule-classes nil
  :hints (("Goal" :use (number-from-parts
                        (:instance number-from-parts (x y))
                        (:instance complex-definition
                                   (x (+ (realpart x) (realpart y)))
                                   (y (+ (imagpart x) (imagpart y))))))))

(defthm realpart-+
  (equal (realpart (+ x y)) (+ (realpart x) (realpart y)))
  :hints (("Goal" :in-theory (disable realpart-complex)
                  :use (add-def-complex
                        (:instance realpart-complex
                                   (x (+ (realpart x) (realpart y)))
                                   (y (+ (imagpart x) (imagpart y))))))))

(defthm imagpart-+
  (equal (imagpart (+ x y)) (+ (imagpart x) (imagpart y)))
  :hints (("Goal" :in-theory (disable imagpart-complex)
                  :use (add-def-complex
                        (:instance imagpart-complex
                                   (x (+ (realpart x) (realpart y)))
                                   (y (+ (imagpart x) (imagpart y))))))))

(local (defthm multiple-of-sum
         (implies (equal (fix x) (+ a (* k b)))
                  (equal (* x y) (+ (* a y) (* k (* b y)))))
         :rule-classes nil))

(local (defthm multiple-from-parts
         (implies (rationalp y)
                  (equal (* x y) (complex (* (realpart x) y) (* (imagpart x) y))))
         :rule-classes nil
         :hints (("Goal" :do-not '(eliminate-destructors)
                         :in-theory nil
                         :use (number-from-parts
                               (:instance multiple-of-sum
                                          (a (realpart x)) (k #c(0 1)) (b (imagpart x)))
                               (:instance complex-definition
                                          (x (* (realpart x) y)) (y (* (imagpart x) y))))))))

(defthm parts-of-constant-multiple
  (implies (and (syntaxp (and (consp x) (eq (car x) 'quote))) (rationalp y))
           (and (equal (realpart (* x y)) (* (realpart x) y))
                (equal (imagpart (* x y)) (* (imagpart x) y))))
  :hints (("Goal" :do-not '(eliminate-destructors)
                  :in-theory (disable realpart-complex imagpart-complex)
                  :use (multiple-from-parts
                        (:instance realpart-complex (x (* (realpart x) y)) (y (* (imagpart x) y)))
                        (:instance imagpart-complex (x (* (realpart x) y)) (y (* (imagpart x) y)))))))

(defthm completion-of-<
  (equal (< x y)
         (if (and (rationalp x) (rationalp y))
             (< x y)
           (let ((x1 (if (acl2-numberp x) x 0))
                 (y1 (if (acl2-numberp y) y 0)))
             (or (< (realpart x1) (realpart y1))
                 (and (equal (realpart x1) (realpart y1))
                      (< (imagpart x1) (imagpart y1)))))))
  :rule-classes nil
  :hints (("Goal" :use <-compares-parts)))

(defun conjugate (x)
  (declare (xargs :guard (acl2-numberp x)))
  (complex (realpart x) (- (imagpart x))))

; Signs, extremes and parity.

(defun plusp (x) (declare (xargs :guard (rationalp x))) (< 0 x))
(defun minusp (x) (declare (xargs :guard (rationalp x))) (< x 0))
(defun abs (x) (declare (xargs :guard (rationalp x))) (if (minusp x) (- x) x))
(defun signum (x) (declare (xargs :guard (rationalp x))) (if (zerop x) 0 (if (minusp x) -1 1)))
(defun min (x y) (declare (xargs :guard (and (rationalp x) (rationalp y)))) (if (< x y) x y))
(defun max (x y) (declare (xargs :guard (and (rationalp x) (rationalp y)))) (if (> x y) x y))
(defun evenp (x) (declare (xargs :guard (integerp x))) (integerp (* x 1/2)))
(defun oddp (x) (declare (xargs :guard (integerp x))) (not (evenp x)))

; Powers.

(defun expt (r i)
  (declare (xargs :guard (and (acl2-numberp r) (integerp i) (not (and (eql r 0) (< i 0))))
                  :measure (abs (ifix i))))
  (cond ((zip i) 1)
        ((equal (fix r) 0) 0)
        ((< 0 i) (* r (expt r (+ i -1))))
        (t (* (/ r) (expt r (+ i 1))))))

(defthm expt-type-prescription-non-zero-base
  (implies (and (acl2-numberp r) (not (equal r 0)))
           (not (equal (expt r i) 0)))
  :rule-classes :type-prescription)

(defthm rationalp-expt-type-prescription
  (implies (rationalp r) (rationalp (expt r i)))
  :rule-classes :type-prescription)

; This gives the sign of a power that is too large to compute.
(defthm positive-expt-type-prescription
  (implies (and (rationalp r) (< 0 r)) (< 0 (expt r i)))
  :rule-classes :type-prescription)
