; The instructions that call, return and throw (JVMS 2.11.8 and 2.11.9).

(include-book "definstruction")
(in-package "JVM")

; Binds LOCALS to the method's arguments, and STACK to what is under them.
(defmacro with-arguments (method body)
  `(let ((popped (pop-arguments (method-arguments ,method) stack nil)))
     (if popped
         (let ((locals (car popped)) (stack (cdr popped))) ,body)
       (ill-typed s))))

(defun receiver (locals) (untag 'ref (car locals)))

(definstruction invokestatic () ()
  (linking (method (link-method inst (current-info s) (classes s)))
    (initializing (info-class (method-info method))
      (with-arguments method (call method locals stack s)))))

(definstruction invokespecial () ()
  (linking (method (link-method inst (current-info s) (classes s)))
    (with-arguments method
      (dereferencing (receiver locals)
        (if (instancep (receiver locals) (special-receiver inst (current-info s)) s)
            (call method locals stack s)
          (ill-typed s))))))

(definstruction invokevirtual (class) ()
  (linking (resolved (link-method inst (current-info s) (classes s)))
    (with-arguments resolved
      (dereferencing (receiver locals)
        (let ((type (type-of (receiver locals) s)))
          (if (subtypep type class (classes s))
              (linking (method (select-method resolved type (classes s))) (call method locals stack s))
            (ill-typed s)))))))

(defund interface-callablep (method)
  (or (info-is :public (method-info method)) (info-is :private (method-info method))))

(definstruction invokeinterface (interface) ()
  (linking (resolved (link-method inst (current-info s) (classes s)))
    (with-arguments resolved
      (dereferencing (receiver locals)
        (let ((type (type-of (receiver locals) s)))
          (if (subtypep type interface (classes s))
              (linking (method (select-method resolved type (classes s)))
                (if (interface-callablep method)
                    (call method locals stack s)
                  (raise "java/lang/IllegalAccessError" (method-title (method-info method)) s)))
            (fail (incompatible (text "Class " (binary-name type) " does not implement the requested interface "
                                      (binary-name interface)))
                  s)))))))

(definstruction invokedynamic () ()
  (linking (method (link-site inst (current-info s) (classes s)))
    (with-arguments method (call method locals stack s))))

(defmacro defreturn (op kind)
  `(definstruction ,op () ((x ,kind))
     (let ((type (method-result (method s))))
       (if (equal (kind-of type) ',kind)
           (return-value (narrow type (tag ',kind x)) s)
         (ill-typed s)))))

(defreturn ireturn int)
(defreturn lreturn long)
(defreturn freturn float)
(defreturn dreturn double)
(defreturn areturn ref)

(definstruction return () ()
  (if (equal (method-result (method s)) 'void) (return-value nil s) (ill-typed s)))

(definstruction athrow () ((address ref))
  (dereferencing address
    (if (instancep address *throwable* s)
        (change-state s :status (list :throwing address))
      (ill-typed s))))

; ---- No class file has these. They are for the code that the machine writes.

(definstruction initialize (class) () (initializing class (advance stack s)))
(definstruction mark-erroneous (class) () (advance stack (set-statics class :erroneous s)))

; Returns to the instruction that the caller was at.
(definstruction retry () () (pop-frame s))

(definstruction refuse (reason) () (stuck reason s))
