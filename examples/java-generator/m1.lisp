; The M1 interpreter as Java, with two programs for it.
;
;   clockstep java examples/java-generator/m1.lisp --function factorial sum --main --out out
;   javac out/*.java
;   java -cp out Acl2Code factorial 20

(include-book "m1/m1" :dir :clockstep)
(in-package "M1")

; Counts local 0 down to zero, and combines each count into local 1 with OPERATION.
(defun countdown (operation start)
  `((iconst ,start) (istore 1)
    (iload 0) (ifeq 10)
    (iload 1) (iload 0) (,operation) (istore 1)
    (iload 0) (iconst 1) (isub) (istore 0)
    (goto -10)
    (iload 1) (halt)))

; A turn of the loop takes 11 instructions.
(defun run-countdown (operation start n)
  (top (stack (m1 (make-state 0 (list n 0) nil (countdown operation start))
                  (+ 5 (* 11 n))))))

(defun factorial (n) (run-countdown 'imul 1 n))
(defun sum (n) (run-countdown 'iadd 0 n))
