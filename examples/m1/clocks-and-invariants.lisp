; A proof by a clock and a proof by an invariant are equally strong: each can be turned into the
; other, for total and for partial correctness. The machine is arbitrary, so by functional
; instantiation this holds for M1 and for any other.

(in-package "ACL2")

(encapsulate (((next *) => *) ((halted *) => *))
  (local (defun next (s) s))
  (local (defun halted (s) s))
  (defthm halted-for-good
    (implies (halted s) (equal (next s) s))))

(defun run (s n)
  (if (zp n) s (run (next s) (- n 1))))

(defthm run-when-halted
  (implies (halted s) (equal (run s n) s)))

(defstub pre (s) t)
(defstub post (s) t)

; 1. From an invariant to a clock. The hypotheses come as predicates, (invariant-proof) and
; (measure-proof), so that PRE and POST stay arbitrary for the other direction.

(defstub inv (s) t)
(defstub rank (s) t)

(defun-sk invariant-proof ()
  (forall (s) (and (implies (pre s) (inv s))
                   (implies (and (inv s) (not (halted s))) (inv (next s)))
                   (implies (and (inv s) (halted s)) (post s)))))

(defun-sk measure-proof ()
  (forall (s) (and (o-p (rank s))
                   (implies (and (inv s) (not (halted s)))
                            (o< (rank (next s)) (rank s))))))

(defthm what-the-invariant-gives
  (implies (invariant-proof)
           (and (implies (pre s) (inv s))
                (implies (and (inv s) (not (halted s))) (inv (next s)))
                (implies (and (inv s) (halted s)) (post s))))
  :hints (("Goal" :use invariant-proof-necc :in-theory (theory 'minimal-theory))))

(defthm what-the-measure-gives
  (implies (measure-proof)
           (and (o-p (rank s))
                (implies (and (inv s) (not (halted s)))
                         (o< (rank (next s)) (rank s)))))
  :hints (("Goal" :use measure-proof-necc :in-theory (theory 'minimal-theory))))

(in-theory (disable invariant-proof (invariant-proof) invariant-proof-necc
                    measure-proof (measure-proof) measure-proof-necc))

(defthm runs-keep-the-invariant
  (implies (and (invariant-proof) (inv s))
           (inv (run s n)))
  :hints (("Goal" :induct (run s n))
          ("Subgoal *1/2" :cases ((halted s)))))

(defthm partial-correctness-from-an-invariant
  (implies (and (invariant-proof) (pre s) (halted (run s n)))
           (post (run s n))))

(defun derived-clock (s)
  (declare (xargs :measure (if (measure-proof) (rank s) 0)))
  (if (and (measure-proof) (inv s) (not (halted s)))
      (+ 1 (derived-clock (next s)))
    0))

(defthm the-derived-clock-is-enough
  (implies (and (invariant-proof) (measure-proof) (inv s))
           (halted (run s (derived-clock s))))
  :hints (("Goal" :induct (derived-clock s))))

(defthm total-correctness-from-an-invariant
  (implies (and (invariant-proof) (measure-proof) (pre s))
           (and (halted (run s (derived-clock s)))
                (post (run s (derived-clock s))))))

; 2. From partial correctness to an invariant: "if it halts from here, it halts well".

(defun-sk partial-proof ()
  (forall (s n) (implies (and (pre s) (halted (run s n))) (post (run s n)))))

(defun-sk derived-inv (s)
  (forall (n) (implies (halted (run s n)) (post (run s n)))))

(in-theory (disable partial-proof (partial-proof) partial-proof-necc derived-inv derived-inv-necc))

(defthm the-derived-invariant-starts
  (implies (and (partial-proof) (pre s))
           (derived-inv s))
  :hints (("Goal" :expand (derived-inv s)
           :use (:instance partial-proof-necc (n (derived-inv-witness s))))))

(defthm one-step-more
  (equal (run (next s) n) (run s (+ 1 (nfix n))))
  :rule-classes nil)

(defthm the-derived-invariant-is-kept
  (implies (derived-inv s) (derived-inv (next s)))
  :hints (("Goal" :expand (derived-inv (next s))
           :in-theory (disable run nfix)
           :use ((:instance one-step-more (n (derived-inv-witness (next s))))
                 (:instance derived-inv-necc (n (+ 1 (nfix (derived-inv-witness (next s))))))))))

(defthm the-derived-invariant-suffices
  (implies (and (derived-inv s) (halted s))
           (post s))
  :hints (("Goal" :use (:instance derived-inv-necc (n 0)))))

; 3. From a clock to an invariant and a measure. The invariant adds "it halts from here", and the
; measure is the number of steps that are left.

(defstub clock (s) t)

(defun-sk clock-proof ()
  (forall (s) (implies (pre s)
                       (and (halted (run s (clock s))) (post (run s (clock s)))))))

(defun-sk halts-well (s)
  (exists (n) (and (halted (run s n)) (post (run s n)))))

(in-theory (disable clock-proof (clock-proof) clock-proof-necc halts-well halts-well-suff))

(defun steps-left (s bound)
  (declare (xargs :measure (nfix bound)))
  (if (or (zp bound) (halted s)) 0 (+ 1 (steps-left (next s) (- bound 1)))))

(defun derived-rank (s)
  (steps-left s (halts-well-witness s)))

(defthm halting-well-starts
  (implies (and (clock-proof) (pre s))
           (halts-well s))
  :hints (("Goal" :use (clock-proof-necc (:instance halts-well-suff (n (clock s)))))))

(defthm halting-well-is-kept
  (implies (and (halts-well s) (not (halted s)))
           (halts-well (next s)))
  :hints (("Goal" :expand ((halts-well s) (run s (halts-well-witness s)))
           :use (:instance halts-well-suff (s (next s)) (n (- (halts-well-witness s) 1))))))

(defthm halting-well-suffices
  (implies (and (halts-well s) (halted s))
           (post s))
  :hints (("Goal" :expand (halts-well s))))

(defun count-both-down (s i j)
  (if (zp i) (list s j) (count-both-down (next s) (- i 1) (- j 1))))

(defthm any-sufficient-bound-will-do
  (implies (and (halted (run s i)) (halted (run s j)))
           (equal (steps-left s i) (steps-left s j)))
  :hints (("Goal" :induct (count-both-down s i j)
           :expand ((steps-left s i) (steps-left s j) (run s i) (run s j))))
  :rule-classes nil)

(defthm the-derived-rank-falls
  (implies (and (halts-well s) (not (halted s)))
           (and (natp (derived-rank (next s)))
                (< (derived-rank (next s)) (derived-rank s))))
  :hints (("Goal" :use (halting-well-is-kept
                        (:instance any-sufficient-bound-will-do
                                   (s (next s))
                                   (i (- (halts-well-witness s) 1))
                                   (j (halts-well-witness (next s)))))
           :in-theory (e/d (halts-well) (halting-well-is-kept))
           :expand ((run s (halts-well-witness s)) (steps-left s (halts-well-witness s))))))
