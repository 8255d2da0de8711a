; Numerators and denominators. All of it follows from one fact: no smaller multiplier than
; the denominator makes a rational an integer.

(in-package "ACL2")

(include-book "inequalities")

(local (in-theory (disable floor)))

(local (defthm remainder-bounds
         (implies (and (integerp x) (posp y))
                  (and (<= (* y (floor x y)) x)
                       (< x (+ y (* y (floor x y))))))
         :rule-classes nil
         :hints (("Goal" :use floor-brackets-quotient))))

; A smaller multiplier k leaves a remainder of the denominator that is smaller still.
(local (defun descent (k d)
         (declare (xargs :measure (nfix k)
                         :hints (("Goal" :use (:instance remainder-bounds (x d) (y k))))))
         (if (and (posp k) (integerp d)) (descent (mod d k) d) k)))

(local (defthm numerator-by-exact-division
         (implies (and (equal (denominator x) (* k n)) (rationalp x))
                  (equal (numerator x) (* n k x)))
         :rule-classes nil
         :hints (("Goal" :use (:instance *-r-denominator-r (r x))
                         :in-theory (disable *-r-denominator-r)))))

(local (defthm descent-step
         (implies (and (rationalp x) (posp k) (integerp (* k x)) (< k (denominator x)))
                  (and (posp (mod (denominator x) k))
                       (< (mod (denominator x) k) k)
                       (integerp (* x (mod (denominator x) k)))))
         :rule-classes nil
         :hints (("Goal" :use ((:instance remainder-bounds (x (denominator x)) (y k))
                               (:instance numerator-by-exact-division (n (floor (denominator x) k)))
                               (:instance lowest-terms
                                          (n (floor (denominator x) k)) (r (* k x)) (q k)))))))

(local (defthm no-smaller-multiplier
         (implies (and (rationalp x) (equal d (denominator x)) (posp k) (integerp (* k x)))
                  (<= d k))
         :rule-classes nil
         :hints (("Goal" :induct (descent k d) :in-theory (disable mod))
                 ("Subgoal *1/1" :use descent-step))))

(defthm denominator-is-the-least-multiplier
  (implies (and (rationalp x) (posp k) (integerp (* k x)))
           (<= (denominator x) k))
  :rule-classes nil
  :hints (("Goal" :use (:instance no-smaller-multiplier (d (denominator x))))))

(local (defthm integer-combination
         (implies (and (integerp a) (integerp b) (integerp c)) (integerp (- (* b c) a)))
         :rule-classes nil))

(local (defthm same-multipliers
         (implies (and (rationalp x) (rationalp y)
                       (or (integerp (+ x y)) (integerp (- x y))))
                  (<= (denominator x) (denominator y)))
         :rule-classes nil
         :hints (("Goal" :use ((:instance denominator-is-the-least-multiplier (k (denominator y)))
                               (:instance integer-combination
                                          (a (* y (denominator y))) (b (denominator y)) (c (+ x y)))
                               (:instance integer-combination
                                          (a (- (* y (denominator y))))
                                          (b (denominator y))
                                          (c (- x y))))))))

(defthm denominator-unary-minus
  (implies (rationalp x) (equal (denominator (- x)) (denominator x)))
  :hints (("Goal" :use ((:instance same-multipliers (y (- x)))
                        (:instance same-multipliers (x (- x)) (y x))))))

(defthm denominator-plus
  (implies (and (rationalp r) (integerp i)) (equal (denominator (+ i r)) (denominator r)))
  :hints (("Goal" :use ((:instance same-multipliers (x r) (y (+ i r)))
                        (:instance same-multipliers (x (+ i r)) (y r))))))

(defthm numerator-minus
  (equal (numerator (- i)) (- (numerator i)))
  :hints (("Goal" :use (:instance *-r-denominator-r (r (- i))) :cases ((rationalp i)))))

(local (defthm denominator-of-reciprocal
         (implies (posp x) (equal (denominator (/ x)) x))
         :hints (("Goal" :use ((:instance lowest-terms (x (/ x)) (n (numerator (/ x))) (r 1) (q x))
                               (:instance *-r-denominator-r (r (/ x))))
                         :in-theory (disable *-r-denominator-r)))))

(defthm numerator-/x
  (implies (and (integerp x) (not (equal x 0))) (equal (numerator (/ x)) (signum x)))
  :hints (("Goal" :use ((:instance *-r-denominator-r (r (/ x)))
                        (:instance denominator-of-reciprocal (x (- x))))
                  :cases ((< x 0))
                  :in-theory (disable *-r-denominator-r))))
