; Three ways to prove TIMES correct without DEFPROGRAM, for any DEFS that has it.

(in-package "SMALL")

(include-book "machine")

(defthm get-put
  (implies (and (natp i) (natp j))
           (equal (get i (put j value mem))
                  (if (equal i j) value (get i mem)))))

(in-theory (disable get put))

(defthm step-a-known-instruction
  (implies (consp (fetch (pc s) (defs s)))
           (equal (step s)
                  (if (haltedp s) s (execute (fetch (pc s) (defs s)) s))))
  :hints (("Goal" :in-theory (disable execute fetch))))

(defthm run-a-known-number-of-steps
  (implies (syntaxp (quotep n))
           (equal (sm s n) (if (zp n) s (sm (step s) (- n 1))))))

(defund clock+ (i j) (+ (nfix i) (nfix j)))

(defthm run-in-sequence
  (equal (sm s (clock+ i j)) (sm (sm s i) j))
  :hints (("Goal" :induct (sm s i) :in-theory (e/d (clock+) (step step-a-known-instruction)))))

(in-theory (disable step sm))

; ---------------------------------------------------------------------------------------------
; The functional style: a function on memories says what the code does, and the rest of the proof
; never mentions the machine.

(defun times-loop (mem)
  (declare (xargs :measure (nfix (get 0 mem))))
  (if (zp (get 0 mem))
      mem
    (times-loop (put 0 (- (get 0 mem) 1)
                     (put 2 (+ (nfix (get 2 mem)) (nfix (get 1 mem))) mem)))))

(defun times-function (mem) (times-loop (put 2 0 mem)))

(defthm times-loop-multiplies
  (implies (natp (get 2 mem))
           (equal (get 2 (times-loop mem))
                  (+ (get 2 mem) (* (nfix (get 0 mem)) (nfix (get 1 mem)))))))

(defthm times-function-multiplies
  (equal (get 2 (times-function mem))
         (* (nfix (get 0 mem)) (nfix (get 1 mem)))))

; ---------------------------------------------------------------------------------------------
; The clock style: a function counts the steps from the call to the instruction after it.

(defun loop-clock (i)
  (if (zp i) 0 (clock+ 4 (loop-clock (- i 1)))))

(defun call-clock (i) (clock+ 2 (clock+ (loop-clock i) 2)))

(in-theory (disable (:executable-counterpart clock+)))

(defthm the-machine-runs-times-loop
  (implies (equal (assoc-equal 'times defs) *times*)
           (equal (sm (st '(times . 1) stk mem nil defs) (loop-clock (get 0 mem)))
                  (st '(times . 1) stk (times-loop mem) nil defs)))
  :hints (("Goal" :induct (times-loop mem))))

(defthm times-loop-ends-at-zero
  (zp (get 0 (times-loop mem))))

(defthm the-machine-runs-times-function
  (implies (and (equal (fetch pc defs) '(call times))
                (equal (assoc-equal 'times defs) *times*))
           (equal (sm (st pc stk mem nil defs) (call-clock (get 0 mem)))
                  (st (next-pc pc) stk (times-function mem) nil defs)))
  :hints (("Goal" :use (:instance the-machine-runs-times-loop
                                  (stk (cons (next-pc pc) stk)) (mem (put 2 0 mem)))
                  :in-theory (disable the-machine-runs-times-loop))))

; ---------------------------------------------------------------------------------------------
; The inductive-assertion style: an assertion for each pc, kept by every step. It needs no clock,
; and so says nothing of termination.

(defun times-assertion (i j s)
  (let ((count (get 0 (mem s)))
        (sum (get 2 (mem s)))
        (pc (pc s)))
    (and (natp count) (natp j) (equal (get 1 (mem s)) j)
         (atom (stk s))
         (equal (assoc-equal 'times (defs s)) *times*)
         (cond ((equal pc '(times . 0)) (equal count i))
               ((not (natp sum)) nil)
               ((equal pc '(times . 1)) (equal (+ sum (* count j)) (* i j)))
               ((equal pc '(times . 2)) (and (< 0 count) (equal (+ sum (* count j)) (* i j))))
               ((equal pc '(times . 3)) (and (< 0 count) (equal (+ sum (* count j)) (+ j (* i j)))))
               ((equal pc '(times . 4)) (equal (+ sum (* count j)) (* i j)))
               (t (and (equal pc '(times . 5)) (equal sum (* i j))))))))

(defthm a-step-keeps-times-assertion
  (implies (times-assertion i j s)
           (times-assertion i j (step s))))

(defthm a-run-keeps-times-assertion
  (implies (times-assertion i j s)
           (times-assertion i j (sm s n)))
  :hints (("Goal" :in-theory (e/d (sm) (times-assertion step-a-known-instruction))))
  :rule-classes nil)

(defthm times-is-partially-correct
  (let ((end (sm (st '(times . 0) nil mem nil defs) n)))
    (implies (and (natp (get 0 mem)) (natp (get 1 mem))
                  (equal (assoc-equal 'times defs) *times*)
                  (equal (pc end) '(times . 5)))
             (equal (get 2 (mem end)) (* (get 0 mem) (get 1 mem)))))
  :hints (("Goal" :use (:instance a-run-keeps-times-assertion
                                  (i (get 0 mem)) (j (get 1 mem))
                                  (s (st '(times . 0) nil mem nil defs))))))
