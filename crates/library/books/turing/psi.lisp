; Psi: the M1 program that interprets any Turing machine.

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

   (floor :formals (x y a)
          :input (and (natp x) (natp y) (not (equal y 0)) (natp a))
          :output (+ a (floor x y))
          :code (ifeq (lessp x y) (floor (- x y) y (+ a 1)) a)
          :measure (nfix x)
          :closed-clock (+ 36 (* 13 (mod x y)) (* (+ 43 (* 13 y)) (floor x y))))

   (log2 :formals (x a)
         :input (and (natp x) (natp a))
         :output (+ a (log2 x))
         :code (ifeq x a (ifeq (- x 1) a (log2 (floor x 2 0) (+ a 1))))
         :measure (nfix x)
         :hints (("Goal" :expand ((log2 x)))))

   (expt :formals (x y a)
         :input (and (natp x) (natp y) (natp a))
         :output (* a (expt x y))
         :code (ifeq y a (expt x (- y 1) (* x a)))
         :measure (nfix y)
         :hints (("Goal" :in-theory (enable expt))))

   (nst-in :formals (cell w)
           :input (and (natp cell) (natp w))
           :output (nst-in cell w)
           :code (mod cell (expt 2 w 1)))

   (nsym :formals (cell w)
         :input (and (natp cell) (natp w))
         :output (nsym cell w)
         :code (mod (floor cell (expt 2 w 1) 0) 2))

   (nop :formals (cell w)
        :input (and (natp cell) (natp w))
        :output (nop cell w)
        :code (mod (floor (floor cell (expt 2 w 1) 0) 2 0) 8))

   (nst-out :formals (cell w)
            :input (and (natp cell) (natp w))
            :output (nst-out cell w)
            :code (mod (floor (floor (floor cell (expt 2 w 1) 0) 2 0) 8 0) (expt 2 w 1)))

   (ncar :formals (tm w)
         :input (and (natp tm) (natp w))
         :output (ncar tm w)
         :code (mod tm (expt 2 w (expt 2 w 16))))

   (ncdr :formals (tm w)
         :input (and (natp tm) (natp w))
         :output (ncdr tm w)
         :code (floor tm (expt 2 w (expt 2 w 16)) 0))

   (ncurrent-sym
    :lemmas ((local (in-theory (disable nst-in nsym nop nst-out ncar ncdr cell-size))))
    :formals (tape pos)
    :input (and (natp tape) (natp pos))
    :output (ncurrent-sym tape pos)
    :code (ifeq (- pos (log2 tape 0))
                0
                (mod (floor tape (expt 2 pos 1) 0) 2))
    :hints (("Goal" :in-theory (enable ncurrent-sym))))

   (ninstr1
    :formals (a b tm w nnil)
    :input (and (natp a) (natp b) (natp tm) (natp w) (equal nnil (nnil w)))
    :output (ninstr a b tm w)
    :code (ifeq tm
                -1
                (ifeq (- tm nnil)
                      -1
                      (ifeq (ifeq (- a (nst-in (ncar tm w) w))
                                  (- b (nsym (ncar tm w) w))
                                  1)
                            (ncar tm w)
                            (ninstr1 a b (ncdr tm w) w nnil))))
    :measure (nfix tm)
    :hints (("Goal" :in-theory (enable ninstr))))

   (new-tape2
    :formals (op tape pos)
    :input (and (natp op) (natp tape) (natp pos))
    :output (new-tape2 op tape pos)
    :output-arity 2
    :code (ifeq (lessp op 2)
                (ifeq (- op 2)
                      (ifeq pos (mv (* 2 tape) 0) (mv tape (- pos 1)))
                      (ifeq (- pos (log2 tape 0))
                            (mv (+ tape (expt 2 pos 1)) (+ pos 1))
                            (mv tape (+ pos 1))))
                (ifeq (- pos (log2 tape 0))
                      (mv (+ tape (* (+ op 1) (expt 2 pos 1))) pos)
                      (mv (+ tape (* (- op (ncurrent-sym tape pos)) (expt 2 pos 1))) pos)))
    :hints (("Goal" :in-theory (enable new-tape2 symp))))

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
