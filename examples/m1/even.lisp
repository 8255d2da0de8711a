; Decides whether a natural is even.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defprogram even
  :locals (n)
  :requires (natp n)
  :ensures (equal result (if (evenp (old n)) 1 0))
  :loops ((0 :invariant (and (natp n) (equal (evenp n) (evenp (old n))))
             :decreases n))
  :code ((iload 0) (ifeq 10)                      ;  0  loop: if n = 0 return 1
         (iload 0) (iconst 1) (isub) (ifeq 8)     ;  2    if n = 1 return 0
         (iload 0) (iconst 2) (isub) (istore 0)   ;  6    n := n - 2
         (goto -10)
         (iconst 1) (halt)                        ; 11
         (iconst 0) (halt)))                      ; 13
