//! Terms from text, and short names for the steps of a proof.

use clockstep_kernel::proof::{Citation, Conv, ConvRule, Fact, FactRule, Relation, Source};
use clockstep_kernel::{
    Assumption, Builtin, Checker, Definition, Func, Literal, Refusal, Symbol, Term, Theorem, Types,
    Value, define,
};
use clockstep_syntax::{ReadContext, acl2, acl2_package, read_one, standard_packages};
use std::cell::RefCell;

pub const SAME: Conv = Conv(None);

thread_local! {
    /// The functions that the running test has declared. The last of a name hides the others.
    static DECLARED: RefCell<Vec<Func>> = const { RefCell::new(Vec::new()) };
}

pub fn value(text: &str) -> Value {
    read_one(text, &ReadContext::new(&standard_packages(), acl2_package())).expect(text)
}

pub fn term(text: &str) -> Term {
    term_of(&value(text))
}

pub fn names(text: &str) -> Vec<Symbol> {
    text.split_whitespace().map(|name| acl2(&name.to_uppercase())).collect()
}

pub fn bindings(pairs: &[(&str, &str)]) -> Vec<(Symbol, Term)> {
    pairs.iter().map(|(name, text)| (names(name)[0], term(text))).collect()
}

fn term_of(form: &Value) -> Term {
    let Some((head, rest)) = form.as_cons() else {
        return match form.as_symbol() {
            Some(name) if name != Symbol::T && name != Symbol::NIL => Term::var(name),
            _ => Term::quote(form.clone()),
        };
    };
    if head.as_symbol() == Some(acl2("QUOTE")) {
        return Term::quote(rest.car().clone());
    }
    let args: Vec<Term> = rest.iter().map(term_of).collect();
    let Some(name) = head.as_symbol() else {
        let formals: Vec<Symbol> = head.cdr().car().iter().filter_map(Value::as_symbol).collect();
        return Term::lambda(&formals, term_of(head.cdr().cdr().car()), &args).expect("closed");
    };
    let func = match name.name() {
        "+" => Builtin::Plus.func(),
        "*" => Builtin::Times.func(),
        "-" => Builtin::Negate.func(),
        "/" => Builtin::Reciprocal.func(),
        _ => DECLARED.with_borrow(|declared| {
            let builtins = Builtin::ALL.iter().map(|builtin| builtin.func());
            let mut known = declared.iter().rev().copied().chain(builtins);
            known.find(|func| func.name() == name).expect("a known function")
        }),
    };
    Term::app(func, &args)
}

pub fn declare(name: &str, arity: usize) -> Func {
    let func = Func::declare(names(name)[0], arity);
    DECLARED.with_borrow_mut(|declared| declared.push(func));
    func
}

pub fn definition(formals: &str, body: &str) -> Definition {
    Definition { formals: names(formals), body: term(body) }
}

/// A function without recursion.
pub fn defun(name: &str, formals: &str, body: &str) -> Func {
    let func = declare(name, names(formals).len());
    define(vec![func], vec![definition(formals, body)], vec![], vec![]).expect(name);
    func
}

/// A leading `!` makes it the claim that the term is false.
pub fn literal(text: &str) -> Literal {
    text.strip_prefix('!').map_or_else(|| term(text).is(true), |rest| term(rest).is(false))
}

pub fn given(text: &str) -> Fact {
    FactRule::Assumed(literal(text)).into()
}

pub fn shape(text: &str) -> Fact {
    FactRule::Shape(term(text), None, None).into()
}

pub fn narrow(formula: &str, subject: &str) -> Fact {
    FactRule::Narrow { formula: given(formula), subject: term(subject) }.into()
}

pub fn cite(theorem: &Theorem, pairs: &[(&str, &str)], hyps: Vec<Conv>) -> Citation {
    Citation { source: Source::Theorem(theorem.clone()), bindings: bindings(pairs), hyps }
}

/// Takes an assumed literal to its constant.
pub fn by_assumption(text: &str) -> Conv {
    ConvRule::Decide(given(text), Term::boolean(literal(text).truth)).into()
}

pub fn axiom(name: &str) -> Theorem {
    Theorem::axiom(Symbol::acl2(&name.to_uppercase())).expect(name)
}

/// A theorem that is assumed, for tests of what may be done with one.
pub fn granted(hyps: &[&str], formula: Term) -> Theorem {
    let assumed = Theorem::assume(Assumption { name: acl2("GRANTED"), formula, is_axiom: false });
    prove(hyps, FactRule::Cite(cite(&assumed, &[], vec![]))).expect("a citation")
}

pub fn prove(hyps: &[&str], proof: impl Into<Fact>) -> Result<Theorem, Refusal> {
    let checker = Checker { packages: standard_packages(), keeps_proofs: false };
    checker.check(hyps.iter().map(|hyp| literal(hyp)).collect(), &[], &proof.into())
}

#[track_caller]
pub fn shows(hyps: &[&str], proof: impl Into<Fact>, subject: &str, types: Types) {
    let conclusion = prove(hyps, proof).map(|theorem| (theorem.term(), theorem.types()));
    assert_eq!(conclusion, Ok((term(subject), types)));
}

#[track_caller]
pub fn refuses(hyps: &[&str], proof: impl Into<Fact>, reason: Refusal) {
    assert_eq!(prove(hyps, proof).err(), Some(reason));
}

/// What a conversion makes of a term.
pub fn convert(
    hyps: &[&str],
    start: &str,
    relation: Relation,
    conv: impl Into<Conv>,
) -> Result<Term, Refusal> {
    prove(hyps, FactRule::Forward(shape(start), relation, conv.into())).map(|result| result.term())
}

pub fn mismatch(expected: &str, found: &str) -> Refusal {
    Refusal::Mismatch { expected: term(expected), found: term(found) }
}
