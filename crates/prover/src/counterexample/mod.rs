//! The search for values that make a conjecture false.
//!
//! A [sketch](sketch) gives the variables the shapes and types that the hypotheses ask for, by
//! running their definitions backwards. Its holes are [filled](fill) at random within the bounds
//! that remain, and what is found is [made small](shrink). None of that needs to be right: the
//! kernel's evaluator confirms every result on the conjecture as it was given. The search is seeded
//! and counts its work, so its result is the same on every machine.

mod fill;
mod palette;
mod shrink;
mod sketch;

use crate::Goal;
use clockstep_kernel::{Builtin, Literal, Packages, Symbol, Term, Value, evaluate_at};
use fastrand::Rng;
use palette::Palette;
use sketch::Sketch;

/// A value for each variable.
pub type Assignment = Vec<(Symbol, Value)>;

/// How long to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// A few milliseconds, for a conjecture that is probably true.
    Quick,
    /// A fraction of a second, for one whose proof failed.
    Thorough,
}

/// Values at which `formula` is `nil`. The `checkpoints` of a failed proof say where to look.
pub fn counterexample(
    formula: Term,
    checkpoints: &[Goal],
    packages: &Packages,
    effort: Effort,
) -> Option<Assignment> {
    let denied = |goal: &Goal| goal.clause.iter().map(|term| term.is(false)).collect();
    let guides: Vec<Vec<Literal>> = checkpoints.iter().map(denied).collect();
    let condition = Builtin::Not.of([formula]);
    smallest(&formula.vars(), condition, &guides, packages, effort, &mut |_| true)
}

/// Values for `variables` that satisfy `condition`, and that `is_wanted` accepts. It is asked a
/// few thousand times at most, so it may run a program on them.
pub fn example(
    variables: &[Symbol],
    condition: Term,
    packages: &Packages,
    effort: Effort,
    is_wanted: &mut Test,
) -> Option<Assignment> {
    smallest(variables, condition, &[], packages, effort, is_wanted)
}

/// The most bits in a number that others are derived from, since that work takes no fuel.
const BIT_LIMIT: usize = 1 << 14;

/// A question about the values of some variables.
pub type Test<'a> = dyn FnMut(&[(Symbol, Value)]) -> bool + 'a;

fn smallest(
    variables: &[Symbol],
    condition: Term,
    guides: &[Vec<Literal>],
    packages: &Packages,
    effort: Effort,
    is_wanted: &mut Test,
) -> Option<Assignment> {
    let (sketches, fuel) = match effort {
        Effort::Quick => (60, 250_000),
        Effort::Thorough => (1500, 6_000_000),
    };
    let mut search = Search::new(condition, Palette::of(condition), packages, (sketches, fuel));
    let found = search.find(variables, guides, is_wanted)?;
    search.fuel = fuel / 2;
    Some(shrink::smallest(found, &mut |values| search.accepts(values, is_wanted)))
}

/// The values, made small, if `formula` is `nil` at them.
pub(crate) fn confirmed(
    formula: Term,
    values: Assignment,
    packages: &Packages,
) -> Option<Assignment> {
    let mut fuel = 20_000_000;
    let is_false = |values: &[(Symbol, Value)], fuel: &mut u64| {
        evaluate_at(formula, values, packages, fuel).is_ok_and(|value| value.is_nil())
    };
    is_false(&values, &mut fuel).then(|| {
        fuel = 2_000_000;
        shrink::smallest(values, &mut |values| is_false(values, &mut fuel))
    })
}

/// Whether a glance, of a few microseconds, finds values that satisfy the condition.
pub(crate) fn is_plainly_satisfiable(condition: Term, packages: &Packages) -> bool {
    let mut search = Search::new(condition, Palette::default(), packages, (3, 5000));
    search.find(&condition.vars(), &[], &mut |_| true).is_some()
}

/// What every part of the search draws on.
struct Search<'a> {
    condition: Term,
    packages: &'a Packages,
    palette: Palette,
    random: Rng,
    sketches: usize,
    /// Calls of functions left to the whole search.
    fuel: u64,
    /// Calls of functions for one evaluation, at the smallest size. It grows until the condition has
    /// been evaluated to its end.
    call_limit: u64,
    has_finished: bool,
    /// Roughly how long the lists and how large the numbers of this round are.
    size: usize,
}

const FILLINGS_PER_SKETCH: usize = 4;

impl<'a> Search<'a> {
    fn new(
        condition: Term,
        palette: Palette,
        packages: &'a Packages,
        (sketches, fuel): (usize, u64),
    ) -> Search<'a> {
        Search {
            condition,
            packages,
            palette,
            random: Rng::with_seed(0),
            sketches,
            fuel,
            call_limit: 20_000,
            has_finished: false,
            size: 0,
        }
    }

    fn accepts(&mut self, values: &[(Symbol, Value)], is_wanted: &mut Test) -> bool {
        let verdict = self.holds(self.condition.is(true), values);
        self.has_finished |= verdict.is_some();
        if !self.has_finished {
            self.call_limit = self.fuel.min(15 * self.call_limit);
        }
        verdict == Some(true) && is_wanted(values)
    }

    fn find(
        &mut self,
        variables: &[Symbol],
        guides: &[Vec<Literal>],
        is_wanted: &mut Test,
    ) -> Option<Assignment> {
        if variables.is_empty() {
            let value = evaluate_at(self.condition, &[], self.packages, &mut self.fuel).ok()?;
            return (!value.is_nil() && is_wanted(&[])).then(Vec::new);
        }
        for round in 0..self.sketches {
            // Small values come first, but sizes keep cycling: most flaws show at small ones.
            self.size = 1 + round / 6 % (4 + round / 30).min(12);
            if self.fuel == 0 {
                break;
            }
            let guide = guides.get(round / 2 % guides.len().max(1)).filter(|_| round % 2 == 1);
            let Some(sketch) = Sketch::draw(self, guide.map_or(&[], Vec::as_slice)) else {
                continue;
            };
            for _ in 0..FILLINGS_PER_SKETCH {
                if let Some(values) = self.fill(&sketch, variables)
                    && self.accepts(&values, is_wanted)
                {
                    return Some(values);
                }
            }
        }
        None
    }

    fn value(&mut self, term: Term, values: &[(Symbol, Value)]) -> Option<Value> {
        let granted = self.fuel.min(self.call_limit * self.size.max(1) as u64);
        let mut left = granted;
        let value = evaluate_at(term, values, self.packages, &mut left);
        self.spend(granted - left + 5);
        value.ok()
    }

    fn spend(&mut self, calls: u64) {
        self.fuel = self.fuel.saturating_sub(calls);
    }

    fn holds(&mut self, literal: Literal, values: &[(Symbol, Value)]) -> Option<bool> {
        Some(self.value(literal.term, values)?.is_nil() != literal.truth)
    }

    /// True so many times in ten.
    fn chance(&mut self, tenths: u8) -> bool {
        self.random.u8(..10) < tenths
    }

    fn one_of<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        // A 32-bit draw is the same on every platform.
        (!items.is_empty()).then(|| items[self.random.u32(..items.len() as u32) as usize].clone())
    }
}
