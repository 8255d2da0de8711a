; Functions to ship as Java:
;
;   clockstep java examples/java-generator/numbers.lisp --function fact fast-fib --out out

(in-package "ACL2")

(defun fact (n)
  (declare (xargs :guard (natp n)))
  (if (zp n) 1 (* n (fact (- n 1)))))

(defun fib (n)
  (declare (xargs :guard (natp n)))
  (cond ((zp n) 0)
        ((= n 1) 1)
        (t (+ (fib (- n 1)) (fib (- n 2))))))

; The guard makes N a Java long, and the tail call becomes a loop.
(defun fib-loop (n this next)
  (declare (xargs :guard (and (unsigned-byte-p 32 n) (natp this) (natp next))))
  (if (zp n) this (fib-loop (- n 1) next (+ this next))))

(defun fast-fib (n)
  (declare (xargs :guard (unsigned-byte-p 32 n)))
  (fib-loop n 0 1))

(local (defun count-across (n k)
         (if (zp n) k (count-across (- n 1) (+ k 1)))))

(local (defthm fib-loop-continues-the-sequence
         (implies (and (natp n) (natp k))
                  (equal (fib-loop n (fib k) (fib (+ k 1)))
                         (fib (+ n k))))
         :hints (("Goal" :induct (count-across n k) :expand ((fib (+ 2 k)))))
         :rule-classes nil))

(defthm fast-fib-is-fib
  (implies (natp n)
           (equal (fast-fib n) (fib n)))
  :hints (("Goal" :use (:instance fib-loop-continues-the-sequence (k 0)))))
