; Partial functions. (defpun f formals body) adds the equation (equal (f . formals) body) without
; a proof of termination, in one of these ways:
;
;   no declaration                            the body must be tail recursive
;   (declare (xargs :witness g))              the function g satisfies the equation
;   (declare (xargs :domain d :measure m))    the equation holds where d does, and m decreases there
;
; Each expands to an encapsulate, so the equation is proved of a witness.

(in-package "ACL2")

(program)

(defun defpun-name (name suffix)
  (packn-pos (list name suffix) (if (equal (symbol-package-name name) "COMMON-LISP") 'defpun name)))

; The body with each result replaced by a part of the state machine that it describes: whether it
; stops (:stops), with what value (:value), and else with what arguments it goes on (:next).
(mutual-recursion
 (defun defpun-part (part name body)
   (cond ((and (consp body) (eq (car body) name))
          (and (eq part :next) (cons 'list (cdr body))))
         ((and (consp body) (eq (car body) 'if))
          (list 'if (cadr body)
                (defpun-part part name (caddr body))
                (defpun-part part name (cadddr body))))
         ((and (consp body) (eq (car body) 'cond))
          (cons 'cond (defpun-clauses part name (append (cdr body) '((t nil))))))
         ((and (consp body) (eq (car body) 'case))
          (list* 'case (cadr body)
                 (defpun-clauses part name (append (cddr body) '((otherwise nil))))))
         ((and (consp body) (member-eq (car body) '(let let* mv-let)))
          (append (butlast body 1) (list (defpun-part part name (car (last body))))))
         (t (case part (:stops t) (:value body)))))

 (defun defpun-clauses (part name clauses)
   (and clauses
        (cons (list (caar clauses) (defpun-part part name (car (last (car clauses)))))
              (and (not (member-eq (caar clauses) '(t otherwise)))
                   (defpun-clauses part name (cdr clauses)))))))

(defun defpun-bindings (formals list)
  (and formals
       (cons `(,(car formals) (car ,list)) (defpun-bindings (cdr formals) `(cdr ,list)))))

; The witness runs the machine for a number of steps that is enough, if any is.
(defun defpun-tail-recursive (name formals body equation)
  (let ((stops (defpun-name name "-DEFPUN-STOPS"))
        (value (defpun-name name "-DEFPUN-VALUE"))
        (next (defpun-name name "-DEFPUN-NEXT"))
        (run (defpun-name name "-DEFPUN-RUN"))
        (both (defpun-name name "-DEFPUN-BOTH"))
        (fuel (defpun-name name "-DEFPUN-FUEL"))
        (limit (defpun-name name "-DEFPUN-LIMIT"))
        (unique (defpun-name name "-DEFPUN-UNIQUE"))
        (unfold (defpun-name name "-DEFPUN-UNFOLD"))
        (bindings (defpun-bindings formals 'x)))
    `((local (in-theory (theory 'ground-zero)))
      (local (defund-nx ,stops (x) (let ,bindings ,(defpun-part :stops name body))))
      (local (defund-nx ,value (x) (let ,bindings ,(defpun-part :value name body))))
      (local (defund-nx ,next (x) (let ,bindings ,(defpun-part :next name body))))
      (local (in-theory (disable (:t ,stops) (:t ,value) (:t ,next))))
      (local (defun ,run (x n)
               (declare (xargs :measure (nfix n) :well-founded-relation o<))
               (if (or (zp n) (,stops x)) x (,run (,next x) (- n 1)))))
      (local (defun ,both (x n m)
               (declare (xargs :measure (nfix n) :well-founded-relation o<))
               (if (zp n) (list x m) (,both (,next x) (- n 1) (- m 1)))))
      (local (defthm ,unique
               (implies (and (,stops (,run x n)) (,stops (,run x m)))
                        (equal (,run x n) (,run x m)))
               :rule-classes nil
               :hints (("Goal" :induct (,both x n m) :expand ((,run x n) (,run x m))))))
      (local (defchoose ,fuel n (x) (,stops (,run x n))))
      (local (defun-nx ,limit (x)
               (and (,stops (,run x (,fuel x))) (,value (,run x (,fuel x))))))
      (local (defthm ,unfold
               (equal (,limit x) (if (,stops x) (,value x) (,limit (,next x))))
               :rule-classes nil
               :hints (("Goal"
                        :use ((:instance ,fuel (n (+ 1 (nfix (,fuel (,next x))))))
                              (:instance ,fuel (x (,next x)) (n (- (,fuel x) 1)))
                              (:instance ,unique
                                         (x (,next x)) (n (- (,fuel x) 1)) (m (,fuel (,next x)))))
                        :expand ((,run x (,fuel x))
                                 (:free (n) (,run x (+ 1 n)))
                                 (,run x 1))))))
      (local (defun-nx ,name ,formals (,limit (list ,@formals))))
      (,@equation
       :hints (("Goal"
                :use (:instance ,unfold (x (list ,@formals)))
                :in-theory (union-theories '(,name ,stops ,value ,next car-cons cdr-cons)
                                           (theory 'minimal-theory))))))))

(defun defpun-events (name formals xargs body options)
  (let* ((witness (cadr (assoc-keyword :witness xargs)))
         (domain (cadr (or (assoc-keyword :domain xargs) (assoc-keyword :gdomain xargs))))
         (classes (or (assoc-keyword :rule-classes options) '(:rule-classes :definition)))
         (claim `(equal (,name ,@formals) ,body))
         (equation `(defthm ,(defpun-name name "-DEF")
                      ,(if domain `(implies ,domain ,claim) claim)
                      :rule-classes ,(cadr classes))))
    (cond (witness `((local (defun-nx ,name ,formals (,witness ,@formals))) ,equation))
          (domain
           `((local (defun-nx ,name ,formals
                      (declare (xargs :measure (if ,domain ,(cadr (assoc-keyword :measure xargs)) 0)
                                      :hints ,(cadr (assoc-keyword :hints xargs))))
                      (if ,domain ,body 'undefined)))
             (,@equation :hints (("Goal" :expand (,name ,@formals))))))
          (t (defpun-tail-recursive name formals body equation)))))

(defmacro defpun (name formals &rest rest)
  (let* ((is-declared (and (consp (car rest)) (eq (caar rest) 'declare)))
         (xargs (and is-declared (cdr (cadr (car rest)))))
         (rest (if is-declared (cdr rest) rest)))
    `(encapsulate ((,name ,formals t))
       (logic)
       ,@(defpun-events name formals xargs (car rest) (cdr rest)))))
