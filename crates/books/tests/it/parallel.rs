use crate::support::Shelf;
use clockstep_books::{Error, FileReport, Options};

const BOOK: &str = "(include-book \"arithmetic-5/top\" :dir :system)
    (defstub p (x) t)
    (defun app (x y) (if (consp x) (cons (car x) (app (cdr x) y)) y))
    (defthm one (equal (app (app x y) z) (app x (app y z))) :hints ((\"Goal\" :in-theory (disable unheard-of))))
    (encapsulate () (local (defthm two ???)) (defthm three (or (p 1) (atom (len x))) :rule-classes nil))
    (defthm four (equal (len (app x y)) (+ (len x) (len y))))";

fn summary(report: &FileReport) -> String {
    let events = report.events.iter();
    let events = events
        .map(|it| (&it.name, it.status, &it.warnings, it.error.as_ref().map(Error::to_string)));
    format!("{} {:?} {:#?}", report.ok, report.assumptions, events.collect::<Vec<_>>())
}

#[test]
fn reports_do_not_depend_on_the_number_of_jobs() {
    for (claim, keep_going, is_ok) in
        [("(atom (len x))", false, true), ("(p x)", false, false), ("(p x)", true, false)]
    {
        let shelf = Shelf::new(&[("a.lisp", &BOOK.replace("???", claim))]);
        let check = |jobs| {
            shelf.check_with("a.lisp", Options { jobs, keep_going, force: true, ..shelf.options() })
        };
        let (alone, together) = (check(1), check(3));
        assert_eq!(summary(&alone), summary(&together));
        assert_eq!((together.ok, shelf.check("a.lisp").cached), (is_ok, is_ok));
    }
}

#[test]
fn a_proof_that_rests_on_a_failed_one_is_not_kept() {
    let text = "(defstub p (x) t) (defthm lemma (p x)) (defthm follows (p 1) :rule-classes nil)";
    let shelf = Shelf::new(&[("a.lisp", text)]);
    assert!(
        !shelf.check_with("a.lisp", Options { jobs: 2, keep_going: true, ..shelf.options() }).ok
    );
    shelf.write(
        "a.lisp",
        &text.replace("(defthm lemma (p x))", "(skip-proofs (defthm lemma (p x)))"),
    );
    assert!(crate::cache::was_searched(&shelf.check("a.lisp"), "follows"));
}
