//! What is said when a true conjecture is not proved.

use crate::support::*;

fn check(text: &str) -> Run {
    Sandbox::with("book.lisp", text).run(&["check", "book.lisp"])
}

/// A function of which two conditional facts are known, and that no test can evaluate.
const CONSTRAINED: &str = "(encapsulate (((f *) => *) ((below * *) => *))
    (local (defun f (x) x)) (local (defun below (x y) (< x y)))
    (defthm f-of-nat (implies (natp x) (equal (f x) x)))
    (defthm chain (implies (and (below x y) (below y z)) (below x z))))\n";

#[test]
fn the_disabled_definitions_that_would_finish_the_proof() {
    let book = |hints: &str| {
        format!(
            "(defund twice (x) (* 2 x)) (defund thrice (x) (* 3 x)) (defund other (x) x)
             (thm (implies (other y) (equal (* 3 (twice x)) (* 2 (thrice x)))) {hints})"
        )
    };
    let advice = ":hints ((\"Goal\" :in-theory (enable TWICE THRICE)))";
    check(&book("")).exits(1).says(advice).says("checkpoint").lacks("counterexample");
    check(&book(advice)).exits(0);
}

#[test]
fn no_definition_is_named_that_would_not() {
    check(&format!("{CONSTRAINED} (defund g (x) (f x)) (thm (consp (g x)))"))
        .exits(1)
        .lacks("enable");
}

#[test]
fn a_definition_that_hides_a_lemma() {
    let book = "(encapsulate (((h *) => *)) (local (defun h (x) x)))
        (defun wrap (x) (cons x x)) (defun use (x) (h x))
        (skip-proofs (defthm use-wrap (implies (natp x) (consp (use (wrap x))))))
        (in-theory (disable use))
        (thm (implies (natp y) (consp (use (wrap y)))))";
    check(book).exits(1).says("(disable WRAP)");
}

#[test]
fn the_hypothesis_that_blocked_a_rule() {
    check(&format!("{CONSTRAINED} (thm (implies (integerp a) (equal (f a) a)))"))
        .exits(1)
        .says("the rule F-OF-NAT matches (F A), but its hypothesis (NATP A) is not shown there");
}

#[test]
fn a_free_variable_that_never_binds() {
    check(&format!("{CONSTRAINED} (thm (implies (below b c) (below a c)))"))
        .exits(1)
        .says("the rule CHAIN matches (BELOW A C)")
        .says("(BELOW A Y), so the free variable Y is never bound");
}

#[test]
fn hypotheses_that_contradict_each_other() {
    let theorem = |bound| format!("(thm (implies (and (natp x) (< x {bound})) (equal x 0)))");
    check(&theorem(0)).exits(0).says("contradict each other");
    check(&theorem(1)).exits(0).lacks("contradict");
    let constraint = "(encapsulate (((p *) => *)) (local (defun p (x) nil))
        (defthm p-is-consp (implies (p x) (consp x))))";
    check(constraint).exits(0).lacks("contradict");
}

#[test]
fn a_rewrite_loop_names_its_rules() {
    let book = "(encapsulate (((f *) => *) ((g *) => *))
          (local (defun f (x) x)) (local (defun g (x) x))
          (defthmd f-to-g (equal (f x) (g x))) (defthmd g-to-f (equal (g x) (f x))))
        (thm (consp (f x)) :hints ((\"Goal\" :in-theory (enable f-to-g g-to-f))))";
    check(book).exits(1).says("loops").says("(:REWRITE F-TO-G)").says("(:REWRITE G-TO-F)");
}
