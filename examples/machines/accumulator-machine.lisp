; A machine whose state is a stobj, with one accumulator and a memory of named cells. Contracts
; speak of the memory through FETCH-CELL, so that function is opaque and comes with its rule.

(in-package "ACL2")

(include-book "machines/verify" :dir :clockstep)

(defstobj cpu counter accumulator memory finished code)

(defund fetch-cell (name memory) (cdr (assoc-equal name memory)))
(defund store-cell (name value memory) (cons (cons name value) memory))

(defthm fetch-after-store
  (equal (fetch-cell a (store-cell b value memory))
         (if (equal a b) value (fetch-cell a memory)))
  :hints (("Goal" :in-theory (enable fetch-cell store-cell))))

(defun cycle (cpu)
  (declare (xargs :stobjs cpu :verify-guards nil))
  (let* ((instruction (nth (counter cpu) (code cpu)))
         (operand (cadr instruction))
         (next (+ 1 (counter cpu))))
    (if (finished cpu)
        cpu
      (case (car instruction)
        (load (let ((cpu (update-accumulator (fetch-cell operand (memory cpu)) cpu)))
                (update-counter next cpu)))
        (store (let ((cpu (update-memory (store-cell operand (accumulator cpu) (memory cpu)) cpu)))
                 (update-counter next cpu)))
        (add (let ((cpu (update-accumulator (+ operand (accumulator cpu)) cpu)))
               (update-counter next cpu)))
        (jump-if-zero (update-counter (if (zp (accumulator cpu)) operand next) cpu))
        (jump (update-counter operand cpu))
        (otherwise (update-finished t cpu))))))

(defun cycles (n cpu)
  (declare (xargs :stobjs cpu :verify-guards nil))
  (if (zp n) cpu (let ((cpu (cycle cpu))) (cycles (- n 1) cpu))))

(defmachine accumulator-machine
  :step (cycle cpu)
  :run (cycles n cpu)
  :state (list counter accumulator memory finished code)
  :pc counter
  :code code
  :fetch nth
  :halted (finished cpu)
  :result (accumulator cpu)
  :opaque (fetch-cell store-cell)
  :rules (fetch-after-store))

(defun y-plus-twice-x (memory)
  (+ (fetch-cell 'y memory) (* 2 (fetch-cell 'x memory))))

(defprogram add-twice
  :machine accumulator-machine
  :requires (and (not finished) (natp (fetch-cell 'x memory)) (natp (fetch-cell 'y memory)))
  :ensures (equal result (y-plus-twice-x (old memory)))
  :loops ((0 :invariant (and (natp (fetch-cell 'x memory))
                             (natp (fetch-cell 'y memory))
                             (equal (y-plus-twice-x memory) (y-plus-twice-x (old memory))))
             :decreases (fetch-cell 'x memory)))
  :code ((load x) (jump-if-zero 8)
         (add -1) (store x)
         (load y) (add 2) (store y)
         (jump 0)
         (load y) (finish)))
