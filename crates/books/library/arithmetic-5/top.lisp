(in-package "ACL2")

(set-arithmetic-normal-form t)
