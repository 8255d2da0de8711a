; The Hoare logic of VM_K, and its soundness for the definition in "machine".
;
; The constrained functions below stand for any program with contracts and an assertion at every
; label. The three constraints are the rules. Checking a .vmk file proves them of that file's
; program, and so gets `contracts-hold` and `total-methods-terminate` by functional instantiation.
;
; An assertion sees the method's arguments `args` and store `old` as they were on entry, and ghost
; variables `g`, which each edge of the control flow may set.

(in-package "VMK")
(include-book "frames")
(include-book "halting")

; The edge to `target` establishes the assertion there and, in a total method, lowers the rank.
(defmacro leads-to (target jumped vars stack store)
  `(let* ((vars2 ,vars) (stack2 ,stack) (store2 ,store) (target ,target)
          (g2 (ghosts m pc ,jumped args old g vars2 stack2 store2)))
     (and (holds m target args old g2 vars2 stack2 store2)
          (if (total m) (falls (rank m target g2) (rank m pc g) (width)) t))))

(defmacro goes-on (vars stack store)
  `(leads-to (+ 1 pc) nil ,vars ,stack ,store))

; The result of an operator on ints is the mathematical one: overflow is an error of the program.
(defmacro computes (value stack)
  `(and (if (wraps arg) (int32 ,value) t)
        (goes-on vars (cons ,value ,stack) store)))

(defmacro depth (method args store)
  `(list (level ,method) (variant ,method ,args ,store)))

; What the assertion at a label must imply. `result` and `new` are whatever a call returns.
(defmacro rule-of-instruction ()
  '(let* ((inst (instruction (program) m pc)) (arg (cadr inst)) (top (car stack)) (under (cadr stack)))
     (case (car inst)
       (:nop (goes-on vars stack store))
       (:pushc (goes-on vars (cons arg stack) store))
       (:pushvar (goes-on vars (cons (get arg vars) stack) store))
       (:pop (goes-on (put arg top vars) (cdr stack) store))
       (:unop (computes (exact-unop arg top) (cdr stack)))
       (:binop (and (if (divides arg) (not (equal top 0)) t)
                    (computes (exact-binop arg under top) (cddr stack))))
       (:goto (leads-to arg nil vars stack store))
       (:brtrue (and (implies (not top) (goes-on vars (cdr stack) store))
                     (implies top (leads-to arg t vars (cdr stack) store))))
       (:checkcast (and (if (equal top :null) t (instance top arg))
                        (goes-on vars stack store)))
       (:newobj (goes-on vars (cons (fresh arg store) stack) (alloc arg store)))
       (:getfield (and (not (equal top :null))
                       (goes-on vars (cons (field top arg store) (cdr stack)) store)))
       (:putfield (and (not (equal under :null))
                       (if (equal (cdr arg) :int) (int32 top) t)
                       (goes-on vars (cddr stack) (update under arg top store))))
       (:invokevirtual
        (let ((actuals (arguments (caddr inst) stack nil)))
          (and (requires arg actuals store)
               (if (total m)
                   (and (total arg) (falls (depth arg actuals store) (depth m args old) 2))
                 t)
               (implies (ensures arg actuals store result new)
                        (goes-on vars (cons result (drop (caddr inst) stack)) new)))))
       (:end_method (ensures m args old (get "result" vars) store))
       (otherwise nil))))

(defmacro first-ghosts (method args store)
  `(ghosts ,method 0 nil ,args ,store nil (bind (parameters (program) ,method) ,args) nil ,store))

(encapsulate
  (((program) => *)
   ((requires * * *) => *)
   ((ensures * * * * *) => *)
   ((holds * * * * * * * *) => *)
   ((ghosts * * * * * * * * *) => *)
   ((total *) => *)
   ((level *) => *)
   ((variant * * *) => *)
   ((rank * * *) => *)
   ((width) => *))

  (local (defun program () nil))
  (local (defun requires (m args store) (and m args store nil)))
  (local (defun ensures (m args old result store) (list m args old result store)))
  (local (defun holds (m pc args old g vars stack store) (and m pc args old g vars stack store nil)))
  (local (defun ghosts (m pc jumped args old g vars stack store)
           (list m pc jumped args old g vars stack store)))
  (local (defun total (m) m))
  (local (defun level (m) m))
  (local (defun variant (m args store) (list m args store)))
  (local (defun rank (m pc g) (list m pc g)))
  (local (defun width () 0))

  (local (defthm nothing-holds (not (holds m pc args old g vars stack store))))
  (local (defthm nothing-is-required (not (requires m args store))))
  (local (in-theory (disable holds requires)))

  (defthm instruction-rule
    (if (holds m pc args old g vars stack store) (rule-of-instruction) t)
    :rule-classes nil)

  (defthm implementation-rule
    (if (requires m args old)
        (holds m 1 args old (first-ghosts m args old) (bind (parameters (program) m) args) nil old)
      t)
    :rule-classes nil)

  ; Whatever a call may reach meets the contract of the method that it names.
  (defthm subtype-rule
    (if (requires m args old)
        (let ((callee (dispatch (program) m (class-of (car args)))))
          (and callee
               (requires callee args old)
               (implies (ensures callee args old result new) (ensures m args old result new))
               (if (total m)
                   (and (total callee)
                        (equal (level callee) (level m))
                        (equal (variant callee args old) (variant m args old)))
                 t)))
      t)
    :rule-classes nil))

; ---------------------------------------------------------------- one instruction

(defund valid (m args old g s)
  (holds m (pc s) args old g (vars s) (stack s) (store s)))

(defmacro current () '(instruction (program) m (pc s)))

(defund ghosts-after (m args old g s next)
  (ghosts m (pc s) (and (equal (car (current)) :brtrue) (car (stack s)) t)
          args old g (vars next) (stack next) (store next)))

; The state `next` is valid, and nearer to the end.
(defmacro advances (next)
  `(and (valid m args old (ghosts-after m args old g s ,next) ,next)
        (implies (total m)
                 (falls (rank m (pc ,next) (ghosts-after m args old g s ,next))
                        (rank m (pc s) g)
                        (width)))))

(defmacro follows-from-the-rule (name formula &rest bindings)
  `(defthm ,name ,formula
     :rule-classes nil
     :hints (("Goal"
              :use (:instance instruction-rule
                              (pc (pc s)) (vars (vars s)) (stack (stack s)) (store (store s))
                              ,@bindings)
              :in-theory (e/d (valid step resume ghosts-after) (int32))))))

; No instruction gets stuck where its assertion holds, and each keeps its promise.
(follows-from-the-rule
 step-is-sound
 (implies (and (valid m args old g s)
               (not (equal (car (current)) :invokevirtual))
               (not (equal (car (current)) :end_method)))
          (and (step (current) s) (advances (step (current) s)))))

(follows-from-the-rule
 end-is-sound
 (implies (and (equal (car (current)) :end_method) (valid m args old g s))
          (ensures m args old (get "result" (vars s)) (store s))))

(defmacro actuals () '(arguments (caddr (current)) (stack s) nil))
(defmacro named () '(cadr (current)))
(defmacro callee () '(dispatch (program) (named) (class-of (car (actuals)))))
(defmacro entry () '(start (program) (callee) (actuals) (store s)))

(local
 (follows-from-the-rule
  call-meets-named-contract
  (implies (and (equal (car (current)) :invokevirtual) (valid m args old g s))
           (and (requires (named) (actuals) (store s))
                (implies (total m)
                         (and (total (named))
                              (falls (depth (named) (actuals) (store s)) (depth m args old) 2)))
                (implies (ensures (named) (actuals) (store s) (car outcome) (cdr outcome))
                         (advances (resume (current) s outcome)))))
  (result (car outcome)) (new (cdr outcome))))

(defthm start-is-sound
  (implies (requires m args old)
           (valid m args old (first-ghosts m args old) (start (program) m args old)))
  :rule-classes nil
  :hints (("Goal" :use implementation-rule :in-theory (enable valid start))))

(defthm call-is-sound
  (implies (and (equal (car (current)) :invokevirtual) (valid m args old g s))
           (and (callee)
                (valid (callee) (actuals) (store s) (first-ghosts (callee) (actuals) (store s)) (entry))
                (implies (total m)
                         (and (total (callee))
                              (falls (depth (callee) (actuals) (store s)) (depth m args old) 2)))
                (implies (ensures (callee) (actuals) (store s) (car outcome) (cdr outcome))
                         (advances (resume (current) s outcome)))))
  :rule-classes nil
  :hints (("Goal"
           :use (call-meets-named-contract
                 (:instance subtype-rule (m (named)) (args (actuals)) (old (store s))
                            (result (car outcome)) (new (cdr outcome)))
                 (:instance start-is-sound (m (callee)) (args (actuals)) (old (store s)))))))

; ---------------------------------------------------------------- partial correctness

(local
 (encapsulate ()
   (defmacro as-rule (name hyps conclusion lemma)
     `(defthm ,name (implies (and ,@hyps) ,conclusion) :hints (("Goal" :use ,lemma))))

   (as-rule step-goes-on
            ((valid m args old g s)
             (not (equal (car (current)) :invokevirtual))
             (not (equal (car (current)) :end_method)))
            (and (step (current) s)
                 (valid m args old (ghosts-after m args old g s (step (current) s))
                        (step (current) s)))
            step-is-sound)
   (as-rule end-ensures
            ((equal (car (current)) :end_method) (valid m args old g s))
            (ensures m args old (get "result" (vars s)) (store s))
            end-is-sound)
   (as-rule call-starts
            ((equal (car (current)) :invokevirtual) (valid m args old g s))
            (and (callee)
                 (valid (callee) (actuals) (store s) (first-ghosts (callee) (actuals) (store s))
                        (entry)))
            call-is-sound)
   (as-rule call-resumes
            ((equal (car (current)) :invokevirtual)
             (valid m args old g s)
             (ensures (callee) (actuals) (store s) (car outcome) (cdr outcome)))
            (valid m args old (ghosts-after m args old g s (resume (current) s outcome))
                   (resume (current) s outcome))
            call-is-sound)))

(local
 (defun by-fuel (m args old g s fuel)
   (declare (xargs :measure (nfix fuel)))
   (cond ((zp fuel) (list args old g))
         ((equal (car (current)) :end_method) nil)
         ((equal (car (current)) :invokevirtual)
          (let ((next (resume (current) s (run (program) (callee) (entry) (- fuel 1)))))
            (list (by-fuel (callee) (actuals) (store s) (first-ghosts (callee) (actuals) (store s))
                           (entry) (- fuel 1))
                  (by-fuel m args old (ghosts-after m args old g s next) next (- fuel 1)))))
         (t (by-fuel m args old (ghosts-after m args old g s (step (current) s))
                     (step (current) s) (- fuel 1))))))

(defthm run-is-sound
  (implies (and (valid m args old g s) (not (equal (run (program) m s fuel) :timeout)))
           (and (consp (run (program) m s fuel))
                (ensures m args old (car (run (program) m s fuel)) (cdr (run (program) m s fuel)))))
  :rule-classes nil
  :hints (("Goal" :induct (by-fuel m args old g s fuel) :expand (run (program) m s fuel))))

(defmacro target () '(dispatch (program) m (class-of (car args))))

; A call that meets the precondition never gets stuck, and if it returns meets the postcondition.
(defthm contracts-hold
  (implies (requires m args old)
           (let ((outcome (invoke (program) m args old fuel)))
             (or (equal outcome :timeout)
                 (and (consp outcome) (ensures m args old (car outcome) (cdr outcome))))))
  :rule-classes nil
  :hints (("Goal" :in-theory (enable invoke)
           :use ((:instance subtype-rule
                            (result (car (invoke (program) m args old fuel)))
                            (new (cdr (invoke (program) m args old fuel))))
                 (:instance start-is-sound (m (target)))
                 (:instance run-is-sound (m (target)) (g (first-ghosts (target) args old))
                            (s (start (program) (target) args old)))))))

; ---------------------------------------------------------------- termination

(local
 (encapsulate ()
   (defund height (m args old g s)
     (ordinal (list* (level m) (variant m args old) (rank m (pc s) g)) (+ 2 (nfix (width)))))

   (defthm height-is-ordinal
     (o-p (height m args old g s))
     :hints (("Goal" :in-theory (enable height))))

   (defthm falls-of-cons
     (implies (posp width)
              (equal (falls (cons a new) (cons b old) width)
                     (if (below a b) t (and (equal a b) (falls new old (- width 1))))))
     :hints (("Goal" :expand (falls (cons a new) (cons b old) width))))

   (defthm nothing-falls
     (implies (zp width) (not (falls new old width)))
     :hints (("Goal" :expand (falls new old width))))

   (in-theory (disable below))

   (defthm height-falls-with-rank
     (implies (falls (rank m (pc next) g2) (rank m (pc s) g) (width))
              (o< (height m args old g2 next) (height m args old g s)))
     :hints (("Goal" :in-theory (enable height))))

   (defthm height-falls-with-depth
     (implies (falls (depth m2 args2 old2) (depth m args old) 2)
              (o< (height m2 args2 old2 g2 next) (height m args old g s)))
     :hints (("Goal" :in-theory (enable height))))

   (in-theory (disable falls-of-cons nothing-falls))

   (defmacro returned () '(outcome (program) (callee) (entry)))

   (defund claim (m args old g s)
     (implies (and (valid m args old g s) (total m)) (halts (program) m s)))

   (defmacro after (function next)
     `(,function m args old (ghosts-after m args old g s ,next) ,next))

   (defmacro inside (function)
     `(,function (callee) (actuals) (store s) (first-ghosts (callee) (actuals) (store s)) (entry)))

   (defund proceeds (m args old g s)
     (and (valid m args old g s) (total m) (not (equal (car (current)) :end_method))))

   (defund calls (m s)
     (equal (car (current)) :invokevirtual))

   (defund returns (m s)
     (ensures (callee) (actuals) (store s) (car (returned)) (cdr (returned))))

   (defthm step-is-lower
     (implies (and (proceeds m args old g s) (not (calls m s)))
              (o< (after height (step (current) s)) (height m args old g s)))
     :hints (("Goal" :use step-is-sound :in-theory (enable proceeds calls))))

   (defthm call-is-lower
     (implies (and (proceeds m args old g s) (calls m s))
              (and (o< (inside height) (height m args old g s))
                   (implies (returns m s)
                            (o< (after height (resume (current) s (returned)))
                                (height m args old g s)))))
     :hints (("Goal" :use (:instance call-is-sound (outcome (returned)))
              :in-theory (enable proceeds calls returns))))

   (defun by-height (m args old g s)
     (declare (xargs :measure (height m args old g s)))
     (cond ((not (proceeds m args old g s)) nil)
           ((not (calls m s)) (after by-height (step (current) s)))
           ((returns m s) (list (inside by-height) (after by-height (resume (current) s (returned)))))
           (t (inside by-height))))

   (defthm claim-at-end
     (implies (not (proceeds m args old g s)) (claim m args old g s))
     :hints (("Goal" :in-theory (enable claim proceeds))))

   (defthm claim-after-step
     (implies (and (proceeds m args old g s) (not (calls m s)) (after claim (step (current) s)))
              (claim m args old g s))
     :hints (("Goal" :in-theory (enable claim proceeds calls)
              :use (:instance halts-after-step (program (program)) (method m)))))

   (defthm callee-returns
     (implies (and (proceeds m args old g s) (calls m s) (inside claim))
              (and (halts (program) (callee) (entry)) (returns m s)))
     :rule-classes nil
     :hints (("Goal" :in-theory (e/d (claim proceeds calls returns outcome) (outcome-is-final))
              :use ((:instance call-is-sound (outcome nil))
                    (:instance outcome-is-final (program (program)) (method (callee)) (s (entry)))
                    (:instance run-is-sound (m (callee)) (args (actuals)) (old (store s))
                               (g (first-ghosts (callee) (actuals) (store s))) (s (entry))
                               (fuel (enough (program) (callee) (entry))))))))

   (defthm claim-after-call
     (implies (and (proceeds m args old g s) (calls m s) (inside claim)
                   (or (not (returns m s)) (after claim (resume (current) s (returned)))))
              (claim m args old g s))
     :hints (("Goal" :in-theory (enable claim proceeds calls returns)
              :use (callee-returns
                    (:instance halts-after-call (program (program)) (method m) (inst (current))
                               (callee (callee)) (entry (entry)))))))

   (defthm valid-states-halt
     (claim m args old g s)
     :rule-classes nil
     :hints (("Goal" :induct (by-height m args old g s))))))

(defthm total-methods-terminate
  (implies (and (requires m args old) (total m)) (terminates (program) m args old))
  :rule-classes nil
  :hints (("Goal" :in-theory (e/d (claim invoke outcome) (outcome-is-final))
           :use (subtype-rule
                 (:instance start-is-sound (m (target)))
                 (:instance valid-states-halt (m (target)) (g (first-ghosts (target) args old))
                            (s (start (program) (target) args old)))
                 (:instance outcome-is-final (program (program)) (method (target))
                            (s (start (program) (target) args old)))
                 (:instance terminates-suff (program (program)) (method m) (store old)
                            (fuel (enough (program) (target) (start (program) (target) args old))))))))
