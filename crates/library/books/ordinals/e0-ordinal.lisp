; The older notation for the ordinals below epsilon-0, in which (a . b) is omega^a + b.
;
; After (set-well-founded-relation e0-ord-<), measures may be written in it.

(in-package "ACL2")

(defun e0-ord-< (x y)
  (declare (xargs :guard t))
  (if (consp x)
      (if (consp y)
          (cond ((e0-ord-< (car x) (car y)) t)
                ((equal (car x) (car y)) (e0-ord-< (cdr x) (cdr y)))
                (t nil))
        nil)
    (if (consp y)
        t
      (< (if (rationalp x) x 0) (if (rationalp y) y 0)))))

(defun e0-ordinalp (x)
  (declare (xargs :guard t))
  (if (consp x)
      (and (e0-ordinalp (car x))
           (not (equal (car x) 0))
           (e0-ordinalp (cdr x))
           (or (atom (cdr x)) (not (e0-ord-< (car x) (cadr x)))))
    (and (integerp x) (<= 0 x))))

; omega^e + rest in Cantor normal form, where no exponent of rest is above e.
(defun o-add-power (e rest)
  (if (and (consp rest) (equal e (caar rest)))
      (cons (cons e (+ 1 (cdar rest))) (cdr rest))
    (cons (cons e 1) rest)))

(defun atoc (x)
  (if (consp x)
      (o-add-power (atoc (car x)) (atoc (cdr x)))
    x))

(local (defthm o<-irreflexive (not (o< x x))))

(local (defthm e0-ord-<-is-total
         (implies (and (not (e0-ord-< x y)) (not (equal x y)) (e0-ordinalp x) (e0-ordinalp y))
                  (e0-ord-< y x))
         :rule-classes nil))

(local (defthm shape-of-o-add-power
         (and (consp (o-add-power e rest))
              (consp (car (o-add-power e rest)))
              (equal (caar (o-add-power e rest)) e))))

(local (defthm coefficient-of-o-add-power
         (implies (or (atom rest) (posp (cdar rest)))
                  (posp (cdar (o-add-power e rest))))))

(local (defthm coefficient-of-atoc
         (implies (consp x) (posp (cdar (atoc x))))
         :rule-classes (:rewrite :type-prescription)
         :hints (("Goal" :induct (len x)
                         :in-theory (disable o-add-power posp)))))

(local (defthm o-add-power-is-increasing-in-the-exponent
         (implies (o< d e) (o< (o-add-power d x) (o-add-power e y)))))

; If x's first exponent is e then so is y's, or a greater one, which the last hypothesis forbids.
(local (defthm o-add-power-is-increasing-in-the-rest
         (implies (and (o< x y)
                       (or (atom x) (posp (cdar x)))
                       (or (atom y) (posp (cdar y)))
                       (or (atom y) (not (o< e (caar y)))))
                  (o< (o-add-power e x) (o-add-power e y)))))

(local (defthm o<-asymmetric (implies (o< x y) (not (o< y x)))))

(local (defthm o-p-of-o-add-power
         (implies (and (o-p e) (not (equal e 0)) (o-p rest)
                       (or (atom rest) (equal (caar rest) e) (o< (caar rest) e)))
                  (o-p (o-add-power e rest)))))

(local (in-theory (disable o-add-power)))

(local (defthm shape-of-atoc
         (and (equal (consp (atoc x)) (consp x))
              (equal (equal (atoc x) 0) (equal x 0))
              (implies (consp x) (equal (caar (atoc x)) (atoc (car x)))))))

; The step for (a . b) and (a . c) also compares the first exponent of c with a.
(local (defun comparison-induction (x y)
         (declare (xargs :measure (+ (acl2-count x) (acl2-count y))))
         (if (and (consp x) (consp y))
             (list (comparison-induction (car x) (car y))
                   (comparison-induction (cdr x) (cdr y))
                   (and (consp (cdr y)) (comparison-induction (cadr y) (car x))))
           nil)))

(local (defthm atoc-is-increasing
         (implies (and (e0-ordinalp x) (e0-ordinalp y) (e0-ord-< x y))
                  (o< (atoc x) (atoc y)))
         :hints (("Goal" :induct (comparison-induction x y))
                 (and stable-under-simplificationp
                      '(:use (:instance e0-ord-<-is-total (x (car x)) (y (cadr y))))))))

(local (defthm o-p-of-atoc
         (implies (e0-ordinalp x) (o-p (atoc x)))
         :hints (("Goal" :induct (atoc x))
                 (and stable-under-simplificationp
                      '(:use (:instance e0-ord-<-is-total (x (car x)) (y (cadr x))))))))

(defthm e0-ordinal-well-founded-cnf
  (and (implies (e0-ordinalp x) (o-p (atoc x)))
       (implies (and (e0-ordinalp x) (e0-ordinalp y) (e0-ord-< x y))
                (o< (atoc x) (atoc y))))
  :rule-classes :well-founded-relation)

(in-theory (disable atoc o-add-power))
