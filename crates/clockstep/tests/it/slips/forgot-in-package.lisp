; Right result: proved, or an error that says (in-package "M1") is missing.
(include-book "m1/verify" :dir :clockstep)

(defprogram triangle
  :locals (n i s)
  :requires (natp n)
  :ensures (equal result (/ (* n (+ n 1)) 2))
  :loops ((4 :invariant (and (natp i) (<= i n) (equal s (/ (* i (+ i 1)) 2))) :decreases (- n i)))
  :code ((iconst 0) (istore 1) (iconst 0) (istore 2)
         (iload 0) (iload 1) (isub) (ifeq 10)
         (iload 1) (iconst 1) (iadd) (istore 1)
         (iload 2) (iload 1) (iadd) (istore 2)
         (goto -12) (iload 2) (halt)))
