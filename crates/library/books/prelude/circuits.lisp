; The circuit for each operator on integers, a bit at a time. The prover's decision procedure for
; words evaluates a goal by these rules, so it knows nothing of an operator but what is proved here.
;
; A word is a constant, (bits$sign a), or (bits$cons a x) where x is a word. A rule is a theorem
; (bits$= left right). The first rule that matches a call, and whose hypotheses evaluate to
; constants that satisfy them, is applied. In a left side:
;   - K and L match only constants;
;   - bits$cons, bits$sign, bits$ratio and cons match any value that can be written so;
;   - (not a) matches a Boolean;
;   - any other call matches an argument as it was written.

(in-package "ACL2")

(defun bits$= (x y) (equal x y))
(defun bits$cons (a x) (+ (if a 1 0) (* 2 (ifix x))))
(defun bits$sign (a) (- (if a 1 0)))
(defun bits$ratio (x k) (* (ifix x) (/ k)))

; The inputs of a circuit are the terms (bits$even (bits$half ... (bits$half x))).
(defun bits$even (x) (evenp (ifix x)))
(defun bits$half (x) (floor (ifix x) 2))
(defun bits$odd (x) (not (bits$even x)))

(local (in-theory (disable floor)))

(local (defthm floor-bounds
         (implies (and (integerp x) (posp y))
                  (and (<= (* y (floor x y)) x) (< x (+ y (* y (floor x y))))))
         :rule-classes ((:linear :trigger-terms ((floor x y))))
         :hints (("Goal" :use floor-brackets-quotient :nonlinearp t))))

(local (defthm floor-is
         (implies (and (integerp x) (posp y) (integerp q) (<= (* y q) x) (< x (+ y (* y q))))
                  (equal (floor x y) q))
         :rule-classes nil
         :hints (("Goal" :cases ((< q (floor x y)) (< (floor x y) q)) :nonlinearp t))))

(local (defthm floor-by-1 (implies (integerp x) (equal (floor x 1) x))))

(local (defthm evenp-by-floor
         (implies (integerp x) (equal (evenp x) (equal x (* 2 (floor x 2)))))
         :hints (("Goal" :use (:instance floor-is (y 2) (q (* x 1/2)))
                         :cases ((equal (* x 1/2) (floor x 2)))))))

(local (in-theory (disable evenp)))

(local (defthm halves
         (and (equal (floor (bits$cons a x) 2) (ifix x))
              (equal (evenp (bits$cons a x)) (not a))
              (equal (lognot (bits$cons a x)) (bits$cons (not a) (lognot x)))
              (equal (bits$cons (bits$odd x) (bits$half x)) (ifix x)))))

(defthm bits$values
  (and (bits$= (bits$cons a (bits$sign a)) (bits$sign a))
       (bits$= (integerp (bits$cons a x)) t)
       (bits$= (integerp (bits$sign a)) t)
       (bits$= (bits$odd x) (not (bits$even x)))
       (bits$= (car (cons x y)) x)
       (bits$= (cdr (cons x y)) y)
       (bits$= (if c x x) x)
       (bits$= (if c (bits$sign a) (bits$sign b)) (bits$sign (if c a b)))
       (bits$= (if c (bits$cons a x) (bits$cons b y)) (bits$cons (if c a b) (if c x y)))
       (bits$= (if c (cons a x) (cons b y)) (cons (if c a b) (if c x y)))
       (bits$= (equal (not a) (not b)) (if (not a) (not b) (not (not b))))
       (bits$= (equal (bits$sign a) (bits$sign b)) (equal (not a) (not b)))
       (implies (and (integerp x) (integerp y))
                (bits$= (equal (bits$cons a x) (bits$cons b y))
                        (and (equal x y) (equal (not a) (not b)))))
       (bits$= (equal (cons a x) (cons b y)) (and (equal a b) (equal x y)))))

; Variables. The prover uses these rules itself, when it has shown a term's width.

(defun bits$input (n signed x)
  (if (zp n)
      (bits$sign (and signed (bits$odd x)))
    (bits$cons (bits$odd x) (bits$input (- n 1) signed (bits$half x)))))

(local (defthm natp-power (implies (<= 0 n) (posp (expt 2 n))) :rule-classes :type-prescription))

(local (defthm input-in-range
         (implies (and (natp n) (integerp x) (< x (expt 2 n)) (<= (if signed (- (expt 2 n)) 0) x))
                  (equal (bits$input n signed x) x))
         :hints (("Goal" :induct (bits$input n signed x)))))

(defthm bits$variables
  (implies (and (integerp x) (natp n) (< x (expt 2 n)))
           (and (implies (<= 0 x) (bits$= x (bits$input n nil x)))
                (implies (<= (- (expt 2 n)) x) (bits$= x (bits$input n t x))))))

; Sums and comparisons, with a carry.

(defun bits$add (c x y) (+ (if c 1 0) (ifix x) (ifix y)))
(defun bits$less (c x y) (< (ifix x) (+ (if c 1 0) (ifix y))))

; As nfix, but its circuit has no sign bit, even where the tests around it rule out a negative X.
(defun bits$nat (x) (nfix x))

(defthm bits$sums
  (and (implies (integerp x) (bits$= (bits$nat x) (if (< x 0) 0 x)))
       (bits$= (lognot (bits$sign a)) (bits$sign (not a)))
       (bits$= (lognot (bits$cons a x)) (bits$cons (not a) (lognot x)))
       (implies (integerp x)
                (and (bits$= (bits$add nil x 0) x)
                     (bits$= (bits$add nil 0 x) x)
                     (bits$= (- x) (bits$add t (lognot x) 0))))
       (implies (and (integerp x) (integerp y))
                (and (bits$= (+ x (- y)) (bits$add t x (lognot y)))
                     (bits$= (+ (- y) x) (bits$add t x (lognot y)))
                     (bits$= (+ x y) (bits$add nil x y))
                     (bits$= (< x y) (bits$less nil x y))))
       (bits$= (bits$add c (bits$sign a) (bits$sign b))
               (bits$cons (if (if a (not b) b) (not c) (not (not c)))
                          (bits$sign (if (if a (not b) b) (not c) a))))
       (bits$= (bits$add c (bits$cons a x) (bits$cons b y))
               (bits$cons (if (if a (not b) b) (not c) c)
                          (bits$add (if (if a (not b) b) c a) x y)))
       (bits$= (bits$less c (bits$sign a) (bits$sign b)) (if (if (if a (not b) b) a c) t nil))
       (bits$= (bits$less c (bits$cons a x) (bits$cons b y))
               (bits$less (if (if a (not b) b) b c) x y))))

; The logical operators. The others are defined by these.

(local (defthm logand-by-constants
         (and (equal (logand 0 x) 0) (equal (logand x 0) 0)
              (equal (logand -1 x) (ifix x)) (equal (logand x -1) (ifix x)))))

(local (defthm equal-conses
         (and (equal (equal (bits$cons a x) (bits$cons b y))
                     (and (iff a b) (equal (ifix x) (ifix y))))
              (equal (equal (bits$cons a x) 0) (and (not a) (equal (ifix x) 0)))
              (equal (equal (bits$cons a x) -1) (and a (equal (ifix x) -1))))))

(local (defthm logand-step
         (implies (and (integerp x) (integerp y))
                  (equal (logand (bits$cons a x) (bits$cons b y))
                         (bits$cons (and a b) (logand x y))))
         :rule-classes nil
         :hints (("Goal" :expand (logand (bits$cons a x) (bits$cons b y))
                         :in-theory (disable bits$cons binary-logand evenp-by-floor))
                 (and stable-under-simplificationp '(:in-theory (disable binary-logand))))))

(local (defthm logand-of-conses
         (equal (logand (bits$cons a x) (bits$cons b y)) (bits$cons (and a b) (logand x y)))
         :hints (("Goal" :use (:instance logand-step (x (ifix x)) (y (ifix y)))))))

(local (defthm logand-of-ifix (equal (logand y (ifix x)) (logand y x))))

(local (defthm logand-commutes (equal (logand x y) (logand y x)) :rule-classes nil))

(defthm bits$logic
  (and (bits$= (logand 0 x) 0)
       (bits$= (logand x 0) 0)
       (bits$= (logand (bits$sign a) (bits$sign b)) (bits$sign (and a b)))
       (bits$= (logior (bits$sign a) (bits$sign b)) (bits$sign (if a t b)))
       (bits$= (logxor (bits$sign a) (bits$sign b)) (bits$sign (if a (not b) b)))
       (bits$= (logand (bits$cons a x) (bits$cons b y)) (bits$cons (and a b) (logand x y)))
       (bits$= (logior (bits$cons a x) (bits$cons b y)) (bits$cons (if a t b) (logior x y)))
       (bits$= (logxor (bits$cons a x) (bits$cons b y)) (bits$cons (if a (not b) b) (logxor x y)))
       (bits$= (evenp (bits$cons a x)) (not a))
       ; A mask makes a word of any term.
       (implies (natp k)
                (and (bits$= (logand (bits$cons a k) x)
                             (bits$cons (and a (bits$odd x)) (logand k (bits$half x))))
                     (bits$= (logand x k) (logand k x)))))
  :hints (("Goal" :in-theory (disable bits$cons bits$odd bits$half lognot binary-logand ifix
                                      evenp-by-floor)
                  :use ((:instance logand-of-conses (x k) (b (bits$odd x)) (y (bits$half x)))
                        (:instance logand-commutes (y k))))))

; Products. A constant is made the multiplier, so that its zeros cost nothing.

(defthm bits$products
  (implies (integerp y)
           (and (bits$= (* (bits$sign a) y) (if a (- y) 0))
                (bits$= (* (bits$cons a k) y)
                        (bits$add nil (if a y 0) (bits$cons nil (* (ifix k) y))))
                (implies (integerp k) (bits$= (* y k) (* k y)))
                (bits$= (* (bits$cons a x) y)
                        (bits$add nil (if a y 0) (bits$cons nil (* (ifix x) y)))))))

; Division. Factors of 2 in a constant divisor only move bits. The rest is long division by a
; natural number below K, a power of 2 that keeps the remainder narrow.

(defun bits$floor (x y k) (declare (ignore k)) (if (< 0 y) (floor x y) 0))
(defun bits$mod (x y k) (declare (ignore k)) (if (< 0 y) (mod x y) 0))

(local (defthm division-by-twice
         (implies (and (integerp x) (posp m) (equal k (* 2 m)))
                  (and (equal (floor (bits$cons a x) k) (floor x m))
                       (equal (mod (bits$cons a x) k) (bits$cons a (mod x m)))))
         :rule-classes nil
         :hints (("Goal" :use (:instance floor-is (x (bits$cons a x)) (y k) (q (floor x m)))))))

(defthm bits$even-divisors
  (and (bits$= (integerp (bits$half x)) t)
       (implies (integerp x) (and (bits$= (floor x 1) x) (bits$= (mod x 1) 0)))
       (implies (and (integerp x) (posp (/ k 2)))
                (and (bits$= (floor (bits$cons a x) k) (floor x (/ k 2)))
                     (bits$= (mod (bits$cons a x) k) (bits$cons a (mod x (/ k 2))))
                     ; As with a mask, any integer will do.
                     (bits$= (mod x k) (bits$cons (bits$odd x) (mod (bits$half x) (/ k 2)))))))
  :hints (("Goal" :use ((:instance division-by-twice (m (/ k 2)))
                        (:instance division-by-twice (m (/ k 2)) (a (bits$odd x)) (x (bits$half x)))
                        (:instance mod (y 1)))
                  :in-theory (disable mod bits$cons bits$odd bits$half))))

(local (defthm floor-of-quotient
         (implies (equal (/ x y) (/ u v)) (equal (floor x y) (floor u v)))
         :rule-classes nil
         :hints (("Goal" :in-theory '(floor)))))

(local (defthm reciprocal-is
         (implies (and (rationalp y) (equal (* x y) 1)) (equal (/ x) y))
         :rule-classes nil
         :hints (("Goal" :use (inverse-of-* (:instance associativity-of-* (x (/ x)) (y x) (z y)))
                         :in-theory (disable associativity-of-* inverse-of-*)))))

(local (defthm floor-by-0 (and (equal (floor x 0) 0) (equal (floor 0 x) 0))
         :hints (("Goal" :in-theory (enable floor)))))

(local (defthm floor-of-multiples
         (implies (and (rationalp y) (rationalp m) (not (equal m 0)))
                  (equal (floor (* m x) (* m y)) (floor x y)))
         :rule-classes nil
         :hints (("Goal" :cases ((equal y 0))
                         :use ((:instance floor-of-quotient (u (* m x)) (v (* m y)))
                               (:instance reciprocal-is (x (* m y)) (y (* (/ m) (/ y)))))))))

(local (defthm small-floors
         (implies (and (integerp x) (posp y) (< x y) (<= (- y) x))
                  (equal (floor x y) (if (< x 0) -1 0)))
         :hints (("Goal" :use (:instance floor-is (q (if (< x 0) -1 0)))))))

(local (defthm floor-step
         (implies (and (integerp x) (posp y))
                  (equal (floor (bits$cons a x) y)
                         (bits$cons (not (< (- (bits$cons a (mod x y)) y) 0)) (floor x y))))
         :rule-classes nil
         :hints (("Goal" :use (:instance floor-is (x (bits$cons a x))
                                         (q (bits$cons (<= y (bits$cons a (mod x y)))
                                                       (floor x y))))))))

(defthm bits$long-division
  (and (implies (natp y)
                (and (bits$= (bits$floor (bits$sign a) y k) (bits$sign (and a (< 0 y))))
                     (bits$= (bits$mod (bits$sign a) y k) (if (and a (< 0 y)) (- y 1) 0))))
       (implies (and (integerp x) (natp y) (integerp k) (< y k))
                (let* ((r (bits$cons a (bits$mod x y k)))
                       (d (- r y)))
                  (and (bits$= (bits$floor (bits$cons a x) y k)
                               (bits$cons (and (< 0 y) (not (< d 0))) (bits$floor x y k)))
                       (bits$= (bits$mod (bits$cons a x) y k)
                               (if (< 0 y) (mod (if (< d 0) r d) k) 0)))))
       (implies (natp y)
                (and (bits$= (bits$floor (bits$cons a x) y k)
                             (bits$floor (bits$cons a x) y (* 2 k)))
                     (bits$= (bits$mod (bits$cons a x) y k) (bits$mod (bits$cons a x) y (* 2 k))))))
  :hints (("Goal" :use floor-step)))

(local (defthm negation-as-product (equal (* -1 x) (- x))))

(defthm bits$division
  (implies (and (integerp x) (integerp y))
           (and (bits$= (floor x y)
                        (if (< y 0)
                            (bits$floor (- x) (bits$nat (- y)) 1)
                          (bits$floor x (bits$nat y) 1)))
                (bits$= (mod x y)
                        (cond ((< y 0) (- (bits$mod (- x) (bits$nat (- y)) 1)))
                              ((equal y 0) x)
                              (t (bits$mod x (bits$nat y) 1))))))
  :hints (("Goal" :use (:instance floor-of-multiples (m -1)))))

; The other roundings.

(local (defthm quotient-of-multiple
         (implies (and (integerp x) (integerp q) (integerp y) (not (equal y 0))
                       (equal (- x (* q y)) 0))
                  (integerp (* x (/ y))))
         :rule-classes nil
         :hints (("Goal" :cases ((equal x (* q y)))
                         :use (:instance associativity-of-* (x q) (z (/ y)))
                         :in-theory (disable associativity-of-*)))))

(local (defthm exact-quotient
         (implies (and (integerp x) (integerp y) (not (equal y 0)))
                  (equal (integerp (* x (/ y))) (equal (mod x y) 0)))
         :hints (("Goal" :use ((:instance floor-of-quotient (u (/ x y)) (v 1))
                               (:instance quotient-of-multiple (q (floor x y)))
                               (:instance associativity-of-* (y (/ y)) (z y)))
                         :in-theory (disable associativity-of-* small-floors)))))

(local (defthm denominator-of-integer
         (implies (rationalp q) (equal (equal (denominator q) 1) (integerp q)))
         :hints (("Goal" :use ((:instance rational-implies2 (x q))
                               (:instance associativity-of-* (x (denominator q))
                                          (y (/ (denominator q))) (z (numerator q)))
                               (:instance lowest-terms (x q) (n (denominator q)) (r q) (q 1)))
                         :in-theory (disable associativity-of-* exact-quotient
                                             rational-implies2)))))

(local (defthm roundings
         (implies (equal q (/ x y))
                  (implies (rationalp q)
                           (and (equal (ceiling x y) (+ (if (integerp q) 0 1) (floor x y)))
                                (equal (truncate x y)
                                       (+ (if (or (integerp q) (<= 0 q)) 0 1) (floor x y))))))
         :rule-classes nil
         :hints (("Goal" :in-theory (e/d (floor) (nonnegative-integer-quotient exact-quotient))))))

(local (defthm quotient-is-floor
         (implies (and (natp x) (posp y))
                  (let ((q (nonnegative-integer-quotient x y)))
                    (and (<= (* y q) x) (< x (+ y (* y q))))))
         :rule-classes nil))

(defthm bits$roundings
  (implies (and (integerp x) (integerp y))
           (let ((is-exact (or (equal y 0) (equal (mod x y) 0))))
             (and (bits$= (ceiling x y) (bits$add (not is-exact) (floor x y) 0))
                  (bits$= (truncate x y)
                          (bits$add (not (or is-exact (iff (< x 0) (< y 0)))) (floor x y) 0)))))
  :hints (("Goal" :use (:instance roundings (q (/ x y)))
                  :cases ((equal x 0))
                  :expand (mod 0 y)
                  :in-theory (disable ceiling truncate mod small-floors))))

(defthm bits$quotient
  (implies (and (integerp x) (integerp y))
           (bits$= (nonnegative-integer-quotient x y) (floor (nfix x) (nfix y))))
  :hints (("Goal" :use (quotient-is-floor
                        (:instance floor-is (q (nonnegative-integer-quotient x y))))
                  :in-theory (disable small-floors))))

; Shifts. A variable amount is taken a bit at a time, K being the weight of that bit.

(defun bits$shift (x n k) (ash x (* k n)))

(local (set-arithmetic-normal-form t))

(local (defun left (x n) (if (zp n) (ifix x) (bits$cons nil (left x (- n 1))))))
(local (defun right (x n) (if (zp n) (ifix x) (right (bits$half x) (- n 1)))))

(local (defthm left-multiplies (implies (natp n) (equal (* (ifix x) (expt 2 n)) (left x n)))
         :rule-classes nil))

(local (defthm right-divides
         (implies (and (natp n) (integerp x)) (equal (floor x (expt 2 n)) (right x n)))
         :hints (("Goal" :induct (right x n) :in-theory (disable small-floors bits$half))
                 ("Subgoal *1/2"
                  :use (:instance division-by-twice (a (bits$odd x)) (x (bits$half x))
                                  (k (expt 2 n)) (m (expt 2 (- n 1))))
                  :in-theory (disable small-floors mod bits$cons bits$odd bits$half)))))

(local (defthm opposite-powers (equal (* (expt 2 n) (expt 2 (- n))) 1)
         :rule-classes nil
         :hints (("Goal" :induct (expt 2 n) :expand (expt 2 (- n))))))

(local (defthm right-of-sign (and (equal (right 0 n) 0) (equal (right -1 n) -1))))

(local (defthm ash-by-steps
         (implies (integerp n) (equal (ash x n) (if (< n 0) (right x (- n)) (left x n))))
         :hints (("Goal" :in-theory (disable right-divides small-floors expt left right)
                         :expand ((right x (- n)) (right (ifix x) (- n)))
                         :use (left-multiplies opposite-powers
                               (:instance right-divides (x (ifix x)) (n (- n)))
                               (:instance floor-of-multiples (x (ifix x)) (y (expt 2 (- n)))
                                          (m (expt 2 n))))))))

(local (in-theory (disable ash)))

(local (defthm lefts-add
         (implies (and (natp m) (natp n)) (equal (left (left x m) n) (left x (+ m n))))
         :hints (("Goal" :induct (left x n) :in-theory (disable bits$cons)))))

(local (defthm rights-add
         (implies (and (natp m) (natp n)) (equal (right (right x m) n) (right x (+ m n))))
         :hints (("Goal" :induct (right x m) :expand ((right x n) (right 0 n))
                         :in-theory (disable small-floors)))))

(defthm bits$constant-shifts
  (and (implies (integerp x) (bits$= (ash x 0) x))
       (implies (posp k) (bits$= (ash x k) (bits$cons nil (ash x (- k 1)))))
       (implies (and (integerp k) (< k 0))
                (and (bits$= (ash (bits$sign a) k) (bits$sign a))
                     (implies (integerp x) (bits$= (ash (bits$cons a x) k) (ash x (+ k 1)))))))
  :hints (("Goal" :expand (right (bits$cons a x) (- k)) :in-theory (disable bits$cons))))

(local (defthm shifts-add
         (implies (and (integerp m) (integerp n)
                       (or (and (<= 0 m) (<= 0 n)) (and (<= m 0) (<= n 0))))
                  (equal (ash (ash x m) n) (ash x (+ m n))))
         :hints (("Goal" :cases ((equal m 0) (equal n 0))))))

(local (defthm ash-by-0 (equal (ash x 0) (ifix x))))

(local (in-theory (disable ash-by-steps)))

(local (defthm power-as-shift
         (and (implies (natp n) (equal (ash 1 n) (expt 2 n)))
              (equal (/ (expt 2 (- n))) (expt 2 n)))
         :hints (("Goal" :in-theory (e/d (ash) (expt))
                         :use (opposite-powers
                               (:instance reciprocal-is (x (expt 2 (- n))) (y (expt 2 n))))))))

(local (defthm oddp-of-shift
         (implies (natp n) (equal (floor (ifix x) (expt 2 n)) (ash x (- n))))
         :rule-classes nil
         :hints (("Goal" :in-theory (enable ash-by-steps) :cases ((equal n 0))
                         :expand ((right x n) (right 0 n))))))

(defthm bits$shifts
  (and (implies (integerp x) (bits$= (bits$shift x 0 k) x))
       (implies (and (integerp x) (natp n) (integerp k))
                (let ((shifted (bits$shift (if a (ash x k) x) n (* 2 k))))
                  ; One question then settles all the high bits of an amount that is never large.
                  (and (implies (<= 64 k)
                                (bits$= (bits$shift x (bits$cons a n) k)
                                        (if (equal (bits$cons a n) 0) x shifted)))
                       (bits$= (bits$shift x (bits$cons a n) k) shifted))))
       (implies (and (integerp x) (natp n)) (bits$= (ash x (- n)) (bits$shift x n -1)))
       (implies (and (integerp x) (integerp n))
                (and (bits$= (ash x n)
                             (if (< n 0)
                                 (bits$shift x (bits$nat (- n)) -1)
                               (bits$shift x (bits$nat n) 1)))
                     (bits$= (logbitp n x) (oddp (ash x (- (nfix n)))))))
       (implies (integerp n)
                (bits$= (expt 2 n) (if (< n 0) (/ (expt 2 (- n))) (bits$shift 1 (bits$nat n) 1)))))
  :hints (("Goal" :use (:instance oddp-of-shift (n (nfix n)))
                  :cases ((< k 0))
                  :do-not-induct t
                  :in-theory (disable expt oddp right-divides small-floors))))

; Counts. K doubles until it is the width of the word.
; The ones are added in a balanced tree, as the fast ways of counting them do: the solver
; has great trouble with two sums that are associated differently.

(defun bits$ones (x k)
  (if (zp k) 0 (+ (if (bits$odd x) 1 0) (bits$ones (bits$half x) (- k 1)))))
(defun bits$logcount (x k) (declare (ignore k)) (logcount x))
(defun bits$length (x k) (+ k (integer-length x)))

(local (defthm quotient-by-2
         (implies (natp x) (equal (nonnegative-integer-quotient x 2) (floor x 2)))
         :hints (("Goal" :use (:instance quotient-is-floor (y 2))))))

(local (defthm logcount-step
         (implies (natp x) (equal (logcount x) (+ (if (bits$odd x) 1 0) (logcount (bits$half x)))))
         :rule-classes nil
         :hints (("Goal" :expand (logcount x) :in-theory (disable evenp-by-floor)))))

(local (defthm ones-count
         (implies (and (natp x) (natp k))
                  (equal (logcount x) (+ (bits$ones x k) (logcount (right x k)))))
         :rule-classes nil
         :hints (("Goal" :induct (right x k) :in-theory (disable logcount bits$odd))
                 ("Subgoal *1/2" :use logcount-step))))

(local (defthm ones-of-ifix (implies (not (integerp x)) (equal (bits$ones x k) (bits$ones 0 k)))
         :hints (("Goal" :expand ((bits$ones x k) (bits$ones 0 k))))))

(local (defthm ones-add
         (implies (and (natp m) (natp n))
                  (equal (bits$ones x (+ m n)) (+ (bits$ones x m) (bits$ones (right x m) n))))
         :rule-classes nil
         :hints (("Goal" :induct (right x m) :in-theory (disable bits$odd bits$half)))))

(defthm bits$one-bit
  (bits$= (bits$ones (bits$cons a x) 1) (bits$cons a 0))
  :hints (("Goal" :expand ((:free (x) (bits$ones x 1))) :use halves :in-theory (disable halves))))

(local (defthm ash-to-right (implies (posp n) (equal (ash x (- n)) (right x n)))
         :rule-classes nil
         :hints (("Goal" :in-theory (enable ash-by-steps)))))

(defthm bits$halves-of-ones
  (implies (posp (/ k 2))
           (bits$= (bits$ones x k)
                   (+ (bits$ones x (/ k 2)) (bits$ones (ash x (- (/ k 2))) (/ k 2)))))
  :hints (("Goal" :use ((:instance ones-add (m (/ k 2)) (n (/ k 2)))
                        (:instance ash-to-right (n (/ k 2))))
                  :in-theory (disable bits$ones right))))

(defthm bits$counts
  (and (implies (and (natp x) (posp k) (equal (ash x (- k)) 0))
                (bits$= (bits$logcount x k) (bits$ones x k)))
       (implies (natp x) (bits$= (bits$logcount x k) (bits$logcount x (* 2 k))))
       (implies (integerp x) (bits$= (logcount x) (bits$logcount (if (< x 0) (lognot x) x) 1))))
  :hints (("Goal" :use (ones-count (:instance ash-to-right (n k)))
                  :do-not-induct t
                  :in-theory (disable right bits$ones))))

(defthm bits$lengths
  (implies (integerp k)
           (and (bits$= (bits$length (bits$sign a) k) k)
                (implies (integerp x)
                         (bits$= (bits$length (bits$cons a x) k)
                                 (if (if a (equal x -1) (equal x 0)) k (bits$length x (+ k 1)))))))
  :hints (("Goal" :expand (integer-length (bits$cons a x)) :use halves :do-not-induct t
                  :in-theory (disable halves))))

(defthm bits$integer-length
  (implies (integerp x) (bits$= (integer-length x) (bits$length x 0))))

; Fractions with a constant denominator, such as the rewriter makes of a shift or of evenp.

(local (defthm reciprocal-of-product
         (implies (and (posp k) (posp l)) (equal (/ (* k l)) (* (/ k) (/ l))))
         :hints (("Goal" :use (:instance reciprocal-is (x (* k l)) (y (* (/ k) (/ l))))))))

(local (defthm common-denominator
         (implies (and (integerp x) (posp k) (posp l))
                  (equal (bits$ratio x k) (bits$ratio (* x l) (* k l))))
         :rule-classes nil))

(local (defthm same-denominator
         (implies (and (integerp x) (integerp y) (posp k))
                  (and (equal (+ (bits$ratio x k) (bits$ratio y k)) (bits$ratio (+ x y) k))
                       (equal (< (bits$ratio x k) (bits$ratio y k)) (< x y))
                       (equal (equal (bits$ratio x k) (bits$ratio y k)) (equal x y))
                       (equal (floor (bits$ratio x k) (bits$ratio y k)) (floor x y))))
         :hints (("Goal" :use (:instance floor-of-multiples (m (/ k))) :nonlinearp t
                         :cases ((< x y) (< y x))
                         :in-theory (disable small-floors)))))

(defthm bits$fractions
  (and (implies (integerp x) (bits$= (bits$ratio x 1) x))
       (implies (and (integerp x) (posp k))
                (and (bits$= (rationalp (bits$ratio x k)) t)
                     (bits$= (integerp (bits$ratio x k)) (equal (mod x k) 0))
                     (bits$= (- (bits$ratio x k)) (bits$ratio (- x) k))))
       (implies (and (integerp x) (integerp y) (posp k) (posp l))
                (bits$= (* (bits$ratio x k) (bits$ratio y l)) (bits$ratio (* x y) (* k l)))))
  :hints (("Goal" :use (:instance exact-quotient (y k)) :in-theory (disable exact-quotient mod))))

(defthm bits$two-fractions
  (implies (and (integerp x) (integerp y) (posp k) (posp l))
           (let ((p (bits$ratio x k)) (q (bits$ratio y l)) (x (* x l)) (y (* y k)))
             (and (bits$= (+ p q) (bits$ratio (+ x y) (* k l)))
                  (bits$= (< p q) (< x y))
                  (bits$= (equal p q) (equal x y))
                  (bits$= (floor p q) (floor x y))
                  (bits$= (if c p q) (bits$ratio (if c x y) (* k l))))))
  :hints (("Goal" :use (common-denominator (:instance common-denominator (x y) (k l) (l k)))
                  :in-theory (disable bits$ratio small-floors))))

; Tables. One that has an entry for every value of the index is a tree of choices.

(defun bits$evens (l) (if (consp l) (cons (car l) (bits$evens (cddr l))) nil))

(local (defun every-other (n l) (if (zp n) l (every-other (- n 1) (cddr l)))))

(local (defthm nth-of-evens
         (implies (natp n) (equal (nth n (bits$evens l)) (nth (* 2 n) l)))
         :hints (("Goal" :induct (every-other n l)
                         :expand ((nth (* 2 n) l) (nth (+ -1 (* 2 n)) (cdr l)))))))

(defthm bits$tables
  (implies (and (natp n) (< (bits$cons a n) (len k)))
           (bits$= (nth (bits$cons a n) k)
                   (if a (nth n (bits$evens (cdr k))) (nth n (bits$evens k)))))
  :hints (("Goal" :expand (nth (+ 1 (* 2 n)) k) :do-not-induct t)))
