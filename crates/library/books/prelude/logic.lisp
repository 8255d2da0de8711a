; The primitives' guards, the connectives, and the recognizers that need no recursion.

(in-package "ACL2")

(defun not (p) (declare (xargs :guard t)) (if p nil t))
(defun implies (p q) (declare (xargs :guard t)) (if p (if q t nil) t))
(defun iff (p q) (declare (xargs :guard t)) (if p (if q t nil) (if q nil t)))
(defun xor (p q) (declare (xargs :guard t)) (if p (if q nil t) (if q t nil)))

(primitive-guard car (x) (or (consp x) (equal x nil)))
(primitive-guard cdr (x) (or (consp x) (equal x nil)))
(primitive-guard binary-+ (x y) (and (acl2-numberp x) (acl2-numberp y)))
(primitive-guard binary-* (x y) (and (acl2-numberp x) (acl2-numberp y)))
(primitive-guard unary-- (x) (acl2-numberp x))
(primitive-guard unary-/ (x) (and (acl2-numberp x) (not (equal x 0))))
(primitive-guard < (x y) (and (rationalp x) (rationalp y)))
(primitive-guard numerator (x) (rationalp x))
(primitive-guard denominator (x) (rationalp x))
(primitive-guard complex (x y) (and (rationalp x) (rationalp y)))
(primitive-guard realpart (x) (acl2-numberp x))
(primitive-guard imagpart (x) (acl2-numberp x))
(primitive-guard char-code (x) (characterp x))
(primitive-guard code-char (x) (and (integerp x) (<= 0 x) (< x 256)))
(primitive-guard symbol-name (x) (symbolp x))
(primitive-guard symbol-package-name (x) (symbolp x))
(primitive-guard intern-in-package-of-symbol (str sym) (and (stringp str) (symbolp sym)))
(primitive-guard pkg-witness (pkg) (and (stringp pkg) (not (equal pkg ""))))
(primitive-guard pkg-imports (pkg) (stringp pkg))

; Identities that direct the prover.

(defun identity (x) (declare (xargs :guard t)) x)
(defun force (x) (declare (xargs :guard t)) x)
(defun case-split (x) (declare (xargs :guard t)) x)
(defun double-rewrite (x) (declare (xargs :guard t)) x)
(defun hide (x) (declare (xargs :guard t)) x)
(defun synp (vars form term) (declare (xargs :guard t) (ignore vars form term)) t)

; Their executable counterparts are switches that theories mention.
(defun immediate-force-modep () (declare (xargs :guard t)) "See :DOC immediate-force-modep.")
(defun tau-system (x) (declare (xargs :guard t)) x)

(in-theory (disable (:executable-counterpart hide)
                    (:executable-counterpart immediate-force-modep)))

(defmacro disable-forcing () '(in-theory (disable (:executable-counterpart force))))
(defmacro enable-forcing () '(in-theory (enable (:executable-counterpart force))))

; Errors and output have no logical effect.

(defun hard-error (ctx str alist) (declare (xargs :guard t) (ignore ctx str alist)) nil)

(defun illegal (ctx str alist)
  (declare (xargs :guard (hard-error ctx str alist)))
  (hard-error ctx str alist))

(defun fmt-to-comment-window (str alist col evisc-tuple print-base-radix)
  (declare (xargs :guard t) (ignore str alist col evisc-tuple print-base-radix))
  nil)

; Equality, under the guards of its Common Lisp variants.

(defun eqlablep (x)
  (declare (xargs :guard t))
  (or (acl2-numberp x) (symbolp x) (characterp x)))

(defun eq (x y) (declare (xargs :guard (or (symbolp x) (symbolp y)))) (equal x y))
(defun eql (x y) (declare (xargs :guard (or (eqlablep x) (eqlablep y)))) (equal x y))
(defun = (x y) (declare (xargs :guard (and (acl2-numberp x) (acl2-numberp y)))) (equal x y))
(defun /= (x y) (declare (xargs :guard (and (acl2-numberp x) (acl2-numberp y)))) (not (equal x y)))

; Recognizers.

(defun booleanp (x) (declare (xargs :guard t)) (if (equal x t) t (equal x nil)))
(defun null (x) (declare (xargs :guard t)) (equal x nil))
(defun atom (x) (declare (xargs :guard t)) (not (consp x)))
(defun listp (x) (declare (xargs :guard t)) (or (consp x) (equal x nil)))
(defun endp (x) (declare (xargs :guard (or (consp x) (eq x nil)))) (atom x))
(defun natp (x) (declare (xargs :guard t)) (and (integerp x) (<= 0 x)))
(defun posp (x) (declare (xargs :guard t)) (and (integerp x) (< 0 x)))
(defun bitp (x) (declare (xargs :guard t)) (or (equal x 0) (equal x 1)))
(defun zerop (x) (declare (xargs :guard (acl2-numberp x))) (equal x 0))
(defun zip (x) (declare (xargs :guard (integerp x))) (if (integerp x) (equal x 0) t))

(defun zp (x)
  (declare (xargs :guard (and (integerp x) (<= 0 x))))
  (if (integerp x) (<= x 0) t))

(defun bad-atom (x)
  (declare (xargs :guard t))
  (not (or (consp x) (acl2-numberp x) (symbolp x) (characterp x) (stringp x))))

(primitive-guard bad-atom<= (x y) (and (bad-atom x) (bad-atom y)))

(defthm booleanp-compound-recognizer
  (equal (booleanp x) (or (equal x t) (equal x nil)))
  :rule-classes :compound-recognizer)

(defthm eqlablep-recog
  (equal (eqlablep x) (or (acl2-numberp x) (symbolp x) (characterp x)))
  :rule-classes :compound-recognizer)

(defthm natp-compound-recognizer
  (equal (natp x) (and (integerp x) (<= 0 x)))
  :rule-classes :compound-recognizer)

(defthm posp-compound-recognizer
  (equal (posp x) (and (integerp x) (< 0 x)))
  :rule-classes :compound-recognizer)

(defthm bitp-compound-recognizer
  (equal (bitp x) (or (equal x 0) (equal x 1)))
  :rule-classes :compound-recognizer)

(defthm zp-compound-recognizer
  (equal (zp x) (or (not (integerp x)) (<= x 0)))
  :rule-classes :compound-recognizer)

(defthm zip-compound-recognizer
  (equal (zip x) (or (not (integerp x)) (equal x 0)))
  :rule-classes :compound-recognizer)

; A test of a variable stays whole, so that it matches the tests in recursive definitions.

(defthm zp-open
  (implies (syntaxp (consp x))
           (equal (zp x) (if (integerp x) (<= x 0) t))))

(defthm zip-open
  (implies (syntaxp (consp x))
           (equal (zip x) (or (not (integerp x)) (equal x 0)))))

(in-theory (disable booleanp eqlablep zp zip))

; Coercions.

(defun fix (x) (declare (xargs :guard t)) (if (acl2-numberp x) x 0))
(defun rfix (x) (declare (xargs :guard t)) (if (rationalp x) x 0))
(defun realfix (x) (declare (xargs :guard t)) (if (rationalp x) x 0))
(defun ifix (x) (declare (xargs :guard t)) (if (integerp x) x 0))
(defun nfix (x) (declare (xargs :guard t)) (if (and (integerp x) (<= 0 x)) x 0))

; Pairs.

(primitive-axiom car-cons)
(primitive-axiom cdr-cons)
(primitive-axiom car-cdr-elim :rule-classes :elim)
(primitive-axiom default-car)
(primitive-axiom default-cdr)

(defthm cons-equal
  (equal (equal (cons x1 y1) (cons x2 y2))
         (and (equal x1 x2) (equal y1 y2))))

(defthm cons-car-cdr
  (equal (cons (car x) (cdr x))
         (if (consp x) x (cons nil nil))))

(defthm completion-of-car (equal (car x) (and (consp x) (car x))) :rule-classes nil)
(defthm completion-of-cdr (equal (cdr x) (and (consp x) (cdr x))) :rule-classes nil)
