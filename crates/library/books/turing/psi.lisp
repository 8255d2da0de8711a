; Psi: the M1 program that interprets any Turing machine.
;
; The design is J Moore's, from "Proof Pearl: Proving a Simple Von Neumann Machine Turing Complete".
; The paper gives the sixteen modules with their arguments and results, and the code of LESSP, MOD
; and MAIN.

(include-book "refinement")
(include-book "../m1/defsys")
(in-package "M1")
(local (in-theory (disable general-arithmetic)))

(local (in-theory (enable nst-in nsym nop nst-out ncar ncdr cell-size)))

(defsys
  :modules
  ((lessp :formals (x y)
          :input (and (natp x) (natp y))
          :output (if (< x y) 1 0)
          :code (ifeq y 0 (ifeq x 1 (lessp (- x 1) (- y 1))))
          :measure (nfix x)
          :closed-clock (if (< x y) (+ 6 (* 13 x)) (+ 4 (* 13 y))))

   (mod :formals (x y)
        :input (and (natp x) (natp y) (not (equal y 0)))
        :output (mod x y)
        :code (ifeq (lessp x y) (mod (- x y) y) x)
        :measure (nfix x)
        :closed-clock (+ 32 (* 13 (mod x y)) (* (+ 35 (* 13 y)) (floor x y))))

   ; Calls are dear, so each turn takes Y away twice. What is left holds Y at most once.
   (floor :lemmas ((local (in-theory (enable dividing-after-subtracting-twice dividing-once))))
          :formals (x y a)
          :input (and (natp x) (natp y) (not (equal y 0)) (natp a))
          :output (+ a (floor x y))
          :code (ifeq (lessp x (* 2 y))
                      (floor (- x (* 2 y)) y (+ a 2))
                      (- (+ a 1) (lessp x y)))
          :measure (nfix x)
          :closed-clock (let ((rest (mod x (* 2 y))))
                          (+ (* (+ 47 (* 26 y)) (floor x (* 2 y)))
                             (* 13 rest)
                             (if (< rest y) (+ 78 (* 13 rest)) (+ 76 (* 13 y))))))

   ; Two bits at a time.
   (log2 :lemmas ((local (in-theory (disable dividing-after-subtracting-twice dividing-once))))
         :formals (x a)
         :input (and (natp x) (natp a))
         :output (+ a (log2 x))
         :code (ifeq (lessp x 4)
                     (log2 (floor x 4 0) (+ a 2))
                     (+ a (lessp 1 x)))
         :measure (nfix x)
         :hints (("Goal" :in-theory (enable log2-by-fours))))

   ; By squaring.
   (expt :formals (x y a)
         :input (and (natp x) (natp y) (natp a))
         :output (* a (expt x y))
         :code (ifeq y
                     a
                     (expt (* x x) (floor y 2 0) (ifeq (mod y 2) a (* a x))))
         :measure (nfix y)
         :hints (("Goal" :in-theory (enable power-by-squaring) :expand ((expt x 0)))))

   ; The fields of a cell, from the lowest up, are W, 1, 3 and W bits wide. (EXPT 2 W A) is A
   ; shifted left by W bits.

   (nst-in :formals (cell w)
           :input (and (natp cell) (natp w))
           :output (nst-in cell w)
           :code (- cell (expt 2 w (floor cell (expt 2 w 1) 0)))
           :hints (("Goal" :in-theory (enable mod))))

   (nsym :formals (cell w)
         :input (and (natp cell) (natp w))
         :output (nsym cell w)
         :code (- (floor cell (expt 2 w 1) 0) (* 2 (floor cell (expt 2 w 2) 0)))
         :hints (("Goal" :in-theory (enable mod dividing-twice))))

   (nop :formals (cell w)
        :input (and (natp cell) (natp w))
        :output (nop cell w)
        :code (mod (floor cell (expt 2 w 2) 0) 8)
        :hints (("Goal" :in-theory (enable dividing-twice))))

   (nst-out :formals (cell w)
            :input (and (natp cell) (natp w))
            :output (nst-out cell w)
            :code (mod (floor cell (expt 2 w 16) 0) (expt 2 w 1))
            :hints (("Goal" :in-theory (enable dividing-twice))))

   ; A machine's cells are its digits in base 16 * 4^W.

   (ncar :formals (tm w)
         :input (and (natp tm) (natp w))
         :output (ncar tm w)
         :code (mod tm (expt 4 w 16))
         :hints (("Goal" :in-theory (enable power-of-four))))

   (ncdr :formals (tm w)
         :input (and (natp tm) (natp w))
         :output (ncdr tm w)
         :code (floor tm (expt 4 w 16) 0)
         :hints (("Goal" :in-theory (enable power-of-four))))

   ; Drops the symbols left of the head. If only 1 remains, that is the mark of the right end.
   (ncurrent-sym
    :lemmas ((local (in-theory (disable nst-in nsym nop nst-out ncar ncdr cell-size)))
             (local (defthmd symbol-after-a-shift
                      (implies (and (natp tape) (posp pos))
                               (equal (ncurrent-sym (floor tape 2) (+ -1 pos))
                                      (ncurrent-sym tape pos)))
                      :hints (("Goal" :in-theory (enable ncurrent-sym dividing-twice)
                               :expand ((log2 tape) (expt 2 pos))))))
             (local (defthmd first-symbol
                      (implies (natp tape)
                               (equal (ncurrent-sym tape 0) (if (equal tape 1) 0 (mod tape 2))))
                      :hints (("Goal" :in-theory (enable ncurrent-sym dividing-by-one)
                               :expand ((log2 tape)))))))
    :formals (tape pos)
    :input (and (natp tape) (natp pos))
    :output (ncurrent-sym tape pos)
    :code (ifeq pos
                (ifeq (- tape 1) 0 (mod tape 2))
                (ncurrent-sym (floor tape 2 0) (- pos 1)))
    :measure (nfix pos)
    :hints (("Goal" :in-theory (enable symbol-after-a-shift first-symbol))))

   ; The state is unpacked only from a cell that has the right symbol.
   (ninstr1
    :formals (a b tm w nnil)
    :input (and (natp a) (natp b) (natp tm) (natp w) (equal nnil (nnil w)))
    :output (ninstr a b tm w)
    :code (ifeq (ifeq (- nnil tm) 0 tm)
                -1
                (ifeq (- (nsym (ncar tm w) w) b)
                      (ifeq (- (nst-in (ncar tm w) w) a)
                            (ncar tm w)
                            (ninstr1 a b (ncdr tm w) w nnil))
                      (ninstr1 a b (ncdr tm w) w nnil)))
    :measure (nfix tm)
    :hints (("Goal" :in-theory (enable ninstr))))

   ; Every operation but L adds a multiple of 2^POS to the tape: 1 to move the mark if the head is
   ; on it, and the difference between the new symbol and the old if it writes.
   (new-tape2
    :formals (op tape pos)
    :input (and (natp op) (natp tape) (natp pos))
    :output (new-tape2 op tape pos)
    :output-arity 2
    :code (ifeq (- op 2)
                (ifeq pos (mv (+ tape tape) pos) (mv tape (- pos 1)))
                (mv (+ tape
                       (* (expt 2 pos 1)
                          (+ (ifeq (- (log2 tape 0) pos) 1 0)
                             (ifeq (lessp 2 op) (- op (ncurrent-sym tape pos)) 0))))
                    (+ pos (lessp 2 op))))
    :hints (("Goal" :in-theory (enable new-tape2 ncurrent-sym symp))))

   ; The function TMI3, call for call.
   (tmi3
    :formals (st tape pos tm w nnil)
    :input (and (natp st) (natp tape) (natp pos) (natp tm) (natp w)
                (equal nnil (nnil w))
                (< st (expt 2 w)))
    :output (tmi3 st tape pos tm w n)
    :output-arity 4
    :code (ifeq (+ 1 (ninstr1 st (ncurrent-sym tape pos) tm w nnil))
                (mv 1 st tape pos)
                (tmi3 (nst-out (ninstr1 st (ncurrent-sym tape pos) tm w nnil) w)
                      (new-tape2 (nop (ninstr1 st (ncurrent-sym tape pos) tm w nnil) w) tape pos)
                      tm w nnil))
    :ghost-formals (n)
    :ghost-base-value (mv 0 st tape pos))

   (main
    :formals (st tape pos tm w nnil)
    :input (and (natp st) (natp tape) (natp pos) (natp tm) (natp w)
                (equal nnil (nnil w))
                (< st (expt 2 w)))
    :output (tmi3 st tape pos tm w n)
    :output-arity 4
    :code (tmi3 st tape pos tm w nnil)
    :ghost-formals (n)
    :ghost-base-value (mv 0 st tape pos))))
