; What holds of every function that repeats a step. DEFMACHINE instantiates these theorems.

(in-package "MACHINE")

(include-book "progress")

(encapsulate (((step *) => *) ((steps * *) => *))
  (local (defun step (s) s))
  (local (defun steps (s n) (declare (ignore n)) s))
  (defthm steps-none
    (implies (zp n) (equal (steps s n) s)))
  (defthm steps-some
    (implies (not (zp n))
             (equal (steps s n) (steps (step s) (+ -1 n))))))

(local (defun repeat (s n)
         (if (zp n) s (repeat (step s) (- n 1)))))

(local (defthm steps-add
         (implies (and (natp i) (natp j))
                  (equal (steps s (+ i j)) (steps (steps s i) j)))
         :hints (("Goal" :induct (repeat s i))
                 ("Subgoal *1/2" :use ((:instance steps-some (n (+ i j)))
                                       (:instance steps-some (n i)))
                  :in-theory (disable steps-some)))))

(defthm steps-in-sequence
  (equal (steps s (clock+ i j)) (steps (steps s i) j))
  :hints (("Goal" :in-theory (disable steps-some)))
  :rule-classes nil)

(defthm steps-from-a-fixed-point
  (implies (equal (step s) s)
           (equal (steps s n) s))
  :hints (("Goal" :induct (repeat s n)))
  :rule-classes nil)
