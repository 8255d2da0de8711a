; Turing machines, after Rogers: the model that Theorems A and B speak of.
;
; The design of the Turing books is J Moore's, from
; "Proof Pearl: Proving a Simple Von Neumann Machine Turing Complete".

(include-book "../m1/m1")
(in-package "M1")

(defun symp (x)
  (or (equal x 0) (equal x 1)))

(defun half-tapep (x)
  (if (consp x)
      (and (symp (car x)) (half-tapep (cdr x)))
    (null x)))

; A tape is (LEFT . RIGHT). Each half runs away from the head, which is on the first symbol of
; RIGHT. Beyond both ends lie 0s.
(defun tapep (x)
  (and (consp x) (half-tapep (car x)) (half-tapep (cdr x))))

(defun first-sym (half)
  (if (consp half) (car half) 0))

(defun current-sym (tape)
  (first-sym (cdr tape)))

(defun new-tape (op tape)
  (let ((left (car tape))
        (right (cdr tape)))
    (cond ((equal op 'l) (cons (cdr left) (cons (first-sym left) right)))
          ((equal op 'r) (cons (cons (first-sym right) left) (cdr right)))
          (t (cons left (cons op (cdr right)))))))

; A cell (ST-IN SYM OP ST-OUT): in state ST-IN, reading SYM, do OP and enter ST-OUT.
(defun st-in (cell) (car cell))
(defun sym (cell) (cadr cell))
(defun op (cell) (caddr cell))
(defun st-out (cell) (cadddr cell))

(defun operationp (x)
  (or (symp x) (equal x 'l) (equal x 'r)))

(defun cellp (x)
  (and (true-listp x)
       (equal (len x) 4)
       (symp (sym x))
       (operationp (op x))))

(defun turing-machinep (tm)
  (if (consp tm)
      (and (cellp (car tm)) (turing-machinep (cdr tm)))
    (null tm)))

; The first cell that applies, or nil.
(defun instr (st sym tm)
  (cond ((endp tm) nil)
        ((and (equal st (st-in (car tm))) (equal sym (sym (car tm)))) (car tm))
        (t (instr st sym (cdr tm)))))

; The final tape, or nil if the machine has not halted within N looks at its description.
(defun tmi (st tape tm n)
  (declare (xargs :measure (nfix n)))
  (cond ((zp n) nil)
        ((instr st (current-sym tape) tm)
         (tmi (st-out (instr st (current-sym tape) tm))
              (new-tape (op (instr st (current-sym tape) tm)) tape)
              tm
              (- n 1)))
        (t tape)))

(defconst *rogers-program*
  '((q0 1 0 q1) (q1 0 r q2) (q2 1 0 q3) (q3 0 r q4) (q4 1 r q4) (q4 0 r q5) (q5 1 r q5)
    (q5 0 1 q6) (q6 1 r q6) (q6 0 1 q7) (q7 1 l q7) (q7 0 l q8) (q8 1 l q1) (q1 1 l q1)))
