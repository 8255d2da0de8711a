; Lists and trees: reversing, sorting, searching and summing.

(in-package "ACL2")

(defun reversed (x)
  (if (consp x) (append (reversed (cdr x)) (list (car x))) nil))

(defthm reversed-of-append
  (equal (reversed (append x y)) (append (reversed y) (reversed x))))

(defthm reversed-twice
  (implies (true-listp x) (equal (reversed (reversed x)) x)))

(defun occurrences (e x)
  (cond ((atom x) 0)
        ((equal e (car x)) (+ 1 (occurrences e (cdr x))))
        (t (occurrences e (cdr x)))))

(defthm occurrences-of-append
  (equal (occurrences e (append x y)) (+ (occurrences e x) (occurrences e y))))

(defthm occurrences-at-most-len
  (<= (occurrences e x) (len x))
  :rule-classes :linear)

; Insertion sort gives an ordered list with the same elements.

(defun orderedp (x)
  (or (atom (cdr x)) (and (<= (car x) (cadr x)) (orderedp (cdr x)))))

(defun insert (e x)
  (if (and (consp x) (< (car x) e)) (cons (car x) (insert e (cdr x))) (cons e x)))

(defun sorted (x)
  (if (consp x) (insert (car x) (sorted (cdr x))) nil))

(defthm insert-keeps-order
  (implies (orderedp x) (orderedp (insert e x))))

(defthm sorted-is-ordered
  (orderedp (sorted x)))

(defthm occurrences-of-insert
  (equal (occurrences a (insert b x))
         (if (equal a b) (+ 1 (occurrences a x)) (occurrences a x))))

(defthm sorted-keeps-elements
  (equal (occurrences e (sorted x)) (occurrences e x)))

(defthm sorted-keeps-an-ordered-list
  (implies (and (true-listp x) (orderedp x)) (equal (sorted x) x)))

; The leaves of a tree, collected without appending.

(defun leaves (tree)
  (if (consp tree) (append (leaves (car tree)) (leaves (cdr tree))) (list tree)))

(defun leaves-onto (tree rest)
  (if (consp tree) (leaves-onto (car tree) (leaves-onto (cdr tree) rest)) (cons tree rest)))

(defthm leaves-onto-appends
  (equal (leaves-onto tree rest) (append (leaves tree) rest)))

(defun mirror (tree)
  (if (consp tree) (cons (mirror (cdr tree)) (mirror (car tree))) tree))

(defthm leaves-of-mirror
  (equal (leaves (mirror tree)) (reversed (leaves tree))))

; Gauss's sum.

(defun total (x)
  (if (consp x) (+ (car x) (total (cdr x))) 0))

(defun countdown (n)
  (if (zp n) nil (cons n (countdown (- n 1)))))

(defthm member-of-countdown
  (implies (natp n)
           (iff (member i (countdown n)) (and (integerp i) (< 0 i) (<= i n)))))

(defthm total-of-countdown
  (implies (natp n)
           (equal (total (countdown n)) (/ (* n (+ n 1)) 2))))
