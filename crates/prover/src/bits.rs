//! A decision procedure for goals about bounded integers and Booleans.
//!
//! The goal is [evaluated](evaluate) to a [circuit](circuit), by [rules](rules) that the prelude
//! proves. The circuit is [refuted](refute) by a SAT [solver](solver), whose refutation is
//! [replayed](replay) in the kernel, with the help of [sweeping](sweep) and of [decision
//! diagrams](bdd). The kernel knows nothing of bits or of the solver.

mod bdd;
mod bounds;
mod branch;
mod circuit;
mod evaluate;
mod gate;
mod model;
mod refute;
mod replay;
mod rules;
pub mod schedule;
mod solver;
mod sweep;
#[cfg(test)]
mod tests;

use crate::evidence;
use crate::search::{Search, Settings};

use crate::waterfall::clause;
use crate::waterfall::split::{Depth, Splitting};
use crate::{Assignment, Reason};
use circuit::Circuit;
use clockstep_kernel::proof::Fact;
use clockstep_kernel::{Checker, Func, Literal, Symbol, Term, Theorem};
use evaluate::Evaluator;
use gate::Lit;
use rules::Rules;
use rustc_hash::FxHashSet;

use std::rc::Rc;

/// The most bits of a variable, and the longest shift to the left.
const WIDTH_LIMIT: i64 = 4096;

/// Why the decision procedure for words did not decide a goal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The term is not shown to be a Boolean or a bounded integer, and its value matters.
    Unbounded(Term),
    /// The recursion of this function did not come to an end.
    Recursion(Func),
    /// A word may be shifted left by more than 4,096 bits.
    TooWide,
    /// Evaluation nests too deeply.
    TooDeep,
    /// The steps ran out, with a circuit of so many gates.
    TooLarge { gates: usize },
}

enum Verdict {
    /// The literals contradict each other.
    Proved(Theorem),
    Refuted(Assignment),
    Undecided(Obstacle),
    /// No term has become a variable, so nobody expects to hear of the procedure.
    NoWords,
    /// The goal is not of this procedure's kind.
    Unfit,
    /// The host asked for that, or the kernel refused a step.
    Halted(Reason),
}

/// One question for the procedure.
struct Question<'q> {
    clause: &'q [Literal],

    settings: &'q Rc<Settings>,
    steps: u64,
    zeal: Zeal,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Zeal {
    /// The rest of the prover may yet succeed, so this gives up at the first sign of trouble.
    Tentative,
    /// The rest of the prover has failed.
    LastResort,
    /// A hint has asked for it.
    Forced,
}

/// The functions on words that have circuits of their own, or are defined by those.
const OPERATORS: [&str; 13] = [
    "BINARY-LOGAND",
    "BINARY-LOGIOR",
    "BINARY-LOGXOR",
    "LOGNOT",
    "ASH",
    "LOGBITP",
    "LOGCOUNT",
    "INTEGER-LENGTH",
    "FLOOR",
    "MOD",
    "TRUNCATE",
    "REM",
    "CEILING",
];

pub fn is_operator(name: Symbol) -> bool {
    OPERATORS.contains(&name.name()) && matches!(name.package(), "ACL2" | "COMMON-LISP")
}

/// Whether the literals call an operator on words, perhaps through other functions.
pub fn is_about_words(clause: &[Literal]) -> bool {
    let (mut seen, mut pending) =
        (FxHashSet::default(), Vec::from_iter(clause.iter().map(|it| it.term)));
    while let Some(term) = pending.pop() {
        for func in term.funcs().into_iter().filter(|&func| seen.insert(func)) {
            if is_operator(func.name()) {
                return true;
            }
            pending.extend(func.definition().map(|definition| definition.body));
        }
    }
    false
}

/// The verdict, and the steps that it took. Those are not taken from the search that asks. A
/// counterexample is one to `formula`, the conjecture that the goal has come from.
fn decide(outer: &Search, checker: &Checker, formula: Term, question: &Question) -> (Verdict, u64) {
    let Some(rules) = Rules::of(outer.database) else { return (Verdict::Unfit, 0) };
    let mut search = Search::new(outer.database, outer.host, outer.packages);
    search.step_limit = question.steps;
    search.start_goal(question.settings, question.clause.iter().map(|it| it.term));
    let mut evaluator = Evaluator::new(search, &rules, Circuit::new(checker));
    evaluator.shuns_products = question.zeal == Zeal::Tentative;
    evaluator.bounds.opaque_limit = match question.zeal {
        Zeal::Tentative => 16,
        Zeal::LastResort => 200,
        Zeal::Forced => usize::MAX,
    };
    let verdict = evaluator.decide(formula, question).unwrap_or_else(|reason| match reason {
        Reason::OutOfSteps => {
            Verdict::Undecided(Obstacle::TooLarge { gates: evaluator.circuit.len() })
        }
        reason => Verdict::Halted(reason),
    });
    let is_idle = question.zeal != Zeal::Forced && evaluator.bounds.variables.is_empty();
    let verdict = match verdict {
        Verdict::Undecided(Obstacle::Unbounded(_)) if is_idle => Verdict::NoWords,
        verdict => verdict,
    };
    (verdict, evaluator.search.steps)
}

impl Evaluator<'_> {
    fn decide(&mut self, formula: Term, question: &Question) -> Result<Verdict, Reason> {
        let checker = self.circuit.checker;
        let proved = |absurdity: Fact| {
            Ok(Verdict::Proved(checker.check(question.clause.to_vec(), &[], &absurdity)?))
        };
        let mut splitting = Splitting::of(clause::assumed(question.clause), Depth::Flatten);
        let Some(literals) = splitting.cases.first_mut().map(std::mem::take) else {
            return proved(splitting.prove(&mut |_| evidence::evident(Term::nil())));
        };
        let proved = |absurdity: Fact| proved(splitting.prove(&mut |_| absurdity.clone()));
        let consistent = self.assume(literals.clone());
        if question.zeal != Zeal::Forced && !self.fits(question.clause) {
            return self.search.halted.clone().map_or(Ok(Verdict::Unfit), Err);
        }
        if let Err(absurdity) = consistent {
            return proved(absurdity);
        }

        for known in literals {
            let (lit, step) = self.test(known.term);
            self.search.halted.clone().map_or(Ok(()), Err)?;
            if let Some(obstacle) = self.obstacle.take() {
                return Ok(Verdict::Undecided(obstacle));
            }
            let (lit, known) = (lit.negated_if(!known.truth), known.forward(step));
            match known.absurdity() {
                Some(absurdity) => return proved(absurdity),
                None if lit == Lit::TRUE => {}
                None => self.path.push(lit, known),
            }
        }
        Ok(match self.refute_goal()? {
            Ok(absurdity) => return proved(absurdity),
            Err(model) => match self.counterexample(formula, &model) {
                Some(assignment) => Verdict::Refuted(assignment),
                None => self.blame().map_or(Verdict::Unfit, Verdict::Undecided),
            },
        })
    }

    /// Whether each variable is bounded, or the goal speaks of words.
    fn fits(&mut self, clause: &[Literal]) -> bool {
        let vars = clause::vars(clause);
        let is_bounded = |&name| {
            let value = self.evaluate(Term::var(name)).term;
            self.is_definite(value)
        };
        (!vars.is_empty() && vars.iter().all(is_bounded)) || is_about_words(clause)
    }

    /// The opaque term that is most likely to have let in a false model: one that is a number.
    fn blame(&self) -> Option<Obstacle> {
        let opaque = &self.bounds.opaque;
        let is_operator =
            |it: &&Term| it.func().is_some_and(|func| !self.rules.about(func).is_empty());
        let operands = opaque.iter().filter(is_operator).flat_map(|it| it.args());
        let first = operands.copied().find(|it| opaque.contains(it)).or(opaque.last().copied());
        first.map(Obstacle::Unbounded)
    }
}
