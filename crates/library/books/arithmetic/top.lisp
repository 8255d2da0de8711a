; Stands in for the first arithmetic library: rewrite rules under the names that books cite.
;
; It leaves sums and products in the prelude's normal form; ../arithmetic-5/top replaces that.

(in-package "ACL2")

(include-book "equalities")
(include-book "inequalities")
(include-book "rationals")
(include-book "natp-posp")
