; The Java Virtual Machine, after its specification for Java 17 (the JVMS). Read in this order:
;
;   records, trees         what the rest is built from
;   values, floats         types, values and IEEE 754; elementary has sine, logarithm and the like
;   class-files            classes, methods and instructions as data
;   loading, resolution    what a name in an instruction means
;   state, constants       frames, the heap, strings and Class objects
;   control                calls, exceptions, and the initialisation of classes
;   frames, arithmetic, objects, invocation      the instructions, defined by definstruction
;   assembler, call-sites, replacements          the bytecode that the machine writes itself
;   natives, mirrors, stack-traces, null-messages      what that code needs
;
; On top of this book, launcher starts a program as `java` does, and symbolic has rules for proofs.

(include-book "frames")
(include-book "arithmetic")
(include-book "objects")
(include-book "invocation")
(include-book "natives")
(include-book "mirrors")
(include-book "stack-traces")
(in-package "JVM")

(defun do-hidden-inst (inst s)
  (dispatch (initialize mark-erroneous retry refuse
             arraycopy get-class identity-hash clone holds-lock require-lock intern-string get-thread put-thread
             index-scale field-offset unsafe-get unsafe-put same-value array-mismatch
             float-bits double-bits bits-float bits-double elementary atan2 ieee-remainder power
             write-bytes read-bytes available clock pause exit
             get-name get-simple-name is-array is-primitive is-interface is-hidden is-in-jdk extends is-instance
             get-canonical-name is-self-comparable class-named
             is-assignable get-superclass primitive-class initialize-class new-array-of enum-values
             fill-backtrace stack-trace null-message)
            (stuck (if inst
                       (text "the instruction " (car inst) " is not supported")
                     "ill-typed code: the pc is outside the method")
                   s)))

; The commonest instructions are tried first.
(defun do-inst (inst s)
  (dispatch (iload aload iconst getfield istore goto iadd isub ireturn invokestatic invokevirtual
             if_icmpge ifeq ifne iinc lload astore dup putfield ldc areturn return
             iaload iastore baload bastore aaload aastore caload castore arraylength
             if_icmpeq if_icmpne if_icmplt if_icmpgt if_icmple iflt ifge ifgt ifle ifnull ifnonnull
             lstore ladd lcmp i2l l2i dload dstore getstatic invokespecial invokeinterface checkcast new pop
             imul idiv irem ineg iand ior ixor ishl ishr iushr i2b i2c i2s
             aconst_null if_acmpeq if_acmpne instanceof putstatic tableswitch lookupswitch invokedynamic
             lsub lmul ldiv lrem lneg land lor lxor lshl lshr lushr lreturn laload lastore
             dadd dsub dmul ddiv drem dneg dcmpl dcmpg dreturn daload dastore i2d l2d d2i d2l d2f
             fload fstore fadd fsub fmul fdiv frem fneg fcmpl fcmpg freturn faload fastore i2f l2f f2i f2l f2d
             saload sastore newarray anewarray multianewarray athrow monitorenter monitorexit
             pop2 swap dup_x1 dup_x2 dup2 dup2_x1 dup2_x2 nop)
            (do-hidden-inst inst s)))

(defun step (s)
  (cond ((not (status s)) (do-inst (next-inst s) s))
        ((equal (car (status s)) :throwing) (unwind (cadr (status s)) s))
        (t s)))

; The state after n steps.
(defun run (s n)
  (if (zp n) s (run (step s) (- n 1))))

; A store with nothing in it.
(defun empty-store (classes max-depth)
  (make-store classes max-depth nil 1 nil (make-runtime nil nil nil 0 nil nil nil 0)))

; A state that is about to run a method, with no caller. Whoever makes it vouches that the class is
; initialised and that the locals suit the method.
(defun start (info locals store)
  (make-state (and (info-is :synchronized info) '(:stuck "a synchronized method needs a caller"))
              0 nil locals (prepare info) nil store))
