//! The reasons for which the kernel refuses a step.

use crate::{Func, Literal, Stuck, Term};
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Refusal {
    NotAssumed(Literal),
    /// A step needs a fact about one term and was given one about another.
    Mismatch {
        expected: Term,
        found: Term,
    },
    /// The rule does not apply to a term of this form.
    WrongShape(Term),
    /// What is known of the term's type is not enough.
    TypeTooWide(Term),
    /// A step that keeps only truth was used where the value matters.
    OnlyTruthKept(Term),
    HypothesisNotShown(Literal),
    WrongCount,
    NoSuchPremise(usize),
    Stuck(Stuck),
    DifferentPolynomials(Term, Term),
    BadMultiplier,
    NotAbsurd,
    TooLarge,
    /// Two definitions of the package of this name meet in one proof.
    PackageClash(String),
    /// The theorem has hypotheses, or does not say that its term is true.
    NotAFormula(Term),
    AlreadyIntroduced(Func),
    NotIntroduced(Func),
    /// The formals repeat, are too few or too many, or miss a variable of this term.
    BadFormals(Term),
    /// No theorem was given for this condition of termination or of functional instantiation.
    Unproved(Term),
    NotReplaceable(Func),
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A term can be exponentially larger on paper than in memory.
        let show = |term: &Term| {
            if term.size() < 400 { format!("{term:?}") } else { "a large term".into() }
        };
        let claim = |literal: &Literal| format!("{} is {}", show(&literal.term), literal.truth);
        match self {
            Refusal::NotAssumed(literal) => {
                write!(out, "it is not assumed that {}", claim(literal))
            }
            Refusal::Mismatch { expected, found } => {
                write!(out, "expected {}, found {}", show(expected), show(found))
            }
            Refusal::WrongShape(term) => write!(out, "the rule does not apply to {}", show(term)),
            Refusal::TypeTooWide(term) => {
                write!(out, "too little is known of the type of {}", show(term))
            }
            Refusal::OnlyTruthKept(term) => {
                write!(out, "the value of {} matters, not only its truth", show(term))
            }
            Refusal::HypothesisNotShown(literal) => {
                write!(out, "it is not shown that {}", claim(literal))
            }
            Refusal::WrongCount => write!(out, "a step has the wrong number of parts"),
            Refusal::NoSuchPremise(index) => write!(out, "there is no premise {index}"),
            Refusal::Stuck(Stuck::Variable(name)) => {
                write!(out, "cannot evaluate the variable {name:?}")
            }
            Refusal::Stuck(Stuck::Unspecified(func)) => {
                write!(out, "cannot evaluate a call of {func:?}")
            }
            Refusal::Stuck(Stuck::OutOfFuel) | Refusal::TooLarge => {
                write!(out, "the proof exceeds the kernel's limits")
            }
            Refusal::DifferentPolynomials(a, b) => {
                write!(out, "{} and {} differ as polynomials", show(a), show(b))
            }
            Refusal::BadMultiplier => {
                write!(out, "an inequality needs a positive rational multiplier")
            }
            Refusal::NotAbsurd => write!(out, "the sum of the inequalities is no contradiction"),
            Refusal::PackageClash(name) => write!(out, "the package {name} has two definitions"),
            Refusal::NotAFormula(term) => write!(out, "{} is not proved outright", show(term)),
            Refusal::AlreadyIntroduced(func) => write!(out, "{func:?} already has a meaning"),
            Refusal::NotIntroduced(func) => write!(out, "{func:?} has no meaning in the logic"),
            Refusal::BadFormals(term) => write!(out, "the formals do not fit {}", show(term)),
            Refusal::Unproved(term) => write!(out, "the obligation {} is not proved", show(term)),
            Refusal::NotReplaceable(func) => {
                write!(out, "{func:?} cannot be replaced by that function")
            }
        }
    }
}

impl std::error::Error for Refusal {}

/// `Ok` if the condition holds.
pub(crate) fn require(condition: bool, refusal: impl FnOnce() -> Refusal) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(refusal()) }
}

pub(crate) fn require_same(expected: Term, found: Term) -> Result<(), Refusal> {
    require(expected == found, || Refusal::Mismatch { expected, found })
}
