//! The rules that convert a term.

use crate::support::*;
use clockstep_kernel::Refusal::*;
use clockstep_kernel::proof::ConvRule::*;
use clockstep_kernel::proof::Relation::{Equal, Iff};
use clockstep_kernel::proof::{Conv, FactRule};
use clockstep_kernel::{Builtin, Checker, Package, Packages, Symbol, Term, Theorem, Types};

fn open() -> Conv {
    Open(SAME).into()
}

#[test]
fn then() {
    let both = || Then(open(), Evaluate.into());
    assert_eq!(convert(&[], "(not 3)", Equal, both()), Ok(term("nil")));
    assert_eq!(convert(&[], "x", Equal, both()), Err(WrongShape(term("x"))));
    // The substitution is applied once, by the first half.
    let twice = Open(Then(SAME, SAME).into());
    assert_eq!(convert(&[], "((lambda (x) x) (car x))", Equal, twice), Ok(term("(car x)")));
}

#[test]
fn arguments() {
    let truth = || Args(vec![by_assumption("p")]);
    assert_eq!(convert(&["p"], "(not p)", Equal, truth()), Ok(term("(not t)")));
    assert_eq!(convert(&["p"], "(consp p)", Iff, truth()), Err(TypeTooWide(term("p"))));
    assert_eq!(convert(&["p"], "((lambda (x) x) p)", Iff, truth()), Err(TypeTooWide(term("p"))));
    assert_eq!(convert(&["p"], "(cons p p)", Equal, truth()), Err(WrongCount));
    assert_eq!(convert(&[], "x", Equal, Args(vec![])), Err(WrongShape(term("x"))));
}

#[test]
fn branches() {
    let step = |then, otherwise| If { test: SAME, then, otherwise };
    let (yes, no) = (|| by_assumption("p"), || by_assumption("!p"));
    assert_eq!(convert(&[], "(if p p p)", Iff, step(yes(), no())), Ok(term("(if p t nil)")));
    assert_eq!(convert(&[], "(if p p p)", Equal, step(yes(), no())), Err(TypeTooWide(term("p"))));
    assert_eq!(convert(&[], "(if p p p)", Iff, step(no(), no())), Err(NotAssumed(literal("!p"))));
    assert_eq!(convert(&[], "(if 0 a b)", Equal, step(SAME, open())), Ok(term("a")));
    assert_eq!(convert(&[], "(if nil a b)", Equal, step(open(), SAME)), Ok(term("b")));
    assert_eq!(convert(&[], "(not p)", Iff, step(SAME, SAME)), Err(WrongShape(term("(not p)"))));
}

#[test]
fn disjunction() {
    let step = || Or { test: SAME, otherwise: SAME };
    assert_eq!(convert(&[], "(if p p q)", Iff, step()), Ok(term("(if p t q)")));
    assert_eq!(convert(&[], "(if p p q)", Equal, step()), Err(OnlyTruthKept(term("(if p p q)"))));
    assert_eq!(convert(&[], "(if p r q)", Iff, step()), Err(mismatch("p", "r")));
}

#[test]
fn opening() {
    defun("flip", "x y", "(cons y x)");
    declare("unknown", 1);
    assert_eq!(convert(&[], "(flip y x)", Equal, open()), Ok(term("(cons x y)")));
    assert_eq!(convert(&[], "((lambda (x y) (+ x y)) y 1)", Equal, open()), Ok(term("(+ y 1)")));
    for closed in ["(unknown x)", "(car x)", "x", "1"] {
        assert_eq!(convert(&[], closed, Equal, open()), Err(WrongShape(term(closed))));
    }
}

#[test]
fn a_formal_is_not_the_variable_of_the_same_name_outside() {
    let inside = Open(by_assumption("(consp x)"));
    let result = convert(&["(consp x)"], "((lambda (x) (consp x)) y)", Iff, inside);
    assert_eq!(result, Err(mismatch("(consp y)", "(consp x)")));
    assert_eq!(Term::lambda(&names("x"), term("(cons x y)"), &[term("1")]), None);
    assert_eq!(Term::lambda(&names("x x"), term("x"), &[term("1"), term("2")]), None);
}

#[test]
fn rewriting() {
    let by = |theorem: &Theorem| Rewrite(cite(theorem, &[("x", "a"), ("y", "x")], vec![]), SAME);
    let car_cons = axiom("car-cons");
    assert_eq!(convert(&[], "(car (cons a x))", Equal, by(&car_cons)), Ok(term("a")));
    assert_eq!(convert(&[], "b", Equal, by(&car_cons)), Err(mismatch("b", "(car (cons a x))")));

    let weak = granted(&[], term("(iff (cons x y) t)"));
    let pair = "(cons a x)";
    assert_eq!(convert(&[], pair, Iff, by(&weak)), Ok(term("t")));
    assert_eq!(convert(&[], pair, Equal, by(&weak)), Err(OnlyTruthKept(term(pair))));

    let undecided = prove(&[], shape("(equal x y)")).unwrap();
    assert_eq!(convert(&[], "a", Equal, by(&undecided)), Err(TypeTooWide(undecided.term())));
    let order = granted(&[], term("(< x y)"));
    assert_eq!(convert(&[], "a", Equal, by(&order)), Err(WrongShape(order.term())));
}

#[test]
fn evaluation() {
    use clockstep_kernel::Stuck::{OutOfFuel, Unspecified, Variable};
    let unknown = declare("unknown", 0);
    for (start, result) in [
        ("(+ 'a (/ 0))", Ok(term("0"))),
        ("(* #c(0 1) #c(0 1))", Ok(term("-1"))),
        ("(+ 9223372036854775807 1)", Ok(term("9223372036854775808"))),
        ("(if t 1 (unknown))", Ok(term("1"))),
        ("(car x)", Err(Stuck(Variable(names("x")[0])))),
        ("(unknown)", Err(Stuck(Unspecified(unknown)))),
        ("(expt 3 (expt 10 12))", Err(Stuck(OutOfFuel))),
        ("(bad-atom<= 1 2)", Err(Stuck(Unspecified(Builtin::BadAtomLeq.func())))),
        ("(pkg-imports \"NOWHERE\")", Err(Stuck(Unspecified(Builtin::PkgImports.func())))),
    ] {
        assert_eq!(convert(&[], start, Equal, Evaluate), result, "{start}");
    }
}

#[test]
fn two_definitions_of_a_package_never_meet() {
    let imports = term("(pkg-imports \"P\")");
    let evaluated = |list: Vec<Symbol>, result: &str| {
        let mut packages = Packages::default();
        assert!(packages.add(Package::new("P", list).unwrap()));
        let proof = FactRule::Backward(imports, Equal, Evaluate.into(), shape(result)).into();
        Checker { packages, keeps_proofs: false }.check(vec![], &[], &proof).unwrap()
    };
    let (empty, full) = (evaluated(vec![], "nil"), evaluated(names("a"), "'(a)"));
    assert_eq!((empty.types(), full.types()), (Types::NIL, Types::PROPER_CONS));
    let [empty, full] = [empty, full].map(|t| FactRule::Cite(cite(&t, &[], vec![])).into());
    refuses(&[], FactRule::Meet(empty, full), PackageClash("P".into()));
}

#[test]
fn deciding() {
    for (hyp, relation, constant, result) in [
        ("(equal x 0)", Equal, "0", Ok(term("0"))),
        ("(consp x)", Iff, "t", Ok(term("t"))),
        ("(consp x)", Equal, "t", Err(TypeTooWide(term("x")))),
        ("(consp x)", Iff, "nil", Err(TypeTooWide(term("x")))),
        ("(symbolp x)", Iff, "t", Err(TypeTooWide(term("x")))),
        ("(equal x 0)", Equal, "1", Err(TypeTooWide(term("x")))),
        ("(consp x)", Iff, "y", Err(WrongShape(term("y")))),
    ] {
        let step = Decide(narrow(hyp, "x"), term(constant));
        assert_eq!(convert(&[hyp], "x", relation, step), result, "{hyp}");
    }
}

#[test]
fn equating() {
    for (hyp, start, result) in [
        ("(equal a b)", "a", Ok(term("b"))),
        ("(equal a b)", "b", Ok(term("a"))),
        ("(equal a b)", "c", Err(mismatch("c", "a"))),
        ("!(equal a b)", "a", Err(TypeTooWide(term("(equal a b)")))),
        ("(iff a b)", "a", Err(WrongShape(term("(iff a b)")))),
    ] {
        assert_eq!(convert(&[hyp], start, Equal, Equate(given(hyp))), result, "{hyp}");
    }
}

#[test]
fn reversing() {
    let fold = || Reverse(term("(not p)"), open());
    assert_eq!(convert(&[], "(if p nil t)", Equal, fold()), Ok(term("(not p)")));
    assert_eq!(convert(&[], "q", Equal, fold()), Err(mismatch("q", "(if p nil t)")));
    let only_truth = Reverse(term("p"), by_assumption("p"));
    assert_eq!(convert(&["p"], "t", Equal, only_truth), Err(TypeTooWide(term("p"))));
}
