; Wormhole abstraction. A theorem that gives the whole final state must say what every local holds,
; even one that is of no interest. It can say "whatever the machine leaves there".

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defun fact (n)
  (if (zp n) 1 (* n (fact (- n 1)))))

; Factorial, with a local that collects junk.
(defconst *untidy*
  '((iconst 1) (istore 1)                                   ;  0  a := 1
    (iload 0) (ifeq 16)                                     ;  2  while n != 0
    (iload 1) (iload 0) (imul) (istore 1)                   ;  4    a := a * n
    (iload 2) (iload 2) (imul) (iload 1) (isub) (istore 2)  ;  8    junk := junk * junk - a
    (iload 0) (iconst 1) (isub) (istore 0)                  ; 14    n := n - 1
    (goto -16)
    (iload 1) (halt)))                                      ; 19  return a

(defun loop-clock (n)
  (if (zp n) 3 (clk+ 17 (loop-clock (- n 1)))))

; The wormhole: it is defined by the very run that the theorem is about.
(defun final-junk (n a junk stack)
  (nth 2 (locals (m1 (make-state 2 (list n a junk) stack *untidy*) (loop-clock n)))))

(in-theory (disable final-junk))

(defun trips (n a junk)
  (if (zp n) (list a junk) (trips (- n 1) (* a n) (- (* junk junk) (* a n)))))

(defthm the-loop-multiplies
  (implies (and (natp n) (natp a))
           (equal (m1 (make-state 2 (list n a junk) stack *untidy*) (loop-clock n))
                  (make-state 20
                              (list 0 (* a (fact n)) (final-junk n a junk stack))
                              (push (* a (fact n)) stack)
                              *untidy*)))
  :hints (("Goal" :induct (trips n a junk) :in-theory (enable final-junk))))

(in-theory (disable loop-clock))

(defthm untidy-is-factorial
  (implies (natp n)
           (equal (m1 (make-state 0 (list n a junk) stack *untidy*) (clk+ 2 (loop-clock n)))
                  (make-state 20
                              (list 0 (fact n) (final-junk n 1 junk stack))
                              (push (fact n) stack)
                              *untidy*))))
