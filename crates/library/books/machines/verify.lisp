; What DEFMACHINE, DEFPROGRAM and DEFSEMANTICS need. See docs/model-your-own-machine.md.

(in-package "MACHINE")

(include-book "runs")
(include-book "cut-points")
(include-book "fetch")

; Symbolic execution opens NTH by these, as its definition would ask whether the list has ended.
(defthmd nth-by-index
  (and (implies (zp n) (equal (nth n list) (car list)))
       (implies (not (zp n)) (equal (nth n list) (nth (+ -1 n) (cdr list))))))
