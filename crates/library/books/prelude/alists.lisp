; Association lists.

(in-package "ACL2")

(defun alistp (l)
  (declare (xargs :guard t))
  (if (atom l)
      (eq l nil)
    (and (consp (car l)) (alistp (cdr l)))))

(defun eqlable-alistp (x)
  (declare (xargs :guard t))
  (if (atom x)
      (equal x nil)
    (and (consp (car x)) (eqlablep (caar x)) (eqlable-alistp (cdr x)))))

(defun symbol-alistp (x)
  (declare (xargs :guard t))
  (if (atom x)
      (eq x nil)
    (and (consp (car x)) (symbolp (caar x)) (symbol-alistp (cdr x)))))

; The same for the values, as the guard of rassoc asks.

(defun r-eqlable-alistp (x)
  (declare (xargs :guard t))
  (if (atom x)
      (equal x nil)
    (and (consp (car x)) (eqlablep (cdar x)) (r-eqlable-alistp (cdr x)))))

(defun r-symbol-alistp (x)
  (declare (xargs :guard t))
  (if (atom x)
      (equal x nil)
    (and (consp (car x)) (symbolp (cdar x)) (r-symbol-alistp (cdr x)))))

(defthm alistp-forward-to-true-listp
  (implies (alistp x) (true-listp x))
  :rule-classes :forward-chaining)

(defthm eqlable-alistp-forward-to-alistp
  (implies (eqlable-alistp x) (alistp x))
  :rule-classes :forward-chaining)

(defthm symbol-alistp-forward-to-eqlable-alistp
  (implies (symbol-alistp x) (eqlable-alistp x))
  :rule-classes :forward-chaining)

; Building.

(defun acons (key datum alist)
  (declare (xargs :guard (alistp alist)))
  (cons (cons key datum) alist))

(defun pairlis$ (x y)
  (declare (xargs :guard (and (true-listp x) (true-listp y))))
  (if (endp x) nil (cons (cons (car x) (car y)) (pairlis$ (cdr x) (cdr y)))))

(defthm pairlis$-true-list-fix
  (equal (pairlis$ x (true-list-fix y)) (pairlis$ x y))
  :hints (("Goal" :induct (pairlis$ x y))))

(defun pairlis-x1 (x1 lst)
  (declare (xargs :guard (true-listp lst)))
  (if (endp lst) nil (cons (cons x1 (car lst)) (pairlis-x1 x1 (cdr lst)))))

(defun pairlis-x2 (lst x2)
  (declare (xargs :guard (true-listp lst)))
  (if (endp lst) nil (cons (cons (car lst) x2) (pairlis-x2 (cdr lst) x2))))

; Looking up.

(defun assoc-equal (x alist)
  (declare (xargs :guard (alistp alist)))
  (cond ((endp alist) nil)
        ((equal x (caar alist)) (car alist))
        (t (assoc-equal x (cdr alist)))))

(defthmd consp-assoc-equal
  (implies (alistp l)
           (or (consp (assoc-equal name l)) (equal (assoc-equal name l) nil)))
  :rule-classes :type-prescription)

(defun rassoc-equal (x alist)
  (declare (xargs :guard (alistp alist)))
  (cond ((endp alist) nil)
        ((equal x (cdar alist)) (car alist))
        (t (rassoc-equal x (cdr alist)))))

(defun strip-cars (x)
  (declare (xargs :guard (alistp x)))
  (if (endp x) nil (cons (caar x) (strip-cars (cdr x)))))

(defun strip-cdrs (x)
  (declare (xargs :guard (alistp x)))
  (if (endp x) nil (cons (cdar x) (strip-cdrs (cdr x)))))

(defun strip-cadrs (x)
  (if (endp x) nil (cons (cadar x) (strip-cadrs (cdr x)))))

(local (in-theory (enable consp-assoc-equal)))

(defun sublis (alist tree)
  (declare (xargs :guard (eqlable-alistp alist)))
  (if (atom tree)
      (let ((pair (assoc-equal tree alist)))
        (if pair (cdr pair) tree))
    (cons (sublis alist (car tree)) (sublis alist (cdr tree)))))

; Changing.

(defun put-assoc-equal (name val alist)
  (declare (xargs :guard (alistp alist)))
  (cond ((endp alist) (list (cons name val)))
        ((equal name (caar alist)) (cons (cons name val) (cdr alist)))
        (t (cons (car alist) (put-assoc-equal name val (cdr alist))))))

(defun remove-assoc-equal (x alist)
  (declare (xargs :guard (alistp alist)))
  (cond ((endp alist) nil)
        ((equal x (caar alist)) (remove-assoc-equal x (cdr alist)))
        (t (cons (car alist) (remove-assoc-equal x (cdr alist))))))

(defun remove1-assoc-equal (key alist)
  (declare (xargs :guard (alistp alist)))
  (cond ((endp alist) nil)
        ((equal key (caar alist)) (cdr alist))
        (t (cons (car alist) (remove1-assoc-equal key (cdr alist))))))

; Hash conses and fast alists, by their logical meaning alone.

(defun hons (x y) (declare (xargs :guard t)) (cons x y))
(defun hons-copy (x) (declare (xargs :guard t)) x)
(defun hons-equal (x y) (declare (xargs :guard t)) (equal x y))
(defun hons-acons (key val alist) (declare (xargs :guard t)) (cons (cons key val) alist))

(defun hons-assoc-equal (key alist)
  (declare (xargs :guard t))
  (cond ((atom alist) nil)
        ((and (consp (car alist)) (hons-equal key (caar alist))) (car alist))
        (t (hons-assoc-equal key (cdr alist)))))

(defun hons-get (key alist) (declare (xargs :guard t)) (hons-assoc-equal key alist))

(defun make-fast-alist (alist) (declare (xargs :guard t)) alist)
(defun fast-alist-free (alist) (declare (xargs :guard t)) alist)

; Adds to ans the pairs whose keys it lacks.
(defun fast-alist-fork (alist ans)
  (declare (xargs :guard t))
  (cond ((atom alist) ans)
        ((atom (car alist)) (fast-alist-fork (cdr alist) ans))
        ((hons-assoc-equal (caar alist) ans) (fast-alist-fork (cdr alist) ans))
        (t (fast-alist-fork (cdr alist) (cons (car alist) ans)))))

(defun fast-alist-clean (alist)
  (declare (xargs :guard t))
  (fast-alist-fork alist (if (consp alist) (ec-call (cdr (ec-call (last alist)))) alist)))

(defun fast-alist-len (alist) (declare (xargs :guard t)) (len (fast-alist-fork alist nil)))

(defmacro with-fast-alist (alist form) (list 'prog2$ alist form))
(defmacro fast-alist-free-on-exit (alist form) (list 'prog2$ alist form))

(defmacro hons-shrink-alist (alist ans) (list 'fast-alist-fork alist ans))
(add-macro-alias hons-shrink-alist fast-alist-fork)
