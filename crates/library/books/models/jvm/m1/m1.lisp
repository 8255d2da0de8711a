; The bundled M1, under the path by which ACL2 users know it.

(in-package "ACL2")

(include-book "../../../m1/m1")
