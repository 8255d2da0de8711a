; Factorial in two loops. The first pushes every factor, and the second multiplies them. The depth
; of the stack depends on n, so the bytecode verifier rejects the program. It is correct all the same.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(include-book "m1/lint" :dir :clockstep)

(defun fact (n)
  (if (zp n) 1 (* n (fact (- n 1)))))

; The product of the top k + 1 values.
(defun product (k stack)
  (if (zp k)
      (top stack)
    (* (top stack) (product (- k 1) (pop stack)))))

(defthm push-a-factor
  (implies (natp k)
           (equal (product (+ 1 k) (push x stack))
                  (* x (product k stack)))))

(defthm multiply-the-top-two
  (implies (posp k)
           (equal (product (+ -1 k) (push (* (top stack) (top (pop stack))) (pop (pop stack))))
                  (product k stack)))
  :hints (("Goal" :expand ((product k stack)
                           (product (+ -1 k) (pop stack))
                           (:free (x rest) (product (+ -1 k) (push x rest)))))))

(defprogram stacked-factorial
  :locals (n k)
  :requires (natp n)
  :ensures (equal result (fact (old n)))
  :loops ((3 :invariant (and (natp n) (natp k) (acl2-numberp (product k stack))
                             (equal (* (fact n) (product k stack)) (fact (old n))))
             :decreases n)
          (15 :invariant (and (natp k) (equal (product k stack) (fact (old n))))
              :decreases k))
  :code ((iconst 0) (istore 1) (iconst 1)         ;  0  k := 0, push 1
         (iload 0) (ifeq 11)                      ;  3  while n != 0
         (iload 0)                                ;  5    push n
         (iload 1) (iconst 1) (iadd) (istore 1)   ;  6    k := k + 1
         (iload 0) (iconst 1) (isub) (istore 0)   ; 10    n := n - 1
         (goto -11)
         (iload 1) (ifeq 7)                       ; 15  while k != 0
         (imul)                                   ; 17    multiply the top two
         (iload 1) (iconst 1) (isub) (istore 1)   ; 18    k := k - 1
         (goto -7)
         (halt)))                                 ; 23

(defthm the-verifier-rejects-it
  (not (lint *stacked-factorial-code* 2))
  :rule-classes nil)
