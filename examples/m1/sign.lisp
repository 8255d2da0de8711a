; The sign of an integer. One copy counts down and one up, until either reaches zero.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defprogram sign
  :locals (n down up)
  :requires (integerp n)
  :ensures (equal result (signum n))
  :loops ((6 :invariant (and (integerp down) (integerp up)
                             (equal (+ down up) (* 2 n))
                             (if (< 0 n)
                                 (and (<= 0 down) (<= n up))
                               (and (<= up 0) (<= down n))))
             :decreases (if (< 0 n) down (- up))))
  :code ((iload 0) (ifeq 18)                      ;  0  if n = 0 return 0
         (iload 0) (istore 1)                     ;  2  down := n
         (iload 0) (istore 2)                     ;  4  up := n
         (iload 1) (ifeq 14)                      ;  6  loop: if down = 0 return 1
         (iload 2) (ifeq 14)                      ;  8    if up = 0 return -1
         (iload 1) (iconst 1) (isub) (istore 1)   ; 10    down := down - 1
         (iload 2) (iconst 1) (iadd) (istore 2)   ; 14    up := up + 1
         (goto -12)
         (iconst 0) (halt)                        ; 19
         (iconst 1) (halt)                        ; 21
         (iconst -1) (halt)))                     ; 23
