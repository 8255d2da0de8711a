; Sums of clocks, and the orders in which loops make progress.

(in-package "MACHINE")

(defun clock+ (i j)
  (+ (nfix i) (nfix j)))

(defthmd clock+-takes-time
  (implies (not (zp i)) (not (zp (clock+ i j)))))

; What a :decreases term must do on each trip round its loop. It may be negative after the last.
(defun descends (new old)
  (and (integerp new) (integerp old) (<= 0 old) (< new old)))

(defun height (measure)
  (if (natp measure) (+ 2 measure) 1))

(defthm posp-height
  (and (integerp (height measure)) (< 0 (height measure)))
  :rule-classes :type-prescription)

(defthm descends-lowers-height
  (implies (descends new old)
           (< (height new) (height old)))
  :rule-classes :linear)

(defthm height-is-an-ordinal
  (o-p (height measure)))

(defthm descends-is-well-founded
  (implies (descends new old)
           (o< (height new) (height old))))

; The lexicographic order of the first n measures in two lists.
(defun rank< (new old n)
  (declare (xargs :measure (nfix n)))
  (if (zp n)
      nil
    (or (descends (car new) (car old))
        (and (equal (car new) (car old))
             (rank< (cdr new) (cdr old) (- n 1))))))

(defthmd rank<-cons
  (implies (not (zp n))
           (equal (rank< (cons a new) (cons b old) n)
                  (or (descends a b)
                      (and (equal a b) (rank< new old (- n 1)))))))

(defun rank-ordinal (rank n)
  (if (zp n)
      0
    (cons (cons n (height (car rank)))
          (rank-ordinal (cdr rank) (- n 1)))))

(in-theory (disable height))

(local (in-theory (e/d (o-p o< o-finp o-first-expt o-first-coeff o-rst) (descends))))

(local (defthm leading-exponent
         (equal (car (car (rank-ordinal rank n)))
                (if (zp n) nil n))))

(local (defthm consp-rank-ordinal
         (equal (consp (rank-ordinal rank n)) (not (zp n)))))

(defthm rank-ordinal-is-an-ordinal
  (o-p (rank-ordinal rank n)))

(defthm rank<-is-well-founded
  (implies (rank< new old n)
           (o< (rank-ordinal new n) (rank-ordinal old n))))

(in-theory (disable rank< rank-ordinal))
