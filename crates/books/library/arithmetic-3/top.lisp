; One set of rules stands in for arithmetic-2, arithmetic-3 and arithmetic-5.

(in-package "ACL2")

(include-book "../arithmetic-5/top")
