; Nqthm's objects as ACL2's. Every ACL2 object stands for one, so variables need no hypotheses.
;
;   F, T                  NIL, T
;   a number              that natural number
;   (MINUS n)             the integer -1-n
;   a pair                a true list that is not empty
;   (c x1 ... xn)         ((x1 ... xn) . c), for PACK and the constructors of users' shells
;   a shell's base (b)    the symbol b
;
; All other objects belong to shells that nobody has added yet. Each built-in type is then a union
; of the kernel's types, so the prover knows without rules that they are disjoint.
;
; The names that an Nqthm script can see are in the package NQTHM. All others are in ACL2.

(defpkg "NQTHM" '(t nil))
(in-package "ACL2")

; ---------------------------------------------------------------------------------------------
; Numbers

(defun nqthm::numberp (x) (and (integerp x) (<= 0 x)))

(defthm numberp-recognizer
  (equal (nqthm::numberp x) (and (integerp x) (<= 0 x)))
  :rule-classes :compound-recognizer)

; FIX, under a name that stays closed. (LESSP x y) is (< (nat x) (nat y)).
(defun nat (x) (if (nqthm::numberp x) x 0))

(defun nqthm::zerop (x) (if (equal x 0) t (not (nqthm::numberp x))))
(defun nqthm::fix (x) (if (nqthm::numberp x) x 0))
(defun nqthm::add1 (x) (+ 1 (nat x)))
(defun nqthm::sub1 (x) (if (nqthm::zerop x) 0 (- x 1)))

(defthm nat-type (nqthm::numberp (nat x)) :rule-classes :type-prescription)
(defthm add1-type
  (and (integerp (nqthm::add1 x)) (< 0 (nqthm::add1 x)))
  :rule-classes :type-prescription)
(defthm sub1-type (nqthm::numberp (nqthm::sub1 x)) :rule-classes :type-prescription)

(defthm nqthm::sub1-add1
  (equal (nqthm::sub1 (nqthm::add1 x)) (if (nqthm::numberp x) x 0)))

(defthm nqthm::sub1-nnumberp
  (implies (not (nqthm::numberp x)) (equal (nqthm::sub1 x) 0))
  :rule-classes ((:rewrite :backchain-limit-lst 0)))

(defthm nqthm::sub1-type-restriction
  (implies (not (nqthm::numberp x)) (equal (nqthm::add1 x) 1))
  :rule-classes ((:rewrite :backchain-limit-lst 0)))

(defthm nqthm::add1-equal
  (equal (equal (nqthm::add1 x) (nqthm::add1 y))
         (equal (nqthm::fix x) (nqthm::fix y))))

(defthm nqthm::add1-sub1
  (equal (nqthm::add1 (nqthm::sub1 x)) (if (nqthm::zerop x) 1 x)))

(defthm nqthm::sub1-elim
  (implies (and (nqthm::numberp x) (not (equal x 0)))
           (equal (nqthm::add1 (nqthm::sub1 x)) x))
  :rule-classes :elim)

(defthm equal-nat
  (equal (equal (nat x) y) (equal (nqthm::fix x) y)))

; This lets the pattern (nat x) match a constant.
(defund nat-argument (x) x)
(defthm nat-elim
  (implies (nqthm::numberp x) (equal (nat (nat-argument x)) x))
  :hints (("Goal" :in-theory (enable nat-argument)))
  :rule-classes :elim)

(defthm nat-of-non-number
  (implies (not (nqthm::numberp x)) (equal (nat x) 0))
  :rule-classes ((:rewrite :backchain-limit-lst 0)))

; ---------------------------------------------------------------------------------------------
; Negative numbers

(defun nqthm::negativep (x) (and (integerp x) (< x 0)))

(defthm negativep-recognizer
  (equal (nqthm::negativep x) (and (integerp x) (< x 0)))
  :rule-classes :compound-recognizer)

(defun nqthm::minus (x) (- -1 (nat x)))
(defun nqthm::negative-guts (x) (if (nqthm::negativep x) (- -1 x) 0))

(defthm minus-type (nqthm::negativep (nqthm::minus x)) :rule-classes :type-prescription)
(defthm negative-guts-type
  (nqthm::numberp (nqthm::negative-guts x))
  :rule-classes :type-prescription)

(defthm nqthm::negative-guts-minus
  (equal (nqthm::negative-guts (nqthm::minus x)) (nqthm::fix x)))

(defthm nqthm::negative-guts-nnegativep
  (implies (not (nqthm::negativep x)) (equal (nqthm::negative-guts x) 0)))

(defthm nqthm::negative-guts-type-restriction
  (implies (not (nqthm::numberp x)) (equal (nqthm::minus x) -1)))

(defthm nqthm::minus-equal
  (equal (equal (nqthm::minus x) (nqthm::minus y))
         (equal (nqthm::fix x) (nqthm::fix y))))

(defthm nqthm::minus-negative-guts
  (equal (nqthm::minus (nqthm::negative-guts x)) (if (nqthm::negativep x) x -1)))

(defthm nqthm::negative-guts-elim
  (implies (nqthm::negativep x) (equal (nqthm::minus (nqthm::negative-guts x)) x))
  :rule-classes :elim)

; ---------------------------------------------------------------------------------------------
; Pairs. WRAP maps all objects one-to-one onto the true lists: it puts what is not a true list in
; a list of its own, and makes room for that as Hilbert's hotel does.

(defun is-moved (x)
  (if (true-listp x)
      (and (consp x) (null (cdr x)) (is-moved (car x)))
    t))

(defun wrap (x) (if (is-moved x) (list x) x))
(defun unwrap (list) (if (is-moved list) (car list) list))

(defthm wrap-type (true-listp (wrap x)) :rule-classes :type-prescription)
(local (defthm unwrap-wrap (equal (unwrap (wrap x)) x)))
(local (defthm wrap-unwrap (implies (true-listp list) (equal (wrap (unwrap list)) list))))
(local (defthm unwrap-is-no-larger
         (<= (cons-count (unwrap list)) (cons-count list))
         :rule-classes :linear))
(in-theory (disable wrap unwrap))

(defun nqthm::listp (x) (and (consp x) (true-listp x)))

(defthm listp-recognizer
  (equal (nqthm::listp x) (and (consp x) (true-listp x)))
  :rule-classes :compound-recognizer)

(defun nqthm::cons (x y) (cons x (wrap y)))
(defun nqthm::car (x) (if (nqthm::listp x) (car x) 0))
(defun nqthm::cdr (x) (if (nqthm::listp x) (unwrap (cdr x)) 0))

(defthm cons-type (nqthm::listp (nqthm::cons x y)) :rule-classes :type-prescription)
(defthm nqthm::car-cons (equal (nqthm::car (nqthm::cons x y)) x))
(defthm nqthm::cdr-cons (equal (nqthm::cdr (nqthm::cons x y)) y))

(defthm nqthm::car-nlistp (implies (not (nqthm::listp x)) (equal (nqthm::car x) 0)))
(defthm nqthm::cdr-nlistp (implies (not (nqthm::listp x)) (equal (nqthm::cdr x) 0)))

(defthm nqthm::cons-equal
  (equal (equal (nqthm::cons x y) (nqthm::cons u v))
         (and (equal x u) (equal y v)))
  :hints (("Goal" :use ((:instance unwrap-wrap (x y)) (:instance unwrap-wrap (x v)))
                  :in-theory (disable unwrap-wrap))))

(defthm nqthm::cons-car-cdr
  (equal (nqthm::cons (nqthm::car x) (nqthm::cdr x))
         (if (nqthm::listp x) x (nqthm::cons 0 0))))

(defthm nqthm::car-cdr-elim
  (implies (nqthm::listp x) (equal (nqthm::cons (nqthm::car x) (nqthm::cdr x)) x))
  :rule-classes :elim)

; ---------------------------------------------------------------------------------------------
; COUNT, which is right for the shells still to come as well.

(defun nqthm::count (x)
  (declare (xargs :measure (cons-count x)))
  (cond ((integerp x) (if (< x 0) (- x) x))
        ((atom x) 0)
        ((true-listp x) (+ 1 (nqthm::count (car x)) (nqthm::count (unwrap (cdr x)))))
        ((atom (car x)) 1)
        (t (+ (nqthm::count (caar x)) (nqthm::count (cons (cdar x) (cdr x)))))))

(defthm count-type (nqthm::numberp (nqthm::count x)) :rule-classes :type-prescription)

(defthm nqthm::count-numberp (implies (nqthm::numberp x) (equal (nqthm::count x) x)))

(defthm count-of-fields
  (implies (and (symbolp tag) tag)
           (and (equal (nqthm::count (cons nil tag)) 1)
                (equal (nqthm::count (cons (cons field fields) tag))
                       (+ (nqthm::count field) (nqthm::count (cons fields tag)))))))

(defthm count-of-pair
  (equal (nqthm::count (nqthm::cons x y)) (+ 1 (nqthm::count x) (nqthm::count y)))
  :rule-classes nil)

(defthm count-of-negative
  (equal (nqthm::count (nqthm::minus x)) (+ 1 (nat x)))
  :rule-classes nil)

(defthm nqthm::car-lessp
  (implies (nqthm::listp x) (< (nqthm::count (nqthm::car x)) (nqthm::count x)))
  :rule-classes :linear)

(defthm nqthm::cdr-lessp
  (implies (nqthm::listp x) (< (nqthm::count (nqthm::cdr x)) (nqthm::count x)))
  :rule-classes :linear)

(defthm nqthm::car-lesseqp
  (<= (nqthm::count (nqthm::car x)) (nqthm::count x))
  :rule-classes :linear)

(defthm nqthm::cdr-lesseqp
  (<= (nqthm::count (nqthm::cdr x)) (nqthm::count x))
  :rule-classes :linear)

(defthm nqthm::negative-guts-lessp
  (implies (nqthm::negativep x) (< (nqthm::negative-guts x) (nqthm::count x)))
  :rule-classes ((:linear :trigger-terms ((nqthm::negative-guts x)))))

(in-theory (disable nqthm::numberp nat nqthm::add1 nqthm::sub1
                    nqthm::negativep nqthm::minus nqthm::negative-guts
                    nqthm::listp nqthm::cons nqthm::car nqthm::cdr
                    nqthm::count (:induction nqthm::count)))
