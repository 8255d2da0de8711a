; What recursion rests on: the ordinals below epsilon-0, and the size of an object.
;
; An infinite ordinal is ((exponent . coefficient) . rest), in Cantor normal form.

(in-package "ACL2")

(primitive-axiom natp-cons-count :rule-classes :type-prescription)

(defun o-finp (x) (declare (xargs :guard t)) (not (consp x)))
(defmacro o-infp (x) (list 'not (list 'o-finp x)))

(defun o-first-expt (x)
  (declare (xargs :guard (or (o-finp x) (consp (car x)))))
  (if (o-finp x) 0 (car (car x))))

(defun o-first-coeff (x)
  (declare (xargs :guard (or (o-finp x) (consp (car x)))))
  (if (o-finp x) x (cdr (car x))))

(defun o-rst (x) (declare (xargs :guard (consp x))) (cdr x))

(defun cons-count (x)
  (declare (xargs :guard t :measure (cons-count x)))
  (if (consp x)
      (+ 1 (cons-count (car x)) (cons-count (cdr x)))
    0))

; The guard of o<: the shape of an ordinal, whatever the order of its exponents.
(defun o<g (x)
  (declare (xargs :guard t :measure (cons-count x)))
  (if (atom x)
      (rationalp x)
    (and (consp (car x))
         (rationalp (o-first-coeff x))
         (o<g (o-first-expt x))
         (o<g (o-rst x)))))

(defun o< (x y)
  (declare (xargs :guard (and (o<g x) (o<g y)) :measure (cons-count x)))
  (cond ((o-finp x) (or (o-infp y) (< x y)))
        ((o-finp y) nil)
        ((not (equal (o-first-expt x) (o-first-expt y)))
         (o< (o-first-expt x) (o-first-expt y)))
        ((not (equal (o-first-coeff x) (o-first-coeff y)))
         (< (o-first-coeff x) (o-first-coeff y)))
        (t (o< (o-rst x) (o-rst y)))))

(defmacro o> (x y) (list 'o< y x))
(defmacro o<= (x y) (list 'not (list 'o< y x)))
(defmacro o>= (x y) (list 'not (list 'o< x y)))

(defun o-p (x)
  (declare (xargs :guard t :verify-guards nil :measure (cons-count x)))
  (if (o-finp x)
      (natp x)
    (and (consp (car x))
         (o-p (o-first-expt x))
         (not (equal 0 (o-first-expt x)))
         (posp (o-first-coeff x))
         (o-p (o-rst x))
         (o< (o-first-expt (o-rst x)) (o-first-expt x)))))

(defthm o-p-implies-o<g (implies (o-p a) (o<g a)))

(verify-guards o-p)

(defun make-ord (fe fco rst)
  (declare (xargs :guard (and (posp fco) (o-p fe) (o-p rst))))
  (cons (cons fe fco) rst))

(defun true-listp (x)
  (declare (xargs :guard t :measure (cons-count x)))
  (if (consp x) (true-listp (cdr x)) (equal x nil)))

(defun len (x)
  (declare (xargs :guard t :measure (cons-count x)))
  (if (consp x) (+ 1 (len (cdr x))) 0))

(defthm len-of-a-cons-is-positive
  (implies (consp x) (< 0 (len x)))
  :rule-classes :type-prescription)

(defun character-listp (l)
  (declare (xargs :guard t :measure (cons-count l)))
  (if (consp l)
      (and (characterp (car l)) (character-listp (cdr l)))
    (equal l nil)))

(primitive-guard coerce (x y)
                 (if (equal y 'list) (stringp x) (and (equal y 'string) (character-listp x))))

(primitive-axiom character-listp-coerce
                 :rule-classes (:rewrite (:forward-chaining :trigger-terms ((coerce str 'list)))))

(local (defthm character-listp-is-a-true-list
         (implies (character-listp x) (true-listp x))
         :rule-classes nil))

(defthm coerce-makes-a-true-list
  (true-listp (coerce x 'list))
  :rule-classes :type-prescription
  :hints (("Goal" :use (:instance character-listp-is-a-true-list (x (coerce x 'list))))))

(defun length (x)
  (declare (xargs :guard (or (true-listp x) (stringp x))))
  (if (stringp x) (len (coerce x 'list)) (len x)))

(defun integer-abs (x)
  (declare (xargs :guard t))
  (if (integerp x) (if (< x 0) (- x) x) 0))

(defun acl2-count (x)
  (declare (xargs :guard t
                  :measure (+ (* 2 (cons-count x)) (if (complex-rationalp x) 1 0))))
  (cond ((consp x) (+ 1 (acl2-count (car x)) (acl2-count (cdr x))))
        ((rationalp x)
         (if (integerp x)
             (integer-abs x)
           (+ (integer-abs (numerator x)) (denominator x))))
        ((complex-rationalp x) (+ 1 (acl2-count (realpart x)) (acl2-count (imagpart x))))
        ((stringp x) (length x))
        (t 0)))
