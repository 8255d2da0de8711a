//! When the prover turns to the decision procedure for words, and for how long.
//!
//! Rewriting proves many goals about words at once, so it goes first. The procedure interrupts it
//! now and then with a growing budget. Its steps are counted apart, so it costs no other proof.

use super::{Obstacle, Question, Verdict, Zeal, decide, is_about_words};
use crate::derive::from_refutation;
use crate::search::{DEFAULT_STEP_LIMIT, Search, Settings};
use crate::waterfall::{clause::Clause, prove_with_bits_at_checkpoints};
use crate::{Assignment, Options, Reason};
use clockstep_kernel::{Literal, Term, Theorem};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// An attempt on the whole conjecture.
struct Round {
    /// The steps of the search after which it is made. The last is also made when the search fails.
    due: u64,
    steps: u64,
    zeal: Zeal,
    /// For the waterfall, if the conjecture is more than a circuit, to bring out its words.
    waterfall_steps: u64,
}

const ROUNDS: [Round; 3] = [
    Round { due: 30_000, steps: 1_000_000, zeal: Zeal::Tentative, waterfall_steps: 0 },
    Round { due: 500_000, steps: 4_000_000, zeal: Zeal::Tentative, waterfall_steps: 100_000 },
    Round { due: 3_000_000, steps: 25_000_000, zeal: Zeal::LastResort, waterfall_steps: 1_000_000 },
];
/// For all the checkpoints of one attempt that the procedure fails on.
const CHECKPOINT_STEPS: u64 = 10_000_000;

/// What the procedure has done in one proof.
pub struct Attempts<'a> {
    options: &'a Options,
    formula: Term,
    /// Those of the conjecture.
    settings: Rc<Settings>,
    /// Those still to come.
    rounds: &'static [Round],
    checkpoint_steps: u64,
    /// The goals that it has failed on, and how. The search comes back to a goal many times.
    failures: FxHashMap<Clause, Reason>,
    pub steps: u64,
    pub proof: Option<Theorem>,
    pub counterexample: Option<Assignment>,
    pub obstacle: Option<Obstacle>,
}

impl<'a> Attempts<'a> {
    pub fn new(options: &'a Options, formula: Term, settings: Rc<Settings>) -> Box<Attempts<'a>> {
        Box::new(Attempts {
            options,
            formula,
            rounds: if settings.bits.is_none() { &ROUNDS } else { &[] },
            settings,
            checkpoint_steps: 0,
            failures: FxHashMap::default(),
            steps: 0,
            proof: None,
            counterexample: None,
            obstacle: None,
        })
    }

    /// From now on the checkpoints are tried, and the conjecture is not.
    pub fn turn_to_checkpoints(&mut self) {
        (self.rounds, self.checkpoint_steps) = (&[], CHECKPOINT_STEPS);
    }

    /// Makes the last attempt, now that the search has failed.
    pub fn finish(&mut self, search: &mut Search) {
        if let Some(last) = std::mem::take(&mut self.rounds).last() {
            self.try_conjecture(search, last);
        }
    }

    /// No attempt gets more than the proof's own budget.
    fn ask(&mut self, search: &mut Search, mut question: Question) -> Verdict {
        question.steps = question.steps.min(self.options.step_limit.unwrap_or(DEFAULT_STEP_LIMIT));
        let (verdict, steps) = decide(search, &self.options.checker, self.formula, &question);
        self.steps += steps;
        match &verdict {
            Verdict::Refuted(assignment) => {
                self.counterexample = Some(assignment.clone());
                search.halted = Some(Reason::Stopped);
            }
            Verdict::Halted(reason) => search.halted = Some(reason.clone()),
            _ => {}
        }
        verdict
    }

    /// A verdict halts the search.
    fn try_conjecture(&mut self, search: &mut Search, round: &Round) {
        let (clause, settings) = (&[self.formula.is(false)], &self.settings.clone());
        match self.ask(search, Question { clause, settings, steps: round.steps, zeal: round.zeal })
        {
            Verdict::Proved(refuted) => {
                match from_refutation(&self.options.checker, self.formula, &refuted) {
                    Ok(theorem) => self.proof = Some(theorem),
                    Err(refusal) => search.halted = Some(refusal.into()),
                }
            }
            Verdict::Undecided(obstacle @ Obstacle::TooLarge { .. }) => {
                self.obstacle = Some(obstacle)
            }
            Verdict::Undecided(obstacle) => {
                self.obstacle = Some(obstacle);
                self.try_checkpoints(search, round.waterfall_steps);
            }
            Verdict::NoWords => self.try_checkpoints(search, round.waterfall_steps),
            _ => self.rounds = &[],
        }
        if self.proof.is_some() || self.counterexample.is_some() {
            (search.halted, self.rounds) = (Some(Reason::Stopped), &[]);
        }
    }

    fn try_goal(&mut self, search: &mut Search, question: Question) -> Result<Theorem, Reason> {
        let clause = question.clause;
        if let Some(reason) = self.failures.get(clause) {
            return Err(reason.clone());
        }
        let start = self.steps;
        let reason = match self.ask(search, question) {
            Verdict::Proved(theorem) => return Ok(theorem),
            Verdict::Undecided(obstacle) => match self.obstacle.insert(obstacle) {
                Obstacle::TooLarge { .. } => Reason::OutOfSteps,
                _ => Reason::Unproved,
            },
            _ => search.halted.clone().unwrap_or(Reason::Unproved),
        };
        self.checkpoint_steps = self.checkpoint_steps.saturating_sub(self.steps - start);
        self.failures.insert(clause.to_vec(), reason.clone());
        Err(reason)
    }

    fn try_checkpoints(&mut self, search: &mut Search, budget: u64) {
        if budget == 0 || !is_about_words(&[self.formula.is(false)]) {
            return;
        }
        // An attempt that is likely to fail must not cost much more than the search has.
        let budget = budget.min(search.steps.max(ROUNDS[1].waterfall_steps));
        match prove_with_bits_at_checkpoints(search, self.formula, self.options, budget) {
            Ok(theorem) => self.proof = Some(theorem),
            Err((Reason::Stopped, found)) => {
                (search.halted, self.counterexample) = (Some(Reason::Stopped), found)
            }
            Err(_) => {}
        }
    }
}

impl Search<'_> {
    /// Tries the conjecture if that is due.
    pub(crate) fn interrupt_for_bits(&mut self) {
        let is_due =
            |it: &mut Box<Attempts>| it.rounds.first().is_some_and(|it| it.due <= self.steps);
        if let Some(mut attempts) = self.bits.take_if(is_due) {
            if let Some(round) = attempts.rounds.split_off_first() {
                attempts.try_conjecture(self, round);
            }
            self.bits = Some(attempts);
        }
    }

    /// The theorem that a checkpoint's literals are contradictory, if checkpoints are being tried.
    pub(crate) fn try_bits(
        &mut self,
        clause: &[Literal],
        settings: &Rc<Settings>,
    ) -> Option<Theorem> {
        let mut attempts = self.bits.take_if(|it| it.checkpoint_steps > 0)?;
        let (steps, zeal) = (attempts.checkpoint_steps, Zeal::LastResort);
        let outcome = attempts.try_goal(self, Question { clause, settings, steps, zeal });
        self.bits = Some(attempts);
        outcome.ok()
    }

    /// The same for a goal where a hint asks for the procedure. If that fails, so does the proof.
    pub(crate) fn force_bits(
        &mut self,
        clause: &[Literal],
        settings: &Rc<Settings>,
    ) -> Result<Theorem, Reason> {
        let mut attempts = self.bits.take().ok_or(Reason::Unproved)?;
        let question = Question { clause, settings, steps: u64::MAX, zeal: Zeal::Forced };
        let outcome = attempts.try_goal(self, question);
        attempts.rounds = &[];
        self.bits = Some(attempts);
        outcome
    }
}
