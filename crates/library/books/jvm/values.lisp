; Types and values (JVMS 2.2 to 2.4).
;
; A type is VOID, BOOLEAN, BYTE, CHAR, SHORT, INT, LONG, FLOAT, DOUBLE, (ARRAY type) or the name of
; a class, such as "java/lang/String".
;
; A value shows its kind, so that the machine can refuse ill-typed code. An int is an integer. The
; others are (LONG . integer), (FLOAT . datum), (DOUBLE . datum) and (REF . address). Address 0 is null.

(include-book "records")
(in-package "JVM")

(defconst *object* "java/lang/Object")
(defconst *string* "java/lang/String")
(defconst *throwable* "java/lang/Throwable")

(defun array-typep (type) (and (consp type) (equal (car type) 'array)))
(defun array-of (type) (list 'array type))
(defun component-type (type) (cadr type))

(defun element-type (type)
  (if (array-typep type) (element-type (component-type type)) type))

(defun primitivep (type) (symbolp type))

(defun kind-of (type)
  (cond ((not (primitivep type)) 'ref)
        ((or (equal type 'long) (equal type 'float) (equal type 'double) (equal type 'void)) type)
        (t 'int)))

(defun tag (kind x) (if (equal kind 'int) x (cons kind x)))
(defun untag (kind value) (if (equal kind 'int) value (cdr value)))

(defun has-kind (kind value)
  (if (equal kind 'int) (integerp value) (and (consp value) (equal (car value) kind))))

(defun default-value (type) (tag (kind-of type) 0))
(defun truth (x) (if x 1 0))

; A long or a double is one entry of the operand stack, but it counts as two words.
(defun wide-kindp (kind) (or (equal kind 'long) (equal kind 'double)))
(defun width (kind) (if (wide-kindp kind) 2 1))
(defun widep (value) (and (consp value) (wide-kindp (car value))))

; The two's complement integer of so many bits that is congruent to n.
(defund wrap (bits n)
  (if (signed-byte-p bits n)
      n
    (- (mod (+ (ifix n) (expt 2 (- bits 1))) (expt 2 bits)) (expt 2 (- bits 1)))))

; What is left of a value in a field, element or result of this type.
(defun narrow (type value)
  (cond ((equal type 'boolean) (mod value 2))
        ((equal type 'byte) (wrap 8 value))
        ((equal type 'char) (mod value 65536))
        ((equal type 'short) (wrap 16 value))
        (t value)))

; Each primitive type, with its letter in descriptors and the class that boxes it.
(defconst *primitives*
  '((boolean "Z" "java/lang/Boolean") (byte "B" "java/lang/Byte") (char "C" "java/lang/Character")
    (short "S" "java/lang/Short") (int "I" "java/lang/Integer") (long "J" "java/lang/Long")
    (float "F" "java/lang/Float") (double "D" "java/lang/Double") (void "V" "java/lang/Void")))

(defun box-class (type) (cadr (lookup type *primitives*)))

; ---- Names, as Java shows them

; The class of a lambda expression is named (LAMBDA host call-site).
(defun lambda-typep (type) (and (consp type) (equal (car type) 'lambda)))

(defund dotted (name)
  (if (lambda-typep name)
      (text (substitute #\. #\/ (cadr name)) "$$Lambda")
    (substitute #\. #\/ name)))

(defund descriptor (type)
  (cond ((array-typep type) (text "[" (descriptor (component-type type))))
        ((primitivep type) (car (lookup type *primitives*)))
        (t (text "L" (dotted type) ";"))))

; As by Class.getName.
(defund binary-name (type)
  (cond ((array-typep type) (descriptor type))
        ((primitivep type) (text type))
        (t (dotted type))))

; As in source text.
(defund source-name (type)
  (if (array-typep type) (text (source-name (component-type type)) "[]") (binary-name type)))

(defund source-names (types)
  (cond ((atom types) "")
        ((atom (cdr types)) (source-name (car types)))
        (t (text (source-name (car types)) ", " (source-names (cdr types))))))
