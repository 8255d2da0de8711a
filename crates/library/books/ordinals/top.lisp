; Stands in for the ordinals library: lexicographic measures, with the arithmetic to reason about them.

(in-package "ACL2")

(include-book "ordinals-without-arithmetic")
(include-book "../arithmetic/top")
