; What a Class object can tell. There is no reflection on members.

(include-book "objects")
(in-package "JVM")

; An instruction that pops VALUES, of which CLASS is the mirror of TYPE.
(defmacro defquery (op values body)
  `(definstruction ,op () ,values
     (dereferencing class (let ((type (mirrored-type class s))) ,body))))

; NIL for an array or a primitive type.
(defun mirrored-class (type s)
  (and (not (primitivep type)) (not (array-typep type)) (find-class type (classes s))))

(defund simple-name (type s)
  (cond ((array-typep type) (text (simple-name (component-type type) s) "[]"))
        ((primitivep type) (text type))
        (t (class-simple-name (mirrored-class type s)))))

; NIL if source text has no name for it.
(defund canonical-name (name depth s)
  (declare (xargs :measure (nfix depth)))
  (let* ((class (mirrored-class name s))
         (outer (class-outer class)))
    (cond ((not outer) (binary-name name))
          ((or (zp depth) (equal outer :local)) nil)
          (t (let ((prefix (canonical-name outer (- depth 1) s)))
               (and prefix (text prefix "." (class-simple-name class))))))))

(defun with-brackets (name type)
  (if (array-typep type) (text (with-brackets name (component-type type)) "[]") name))

(defquery get-canonical-name ((class ref))
  (let ((name (canonical-name (element-type type) *hierarchy-limit* s)))
    (if name (yield-string (with-brackets name type) stack s) (yield ref 0))))

(defquery get-name ((class ref)) (yield-string (binary-name type) stack s))
(defquery get-simple-name ((class ref)) (yield-string (simple-name type s) stack s))
(defquery is-array ((class ref)) (yield int (truth (array-typep type))))
(defquery is-primitive ((class ref)) (yield int (truth (primitivep type))))
(defquery is-interface ((class ref)) (yield int (truth (class-is :interface (mirrored-class type s)))))
(defquery is-hidden ((class ref)) (yield int (truth (lambda-typep type))))

(defquery is-in-jdk ((class ref)) (yield int (truth (module-of type (classes s)))))

(defquery extends ((class ref) (super ref))
  (yield int (truth (equal (class-super (mirrored-class type s)) (mirrored-type super s)))))

; Whether it is a class C that implements Comparable<C>. There are no generic signatures to ask.
(defquery is-self-comparable ((class ref))
  (let ((class (mirrored-class type s)))
    (yield int (truth (and (member-equal "java/lang/Comparable" (class-interfaces class))
                           (declared-method `("compareTo" (,type) int) class))))))

(defquery is-instance ((class ref) (address ref))
  (yield int (truth (and (not (equal address 0)) (instancep address type s)))))

(defquery is-assignable ((class ref) (other ref))
  (dereferencing other (yield int (truth (subtypep (mirrored-type other s) type (classes s))))))

(defquery get-superclass ((class ref))
  (let ((class (mirrored-class type s)))
    (cond ((array-typep type) (yield-mirror *object* stack s))
          ((and (class-super class) (not (class-is :interface class))) (yield-mirror (class-super class) stack s))
          (t (yield ref 0)))))

(defun primitive-named (name primitives)
  (and (consp primitives)
       (if (equal name (text (caar primitives))) (caar primitives) (primitive-named name (cdr primitives)))))

(definstruction primitive-class () ((name ref))
  (yield-mirror (primitive-named (string-text name s) *primitives*) stack s))

(definstruction class-named () ((address ref))
  (dereferencing address
    (let* ((name (string-text address s))
           (internal (substitute #\/ #\. name)))
      (cond ((member-equal #\[ (coerce name 'list)) (stuck "Class.forName of an array is not supported" s))
            ((and (equal (dotted internal) name) (find-class internal (classes s)))
             (linking (class (load-class internal (classes s))) (yield-mirror (class-name class) stack s)))
            (t (raise "java/lang/ClassNotFoundException" name s))))))

(defquery initialize-class ((class ref))
  (if (mirrored-class type s) (initializing type (advance stack s)) (advance stack s)))

(defquery new-array-of ((class ref) (length int))
  (if (equal type 'void) (raise "java/lang/IllegalArgumentException" nil s) (new-array type length stack s)))

; Calls the enum's method values.
(defquery enum-values ((class ref))
  (let ((info (declared-method `("values" () ,(array-of type)) (mirrored-class type s))))
    (if (and info (equal (class-super (mirrored-class type s)) "java/lang/Enum"))
        (initializing type (call (prepare info) nil stack s))
      (yield ref 0))))
