; Runs that end, whatever fuel that takes, and the order in which ranks fall.

(in-package "VMK")
(include-book "machine")

(local
 (defun both-fuels (program method s fuel more)
   (declare (xargs :measure (nfix fuel)))
   (let* ((inst (instruction program method (pc s)))
          (args (arguments (caddr inst) (stack s) nil))
          (callee (dispatch program (cadr inst) (class-of (car args))))
          (entry (start program callee args (store s))))
     (cond ((zp fuel) more)
           ((equal (car inst) :invokevirtual)
            (list (both-fuels program callee entry (- fuel 1) (- more 1))
                  (both-fuels program method (resume inst s (run program callee entry (- fuel 1)))
                              (- fuel 1) (- more 1))))
           (t (both-fuels program method (step inst s) (- fuel 1) (- more 1)))))))

(defthm more-fuel-changes-nothing
  (implies (and (not (equal (run program method s fuel) :timeout)) (integerp more) (<= fuel more))
           (equal (run program method s more) (run program method s fuel)))
  :rule-classes nil
  :hints (("Goal" :induct (both-fuels program method s fuel more)
           :expand ((run program method s fuel) (run program method s more)))))

(defun-sk halts (program method s)
  (exists fuel (not (equal (run program method s fuel) :timeout))))

(in-theory (disable halts halts-suff))

(defund enough (program method s)
  (nfix (halts-witness program method s)))

(defund outcome (program method s)
  (run program method s (enough program method s)))

(local
 (defthm no-fuel
   (implies (zp fuel) (equal (run program method s fuel) :timeout))
   :hints (("Goal" :expand (run program method s fuel)))))

(defthm outcome-is-final
  (implies (halts program method s) (not (equal (outcome program method s) :timeout)))
  :hints (("Goal" :in-theory (enable halts outcome enough))))

(local
 (defthm run-with-enough
   (implies (and (halts program method s) (integerp fuel) (<= (enough program method s) fuel))
            (equal (run program method s fuel) (outcome program method s)))
   :hints (("Goal" :in-theory (e/d (outcome) (outcome-is-final))
            :use (outcome-is-final
                  (:instance more-fuel-changes-nothing
                             (fuel (enough program method s)) (more fuel)))))))

(defthm halts-at-end
  (implies (equal (car (instruction program method (pc s))) :end_method)
           (halts program method s))
  :hints (("Goal" :use (:instance halts-suff (fuel 1)) :expand (run program method s 1))))

(defthm halts-after-step
  (implies (and (halts program method (step (instruction program method (pc s)) s))
                (not (equal (car (instruction program method (pc s))) :invokevirtual)))
           (halts program method s))
  :rule-classes nil
  :hints (("Goal"
           :use (:instance halts-suff
                           (fuel (+ 1 (enough program method
                                              (step (instruction program method (pc s)) s)))))
           :expand (:free (fuel) (run program method s fuel)))))

(defthm halts-after-call
  (implies (and (equal inst (instruction program method (pc s)))
                (equal (car inst) :invokevirtual)
                (equal callee (dispatch program (cadr inst)
                                        (class-of (car (arguments (caddr inst) (stack s) nil)))))
                (equal entry (start program callee (arguments (caddr inst) (stack s) nil) (store s)))
                (halts program callee entry)
                (halts program method (resume inst s (outcome program callee entry))))
           (halts program method s))
  :rule-classes nil
  :hints (("Goal"
           :use (:instance halts-suff
                           (fuel (+ 1 (enough program callee entry)
                                    (enough program method
                                            (resume inst s (outcome program callee entry))))))
           :expand (:free (fuel) (run program method s fuel)))))

; Lexicographic order on the first `width` elements.
(defund falls (new old width)
  (declare (xargs :measure (nfix width)))
  (cond ((zp width) nil)
        ((below (car new) (car old)) t)
        (t (and (equal (car new) (car old)) (falls (cdr new) (cdr old) (- width 1))))))

(defund ordinal (rank width)
  (declare (xargs :measure (nfix width)))
  (if (zp width)
      0
    (cons (cons width (+ 1 (nfix (+ 1 (ifix (car rank))))))
          (ordinal (cdr rank) (- width 1)))))

(local
 (defthm first-exponent-of-ordinal
   (equal (o-first-expt (ordinal rank width)) (nfix width))
   :hints (("Goal" :expand (ordinal rank width) :in-theory (enable o-first-expt o-finp)))))

(local (in-theory (enable o-finp o-first-coeff o-rst o< o-p)))

(local
 (defthm first-exponent-of-cons
   (equal (o-first-expt (cons term rest)) (car term))
   :hints (("Goal" :in-theory (enable o-first-expt)))))

(defthm ordinal-is-ordinal
  (o-p (ordinal rank width))
  :hints (("Goal" :induct (ordinal rank width) :in-theory (e/d (ordinal) (o-first-expt)))))

(defthm ordinal-falls
  (implies (falls new old width) (o< (ordinal new width) (ordinal old width)))
  :hints (("Goal" :induct (falls new old width) :in-theory (enable falls)
           :expand ((ordinal new width) (ordinal old width)))))
