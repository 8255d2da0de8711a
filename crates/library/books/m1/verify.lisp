; M1, described for DEFPROGRAM and DEFSEMANTICS. See docs/programs.md.
;
; The design of M1 is J Moore's.

(include-book "m1")
(in-package "M1")

(include-book "machines/verify" :dir :clockstep)

(local (defthm nth-of-an-atom
         (implies (not (consp list)) (equal (nth n list) nil))))

(defmachine m1
  :step (step s)
  :run (m1 s n)
  :state (make-state pc locals stack program)
  :pc pc
  :code program
  :locals locals
  :nth nth
  :fetch nth
  :halted (haltedp s)
  :result (top (stack s))
  :opaque (push top pop)
  :rules (stacks))
