; Well-known bit tricks, each proved for words of 32 and of 64 bits with no hint and no lemma.

(in-package "ACL2")

; The arithmetic of a W-bit machine.
(defun wrap (w x) (mod x (expt 2 w)))
(defun wrap-signed (w x) (- (wrap w (+ x (expt 2 (- w 1)))) (expt 2 (- w 1))))
(defun sign-mask (w x) (ash x (- 1 w)))

; (deftrick name kind variables claim) proves NAME-32 and NAME-64, with W bound to the width and
; each variable satisfying (kind w variable).
(defun ranges (kind vars)
  (if (endp vars) nil (cons `(,kind w ,(car vars)) (ranges kind (cdr vars)))))

(defun trick-at (w suffix name kind vars claim)
  (declare (xargs :mode :program))
  `(defthm ,(intern-in-package-of-symbol (concatenate 'string (symbol-name name) suffix) name)
     (let ((w ,w)) (implies (and ,@(ranges kind vars)) ,claim))
     :rule-classes nil))

(defmacro deftrick (name kind vars claim)
  `(progn ,(trick-at 32 "-32" name kind vars claim)
          ,(trick-at 64 "-64" name kind vars claim)))

; Sums from logical operators.

(deftrick negation signed-byte-p (x) (equal (+ (logxor x -1) 1) (- x)))
(deftrick sum-by-xor signed-byte-p (x y) (equal (+ (logxor x y) (* 2 (logand x y))) (+ x y)))
(deftrick sum-by-or signed-byte-p (x y) (equal (+ (logior x y) (logand x y)) (+ x y)))
(deftrick xor-by-difference signed-byte-p (x y) (equal (- (logior x y) (logand x y)) (logxor x y)))

(deftrick mean-rounded-down unsigned-byte-p (x y)
  (equal (wrap w (+ (logand x y) (ash (logxor x y) -1))) (floor (+ x y) 2)))

(deftrick mean-rounded-up unsigned-byte-p (x y)
  (equal (wrap w (- (logior x y) (ash (logxor x y) -1))) (ceiling (+ x y) 2)))

; Choices without a branch.

(deftrick absolute-value signed-byte-p (x)
  (let ((mask (sign-mask w x))) (equal (wrap w (logxor (+ x mask) mask)) (abs x))))

(deftrick sign signed-byte-p (x)
  (equal (logior (sign-mask w x) (ash (wrap w (- x)) (- 1 w))) (signum x)))

(deftrick minimum signed-byte-p (x y)
  (equal (logxor y (logand (logxor x y) (- (if (< x y) 1 0)))) (min x y)))

(deftrick maximum signed-byte-p (x y)
  (equal (- x (logand (- x y) (ash (- x y) (- w)))) (max x y)))

(deftrick opposite-signs signed-byte-p (x y) (iff (< (logxor x y) 0) (xor (< x 0) (< y 0))))

(deftrick swap unsigned-byte-p (x y)
  (let* ((a (logxor x y)) (b (logxor a y)) (a (logxor a b))) (and (equal a y) (equal b x))))

(deftrick merge-by-mask unsigned-byte-p (x y mask)
  (equal (logxor x (logand (logxor x y) mask)) (logior (logandc2 x mask) (logand y mask))))

; Overflow and comparison.

(deftrick signed-sum-overflows signed-byte-p (x y)
  (let ((sum (wrap-signed w (+ x y))))
    (iff (< (logand (logxor x sum) (logxor y sum)) 0) (not (signed-byte-p w (+ x y))))))

(deftrick signed-difference-overflows signed-byte-p (x y)
  (iff (< (logand (logxor x y) (logxor x (wrap-signed w (- x y)))) 0)
       (not (signed-byte-p w (- x y)))))

(deftrick unsigned-sum-carries unsigned-byte-p (x y)
  (iff (< (wrap w (+ x y)) x) (not (unsigned-byte-p w (+ x y)))))

(deftrick saturating-sum unsigned-byte-p (x y)
  (let ((sum (wrap w (+ x y))))
    (equal (wrap w (logior sum (- (if (< sum x) 1 0)))) (min (+ x y) (- (expt 2 w) 1)))))

(deftrick range-check-by-one-comparison signed-byte-p (x low high)
  (implies (<= low high)
           (iff (<= (wrap w (- x low)) (- high low)) (and (<= low x) (<= x high)))))

; The lowest and the highest bit.

; The first of the COUNT places from I upward where X has a one.
(defun first-one (count i x)
  (if (or (zp count) (logbitp i x)) i (first-one (- count 1) (+ i 1) x)))

(defun trailing-zeros (w x) (first-one w 0 x))

(deftrick power-of-two unsigned-byte-p (x)
  (iff (and (< 0 x) (equal (logand x (- x 1)) 0)) (equal (logcount x) 1)))

(deftrick isolate-lowest-one unsigned-byte-p (x)
  (implies (< 0 x) (equal (logand x (- x)) (expt 2 (trailing-zeros w x)))))

(deftrick clear-lowest-one unsigned-byte-p (x)
  (implies (< 0 x) (equal (logand x (- x 1)) (- x (ash 1 (trailing-zeros w x))))))

(deftrick count-trailing-zeros unsigned-byte-p (x)
  (implies (< 0 x) (equal (logcount (logandc1 x (- x 1))) (trailing-zeros w x))))

(defun de-bruijn (w) (if (equal w 32) #x077CB531 #x03F79D71B4CB0A89))

(defun de-bruijn-hash (w power)
  (ash (wrap w (* power (de-bruijn w))) (- (integer-length (- w 1)) w)))

(defun de-bruijn-table (w n)
  (if (zp n)
      nil
    (update-nth (de-bruijn-hash w (expt 2 (- n 1))) (- n 1) (de-bruijn-table w (- n 1)))))

(deftrick trailing-zeros-by-table unsigned-byte-p (x)
  (implies (< 0 x)
           (equal (nth (de-bruijn-hash w (logand x (- x))) (de-bruijn-table w w))
                  (trailing-zeros w x))))

; Copies the highest one into the W - 1 places below it.
(defun smear (w x)
  (declare (xargs :measure (nfix w)))
  (if (or (zp w) (oddp w))
      x
    (let ((x (smear (/ w 2) x))) (logior x (ash x (- (/ w 2)))))))

(deftrick round-up-to-power-of-two unsigned-byte-p (x)
  (let ((power (+ 1 (smear w (- x 1)))))
    (implies (< 0 x) (and (equal (logcount power) 1) (<= x power) (< power (* 2 x))))))

(deftrick length-by-count unsigned-byte-p (x) (equal (logcount (smear w x)) (integer-length x)))

; Work on all the fields of a word at once.

(defun in-each-byte (w byte) (* byte (floor (- (expt 2 w) 1) 255)))

(defun population (w x)
  (let* ((x (- x (logand (ash x -1) (in-each-byte w #x55))))
         (x (+ (logand x (in-each-byte w #x33)) (logand (ash x -2) (in-each-byte w #x33))))
         (x (logand (+ x (ash x -4)) (in-each-byte w #x0F))))
    (ash (wrap w (* x (in-each-byte w 1))) (- 8 w))))

(deftrick population-count unsigned-byte-p (x) (equal (population w x) (logcount x)))

(deftrick parity unsigned-byte-p (x)
  (let* ((y (logxor x (ash x -32)))
         (y (logxor y (ash y -16)))
         (y (logxor y (ash y -8)))
         (y (logxor y (ash y -4))))
    (iff (logbitp (logand y 15) #x6996) (oddp (logcount x)))))

(defun bytes (count x) (if (zp count) nil (cons (mod x 256) (bytes (- count 1) (ash x -8)))))

(deftrick has-zero-byte unsigned-byte-p (x)
  (iff (logtest (logandc2 (- x (in-each-byte w 1)) x) (in-each-byte w #x80))
       (member 0 (bytes (/ w 8) x))))

; Swaps neighbouring fields of SIZE bits, then those of half the size, down to single bits.
(defun swap-fields (w size x)
  (declare (xargs :measure (nfix size)))
  (let* ((mask (floor (- (expt 2 w) 1) (+ (expt 2 size) 1)))
         (x (logior (logand (ash x (- size)) mask) (ash (logand x mask) size))))
    (if (or (zp size) (oddp size)) x (swap-fields w (/ size 2) x))))

(deftrick reversal unsigned-byte-p (x i)
  (implies (< i w) (iff (logbitp i (swap-fields w (/ w 2) x)) (logbitp (- w (+ i 1)) x))))

; Shifts by a variable amount.

(defun rotate (w x n) (wrap w (logior (ash x n) (ash x (- n w)))))

(deftrick rotation-is-undone unsigned-byte-p (x n)
  (implies (< n w) (equal (rotate w (rotate w x n) (logand (- n) (- w 1))) x)))

(deftrick sign-extension unsigned-byte-p (x n)
  (implies (and (< n w) (< x (ash 2 n)))
           (equal (- (logxor x (ash 1 n)) (ash 1 n)) (if (logbitp n x) (- x (ash 2 n)) x))))

(deftrick align-upward unsigned-byte-p (x)
  (equal (logand (+ x 63) -64) (* 64 (ceiling x 64))))

(deftrick signed-division-by-shift signed-byte-p (x)
  (equal (ash (+ x (logand (sign-mask w x) 15)) -4) (truncate x 16)))

; Codes.

(defun gray (x) (logxor x (ash x -1)))

(deftrick gray-neighbours unsigned-byte-p (x)
  (equal (logcount (logxor (gray x) (gray (wrap w (+ x 1))))) 1))

(deftrick zigzag-is-undone signed-byte-p (x)
  (let ((code (wrap w (logxor (ash x 1) (sign-mask w x)))))
    (equal (logxor (ash code -1) (- (logand code 1))) x)))
