; defpun is built in, so there is nothing to load.

(in-package "ACL2")
