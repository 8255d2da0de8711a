; A fraction in lowest terms has parts no larger than in any other form.

(in-package "ACL2")

(local (include-book "rationals"))

(local (defthm least-denominator
         (implies (and (integerp n) (posp d)) (<= (denominator (* (/ d) n)) d))
         :rule-classes nil
         :hints (("Goal" :use (:instance denominator-is-the-least-multiplier
                                         (x (* (/ d) n)) (k d))))))

(local (defthm least-numerator
         (implies (and (rationalp x) (posp d) (<= (denominator x) d))
                  (<= (abs (numerator x)) (abs (* x d))))
         :rule-classes nil
         :hints (("Goal" :use (:instance *-r-denominator-r (r x))
                         :in-theory (disable *-r-denominator-r)
                         :nonlinearp t))))

(defthm least-numerator-denominator-<=
  (implies (and (integerp n) (integerp d) (< 0 d))
           (and (<= (denominator (* (/ d) n)) d)
                (<= (abs (numerator (* (/ d) n))) (abs n))))
  :rule-classes ((:linear :corollary (implies (and (integerp n) (integerp d) (< 0 d))
                                              (<= (denominator (* (/ d) n)) d))))
  :hints (("Goal" :use (least-denominator (:instance least-numerator (x (* (/ d) n)))))))
