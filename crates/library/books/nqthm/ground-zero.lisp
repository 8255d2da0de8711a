; What (BOOT-STRAP NQTHM) defines, without the interpreter V&C$ and what depends on it.

(include-book "shells")
(include-book "../ordinals/e0-ordinal")
(in-package "ACL2")

(define-shell nqthm::pack nil nqthm::litatom ((nqthm::unpack x1 t 0 0)) nil)

(defconst *nqthm-nil* (nqthm::pack (nqthm::cons 78 (nqthm::cons 73 (nqthm::cons 76 0)))))

(defun nqthm::identity (x) x)

(defun nqthm::append (l1 l2)
  (declare (xargs :measure (nqthm::count l1)))
  (if (nqthm::listp l1)
      (nqthm::cons (nqthm::car l1) (nqthm::append (nqthm::cdr l1) l2))
    l2))

(defun nqthm::member (x l)
  (declare (xargs :measure (nqthm::count l)))
  (cond ((not (nqthm::listp l)) nil)
        ((equal x (nqthm::car l)) t)
        (t (nqthm::member x (nqthm::cdr l)))))

(defun nqthm::union (l1 l2)
  (declare (xargs :measure (nqthm::count l1)))
  (cond ((not (nqthm::listp l1)) l2)
        ((nqthm::member (nqthm::car l1) l2) (nqthm::union (nqthm::cdr l1) l2))
        (t (nqthm::cons (nqthm::car l1) (nqthm::union (nqthm::cdr l1) l2)))))

(defun nqthm::add-to-set (x l)
  (if (nqthm::member x l) l (nqthm::cons x l)))

(defun nqthm::assoc (x alist)
  (declare (xargs :measure (nqthm::count alist)))
  (cond ((not (nqthm::listp alist)) nil)
        ((equal x (nqthm::car (nqthm::car alist))) (nqthm::car alist))
        (t (nqthm::assoc x (nqthm::cdr alist)))))

(defun nqthm::pairlist (l1 l2)
  (declare (xargs :measure (nqthm::count l1)))
  (if (nqthm::listp l1)
      (nqthm::cons (nqthm::cons (nqthm::car l1) (nqthm::car l2))
                   (nqthm::pairlist (nqthm::cdr l1) (nqthm::cdr l2)))
    *nqthm-nil*))

(defun nqthm::strip-cars (l)
  (declare (xargs :measure (nqthm::count l)))
  (if (nqthm::listp l)
      (nqthm::cons (nqthm::car (nqthm::car l)) (nqthm::strip-cars (nqthm::cdr l)))
    *nqthm-nil*))

(defun nqthm::sum-cdrs (l)
  (declare (xargs :measure (nqthm::count l)))
  (if (nqthm::listp l)
      (nqthm::plus (nqthm::cdr (nqthm::car l)) (nqthm::sum-cdrs (nqthm::cdr l)))
    0))

(defun nqthm::fix-cost (vc n)
  (if vc (nqthm::cons (nqthm::car vc) (nqthm::plus n (nqthm::cdr vc))) nil))

; The ordinals, which are ACL2's older ones written with Nqthm's pairs.

(defun nqthm::ord-lessp (x y)
  (declare (xargs :measure (nqthm::count x)))
  (cond ((not (nqthm::listp x)) (if (nqthm::listp y) t (nqthm-lessp x y)))
        ((not (nqthm::listp y)) nil)
        ((nqthm::ord-lessp (nqthm::car x) (nqthm::car y)) t)
        (t (and (equal (nqthm::car x) (nqthm::car y))
                (nqthm::ord-lessp (nqthm::cdr x) (nqthm::cdr y))))))

(defun nqthm::ordinalp (x)
  (declare (xargs :measure (nqthm::count x)))
  (if (nqthm::listp x)
      (and (nqthm::ordinalp (nqthm::car x))
           (not (equal (nqthm::car x) 0))
           (nqthm::ordinalp (nqthm::cdr x))
           (or (not (nqthm::listp (nqthm::cdr x)))
               (not (nqthm::ord-lessp (nqthm::car x) (nqthm::car (nqthm::cdr x))))))
    (nqthm::numberp x)))

(defun nqthm-to-e0 (x)
  (declare (xargs :measure (nqthm::count x)))
  (if (nqthm::listp x)
      (cons (nqthm-to-e0 (nqthm::car x)) (nqthm-to-e0 (nqthm::cdr x)))
    (nat x)))

(defund nqthm-to-ordinal (x) (atoc (nqthm-to-e0 x)))

(encapsulate ()
  (local (in-theory (enable nat)))

  (local (defthm consp-of-nqthm-to-e0
           (equal (consp (nqthm-to-e0 x)) (nqthm::listp x))))

  (local (defun both-trees (x y)
           (declare (xargs :measure (nqthm::count x)))
           (if (and (nqthm::listp x) (nqthm::listp y))
               (list (both-trees (nqthm::car x) (nqthm::car y))
                     (both-trees (nqthm::cdr x) (nqthm::cdr y)))
             nil)))

  (local (defthm nqthm-to-e0-is-one-to-one
           (implies (and (nqthm::ordinalp x) (nqthm::ordinalp y))
                    (equal (equal (nqthm-to-e0 x) (nqthm-to-e0 y)) (equal x y)))
           :hints (("Goal" :induct (both-trees x y)))))

  (local (defthm nqthm-to-e0-keeps-the-order
           (implies (and (nqthm::ordinalp x) (nqthm::ordinalp y))
                    (equal (e0-ord-< (nqthm-to-e0 x) (nqthm-to-e0 y)) (nqthm::ord-lessp x y)))
           :hints (("Goal" :induct (both-trees x y)))))

  (local (defthm parts-of-nqthm-to-e0
           (and (implies (nqthm::listp x) (equal (car (nqthm-to-e0 x)) (nqthm-to-e0 (nqthm::car x))))
                (implies (nqthm::ordinalp x) (equal (equal (nqthm-to-e0 x) 0) (equal x 0))))))

  (local (defthm e0-ordinalp-of-nqthm-to-e0
           (implies (nqthm::ordinalp x) (e0-ordinalp (nqthm-to-e0 x)))))

  (defthm ord-lessp-is-well-founded
    (and (implies (nqthm::ordinalp x) (o-p (nqthm-to-ordinal x)))
         (implies (and (nqthm::ordinalp x) (nqthm::ordinalp y) (nqthm::ord-lessp x y))
                  (o< (nqthm-to-ordinal x) (nqthm-to-ordinal y))))
    :hints (("Goal" :in-theory (enable nqthm-to-ordinal)
                    :use (:instance e0-ordinal-well-founded-cnf
                                    (x (nqthm-to-e0 x)) (y (nqthm-to-e0 y)))))
    :rule-classes :well-founded-relation))
