; Lists whose elements all have one type, and which of these types include which.

(in-package "ACL2")

(defun atom-listp (lst)
  (declare (xargs :guard t))
  (if (atom lst)
      (eq lst nil)
    (and (atom (car lst)) (atom-listp (cdr lst)))))

(defun eqlable-listp (l)
  (declare (xargs :guard t))
  (if (atom l)
      (eq l nil)
    (and (eqlablep (car l)) (eqlable-listp (cdr l)))))

(defun symbol-listp (lst)
  (declare (xargs :guard t))
  (if (atom lst)
      (eq lst nil)
    (and (symbolp (car lst)) (symbol-listp (cdr lst)))))

(defun boolean-listp (lst)
  (declare (xargs :guard t))
  (if (atom lst)
      (eq lst nil)
    (and (booleanp (car lst)) (boolean-listp (cdr lst)))))

(defun string-listp (x)
  (declare (xargs :guard t))
  (if (atom x)
      (eq x nil)
    (and (stringp (car x)) (string-listp (cdr x)))))

(defun true-list-listp (x)
  (declare (xargs :guard t))
  (if (atom x)
      (eq x nil)
    (and (true-listp (car x)) (true-list-listp (cdr x)))))

(defun acl2-number-listp (l)
  (declare (xargs :guard t))
  (if (atom l)
      (eq l nil)
    (and (acl2-numberp (car l)) (acl2-number-listp (cdr l)))))

(defun rational-listp (l)
  (declare (xargs :guard t))
  (if (atom l)
      (eq l nil)
    (and (rationalp (car l)) (rational-listp (cdr l)))))

(defun integer-listp (l)
  (declare (xargs :guard t))
  (if (atom l)
      (eq l nil)
    (and (integerp (car l)) (integer-listp (cdr l)))))

(defun nat-listp (l)
  (declare (xargs :guard t))
  (if (atom l)
      (eq l nil)
    (and (natp (car l)) (nat-listp (cdr l)))))

(defun pos-listp (l)
  (declare (xargs :guard t))
  (if (atom l)
      (eq l nil)
    (and (posp (car l)) (pos-listp (cdr l)))))

(defun good-atom-listp (lst)
  (declare (xargs :guard t))
  (if (atom lst)
      (eq lst nil)
    (and (or (eqlablep (car lst)) (stringp (car lst)))
         (good-atom-listp (cdr lst)))))

(defthm atom-listp-forward-to-true-listp
  (implies (atom-listp x) (true-listp x))
  :rule-classes :forward-chaining)

(defthm good-atom-listp-forward-to-atom-listp
  (implies (good-atom-listp x) (atom-listp x))
  :rule-classes :forward-chaining)

(defthm eqlable-listp-forward-to-atom-listp
  (implies (eqlable-listp x) (atom-listp x))
  :rule-classes :forward-chaining)

(defthm character-listp-forward-to-eqlable-listp
  (implies (character-listp x) (eqlable-listp x))
  :rule-classes :forward-chaining)

(defthm symbol-listp-forward-to-eqlable-listp
  (implies (symbol-listp x) (eqlable-listp x))
  :rule-classes :forward-chaining)

(defthm boolean-listp-forward-to-symbol-listp
  (implies (boolean-listp x) (symbol-listp x))
  :rule-classes :forward-chaining)

(defthm true-list-listp-forward-to-true-listp
  (implies (true-list-listp x) (true-listp x))
  :rule-classes :forward-chaining)

(defthm acl2-number-listp-forward-to-true-listp
  (implies (acl2-number-listp x) (true-listp x))
  :rule-classes :forward-chaining)

(defthm rational-listp-forward-to-acl2-number-listp
  (implies (rational-listp x) (acl2-number-listp x))
  :rule-classes :forward-chaining)

(defthm integer-listp-forward-to-rational-listp
  (implies (integer-listp x) (rational-listp x))
  :rule-classes :forward-chaining)

(defthm nat-listp-forward-to-integer-listp
  (implies (nat-listp x) (integer-listp x))
  :rule-classes :forward-chaining)

(defthm pos-listp-forward-to-integer-listp
  (implies (pos-listp x) (integer-listp x))
  :rule-classes :forward-chaining)

(defthm boolean-listp-cons
  (equal (boolean-listp (cons x y)) (and (booleanp x) (boolean-listp y))))

(defthm eqlablep-nth (implies (eqlable-listp x) (eqlablep (nth n x))))
