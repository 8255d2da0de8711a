; How order interacts with negation, products, quotients and powers.

(in-package "ACL2")

(include-book "equalities")

; Negation.

(defthm <-0-minus (equal (< 0 (- x)) (< x 0)))
(defthm <-minus-zero (equal (< (- x) 0) (< 0 x)))
(defthm <-0-+-negative-1 (equal (< 0 (+ (- y) x)) (< y x)))
(defthm <-0-+-negative-2 (equal (< 0 (+ x (- y))) (< y x)))
(defthm <-+-negative-0-1 (equal (< (+ (- y) x) 0) (< x y)))
(defthm <-+-negative-0-2 (equal (< (+ x (- y)) 0) (< x y)))

; Products.

(defthm <-*-right-cancel
  (implies (and (rationalp x) (rationalp y) (rationalp z))
           (equal (< (* x z) (* y z))
                  (cond ((< 0 z) (< x y)) ((equal z 0) nil) (t (< y x)))))
  :hints (("Goal" :nonlinearp t)))

(defthm <-*-left-cancel
  (implies (and (rationalp x) (rationalp y) (rationalp z))
           (equal (< (* z x) (* z y))
                  (cond ((< 0 z) (< x y)) ((equal z 0) nil) (t (< y x)))))
  :hints (("Goal" :nonlinearp t)))

(defthm <-*-0
  (implies (and (rationalp x) (rationalp y))
           (equal (< (* x y) 0)
                  (and (not (equal x 0)) (not (equal y 0)) (iff (< x 0) (< 0 y))))))

(defthm 0-<-*
  (implies (and (rationalp x) (rationalp y))
           (equal (< 0 (* x y))
                  (and (not (equal x 0)) (not (equal y 0)) (iff (< 0 x) (< 0 y))))))

(defthm <-*-x-y-y
  (implies (and (rationalp x) (rationalp y))
           (equal (< (* x y) y) (and (not (equal y 0)) (if (< 0 y) (< x 1) (< 1 x)))))
  :hints (("Goal" :nonlinearp t)))

(defthm <-*-y-x-y
  (implies (and (rationalp x) (rationalp y))
           (equal (< (* y x) y) (and (not (equal y 0)) (if (< 0 y) (< x 1) (< 1 x))))))

(defthm <-y-*-x-y
  (implies (and (rationalp x) (rationalp y))
           (equal (< y (* x y)) (and (not (equal y 0)) (if (< 0 y) (< 1 x) (< x 1)))))
  :hints (("Goal" :nonlinearp t)))

(defthm <-y-*-y-x
  (implies (and (rationalp x) (rationalp y))
           (equal (< y (* y x)) (and (not (equal y 0)) (if (< 0 y) (< 1 x) (< x 1))))))

(defthm *-preserves->=-for-nonnegatives
  (implies (and (<= x2 x1) (<= y2 y1) (<= 0 x2) (<= 0 y2)
                (rationalp x1) (rationalp x2) (rationalp y1) (rationalp y2))
           (<= (* x2 y2) (* x1 y1)))
  :hints (("Goal" :nonlinearp t)))

(defthm *-preserves->-for-nonnegatives-1
  (implies (and (< x2 x1) (<= y2 y1) (<= 0 x2) (< 0 y2)
                (rationalp x1) (rationalp x2) (rationalp y1) (rationalp y2))
           (< (* x2 y2) (* x1 y1)))
  :hints (("Goal" :nonlinearp t)))

(defthm x*y>1-positive
  (implies (and (< 1 x) (< 1 y) (rationalp x) (rationalp y))
           (< 1 (* x y)))
  :rule-classes (:linear :rewrite)
  :hints (("Goal" :nonlinearp t)))

; Quotients: multiply through by the divisor.

(defthm /-preserves-positive (implies (rationalp x) (equal (< 0 (/ x)) (< 0 x))))
(defthm /-preserves-negative (implies (rationalp x) (equal (< (/ x) 0) (< x 0))))

(local (defthm multiply-through
         (implies (and (rationalp a) (rationalp x) (rationalp y) (not (equal y 0)))
                  (and (equal (< a (* x (/ y))) (if (< 0 y) (< (* a y) x) (< x (* a y))))
                       (equal (< (* x (/ y)) a) (if (< 0 y) (< x (* a y)) (< (* a y) x)))))
         :rule-classes nil
         :hints (("Goal" :in-theory (disable <-*-right-cancel <-*-left-cancel)
                         :use ((:instance <-*-right-cancel (x a) (y (* x (/ y))) (z y))
                               (:instance <-*-right-cancel (x (* x (/ y))) (y a) (z y)))))))

(defthm <-unary-/-negative-left
  (implies (and (< x 0) (rationalp x) (rationalp y)) (equal (< (/ x) y) (< (* x y) 1)))
  :hints (("Goal" :use (:instance multiply-through (a y) (x 1) (y x)))))

(defthm <-unary-/-negative-right
  (implies (and (< x 0) (rationalp x) (rationalp y)) (equal (< y (/ x)) (< 1 (* x y))))
  :hints (("Goal" :use (:instance multiply-through (a y) (x 1) (y x)))))

(defthm <-unary-/-positive-left
  (implies (and (< 0 x) (rationalp x) (rationalp y)) (equal (< (/ x) y) (< 1 (* x y))))
  :hints (("Goal" :use (:instance multiply-through (a y) (x 1) (y x)))))

(defthm <-unary-/-positive-right
  (implies (and (< 0 x) (rationalp x) (rationalp y)) (equal (< y (/ x)) (< (* x y) 1)))
  :hints (("Goal" :use (:instance multiply-through (a y) (x 1) (y x)))))

(defthm <-*-/-right
  (implies (and (< 0 y) (rationalp a) (rationalp x) (rationalp y))
           (equal (< a (* x (/ y))) (< (* a y) x)))
  :hints (("Goal" :use multiply-through)))

(defthm <-*-/-left
  (implies (and (< 0 y) (rationalp x) (rationalp y) (rationalp a))
           (equal (< (* x (/ y)) a) (< x (* a y))))
  :hints (("Goal" :use multiply-through)))

(defthm <-*-/-right-commuted
  (implies (and (< 0 y) (rationalp x) (rationalp y) (rationalp a))
           (equal (< x (* (/ y) a)) (< (* x y) a))))

(defthm <-*-/-left-commuted
  (implies (and (< 0 y) (rationalp x) (rationalp y) (rationalp a))
           (equal (< (* (/ y) x) a) (< x (* y a)))))

(defthm /-inverts-order-1
  (implies (and (< 0 x) (< x y) (rationalp x) (rationalp y)) (< (/ y) (/ x))))

(defthm /-inverts-order-2
  (implies (and (< y 0) (< x y) (rationalp x) (rationalp y)) (< (/ y) (/ x)))
  :hints (("Goal" :use (:instance multiply-through (a 1) (x x) (y y)))))

(defthm /-inverts-weak-order
  (implies (and (< 0 x) (<= x y) (rationalp x) (rationalp y)) (<= (/ y) (/ x))))

; Powers.

(defthm expt->-1
  (implies (and (< 1 r) (< 0 i) (rationalp r) (integerp i))
           (< 1 (expt r i)))
  :rule-classes :linear
  :hints (("Goal" :induct (expt r i) :in-theory (disable exponents-add-for-nonneg-exponents))))

(defthm expt-is-increasing-for-base>1
  (implies (and (< 1 r) (< i j) (rationalp r) (integerp i) (integerp j))
           (< (expt r i) (expt r j)))
  :rule-classes (:rewrite :linear)
  :hints (("Goal" :use (:instance expt->-1 (i (- j i)))
                  :in-theory (e/d (exponents-add-unrestricted) (expt expt->-1)))))

(defthm expt-is-weakly-increasing-for-base>1
  (implies (and (< 1 r) (<= i j) (rationalp r) (integerp i) (integerp j))
           (<= (expt r i) (expt r j)))
  :hints (("Goal" :use expt-is-increasing-for-base>1
                  :in-theory (disable expt expt-is-increasing-for-base>1))))

(defthm expt-is-decreasing-for-pos-base<1
  (implies (and (< 0 r) (< r 1) (< i j) (rationalp r) (integerp i) (integerp j))
           (< (expt r j) (expt r i)))
  :hints (("Goal" :use (:instance expt-is-increasing-for-base>1 (r (/ r)))
                  :in-theory (disable expt expt-is-increasing-for-base>1))))

(defthm expt-is-weakly-decreasing-for-pos-base<1
  (implies (and (< 0 r) (< r 1) (<= i j) (rationalp r) (integerp i) (integerp j))
           (<= (expt r j) (expt r i)))
  :hints (("Goal" :use expt-is-decreasing-for-pos-base<1
                  :in-theory (disable expt expt-is-decreasing-for-pos-base<1))))
