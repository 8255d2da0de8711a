; A bytecode verifier for M1, and the proof that what it accepts is safe to run.
; `clockstep m1 lint` decides the same question natively, and says where the faults are.
;
; The design of M1 is J Moore's.

(include-book "m1")
(in-package "M1")

; How many values an instruction takes from the stack, and how many it puts there.

(defun takes (inst)
  (case (op-code inst)
    ((iadd isub imul) 2)
    ((istore ifeq) 1)
    (otherwise 0)))

(defun gives (inst)
  (case (op-code inst)
    ((iconst iload iadd isub imul) 1)
    (otherwise 0)))

(defun depth-after (inst depth)
  (+ depth (- (gives inst) (takes inst))))

(defun successors (inst pc)
  (case (op-code inst)
    (halt nil)
    (goto (list (+ (arg1 inst) pc)))
    (ifeq (list (+ 1 pc) (+ (arg1 inst) pc)))
    (otherwise (list (+ 1 pc)))))

(defun indexp (index size)
  (and (natp index) (< index size)))

(defun well-formedp (inst pc size local-count)
  (and (true-listp inst)
       (case (op-code inst)
         (iconst (and (equal (len inst) 2) (integerp (arg1 inst))))
         ((iload istore) (and (equal (len inst) 2) (indexp (arg1 inst) local-count)))
         ((goto ifeq) (and (equal (len inst) 2)
                           (integerp (arg1 inst))
                           (indexp (+ (arg1 inst) pc) size)))
         ((iadd isub imul) (equal (len inst) 1))
         (otherwise (equal inst '(halt))))))

; A list of depths has the depth of the stack at each pc, and nil where no path leads.

(defun all-have-depth (pcs depth depths size)
  (or (endp pcs)
      (and (indexp (car pcs) size)
           (equal (nth (car pcs) depths) depth)
           (all-have-depth (cdr pcs) depth depths size))))

(defun verified-at (pc program depths local-count)
  (let ((inst (nth pc program))
        (depth (nth pc depths)))
    (and (well-formedp inst pc (len program) local-count)
         (or (not depth)
             (and (<= (takes inst) depth)
                  (all-have-depth (successors inst pc) (depth-after inst depth)
                                  depths (len program)))))))

(defun verified-below (pc program depths local-count)
  (or (zp pc)
      (and (verified-at (- pc 1) program depths local-count)
           (verified-below (- pc 1) program depths local-count))))

; Finds the depths by following the code. The proof needs nothing of it, as its answer is checked.
; Each entry of the agenda is (pc . depth).

(defun schedule (pcs depth agenda)
  (if (endp pcs)
      agenda
    (cons (cons (car pcs) depth) (schedule (cdr pcs) depth agenda))))

(defun find-depths (agenda program depths fuel)
  (declare (xargs :measure (nfix fuel)))
  (let ((pc (car (car agenda)))
        (depth (cdr (car agenda))))
    (cond ((or (zp fuel) (endp agenda)) depths)
          ((or (not (indexp pc (len program))) (nth pc depths))
           (find-depths (cdr agenda) program depths (- fuel 1)))
          (t (find-depths (schedule (successors (nth pc program) pc)
                                    (depth-after (nth pc program) depth)
                                    (cdr agenda))
                          program
                          (update-nth pc depth depths)
                          (- fuel 1))))))

(defun depths (program)
  (find-depths '((0 . 0)) program nil (+ 1 (* 2 (len program)))))

(defun lint (program local-count)
  (and (consp program)
       (equal (nth 0 (depths program)) 0)
       (verified-below (len program) program (depths program) local-count)))

; The pc is within the code, the instruction there is one of M1's, any local that it names exists,
; and the stack holds as many values as it takes.
(defun safep (s)
  (and (indexp (pc s) (len (program s)))
       (well-formedp (next-inst s) (pc s) (len (program s)) (len (locals s)))
       (<= (takes (next-inst s)) (len (stack s)))))

(local
 (defun conforms (s program depths local-count)
   (and (equal (program s) program)
        (indexp (pc s) (len program))
        (equal (nth (pc s) depths) (len (stack s)))
        (equal (len (locals s)) local-count))))

(local
 (defthm each-pc-is-verified
   (implies (and (verified-below size program depths local-count) (natp size) (indexp pc size))
            (verified-at pc program depths local-count))
   :hints (("Goal" :in-theory (disable verified-at)
            :induct (verified-below size program depths local-count))
           ("Subgoal *1/2" :cases ((equal pc (- size 1)))))
   :rule-classes nil))

(local
 (defthm len-update-local
   (implies (and (natp i) (< i (len locals)))
            (equal (len (update-nth i v locals)) (len locals)))))

(local
 (defthm len-push
   (equal (len (push x stack)) (+ 1 (len stack)))
   :hints (("Goal" :in-theory (enable push)))))

(local
 (defthm len-pop
   (implies (< 0 (len stack))
            (equal (len (pop stack)) (+ -1 (len stack))))
   :hints (("Goal" :in-theory (enable pop)))))

(local
 (defthm verified-step-conforms
   (implies (and (conforms s program depths local-count)
                 (verified-at (pc s) program depths local-count))
            (conforms (step s) program depths local-count))
   :hints (("Goal" :in-theory (e/d (step) (nth update-nth len op-code arg1 nth-add1!))))
   :rule-classes nil))

(local
 (defthm step-conforms
   (implies (and (verified-below (len program) program depths local-count)
                 (conforms s program depths local-count))
            (conforms (step s) program depths local-count))
   :hints (("Goal" :use (verified-step-conforms
                         (:instance each-pc-is-verified (size (len program)) (pc (pc s))))
            :in-theory (disable conforms verified-at verified-below step-opener)
            :expand (conforms s program depths local-count)))))

(local
 (defthm m1-conforms
   (implies (and (verified-below (len program) program depths local-count)
                 (conforms s program depths local-count))
            (conforms (m1 s n) program depths local-count))
   :hints (("Goal" :in-theory (e/d (m1) (conforms verified-below step-opener))
            :induct (m1 s n)))
   :rule-classes nil))

(local
 (defthm conforming-states-are-safe
   (implies (and (verified-below (len program) program depths local-count)
                 (conforms s program depths local-count))
            (safep s))
   :hints (("Goal" :use (:instance each-pc-is-verified (size (len program)) (pc (pc s)))
            :in-theory (disable verified-below well-formedp takes successors depth-after
                                all-have-depth nth len)))
   :rule-classes nil))

(local
 (defthm the-start-conforms
   (implies (and (consp program) (equal (nth 0 depths) 0))
            (conforms (make-state 0 locals nil program) program depths (len locals)))))

(defthm lint-is-sound
  (implies (lint program (len locals))
           (safep (m1 (make-state 0 locals nil program) n)))
  :hints (("Goal"
           :use ((:instance m1-conforms
                            (s (make-state 0 locals nil program))
                            (depths (depths program))
                            (local-count (len locals)))
                 (:instance conforming-states-are-safe
                            (s (m1 (make-state 0 locals nil program) n))
                            (depths (depths program))
                            (local-count (len locals))))
           :in-theory (disable conforms safep verified-below depths nth))))
