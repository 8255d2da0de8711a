; Any integer to the power n, by repeated multiplication.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defun raise (b n)
  (if (zp n) 1 (* b (raise b (- n 1)))))

(defthm raise-is-expt
  (implies (and (integerp b) (natp n))
           (equal (raise b n) (expt b n)))
  :hints (("Goal" :induct (raise b n) :expand (expt b n)))
  :rule-classes nil)

(defprogram exponential
  :locals (b n a)
  :requires (and (integerp b) (natp n))
  :ensures (equal result (raise b (old n)))
  :loops ((2 :invariant (and (natp n) (integerp a)
                             (equal (* a (raise b n)) (raise b (old n))))
             :decreases n))
  :code ((iconst 1) (istore 2)                    ;  0  a := 1
         (iload 1) (ifeq 10)                      ;  2  while n != 0
         (iload 2) (iload 0) (imul) (istore 2)    ;  4    a := a * b
         (iload 1) (iconst 1) (isub) (istore 1)   ;  8    n := n - 1
         (goto -10)
         (iload 2) (halt)))                       ; 13  return a
