; The machine writes some bytecode of its own: to initialise a class, to throw an exception, for a
; call site, and in place of a native method.

(include-book "class-files")
(in-package "JVM")

; A keyword between instructions labels the next one.

(defun label-table (code pc)
  (cond ((atom code) nil)
        ((keywordp (car code)) (acons (car code) pc (label-table (cdr code) pc)))
        (t (label-table (cdr code) (+ pc 1)))))

(defun place-labels (inst table)
  (if (consp inst)
      (cons (if (keywordp (car inst)) (lookup (car inst) table) (car inst))
            (place-labels (cdr inst) table))
    nil))

(defun assemble (code table)
  (cond ((atom code) nil)
        ((keywordp (car code)) (assemble (cdr code) table))
        (t (cons (place-labels (car code) table) (assemble (cdr code) table)))))

; Such a method is exempt from access control, and stack traces leave it out.
(defund hidden-method (class signature flags code handlers)
  (let ((table (label-table code 0)))
    (make-method-info signature class (cons :hidden flags)
                      (assemble code table) (assemble handlers table) nil nil)))

(defun load-instruction (type index)
  (list (case (kind-of type) (int 'iload) (long 'lload) (float 'fload) (double 'dload) (t 'aload))
        index))

(defun load-instructions (types index)
  (if (consp types)
      (cons (load-instruction (car types) index)
            (load-instructions (cdr types) (+ index (width (car types)))))
    nil))

(defun return-instruction (type)
  (list (case (kind-of type)
          (int 'ireturn) (long 'lreturn) (float 'freturn) (double 'dreturn) (ref 'areturn) (t 'return))))
