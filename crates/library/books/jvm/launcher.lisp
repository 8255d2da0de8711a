; Starting a program as `java` does, and what `clockstep jvm run` does between runs of the machine.

(include-book "jvm")
(include-book "garbage")
(in-package "JVM")

(defconst *properties*
  '(("line.separator" . "
")
    ("file.separator" . "/") ("path.separator" . ":") ("file.encoding" . "UTF-8")
    ("user.language" . "en") ("user.country" . "US")
    ("java.specification.version" . "17") ("java.vm.name" . "Clockstep")))

(defun property-code (properties)
  (and (consp properties)
       `((dup) (ldc string ,(caar properties)) (ldc string ,(cdar properties))
         (invokevirtual "java/util/Properties" "put" (,*object* ,*object*) ,*object*) (pop)
         ,@(property-code (cdr properties)))))

(defun standard-stream (class name)
  (construct class '("java/io/FileDescriptor")
             `((getstatic "java/io/FileDescriptor" ,name "java/io/FileDescriptor"))))

(defun print-stream-code (name)
  `(,@(standard-stream "java/io/FileOutputStream" name)
    (ldc string "UTF-8")
    (invokestatic "java/lang/System" "newPrintStream" ("java/io/FileOutputStream" ,*string*) "java/io/PrintStream")
    (putstatic "java/lang/System" ,name "java/io/PrintStream")))

; In place of System.initPhase1.
(defconst *boot*
  `((initialize ,*string*)
    (invokestatic "java/lang/System" "setJavaLangAccess" () void)
    ,@(construct "java/util/Properties" () ())
    ,@(property-code *properties*)
    (putstatic "java/lang/System" "props" "java/util/Properties")
    (ldc string ,(lookup "line.separator" *properties*))
    (putstatic "java/lang/System" "lineSeparator" ,*string*)
    ,@(construct "java/io/BufferedInputStream" '("java/io/InputStream")
                 (standard-stream "java/io/FileInputStream" "in"))
    (putstatic "java/lang/System" "in" "java/io/InputStream")
    ,@(print-stream-code "out")
    ,@(print-stream-code "err")))

(defun argument-code (arguments index)
  (and (consp arguments)
       `((dup) (iconst ,index) ,@(construct *string* (list *string*) `((ldc string ,(car arguments)))) (aastore)
         ,@(argument-code (cdr arguments) (+ 1 index)))))

(defconst *main* `("main" (,(array-of *string*)) void))

(defund launcher (class arguments)
  (hidden-method
   class '("<launch>" () void) '(:static)
   `(,@*boot*
     :start
     (initialize ,class)
     (iconst ,(len arguments)) (anewarray ,*string*) ,@(argument-code arguments 0)
     (invokestatic ,class ,@*main*)
     (iconst 0) (exit)
     :uncaught
     (astore 0)
     (invokestatic "java/lang/Thread" "currentThread" () "java/lang/Thread")
     (aload 0)
     (invokevirtual "java/lang/Thread" "dispatchUncaughtException" (,*throwable*) void)
     :failed
     (iconst 1) (exit))
   '((:start :uncaught :uncaught nil) (:uncaught :failed :failed nil))))

; About as deep as HotSpot's default stack lets a small method recurse.
(defconst *max-depth* 20000)

; The first state of a run of the class's main method on these texts.
(defund launch (name arguments classes)
  (let ((s (start (launcher name arguments) nil (empty-store classes *max-depth*)))
        (class (load-class name classes)))
    (if (failurep class)
        (stuck (text "could not find or load the main class " (dotted name) ": "
                     (if (cadr class) (dotted (cadr class)) "") " " (caddr class))
               s)
      (let ((main (lookup-method *main* class classes)))
        (if (and (info-is :public main) (info-is :static main))
            s
          (stuck (text "the class " (dotted name) " has no method public static void main(String[])") s))))))

; ---- Between runs

; Forgets the output so far, sets the clock, and takes n steps.
(defund resume (s clock n) (run (with-runtime s :output nil :clock clock) n))

(defund news (s) (cons (status s) (reverse (runtime-output (runtime s)))))

(defund wake (s) (change-state s :status nil))

; Gives input to a program that waits for it. No bytes mean the end of the input.
(defund supply (s bytes) (wake (with-runtime s :input bytes :closedp (not bytes))))

(defun place-title (info pc classes)
  (list (method-title info)
        (class-source (find-class (info-class info) classes))
        (line-number info pc (info-lines info))))

(defun place-titles (places classes)
  (and (consp places) (cons (place-title (caar places) (cdar places) classes) (place-titles (cdr places) classes))))

; The method, source file and line of each frame that a stack trace would show.
(defund places (s)
  (place-titles (backtrace (callers (push-frame nil nil nil nil s)) 1024) (classes s)))

; The running frame, if its class is from the class path or ALLP asks for any.
(defund snapshot (s allp)
  (let ((info (current-info s)))
    (and (or allp (not (or (info-is :hidden info) (class-module (find-class (info-class info) (classes s))))))
         (list (method-title info) (pc s) (if (status s) '(unwind) (next-inst s)) (locals s) (stack s)))))

; The functions whose values are worth remembering. Their arguments are mostly parts of the class table.
(defconst *memoized*
  '(class-file lookup bind array-of find-class package-of ancestry superclasses load-class subtypep instance-fields
    named-slot blank-instance resolve-type link-new link-field link-method link-site prepare select-method
    special-receiver interface-callablep thrower))
