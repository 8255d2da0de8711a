; natp and posp, for books that keep them disabled, and lists of numbers.

(in-package "ACL2")

(defthm natp-fc-1 (implies (natp x) (<= 0 x)) :rule-classes :forward-chaining)
(defthm natp-fc-2 (implies (natp x) (integerp x)) :rule-classes :forward-chaining)
(defthm posp-fc-1 (implies (posp x) (< 0 x)) :rule-classes :forward-chaining)
(defthm posp-fc-2 (implies (posp x) (integerp x)) :rule-classes :forward-chaining)

(defthm natp-rw (implies (and (integerp x) (<= 0 x)) (natp x)))
(defthm posp-rw (implies (and (integerp x) (< 0 x)) (posp x)))
(defthm natp-posp--1 (equal (natp (+ -1 q)) (posp q)))

(defthm append-preserves-rational-listp
  (implies (true-listp x)
           (equal (rational-listp (append x y))
                  (and (rational-listp x) (rational-listp y)))))

(defthm rationalp-car-rational-listp
  (implies (and (rational-listp x) x) (rationalp (car x)))
  :rule-classes :forward-chaining)

(defthm nat-listp-of-cons
  (equal (nat-listp (cons a x)) (and (natp a) (nat-listp x))))

(defthm nat-listp-of-append-weak
  (implies (true-listp x)
           (equal (nat-listp (append x y)) (and (nat-listp x) (nat-listp y)))))

(defthm car-nat-listp
  (implies (and (nat-listp x) x) (natp (car x)))
  :rule-classes :forward-chaining)
