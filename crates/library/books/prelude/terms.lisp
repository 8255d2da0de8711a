; Terms as data, for syntaxp hypotheses and for macros.

(in-package "ACL2")

(defconst *t* ''t)
(defconst *nil* ''nil)
(defconst *0* ''0)
(defconst *1* ''1)
(defconst *-1* ''-1)

(defmacro variablep (x) `(atom ,x))
(defmacro nvariablep (x) `(consp ,x))
(defmacro fquotep (x) `(eq 'quote (car ,x)))
(defmacro unquote (x) `(cadr ,x))
(defmacro ffn-symb (x) `(car ,x))
(defmacro fargs (x) `(cdr ,x))
(defmacro fargn (x n) `(nth ,n ,x))
(defmacro flambdap (fn) `(consp ,fn))
(defmacro flambda-applicationp (term) `(consp (car ,term)))
(defmacro lambda-formals (x) `(cadr ,x))
(defmacro lambda-body (x) `(caddr ,x))
(defmacro fcons-term (fn args) `(cons ,fn ,args))
(defmacro fcons-term* (&rest x) `(list ,@x))
(defmacro fn-symb (x) `(and (consp ,x) (not (fquotep ,x)) (car ,x)))

(defun quotep (x) (declare (xargs :guard t)) (and (consp x) (eq (car x) 'quote)))
(defun kwote (x) (declare (xargs :guard t)) (list 'quote x))

(defun kwote-lst (lst)
  (declare (xargs :guard (true-listp lst)))
  (if (endp lst) nil (cons (kwote (car lst)) (kwote-lst (cdr lst)))))

(mutual-recursion
 (defun pseudo-termp (x)
   (declare (xargs :guard t))
   (cond ((atom x) (symbolp x))
         ((eq (car x) 'quote) (and (consp (cdr x)) (null (cddr x))))
         ((not (true-listp x)) nil)
         ((not (pseudo-term-listp (cdr x))) nil)
         (t (or (symbolp (car x))
                (and (true-listp (car x))
                     (equal (length (car x)) 3)
                     (eq (caar x) 'lambda)
                     (symbol-listp (cadar x))
                     (pseudo-termp (caddar x))
                     (equal (length (cadar x)) (length (cdr x))))))))

 (defun pseudo-term-listp (lst)
   (declare (xargs :guard t))
   (if (atom lst)
       (equal lst nil)
     (and (pseudo-termp (car lst)) (pseudo-term-listp (cdr lst))))))

(defthm pseudo-term-listp-forward-to-true-listp
  (implies (pseudo-term-listp x) (true-listp x))
  :rule-classes :forward-chaining
  :hints (("Goal" :induct (len x))))

(mutual-recursion
 (defun all-vars1 (term ans)
   (declare (xargs :guard (and (pseudo-termp term) (true-listp ans)) :verify-guards nil))
   (cond ((atom term) (add-to-set-equal term ans))
         ((fquotep term) ans)
         (t (all-vars1-lst (cdr term) ans))))

 (defun all-vars1-lst (lst ans)
   (declare (xargs :guard (and (pseudo-term-listp lst) (true-listp ans))))
   (if (endp lst) ans (all-vars1-lst (cdr lst) (all-vars1 (car lst) ans)))))

(encapsulate ()
  (local (defun all-vars-induction (is-list x ans)
           (cond ((atom x) ans)
                 (is-list (list (all-vars-induction nil (car x) ans)
                                (all-vars-induction t (cdr x) (all-vars1 (car x) ans))))
                 (t (all-vars-induction t (cdr x) ans)))))
  (local (defthm all-vars-keeps-true-lists
           (implies (true-listp ans)
                    (true-listp (if is-list (all-vars1-lst x ans) (all-vars1 x ans))))
           :rule-classes nil
           :hints (("Goal" :induct (all-vars-induction is-list x ans)))))
  (local (defthm true-listp-of-all-vars1
           (implies (true-listp ans) (true-listp (all-vars1 x ans)))
           :hints (("Goal" :use (:instance all-vars-keeps-true-lists (is-list nil))))))
  (verify-guards all-vars1))

(defun all-vars (term) (declare (xargs :guard (pseudo-termp term))) (all-vars1 term nil))

(defun dumb-negate-lit (term)
  (declare (xargs :guard (pseudo-termp term)))
  (cond ((atom term) (list 'not term))
        ((fquotep term) (if (equal term *nil*) *t* *nil*))
        ((eq (car term) 'not) (cadr term))
        ((and (eq (car term) 'equal) (equal (caddr term) *nil*)) (cadr term))
        ((and (eq (car term) 'equal) (equal (cadr term) *nil*)) (caddr term))
        (t (list 'not term))))

; The term order compares the numbers of variables, then of calls, then the sizes of constants.

; The number of constructors that build x from 0, the characters and the empty string.
(defund term-order-constant-size (x)
  (declare (xargs :guard t
                  :measure (+ (* 3 (cons-count x))
                              (cond ((complex-rationalp x) 2) ((integerp x) 0) (t 1)))))
  (cond ((consp x)
         (+ 1 (term-order-constant-size (car x)) (term-order-constant-size (cdr x))))
        ((integerp x) (if (< x 0) (- 2 x) (+ 1 x)))
        ((rationalp x)
         (+ 1 (term-order-constant-size (numerator x)) (term-order-constant-size (denominator x))))
        ((complex-rationalp x)
         (+ 1 (term-order-constant-size (realpart x)) (term-order-constant-size (imagpart x))))
        ((symbolp x) (+ 2 (* 2 (length (symbol-name x)))))
        ((stringp x) (+ 1 (* 2 (length x))))
        (t 1)))

; Whether the count gives up on x. It has fuel for 1000 steps down from the top of the constant.
(defund term-order-too-deep (x fuel)
  (declare (xargs :guard (integerp fuel) :measure (nfix fuel)))
  (cond ((not (posp fuel)) t)
        ((consp x)
         (or (term-order-too-deep (car x) (- fuel 1)) (term-order-too-deep (cdr x) (- fuel 2))))
        ((complex-rationalp x)
         (or (term-order-too-deep (imagpart x) (- fuel 1))
             (term-order-too-deep (realpart x) (- fuel 2))))
        (t (and (rationalp x) (not (integerp x)) (<= fuel 2)))))

; All constants beyond a certain size or depth count the same.
(defund term-order-bounded-size (x)
  (declare (xargs :guard t))
  (if (term-order-too-deep x 1000) 200000 (min (term-order-constant-size x) 200000)))

; How many :variables, :calls or :constants' constructors there are in a list of terms.
(defund term-order-count (kind terms)
  (declare (xargs :guard t))
  (if (atom terms)
      0
    (let ((term (car terms)))
      (+ (cond ((atom term) (if (eq kind :variables) 1 0))
               ((not (fquotep term))
                (+ (if (eq kind :calls) 1 0) (term-order-count kind (cdr term))))
               ((eq kind :constants) (term-order-bounded-size (ec-call (car (cdr term)))))
               (t 0))
         (term-order-count kind (cdr terms))))))

(defun term-order (term1 term2)
  (declare (xargs :guard (and (pseudo-termp term1) (pseudo-termp term2))))
  (let ((variables1 (term-order-count :variables (list term1)))
        (variables2 (term-order-count :variables (list term2)))
        (calls1 (term-order-count :calls (list term1)))
        (calls2 (term-order-count :calls (list term2)))
        (constants1 (term-order-count :constants (list term1)))
        (constants2 (term-order-count :constants (list term2))))
    (cond ((< variables1 variables2) t)
          ((< variables2 variables1) nil)
          ((< calls1 calls2) t)
          ((< calls2 calls1) nil)
          ((< constants1 constants2) t)
          ((< constants2 constants1) nil)
          (t (lexorder term1 term2)))))

(local (in-theory (disable term-order)))

(local (defthm evens-is-no-longer
         (<= (len (evens l)) (len l))
         :rule-classes :linear))

(defun merge-term-order (l1 l2)
  (declare (xargs :guard (and (pseudo-term-listp l1) (pseudo-term-listp l2))
                  :measure (+ (len l1) (len l2))))
  (cond ((endp l1) l2)
        ((endp l2) l1)
        ((term-order (car l1) (car l2)) (cons (car l1) (merge-term-order (cdr l1) l2)))
        (t (cons (car l2) (merge-term-order l1 (cdr l2))))))

(defun merge-sort-term-order (l)
  (declare (xargs :measure (len l)))
  (if (endp (cdr l))
      l
    (merge-term-order (merge-sort-term-order (evens l)) (merge-sort-term-order (odds l)))))

; Matching: (mv t bindings) that extend alist and take pat to term, or else (mv nil alist).
(mutual-recursion
 (defun one-way-unify1 (pat term alist)
   (declare (xargs :mode :program))
   (cond ((variablep pat)
          (let ((binding (assoc-eq pat alist)))
            (if binding
                (mv (equal (cdr binding) term) alist)
              (mv t (acons pat term alist)))))
         ((fquotep pat) (mv (equal pat term) alist))
         ((and (consp term) (equal (car pat) (car term)))
          (mv-let (matched extended) (one-way-unify1-lst (fargs pat) (fargs term) alist)
            (mv-let (matched extended)
              (if (and (not matched) (eq (car pat) 'equal))
                  (one-way-unify1-lst (fargs pat) (reverse (fargs term)) alist)
                (mv matched extended))
              (mv matched (if matched extended alist)))))
         ((not (quotep term)) (mv nil alist))
         ((and (eq (car pat) 'cons) (consp (unquote term)))
          (let ((parts (list (kwote (car (unquote term))) (kwote (cdr (unquote term))))))
            (one-way-unify1 pat (cons 'cons parts) alist)))
         ((member-eq (car pat) (cond ((acl2-numberp (unquote term))
                                      '(binary-+ binary-* unary-- unary-/))
                                     ((symbolp (unquote term)) '(intern-in-package-of-symbol))
                                     ((stringp (unquote term)) '(coerce))))
          (mv (er hard 'one-way-unify "Matching ~x0 with the constant ~x1 is not supported."
                  pat term)
              alist))
         (t (mv nil alist))))

 (defun one-way-unify1-lst (pats terms alist)
   (declare (xargs :mode :program))
   (if (endp pats)
       (mv t alist)
     (mv-let (matched alist) (one-way-unify1 (car pats) (car terms) alist)
       (if matched (one-way-unify1-lst (cdr pats) (cdr terms) alist) (mv nil alist))))))

(defun one-way-unify (pat term)
  (declare (xargs :mode :program))
  (one-way-unify1 pat term nil))
