//! The rules of inference. Proofs are plain data, and mean nothing until they are checked.
//!
//! There are three judgments, each under the literals assumed so far:
//!
//! - A [`Fact`] shows that a term lies in a set of [`Types`](crate::Types). Truth, falsity and
//!   contradiction are the sets non-`nil`, `nil` and empty. A contradiction serves as any fact.
//! - A [`Conv`] takes a term with a pending substitution to another term in a [`Relation`] to it.
//!   The substitution is applied only to what survives, so a dead branch costs nothing.
//! - A [`Bound`] shows that a polynomial is zero, non-negative or positive.
//!
//! A step that several others share is checked once.

use crate::{Literal, Symbol, Term, Theorem, Value};
use std::sync::Arc;

/// What a conversion keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    Iff,
}

/// A theorem that a step cites.
#[derive(Clone, Debug)]
pub enum Source {
    Theorem(Theorem),
    /// One of those given to the checker. This lets a proof be built before its subgoals' proofs.
    Premise(usize),
}

/// An instance of a theorem whose hypotheses hold.
#[derive(Clone, Debug)]
pub struct Citation {
    pub source: Source,
    pub bindings: Vec<(Symbol, Term)>,
    /// Each takes its hypothesis, under `bindings`, to a constant of the right truth.
    pub hyps: Vec<Conv>,
}

#[derive(Debug)]
pub enum FactRule {
    /// The literal is assumed.
    Assumed(Literal),
    /// The type of a constant, or of a built-in call given facts about its first two arguments.
    Shape(Term, Option<Fact>, Option<Fact>),
    /// Two facts about one term.
    Meet(Fact, Fact),
    /// From a fact about a formula, the type of a term that it tests.
    Narrow { formula: Fact, subject: Term },
    /// From the type of a term, the truth of a formula that tests it.
    Recognize { formula: Term, subject: Fact },
    /// A fact about one term, shown with `test` assumed true and then with it assumed false.
    Cases { test: Term, then: Fact, otherwise: Fact },
    /// A fact, carried to what its term converts to.
    Forward(Fact, Relation, Conv),
    /// A fact about what the term converts to, carried back to the term.
    Backward(Term, Relation, Conv, Fact),
    /// The conclusion of the cited instance.
    Cite(Citation),
    /// A contradiction, from a bound on a constant that the constant does not meet.
    Absurd(Bound),
}

#[derive(Debug)]
pub enum ConvRule {
    /// One conversion, then another on its result.
    Then(Conv, Conv),
    /// Converts each argument, keeping its value; under `not`, `implies` and `iff`, its truth.
    Args(Vec<Conv>),
    /// Converts the test of an `if`. If that gives a constant, only the live branch remains;
    /// if not, each branch is converted assuming what leads to it.
    If { test: Conv, then: Conv, otherwise: Conv },
    /// As `If`, on `(if a a b)` where only truth matters: the first branch becomes `t`.
    Or { test: Conv, otherwise: Conv },
    /// Replaces a call of a defined function or a lambda expression by its body, converted.
    Open(Conv),
    /// Replaces the left side of a cited `equal` or `iff` by its right side, converted.
    Rewrite(Citation, Conv),
    /// Replaces a ground term by its value.
    Evaluate,
    /// Replaces the term by a constant that a fact about it determines.
    Decide(Fact, Term),
    /// Replaces one side of a true `equal` by the other.
    Equate(Fact),
    /// Replaces the term by one that converts to it.
    Reverse(Term, Conv),
    /// Replaces a number by one with the same polynomial; or a comparison of numbers by one whose
    /// difference of sides is a multiple of its own. Facts show which other terms are numbers.
    Ring(Term, Vec<Fact>),
}

#[derive(Debug)]
pub enum BoundRule {
    /// From `(< a b)`: `b - a > 0` or, if false, `a - b >= 0`. From `(equal a b)`: `a - b = 0`.
    Compare(Fact),
    /// A Farkas sum. The multiplier of an inequality is a positive rational.
    Sum(Vec<(Value, Bound)>),
    /// The product of two bounds. The facts show that the first is on a rational.
    Product(Bound, Bound, Vec<Fact>),
    /// An equation, times any term.
    Scale(Bound, Term),
    /// An inequality tightened, given facts that its atoms are integers.
    Round(Bound, Vec<Fact>),
}

#[derive(Clone, Debug)]
pub struct Fact(pub Arc<FactRule>);

/// `None` only applies the pending substitution.
#[derive(Clone, Debug, Default)]
pub struct Conv(pub Option<Arc<ConvRule>>);

#[derive(Clone, Debug)]
pub struct Bound(pub Arc<BoundRule>);

impl From<FactRule> for Fact {
    fn from(rule: FactRule) -> Fact {
        Fact(Arc::new(rule))
    }
}

impl From<ConvRule> for Conv {
    fn from(rule: ConvRule) -> Conv {
        Conv(Some(Arc::new(rule)))
    }
}

impl From<BoundRule> for Bound {
    fn from(rule: BoundRule) -> Bound {
        Bound(Arc::new(rule))
    }
}
