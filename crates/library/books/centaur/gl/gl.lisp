; Stands in for GL: its theorems go to the prover's decision procedure for words.
;
; That reads the widths of the variables off the hypothesis, and the solver makes its own case
; splits. So :g-bindings, the :param- arguments and GL's other settings are read but not used.

(in-package "ACL2")

; Where a variable is no word, such as a list of them, the rest of the prover gets its turn.
(defconst gl::*hints* '(("Goal" :or ((:bits t) (:no-op t)))))

(defun gl::conjecture (settings)
  (declare (xargs :mode :program))
  (let ((hyp (assoc-keyword :hyp settings))
        (concl (assoc-keyword :concl settings)))
    (cond ((not concl) (er hard 'def-gl-thm "The theorem has no :concl."))
          (hyp `(implies ,(cadr hyp) ,(cadr concl)))
          (t (cadr concl)))))

(defun gl::theorem (event name settings)
  (declare (xargs :mode :program))
  (let ((classes (assoc-keyword :rule-classes settings)))
    `(,event ,name ,(gl::conjecture settings)
             :rule-classes ,(if classes (cadr classes) :rewrite)
             :hints ,gl::*hints*)))

(defmacro def-gl-thm (name &rest settings) (gl::theorem 'defthm name settings))
(defmacro def-gl-thmd (name &rest settings) (gl::theorem 'defthmd name settings))
(defmacro def-gl-param-thm (name &rest settings) (gl::theorem 'defthm name settings))
(defmacro def-gl-param-thmd (name &rest settings) (gl::theorem 'defthmd name settings))

(defmacro gl-thm (&rest settings)
  `(thm ,(gl::conjecture (if (keywordp (car settings)) settings (cdr settings)))
        :hints ,gl::*hints*))

(defmacro gl-param-thm (&rest settings) `(gl-thm ,@settings))

; These choose among GL's engines. There is one here.
(defmacro gl-bdd-mode () '(value-triple :invisible))
(defmacro gl-satlink-mode () '(value-triple :invisible))
(defmacro gl-aig-bddify-mode () '(value-triple :invisible))

(defmacro def-gl-clause-processor (&rest settings)
  (declare (ignore settings))
  '(value-triple :invisible))
