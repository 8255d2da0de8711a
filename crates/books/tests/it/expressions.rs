use crate::support::{refuses, run, twins, value};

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
        ("(let ((x '(a 1))) (list (match x ('a &)) (match x ('b &))))", "(T NIL)"),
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

const RECORDS: &str = "(defrec tagged ((a . b) . c) nil) (defrec cheap (a b) t)";

/// Each value is ACL2's, and the other is one that is easily mistaken for it.
#[test]
fn built_ins_mean_what_they_do_in_acl2() {
    for (form, value, other) in [
        ("(string-equal '(#\\a #\\b) nil)", "nil", "t"),
        ("(remove-duplicates \"aba\")", "\"ba\"", "nil"),
        ("(term-order ''300000 ''-400000)", "nil", "t"),
        ("(stringp (immediate-force-modep))", "t", "nil"),
        ("(let ((x '(1 1)) (a 2)) (case-match x ((a !a) (list a)) (& a)))", "2", "(1)"),
        ("(let ((x '(t))) (case-match x ((!t) 1) (& 2)))", "1", "2"),
        ("(let ((x '(2))) (case-match x ((:&) 1) (& 2)))", "2", "1"),
        ("(let ((x '(:a))) (case-match x (((quote~ a)) 1) (& 0)))", "1", "0"),
        ("(let ((x '((1 2)))) (case-match x (((quote~ a)) 1) (& 0)))", "0", "1"),
        ("(change cheap '(1 2 . 3) :b 5)", "(1 5 . 3)", "(1 5)"),
        ("(change cheap 3)", "3", "(nil nil)"),
        ("(make justification :subset 1 :measure 2)", "(justification 1 (nil nil) (2))", "(1 . 2)"),
    ] {
        twins(&format!("{RECORDS} (thm (equal {form} '???))"), value, other, "it is false");
    }
}

#[test]
fn programs_over_terms_and_worlds_have_acl2s_values() {
    for (form, expected) in [
        ("(list (occur ''1 ''(a 2)) (occur ''3 ''(a 2)) (occur '(f x) '(g (f x))))", "(T NIL T)"),
        ("(list (occur ''\"B\" ''ab) (occur ''\"A\" ''ab) (occur ''#\\A ''ab))", "(T NIL T)"),
        ("(arity '(lambda (x y) x) nil)", "2"),
        ("(getprop 'a 'b 1 'w '((a b . :acl2-property-unbound)))", "1"),
        ("(mv-list 2 (one-way-unify '(equal x '1) '(equal '1 y)))", "(T ((X . Y)))"),
        ("(cdr (assoc 'y (cadr (mv-list 2 (one-way-unify '(cons x y) ''(1 . 2))))))", "'2"),
    ] {
        assert_eq!(value(form), expected, "{form}");
    }
    refuses("(one-way-unify '(binary-+ '1 x) ''3)", "is not supported");
}

#[test]
fn expansions_capture_no_name() {
    for (text, good, bad, reason) in [
        ("(case (car x) (1 ???))", "y", "case-do-not-use-elsewhere", "must not use the variable"),
        ("(check-vars-not-free (x) (car ???))", "y", "x", "must not use the variable X"),
        ("(flet ((??? (x y) (list x y))) (+ 1 2))", "plus", "binary-+", "is built in"),
        ("(flet ((??? (x y) (list x y))) (member 1 x))", "in", "member-equal", "is built in"),
        ("(flet ((??? (x) x)) (cadr x))", "head", "car", "is built in"),
        ("(with-local-stobj st (mv-let (a st) (mv 1 st) (list a ???)))", "x", "st", "local stobj"),
        ("(??? x x)", "cons", "ask-host", ":program mode"),
        ("(er ??? 'top \"\")", "hard", "soft", ":program mode"),
    ] {
        twins(&format!("(defstobj st field) (thm (equal {text} {text}))"), good, bad, reason);
    }
}

#[test]
fn no_argument_is_dropped_unread() {
    const UNKNOWN: &str = "no function or macro named NOWHERE";
    for (text, good, bad, reason) in [
        ("(time$ 1 :msg ???)", "x", "(nowhere)", UNKNOWN),
        ("(time$ 1 ???)", "", "2", "expected a keyword"),
        ("(with-guard-checking ??? 1)", ":none", "(nowhere)", UNKNOWN),
        ("(cw \"\" 0 1 2 3 4 5 6 7 8 9 ???)", "10", "(nowhere)", UNKNOWN),
        ("(er hard 'a \"\" 0 1 2 3 4 5 6 7 8 9 ???)", "", "10", "3 to 13 arguments"),
        ("(msg \"\" 0 1 2 3 4 5 6 7 8 9 ???)", "", "10", "violates its guard"),
        ("(ec-call (car x) ???)", "", "2", "takes 1 argument"),
        ("(mbe :logic 1 :exec 1 ???)", "", ":logic 2", "given twice"),
        ("(make-list 1 :initial-element 1 ???)", "", ":initial-element 2", "given twice"),
        ("(keyed :a 1 ???)", "", ":a 2", "given twice"),
        ("(keyed :b 1 :allow-other-keys ???)", "t", "nil", "has no keyword :B"),
        ("(member x y :test (quote eq ???))", "", "junk", "the :test must be"),
        ("(union$ x y z :test ???)", "'eq", "(nowhere)", "the :test must be"),
        ("(intersection$ ???)", "x", "", "at least one list"),
        ("(mv-list (quote 2 ???) x)", "", "3", "needs a count"),
        ("(bind-free x (y) ???)", "", "3", "1 or 2 arguments"),
        ("(case x (??? 1) (2 3))", "1", "otherwise", "must be the last"),
        ("(case x (??? 1))", "#\\a", "\"a\"", "the keys of CASE"),
        ("(case-match ??? (& 1))", "x", "(nowhere)", "matches a variable"),
        ("(case-match x (??? 1) (2 3))", "1", "&", "must be the last"),
        ("(let ((x 1)) (declare (type ??? x)) x)", "integer", "nowhere", "is not a type"),
        ("(let ((x 1)) (declare (type (satisfies ???) x)) x)", "natp", "nowhere", UNKNOWN),
        ("(let ((x 1)) (declare (type integer ???)) x)", "x", "y", "not bound here"),
        ("(let* ((x 1)) (declare (ignorable ???)) x)", "x", "y", "not bound here"),
        ("(let ((x 1)) (declare ???) x)", "", "(xargs :guard (nowhere))", "cannot be declared"),
        ("(let ((x 1)) ??? x)", "", "\"text\"", "a body is one form"),
        ("(flet ((f (x) x)) (declare (inline ???)) 1)", "f", "g", "not bound here"),
        ("(flet ((f (x) x) (??? (x) x)) 1)", "g", "f", "bound twice"),
        ("(the (integer 0 ???) x)", "(5)", "n", "is not a type"),
        ("(the (signed-byte ???) x)", "8", "n", "is not a type"),
        ("(the (complex ???) x)", "integer", "nowhere", "is not a type"),
        ("(with-local-stobj st (mv-let (a st) (mv 1 st) a) ???)", "create-st", "f", "the creator"),
        ("(make tagged ??? 1)", ":a", ":d", "has no field"),
        ("(make tagged :a 1 ??? 2)", ":b", ":a", "given once"),
        ("(change tagged ??? :a 1 :b 2 :c 3)", "x", "(nowhere)", UNKNOWN),
    ] {
        let before = format!("{RECORDS} (defstobj st field) (defmacro keyed (&key a) a)");
        twins(&format!("{before} (thm (equal {text} {text}))"), good, bad, reason);
    }
    twins("(getprop 'a 'b 1 ??? nil)", "'world", "(nowhere)", UNKNOWN);
    twins(
        "(defun f (x) (ec-call ???))",
        "(car x)",
        "(let ((y x)) (car y))",
        "a call of a function",
    );
    twins("(defmacro m (x) (declare (ignorable ???)) 1)", "x", "y", "not bound here");
    let defexec =
        "(defexec f (x) (declare (xargs :guard t) ???) (mbe :logic (+ 1 x) :exec (1+ x)))";
    twins(defexec, "(type integer x)", "(type symbol x)", "guard");
}
