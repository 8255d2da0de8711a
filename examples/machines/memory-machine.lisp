; A whole machine with registers and a memory array, and two programs proved on it.
; docs/model-your-own-machine.md goes through this file.

(in-package "ACL2")

(include-book "machines/verify" :dir :clockstep)

(defun make-cpu (pc regs mem code) (list pc regs mem code))
(defun pc (s) (nth 0 s))
(defun regs (s) (nth 1 s))
(defun mem (s) (nth 2 s))
(defun code (s) (nth 3 s))

(defund peek (address mem) (ifix (nth address mem)))
(defund poke (address value mem) (update-nth address value mem))

(defthm peek-after-poke
  (implies (and (natp a) (natp b))
           (equal (peek a (poke b value mem))
                  (if (equal a b) (ifix value) (peek a mem))))
  :hints (("Goal" :in-theory (enable peek poke))))

(defun instruction (s) (nth (pc s) (code s)))
(defun reg (r s) (nth r (regs s)))

(defun set-reg (r value s)
  (make-cpu (+ 1 (pc s)) (update-nth r value (regs s)) (mem s) (code s)))

(defun set-mem (address value s)
  (make-cpu (+ 1 (pc s)) (regs s) (poke address value (mem s)) (code s)))

(defun set-pc (target s)
  (make-cpu target (regs s) (mem s) (code s)))

(defun tick (s)
  (let ((a (nth 1 (instruction s)))
        (b (nth 2 (instruction s)))
        (c (nth 3 (instruction s))))
    (case (car (instruction s))
      (li   (set-reg a b s))                          ; ra := b
      (add  (set-reg a (+ (reg b s) (reg c s)) s))    ; ra := rb + rc
      (addi (set-reg a (+ (reg b s) c) s))            ; ra := rb + c
      (lw   (set-reg a (peek (reg b s) (mem s)) s))   ; ra := mem[rb]
      (sw   (set-mem (reg b s) (reg a s) s))          ; mem[rb] := ra
      (bge  (set-pc (if (>= (reg a s) (reg b s)) c (+ 1 (pc s))) s))
      (j    (set-pc a s))
      (otherwise s))))

(defun run (s n)
  (if (zp n) s (run (tick s) (- n 1))))

(defmachine risc
  :step (tick s)
  :run (run s n)
  :state (make-cpu pc regs mem code)
  :pc pc
  :code code
  :locals regs
  :halted (equal (instruction s) '(halt))
  :opaque (peek poke)
  :rules (peek-after-poke))

; mem[0] + ... + mem[n - 1]
(defun sum-below (n mem)
  (if (zp n) 0 (+ (peek (- n 1) mem) (sum-below (- n 1) mem))))

(defprogram sum
  :machine risc
  :locals (n i total word)
  :requires (natp n)
  :ensures (equal total (sum-below n mem))
  :loops ((2 :invariant (and (natp i) (<= i n) (equal total (sum-below i mem)))
             :decreases (- n i)))
  :code ((li 1 0)        ; 0  i := 0
         (li 2 0)        ; 1  total := 0
         (bge 1 0 7)     ; 2  while i < n
         (lw 3 1)        ; 3    word := mem[i]
         (add 2 2 3)     ; 4    total := total + word
         (addi 1 1 1)    ; 5    i := i + 1
         (j 2)           ; 6
         (halt)))        ; 7

(defprogram clear
  :machine risc
  :locals (n i zero k)
  :requires (and (natp n) (natp k))
  :ensures (equal (peek k mem) (if (< k n) 0 (peek k (old mem))))
  :loops ((2 :invariant (and (natp i) (<= i n)
                             (equal (peek k mem) (if (< k i) 0 (peek k (old mem)))))
             :decreases (- n i)))
  :code ((li 1 0)        ; 0  i := 0
         (li 2 0)        ; 1  zero := 0
         (bge 1 0 6)     ; 2  while i < n
         (sw 2 1)        ; 3    mem[i] := zero
         (addi 1 1 1)    ; 4    i := i + 1
         (j 2)           ; 5
         (halt)))        ; 6
