; The shell principle. Each of its axioms is a theorem about the representation in objects.lisp.

(include-book "numbers")
(in-package "ACL2")

(defun shell-field (n fields)
  (if (zp n) (car fields) (shell-field (- n 1) (cdr fields))))

(defthm shell-field-of-cons
  (equal (shell-field n (cons field fields))
         (if (zp n) field (shell-field (- n 1) fields))))

(local (defthm shell-field-of-nil (equal (shell-field n nil) nil)))

(local (defthm shell-field-is-no-larger
         (<= (cons-count (shell-field n fields)) (cons-count fields))
         :rule-classes :linear))

(defthm shell-field-is-smaller
  (implies (consp x) (< (cons-count (shell-field n (car x))) (cons-count x)))
  :rule-classes :linear)

(in-theory (disable shell-field))

; A field is (ACCESSOR VARIABLE RESTRICTION DEFAULT), where the restriction is a term about the
; variable, and the default is a constant.

(program)

(defun shell-rule-name (first second)
  (intern-in-package-of-symbol
   (concatenate 'string (symbol-name first) "-" (symbol-name second) " ")
   'shell-rule-name))

(defun restriction-on (term field)
  (subst term (second field) (third field)))

(defun fixed-field (term field)
  (if (eq (third field) t) term `(if ,(restriction-on term field) ,term ,(fourth field))))

; A term for each field, counting from N.
(defun for-fields (kind fields n)
  (if (endp fields)
      nil
    (let* ((field (car fields))
           (variable (second field))
           (other (shell-rule-name variable 'other))
           (stored `(shell-field ,n (car x))))
      (cons (case kind
              (variable variable)
              (other other)
              (default (fourth field))
              (stored stored)
              (stored-restriction (restriction-on stored field))
              (fixed (fixed-field variable field))
              (same `(equal ,(fixed-field variable field) ,(fixed-field other field)))
              (accessed `(,(first field) x))
              (otherwise `(nqthm::count ,(fixed-field variable field))))
            (for-fields kind (cdr fields) (+ n 1))))))

(defun nqthm-sum (terms)
  (cond ((endp terms) 0)
        ((endp (cdr terms)) (car terms))
        (t `(nqthm::plus ,(car terms) ,(nqthm-sum (cdr terms))))))

(defun accessor-definitions (fields n is-constructed)
  (and (consp fields)
       (cons `(defun ,(caar fields) (x)
                (if ,is-constructed (shell-field ,n (car x)) ,(fourth (car fields))))
             (accessor-definitions (cdr fields) (+ n 1) is-constructed))))

; Each disjunct holds if the others do not.
(defun each-unless-others (disjuncts all)
  (and (consp disjuncts)
       (cons `(implies (not (or ,@(remove-equal (car disjuncts) all))) ,(car disjuncts))
             (each-unless-others (cdr disjuncts) all))))

(defun as-rewrite-rules (restriction)
  (if (eq (car restriction) 'or)
      (cons 'and (each-unless-others (cdr restriction) (cdr restriction)))
    restriction))

(defun accessor-theorems (fields call recognizer is-constructed hints)
  (and (consp fields)
       (let* ((field (car fields))
              (accessor (first field))
              (restriction (restriction-on `(,accessor x) field)))
         `((defthm ,(shell-rule-name accessor 'rules)
             (and (equal (,accessor ,call) ,(fixed-field (second field) field))
                  (implies (not (,recognizer x)) (equal (,accessor x) ,(fourth field))))
             :hints ,hints)
           (defthm ,(shell-rule-name accessor 'count)
             (and (<= (nqthm::count (,accessor x)) (nqthm::count x))
                  (implies ,is-constructed (< (nqthm::count (,accessor x)) (nqthm::count x))))
             :hints (("Goal" :use (:instance shell-field-count (n ,(fifth field)))
                             :expand ((,recognizer x))))
             :rule-classes ((:linear :trigger-terms ((nqthm::count (,accessor x))))))
           ,@(and (not (eq restriction t))
                  `((defthm ,(shell-rule-name accessor 'restriction)
                      ,restriction
                      :hints ,hints
                      :rule-classes ((:type-prescription :typed-term (,accessor x))
                                     :generalize
                                     (:rewrite :corollary ,(as-rewrite-rules restriction))))
                    (defthm ,(shell-rule-name accessor 'default)
                      (implies (not ,(third field))
                               (equal ,call ,(subst (fourth field) (second field) call)))
                      :hints ,hints)))
           ,@(accessor-theorems (cdr fields) call recognizer is-constructed hints)))))

(defun disjointness-theorems (recognizer others)
  (and (consp others)
       (cons `(defthm ,(shell-rule-name recognizer (car others))
                (and (implies (,recognizer x) (not (,(car others) x)))
                     (implies (,(car others) x) (not (,recognizer x))))
                :hints (("Goal" :expand ((,recognizer x) (,(car others) x))))
                :rule-classes ((:rewrite :backchain-limit-lst 1)))
             (disjointness-theorems recognizer (cdr others)))))

; OTHERS are the recognizers of the earlier shells that have this representation.
(defun shell-events (constructor base recognizer fields others)
  (let* ((variables (for-fields 'variable fields 0))
         (call (cons constructor variables))
         (rebuilt (cons constructor (for-fields 'accessed fields 0)))
         (is-base (and base `(equal x ',base)))
         (is-constructed (if base `(and (,recognizer x) (not ,is-base)) `(,recognizer x)))
         (hints `(("Goal" :expand ((,recognizer x) (:free (a b) (,recognizer (cons a b))))
                          :do-not-induct t))))
    `((defun ,recognizer (x)
        (declare (xargs :measure (cons-count x)))
        (if (consp x)
            (and (equal (cdr x) ',constructor)
                 (equal (car x) (list ,@(for-fields 'stored fields 0)))
                 (not (not (and ,@(for-fields 'stored-restriction fields 0)))))
          ,is-base))
      ,@(and base `((defun ,base () ',base)))
      (defun ,constructor ,variables
        (cons (list ,@(for-fields 'fixed fields 0)) ',constructor))
      ,@(accessor-definitions fields 0 is-constructed)
      (in-theory (disable ,recognizer))

      (defthm ,(shell-rule-name recognizer 'type)
        (implies (,recognizer x) (or (and (consp x) (not (true-listp x))) ,@(and base '((and (symbolp x) x (not (equal x t)))))))
        :hints ,hints
        :rule-classes :compound-recognizer)
      ,@(disjointness-theorems recognizer others)
      ,@(accessor-theorems fields call recognizer is-constructed hints)
      (defthm ,(shell-rule-name constructor 'type)
        (and (consp ,call) (not (true-listp ,call)))
        :rule-classes :type-prescription)
      (defthm ,(shell-rule-name constructor 'rules)
        (and (,recognizer ,call)
             (implies (not (,recognizer x)) (not (equal ,call x)))
             (equal (equal ,call (,constructor ,@(for-fields 'other fields 0)))
                    (and ,@(for-fields 'same fields 0)))
             (equal (nqthm::count ,call) (nqthm::add1 ,(nqthm-sum (for-fields 'count fields 0)))))
        :hints ,hints)
      ,@(and fields
             `((defthm ,(shell-rule-name constructor 'elim)
                 (implies ,is-constructed (equal ,rebuilt x))
                 :hints ,hints
                 :rule-classes (:rewrite :elim))))
      (in-theory (disable ,constructor ,@(strip-cars fields))))))

(defmacro define-shell (constructor base recognizer fields others)
  (cons 'progn (shell-events constructor base recognizer fields others)))

(logic)

(local (defthm count-of-fields-is-positive
         (implies (and (symbolp tag) tag)
                  (< 0 (nqthm::count (cons fields tag))))
         :hints (("Goal" :induct (len fields) :expand ((nqthm::count (cons fields tag)))))
         :rule-classes :linear))

(local (defthm a-field-counts-less
         (implies (and (symbolp tag) tag)
                  (< (nqthm::count (shell-field n fields)) (nqthm::count (cons fields tag))))
         :hints (("Goal" :induct (shell-field n fields)
                         :in-theory (enable shell-field)
                         :expand ((nqthm::count (cons fields tag)))))))

(defthm shell-field-count
  (implies (and (consp x) (symbolp (cdr x)) (cdr x))
           (< (nqthm::count (shell-field n (car x))) (nqthm::count x)))
  :rule-classes nil)
