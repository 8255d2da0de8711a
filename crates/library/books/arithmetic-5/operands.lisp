; Switches the normal form on, and lets rules pick operands out of sums and products in that form.

(in-package "ACL2")

(set-arithmetic-normal-form t)

(defun arith-operands (operator term)
  (declare (xargs :mode :program))
  (if (and (consp term) (eq (car term) operator))
      (cons (cadr term) (arith-operands operator (caddr term)))
    (list term)))

(defun arith-factors (monomial)
  (declare (xargs :mode :program))
  (arith-operands 'binary-* (if (eq (fn-symb monomial) 'unary--) (cadr monomial) monomial)))

; Binds K to the nth operand of a sum.
(defun arith-bind-summand (n sum)
  (declare (xargs :mode :program))
  (let ((summand (and (eq (fn-symb sum) 'binary-+) (nth n (arith-operands 'binary-+ sum)))))
    (and summand (list (cons 'k summand)))))

(defun arith-summand-rules (name n x formula)
  (declare (xargs :mode :program))
  (and (< 0 n)
       (cons `(defthm ,(packn (list name '- n))
                (implies (bind-free (arith-bind-summand ,(- n 1) ,x) (k)) ,formula)
                :hints (("Goal" :use ,name :in-theory (theory 'minimal-theory))))
             (arith-summand-rules name (- n 1) x formula))))

; Proves a formula about any k, and makes rules that try each of the first summands of x as k.
(defmacro defthm-for-summands (name x formula &key hints)
  `(progn (defthm ,name ,formula :rule-classes nil :hints ,hints)
          ,@(arith-summand-rules name 5 x formula)))

; A hypothesis that rewriting really cancels k against its reciprocal. It does not if k is a sum,
; say, and then a rule that scales by k would apply again and again.
(defmacro arith-cancels (k)
  `(and (equal unit (* ,k (/ ,k))) (syntaxp (equal unit *1*))))

(defun arith-summands-of-sides (lhs rhs)
  (declare (xargs :mode :program))
  (remove-equal *0* (append (arith-operands 'binary-+ lhs) (arith-operands 'binary-+ rhs))))

(defun arith-divisor-among (factors)
  (declare (xargs :mode :program))
  (cond ((endp factors) nil)
        ((eq (fn-symb (car factors)) 'unary-/) (cadr (car factors)))
        (t (arith-divisor-among (cdr factors)))))

; Binds K to something that one of the summands divides by.
(defun arith-bind-divisor (summands)
  (declare (xargs :mode :program))
  (and summands
       (let ((divisor (arith-divisor-among (arith-factors (car summands)))))
         (if divisor (list (cons 'k divisor)) (arith-bind-divisor (cdr summands))))))

(defun arith-common-factors (summands)
  (declare (xargs :mode :program))
  (if (cdr summands)
      (intersection-equal (arith-factors (car summands)) (arith-common-factors (cdr summands)))
    (arith-factors (car summands))))

; Binds K to a factor, not a constant, of each of several summands.
(defun arith-bind-common-factor (summands)
  (declare (xargs :mode :program))
  (let ((factor (and (cdr summands) (car (last (arith-common-factors summands))))))
    (and factor (not (quotep factor)) (list (cons 'k factor)))))

; Whether every summand, other than a leading constant, is written with a minus sign.
(defun arith-all-negative (summands)
  (declare (xargs :mode :program))
  (let* ((summand (car summands))
         (leader (car (arith-operands 'binary-* summand))))
    (if (quotep summand)
        (and (cdr summands) (arith-all-negative (cdr summands)))
      (and (or (eq (fn-symb summand) 'unary--) (and (quotep leader) (< (unquote leader) 0)))
           (or (endp (cdr summands)) (arith-all-negative (cdr summands)))))))

; A factor that divides: 1/d for a constant n/d, a reciprocal, or a negative power.
(defun arith-fraction-among (factors)
  (declare (xargs :mode :program))
  (and factors
       (let ((factor (car factors)))
         (cond ((and (quotep factor) (rationalp (unquote factor)) (not (integerp (unquote factor))))
                (kwote (/ (denominator (unquote factor)))))
               ((or (eq (fn-symb factor) 'unary-/)
                    (and (eq (fn-symb factor) 'expt)
                         (arith-all-negative (arith-operands 'binary-+ (caddr factor)))))
                factor)
               (t (arith-fraction-among (cdr factors)))))))

; Binds K to such a factor of one of the summands.
(defun arith-bind-fraction (summands)
  (declare (xargs :mode :program))
  (and summands
       (let ((fraction (arith-fraction-among (arith-factors (car summands)))))
         (if fraction (list (cons 'k fraction)) (arith-bind-fraction (cdr summands))))))
