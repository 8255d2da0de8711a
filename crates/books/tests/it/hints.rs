use crate::support::{accepts, refuses, twins};
use clockstep_books::ErrorKind;

const HIDDEN: &str = "(defund f (x) (cons x x)) 
    (defthmd f-car (equal (car (f x)) x) :hints ((\"Goal\" :in-theory (enable f))))";

#[test]
fn each_way_to_a_hidden_fact_works() {
    let with = |hints: &str| format!("{HIDDEN} (thm (equal (car (f y)) y) :hints ({hints}))");
    refuses(&with(""), "cannot prove");
    for hints in [
        "(\"Goal\" :use (:instance f-car (x y)))",
        "(\"Goal\" :use ((:instance (:definition f) (x y))))",
        "(\"Goal\" :by f-car)",
        "(\"Goal\" :expand (f y))",
        "(\"Goal\" :expand ((:free (x) (f x))))",
        "(\"goal\" :in-theory (e/d (f-car) (car-cons)))",
        "(\"Goal\" :in-theory (union-theories '((:rewrite f-car)) (theory 'minimal-theory)))",
        "(\"Goal\" :in-theory (cons 'f (current-theory :here)))",
        "(\"Goal\" :or ((:cases (y)) (:in-theory (enable f))))",
        "(and stable-under-simplificationp '(:in-theory (enable f)))",
        "(and (equal id '((0) nil . 0)) `(:expand ,(cadr (cadar clause))))",
    ] {
        accepts(&with(hints));
    }
}

#[test]
fn a_stated_lemma_is_proved() {
    let text = format!("{HIDDEN} (thm ??? :hints ((\"Goal\" :use (:theorem ???))))");
    twins(&text, "(equal (car (cons x y)) x)", "(consp x)", "cannot prove");
}

#[test]
fn default_hints_end_with_their_scope() {
    let text = format!(
        "{HIDDEN} (encapsulate () (??? '('(:in-theory (enable f))))) (thm (equal (cdr (f y)) y))"
    );
    twins(&text, "set-default-hints!", "set-default-hints", "cannot prove");
}

#[test]
fn syntactic_hypotheses_steer_rules() {
    let syntaxp = "(defund f (x) (cons x x)) (in-theory (disable (f)))
                   (defthm r (implies (syntaxp (consp x)) (equal (car (f x)) x)) :hints ((\"Goal\" :in-theory (enable f))))
                   (thm (equal (car (f ???)) ???))";
    twins(syntaxp, "(cdr y)", "y", "cannot prove");
    let bind_free = "(defund p (x) (consp x))
                     (defthm r (implies (and (bind-free '((n . '???)) (n)) (< n (len x)) (natp n)) (p x))
                       :hints ((\"Goal\" :in-theory (enable p))))
                     (in-theory (disable len))
                     (thm (implies (< 3 (len y)) (p y)))";
    twins(bind_free, "2", "7", "cannot prove");
}

#[test]
fn theories_have_names_and_invariants() {
    let text = format!("{HIDDEN} (deftheory both '(f f-car)) (theory-invariant (incompatible (:definition f) (:rewrite f-car)))
                        (in-theory (enable ???))");
    twins(&text, "f", "both", "breaks the invariant");
    let label = format!(
        "{HIDDEN} (deflabel before) (in-theory (enable f)) (in-theory (current-theory ???)) (thm (equal (cdr (f y)) y))"
    );
    twins(&label, ":here", "'before", "cannot prove");
}

#[test]
fn an_unknown_rule_is_an_error_unless_a_library_is_replaced() {
    let text = "??? (in-theory (disable a-rule-of-the-original))";
    twins(text, "(include-book \"arithmetic-5/top\" :dir :system)", "", "no rule or theory named");
}

#[test]
fn bad_hints_are_named() {
    refuses("(thm t :hints ((\"Goal\" :inducts t)))", "did you mean INDUCT?");
    refuses(
        &format!("{HIDDEN} (thm t :hints ((\"Goal\" :use (:instance f-car (z 1)))))"),
        "has no variable Z",
    );
    let error = refuses(
        &format!("{HIDDEN} (thm (equal (cdr (f y)) y) :hints ((\"Goal\" :bdd (:vars nil))))"),
        ":BDD",
    );
    assert_eq!(error.kind, ErrorKind::Unsupported);
}

#[test]
fn a_process_to_skip_may_be_named_without_a_quoted_list() {
    let text = "(thm (equal (car (cons x y)) x) :hints ((\"Goal\" :do-not ???)))";
    twins(text, "generalize", "generalise", "GENERALISE");
}

#[test]
fn a_macro_may_stand_for_a_part_of_a_theory() {
    let text = format!(
        "{HIDDEN} (defmacro with (name) `(union-theories '(,name) (current-theory :here)))
         (in-theory (remove 'len (with ???)))
         (thm (equal (cdr (f y)) y))"
    );
    twins(&text, "f", "f-car", "cannot prove");
}

#[test]
fn an_invariant_gives_way_to_a_later_one_with_its_key() {
    let text = format!(
        "{HIDDEN} (theory-invariant (not (active-runep '(:definition f))) :key shut)
         (theory-invariant t :key ???) (in-theory (enable f))"
    );
    twins(&text, "shut", "other", "breaks the invariant");
}

#[test]
fn each_way_to_a_result_is_a_case_of_the_induction() {
    let text = "(defun last-atom (x) (cond ((consp x) (last-atom (cdr x))) ((null x) 0) (t x)))
        (thm (atom (last-atom x)) :hints ((\"Goal\" :induct (last-atom x))
          (and (equal id '((0 1) (???) . 0)) '(:in-theory nil))))";
    twins(text, "4", "3", "cannot prove");
}
