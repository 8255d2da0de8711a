; The specification function of Pow.java, and the lemma that its proof needs.

(in-package "ACL2")
(include-book "vmk/integers" :dir :clockstep)

(defun power (x n)
  (if (zp n) 1 (* x (power x (- n 1)))))

(defthm power-is-integer
  (implies (integerp x) (integerp (power x n)))
  :rule-classes :type-prescription)

(local
 (defthm power-of-square
   (implies (natp k)
            (equal (power (* x x) k) (power x (* 2 k))))
   :rule-classes nil
   :hints (("Goal" :induct (power x k)
            :expand ((power x (* 2 k)) (power x (+ -1 (* 2 k))) (power (* x x) k))))))

; Java's n / 2 and n % 2 are (vmk::div n 2) and (vmk::remainder n 2).
(defthm power-by-squaring
  (implies (and (natp n) (equal (vmk::remainder n 2) 0))
           (equal (power (* x x) (vmk::div n 2)) (power x n)))
  :hints (("Goal" :use (:instance power-of-square (k (vmk::div n 2)))
           :in-theory (disable power)
           :cases ((equal n (* 2 (vmk::div n 2)))))))
