; The elementary functions that the JDK leaves to native code.
;
; Each is approximated to about 100 bits, and its caller rounds that. Java allows an error of one
; unit in the last place, so another JVM's last digit may differ. Square roots round exactly.

(include-book "floats")
(in-package "JVM")

; ---- Series. Within them a number is an integer count of 2^-bits.

(defun fixed (x bits) (floor (ash (numerator x) bits) (denominator x)))

; 1/k + z/(k+2) + z^2/(k+4) + ...
(defund odd-series (z k terms bits)
  (if (zp terms)
      0
    (+ (floor (ash 1 bits) k)
       (ash (* z (odd-series z (+ k 2) (- terms 1) bits)) (- bits)))))

; 1 + z/k (1 + z/(k+1) (...)), or with a STRIDE of 2, 1 + z/k(k+1) (1 + z/(k+2)(k+3) (...)).
(defund factorial-series (z k stride terms)
  (if (zp terms)
      0
    (+ (ash 1 110)
       (floor (ash (* z (factorial-series z (+ k stride) stride (- terms 1))) -110)
              (if (equal stride 1) k (* k (+ k 1)))))))

(defund taylor (z k stride)
  (/ (factorial-series (fixed z 110) k stride (floor 28 stride)) (ash 1 110)))

; For |x| < 5/12: its arc tangent if SIGN is -1, and its hyperbolic one if SIGN is 1.
(defund small-arc (x sign bits)
  (* x (/ (odd-series (fixed (* sign x x) bits) 1 (floor (* 2 bits) 5) bits) (ash 1 bits))))

; Pi is precise enough to reduce the greatest double.
(defconst *pi* (- (* 16 (small-arc 1/5 -1 1250)) (* 4 (small-arc 1/239 -1 1250))))
(defconst *log-2* (* 2 (small-arc 1/3 1 130)))

; ---- On rationals

; Newton's iteration from above.
(defund integer-root (n guess)
  (declare (xargs :measure (nfix guess)))
  (let ((next (and (posp guess) (floor (+ guess (floor n guess)) 2))))
    (if (and (natp next) (< next guess)) (integer-root n next) guess)))

; An inexact root is moved off the grid, so that it cannot be taken for a tie.
(defund root (x)
  (if (<= x 0)
      0
    (let* ((shift (- 110 (floor (binary-exponent x) 2)))
           (scaled (* x (expt 4 shift)))
           (whole (integer-root (fixed scaled 0) (ash 1 111))))
      (* (if (equal (* whole whole) scaled) whole (+ whole 1/2)) (expt 2 (- shift))))))

(defund logarithm (x)
  (let* ((e (binary-exponent (* 3/2 x)))
         (m (* x (expt 2 (- e)))))
    (+ (* e *log-2*) (* 2 (small-arc (/ (- m 1) (+ m 1)) 1 110)))))

; Beyond 1000 either way the result is out of every format's range.
(defund exponential (x)
  (let* ((x (max -1000 (min 1000 x)))
         (k (nearest (/ x *log-2*)))
         (r (- x (* k *log-2*))))
    (* (expt 2 k) (+ 1 (* r (taylor r 2 1))))))

; The sine of x plus so many right angles.
(defund sine (x right-angles)
  (let* ((k (nearest (/ (* 2 x) *pi*)))
         (r (if (equal k 0) x (/ (fixed (- x (* k 1/2 *pi*)) 200) (ash 1 200))))
         (quadrant (mod (+ k right-angles) 4)))
    (* (if (< quadrant 2) 1 -1)
       (if (evenp quadrant) (* r (taylor (- (* r r)) 2 2)) (taylor (- (* r r)) 1 2)))))

; The angle of the point (x, y), for y >= 0 and not at the origin.
(defund angle (y x)
  (let* ((ratio (/ (min y (abs x)) (max y (abs x))))
         (octant (if (< ratio 5/12)
                     (small-arc ratio -1 110)
                   (+ (/ *pi* 4) (small-arc (/ (- ratio 1) (+ ratio 1)) -1 110))))
         (quadrant (if (< (abs x) y) (- (/ *pi* 2) octant) octant)))
    (if (< x 0) (- *pi* quadrant) quadrant)))

; ---- On data

(defund float-atan2 (y x)
  (let ((magnitude (cond ((or (nanp x) (nanp y)) :nan)
                         ((and (infinitep x) (infinitep y)) (angle 1 (if (negativep x) -1 1)))
                         ((or (zeroish y) (infinitep x)) (if (negativep x) *pi* 0))
                         ((infinitep y) (/ *pi* 2))
                         (t (angle (abs y) (rfix x))))))
    (if (negativep y) (float-negate magnitude) magnitude)))

(defund float-sqrt (x)
  (cond ((zeroish x) x)
        ((negativep x) :nan)
        ((rationalp x) (root x))
        (t x)))

(defund float-log (x)
  (cond ((zeroish x) :minus-infinity)
        ((negativep x) :nan)
        ((rationalp x) (logarithm x))
        (t x)))

(defund float-exp (x)
  (cond ((equal x :minus-infinity) 0)
        ((or (rationalp x) (zeroish x)) (exponential (rfix x)))
        (t x)))

; NAME is that of a method of StrictMath.
(defund elementary (name x)
  (let ((finitep (or (rationalp x) (zeroish x)))
        (r (rfix x)))
    (cond ((nanp x) :nan)
          ((and (zeroish x) (member-equal name '("sin" "tan" "sinh" "tanh" "expm1" "log1p"))) x)
          ((equal name "sqrt") (float-sqrt x))
          ((equal name "log") (float-log x))
          ((equal name "log10") (float-divide (float-log x) (logarithm 10)))
          ((equal name "log1p") (float-log (float-add x 1)))
          ((equal name "exp") (float-exp x))
          ((equal name "expm1") (float-add (float-exp x) -1))
          ((equal name "atan") (float-atan2 x 1))
          ((equal name "sinh")
           (if finitep (/ (- (exponential r) (exponential (- r))) 2) x))
          ((equal name "cosh")
           (if finitep (/ (+ (exponential r) (exponential (- r))) 2) :infinity))
          ((equal name "tanh")
           (cond (finitep (- 1 (/ 2 (+ 1 (exponential (* 2 r)))))) ((negativep x) -1) (t 1)))
          ((not finitep) :nan)
          ((equal name "sin") (sine r 0))
          ((equal name "cos") (sine r 1))
          ((equal name "tan") (/ (sine r 0) (sine r 1)))
          ((equal name "asin") (float-atan2 x (float-sqrt (- 1 (* r r)))))
          ((equal name "acos") (float-atan2 (float-sqrt (- 1 (* r r))) x))
          (t :nan))))
