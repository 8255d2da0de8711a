; The methods of JDK 17 that the model defines for itself: the native ones, and those that would
; start threads, use reflection or read the JDK's resources.
;
; An entry is ((name ...) . code). The arguments are pushed before the code, and a return follows
; it, which discards whatever it left under its result. So empty code does nothing.
; A name covers all its overloads, and (name parameter-type ...) just one.

(include-book "assembler")
(in-package "JVM")

(defun construct (class types arguments)
  `((new ,class) (dup) ,@arguments (invokespecial ,class "<init>" ,types void)))

; Sets fields of the object on the stack, and leaves it there. Each is (name type . code).
(defun set-fields (class fields)
  (and (consp fields)
       `((dup) ,@(cddr (car fields)) (putfield ,class ,(car (car fields)) ,(cadr (car fields)))
         ,@(set-fields class (cdr fields)))))

(defconst *second-thread* '((refuse "a second thread is not supported")))
(defconst *reflection* '((refuse "reflection is not supported")))
(defconst *files* '((refuse "a program has no files but its standard input, output and error")))

(defun descriptor-code (class)
  `((aload 0) (getfield ,class "fd" "java/io/FileDescriptor") (getfield "java/io/FileDescriptor" "fd" int)))

(defconst *language*
  `((,*object*
     (("getClass") (get-class))
     (("hashCode") (identity-hash))
     (("clone") (clone))
     (("notify" "notifyAll") (require-lock))
     ((("wait" long)) (aload 0) (require-lock) (refuse "nothing can end a wait, as there is no second thread")))
    (,*string* (("intern") (intern-string)))
    ("java/lang/StringUTF16" (("isBigEndian") (iconst 0)))
    ("java/lang/Class"
     (("initClassName") (get-name))
     (("getSimpleName") (get-simple-name))
     (("getCanonicalName") (get-canonical-name))
     (("isArray") (is-array))
     (("isPrimitive") (is-primitive))
     (("isInterface") (is-interface))
     (("isHidden") (is-hidden))
     (("isEnum") (ldc class "java/lang/Enum") (extends))
     (("isRecord") (ldc class "java/lang/Record") (extends))
     (("isInstance") (is-instance))
     (("isAssignableFrom") (is-assignable))
     (("getSuperclass") (get-superclass))
     (("getPrimitiveClass") (primitive-class))
     (("getEnumConstantsShared") (enum-values))
     (("desiredAssertionStatus") (iconst 0))
     (("getClassLoader") (is-in-jdk) (ifne :boot) ,@*reflection* :boot (aconst_null))
     ((("forName" ,*string*)) (class-named) (dup) (initialize-class))
     ((("forName" ,*string* boolean "java/lang/ClassLoader"))
      (aload 0) (class-named) (iload 1) (ifeq :loaded) (dup) (initialize-class) :loaded)
     (("forName" "reflectionData" "getModule") ,@*reflection*))
    ("java/lang/reflect/Array"
     (("newArray") (new-array-of))
     (("getLength") (arraylength)))
    ("java/lang/invoke/MethodHandles" (("<clinit>") (refuse "method handles are not supported")))
    (,*throwable* ((("fillInStackTrace" int)) (aload 0) (fill-backtrace)))
    ("java/lang/StackTraceElement" ((("of" ,*throwable* int)) (aload 0) (stack-trace)))
    ("java/lang/NullPointerException" (("getExtendedNPEMessage") (null-message)))
    ("java/lang/ref/Reference"
     (("<clinit>"))
     (("refersTo0") (aload 0) (getfield "java/lang/ref/Reference" "referent" ,*object*) (same-value))
     (("clear0") (aconst_null) (putfield "java/lang/ref/Reference" "referent" ,*object*)))
    ("java/lang/Thread"
     (("currentThread")
      (get-thread) (ifnonnull :made)
      (new "java/lang/Thread")
      ,@(set-fields "java/lang/Thread"
                    `(("name" ,*string* (ldc string "main"))
                      ("priority" int (iconst 5))
                      ("threadStatus" int (iconst 5))
                      ("tid" long (invokestatic "java/lang/Thread" "nextThreadID" () long))
                      ("blockerLock" ,*object* (new ,*object*))
                      ("group" "java/lang/ThreadGroup"
                       ,@(construct "java/lang/ThreadGroup" () ())
                       ,@(set-fields "java/lang/ThreadGroup" `(("name" ,*string* (ldc string "main")))))))
      (put-thread)
      :made (get-thread))
     (("holdsLock") (holds-lock))
     (("isAlive") (get-thread) (same-value))
     ((("sleep" long)) (pause))
     (("yield" "setPriority0" "setNativeName" "interrupt0" "clearInterruptEvent"))
     (("start") ,@*second-thread*))
    ("java/lang/Runtime"
     (("exit" "halt") (exit))
     (("availableProcessors") (iconst 1))
     (("gc"))
     (("addShutdownHook") ,@*second-thread*))
    ("java/lang/System"
     (("arraycopy") (arraycopy))
     (("identityHashCode") (identity-hash))
     (("currentTimeMillis") (clock 1000000))
     (("nanoTime") (clock 1))
     ((("getenv" ,*string*)) (aconst_null))
     (("setIn0") (putstatic "java/lang/System" "in" "java/io/InputStream"))
     (("setOut0") (putstatic "java/lang/System" "out" "java/io/PrintStream"))
     (("setErr0") (putstatic "java/lang/System" "err" "java/io/PrintStream")))))

(defun elementary-entries (names)
  (and (consp names) (cons `((,(car names)) (elementary ,(car names))) (elementary-entries (cdr names)))))

(defconst *numbers*
  `(("java/lang/Float" (("floatToRawIntBits") (float-bits)) (("intBitsToFloat") (bits-float)))
    ("java/lang/Double" (("doubleToRawLongBits") (double-bits)) (("longBitsToDouble") (bits-double)))
    ("java/lang/StrictMath"
     (("atan2") (atan2))
     (("IEEEremainder") (ieee-remainder))
     ,@(elementary-entries '("sqrt" "sin" "cos" "tan" "asin" "acos" "atan" "log" "log10" "log1p"
                             "expm1" "sinh" "cosh" "tanh")))
    ;; HotSpot's own code for these two rounds correctly more often than StrictMath's.
    ("java/lang/Math"
     (("exp") (elementary "exp"))
     (("pow") (power :special) (dreturn)
      :special (invokestatic "java/lang/StrictMath" "pow" (double double) double)))
    ("java/util/Random"
     (("<clinit>")
      ,@(construct "java/util/concurrent/atomic/AtomicLong" '(long) '((ldc long 8682522807148012)))
      (putstatic "java/util/Random" "seedUniquifier" "java/util/concurrent/atomic/AtomicLong")))))

; The JDK's code for these goes through a VarHandle.
(defun atomic-entries (class type)
  (let ((get `((aload 0) (getfield ,class "value" ,type)))
        (first (load-instruction type 1)))
    `(,class
      (("<clinit>"))
      (("getAndSet" "lazySet") ,@get (aload 0) ,first (putfield ,class "value" ,type))
      (("compareAndSet" "weakCompareAndSetVolatile")
       ,@get ,first (same-value) (dup) (ifeq :kept)
       (aload 0) ,(load-instruction type 2) (putfield ,class "value" ,type)
       :kept))))

(defconst *collections*
  (let ((comparable '((("comparableClassFor")
                       (ifnull :no) (aload 0) (get-class) (dup) (is-self-comparable) (ifeq :no) (areturn)
                       :no (aconst_null)))))
    `(("java/util/HashMap" ,@comparable)
      ("java/util/concurrent/ConcurrentHashMap" ,@comparable)
      ("java/util/concurrent/atomic/AtomicLong" (("VMSupportsCS8") (iconst 1)))
      ,(atomic-entries "java/util/concurrent/atomic/AtomicBoolean" 'int)
      ,(atomic-entries "java/util/concurrent/atomic/AtomicReference" *object*))))

(defconst *streams*
  `(("java/io/FileDescriptor"
     (("getHandle") (ldc long -1))
     (("getAppend") (iconst 0))
     (("close0") (iconst -1) (putfield "java/io/FileDescriptor" "fd" int)))
    ("java/io/FileOutputStream"
     (("writeBytes") (pop) ,@(descriptor-code "java/io/FileOutputStream") (write-bytes))
     ((("write" int boolean))
      (iconst 1) (newarray byte) (dup) (iconst 0) (iload 1) (bastore)
      (iconst 0) (iconst 1) ,@(descriptor-code "java/io/FileOutputStream") (write-bytes)))
    ("java/io/FileInputStream"
     (("readBytes") ,@(descriptor-code "java/io/FileInputStream") (read-bytes))
     (("read0")
      (iconst 1) (newarray byte) (dup) (iconst 0) (iconst 1) ,@(descriptor-code "java/io/FileInputStream")
      (read-bytes) (ifge :read) (iconst -1) (ireturn)
      :read (iconst 0) (baload) (iconst 255) (iand))
     (("available0") (available)))
    ("java/io/File" (("<clinit>") ,@*files*))
    ("java/nio/file/FileSystems" (("getDefault") ,@*files*))
    ("java/net/InetAddress" (("<clinit>") (refuse "a program has no network")))))

; The JDK reads the symbols of a locale through reflection. These are those of English.
(defconst *locales*
  (let ((symbols "java/text/DecimalFormatSymbols")
        (locale "java/util/Locale"))
    `((,symbols
       ((("getInstance" ,locale)) ,@(construct symbols (list locale) '((aload 0))))
       (("initialize")
        (ldc string " en en_US en_GB ")
        (ldc string " ") (aload 1) (invokevirtual ,locale "toString" () ,*string*)
        (invokevirtual ,*string* "concat" (,*string*) ,*string*)
        (ldc string " ") (invokevirtual ,*string* "concat" (,*string*) ,*string*)
        (invokevirtual ,*string* "contains" ("java/lang/CharSequence") boolean) (ifne :english)
        (aload 1) (getstatic ,locale "ROOT" ,locale) (if_acmpeq :english)
        (refuse "numbers can be formatted and scanned only in the root, English, US and UK locales")
        :english
        (aload 0)
        ,@(set-fields symbols
                      `(("locale" ,locale (aload 1))
                        ("zeroDigit" char (iconst 48)) ("digit" char (iconst 35))
                        ("decimalSeparator" char (iconst 46)) ("monetarySeparator" char (iconst 46))
                        ("groupingSeparator" char (iconst 44)) ("monetaryGroupingSeparator" char (iconst 44))
                        ("patternSeparator" char (iconst 59))
                        ("percent" char (iconst 37)) ("percentText" ,*string* (ldc string "%"))
                        ("minusSign" char (iconst 45)) ("minusSignText" ,*string* (ldc string "-"))
                        ("exponential" char (iconst 69)) ("exponentialSeparator" ,*string* (ldc string "E"))
                        ("perMill" char (iconst #x2030))
                        ("perMillText" ,*string* (iconst #x2030) (invokestatic ,*string* "valueOf" (char) ,*string*))
                        ("infinity" ,*string* (iconst #x221E) (invokestatic ,*string* "valueOf" (char) ,*string*))
                        ("NaN" ,*string* (ldc string "NaN"))))))
      ("java/text/NumberFormat"
       ((("getInstance" ,locale) ("getNumberInstance" ,locale))
        ,@(construct "java/text/DecimalFormat" (list *string* symbols)
                     `((ldc string "#,##0.###") ,@(construct symbols (list locale) '((aload 0))))))
       ((("getInstance") ("getNumberInstance"))
        (invokestatic ,locale "getDefault" () ,locale)
        (invokestatic "java/text/NumberFormat" "getInstance" (,locale) "java/text/NumberFormat")))
      ("sun/util/locale/provider/LocaleProviderAdapter"
       (("<clinit>") (refuse "the JDK's locale data are not supported"))))))

; With one thread, a volatile access is a plain one, and nothing can come between a comparison and a store.
(defun unsafe-entries (types)
  (and (consp types)
       (let* ((name (caar types))
              (type (cadar types))
              (place '((aload 1) (lload 2)))
              (swap `(,@place (unsafe-get ,type)
                      ,@place (unsafe-get ,type) ,(load-instruction type 4) (same-value) (ifeq :kept)
                      ,@place ,(load-instruction type (+ 4 (width type))) (unsafe-put ,type)
                      :kept)))
         `((((,(text "get" name) ,*object* long) ,(text "get" name "Volatile")) (unsafe-get ,type))
           (((,(text "put" name) ,*object* long ,type) ,(text "put" name "Volatile")) (unsafe-put ,type))
           ((,(text "compareAndExchange" name)) ,@swap)
           ((,(text "compareAndSet" name)) ,@swap ,(load-instruction type 4) (same-value))
           ,@(unsafe-entries (cdr types))))))

(defconst *internals*
  `(("jdk/internal/misc/Unsafe"
     (("arrayBaseOffset0") (iconst 0))
     (("arrayIndexScale0") (index-scale))
     (("objectFieldOffset1") (field-offset))
     (("ensureClassInitialized0") (initialize-class))
     (("loadFence" "storeFence" "fullFence"))
     (("park") ,@*second-thread*)
     ,@(unsafe-entries `(("Int" int) ("Long" long) ("Reference" ,*object*) ("Boolean" boolean) ("Byte" byte)
                         ("Char" char) ("Short" short))))
    ("jdk/internal/util/ArraysSupport" (("vectorizedMismatch") (array-mismatch)))
    ("jdk/internal/misc/VM"
     (("initialize"))
     (("initLevel") (iconst 4))
     (("getSavedProperty") (aconst_null))
     (("getNanoTimeAdjustment") (clock 1) (lload 0) (ldc long 1000000000) (lmul) (lsub)))
    ("jdk/internal/misc/CDS"
     (("isDumpingClassList0" "isDumpingArchive0" "isSharingEnabled0") (iconst 0))
     (("getRandomSeedForDumping") (ldc long 0))
     (("initializeFromArchive")))
    ("jdk/internal/access/SharedSecrets"
     (("<clinit>"))
     (("ensureClassInitialized") (initialize-class)))
    ("jdk/internal/reflect/Reflection"
     (("<clinit>"))
     (("getCallerClass") (aconst_null)))
    ("java/security/AccessController"
     (("getStackAccessControlContext" "getInheritedAccessControlContext") (aconst_null))
     (("ensureMaterializedForStackWalk")))))

(defconst *replacements* (append *language* *numbers* *collections* *streams* *locales* *internals*))

(defun entry-for (info entries)
  (and (consp entries)
       (if (or (member-equal (info-name info) (caar entries))
               (member-equal (cons (info-name info) (info-parameters info)) (caar entries)))
           (car entries)
         (entry-for info (cdr entries)))))

(defun jdk-namep (name) (member-equal (coerce (take 4 (coerce name 'list)) 'string) '("java" "jdk/")))

(defun with-body (info body)
  (let ((code `(,@(load-instructions (argument-types info) 0) ,@body ,(return-instruction (info-result info)))))
    (change-method-info info :flags (cons :replaced (info-flags info))
                        :code (assemble code (label-table code 0))
                        :handlers nil :lines nil :variables nil)))

; The method as the model runs it.
(defund replacement (info)
  (let ((entry (entry-for info (lookup (info-class info) *replacements*))))
    (cond ((info-is :hidden info) info)
          (entry (with-body info (cdr entry)))
          ((not (info-is :native info)) info)
          ((and (member-equal (info-name info) '("registerNatives" "initIDs")) (jdk-namep (info-class info)))
           (with-body info nil))
          (t (with-body info `((refuse ,(text "the native method " (method-title info) " is not defined"))))))))
