//! Short ways to build the kernel's proofs, and results that carry theirs.

use clockstep_kernel::proof::{Citation, Conv, ConvRule, Fact, FactRule, Relation, Source};
use clockstep_kernel::{Bindings, Builtin, Literal, Term, Theorem, Types};

pub const KEEP: Conv = Conv(None);

/// A term's truth, with its proof.
#[derive(Clone, Debug)]
pub struct Known {
    pub term: Term,
    pub truth: bool,
    pub proof: Fact,
}

impl Known {
    pub fn new(term: Term, truth: bool, proof: impl Into<Fact>) -> Known {
        Known { term, truth, proof: proof.into() }
    }

    pub fn assumed(literal: Literal) -> Known {
        Known::new(literal.term, literal.truth, FactRule::Assumed(literal))
    }

    /// An instance of a theorem, given its hypotheses.
    pub fn cited(theorem: &Theorem, bindings: &Bindings, hyps: Vec<Conv>) -> Known {
        let truth = theorem.types() != Types::NIL;
        Known::new(
            theorem.term().substitute(bindings),
            truth,
            FactRule::Cite(cite(theorem, bindings, hyps)),
        )
    }

    pub fn literal(&self) -> Literal {
        self.term.is(self.truth)
    }

    /// The same knowledge about a term that is not a negation.
    pub fn stripped(mut self) -> Known {
        while let Some((Builtin::Not, &[inner])) = self.term.as_builtin() {
            self = Known::new(
                inner,
                !self.truth,
                FactRule::Narrow { formula: self.proof, subject: inner },
            );
        }
        self
    }

    /// Converts the term to its truth.
    pub fn decision(&self) -> Conv {
        decide(self.proof.clone(), Term::boolean(self.truth))
    }

    /// The same truth, of what the term was rewritten to.
    pub fn forward(&self, rewritten: Rewritten) -> Known {
        match rewritten.conv.0 {
            None => self.clone(),
            Some(_) => Known::new(
                rewritten.term,
                self.truth,
                FactRule::Forward(self.proof.clone(), Relation::Iff, rewritten.conv),
            ),
        }
    }

    /// The same truth, of a term that `conv` takes to this one.
    pub fn backward(self, term: Term, conv: Conv) -> Known {
        Known::new(term, self.truth, FactRule::Backward(term, Relation::Iff, conv, self.proof))
    }

    /// A contradiction, if the term is a constant of the other truth.
    pub fn absurdity(&self) -> Option<Fact> {
        let value = self.term.value()?;
        (value.is_nil() == self.truth).then(|| meet(self.proof.clone(), evident(self.term)))
    }
}

/// The type of some term. It needs no proof if it is everything, or the term is a constant.
#[derive(Clone, Debug)]
pub struct Typed {
    pub types: Types,
    pub proof: Option<Fact>,
}

impl Typed {
    pub const ANY: Typed = Typed { types: Types::ALL, proof: None };

    pub fn new(types: Types, proof: impl Into<Fact>) -> Typed {
        if types == Types::ALL { Typed::ANY } else { Typed { types, proof: Some(proof.into()) } }
    }

    pub fn fact(&self, term: Term) -> Fact {
        self.proof.clone().unwrap_or_else(|| evident(term))
    }

    pub fn known(&self, term: Term) -> Option<Known> {
        self.types.truth().map(|truth| Known::new(term, truth, self.fact(term)))
    }

    pub fn meet(self, other: Typed, term: Term) -> Typed {
        if self.types.within(other.types) {
            self
        } else if other.types.within(self.types) {
            other
        } else {
            Typed::new(self.types & other.types, meet(self.fact(term), other.fact(term)))
        }
    }
}

impl From<Known> for Typed {
    fn from(known: Known) -> Typed {
        Typed::new(Types::of_truth(known.truth), known.proof)
    }
}

/// A term, and the conversion that led to it.
#[derive(Clone, Debug)]
pub struct Rewritten {
    pub term: Term,
    pub conv: Conv,
}

impl Rewritten {
    pub fn new(term: Term, conv: impl Into<Conv>) -> Rewritten {
        Rewritten { term, conv: conv.into() }
    }

    pub fn same(term: Term) -> Rewritten {
        Rewritten { term, conv: KEEP }
    }

    pub fn decided(known: &Known) -> Rewritten {
        Rewritten::new(Term::boolean(known.truth), known.decision())
    }

    /// This step, then one that starts from its result.
    pub fn then(self, next: Rewritten) -> Rewritten {
        Rewritten { term: next.term, conv: then(self.conv, next.conv) }
    }

    /// The truth of the result, if that is a constant.
    pub fn truth(&self) -> Option<bool> {
        self.term.value().map(|value| !value.is_nil())
    }
}

/// Keeps an idle first step, since it applies the pending substitution for the second.
pub fn then(first: Conv, second: Conv) -> Conv {
    if second.0.is_none() { first } else { ConvRule::Then(first, second).into() }
}

pub fn args(convs: Vec<Conv>) -> Conv {
    if convs.iter().all(|conv| conv.0.is_none()) { KEEP } else { ConvRule::Args(convs).into() }
}

/// Converts one of `count` arguments.
pub fn at_arg(index: usize, count: usize, conv: Conv) -> Conv {
    let mut convs = vec![KEEP; count];
    convs[index] = conv;
    args(convs)
}

pub fn branches(test: Conv, then: Conv, otherwise: Conv) -> Conv {
    ConvRule::If { test, then, otherwise }.into()
}

/// Takes an `if` to the branch that its known test selects.
pub fn take_branch(test: &Known) -> Conv {
    branches(test.decision(), KEEP, KEEP)
}

pub fn open(body: Conv) -> Conv {
    ConvRule::Open(body).into()
}

pub fn decide(fact: Fact, constant: Term) -> Conv {
    ConvRule::Decide(fact, constant).into()
}

pub fn equate(equation: &Known) -> Conv {
    ConvRule::Equate(equation.proof.clone()).into()
}

pub fn reverse(target: Term, conv: Conv) -> Conv {
    if conv.0.is_none() { KEEP } else { ConvRule::Reverse(target, conv).into() }
}

pub fn cite(theorem: &Theorem, bindings: &Bindings, hyps: Vec<Conv>) -> Citation {
    Citation { source: Source::Theorem(theorem.clone()), bindings: bindings.to_vec(), hyps }
}

/// Rewrites by an equation or equivalence, converting its right side with `right`.
pub fn apply(theorem: &Theorem, bindings: &Bindings, hyps: Vec<Conv>, right: Conv) -> Conv {
    ConvRule::Rewrite(cite(theorem, bindings, hyps), right).into()
}

/// The contradiction that a subgoal will supply, given its literals under `bindings`.
pub fn premise<'a>(
    index: usize,
    bindings: &Bindings,
    literals: impl IntoIterator<Item = &'a Known>,
) -> Fact {
    let hyps = literals.into_iter().map(Known::decision).collect();
    FactRule::Cite(Citation { source: Source::Premise(index), bindings: bindings.to_vec(), hyps })
        .into()
}

/// What a term's own form says of its type.
pub fn evident(term: Term) -> Fact {
    FactRule::Shape(term, None, None).into()
}

pub fn meet(first: Fact, second: Fact) -> Fact {
    FactRule::Meet(first, second).into()
}

/// Joins a proof under `literal` and one under its opposite.
pub fn cases(literal: Literal, if_so: Fact, if_not: Fact) -> Fact {
    let (then, otherwise) = if literal.truth { (if_so, if_not) } else { (if_not, if_so) };
    FactRule::Cases { test: literal.term, then, otherwise }.into()
}

pub fn opposite(literal: Literal) -> Literal {
    literal.term.is(!literal.truth)
}

/// The literal, given a contradiction under its opposite.
pub fn by_contradiction(literal: Literal, absurdity: Fact) -> Known {
    Known::new(
        literal.term,
        literal.truth,
        cases(literal, FactRule::Assumed(literal).into(), absurdity),
    )
}

/// The literal without its leading negations.
pub fn stripped(mut literal: Literal) -> Literal {
    while let Some((Builtin::Not, &[inner])) = literal.term.as_builtin() {
        literal = inner.is(!literal.truth);
    }
    literal
}

/// The formula that says the literal holds.
pub fn formula(literal: Literal) -> Term {
    if literal.truth { literal.term } else { Builtin::Not.of([literal.term]) }
}

pub fn conjunction(parts: impl DoubleEndedIterator<Item = Term>) -> Term {
    parts.rev().reduce(|rest, part| Builtin::If.of([part, rest, Term::nil()])).unwrap_or(Term::t())
}

/// `(implies (and hyps...) conclusion)`, or the conclusion alone.
pub fn implies(hyps: &[Literal], conclusion: Term) -> Term {
    if hyps.is_empty() {
        conclusion
    } else {
        Builtin::Implies.of([conjunction(hyps.iter().copied().map(formula)), conclusion])
    }
}

/// A formula that is `conclusion` where the literals hold, and true elsewhere.
pub fn guarded(literals: &[Literal], conclusion: Term) -> Term {
    literals.iter().rfold(conclusion, |rest, literal| match literal.truth {
        true => Builtin::If.of([literal.term, rest, Term::t()]),
        false => Builtin::If.of([literal.term, Term::t(), rest]),
    })
}

/// What an `if` is known to be, given its test.
pub fn in_branch(known: &Known, test: &Known) -> Known {
    let branch = known.term.args()[if test.truth { 1 } else { 2 }];
    known.forward(Rewritten::new(branch, take_branch(test)))
}
