//! Functional instantiation: which obligations arise, and that no variable is captured.

use crate::support::*;
use clockstep_kernel::Refusal::*;
use clockstep_kernel::proof::FactRule;
use clockstep_kernel::{
    Assumption, Builtin, Definition, Func, FunctionalInstance, Symbol, Term, Theorem, choose,
    constrain, define,
};

/// `(some x)`, of which only the constraint is known.
fn constrained(constraint: &str) -> Func {
    let witness = defun("some", "x", "x");
    let property = granted(&[], term(constraint));
    let func = declare("some", 1);
    constrain(vec![func], vec![witness], vec![property]).unwrap();
    func
}

fn replacing(func: Func, body: &str) -> FunctionalInstance {
    let mut instance = FunctionalInstance::default();
    instance.replace(func, names("v"), term(body)).unwrap();
    instance
}

fn obligations(instance: &FunctionalInstance, formula: &str) -> Vec<Term> {
    instance.obligations(&granted(&[], term(formula)))
}

#[test]
fn the_constraints_must_be_proved() {
    let instance = replacing(constrained("(natp (some x))"), "(nfix v)");
    let (theorem, needed) = (granted(&[], term("(integerp (some y))")), term("(natp (nfix x))"));
    let apply = |theorem: &Theorem, proofs| instance.clone().apply(theorem.clone(), proofs);

    let result = apply(&theorem, vec![Theorem::import(needed)]).unwrap();
    assert_eq!(result.formula(), Ok(term("(integerp (nfix y))")));
    assert!(result.basis().has_imports() && !result.basis().assumptions().is_empty());
    assert_eq!(apply(&theorem, vec![]).err(), Some(Unproved(needed)));
    assert_eq!(apply(&theorem, vec![granted(&["p"], needed)]).err(), Some(Unproved(needed)));
    let conditional = granted(&["(some z)"], theorem.term());
    assert_eq!(apply(&conditional, vec![]).err(), Some(NotAFormula(theorem.term())));
}

#[test]
fn every_ancestor_that_mentions_the_function_is_an_obligation() {
    let instance = replacing(constrained("(natp (some x))"), "0");
    defun("inner", "x", "((lambda (y) (some y)) x)");
    defun("outer", "x", "(inner x)");
    let expected = ["(equal (inner x) ((lambda (y) 0) x))", "(natp 0)"].map(term);
    assert_eq!(obligations(&instance, "(natp (outer x))"), expected);
    assert_eq!(obligations(&instance, "(natp (nfix x))"), []);

    choose(declare("root", 0), vec![], names("y"), term("(some y)")).unwrap();
    assert_eq!(obligations(&instance, "(root)"), ["(implies 0 0)", "(natp 0)"].map(term));
}

#[test]
fn a_defined_function_has_its_equation_as_constraint() {
    let instance = replacing(defun("zero", "x", "0"), "1");
    assert_eq!(obligations(&instance, "(equal (zero x) 0)"), [term("(equal 1 0)")]);
}

#[test]
fn an_added_axiom_is_an_obligation() {
    let instance = replacing(constrained("t"), "nil");
    let formula = term("(consp (some x))");
    let added = Theorem::assume(Assumption { name: names("added")[0], formula, is_axiom: true });
    let consequence = prove(&[], FactRule::Cite(cite(&added, &[], vec![]))).unwrap();
    assert_eq!(instance.obligations(&consequence), [term("(consp nil)")]);
}

#[test]
fn a_free_variable_is_not_captured() {
    let instance = replacing(constrained("(equal (some x) x)"), "x");
    // With `x` for the constraint's variable too, this would be provable.
    assert_eq!(obligations(&instance, "(equal (some 1) 1)"), [term("(equal x x-0)")]);
    assert_eq!(instance.of(term("((lambda (x) (cons x (some x))) 1)")), term("(cons 1 x)"));
}

#[test]
fn replacement_is_simultaneous() {
    let (first, second) = (declare("one", 1), declare("other", 1));
    let mut instance = replacing(first, "(other v)");
    instance.rename(second, first).unwrap();
    assert_eq!(instance.of(term("(one (other v))")), term("(other (one v))"));
}

#[test]
fn only_a_users_function_is_replaced_and_only_once() {
    let (once, pair) = (declare("once", 1), declare("pair", 2));
    let mut instance = replacing(once, "v");
    for (func, formals) in [
        (once, "v"),
        (pair, "v"),
        (pair, "v v"),
        (Builtin::Car.func(), "v"),
        (Builtin::OP.func(), "v"),
    ] {
        assert_eq!(instance.replace(func, names(formals), term("v")), Err(NotReplaceable(func)));
    }
}

#[test]
fn a_function_that_another_thread_is_defining_keeps_its_obligations() {
    const COUNT: usize = 4000;
    let funcs: Vec<Func> = (0..COUNT).map(|_| Func::declare(Symbol::acl2("F"), 0)).collect();
    let (first, mut instance) = (funcs[0], FunctionalInstance::default());
    instance.replace(funcs[COUNT - 1], vec![], Term::t()).unwrap();
    let rival = std::thread::spawn(move || {
        while !first.is_introduced() {
            std::hint::spin_loop();
        }
        instance.apply(Theorem::introduced(first, COUNT - 1).unwrap(), vec![])
    });
    let bodies = funcs.iter().map(|_| Definition { formals: vec![], body: Term::nil() }).collect();
    define(funcs, bodies, vec![], vec![]).unwrap();
    assert_eq!(rival.join().unwrap().err(), Some(Unproved(term("(equal t nil)"))));
}
