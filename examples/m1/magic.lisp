; Why halting belongs in a specification. This program only counts, yet with the right clock it
; leaves any natural on the stack, so it "computes" both factorial and Fibonacci.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defconst *magic*
  '((iconst 0)
    (iconst 1) (iadd) (goto -2)))

(defun count-clock (k)
  (if (zp k) 1 (clk+ (count-clock (- k 1)) 3)))

(defthm magic-counts
  (implies (natp k)
           (equal (m1 (make-state 0 locals stack *magic*) (count-clock k))
                  (make-state 1 locals (push k stack) *magic*))))

(defun fact (n)
  (if (zp n) 1 (* n (fact (- n 1)))))

(defun fib (n)
  (cond ((zp n) 0)
        ((equal n 1) 1)
        (t (+ (fib (- n 1)) (fib (- n 2))))))

(defthm magic-computes-factorial
  (equal (top (stack (m1 (make-state 0 (list n) stack *magic*) (count-clock (fact n)))))
         (fact n)))

(defthm magic-computes-fibonacci
  (equal (top (stack (m1 (make-state 0 (list n) stack *magic*) (count-clock (fib n)))))
         (fib n)))

; What it never does is halt, so it has no total contract.
(defprogram magic
  :ensures nil
  :loops ((1 :invariant t))
  :code *magic*)
