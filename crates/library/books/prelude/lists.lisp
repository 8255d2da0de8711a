; Lists as sequences and as sets.

(in-package "ACL2")

(defun proper-consp (x) (declare (xargs :guard t)) (and (consp x) (true-listp x)))
(defun improper-consp (x) (declare (xargs :guard t)) (and (consp x) (not (true-listp x))))

(defun true-list-fix (x)
  (declare (xargs :guard t))
  (if (consp x) (cons (car x) (true-list-fix (cdr x))) nil))

(defun true-list-fix-exec (x)
  (declare (xargs :guard t))
  (if (consp x) (cons (car x) (true-list-fix-exec (cdr x))) nil))

(defmacro fix-true-list (x) (list 'true-list-fix x))
(add-macro-alias fix-true-list true-list-fix)

; Joining and reversing.

(defun binary-append (x y)
  (declare (xargs :guard (true-listp x)))
  (if (endp x) y (cons (car x) (binary-append (cdr x) y))))

(defthm true-listp-append
  (implies (true-listp b) (true-listp (append a b)))
  :rule-classes :type-prescription)

(defthm append-to-nil (implies (true-listp x) (equal (append x nil) x)))

(defun revappend (x y)
  (declare (xargs :guard (true-listp x)))
  (if (endp x) y (revappend (cdr x) (cons (car x) y))))

(defthm true-listp-revappend-type-prescription
  (implies (true-listp y) (true-listp (revappend x y)))
  :rule-classes :type-prescription)

; Positions.

(defun nth (n l)
  (declare (xargs :guard (and (integerp n) (<= 0 n) (true-listp l))))
  (cond ((endp l) nil)
        ((zp n) (car l))
        (t (nth (- n 1) (cdr l)))))

(defun mv-nth (n l)
  (declare (xargs :guard (and (integerp n) (<= 0 n))))
  (cond ((atom l) nil)
        ((zp n) (car l))
        (t (mv-nth (- n 1) (cdr l)))))

; Multiple values are taken apart even where mv-nth is disabled.
(defthm mv-nth-of-explicit-values
  (implies (syntaxp (and (consp n) (eq (car n) 'quote)))
           (equal (mv-nth n (cons a l))
                  (if (zp n) a (mv-nth (- n 1) l)))))

(defun update-nth (key val l)
  (declare (xargs :guard (and (true-listp l) (integerp key) (<= 0 key))))
  (if (zp key)
      (cons val (cdr l))
    (cons (car l) (update-nth (- key 1) val (cdr l)))))

(defun update-nth-array (j key val l)
  (declare (xargs :guard (and (integerp j) (integerp key) (<= 0 j) (<= 0 key)
                              (true-listp l) (true-listp (nth j l)))))
  (update-nth j (update-nth key val (nth j l)) l))

(local (defun both-positions-induction (m n l)
         (if (or (zp m) (zp n))
             l
           (both-positions-induction (- m 1) (- n 1) (cdr l)))))

(defthm nth-update-nth
  (equal (nth m (update-nth n val l))
         (if (equal (nfix m) (nfix n)) val (nth m l)))
  :hints (("Goal" :induct (both-positions-induction m n l))))

(defthm true-listp-update-nth
  (implies (true-listp l) (true-listp (update-nth key val l)))
  :rule-classes :type-prescription)

(defthm nth-update-nth-array
  (equal (nth m (update-nth-array n i val l))
         (if (equal (nfix m) (nfix n)) (update-nth i val (nth m l)) (nth m l))))

(defthm len-update-nth
  (equal (len (update-nth n val x)) (max (+ 1 (nfix n)) (len x))))

(defthm nth-0-cons (equal (nth 0 (cons a l)) a))

(defthm nth-add1
  (implies (and (integerp n) (<= 0 n))
           (equal (nth (+ 1 n) (cons a l)) (nth n l))))

; Parts.

(defun last (l)
  (declare (xargs :guard (listp l)))
  (if (atom (cdr l)) l (last (cdr l))))

(defun nthcdr (n l)
  (declare (xargs :guard (and (integerp n) (<= 0 n) (true-listp l))))
  (if (zp n) l (nthcdr (+ n -1) (cdr l))))

(defthm true-listp-nthcdr-type-prescription
  (implies (true-listp x) (true-listp (nthcdr n x)))
  :rule-classes :type-prescription)

(defun take (n l)
  (declare (xargs :guard (and (integerp n) (<= 0 n) (true-listp l))))
  (if (zp n) nil (cons (car l) (take (- n 1) (cdr l)))))

(defthm true-listp-take (true-listp (take n l)) :rule-classes :type-prescription)

(defun first-n-ac (i l ac)
  (declare (xargs :guard (and (integerp i) (<= 0 i) (true-listp l) (true-listp ac))))
  (if (zp i)
      (revappend ac nil)
    (first-n-ac (- i 1) (cdr l) (cons (car l) ac))))

(defthm true-listp-first-n-ac-type-prescription
  (true-listp (first-n-ac i l ac))
  :rule-classes :type-prescription)

(defun butlast (lst n)
  (declare (xargs :guard (and (true-listp lst) (integerp n) (<= 0 n))))
  (let ((lng (len lst))
        (n (nfix n)))
    (if (<= lng n) nil (take (- lng n) lst))))

(defun all-but-last (l)
  (declare (xargs :guard (true-listp l)))
  (cond ((endp l) nil)
        ((endp (cdr l)) nil)
        (t (cons (car l) (all-but-last (cdr l))))))

(defun subseq-list (lst start end)
  (declare (xargs :guard (and (true-listp lst) (integerp start) (integerp end)
                              (<= 0 start) (<= start end))))
  (take (- end start) (nthcdr start lst)))

(defun evens (l)
  (declare (xargs :guard (true-listp l)))
  (if (endp l) nil (cons (car l) (evens (cddr l)))))

(defun odds (l) (declare (xargs :guard (true-listp l))) (evens (cdr l)))

; Lists of a given length.

(defun make-list-ac (n val ac)
  (declare (xargs :guard (and (integerp n) (<= 0 n))))
  (if (zp n) ac (make-list-ac (- n 1) val (cons val ac))))

(defun resize-list (lst n default-value)
  (declare (xargs :guard t))
  (if (and (integerp n) (< 0 n))
      (cons (if (atom lst) default-value (car lst))
            (resize-list (if (atom lst) lst (cdr lst)) (- n 1) default-value))
    nil))

; Membership.

(defun member-equal (x lst)
  (declare (xargs :guard (true-listp lst)))
  (cond ((endp lst) nil)
        ((equal x (car lst)) lst)
        (t (member-equal x (cdr lst)))))

(defun position-equal-ac (item lst acc)
  (declare (xargs :guard (and (true-listp lst) (acl2-numberp acc))))
  (cond ((endp lst) nil)
        ((equal item (car lst)) (fix acc))
        (t (position-equal-ac item (cdr lst) (+ 1 acc)))))

(defthm natp-position-equal-ac
  (implies (natp acc)
           (or (natp (position-equal-ac item lst acc))
               (equal (position-equal-ac item lst acc) nil)))
  :rule-classes :type-prescription)

(defun position-equal (item lst)
  (declare (xargs :guard (or (stringp lst) (true-listp lst))))
  (if (stringp lst)
      (position-equal-ac item (coerce lst 'list) 0)
    (position-equal-ac item lst 0)))

(defun remove-equal (x l)
  (declare (xargs :guard (true-listp l)))
  (cond ((endp l) nil)
        ((equal x (car l)) (remove-equal x (cdr l)))
        (t (cons (car l) (remove-equal x (cdr l))))))

(defun remove1-equal (x l)
  (declare (xargs :guard (true-listp l)))
  (cond ((endp l) nil)
        ((equal x (car l)) (cdr l))
        (t (cons (car l) (remove1-equal x (cdr l))))))

(defun subsequencep (lst1 lst2)
  (declare (xargs :guard (and (true-listp lst1) (true-listp lst2)) :verify-guards nil))
  (if (endp lst1)
      t
    (let ((tl (member-equal (car lst1) lst2)))
      (if (endp tl) nil (subsequencep (cdr lst1) (cdr tl))))))

(local (defthm true-listp-member-equal
         (implies (true-listp lst) (true-listp (member-equal x lst)))
         :rule-classes :type-prescription))

(verify-guards subsequencep)

; Sets.

(defun subsetp-equal (x y)
  (declare (xargs :guard (and (true-listp y) (true-listp x))))
  (cond ((endp x) t)
        ((member-equal (car x) y) (subsetp-equal (cdr x) y))
        (t nil)))

(defun intersectp-equal (x y)
  (declare (xargs :guard (and (true-listp x) (true-listp y))))
  (cond ((endp x) nil)
        ((member-equal (car x) y) t)
        (t (intersectp-equal (cdr x) y))))

(defun no-duplicatesp-equal (l)
  (declare (xargs :guard (true-listp l)))
  (cond ((endp l) t)
        ((member-equal (car l) (cdr l)) nil)
        (t (no-duplicatesp-equal (cdr l)))))

(defun remove-duplicates-equal (l)
  (declare (xargs :guard (true-listp l)))
  (cond ((endp l) nil)
        ((member-equal (car l) (cdr l)) (remove-duplicates-equal (cdr l)))
        (t (cons (car l) (remove-duplicates-equal (cdr l))))))

(defun add-to-set-equal (x l)
  (declare (xargs :guard (true-listp l)))
  (if (member-equal x l) l (cons x l)))

(defun union-equal (l1 l2)
  (declare (xargs :guard (and (true-listp l1) (true-listp l2))))
  (cond ((endp l1) l2)
        ((member-equal (car l1) l2) (union-equal (cdr l1) l2))
        (t (cons (car l1) (union-equal (cdr l1) l2)))))

(defun intersection-equal (l1 l2)
  (declare (xargs :guard (and (true-listp l1) (true-listp l2))))
  (cond ((endp l1) nil)
        ((member-equal (car l1) l2) (cons (car l1) (intersection-equal (cdr l1) l2)))
        (t (intersection-equal (cdr l1) l2))))

(defun set-difference-equal (l1 l2)
  (declare (xargs :guard (and (true-listp l1) (true-listp l2))))
  (cond ((endp l1) nil)
        ((member-equal (car l1) l2) (set-difference-equal (cdr l1) l2))
        (t (cons (car l1) (set-difference-equal (cdr l1) l2)))))

; Trees.

(defun subst (new old tree)
  (declare (xargs :guard (eqlablep old)))
  (cond ((eql old tree) new)
        ((atom tree) tree)
        (t (cons (subst new old (car tree)) (subst new old (cdr tree))))))

; (xxxjoin 'f '(a b c)) is (f a (f b c)): how a macro folds a binary function over its arguments.
(defun xxxjoin (fn args)
  (declare (xargs :guard (and (true-listp args) (cdr args))))
  (if (cdr (cdr args))
      (list fn (car args) (xxxjoin fn (cdr args)))
    (cons fn args)))
