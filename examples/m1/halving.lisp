; Halving, by inductive assertions. The program halts exactly when its input is even.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defconst *halve*
  '((iconst 0) (istore 1)                    ;  0  a := 0
    (iload 0) (ifeq 10)                      ;  2  while n != 0
    (iload 1) (iconst 1) (iadd) (istore 1)   ;  4    a := a + 1
    (iload 0) (iconst 2) (isub) (istore 0)   ;  8    n := n - 2
    (goto -10)
    (iload 1) (halt)))                       ; 13  return a

; If it halts, n was even and the answer is its half. With no measure, no clock is involved.
(defprogram halve
  :locals (n a)
  :requires (natp n)
  :ensures (and (evenp (old n)) (equal result (/ (old n) 2)))
  :loops ((2 :invariant (and (integerp n) (natp a) (equal (old n) (+ n (* 2 a))))))
  :code *halve*)

; And on an even input it does halt.
(defprogram halve-an-even
  :locals (n a)
  :requires (and (natp n) (evenp n))
  :ensures t
  :loops ((2 :invariant (and (natp n) (evenp n)) :decreases n))
  :code *halve*)
