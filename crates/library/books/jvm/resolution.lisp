; Resolution, access control and method selection (JVMS 5.4.3 to 5.4.6), and the checks that
; chapter 6 lists as each instruction's linking exceptions.
;
; FROM is the method-info in which a reference stands.

(include-book "loading")
(include-book "replacements")
(in-package "JVM")

; ---- Access control

(defun privilegedp (from) (or (info-is :hidden from) (info-is :replaced from)))

(defund nest-of (name classes)
  (let ((host (class-nest-host (find-class name classes))))
    (if (and host
             (same-packagep host name)
             (not (failurep (load-class host classes)))
             (member-equal name (class-nest-members (find-class host classes))))
        host
      name)))

; Whether FROM may use a member of the class OWNER that has these flags, by way of the type NAMED.
(defund accessiblep (flags owner named from classes)
  (let ((here (info-class from)))
    (cond ((or (member-equal :public flags) (equal owner here) (privilegedp from)) t)
          ((member-equal :private flags) (equal (nest-of owner classes) (nest-of here classes)))
          ((same-packagep owner here) t)
          (t (and (member-equal :protected flags)
                  (subtypep here owner classes)
                  (or (member-equal :static flags)
                      (subtypep named here classes)
                      (subtypep here named classes))
                  t)))))

(defun inaccessible (what from)
  (failure "IllegalAccessError" (text "class " (dotted (info-class from)) " tried to access " what)))

; ---- Classes

; The type itself, once its class is loaded and found accessible.
(defund resolve-type (type from classes)
  (let ((name (element-type type)))
    (if (primitivep name)
        type
      (attempt ((class (load-class name classes)))
        (if (or (class-is :public class) (privilegedp from) (same-packagep name (info-class from)))
            type
          (inaccessible (text "class " (dotted name)) from))))))

; An array has the members of Object.
(defun class-of-type (type classes) (find-class (if (array-typep type) *object* type) classes))

(defund blank-instance (name classes)
  (let ((class (find-class name classes)))
    (cons (class-name class) (default-values (instance-fields class classes)))))

; The object that NEW allocates.
(defund link-new (type from classes)
  (attempt ((type (resolve-type type from classes)))
    (let ((class (find-class type classes)))
      (cond ((not class) (failure nil "ill-typed code: new of an array type"))
            ((or (class-is :abstract class) (class-is :interface class))
             (failure "InstantiationError" (binary-name type)))
            (t (blank-instance (class-name class) classes))))))

; ---- Fields

(defund lookup-field (signature names depth classes)
  (declare (xargs :measure (make-ord 1 (+ 1 (nfix depth)) (len names))))
  (if (or (atom names) (zp depth))
      nil
    (let ((class (find-class (car names) classes)))
      (or (declared-field signature class)
          (lookup-field signature (class-interfaces class) (- depth 1) classes)
          (and (class-super class) (lookup-field signature (list (class-super class)) (- depth 1) classes))
          (lookup-field signature (cdr names) depth classes)))))

(defrecord place (class slot type))

; The place that a getfield, putfield, getstatic or putstatic instruction means.
(defund link-field (inst from classes)
  (attempt ((named (resolve-type (cadr inst) from classes)))
    (let* ((field (lookup-field (cddr inst) (list named) *hierarchy-limit* classes))
           (staticp (member-equal (car inst) '(getstatic putstatic)))
           (name (caddr inst)))
      (cond ((not field) (failure "NoSuchFieldError" name))
            ((not (accessiblep (field-flags field) (field-class field) named from classes))
             (inaccessible (text "field " (dotted (field-class field)) "." name) from))
            ((not (iff staticp (field-is :static field)))
             (incompatible (text "Expected " (if staticp "" "non-") "static field " (dotted named) "." name)))
            ((and (member-equal (car inst) '(putfield putstatic))
                  (field-is :final field)
                  (not (privilegedp from))
                  (not (and (equal (field-class field) (info-class from))
                            (equal (info-name from) (if staticp "<clinit>" "<init>")))))
             (failure "IllegalAccessError" (text "Update to final field " (dotted named) "." name)))
            (t (make-place (field-class field) (field-slot field classes) (field-type field)))))))

; ---- Methods

; A method, ready to run. ARGUMENTS are the kinds that it pops, the last first.
(defrecord method (code info arguments result synchronizedp))

(defun kinds-reversed (types kinds)
  (if (consp types) (kinds-reversed (cdr types) (cons (kind-of (car types)) kinds)) kinds))

(defund prepare (info)
  (let ((info (replacement info)))
    (make-method (info-code info) info (kinds-reversed (argument-types info) nil) (info-result info)
                 (info-is :synchronized info))))

(defun first-declared (signature superclasses)
  (and (consp superclasses)
       (or (declared-method signature (car superclasses)) (first-declared signature (cdr superclasses)))))

(defun inheritablep (info) (and info (not (info-is :private info)) (not (info-is :static info))))

(defun overridden-in-any (info infos classes)
  (and (consp infos)
       (or (subtypep (info-class (car infos)) (info-class info) classes)
           (overridden-in-any info (cdr infos) classes))))

; An ancestry has each interface before its superinterfaces, so one pass finds these.
(defund maximally-specific (signature ancestry found classes)
  (if (consp ancestry)
      (let ((info (and (class-is :interface (car ancestry)) (declared-method signature (car ancestry)))))
        (maximally-specific signature (cdr ancestry)
                            (if (and (inheritablep info) (not (overridden-in-any info found classes)))
                                (cons info found)
                              found)
                            classes))
    found))

(defun interface-methods (signature class classes)
  (maximally-specific signature (cdr (ancestry class classes)) nil classes))

(defun without-abstract (infos)
  (cond ((atom infos) nil)
        ((info-is :abstract (car infos)) (without-abstract (cdr infos)))
        (t (cons (car infos) (without-abstract (cdr infos))))))

; An interface inherits only the public instance methods of Object.
(defund lookup-in-superclasses (signature class classes)
  (let ((info (first-declared signature (superclasses class classes))))
    (and (or (not (class-is :interface class))
             (equal (info-class info) (class-name class))
             (and (info-is :public info) (not (info-is :static info))))
         info)))

(defund lookup-method (signature class classes)
  (or (lookup-in-superclasses signature class classes)
      (let* ((infos (interface-methods signature class classes))
             (defaults (without-abstract infos)))
        (car (if (equal (len defaults) 1) defaults infos)))))

(defun quoted-method (class signature)
  (text "'" (source-name (caddr signature)) " " (source-name class) "." (car signature)
        "(" (source-names (cadr signature)) ")'"))

; INFO, or else the one default method that the class inherits, unless what is chosen is abstract.
(defund choose (info signature class classes)
  (let ((infos (without-abstract (if info (list info) (interface-methods signature class classes)))))
    (cond ((atom infos) (failure "AbstractMethodError" (quoted-method (class-name class) signature)))
          ((consp (cdr infos))
           (incompatible (text "Conflicting default methods: " (quoted-method (class-name class) signature))))
          (t (prepare (car infos))))))

(defun first-instance-method (signature superclasses)
  (and (consp superclasses)
       (let ((info (declared-method signature (car superclasses))))
         (if (and info (not (info-is :static info)))
             info
           (first-instance-method signature (cdr superclasses))))))

; A call of a superclass's method starts from the direct superclass, whichever class it names.
(defund select-special (signature class from classes)
  (let* ((here (info-class from))
         (start (if (and (not (equal (car signature) "<init>"))
                         (not (class-is :interface class))
                         (not (equal (class-name class) here))
                         (not (privilegedp from))
                         (subtypep here (class-name class) classes))
                    (find-class (class-super (find-class here classes)) classes)
                  class)))
    (choose (if (class-is :interface start)
                (lookup-in-superclasses signature start classes)
              (first-instance-method signature (superclasses start classes)))
            signature start classes)))

; The class that the receiver of an invokespecial must have (JVMS 4.9.2).
(defund special-receiver (inst from)
  (if (or (equal (caddr inst) "<init>") (privilegedp from)) (cadr inst) (info-class from)))

; Those with signature polymorphic methods (JVMS 2.9.3).
(defconst *polymorphic-classes* '("java/lang/invoke/MethodHandle" "java/lang/invoke/VarHandle"))

; For invokestatic and invokespecial, the method to run. For the other two, the resolved method.
(defund link-method (inst from classes)
  (attempt ((named (resolve-type (cadr inst) from classes)))
    (let* ((op (car inst))
           (signature (cddr inst))
           (class (class-of-type named classes))
           (info (lookup-method signature class classes))
           (constructorp (equal (car signature) "<init>")))
      (cond ((member-equal named *polymorphic-classes*)
             (failure nil "method handles are not supported"))
            ((or (and constructorp (not (equal op 'invokespecial)))
                 (and (equal (car signature) "<clinit>") (not (privilegedp from))))
             (failure nil (text "ill-typed code: " op " of " (car signature))))
            ((equal op (if (class-is :interface class) 'invokevirtual 'invokeinterface))
             (incompatible (text (if (class-is :interface class) "Found interface " "Found class ")
                                 (binary-name named))))
            ((or (not info) (and constructorp (not (equal (info-class info) named))))
             (failure "NoSuchMethodError" (quoted-method named signature)))
            ((not (or (and (array-typep named) (equal (car signature) "clone"))
                      (accessiblep (info-flags info) (info-class info) named from classes)))
             (inaccessible (text "method " (quoted-method (info-class info) signature)) from))
            ((not (iff (equal op 'invokestatic) (info-is :static info)))
             (incompatible (text "Expected " (if (info-is :static info) "instance" "static") " method "
                                 (quoted-method named signature))))
            ((and (equal op 'invokespecial) (not (subtypep (special-receiver inst from) named classes)))
             (failure nil (text "ill-typed code: invokespecial of a method of the unrelated " (dotted named))))
            ((equal op 'invokespecial) (select-special signature class from classes))
            (t (prepare info))))))

; A lambda's own class is privileged, so its target is resolved here, on behalf of the site.
(defund link-site (inst from classes)
  (let ((site (cdr inst)))
    (attempt ((target (and (lambda-sitep site) (link-method (lambda-call site) from classes))))
      (prepare (site-method site (find-class (info-class from) classes))))))

; ---- Selection

(defun overrides-any (info infos)
  (and (consp infos)
       (or (info-is :public (car infos))
           (info-is :protected (car infos))
           (same-packagep (info-class info) (info-class (car infos)))
           (overrides-any info (cdr infos)))))

; The methods that can override RESOLVED, directly or through one another, the lowest first.
(defund overriders (resolved superclasses)
  (cond ((atom superclasses) nil)
        ((equal (class-name (car superclasses)) (info-class resolved)) (list resolved))
        (t (let ((info (declared-method (info-signature resolved) (car superclasses)))
                 (above (overriders resolved (cdr superclasses))))
             (if (and (inheritablep info) (overrides-any info (cons resolved above)))
                 (cons info above)
               above)))))

; The method that a call of the resolved METHOD runs on an object of this type.
(defund select-method (method type classes)
  (let ((resolved (method-info method))
        (class (class-of-type type classes)))
    (if (info-is :private resolved)
        method
      (choose (car (overriders resolved (superclasses class classes))) (info-signature resolved) class classes))))
