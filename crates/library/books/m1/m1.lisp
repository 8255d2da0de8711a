; M1: a stack machine with eight instructions, in the style of the Java Virtual Machine.
;
; The design is J Moore's: the machine, its names, and the method of clocks with its rules, as the
; ACL2 manual gives them in "M1: definition, rules, clocks, proofs".
;
; The first half defines the machine. The second half gives the prover the rules with which it
; runs M1 code symbolically; examples/factorial.lisp shows them at work.

(defpkg "M1"
  (set-difference-eq (union-eq *acl2-exports* *common-lisp-symbols-from-main-lisp-package*)
                     '(push pop pc program step nth update-nth nth-update-nth)))

(in-package "M1")

(include-book "../arithmetic-5/top")

; ---- The machine

; The operand stack is a list, top first.

(defun push (x y) (cons x y))
(defun top (stack) (car stack))
(defun pop (stack) (cdr stack))

(defun popn (n stk)
  (if (zp n) stk (popn (- n 1) (pop stk))))

; (push* a b stack) is (push a (push b stack)).
(defmacro push* (&rest lst)
  (if (consp (cdr lst))
      `(push ,(car lst) (push* ,@(cdr lst)))
    (car lst)))

; Locals and code are lists indexed from 0.

(defun nth (n list)
  (if (zp n) (car list) (nth (- n 1) (cdr list))))

(defun update-nth (n v list)
  (if (zp n)
      (cons v (cdr list))
    (cons (car list) (update-nth (- n 1) v (cdr list)))))

; A state has four parts.

(defun make-state (pc locals stack program)
  (list pc locals stack program))

(defun pc (s) (nth 0 s))
(defun locals (s) (nth 1 s))
(defun stack (s) (nth 2 s))
(defun program (s) (nth 3 s))

; An instruction is a list such as (ILOAD 0).

(defun op-code (inst) (nth 0 inst))
(defun arg1 (inst) (nth 1 inst))
(defun arg2 (inst) (nth 2 inst))
(defun arg3 (inst) (nth 3 inst))

(defun next-inst (s) (nth (pc s) (program s)))

; (ILOAD i) pushes local i.
(defun execute-iload (inst s)
  (make-state (+ 1 (pc s))
              (locals s)
              (push (nth (arg1 inst) (locals s)) (stack s))
              (program s)))

; (ICONST k) pushes k.
(defun execute-iconst (inst s)
  (make-state (+ 1 (pc s))
              (locals s)
              (push (arg1 inst) (stack s))
              (program s)))

; (IADD), (ISUB) and (IMUL) pop the right operand, then the left, and push the result.

(defun execute-iadd (inst s)
  (declare (ignore inst))
  (make-state (+ 1 (pc s))
              (locals s)
              (push (+ (top (pop (stack s))) (top (stack s))) (pop (pop (stack s))))
              (program s)))

(defun execute-isub (inst s)
  (declare (ignore inst))
  (make-state (+ 1 (pc s))
              (locals s)
              (push (- (top (pop (stack s))) (top (stack s))) (pop (pop (stack s))))
              (program s)))

(defun execute-imul (inst s)
  (declare (ignore inst))
  (make-state (+ 1 (pc s))
              (locals s)
              (push (* (top (pop (stack s))) (top (stack s))) (pop (pop (stack s))))
              (program s)))

; (ISTORE i) pops a value into local i.
(defun execute-istore (inst s)
  (make-state (+ 1 (pc s))
              (update-nth (arg1 inst) (top (stack s)) (locals s))
              (pop (stack s))
              (program s)))

; (GOTO k) jumps by k, which may be negative.
(defun execute-goto (inst s)
  (make-state (+ (arg1 inst) (pc s))
              (locals s)
              (stack s)
              (program s)))

; (IFEQ k) pops a value, and jumps by k if it is 0.
(defun execute-ifeq (inst s)
  (make-state (if (equal (top (stack s)) 0) (+ (arg1 inst) (pc s)) (+ 1 (pc s)))
              (locals s)
              (pop (stack s))
              (program s)))

; Any other instruction, such as (HALT), leaves the state as it is.
(defun do-inst (inst s)
  (cond ((equal (op-code inst) 'iload) (execute-iload inst s))
        ((equal (op-code inst) 'iconst) (execute-iconst inst s))
        ((equal (op-code inst) 'iadd) (execute-iadd inst s))
        ((equal (op-code inst) 'isub) (execute-isub inst s))
        ((equal (op-code inst) 'imul) (execute-imul inst s))
        ((equal (op-code inst) 'istore) (execute-istore inst s))
        ((equal (op-code inst) 'goto) (execute-goto inst s))
        ((equal (op-code inst) 'ifeq) (execute-ifeq inst s))
        (t s)))

(defun step (s) (do-inst (next-inst s) s))

(defun haltedp (s) (equal (next-inst s) '(halt)))

; The state after n steps.
(defun m1 (s n)
  (if (zp n) s (m1 (step s) (- n 1))))

; ---- Rules for symbolic execution

; Stacks and states are seen only through their accessors. The rules about cons serve those
; that evaluation has already turned into constants.

(defthm stacks
  (and (equal (top (push x s)) x)
       (equal (pop (push x s)) s)
       (equal (top (cons x s)) x)
       (equal (pop (cons x s)) s)))

(defthm states
  (and (equal (pc (make-state pc locals stack program)) pc)
       (equal (locals (make-state pc locals stack program)) locals)
       (equal (stack (make-state pc locals stack program)) stack)
       (equal (program (make-state pc locals stack program)) program)
       (equal (pc (cons pc x)) pc)
       (equal (locals (list* pc locals x)) locals)
       (equal (stack (list* pc locals stack x)) stack)
       (equal (program (list* pc locals stack program x)) program)))

(in-theory (disable push top pop make-state pc locals stack program
                    (:executable-counterpart push)
                    (:executable-counterpart make-state)))

; A step opens only once its instruction is known; otherwise each would split nine ways.

(defthm step-opener
  (implies (consp (next-inst s))
           (equal (step s) (do-inst (next-inst s) s)))
  :hints (("Goal" :in-theory (disable do-inst next-inst))))

(in-theory (disable step))
(local (in-theory (disable step-opener)))

; Clocks are added with clk+, which arithmetic leaves alone, so the shape of a clock
; says where a run is cut into pieces.

(defun binary-clk+ (i j) (+ (nfix i) (nfix j)))

(defmacro clk+ (&rest args)
  (cond ((endp args) 0)
        ((endp (cdr args)) (car args))
        (t `(binary-clk+ ,(car args) (clk+ ,@(cdr args))))))

(defthm clk+-associative
  (equal (binary-clk+ (binary-clk+ i j) k)
         (binary-clk+ i (binary-clk+ j k))))

(defthm m1-clk+
  (equal (m1 s (clk+ i j))
         (m1 (m1 s i) j)))

; A constant clock matches (+ 1 i), so it turns into that many steps.
(defthm m1-opener
  (and (equal (m1 s 0) s)
       (implies (natp i)
                (equal (m1 s (+ 1 i))
                       (m1 (step s) i)))))

(in-theory (disable binary-clk+ m1))

; Reads and writes of locals at positions that are not constants.

(defthm nth-add1!
  (implies (natp n)
           (equal (nth (+ 1 n) list)
                  (nth n (cdr list)))))

(local (defun both-positions-induction (i j list)
         (if (or (zp i) (zp j))
             list
           (both-positions-induction (- i 1) (- j 1) (cdr list)))))

(defthm nth-update-nth
  (implies (and (natp i) (natp j))
           (equal (nth i (update-nth j v list))
                  (if (equal i j) v (nth i list))))
  :hints (("Goal" :induct (both-positions-induction i j list))))

(defthm update-nth-update-nth-1
  (implies (and (natp i) (natp j) (not (equal i j)))
           (equal (update-nth i v (update-nth j w list))
                  (update-nth j w (update-nth i v list))))
  :rule-classes ((:rewrite :loop-stopper ((i j update-nth))))
  :hints (("Goal" :induct (both-positions-induction i j list))))

(defthm update-nth-update-nth-2
  (equal (update-nth i v (update-nth i w list))
         (update-nth i v list)))
