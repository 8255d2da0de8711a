; The instructions for objects, arrays and monitors (JVMS 2.11.5 and 2.11.10).

(include-book "definstruction")
(in-package "JVM")

; ---- Instances and fields

(definstruction new (class) ()
  (linking (object (link-new class (current-info s) (classes s)))
    (initializing (object-type object) (yield-newest stack (allocate object s)))))

(defun fitsp (place value) (has-kind (kind-of (place-type place)) value))

(defun write-place (place value address object s)
  (put-object address (put-slot (place-slot place) (narrow (place-type place) value) object) s))

(definstruction getfield (class) ((address ref))
  (linking (place (link-field inst (current-info s) (classes s)))
    (dereferencing address
      (let ((object (deref address s)))
        (if (subtypep (object-type object) class (classes s))
            (advance (push (get-slot (place-slot place) object) stack) s)
          (ill-typed s))))))

(definstruction putfield (class) ((address ref) (value any))
  (linking (place (link-field inst (current-info s) (classes s)))
    (let ((object (deref address s)))
      (cond ((not (fitsp place value)) (ill-typed s))
            ((equal address 0) (null-pointer s))
            ((subtypep (object-type object) class (classes s))
             (advance stack (write-place place value address object s)))
            (t (ill-typed s))))))

(definstruction getstatic () ()
  (linking (place (link-field inst (current-info s) (classes s)))
    (initializing (place-class place)
      (advance (push (get-slot (place-slot place) (deref (statics (place-class place) s) s)) stack) s))))

(definstruction putstatic () ((value any))
  (linking (place (link-field inst (current-info s) (classes s)))
    (initializing (place-class place)
      (let ((address (statics (place-class place) s)))
        (if (fitsp place value)
            (advance stack (write-place place value address (deref address s) s))
          (ill-typed s))))))

; ---- Casts

(defun module-of (type classes)
  (if (primitivep (element-type type)) "java.base" (class-module (find-class (element-type type) classes))))

(defun whereabouts (module)
  (if module (text "module " module " of loader 'bootstrap'") "unnamed module of loader 'app'"))

; In HotSpot's words, since programs print them.
(defund cast-message (from to classes)
  (let ((a (binary-name from))
        (b (binary-name to))
        (a-place (whereabouts (module-of from classes)))
        (b-place (whereabouts (module-of to classes))))
    (text "class " a " cannot be cast to class " b " ("
          (if (equal a-place b-place)
              (text a " and " b " are in " a-place)
            (text a " is in " a-place "; " b " is in " b-place))
          ")")))

(definstruction checkcast (type) ((address ref))
  (if (equal address 0)
      (yield ref address)
    (linking (type (resolve-type type (current-info s) (classes s)))
      (if (instancep address type s)
          (yield ref address)
        (raise "java/lang/ClassCastException" (cast-message (type-of address s) type (classes s)) s)))))

(definstruction instanceof (type) ((address ref))
  (if (equal address 0)
      (yield int 0)
    (linking (type (resolve-type type (current-info s) (classes s)))
      (yield int (truth (instancep address type s))))))

; ---- Making arrays

(defun negative-size (length s) (raise "java/lang/NegativeArraySizeException" (text length) s))

(defun new-array (component length stack s)
  (if (< length 0)
      (negative-size length s)
    (yield-newest stack (allocate (blank-array (array-of component) length) s))))

(definstruction newarray (component) ((length int)) (new-array component length stack s))

(definstruction anewarray (component) ((length int))
  (linking (component (resolve-type component (current-info s) (classes s)))
    (new-array component length stack s)))

; Gives ARRAY its first COUNT elements, new arrays with these lengths, and then allocates it.
(defund allocate-nested (array count lengths s)
  (declare (xargs :measure (make-ord 1 (+ 1 (len lengths)) (nfix count))))
  (if (or (atom lengths) (zp count))
      (allocate array s)
    (let ((s (allocate-nested (blank-array (array-component array) (car lengths))
                              (car lengths) (cdr lengths) s)))
      (allocate-nested (put-element (- count 1) (tag 'ref (newest s)) array) (- count 1) lengths s))))

(defun first-negative (lengths)
  (and (consp lengths) (if (< (car lengths) 0) (car lengths) (first-negative (cdr lengths)))))

(defun rank (type) (if (array-typep type) (+ 1 (rank (component-type type))) 0))

(defund new-nested-array (type lengths stack s)
  (cond ((not (and (integer-listp lengths) (<= 1 (len lengths)) (<= (len lengths) (rank type))))
         (ill-typed s))
        ((first-negative lengths) (negative-size (first-negative lengths) s))
        (t (yield-newest stack (allocate-nested (blank-array type (car lengths)) (car lengths) (cdr lengths) s)))))

(definstruction multianewarray (type count) ()
  (linking (type (resolve-type type (current-info s) (classes s)))
    (new-nested-array type (reverse (take count stack)) (nthcdr count stack) s)))

; ---- Using arrays

(definstruction arraylength () ((address ref))
  (dereferencing address
    (let ((array (deref address s)))
      (if (array-objectp array) (yield int (array-length array)) (ill-typed s)))))

; Whether the array suits the instructions for TYPE, which is a primitive type or REF.
(defun array-suits (type array)
  (and (array-objectp array)
       (cond ((equal type 'ref) (not (primitivep (array-component array))))
             ((equal (array-component array) 'boolean) (equal type 'byte))
             (t (equal (array-component array) type)))))

(defund out-of-bounds (index array s)
  (raise "java/lang/ArrayIndexOutOfBoundsException"
         (text "Index " index " out of bounds for length " (array-length array))
         s))

(defmacro indexing (type body)
  `(dereferencing address
     (let ((array (deref address s)))
       (cond ((not (array-suits ',type array)) (ill-typed s))
             ((not (and (<= 0 index) (< index (array-length array)))) (out-of-bounds index array s))
             (t ,body)))))

(defmacro array-instructions (type kind load &optional store)
  `(progn
     (definstruction ,load () ((address ref) (index int))
       (indexing ,type (advance (push (get-element index array) stack) s)))
     ,@(and store
            `((definstruction ,store () ((address ref) (index int) (x ,kind))
                (indexing ,type
                  (let ((value (narrow (array-component array) (tag ',kind x))))
                    (advance stack (put-object address (put-element index value array) s)))))))))

(array-instructions byte int baload bastore)
(array-instructions char int caload castore)
(array-instructions short int saload sastore)
(array-instructions int int iaload iastore)
(array-instructions long long laload lastore)
(array-instructions float float faload fastore)
(array-instructions double double daload dastore)
(array-instructions ref ref aaload)

(defun storablep (address array s) (or (equal address 0) (instancep address (array-component array) s)))

(definstruction aastore () ((address ref) (index int) (x ref))
  (indexing ref
    (if (storablep x array s)
        (advance stack (put-object address (put-element index (tag 'ref x) array) s))
      (raise "java/lang/ArrayStoreException" (binary-name (type-of x s)) s))))

; ---- Monitors

(definstruction monitorenter () ((address ref))
  (dereferencing address (advance stack (enter-monitor address s))))

(definstruction monitorexit () ((address ref))
  (dereferencing address
    (if (holds-monitor address s) (advance stack (exit-monitor address s)) (not-owner s))))
