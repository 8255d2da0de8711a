; The Small Machine, described for DEFPROGRAM and DEFSEMANTICS.

(in-package "SMALL")

(include-book "machine")
(include-book "machines/verify" :dir :clockstep)

(defmachine small-machine
  :step (step s)
  :run (sm s n)
  :state (st pc stk mem nil defs)
  :pc pc
  :code defs
  :locals mem
  :nth get
  :returns (equal (fetch (pc s) (defs s)) '(ret))
  :calls stk)
