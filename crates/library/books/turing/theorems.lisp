; M1 is Turing complete: Theorems A and B.
;
; The design of the Turing books is J Moore's, from
; "Proof Pearl: Proving a Simple Von Neumann Machine Turing Complete".

(include-book "psi")
(in-package "M1")
(local (in-theory (disable general-arithmetic)))

; For any machine TM, state ST and tape TAPE, S_0 is the state in which M1 starts.
(defmacro with-conventions (claim)
  `(implies (and (turing-machinep tm) (tapep tape))
            (let ((s_0 (make-state 0
                                   '(0 0 0 0 0 0 0 0 0 0 0 0 0)
                                   (push (nnil (state-width st tm))
                                         (push (state-width st tm)
                                               (push (encode-machine st tm)
                                                     (push (encode-pos tape)
                                                           (push (encode-tape tape)
                                                                 (push (encode-state st tm)
                                                                       nil))))))
                                   (psi))))
              ,claim)))

; A call of F on the numbers that stand for ST, TAPE and TM.
(defmacro on-encoding (f &rest more)
  `(,f (encode-state st tm) (encode-tape tape) (encode-pos tape) (encode-machine st tm)
       (state-width st tm) (nnil (state-width st tm)) ,@more))

; S_0, to compute with.
(defund initial-state (st tape tm)
  (on-encoding psi-start))

; The steps that M1 takes for N steps of tmi.
(defund find-k (st tape tm n)
  (on-encoding psi-clock n))

; The same number, in time that is polynomial in the sizes of the machine and the tape.
(defund find-k! (st tape tm n)
  (on-encoding psi-clock! n))

(local
 (defthm encoding-is-an-input
   (implies (and (turing-machinep tm) (tapep tape))
            (and (on-encoding main-input n)
                 (on-encoding tmi3-input n)))
   :hints (("Goal" :in-theory (disable tapep turing-machinep)))))

(local
 (deftheory conventions
   (union-theories (theory 'constant-folding) '(encoding-is-an-input tmi3-is-tmi))))

(defthmd find-k!-is-find-k
  (implies (and (turing-machinep tm) (tapep tape))
           (equal (find-k! st tape tm n) (find-k st tape tm n)))
  :hints (("Goal" :in-theory (union-theories (theory 'conventions)
                                             '(find-k find-k! psi-clock-closed-form)))))

(local
 (defthm s_0-is-the-start
   (with-conventions (equal s_0 (on-encoding psi-start)))
   :hints (("Goal" :in-theory (union-theories (theory 'constant-folding) '(psi-start))))
   :rule-classes nil))

(local
 (defthm simulation-from-the-start
   (implies (and (turing-machinep tm) (tapep tape))
            (let ((s_f (m1 (on-encoding psi-start) (find-k st tape tm n))))
              (and (iff (haltedp s_f) (tmi st tape tm n))
                   (implies (tmi st tape tm n)
                            (equal (decode-tape-and-pos (top (pop (stack s_f))) (top (stack s_f)))
                                   (tmi st tape tm n))))))
   :hints (("Goal" :cases ((tmi st tape tm n))
            :in-theory (union-theories (theory 'conventions)
                                       '(find-k psi-correct psi-not-halted code-state-parts))))
   :rule-classes nil))

(defthm simulation
  (with-conventions
   (let ((s_f (m1 s_0 (find-k st tape tm n))))
     (and (iff (haltedp s_f) (tmi st tape tm n))
          (implies (tmi st tape tm n)
                   (equal (decode-tape-and-pos (top (pop (stack s_f))) (top (stack s_f)))
                          (tmi st tape tm n))))))
  :hints (("Goal" :use (simulation-from-the-start s_0-is-the-start)
           :in-theory (theory 'constant-folding)))
  :rule-classes nil)

; If the Turing machine halts, so does M1, with the same tape.
(defthm theorem-b
  (with-conventions
   (implies (and (natp n)
                 (tmi st tape tm n))
            (let ((s_f (m1 s_0 (find-k st tape tm n))))
              (and (haltedp s_f)
                   (equal (decode-tape-and-pos (top (pop (stack s_f))) (top (stack s_f)))
                          (tmi st tape tm n))))))
  :hints (("Goal" :use simulation :in-theory (theory 'constant-folding)))
  :rule-classes nil)

;;; While the Turing machine runs, each of its steps costs M1 some.

(local
 (defthm clk+-of-the-same-start
   (equal (< (clk+ i j) (clk+ i k))
          (< (nfix j) (nfix k)))
   :hints (("Goal" :in-theory (enable binary-clk+)))))

(local
 (defthm clk+-of-nothing
   (equal (clk+ i 0) (nfix i))
   :hints (("Goal" :in-theory (enable binary-clk+)))))

(local
 (defthm clk+-is-positive
   (implies (posp i)
            (and (< 0 (clk+ i j))
                 (not (equal (clk+ i j) 0))))
   :hints (("Goal" :in-theory (enable binary-clk+)))))

(local
 (defthm clk+-is-no-less
   (implies (and (natp i) (< i (nfix j)))
            (< i (clk+ j k)))
   :hints (("Goal" :in-theory (enable binary-clk+)))))

(local
 (defthm tmi3-loop-clock-is-natural
   (natp (tmi3-loop-clock st tape pos tm w nnil n))
   :hints (("Goal" :expand ((tmi3-loop-clock st tape pos tm w nnil n))
            :in-theory (union-theories (theory 'constant-folding) '(natp clk+-is-natural))))
   :rule-classes :type-prescription))

(local
 (deftheory clocks
   (union-theories (theory 'constant-folding)
                   '(natp nfix zp posp clk+-is-natural clk+-of-the-same-start clk+-of-nothing
                     clk+-is-positive clk+-is-no-less tmi3-loop-clock-is-natural))))

(local
 (defthm tmi3-input-ignores-the-fuel
   (implies (syntaxp (not (equal n ''0)))
            (equal (tmi3-input st tape pos tm w nnil n)
                   (tmi3-input st tape pos tm w nnil 0)))))

(local
 (defthm tmi3-loop-clock-without-fuel
   (equal (tmi3-loop-clock st tape pos tm w nnil 0) 0)
   :hints (("Goal" :expand ((tmi3-loop-clock st tape pos tm w nnil 0))
            :in-theory (theory 'constant-folding)))))

(local
 (defthm tmi3-loop-clock-starts
   (implies (tmi3-input st tape pos tm w nnil 0)
            (< 0 (tmi3-loop-clock st tape pos tm w nnil 1)))
   :hints (("Goal" :expand ((tmi3-loop-clock st tape pos tm w nnil 1))
            :in-theory (union-theories (theory 'clocks) '(tmi3-input-ignores-the-fuel))))))

(local
 (defthm !tmi3-outside-its-input
   (implies (not (tmi3-input st tape pos tm w nnil 0))
            (not (!tmi3 st tape pos tm w nnil n)))
   :hints (("Goal" :expand ((!tmi3 st tape pos tm w nnil n))
            :in-theory (union-theories (theory 'constant-folding)
                                       '(tmi3-input-ignores-the-fuel))))))

(local
 (defthm tmi3-loop-clock-grows
   (implies (and (natp n)
                 (equal (car (!tmi3 st tape pos tm w nnil n)) 0))
            (< (tmi3-loop-clock st tape pos tm w nnil n)
               (tmi3-loop-clock st tape pos tm w nnil (+ 1 n))))
   :hints (("Goal" :induct (!tmi3 st tape pos tm w nnil n)
            :expand ((!tmi3 st tape pos tm w nnil n)
                     (tmi3-loop-clock st tape pos tm w nnil n)
                     (tmi3-loop-clock st tape pos tm w nnil (+ 1 n)))
            :in-theory (union-theories
                        (theory 'clocks)
                        '((:induction !tmi3) tmi3-input-ignores-the-fuel !tmi3-outside-its-input
                          tmi3-loop-clock-without-fuel tmi3-loop-clock-starts
                          acl2::fold-consts-in-+ unicity-of-0 fix))))))

(local
 (defthm psi-clock-grows
   (implies (and (natp n)
                 (main-input st tape pos tm w nnil n)
                 (equal (car (!tmi3 st tape pos tm w nnil n)) 0))
            (< (psi-clock st tape pos tm w nnil n)
               (psi-clock st tape pos tm w nnil (+ 1 n))))
   :hints (("Goal" :use tmi3-loop-clock-grows
            :in-theory (union-theories
                        (theory 'constant-folding)
                        '(psi-clock main-clock main-loop-clock tmi3-clock !main main-input
                          binary-clk+ nfix natp tmi3-loop-clock-is-natural))))))

(defthm find-k-monotonic
  (implies (and (turing-machinep tm) (tapep tape) (natp n)
                (not (tmi st tape tm n)))
           (< (find-k st tape tm n) (find-k st tape tm (+ 1 n))))
  :hints (("Goal" :in-theory (union-theories (theory 'conventions)
                                             '(find-k psi-clock-grows !tmi3-spec))))
  :rule-classes nil)

(defthm find-k-is-natural
  (natp (find-k st tape tm n))
  :hints (("Goal" :in-theory (union-theories (theory 'clocks) '(find-k psi-clock))))
  :rule-classes :type-prescription)

;;; Once halted, M1 stays so.

(local
 (defthm halted-state-is-fixed
   (implies (haltedp s)
            (equal (m1 s n) s))
   :hints (("Goal" :induct (m1 s n)
            :in-theory (union-theories (theory 'constant-folding)
                                       '(m1 step do-inst haltedp))))))

(defthm m1-stays-halted
  (implies (and (haltedp (m1 s i)) (natp i) (natp j) (<= i j))
           (haltedp (m1 s j)))
  :hints (("Goal" :use (:instance code-run-in-parts (j (- j i)))
           :in-theory (enable binary-clk+)))
  :rule-classes nil)

;;; So if M1 has halted after I steps, a search upwards finds when tmi has.

(local (in-theory (disable tmi tapep turing-machinep)))

(defun find-j-from (j st tape tm i)
  (declare (xargs :measure (nfix (- (nfix i) (find-k st tape tm j)))
                  :hints (("Goal" :use (:instance find-k-monotonic (n j))))))
  (if (and (turing-machinep tm) (tapep tape) (natp j)
           (not (tmi st tape tm j))
           (< (find-k st tape tm j) (nfix i)))
      (find-j-from (+ 1 j) st tape tm i)
    j))

(defund find-j (st tape tm i)
  (find-j-from 0 st tape tm i))

(local
 (defthm where-the-search-ends
   (implies (and (turing-machinep tm) (tapep tape) (natp i) (natp j))
            (or (tmi st tape tm (find-j-from j st tape tm i))
                (<= i (find-k st tape tm (find-j-from j st tape tm i)))))
   :hints (("Goal" :induct (find-j-from j st tape tm i)))
   :rule-classes nil))

(local
 (defthm theorem-a-from-the-start
   (implies (and (turing-machinep tm) (tapep tape) (natp i)
                 (haltedp (m1 (on-encoding psi-start) i)))
            (tmi st tape tm (find-j st tape tm i)))
   :hints (("Goal"
            :use ((:instance where-the-search-ends (j 0))
                  (:instance simulation-from-the-start (n (find-j st tape tm i)))
                  (:instance m1-stays-halted
                             (s (on-encoding psi-start))
                             (j (find-k st tape tm (find-j st tape tm i)))))
            :in-theory (union-theories (theory 'constant-folding)
                                       '(find-j natp find-k-is-natural))))
   :rule-classes nil))

; If M1 halts, so does the Turing machine.
(defthm theorem-a
  (with-conventions
   (implies (natp i)
            (let ((s_f (m1 s_0 i)))
              (implies (haltedp s_f)
                       (tmi st tape tm (find-j st tape tm i))))))
  :hints (("Goal" :use (theorem-a-from-the-start s_0-is-the-start)
           :in-theory (theory 'constant-folding)))
  :rule-classes nil)
