; The parts of ACL2's implementation that must reach the world, print, or run forms.
;
; This is not a book. Each form is checked when one of its names is first used, in :program mode
; unless it says otherwise. ASK-HOST is answered in world/src/reflection.rs and
; books/src/events/expansion.rs.

; Errors and output.

(defmacro er-let* (bindings body)
  (if (endp bindings)
      body
    `(mv-let (er-let*-erp ,(caar bindings) state)
       ,(cadar bindings)
       (if er-let*-erp (mv er-let*-erp ,(caar bindings) state) (er-let* ,(cdr bindings) ,body)))))

; What is written to a string channel waits in a state global. No other channel can be opened.
(defun write-text (text channel state)
  (if (eq channel *standard-co*)
      (prog2$ (cw "~s0" text) state)
    (f-put-global channel (string-append (written-text channel state) text) state)))

(defun written-text (channel state)
  (if (boundp-global channel state) (f-get-global channel state) ""))

(defun get-output-stream-string$-fn (channel state)
  (let* ((text (written-text channel state)) (state (f-put-global channel "" state)))
    (mv nil text state)))

(defun write-atom (x channel state)
  (write-text (if (symbolp x) (symbol-name x) (packn-text x)) channel state))

(defun packn-text (x)
  (cond ((stringp x) x)
        ((characterp x) (coerce (list x) 'string))
        (t (ask-host :format (list nil "~x0" (cons #\0 x))))))

(defstub princ$ (x channel state) state)
(primitive-attachment princ$ write-atom)

(defun in-package-fn (str state)
  (let ((state (f-put-global 'current-package str state))) (value str)))

(defun fmt1 (str alist col channel state evisc-tuple)
  (if (eq channel *standard-co*)
      (mv (or (fmt-to-comment-window str alist col evisc-tuple nil) 0) state)
    (let* ((text (ask-host :format (list* (f-get-global 'current-package state) str alist)))
           (state (write-text text channel state)))
      (mv 0 state))))

(defun fmt1! (str alist col channel state evisc-tuple) (fmt1 str alist col channel state evisc-tuple))

(defun fmt (str alist channel state evisc-tuple)
  (fmt1 (string-append "~%" str) alist 0 channel state evisc-tuple))

(defun fmt! (str alist channel state evisc-tuple) (fmt str alist channel state evisc-tuple))

(defun fms (str alist channel state evisc-tuple)
  (mv-let (col state) (fmt str alist channel state evisc-tuple) (declare (ignore col)) state))

(defun fms! (str alist channel state evisc-tuple) (fms str alist channel state evisc-tuple))

(defmacro fmx (str &rest args) `(mv (or (cw ,str ,@args) 0) state))

(defmacro cw! (&rest args) (cons 'cw args))

(defmacro fmt1-to-string (str alist col &key evisc-tuple fmt-control-alist)
  `(prog2$ (list ,col ,evisc-tuple ,fmt-control-alist) (mv 0 (ask-host :format (list* nil ,str ,alist)))))

(defmacro fmt-to-string (str alist &rest options)
  `(fmt1-to-string (string-append "~%" ,str) ,alist 0 ,@options))

(defmacro fms-to-string (&rest args)
  `(mv-let (col text) (fmt-to-string ,@args) (declare (ignore col)) text))

(defun error1 (ctx summary str alist state)
  (declare (ignore summary))
  (mv t (fmt-to-comment-window "Error in ~x0: ~@1~%" (list (cons #\0 ctx) (list* #\1 str alist)) 0 nil nil) state))

(defmacro warning$ (ctx summary str &rest args) `(prog2$ (warning$-cw ,ctx ,summary ,str ,@args) state))

(defmacro warning$-cw (ctx summary str &rest args)
  `(cw "Warning [~x0] in ~x1: ~@2~%" ,summary ,ctx (msg ,str ,@args)))

(defmacro observation (&rest args) `(prog2$ (observation-cw ,@args) state))

(defmacro observation-cw (ctx str &rest args) `(cw "Observation in ~x0: ~@1~%" ,ctx (msg ,str ,@args)))

(defmacro with-ctx-summarized (ctx body) `(let ((ctx ,ctx)) (declare (ignorable ctx)) ,body))

(defmacro io? (token commentp shape vars body &rest options)
  (declare (ignore token commentp shape vars options))
  body)

; Translation and evaluation.

(defun translate-cmp (x stobjs-out logic-modep known-stobjs ctx w state-vars)
  (declare (ignore stobjs-out known-stobjs w state-vars))
  (let ((answer (ask-host :translate (cons x logic-modep))))
    (mv (and (car answer) (or ctx t)) (cdr answer))))

(defun translate (x stobjs-out logic-modep known-stobjs ctx w state)
  (mv-let (erp term)
    (translate-cmp x stobjs-out logic-modep known-stobjs ctx w nil)
    (if erp (er soft ctx "~@0" term) (value term))))

(defun translate1-cmp (x stobjs-out bindings known-stobjs ctx w state-vars)
  (mv-let (erp term)
    (translate-cmp x stobjs-out nil known-stobjs ctx w state-vars)
    (mv erp term (if (and (not erp) (eq stobjs-out :stobjs-out))
                     (acons stobjs-out (ask-host :results x) bindings)
                   bindings))))

(defun translate1 (x stobjs-out bindings known-stobjs ctx w state)
  (mv-let (erp term bindings)
    (translate1-cmp x stobjs-out bindings known-stobjs ctx w nil)
    (mv erp term bindings state)))

(defmacro default-state-vars (&rest args) (declare (ignore args)) nil)

(defun untranslate (term iff-flg wrld)
  (declare (ignore iff-flg wrld))
  (ask-host :untranslate term))

(defun untranslate-lst (lst iff-flg wrld)
  (and (consp lst) (cons (untranslate (car lst) iff-flg wrld) (untranslate-lst (cdr lst) iff-flg wrld))))

(defmacro untranslate* (&rest args) (cons 'untranslate args))

(defun macroexpand1-cmp (x ctx wrld state-vars)
  (declare (ignore ctx wrld state-vars))
  (mv nil (ask-host :macroexpand x)))

(defun macroexpand1 (x ctx state) (declare (ignore ctx)) (value (ask-host :macroexpand x)))

(defun trans-eval (form ctx state aok)
  (declare (ignore ctx aok))
  (let ((answer (ask-host :evaluate (cons form state))))
    (mv (car answer) (cadr answer) (caddr answer))))

(defun trans-eval-no-warning (form ctx state aok) (trans-eval form ctx state aok))

(defun trans-eval-default-warning (form ctx state aok) (trans-eval form ctx state aok))

(defun quoted-bindings (alist)
  (and (consp alist) (cons (list (caar alist) (kwote (cdar alist))) (quoted-bindings (cdr alist)))))

(defun simple-translate-and-eval (x alist ok-stobj-names msg ctx wrld state aok)
  (declare (ignore ok-stobj-names msg))
  (er-let* ((term (translate x t nil t ctx wrld state))
            (result (trans-eval (list 'let (quoted-bindings alist) x) ctx state aok)))
    (value (cons term (cdr result)))))

(defun ev-fncall-w (fn args w user-stobj-alist safe-mode gc-off hard-error-returns-nilp aok)
  (declare (ignore w user-stobj-alist safe-mode gc-off hard-error-returns-nilp aok))
  (let ((answer (ask-host :call (cons fn args))))
    (mv (car answer) (cdr answer))))

; The history. There are no event tuples to scan, so these ask for the one fact.

(defun max-absolute-event-number (wrld) (declare (ignore wrld)) (ask-host :count nil))

(defun get-event (name wrld)
  (let ((form (getpropc name 'event-form nil wrld)))
    (case (car form)
      ((defund defun-inline defund-inline defun-notinline defund-notinline) (cons 'defun (cdr form)))
      (defthmd (cons 'defthm (cdr form)))
      (otherwise form))))

(defun new-namep (name wrld) (not (getpropc name 'event-form nil wrld)))

(defun logical-namep (name wrld) (if (symbolp name) (not (new-namep name wrld)) nil))

; The world at hand, with the landmark of the name's event on top.
(defun decode-logical-name (name wrld)
  (cond ((eq name :here) wrld)
        ((logical-namep name wrld)
         (cons (list* 'event-landmark 'global-value 0 (get-event name wrld)) wrld))
        (t nil)))

(defun equivalence-rune (fn wrld) (getpropc fn 'equivalence-rune nil wrld))

(defun formula (name normalp wrld) (declare (ignore normalp wrld)) (ask-host :formula name))

(defun def-body-recursivep (fn wrld) (getpropc fn 'recursivep nil wrld))

(defun recursivep (fn def-body-p wrld)
  (declare (xargs :mode :logic :guard (and (symbolp fn) (plist-worldp wrld))) (ignore def-body-p))
  (getpropc fn 'recursivep nil wrld))

(defun guard (fn stobj-optp w) (declare (ignore stobj-optp)) (getpropc fn 'guard *t* w))

; The enabled structure is always that of the world at hand.
(defun no-ens (state) (declare (ignore state)) nil)

(defstub ens (state) t)
(primitive-attachment ens no-ens)

(defun enabled-runep (rune ens wrld)
  (declare (ignore ens wrld))
  (ask-host :enabled rune))

(defun disabledp-fn (name ens wrld) (declare (ignore ens wrld)) (ask-host :disabled name))

(defun runep (x wrld)
  (and (consp x) (consp (cdr x)) (symbolp (cadr x))
       (member-equal x (strip-cdrs (getpropc (cadr x) 'runic-mapping-pairs nil wrld)))))

(defun union-current-theory-fn (lst2 lst2-known-to-be-runic wrld)
  (declare (ignore lst2-known-to-be-runic wrld))
  (union-theories (current-theory :here) lst2))

(defun set-difference-current-theory-fn (lst2 lst2-known-to-be-runic wrld)
  (declare (ignore lst2-known-to-be-runic wrld))
  (set-difference-theories (current-theory :here) lst2))

(defun current-theory-fn (logical-name wrld) (declare (ignore wrld)) (current-theory logical-name))

(defun universal-theory-fn (logical-name wrld) (declare (ignore wrld)) (universal-theory logical-name))

(defun theory-fn (name wrld) (declare (ignore wrld)) (theory name))

(defun runic-theory (lst wrld) (declare (ignore wrld)) (union-theories lst nil))

(defun union-theories-fn (lst1 lst2 lst1-known-to-be-runic wrld)
  (declare (ignore lst1-known-to-be-runic wrld))
  (union-theories lst1 lst2))

(defun set-difference-theories-fn (lst1 lst2 lst1-known-to-be-runic wrld)
  (declare (ignore lst1-known-to-be-runic wrld))
  (set-difference-theories lst1 lst2))

; What only speeds up or slows down ACL2's own execution.

(defmacro defun@par (&rest args) (cons 'defun args))

(defmacro mutual-recursion@par (&rest args) (cons 'mutual-recursion args))

(defmacro defmacro-untouchable (&rest args) (cons 'defmacro args))

(defmacro the-fixnum (n) n)

(defmacro add-ld-keyword-alias! (key val) (declare (ignore key val)) '(value-triple :invisible))

; What ACL2 answers from outside the logic is constrained here too.

(defstub magic-ev-fncall (fn args state hard-error-returns-nilp aok) (mv t t))

(defstub mfc-ts-fn (term mfc state forcep) t)

(defstub mfc-rw-fn (term obj equiv-info mfc state forcep) t)

(defstub mfc-rw+-fn (term alist obj equiv-info mfc state forcep) t)

(defstub mfc-relieve-hyp-fn (hyp alist rune target bkptr mfc state forcep) t)

(defstub mfc-ap-fn (term mfc state forcep) t)
