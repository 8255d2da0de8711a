; IEEE 754 arithmetic (JVMS 2.3.2 and 2.8).
;
; A datum is a rational, :MINUS-ZERO, :INFINITY, :MINUS-INFINITY or :NAN; there is only one NaN.
; Each operation is done exactly, and its result is rounded to a format: FLOAT or DOUBLE.

(include-book "records")
(in-package "JVM")

(defun precision (format) (if (equal format 'float) 24 53))
(defun max-exponent (format) (if (equal format 'float) 127 1023))

(defun nanp (x) (equal x :nan))
(defun infinitep (x) (or (equal x :infinity) (equal x :minus-infinity)))
(defun zeroish (x) (or (equal x 0) (equal x :minus-zero)))

(defun negativep (x)
  (if (rationalp x) (< x 0) (or (equal x :minus-zero) (equal x :minus-infinity))))

(defun signed-zero (negativep) (if negativep :minus-zero 0))
(defun signed-infinity (negativep) (if negativep :minus-infinity :infinity))

; ---- Rounding

; The e with 2^e <= x < 2^(e+1), for a positive x.
(defund binary-exponent (x)
  (let ((e (- (integer-length (numerator x)) (integer-length (denominator x)))))
    (if (< x (expt 2 e)) (- e 1) e)))

; The integer nearest to x. A tie goes to the even one.
(defund nearest (x)
  (let* ((below (floor (numerator x) (denominator x)))
         (twice-rest (* 2 (mod (numerator x) (denominator x)))))
    (cond ((< twice-rest (denominator x)) below)
          ((and (equal twice-rest (denominator x)) (evenp below)) below)
          (t (+ below 1)))))

; The exponent of the last place of a positive x. Subnormal numbers all have the same.
(defun last-place (x format)
  (- (max (binary-exponent x) (- 1 (max-exponent format)))
     (- (precision format) 1)))

(defund rounded (x format)
  (if (or (not (rationalp x)) (equal x 0))
      x
    (let* ((place (last-place (abs x) format))
           (units (nearest (* x (expt 2 (- place))))))
      (cond ((equal units 0) (signed-zero (< x 0)))
            ((< (+ 1 (max-exponent format)) (+ place (integer-length (abs units))))
             (signed-infinity (< x 0)))
            (t (* units (expt 2 place)))))))

; ---- Exact operations. Where a zero's sign does not matter, RFIX forgets it.

(defund float-negate (x)
  (cond ((nanp x) :nan)
        ((zeroish x) (signed-zero (not (negativep x))))
        ((infinitep x) (signed-infinity (not (negativep x))))
        (t (- x))))

(defund float-add (x y)
  (cond ((or (nanp x) (nanp y)) :nan)
        ((infinitep x) (if (equal y (float-negate x)) :nan x))
        ((infinitep y) y)
        ((and (equal x :minus-zero) (equal y :minus-zero)) :minus-zero)
        (t (+ (rfix x) (rfix y)))))

(defund float-subtract (x y) (float-add x (float-negate y)))

(defund float-multiply (x y)
  (let ((negativep (xor (negativep x) (negativep y))))
    (cond ((or (nanp x) (nanp y)) :nan)
          ((or (infinitep x) (infinitep y))
           (if (or (zeroish x) (zeroish y)) :nan (signed-infinity negativep)))
          ((or (zeroish x) (zeroish y)) (signed-zero negativep))
          (t (* x y)))))

(defund float-divide (x y)
  (float-multiply x (cond ((nanp y) :nan)
                          ((zeroish y) (signed-infinity (negativep y)))
                          ((infinitep y) (signed-zero (negativep y)))
                          (t (/ y)))))

; The quotient is truncated, as for integers, unless NEARESTP asks for IEEE 754's remainder.
(defund float-remainder (x y nearestp)
  (cond ((or (nanp x) (nanp y) (infinitep x) (zeroish y)) :nan)
        ((or (zeroish x) (infinitep y)) x)
        (t (let ((rest (- x (* y (if nearestp (nearest (/ x y)) (truncate x y))))))
             (if (equal rest 0) (signed-zero (< x 0)) rest)))))

(defun compare (x y) (cond ((< x y) -1) ((< y x) 1) (t 0)))

(defund float-compare (x y unordered)
  (cond ((or (nanp x) (nanp y)) unordered)
        ((equal x y) 0)
        ((infinitep x) (if (negativep x) -1 1))
        ((infinitep y) (if (negativep y) 1 -1))
        (t (compare (rfix x) (rfix y)))))

; Rounds towards zero, and saturates at the ends of the integers of so many bits.
(defund float-to-integer (x bits)
  (let ((least (- (expt 2 (- bits 1))))
        (greatest (- (expt 2 (- bits 1)) 1)))
    (cond ((infinitep x) (if (negativep x) least greatest))
          ((rationalp x) (max least (min greatest (truncate (numerator x) (denominator x)))))
          (t 0))))

; ---- Encodings, as naturals

(defun hidden-bit (format) (expt 2 (- (precision format) 1)))
(defun sign-bit (format) (expt 2 (if (equal format 'float) 31 63)))
(defun infinity-bits (format) (- (sign-bit format) (hidden-bit format)))
(defun least-place (format) (- 2 (+ (max-exponent format) (precision format))))

(defund bits-to-float (bits format)
  (let* ((unsigned (mod bits (sign-bit format)))
         (scale (max 0 (- (floor unsigned (hidden-bit format)) 1)))
         (magnitude (cond ((< (infinity-bits format) unsigned) :nan)
                          ((equal unsigned (infinity-bits format)) :infinity)
                          (t (* (- unsigned (* scale (hidden-bit format)))
                                (expt 2 (+ scale (least-place format))))))))
    (if (equal bits unsigned) magnitude (float-negate magnitude))))

(defund float-to-bits (x format)
  (+ (if (negativep x) (sign-bit format) 0)
     (cond ((nanp x) (+ (infinity-bits format) (/ (hidden-bit format) 2)))
           ((infinitep x) (infinity-bits format))
           ((zeroish x) 0)
           (t (let ((place (last-place (abs x) format)))
                (+ (* (- place (least-place format)) (hidden-bit format))
                   (* (abs x) (expt 2 (- place)))))))))
