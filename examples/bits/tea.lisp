; Wheeler and Needham's Tiny Encryption Algorithm: decryption undoes encryption, for every key.

(in-package "ACL2")

(defun wordp (x) (unsigned-byte-p 32 x))
(defun wrap (x) (logand x #xFFFFFFFF))

(defconst *delta* #x9E3779B9)

(defun mix (v sum k0 k1) (logxor (+ (ash v 4) k0) (+ v sum) (+ (ash v -5) k1)))

(defun encrypt-round (y z sum k0 k1 k2 k3)
  (let* ((y (wrap (+ y (mix z sum k0 k1))))
         (z (wrap (+ z (mix y sum k2 k3)))))
    (mv y z)))

(defun decrypt-round (y z sum k0 k1 k2 k3)
  (let* ((z (wrap (- z (mix y sum k2 k3))))
         (y (wrap (- y (mix z sum k0 k1)))))
    (mv y z)))

(defthm a-round-is-undone
  (implies (and (wordp y) (wordp z) (wordp sum) (wordp k0) (wordp k1) (wordp k2) (wordp k3))
           (mv-let (y1 z1) (encrypt-round y z sum k0 k1 k2 k3)
             (equal (decrypt-round y1 z1 sum k0 k1 k2 k3) (list y z))))
  :rule-classes nil)

; The first N rounds, and their inverses in the opposite order.

(defun encrypt (n y z k0 k1 k2 k3)
  (if (zp n)
      (mv y z)
    (mv-let (y z) (encrypt (- n 1) y z k0 k1 k2 k3)
      (encrypt-round y z (wrap (* n *delta*)) k0 k1 k2 k3))))

(defun decrypt (n y z k0 k1 k2 k3)
  (if (zp n)
      (mv y z)
    (mv-let (y z) (decrypt-round y z (wrap (* n *delta*)) k0 k1 k2 k3)
      (decrypt (- n 1) y z k0 k1 k2 k3))))

; The cipher's usual test vector.
(assert-event (mv-let (y z) (encrypt 32 0 0 0 0 0 0) (and (= y #x41EA3A0A) (= z #x94BAA940))))

(defthm all-32-rounds-are-undone
  (implies (and (wordp y) (wordp z) (wordp k0) (wordp k1) (wordp k2) (wordp k3))
           (mv-let (y1 z1) (encrypt 32 y z k0 k1 k2 k3)
             (equal (decrypt 32 y1 z1 k0 k1 k2 k3) (list y z))))
  :rule-classes nil
  :hints (("Goal" :bits t)))
