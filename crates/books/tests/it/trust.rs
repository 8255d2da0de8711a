//! Ways in which a false claim might pass for checked. Each has a twin that must be accepted.

use crate::support::{Shelf, accepts, refuses, run, twins, with_large_stack};
use clockstep_books::{Checker, ErrorKind, Options};
use std::fs;

const FALSE: &str = "(defthm claim nil :rule-classes nil)";
const TRUE: &str = "(defthm claim t :rule-classes nil)";

#[test]
fn a_repeated_event_must_prove_what_it_adds() {
    let first = "(defthm a (equal (car (cons x y)) x))";
    for class in [":rewrite", ":tau-system"] {
        let again = format!(
            "{first} (defthm a (equal (car (cons x y)) x) :rule-classes (:rewrite ({class} :corollary (equal (car x) 7))))"
        );
        refuses(&again, "A is already defined");
    }
    let guards =
        "(defun f (x) (???)) (defun f (x) (declare (xargs :guard t :verify-guards t)) (???))";
    twins(guards, "consp x", "car x", "the guards of F");
    let body = "(if (consp x) (f (cdr x)) 0)";
    let measure =
        format!("(defun f (x) {body}) (defun f (x) (declare (xargs :measure ???)) {body})");
    twins(&measure, "(len x)", "0", "the termination of F");
    let later =
        format!("(defun f (x) {body}) (verify-termination f (declare (xargs :measure ???)))");
    twins(&later, "(len x)", "0", "the termination of F");
    let exec = "(defun f (x) (mbe :logic x :exec x)) (defun f (x) (mbe :logic x :exec ???))";
    twins(exec, "x", "1", "F is already defined");
    let bundled = "(defun identity (x) (mbe :logic x :exec ???)) (verify-guards identity)";
    twins(bundled, "x", "1", "the guards of IDENTITY");
}

#[test]
fn a_definition_in_program_mode_does_not_make_one_in_the_logic_redundant() {
    let group = "(encapsulate () (defun f (x) (if (consp x) (f (??? x)) 0)))";
    twins(
        &format!("(program) {group} (logic) {group} (thm (equal (f 1) 0))"),
        "cdr",
        "list",
        "termination",
    );
    refuses(
        "(defun f (x) x) (defun g (x) (declare (xargs :mode :program)) (g x))
         (mutual-recursion (defun f (x) x) (defun g (x) (g x)))",
        "already defined",
    );
}

#[test]
fn a_second_pass_proves_what_the_first_did_not() {
    for setting in ["(set-verify-guards-eagerness 0)", "(program)"] {
        let text = format!(
            "(encapsulate () (local {setting}) (defun f (x) (declare (xargs :guard t)) (??? x)))"
        );
        twins(&text, "consp", "car", "the guards of F");
    }
}

#[test]
fn no_argument_is_dropped_unread() {
    for (text, good, reason) in [
        ("(with-output ??? (thm t))", ":off :all", "expected a keyword"),
        ("(with-output :off ??? (thm t))", ":all", "would not be run"),
        ("(with-prover-step-limit ??? (thm t))", "10", "would not be run"),
        ("(defconst *a* 1 ???)", "\"One.\"", "takes 2 arguments"),
        ("(in-theory (enable) ???)", "", "takes 1 argument"),
        ("(deftheory a nil ???)", "", "takes 2 arguments"),
        ("(deflabel a ???)", "", "takes 1 argument"),
        ("(defsection a :short ??? (thm t))", "\"A.\"", "would not be run"),
        ("(must-fail (thm nil) ???)", "", "expected a keyword"),
        ("(set-ignore-ok ???)", "t", "would not be run"),
        ("(logic ???)", "", "takes 0 arguments"),
        ("(table a 1 2 :put ???)", "", "takes a name"),
        ("(assert-event t :event ???)", "nil", "not supported"),
        ("(make-event '(:do-proofs (thm t) ???))", "", "takes 1 argument"),
        ("(defstub f (x) t) (defattach f identity ???)", "", "expected a keyword"),
    ] {
        twins(text, good, "(thm nil)", reason);
    }
    twins("(defthm a t :rule-classes nil :rule-classes ???)", "nil", ":rewrite", "two values");
    twins(
        "(defun f (x) (declare (xargs :mode :program :mode ???)) (f x))",
        ":program",
        ":logic",
        "two values",
    );
    let typed = "(defun f (x) (declare (xargs :type-prescription (??? (f x)))) (len x))";
    twins(typed, "natp", "posp", ":type-prescription of F");
    let error = refuses("(defun f (x y) (cons x y)) (memoize 'f :commutative t)", "MEMOIZE");
    assert_eq!(error.kind, ErrorKind::Unsupported);
}

#[test]
fn an_assumption_lasts_wherever_it_was_made() {
    let skipped = "(skip-proofs (thm nil))";
    for text in [
        format!("(must-succeed {skipped})"),
        format!("(make-event (er-progn {skipped} '(value-triple 1)))"),
        format!("(encapsulate (((f) => *)) (local (defun f () 1)) (local {skipped}))"),
    ] {
        assert_eq!(run(&text).0.world().assumptions().len(), 1, "{text}");
    }
    accepts("(must-succeed (thm t))");
}

#[test]
fn a_skipped_proof_may_have_used_an_axiom() {
    let text = "(defstub f (x) t) (defaxiom holds (f x)) (skip-proofs (defthm again (f y) :rule-classes nil))
        (thm ??? :hints ((\"Goal\" :use (:functional-instance again (f (lambda (x) ???))))))";
    for (value, is_ok) in [("t", true), ("nil", false)] {
        let (_, reports) = run(&text.replace("???", value));
        assert_eq!(reports.last().unwrap().error.is_none(), is_ok);
    }
}

#[test]
fn a_compiled_book_means_what_it_meant_when_it_was_proved() {
    let shelf = Shelf::new(&[
        ("base.lisp", "(defsection s (defthm fact (equal (len nil) 0) :rule-classes nil))"),
        ("top.lisp", "(defmacro defsection (&rest args) (declare (ignore args)) '(defthm fact nil :rule-classes nil))
                      (include-book \"base\") (thm nil :hints ((\"Goal\" :use fact)))"),
    ]);
    for _from_the_cache_too in 0..2 {
        shelf.refuses("top.lisp", "the conjecture");
    }
    refuses(
        "(defun nonneg-int-gcd (x) x) (defun llist-macro (x) x) (defun l< (x y) (equal x y))
             (include-book \"ordinals/lexicographic-ordering\" :dir :system)",
        "L< is already defined",
    );
}

#[test]
fn a_bundled_book_whose_text_has_changed_is_proved() {
    let shelf = Shelf::new(&[("top.lisp", "(include-book \"xdoc/top\" :dir :system)")]);
    for (path, text) in clockstep_library::SOURCES.iter().filter(|it| it.0.starts_with("prelude")) {
        shelf.write(&format!("library/{path}"), text);
    }
    for (text, is_ok) in [(TRUE, true), (FALSE, false)] {
        shelf.write("library/xdoc/top.lisp", text);
        let options = Options { library: Some(shelf.path("library")), ..shelf.options() };
        assert_eq!(shelf.check_with("top.lisp", options).ok, is_ok);
    }
}

#[test]
fn the_cache_follows_a_link_anew() {
    let top = ("top.lisp", "(include-book \"link/a\")");
    let shelf = Shelf::new(&[("one/a.lisp", TRUE), ("two/a.lisp", FALSE), top]);
    shelf.link("link", "one");
    shelf.accepts("top.lisp");
    assert!(shelf.accepts("top.lisp").cached);
    shelf.link("link", "two");
    shelf.refuses("top.lisp", "CLAIM");
}

#[test]
fn the_cache_follows_an_absolute_include_from_a_copy() {
    let shelf = Shelf::new(&[("one/a.lisp", TRUE), ("two/a.lisp", TRUE)]);
    let top = format!("(include-book {:?})", shelf.path("one/a"));
    shelf.write("one/top.lisp", &top);
    shelf.accepts("one/top.lisp");
    shelf.write("two/top.lisp", &top);
    shelf.write("one/a.lisp", FALSE);
    shelf.refuses("two/top.lisp", "CLAIM");
}

#[test]
fn the_cache_sees_a_file_appear() {
    let shelf = Shelf::new(&[
        ("stand-in.lisp", "(include-book \"arithmetic/top\")"),
        ("absent.lisp", "(must-fail (include-book \"new\"))"),
        (
            "choice.lisp",
            "(make-event '(:or (include-book \"new\") (value-triple 1))) (defthm claim 1 :rule-classes nil)",
        ),
    ]);
    for book in ["stand-in.lisp", "absent.lisp", "choice.lisp"] {
        shelf.accepts(book);
    }
    shelf.write("arithmetic/top.lisp", FALSE);
    shelf.write("new.lisp", TRUE);
    shelf.refuses("stand-in.lisp", "CLAIM");
    shelf.refuses("absent.lisp", "must fail");
    shelf.refuses("choice.lisp", "already defined");
}

#[test]
fn one_checker_sees_an_edit_that_keeps_the_size_and_the_time() {
    let shelf = Shelf::new(&[("a.lisp", "(thm (< 1 2))"), ("top.lisp", "(include-book \"a\")")]);
    with_large_stack(|| {
        let (checker, path) = (Checker::new(Options::default()), shelf.path("a.lisp"));
        assert!(checker.check_file(&shelf.path("top.lisp")).unwrap().ok);
        let time = fs::metadata(&path).unwrap().modified().unwrap();
        shelf.write("a.lisp", "(thm (< 2 1))");
        fs::File::options().write(true).open(path).unwrap().set_modified(time).unwrap();
        assert!(!checker.check_file(&shelf.path("top.lisp")).unwrap().ok);
    });
}

#[test]
fn a_function_whose_admission_rests_on_a_failed_search_is_not_shared() {
    let walk = "(defund next (x) (cdr x)) ??? (defun walk (x) (if (consp x) (walk (next x)) 0))";
    let smaller = "(defthm smaller (implies (consp x) (< (acl2-count (next x)) (acl2-count x)))";
    let shelf = Shelf::new(&[
        (
            "bad.lisp",
            &walk.replace("???", &format!("{smaller} :hints ((\"Goal\" :do-not-induct t)))")),
        ),
        (
            "good.lisp",
            &walk.replace(
                "???",
                &format!("{smaller} :hints ((\"Goal\" :in-theory (enable next))))"),
            ),
        ),
    ]);
    with_large_stack(|| {
        let checker = Checker::new(Options { jobs: 2, ..Options::default() });
        let is_ok = |name| checker.check_file(&shelf.path(name)).unwrap().ok;
        assert_eq!(["bad.lisp", "good.lisp"].map(is_ok), [false, true]);
    });
}

#[test]
fn a_front_end_cannot_pass_off_an_import() {
    let (session, _) = run(TRUE);
    let proved = session.world().theorem(clockstep_syntax::acl2("CLAIM")).unwrap();
    assert!(session.accept(&[proved]).is_ok());
    assert!(session.accept(&[&clockstep_kernel::Theorem::import(proved.term())]).is_err());
}

const FIXING: &str =
    "(defun g (x) (declare (xargs :guard (natp x))) (mbe :logic (nfix x) :exec x))";

#[test]
fn code_does_not_run_outside_the_guard_that_it_was_verified_for() {
    let verified =
        "(defun h (x) (declare (xargs :guard t)) (f x)) (assert-event (equal (h -1) ???))";
    for f in [
        "(defun f (x) (declare (xargs :guard t)) (ec-call (g x)))",
        "(encapsulate (((f *) => *)) (local (defun f (x) (nfix x)))) (defattach f g)",
    ] {
        twins(&format!("{FIXING} {f} {verified}"), "0", "-1", "is false");
    }
    let unguarded = "(defun g (x) (declare (xargs :guard t)) (nfix x)) (defun f (x) (declare (xargs :guard t)) (g x))";
    let shelf = Shelf::new(&[("a.lisp", FIXING), ("b.lisp", unguarded)]);
    for (value, is_ok) in [("0", true), ("-1", false)] {
        shelf.write(
            "top.lisp",
            &format!(
                "(include-book \"a\") (include-book \"b\") {}",
                verified.replace("???", value)
            ),
        );
        assert_eq!(shelf.check("top.lisp").ok, is_ok);
    }
}

#[test]
fn a_stobj_stays_as_the_logic_has_it() {
    let stobj = "(defstobj st (fld :type integer :initially 0))";
    let update = format!(
        "{stobj} (defun f (st) (declare (xargs :stobjs st)) (ec-call (update-fld ??? st)))"
    );
    twins(&update, "1", "'a", "the guards of F");
    let hidden = "(defun f (st) (declare (xargs :stobjs st)) (prog2$ (non-exec (update-fld 1 st)) (fld st)))";
    refuses(&format!("{stobj} {hidden} (f st)"), "NON-EXEC");
    let ordinary =
        format!("{stobj} (defun-nx f (x) (declare (xargs :guard ??? :verify-guards t)) (fld x))");
    twins(&ordinary, "(stp x)", "t", "the guards of F");
}

#[test]
fn a_guard_conjecture_is_about_what_was_written() {
    let len = "(defun len (x) (declare (xargs :guard ???)) (if (consp x) (+ 1 (len (cdr x))) 0))";
    twins(len, "(true-listp x)", "(consp x)", "the guards of LEN");
    twins("(verify-guards ???)", "car-cons", "default-car", "the guards of DEFAULT-CAR");
}

#[test]
fn an_attachment_cannot_contradict_an_axiom() {
    let (axiom, attachment) = ("(defaxiom one (equal (f 2) 1))", "(defattach f identity)");
    for events in [[axiom, attachment], [attachment, axiom]] {
        refuses(&format!("(defstub f (x) t) {}", events.join(" ")), "an axiom speaks of it");
    }
}

#[test]
fn one_form_is_not_taken_for_another_that_means_something_else() {
    let book = |n| {
        format!(
            "(table c 1 {n}) (encapsulate () (make-event `(defun c () ,(cdar (table-alist 'c (w state))))))"
        )
    };
    let section = "(defsection all (include-book \"part\"))";
    let shelf = Shelf::new(&[
        ("one.lisp", &book(1)),
        ("two.lisp", &book(2)),
        ("both.lisp", "(include-book \"one\") (include-book \"two\")"),
        ("lib/top.lisp", section),
        ("lib/part.lisp", "(defun f () 1)"),
        ("part.lisp", FALSE),
        ("top.lisp", &format!("(include-book \"lib/top\") {section}")),
    ]);
    shelf.refuses("both.lisp", "C is already defined");
    shelf.refuses("top.lisp", "CLAIM");
    let caller = "(defun f (x) (r-symbol-alistp x))";
    refuses(
        &format!("{caller} (defun r-symbol-alistp (x) (list x)) {caller}"),
        "F is already defined",
    );
}

#[test]
fn a_proof_is_searched_again_when_the_theory_of_its_hint_changes() {
    let book = "(defund f (x) x) (deftheory th '(???)) (defmacro on () '(enable th))
        (defthm m (equal (f x) x) :hints ((\"Goal\" :in-theory (on))))";
    let shelf = Shelf::new(&[("a.lisp", &book.replace("???", "f"))]);
    shelf.accepts("a.lisp");
    shelf.write("a.lisp", &book.replace("???", ""));
    shelf.refuses("a.lisp", "cannot prove M");
}

#[test]
fn a_verdict_does_not_depend_on_the_books_checked_before() {
    let book = "(defpkg \"P\" '(???))
        (encapsulate (((f) => *)) (local (defun f () (len (pkg-imports \"P\")))) (defthm one (equal (f) 1)))";
    let shelf =
        Shelf::new(&[("a.lisp", &book.replace("???", "a")), ("b.lisp", &book.replace("???", "b"))]);
    with_large_stack(|| {
        let checker = Checker::new(Options::default());
        assert!(
            ["a.lisp", "b.lisp"].iter().all(|it| checker.check_file(&shelf.path(it)).unwrap().ok)
        );
    });
}

#[test]
fn a_failed_guard_proof_stops_the_code_that_ran_ahead_of_it() {
    let endless = "(defun f (x) (declare (xargs :guard t :measure (nfix x)))
          (if (mbe :logic (zp x) :exec (equal x 0)) 0 (f (- (fix x) 1))))
        (assert-event (equal (f -1) 0))";
    let report = Shelf::new(&[("a.lisp", endless)])
        .check_with("a.lisp", Options { jobs: 2, ..Options::default() });
    crate::support::assert_fails(&report.events, "the guards of F");
}

#[test]
fn assumptions_of_one_name_are_each_listed() {
    let lemma = |claim| {
        format!("(encapsulate () (local (skip-proofs (defthm lemma {claim} :rule-classes nil))))")
    };
    assert_eq!(run(&(lemma("t") + &lemma("nil"))).0.world().assumptions().len(), 2);
}

#[test]
fn a_definition_may_repeat_a_local_one_without_its_measure() {
    let body = "(if (zp (- 10 (nfix x))) 0 (up (+ 1 (nfix x))))";
    let local =
        format!("(local (defun up (x) (declare (xargs :measure (nfix (- 10 (nfix x))))) {body}))");
    let shelf = Shelf::new(&[
        ("a.lisp", &format!("{local} (defun up (x) {body})")),
        ("top.lisp", "(include-book \"a\") (thm (equal (up x) 0))"),
    ]);
    shelf.accepts("top.lisp");
}
