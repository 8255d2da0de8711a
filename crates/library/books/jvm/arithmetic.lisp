; Arithmetic, conversions and comparisons (JVMS 2.11.3 and 2.11.4).

(include-book "definstruction")
(include-book "floats")
(in-package "JVM")

(defun division-by-zero (s) (raise "java/lang/ArithmeticException" "/ by zero" s))

; A negative n is shifted as the natural that has the same bits.
(defun unsigned-shift (bits n count)
  (wrap bits (ash (if (< n 0) (+ n (expt 2 bits)) n) (- count))))

(defmacro integer-instructions (kind bits add sub mul div rem neg and or xor shl shr ushr)
  (let ((two `((x ,kind) (y ,kind)))
        (shift `((x ,kind) (count int))))
    `(progn
       (definstruction ,add () ,two (yield ,kind (wrap ,bits (+ x y))))
       (definstruction ,sub () ,two (yield ,kind (wrap ,bits (- x y))))
       (definstruction ,mul () ,two (yield ,kind (wrap ,bits (* x y))))
       (definstruction ,div () ,two
         (if (equal y 0) (division-by-zero s) (yield ,kind (wrap ,bits (truncate x y)))))
       (definstruction ,rem () ,two
         (if (equal y 0) (division-by-zero s) (yield ,kind (rem x y))))
       (definstruction ,neg () ((x ,kind)) (yield ,kind (wrap ,bits (- x))))
       (definstruction ,and () ,two (yield ,kind (logand x y)))
       (definstruction ,or () ,two (yield ,kind (logior x y)))
       (definstruction ,xor () ,two (yield ,kind (logxor x y)))
       (definstruction ,shl () ,shift (yield ,kind (wrap ,bits (ash x (mod count ,bits)))))
       (definstruction ,shr () ,shift (yield ,kind (ash x (- (mod count ,bits)))))
       (definstruction ,ushr () ,shift (yield ,kind (unsigned-shift ,bits x (mod count ,bits)))))))

(integer-instructions int 32 iadd isub imul idiv irem ineg iand ior ixor ishl ishr iushr)
(integer-instructions long 64 ladd lsub lmul ldiv lrem lneg land lor lxor lshl lshr lushr)

(definstruction lcmp () ((x long) (y long)) (yield int (compare x y)))

(defmacro floating-instructions (kind add sub mul div rem neg cmpl cmpg)
  (let ((two `((x ,kind) (y ,kind))))
    `(progn
       (definstruction ,add () ,two (yield ,kind (rounded (float-add x y) ',kind)))
       (definstruction ,sub () ,two (yield ,kind (rounded (float-subtract x y) ',kind)))
       (definstruction ,mul () ,two (yield ,kind (rounded (float-multiply x y) ',kind)))
       (definstruction ,div () ,two (yield ,kind (rounded (float-divide x y) ',kind)))
       (definstruction ,rem () ,two (yield ,kind (float-remainder x y nil)))
       (definstruction ,neg () ((x ,kind)) (yield ,kind (float-negate x)))
       (definstruction ,cmpl () ,two (yield int (float-compare x y -1)))
       (definstruction ,cmpg () ,two (yield int (float-compare x y 1))))))

(floating-instructions float fadd fsub fmul fdiv frem fneg fcmpl fcmpg)
(floating-instructions double dadd dsub dmul ddiv drem dneg dcmpl dcmpg)

(definstruction i2b () ((x int)) (yield int (narrow 'byte x)))
(definstruction i2c () ((x int)) (yield int (narrow 'char x)))
(definstruction i2s () ((x int)) (yield int (narrow 'short x)))
(definstruction i2l () ((x int)) (yield long x))
(definstruction i2f () ((x int)) (yield float (rounded x 'float)))
(definstruction i2d () ((x int)) (yield double x))
(definstruction l2i () ((x long)) (yield int (wrap 32 x)))
(definstruction l2f () ((x long)) (yield float (rounded x 'float)))
(definstruction l2d () ((x long)) (yield double (rounded x 'double)))
(definstruction f2i () ((x float)) (yield int (float-to-integer x 32)))
(definstruction f2l () ((x float)) (yield long (float-to-integer x 64)))
(definstruction f2d () ((x float)) (yield double x))
(definstruction d2i () ((x double)) (yield int (float-to-integer x 32)))
(definstruction d2l () ((x double)) (yield long (float-to-integer x 64)))
(definstruction d2f () ((x double)) (yield float (rounded x 'float)))
