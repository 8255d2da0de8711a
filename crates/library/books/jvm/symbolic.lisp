; The rules with which the prover runs bytecode symbolically. examples/jvm/factorial.lisp shows them at work.

(include-book "jvm")
(include-book "../machines/runs")
(local (include-book "../arithmetic-5/top"))
(in-package "JVM")

; A step opens only once its instruction is known; otherwise each would split two hundred ways.

(defthm step-opener
  (implies (and (not (status s)) (consp (next-inst s)))
           (equal (step s) (do-inst (next-inst s) s)))
  :hints (("Goal" :in-theory (disable do-inst next-inst))))

(defthm step-while-throwing
  (implies (equal (car (status s)) :throwing)
           (equal (step s) (unwind (cadr (status s)) s)))
  :hints (("Goal" :in-theory (disable do-inst unwind))))

(in-theory (disable step (:executable-counterpart make-state)))
(local (in-theory (disable step-opener step-while-throwing)))

; Clocks are added with clk+, which arithmetic leaves alone, so the shape of a clock says where a
; run is cut into pieces.

(defmacro clk+ (first &rest others)
  (if others `(machine::clock+ ,first (clk+ ,@others)) first))

(defthm run-clk+
  (equal (run s (clk+ i j)) (run (run s i) j))
  :hints (("Goal" :by (:functional-instance (:instance machine::steps-in-sequence (machine::s s) (machine::i i) (machine::j j))
                                            (machine::step step) (machine::steps run)))))

; A constant clock matches (+ 1 i), so it turns into that many steps.
(defthm run-opener
  (and (equal (run s 0) s)
       (implies (natp i) (equal (run s (+ 1 i)) (run (step s) i)))))

(in-theory (disable machine::clock+ run))

; ---- Two's complement

(defthm integerp-of-wrap
  (implies (posp bits) (integerp (wrap bits n)))
  :rule-classes :type-prescription
  :hints (("Goal" :in-theory (enable wrap))))

(defthm wrap-within-range
  (implies (signed-byte-p bits n) (equal (wrap bits n) n))
  :hints (("Goal" :in-theory (e/d (wrap) (signed-byte-p)))))

(defmacro wrap-laws (bits)
  (let ((modulus (expt 2 bits))
        (half (expt 2 (- bits 1)))
        (formula (symbol-of (list "wrap-" bits "-formula")))
        (periodic (symbol-of (list "wrap-" bits "-is-periodic"))))
    `(progn
       (defthmd ,formula
         (implies (integerp n)
                  (equal (wrap ,bits n) (- n (* ,modulus (floor (+ n ,half) ,modulus)))))
         :hints (("Goal" :in-theory (enable wrap))))

       (defthm ,(symbol-of (list "wrap-" bits "-bounds"))
         (and (<= ,(- half) (wrap ,bits n)) (< (wrap ,bits n) ,half))
         :rule-classes :linear
         :hints (("Goal" :in-theory (enable wrap))))

       (defthm ,(symbol-of (list "wrap-" bits "-is-congruent"))
         (implies (integerp n) (equal (mod (wrap ,bits n) ,modulus) (mod n ,modulus)))
         :hints (("Goal" :in-theory (enable ,formula))))

       (local (defthmd ,periodic
                (implies (and (integerp n) (integerp k))
                         (equal (wrap ,bits (+ n (* ,modulus k))) (wrap ,bits n)))
                :hints (("Goal" :in-theory (enable ,formula)))))

       (defthm ,(symbol-of (list "wrap-" bits "-of-sum"))
         (implies (and (integerp x) (integerp y))
                  (and (equal (wrap ,bits (+ x (wrap ,bits y))) (wrap ,bits (+ x y)))
                       (equal (wrap ,bits (+ (wrap ,bits y) x)) (wrap ,bits (+ x y)))))
         :hints (("Goal" :in-theory (enable ,formula))))

       (defthm ,(symbol-of (list "wrap-" bits "-of-product"))
         (implies (and (integerp x) (integerp y))
                  (and (equal (wrap ,bits (* x (wrap ,bits y))) (wrap ,bits (* x y)))
                       (equal (wrap ,bits (* (wrap ,bits y) x)) (wrap ,bits (* x y)))))
         :hints (("Goal" :use ((:instance ,formula (n y))
                               (:instance ,periodic (n (* x y)) (k (- (* x (floor (+ y ,half) ,modulus))))))))))))

(wrap-laws 32)
(wrap-laws 64)

; ---- The heap and arrays

(defthm heap-get-of-heap-put
  (implies (and (natp a) (natp b))
           (equal (heap-get a (heap-put b object heap))
                  (if (equal a b) object (heap-get a heap)))))

(defthm shape-of-put-element
  (and (equal (object-type (put-element i value array)) (object-type array))
       (equal (array-length (put-element i value array)) (array-length array))))

(defthm get-element-of-put-element
  (implies (and (natp i) (natp j) (integerp (array-length array))
                (< i (array-length array)) (< j (array-length array))
                value)
           (equal (get-element i (put-element j value array))
                  (if (equal i j) value (get-element i array)))))

(in-theory (disable heap-get heap-put get-element put-element object-type array-length))

; ---- Linking, in any class table that holds the class

(defun loadedp (class classes)
  (and (equal (class-file (class-name class) classes) class)
       (not (failurep (ancestry class classes)))))

(defthm link-own-static-method
  (let* ((class (class-file (cadr inst) classes))
         (info (declared-method (cddr inst) class)))
    (implies (and (equal (car inst) 'invokestatic)
                  (equal (cadr inst) (info-class from))
                  (stringp (cadr inst))
                  (not (member-equal (cadr inst) *polymorphic-classes*))
                  (not (member-equal (caddr inst) '("<init>" "<clinit>")))
                  class
                  (not (failurep (ancestry class classes)))
                  (not (failurep class))
                  (equal (class-name class) (cadr inst))
                  (equal (info-class info) (cadr inst))
                  (info-is :static info))
             (equal (link-method inst from classes) (prepare info))))
  :hints (("Goal" :in-theory (enable link-method resolve-type load-class find-class lookup-method
                                     lookup-in-superclasses superclasses accessiblep info-flags))))
