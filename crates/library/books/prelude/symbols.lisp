; Symbols and keywords, and making names from the printed forms of atoms.

(in-package "ACL2")

(primitive-axiom intern-in-package-of-symbol-symbol-name)
(primitive-axiom symbol-name-intern-in-package-of-symbol)
(primitive-axiom symbol-name-pkg-witness)
(primitive-axiom completion-of-pkg-imports :rule-classes nil)
(primitive-axiom completion-of-intern-in-package-of-symbol :rule-classes nil)
(primitive-axiom completion-of-symbol-name :rule-classes nil)
(primitive-axiom completion-of-symbol-package-name :rule-classes nil)

(defthm default-intern-in-package-of-symbol
  (implies (not (and (stringp x) (symbolp y)))
           (equal (intern-in-package-of-symbol x y) nil))
  :hints (("Goal" :use completion-of-intern-in-package-of-symbol)))

(defthm default-symbol-name
  (implies (not (symbolp x)) (equal (symbol-name x) ""))
  :hints (("Goal" :use completion-of-symbol-name)))

(defthm default-symbol-package-name
  (implies (not (symbolp x)) (equal (symbol-package-name x) ""))
  :hints (("Goal" :use completion-of-symbol-package-name)))

(defthm symbol-equality
  (implies (and (symbolp s1)
                (symbolp s2)
                (equal (symbol-name s1) (symbol-name s2))
                (equal (symbol-package-name s1) (symbol-package-name s2)))
           (equal s1 s2))
  :rule-classes nil
  :hints (("Goal" :in-theory (disable intern-in-package-of-symbol-symbol-name)
                  :use ((:instance intern-in-package-of-symbol-symbol-name (x s1) (y s2))
                        (:instance intern-in-package-of-symbol-symbol-name (x s2) (y s2))))))

(defmacro intern$ (name package) `(intern-in-package-of-symbol ,name (pkg-witness ,package)))
(defmacro intern (name package) `(intern$ ,name ,package))

; Keywords.

(defun keywordp (x)
  (declare (xargs :guard t))
  (and (symbolp x) (equal (symbol-package-name x) "KEYWORD")))

(defthm keywordp-forward-to-symbolp
  (implies (keywordp x) (symbolp x))
  :rule-classes :forward-chaining)

(defun keyword-listp (x)
  (declare (xargs :guard t))
  (if (consp x)
      (and (keywordp (car x)) (keyword-listp (cdr x)))
    (null x)))

(defun keyword-value-listp (l)
  (declare (xargs :guard t))
  (if (atom l)
      (null l)
    (and (keywordp (car l)) (consp (cdr l)) (keyword-value-listp (cddr l)))))

(defthm keyword-value-listp-forward-to-true-listp
  (implies (keyword-value-listp x) (true-listp x))
  :rule-classes :forward-chaining)

(defun assoc-keyword (key l)
  (declare (xargs :guard (keyword-value-listp l)))
  (cond ((endp l) nil)
        ((eq key (car l)) l)
        (t (assoc-keyword key (cddr l)))))

(defthm keyword-value-listp-assoc-keyword
  (implies (keyword-value-listp l) (keyword-value-listp (assoc-keyword key l)))
  :rule-classes ((:forward-chaining :trigger-terms ((assoc-keyword key l)))))

; Printed forms.

(defun print-base-p (print-base)
  (declare (xargs :guard t))
  (and (member-equal print-base '(2 8 10 16)) t))

(defun digit-to-char (n)
  (declare (xargs :guard (and (integerp n) (<= 0 n) (<= n 15))))
  (case n
    (1 #\1) (2 #\2) (3 #\3) (4 #\4) (5 #\5) (6 #\6) (7 #\7) (8 #\8) (9 #\9)
    (10 #\A) (11 #\B) (12 #\C) (13 #\D) (14 #\E) (15 #\F)
    (otherwise #\0)))

(local (in-theory (disable floor digit-to-char)))

(local (defthm floor-by-base-bounds
         (implies (and (natp n) (print-base-p base))
                  (and (<= 0 (floor n base))
                       (<= (* 2 (floor n base)) n)
                       (<= (* base (floor n base)) n)
                       (<= n (+ 15 (* base (floor n base))))))
         :rule-classes nil
         :hints (("Goal" :use (:instance floor-brackets-quotient (x n) (y base))))))

(defun explode-nonnegative-integer (n print-base ans)
  (declare (xargs :guard (and (integerp n) (<= 0 n) (print-base-p print-base))
                  :hints (("Goal" :use (:instance floor-by-base-bounds (base print-base))))
                  :guard-hints (("Goal" :use (:instance floor-by-base-bounds (base print-base))))))
  (if (or (zp n) (not (print-base-p print-base)))
      (if (null ans) '(#\0) ans)
    (explode-nonnegative-integer (floor n print-base)
                                 print-base
                                 (cons (digit-to-char (mod n print-base)) ans))))

(local (in-theory (disable print-base-p mod)))

(defthm true-listp-explode-nonnegative-integer
  (implies (true-listp ans) (true-listp (explode-nonnegative-integer n print-base ans)))
  :rule-classes :type-prescription)

(local (defthm character-listp-explode-nonnegative-integer
         (implies (character-listp ans)
                  (character-listp (explode-nonnegative-integer n print-base ans)))))

(defun explode-atom (x print-base)
  (declare (xargs :guard (and (or (eqlablep x) (stringp x)) (print-base-p print-base))
                  :measure (cond ((complex-rationalp x) 2) ((integerp x) 0) (t 1))
                  :verify-guards nil))
  (cond ((integerp x)
         (if (< x 0)
             (cons #\- (explode-nonnegative-integer (- x) print-base nil))
           (explode-nonnegative-integer x print-base nil)))
        ((rationalp x)
         (append (explode-atom (numerator x) print-base)
                 (cons #\/ (explode-nonnegative-integer (denominator x) print-base nil))))
        ((complex-rationalp x)
         (append '(#\# #\C #\()
                 (explode-atom (realpart x) print-base)
                 '(#\Space)
                 (explode-atom (imagpart x) print-base)
                 '(#\))))
        ((characterp x) (list x))
        ((stringp x) (coerce x 'list))
        (t (coerce (symbol-name x) 'list))))

(defthm true-listp-explode-atom
  (true-listp (explode-atom n print-base))
  :rule-classes :type-prescription)

(verify-guards explode-atom)

(local (defthm character-listp-explode-atom (character-listp (explode-atom x print-base))))
(local (in-theory (disable explode-atom)))

(defun packn1 (lst)
  (declare (xargs :guard (good-atom-listp lst)))
  (if (endp lst) nil (append (explode-atom (car lst) 10) (packn1 (cdr lst)))))

(local (defthm character-listp-packn1 (character-listp (packn1 lst))))

(defun packn-pos (lst witness)
  (declare (xargs :guard (and (good-atom-listp lst) (symbolp witness))))
  (intern-in-package-of-symbol (coerce (packn1 lst) 'string) witness))

(defun find-first-non-cl-symbol (lst)
  (declare (xargs :guard (good-atom-listp lst)))
  (cond ((endp lst) nil)
        ((and (symbolp (car lst))
              (not (equal (symbol-package-name (car lst)) "COMMON-LISP")))
         (car lst))
        (t (find-first-non-cl-symbol (cdr lst)))))

; (packn '(foo - 1)) is FOO-1, in the package of FOO.
(defun packn (lst)
  (declare (xargs :guard (good-atom-listp lst)))
  (packn-pos lst (or (find-first-non-cl-symbol lst) 'packn)))

; A message for the ~@ directive: a format string with its arguments bound to #\0, #\1, ...
(defmacro msg (str &rest args)
  (declare (xargs :guard (<= (len args) 10)))
  `(cons ,str (pairlis$ ',(take (len args) (coerce "0123456789" 'list)) (list ,@args))))

(defthm default-pkg-imports
  (implies (not (stringp x)) (equal (pkg-imports x) nil))
  :hints (("Goal" :use completion-of-pkg-imports)))

(defthm symbol-listp-revappend
  (implies (and (symbol-listp x) (symbol-listp y)) (symbol-listp (revappend x y))))
