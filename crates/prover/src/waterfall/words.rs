//! The part that the decision procedure for words takes in a proof.

use super::name::Name;
use super::{Prover, Task};
use crate::bits::{self, Obstacle, schedule::Attempts};
use crate::search::Search;
use crate::{Assignment, Options, Process, Reason, RuleKind, Rune, TheoryChange};
use clockstep_kernel::{Term, Theorem};
use std::rc::Rc;

/// Goes down the waterfall and tries the procedure at each checkpoint, since rewriting and
/// induction can bring the words out of a list or a state. The operators stay closed: their
/// definitions would only hide them. On failure there may be a counterexample.
pub fn prove_with_bits_at_checkpoints(
    outer: &Search,
    formula: Term,
    options: &Options,
    budget: u64,
) -> Result<Theorem, (Reason, Option<Assignment>)> {
    let mut database = outer.database.clone();
    let opens_operator = |rune: &Rune| {
        matches!(rune.kind, RuleKind::Definition | RuleKind::Induction)
            && bits::is_operator(rune.name)
    };
    let closed = database.runes().filter(opens_operator).map(|rune| (rune, false)).collect();
    database.change_theory(&TheoryChange::Switch(closed));
    let mut prover = Prover::new(&database, options, outer.host);
    let task = Task::new(vec![formula.is(false)], Name::default(), prover.search.settings.clone());
    prover.plan_bits(formula, &task, options);
    prover.search.bits.iter_mut().for_each(|attempts| attempts.turn_to_checkpoints());
    let outcome = prover.speculate(budget, |prover| prover.prove_formula(formula, task));
    outcome.map_err(|reason| (reason, prover.search.bits.and_then(|it| it.counterexample)))
}

impl<'a> Prover<'a> {
    pub(super) fn plan_bits(&mut self, formula: Term, task: &Task, options: &'a Options) {
        let hinted = |(_, hint)| Rc::new(task.settings.with(hint, self.search.database));
        let settings = self.own_hint(task).map_or_else(|| task.settings.clone(), hinted);
        self.search.bits = Some(Attempts::new(options, formula, settings));
    }

    /// Closes the goal by the procedure, if a hint asks for that or if it is worth a try.
    pub(super) fn by_bits(
        &mut self,
        task: &Task,
        is_stable: bool,
    ) -> Result<Option<Theorem>, Reason> {
        let theorem = match task.settings.bits {
            Some(true) => Some(self.search.force_bits(&task.clause, &task.settings)?),
            None if is_stable && task.checkpoint.is_none() && !task.is_nudged => {
                self.search.try_bits(&task.clause, &task.settings)
            }
            _ => None,
        };
        Ok(theorem.inspect(|_| self.report(task, Process::Bits, 0)))
    }

    /// The search has ended without a proof, perhaps because the procedure has halted it.
    pub(super) fn finish_by_bits(
        &mut self,
        task: &Task,
        reason: Reason,
    ) -> Result<Theorem, Reason> {
        let Some(mut attempts) = self.search.bits.take() else { return Err(reason) };
        self.search.halted = None;
        if !matches!(reason, Reason::Stopped | Reason::BadHint(_) | Reason::Kernel(_)) {
            attempts.finish(&mut self.search);
        }
        let (proof, is_false) = (attempts.proof.take(), attempts.counterexample.is_some());
        let is_too_large = matches!(attempts.obstacle, Some(Obstacle::TooLarge { .. }));
        self.search.bits = Some(attempts);
        if let Some(theorem) = proof {
            self.report(task, Process::Bits, 0);
            return Ok(theorem);
        }
        self.is_refuted |= is_false;
        if (is_false || is_too_large) && bits::is_about_words(&task.clause) {
            // What rewriting has made of such a conjecture is long, and says less than that.
            self.checkpoints = Default::default();
        }
        Err(if is_false { Reason::Unproved } else { self.search.halted.take().unwrap_or(reason) })
    }
}
