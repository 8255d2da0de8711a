; The greatest common divisor of two numbers, and whether it is prime, compiled to M1 and proved.
;
;   clockstep check examples/toy-lisp/gcd-prime.lisp
;   clockstep compile examples/toy-lisp/gcd-prime.lisp --args 91,65 > gcd.m1
;   clockstep m1 run gcd.m1

(include-book "m1/defsys" :dir :clockstep)
(in-package "M1")

(defun euclid (x y)
  (declare (xargs :measure (nfix y)))
  (if (and (natp x) (posp y))
      (euclid y (mod x y))
    x))

(defthm euclid-is-natural
  (implies (natp x) (natp (euclid x y)))
  :rule-classes :type-prescription)

(defund divides (d n)
  (integerp (/ n d)))

(local
 (defthm dividing-the-remainder
   (implies (and (divides d y) (natp x) (posp y))
            (equal (divides d (mod x y)) (divides d x)))
   :hints (("Goal" :in-theory (enable divides mod)))))

; So it is the greatest of the common divisors.
(defthm euclid-has-just-the-common-divisors
  (implies (and (natp x) (natp y) (posp d))
           (equal (divides d (euclid x y))
                  (and (divides d x) (divides d y))))
  :hints (("Goal" :induct (euclid x y) :expand ((divides d 0)))))

; None of 2, ..., D divides N.
(defun no-divisor-up-to (d n)
  (or (zp d)
      (equal d 1)
      (and (not (equal (mod n d) 0))
           (no-divisor-up-to (- d 1) n))))

(defun primep (n)
  (and (integerp n) (< 1 n) (no-divisor-up-to (- n 1) n)))

(defsys
  :name gcd-prime
  :modules
  ((less :formals (x y)
         :input (and (natp x) (natp y))
         :output (if (< x y) 1 0)
         :code (ifeq y 0 (ifeq x 1 (less (- x 1) (- y 1)))))

   (remainder :formals (x y)
              :input (and (natp x) (posp y))
              :output (mod x y)
              :code (ifeq (less x y) (remainder (- x y) y) x))

   (gcd :formals (x y)
        :input (and (natp x) (natp y))
        :output (euclid x y)
        :code (ifeq y x (gcd y (remainder x y)))
        :measure (nfix y))

   (try :formals (d n)
        :input (and (posp d) (natp n))
        :output (if (no-divisor-up-to d n) 1 0)
        :code (ifeq (- d 1) 1 (ifeq (remainder n d) 0 (try (- d 1) n))))

   (prime :formals (n)
          :input (natp n)
          :output (if (primep n) 1 0)
          :code (ifeq (less n 2) (try (- n 1) n) 0))

   (main :formals (x y)
         :input (and (natp x) (natp y))
         :output (list (euclid x y) (if (primep (euclid x y)) 1 0))
         :output-arity 2
         :code (mv (gcd x y) (prime (gcd x y))))))

(defthm the-program-is-right
  (implies (and (natp x) (natp y))
           (let ((s (m1 (gcd-prime-start x y) (gcd-prime-clock x y))))
             (and (haltedp s)
                  (equal (top (pop (stack s))) (euclid x y))
                  (equal (top (stack s)) (if (primep (euclid x y)) 1 0)))))
  :hints (("Goal" :in-theory (union-theories (theory 'compiled-code)
                                             '(gcd-prime-correct main-input)))))

(assert-event (equal (stack (m1 (gcd-prime-start 91 65) (gcd-prime-clock 91 65))) '(1 13)))
