; Reciprocals move inwards to the atoms; comparisons lose their divisors and common factors.

(in-package "ACL2")

(local (include-book "../arithmetic/top"))
(include-book "operands")

(defthm |(/ (/ x))| (equal (/ (/ x)) (fix x)))
(defthm |(/ (* x y))| (equal (/ (* x y)) (* (/ x) (/ y))))
(defthm |(/ (- x))| (implies (syntaxp (not (quotep x))) (equal (/ (- x)) (- (/ x)))))

(defthm |(equal (* x y) 0)|
  (equal (equal (* x y) 0) (or (equal (fix x) 0) (equal (fix y) 0))))

(defthm |(equal (/ x) 0)|
  (equal (equal (/ x) 0) (equal (fix x) 0)))

(defthm |(< 0 (/ x))| (implies (rationalp x) (equal (< 0 (/ x)) (< 0 x))))
(defthm |(< (/ x) 0)| (implies (rationalp x) (equal (< (/ x) 0) (< x 0))))

(defthm |(< 0 (* x y))|
  (implies (and (rationalp x) (rationalp y))
           (equal (< 0 (* x y)) (or (and (< 0 x) (< 0 y)) (and (< x 0) (< y 0))))))

(defthm |(< (* x y) 0)|
  (implies (and (rationalp x) (rationalp y))
           (equal (< (* x y) 0) (or (and (< 0 x) (< y 0)) (and (< x 0) (< 0 y))))))

(defthm product-of-naturals-bounds
  (implies (and (natp x) (natp y))
           (and (implies (< 0 y) (<= x (* x y)))
                (implies (< 0 x) (<= y (* x y)))))
  :rule-classes ((:linear :trigger-terms ((* x y))))
  :hints (("Goal" :nonlinearp t)))

(local (defthm scale-<
         (implies (and (rationalp k) (not (equal k 0)))
                  (equal (< lhs rhs)
                         (if (< 0 k) (< (* k lhs) (* k rhs)) (< (* k rhs) (* k lhs)))))
         :rule-classes nil
         :hints (("Goal" :nonlinearp t))))

(local (defthm scale-equal
         (implies (and (acl2-numberp lhs) (acl2-numberp rhs) (acl2-numberp k) (not (equal k 0)))
                  (equal (equal lhs rhs) (equal (* k lhs) (* k rhs))))
         :rule-classes nil))

(defthm cancel-common-factor-<
  (implies (and (bind-free (arith-bind-common-factor (arith-summands-of-sides lhs rhs)) (k))
                (rationalp k)
                (< 0 k)
                (arith-cancels k))
           (equal (< lhs rhs) (< (* (/ k) lhs) (* (/ k) rhs))))
  :hints (("Goal" :use (:instance scale-< (k (/ k))))))

(defthm clear-divisor-<
  (implies (and (bind-free (arith-bind-divisor (arith-summands-of-sides lhs rhs)) (k))
                (rationalp k)
                (not (equal k 0))
                (arith-cancels k))
           (equal (< lhs rhs)
                  (if (< 0 k) (< (* k lhs) (* k rhs)) (< (* k rhs) (* k lhs)))))
  :hints (("Goal" :use scale-<)))

(defthm cancel-common-factor-equal
  (implies (and (syntaxp (or (member-eq (fn-symb lhs) '(binary-* binary-+))
                             (member-eq (fn-symb rhs) '(binary-* binary-+))))
                (bind-free (arith-bind-common-factor (arith-summands-of-sides lhs rhs)) (k))
                (acl2-numberp lhs)
                (acl2-numberp rhs)
                (acl2-numberp k)
                (not (equal k 0))
                (arith-cancels k))
           (equal (equal lhs rhs) (equal (* (/ k) lhs) (* (/ k) rhs))))
  :hints (("Goal" :use (:instance scale-equal (k (/ k))))))

; An equation solved for a variable stays so, since it lets the variable be replaced.
(defthm clear-divisor-equal
  (implies (and (syntaxp (and (consp lhs) (consp rhs)))
                (bind-free (arith-bind-divisor (arith-summands-of-sides lhs rhs)) (k))
                (acl2-numberp lhs)
                (acl2-numberp rhs)
                (acl2-numberp k)
                (not (equal k 0))
                (arith-cancels k))
           (equal (equal lhs rhs) (equal (* k lhs) (* k rhs))))
  :hints (("Goal" :use scale-equal)))
