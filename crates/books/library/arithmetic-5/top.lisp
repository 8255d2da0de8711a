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
