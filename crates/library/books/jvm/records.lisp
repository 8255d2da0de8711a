; Records, tables and texts.

(defpkg "JVM"
  (set-difference-eq (union-eq *acl2-exports* *common-lisp-symbols-from-main-lisp-package*)
                     '(push pop step method class-name find-class subtypep type-of
                       make-method division-by-zero incompatible)))

(in-package "JVM")

(local (include-book "../arithmetic-5/top"))

; A text is a string of the logic that holds modified UTF-8, as names in class files do.
; (text "line " 7) joins texts and integers.

(defun digits (n tail)
  (declare (xargs :measure (nfix n)))
  (let ((tail (cons (code-char (+ 48 (mod (nfix n) 10))) tail)))
    (if (or (zp n) (< n 10)) tail (digits (floor n 10) tail))))

(defun characters (parts)
  (if (consp parts)
      (let ((part (car parts))
            (tail (characters (cdr parts))))
        (cond ((stringp part) (append (coerce part 'list) tail))
              ((symbolp part) (append (coerce (string-downcase (symbol-name part)) 'list) tail))
              ((natp part) (digits part tail))
              (t (cons #\- (digits (- (ifix part)) tail)))))
    nil))

(defund join (parts) (coerce (characters parts) 'string))

(defmacro text (&rest parts) `(join (list ,@parts)))

; (defrecord point (x y)) defines (make-point x y), which is (list x y), the accessors point-x and
; point-y, and the macro (change-point p :y 0). Proofs see a record only through these.

(defun symbol-of (parts)
  (declare (xargs :mode :program))
  (intern-in-package-of-symbol (string-upcase (join parts)) 'defrecord))

(defun accessors (prefix fields)
  (declare (xargs :mode :program))
  (and fields (cons (symbol-of (list prefix (car fields))) (accessors prefix (cdr fields)))))

(defun accessor-definitions (accessors place)
  (declare (xargs :mode :program))
  (and accessors
       (cons `(defun ,(car accessors) (x) (car ,place))
             (accessor-definitions (cdr accessors) `(cdr ,place)))))

(defun accessor-laws (accessors fields record)
  (declare (xargs :mode :program))
  (and accessors
       (cons `(equal (,(car accessors) ,record) ,(car fields))
             (accessor-laws (cdr accessors) (cdr fields) record))))

(defun changed-fields (accessors fields record changes)
  (declare (xargs :mode :program))
  (if fields
      (let ((change (assoc-equal (intern (symbol-name (car fields)) "KEYWORD") changes)))
        (cons (if change (cdr change) (list (car accessors) record))
              (changed-fields (cdr accessors) (cdr fields) record (remove1-equal change changes))))
    (and changes (er hard 'change "There is no field ~x0." (caar changes)))))

(defmacro defrecord (name fields &key prefix)
  (let ((make (symbol-of (list "make-" name)))
        (accessors (accessors (or prefix (text name "-")) fields)))
    `(progn
       (defun ,make ,fields (list ,@fields))
       ,@(accessor-definitions accessors 'x)
       (defmacro ,(symbol-of (list "change-" name)) (record &rest changes)
         (cons ',make (changed-fields ',accessors ',fields record (pairlis$ (evens changes) (odds changes)))))
       (defthm ,(symbol-of (list name "-accessors"))
         (and ,@(accessor-laws accessors fields (cons make fields))))
       (in-theory (disable ,make ,@accessors)))))

; A table is an association list.

(defund lookup (key table) (cdr (assoc-equal key table)))
(defund bind (key value table) (cons (cons key value) table))

(defthm lookup-of-bind
  (equal (lookup key (bind other value table))
         (if (equal key other) value (lookup key table)))
  :hints (("Goal" :in-theory (enable lookup bind))))
