; The functions, macros and rules that every book starts with, in the order they are admitted.
;
; Names, formals, defining equations and rule names are those of the ACL2 language, since proofs
; written for it depend on them. Apart from the kernel's axioms, everything here is proved.

(in-package "ACL2")

(include-book "prelude/logic")
(include-book "prelude/induction")
(include-book "prelude/numbers")
(include-book "prelude/lists")
(include-book "prelude/alists")
(include-book "prelude/typed-lists")
(include-book "prelude/division")
(include-book "prelude/bits")
(include-book "prelude/strings")
(include-book "prelude/symbols")
(include-book "prelude/order")
(include-book "prelude/terms")
(include-book "prelude/world")
(include-book "prelude/evaluator")
(include-book "prelude/arrays")
(include-book "prelude/utilities")
(include-book "prelude/circuits")
