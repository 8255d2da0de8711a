; What the theorems that `defsys` generates rest on. The event itself is built in.
;
; Code is proved in the closed theory `compiled-code`, so that no rule of the user's can slow
; down or derail a proof about instructions.
;
; The compiler's design is J Moore's, from
; "Proof Pearl: Proving a Simple Von Neumann Machine Turing Complete".

(include-book "m1")
(in-package "M1")

; One instruction, on the parts of a state.
(defund execute-op (op arg pc locals stack program)
  (do-inst (list op arg) (make-state pc locals stack program)))

; S is at one of these places in this program.
(defund poised-at (pcs program s)
  (and (member-equal (pc s) pcs)
       (equal (program s) program)))

; The test of IFEQ. In proofs about code it stays closed: told that a variable is 0, the prover would
; put 0 for it, and then miss the calls that it was asked to open.
(defun same-value (x y)
  (equal x y))

(defthm clk+-is-natural
  (natp (clk+ i j))
  :hints (("Goal" :in-theory (enable binary-clk+)))
  :rule-classes :type-prescription)

(deftheory constant-folding
  (union-theories
   (theory 'minimal-theory)
   '((:e binary-+) (:e binary-*) (:e unary--) (:e equal) (:e not) (:e zp) (:e natp) (:e posp)
     (:e car) (:e cdr) (:e cons) (:e nth) (:e op-code) (:e arg1) (:e member-equal)
     car-cons cdr-cons)))

(local (in-theory (enable make-state pc locals stack program push top pop)))

(defthmd code-state-parts
  (and (equal (pc (make-state pc locals stack program)) pc)
       (equal (locals (make-state pc locals stack program)) locals)
       (equal (stack (make-state pc locals stack program)) stack)
       (equal (program (make-state pc locals stack program)) program)
       (equal (top (push x stack)) x)
       (equal (pop (push x stack)) stack))
  :hints (("Goal" :in-theory (enable nth))))

(local (in-theory (disable make-state pc locals stack program push top pop)))

(local
 (deftheory instructions
   (union-theories
    (theory 'constant-folding)
    '(code-state-parts execute-op do-inst op-code arg1 execute-iload execute-istore execute-iconst
      execute-iadd execute-isub execute-imul execute-goto execute-ifeq same-value))))

(defthmd code-nth-of-cons
  (equal (nth i (cons x rest))
         (if (zp i) x (nth (+ -1 i) rest)))
  :hints (("Goal" :in-theory (theory 'constant-folding) :expand ((nth i (cons x rest))))))

(defthmd code-update-nth-of-cons
  (equal (update-nth i v (cons x rest))
         (if (zp i) (cons v rest) (cons x (update-nth (+ -1 i) v rest))))
  :hints (("Goal" :in-theory (theory 'constant-folding)
           :expand ((update-nth i v (cons x rest))))))

(local
 (defun two-indexes (i j list)
   (if (or (zp i) (zp j))
       list
     (two-indexes (- i 1) (- j 1) (cdr list)))))

(defthmd code-nth-of-update-nth
  (implies (and (natp i) (natp j))
           (equal (nth i (update-nth j v list))
                  (if (equal i j) v (nth i list))))
  :hints (("Goal" :induct (two-indexes i j list) :in-theory (enable nth update-nth)
           :expand ((update-nth j v list)))))

(defthmd code-instructions
  (and (equal (execute-op 'iload i pc locals stack program)
              (make-state (+ 1 pc) locals (push (nth i locals) stack) program))
       (equal (execute-op 'istore i pc locals (push x stack) program)
              (make-state (+ 1 pc) (update-nth i x locals) stack program))
       (equal (execute-op 'iconst k pc locals stack program)
              (make-state (+ 1 pc) locals (push k stack) program))
       (equal (execute-op 'iadd arg pc locals (push y (push x stack)) program)
              (make-state (+ 1 pc) locals (push (+ x y) stack) program))
       (equal (execute-op 'isub arg pc locals (push y (push x stack)) program)
              (make-state (+ 1 pc) locals (push (- x y) stack) program))
       (equal (execute-op 'imul arg pc locals (push y (push x stack)) program)
              (make-state (+ 1 pc) locals (push (* x y) stack) program))
       (equal (execute-op 'goto d pc locals stack program)
              (make-state (+ d pc) locals stack program))
       (equal (execute-op 'ifeq d pc locals (push x stack) program)
              (make-state (if (same-value x 0) (+ d pc) (+ 1 pc)) locals stack program)))
  :hints (("Goal" :in-theory (union-theories (theory 'instructions) '(code-nth-of-cons)))))

(local
 (defthmd step-is-execute-op
   (equal (step (make-state pc locals stack program))
          (execute-op (op-code (nth pc program)) (arg1 (nth pc program))
                      pc locals stack program))
   :hints (("Goal" :in-theory (union-theories (theory 'instructions)
                                              '(code-nth-of-cons step next-inst))))))

(defthmd code-run-none
  (equal (m1 s 0) s)
  :hints (("Goal" :in-theory (theory 'constant-folding) :expand ((m1 s 0)))))

(defthmd code-run-one
  (implies (and (syntaxp (and (quotep n) (quotep pc)))
                (not (zp n)))
           (equal (m1 (make-state pc locals stack program) n)
                  (m1 (let ((inst (nth pc program)))
                        (execute-op (op-code inst) (arg1 inst) pc locals stack program))
                      (+ -1 n))))
  :hints (("Goal" :in-theory (union-theories (theory 'constant-folding) '(step-is-execute-op))
           :expand ((m1 (make-state pc locals stack program) n)))))

(defthmd code-run-in-parts
  (equal (m1 s (clk+ i j))
         (m1 (m1 s i) j))
  :hints (("Goal" :in-theory '(m1-clk+))))

(defthmd code-haltedp
  (equal (haltedp (make-state pc locals stack program))
         (equal (nth pc program) '(halt)))
  :hints (("Goal" :in-theory (union-theories (theory 'constant-folding)
                                             '(haltedp next-inst code-state-parts)))))

(defthmd code-poised-at
  (equal (poised-at pcs program (make-state pc locals stack program))
         (if (member-equal pc pcs) t nil))
  :hints (("Goal" :in-theory (union-theories (theory 'constant-folding)
                                             '(poised-at code-state-parts)))))

(defun no-halt-among (pcs program)
  (or (endp pcs)
      (and (not (equal (nth (car pcs) program) '(halt)))
           (no-halt-among (cdr pcs) program))))

(defthmd poised-is-not-halted
  (implies (and (poised-at pcs program s)
                (no-halt-among pcs program))
           (not (haltedp s)))
  :hints (("Goal" :in-theory (enable poised-at haltedp next-inst)
           :induct (no-halt-among pcs program))))

(deftheory compiled-code
  (union-theories
   (theory 'constant-folding)
   '(code-state-parts code-nth-of-cons code-update-nth-of-cons code-nth-of-update-nth
     code-instructions code-run-none code-run-one code-run-in-parts code-haltedp code-poised-at
     (:e same-value) (:e no-halt-among) commutativity-of-+)))
