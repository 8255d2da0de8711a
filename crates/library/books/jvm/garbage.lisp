; Dropping the objects that a program can no longer reach. No step does this: whoever runs the
; machine may, between steps. The other objects keep their addresses.

(include-book "state")
(in-package "JVM")

; Adds the addresses in a list or tree of values.
(defund add-references (x addresses)
  (cond ((atom x) addresses)
        ((equal (car x) 'ref) (cons (cdr x) addresses))
        ((member-equal (car x) '(long float double :note)) addresses)
        (t (add-references (cdr x) (add-references (car x) addresses)))))

(defun add-children (object addresses)
  (cond ((not (array-objectp object)) (add-references (cdr object) addresses))
        ((primitivep (array-component object)) addresses)
        (t (add-references (array-tree object) addresses))))

(defund add-frames (frames addresses)
  (if (consp frames)
      (add-frames (cdr frames)
                  (add-references (frame-stack (car frames)) (add-references (frame-locals (car frames)) addresses)))
    addresses))

; Copies to NEW what the addresses reach in OLD, which has no more than COUNT objects left to copy.
(defund copy-reachable (addresses count old new)
  (declare (xargs :measure (make-ord 1 (+ 1 (nfix count)) (len addresses))))
  (cond ((or (atom addresses) (zp count)) new)
        ((or (not (posp (car addresses))) (heap-get (car addresses) new))
         (copy-reachable (cdr addresses) count old new))
        (t (let ((object (heap-get (car addresses) old)))
             (copy-reachable (add-children object (cdr addresses)) (- count 1)
                             old (heap-put (car addresses) object new))))))

(defund roots (s)
  (add-frames (callers s)
              (add-references (list (stack s) (locals s) (cdr (status s)))
                              `(,(runtime-thread (runtime s))
                                ,@(and (member-equal (car (status s)) '(:throwing :uncaught)) (cdr (status s)))
                                ,@(strip-cdrs (store-statics (store s)))
                                ,@(strip-cdrs (runtime-strings (runtime s)))
                                ,@(strip-cdrs (runtime-mirrors (runtime s)))))))

(defund collect-garbage (s)
  (with-store s :heap (copy-reachable (roots s) (store-free (store s)) (store-heap (store s)) nil)))
