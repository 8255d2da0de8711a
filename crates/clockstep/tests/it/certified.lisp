; A small book whose proofs need every way of making a theorem.

(defun app (x y) (if (consp x) (cons (car x) (app (cdr x) y)) y))
(defthm app-associates (equal (app (app x y) z) (app x (app y z))))

(defthm half-is-small
  (implies (and (integerp x) (< (* 2 x) 1000000)) (<= x 499999))
  :rule-classes nil)

(encapsulate (((size *) => *))
  (local (defun size (x) (nfix x)))
  (defthm size-is-natural (natp (size x)) :rule-classes :type-prescription))
(defthm size-is-no-list (not (consp (size x))) :rule-classes nil)
(defthm nfix-is-no-list (not (consp (nfix x)))
  :rule-classes nil
  :hints (("Goal" :by (:functional-instance size-is-no-list (size nfix)))))

(defchoose above (y) (x) (< x y))
(defthm above-is-above (< 1/2 (above 1/2))
  :rule-classes nil
  :hints (("Goal" :use (:instance above (x 1/2) (y #c(1 2))))))

(defthm text (equal (coerce (symbol-name (intern-in-package-of-symbol "A" :b)) 'list) '(#\A))
  :rule-classes nil)
