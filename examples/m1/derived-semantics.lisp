; From code alone to a function. Evaluate *factorial-derived* to see what was derived.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defsemantics factorial
  :locals (n a)
  :project (result a)
  :code ((iconst 1) (istore 1)                    ;  0  a := 1
         (iload 0) (ifeq 10)                      ;  2  while n != 0
         (iload 1) (iload 0) (imul) (istore 1)    ;  4    a := a * n
         (iload 0) (iconst 1) (isub) (istore 0)   ;  8    n := n - 1
         (goto -10)
         (iload 1) (halt)))                       ; 13  return a

; What is left to prove is mathematics: the machine has gone.
(defun fact (n)
  (if (zp n) 1 (* n (fact (- n 1)))))

(defthm the-loop-is-factorial
  (implies (and (natp n) (natp a))
           (equal (factorial-loop-2-result n a stack) (* a (fact n)))))

(defthm the-program-is-factorial
  (implies (natp n)
           (equal (top (stack (m1 (make-state 0 (list n a) stack *factorial-code*)
                                  (factorial-clock n))))
                  (fact n)))
  :hints (("Goal" :in-theory (disable factorial-clock factorial-semantics))))

; Nested loops: x times y, by counting.
(defsemantics times
  :locals (x y k a)
  :project (a)
  :code ((iconst 0) (istore 3)                    ;  0  a := 0
         (iload 0) (ifeq 19)                      ;  2  while x != 0
         (iload 1) (istore 2)                     ;  4    k := y
         (iload 2) (ifeq 10)                      ;  6    while k != 0
         (iload 3) (iconst 1) (iadd) (istore 3)   ;  8      a := a + 1
         (iload 2) (iconst 1) (isub) (istore 2)   ; 12      k := k - 1
         (goto -10)
         (iload 0) (iconst 1) (isub) (istore 0)   ; 17    x := x - 1
         (goto -19)
         (halt)))                                 ; 22

(defthm the-inner-loop-adds
  (implies (and (natp k) (natp a))
           (equal (times-loop-6-a k a) (+ a k))))

(defthm the-inner-loop-finishes
  (implies (natp k)
           (equal (times-loop-6-k k) 0)))

(defthm the-outer-loop-multiplies
  (implies (and (natp x) (natp y) (natp a))
           (equal (times-loop-2-a x y a) (+ a (* x y)))))

(defthm the-program-multiplies
  (implies (and (natp x) (natp y))
           (equal (times-a x y) (* x y))))
