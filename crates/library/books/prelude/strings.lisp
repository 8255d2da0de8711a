; Characters and strings, and the functions that take either a string or a list.

(in-package "ACL2")

; Character codes.

(primitive-axiom char-code-linear :rule-classes :linear)
(primitive-axiom code-char-char-code-is-identity)
(primitive-axiom char-code-code-char-is-identity)
(primitive-axiom completion-of-char-code :rule-classes nil)
(primitive-axiom completion-of-code-char :rule-classes nil)

(defthm default-char-code
  (implies (not (characterp x)) (equal (char-code x) 0))
  :hints (("Goal" :use completion-of-char-code)))

(defthm default-code-char
  (implies (and (syntaxp (not (equal x ''0)))
                (not (and (integerp x) (<= 0 x) (< x 256))))
           (equal (code-char x) (code-char 0)))
  :hints (("Goal" :use completion-of-code-char)))

(defthm equal-char-code
  (implies (and (characterp x) (characterp y))
           (implies (equal (char-code x) (char-code y)) (equal x y)))
  :rule-classes nil
  :hints (("Goal" :in-theory (disable code-char-char-code-is-identity)
                  :use ((:instance code-char-char-code-is-identity (c x))
                        (:instance code-char-char-code-is-identity (c y))))))

(defun char< (x y)
  (declare (xargs :guard (and (characterp x) (characterp y))))
  (< (char-code x) (char-code y)))

(defun char> (x y)
  (declare (xargs :guard (and (characterp x) (characterp y))))
  (> (char-code x) (char-code y)))

(defun char<= (x y)
  (declare (xargs :guard (and (characterp x) (characterp y))))
  (<= (char-code x) (char-code y)))

(defun char>= (x y)
  (declare (xargs :guard (and (characterp x) (characterp y))))
  (>= (char-code x) (char-code y)))

; Kinds of character, by their ASCII codes.

(defund standard-char-p (x)
  (declare (xargs :guard (characterp x)))
  (or (eql x #\Newline) (integer-range-p 32 127 (char-code x))))

(defund standard-char-listp (l)
  (declare (xargs :guard t))
  (if (consp l)
      (and (characterp (car l)) (standard-char-p (car l)) (standard-char-listp (cdr l)))
    (equal l nil)))

(defun upper-case-p (x)
  (declare (xargs :guard (characterp x)))
  (integer-range-p 65 91 (char-code x)))

(defun lower-case-p (x)
  (declare (xargs :guard (characterp x)))
  (integer-range-p 97 123 (char-code x)))

(defund alpha-char-p (x)
  (declare (xargs :guard (characterp x)))
  (or (upper-case-p x) (lower-case-p x)))

(defund char-upcase (x)
  (declare (xargs :guard (characterp x)))
  (code-char (if (lower-case-p x) (- (char-code x) 32) (char-code x))))

(defund char-downcase (x)
  (declare (xargs :guard (characterp x)))
  (code-char (if (upper-case-p x) (+ (char-code x) 32) (char-code x))))

(in-theory (disable upper-case-p lower-case-p))

(defun char-equal (x y)
  (declare (xargs :guard (and (characterp x) (characterp y))))
  (eql (char-downcase x) (char-downcase y)))

; Strings are lists of characters in another form.

(defun make-character-list (x)
  (declare (xargs :guard t))
  (if (consp x)
      (if (characterp (car x))
          (cons (car x) (make-character-list (cdr x)))
        (cons (code-char 0) (make-character-list (cdr x))))
    nil))

(primitive-axiom stringp-coerce :as coerce-makes-a-string :rule-classes :type-prescription)
(primitive-axiom coerce-inverse-1)
(primitive-axiom coerce-inverse-2)
(primitive-axiom completion-of-coerce :rule-classes nil)

(defthm make-character-list-make-character-list
  (equal (make-character-list (make-character-list x)) (make-character-list x)))

(defthm default-coerce-1
  (implies (not (stringp x)) (equal (coerce x 'list) nil))
  :hints (("Goal" :use (:instance completion-of-coerce (y 'list)))))

(defthm default-coerce-2
  (implies (and (syntaxp (not (equal y ''string))) (not (equal y 'list)))
           (equal (coerce x y) (coerce x 'string)))
  :hints (("Goal" :use (completion-of-coerce (:instance completion-of-coerce (y 'string))))))

(defthm default-coerce-3
  (implies (not (consp x)) (equal (coerce x 'string) ""))
  :hints (("Goal" :use (:instance completion-of-coerce (y 'string)))))

(defthm character-listp-append
  (implies (true-listp x)
           (equal (character-listp (append x y))
                  (and (character-listp x) (character-listp y)))))

(defthm character-listp-revappend
  (implies (true-listp x)
           (equal (character-listp (revappend x y))
                  (and (character-listp x) (character-listp y))))
  :hints (("Goal" :induct (revappend x y))))

(defthm characterp-nth
  (implies (and (character-listp x) (<= 0 i) (< i (len x)))
           (characterp (nth i x))))

(defun char (s n)
  (declare (xargs :guard (and (stringp s) (integerp n) (<= 0 n) (< n (length s)))))
  (nth n (coerce s 'list)))

(defun string (x)
  (declare (xargs :guard (or (stringp x) (symbolp x) (characterp x))))
  (cond ((stringp x) x)
        ((symbolp x) (symbol-name x))
        (t (coerce (list x) 'string))))

(defun string-append (str1 str2)
  (declare (xargs :guard (and (stringp str1) (stringp str2))))
  (coerce (append (coerce str1 'list) (coerce str2 'list)) 'string))

(defun string-append-lst (x)
  (declare (xargs :guard (string-listp x)))
  (if (endp x) "" (string-append (car x) (string-append-lst (cdr x)))))

; Letter case.

(defun string-upcase1 (l)
  (declare (xargs :guard (character-listp l)))
  (if (atom l) nil (cons (char-upcase (car l)) (string-upcase1 (cdr l)))))

(defun string-downcase1 (l)
  (declare (xargs :guard (character-listp l)))
  (if (atom l) nil (cons (char-downcase (car l)) (string-downcase1 (cdr l)))))

(defthm character-listp-string-upcase1-1 (character-listp (string-upcase1 x)))
(defthm character-listp-string-downcase-1 (character-listp (string-downcase1 x)))

(defun string-upcase (x)
  (declare (xargs :guard (stringp x)))
  (coerce (string-upcase1 (coerce x 'list)) 'string))

(defun string-downcase (x)
  (declare (xargs :guard (stringp x)))
  (coerce (string-downcase1 (coerce x 'list)) 'string))

; Whether the strings agree, but for case, from position i up to maximum.
(defun string-equal1 (str1 str2 i maximum)
  (declare (xargs :guard (and (stringp str1) (stringp str2) (natp i) (natp maximum)
                              (<= maximum (length str1)) (<= maximum (length str2)))
                  :measure (nfix (- (ifix maximum) (nfix i)))))
  (let ((i (nfix i)))
    (or (<= (ifix maximum) i)
        (and (char-equal (char str1 i) (char str2 i))
             (string-equal1 str1 str2 (+ 1 i) maximum)))))

(defun string-equal (str1 str2)
  (declare (xargs :guard (and (stringp str1) (stringp str2))))
  (and (equal (length str1) (length str2))
       (string-equal1 str1 str2 0 (length str1))))

; Sequences: strings or lists.

(defun reverse (x)
  (declare (xargs :guard (or (true-listp x) (stringp x))))
  (if (stringp x)
      (coerce (revappend (coerce x 'list) nil) 'string)
    (revappend x nil)))

(local (defthm character-listp-take
         (implies (and (character-listp x) (<= n (len x)))
                  (character-listp (take n x)))))

(local (defthm character-listp-nthcdr
         (implies (character-listp x) (character-listp (nthcdr n x)))))

(local (defthm len-nthcdr
         (implies (and (natp n) (<= n (len x)))
                  (equal (len (nthcdr n x)) (- (len x) n)))))

(defun subseq (seq start end)
  (declare (xargs :guard (and (or (true-listp seq) (stringp seq))
                              (integerp start)
                              (<= 0 start)
                              (or (null end) (and (integerp end) (<= end (length seq))))
                              (<= start (or end (length seq))))))
  (if (stringp seq)
      (coerce (subseq-list (coerce seq 'list) start (or end (length seq))) 'string)
    (subseq-list seq start (or end (length seq)))))

(defthm stringp-subseq-type-prescription
  (implies (stringp seq) (stringp (subseq seq start end)))
  :rule-classes :type-prescription)

(defthm true-listp-subseq-type-prescription
  (implies (not (stringp seq)) (true-listp (subseq seq start end)))
  :rule-classes :type-prescription)

(defun substitute-ac (new old seq acc)
  (declare (xargs :guard (and (true-listp acc) (true-listp seq))))
  (cond ((endp seq) (revappend acc nil))
        ((equal old (car seq)) (substitute-ac new old (cdr seq) (cons new acc)))
        (t (substitute-ac new old (cdr seq) (cons (car seq) acc)))))

(local (defthm character-listp-substitute-ac
         (implies (and (characterp new) (character-listp seq) (character-listp acc))
                  (character-listp (substitute-ac new old seq acc)))))

(defun substitute (new old seq)
  (declare (xargs :guard (if (stringp seq) (characterp new) (true-listp seq))))
  (if (stringp seq)
      (coerce (substitute-ac new old (coerce seq 'list) nil) 'string)
    (substitute-ac new old seq nil)))
