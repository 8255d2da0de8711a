; Written by `clockstep jvm book`. The book jvm/class-files explains the forms.

(include-book "jvm/jvm" :dir :clockstep)
(in-package "JVM")

(defconst *factorial.<init>*
  (make-method-info
    '("<init>" nil void)
    "Factorial"
    '(:public)
    '(
      (aload 0)                                                                ; 0
      (invokespecial "java/lang/Object" "<init>" nil void)                     ; 1
      (return)                                                                 ; 2
      )
    nil
    '((0 . 1))
    nil))

(defconst *factorial.fact*
  (make-method-info
    '("fact" (int) int)
    "Factorial"
    '(:public :static)
    '(
      (iload 0)                                                                ; 0
      (ifgt 4)                                                                 ; 1
      (iconst 1)                                                               ; 2
      (goto 10)                                                                ; 3
      (iload 0)                                                                ; 4
      (iload 0)                                                                ; 5
      (iconst 1)                                                               ; 6
      (isub)                                                                   ; 7
      (invokestatic "Factorial" "fact" (int) int)                              ; 8
      (imul)                                                                   ; 9
      (ireturn)                                                                ; 10
      )
    nil
    '((0 . 3))
    nil))

(defconst *factorial.main*
  (make-method-info
    '("main" ((array "java/lang/String")) void)
    "Factorial"
    '(:public :static)
    '(
      (getstatic "java/lang/System" "out" "java/io/PrintStream")               ; 0
      (aload 0)                                                                ; 1
      (iconst 0)                                                               ; 2
      (aaload)                                                                 ; 3
      (invokestatic "java/lang/Integer" "parseInt" ("java/lang/String") int)   ; 4
      (invokestatic "Factorial" "fact" (int) int)                              ; 5
      (invokevirtual "java/io/PrintStream" "println" (int) void)               ; 6
      (return)                                                                 ; 7
      )
    nil
    '((7 . 8) (0 . 7))
    nil))

(defconst *factorial*
  (make-class
    "Factorial"
    '(:public)
    "java/lang/Object"
    nil
    nil
    (list *factorial.<init>*
          *factorial.fact*
          *factorial.main*)
    nil
    "Factorial.java"
    "Factorial"
    nil
    nil
    nil
    t))

(defconst *class-table*
  (list
    (cons "Factorial" *factorial*)))
