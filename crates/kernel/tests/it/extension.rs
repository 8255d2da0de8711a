//! Definition, choice, constraint and induction.

use crate::support::*;
use clockstep_kernel::Refusal::{self, *};
use clockstep_kernel::proof::{ConvRule, FactRule, Relation};
use clockstep_kernel::{Builtin, Func, Term, Theorem, choose, constrain, define};

const ORDINAL: &str = "(o-p (cons-count x))";
const DESCENT: &str = "(o< (cons-count (cdr x)) (cons-count x))";

fn axiom_of(func: Func) -> Term {
    Theorem::introduced(func, 0).expect("an axiom").term()
}

/// Defines `(f x)`, measured by its conses, given that `cdr` descends under `hyps`.
fn recursive(body: &str, hyps: &[&str]) -> Result<(), Refusal> {
    let func = declare("f", 1);
    let termination = vec![granted(&[], term(ORDINAL)), granted(hyps, term(DESCENT))];
    define(vec![func], vec![definition("x", body)], vec![term("(cons-count x)")], termination)
}

#[test]
fn definition_without_recursion() {
    let twin = defun("twin", "x", "(cons x x)");
    assert_eq!(axiom_of(twin), term("(equal (twin x) (cons x x))"));
    assert!(Theorem::introduced(twin, 1).is_none());

    let (later, fresh) = (declare("later", 0), declare("fresh", 1));
    assert!(Theorem::introduced(later, 0).is_none());
    for (func, formals, body, reason) in [
        (fresh, "x", "y", BadFormals(term("y"))),
        (fresh, "x y", "y", BadFormals(term("y"))),
        (declare("pair", 2), "x x", "x", BadFormals(term("x"))),
        (fresh, "x", "(later)", NotIntroduced(later)),
        (fresh, "x", "(not (fresh x))", WrongCount),
        (twin, "x", "x", AlreadyIntroduced(twin)),
        (Builtin::Car.func(), "x", "x", AlreadyIntroduced(Builtin::Car.func())),
    ] {
        let defined = define(vec![func], vec![definition(formals, body)], vec![], vec![]);
        assert_eq!(defined, Err(reason), "{body}");
    }
    let both = vec![definition("x", "1"), definition("x", "2")];
    assert_eq!(define(vec![fresh, fresh], both, vec![], vec![]), Err(AlreadyIntroduced(fresh)));
    assert!(!fresh.is_introduced());
}

#[test]
fn every_recursive_call_descends_under_the_tests_that_govern_it() {
    let unproved = |formula| Err(Unproved(term(formula)));
    let standing = "(o< (cons-count x) (cons-count x))";
    for (body, verdict) in [
        ("(if (consp x) (f (cdr x)) 0)", Ok(())),
        ("((lambda (y) (if (consp y) (f (cdr y)) 0)) x)", Ok(())),
        ("(if (consp x) 0 (f (cdr x)))", unproved(DESCENT)),
        ("(cons (if (consp x) 0 1) (f (cdr x)))", unproved(DESCENT)),
        ("(if (f (cdr x)) (f (cdr x)) 0)", unproved(DESCENT)),
        ("(if (consp x) (f (cdr x)) (f (cdr x)))", unproved(DESCENT)),
        ("(if (consp x) (f (cdr (f x))) 0)", unproved(standing)),
        ("((lambda (y) 0) (f x))", unproved(standing)),
        ("((lambda (x y) (if (consp x) (f (cdr y)) 0)) '(1) x)", unproved(DESCENT)),
    ] {
        assert_eq!(recursive(body, &["(consp x)"]), verdict, "{body}");
    }
}

#[test]
fn a_measure_is_an_ordinal_over_the_formals() {
    let (func, unknown) = (declare("f", 1), declare("unknown", 1));
    let descent = granted(&[], term(DESCENT));
    for (measure, ordinal, reason) in [
        ("(cons-count x)", granted(&["(consp x)"], term(ORDINAL)), Unproved(term(ORDINAL))),
        ("(cons-count x)", prove(&[], shape(ORDINAL)).unwrap(), Unproved(term(ORDINAL))),
        ("(cons-count y)", descent.clone(), BadFormals(term("(cons-count y)"))),
        ("(unknown x)", descent.clone(), NotIntroduced(unknown)),
        ("(f x)", descent.clone(), NotIntroduced(func)),
    ] {
        let body = definition("x", "(if (consp x) (f (cdr x)) 0)");
        let termination = vec![ordinal, descent.clone()];
        assert_eq!(define(vec![func], vec![body], vec![term(measure)], termination), Err(reason));
    }
}

#[test]
fn mutual_recursion_compares_the_callee_with_the_caller() {
    let attempt = |descents: [&str; 2]| {
        let funcs = vec![declare("ping", 1), declare("pong", 1)];
        let bodies = vec![definition("x", "(pong (cdr x))"), definition("y", "(ping y)")];
        let formulas = ["(o-p (nfix x))", "(o-p (fix y))", descents[0], descents[1]];
        let termination = formulas.map(|formula| granted(&[], term(formula))).to_vec();
        define(funcs, bodies, vec![term("(nfix x)"), term("(fix y)")], termination)
    };
    let (there, back) = ("(o< (fix (cdr x)) (nfix x))", "(o< (nfix y) (fix y))");
    assert_eq!(attempt([there, back]), Ok(()));
    assert_eq!(attempt([there, there]), Err(Unproved(term(back))));
}

#[test]
fn what_termination_assumed_passes_to_every_use_of_the_definition() {
    recursive("(if (consp x) (f (cdr x)) 0)", &[]).unwrap();
    defun("caller", "x", "(f x)");
    for conv in [ConvRule::Open(SAME), ConvRule::Evaluate] {
        let step = FactRule::Forward(shape("(caller 1)"), Relation::Equal, conv.into());
        assert_eq!(prove(&[], step).unwrap().basis().assumptions().len(), 2);
    }
}

#[test]
fn choice() {
    let pick = |func, formals, bound, body| choose(func, names(formals), names(bound), term(body));
    let (above, two, fresh) = (declare("above", 1), declare("two", 0), declare("fresh", 1));
    assert_eq!(pick(above, "x", "y", "(< x y)"), Ok(()));
    assert_eq!(axiom_of(above), term("(implies (< x y) (< x (above x)))"));
    assert_eq!(pick(two, "", "a b", "(< a b)"), Ok(()));
    assert_eq!(axiom_of(two), term("(implies (< a b) (< (car (two)) (car (cdr (two)))))"));

    assert_eq!(pick(above, "x", "y", "(< y x)"), Err(AlreadyIntroduced(above)));
    assert_eq!(pick(fresh, "x", "y", "(equal y z)"), Err(BadFormals(term("(equal y z)"))));
    assert_eq!(pick(fresh, "x", "x", "x"), Err(BadFormals(term("x"))));
    assert_eq!(pick(fresh, "x", "y", "(< (fresh x) y)"), Err(NotIntroduced(fresh)));
}

#[test]
fn constraint() {
    let (witness, later) = (defun("witness", "x", "0"), declare("later", 1));
    let property = granted(&[], term("(natp (witness x))"));
    let (some, fresh) = (declare("some", 1), declare("fresh", 1));
    assert_eq!(constrain(vec![some], vec![witness], vec![property.clone()]), Ok(()));
    assert_eq!(axiom_of(some), term("(natp (some x))"));
    assert_eq!(Theorem::introduced(some, 0).unwrap().basis().assumptions().len(), 1);
    let opened = convert(&[], "(some x)", Relation::Equal, ConvRule::Open(SAME));
    assert_eq!(opened, Err(WrongShape(term("(some x)"))));

    let conditional = granted(&["p"], property.term());
    for (func, witness, theorem, reason) in [
        (some, witness, property.clone(), AlreadyIntroduced(some)),
        (fresh, later, property.clone(), NotIntroduced(later)),
        (declare("wide", 2), witness, property.clone(), NotReplaceable(witness)),
        (fresh, witness, conditional, NotAFormula(property.term())),
        (fresh, witness, granted(&[], term("(natp (fresh x))")), NotIntroduced(fresh)),
    ] {
        assert_eq!(constrain(vec![func], vec![witness], vec![theorem]), Err(reason));
    }
    assert_eq!(constrain(vec![fresh], vec![], vec![]), Err(WrongCount));
}

#[test]
fn induction() {
    let (claim, ordinal) = (term("(natp (cons-count x))"), granted(&[], term(ORDINAL)));
    let hypothesis = format!("(if {DESCENT} (natp (cons-count (cdr x))) t)");
    let induct = |hyps: &[&str], ordinal: &Theorem, smaller: &str| {
        let substitutions = vec![bindings(&[("x", smaller)])];
        Theorem::induct(granted(hyps, claim), ordinal.clone(), substitutions)
            .and_then(|theorem| theorem.formula())
    };
    assert_eq!(induct(&[&hypothesis], &ordinal, "(cdr x)"), Ok(claim));
    assert_eq!(induct(&[&hypothesis, "p"], &ordinal, "(cdr x)"), Err(WrongCount));

    let unguarded = "(natp (cons-count (cdr x)))";
    assert_eq!(induct(&[unguarded], &ordinal, "(cdr x)"), Err(mismatch(&hypothesis, unguarded)));
    let denied = format!("!{hypothesis}");
    assert_eq!(induct(&[&denied], &ordinal, "(cdr x)"), Err(HypothesisNotShown(literal(&denied))));
    let sometimes = granted(&["(consp x)"], term(ORDINAL));
    assert_eq!(induct(&[&hypothesis], &sometimes, "(cdr x)"), Err(NotAFormula(term(ORDINAL))));
    assert_eq!(induct(&[&hypothesis], &granted(&[], claim), "(cdr x)"), Err(WrongShape(claim)));
    let undecided = prove(&[], shape("p")).unwrap();
    assert_eq!(Theorem::induct(undecided, ordinal, vec![]).err(), Some(NotAFormula(term("p"))));
}
