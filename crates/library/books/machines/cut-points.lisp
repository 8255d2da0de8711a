; Floyd's method, proved once for all machines and programs. DEFPROGRAM instantiates it.
;
; A configuration c stands for the machine at a cut point. Its car is the cut point's label, which
; is 0 at the end of the program. The machine goes from (state-at c) to (state-at (next c)) in
; (ticks c) steps. Assertions may also speak of o, the values with which the program started.

(in-package "MACHINE")

(include-book "progress")

(encapsulate (((run * *) => *) ((state-at *) => *) ((next *) => *) ((ticks *) => *)
              ((invariant * *) => *) ((goal * *) => *))
  (local (defun run (s n) (declare (ignore n)) s))
  (local (defun state-at (c) c))
  (local (defun next (c) c))
  (local (defun ticks (c) c))
  (local (defun invariant (o c) (declare (ignore o c)) nil))
  (local (defun goal (o s) (declare (ignore o s)) t))
  (defthm run-zero
    (equal (run s 0) s))
  (defthm run-in-sequence
    (equal (run s (clock+ i j)) (run (run s i) j)))
  (defthm invariant-at-the-end
    (implies (and (invariant o c) (equal (car c) 0))
             (goal o (state-at c))))
  (defthm invariant-at-the-next
    (implies (and (invariant o c) (not (equal (car c) 0)))
             (invariant o (next c))))
  (defthm run-to-the-next
    (implies (and (invariant o c) (not (equal (car c) 0)))
             (equal (run (state-at c) (ticks c)) (state-at (next c))))))

(local (in-theory (disable clock+)))

; Total correctness: each move lowers a rank.

(encapsulate (((rank * *) => *) ((depth) => *) ((clock * *) => *) ((total * *) => *))
  (local (defun rank (o c) (declare (ignore o c)) nil))
  (local (defun depth () 0))
  (local (defun clock (o c) (declare (ignore o c)) 0))
  (local (defun total (o c) (declare (ignore o c)) nil))
  (defthm total-is-invariant
    (implies (total o c) (invariant o c)))
  (defthm total-at-the-next
    (implies (and (total o c) (not (equal (car c) 0)))
             (and (total o (next c))
                  (rank< (rank o (next c)) (rank o c) (depth)))))
  (defthm clock-at-the-end
    (implies (equal (car c) 0)
             (equal (clock o c) 0)))
  (defthm clock-before-the-end
    (implies (and (total o c) (not (equal (car c) 0)))
             (equal (clock o c) (clock+ (ticks c) (clock o (next c)))))
    :rule-classes nil))

(local (defun by-rank (o c)
         (declare (xargs :measure (rank-ordinal (rank o c) (depth))))
         (if (and (total o c) (not (equal (car c) 0)))
             (by-rank o (next c))
           (list o c))))

(local (defthm total-step
         (implies (and (total o c) (not (equal (car c) 0)))
                  (equal (run (state-at c) (clock o c))
                         (run (state-at (next c)) (clock o (next c)))))
         :hints (("Goal" :use (clock-before-the-end run-to-the-next total-is-invariant
                               (:instance run-in-sequence
                                          (s (state-at c)) (i (ticks c)) (j (clock o (next c)))))
                  :in-theory (theory 'minimal-theory)))))

(defthm total-correctness
  (implies (total o c)
           (goal o (run (state-at c) (clock o c))))
  :hints (("Goal" :induct (by-rank o c)))
  :rule-classes nil)

; Partial correctness: a halted machine stays as it is, and halts only at the end. A move of no
; steps, as when a program starts at the head of a loop, must lower the label.

(encapsulate (((halted *) => *) ((partial * *) => *))
  (local (defun halted (s) (declare (ignore s)) nil))
  (local (defun partial (o c) (declare (ignore o c)) nil))
  (defthm halted-for-good
    (implies (halted s) (equal (run s n) s)))
  (defthm partial-is-invariant
    (implies (partial o c) (invariant o c)))
  (defthm halted-at-the-end
    (implies (and (partial o c) (equal (car c) 0))
             (halted (state-at c))))
  (defthm partial-at-the-next
    (implies (and (partial o c) (not (equal (car c) 0)))
             (and (partial o (next c))
                  (not (halted (state-at c))))))
  (defthm idle-moves-descend
    (implies (and (partial o c) (not (equal (car c) 0)) (zp (ticks c)))
             (descends (car (next c)) (car c)))))

(local (in-theory (disable descends)))

(local (defthm fewer-steps-descend
         (implies (and (natp n) (not (zp i)) (<= i n))
                  (descends (+ n (- i)) n))
         :hints (("Goal" :in-theory (enable descends)))))

(local (defun by-steps (o c n)
         (declare (xargs :measure (rank-ordinal (list n (car c)) 2)
                         :hints (("Goal" :in-theory (enable rank<-cons)))))
         (cond ((not (and (partial o c) (not (equal (car c) 0)) (natp n))) (list o c n))
               ((zp (ticks c)) (by-steps o (next c) n))
               ((<= (ticks c) n) (by-steps o (next c) (+ n (- (ticks c)))))
               (t (list o c n)))))

(local (defthm run-no-steps
         (implies (zp n) (equal (run s n) s))
         :hints (("Goal" :use (:instance run-in-sequence (i n) (j 0))
                  :in-theory (e/d (clock+) (run-in-sequence))))))

(local (defthm the-rest-adds-up
         (implies (and (natp i) (natp n) (<= i n))
                  (equal (clock+ i (+ n (- i))) n))
         :hints (("Goal" :in-theory (enable clock+)))
         :rule-classes nil))

(local (defthm run-the-rest
         (implies (and (natp i) (natp n) (<= i n))
                  (equal (run (run s i) (+ n (- i))) (run s n)))
         :hints (("Goal" :use (the-rest-adds-up (:instance run-in-sequence (j (+ n (- i)))))
                  :in-theory (theory 'minimal-theory)))
         :rule-classes nil))

(local (defthm idle-move
         (implies (and (partial o c) (not (equal (car c) 0)) (zp (ticks c)))
                  (equal (state-at (next c)) (state-at c)))
         :hints (("Goal" :use run-to-the-next :in-theory (disable run-to-the-next)))))

(local (defthm whole-move
         (implies (and (partial o c) (not (equal (car c) 0))
                       (natp n) (not (zp (ticks c))) (<= (ticks c) n))
                  (equal (run (state-at (next c)) (+ n (- (ticks c))))
                         (run (state-at c) n)))
         :hints (("Goal" :use (run-to-the-next
                               (:instance run-the-rest (s (state-at c)) (i (ticks c))))
                  :in-theory (disable run-to-the-next)))))

(local (defthm halting-within-a-move
         (implies (and (partial o c) (not (equal (car c) 0))
                       (natp n) (not (zp (ticks c))) (< n (ticks c))
                       (halted (run (state-at c) n)))
                  (equal (run (state-at c) n) (state-at (next c))))
         :hints (("Goal" :use (run-to-the-next
                               (:instance run-the-rest (s (state-at c)) (i n) (n (ticks c))))
                  :in-theory (disable run-to-the-next)))
         :rule-classes nil))

(local (defthm goal-when-halted
         (implies (and (partial o c) (halted (state-at c)))
                  (goal o (state-at c)))
         :hints (("Goal" :cases ((equal (car c) 0))))))

(local (defthm goal-within-a-move
         (implies (and (partial o c) (not (equal (car c) 0))
                       (natp n) (not (zp (ticks c))) (< n (ticks c))
                       (halted (run (state-at c) n)))
                  (goal o (run (state-at c) n)))
         :hints (("Goal" :use (halting-within-a-move partial-at-the-next
                               (:instance goal-when-halted (c (next c))))
                  :in-theory (theory 'minimal-theory)))))

(defthm partial-correctness
  (implies (and (partial o c) (halted (run (state-at c) n)))
           (goal o (run (state-at c) n)))
  :hints (("Goal" :induct (by-steps o c n)))
  :rule-classes nil)
