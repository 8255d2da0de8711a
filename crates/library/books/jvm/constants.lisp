; Strings and Class objects (JVMS 5.1). Their layout is that of JDK 17.

(include-book "state")
(in-package "JVM")

; The machine makes some objects that no instruction has asked it to load the class of.
(defmacro requiring (class body)
  `(if (failurep (load-class ,class (classes s)))
       (stuck (text "the class table lacks " ,class " or one of its supertypes") s)
     ,body))

; ---- Between texts and lists of UTF-16 units

(defun low-bits (count character) (mod (char-code character) (expt 2 count)))

(defund decode (bytes)
  (cond ((atom bytes) nil)
        ((< (char-code (car bytes)) #xC0) (cons (char-code (car bytes)) (decode (cdr bytes))))
        ((< (char-code (car bytes)) #xE0)
         (cons (+ (* 64 (low-bits 5 (car bytes))) (low-bits 6 (cadr bytes)))
               (decode (cddr bytes))))
        (t (cons (+ (* 4096 (low-bits 4 (car bytes))) (* 64 (low-bits 6 (cadr bytes))) (low-bits 6 (caddr bytes)))
                 (decode (cdddr bytes))))))

(defun continuation (n) (code-char (+ #x80 (mod n 64))))

; A carriage return takes two bytes, as a zero does, since a book could not hold it otherwise.
(defund encode (units)
  (if (consp units)
      (let ((unit (car units))
            (tail (encode (cdr units))))
        (cond ((and (< 0 unit) (< unit #x80) (not (equal unit 13))) (cons (code-char unit) tail))
              ((< unit #x800) (list* (code-char (+ #xC0 (floor unit 64))) (continuation unit) tail))
              (t (list* (code-char (+ #xE0 (floor unit 4096))) (continuation (floor unit 64))
                        (continuation unit) tail))))
    nil))

; ---- A String has a byte for each unit if all are Latin-1, and otherwise two, the low one first.

(defun latin-1p (units) (or (atom units) (and (< (car units) 256) (latin-1p (cdr units)))))

(defund units-to-bytes (units compactp)
  (cond ((atom units) nil)
        (compactp (cons (wrap 8 (car units)) (units-to-bytes (cdr units) compactp)))
        (t (list* (wrap 8 (car units)) (wrap 8 (floor (car units) 256)) (units-to-bytes (cdr units) compactp)))))

(defund bytes-to-units (bytes compactp)
  (cond ((atom bytes) nil)
        (compactp (cons (mod (car bytes) 256) (bytes-to-units (cdr bytes) compactp)))
        (t (cons (+ (mod (car bytes) 256) (* 256 (mod (cadr bytes) 256)))
                 (bytes-to-units (cddr bytes) compactp)))))

(defund new-string (text s)
  (requiring *string*
    (let* ((units (decode (coerce text 'list)))
           (compactp (latin-1p units))
           (s (allocate (array-of-values 'byte (units-to-bytes units compactp)) s))
           (string (put-named *string* "value" (tag 'ref (newest s)) (blank-instance *string* (classes s)) s)))
      (allocate (put-named *string* "coder" (truth (not compactp)) string s) s))))

(defund string-text (address s)
  (let* ((string (deref address s))
         (bytes (deref (untag 'ref (get-named *string* "value" string s)) s)))
    (coerce (encode (bytes-to-units (get-elements 0 (array-length bytes) bytes nil)
                                    (equal (get-named *string* "coder" string s) 0)))
            'string)))

(defun interned (text s) (lookup text (runtime-strings (runtime s))))

(defund intern-as (text address s)
  (with-runtime s :strings (bind text address (runtime-strings (runtime s)))))

(defund ensure-interned (text s)
  (if (interned text s)
      s
    (let ((s (new-string text s)))
      (intern-as text (newest s) s))))

(defun yield-string (text stack s)
  (let ((s (ensure-interned text s)))
    (advance (push (tag 'ref (interned text s)) stack) s)))

; ---- A note is an object in which the machine keeps data that no instruction can read.

(defun new-note (data s) (allocate (list *object* (list :note data)) s))
(defun note-data (ref s) (cadr (get-slot 0 (deref (untag 'ref ref) s))))

; ---- The Class object of a type is its mirror. Its field classData is a note of the type.

(defconst *class* "java/lang/Class")

(defun mirror (type s) (lookup type (runtime-mirrors (runtime s))))

(defund ensure-mirror (type s)
  (declare (xargs :ruler-extenders :all))
  (if (mirror type s)
      s
    (let* ((s (if (array-typep type) (ensure-mirror (component-type type) s) s))
           (component (if (array-typep type) (mirror (component-type type) s) 0))
           (s (requiring *class* (new-note type s)))
           (object (put-named *class* "classData" (tag 'ref (newest s)) (blank-instance *class* (classes s)) s))
           (s (allocate (put-named *class* "componentType" (tag 'ref component) object s) s)))
      (with-runtime s :mirrors (bind type (newest s) (runtime-mirrors (runtime s)))))))

(defund mirrored-type (address s) (note-data (get-named *class* "classData" (deref address s) s) s))

(defun yield-mirror (type stack s)
  (let ((s (ensure-mirror type s)))
    (advance (push (tag 'ref (mirror type s)) stack) s)))
