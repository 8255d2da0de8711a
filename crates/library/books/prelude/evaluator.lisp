; (defevaluator ev ev-lst ((f x y) ...)) constrains two functions to evaluate quoted terms, and
; lists of them, that call the given functions. Theorems about metafunctions are stated with them.

(in-package "ACL2")

(program)

(defun defevaluator-arguments (formals wrapper list)
  (and formals
       (cons (if wrapper `(,wrapper (car ,list) a) `(car ,list))
             (defevaluator-arguments (cdr formals) wrapper `(cdr ,list)))))

(defun defevaluator-cases (calls)
  (and calls
       (cons `((equal fn ',(caar calls))
               (,(caar calls) ,@(defevaluator-arguments (cdar calls) nil 'args)))
             (defevaluator-cases (cdr calls)))))

; Each is the suffix of a name, then a formula.
(defun defevaluator-call-constraints (ev calls)
  (and calls
       (cons `(,(packn (list "OF-" (caar calls) "-CALL"))
               (implies (and (consp x) (equal (car x) ',(caar calls)))
                        (equal (,ev x a)
                               (,(caar calls) ,@(defevaluator-arguments (cdar calls) ev '(cdr x))))))
             (defevaluator-call-constraints ev (cdr calls)))))

(defun defevaluator-constraints (ev ev-lst calls)
  `((of-fncall-args
     (implies (and (consp x) (syntaxp (not (equal a ''nil))) (not (equal (car x) 'quote)))
              (equal (,ev x a) (,ev (cons (car x) (kwote-lst (,ev-lst (cdr x) a))) nil))))
    (of-variable (implies (symbolp x) (equal (,ev x a) (and x (cdr (assoc-equal x a))))))
    (of-quote (implies (and (consp x) (equal (car x) 'quote)) (equal (,ev x a) (cadr x))))
    (of-lambda
     (implies (and (consp x) (consp (car x)))
              (equal (,ev x a) (,ev (caddar x) (pairlis$ (cadar x) (,ev-lst (cdr x) a))))))
    (of-atom (implies (not (consp x-lst)) (equal (,ev-lst x-lst a) nil)))
    (of-cons (implies (consp x-lst)
                      (equal (,ev-lst x-lst a)
                             (cons (,ev (car x-lst) a) (,ev-lst (cdr x-lst) a)))))
    (of-nonsymbol-atom (implies (and (not (consp x)) (not (symbolp x))) (equal (,ev x a) nil)))
    (of-bad-fncall (implies (and (consp x) (not (consp (car x))) (not (symbolp (car x))))
                            (equal (,ev x a) nil)))
    ,@(defevaluator-call-constraints ev calls)))

(defun defevaluator-theorems (ev ev-lst both constraints number namedp)
  (and constraints
       (cons `(,(if (eql number 0) 'defthmd 'defthm)
               ,(packn-pos (if namedp
                               (list (if (member number '(4 5)) ev-lst ev) "-" (caar constraints))
                             (list ev "-CONSTRAINT-" number))
                           ev)
               ,(cadar constraints)
               :hints (("Goal" :expand ((,both nil x a)
                                        (,both t x-lst a)
                                        (:free (fn args) (,both nil (cons fn args) nil))))))
             (defevaluator-theorems ev ev-lst both (cdr constraints) (+ 1 number) namedp))))

(defmacro defevaluator (ev ev-lst calls &key namedp skip-checks)
  (declare (ignore skip-checks))
  (let ((apply-fn (packn-pos (list ev " apply") ev))
        (quoted (packn-pos (list ev " of constants") ev))
        (first-of (packn-pos (list ev " of the first") ev))
        (rest-of (packn-pos (list ev " of the rest") ev))
        (both (packn-pos (list ev " of both") ev)))
    `(encapsulate (((,ev * *) => *) ((,ev-lst * *) => *))
       (logic)
       (local (in-theory (theory 'ground-zero)))
       (local (defun-nx ,apply-fn (fn args) (cond ,@(defevaluator-cases calls) (t nil))))
       ; One function for both, so that no lemma needs a simultaneous induction.
       (local (defun-nx ,both (listp x a)
                (declare (xargs :measure (acl2-count x) :well-founded-relation o<))
                (cond (listp (and (consp x) (cons (,both nil (car x) a) (,both t (cdr x) a))))
                      ((symbolp x) (and x (cdr (assoc-equal x a))))
                      ((atom x) nil)
                      ((equal (car x) 'quote) (cadr x))
                      ((consp (car x))
                       (,both nil (caddar x) (pairlis$ (cadar x) (,both t (cdr x) a))))
                      (t (,apply-fn (car x) (,both t (cdr x) a))))))
       (local (defun-nx ,ev (x a) (,both nil x a)))
       (local (defun-nx ,ev-lst (x a) (,both t x a)))
       (local (defthm ,quoted
                (equal (,both t (kwote-lst (,both t x a)) b) (,both t x a))
                :hints (("Goal" :induct (len x)))))
       (local (defthm ,first-of
                (equal (car (,both t x a)) (,both nil (car x) a))
                :hints (("Goal" :expand ((,both t x a) (,both nil nil a))))))
       (local (defthm ,rest-of
                (equal (cdr (,both t x a)) (,both t (cdr x) a))
                :hints (("Goal" :expand ((,both t x a) (,both t nil a))))))
       (local (in-theory (disable ,both)))
       ,@(defevaluator-theorems ev ev-lst both (defevaluator-constraints ev ev-lst calls)
                                0 namedp))))
