//! The evaluation of `if`: both branches are followed, and their values merged.

use super::Obstacle;
use super::evaluate::Evaluator;
use super::gate::{self, Lit};
use super::refute::Roots;
use super::solver::{Answer, Effort};
use crate::Reason;
use crate::evidence::{self, KEEP, Known, Rewritten, by_contradiction};
use clockstep_kernel::proof::{Conv, Fact};
use clockstep_kernel::{Builtin, Func, Term, with_stack};
use rustc_hash::FxHashMap;

/// The most undecided tests that a recursion may go through.
const PATH_LIMIT: usize = 300;
/// For the question whether a branch is ever taken.
const EFFORT: Effort = Effort { window: usize::MAX, steps: 300_000 };
const EXPANSIONS: usize = 200_000;

/// The literals of the goal that are evaluated, then the tests that lead to the term at hand.
#[derive(Default)]
pub struct Path {
    pub lits: Vec<Lit>,
    /// For each, that it holds.
    pub known: Vec<Known>,
    /// For each, the terms whose values rest on it, and are forgotten with it.
    users: Vec<Vec<Term>>,
    /// The length of the part that the term at hand has relied on.
    pub reach: usize,
    /// The function being unrolled. A recursion ends only if its dead branches are not followed.
    pub unrolling: Option<Func>,
    /// The truth of each value that is an `if`.
    choices: FxHashMap<Term, (Lit, Conv)>,
}

impl Path {
    pub fn push(&mut self, lit: Lit, known: Known) {
        self.lits.push(lit);
        self.known.push(known);
        self.users.push(Vec::new());
    }

    /// Drops the last literal, and gives the terms whose values rest on it.
    fn pop(&mut self) -> Vec<Term> {
        self.lits.pop();
        self.known.pop();
        self.reach = self.reach.min(self.lits.len());
        self.users.pop().unwrap_or_default()
    }

    pub fn note_use(&mut self, term: Term) {
        if let Some(last) = self.reach.checked_sub(1) {
            self.users[last].push(term);
        }
    }
}

impl Evaluator<'_> {
    /// The literal for a term of which only the truth matters, and the step to it.
    pub(super) fn test(&mut self, term: Term) -> (Lit, Rewritten) {
        let value = self.evaluate(term);
        let (lit, conv) = self.truth_of(value.term);
        (lit, value.then(Rewritten::new(self.circuit.term(lit), conv)))
    }

    fn truth_of(&mut self, value: Term) -> (Lit, Conv) {
        if let Some(lit) = self.circuit.lit(value) {
            return (lit, KEEP);
        }
        if self.has_stopped() {
            return (Lit::TRUE, KEEP);
        }
        if let Some((Builtin::If, &[test, then, otherwise])) = value.as_builtin() {
            if let Some(known) = self.path.choices.get(&value) {
                return known.clone();
            }
            let [a, b, c] = [test, then, otherwise].map(|it| with_stack(|| self.truth_of(it)));
            let (lit, step) = self.circuit.gate([a.0, b.0, c.0]);
            let conv = evidence::then(evidence::branches(a.1, b.1, c.1), step.conv);
            self.path.choices.insert(value, (lit, conv.clone()));
            return (lit, conv);
        }
        match self.type_of(value).known(value) {
            Some(known) => (Lit::TRUE.negated_if(!known.truth), known.decision()),
            None => (self.circuit.input(value), gate::as_literal(value).conv),
        }
    }

    pub(super) fn branch(&mut self, test: Term, then: Term, otherwise: Term) -> Rewritten {
        let (mut lit, mut test) = self.test(test);
        if let Some(func) = self.path.unrolling.filter(|_| lit.node() != 0) {
            if self.path.lits.len() > PATH_LIMIT {
                self.obstacle.get_or_insert(Obstacle::Recursion(func));
            } else if let Some(known) = self.decide_on_path(lit) {
                (lit, test) =
                    (Lit::TRUE.negated_if(!known.truth), test.then(Rewritten::decided(&known)));
            }
        }
        if lit.node() == 0 {
            let value = self.evaluate(if lit == Lit::TRUE { then } else { otherwise });
            let (then, otherwise) =
                if lit == Lit::TRUE { (value.conv, KEEP) } else { (KEEP, value.conv) };
            return Rewritten::new(value.term, evidence::branches(test.conv, then, otherwise));
        }
        let (then, otherwise) = (self.given(lit, true, then), self.given(lit, false, otherwise));
        let parts = [test.term, then.term, otherwise.term];
        let choice = Builtin::If.of(parts);
        let conv = match [&test.conv, &then.conv, &otherwise.conv].map(|it| it.0.is_none()) {
            [true, true, true] => KEEP,
            _ => evidence::branches(test.conv, then.conv, otherwise.conv),
        };
        let merged = match (self.circuit.lit(then.term), self.circuit.lit(otherwise.term)) {
            (Some(then), Some(otherwise)) => self.circuit.gate([lit, then, otherwise]).1,
            _ => self.merge(choice, parts),
        };
        Rewritten::new(choice, conv).then(merged)
    }

    fn merge(&mut self, choice: Term, parts: [Term; 3]) -> Rewritten {
        let outer = self.path.unrolling.take();
        let merged = self.apply_rule(choice, &parts.map(Rewritten::same)).map(|it| self.after(it));
        self.path.unrolling = outer;
        merged.unwrap_or_else(|| {
            self.settle(choice);
            Rewritten::same(choice)
        })
    }

    /// The value of a term, where a test is known to have this truth.
    fn given(&mut self, test: Lit, truth: bool, term: Term) -> Rewritten {
        if term.value().is_some() || self.circuit.lit(term).is_some() {
            return Rewritten::same(term);
        }
        self.path.push(test.negated_if(!truth), Known::assumed(self.circuit.term(test).is(truth)));
        let value = self.evaluate(term);
        for user in self.path.pop() {
            self.values.remove(&user);
        }
        value
    }

    /// The truth of a test, if the path allows only one.
    fn decide_on_path(&mut self, test: Lit) -> Option<Known> {
        [true, false].into_iter().find_map(|truth| {
            let claim = self.circuit.term(test).is(truth);
            self.path.push(test.negated_if(truth), Known::assumed(evidence::opposite(claim)));
            let absurdity = self.refute_path();
            self.path.pop();
            Some(by_contradiction(claim, absurdity?))
        })
    }

    /// A contradiction in the path, whose last literal is only supposed.
    fn refute_path(&mut self) -> Option<Fact> {
        let lits = &self.path.lits;
        self.search.spend(lits.len() as u64 / 4);
        if self.circuit.sample_where(lits).is_some() {
            return None;
        }
        match self.circuit.solve(lits, EFFORT, &mut self.search) {
            Ok(Answer::Refuted(refutation)) => Some(refutation.cite(|lit| {
                let place = lits.iter().position(|&it| it == lit).unwrap_or_default();
                if place + 1 < lits.len() {
                    self.path.reach = self.path.reach.max(place + 1);
                }
                self.path.known[place].clone().stripped().decision()
            })),
            Ok(Answer::Satisfied(model)) => {
                self.circuit.add_samples(&model);
                None
            }
            Ok(_) => {
                let roots = Roots { lits: lits.clone(), known: self.path.known.clone() };
                let outcome = self.by_diagrams(&roots, EXPANSIONS)?;
                let absurdity = outcome.map_err(|model| self.circuit.add_samples(&model)).ok()?;
                self.path.reach = roots.lits.len() - 1;
                Some(absurdity)
            }
            Err(refusal) => {
                self.search.halted = Some(Reason::from(refusal));
                None
            }
        }
    }
}
