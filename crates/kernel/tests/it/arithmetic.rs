//! The rules of arithmetic, where non-numbers and complex rationals break the familiar laws.

use crate::support::*;
use clockstep_kernel::Refusal::{self, *};
use clockstep_kernel::Types;
use clockstep_kernel::proof::{Bound, BoundRule, ConvRule, Fact, FactRule, Relation};

fn compare(hyp: &str) -> Bound {
    BoundRule::Compare(given(hyp)).into()
}

fn sum(parts: Vec<(&str, Bound)>) -> Bound {
    BoundRule::Sum(parts.into_iter().map(|(factor, bound)| (value(factor), bound)).collect()).into()
}

/// Whether the bound shows the hypotheses to be contradictory.
fn absurd(hyps: &[&str], bound: Bound) -> Result<(), Refusal> {
    prove(hyps, FactRule::Absurd(bound)).map(|theorem| assert_eq!(theorem.types(), Types::EMPTY))
}

/// What each hypothesis says of `x`.
fn types_of_x(hyps: &[&str]) -> Vec<Fact> {
    hyps.iter().map(|hyp| narrow(hyp, "x")).collect()
}

#[test]
fn comparison() {
    for (hyp, verdict) in [
        ("(< x x)", Ok(())),
        ("!(< x (+ x 1))", Ok(())),
        ("(equal x (+ x #c(0 1)))", Ok(())),
        ("!(< x x)", Err(NotAbsurd)),
        ("(< x y)", Err(NotAbsurd)),
        ("(equal 'a 'a)", Err(NotAbsurd)),
        ("(< 0 #c(0 1))", Err(NotAbsurd)),
        ("!(equal x (+ x 0))", Err(TypeTooWide(term("(equal x (+ x 0))")))),
        ("(consp x)", Err(WrongShape(term("(consp x)")))),
    ] {
        assert_eq!(absurd(&[hyp], compare(hyp)), verdict, "{hyp}");
    }
    let undecided = BoundRule::Compare(shape("(< x y)")).into();
    assert_eq!(absurd(&[], undecided), Err(TypeTooWide(term("(< x y)"))));
}

#[test]
fn farkas_sum() {
    for (first, second, factor, verdict) in [
        ("(< x y)", "!(< (* 2 x) (* 2 y))", "1/2", Ok(())),
        ("(< x y)", "(equal y x)", "-1", Ok(())),
        ("!(< y x)", "!(< x y)", "1", Err(NotAbsurd)),
        ("(< x y)", "(< x y)", "-1", Err(BadMultiplier)),
        ("(equal x x)", "(< x y)", "0", Err(BadMultiplier)),
        ("(equal x x)", "(< x y)", "a", Err(BadMultiplier)),
        ("(equal x x)", "(< 0 #c(0 1))", "#c(0 1)", Err(BadMultiplier)),
    ] {
        let total = sum(vec![("1", compare(first)), (factor, compare(second))]);
        assert_eq!(absurd(&[first, second], total), verdict, "{first} {second}");
    }
    assert_eq!(absurd(&[], sum(vec![])), Err(NotAbsurd));
}

#[test]
fn product() {
    let square = |sign: &str, claim: &str, known: &str| {
        let square = BoundRule::Product(compare(sign), compare(sign), types_of_x(&[known])).into();
        absurd(&[sign, claim, known], sum(vec![("1", square), ("1", compare(claim))]))
    };
    let not_positive = "!(< 0 (* x x))";
    assert_eq!(square("(< 0 x)", not_positive, "(rationalp x)"), Ok(()));
    // The imaginary unit is positive, and its square is not.
    assert_eq!(square("(< 0 x)", not_positive, "(acl2-numberp x)"), Err(TypeTooWide(term("x"))));
    assert_eq!(square("(< 0 #c(0 1))", "(equal x x)", "(rationalp x)"), Err(BadMultiplier));
    assert_eq!(square("!(< x 0)", not_positive, "(rationalp x)"), Err(NotAbsurd));
}

#[test]
fn scaling() {
    let scaled = |hyp: &str| {
        let (product, claim) = (BoundRule::Scale(compare(hyp), term("y")), "(< (* x y) 0)");
        absurd(&[hyp, claim], sum(vec![("1", product.into()), ("1", compare(claim))]))
    };
    assert_eq!(scaled("(equal x 0)"), Ok(()));
    assert_eq!(scaled("!(< x 0)"), Err(BadMultiplier));
}

#[test]
fn rounding() {
    for (low, high, known, verdict) in [
        ("(< 0 x)", "(< x 1)", "(integerp x)", Ok(())),
        ("!(< (* 2 x) 1)", "(< x 1)", "(integerp x)", Ok(())),
        ("!(< x 0)", "(< x 1)", "(integerp x)", Err(NotAbsurd)),
        ("(< -1/2 x)", "(< x 1)", "(integerp x)", Err(NotAbsurd)),
        ("(< 0 x)", "(< x 1)", "(rationalp x)", Err(TypeTooWide(term("x")))),
        ("(< #c(0 -1) x)", "(< x 1)", "(integerp x)", Err(BadMultiplier)),
        ("(< 0 (* #c(0 1) x))", "(< x 1)", "(integerp x)", Err(BadMultiplier)),
    ] {
        let rounded = BoundRule::Round(compare(low), types_of_x(&[known])).into();
        let total = sum(vec![("1", rounded), ("1", compare(high))]);
        assert_eq!(absurd(&[low, high, known], total), verdict, "{low} {known}");
    }
}

#[test]
fn ring() {
    let ring = |from: &str, to: &str, hyps: &[&str]| {
        convert(hyps, from, Relation::Equal, ConvRule::Ring(term(to), types_of_x(hyps)))
    };
    let number = ["(acl2-numberp x)"];
    for (from, to, hyps) in [
        ("(* (+ x y) (+ x (- y)))", "(+ (* x x) (- (* y y)))", &[][..]),
        ("(+ x 0)", "x", &number),
        ("(< (* 2 x) 2)", "(< x 1)", &[]),
        ("(equal (- x) -1)", "(equal x 1)", &number),
    ] {
        assert_eq!(ring(from, to, hyps), Ok(term(to)));
    }
    for (from, to) in [("(+ x 0)", "x"), ("(equal (+ x 1) 1)", "(equal x 0)")] {
        assert_eq!(ring(from, to, &[]), Err(TypeTooWide(term("x"))));
    }
    for (from, to) in [
        ("(* x (/ x))", "1"),
        ("(< x 0)", "(< (- x) 0)"),
        ("(< 0 x)", "(< 0 (* #c(0 1) x))"),
        ("(equal x 1)", "(equal 0 0)"),
        ("(equal 0 0)", "(equal x 1)"),
    ] {
        assert_eq!(ring(from, to, &number), Err(DifferentPolynomials(term(from), term(to))));
    }
    assert_eq!(ring("(< x 0)", "(equal x 0)", &number), Err(TypeTooWide(term("(< x 0)"))));
}
