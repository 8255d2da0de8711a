; Documentation forms such as defxdoc and defsection are built in, so there is nothing to load.

(in-package "ACL2")
