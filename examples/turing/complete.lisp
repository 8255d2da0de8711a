; M1 can do whatever a Turing machine can. docs/turing.md explains the statements.
;
;   clockstep check --certificate turing.cert examples/turing/complete.lisp
;   clockstep recheck turing.cert

(include-book "turing/theorems" :dir :clockstep)
(in-package "M1")

(defthm if-m1-halts-so-does-the-turing-machine
  (with-conventions
   (implies (natp i)
            (let ((s_f (m1 s_0 i)))
              (implies (haltedp s_f)
                       (tmi st tape tm (find-j st tape tm i))))))
  :hints (("Goal" :use theorem-a :in-theory (theory 'minimal-theory)))
  :rule-classes nil)

(defthm if-the-turing-machine-halts-so-does-m1
  (with-conventions
   (implies (and (natp n)
                 (tmi st tape tm n))
            (let ((s_f (m1 s_0 (find-k st tape tm n))))
              (and (haltedp s_f)
                   (equal (decode-tape-and-pos (top (pop (stack s_f))) (top (stack s_f)))
                          (tmi st tape tm n))))))
  :hints (("Goal" :use theorem-b :in-theory (theory 'minimal-theory)))
  :rule-classes nil)

; The hypotheses can be met. The doubler needs fuel for 77 moves and a last look.
(defconst *four* '(nil 1 1 1 1 1))
(assert-event (and (turing-machinep *rogers-program*) (tapep *four*)))
(assert-event (not (tmi 'q0 *four* *rogers-program* 77)))
(assert-event (equal (cdr (tmi 'q0 *four* *rogers-program* 78)) '(0 0 1 1 1 1 1 1 1 1)))
