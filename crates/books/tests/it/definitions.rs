use crate::support::{accepts, refuses, twins, value};

#[test]
fn mutual_recursion_must_terminate() {
    let text = "(mutual-recursion (defun ev (n) (if (zp n) t (od ???)))
                                  (defun od (n) (if (zp n) nil (ev (- n 1)))))
                (thm (ev 10))";
    twins(text, "(- n 1)", "(+ n 1)", "termination");
}

#[test]
fn a_recursive_call_may_be_an_argument_of_another() {
    let text = "(defun ack (m n)
                  (declare (xargs :measure (make-ord 1 (+ 1 (nfix m)) ???)))
                  (cond ((zp m) (+ n 1)) ((zp n) (ack (- m 1) 1)) (t (ack (- m 1) (ack m (- n 1))))))";
    twins(text, "(nfix n)", "0", "termination");
    // The second pass must find the theorem, which mentions the function itself.
    accepts(&format!(
        "(encapsulate () (local (defun g (x) x)) {})",
        text.replace("???", "(nfix n)")
    ));
}

#[test]
fn a_definition_may_be_repeated_but_not_changed() {
    let reports = accepts("(defun f (x) (cadr x)) (defun f (x) (car (cdr x)))");
    assert_eq!(reports.iter().map(|it| it.redundant).collect::<Vec<_>>(), [false, true]);
    twins("(defconst *c* 2) (defconst *c* ???)", "(+ 1 1)", "3", "already defined");
    twins("(defmacro m (x) x) (defmacro m (x) ???)", "x", "(list x)", "already defined");
    twins(
        "(defthm a (atom (len x))) (defthm a ???)",
        "(atom (len x))",
        "(atom (len y))",
        "already defined",
    );
}

#[test]
fn guards_cover_calls_types_and_mbe() {
    twins("(defun f (x) (declare (xargs :guard ???)) (car x))", "(consp x)", "t", "guards of F");
    twins(
        "(defun f (x) (declare (type ??? x)) (the (integer 0 9) x))",
        "bit",
        "integer",
        "guards of F",
    );
    twins(
        "(defun f (x) (declare (xargs :guard ???)) (member-eq x '(1)))",
        "(symbolp x)",
        "t",
        "guards of F",
    );
    twins(
        "(defun f (x) (declare (xargs :guard ???)) (mbt (natp x)))",
        "(posp x)",
        "t",
        "guards of F",
    );
    twins(
        "(defun f (x) (declare (xargs :guard (and ??? (< 0 x)))) x)",
        "(natp x)",
        "x",
        "guards of F",
    );
    accepts("(defun f (x) (declare (xargs :guard t)) (ec-call (car x)))");
}

#[test]
fn guards_are_verified_from_the_callees_up() {
    let text = "(defun f (x) x) (defun g (x) (f x)) ??? (verify-guards g)";
    twins(text, "(verify-guards f)", "", "those of F, which is called, are not");
}

#[test]
fn a_program_enters_the_logic_when_it_terminates() {
    let text = "(defun f (x) (declare (xargs :mode :program)) (if (atom x) 0 (f ???)))
                (verify-termination f) (thm (equal (f x) 0))";
    twins(text, "(cdr x)", "x", "F");
    refuses("(program) (defun f (x) x) (logic) (thm (equal (f x) x))", ":program mode");
    assert_eq!(value("(program) (defun f (n) (if (eql n 0) 'done (f (- n 1)))) (f 9)"), "DONE");
}

#[test]
fn quantifiers_have_their_rules() {
    let exists = "(defun-sk has (x) (exists (a b) (equal x (cons a b))))
                  (thm (implies ??? (has x))
                       :hints ((\"Goal\" :use (:instance has-suff (a (car x)) (b (cdr x))))))";
    twins(exists, "(consp x)", "(listp x)", "conjecture");
    let forall = "(defun-sk below (n) (forall m (implies (natp m) (<= n m))))
                  (thm (implies (below n) (<= n ???)) :hints ((\"Goal\" :use (:instance below-necc (m 0)))))";
    twins(forall, "0", "-1", "conjecture");
}

#[test]
fn congruences_are_proved() {
    let text = "(defun alike (x y) (equal (len x) (len y))) (defequiv alike)
                (defun f (x) ???) (defcong alike equal (f x) 1)
                (in-theory (disable alike-implies-equal-f-1))";
    twins(text, "(+ 1 (len x))", "(car x)", "ALIKE-IMPLIES-EQUAL-F-1");
    refuses("(defun leq (x y) (<= x y)) (defequiv leq)", "LEQ-IS-AN-EQUIVALENCE");
}

#[test]
fn a_partial_function_needs_a_witness() {
    let text = "(include-book \"misc/defpun\" :dir :system)
                (defpun down (n a) (if (equal n 0) a ???))
                (thm (equal (down 0 a) a))";
    twins(text, "(down (- n 1) (* n a))", "(cons n (down n a))", "DOWN");
    accepts("(include-book \"misc/defpun\" :dir :system)
             (defpun h (n) (declare (xargs :witness fix)) (if (equal n 0) 0 (+ 1 (h (- n 1)))))
             (defpun g (n) (declare (xargs :domain (natp n) :measure n)) (if (equal n 0) 0 (+ 1 (g (- n 1)))))");
}

#[test]
fn a_meta_rule_is_proved_and_left_unused() {
    let text = "(defevaluator ev ev-lst ((car x) (cons x y)))
                (defun pick (x) (case-match x (('car ('cons a b)) (declare (ignorable a b)) ???) (& x)))
                (defthm pick-works (equal (ev x a) (ev (pick x) a)) :rule-classes ((:meta :trigger-fns (car))))";
    twins(text, "a", "b", "PICK-WORKS");
    assert!(
        accepts(&text.replace("???", "a"))[3..]
            .iter()
            .any(|it| it.warnings.iter().any(|it| it.contains("not used")))
    );
}

#[test]
fn the_executable_part_of_a_defexec_terminates() {
    let text = "(defexec f (n) (declare (xargs :guard (natp n)))
                  (mbe :logic (if (zp n) 0 (f (- n 1))) :exec (if (eql n 0) 0 (f ???))))";
    twins(text, "(- n 1)", "n", "F");
}

#[test]
fn an_array_has_a_default() {
    let text = "(defconst *a* (aset1 'a (compress1 'a '((:header :dimensions (3) :maximum-length 4 :default 0))) 1 7))
                (list (aref1 'a *a* 0) (aref1 'a *a* 1))";
    assert_eq!(value(text), "(0 7)");
}

#[test]
fn a_book_may_define_a_built_in_name_that_an_earlier_release_left_free() {
    let text =
        "(defun ??? (x) (list x)) (thm (equal (??? 1) '(1))) (thm (string-equal \"a\" \"A\"))";
    twins(text, "string-equal1", "len", "LEN is already defined");
    refuses("(defun evg-occur (x) x) (defun evg-occur (x) (list x))", "already defined");
}
