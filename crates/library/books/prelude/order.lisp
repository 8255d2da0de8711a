; A total order on all objects, built up from the orders on strings and symbols.

(in-package "ACL2")

; Strings. Where one string comes before another, the answer is the first index at which they differ.

(defun string<-l (l1 l2 i)
  (declare (xargs :guard (and (character-listp l1) (character-listp l2) (integerp i))))
  (cond ((endp l1) (if (endp l2) nil i))
        ((endp l2) nil)
        ((eql (car l1) (car l2)) (string<-l (cdr l1) (cdr l2) (+ i 1)))
        ((char< (car l1) (car l2)) i)
        (t nil)))

(defun string< (str1 str2)
  (declare (xargs :guard (and (stringp str1) (stringp str2))))
  (string<-l (coerce str1 'list) (coerce str2 'list) 0))

(defun string> (str1 str2)
  (declare (xargs :guard (and (stringp str1) (stringp str2))))
  (string< str2 str1))

(defun string<= (str1 str2)
  (declare (xargs :guard (and (stringp str1) (stringp str2))))
  (if (equal str1 str2) (length str1) (string< str1 str2)))

(defun string>= (str1 str2)
  (declare (xargs :guard (and (stringp str1) (stringp str2))))
  (if (equal str1 str2) (length str1) (string> str1 str2)))

(defthm string<-l-irreflexive (not (string<-l x x i)))
(defthm string<-irreflexive (not (string< s s)))

(local (defthm string<-l-is-asymmetric
         (implies (string<-l x y i) (not (string<-l y x i)))))

(local (defthm string<-l-is-transitive
         (implies (and (string<-l x y i) (string<-l y z i) (integerp i)
                       (character-listp x) (character-listp y) (character-listp z))
                  (string<-l x z i))))

(local (defthm string<-l-is-total
         (implies (and (character-listp x) (character-listp y) (integerp i)
                       (not (string<-l x y i)) (not (equal x y)))
                  (string<-l y x i))
         :hints (("Goal" :induct (string<-l x y i))
                 (and stable-under-simplificationp
                      '(:use (:instance equal-char-code (x (car x)) (y (car y))))))))

(local (defthm string<-is-asymmetric
         (implies (string< x y) (not (string< y x)))))

(local (defthm string<-is-transitive
         (implies (and (string< x y) (string< y z)) (string< x z))))

(local (defthm string<-is-total
         (implies (and (not (string< x y)) (stringp x) (stringp y))
                  (iff (string< y x) (not (equal x y))))
         :hints (("Goal" :in-theory (disable coerce-inverse-2 string<-l-is-total)
                         :use (coerce-inverse-2
                               (:instance coerce-inverse-2 (x y))
                               (:instance string<-l-is-total
                                          (x (coerce x 'list)) (y (coerce y 'list)) (i 0)))))))

(in-theory (disable string<-l string<))

; Symbols: by name, then by package.

(defun symbol< (x y)
  (declare (xargs :guard (and (symbolp x) (symbolp y))))
  (let ((x1 (symbol-name x))
        (y1 (symbol-name y)))
    (or (string< x1 y1)
        (and (equal x1 y1)
             (string< (symbol-package-name x) (symbol-package-name y))))))

(defthm symbol<-irreflexive (implies (symbolp x) (not (symbol< x x))))
(defthm symbol<-asymmetric (implies (symbol< sym1 sym2) (not (symbol< sym2 sym1))))

(defthm symbol<-transitive
  (implies (and (symbol< x y) (symbol< y z) (symbolp x) (symbolp y) (symbolp z))
           (symbol< x z)))

(defthm symbol<-trichotomy
  (implies (and (symbolp x) (symbolp y) (not (symbol< x y)))
           (iff (symbol< y x) (not (equal x y))))
  :hints (("Goal" :use (:instance symbol-equality (s1 x) (s2 y)))))

(in-theory (disable symbol<))

; Atoms: rationals, complex rationals, characters, strings, symbols, and then any others.

(primitive-axiom bad-atom<=-antisymmetric :rule-classes nil)
(primitive-axiom bad-atom<=-transitive)
(primitive-axiom bad-atom<=-total :rule-classes nil)

(defun alphorder (x y)
  (declare (xargs :guard (and (atom x) (atom y))))
  (cond ((rationalp x) (if (rationalp y) (<= x y) t))
        ((rationalp y) nil)
        ((complex-rationalp x)
         (if (complex-rationalp y)
             (or (< (realpart x) (realpart y))
                 (and (= (realpart x) (realpart y)) (<= (imagpart x) (imagpart y))))
           t))
        ((complex-rationalp y) nil)
        ((characterp x) (if (characterp y) (<= (char-code x) (char-code y)) t))
        ((characterp y) nil)
        ((stringp x) (if (stringp y) (and (string<= x y) t) t))
        ((stringp y) nil)
        ((symbolp x) (if (symbolp y) (not (symbol< y x)) t))
        ((symbolp y) nil)
        (t (bad-atom<= x y))))

(defthm alphorder-reflexive
  (implies (not (consp x)) (alphorder x x))
  :hints (("Goal" :use (:instance bad-atom<=-total (y x)))))

(defthm alphorder-transitive
  (implies (and (alphorder x y) (alphorder y z) (not (consp x)) (not (consp y)) (not (consp z)))
           (alphorder x z))
  :hints (("Goal" :in-theory (disable symbol<-transitive symbol<-trichotomy)
                  :use ((:instance symbol<-transitive (x z) (y x) (z y))
                        symbol<-trichotomy))))

(local (defthm equal-parts
         (implies (and (acl2-numberp x) (acl2-numberp y)
                       (equal (realpart x) (realpart y))
                       (equal (imagpart x) (imagpart y)))
                  (equal x y))
         :rule-classes nil))

(defthm alphorder-anti-symmetric
  (implies (and (not (consp x)) (not (consp y)) (alphorder x y) (alphorder y x))
           (equal x y))
  :rule-classes ((:forward-chaining :trigger-terms ((alphorder x y))))
  :hints (("Goal" :use (bad-atom<=-antisymmetric equal-char-code equal-parts))))

(defthm alphorder-total
  (implies (and (not (consp x)) (not (consp y)))
           (or (alphorder x y) (alphorder y x)))
  :rule-classes ((:forward-chaining
                  :corollary (implies (and (not (alphorder x y)) (not (consp x)) (not (consp y)))
                                      (alphorder y x))
                  :trigger-terms ((alphorder x y))))
  :hints (("Goal" :use bad-atom<=-total)))

(in-theory (disable alphorder))

; All objects: atoms first, then conses by their parts.

(defun lexorder (x y)
  (declare (xargs :guard t))
  (cond ((atom x) (if (atom y) (alphorder x y) t))
        ((atom y) nil)
        ((equal (car x) (car y)) (lexorder (cdr x) (cdr y)))
        (t (lexorder (car x) (car y)))))

(defthm lexorder-reflexive (lexorder x x))

(defthm lexorder-anti-symmetric
  (implies (and (lexorder x y) (lexorder y x)) (equal x y))
  :rule-classes :forward-chaining)

(defthm lexorder-transitive
  (implies (and (lexorder x y) (lexorder y z)) (lexorder x z)))

(defthm lexorder-total
  (or (lexorder x y) (lexorder y x))
  :rule-classes ((:forward-chaining :corollary (implies (not (lexorder x y)) (lexorder y x))
                                    :trigger-terms ((lexorder x y)))))

(in-theory (disable lexorder))

; Lists of naturals, shorter ones first. The ordinals library proves this order well founded.

(defun d< (x y)
  (declare (xargs :guard (and (nat-listp x) (nat-listp y))))
  (and (consp x)
       (consp y)
       (or (< (car x) (car y))
           (and (= (car x) (car y)) (d< (cdr x) (cdr y))))))

(defun lexp (x)
  (declare (xargs :guard t))
  (or (natp x) (and (consp x) (nat-listp x))))

(defun l< (x y)
  (declare (xargs :guard (and (lexp x) (lexp y))))
  (or (< (len x) (len y))
      (and (= (len x) (len y))
           (if (atom x) (< x y) (d< x y)))))

; Sorting.

(local (defthm evens-is-no-larger
         (<= (len (evens l)) (len l))
         :rule-classes :linear))

(local (defthm symbol-listp-evens (implies (symbol-listp l) (symbol-listp (evens l)))))

(defun merge-lexorder (l1 l2 acc)
  (declare (xargs :guard (and (true-listp l1) (true-listp l2) (true-listp acc))
                  :measure (+ (len l1) (len l2))))
  (cond ((endp l1) (revappend acc l2))
        ((endp l2) (revappend acc l1))
        ((lexorder (car l1) (car l2)) (merge-lexorder (cdr l1) l2 (cons (car l1) acc)))
        (t (merge-lexorder l1 (cdr l2) (cons (car l2) acc)))))

(defun merge-sort-lexorder (l)
  (declare (xargs :guard (true-listp l) :measure (len l) :verify-guards nil))
  (if (endp (cdr l))
      l
    (merge-lexorder (merge-sort-lexorder (evens l)) (merge-sort-lexorder (odds l)) nil)))

(local (defthm true-listp-merge-lexorder
         (implies (and (true-listp l1) (true-listp l2))
                  (true-listp (merge-lexorder l1 l2 acc)))))

(defthm true-listp-merge-sort-lexorder
  (implies (true-listp l) (true-listp (merge-sort-lexorder l)))
  :rule-classes :type-prescription)

(verify-guards merge-sort-lexorder)

(defun merge-symbol< (l1 l2 acc)
  (declare (xargs :guard (and (symbol-listp l1) (symbol-listp l2) (true-listp acc))
                  :measure (+ (len l1) (len l2))))
  (cond ((endp l1) (revappend acc l2))
        ((endp l2) (revappend acc l1))
        ((symbol< (car l1) (car l2)) (merge-symbol< (cdr l1) l2 (cons (car l1) acc)))
        (t (merge-symbol< l1 (cdr l2) (cons (car l2) acc)))))

(defun merge-sort-symbol< (l)
  (declare (xargs :guard (symbol-listp l) :measure (len l) :verify-guards nil))
  (if (endp (cdr l))
      l
    (merge-symbol< (merge-sort-symbol< (evens l)) (merge-sort-symbol< (odds l)) nil)))

(local (defthm symbol-listp-revappend
         (implies (and (symbol-listp x) (symbol-listp y)) (symbol-listp (revappend x y)))))

(local (defthm symbol-listp-merge-symbol<
         (implies (and (symbol-listp l1) (symbol-listp l2) (symbol-listp acc))
                  (symbol-listp (merge-symbol< l1 l2 acc)))))

(local (defthm symbol-listp-merge-sort-symbol<
         (implies (symbol-listp l) (symbol-listp (merge-sort-symbol< l)))))

(verify-guards merge-sort-symbol<)
