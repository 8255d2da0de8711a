; TIMES and EXP meet their contracts. Each event exports a clock and a theorem about it.

(in-package "SMALL")

(include-book "verify")

(defconst *defs* (list *times* *exp*))

(defprogram times
  :machine small-machine :code *defs* :entry (times . 0)
  :locals (i j product)
  :requires (and (natp i) (natp j))
  :ensures (equal product (* (old i) j))
  :loops (((times . 1)
           :invariant (and (natp i) (natp product)
                           (equal (+ product (* i j)) (* (old i) j)))
           :decreases i)))

; The call of TIMES is known only by its contract.
(defprogram exp
  :machine small-machine :code *defs* :entry (exp . 0) :uses (times)
  :locals (i j product base count)
  :requires (and (natp i) (natp j))
  :ensures (equal j (expt (old i) (old j)))
  :loops (((exp . 3)
           :invariant (and (natp j) (natp count) (equal base (old i))
                           (equal (* j (expt base count)) (expt base (old j))))
           :decreases count)))
