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

(defun header (name l)
  (declare (xargs :guard (array1p name l)) (ignorable name))
  (assoc-eq :header l))

(defmacro header-setting (keyword header)
  `(ec-call (car (ec-call (cdr (ec-call (assoc-keyword ,keyword (ec-call (cdr ,header)))))))))

(defun dimensions (name l)
  (declare (xargs :guard (array1p name l)))
  (header-setting :dimensions (header name l)))

(defun maximum-length (name l)
  (declare (xargs :guard (array1p name l)))
  (header-setting :maximum-length (header name l)))

(defun default (name l)
  (declare (xargs :guard (array1p name l)))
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
