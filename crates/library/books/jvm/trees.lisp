; Sequences with access in logarithmic time, for arrays and for the heap.

(include-book "records")
(local (include-book "../arithmetic-5/top"))
(in-package "JVM")

; A tree holds SIZE elements, the first half in its car. NIL is a tree whose elements are all NIL.

(defun tree-get (i size tree)
  (declare (xargs :measure (nfix size)))
  (if (and (integerp size) (< 1 size))
      (let ((half (floor size 2)))
        (cond ((not (consp tree)) nil)
              ((< i half) (tree-get i half (car tree)))
              (t (tree-get (- i half) (- size half) (cdr tree)))))
    tree))

(defun tree-put (i value size tree)
  (declare (xargs :measure (nfix size)))
  (if (and (integerp size) (< 1 size))
      (let ((half (floor size 2)))
        (if (< i half)
            (cons (tree-put i value half (car tree)) (cdr tree))
          (cons (car tree) (tree-put (- i half) value (- size half) (cdr tree)))))
    value))

(local (defthm tree-get-of-nil
         (equal (tree-get i size nil) nil)))

(local (defun both-induction (i j size tree)
         (declare (xargs :measure (nfix size)))
         (if (and (integerp size) (< 1 size))
             (let ((half (floor size 2)))
               (list (both-induction i j half (car tree))
                     (both-induction (- i half) (- j half) (- size half) (cdr tree))))
           (list i j tree))))

(defthm tree-get-of-tree-put
  (implies (and (natp i) (natp j) (integerp size) (< i size) (< j size))
           (equal (tree-get i size (tree-put j value size tree))
                  (if (equal i j) value (tree-get i size tree))))
  :hints (("Goal" :induct (both-induction i j size tree)
                  :expand ((tree-put j value size tree)
                           (:free (tree) (tree-get i size tree))))))

; A forest has no bound: it is a list of trees, each 16 times the size of the one before.

(defun forest-get (i size forest)
  (declare (xargs :measure (nfix i)))
  (if (and (integerp i) (posp size) (<= size i))
      (forest-get (- i size) (* 16 size) (cdr forest))
    (tree-get i size (car forest))))

(defun forest-put (i value size forest)
  (declare (xargs :measure (nfix i)))
  (if (and (integerp i) (posp size) (<= size i))
      (cons (car forest) (forest-put (- i size) value (* 16 size) (cdr forest)))
    (cons (tree-put i value size (car forest)) (cdr forest))))

(in-theory (disable tree-get tree-put))

(local (defun forest-induction (i j size forest)
         (declare (xargs :measure (nfix i)))
         (if (and (integerp i) (posp size) (<= size i))
             (forest-induction (- i size) (- j size) (* 16 size) (cdr forest))
           (list j forest))))

(defthm forest-get-of-forest-put
  (implies (and (natp i) (natp j) (posp size))
           (equal (forest-get i size (forest-put j value size forest))
                  (if (equal i j) value (forest-get i size forest))))
  :hints (("Goal" :induct (forest-induction i j size forest)
                  :expand ((forest-put j value size forest)
                           (:free (forest) (forest-get i size forest))))))

(in-theory (disable forest-get forest-put))
