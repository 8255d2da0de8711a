; The call sites that javac makes for string concatenation, lambda expressions and records.
;
; The model has no method handles. It knows these bootstrap methods by name, and for each call site
; writes a static method that behaves as the bootstrap method's documentation says.
;
; A site is (name parameters result bootstrap-handle constant ...). Among the constants,
; (METHOD-TYPE parameters result) is a method type and (HANDLE . instruction) a method handle.

(include-book "assembler")
(in-package "JVM")

(defrecord site (name parameters result bootstrap))

(defun site-constants (site) (cddddr site))
(defun bootstrap-class (site) (caddr (site-bootstrap site)))
(defun bootstrap-name (site) (cadddr (site-bootstrap site)))

; ---- StringConcatFactory

(defconst *builder* "java/lang/StringBuilder")

(defun append-instruction (type)
  `(invokevirtual ,*builder* "append"
                  (,(cond ((member-equal type '(byte short)) 'int)
                          ((or (primitivep type) (equal type *string*)) type)
                          (t *object*)))
                  ,*builder*))

(defun append-text (text) (list `(ldc string ,text) (append-instruction *string*)))

; The result is a new String even if it is empty, which that of toString would not be.
(defun building (code)
  `((new ,*string*) (dup)
    (new ,*builder*) (dup) (invokespecial ,*builder* "<init>" () void)
    ,@code
    (invokespecial ,*string* "<init>" (,*builder*) void)))

; In a recipe, character 1 stands for the next argument and 2 for the next constant.
; LITERAL holds the characters since the last of those, in reverse.
(defun recipe-code (recipe literal types index constants)
  (let ((code (and (consp recipe) (char-code (car recipe))))
        (pending (and literal (append-text (coerce (reverse literal) 'string)))))
    (cond ((atom recipe) pending)
          ((equal code 1)
           `(,@pending ,(load-instruction (car types) index) ,(append-instruction (car types))
             ,@(recipe-code (cdr recipe) nil (cdr types) (+ index (width (car types))) constants)))
          ((equal code 2)
           `(,@pending ,@(append-text (cadr (car constants)))
             ,@(recipe-code (cdr recipe) nil types index (cdr constants))))
          (t (recipe-code (cdr recipe) (cons (car recipe) literal) types index constants)))))

(defund concatenation-code (site)
  (let ((recipe (if (equal (bootstrap-name site) "makeConcat")
                    (make-list (len (site-parameters site)) :initial-element (code-char 1))
                  (coerce (cadr (car (site-constants site))) 'list))))
    (building (recipe-code recipe nil (site-parameters site) 0 (cdr (site-constants site))))))

; ---- LambdaMetafactory

(defun widening (from to)
  (lookup (list (kind-of from) (kind-of to))
          '(((int long) (i2l)) ((int float) (i2f)) ((int double) (i2d))
            ((long float) (l2f)) ((long double) (l2d)) ((float double) (f2d)))))

(defun unboxed (class primitives)
  (cond ((atom primitives) nil)
        ((equal class (box-class (caar primitives))) (caar primitives))
        (t (unboxed class (cdr primitives)))))

(defund conversion (from to)
  (cond ((or (equal from to) (equal to 'void)) nil)
        ((and (primitivep from) (primitivep to)) (widening from to))
        ((primitivep from) `((invokestatic ,(box-class from) "valueOf" (,from) ,(box-class from))))
        ((primitivep to)
         (let* ((type (or (unboxed from *primitives*) to))
                (box (if (member-equal type '(boolean char)) (box-class type) "java/lang/Number")))
           `((checkcast ,box) (invokevirtual ,box ,(text type "Value") () ,type) ,@(widening type to))))
        (t `((checkcast ,to)))))

; Each argument goes from its erased type to its instantiated one, and then to the target's.
(defun converted-arguments (erased instantiated target index)
  (if (consp erased)
      `(,(load-instruction (car erased) index)
        ,@(conversion (car erased) (car instantiated))
        ,@(conversion (car instantiated) (car target))
        ,@(converted-arguments (cdr erased) (cdr instantiated) (cdr target)
                               (+ index (width (car erased)))))
    nil))

; A captured value is kept in a field whose name is its index among the site's locals.

(defun captured-fields (name types index)
  (if (consp types)
      (cons (make-field-info (list index (car types)) name '(:private) nil)
            (captured-fields name (cdr types) (+ index (width (car types)))))
    nil))

(defun capture-code (fields)
  (if (consp fields)
      `((dup) ,(load-instruction (field-type (car fields)) (field-name (car fields)))
        (putfield ,(field-class (car fields)) ,@(field-signature (car fields)))
        ,@(capture-code (cdr fields)))
    nil))

(defun captured-values-code (fields)
  (if (consp fields)
      `((aload 0) (getfield ,(field-class (car fields)) ,@(field-signature (car fields)))
        ,@(captured-values-code (cdr fields)))
    nil))

(defun lambda-sitep (site) (equal (bootstrap-class site) "java/lang/invoke/LambdaMetafactory"))

; The instruction that calls the site's target.
(defun lambda-call (site)
  (let ((target (cdr (nth 1 (site-constants site)))))
    (if (equal (car target) 'newinvokespecial) (cons 'invokespecial (cdr target)) target)))

(defund lambda-method (name site parameters result)
  (let* ((target (cdr (nth 1 (site-constants site))))
         (instantiated (nth 2 (site-constants site)))
         (class (nth 1 target))
         (constructorp (equal (car target) 'newinvokespecial))
         (types (if (or constructorp (equal (car target) 'invokestatic))
                    (nth 3 target)
                  (cons class (nth 3 target)))))
    (hidden-method
     name (list (site-name site) parameters result) '(:public)
     `(,@(and constructorp `((new ,class) (dup)))
       ,@(captured-values-code (captured-fields name (site-parameters site) 0))
       ,@(converted-arguments parameters (cadr instantiated) (nthcdr (len (site-parameters site)) types) 1)
       ,(lambda-call site)
       ,@(conversion (if constructorp class (nth 4 target)) result)
       ,(return-instruction result))
     nil)))

; After its first three constants, altMetafactory may have marker interfaces and bridges.

(defun lambda-methods (name site constants)
  (cond ((atom constants) nil)
        ((equal (caar constants) 'method-type)
         (cons (lambda-method name site (cadr (car constants)) (caddr (car constants)))
               (lambda-methods name site (cdr constants))))
        (t (lambda-methods name site (cdr constants)))))

(defun marker-interfaces (constants)
  (cond ((atom constants) nil)
        ((equal (caar constants) 'class) (cons (cadr (car constants)) (marker-interfaces (cdr constants))))
        (t (marker-interfaces (cdr constants)))))

(defund lambda-class (name)
  (let* ((site (caddr name))
         (options (nthcdr 3 (site-constants site))))
    (make-class name '(:final :synthetic) *object*
                `(,(site-result site)
                  ,@(marker-interfaces options)
                  ,@(and options (oddp (cadr (car options))) '("java/io/Serializable")))
                (captured-fields name (site-parameters site) 0)
                (lambda-methods name site (cons (car (site-constants site)) options))
                nil nil "Lambda" :local nil nil t)))

; ---- ObjectMethods. Each getter is (HANDLE GETFIELD class name type).

(defun record-text-code (getters separator)
  (if (consp getters)
      (let ((getter (cdr (car getters))))
        `(,@(append-text (text separator (nth 2 getter) "="))
          (aload 0) ,getter ,(append-instruction (nth 3 getter))
          ,@(record-text-code (cdr getters) ", ")))
    (append-text "]")))

(defun record-hash-code (getters)
  (if (consp getters)
      (let* ((getter (cdr (car getters)))
             (type (nth 3 getter)))
        `((iconst 31) (imul) (aload 0) ,getter
          ,(if (primitivep type)
               `(invokestatic ,(box-class type) "hashCode" (,type) int)
             `(invokestatic "java/util/Objects" "hashCode" (,*object*) int))
          (iadd)
          ,@(record-hash-code (cdr getters))))
    nil))

(defun record-equals-code (getters)
  (if (consp getters)
      (let* ((getter (cdr (car getters)))
             (type (nth 3 getter)))
        `((aload 0) ,getter (aload 1) ,getter
          ,@(if (primitivep type)
                `((invokestatic ,(box-class type) "compare" (,type ,type) int) (ifne :unequal))
              `((invokestatic "java/util/Objects" "equals" (,*object* ,*object*) boolean) (ifeq :unequal)))
          ,@(record-equals-code (cdr getters))))
    '((iconst 1) (ireturn) :unequal (iconst 0))))

(defund record-code (site host)
  (let ((getters (cddr (site-constants site))))
    (cond ((equal (site-name site) "toString")
           (building (append (append-text (text (class-simple-name host) "["))
                             (record-text-code getters ""))))
          ((equal (site-name site) "hashCode") (cons '(iconst 0) (record-hash-code getters)))
          (t `((aload 1) (instanceof ,(class-name host)) (ifeq :unequal)
               ,@(record-equals-code (reverse getters)))))))

; ---- The method for a site in the class HOST

(defund site-method (site host)
  (let* ((factory (bootstrap-class site))
         (name (list 'lambda (class-name host) site))
         (code (cond ((equal factory "java/lang/invoke/StringConcatFactory") (concatenation-code site))
                     ((lambda-sitep site)
                      (cons `(new ,name) (capture-code (captured-fields name (site-parameters site) 0))))
                     ((equal factory "java/lang/runtime/ObjectMethods") (record-code site host))
                     (t `((refuse ,(text "the bootstrap method " (dotted factory) "."
                                         (bootstrap-name site) " is not supported")))))))
    (hidden-method (class-name host) (take 3 site) '(:static)
                   `(,@code ,(return-instruction (site-result site)))
                   nil)))
