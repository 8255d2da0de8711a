//! `defprogram`, `defsemantics` and `defmachine`: what they accept, export and refuse.

use crate::support::{accept, example, m1_session, refuse, session_after, value, with_deep_stack};
use clockstep_books::Session;

const TRIANGLE: &str = "(defprogram triangle
  :locals (n a)
  :requires (natp n)
  :ensures (equal (* 2 result) (* (old n) (+ (old n) 1)))
  :loops ((2 :invariant (and (natp n) (natp a)
                             (equal (+ (* 2 a) (* n (+ n 1))) (* (old n) (+ (old n) 1))))
             :decreases n))
  :code ((iconst 0) (istore 1) (iload 0) (ifeq 10) (iload 1) (iload 0) (iadd) (istore 1)
         (iload 0) (iconst 1) (isub) (istore 0) (goto -10) (iload 1) (halt)))";

fn assert_refused(session: &Session, text: &str, cases: &[(&str, &str, &str)]) {
    for (from, to, expected) in cases {
        assert!(text.contains(from), "{from}");
        let error = refuse(session, &text.replace(from, to));
        assert!(error.message.contains(expected), "{to}: {error}");
    }
}

#[test]
fn a_contract_gives_a_clock_and_an_ordinary_theorem() {
    with_deep_stack(|| {
        let mut session = m1_session();
        accept(&mut session, TRIANGLE);
        assert_eq!(value(&session, "(triangle-clock 6 0 nil)"), "71");
        accept(
            &mut session,
            "(thm (implies (natp n)
                    (let ((s (m1 (make-state 0 (list n a) stack *triangle-code*) (triangle-clock n a stack))))
                      (and (haltedp s) (equal (* 2 (top (stack s))) (* n (+ n 1))))))
                  :hints ((\"Goal\" :use triangle-correct :in-theory (theory 'minimal-theory))))",
        );
    });
}

#[test]
fn a_failure_names_the_path_and_the_clause() {
    with_deep_stack(|| {
        let session = m1_session();
        assert_refused(
            &session,
            TRIANGLE,
            &[
                (
                    "(iadd)",
                    "(imul)",
                    "from pc 2 to pc 2 (by way of 4), cannot prove that the :invariant is kept: (equal (+",
                ),
                (
                    ":requires (natp n)",
                    ":requires (integerp n)",
                    "from pc 0 to pc 2, cannot prove that the :invariant holds on arrival: (natp n)",
                ),
                (
                    "(* 2 result)",
                    "(* 3 result)",
                    "from pc 2 to pc 14 (by way of 13), cannot prove that the :ensures clause holds",
                ),
                (
                    ":decreases n",
                    ":decreases a",
                    "the :decreases term is a natural number that goes down: a",
                ),
                (":decreases n", ":decreases (/ n 2)", "the :decreases term"),
                ("(halt)", "(stop)", "(stop) at pc 14 is no M1 instruction"),
                ("((2 :invariant", "((13 :invariant", "the loop through pc 2 has no invariant"),
                ("(natp a)", "(natp b)", "b has no value here"),
                ("(natp a)", "(natp (at 2 a))", "`at` must name a loop around this one"),
                (":locals (n a)", ":locals (n n)", "names n twice"),
                (":ensures", ":ensure", ":ensure is unknown here"),
            ],
        );
        let error = refuse(&session, &TRIANGLE.replace("(iadd)", "(imul)"));
        assert_eq!(error.location.as_ref().map(|place| place.line()), Some(6));
    });
}

#[test]
fn without_a_measure_the_theorem_is_labelled_partial() {
    with_deep_stack(|| {
        let (mut session, partial) = (m1_session(), TRIANGLE.replace(":decreases n", ""));
        assert_refused(&session, &partial, &[("(iadd)", "(isub)", ":invariant is kept")]);
        let reports = session.run_text("test.lisp", &partial);
        assert!(reports[0].warnings[0].starts_with("partial correctness only"), "{reports:?}");
        let has = |name| session.world().names().any(|it| it.name() == name);
        assert!(
            has("TRIANGLE-PARTIALLY-CORRECT") && !has("TRIANGLE-CORRECT") && !has("TRIANGLE-CLOCK")
        );
    });
}

#[test]
fn loops_may_follow_nest_and_share_a_head() {
    with_deep_stack(|| {
        let down = |local| format!("(iload {local}) (iconst 1) (isub) (istore {local})");
        let (x, y) = (down(0), down(1));
        let programs = [
            // One loop after another.
            format!(":loops ((0 :invariant (natp x) :decreases x) (7 :invariant (and (equal x 0) (natp y)) :decreases y))
                     :code ((iload 0) (ifeq 6) {x} (goto -6) (iload 1) (ifeq 6) {y} (goto -6) (halt))"),
            // The outer counter falls before the inner loop.
            format!(":loops ((0 :invariant (natp x) :decreases x) (8 :invariant (natp y) :decreases y))
                     :code ((iload 0) (ifeq 14) {x} (iconst 5) (istore 1) (iload 1) (ifeq -9) {y} (goto -6) (halt))"),
            // The inner loop lowers the outer measure too.
            format!(":loops ((0 :invariant (natp x) :decreases x) (6 :invariant (natp x) :decreases x))
                     :code ((iload 0) (ifeq 12) {x} (iload 0) (ifeq -7) {x} (goto -6) (halt))"),
            // The outer loop tests at its bottom, so it is entered at the inner head.
            format!(":loops ((0 :invariant (and (natp x) (natp y)) :decreases y) (7 :invariant (natp x) :decreases x))
                     :code ((iload 1) (ifeq 6) {y} (goto -6) (iload 0) (ifeq 8) {x} (iconst 5) (istore 1) (goto -15) (halt))"),
            // Two loops with one head, and a lexicographic measure.
            format!(":loops ((0 :invariant (and (natp x) (natp y)) :decreases (list x y)))
                     :code ((iload 1) (ifeq 6) {y} (goto -6) (iload 0) (ifeq 8) {x} (iconst 5) (istore 1) (goto -15) (halt))"),
            // A local that has no name.
            format!(":loops ((0 :invariant (natp x) :decreases x))
                     :code ((iload 0) (ifeq 8) {x} (iconst 1) (istore 3) (goto -8) (halt))"),
        ];
        let session = m1_session();
        for rest in programs {
            let text = format!(
                "(defprogram p :locals (x y) :requires (and (natp x) (natp y)) :ensures (equal x 0) {rest})"
            );
            accept(&mut session.clone(), &text);
            assert_refused(
                &session,
                &text,
                &[(x.as_str(), "(iload 0) (iconst 0) (isub) (istore 0)", "cannot prove")],
            );
        }
    });
}

#[test]
fn a_long_block_with_repeated_values_stays_small() {
    with_deep_stack(|| {
        let doubling = "(iload 0) (iload 0) (iadd) (istore 0) ".repeat(30);
        let contract = ":locals (n) :requires (natp n) :ensures (equal n (* (expt 2 30) (old n)))";
        accept(&mut m1_session(), &format!("(defprogram p {contract} :code ({doubling} (halt)))"));
    });
}

#[test]
fn a_subroutine_is_known_to_its_callers_by_its_contract() {
    with_deep_stack(|| {
        let text = std::fs::read_to_string(example("machines/register-machine.lisp")).unwrap();
        let (machine, programs) = text.split_at(text.find("(defprogram").unwrap());
        assert_refused(
            &session_after(machine),
            programs,
            &[
                (
                    "(equal product (* x y))",
                    "(natp product)",
                    "the :invariant is kept: (equal answer (fact i))",
                ),
                (
                    ":requires (and (natp x) (natp y))",
                    ":requires (and (natp x) (natp y) (< x 9))",
                    "the call at pc 12 meets the :requires of multiply",
                ),
                (":uses (multiply)", "", "the loop through pc 2 has no invariant"),
                (
                    ":uses (multiply)",
                    ":uses (divide)",
                    "divide is not a subroutine with a contract",
                ),
                (":decreases (- x i)", "", "has no :decreases"),
            ],
        );
        let stops_early = machine.replace("(if (zp n) s", "(if (or (zp n) (stopped s)) s");
        assert_ne!(stops_early, machine);
        session_after(&stops_early);
        assert_refused(
            &session_after(""),
            machine,
            &[
                (
                    "(ticks (- n 1) (tick s))",
                    "(ticks (- n 1) (tick (tick s)))",
                    ":run repeats :step",
                ),
                (
                    ":halted (stopped s)",
                    ":halted (equal (ip s) 9)",
                    "leaves a :halted state as it is",
                ),
                (":pc ip", ":pc counter", ":pc must be a variable of :state"),
            ],
        );
    });
}

#[test]
fn derived_functions_agree_with_the_machine_and_can_be_printed() {
    with_deep_stack(|| {
        let mut session = m1_session();
        let code = &TRIANGLE[TRIANGLE.find(":code").unwrap()..];
        accept(&mut session, &format!("(defsemantics sum :locals (n a) :project (a) {code}"));
        assert_eq!(value(&session, "(list (sum-clock 6) (sum-a 6))"), "(71 21)");
        let run = "(m1 (make-state 0 '(6 0) nil *sum-code*) 1000)";
        assert_eq!(value(&session, "(sum-semantics 6 nil)"), value(&session, run));
        // Where the program runs for ever, the function stops at the head of the loop.
        assert_eq!(value(&session, "(pc (sum-semantics -1 nil))"), "2");
        assert!(
            value(&session, "*sum-derived*")
                .contains("(DEFUN SUM-LOOP-2-A (N A) (COND ((EQUAL N 0) A)")
        );
        refuse(&session, "(thm (implies (natp n) (equal (sum-a n) n)))");
    });
}

#[test]
fn odd_shapes_of_code_have_a_semantics() {
    with_deep_stack(|| {
        let down = "(iload 0) (iconst 1) (isub) (istore 0)";
        let entered_twice =
            format!("((iload 0) (ifeq 5) {down} (iload 0) (ifeq 2) (goto -6) (halt))");
        for (code, last) in [("((halt))", "3"), ("((goto 0))", "3"), (&entered_twice, "0")] {
            let mut session = m1_session();
            accept(
                &mut session,
                &format!("(defsemantics p :locals (x) :project (x) :code {code})"),
            );
            assert_eq!(value(&session, "(p-x 3)"), last, "{code}");
        }
    });
}

#[test]
fn long_code_is_fetched_by_pages() {
    with_deep_stack(|| {
        let code: String = (0..50).map(|k| format!("(iconst {k}) (iadd) ")).collect();
        let text =
            format!("(defprogram p :ensures (equal result 1225) :code ((iconst 0) {code} (halt)))");
        accept(&mut m1_session(), &text);
        assert_refused(&m1_session(), &text, &[("(iconst 48)", "(iconst 47)", ":ensures")]);
    });
}
