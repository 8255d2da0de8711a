; A subroutine's correctness theorem says that a call comes back with the stack that it left. That
; implies that the subroutine terminates: run by itself, with an empty stack, it halts.
;
; Until it halts, a run does not notice what lies under its stack. So if the run by itself never
; halted, the call would keep its return address for ever, and its stack would stay too long.

(in-package "SMALL")

(include-book "machine")

(defun deepen (s below)
  (st (pc s) (append (stk s) below) (mem s) (haltedp s) (defs s)))

(defthm a-halted-machine-stays
  (implies (haltedp s)
           (and (equal (step s) s)
                (equal (sm s n) s))))

(local (defthm a-step-ignores-what-lies-below
         (implies (not (haltedp (step s)))
                  (equal (step (deepen s below)) (deepen (step s) below)))
         :hints (("Goal" :in-theory (disable fetch next-pc nfix get put)))))

(local (in-theory (disable step deepen)))

(local (defthm a-run-ignores-what-lies-below
         (implies (not (haltedp (sm s n)))
                  (equal (sm (deepen s below) n) (deepen (sm s n) below)))
         :hints (("Goal" :induct (sm s n))
                 ("Subgoal *1/2" :cases ((haltedp (step s)))))
         :rule-classes nil))

(local (defthm halting-is-for-good
         (implies (and (not (zp n)) (haltedp (sm s (- n 1))))
                  (haltedp (sm s n)))
         :hints (("Goal" :induct (sm s n)))
         :rule-classes nil))

(local (defthm len-of-append
         (equal (len (append x y)) (+ (len x) (len y)))))

(local (defthm a-longer-stack-differs
         (not (equal (append x (cons address stk)) stk))
         :hints (("Goal" :use (:instance len-of-append (y (cons address stk)))
                         :in-theory (disable len-of-append)))))

(defthm correctness-implies-termination
  (implies (and (not (haltedp s))
                (equal (fetch (pc s) (defs s)) (list 'call name))
                (not (zp n))
                (equal (stk (sm s n)) (stk s)))
           (haltedp (sm (st (cons name 0) nil (mem s) nil (defs s)) n)))
  :hints (("Goal" :expand ((sm s n) (step s))
                  :use ((:instance a-run-ignores-what-lies-below
                                   (s (st (cons name 0) nil (mem s) nil (defs s)))
                                   (below (cons (next-pc (pc s)) (stk s)))
                                   (n (- n 1)))
                        (:instance halting-is-for-good
                                   (s (st (cons name 0) nil (mem s) nil (defs s)))))
                  :in-theory (e/d (deepen) (fetch next-pc sm))))
  :rule-classes nil)
