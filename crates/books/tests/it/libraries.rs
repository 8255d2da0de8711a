//! Other people's libraries, and the parts of ACL2's implementation that they call.
//!
//! The shelf is laid out as an installation of ACL2: its source, with a folder `books` in it.

use crate::support::*;
use crate::verdicts::rechecked;
use clockstep_books::{FileReport, Options};

fn check(shelf: &Shelf, name: &str, jobs: usize) -> FileReport {
    let system_books = Some(shelf.path("acl2/books"));
    shelf.check_with(name, Options { system_books, jobs, ..shelf.options() })
}

/// The names of the assumptions if the book gets so far as a verdict. Every run must agree.
fn assumptions(shelf: &Shelf, text: &str) -> Vec<String> {
    shelf.write("user.lisp", text);
    let [cold, others @ ..] = [1, 2, 1].map(|jobs| {
        let report = check(shelf, "user.lisp", jobs);
        assert_eq!(first_error(&report.events).map(ToString::to_string), None, "{text}");
        assert_eq!(report.ok, report.assumptions.is_empty(), "{text}");
        Vec::from_iter(report.assumptions.into_iter().map(|it| it.name))
    });
    assert!(others.iter().all(|other| *other == cold), "{text}");
    cold
}

const GAPS: &str = "(defstub p (x) t)
    (defthm beyond-us (p x))
    (defthm from-it (p (cons x y)))
    (defun twice (x) (* 2 x))
    (defthm twice-adds (equal (twice x) (+ x x)))";
const INCLUDE: &str = "(include-book \"gaps\" :dir :system)";

#[test]
fn an_unproved_lemma_of_a_library_counts_only_against_what_rests_on_it() {
    let shelf = Shelf::new(&[("acl2/books/gaps.lisp", GAPS)]);
    let user = |events: &str| assumptions(&shelf, &format!("{INCLUDE} {events}"));
    assert!(user("(defthm mine (equal (twice (twice x)) (* 4 x)))").is_empty());
    for events in [
        "(defthm mine (p 1))",
        "(thm (p 1))",
        "(local (defthm mine (p 1)))",
        "(defthm mine (p (cons 1 2)) :hints ((\"Goal\" :in-theory (disable beyond-us))))",
        "(defthm from-it (p (cons x y)))",
        "(defun f (x) (declare (xargs :guard t)) (if (p x) x (car 1)))",
        "(defthm absurd nil :rule-classes nil
           :hints ((\"Goal\" :use (:functional-instance beyond-us (p (lambda (x) nil))))))",
    ] {
        assert_eq!(user(events), ["BEYOND-US"], "{events}");
    }
}

#[test]
fn a_certificate_has_the_unproved_lemmas_that_the_file_uses() {
    let shelf = Shelf::new(&[("acl2/books/gaps.lisp", GAPS)]);
    for (formula, expected) in
        [("(equal (twice 1) 2)", Vec::<String>::new()), ("(p 1)", vec!["BEYOND-US".into()])]
    {
        shelf.write("user.lisp", &format!("{INCLUDE} (defthm mine {formula} :rule-classes nil)"));
        let system_books = Some(shelf.path("acl2/books"));
        let whole = Options { prove_library: true, keep_proofs: true, ..Options::default() };
        let report = shelf.check_with("user.lisp", Options { system_books, ..whole });
        assert_eq!(Vec::from_iter(with_large_stack(|| rechecked(&report))), expected);
    }
}

#[test]
fn to_repeat_an_event_is_to_claim_what_the_library_left_unproved() {
    for event in [
        "(encapsulate () (defthm gap (p x)))",
        "(defun gap (x) (declare (xargs :guard t :verify-guards nil)) (if (p x) x (car 1)))
         (verify-guards gap)",
        "(defun gap (x) (declare (xargs :guard t)) (if (p x) x (car 1)))",
        "(mutual-recursion (defun gap (x) (declare (xargs :measure 0)) (if (p x) x (other x)))
           (defun other (x) (declare (xargs :measure 0)) (if (p x) x (gap x))))",
    ] {
        let library = format!("(defstub p (x) t) {event}");
        let shelf = Shelf::new(&[("acl2/books/gaps.lisp", &library)]);
        assert!(assumptions(&shelf, INCLUDE).is_empty(), "{event}");
        assert_eq!(assumptions(&shelf, &format!("{INCLUDE} {event}")), ["GAP"], "{event}");
    }
}

#[test]
fn a_users_book_that_rests_on_an_unproved_lemma_taints_its_includers() {
    let middle = format!("{INCLUDE} (defthm mine (p 1))");
    let shelf = Shelf::new(&[("acl2/books/gaps.lisp", GAPS), ("middle.lisp", &middle)]);
    assert_eq!(assumptions(&shelf, "(include-book \"middle\")"), ["BEYOND-US"]);
}

#[test]
fn two_unproved_lemmas_may_say_the_same() {
    let library = "(defstub p (x) t) (defthm one (p x) :rule-classes nil)";
    let shelf = Shelf::new(&[
        ("acl2/books/one.lisp", library),
        ("acl2/books/two.lisp", &library.replace("one", "two")),
        ("acl2/books/gaps.lisp", "(include-book \"one\") (include-book \"two\") (thm t)
            (defthm both (p 1) :rule-classes nil :hints ((\"Goal\" :use ((:instance one (x 1)) two))))"),
    ]);
    assert!(assumptions(&shelf, INCLUDE).is_empty());
}

#[test]
fn a_users_recognizer_of_states_is_an_ordinary_function() {
    let text = "(defun state-p1 (x) (declare (xargs :guard t)) (consp x))
        (defun pc (state) (declare (xargs :guard (state-p1 state))) (car state))
        (defun next (state) (declare (xargs :guard ???)) (pc state))";
    twins(text, "(consp state)", "t", "guard conjecture is false");
}

#[test]
fn code_that_runs_itself_for_ever_is_stopped() {
    let text = "(defun again (state) (declare (xargs :mode :program))
          (er-progn (trans-eval '(again state) 'top state t) (value 1)))
        (again state)";
    refuses(text, "levels deep");
}

#[test]
fn a_library_that_is_named_or_lies_elsewhere_is_not_excused() {
    let shelf = Shelf::new(&[("acl2/books/gaps.lisp", GAPS), ("gaps.lisp", GAPS)]);
    assert!(assumptions(&shelf, INCLUDE).is_empty());
    assert_fails(&check(&shelf, "acl2/books/gaps.lisp", 1).events, "cannot prove BEYOND-US");
    shelf.write("user.lisp", "(include-book \"gaps\")");
    assert_fails(&check(&shelf, "user.lisp", 1).events, "cannot prove BEYOND-US");
}

#[test]
fn a_library_is_not_excused_a_false_lemma_or_a_skipped_proof() {
    let shelf =
        Shelf::new(&[("acl2/books/gaps.lisp", "(defstub f () t) (skip-proofs (defthm sure (f)))")]);
    assert_eq!(assumptions(&shelf, INCLUDE), ["SURE"]);
    shelf.write("acl2/books/gaps.lisp", "(defthm wrong (equal (car x) x))");
    assert_fails(&check(&shelf, "user.lisp", 1).events, "WRONG");
}

#[test]
fn a_library_function_that_may_not_terminate_taints_its_users() {
    let library = "(defstub next (x) t)
        (defun spin (x) (if (consp x) (not (spin (next x))) t))";
    let shelf = Shelf::new(&[("acl2/books/gaps.lisp", library)]);
    assert!(assumptions(&shelf, &format!("{INCLUDE} (thm (equal x x))")).is_empty());
    assert_eq!(assumptions(&shelf, &format!("{INCLUDE} (thm (spin 1))")), ["SPIN"]);
}

const SOURCE: &str = "(in-package \"ACL2\")
(defun inner-width (x) (declare (xargs :guard t)) (if (consp x) 7 0))
(defun outer-width (x)
  #+acl2-loop-only (inner-width x)
  #-acl2-loop-only (raw-width x))
(defun never-read (x) (no-such-function x))
";

#[test]
fn the_implementation_is_read_from_the_users_copy_when_it_is_named() {
    let shelf = Shelf::new(&[("acl2/axioms.lisp", SOURCE), ("acl2/books/none.lisp", "")]);
    shelf.write("acl2/basis-a.lisp", "(defun report-width (x) (list (outer-width x)))\n");
    let text = "(defmacro width () (car (report-width '(1))))
        (defthm seven (equal (outer-width (cons x y)) (width)))
        (thm (equal (width) 7))";
    assert!(assumptions(&shelf, text).is_empty());
    shelf.write("acl2/axioms.lisp", &SOURCE.replace('7', "8"));
    assert_fails(&check(&shelf, "user.lisp", 1).events, "false");
    shelf.write("user.lisp", "(thm (report-width x))");
    assert_fails(&check(&shelf, "user.lisp", 1).events, ":program mode");
}

#[test]
fn a_book_may_define_a_name_of_the_implementation_for_itself() {
    let shelf = Shelf::new(&[("acl2/axioms.lisp", SOURCE), ("acl2/books/none.lisp", "")]);
    let text = "(defun inner-width (x) x) (defun w (x y) (+ x y)) (defun fms (x) x)
        (thm (equal (inner-width (w 1 (fms 2))) 3))";
    assert!(assumptions(&shelf, text).is_empty());
}

#[test]
fn a_proof_that_the_source_skips_counts_only_against_what_rests_on_it() {
    let source =
        "(skip-proofs\n(defun spin (x) (declare (xargs :measure 0)) (if x (not (spin x)) t)))\n";
    let shelf = Shelf::new(&[("acl2/axioms.lisp", source), ("acl2/books/none.lisp", "")]);
    assert!(assumptions(&shelf, "(assert-event (spin nil))").is_empty());
    assert_eq!(assumptions(&shelf, "(thm (spin nil))"), ["SPIN"]);
}

#[test]
fn a_missing_source_is_named() {
    let shelf = Shelf::new(&[("acl2/books/gaps.lisp", "(defun f (x) (outer-width x))")]);
    shelf.write("user.lisp", INCLUDE);
    assert_fails(&check(&shelf, "user.lisp", 1).events, "acl2-source");
}

#[test]
fn code_runs_events_whose_effects_are_undone() {
    let text = "(make-event (er-let* ((name (defun probe (x) (list x x))))
                              (value `(defconst *seen* ',(list name (formals name (w state)))))))
        (defun probe (y) y)
        (thm (equal *seen* ???))";
    twins(text, "'(probe (x))", "'(probe (y))", "false");
    let text = "(make-event (mv-let (failed value state) (thm ???)
                              (declare (ignore value))
                              (value `(defconst *failed* ,failed))))
        (assert-event (not *failed*))";
    twins(text, "(equal x x)", "(equal x y)", "assertion");
    refuses("(value-triple (defun probe (x) x)) (probe 1)", "PROBE");
}

#[test]
fn an_expansion_keeps_its_updates_of_a_stobj() {
    let text = "(defstobj st field)
        (make-event (let ((st (update-field 3 st))) (mv nil '(value-triple 1) state st)))
        (assert-event (equal (field st) ???))";
    twins(text, "3", "nil", "assertion");
}

#[test]
fn what_an_expansion_assumed_proves_nothing_afterwards() {
    let absurd = "(defthm absurd nil :rule-classes nil)";
    for assumed in [format!("(skip-proofs {absurd})"), absurd.replace("defthm", "defaxiom")] {
        let text = format!("(make-event (er-progn {assumed} (value '{absurd})))");
        assert!(!Shelf::new(&[("a.lisp", &text)]).check("a.lisp").ok, "{text}");
    }
}

#[test]
fn a_proof_does_not_see_the_live_world() {
    let formals = "(fgetprop 'len 'formals nil '((:live-world :live-world)))";
    assert_eq!(value(formals), "(X)");
    twins(&format!("(thm (equal {formals} ???))"), "nil", "'(x)", "false");
}

#[test]
fn a_trust_tag_grants_nothing() {
    accepts("(defttag :mine)");
    refuses("(defttag :mine) (progn! (set-raw-mode t))", "PROGN!");
}

#[test]
fn a_theorem_about_code_is_passed_over_in_program_mode_and_names_nothing() {
    let text = "(program) (defun f (x) x) (defthm about-f (f x)) (logic)";
    assert!(accepts(text).iter().any(|it| it.kind == "skipped" && !it.warnings.is_empty()));
    refuses(&format!("{text} (thm nil :hints ((\"Goal\" :use about-f)))"), "ABOUT-F");
    refuses("(program) (defthm absurd (f x) :hints ((\"Goal\" :use nowhere)))", "named F");
    refuses("(program) (defthm absurd (consp x) :hints ((\"Goal\" :use nowhere)))", "NOWHERE");
}

#[test]
fn a_patterned_congruence_is_proved() {
    let text = "(defun same-len (x y) (equal (len x) (len y))) (defequiv same-len)
        (defthm deep (implies (same-len x y) (equal (??? (cons a x)) (??? (cons a y))))
          :rule-classes :congruence)";
    twins(text, "len", "cdr", "false");
}

#[test]
fn an_equivalence_is_transitive_in_the_empty_theory() {
    let text = "(defun same-len (x y) (equal (len x) (len y))) (defequiv same-len)
        (thm (implies (and (same-len (car z) (car x)) (same-len (car z) (car y)))
                      (same-len (car x) ???))
             :hints ((\"Goal\" :in-theory nil)))";
    twins(text, "(car y)", "y", "false");
}
