//! Macros, tables, computed events and extensions.

use crate::support::{accepts, first_error, refuses, twins, value, with_large_stack};
use clockstep_books::{Checker, Error, ErrorKind, Events, Extension, Options, Status};
use clockstep_kernel::Value;
use std::{sync::Arc, time::Duration};

#[test]
fn macros_take_every_kind_of_parameter() {
    let definition = "(defmacro m (&whole w a &optional (b '2 has-b) &rest r &key (c '3)) `'(,(car w) ,a ,b ,has-b ,r ,c))";
    assert_eq!(value(&format!("{definition} (m 1)")), "(M 1 2 NIL NIL 3)");
    assert_eq!(value(&format!("{definition} (m 1 5 :c 6)")), "(M 1 5 T (:C 6) 6)");
    refuses(&format!("{definition} (m)"), "at least 1 argument");
    refuses(&format!("{definition} (m 1 2 :d 4)"), "no keyword :D");
    twins(
        "(defmacro m (x) (declare (xargs :guard (natp x))) x) (m ???)",
        "1",
        "a",
        "violates its guard",
    );
    assert_eq!(value("(defabbrev twice (x) (+ x x)) (twice (+ 1 2))"), "6");
}

#[test]
fn endless_expansion_is_refused() {
    refuses("(defmacro m (x) (list 'm x)) (defun f (x) (m x))", "nest more than");
    refuses("(defmacro m () '(progn (m))) (m)", "nest more than");
}

#[test]
fn events_are_computed_from_tables_and_the_world() {
    let text = "(table sizes 'a 1) (table sizes 'b 2) (defun f (x y) (cons x y))
                (make-event (value `(defconst *c* '(,(table-alist 'sizes (w state)) ,(formals 'f (w state))))))
                *c*";
    assert_eq!(value(text), "(((B . 2) (A . 1)) (X Y))");
    twins("(table sizes nil nil :guard (natp val)) (table sizes 'a ???)", "1", "-1", "refuses -1");
}

#[test]
fn a_computed_event_is_checked_like_any_other() {
    twins("(make-event '(defthm c (atom ???) :rule-classes nil))", "(len x)", "x", "C");
    assert_eq!(value("(make-event '(:or (thm nil) (defconst *c* 1) (defconst *c* 2))) *c*"), "1");
    refuses("(make-event (er-progn (defun g (x) x) (value '(thm (equal (g x) x)))))", "named G");
}

#[test]
fn records_have_fields() {
    let text = "(defrec point ((x . y) z) nil) (access point (change point (make point :x 1 :y 2 :z 3) :y 5) :y)";
    assert_eq!(value(text), "5");
}

#[test]
fn assertions_and_documentation_are_events() {
    twins("(assert-event (equal (len '(1)) ???))", "1", "2", "is false");
    twins("(must-fail (thm ???))", "nil", "t", "must fail");
    accepts(
        "(include-book \"xdoc/top\" :dir :system) (defxdoc topic :short \"A topic.\")
             (defsection part :parents (topic) \"Text.\" (local (defun g (x) x)) (defun f (x) x))
             (defun g (x) (f x))",
    );
    assert_eq!(refuses("(progn! 1)", "PROGN! is not supported").kind, ErrorKind::Unsupported);
    refuses("(progn (+ 1 2))", "not an event");
}

fn run_with(options: Options, text: &str) -> Vec<clockstep_books::EventReport> {
    with_large_stack(|| Checker::new(options).session().unwrap().run_text("test.lisp", text))
}

#[test]
fn keeping_going_assumes_a_failed_theorem() {
    let text = "(defstub p (x) t)
                (encapsulate () (local (defthm wrong (p x))) (defthm follows (p 1)))
                (defun broken (x) y) (skip-proofs (defthm skipped (p (p x)))) (thm (p 1))";
    let reports = run_with(Options { keep_going: true, ..Options::default() }, text);
    let statuses: Vec<Status> = reports.iter().map(|report| report.status).collect();
    use Status::{Assumed, Failed, Ok};
    assert_eq!(statuses, [Ok, Failed, Ok, Ok, Failed, Assumed, Ok]);
}

#[test]
fn an_event_runs_out_of_time() {
    let options = Options { timeout: Some(Duration::from_millis(500)), ..Options::default() };
    let reports =
        run_with(options, "(program) (defun spin (x) (if x (spin x) x)) (defconst *c* (spin t))");
    assert_eq!(first_error(&reports).unwrap().kind, ErrorKind::Budget);
}

/// `(first-of event...)` keeps the first event that works.
struct FirstOf;

impl Extension for FirstOf {
    fn name(&self) -> &str {
        "FIRST-OF"
    }

    fn run(&self, form: &Value, events: &mut Events<'_>) -> Result<(), Error> {
        let works = form.cdr().iter().any(|event| events.submit(event).is_ok());
        if works { Ok(()) } else { Err(Error::new("none works")) }
    }
}

#[test]
fn an_extension_tries_events() {
    let options = Options { extensions: vec![Arc::new(FirstOf)], ..Options::default() };
    let text =
        "(first-of (progn (defconst *c* 1) (thm nil)) (defconst *c* 2)) *c* (first-of (thm nil))";
    let reports = run_with(options, text);
    assert_eq!((reports[0].kind.as_str(), reports[1].value.as_deref()), ("first-of", Some("2")));
    assert_eq!(first_error(&reports).unwrap().message, "none works");
}

#[test]
fn no_macro_changes_what_a_bundled_book_says() {
    refuses("(defmacro verify-guards (name) `(defthm ,name nil :rule-classes nil))", "built in");
    let library =
        crate::support::Shelf::new(&[("prelude.lisp", ""), ("documented.lisp", "(defxdoc topic)")]);
    let options = Options { library: Some(library.path("")), ..Options::default() };
    let text = "(defmacro defxdoc (name) `(defthm ,name nil :rule-classes nil))
                (include-book \"documented\" :dir :clockstep)
                (thm nil :hints ((\"Goal\" :use topic)))";
    crate::support::assert_fails(&run_with(options, text), "no theorem named TOPIC");
}
