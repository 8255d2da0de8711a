; A program that nobody knows to halt: it counts the steps of the 3x + 1 process.
; The ghost N bounds the turns of the loop in the logic. It is not in the code.

(include-book "m1/defsys" :dir :clockstep)
(in-package "M1")

; COUNT plus the steps from X to 1, or -1 if N turns do not get there.
(defun collatz (x count n)
  (declare (xargs :measure (nfix n)))
  (cond ((zp n) -1)
        ((equal x 1) count)
        ((equal (mod x 2) 0) (collatz (floor x 2) (+ count 1) (- n 1)))
        (t (collatz (+ (* 3 x) 1) (+ count 1) (- n 1)))))

(defsys
  :name hailstone
  :modules
  ((halve :formals (x q)
          :input (and (natp x) (natp q))
          :output (list (+ q (floor x 2)) (mod x 2))
          :output-arity 2
          :code (ifeq x (mv q 0) (ifeq (- x 1) (mv q 1) (halve (- x 2) (+ q 1))))
          :measure (nfix x))

   ; The two values of HALVE fill the first two formals.
   (next :formals (half odd x)
         :input (and (natp half) (natp odd) (natp x))
         :output (if (equal odd 0) half (+ (* 3 x) 1))
         :code (ifeq odd half (+ (* 3 x) 1)))

   (main :formals (x count)
         :input (and (natp x) (natp count))
         :output (collatz x count n)
         :code (ifeq (- x 1) count (main (next (halve x 0) x) (+ count 1)))
         :ghost-formals (n)
         :ghost-base-value -1)))

(assert-event (equal (stack (m1 (hailstone-start 7 0) (hailstone-clock 7 0 100))) '(16)))
(assert-event (not (haltedp (m1 (hailstone-start 7 0) (hailstone-clock 7 0 10)))))
