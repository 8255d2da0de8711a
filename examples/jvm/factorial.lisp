; javac's code for the recursive method in Factorial.java computes n! modulo 2^32.
;
;   javac Factorial.java
;   clockstep jvm book Factorial --out factorial-class.lisp
;   clockstep check factorial.lisp

(include-book "factorial-class")
(include-book "jvm/symbolic" :dir :clockstep)
(in-package "JVM")

; The specification.
(defun fact (n)
  (if (zp n) 1 (* n (fact (- n 1)))))

; How many steps it takes from the start of the method to its ireturn. A call is 7 steps to the
; callee's start, and 2 more after it: the callee's ireturn, and the imul.
(defun clk (n)
  (if (zp n) 4 (clk+ 7 (clk (- n 1)) 2)))

(defconst *fact* (prepare *factorial.fact*))

; Any store will do in which the class can be loaded and is initialised, and which leaves room on
; the stack for n more frames.
(defun readyp (n callers store)
  (and (loadedp *factorial* (store-classes store))
       (integerp (lookup "Factorial" (store-statics store)))
       (or (not (store-max-depth store))
           (< (+ n (call-depth callers)) (store-max-depth store)))))

; The induction follows the calls, each with one more frame under it.
(defun calls (n callers)
  (if (zp n)
      callers
    (calls (- n 1) (cons (make-frame (+ 1 (call-depth callers)) 8 (list n) (list n) *fact* nil) callers))))

(defthm fact-reaches-its-return
  (implies (and (natp n) (signed-byte-p 32 n) (readyp n callers store))
           (equal (run (make-state nil 0 nil (list n) *fact* callers store) (clk n))
                  (make-state nil 10 (list (wrap 32 (fact n))) (list n) *fact* callers store)))
  :hints (("Goal" :induct (calls n callers))))

; For every int n from 0 up, the method returns an int that is n! modulo 2^32, and changes nothing.
(defthm factorial-correct
  (implies (and (natp n) (signed-byte-p 32 n) (readyp n nil store))
           (let* ((end (run (start *factorial.fact* (list n) store) (clk+ (clk n) 1)))
                  (result (cadr (status end))))
             (and (equal (car (status end)) :returned)
                  (signed-byte-p 32 result)
                  (equal (mod result (expt 2 32)) (mod (fact n) (expt 2 32)))
                  (equal (store end) store)))))

; The hypothesis can be met, and the kernel can run the model: here is 13! in a table of two classes.
(defconst *store*
  (let ((object (make-class *object* '(:public) nil nil nil nil "java.base" nil "Object" nil nil nil t)))
    (change-store (empty-store (acons *object* object *class-table*) 100) :statics '(("Factorial" . 1)))))

(defthm thirteen
  (and (readyp 13 nil *store*)
       (equal (status (run (start *factorial.fact* '(13) *store*) 200)) '(:returned 1932053504))))
