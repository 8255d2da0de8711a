; Fibonacci numbers, in linear time.

(include-book "m1/verify" :dir :clockstep)
(in-package "M1")

(defun fib (n)
  (cond ((zp n) 0)
        ((equal n 1) 1)
        (t (+ (fib (- n 1)) (fib (- n 2))))))

(defthm fib-two-on
  (implies (natp i)
           (equal (fib (+ 2 i)) (+ (fib i) (fib (+ 1 i))))))

(defprogram fibonacci
  :locals (n i a b)
  :requires (natp n)
  :ensures (equal result (fib n))
  :loops ((6 :invariant (and (natp i) (<= i n) (equal a (fib i)) (equal b (fib (+ i 1))))
             :decreases (- n i)))
  :code ((iconst 0) (istore 1)                    ;  0  i := 0
         (iconst 0) (istore 2)                    ;  2  a := 0
         (iconst 1) (istore 3)                    ;  4  b := 1
         (iload 0) (iload 1) (isub) (ifeq 12)     ;  6  while i != n
         (iload 3) (iload 2) (iload 3) (iadd)     ; 10    a, b := b, a + b
         (istore 3) (istore 2)
         (iload 1) (iconst 1) (iadd) (istore 1)   ; 16    i := i + 1
         (goto -14)
         (iload 2) (halt)))                       ; 21  return a
