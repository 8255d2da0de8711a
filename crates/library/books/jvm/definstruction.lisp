; How instructions are defined.
;
;   (definstruction iinc (index amount) () body)
;   (definstruction lshl () ((x long) (count int)) body)
;
; define (execute-iinc inst s) and (execute-lshl inst s). The first list names the instruction's
; operands. The second names the values that it pops, the top one last, with their kinds. The body
; sees them untagged, and STACK is the stack under them. If they are not there the code is ill-typed.
; The kind ANY leaves a value as it is.

(include-book "control")
(in-package "JVM")

(defun operand-bindings (names place)
  (declare (xargs :mode :program))
  (cond ((atom names) (and names `((,names ,place))))
        (t (cons `(,(car names) (car ,place)) (operand-bindings (cdr names) `(cdr ,place))))))

(defun pop-bindings (values)
  (declare (xargs :mode :program))
  (and values `(,@(pop-bindings (cdr values)) (,(caar values) (top stack)) (stack (pop stack)))))

(defun kind-tests (values)
  (declare (xargs :mode :program))
  (and values
       (cons (if (equal (cadar values) 'any) (caar values) `(has-kind ',(cadar values) ,(caar values)))
             (kind-tests (cdr values)))))

(defun untagged-bindings (values)
  (declare (xargs :mode :program))
  (cond ((atom values) nil)
        ((member-equal (cadar values) '(any int)) (untagged-bindings (cdr values)))
        (t (cons `(,(caar values) (untag ',(cadar values) ,(caar values))) (untagged-bindings (cdr values))))))

(defmacro definstruction (op operands values body)
  `(defun ,(symbol-of (list "execute-" op)) (inst s)
     (declare (ignorable inst))
     (let* (,@(operand-bindings operands '(cdr inst)) (stack (stack s)) ,@(pop-bindings values))
       (declare (ignorable stack))
       (if (and ,@(kind-tests values))
           (let ,(untagged-bindings values) ,body)
         (ill-typed s)))))

; Ends an instruction by pushing a value of this kind.
(defmacro yield (kind x) `(advance (push (tag ',kind ,x) stack) s))

; Throws NullPointerException unless the address is that of an object.
(defmacro dereferencing (address body) `(if (equal ,address 0) (null-pointer s) ,body))

(defun dispatch-clauses (ops)
  (declare (xargs :mode :program))
  (and ops
       (cons `((equal op ',(car ops)) (,(symbol-of (list "execute-" (car ops))) inst s))
             (dispatch-clauses (cdr ops)))))

; Executes INST if it is one of OPS.
(defmacro dispatch (ops otherwise)
  `(let ((op (car inst))) (cond ,@(dispatch-clauses ops) (t ,otherwise))))
