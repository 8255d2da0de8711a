; Calls, returns, exceptions (JVMS 2.6.4, 2.6.5 and 2.10) and the initialisation of classes (5.5).

(include-book "constants")
(in-package "JVM")

; STACK is what the caller keeps.
(defun push-frame (method locals lock stack s)
  (change-state s :pc 0 :stack nil :locals locals :method method
                :callers (cons (make-frame (+ 1 (call-depth (callers s)))
                                           (pc s) stack (locals s) (method s) lock)
                               (callers s))))

(defun pop-frame (s)
  (let ((frame (car (callers s))))
    (change-state s :pc (frame-pc frame) :stack (frame-stack frame) :locals (frame-locals frame)
                  :method (frame-method frame) :callers (cdr (callers s)))))

; ---- The exceptions that the machine throws are constructed as any other, by a hidden method.

(defund thrower (class)
  (prepare (hidden-method class `("<throw>" (,*string*) void) '(:static)
                          `((new ,class) (dup) (aload 0)
                            (invokespecial ,class "<init>" (,*string*) void)
                            (athrow))
                          nil)))

; MESSAGE is a text or NIL.
(defund raise (class message s)
  (requiring class
    (let ((s (if message (new-string message s) s)))
      (push-frame (thrower class) (list (tag 'ref (if message (newest s) 0))) nil (stack s) s))))

(defund fail (failure s)
  (if (cadr failure) (raise (cadr failure) (caddr failure) s) (stuck (caddr failure) s)))

(defun null-pointer (s) (raise "java/lang/NullPointerException" nil s))
(defun not-owner (s) (raise "java/lang/IllegalMonitorStateException" "current thread is not owner" s))

; Binds the result of a linking function, or throws its failure.
(defmacro linking (binding body)
  `(let (,binding) (if (failurep ,(car binding)) (fail ,(car binding) s) ,body)))

; ---- Calls

; Moves the arguments from the stack to the new locals. Gives (locals . stack), or NIL if ill-typed.
(defun pop-arguments (kinds stack locals)
  (cond ((atom kinds) (cons locals stack))
        ((has-kind (car kinds) (top stack))
         (pop-arguments (cdr kinds) (pop stack)
                        (cons (top stack) (if (wide-kindp (car kinds)) (cons :half locals) locals))))
        (t nil)))

(defund call-synchronized (method locals stack s)
  (let* ((info (method-info method))
         (s (if (info-is :static info) (ensure-mirror (info-class info) s) s))
         (lock (if (info-is :static info) (mirror (info-class info) s) (untag 'ref (car locals)))))
    (push-frame method locals lock stack (enter-monitor lock s))))

(defun frame-info (frame) (method-info (frame-method frame)))
(defun throwerp (info) (and (info-is :hidden info) (equal (info-name info) "<throw>")))

; Whether the method, or one of so many of its callers, makes one of the machine's exceptions or
; initialises a class of the JDK. An overflow there would leave the JDK unusable.
(defund needs-headroom (info callers count classes)
  (declare (xargs :measure (len callers)))
  (or (throwerp info)
      (and (equal (info-name info) "<initialize>") (class-module (find-class (info-class info) classes)))
      (and (consp callers)
           (not (zp count))
           (needs-headroom (frame-info (car callers)) (cdr callers) (- count 1) classes))))

; A call at or beyond the limit.
(defund overflow (method locals stack s)
  (cond ((< (+ (store-max-depth (store s)) 1000) (call-depth (callers s)))
         (stuck "the stack overflowed in code that runs beyond its limit" s))
        ((not (needs-headroom (current-info s) (callers s) 200 (classes s)))
         (raise "java/lang/StackOverflowError" nil s))
        ((method-synchronizedp method) (call-synchronized method locals stack s))
        (t (push-frame method locals nil stack s))))

(defun call (method locals stack s)
  (cond ((and (store-max-depth (store s)) (<= (store-max-depth (store s)) (call-depth (callers s))))
         (overflow method locals stack s))
        ((method-synchronizedp method) (call-synchronized method locals stack s))
        (t (push-frame method locals nil stack s))))

; ---- Returns

(defun held-lock (s) (frame-lock (car (callers s))))

; VALUE is NIL for a void method.
(defun return-value (value s)
  (cond ((atom (callers s)) (change-state s :status (list :returned value)))
        ((and (held-lock s) (not (holds-monitor (held-lock s) s))) (not-owner s))
        (t (let ((s (pop-frame (if (held-lock s) (exit-monitor (held-lock s) s) s))))
             (advance (if value (push value (stack s)) (stack s)) s)))))

; ---- Exceptions. Each step tries one frame.

(defun find-handler (handlers pc type classes)
  (and (consp handlers)
       (let ((handler (car handlers)))
         (if (and (<= (nth 0 handler) pc)
                  (< pc (nth 1 handler))
                  (or (not (nth 3 handler)) (subtypep type (nth 3 handler) classes)))
             (nth 2 handler)
           (find-handler (cdr handlers) pc type classes)))))

(defun unwind (address s)
  (let ((handler (find-handler (info-handlers (current-info s)) (pc s) (type-of address s) (classes s))))
    (cond (handler (change-state s :status nil :pc handler :stack (list (tag 'ref address))))
          ((atom (callers s)) (change-state s :status (list :uncaught address)))
          ((not (held-lock s)) (pop-frame s))
          ((holds-monitor (held-lock s) s) (pop-frame (exit-monitor (held-lock s) s)))
          (t (not-owner (pop-frame (change-state s :status nil)))))))

; ---- Initialisation
;
; With one thread, a class that is being initialised is as good as initialised. An instruction that
; needs a fresh class calls its initialiser, after which the instruction is tried again.

(defun statics (class s) (lookup class (store-statics (store s))))
(defun initializedp (class s) (integerp (statics class s)))

(defund set-statics (class statics s)
  (with-store s :statics (bind class statics (store-statics (store s)))))

(defun constant-value-code (fields)
  (cond ((atom fields) nil)
        ((field-constant (car fields))
         (list* (field-constant (car fields))
                `(putstatic ,(field-class (car fields)) ,@(field-signature (car fields)))
                (constant-value-code (cdr fields))))
        (t (constant-value-code (cdr fields)))))

(defun declares-default (infos)
  (and (consp infos)
       (or (not (or (info-is :abstract (car infos)) (info-is :static (car infos))))
           (declares-default (cdr infos)))))

; Reverses the ancestry, so that an interface comes after its superinterfaces.
(defun superinterface-code (ancestry code)
  (cond ((atom ancestry) code)
        ((and (class-is :interface (car ancestry)) (declares-default (class-methods (car ancestry))))
         (superinterface-code (cdr ancestry) (cons `(initialize ,(class-name (car ancestry))) code)))
        (t (superinterface-code (cdr ancestry) code))))

; Steps 6 to 12 of the procedure.
(defund initializer (class classes)
  (let ((name (class-name class))
        (wrapper "java/lang/ExceptionInInitializerError"))
    (prepare
     (hidden-method
      name '("<initialize>" () void) '(:static)
      `(:start
        ,@(constant-value-code (static-fields class))
        ,@(and (class-super class)
               (not (class-is :interface class))
               (cons `(initialize ,(class-super class))
                     (superinterface-code (load-all (class-interfaces class) nil nil *hierarchy-limit* classes)
                                          nil)))
        ,@(and (info-is :static (declared-method '("<clinit>" () void) class))
               `((invokestatic ,name "<clinit>" () void)))
        (retry)
        :failed
        (mark-erroneous ,name)
        (dup) (instanceof "java/lang/Error") (ifne :throw)
        (astore 0) (new ,wrapper) (dup) (aload 0) (invokespecial ,wrapper "<init>" (,*throwable*) void)
        :throw
        (athrow))
      '((:start :failed :failed nil))))))

(defund initialize (name s)
  (if (equal (statics name s) :erroneous)
      (raise "java/lang/NoClassDefFoundError" (text "Could not initialize class " (dotted name)) s)
    (linking (class (load-class name (classes s)))
      (let ((s (allocate (cons :statics (default-values (static-fields class))) s)))
        (push-frame (initializer class (classes s)) nil nil (stack s) (set-statics name (newest s) s))))))

(defmacro initializing (class body)
  `(if (initializedp ,class s) ,body (initialize ,class s)))
