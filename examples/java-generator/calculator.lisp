; A recursive-descent parser for arithmetic, and an evaluator of its trees.
;
;   sum     = product { ("+" | "-") product }
;   product = factor { ("*" | "/") factor }
;   factor  = number | "-" factor | "(" sum ")"
;
;   clockstep java examples/java-generator/calculator.lisp --function parse calculate --main --out out
;   javac out/*.java
;   java -cp out Acl2Code calculate '"2 * (3 + 4) / 21"'

(in-package "ACL2")

(defun digit-value (c)
  (declare (xargs :guard (characterp c)))
  (let ((value (- (char-code c) (char-code #\0))))
    (and (<= 0 value) (<= value 9) value)))

; A token is a number, or any other character but a space. NUMBER is the one being read, or NIL.
(defun tokenize (chars number reversed)
  (declare (xargs :guard (and (character-listp chars) (true-listp reversed))))
  (let ((digit (and (consp chars) (digit-value (car chars))))
        (finished (if number (cons number reversed) reversed)))
    (cond ((endp chars) (revappend finished nil))
          (digit (tokenize (cdr chars) (+ (* 10 (nfix number)) digit) reversed))
          ((eql (car chars) #\Space) (tokenize (cdr chars) nil finished))
          (t (tokenize (cdr chars) nil (cons (car chars) finished))))))

(defun starts-with (token tokens)
  (declare (xargs :guard t))
  (and (consp tokens) (equal (car tokens) token)))

; Each gives a tree, or NIL for a syntax error, and the tokens that are left.
; FUEL bounds the recursion.
(mutual-recursion
 (defun parse-factor (tokens fuel)
   (declare (xargs :guard (natp fuel) :measure (nfix fuel)))
   (cond ((or (zp fuel) (atom tokens)) (mv nil tokens))
         ((natp (car tokens)) (mv (car tokens) (cdr tokens)))
         ((starts-with #\- tokens)
          (mv-let (tree rest) (parse-factor (cdr tokens) (- fuel 1))
            (mv (and tree (list '- 0 tree)) rest)))
         ((starts-with #\( tokens)
          (mv-let (tree rest) (parse-sum nil nil (cdr tokens) (- fuel 1))
            (if (starts-with #\) rest) (mv tree (cdr rest)) (mv nil rest))))
         (t (mv nil tokens))))

 ; LEFT and OPERATOR are what has been read so far, if anything.
 (defun parse-product (left operator tokens fuel)
   (declare (xargs :guard (natp fuel) :measure (nfix fuel)))
   (if (zp fuel)
       (mv nil tokens)
     (mv-let (right rest) (parse-factor tokens (- fuel 1))
       (let ((tree (if (and operator right) (list operator left right) right)))
         (cond ((not tree) (mv nil rest))
               ((starts-with #\* rest) (parse-product tree '* (cdr rest) (- fuel 1)))
               ((starts-with #\/ rest) (parse-product tree '/ (cdr rest) (- fuel 1)))
               (t (mv tree rest)))))))

 (defun parse-sum (left operator tokens fuel)
   (declare (xargs :guard (natp fuel) :measure (nfix fuel)))
   (if (zp fuel)
       (mv nil tokens)
     (mv-let (right rest) (parse-product nil nil tokens (- fuel 1))
       (let ((tree (if (and operator right) (list operator left right) right)))
         (cond ((not tree) (mv nil rest))
               ((starts-with #\+ rest) (parse-sum tree '+ (cdr rest) (- fuel 1)))
               ((starts-with #\- rest) (parse-sum tree '- (cdr rest) (- fuel 1)))
               (t (mv tree rest))))))))

(defun parse (text)
  (declare (xargs :guard (stringp text)))
  (let ((tokens (tokenize (coerce text 'list) nil nil)))
    (mv-let (tree rest) (parse-sum nil nil tokens (* 3 (+ 1 (len tokens))))
      (if (and tree (not rest)) tree :syntax-error))))

(defun value-of (tree)
  (if (atom tree)
      tree
    (let ((x (value-of (cadr tree)))
          (y (value-of (caddr tree))))
      (case (car tree)
        (+ (+ x y))
        (- (- x y))
        (* (* x y))
        (otherwise (/ x y))))))

(defun calculate (text)
  (declare (xargs :guard (stringp text) :verify-guards nil))
  (value-of (parse text)))
