; Machines, states and tapes as numbers. Nothing here runs a machine.
;
; The design of the Turing books is J Moore's, from
; "Proof Pearl: Proving a Simple Von Neumann Machine Turing Complete".

(include-book "arithmetic")
(include-book "tmi")
(in-package "M1")
(local (in-theory (disable general-arithmetic)))

; A state's number is the place of its name in a list of all the names.

(defun adjoin-name (name names)
  (if (member-equal name names) names (cons name names)))

(defun state-names (st tm)
  (if (endp tm)
      (list st)
    (adjoin-name (st-in (car tm))
                 (adjoin-name (st-out (car tm))
                              (state-names st (cdr tm))))))

(defun state-number (name names)
  (if (or (endp names) (equal name (car names)))
      0
    (+ 1 (state-number name (cdr names)))))

; The least w such that 0, ..., COUNT - 1 fit in w bits.
(defun width (count)
  (if (or (zp count) (equal count 1))
      0
    (+ 1 (log2 (- count 1)))))

(defun op-number (op)
  (cond ((equal op 'l) 2)
        ((equal op 'r) 3)
        (t op)))

(defun rename-cell (cell names)
  (list (state-number (st-in cell) names)
        (sym cell)
        (op-number (op cell))
        (state-number (st-out cell) names)))

(defun rename (tm names)
  (if (endp tm)
      nil
    (cons (rename-cell (car tm) names) (rename (cdr tm) names))))

; A cell is st-in + 2^w sym + 2^(w+1) op + 2^(w+4) st-out, and so less than 2^(4+2w).

(defun ncell (cell w)
  (pack (st-in cell) (expt 2 w)
        (pack (sym cell) 2
              (pack (op cell) 8 (st-out cell)))))

(defun cell-size (w)
  (* 16 (expt 2 w) (expt 2 w)))

; The end of a description: a cell of 0s with the operation 4.
(defun nnil (w)
  (* 8 (expt 2 w)))

(defun ncode (tm w)
  (if (endp tm)
      (nnil w)
    (pack (ncell (car tm) w) (cell-size w) (ncode (cdr tm) w))))

; A tape's leftmost symbol is bit 0 of its number. A last 1 marks the right end.

(defun left-bits (left)
  (if (endp left)
      0
    (pack (left-bits (cdr left)) (expt 2 (len (cdr left))) (car left))))

(defun right-bits (right)
  (if (endp right)
      1
    (pack (car right) 2 (right-bits (cdr right)))))

(defun encode-pos (tape)
  (len (car tape)))

(defun encode-tape (tape)
  (pack (left-bits (car tape)) (expt 2 (len (car tape))) (right-bits (cdr tape))))

(defun decode-left (bits count)
  (if (zp count)
      nil
    (cons (floor bits (expt 2 (- count 1)))
          (decode-left (mod bits (expt 2 (- count 1))) (- count 1)))))

(defun decode-right (bits)
  (declare (xargs :measure (nfix bits)))
  (if (or (zp bits) (equal bits 1))
      nil
    (cons (mod bits 2) (decode-right (floor bits 2)))))

(defun decode-tape-and-pos (tape pos)
  (cons (decode-left (mod tape (expt 2 pos)) pos)
        (decode-right (floor tape (expt 2 pos)))))

; Decoding a tape undoes encoding it.

(defthm left-bits-is-natural
  (implies (half-tapep left)
           (natp (left-bits left)))
  :hints (("Goal" :induct (left-bits left)))
  :rule-classes :type-prescription)

(defthm left-bits-is-small
  (implies (half-tapep left)
           (< (left-bits left) (expt 2 (len left))))
  :hints (("Goal" :induct (left-bits left) :in-theory (enable pack)))
  :rule-classes (:rewrite :linear))

(defthm right-bits-is-positive
  (implies (half-tapep right)
           (posp (right-bits right)))
  :hints (("Goal" :induct (right-bits right) :in-theory (enable pack)))
  :rule-classes :type-prescription)

(local
 (defthm decode-left-of-left-bits
   (implies (half-tapep left)
            (equal (decode-left (left-bits left) (len left)) left))
   :hints (("Goal" :induct (left-bits left)
            :expand ((:free (bits) (decode-left bits (+ 1 (len (cdr left))))))))))

(local
 (defthm decode-right-of-pack
   (implies (and (natp bit) (< bit 2) (posp high))
            (equal (decode-right (pack bit 2 high))
                   (cons bit (decode-right high))))
   :hints (("Goal" :expand ((decode-right (pack bit 2 high)))))))

(local
 (defthm decode-right-of-right-bits
   (implies (half-tapep right)
            (equal (decode-right (right-bits right)) right))
   :hints (("Goal" :induct (right-bits right)))))

(defthm decoding-undoes-encoding
  (implies (tapep tape)
           (equal (decode-tape-and-pos (encode-tape tape) (encode-pos tape))
                  tape)))

(defthm encode-tape-is-natural
  (implies (tapep tape)
           (natp (encode-tape tape)))
  :rule-classes :type-prescription)

(defthm cell-size-is-large
  (implies (natp w)
           (< (nnil w) (cell-size w)))
  :hints (("Goal" :in-theory (enable pack)
           :use (:instance pack-is-above (low 0) (size (expt 2 w)) (high (expt 2 w)))))
  :rule-classes :linear)

(defthm nnil-is-positive
  (implies (natp w) (posp (nnil w)))
  :rule-classes :type-prescription)

(defthm cell-size-is-positive
  (implies (natp w) (posp (cell-size w)))
  :rule-classes :type-prescription)

(local
 (defthm log2-is-large-enough
   (implies (natp x)
            (< x (* 2 (expt 2 (log2 x)))))
   :hints (("Goal" :induct (log2 x)))
   :rule-classes :linear))

(defthm width-is-enough
  (implies (natp count)
           (<= count (expt 2 (width count))))
  :hints (("Goal" :in-theory (disable log2)))
  :rule-classes :linear)

(in-theory (disable encode-tape encode-pos decode-tape-and-pos nnil cell-size width))
