; The Small Machine of J Moore's "An NQTHM Formalization of a Small Machine" (1991): a memory of
; natural numbers, named subroutines and a stack of return addresses.
;
;   (move a b)    mem[a] := mem[b]              (jumpz a n)   go to n if mem[a] is 0
;   (movi a v)    mem[a] := v                   (jump n)      go to n
;   (add a b)     mem[a] := mem[a] + mem[b]     (call name)   start a subroutine
;   (subi a v)    mem[a] := mem[a] - v, or 0    (ret)         return, or halt if the stack is empty
;
; A pc is (name . n). DEFS is a list of subroutines, each (name instruction ...).

(in-package "SMALL")

(include-book "arithmetic-5/top" :dir :clockstep)

(defun get (n list)
  (if (zp n) (car list) (get (- n 1) (cdr list))))

(defun put (n value list)
  (if (zp n)
      (cons value (cdr list))
    (cons (car list) (put (- n 1) value (cdr list)))))

(defun st (pc stk mem haltedp defs) (list pc stk mem haltedp defs))
(defun pc (s) (get 0 s))
(defun stk (s) (get 1 s))
(defun mem (s) (get 2 s))
(defun haltedp (s) (get 3 s))
(defun defs (s) (get 4 s))

(defthm parts-of-a-state
  (let ((s (st pc stk mem haltedp defs)))
    (and (equal (pc s) pc)
         (equal (stk s) stk)
         (equal (mem s) mem)
         (equal (haltedp s) haltedp)
         (equal (defs s) defs))))

(defthm equal-states
  (equal (equal (st pc stk mem haltedp defs) (st pc2 stk2 mem2 haltedp2 defs2))
         (and (equal pc pc2) (equal stk stk2) (equal mem mem2)
              (equal haltedp haltedp2) (equal defs defs2))))

(in-theory (disable st pc stk mem haltedp defs (:executable-counterpart st)))

(defun fetch (pc defs) (get (cdr pc) (cdr (assoc-equal (car pc) defs))))
(defun next-pc (pc) (cons (car pc) (+ 1 (nfix (cdr pc)))))

(defun store (address value s)
  (st (next-pc (pc s)) (stk s) (put address value (mem s)) nil (defs s)))

(defun go-to (pc stk s)
  (st pc stk (mem s) nil (defs s)))

(defun execute (instruction s)
  (let* ((a (cadr instruction))
         (b (caddr instruction))
         (pc (pc s))
         (stk (stk s)))
    (case (car instruction)
      (move (store a (get b (mem s)) s))
      (movi (store a b s))
      (add (store a (+ (nfix (get a (mem s))) (nfix (get b (mem s)))) s))
      (subi (store a (nfix (- (nfix (get a (mem s))) (nfix b))) s))
      (jumpz (go-to (if (zp (get a (mem s))) (cons (car pc) b) (next-pc pc)) stk s))
      (jump (go-to (cons (car pc) a) stk s))
      (call (go-to (cons a 0) (cons (next-pc pc) stk) s))
      (ret (if (consp stk) (go-to (car stk) (cdr stk) s) (st pc stk (mem s) t (defs s))))
      (otherwise s))))

(defun step (s)
  (if (haltedp s) s (execute (fetch (pc s) (defs s)) s)))

(defun sm (s n)
  (if (zp n) s (sm (step s) (- n 1))))

; Two subroutines. TIMES leaves mem[0] * mem[1] in mem[2]. EXP leaves mem[0] ^ mem[1] in mem[1].

(defconst *times*
  '(times (movi 2 0)     ; 0
          (jumpz 0 5)    ; 1
          (add 2 1)      ; 2
          (subi 0 1)     ; 3
          (jump 1)       ; 4
          (ret)))        ; 5

(defconst *exp*
  '(exp (move 3 0)       ; 0
        (move 4 1)       ; 1
        (movi 1 1)       ; 2
        (jumpz 4 9)      ; 3
        (move 0 3)       ; 4
        (call times)     ; 5
        (move 1 2)       ; 6
        (subi 4 1)       ; 7
        (jump 3)         ; 8
        (ret)))          ; 9
