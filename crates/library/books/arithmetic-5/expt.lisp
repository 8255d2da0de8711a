; Powers. Rewriting gathers a product of powers into one, as (expt 2 (+ 1 i j));
; the linear rules take it apart again, so the decision procedure sees a polynomial.

(in-package "ACL2")

(local (include-book "../arithmetic/top"))
(include-book "integers")

(in-theory (disable (:definition expt)))

(local (in-theory (disable exponents-add exponents-add-for-nonneg-exponents expt-minus)))

; Types.

(defthm expt-type-prescription-positive-base
  (implies (and (rationalp x) (< 0 x)) (< 0 (expt x n)))
  :rule-classes (:type-prescription :generalize))

(defthm expt-type-prescription-nonnegative-base
  (implies (and (rationalp x) (<= 0 x)) (<= 0 (expt x n)))
  :rule-classes :type-prescription
  :hints (("Goal" :in-theory (enable expt))))

(defthm expt-type-prescription-integerp-base
  (implies (and (integerp x) (<= 0 n)) (integerp (expt x n)))
  :rule-classes (:type-prescription :generalize :rewrite))

; Special bases and exponents.

(defthm |(expt x 0)| (implies (zip n) (equal (expt x n) 1))
  :rule-classes ((:rewrite :backchain-limit-lst 0))
  :hints (("Goal" :in-theory (enable expt))))

(defthm |(expt x 1)| (equal (expt x 1) (fix x)))
(defthm |(expt 1 n)| (equal (expt 1 n) 1))

(defthm |(expt 0 n)|
  (implies (equal (fix x) 0) (equal (expt x n) (if (zip n) 1 0)))
  :rule-classes ((:rewrite :backchain-limit-lst 0))
  :hints (("Goal" :in-theory (enable expt))))

(defthm |(equal (expt x n) 0)|
  (equal (equal (expt x n) 0) (and (equal (fix x) 0) (not (zip n))))
  :hints (("Goal" :cases ((equal (fix x) 0)) :expand (expt x n))))

(local (defthm add-exponents
         (implies (and (integerp m) (integerp n)
                       (or (not (equal (fix x) 0)) (and (<= 0 m) (<= 0 n))))
                  (equal (expt x (+ m n)) (* (expt x m) (expt x n))))
         :rule-classes nil
         :hints (("Goal" :use ((:instance exponents-add-unrestricted (r x) (i m) (j n))
                               (:instance exponents-add-for-nonneg-exponents (r x) (i m) (j n)))))))

; A small constant exponent is written out, so that the normal form can multiply out.
(defthm expt-of-small-constant
  (implies (and (syntaxp (quotep n)) (integerp n) (< 1 n) (<= n 8))
           (equal (expt x n) (* x (expt x (+ -1 n)))))
  :hints (("Goal" :use (:instance add-exponents (m 1) (n (+ -1 n))))))

(defthm expt-of-negative-constant
  (implies (and (syntaxp (quotep n)) (< n 0) (<= -8 n))
           (equal (expt x n) (/ (expt x (- n)))))
  :hints (("Goal" :use (:instance expt-minus (r x) (i n)))))

(defthm |(expt (* x y) n)| (equal (expt (* x y) n) (* (expt x n) (expt y n))))

(defthm |(expt (expt x m) n)|
  (implies (and (integerp m) (integerp n)) (equal (expt (expt x m) n) (expt x (* m n)))))

(defthm |(expt (/ x) n)|
  (equal (expt (/ x) n) (expt x (- n)))
  :hints (("Goal" :in-theory (enable expt-minus))))

(defthm |(expt 4 n)|
  (implies (and (syntaxp (quotep x)) (member-equal x '(4 8 16 256)) (integerp n))
           (equal (expt x n) (expt 2 (* (+ -1 (integer-length x)) n))))
  :hints (("Goal" :in-theory (disable |(expt (expt x m) n)| exponents-multiply)
                  :use (:instance exponents-multiply (r 2) (i (+ -1 (integer-length x))) (j n)))))

(defthm |(expt -1 n)|
  (implies (integerp n) (equal (expt -1 n) (if (integerp (* 1/2 n)) 1 -1)))
  :hints (("Goal" :in-theory (enable expt))))

; Scattering, as a rewrite rule for those who ask for it.

(defthmd |(expt x (+ m n))|
  (implies (and (integerp m) (integerp n)
                (or (not (equal (fix x) 0)) (and (<= 0 m) (<= 0 n))))
           (equal (expt x (+ m n)) (* (expt x m) (expt x n))))
  :hints (("Goal" :use add-exponents)))

(defthmd |(expt x (- n))|
  (implies (syntaxp (not (quotep n))) (equal (expt x (- n)) (/ (expt x n))))
  :hints (("Goal" :in-theory (enable expt-minus))))

(defthmd |(expt x (* c n))|
  (implies (and (syntaxp (and (quotep c) (not (quotep n))))
                (integerp c) (< 1 c) (<= c 8) (natp n))
           (equal (expt x (* c n)) (* (expt x n) (expt x (* (+ -1 c) n)))))
  :hints (("Goal" :use (:instance add-exponents (m n) (n (* (+ -1 c) n))))))

; Order.

(defthm expt-exceeds-exponent
  (implies (and (integerp x) (< 1 x) (natp n)) (< n (expt x n)))
  :rule-classes ((:linear :trigger-terms ((expt x n))))
  :hints (("Goal" :in-theory (enable expt) :nonlinearp t)))

(defthm |(< (expt x m) (expt x n))|
  (implies (and (rationalp x) (< 1 x) (integerp m) (integerp n))
           (equal (< (expt x m) (expt x n)) (< m n)))
  :hints (("Goal" :cases ((< m n)))))

(defthm |(equal (expt x m) (expt x n))|
  (implies (and (rationalp x) (< 1 x) (integerp m) (integerp n))
           (equal (equal (expt x m) (expt x n)) (equal m n)))
  :hints (("Goal" :in-theory (disable |(< (expt x m) (expt x n))|)
                  :use (|(< (expt x m) (expt x n))|
                        (:instance |(< (expt x m) (expt x n))| (m n) (n m))))))

(defthm expt-compared-with-1
  (implies (and (rationalp x) (< 1 x) (integerp n))
           (and (equal (< 1 (expt x n)) (< 0 n))
                (equal (< (expt x n) 1) (< n 0))
                (equal (equal (expt x n) 1) (equal n 0))))
  :hints (("Goal" :in-theory (disable |(< (expt x m) (expt x n))|)
                  :use ((:instance |(< (expt x m) (expt x n))| (m 0))
                        (:instance |(< (expt x m) (expt x n))| (m n) (n 0))))))

(defthm expt-at-least-base
  (implies (and (rationalp x) (< 1 x) (integerp n) (< 0 n)) (<= x (expt x n)))
  :rule-classes ((:linear :trigger-terms ((expt x n))))
  :hints (("Goal" :in-theory (disable |(< (expt x m) (expt x n))|)
                  :use (:instance |(< (expt x m) (expt x n))| (m n) (n 1)))))

; Monotonicity, from an assumption that compares the exponent with another.
(defthm expt-linear-above
  (implies (and (<= n m) (rationalp x) (< 1 x) (integerp m) (integerp n))
           (<= (expt x n) (expt x m)))
  :rule-classes ((:linear :trigger-terms ((expt x n)))))

(defthm expt-linear-strictly-above
  (implies (and (< n m) (rationalp x) (< 1 x) (integerp m) (integerp n))
           (<= (* x (expt x n)) (expt x m)))
  :rule-classes ((:linear :trigger-terms ((expt x n))))
  :hints (("Goal" :in-theory (disable |(< (expt x m) (expt x n))|)
                  :use ((:instance add-exponents (m 1))
                        (:instance |(< (expt x m) (expt x n))| (n (+ 1 n)))))))

(defthm |(integerp (expt x n))|
  (implies (and (integerp x) (< 1 x) (integerp n))
           (equal (integerp (expt x n)) (<= 0 n)))
  :hints (("Goal" :in-theory (disable expt-compared-with-1) :use expt-compared-with-1)))

; Scattering, for the decision procedure.

(defthm expt-linear-of-sum
  (implies (and (syntaxp (not (quotep n))) (integerp m) (integerp n)
                (or (not (equal (fix x) 0)) (and (<= 0 m) (<= 0 n))))
           (equal (expt x (+ m n)) (* (expt x m) (expt x n))))
  :rule-classes ((:linear :trigger-terms ((expt x (+ m n)))))
  :hints (("Goal" :use add-exponents)))

(defthm expt-linear-of-predecessor
  (implies (and (syntaxp (not (or (quotep x) (quotep n)))) (posp n))
           (equal (* x (expt x (+ -1 n))) (expt x n)))
  :rule-classes ((:linear :trigger-terms ((expt x (+ -1 n)))))
  :hints (("Goal" :use (:instance add-exponents (m 1) (n (+ -1 n))))))

(defthm expt-linear-of-multiple
  (implies (and (syntaxp (and (quotep c) (not (quotep n))))
                (integerp c) (< 1 c) (<= c 4) (natp n))
           (equal (expt x (* c n)) (* (expt x n) (expt x (* (+ -1 c) n)))))
  :rule-classes ((:linear :trigger-terms ((expt x (* c n)))))
  :hints (("Goal" :use |(expt x (* c n))|)))

(defthm expt-linear-of-negation
  (implies (and (syntaxp (not (quotep n))) (not (equal (fix x) 0)))
           (equal (* (expt x (- n)) (expt x n)) 1))
  :rule-classes ((:linear :trigger-terms ((expt x (- n)))))
  :hints (("Goal" :in-theory (enable expt-minus))))

; Gathering.

(local (deftheory before-gathering (current-theory :here)))

(defthm |(* (expt x m) (expt x n))|
  (implies (and (integerp m) (integerp n)
                (or (not (equal (fix x) 0)) (and (<= 0 m) (<= 0 n))))
           (equal (* (expt x m) (expt x n)) (expt x (+ m n))))
  :hints (("Goal" :use add-exponents)))

(defthm |(* x (expt x n))|
  (implies (and (syntaxp (not (or (quotep x) (quotep n))))
                (integerp n)
                (or (not (equal (fix x) 0)) (<= 0 n)))
           (equal (* x (expt x n)) (expt x (+ 1 n))))
  :hints (("Goal" :use (:instance add-exponents (m 1)) :in-theory (theory 'before-gathering))))

(defthm |(* (/ x) (expt x n))|
  (implies (and (syntaxp (not (quotep x))) (integerp n) (not (equal (fix x) 0)))
           (equal (* (/ x) (expt x n)) (expt x (+ -1 n))))
  :hints (("Goal" :use (:instance add-exponents (m -1)) :in-theory (theory 'before-gathering))))

(defthm |(* c (expt x n))|
  (implies (and (syntaxp (and (quotep c) (quotep x)))
                (integerp x) (< 1 x) (rationalp c) (not (equal c 0)) (integerp n))
           (and (implies (integerp (/ (numerator c) x))
                         (equal (* c (expt x n)) (* (/ c x) (expt x (+ 1 n)))))
                (implies (integerp (/ (denominator c) x))
                         (equal (* c (expt x n)) (* (* c x) (expt x (+ -1 n)))))))
  :hints (("Goal" :use ((:instance add-exponents (m 1)) (:instance add-exponents (m -1)))
                  :in-theory (theory 'before-gathering))))

(defthm |(/ (expt x n))|
  (implies (and (syntaxp (not (quotep n))) (integerp n) (not (equal (fix x) 0)))
           (equal (/ (expt x n)) (expt x (- n))))
  :hints (("Goal" :use (:instance expt-minus (r x) (i n)))))

(defthm |(+ (- (expt 2 m)) (expt 2 n))|
  (implies (and (integerp m) (equal n (+ 1 m)))
           (equal (+ (- (expt 2 m)) (expt 2 n)) (expt 2 m))))

(deftheory gather-exponents-theory
  '(|(* (expt x m) (expt x n))| |(* x (expt x n))| |(* (/ x) (expt x n))| |(* c (expt x n))|
    |(/ (expt x n))|))

(deftheory scatter-exponents-theory
  '(|(expt x (+ m n))| |(expt x (- n))| |(expt x (* c n))|))

(defmacro scatter-exponents () '(in-theory (e/d (scatter-exponents-theory) (gather-exponents-theory))))
(defmacro gather-exponents () '(in-theory (e/d (gather-exponents-theory) (scatter-exponents-theory))))
