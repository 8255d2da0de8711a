use crate::support::{refuses, run, value};

#[test]
fn built_in_macros_have_their_values() {
    for (form, expected) in [
        ("(list (+) (*) (- 5) (- 5 7) (/ 4) (/ 6 4) (1+ 1) (1- 1))", "(0 1 -5 -2 1/4 3/2 2 0)"),
        (
            "(list (and) (or) (and 1 2) (or nil 3) (cond (nil 1) (4)) (cond (nil 1)))",
            "(T NIL 2 3 4 NIL)",
        ),
        ("(case (car '(b)) (a 1) ((b c) 2) (otherwise 3))", "2"),
        ("(let ((x '(f 1 1))) (case-match x (('g . &) 0) (('f y y) y)))", "1"),
        ("(let ((x 1) (y 2)) (let ((x y) (y x)) (let* ((z x) (z (list z y))) z)))", "(2 1)"),
        ("(let ((mv 7)) (mv-let (a b) (mv 1 2) (list a b mv)))", "(1 2 7)"),
        ("(flet ((twice (x) (* 2 x))) (twice (twice 3)))", "12"),
        ("(list* (cadr '(1 2)) (third '(1 2 3)) (append '(4) '(5) '(6)))", "(2 3 4 5 6)"),
        ("(member '(1) '(0 (1) 2) :test 'equal)", "((1) 2)"),
        ("(union-eq '(a) '(b) '(a c))", "(B A C)"),
        ("(concatenate 'string \"a\" \"b\")", "\"ab\""),
        ("(prog2$ (cw \"~x0 and \" 1) (make-list 2 :initial-element 0))", "1 and (0 0)"),
    ] {
        assert_eq!(value(form), expected, "{form}");
    }
}

#[test]
fn terms_are_shown_as_they_are_written() {
    let (session, _) = run("(defconst *c* '(1 2))");
    let world = session.world();
    for text in [
        "(implies (and a (or b c d) (<= x y)) (equal (+ 1 x (- y)) (* x y (/ z))))",
        "(cond (a (cadr x)) (b (list x 'y :z)) (t (list* x y z)))",
        "(let ((y (append x *c* z))) (cons y z))",
        "(mv-let (a b) (car x) (cons a c))",
        "(syntaxp (quotep x))",
    ] {
        let form = world.read(text).unwrap().remove(0);
        assert_eq!(world.untranslate(world.translate(&form).unwrap()), form);
    }
}

#[test]
fn errors_point_at_the_form_at_fault() {
    let error =
        refuses("(defun f (x)\n  (list (cons x)))", "CONS takes 2 arguments, but is given 1");
    assert_eq!(error.location.as_ref().map(|at| (at.line(), at.column())), Some((2, 9)));
    refuses("(defun f (x) (revers x))", "did you mean REVERSE?");
    refuses("(defun f (x x) x)", "bound twice");
    refuses("(defun f (t) t)", "T cannot be a variable");
    refuses("(defun f (x) (car x) (cdr x))", "a body is one form");
    refuses("(defun f (x) (car . x))", "does not end in nil");
    refuses("(defun and (x) x)", "built in");
    refuses("(defun f (x) (apply$ 'car x))", "APPLY$ is not supported");
    refuses("(in-package \"NOWHERE\")", "no package named");
}

#[test]
fn multiple_values_are_counted_in_code_only() {
    refuses("(defun f (x) (car (mv x x)))", "gives 2 values");
    refuses("(defun f (x) (if x (mv x x) x))", "one branch gives 2 values");
    refuses("(defun f (x) (if (atom x) (mv x x) (list (f (cdr x)))))", "one branch gives");
    refuses("(defun f (x) (mv-let (a b c) (mv x x) (list a b c)))", "MV-LET binds 3");
    crate::support::accepts("(thm (equal (car (mv x y)) x))");
}

#[test]
fn small_utilities_have_their_values() {
    for (form, expected) in [
        ("(list (digit-char-p #\\7) (digit-char-p #\\f) (digit-char-p #\\f 16))", "(7 NIL 15)"),
        ("(list (match '(a 1) ('a &)) (match '(b 1) ('a &)))", "(T NIL)"),
        ("(alist-to-doublets '((a . 1)))", "((A 1))"),
        ("(member-symbol-name \"B\" '(a :b c))", "(:B C)"),
        ("(add-suffix :a \"-B\")", ":A-B"),
        ("(list (character-alistp '((#\\a . 1))) (symbol-list-listp '((a) (1))))", "(T NIL)"),
        ("(check-vars-not-free (x) (add-to-set-eql 1 '(2)))", "(1 2)"),
        ("(list (duplicates '(a b a)) (cons-with-hint 1 2 nil))", "((A) (1 . 2))"),
        ("(fast-alist-clean (make-fast-alist '((a . 1) (a . 2) . end)))", "((A . 1) . END)"),
        ("(let ((a '((a . 1) (a . 2)))) (with-fast-alist a (fast-alist-len a)))", "1"),
        (
            "(defrec pair (a . b) nil) (list (weak-pair-p (make pair)) (weak-pair-p '(pair)))",
            "(T NIL)",
        ),
        (
            "(let* ((a '((:header :dimensions (2 2) :maximum-length 5 :default 0)))
                    (a (aset2 'a (compress2 'a (aset2 'a a 1 0 7)) 0 1 8)))
               (list (aref2 'a a 0 0) (aref2 'a a 0 1) (aref2 'a a 1 0)))",
            "(0 8 7)",
        ),
        ("(member-eql-exec 2 '(1 2))", "(2)"),
    ] {
        assert_eq!(value(form), expected, "{form}");
    }
}
