; The instructions for constants, local variables, the operand stack and jumps
; (JVMS 2.11.2, 2.11.6 and 2.11.7).

(include-book "definstruction")
(include-book "floats")
(in-package "JVM")

; ---- Constants

(definstruction nop () () (advance stack s))
(definstruction aconst_null () () (yield ref 0))
(definstruction iconst (n) () (yield int n))

(definstruction ldc (sort x) ()
  (cond ((equal sort 'long) (yield long x))
        ((equal sort 'string) (yield-string x stack s))
        ((equal sort 'double) (yield double (bits-to-float x 'double)))
        ((equal sort 'float) (yield float (bits-to-float x 'float)))
        ((equal sort 'class)
         (linking (type (resolve-type x (current-info s) (classes s))) (yield-mirror type stack s)))
        (t (stuck (text "a constant of the kind " sort " is not supported") s))))

; ---- Local variables

(defmacro local-instructions (kind load store)
  `(progn
     (definstruction ,load (index) ()
       (if (holds-kind ',kind index (locals s))
           (advance (push (nth index (locals s)) stack) s)
         (ill-typed s)))
     (definstruction ,store (index) ((x ,kind))
       (advance stack (change-state s :locals (put-local ',kind index (tag ',kind x) (locals s)))))))

(local-instructions int iload istore)
(local-instructions long lload lstore)
(local-instructions float fload fstore)
(local-instructions double dload dstore)
(local-instructions ref aload astore)

(definstruction iinc (index amount) ()
  (if (holds-kind 'int index (locals s))
      (let ((sum (wrap 32 (+ (nth index (locals s)) amount))))
        (advance stack (change-state s :locals (put-local 'int index sum (locals s)))))
    (ill-typed s)))

; ---- The operand stack

; How many entries make up exactly the top so many words, or NIL.
(defun entries (words stack)
  (declare (xargs :measure (len stack)))
  (cond ((zp words) (and (equal words 0) 0))
        ((atom stack) nil)
        (t (let ((rest (entries (- words (if (widep (top stack)) 2 1)) (pop stack))))
             (and rest (+ 1 rest))))))

; Copies the top so many words to under the next BENEATH words.
(defun duplicate (words beneath s)
  (let* ((stack (stack s))
         (copied (entries words stack))
         (passed (entries (+ words beneath) stack)))
    (if (and copied passed)
        (advance (append (take passed stack) (take copied stack) (nthcdr passed stack)) s)
      (ill-typed s))))

(definstruction pop () ((x any)) (if (widep x) (ill-typed s) (advance stack s)))

(definstruction pop2 () ()
  (if (entries 2 stack) (advance (nthcdr (entries 2 stack) stack) s) (ill-typed s)))

(definstruction swap () ((x any) (y any))
  (if (or (widep x) (widep y)) (ill-typed s) (advance (push x (push y stack)) s)))

(definstruction dup () ((x any)) (if (widep x) (ill-typed s) (advance (push x (push x stack)) s)))
(definstruction dup_x1 () () (duplicate 1 1 s))
(definstruction dup_x2 () () (duplicate 1 2 s))
(definstruction dup2 () () (duplicate 2 0 s))
(definstruction dup2_x1 () () (duplicate 2 1 s))
(definstruction dup2_x2 () () (duplicate 2 2 s))

; ---- Jumps

(defun jump (target stack s) (change-state s :pc target :stack stack))

(defmacro defbranch (op values test)
  `(definstruction ,op (target) ,values (jump (if ,test target (+ 1 (pc s))) stack s)))

(defbranch goto () t)
(defbranch ifeq ((x int)) (equal x 0))
(defbranch ifne ((x int)) (not (equal x 0)))
(defbranch iflt ((x int)) (< x 0))
(defbranch ifge ((x int)) (>= x 0))
(defbranch ifgt ((x int)) (> x 0))
(defbranch ifle ((x int)) (<= x 0))
(defbranch if_icmpeq ((x int) (y int)) (equal x y))
(defbranch if_icmpne ((x int) (y int)) (not (equal x y)))
(defbranch if_icmplt ((x int) (y int)) (< x y))
(defbranch if_icmpge ((x int) (y int)) (>= x y))
(defbranch if_icmpgt ((x int) (y int)) (> x y))
(defbranch if_icmple ((x int) (y int)) (<= x y))
(defbranch if_acmpeq ((x ref) (y ref)) (equal x y))
(defbranch if_acmpne ((x ref) (y ref)) (not (equal x y)))
(defbranch ifnull ((x ref)) (equal x 0))
(defbranch ifnonnull ((x ref)) (not (equal x 0)))

(definstruction tableswitch (default low . targets) ((key int))
  (jump (or (and (<= low key) (nth (- key low) targets)) default) stack s))

(definstruction lookupswitch (default . targets) ((key int))
  (jump (or (cdr (assoc-equal key targets)) default) stack s))
