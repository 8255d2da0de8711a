; From tmi to tmi3, which works on numbers alone, one change of representation at a time.
;
; The design of the Turing books is J Moore's, from
; "Proof Pearl: Proving a Simple Von Neumann Machine Turing Complete".

(include-book "encoding")
(in-package "M1")
(local (in-theory (disable general-arithmetic)))

;;; tmi1: states and operations are numbers.

(defun new-tape1 (op tape)
  (new-tape (cond ((symp op) op) ((equal op 2) 'l) (t 'r))
            tape))

(defun tmi1 (st tape tm n)
  (declare (xargs :measure (nfix n)))
  (cond ((zp n) nil)
        ((instr st (current-sym tape) tm)
         (tmi1 (st-out (instr st (current-sym tape) tm))
               (new-tape1 (op (instr st (current-sym tape) tm)) tape)
               tm
               (- n 1)))
        (t tape)))

(defthm tapep-of-new-tape1
  (implies (tapep tape)
           (tapep (new-tape1 op tape))))

(local
 (defthm new-tape1-of-op-number
   (implies (operationp op)
            (equal (new-tape1 (op-number op) tape)
                   (new-tape op tape)))))

(local
 (defun names-coverp (names tm)
   (or (endp tm)
       (and (member-equal (st-in (car tm)) names)
            (member-equal (st-out (car tm)) names)
            (names-coverp names (cdr tm))))))

(local
 (defthm parts-of-rename-cell
   (and (equal (st-in (rename-cell cell names)) (state-number (st-in cell) names))
        (equal (sym (rename-cell cell names)) (sym cell))
        (equal (op (rename-cell cell names)) (op-number (op cell)))
        (equal (st-out (rename-cell cell names)) (state-number (st-out cell) names)))))

(local
 (defthm parts-of-a-cell
   (implies (cellp cell)
            (and (consp cell) (symp (sym cell)) (operationp (op cell))))
   :rule-classes :forward-chaining))

(local (in-theory (disable st-in sym op st-out rename-cell cellp current-sym new-tape new-tape1
                           tapep symp operationp op-number)))

(local
 (defthm state-numbers-differ
   (implies (and (member-equal a names) (member-equal b names))
            (equal (equal (state-number a names) (state-number b names))
                   (equal a b)))
   :hints (("Goal" :induct (len names)))))

(local
 (defthm instr-of-rename
   (implies (and (turing-machinep tm) (names-coverp names tm) (member-equal st names))
            (equal (instr (state-number st names) sym (rename tm names))
                   (and (instr st sym tm)
                        (rename-cell (instr st sym tm) names))))
   :hints (("Goal" :induct (instr st sym tm)))))

(local
 (defthm instr-has-an-operation
   (implies (and (turing-machinep tm) (instr st sym tm))
            (operationp (op (instr st sym tm))))
   :hints (("Goal" :induct (instr st sym tm)))))

(local
 (defthm instr-enters-a-named-state
   (implies (and (names-coverp names tm) (instr st sym tm))
            (member-equal (st-out (instr st sym tm)) names))
   :hints (("Goal" :induct (instr st sym tm)))))

(local
 (defthm tmi1-with-any-names
   (implies (and (turing-machinep tm) (names-coverp names tm) (member-equal st names))
            (equal (tmi1 (state-number st names) tape (rename tm names) n)
                   (tmi st tape tm n)))
   :hints (("Goal" :induct (tmi st tape tm n)
            :expand ((tmi1 (state-number st names) tape (rename tm names) n))
            :in-theory (disable instr rename state-number turing-machinep names-coverp)))))

(local
 (defthm more-names-cover
   (implies (names-coverp names tm)
            (names-coverp (cons name names) tm))
   :hints (("Goal" :induct (len tm)))))

(local
 (defthm state-names-cover
   (and (names-coverp (state-names st tm) tm)
        (member-equal st (state-names st tm)))
   :hints (("Goal" :induct (state-names st tm)))))

(defthm tmi1-is-tmi
  (implies (turing-machinep tm)
           (let ((names (state-names st tm)))
             (equal (tmi1 (state-number st names) tape (rename tm names) n)
                    (tmi st tape tm n)))))

;;; tmi2: the description is a number.

(defun nst-in (cell w) (mod cell (expt 2 w)))
(defun nsym (cell w) (mod (floor cell (expt 2 w)) 2))
(defun nop (cell w) (mod (floor (floor cell (expt 2 w)) 2) 8))
(defun nst-out (cell w) (mod (floor (floor (floor cell (expt 2 w)) 2) 8) (expt 2 w)))
(defun ncar (tm w) (mod tm (cell-size w)))
(defun ncdr (tm w) (floor tm (cell-size w)))

(defthm fields-are-natural
  (implies (and (natp x) (natp w))
           (and (natp (nst-in x w)) (natp (nsym x w)) (natp (nop x w)) (natp (nst-out x w))
                (natp (ncar x w)) (natp (ncdr x w))))
  :rule-classes
  ((:type-prescription :corollary (implies (and (natp x) (natp w)) (natp (nst-in x w))))
   (:type-prescription :corollary (implies (and (natp x) (natp w)) (natp (nsym x w))))
   (:type-prescription :corollary (implies (and (natp x) (natp w)) (natp (nop x w))))
   (:type-prescription :corollary (implies (and (natp x) (natp w)) (natp (nst-out x w))))
   (:type-prescription :corollary (implies (and (natp x) (natp w)) (natp (ncar x w))))
   (:type-prescription :corollary (implies (and (natp x) (natp w)) (natp (ncdr x w))))))

; The same for where only linear arithmetic shows that the cell is natural.
(defthm fields-are-not-negative
  (implies (and (natp x) (natp w))
           (and (<= 0 (nop x w)) (<= 0 (nst-out x w))
                (integerp (nop x w)) (integerp (nst-out x w)))))

(defthm nst-out-is-small
  (implies (and (natp cell) (natp w))
           (< (nst-out cell w) (expt 2 w)))
  :rule-classes (:rewrite :linear))

(defthm ncdr-is-smaller
  (implies (and (posp tm) (natp w))
           (< (ncdr tm w) tm))
  :hints (("Goal" :use cell-size-is-large))
  :rule-classes :linear)

(local
 (defun numeric-cellp (cell w)
   (and (consp cell)
        (natp (st-in cell)) (< (st-in cell) (expt 2 w))
        (natp (sym cell)) (< (sym cell) 2)
        (natp (op cell)) (< (op cell) 8)
        (natp (st-out cell)) (< (st-out cell) (expt 2 w)))))

(local
 (defun numeric-machinep (tm w)
   (or (endp tm)
       (and (numeric-cellp (car tm) w) (numeric-machinep (cdr tm) w)))))

(local
 (defthm fields-of-ncell
   (implies (and (numeric-cellp cell w) (natp w))
            (and (equal (nst-in (ncell cell w) w) (st-in cell))
                 (equal (nsym (ncell cell w) w) (sym cell))
                 (equal (nop (ncell cell w) w) (op cell))
                 (equal (nst-out (ncell cell w) w) (st-out cell))))))

(local
 (defthm ncell-is-natural
   (implies (and (numeric-cellp cell w) (natp w))
            (natp (ncell cell w)))
   :rule-classes (:rewrite :type-prescription)))

(local
 (defthm ncell-is-small
   (implies (and (numeric-cellp cell w) (natp w))
            (< (ncell cell w) (cell-size w)))
   :hints (("Goal" :in-theory (enable cell-size pack)
            :use (:instance pack-is-below
                            (low (st-in cell))
                            (size (expt 2 w))
                            (high (pack (sym cell) 2 (pack (op cell) 8 (st-out cell))))
                            (bound (* 16 (expt 2 w))))))))

(local
 (defthm numeric-cell-is-a-cons
   (implies (numeric-cellp cell w) (consp cell))
   :rule-classes :forward-chaining))

(local
 (defthm numeric-cell-enters-a-number
   (implies (numeric-cellp cell w) (natp (st-out cell)))
   :rule-classes :forward-chaining))

(local (in-theory (disable numeric-cellp ncell)))

(local
 (defthm ncode-is-positive
   (implies (and (numeric-machinep tm w) (natp w))
            (posp (ncode tm w)))
   :hints (("Goal" :induct (ncode tm w) :in-theory (enable pack)))
   :rule-classes (:type-prescription
                  (:rewrite :corollary (implies (and (numeric-machinep tm w) (natp w))
                                                (and (integerp (ncode tm w))
                                                     (< 0 (ncode tm w))
                                                     (not (zp (ncode tm w)))))))))

(local
 (defthm ncode-of-a-list
   (implies (and (consp tm) (numeric-machinep tm w) (natp w))
            (and (equal (ncar (ncode tm w) w) (ncell (car tm) w))
                 (equal (ncdr (ncode tm w) w) (ncode (cdr tm) w))
                 (not (equal (ncode tm w) (nnil w)))))
   :hints (("Goal" :do-not-induct t :expand ((ncode tm w) (numeric-machinep tm w))))))

(local
 (defthm ncode-of-an-atom
   (implies (not (consp tm))
            (equal (ncode tm w) (nnil w)))))

(in-theory (disable nst-in nsym nop nst-out ncar ncdr ncode))

; The first cell that applies, or -1.
(defun ninstr (st sym tm w)
  (declare (xargs :measure (nfix tm)))
  (cond ((or (zp tm) (not (natp w)) (equal tm (nnil w))) -1)
        ((and (equal st (nst-in (ncar tm w) w)) (equal sym (nsym (ncar tm w) w)))
         (ncar tm w))
        (t (ninstr st sym (ncdr tm w) w))))

(defthm ninstr-is-an-integer
  (integerp (ninstr st sym tm w))
  :hints (("Goal" :induct (ninstr st sym tm w)))
  :rule-classes :type-prescription)

(defthm ninstr-finds-a-natural
  (<= -1 (ninstr st sym tm w))
  :hints (("Goal" :induct (ninstr st sym tm w)))
  :rule-classes :linear)

(defun tmi2 (st tape tm w n)
  (declare (xargs :measure (nfix n)))
  (cond ((zp n) nil)
        ((equal (ninstr st (current-sym tape) tm w) -1) tape)
        (t (tmi2 (nst-out (ninstr st (current-sym tape) tm w) w)
                 (new-tape1 (nop (ninstr st (current-sym tape) tm w) w) tape)
                 tm w (- n 1)))))

(local
 (defthm ninstr-of-ncode
   (implies (and (numeric-machinep tm w) (natp w))
            (equal (ninstr st sym (ncode tm w) w)
                   (if (instr st sym tm)
                       (ncell (instr st sym tm) w)
                     -1)))
   :hints (("Goal" :induct (len tm)
            :expand ((:free (st sym) (ninstr st sym (ncode tm w) w)))))))

(local
 (defthm instr-is-numeric
   (implies (and (numeric-machinep tm w) (instr st sym tm))
            (numeric-cellp (instr st sym tm) w))
   :hints (("Goal" :induct (instr st sym tm)))))

(local
 (defthm ncell-is-not-the-failure
   (implies (and (numeric-cellp cell w) (natp w))
            (not (equal (ncell cell w) -1)))))

(local
 (defthm tmi2-is-tmi1
   (implies (and (numeric-machinep tm w) (natp w))
            (equal (tmi2 st tape (ncode tm w) w n)
                   (tmi1 st tape tm n)))
   :hints (("Goal" :induct (tmi1 st tape tm n)
            :expand ((tmi2 st tape (ncode tm w) w n))
            :in-theory (disable instr ninstr numeric-machinep)))))

(local
 (defthm state-number-is-a-place
   (implies (member-equal name names)
            (< (state-number name names) (len names)))
   :hints (("Goal" :induct (len names)))
   :rule-classes :linear))

(local
 (defthm rename-cell-is-numeric
   (implies (and (cellp cell)
                 (member-equal (st-in cell) names)
                 (member-equal (st-out cell) names))
            (numeric-cellp (rename-cell cell names) (width (len names))))
   :hints (("Goal" :do-not-induct t
            :in-theory (enable numeric-cellp cellp symp operationp op-number)))))

(local
 (defthm rename-is-numeric
   (implies (and (turing-machinep tm) (names-coverp names tm))
            (numeric-machinep (rename tm names) (width (len names))))
   :hints (("Goal" :induct (len tm)))))

;;; tmi3: the tape is a number too, and so is the position of the head.

(defun ncurrent-sym (tape pos)
  (if (equal pos (log2 tape))
      0
    (mod (floor tape (expt 2 pos)) 2)))

; At the right end, writing or moving right also moves the mark up by one bit.
(defun new-tape2 (op tape pos)
  (cond ((symp op)
         (list (if (equal pos (log2 tape))
                   (+ tape (* (+ op 1) (expt 2 pos)))
                 (+ tape (* (- op (ncurrent-sym tape pos)) (expt 2 pos))))
               pos))
        ((equal op 2)
         (if (equal pos 0)
             (list (* 2 tape) 0)
           (list tape (- pos 1))))
        ((equal pos (log2 tape)) (list (+ tape (expt 2 pos)) (+ pos 1)))
        (t (list tape (+ pos 1)))))

; (FLAG ST TAPE POS), where FLAG is 1 if the machine has halted and 0 if N ran out.
(defun tmi3 (st tape pos tm w n)
  (declare (xargs :measure (nfix n)))
  (cond ((zp n) (list 0 st tape pos))
        ((equal (ninstr st (ncurrent-sym tape pos) tm w) -1) (list 1 st tape pos))
        (t (tmi3 (nst-out (ninstr st (ncurrent-sym tape pos) tm w) w)
                 (car (new-tape2 (nop (ninstr st (ncurrent-sym tape pos) tm w) w) tape pos))
                 (cadr (new-tape2 (nop (ninstr st (ncurrent-sym tape pos) tm w) w) tape pos))
                 tm w (- n 1)))))

(local (in-theory (enable symp tapep)))

(defthm ncurrent-sym-is-natural
  (implies (and (natp tape) (natp pos))
           (natp (ncurrent-sym tape pos)))
  :rule-classes :type-prescription)

(local
 (defthm erasing-leaves-a-natural
   (implies (and (natp tape) (natp pos))
            (<= (* (expt 2 pos) (ncurrent-sym tape pos)) tape))
   :hints (("Goal" :cases ((< tape (expt 2 pos))
                           (equal (mod (floor tape (expt 2 pos)) 2) 0)
                           (equal (mod (floor tape (expt 2 pos)) 2) 1))))
   :rule-classes nil))

(defthm new-tape2-gives-naturals
  (implies (and (natp tape) (natp pos))
           (and (natp (car (new-tape2 op tape pos)))
                (natp (cadr (new-tape2 op tape pos)))))
  :hints (("Goal" :use erasing-leaves-a-natural :in-theory (disable ncurrent-sym)))
  :rule-classes
  ((:type-prescription
    :corollary (implies (and (natp tape) (natp pos)) (natp (car (new-tape2 op tape pos))))
    :hints (("Goal" :in-theory (disable new-tape2))))
   (:type-prescription
    :corollary (implies (and (natp tape) (natp pos)) (natp (cadr (new-tape2 op tape pos))))
    :hints (("Goal" :in-theory (disable new-tape2))))))

(local
 (defthm log2-of-right-bits
   (implies (half-tapep right)
            (equal (log2 (right-bits right)) (len right)))
   :hints (("Goal" :induct (right-bits right)))))

(local
 (defun shift-right (left right)
   (if (endp left)
       right
     (shift-right (cdr left) (cons (car left) right)))))

(local
 (defthm encode-tape-ignores-the-head
   (implies (and (half-tapep left) (half-tapep right))
            (equal (encode-tape (cons left right))
                   (right-bits (shift-right left right))))
   :hints (("Goal" :induct (shift-right left right) :in-theory (enable encode-tape pack)))
   :rule-classes nil))

(local
 (defthm shift-right-keeps-the-symbols
   (implies (and (half-tapep left) (half-tapep right))
            (and (half-tapep (shift-right left right))
                 (equal (len (shift-right left right)) (+ (len left) (len right)))))
   :hints (("Goal" :induct (shift-right left right)))))

(local
 (defthm log2-of-encode-tape
   (implies (and (half-tapep left) (half-tapep right))
            (equal (log2 (encode-tape (cons left right)))
                   (+ (len left) (len right))))
   :hints (("Goal" :do-not-induct t
            :use (encode-tape-ignores-the-head
                  (:instance log2-of-right-bits (right (shift-right left right))))
            :in-theory (disable log2-of-right-bits)))
   :rule-classes nil))

(local
 (defthm head-at-the-end
   (implies (tapep tape)
            (equal (equal (encode-pos tape) (log2 (encode-tape tape)))
                   (not (consp (cdr tape)))))
   :hints (("Goal" :do-not-induct t :in-theory (enable encode-pos) :expand ((len (cdr tape)))
            :use (:instance log2-of-encode-tape (left (car tape)) (right (cdr tape)))))))

(local
 (defthm bits-from-the-head-on
   (implies (tapep tape)
            (equal (floor (encode-tape tape) (expt 2 (encode-pos tape)))
                   (right-bits (cdr tape))))
   :hints (("Goal" :in-theory (enable encode-tape encode-pos)))))

(local
 (defthm ncurrent-sym-of-encoding
   (implies (tapep tape)
            (equal (ncurrent-sym (encode-tape tape) (encode-pos tape))
                   (current-sym tape)))
   :hints (("Goal" :do-not-induct t :in-theory (enable current-sym)
            :expand ((right-bits (cdr tape)) (half-tapep (cdr tape)))))))

(in-theory (disable ncurrent-sym))

(local
 (defthm new-tape2-of-encoding
   (implies (tapep tape)
            (equal (new-tape2 op (encode-tape tape) (encode-pos tape))
                   (list (encode-tape (new-tape1 op tape))
                         (encode-pos (new-tape1 op tape)))))
   :hints (("Goal" :do-not-induct t
            :use (head-at-the-end ncurrent-sym-of-encoding)
            :expand ((right-bits (cdr tape)) (left-bits (car tape)) (len (car tape)))
            :in-theory (e/d (new-tape1 new-tape current-sym encode-tape encode-pos pack)
                            (head-at-the-end ncurrent-sym-of-encoding log2))))))

(in-theory (disable new-tape2 ninstr))
(local (in-theory (disable tapep)))

(local
 (defthm tmi2-gives-a-tape
   (implies (and (tapep tape) (tmi2 st tape tm w n))
            (tapep (tmi2 st tape tm w n)))
   :hints (("Goal" :induct (tmi2 st tape tm w n)))))

(local
 (defthm tmi3-is-tmi2
   (implies (tapep tape)
            (let ((result (tmi3 st (encode-tape tape) (encode-pos tape) tm w n))
                  (final (tmi2 st tape tm w n)))
              (and (equal (car result) (if final 1 0))
                   (implies final
                            (and (equal (caddr result) (encode-tape final))
                                 (equal (cadddr result) (encode-pos final)))))))
   :hints (("Goal" :induct (tmi2 st tape tm w n)
            :expand ((tmi3 st (encode-tape tape) (encode-pos tape) tm w n))))))

;;; The whole refinement.

(defun state-width (st tm)
  (width (len (state-names st tm))))

(defun encode-state (st tm)
  (state-number st (state-names st tm)))

(defun encode-machine (st tm)
  (ncode (rename tm (state-names st tm)) (state-width st tm)))

(defthm encode-machine-is-natural
  (implies (turing-machinep tm)
           (natp (encode-machine st tm)))
  :hints (("Goal" :do-not-induct t :in-theory (disable ncode-is-positive)
           :use (:instance ncode-is-positive
                           (tm (rename tm (state-names st tm)))
                           (w (state-width st tm)))))
  :rule-classes :type-prescription)

(defthm encode-state-is-small
  (< (encode-state st tm) (expt 2 (state-width st tm)))
  :rule-classes (:rewrite :linear))

(defthm tmi3-is-tmi
  (implies (and (turing-machinep tm) (tapep tape))
           (let ((result (tmi3 (encode-state st tm) (encode-tape tape) (encode-pos tape)
                               (encode-machine st tm) (state-width st tm) n))
                 (final (tmi st tape tm n)))
             (and (equal (car result) (if final 1 0))
                  (implies final
                           (equal (decode-tape-and-pos (caddr result) (cadddr result))
                                  final)))))
  :hints (("Goal" :do-not-induct t
           :use (:instance tmi2-gives-a-tape
                           (st (encode-state st tm))
                           (tm (encode-machine st tm))
                           (w (state-width st tm))))))

(in-theory (disable state-width encode-state encode-machine))
