; On a negative input the factorial program never halts: if it did, nil would hold.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defprogram factorial-of-a-negative
  :locals (n a)
  :requires (< n 0)
  :ensures nil
  :loops ((2 :invariant (< n 0)))
  :code ((iconst 1) (istore 1)                    ;  0  a := 1
         (iload 0) (ifeq 10)                      ;  2  while n != 0
         (iload 1) (iload 0) (imul) (istore 1)    ;  4    a := a * n
         (iload 0) (iconst 1) (isub) (istore 0)   ;  8    n := n - 1
         (goto -10)
         (iload 1) (halt)))                       ; 13  return a

(defthm factorial-runs-for-ever
  (implies (< n 0)
           (not (haltedp (m1 (make-state 0 (list n a) stack *factorial-of-a-negative-code*) steps))))
  :hints (("Goal" :use factorial-of-a-negative-partially-correct)))
