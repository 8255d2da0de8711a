; The message of a NullPointerException says what could not be done, and which expression was null
; (JEP 358). Programs print it, so it is in HotSpot's words.

(include-book "class-files")
(in-package "JVM")

(defun words (types)
  (cond ((atom types) 0)
        ((equal (car types) 'void) (words (cdr types)))
        (t (+ (width (car types)) (words (cdr types))))))

; The words that these instructions pop and push.
(defconst *stack-effects*
  '(((0 . 1) aconst_null iconst iload fload aload new)
    ((0 . 2) lload dload)
    ((1 . 0) istore fstore astore pop ifeq ifne iflt ifge ifgt ifle ifnull ifnonnull tableswitch
     lookupswitch monitorenter monitorexit)
    ((1 . 1) ineg fneg i2b i2c i2s i2f f2i newarray anewarray arraylength instanceof)
    ((1 . 2) i2l i2d f2l f2d)
    ((2 . 0) lstore dstore pop2 if_icmpeq if_icmpne if_icmplt if_icmpge if_icmpgt if_icmple if_acmpeq if_acmpne)
    ((2 . 1) iadd isub imul idiv irem iand ior ixor ishl ishr iushr fadd fsub fmul fdiv frem fcmpl fcmpg
     l2i l2f d2i d2f baload caload saload iaload faload aaload)
    ((2 . 2) lneg dneg l2d d2l laload daload)
    ((3 . 0) bastore castore sastore iastore fastore aastore)
    ((3 . 2) lshl lshr lushr)
    ((4 . 0) lastore dastore)
    ((4 . 1) lcmp dcmpl dcmpg)
    ((4 . 2) ladd lsub lmul ldiv lrem land lor lxor dadd dsub dmul ddiv drem)))

(defun key-of (op table)
  (and (consp table) (if (member-equal op (cdar table)) (caar table) (key-of op (cdr table)))))

(defun invocationp (op) (member-equal op '(invokevirtual invokespecial invokeinterface invokestatic)))

(defund stack-effect (inst)
  (let ((op (car inst)))
    (cond ((invocationp op)
           (cons (+ (truth (not (equal op 'invokestatic))) (words (nth 3 inst))) (words (cddddr inst))))
          ((equal op 'invokedynamic) (cons (words (nth 2 inst)) (words (list (nth 3 inst)))))
          ((equal op 'ldc) (cons 0 (width (nth 1 inst))))
          ((equal op 'getstatic) (cons 0 (width (nth 3 inst))))
          ((equal op 'putstatic) (cons (width (nth 3 inst)) 0))
          ((equal op 'getfield) (cons 1 (width (nth 3 inst))))
          ((equal op 'putfield) (cons (+ 1 (width (nth 3 inst))) 0))
          ((equal op 'multianewarray) (cons (nth 2 inst) 1))
          (t (or (key-of op *stack-effects*) '(0 . 0))))))

; The words that each copies, and the words that it passes.
(defconst *duplications* '((dup 1 0) (dup_x1 1 1) (dup_x2 1 2) (dup2 2 0) (dup2_x1 2 1) (dup2_x2 2 2)))

(defun jumpp (op) (or (equal op 'goto) (equal (subseq (text op " ") 0 2) "if")))

; The pc of the first jump to TARGET, or NIL.
(defund jump-to (target code pc)
  (and (consp code)
       (if (and (equal (cadr (car code)) target) (jumpp (caar code)))
           pc
         (jump-to target (cdr code) (+ 1 pc)))))

; The instruction that pushed the word that is so deep in the stack at PC. Where paths meet, it
; follows the first, and gives NIL if the word is new on that path.
(defund producer (depth pc code)
  (declare (xargs :measure (nfix pc)))
  (let* ((jump (jump-to pc code 0))
         (before (if (and (natp jump) (< jump pc)) jump (- (nfix pc) 1)))
         (inst (nth before code))
         (duplication (lookup (car inst) *duplications*))
         (effect (stack-effect inst)))
    (cond ((or (zp pc) (and (equal (car inst) 'goto) (or (equal depth 0) (not (equal before jump))))) nil)
          (duplication
           (let ((moved (+ (car duplication) (cadr duplication))))
             (producer (cond ((< depth moved) depth)
                             ((< depth (+ moved (car duplication))) (- depth moved))
                             (t (- depth (car duplication))))
                       before code)))
          ((< depth (cdr effect)) before)
          (t (producer (+ (- depth (cdr effect)) (car effect)) before code)))))

(defun short-name (type)
  (let ((name (source-name type)))
    (if (member-equal (element-type type) (list *object* *string*)) (subseq name 10 nil) name)))

(defun short-names (types)
  (cond ((atom types) "")
        (t (text (short-name (car types)) (if (consp (cdr types)) ", " "") (short-names (cdr types))))))

(defun called-method (inst)
  (text (if (array-typep (nth 1 inst)) (binary-name (nth 1 inst)) (short-name (nth 1 inst)))
        "." (nth 2 inst) "(" (short-names (nth 3 inst)) ")"))

(defund variable-name (index pc variables)
  (and (consp variables)
       (let ((variable (car variables)))
         (if (and (equal (nth 2 variable) index) (<= (nth 0 variable) pc) (<= pc (nth 1 variable)))
             (nth 3 variable)
           (variable-name index pc (cdr variables))))))

; The expression whose value is so deep in the stack at PC, or NIL.
(defund expression (depth pc detail info)
  (declare (xargs :measure (nfix detail)))
  (let* ((pc (producer depth pc (info-code info)))
         (inst (and pc (nth pc (info-code info))))
         (op (car inst)))
    (cond ((zp detail) nil)
          ((member-equal op '(iload aload))
           (or (variable-name (nth 1 inst) pc (info-variables info))
               (if (and (equal (nth 1 inst) 0) (not (info-is :static info)))
                   "this"
                 (text "<local" (nth 1 inst) ">"))))
          ((equal op 'aconst_null) "null")
          ((equal op 'iconst) (text (nth 1 inst)))
          ((member-equal op '(iaload aaload))
           (text (or (expression 1 pc (- detail 1) info) "...") "[" (or (expression 0 pc (- detail 1) info) "...") "]"))
          ((equal op 'getstatic) (text (short-name (nth 1 inst)) "." (nth 2 inst)))
          ((equal op 'getfield)
           (let ((object (expression 0 pc (- detail 1) info)))
             (if object (text object "." (nth 2 inst)) (nth 2 inst))))
          ((invocationp op) (called-method inst))
          (t nil))))

(defconst *array-accesses*
  '(("int" iaload iastore) ("long" laload lastore) ("float" faload fastore) ("double" daload dastore)
    ("object" aaload aastore) ("byte/boolean" baload bastore) ("char" caload castore) ("short" saload sastore)))

(defund failed-action (inst)
  (let* ((op (car inst))
         (array (key-of op *array-accesses*)))
    (cond (array (text (if (equal (cdr (stack-effect inst)) 0) "store to " "load from ") array " array"))
          ((equal op 'arraylength) "read the array length")
          ((equal op 'athrow) "throw exception")
          ((equal op 'monitorenter) "enter synchronized block")
          ((equal op 'monitorexit) "exit synchronized block")
          ((equal op 'getfield) (text "read field \"" (nth 2 inst) "\""))
          ((equal op 'putfield) (text "assign field \"" (nth 2 inst) "\""))
          ((invocationp op) (text "invoke \"" (called-method inst) "\""))
          (t nil))))

(defund null-message (info pc)
  (let* ((inst (nth pc (info-code info)))
         (depth (nfix (- (car (stack-effect inst)) 1)))
         (source (producer depth pc (info-code info)))
         (culprit (expression depth pc 5 info)))
    (and (failed-action inst)
         (text "Cannot " (failed-action inst)
               (cond ((not culprit) "")
                     ((invocationp (car (nth source (info-code info))))
                      (text " because the return value of \"" culprit "\" is null"))
                     (t (text " because \"" culprit "\" is null")))))))
