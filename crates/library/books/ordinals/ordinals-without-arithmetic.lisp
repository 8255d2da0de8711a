; Lexicographic measures.
;
; With :well-founded-relation l<, the measure (llist a b) falls if a falls, or if a stays and b falls.

(in-package "ACL2")

(defun omega () (declare (xargs :guard t)) (make-ord 1 1 0))

; Books that include this library count on its list prefix function.
(defun firstn (n l)
  (declare (xargs :guard (and (true-listp l) (integerp n) (<= 0 n))))
  (cond ((endp l) nil)
        ((zp n) nil)
        (t (cons (car l) (firstn (1- n) (cdr l))))))

(defun llist-macro (lst)
  (if (endp lst) nil (cons `(nfix ,(car lst)) (llist-macro (cdr lst)))))

(defmacro llist (&rest lst) (cons 'list (llist-macro lst)))

; (a b) is omega^2 * (a + 1) + omega * (b + 1).
(defun lsttoo (x)
  (if (endp x) 0 (make-ord (len x) (+ 1 (car x)) (lsttoo (cdr x)))))

(defun ltoo (x)
  (if (atom x) x (lsttoo x)))

(local (defthm first-exponent-of-lsttoo
         (equal (o-first-expt (lsttoo x)) (len x))))

(local (defthm o-p-of-lsttoo
         (implies (nat-listp x) (o-p (lsttoo x)))))

(local (defthm lsttoo-is-increasing
         (implies (and (nat-listp x) (nat-listp y) (equal (len x) (len y)) (d< x y))
                  (o< (lsttoo x) (lsttoo y)))))

(local (defthm lsttoo-of-a-longer-list
         (implies (< (len x) (len y)) (o< (lsttoo x) (lsttoo y)))
         :hints (("Goal" :expand ((lsttoo x) (lsttoo y))))))

(defthm well-founded-l<
  (and (implies (lexp x) (o-p (ltoo x)))
       (implies (and (lexp x) (lexp y) (l< x y))
                (o< (ltoo x) (ltoo y))))
  :rule-classes :well-founded-relation)
