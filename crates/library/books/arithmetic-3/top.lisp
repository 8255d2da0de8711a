; One set of rules stands in for arithmetic-2, arithmetic-3 and arithmetic-5.

(in-package "ACL2")

(include-book "../arithmetic-5/top")

(defun claims-about-each (terms template)
  (declare (xargs :mode :program))
  (and terms (cons (subst (car terms) :it template) (claims-about-each (cdr terms) template))))

; That the dividends are rationals, and the divisors rationals other than 0. Each argument is a
; variable or a list of terms.
(defmacro fm-guard (x y)
  `(and ,@(claims-about-each (if (atom x) (list x) x) '(rationalp :it))
        ,@(claims-about-each (if (atom y) (list y) y) '(and (rationalp :it) (not (equal :it 0))))))
