; Class files (JVMS 4), with the constant pool written into the instructions.
;
; Flags are lists of keywords, such as (:PUBLIC :STATIC). Code is a list of instructions, and a pc
; counts instructions, not bytes. Short and wide forms have the one general name:
;
;   (iload 0)  (iconst -1)  (iinc 2 1)  (goto 14)       a jump names its target's pc
;   (ldc long 5)  (ldc double bits)  (ldc string "hi")  (ldc class type)
;   (getfield "Point" "x" int)  (invokestatic "Fact" "fact" (int) int)
;   (newarray int)  (anewarray type)  (multianewarray array-type 2)
;   (tableswitch default low pc ...)  (lookupswitch default (key . pc) ...)
;   (invokedynamic name parameters result bootstrap-handle constant ...)

(include-book "values")
(in-package "JVM")

; MODULE is NIL on the class path. OUTER is NIL for a class at the top level, the name of the class
; that it is a member of, or :LOCAL. PERMITS is T unless the class is sealed.
(defrecord class
  (name flags super interfaces fields methods module source simple-name outer
   nest-host nest-members permits))

; The signature is (name type). CONSTANT is NIL, or an instruction that pushes the initial value.
(defrecord field-info (signature class flags constant) :prefix "field-")

; The signature is (name parameter-types result-type). A handler is (start end pc class), where the
; class NIL catches everything. LINES pairs the first pc of a line with its number, last pc first.
; VARIABLES has (start end index name) for each local variable whose name the compiler kept.
(defrecord method-info (signature class flags code handlers lines variables) :prefix "info-")

(defun info-name (info) (car (info-signature info)))
(defun info-parameters (info) (cadr (info-signature info)))
(defun info-result (info) (caddr (info-signature info)))
(defun field-name (field) (car (field-signature field)))
(defun field-type (field) (cadr (field-signature field)))

(defun info-is (flag info) (if (member-equal flag (info-flags info)) t nil))
(defun field-is (flag field) (if (member-equal flag (field-flags field)) t nil))
(defun class-is (flag class) (if (member-equal flag (class-flags class)) t nil))

(defun declared-method (signature class) (assoc-equal signature (class-methods class)))
(defun declared-field (signature class) (assoc-equal signature (class-fields class)))

; The types of the arguments, with the receiver's if there is one.
(defun argument-types (info)
  (if (info-is :static info) (info-parameters info) (cons (info-class info) (info-parameters info))))

(defund method-title (info)
  (text (source-name (info-class info)) "." (info-name info) "(" (source-names (info-parameters info)) ")"))

; The class table is external to the machine, which only ever reads it, and only through this.
(defund class-file (name classes) (cdr (assoc-equal name classes)))
