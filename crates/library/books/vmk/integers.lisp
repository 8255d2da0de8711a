; Java's integers: the range of int, and division that truncates.

(in-package "VMK")

(defun int32 (x)
  (and (integerp x) (<= -2147483648 x) (<= x 2147483647)))

(defund wrap (x)
  (if (int32 x) x (- (mod (+ x 2147483648) 4294967296) 2147483648)))

(defthm wrap-in-range
  (implies (int32 x) (equal (wrap x) x))
  :hints (("Goal" :in-theory (enable wrap))))

(defund div (a b)
  (if (< a 0)
      (if (< b 0)
          (nonnegative-integer-quotient (- a) (- b))
        (- (nonnegative-integer-quotient (- a) b)))
    (if (< b 0)
        (- (nonnegative-integer-quotient a (- b)))
      (nonnegative-integer-quotient a b))))

(defund remainder (a b)
  (- (ifix a) (* (ifix b) (div a b))))

(local
 (defthm quotient-brackets
   (implies (and (natp i) (posp j))
            (and (<= (* j (nonnegative-integer-quotient i j)) i)
                 (< i (+ j (* j (nonnegative-integer-quotient i j))))
                 (<= (nonnegative-integer-quotient i j) i)
                 (<= 0 (* j (nonnegative-integer-quotient i j)))
                 (implies (< 1 j) (<= (* 2 (nonnegative-integer-quotient i j)) i))))
   :rule-classes nil
   :hints (("Goal" :induct (nonnegative-integer-quotient i j)
            :in-theory (enable nonnegative-integer-quotient)))))

(local
 (defthm division
   (implies (and (integerp a) (integerp b) (not (equal b 0)))
            (let ((q (div a b)) (r (remainder a b)))
              (and (equal a (+ r (* b q)))
                   (< (abs r) (abs b))
                   (if (< a 0) (and (<= a r) (<= r 0)) (and (<= 0 r) (<= r a)))
                   (if (equal (< a 0) (< b 0)) (<= 0 q) (<= q 0))
                   (<= (abs q) (abs a))
                   (implies (< 1 (abs b)) (<= (* 2 (abs q)) (abs a))))))
   :rule-classes nil
   :hints (("Goal" :in-theory (e/d (div remainder) (nonnegative-integer-quotient))
            :use (:instance quotient-brackets (i (abs a)) (j (abs b)))))))

(defmacro fact-of-division (name trigger hyps conclusion)
  `(defthm ,name
     (implies (and (integerp a) (integerp b) (not (equal b 0)) ,@hyps) ,conclusion)
     :rule-classes ((:linear :trigger-terms ,trigger))
     :hints (("Goal" :use division))))

(fact-of-division div-and-remainder ((div a b) (remainder a b)) ()
                  (and (<= a (+ (remainder a b) (* b (div a b))))
                       (<= (+ (remainder a b) (* b (div a b))) a)))
(fact-of-division remainder-by-positive ((div a b) (remainder a b)) ((< 0 b))
                  (and (< (- b) (remainder a b)) (< (remainder a b) b)))
(fact-of-division remainder-by-negative ((div a b) (remainder a b)) ((< b 0))
                  (and (< b (remainder a b)) (< (remainder a b) (- b))))
(fact-of-division remainder-of-natural ((div a b) (remainder a b)) ((<= 0 a))
                  (and (<= 0 (remainder a b)) (<= (remainder a b) a)))
(fact-of-division remainder-of-negative ((div a b) (remainder a b)) ((< a 0))
                  (and (<= a (remainder a b)) (<= (remainder a b) 0)))
(fact-of-division div-of-natural ((div a b)) ((<= 0 a))
                  (and (<= (- a) (div a b)) (<= (div a b) a)))
(fact-of-division div-of-negative ((div a b)) ((< a 0))
                  (and (<= a (div a b)) (<= (div a b) (- a))))
(fact-of-division div-of-natural-by-positive ((div a b)) ((<= 0 a) (< 0 b))
                  (<= 0 (div a b)))
(fact-of-division div-of-negative-by-positive ((div a b)) ((< a 0) (< 0 b))
                  (<= (div a b) 0))
(fact-of-division div-of-natural-by-negative ((div a b)) ((<= 0 a) (< b 0))
                  (<= (div a b) 0))
(fact-of-division div-of-negative-by-negative ((div a b)) ((< a 0) (< b 0))
                  (<= 0 (div a b)))
(fact-of-division div-of-negative-halves ((div a b)) ((< a 0) (< b -1))
                  (<= (* 2 (div a b)) (- a)))

; The order in which a `decreases` clause must fall.
(defun below (new old)
  (and (natp old) (< (ifix new) old)))

(defun above (x)
  (+ 1 (nfix x)))
