//! The rules that conclude a type, the scope of assumptions, and shared steps.

use crate::support::*;
use clockstep_kernel::Refusal::*;
use clockstep_kernel::proof::Relation::{Equal, Iff};
use clockstep_kernel::proof::{Citation, ConvRule, Fact, FactRule, Source};
use clockstep_kernel::{Checker, Derivation, Theorem, Types, define};

fn cases(test: &str, then: Fact, otherwise: Fact) -> Fact {
    FactRule::Cases { test: term(test), then, otherwise }.into()
}

#[test]
fn assumed() {
    shows(&["p"], given("p"), "p", Types::NON_NIL);
    shows(&["!p"], given("!p"), "p", Types::NIL);
    refuses(&[], given("p"), NotAssumed(literal("p")));
    refuses(&["!p"], given("p"), NotAssumed(literal("p")));
}

#[test]
fn shape_of_a_term() {
    shows(&[], shape("-1/2"), "-1/2", Types::NEGATIVE_RATIO);
    shows(&[], shape("x"), "x", Types::ALL);
    shows(&[], shape("(equal x x)"), "(equal x x)", Types::T);
    shows(&[], shape("(equal x y)"), "(equal x y)", Types::BOOLEAN);
    shows(&[], shape("(equal 2 3)"), "(equal 2 3)", Types::BOOLEAN);
    shows(&[], shape("(cons x nil)"), "(cons x nil)", Types::PROPER_CONS);
    let successor = |fact| FactRule::Shape(term("(+ x 1)"), Some(fact), None);
    shows(&["(natp x)"], successor(narrow("(natp x)", "x")), "(+ x 1)", Types::POSITIVE_INTEGER);
    shows(&["(consp x)"], successor(narrow("(consp x)", "x")), "(+ x 1)", Types::ONE);
    refuses(&["(natp y)"], successor(narrow("(natp y)", "y")), mismatch("x", "y"));
}

#[test]
fn meet() {
    let hyps = ["(integerp x)", "(< x 0)", "(< y 0)", "(consp x)"];
    let with = |other| FactRule::Meet(narrow("(integerp x)", "x"), other);
    shows(&hyps, with(narrow("(< x 0)", "x")), "x", Types::NEGATIVE_INTEGER);
    shows(&hyps, with(narrow("(consp x)", "x")), "x", Types::EMPTY);
    refuses(&hyps, with(narrow("(< y 0)", "y")), mismatch("x", "y"));
}

#[test]
fn narrow_from_a_test() {
    for (hyp, types) in [
        ("(natp x)", Types::NATURAL),
        ("!(consp x)", !Types::CONS),
        ("(consp y)", Types::ALL),
        ("(< 0 x)", Types::POSITIVE | Types::COMPLEX),
        ("!(< 0 x)", !Types::POSITIVE),
        ("!(equal x 1)", !Types::ONE),
        ("!(equal x 2)", Types::ALL),
        ("((lambda (x) (consp x)) y)", Types::ALL),
    ] {
        shows(&[hyp], narrow(hyp, "x"), "x", types);
    }
    refuses(&[], narrow("(consp x)", "x"), NotAssumed(literal("(consp x)")));
}

#[test]
fn recognize() {
    for (formula, types) in [
        ("(rationalp x)", Types::NON_NIL),
        ("(< x 0)", Types::NIL),
        ("(posp x)", Types::ALL),
        ("(rationalp y)", Types::ALL),
    ] {
        let step = FactRule::Recognize { formula: term(formula), subject: narrow("(natp x)", "x") };
        shows(&["(natp x)"], step, formula, types);
    }
    let unfounded = FactRule::Recognize { formula: term("(not x)"), subject: given("x") };
    refuses(&[], unfounded, NotAssumed(literal("x")));
}

#[test]
fn a_type_test_rests_on_the_definition_that_it_opens() {
    let func = declare("listy", 1);
    let termination = ["(o-p (cons-count x))", "(o< (cons-count (cdr x)) (cons-count x))"];
    let termination = termination.map(|formula| granted(&[], term(formula))).to_vec();
    let body = definition("x", "(if (consp x) (listy (cdr x)) nil)");
    define(vec![func], vec![body], vec![term("(cons-count x)")], termination).unwrap();
    let theorem = prove(&["(listy x)"], narrow("(listy x)", "x")).unwrap();
    assert_eq!((theorem.types(), theorem.basis().assumptions().len()), (Types::CONS, 2));
}

#[test]
fn case_split() {
    let both = cases("(consp x)", narrow("(consp x)", "x"), narrow("!(consp x)", "x"));
    shows(&[], both, "x", Types::ALL);
    let absurd = || Fact::from(FactRule::Meet(given("p"), given("!p")));
    shows(&["!p", "q"], cases("p", absurd(), given("q")), "q", Types::NON_NIL);
    shows(&["p", "q"], cases("p", given("q"), absurd()), "q", Types::NON_NIL);
    refuses(&["q"], cases("p", given("p"), given("q")), mismatch("p", "q"));
    refuses(&[], cases("p", given("!p"), given("p")), NotAssumed(literal("!p")));
}

#[test]
fn an_assumption_ends_with_its_branch() {
    let split = cases("p", given("p"), given("!p"));
    refuses(&[], FactRule::Meet(split, given("p")), NotAssumed(literal("p")));
    // Assuming a hypothesis again must not take it away afterwards.
    let again = cases("p", given("p"), given("p"));
    shows(&["p"], FactRule::Meet(again, given("p")), "p", Types::NON_NIL);
}

#[test]
fn a_shared_step_does_not_outlive_what_it_assumed() {
    let (is_cons, reason) = (narrow("(consp x)", "x"), NotAssumed(literal("(consp x)")));
    refuses(&[], cases("(consp x)", is_cons.clone(), is_cons.clone()), reason.clone());

    // The outer step meets the assumption only through a step that is already remembered.
    let outer = Fact::from(FactRule::Meet(is_cons.clone(), shape("x")));
    let first = FactRule::Meet(is_cons.clone(), outer.clone()).into();
    refuses(&[], cases("(consp x)", first, outer), reason.clone());

    // It is used below a scope of its own, which closes first.
    let nested = cases("q", is_cons.clone(), is_cons);
    refuses(&[], cases("(consp x)", nested.clone(), nested), reason);
}

#[test]
fn a_shared_conversion_is_remembered_by_term_and_relation() {
    let truth = by_assumption("p");
    let on = |start, relation| {
        Fact::from(FactRule::Backward(term(start), relation, truth.clone(), shape("t")))
    };
    refuses(&["p"], FactRule::Meet(on("p", Iff), on("p", Equal)), TypeTooWide(term("p")));
    refuses(&["p"], FactRule::Meet(on("p", Iff), on("q", Iff)), mismatch("q", "p"));
}

#[test]
fn forward_and_backward() {
    let hyps = ["(equal x y)", "(consp x)"];
    let swap = || ConvRule::Equate(given("(equal x y)")).into();
    let is_cons = || narrow("(consp x)", "x");
    for (relation, types) in [(Equal, Types::CONS), (Iff, Types::NON_NIL)] {
        shows(&hyps, FactRule::Forward(is_cons(), relation, swap()), "y", types);
        shows(&hyps, FactRule::Backward(term("y"), relation, swap(), is_cons()), "y", types);
    }
    refuses(&hyps, FactRule::Forward(shape("z"), Equal, swap()), mismatch("z", "x"));
    refuses(&hyps, FactRule::Backward(term("y"), Equal, SAME, is_cons()), mismatch("y", "x"));
}

#[test]
fn citation() {
    let lemma = prove(&["(natp x)"], narrow("(natp x)", "x")).unwrap();
    let instance = |hyps| FactRule::Cite(cite(&lemma, &[("x", "(car y)")], hyps));
    let (holds, fails) = ("(natp (car y))", "!(natp (car y))");
    shows(&[holds], instance(vec![by_assumption(holds)]), "(car y)", Types::NATURAL);
    refuses(&[holds], instance(vec![]), WrongCount);
    refuses(&[holds], instance(vec![SAME]), HypothesisNotShown(literal(holds)));
    refuses(&[fails], instance(vec![by_assumption(fails)]), HypothesisNotShown(literal(holds)));
    let uninstantiated = instance(vec![by_assumption("(natp x)")]);
    refuses(&["(natp x)"], uninstantiated, mismatch(holds, "(natp x)"));

    let swapped = cite(&axiom("car-cons"), &[("x", "y"), ("y", "x")], vec![]);
    shows(&[], FactRule::Cite(swapped), "(equal (car (cons y x)) y)", Types::NON_NIL);
}

#[test]
fn premises_and_what_they_rest_on() {
    let check = |index, premises: &[Theorem]| {
        let citation = Citation { source: Source::Premise(index), bindings: vec![], hyps: vec![] };
        Checker::default().check(vec![], premises, &FactRule::Cite(citation).into())
    };
    let premises = [axiom("car-cons"), granted(&[], term("p")), Theorem::import(term("q"))];
    let rests_on = |index| {
        let theorem = check(index, &premises).unwrap();
        assert!(matches!(theorem.derivation(), Derivation::Forgotten));
        (theorem.basis().assumptions().len(), theorem.basis().has_imports())
    };
    assert_eq!([0, 1, 2].map(rests_on), [(0, false), (1, false), (0, true)]);
    assert_eq!(check(3, &premises).err(), Some(NoSuchPremise(3)));
}
