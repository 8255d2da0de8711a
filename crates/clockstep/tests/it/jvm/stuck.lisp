; Code that no verifier would pass, each beside its well-typed twin, run by the kernel.

(include-book "jvm/launcher" :dir :clockstep)
(in-package "JVM")

(defun plain-class (name super fields)
  (cons name (make-class name '(:public) super nil fields nil nil nil name nil nil nil t)))

(defconst *table*
  (list (plain-class *object* nil nil)
        (plain-class "Cell" *object* (list (make-field-info '("next" "Cell") "Cell" nil nil)))))

(defun end-state (code)
  (run (start (make-method-info '("test" () int) "Cell" '(:static) code nil nil nil) nil (empty-store *table* nil))
       40))

(defmacro twins (value good bad)
  `(thm (and (equal (status (end-state ',good)) '(:returned ,value))
             (equal (car (status (end-state ',bad))) :stuck))))

(twins 3 ((iconst 1) (iconst 2) (iadd) (ireturn))
         ((iconst 1) (ldc long 2) (iadd) (ireturn)))
(twins 1 ((iconst 1) (ireturn))
         ((ireturn)))
(twins 1 ((iconst 1) (goto 2) (ireturn))
         ((iconst 1) (goto 3) (ireturn)))
(twins 1 ((ldc long 1) (l2i) (ireturn))
         ((ldc long 1) (lreturn)))
(twins 5 ((ldc long 5) (lstore 0) (iconst 0) (istore 2) (lload 0) (l2i) (ireturn))
         ((ldc long 5) (lstore 0) (iconst 0) (istore 1) (lload 0) (l2i) (ireturn)))
(twins 1 ((iconst 1) (ldc long 5) (dup2_x1) (pop2) (ireturn))
         ((ldc long 5) (iconst 1) (dup_x1) (ireturn)))
(twins 0 ((iconst 1) (newarray int) (iconst 0) (iaload) (ireturn))
         ((iconst 1) (newarray char) (iconst 0) (iaload) (ireturn)))
(twins 0 ((new "Cell") (getfield "Cell" "next" "Cell") (instanceof "Cell") (ireturn))
         ((new "java/lang/Object") (getfield "Cell" "next" "Cell") (instanceof "Cell") (ireturn)))
(twins 1 ((iconst 1) (new "Cell") (dup) (putfield "Cell" "next" "Cell") (ireturn))
         ((iconst 1) (new "Cell") (iconst 7) (putfield "Cell" "next" "Cell") (ireturn)))
(twins 1 ((new "Cell") (instanceof "Cell") (ireturn))
         ((new (array int)) (instanceof "Cell") (ireturn)))

; The table has neither String nor Class.
(twins 1 ((new "Cell") (instanceof "java/lang/Object") (ireturn))
         ((ldc string "x") (instanceof "java/lang/Object") (ireturn)))
(twins 0 ((aconst_null) (instanceof "java/lang/Object") (ireturn))
         ((ldc class "Cell") (instanceof "java/lang/Object") (ireturn)))

(twins 1 ((iconst 1) (nop) (ireturn))
         ((iconst 1) (jsr 2) (ireturn)))

; Addresses 1 and 2 hold static fields. Of the cells, 3 is garbage, 4 is in a local, and 5 is in its field.
(thm (let* ((s (end-state '((new "Cell") (pop) (new "Cell") (dup) (astore 0)
                            (new "Cell") (putfield "Cell" "next" "Cell") (iconst 0) (ireturn))))
            (collected (collect-garbage s)))
       (and (deref 3 s)
            (not (deref 3 collected))
            (equal (deref 4 collected) '("Cell" (ref . 5)))
            (equal (deref 5 collected) '("Cell" (ref . 0))))))
