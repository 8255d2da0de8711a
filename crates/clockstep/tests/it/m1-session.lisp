; The factorial program of the M1 tutorial, as it is typed at the prompt.

(include-book "models/jvm/m1/m1" :dir :system)
(in-package "M1")
:pe execute-iload

(defconst *pi*
  '((iconst 1) (istore 1) (iload 0) (ifeq 10) (iload 1) (iload 0) (imul) (istore 1)
    (iload 0) (iconst 1) (isub) (istore 0) (goto -10) (iload 1) (halt)))
(m1 (make-state 0 (list 6 0) nil *pi*) 1000)

(defun loop-clk (n) (if (zp n) 3 (clk+ 11 (loop-clk (- n 1)))))
(defun clk (n) (clk+ 2 (loop-clk n)))
(clk 6)
(m1 (make-state 0 (list 6 0) nil *pi*) (clk 6))

(defun fact (n) (if (zp n) 1 (* n (fact (- n 1)))))
(fact 6)
(clk 1000)
(top (stack (m1 (make-state 0 (list 1000 0) nil *pi*) (clk 1000))))

(thm (implies (and (natp n) (< 0 n) (natp ans))
              (equal (m1 (make-state 2 (list n ans) stack *pi*) 11)
                     ???)))

(defun helper (n ans) (if (zp n) ans (helper (- n 1) (* ans n))))

(defthm loop-correct
  (implies (and (natp n) (natp ans))
           (equal (m1 (make-state 2 (list n ans) stack *pi*) (loop-clk n))
                  (make-state 14 (list 0 (helper n ans)) (push (helper n ans) stack) *pi*))))

(defthm helper-is-fact
  (implies (and (natp n) (natp ans))
           (equal (helper n ans) (* ans (fact n)))))

(defthm correctness-of-*pi*
  (implies (natp n)
           (equal (m1 (make-state 0 (list n ans) stack *pi*) (clk n))
                  (make-state 14 (list 0 (fact n)) (push (fact n) stack) *pi*))))

(defthm corollary-of-correctness-of-*pi*
  (implies (and (natp n)
                (equal s_init (make-state 0 (list n ans) stack *pi*))
                (equal s_fin (m1 s_init (clk n))))
           (and (equal (top (stack s_fin)) (fact n))
                (equal (next-inst s_fin) '(HALT)))))
