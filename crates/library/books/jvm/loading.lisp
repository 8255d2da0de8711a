; Loading (JVMS 5.3), subtypes, and the layout of objects.
;
; The class table never changes, so all of this is a function of it, and none of it is in the state.

(include-book "call-sites")
(in-package "JVM")

; In place of a result: an error of java.lang to throw. With the name NIL the machine is stuck instead.
(defun failure (name message) (list :failure (and name (text "java/lang/" name)) message))
(defun failurep (x) (and (consp x) (equal (car x) :failure)))
(defun incompatible (message) (failure "IncompatibleClassChangeError" message))

; Like LET*, but the first failure is the value.
(defmacro attempt (bindings body)
  (if (consp bindings)
      `(let (,(car bindings))
         (if (failurep ,(caar bindings)) ,(caar bindings) (attempt ,(cdr bindings) ,body)))
    body))

(defund find-class (name classes)
  (if (lambda-typep name) (lambda-class name) (class-file name classes)))

(defund package-of (name)
  (and (stringp name) (member-equal #\/ (reverse (coerce name 'list)))))

(defun same-packagep (a b) (or (equal a b) (equal (package-of a) (package-of b))))

(defun direct-supertypes (class)
  (if (class-super class) (cons (class-super class) (class-interfaces class)) (class-interfaces class)))

(defund permitsp (super class)
  (or (equal (class-permits super) t)
      (and (member-equal (class-name class) (class-permits super))
           (equal (class-module class) (class-module super))
           (or (class-is :public class) (same-packagep (class-name class) (class-name super))))))

(defund cannot-inherit (class super)
  (text "class " (dotted (class-name class)) " cannot inherit from " (dotted (class-name super))))

; Why CLASS may not have these direct supertypes, or NIL (JVMS 5.3.5).
(defund derivation-failure (class names classes)
  (if (consp names)
      (let ((super (find-class (car names) classes)))
        (cond ((or (iff (class-is :interface super) (equal (car names) (class-super class)))
                   (class-is :final super)
                   (not (permitsp super class)))
               (incompatible (cannot-inherit class super)))
              ((not (or (class-is :public super)
                        (lambda-typep (class-name class))
                        (same-packagep (class-name class) (car names))))
               (failure "IllegalAccessError" (cannot-inherit class super)))
              (t (derivation-failure class (cdr names) classes))))
    nil))

(defconst *hierarchy-limit* 1000)

; Adds to FOUND the classes named and their supertypes, each in front of its own supertypes.
; BELOW names the classes that wait for these.
(defund load-all (names below found depth classes)
  (declare (xargs :measure (make-ord 1 (+ 1 (nfix depth)) (len names))))
  (cond ((atom names) found)
        ((assoc-equal (car names) found) (load-all (cdr names) below found depth classes))
        ((member-equal (car names) below) (failure "ClassCircularityError" (car names)))
        ((zp depth) (failure nil "the hierarchy of classes is too deep"))
        (t (let ((class (find-class (car names) classes)))
             (if class
                 (attempt ((found (load-all (direct-supertypes class) (cons (car names) below)
                                            found (- depth 1) classes)))
                   (or (derivation-failure class (direct-supertypes class) classes)
                       (load-all (cdr names) below (cons class found) depth classes)))
               (failure "NoClassDefFoundError" (car names)))))))

; The class and all its supertypes, or a failure.
(defund ancestry (class classes)
  (load-all (list (class-name class)) nil nil *hierarchy-limit* classes))

(defund load-class (name classes)
  (let ((class (find-class name classes)))
    (if class
        (attempt ((ancestry (ancestry class classes))) class)
      (failure "NoClassDefFoundError" name))))

(defun without-interfaces (ancestry)
  (cond ((atom ancestry) nil)
        ((class-is :interface (car ancestry)) (without-interfaces (cdr ancestry)))
        (t (cons (car ancestry) (without-interfaces (cdr ancestry))))))

; From a loaded class up to Object.
(defund superclasses (class classes)
  (cons class (without-interfaces (cdr (ancestry class classes)))))

; The rules of checkcast, for a type A that has been loaded.
(defund subtypep (a b classes)
  (cond ((equal a b) t)
        ((or (primitivep a) (primitivep b)) nil)
        ((array-typep a)
         (if (array-typep b)
             (subtypep (component-type a) (component-type b) classes)
           (and (member-equal b (list *object* "java/lang/Cloneable" "java/io/Serializable")) t)))
        (t (and (assoc-equal b (ancestry (find-class a classes) classes)) t))))

; ---- Layout. An instance has a slot for each field, those of its superclass first.

(defun fields-where (staticp fields)
  (cond ((atom fields) nil)
        ((iff staticp (field-is :static (car fields)))
         (cons (car fields) (fields-where staticp (cdr fields))))
        (t (fields-where staticp (cdr fields)))))

(defun static-fields (class) (fields-where t (class-fields class)))

(defun inherited-fields (superclasses)
  (if (consp superclasses)
      (append (inherited-fields (cdr superclasses)) (fields-where nil (class-fields (car superclasses))))
    nil))

(defund instance-fields (class classes) (inherited-fields (superclasses class classes)))

(defun default-values (fields)
  (if (consp fields) (cons (default-value (field-type (car fields))) (default-values (cdr fields))) nil))

(defund field-slot (field classes)
  (let ((class (find-class (field-class field) classes)))
    (position-equal field (if (field-is :static field) (static-fields class) (instance-fields class classes)))))

(defun field-named (name fields)
  (cond ((atom fields) nil)
        ((equal (field-name (car fields)) name) (car fields))
        (t (field-named name (cdr fields)))))

; The slot of a field that the class declares, or NIL.
(defund named-slot (class-name name classes)
  (let ((field (field-named name (class-fields (find-class class-name classes)))))
    (and field (field-slot field classes))))
