; A machine that is unlike M1: it has registers and no operand stack, absolute jumps, a comparison,
; a flag that stops it, and subroutines. It is described once, and then has DEFPROGRAM and DEFSEMANTICS.

(in-package "ACL2")

(include-book "machines/verify" :dir :clockstep)
(include-book "arithmetic-5/top" :dir :system)

(defun cpu (ip registers returns stopped rom) (list ip registers returns stopped rom))
(defun ip (s) (nth 0 s))
(defun registers (s) (nth 1 s))
(defun returns (s) (nth 2 s))
(defun stopped (s) (nth 3 s))
(defun rom (s) (nth 4 s))

(defun fetch (s) (nth (ip s) (rom s)))
(defun register (r s) (nth r (registers s)))

(defun jump (target returns s)
  (cpu target (registers s) returns nil (rom s)))

(defun assign-register (r value s)
  (cpu (+ 1 (ip s)) (update-nth r value (registers s)) (returns s) nil (rom s)))

(defun tick (s)
  (let* ((instruction (fetch s))
         (a (nth 1 instruction))
         (b (nth 2 instruction))
         (c (nth 3 instruction)))
    (if (stopped s)
        s
      (case (car instruction)
        (set (assign-register a b s))
        (move (assign-register a (register b s) s))
        (add (assign-register a (+ (register b s) (register c s)) s))
        (add-constant (assign-register a (+ (register b s) c) s))
        (jump (jump a (returns s) s))
        (jump-if-less (jump (if (< (register a s) (register b s)) c (+ 1 (ip s))) (returns s) s))
        (call (jump a (cons (+ 1 (ip s)) (returns s)) s))
        (return (jump (car (returns s)) (cdr (returns s)) s))
        (otherwise (cpu (ip s) (registers s) (returns s) t (rom s)))))))

(defun ticks (n s)
  (if (zp n) s (ticks (- n 1) (tick s))))

(defmachine register-machine
  :step (tick s)
  :run (ticks n s)
  :state (cpu ip registers returns nil rom)
  :pc ip
  :code rom
  :locals registers
  :halted (stopped s)
  :returns (equal (fetch s) '(return))
  :calls returns)

(defconst *rom*
  '(; multiply: r2 := r0 * r1, counting in r3
    (set 2 0)             ;  0
    (set 3 0)             ;  1
    (jump-if-less 3 0 4)  ;  2
    (return)              ;  3
    (add 2 2 1)           ;  4
    (add-constant 3 3 1)  ;  5
    (jump 2)              ;  6
    ; factorial: r1 := r4!, counting in r0
    (set 1 1)             ;  7
    (set 0 0)             ;  8
    (jump-if-less 0 4 11) ;  9
    (return)              ; 10
    (add-constant 0 0 1)  ; 11
    (call 0)              ; 12
    (move 1 2)            ; 13
    (jump 9)              ; 14
    ; larger: r4 := max(r0, r1)
    (jump-if-less 0 1 18) ; 15
    (move 4 0)            ; 16
    (return)              ; 17
    (move 4 1)            ; 18
    (return)              ; 19
    ; main: r2 := max(r0, r1)! squared
    (call 15)             ; 20
    (call 7)              ; 21
    (move 0 1)            ; 22
    (call 0)              ; 23
    (stop)))              ; 24

(defprogram multiply
  :machine register-machine :code *rom* :entry 0
  :locals (x y product i)
  :requires (and (natp x) (natp y))
  :ensures (equal product (* x y))
  :loops ((2 :invariant (and (natp i) (<= i x) (equal product (* i y)))
             :decreases (- x i))))

(defun fact (n)
  (if (zp n) 1 (* n (fact (- n 1)))))

; The loop of MULTIPLY is not looked at again: its contract stands for each call.
(defprogram factorial
  :machine register-machine :code *rom* :entry 7 :uses (multiply)
  :locals (i answer r2 r3 n)
  :requires (natp n)
  :ensures (equal answer (fact n))
  :loops ((9 :invariant (and (natp i) (<= i n) (equal answer (fact i)))
             :decreases (- n i))))

(defprogram larger
  :machine register-machine :code *rom* :entry 15
  :locals (x y r2 r3 z)
  :requires (and (natp x) (natp y))
  :ensures (equal z (max x y)))

(defprogram main
  :machine register-machine :code *rom* :entry 20 :uses (multiply factorial larger)
  :locals (x y answer r3 r4)
  :requires (and (natp x) (natp y))
  :ensures (equal answer (* (fact (max (old x) (old y))) (fact (max (old x) (old y))))))

; The same routine from its code alone. The call is followed into MULTIPLY.
(defsemantics walked
  :machine register-machine :code *rom* :entry 7
  :locals (i answer product k n)
  :project (answer))

(assert-event (equal (walked-answer 5) 120))
