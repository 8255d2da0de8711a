; Integers as two's-complement strings of bits.

(in-package "ACL2")

(local (in-theory (disable floor)))

(local (defthm floor-by-2-bounds
         (implies (integerp i)
                  (and (<= (* 2 (floor i 2)) i)
                       (<= i (+ 1 (* 2 (floor i 2))))))
         :rule-classes ((:linear :trigger-terms ((floor i 2))))
         :hints (("Goal" :use (:instance floor-brackets-quotient (x i) (y 2))))))

(local (defthm quotient-by-2-bound
         (implies (natp i) (<= (* 2 (nonnegative-integer-quotient i 2)) i))
         :rule-classes :linear))

(defun integer-range-p (lower upper x)
  (declare (xargs :guard (and (integerp lower) (integerp upper))))
  (and (integerp x) (<= lower x) (< x upper)))

(local (defthm integerp-power-of-2
         (implies (<= 0 n) (integerp (expt 2 n)))
         :rule-classes (:rewrite :type-prescription)))

(defun signed-byte-p (bits x)
  (declare (xargs :guard t))
  (and (integerp bits)
       (< 0 bits)
       (let ((y (expt 2 (- bits 1))))
         (integer-range-p (- y) y x))))

(defun unsigned-byte-p (bits x)
  (declare (xargs :guard t))
  (and (integerp bits)
       (<= 0 bits)
       (integer-range-p 0 (expt 2 bits) x)))

(defthm signed-byte-p-forward-to-integerp
  (implies (signed-byte-p n x) (integerp x))
  :rule-classes :forward-chaining)

(defthm unsigned-byte-p-forward-to-nonnegative-integerp
  (implies (unsigned-byte-p n x) (and (integerp x) (<= 0 x)))
  :rule-classes :forward-chaining)

(defmacro the-fixnum (n) (list 'the '(signed-byte 30) n))

(defun ash (i c)
  (declare (xargs :guard (and (integerp i) (integerp c))))
  (floor (* (ifix i) (expt 2 c)) 1))

(defun logbitp (i j)
  (declare (xargs :guard (and (integerp j) (integerp i) (<= 0 i))))
  (oddp (floor (ifix j) (expt 2 (nfix i)))))

(defun lognot (i) (declare (xargs :guard (integerp i))) (+ (- (ifix i)) -1))

(defun integer-length (i)
  (declare (xargs :guard (integerp i)))
  (cond ((zip i) 0)
        ((= i -1) 0)
        (t (+ 1 (integer-length (floor i 2))))))

(defun logcount (x)
  (declare (xargs :guard (integerp x)))
  (cond ((zip x) 0)
        ((< x 0) (logcount (lognot x)))
        ((evenp x) (logcount (nonnegative-integer-quotient x 2)))
        (t (+ 1 (logcount (nonnegative-integer-quotient x 2))))))

(defun binary-logand (i j)
  (declare (xargs :guard (and (integerp i) (integerp j))))
  (cond ((zip i) 0)
        ((zip j) 0)
        ((eql i -1) j)
        ((eql j -1) i)
        (t (let ((x (* 2 (binary-logand (floor i 2) (floor j 2)))))
             (+ x (cond ((evenp i) 0) ((evenp j) 0) (t 1)))))))

(defun lognand (i j)
  (declare (xargs :guard (and (integerp i) (integerp j))))
  (lognot (logand i j)))

(defun binary-logior (i j)
  (declare (xargs :guard (and (integerp i) (integerp j))))
  (lognot (logand (lognot i) (lognot j))))

(defun lognor (i j)
  (declare (xargs :guard (and (integerp i) (integerp j))))
  (lognot (logior i j)))

(defun logorc1 (i j)
  (declare (xargs :guard (and (integerp i) (integerp j))))
  (logior (lognot i) j))

(defun logorc2 (i j)
  (declare (xargs :guard (and (integerp i) (integerp j))))
  (logior i (lognot j)))

(defun logandc1 (i j)
  (declare (xargs :guard (and (integerp i) (integerp j))))
  (logand (lognot i) j))

(defun logandc2 (i j)
  (declare (xargs :guard (and (integerp i) (integerp j))))
  (logand i (lognot j)))

(defun binary-logeqv (i j)
  (declare (xargs :guard (and (integerp i) (integerp j))))
  (logand (logorc1 i j) (logorc1 j i)))

(defun binary-logxor (i j)
  (declare (xargs :guard (and (integerp i) (integerp j))))
  (lognot (logeqv i j)))

(defun logtest (x y)
  (declare (xargs :guard (and (integerp x) (integerp y))))
  (not (zerop (logand x y))))
