; Stands in for the arithmetic-5 library.
;
; The prover itself keeps sums and products in polynomial normal form and decides inequalities.
; These books add the rules for what it treats as atoms: reciprocals, powers, floor and mod.

(in-package "ACL2")

(include-book "products")
(include-book "integers")
(include-book "expt")
(include-book "floor-mod")
(include-book "bits")

; There is only one theory here, so switching between the library's does nothing.

(defmacro set-minimal-arithmetic-theory () '(value-triple :invisible))
(defmacro set-minimal-arithmetic-5-theory () '(value-triple :invisible))
(defmacro set-default-arithmetic-theory () '(value-triple :invisible))
(defmacro set-default-arithmetic-5-theory () '(value-triple :invisible))
