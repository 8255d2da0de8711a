; The state of the machine (JVMS 2.5 and 2.6).

(include-book "trees")
(include-book "resolution")
(in-package "JVM")

; PC, STACK, LOCALS and METHOD are those of the running frame. The STATUS is NIL while it runs, or
;
;   (:throwing address)   an exception is looking for its handler
;   (:reading)            the program waits for more input
;   (:sleeping n)         the program waits for so many milliseconds
;   (:returned value)     the last frame has returned
;   (:uncaught address)   the last frame has thrown
;   (:exited status)      the program has called exit
;   (:stuck text)         the model gives the next instruction no meaning, for this reason
(defrecord state (status pc stack locals method callers store) :prefix "")

; A caller, whose pc is still at the call. LOCK is the monitor that the callee holds because it is
; synchronized, or NIL. DEPTH counts this frame and those under it.
(defrecord frame (depth pc stack locals method lock))

; CLASSES is the class table. MAX-DEPTH is the depth at which a call overflows the stack, or NIL.
; FREE is the next address; none is used twice. STATICS maps each class whose initialisation has
; begun to the address of its static fields, or to :ERRONEOUS.
(defrecord store (classes max-depth heap free statics runtime))

; STRINGS maps texts to interned strings, and MIRRORS types to their Class objects. MONITORS has an
; address once for each time that its monitor is held. THREAD is the address of the Thread, or 0.
; INPUT is the bytes not yet read, and CLOSEDP says that no more will come. OUTPUT has a
; (descriptor . bytes) for each write, the latest first. CLOCK is nanoseconds since 1970: no
; instruction changes it.
(defrecord runtime (strings mirrors monitors thread input closedp output clock))

(defun classes (s) (store-classes (store s)))
(defun runtime (s) (store-runtime (store s)))
(defun current-info (s) (method-info (method s)))

(defun call-depth (callers) (if (consp callers) (frame-depth (car callers)) 0))

(defmacro with-store (s &rest changes)
  `(change-state ,s :store (change-store (store ,s) ,@changes)))

(defmacro with-runtime (s &rest changes)
  `(with-store ,s :runtime (change-runtime (runtime ,s) ,@changes)))

(defund stuck (reason s) (change-state s :status (list :stuck reason)))

(defun next-inst (s) (nth (pc s) (method-code (method s))))

(defund ill-typed (s)
  (stuck (text "ill-typed code: " (car (next-inst s)) " does not find the operands that it needs") s))

; ---- The operand stack is a list, top first.

(defun push (value stack) (cons value stack))
(defun top (stack) (car stack))
(defun pop (stack) (cdr stack))

; Ends an instruction that leaves this stack.
(defun advance (stack s) (change-state s :pc (+ 1 (pc s)) :stack stack))

; ---- Local variables. The second word of a long or double is :HALF.

(defun holds-kind (kind index locals)
  (and (has-kind kind (nth index locals))
       (or (not (wide-kindp kind)) (equal (nth (+ 1 index) locals) :half))))

(defun put-local (kind index value locals)
  (update-nth index value (if (wide-kindp kind) (update-nth (+ 1 index) :half locals) locals)))

; ---- The heap. An instance is (class . slots), and an array is (type length tree).

(defun heap-get (address heap) (forest-get address 1024 heap))
(defun heap-put (address object heap) (forest-put address object 1024 heap))

(defun deref (address s) (heap-get address (store-heap (store s))))

(defun put-object (address object s)
  (with-store s :heap (heap-put address object (store-heap (store s)))))

(defun allocate (object s)
  (let ((address (store-free (store s))))
    (with-store s :heap (heap-put address object (store-heap (store s))) :free (+ 1 address))))

; The address of the object that was allocated last.
(defun newest (s) (- (store-free (store s)) 1))

; Ends an instruction by pushing that object.
(defun yield-newest (stack s) (advance (push (tag 'ref (newest s)) stack) s))

(defun object-type (object) (car object))
(defun type-of (address s) (object-type (deref address s)))
(defun instancep (address type s) (subtypep (type-of address s) type (classes s)))

(defun get-slot (slot object) (nth slot (cdr object)))
(defun put-slot (slot value object) (cons (car object) (update-nth slot value (cdr object))))

; For the machine's own use of the JDK's classes.
(defun get-named (class name object s) (get-slot (named-slot class name (classes s)) object))
(defun put-named (class name value object s) (put-slot (named-slot class name (classes s)) value object))

(defun blank-array (type length) (list type length nil))
(defun array-objectp (object) (array-typep (object-type object)))
(defun array-length (array) (cadr array))
(defun array-tree (array) (caddr array))
(defun array-component (array) (component-type (object-type array)))

(defun get-element (index array)
  (or (tree-get index (array-length array) (array-tree array))
      (default-value (array-component array))))

(defun put-element (index value array)
  (list (object-type array) (array-length array)
        (tree-put index value (array-length array) (array-tree array))))

(defund get-elements (start count array tail)
  (if (zp count)
      tail
    (get-elements start (- count 1) array (cons (get-element (+ start count -1) array) tail))))

(defund put-elements (start values array)
  (if (consp values)
      (put-elements (+ 1 start) (cdr values) (put-element start (car values) array))
    array))

(defun array-of-values (component values)
  (put-elements 0 values (blank-array (array-of component) (len values))))

(defun within-arrayp (start count array)
  (and (<= 0 start) (<= 0 count) (<= (+ start count) (array-length array))))

; ---- Monitors. With one thread, entering never waits.

(defun monitors (s) (runtime-monitors (runtime s)))
(defun holds-monitor (address s) (member-equal address (monitors s)))
(defund enter-monitor (address s) (with-runtime s :monitors (cons address (monitors s))))
(defund exit-monitor (address s) (with-runtime s :monitors (remove1-equal address (monitors s))))
