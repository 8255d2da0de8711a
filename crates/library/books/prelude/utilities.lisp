; Less common built-ins, which books that generate events or hints expect.

(in-package "ACL2")

(defun return-last (fn eager-arg last-arg)
  (declare (xargs :guard t) (ignore fn eager-arg))
  last-arg)

(defun if* (x y z) (declare (xargs :guard t)) (if x y z))

(defmacro put-assoc-eql (name val alist) (list 'put-assoc name val alist))

(defmacro add-to-set-eql (x lst) (list 'add-to-set x lst))
(defmacro match (x pattern) `(case-match ,x (,pattern t)))

(defun character-alistp (x)
  (declare (xargs :guard t))
  (if (atom x)
      (eq x nil)
    (and (consp (car x)) (characterp (caar x)) (character-alistp (cdr x)))))

(defun symbol-list-listp (x)
  (declare (xargs :guard t))
  (if (atom x) (eq x nil) (and (symbol-listp (car x)) (symbol-list-listp (cdr x)))))

(defun alist-to-doublets (alist)
  (declare (xargs :guard (alistp alist)))
  (if (endp alist) nil (cons (list (caar alist) (cdar alist)) (alist-to-doublets (cdr alist)))))

(defun member-symbol-name (str l)
  (declare (xargs :guard (symbol-listp l)))
  (cond ((endp l) nil)
        ((equal str (symbol-name (car l))) l)
        (t (member-symbol-name str (cdr l)))))

(defun add-suffix (sym str)
  (declare (xargs :guard (and (symbolp sym) (stringp str))))
  (intern-in-package-of-symbol (concatenate 'string (symbol-name sym) str) sym))

(defmacro our-digit-char-p-table ()
  (let ((values '(10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35)))
    (kwote (append (pairlis$ (coerce "0123456789" 'list) '(0 1 2 3 4 5 6 7 8 9))
                   (pairlis$ (coerce "abcdefghijklmnopqrstuvwxyz" 'list) values)
                   (pairlis$ (coerce "ABCDEFGHIJKLMNOPQRSTUVWXYZ" 'list) values)))))

(defun our-digit-char-p (ch radix)
  (declare (xargs :guard (and (characterp ch) (integerp radix) (<= 2 radix) (<= radix 36))))
  (let ((l (assoc ch (our-digit-char-p-table))))
    (and l (< (cdr l) radix) (cdr l))))

(defmacro digit-char-p (ch &optional (radix '10)) (list 'our-digit-char-p ch radix))
(add-macro-alias digit-char-p our-digit-char-p)

(defun duplicates (lst)
  (declare (xargs :guard (symbol-listp lst)))
  (cond ((endp lst) nil)
        ((member-eq (car lst) (cdr lst)) (add-to-set-eq (car lst) (duplicates (cdr lst))))
        (t (duplicates (cdr lst)))))

(defun cons-with-hint (x y hint) (declare (xargs :guard t) (ignore hint)) (cons x y))

(defun pseudo-term-list-listp (l)
  (declare (xargs :guard t))
  (if (atom l)
      (equal l nil)
    (and (pseudo-term-listp (car l)) (pseudo-term-list-listp (cdr l)))))

(defun conjoin2 (t1 t2)
  (declare (xargs :guard t))
  (cond ((or (equal t1 *nil*) (equal t2 *nil*)) *nil*)
        ((equal t1 *t*) t2)
        ((equal t2 *t*) t1)
        (t (list 'if t1 t2 *nil*))))

(defun conjoin (l)
  (declare (xargs :guard (true-listp l)))
  (cond ((endp l) *t*)
        ((endp (cdr l)) (car l))
        (t (conjoin2 (car l) (conjoin (cdr l))))))

(defun disjoin2 (t1 t2)
  (declare (xargs :guard t))
  (cond ((or (equal t1 *t*) (equal t2 *t*)) *t*)
        ((equal t1 *nil*) t2)
        ((equal t2 *nil*) t1)
        (t (list 'if t1 *t* t2))))

(defun disjoin (lst)
  (declare (xargs :guard (true-listp lst)))
  (cond ((endp lst) *nil*)
        ((endp (cdr lst)) (car lst))
        (t (disjoin2 (car lst) (disjoin (cdr lst))))))

(program)

; Whether the atom x arises in building the constant y with the constructors of the term order.
(defun evg-occur (x y)
  (cond ((consp y) (or (evg-occur x (car y)) (evg-occur x (cdr y))))
        ((equal x y) t)
        ((symbolp y) (evg-occur x (symbol-name y)))
        ((stringp y)
         (if (stringp x)
             (and (< (length x) (length y)) (equal x (subseq y (- (length y) (length x)) nil)))
           (and (member x (coerce y 'list)) t)))
        ((integerp y) (and (natp x) (<= x (abs y))))
        ((rationalp y) (evg-occur x (cons (numerator y) (denominator y))))
        (t (and (complex-rationalp y) (evg-occur x (cons (realpart y) (imagpart y)))))))

(mutual-recursion
 (defun occur (term1 term2)
   (if (quotep term2)
       (and (quotep term1) (evg-occur (unquote term1) (unquote term2)))
     (or (equal term1 term2) (and (consp term2) (occur-lst term1 (fargs term2))))))
 (defun occur-lst (term1 args2)
   (and (consp args2) (or (occur term1 (car args2)) (occur-lst term1 (cdr args2))))))

(defun all-fnnames1 (flg x acc)
  (cond (flg (if (endp x) acc (all-fnnames1 nil (car x) (all-fnnames1 t (cdr x) acc))))
        ((or (variablep x) (fquotep x)) acc)
        ((flambda-applicationp x)
         (all-fnnames1 nil (lambda-body (ffn-symb x)) (all-fnnames1 t (fargs x) acc)))
        (t (all-fnnames1 t (fargs x) (add-to-set-eq (ffn-symb x) acc)))))

(defmacro all-fnnames (term) (list 'all-fnnames1 nil term nil))
(defmacro all-fnnames-lst (terms) (list 'all-fnnames1 t terms nil))

; The declarations of one kind among the forms of a definition, without their heads.
(defun defexec-declared (kind forms)
  (cond ((atom forms) nil)
        ((atom (car forms)) (defexec-declared kind (cdr forms)))
        (t (append (cond ((eq (caar forms) 'declare) (defexec-declared kind (cdar forms)))
                         ((eq (caar forms) kind) (cdar forms)))
                   (defexec-declared kind (cdr forms))))))

; The forms of a definition without their exec-xargs, which defun does not know.
(defun defexec-undeclared (forms)
  (cond ((atom forms) nil)
        ((atom (car forms)) (cons (car forms) (defexec-undeclared (cdr forms))))
        ((eq (caar forms) 'exec-xargs) (defexec-undeclared (cdr forms)))
        (t (cons (if (eq (caar forms) 'declare) (defexec-undeclared (car forms)) (car forms))
                 (defexec-undeclared (cdr forms))))))

; Like a defun whose body is an mbe. It also proves that the :exec part ends within the guard.
(defmacro defexec (name formals &rest rest)
  (let* ((body (car (last rest)))
         (xargs (defexec-declared 'xargs (butlast rest 1)))
         (exec-xargs (append (defexec-declared 'exec-xargs (butlast rest 1)) xargs))
         (test (cadr (or (assoc-keyword :test exec-xargs) (assoc-keyword :guard xargs))))
         (relation (assoc-keyword :well-founded-relation exec-xargs)))
    (if (and test (consp body) (eq (car body) 'mbe))
        `(encapsulate ()
           (local (encapsulate ()
                    (local (defun-nx ,name ,formals
                             (declare (xargs :measure ,(cadr (assoc-keyword :measure exec-xargs))
                                             :hints ,(cadr (assoc-keyword :hints exec-xargs))
                                             ,@(and relation (take 2 relation))))
                             (if ,test
                                 ,(cadr (assoc-keyword :exec (cdr body)))
                               ,(cadr (assoc-keyword :default-value exec-xargs)))))))
           (defun ,name ,formals
             ,@(defexec-undeclared (butlast rest 1))
             (declare (xargs :verify-guards t))
             ,body))
      (er hard 'defexec "The body of a DEFEXEC is an MBE, and it needs a :guard."))))

; Release 0.1 left these names free, so a book may still define one for itself.
(table yielding-names t
       '(r-eqlable-alistp r-symbol-alistp string-equal1 evg-occur term-order-too-deep
         term-order-bounded-size defexec-undeclared record-keywords w ask-host live-getprop
         run-event return-last report-soft-error))
