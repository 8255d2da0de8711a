; Arrays: association lists from indices to values, with a header that gives the dimensions and the
; default. They run as lists, so an access takes linear time.

(in-package "ACL2")

(defconst *maximum-positive-32-bit-integer* 2147483647)

(defun bounded-integer-alistp (l n)
  (declare (xargs :guard t))
  (cond ((atom l) (null l))
        ((consp (car l))
         (let ((key (caar l)))
           (and (or (eq key :header) (and (integerp key) (integerp n) (<= 0 key) (< key n)))
                (bounded-integer-alistp (cdr l) n))))
        (t nil)))

(defthm bounded-integer-alistp-forward-to-eqlable-alistp
  (implies (bounded-integer-alistp x n) (eqlable-alistp x))
  :rule-classes :forward-chaining)

(defun array1p (name l)
  (declare (xargs :guard t))
  (and (symbolp name)
       (alistp l)
       (let ((settings (ec-call (cdr (assoc-eq :header l)))))
         (and (keyword-value-listp settings)
              (let ((dimensions (ec-call (car (ec-call (cdr (assoc-keyword :dimensions settings))))))
                    (most (ec-call (car (ec-call (cdr (assoc-keyword :maximum-length settings)))))))
                (and (true-listp dimensions)
                     (equal (length dimensions) 1)
                     (integerp (car dimensions))
                     (integerp most)
                     (< 0 (car dimensions))
                     (< (car dimensions) most)
                     (<= most *maximum-positive-32-bit-integer*)
                     (bounded-integer-alistp l (car dimensions))))))))

; Two dimensions: the keys are pairs of indices.

(defun bounded-integer-alistp2 (l i j)
  (declare (xargs :guard t))
  (cond ((atom l) (null l))
        ((consp (car l))
         (let ((key (caar l)))
           (and (or (eq key :header)
                    (and (consp key)
                         (integerp (car key)) (integerp (cdr key)) (integerp i) (integerp j)
                         (<= 0 (car key)) (< (car key) i) (<= 0 (cdr key)) (< (cdr key) j)))
                (bounded-integer-alistp2 (cdr l) i j))))
        (t nil)))

(defun array2p (name l)
  (declare (xargs :guard t))
  (and (symbolp name)
       (alistp l)
       (let ((settings (ec-call (cdr (assoc-eq :header l)))))
         (and (keyword-value-listp settings)
              (let ((dimensions (ec-call (car (ec-call (cdr (assoc-keyword :dimensions settings))))))
                    (most (ec-call (car (ec-call (cdr (assoc-keyword :maximum-length settings)))))))
                (and (true-listp dimensions)
                     (equal (length dimensions) 2)
                     (let ((rows (car dimensions)) (columns (cadr dimensions)))
                       (and (integerp rows)
                            (integerp columns)
                            (integerp most)
                            (< 0 rows)
                            (< 0 columns)
                            (< (* rows columns) most)
                            (<= most *maximum-positive-32-bit-integer*)
                            (bounded-integer-alistp2 l rows columns)))))))))

(defun header (name l)
  (declare (xargs :guard (or (array1p name l) (array2p name l))) (ignorable name))
  (assoc-eq :header l))

(defmacro header-setting (keyword header)
  `(ec-call (car (ec-call (cdr (ec-call (assoc-keyword ,keyword (ec-call (cdr ,header)))))))))

(defun dimensions (name l)
  (declare (xargs :guard (or (array1p name l) (array2p name l))))
  (header-setting :dimensions (header name l)))

(defun maximum-length (name l)
  (declare (xargs :guard (or (array1p name l) (array2p name l))))
  (header-setting :maximum-length (header name l)))

(defun default (name l)
  (declare (xargs :guard (or (array1p name l) (array2p name l))))
  (header-setting :default (header name l)))

(defun aref1 (name l n)
  (declare (xargs :guard (and (array1p name l) (integerp n) (<= 0 n) (< n (car (dimensions name l))))))
  (let ((x (and (not (eq n :header)) (assoc n l))))
    (if (null x) (default name l) (ec-call (cdr x)))))

(defun compress11 (name l i n default)
  (declare (xargs :guard (and (array1p name l) (integerp i) (integerp n) (<= i n))
                  :measure (nfix (- n i))))
  (if (zp (- n i))
      nil
    (let ((pair (assoc i l)))
      (if (or (null pair) (equal (ec-call (cdr pair)) default))
          (compress11 name l (+ i 1) n default)
        (cons pair (compress11 name l (+ i 1) n default))))))

(defun array-order (header)
  (declare (xargs :guard t))
  (let ((order (header-setting :order header)))
    (cond ((and (ec-call (assoc-keyword :order (ec-call (cdr header))))
                (or (eq order nil) (eq order :none)))
           nil)
          ((eq order '>) '>)
          (t '<))))

(defun compress1 (name l)
  (declare (xargs :guard (array1p name l)))
  (case (array-order (header name l))
    (< (cons (header name l) (compress11 name l 0 (car (dimensions name l)) (default name l))))
    (> (cons (header name l)
             (reverse (compress11 name l 0 (car (dimensions name l)) (default name l)))))
    (otherwise l)))

(defun aset1 (name l n val)
  (declare (xargs :guard (and (array1p name l) (integerp n) (<= 0 n) (< n (car (dimensions name l))))))
  (let ((l (cons (cons n val) l)))
    (if (ec-call (< (ec-call (maximum-length name l)) (length l))) (ec-call (compress1 name l)) l)))

; Access in two dimensions.

(defun assoc2 (i j l)
  (declare (xargs :guard (and (integerp i) (integerp j))))
  (cond ((atom l) nil)
        ((and (consp (car l)) (consp (caar l)) (equal i (caaar l)) (equal j (cdaar l))) (car l))
        (t (assoc2 i j (cdr l)))))

(defun compress211 (name l i x j default)
  (declare (xargs :guard (and (array2p name l) (integerp x) (integerp i) (integerp j) (<= x j))
                  :measure (nfix (- j x))))
  (if (zp (- j x))
      nil
    (let ((pair (assoc2 i x l)))
      (if (or (null pair) (equal (ec-call (cdr pair)) default))
          (compress211 name l i (+ 1 x) j default)
        (cons pair (compress211 name l i (+ 1 x) j default))))))

(defun compress21 (name l n i j default)
  (declare (xargs :guard (and (array2p name l) (integerp n) (integerp i) (<= n i) (natp j))
                  :measure (nfix (- i n))))
  (if (zp (- i n))
      nil
    (append (compress211 name l n 0 j default) (compress21 name l (+ n 1) i j default))))

(defun compress2 (name l)
  (declare (xargs :guard (array2p name l)))
  (cons (header name l)
        (compress21 name l 0 (car (dimensions name l)) (cadr (dimensions name l)) (default name l))))

(defun aref2 (name l i j)
  (declare (xargs :guard (and (array2p name l)
                              (integerp i) (<= 0 i) (< i (car (dimensions name l)))
                              (integerp j) (<= 0 j) (< j (cadr (dimensions name l))))))
  (let ((x (assoc2 i j l)))
    (if (null x) (default name l) (ec-call (cdr x)))))

(defun aset2 (name l i j val)
  (declare (xargs :guard (and (array2p name l)
                              (integerp i) (<= 0 i) (< i (car (dimensions name l)))
                              (integerp j) (<= 0 j) (< j (cadr (dimensions name l))))))
  (let ((l (cons (cons (cons i j) val) l)))
    (if (ec-call (< (ec-call (maximum-length name l)) (length l))) (ec-call (compress2 name l)) l)))

; What is known of an array when its recognizer is disabled.

(defthm array1p-forward
  (implies (array1p name l)
           (let* ((settings (cdr (assoc-eq :header l)))
                  (dimensions (cadr (assoc-keyword :dimensions settings)))
                  (most (cadr (assoc-keyword :maximum-length settings))))
             (and (symbolp name) (alistp l) (keyword-value-listp settings)
                  (true-listp dimensions) (equal (length dimensions) 1)
                  (integerp (car dimensions)) (integerp most)
                  (< 0 (car dimensions)) (< (car dimensions) most)
                  (<= most *maximum-positive-32-bit-integer*)
                  (bounded-integer-alistp l (car dimensions)))))
  :rule-classes :forward-chaining)

(defthm array2p-forward
  (implies (array2p name l)
           (let* ((settings (cdr (assoc-eq :header l)))
                  (dimensions (cadr (assoc-keyword :dimensions settings)))
                  (most (cadr (assoc-keyword :maximum-length settings))))
             (and (symbolp name) (alistp l) (keyword-value-listp settings)
                  (true-listp dimensions) (equal (length dimensions) 2)
                  (integerp (car dimensions)) (integerp (cadr dimensions)) (integerp most)
                  (< 0 (car dimensions)) (< 0 (cadr dimensions))
                  (< (* (car dimensions) (cadr dimensions)) most)
                  (<= most *maximum-positive-32-bit-integer*)
                  (bounded-integer-alistp2 l (car dimensions) (cadr dimensions)))))
  :rule-classes :forward-chaining)

(defthm array1p-cons
  (implies (and (< n (caadr (assoc-keyword :dimensions (cdr (assoc-eq :header l)))))
                (<= 0 n) (integerp n) (array1p name l))
           (array1p name (cons (cons n val) l))))

(defthm array2p-cons
  (implies (and (< j (cadr (dimensions name l))) (<= 0 j) (integerp j)
                (< i (car (dimensions name l))) (<= 0 i) (integerp i)
                (array2p name l))
           (array2p name (cons (cons (cons i j) val) l))))
