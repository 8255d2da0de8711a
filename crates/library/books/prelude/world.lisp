; What macros, computed hints and make-event use to look at the world and at terms.
;
; A world is a list of triples (name property . value).

(in-package "ACL2")

(defun plist-worldp (alist)
  (declare (xargs :guard t))
  (if (atom alist)
      (eq alist nil)
    (and (consp (car alist))
         (symbolp (caar alist))
         (consp (cdar alist))
         (symbolp (cadar alist))
         (plist-worldp (cdr alist)))))

(defun fgetprop (symb key default world-alist)
  (declare (xargs :guard (and (symbolp symb) (symbolp key) (plist-worldp world-alist))))
  (cond ((endp world-alist) default)
        ((and (eq symb (caar world-alist)) (eq key (cadar world-alist)))
         (let ((ans (cddar world-alist))) (if (eq ans :acl2-property-unbound) default ans)))
        (t (fgetprop symb key default (cdr world-alist)))))

; The state is a list whose third field holds the globals.
(defund w (state)
  (declare (xargs :guard t))
  (cdr (ec-call (assoc-equal 'current-acl2-world (ec-call (nth 2 state))))))

; Whoever runs the code answers this, if anybody does.
(defun ask-host (request args) (declare (xargs :mode :program) (ignore request args)) nil)

; The world at hand is one marked triple, which stands for all its properties.
(defun live-getprop (symb key default world)
  (declare (xargs :mode :program))
  (let ((found (cond ((atom world) (list default))
                     ((and (equal symb (caar world)) (equal key (cadar world))) (list (cddar world)))
                     ((equal (caar world) :live-world) (ask-host :getprop (cons symb key))))))
    (cond ((atom found) (live-getprop symb key default (cdr world)))
          ((equal (car found) :acl2-property-unbound) default)
          (t (car found)))))

(primitive-attachment fgetprop live-getprop)

(defun report-soft-error (ctx message)
  (declare (xargs :mode :program))
  (cw "Error in ~x0: ~@1~%" ctx message))

; What the call of an event means in code.
(defun run-event (form state)
  (declare (xargs :mode :program))
  (let ((answer (ask-host :event (cons form state))))
    (mv (car answer) (cadr answer) (caddr answer))))

(defmacro getprop (name property default world-name world)
  `(prog2$ ,world-name (fgetprop ,name ,property ,default ,world)))

(defmacro getpropc (name property &optional default (world '(w state)))
  (list 'fgetprop name property default world))

(defun table-alist (name wrld)
  (declare (xargs :guard (and (symbolp name) (plist-worldp wrld))))
  (getpropc name 'table-alist nil wrld))

(defun function-symbolp (sym wrld)
  (declare (xargs :guard (and (symbolp sym) (plist-worldp wrld))))
  (not (eq (getpropc sym 'formals t wrld) t)))

(defun formals (fn w)
  (declare (xargs :guard (and (symbolp fn) (plist-worldp w))))
  (and (function-symbolp fn w) (getpropc fn 'formals nil w)))

(defun symbol-class (sym wrld)
  (declare (xargs :guard (and (symbolp sym) (plist-worldp wrld))))
  (or (getpropc sym 'symbol-class nil wrld) (if (getpropc sym 'theorem nil wrld) :ideal :program)))

(defun arity (fn w)
  (declare (xargs :guard t))
  (if (consp fn)
      (ec-call (length (ec-call (car (cdr fn)))))
    (let ((formals (ec-call (fgetprop fn 'formals t w))))
      (and (not (eq formals t)) (ec-call (length formals))))))

(program)

(defun body (fn normalp w) (declare (ignore normalp)) (getpropc fn 'unnormalized-body nil w))
(defun stobjs-in (fn w) (getpropc fn 'stobjs-in nil w))
(defun stobjs-out (fn w) (getpropc fn 'stobjs-out '(nil) w))

; Records. The layout is a tree of field names, after the record's name unless it is cheap.

(defun record-macro-name (name) (packn-pos (list name " record") 'record-macro-name))

; The form for the field, given the form for a value of this layout. Nil if there is no such field.
(defun record-field-form (field layout form)
  (cond ((null layout) nil)
        ((atom layout) (and (equal (symbol-name layout) (symbol-name field)) form))
        (t (or (record-field-form field (car layout) (list 'car form))
               (record-field-form field (cdr layout) (list 'cdr form))))))

; The keywords of the fields.
(defun record-keywords (layout)
  (cond ((null layout) nil)
        ((atom layout) (list (intern (symbol-name layout) "KEYWORD")))
        (t (append (record-keywords (car layout)) (record-keywords (cdr layout))))))

; Old is the form for the value that is changed, or nil. Its parts with no new field are kept.
(defun record-construction-form (layout values old)
  (cond ((and old (not (intersectp-eq (record-keywords layout) (evens values)))) old)
        ((null layout) nil)
        ((atom layout)
         (let ((given (assoc-keyword (intern (symbol-name layout) "KEYWORD") values)))
           (if given (cadr given) old)))
        (t (list 'cons
                 (record-construction-form (car layout) values (and old (list 'car old)))
                 (record-construction-form (cdr layout) values (and old (list 'cdr old)))))))

(defun record-operation-form (name layout cheap operation record args)
  (let* ((fields (if (or cheap (eq operation :make)) record (list 'cdr record)))
         (unknown (set-difference-equal (evens args) (record-keywords layout))))
    (cond (unknown (er hard operation "The record ~x0 has no field ~x1." name (car unknown)))
          ((eq operation :access) (record-field-form (car args) layout fields))
          ((not (and (keyword-value-listp args) (no-duplicatesp (evens args))))
           (er hard operation "Each field is given once, with a value, unlike in ~x0." args))
          (t (let* ((new (record-construction-form layout args fields))
                    (new (if cheap new (list 'cons (kwote name) new))))
               ; The old record is checked even if every field is new.
               (if record (list 'prog2$ record new) new))))))

; The tests that the form has the conses of this layout.
(defun record-shape-tests (layout form)
  (and (consp layout)
       `((consp ,form)
         ,@(record-shape-tests (car layout) (list 'car form))
         ,@(record-shape-tests (cdr layout) (list 'cdr form)))))

(defmacro defrec (name layout cheap &optional recognizer)
  `(progn
     (defmacro ,(record-macro-name name) (operation record &rest args)
       (record-operation-form ',name ',layout ',cheap operation record args))
     (defun ,(or recognizer (packn-pos (list "WEAK-" name "-P") name)) (x)
       (declare (xargs :mode :logic :guard t))
       (and ,@(if cheap
                  (record-shape-tests layout 'x)
                `((consp x) (eq (car x) ',name) ,@(record-shape-tests layout '(cdr x))))))))

(defmacro access (name record field) (list (record-macro-name name) :access record field))
(defmacro make (name &rest values) (list* (record-macro-name name) :make nil values))
(defmacro change (name record &rest values) (list* (record-macro-name name) :change record values))

(defrec justification (subset (subversive-p mp . rel) (measure . ruler-extenders)) nil)
(defrec tests-and-calls (tests . calls) nil)
