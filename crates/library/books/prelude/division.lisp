; Division with a remainder, in its four roundings.

(in-package "ACL2")

(defun nonnegative-integer-quotient (i j)
  (declare (xargs :guard (and (integerp i) (<= 0 i) (integerp j) (< 0 j))))
  (if (or (equal (nfix j) 0) (< (ifix i) j))
      0
    (+ 1 (nonnegative-integer-quotient (- i j) j))))

(defun floor (i j)
  (declare (xargs :guard (and (rationalp i) (rationalp j) (not (eql j 0)))))
  (let* ((q (* i (/ j)))
         (n (numerator q))
         (d (denominator q)))
    (cond ((= d 1) n)
          ((<= 0 n) (nonnegative-integer-quotient n d))
          (t (+ (- (nonnegative-integer-quotient (- n) d)) -1)))))

(defun ceiling (i j)
  (declare (xargs :guard (and (rationalp i) (rationalp j) (not (eql j 0)))))
  (let* ((q (* i (/ j)))
         (n (numerator q))
         (d (denominator q)))
    (cond ((= d 1) n)
          ((<= 0 n) (+ (nonnegative-integer-quotient n d) 1))
          (t (- (nonnegative-integer-quotient (- n) d))))))

(defun truncate (i j)
  (declare (xargs :guard (and (rationalp i) (rationalp j) (not (eql j 0)))))
  (let* ((q (* i (/ j)))
         (n (numerator q))
         (d (denominator q)))
    (cond ((= d 1) n)
          ((<= 0 n) (nonnegative-integer-quotient n d))
          (t (- (nonnegative-integer-quotient (- n) d))))))

(local (in-theory (disable floor ceiling truncate)))

; A tie goes to the even neighbour.
(defun round (i j)
  (declare (xargs :guard (and (rationalp i) (rationalp j) (not (eql j 0)))))
  (let ((q (* i (/ j))))
    (cond ((integerp q) q)
          ((<= 0 q)
           (let* ((below (floor q 1))
                  (excess (- q below)))
             (cond ((< 1/2 excess) (+ below 1))
                   ((< excess 1/2) below)
                   ((integerp (* below 1/2)) below)
                   (t (+ below 1)))))
          (t (let* ((above (ceiling q 1))
                    (excess (- q above)))
               (cond ((< -1/2 excess) above)
                     ((< excess -1/2) (+ above -1))
                     ((integerp (* above 1/2)) above)
                     (t (+ above -1))))))))

(defun mod (x y)
  (declare (xargs :guard (and (rationalp x) (rationalp y) (not (eql y 0)))))
  (- x (* (floor x y) y)))

(defun rem (x y)
  (declare (xargs :guard (and (rationalp x) (rationalp y) (not (eql y 0)))))
  (- x (* (truncate x y) y)))

; The one fact about floor from which the rest of the library derives all others.

(local (defthm quotient-bounds
         (implies (and (natp i) (posp j))
                  (and (<= (* j (nonnegative-integer-quotient i j)) i)
                       (< i (+ j (* j (nonnegative-integer-quotient i j))))))
         :rule-classes nil))

(local (defthm cancel-reciprocal
         (implies (posp d) (equal (* d (* (/ d) n)) (fix n)))
         :rule-classes nil
         :hints (("Goal" :use (:instance associativity-of-* (x d) (y (/ d)) (z n))
                         :in-theory (disable associativity-of-*)))))

(local (defthm numerator-as-product
         (implies (rationalp q) (equal (numerator q) (* q (denominator q))))
         :rule-classes nil
         :hints (("Goal" :use (:instance cancel-reciprocal (n (numerator q)) (d (denominator q)))))))

(local (defthm denominator-of-integer
         (implies (integerp q) (equal (denominator q) 1))
         :rule-classes nil
         :hints (("Goal" :use (numerator-as-product
                               (:instance lowest-terms (x q) (n (denominator q)) (r q) (q 1)))))))

(local (defthm fraction-is-no-integer
         (implies (and (rationalp q) (not (equal (denominator q) 1)) (integerp k))
                  (not (equal (+ k q) 0)))
         :rule-classes nil
         :hints (("Goal" :use denominator-of-integer :cases ((equal q (- k)))))))

(local (defthm quotient-brackets-ratio
         (implies (and (natp n) (posp d) (rationalp q) (equal n (* q d)))
                  (and (<= (nonnegative-integer-quotient n d) q)
                       (< q (+ 1 (nonnegative-integer-quotient n d)))))
         :rule-classes nil
         :hints (("Goal" :use (:instance quotient-bounds (i n) (j d))
                         :in-theory (disable nonnegative-integer-quotient)
                         :nonlinearp t))))

(local (defthm floor-by-1-brackets
         (implies (rationalp q) (and (<= (floor q 1) q) (< q (+ 1 (floor q 1)))))
         :rule-classes nil
         :hints (("Goal" :in-theory (e/d (floor) (nonnegative-integer-quotient))
                         :use (numerator-as-product
                               (:instance fraction-is-no-integer
                                          (k (nonnegative-integer-quotient (- (numerator q))
                                                                           (denominator q))))
                               (:instance quotient-brackets-ratio
                                          (n (numerator q)) (d (denominator q)))
                               (:instance quotient-brackets-ratio
                                          (n (- (numerator q))) (d (denominator q)) (q (- q))))))))

(defthm floor-brackets-quotient
  (implies (rationalp (/ x y))
           (and (<= (floor x y) (/ x y))
                (< (/ x y) (+ 1 (floor x y)))))
  :rule-classes nil
  :hints (("Goal" :in-theory (e/d (floor) (nonnegative-integer-quotient))
                  :use (:instance floor-by-1-brackets (q (/ x y))))))
