; Nqthm's arithmetic. Each function is defined by ACL2's arithmetic, so that it runs quickly. Proofs
; use Nqthm's recursive definition instead, which is a theorem, so that they go as they do there.

(include-book "objects")
(in-package "ACL2")

(defmacro nqthm-lessp (x y) `(< (nat ,x) (nat ,y)))

; What linear arithmetic knows. Like Nqthm's, it sees through ADD1, SUB1, PLUS and DIFFERENCE.

(encapsulate ()
  (local (in-theory (enable nat nqthm::add1 nqthm::sub1)))

  (defthm nat-value
    (equal (nat x) (if (nqthm::numberp x) x 0))
    :rule-classes nil)

  (defthm nat-linear
    (implies (nqthm::numberp x) (equal (nat x) x))
    :rule-classes ((:linear :trigger-terms ((nat x)) :backchain-limit-lst 0)))

  (defthm add1-value
    (equal (nqthm::add1 x) (+ 1 (nat x)))
    :rule-classes ((:linear :trigger-terms ((nqthm::add1 x))) :rewrite))

  (defthm sub1-value
    (equal (nqthm::sub1 x) (if (< 0 (nat x)) (- (nat x) 1) 0)))

  (defthm sub1-linear
    (and (<= (nqthm::sub1 x) (nat x))
         (<= (nat x) (+ 1 (nqthm::sub1 x)))
         (implies (< 0 (nat x)) (< (nqthm::sub1 x) (nat x))))
    :rule-classes ((:linear :trigger-terms ((nqthm::sub1 x))))))

(local (in-theory (enable nat)))

(defthm numberp-of-a-sum
  (implies (integerp (+ x y))
           (equal (nqthm::numberp (+ x y)) (<= 0 (+ x y)))))

(defthm nat-of-a-sum
  (implies (and (integerp (+ x y)) (<= 0 (+ x y)))
           (equal (nat (+ x y)) (+ x y))))

; The definitions that run.

(defun nqthm::plus (x y) (+ (nat x) (nat y)))
(defun nqthm::difference (i j) (if (< (nat i) (nat j)) 0 (- (nat i) (nat j))))
(defun nqthm::times (i j) (* (nat i) (nat j)))
(defun nqthm::quotient (i j) (nonnegative-integer-quotient (nat i) (nat j)))
(defun nqthm::remainder (i j) (nqthm::difference i (nqthm::times j (nqthm::quotient i j))))
(defun nqthm::max (i j) (if (nqthm-lessp i j) j (nqthm::fix i)))

(defthm plus-type (nqthm::numberp (nqthm::plus x y)) :rule-classes :type-prescription)
(defthm difference-type (nqthm::numberp (nqthm::difference i j)) :rule-classes :type-prescription)
(defthm times-type (nqthm::numberp (nqthm::times i j)) :rule-classes :type-prescription)
(defthm quotient-type (nqthm::numberp (nqthm::quotient i j)) :rule-classes :type-prescription)
(defthm remainder-type (nqthm::numberp (nqthm::remainder i j)) :rule-classes :type-prescription)

(defthm plus-linear
  (equal (nqthm::plus x y) (+ (nat x) (nat y)))
  :rule-classes ((:linear :trigger-terms ((nqthm::plus x y)))))

(defthm times-linear
  (equal (nqthm::times i j) (* (nat i) (nat j)))
  :rule-classes ((:linear :trigger-terms ((nqthm::times i j)))))

(defthm difference-linear
  (and (<= (nqthm::difference i j) (nat i))
       (<= (nat i) (+ (nat j) (nqthm::difference i j)))
       (implies (<= (nat j) (nat i)) (<= (+ (nat j) (nqthm::difference i j)) (nat i)))
       (implies (<= (nat i) (nat j)) (<= (nqthm::difference i j) 0)))
  :rule-classes ((:linear :trigger-terms ((nqthm::difference i j)))))

(local (defthm quotient-bounds
         (implies (and (natp i) (posp j))
                  (and (<= (* j (nonnegative-integer-quotient i j)) i)
                       (< i (+ j (* j (nonnegative-integer-quotient i j))))))
         :rule-classes ((:linear :trigger-terms ((nonnegative-integer-quotient i j))))))

(defthm division-linear
  (and (equal (nat i) (+ (nqthm::remainder i j) (* (nat j) (nqthm::quotient i j))))
       (implies (< 0 (nat j)) (< (nqthm::remainder i j) (nat j))))
  :rule-classes ((:linear :trigger-terms ((nqthm::quotient i j) (nqthm::remainder i j)))))

; Nqthm's definitions, with the inductions that they suggest.

(defun count-down (x y)
  (declare (xargs :measure (nat x)))
  (if (nqthm::zerop x) y (count-down (nqthm::sub1 x) y)))

(defun count-down-together (i j)
  (declare (xargs :measure (nat i)))
  (cond ((nqthm::zerop i) 0)
        ((nqthm::zerop j) i)
        (t (count-down-together (nqthm::sub1 i) (nqthm::sub1 j)))))

(defun count-down-by (i j)
  (declare (xargs :measure (if (nqthm::zerop j) 0 (nat i))))
  (cond ((nqthm::zerop j) 0)
        ((nqthm-lessp i j) 0)
        (t (count-down-by (nqthm::difference i j) j))))

(defmacro nqthm-definition (name call body controllers scheme)
  `(defthmd ,name
     (equal ,call ,body)
     :hints (("Goal" :do-not-induct t
                     :expand ((nonnegative-integer-quotient i j))))
     :rule-classes ((:definition :controller-alist ((,(car call) ,@controllers)))
                    (:induction :pattern ,call :scheme (,scheme ,@(cdr call))))))

(nqthm-definition plus-definition (nqthm::plus x y)
  (if (nqthm::zerop x) (nqthm::fix y) (nqthm::add1 (nqthm::plus (nqthm::sub1 x) y)))
  (t nil) count-down)

(nqthm-definition difference-definition (nqthm::difference i j)
  (cond ((nqthm::zerop i) 0)
        ((nqthm::zerop j) i)
        (t (nqthm::difference (nqthm::sub1 i) (nqthm::sub1 j))))
  (t nil) count-down-together)

(nqthm-definition times-definition (nqthm::times i j)
  (if (nqthm::zerop i) 0 (nqthm::plus j (nqthm::times (nqthm::sub1 i) j)))
  (t nil) count-down)

(nqthm-definition quotient-definition (nqthm::quotient i j)
  (cond ((nqthm::zerop j) 0)
        ((nqthm-lessp i j) 0)
        (t (nqthm::add1 (nqthm::quotient (nqthm::difference i j) j))))
  (t t) count-down-by)

(nqthm-definition remainder-definition (nqthm::remainder i j)
  (cond ((nqthm::zerop j) (nqthm::fix i))
        ((nqthm-lessp i j) (nqthm::fix i))
        (t (nqthm::remainder (nqthm::difference i j) j)))
  (t t) count-down-by)

; LESSP suggests the induction that its recursive definition would.
(defun count-down-both (x y)
  (declare (xargs :measure (nat x)))
  (cond ((nqthm::zerop y) nil)
        ((nqthm::zerop x) t)
        (t (count-down-both (nqthm::sub1 x) (nqthm::sub1 y)))))

(defthm lessp-induction t
  :rule-classes ((:induction :pattern (nqthm-lessp x y) :scheme (count-down-both x y))))

(defthm nqthm::count-cons
  (equal (nqthm::count (nqthm::cons x y))
         (nqthm::add1 (nqthm::plus (nqthm::count x) (nqthm::count y))))
  :hints (("Goal" :use count-of-pair)))

(defthm nqthm::count-minus
  (equal (nqthm::count (nqthm::minus x)) (nqthm::add1 x))
  :hints (("Goal" :use count-of-negative)))

(deftheory native-arithmetic
  '(nat (:rewrite add1-value) sub1-value nqthm::plus nqthm::difference nqthm::times
    numberp-of-a-sum division-linear))

(deftheory recursive-arithmetic '(plus-definition difference-definition times-definition))

(in-theory (e/d (recursive-arithmetic quotient-definition remainder-definition)
                (native-arithmetic nqthm::quotient nqthm::remainder)))

; How a proof that fails is tried again: what to enable, what to disable, and more hints.
(defconst *nqthm-variations*
  '(((native-arithmetic) (recursive-arithmetic) (nonlinearp t))
    (() (times-linear lessp-induction))
    ((nqthm::difference) (difference-definition) (do-not-induct t))
    (() (times-linear) (do-not '(generalize)))))
