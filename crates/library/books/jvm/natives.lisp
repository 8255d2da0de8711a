; What the JDK's native methods need and bytecode cannot do. Each is an instruction that no class
; file has; replacements.lisp says which methods use it.

(include-book "objects")
(include-book "elementary")
(in-package "JVM")

; ---- Objects and strings

(definstruction get-class () ((address ref)) (yield-mirror (type-of address s) stack s))

; Addresses are never reused, so one can be scattered over 31 bits to give a hash code.
(definstruction identity-hash () ((address ref)) (yield int (mod (* address 1327217885) (expt 2 31))))

(definstruction clone () ((address ref))
  (if (instancep address "java/lang/Cloneable" s)
      (yield-newest stack (allocate (deref address s) s))
    (raise "java/lang/CloneNotSupportedException" (binary-name (type-of address s)) s)))

(definstruction holds-lock () ((address ref))
  (dereferencing address (yield int (truth (holds-monitor address s)))))

(definstruction require-lock () ((address ref))
  (if (holds-monitor address s) (advance stack s) (not-owner s)))

(definstruction intern-string () ((address ref))
  (let ((text (string-text address s)))
    (yield-string text stack (if (interned text s) s (intern-as text address s)))))

(definstruction get-thread () () (yield ref (runtime-thread (runtime s))))
(definstruction put-thread () ((address ref)) (advance stack (with-runtime s :thread address)))

; ---- Arrays

(defund storable-prefix (values array s)
  (if (and (consp values) (storablep (untag 'ref (car values)) array s))
      (cons (car values) (storable-prefix (cdr values) array s))
    nil))

(defun copy-title (array)
  (if (primitivep (array-component array)) (text (array-component array)) "object array"))

(defund range-complaint (role start count array)
  (let ((bounds (text " out of bounds for " (copy-title array) "[" (array-length array) "]")))
    (cond ((< start 0) (text "arraycopy: " role " index " start bounds))
          ((< count 0) (text "arraycopy: length " count " is negative"))
          (t (text "arraycopy: last " role " index " (+ start count) bounds)))))

(definstruction arraycopy () ((from ref) (start int) (to ref) (place int) (count int))
  (let ((source (deref from s))
        (target (deref to s))
        (mismatch "java/lang/ArrayStoreException")
        (range "java/lang/ArrayIndexOutOfBoundsException"))
    (cond ((or (equal from 0) (equal to 0)) (null-pointer s))
          ((not (array-objectp source))
           (raise mismatch (text "arraycopy: source type " (binary-name (object-type source)) " is not an array") s))
          ((not (array-objectp target))
           (raise mismatch (text "arraycopy: destination type " (binary-name (object-type target)) " is not an array") s))
          ((and (or (primitivep (array-component source)) (primitivep (array-component target)))
                (not (equal (array-component source) (array-component target))))
           (raise mismatch
                  (text "arraycopy: type mismatch: can not copy " (copy-title source) "[] into " (copy-title target) "[]")
                  s))
          ((not (within-arrayp start count source)) (raise range (range-complaint "source" start count source) s))
          ((not (within-arrayp place count target)) (raise range (range-complaint "destination" place count target) s))
          (t (let* ((values (get-elements start count source nil))
                    (values (if (subtypep (array-component source) (array-component target) (classes s))
                                values
                              (storable-prefix values target s)))
                    (s (put-object to (put-elements place values target) s)))
               (if (equal (len values) count)
                   (advance stack s)
                 (raise mismatch "arraycopy: element type mismatch" s)))))))

; ---- Unsafe, on whole fields and elements, and on integers in arrays of bytes, the low byte first.
; A field's offset is its slot. An element's is its index times its size, so there is no header.

(defun element-size (type)
  (case type ((boolean byte) 1) ((char short) 2) ((long double) 8) (t 4)))

(defun element-at (offset array) (/ offset (element-size (array-component array))))

(definstruction index-scale () ((class ref))
  (yield int (element-size (component-type (mirrored-type class s)))))

(definstruction field-offset () ((class ref) (name ref))
  (let ((slot (named-slot (mirrored-type class s) (string-text name s) (classes s))))
    (if slot (yield long slot) (raise "java/lang/InternalError" nil s))))

(defun spans-bytes (type offset object)
  (and (equal (object-type object) '(array byte))
       (member-equal type '(char short int long))
       (within-arrayp offset (element-size type) object)))

(defun from-bytes (bytes)
  (if (consp (cdr bytes)) (+ (mod (car bytes) 256) (* 256 (from-bytes (cdr bytes)))) (car bytes)))

(defun to-bytes (count n)
  (if (zp count) nil (cons (wrap 8 n) (to-bytes (- count 1) (floor n 256)))))

; The value of this type at the offset, or NIL.
(defund raw-value (type offset object)
  (cond ((spans-bytes type offset object)
         (narrow type (tag (kind-of type) (from-bytes (get-elements offset (element-size type) object nil)))))
        ((array-objectp object)
         (and (if (primitivep type) (equal type (array-component object)) (array-suits 'ref object))
              (integerp (element-at offset object))
              (within-arrayp (element-at offset object) 1 object)
              (get-element (element-at offset object) object)))
        (t (and (<= 0 offset) (has-kind (kind-of type) (get-slot offset object)) (get-slot offset object)))))

(defun raw-access (s) (stuck "access to raw memory through Unsafe is not supported" s))

(definstruction unsafe-get (type) ((address ref) (offset long))
  (let ((value (raw-value type offset (deref address s))))
    (if value (advance (push value stack) s) (raw-access s))))

(definstruction unsafe-put (type) ((address ref) (offset long) (value any))
  (let ((object (deref address s)))
    (cond ((not (raw-value type offset object)) (raw-access s))
          ((spans-bytes type offset object)
           (let ((bytes (to-bytes (element-size type) (untag (kind-of type) value))))
             (advance stack (put-object address (put-elements offset bytes object) s))))
          ((array-objectp object)
           (advance stack (put-object address (put-element (element-at offset object) value object) s)))
          (t (advance stack (put-object address (put-slot offset value object) s))))))

(definstruction same-value () ((x any) (y any)) (yield int (truth (equal x y))))

(defund first-mismatch (a i b j index count)
  (declare (xargs :measure (nfix count)))
  (cond ((zp count) -1)
        ((equal (get-element (+ i index) a) (get-element (+ j index) b))
         (first-mismatch a i b j (+ 1 index) (- count 1)))
        (t index)))

(definstruction array-mismatch () ((a ref) (a-offset long) (b ref) (b-offset long) (count int) (scale int))
  (let ((a (deref a s))
        (b (deref b s)))
    (if (and (array-objectp a)
             (equal (object-type a) (object-type b))
             (equal (expt 2 scale) (element-size (array-component a))))
        (yield int (first-mismatch a (element-at a-offset a) b (element-at b-offset b) 0 count))
      (raw-access s))))

; ---- Floating point

(definstruction float-bits () ((x float)) (yield int (wrap 32 (float-to-bits x 'float))))
(definstruction double-bits () ((x double)) (yield long (wrap 64 (float-to-bits x 'double))))
(definstruction bits-float () ((n int)) (yield float (bits-to-float (mod n (expt 2 32)) 'float)))
(definstruction bits-double () ((n long)) (yield double (bits-to-float (mod n (expt 2 64)) 'double)))

(definstruction elementary (name) ((x double)) (yield double (rounded (elementary name x) 'double)))
(definstruction atan2 () ((y double) (x double)) (yield double (rounded (float-atan2 y x) 'double)))
(definstruction ieee-remainder () ((x double) (y double)) (yield double (float-remainder x y t)))

; Jumps, and leaves the operands, unless the base is positive and both are finite.
(definstruction power (otherwise) ((x double) (y double))
  (cond ((not (and (rationalp x) (rationalp y) (< 0 x))) (change-state s :pc otherwise))
        ((and (integerp y) (<= (abs y) 64)) (yield double (rounded (expt x y) 'double)))
        (t (yield double (rounded (exponential (* y (logarithm x))) 'double)))))

; ---- The world outside

(defun bytes-within (address start count s)
  (let ((array (deref address s)))
    (and (equal (object-type array) '(array byte)) (within-arrayp start count array))))

(defun bad-range (s) (raise "java/lang/IndexOutOfBoundsException" nil s))
(defun bad-descriptor (s) (raise "java/io/IOException" "Stream Closed" s))

(definstruction write-bytes () ((address ref) (start int) (count int) (descriptor int))
  (dereferencing address
    (cond ((not (bytes-within address start count s)) (bad-range s))
          ((not (member-equal descriptor '(1 2))) (bad-descriptor s))
          (t (let ((bytes (bytes-to-units (get-elements start count (deref address s) nil) t)))
               (advance stack (with-runtime s :output (acons descriptor bytes (runtime-output (runtime s))))))))))

(defun prefix (count list)
  (if (or (zp count) (atom list)) nil (cons (car list) (prefix (- count 1) (cdr list)))))

(definstruction read-bytes () ((address ref) (start int) (count int) (descriptor int))
  (dereferencing address
    (let* ((input (runtime-input (runtime s)))
           (bytes (units-to-bytes (prefix count input) t)))
      (cond ((not (bytes-within address start count s)) (bad-range s))
            ((not (equal descriptor 0)) (bad-descriptor s))
            ((or bytes (equal count 0))
             (let* ((s (put-object address (put-elements start bytes (deref address s)) s))
                    (s (with-runtime s :input (nthcdr count input))))
               (yield int (len bytes))))
            ((runtime-closedp (runtime s)) (yield int -1))
            (t (change-state s :status '(:reading)))))))

(definstruction available () () (yield int (len (runtime-input (runtime s)))))
(definstruction clock (unit) () (yield long (floor (runtime-clock (runtime s)) unit)))

(definstruction pause () ((milliseconds long))
  (if (< milliseconds 0)
      (raise "java/lang/IllegalArgumentException" "timeout value is negative" s)
    (advance stack (change-state s :status (list :sleeping milliseconds)))))

(definstruction exit () ((status int)) (change-state s :status (list :exited status)))
