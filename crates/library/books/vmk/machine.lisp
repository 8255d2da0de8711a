; VM_K: a stack machine with objects and dynamic dispatch. This is its definition.
;
;   (:pushc value)  (:pushvar name)  (:pop name)  (:unop op)  (:binop op)  (:goto label)
;   (:brtrue label)  (:checkcast classes)  (:newobj class)  (:getfield key)  (:putfield key)
;   (:invokevirtual method count)  (:nop)  (:end_method)
;
; A program is (classes . methods). A class is (name superclass . ((selector . method) ...)), and
; stands before its superclass. Methods are numbered; each is (selector parameters . code), where
; `this` is the first parameter. Both the methods and the code are search trees by number.

(in-package "VMK")
(include-book "store")

(defund find (number tree)
  (cond ((atom tree) nil)
        ((equal number (caar tree)) (cdar tree))
        ((< number (caar tree)) (find number (cadr tree)))
        (t (find number (cddr tree)))))

(defund instruction (program method pc) (find pc (cddr (find method (cdr program)))))
(defund parameters (program method) (cadr (find method (cdr program))))

(defund resolve (classes class selector)
  (cond ((atom classes) nil)
        ((not (equal class (caar classes))) (resolve (cdr classes) class selector))
        (t (or (cdr (assoc-equal selector (cddar classes)))
               (resolve (cdr classes) (cadar classes) selector)))))

; What runs when the method is called on an object of the class.
(defund dispatch (program method class)
  (resolve (car program) class (car (find method (cdr program)))))

; ---------------------------------------------------------------- variables and states

(defund get (name vars) (cdr (assoc-equal name vars)))
(defund put (name value vars) (cons (cons name value) vars))

(defthm get-of-put
  (equal (get name (put other value vars)) (if (equal name other) value (get name vars)))
  :hints (("Goal" :in-theory (enable get put))))

(defund bind (names values)
  (if (atom names) nil (put (car names) (car values) (bind (cdr names) (cdr values)))))

(defund config (pc vars stack store) (list pc vars stack store))
(defund pc (s) (car s))
(defund vars (s) (cadr s))
(defund stack (s) (caddr s))
(defund store (s) (cadddr s))

(defthm parts-of-config
  (and (equal (pc (config pc vars stack store)) pc)
       (equal (vars (config pc vars stack store)) vars)
       (equal (stack (config pc vars stack store)) stack)
       (equal (store (config pc vars stack store)) store))
  :hints (("Goal" :in-theory (enable config pc vars stack store))))

; ---------------------------------------------------------------- operators

; The value in unbounded arithmetic. A list of classes is the operator `instanceof`.
(defund exact-unop (op a)
  (case op
    ((:neg :ineg) (- a))
    (:not (not a))
    (otherwise (instance a op))))

(defund exact-binop (op a b)
  (case op
    ((:add :iadd) (+ a b))
    ((:sub :isub) (- a b))
    ((:mul :imul) (* a b))
    ((:div :idiv) (div a b))
    (:rem (remainder a b))
    (:eq (equal a b))
    (:ne (not (equal a b)))
    (:lt (< a b))
    (:le (<= a b))
    (:gt (> a b))
    (:ge (>= a b))
    (:and (and a b))
    (otherwise (if a t b))))

(defund wraps (op) (member-equal op '(:ineg :iadd :isub :imul :idiv)))
(defund divides (op) (member-equal op '(:div :idiv :rem)))

(defun in-width (op value)
  (if (wraps op) (wrap value) value))

; ---------------------------------------------------------------- execution

; The next state, for any instruction but a call and the end; nil where a JVM would throw.
(defund step (inst s)
  (let* ((arg (cadr inst)) (next (+ 1 (pc s))) (vars (vars s)) (stack (stack s)) (store (store s))
         (top (car stack)) (under (cadr stack)))
    (case (car inst)
      (:nop (config next vars stack store))
      (:pushc (config next vars (cons arg stack) store))
      (:pushvar (config next vars (cons (get arg vars) stack) store))
      (:pop (config next (put arg top vars) (cdr stack) store))
      (:unop (config next vars (cons (in-width arg (exact-unop arg top)) (cdr stack)) store))
      (:binop (and (not (and (divides arg) (equal top 0)))
                   (config next vars
                           (cons (in-width arg (exact-binop arg under top)) (cddr stack))
                           store)))
      (:goto (config arg vars stack store))
      (:brtrue (config (if top arg next) vars (cdr stack) store))
      (:checkcast (and (or (equal top :null) (instance top arg))
                       (config next vars stack store)))
      (:newobj (config next vars (cons (fresh arg store) stack) (alloc arg store)))
      (:getfield (and (not (equal top :null))
                      (config next vars (cons (field top arg store) (cdr stack)) store)))
      (:putfield (and (not (equal under :null))
                      (if (equal (cdr arg) :int) (int32 top) t)
                      (config next vars (cddr stack) (update under arg top store))))
      (otherwise nil))))

; The top `count` elements of the stack, deepest first, before `more`.
(defund arguments (count stack more)
  (if (zp count) more (arguments (- count 1) (cdr stack) (cons (car stack) more))))

(defund drop (count stack)
  (if (zp count) stack (drop (- count 1) (cdr stack))))

(defund start (program method args store)
  (config 1 (bind (parameters program method) args) nil store))

(defund resume (inst s outcome)
  (config (+ 1 (pc s)) (vars s) (cons (car outcome) (drop (caddr inst) (stack s))) (cdr outcome)))

; The outcome is (result . store), :stuck or :timeout.
(defund run (program method s fuel)
  (declare (xargs :measure (nfix fuel)))
  (let ((inst (instruction program method (pc s))))
    (cond ((zp fuel) :timeout)
          ((equal (car inst) :end_method) (cons (get "result" (vars s)) (store s)))
          ((equal (car inst) :invokevirtual)
           (let* ((args (arguments (caddr inst) (stack s) nil))
                  (callee (dispatch program (cadr inst) (class-of (car args)))))
             (if callee
                 (let ((outcome
                        (run program callee (start program callee args (store s)) (- fuel 1))))
                   (if (consp outcome)
                       (run program method (resume inst s outcome) (- fuel 1))
                     outcome))
               :stuck)))
          ((step inst s) (run program method (step inst s) (- fuel 1)))
          (t :stuck))))

; A call of the method from outside, with the receiver first among the arguments.
(defund invoke (program method args store fuel)
  (let ((callee (dispatch program method (class-of (car args)))))
    (if callee (run program callee (start program callee args store) fuel) :stuck)))

(defun-sk terminates (program method args store)
  (exists fuel (not (equal (invoke program method args store fuel) :timeout))))

(in-theory (disable terminates terminates-suff))
