; Stack traces. A Throwable's field backtrace is a note of (fault . places). A place is
; (method-info . pc), and the fault is the place of the instruction for which the machine threw, or NIL.

(include-book "definstruction")
(include-book "null-messages")
(in-package "JVM")

; The frames from the one that made an exception of this type.
(defund below-construction (frames type classes)
  (if (and (consp frames)
           (member-equal (info-name (frame-info (car frames))) '("fillInStackTrace" "<init>"))
           (subtypep type (info-class (frame-info (car frames))) classes))
      (below-construction (cdr frames) type classes)
    frames))

(defund backtrace (frames limit)
  (cond ((or (atom frames) (zp limit)) nil)
        ((info-is :hidden (frame-info (car frames))) (backtrace (cdr frames) limit))
        (t (acons (frame-info (car frames)) (frame-pc (car frames)) (backtrace (cdr frames) (- limit 1))))))

(definstruction fill-backtrace () ((address ref))
  (let* ((frames (below-construction (callers s) (type-of address s) (classes s)))
         (places (backtrace frames 1024))
         (fault (and (throwerp (frame-info (car frames)))
                     (not (privilegedp (frame-info (cadr frames))))
                     (car places)))
         (s (new-note (cons fault places) s))
         (object (put-named *throwable* "backtrace" (tag 'ref (newest s)) (deref address s) s))
         (s (put-object address (put-named *throwable* "depth" (len places) object s) s)))
    (yield ref address)))

(defun backtrace-of (address s) (note-data (get-named *throwable* "backtrace" (deref address s) s) s))

; As in a StackTraceElement: -1 if it is unknown, and -2 in a native method.
(defund line-number (info pc lines)
  (cond ((info-is :native info) -2)
        ((atom lines) -1)
        ((<= (caar lines) pc) (cdar lines))
        (t (line-number info pc (cdr lines)))))

(defconst *element* "java/lang/StackTraceElement")

; Gives OBJECT the strings in the table FIELDS, and allocates it.
(defund allocate-element (fields object s)
  (cond ((atom fields) (allocate object s))
        ((cdar fields)
         (let ((s (ensure-interned (cdar fields) s)))
           (allocate-element (cdr fields)
                             (put-named *element* (caar fields) (tag 'ref (interned (cdar fields) s)) object s)
                             s)))
        (t (allocate-element (cdr fields) object s))))

(defund allocate-trace (places index array s)
  (if (consp places)
      (let* ((info (caar places))
             (class (find-class (info-class info) (classes s)))
             (s (allocate-element `(("declaringClass" . ,(binary-name (info-class info)))
                                    ("methodName" . ,(info-name info))
                                    ("fileName" . ,(class-source class))
                                    ("moduleName" . ,(class-module class)))
                                  (put-named *element* "lineNumber" (line-number info (cdar places) (info-lines info))
                                             (blank-instance *element* (classes s)) s)
                                  s)))
        (allocate-trace (cdr places) (+ 1 index) (put-element index (tag 'ref (newest s)) array) s))
    (allocate array s)))

(definstruction stack-trace () ((address ref))
  (let ((places (cdr (backtrace-of address s))))
    (requiring *element*
      (yield-newest stack (allocate-trace places 0 (blank-array (array-of *element*) (len places)) s)))))

(definstruction null-message () ((address ref))
  (let* ((fault (car (backtrace-of address s)))
         (message (and fault (null-message (car fault) (cdr fault)))))
    (if message (yield-newest stack (new-string message s)) (yield ref 0))))
