; Right result: say that Toy Lisp has ifeq and no if.
(include-book "m1/defsys" :dir :clockstep)
(in-package "M1")
(defun fib (n) (cond ((zp n) 0) ((equal n 1) 1) (t (+ (fib (- n 1)) (fib (- n 2))))))
(defun fact (n) (if (zp n) 1 (* n (fact (- n 1)))))
(defsys :modules
 ((mul :formals (x y a) :input (and (natp x) (natp y) (natp a)) :output (+ a (* x y)) :code (if (equal x 0) a (mul (- x 1) y (+ a y))))
  (pow :formals (b e a) :input (and (natp b) (natp e) (natp a)) :output (* a (expt b e)) :code (ifeq e a (pow b (- e 1) (mul a b 0))))
  (fa :formals (n a) :input (and (natp n) (natp a)) :output (* a (fact n)) :code (ifeq n a (fa (- n 1) (* a n))))
  (monus :formals (x y) :input (and (natp x) (natp y)) :output (max 0 (- x y)) :code (ifeq y x (ifeq x 0 (monus (- x 1) (- y 1)))))
  (up :formals (i n a) :input (and (natp i) (natp n) (<= i n) (natp a)) :output (+ a (- n i)) :code (ifeq (- n i) a (up (+ i 1) n (+ a 1))) :measure (nfix (- n i)))
  (main :formals (n) :input (natp n) :output (max 0 (- (fact n) (expt 2 n))) :code (monus (fa n 1) (pow 2 n 1)))))
(assert-event (equal (stack (m1 (psi-start 5) (psi-clock 5))) '(88)))
