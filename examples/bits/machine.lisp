; A register machine with 32-bit words, and three programs for it.

(in-package "ACL2")

(include-book "machines/verify" :dir :clockstep)

(defun wordp (x) (unsigned-byte-p 32 x))
(defun wrap (x) (logand x #xFFFFFFFF))

(defun cpu (ip registers stopped rom) (list ip registers stopped rom))
(defun ip (s) (nth 0 s))
(defun registers (s) (nth 1 s))
(defun stopped (s) (nth 2 s))
(defun rom (s) (nth 3 s))

; An operand is a number, or (r N) for a register.
(defun operand (x s) (if (consp x) (nth (cadr x) (registers s)) x))

(defun alu (operation x y)
  (case operation
    (add (wrap (+ x y)))
    (sub (wrap (- x y)))
    (mul (wrap (* x y)))
    (and (logand x y))
    (or (logior x y))
    (xor (logxor x y))
    (shl (wrap (ash x (logand y 31))))
    (shr (ash x (- (logand y 31))))
    (otherwise x)))

; (halt), (jump-if-zero target x), or (operation destination x y).
(defun tick (s)
  (let* ((instruction (nth (ip s) (rom s)))
         (x (operand (nth 2 instruction) s))
         (y (operand (nth 3 instruction) s)))
    (cond ((stopped s) s)
          ((eq (car instruction) 'halt) (cpu (ip s) (registers s) t (rom s)))
          ((eq (car instruction) 'jump-if-zero)
           (cpu (if (equal x 0) (nth 1 instruction) (+ 1 (ip s))) (registers s) nil (rom s)))
          (t (cpu (+ 1 (ip s))
                  (update-nth (nth 1 instruction) (alu (car instruction) x y) (registers s))
                  nil
                  (rom s))))))

(defun ticks (n s) (if (zp n) s (ticks (- n 1) (tick s))))

(defmachine word-machine
  :step (tick s)
  :run (ticks n s)
  :state (cpu ip registers nil rom)
  :pc ip
  :code rom
  :locals registers
  :halted (stopped s)
  :opaque (alu))

(defprogram count-ones
  :machine word-machine
  :code '((shr 2 (r 0) 1)
          (and 2 (r 2) #x55555555)
          (sub 1 (r 0) (r 2))
          (shr 2 (r 1) 2)
          (and 2 (r 2) #x33333333)
          (and 1 (r 1) #x33333333)
          (add 1 (r 1) (r 2))
          (shr 2 (r 1) 4)
          (add 1 (r 1) (r 2))
          (and 1 (r 1) #x0F0F0F0F)
          (mul 1 (r 1) #x01010101)
          (shr 1 (r 1) 24)
          (halt))
  :locals (x count scratch)
  :requires (wordp x)
  :ensures (equal count (logcount x)))

; Adds without an adder. Each round moves the lowest carry up, so it ends when they have all left
; the word.
(defprogram add-by-carries
  :machine word-machine
  :code '((move 2 (r 0))
          (move 3 (r 1))
          (jump-if-zero 7 (r 3))  ; 2
          (and 4 (r 2) (r 3))
          (xor 2 (r 2) (r 3))
          (shl 3 (r 4) 1)
          (jump-if-zero 2 0)
          (halt))                 ; 7
  :locals (x y sum carries scratch)
  :requires (and (wordp x) (wordp y))
  :ensures (equal sum (wrap (+ x y)))
  :loops ((2 :invariant (and (wordp x) (wordp y) (wordp sum) (wordp carries)
                             (equal (wrap (+ sum carries)) (wrap (+ x y))))
             :decreases (wrap (logior carries (- carries))))))

; The number of bits in a word, by shifting them out.
(defprogram bit-length
  :machine word-machine
  :code '((move 1 0)
          (move 2 (r 0))
          (jump-if-zero 6 (r 2))  ; 2
          (shr 2 (r 2) 1)
          (add 1 (r 1) 1)
          (jump-if-zero 2 0)
          (halt))                 ; 6
  :locals (x n rest)
  :requires (wordp x)
  :ensures (equal n (integer-length x))
  :loops ((2 :invariant (and (wordp x) (natp n) (<= n (integer-length x)) (<= n 32)
                             (equal rest (ash x (- n))))
             :decreases rest)))
