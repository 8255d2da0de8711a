; An M1 program for the factorial, proved totally correct.

(include-book "m1/m1" :dir :clockstep)
(in-package "M1")

; The specification.
(defun fact (n)
  (if (zp n) 1 (* n (fact (- n 1)))))

; The program. Local 0 is n and local 1 is ans.
(defconst *factorial*
  '((iconst 1) (istore 1)                    ;  0  ans = 1
    (iload 0) (ifeq 10)                      ;  2  while n is not 0:
    (iload 1) (iload 0) (imul) (istore 1)    ;  4    ans = ans * n
    (iload 0) (iconst 1) (isub) (istore 0)   ;  8    n = n - 1
    (goto -10)                               ; 12
    (iload 1) (halt)))                       ; 13  return ans

; How many steps it takes: from the top of the loop, and from the start.
(defun loop-clk (n)
  (if (zp n) 3 (clk+ 11 (loop-clk (- n 1)))))

(defun clk (n)
  (clk+ 2 (loop-clk n)))

; What the loop computes, as a function.
(defun product-down-from (n ans)
  (if (zp n) ans (product-down-from (- n 1) (* ans n))))

(defthm loop-correct
  (implies (and (natp n) (natp ans))
           (equal (m1 (make-state 2 (list n ans) stack *factorial*) (loop-clk n))
                  (make-state 14
                              (list 0 (product-down-from n ans))
                              (push (product-down-from n ans) stack)
                              *factorial*))))

(defthm product-down-from-is-fact
  (implies (and (natp n) (natp ans))
           (equal (product-down-from n ans)
                  (* ans (fact n)))))

; For every natural n, the program halts with n! on top of the stack it was given.
(defthm factorial-correct
  (implies (natp n)
           (equal (m1 (make-state 0 (list n ans) stack *factorial*) (clk n))
                  (make-state 14 (list 0 (fact n)) (push (fact n) stack) *factorial*))))
