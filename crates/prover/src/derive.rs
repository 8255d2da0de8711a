//! Small proofs that need no search: taking formulas apart, and putting them together.

pub mod basics;

use crate::evidence::{self, KEEP, Known, by_contradiction, cases, meet, opposite, take_branch};
use crate::terms::{self, is_named};
use clockstep_kernel::proof::{Fact, FactRule};
use clockstep_kernel::{Builtin, Checker, Func, Kind, Literal, Refusal, Term, Theorem, with_stack};

/// Checks a proof that is small enough to keep in any case.
pub fn check(hyps: Vec<Literal>, proof: &Fact) -> Result<Theorem, Refusal> {
    Checker { keeps_proofs: true, ..Checker::default() }.check(hyps, &[], proof)
}

/// The formula, from the theorem that its denial is contradictory.
pub fn from_refutation(
    checker: &Checker,
    formula: Term,
    refuted: &Theorem,
) -> Result<Theorem, Refusal> {
    let absurdity = Known::cited(refuted, &[], vec![Known::assumed(formula.is(false)).decision()]);
    checker.check(Vec::new(), &[], &by_contradiction(formula.is(true), absurdity.proof).proof)
}

/// Functions that only mark their argument for the prover.
pub fn is_marker(func: Func) -> bool {
    let is_identity =
        func.definition().is_some_and(|definition| definition.body.as_var().is_some());
    func.arity() == 1
        && is_identity
        && ["FORCE", "CASE-SPLIT", "DOUBLE-REWRITE"].iter().any(|name| is_named(func, name))
}

/// A `syntaxp` or `bind-free` hypothesis, which is true in the logic.
pub fn is_syntactic(term: Term) -> bool {
    terms::is_call_of(term, "SYNP")
        && term
            .func()
            .and_then(Func::definition)
            .is_some_and(|definition| definition.body == Term::t())
}

/// The parts of a conjunction that holds, or of a disjunction that fails.
pub fn conjuncts(literal: Literal, parts: &mut Vec<Literal>) {
    let literal = evidence::stripped(literal);
    match (literal.term.as_builtin(), literal.truth) {
        (Some((Builtin::If, &[a, b, c])), true) if c == Term::nil() => with_stack(|| {
            conjuncts(a.is(true), parts);
            conjuncts(b.is(true), parts);
        }),
        (Some((Builtin::If, &[a, b, c])), false) if b == a || b == Term::t() => with_stack(|| {
            conjuncts(a.is(false), parts);
            conjuncts(c.is(false), parts);
        }),
        _ if literal == Term::t().is(true) => {}
        _ => parts.push(literal),
    }
}

/// One of the implications that a formula is a conjunction of.
#[derive(Clone, Debug)]
pub struct Sequent {
    pub hyps: Vec<Literal>,
    pub conclusion: Literal,
}

pub fn sequents(formula: Term) -> Vec<Sequent> {
    fn collect(literal: Literal, hyps: &[Literal], found: &mut Vec<Sequent>) {
        let mut conclusions = Vec::new();
        conjuncts(literal, &mut conclusions);
        for conclusion in conclusions {
            match (conclusion.term.as_builtin(), conclusion.truth) {
                (Some((Builtin::Implies, &[hyp, rest])), true) => {
                    let mut hyps = hyps.to_vec();
                    conjuncts(hyp.is(true), &mut hyps);
                    with_stack(|| collect(rest.is(true), &hyps, found));
                }
                _ => found.push(Sequent { hyps: hyps.to_vec(), conclusion }),
            }
        }
    }
    let mut found = Vec::new();
    collect(formula.is(true), &[], &mut found);
    found
}

/// The truth of a formula, if the known literals decide it by its connectives alone.
pub fn decide(term: Term, known: &[Known]) -> Option<Known> {
    if let Some(value) = term.value() {
        return Some(Known::new(term, !value.is_nil(), evidence::evident(term)));
    }
    if let Some(found) = known.iter().find(|known| known.term == term) {
        return Some(found.clone());
    }
    with_stack(|| match term.as_builtin() {
        Some((Builtin::If, &[test, then, otherwise])) => {
            let branch = |test: &Known| {
                let result = if test.truth && then == test.term {
                    test.clone()
                } else {
                    decide(if test.truth { then } else { otherwise }, known)?
                };
                Some(result.backward(term, take_branch(test)))
            };
            if let Some(test) = decide(test, known) {
                return branch(&test);
            }
            let if_not = branch(&Known::assumed(test.is(false)))?;
            let if_so = branch(&Known::assumed(test.is(true)))
                .filter(|if_so| if_so.truth == if_not.truth)?;
            Some(Known::new(term, if_so.truth, cases(test.is(true), if_so.proof, if_not.proof)))
        }
        Some((Builtin::Not, &[inner])) => {
            let inner = decide(inner, known)?;
            Some(Known::new(term, !inner.truth, FactRule::Shape(term, Some(inner.proof), None)))
        }
        Some((Builtin::Equal, &[a, b])) => {
            let (a, b) = (decide(a, known)?, decide(b, known)?);
            (a.truth != b.truth).then(|| {
                Known::new(term, false, FactRule::Shape(term, Some(a.proof), Some(b.proof)))
            })
        }
        builtin => {
            let is_connective = matches!(builtin, Some((Builtin::Implies | Builtin::Iff, _)))
                || matches!(term.kind(), Kind::Let { .. });
            let body = terms::opened(term).filter(|_| {
                is_connective || term.func().is_some_and(is_marker) || is_syntactic(term)
            })?;
            Some(decide(body.term, known)?.backward(term, body.conv))
        }
    })
}

/// A contradiction, if the literals give the known formula the other truth.
pub fn clash(formula: &Known, literals: &[Known]) -> Option<Fact> {
    let decided =
        decide(formula.term, literals).filter(|decided| decided.truth != formula.truth)?;
    Some(meet(formula.proof.clone(), decided.proof))
}

pub fn assumed(literals: &[Literal]) -> Vec<Known> {
    literals.iter().map(|&literal| Known::assumed(literal).stripped()).collect()
}

/// The conclusion of one of a known formula's sequents, where its hypotheses are assumed.
pub fn conclude(formula: &Known, sequent: &Sequent) -> Result<Known, Refusal> {
    if formula.literal() == sequent.conclusion {
        return Ok(formula.clone());
    }
    let mut literals = assumed(&sequent.hyps);
    if let Some(hyp) = literals.iter().find(|hyp| hyp.literal() == sequent.conclusion) {
        return Ok(hyp.clone());
    }
    literals.push(Known::assumed(opposite(sequent.conclusion)).stripped());
    let among_hyps = || literals.iter().find_map(|hyp| clash(hyp, &literals));
    let absurdity = clash(formula, &literals)
        .or_else(among_hyps)
        .ok_or(Refusal::Unproved(sequent.conclusion.term))?;
    Ok(by_contradiction(sequent.conclusion, absurdity))
}

/// A theorem's formula, as rules read it.
pub fn stated(theorem: &Theorem) -> Known {
    let known = Known::cited(theorem, &[], Vec::new());
    known.forward(terms::as_rule(known.term))
}

/// `(equal (f formals...) body)`, if the function has a definition.
pub fn definition_theorem(func: Func) -> Option<Theorem> {
    let definition = func.definition()?;
    let equation = Builtin::Equal.of([terms::call(func, &definition.formals), definition.body]);
    let reflexivity = Builtin::Equal.of([definition.body, definition.body]);
    let known = Known::new(reflexivity, true, evidence::evident(reflexivity));
    check(
        Vec::new(),
        &known.backward(equation, evidence::args(vec![evidence::open(KEEP), KEEP])).proof,
    )
    .ok()
}

/// From `(implies p q)` and `p`, the theorem `q`.
pub fn modus_ponens(implication: &Theorem, antecedent: &Theorem) -> Result<Theorem, Refusal> {
    let Some((Builtin::Implies, &[_, consequent])) = implication.formula()?.as_builtin() else {
        return Err(Refusal::WrongShape(implication.term()));
    };
    let literals =
        [Known::cited(antecedent, &[], Vec::new()), Known::assumed(consequent.is(false))];
    let absurdity = clash(&Known::cited(implication, &[], Vec::new()), &literals)
        .ok_or(Refusal::Unproved(consequent))?;
    check(Vec::new(), &by_contradiction(consequent.is(true), absurdity).proof)
}

/// A theorem with hypotheses as the formula `(implies (and hyps...) term)`.
pub fn implication(theorem: &Theorem) -> Result<Theorem, Refusal> {
    let goal = evidence::implies(theorem.hyps(), theorem.term());
    let all: Vec<Known> = theorem.hyps().iter().copied().map(Known::assumed).collect();
    let conclusion = Known::cited(theorem, &[], all.iter().map(Known::decision).collect());
    let show = |known: &[Known]| {
        decide(goal, known).map(|shown| shown.proof).ok_or(Refusal::Unproved(goal))
    };
    let mut proof = show(&[&all[..], &[conclusion]].concat())?;
    for (index, &hyp) in theorem.hyps().iter().enumerate().rev() {
        proof =
            cases(hyp, proof, show(&[&[Known::assumed(opposite(hyp))], &all[..index]].concat())?);
    }
    check(Vec::new(), &proof)
}
