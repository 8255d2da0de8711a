//! Hints that are tried at a checkpoint, and kept only if they finish it: the user's hints for
//! other subgoals, since another case split can move a goal to another name; then the prover's own.

use super::sample::Trials;
use super::{Mode, Prover, Stop, Task};
use crate::{Hint, Process};
use clockstep_kernel::Theorem;
use std::rc::Rc;

const STRAY_HINT_STEPS: u64 = 300_000;
const OWN_HINT_STEPS: u64 = 20_000;
const STRAY_HINT_LIMIT: usize = 12;

impl Prover<'_> {
    /// `cost` is what it took to find that the goal does not simplify.
    pub(super) fn try_other_hints(
        &mut self,
        task: &Task,
        mode: Mode,
        cost: u64,
    ) -> Option<Theorem> {
        if task.is_nudged {
            return None;
        }
        // Past the checkpoint, only a hint about the variables made since has anything new to offer.
        let mut strays = self.stray_hints(task);
        strays.retain(|&place| {
            task.checkpoint.is_none()
                || self.hints[place].vars().iter().any(|name| task.eliminated.contains(name))
        });
        // A first attempt at the top leaves a stuck goal to induction at once.
        let wants_own = !self.search.is_hasty
            && task.checkpoint.is_none()
            && !matches!(mode, Mode::UntilSecondGoal { .. });
        self.start(task);
        if (strays.is_empty() && !wants_own) || self.search.is_falsified(&task.clause, Trials::Few)
        {
            return None;
        }
        self.try_strays(task, strays)
            .or_else(|| wants_own.then(|| self.try_own_hints(task, cost))?)
    }

    /// The cases of an induction may be numbered otherwise in ACL2, and a hint for a whole case
    /// can speak of terms that are gone by the checkpoint.
    pub(super) fn try_hints_of_other_cases(&mut self, case: &Task) -> Option<Theorem> {
        let mut strays = self.stray_hints(case);
        strays.retain(|&place| {
            let name = self.hints[place].name.as_ref();
            name.is_some_and(|it| it.induction == case.name.induction && it.cases.len() == 1)
        });
        self.try_strays(case, strays)
    }

    fn try_strays(&mut self, task: &Task, places: Vec<usize>) -> Option<Theorem> {
        let mut places = places.into_iter().take(STRAY_HINT_LIMIT);
        places.find_map(|place| self.nudge(task.clone(), self.hints[place].hint, STRAY_HINT_STEPS))
    }

    fn try_own_hints(&mut self, task: &Task, cost: u64) -> Option<Theorem> {
        self.start(task);
        let cheap = self
            .search
            .own_hints(&task.clause)
            .into_iter()
            .map(|it| (it, OWN_HINT_STEPS.max(2 * cost)));
        let counting = self.search.cases_of_counter(&task.clause).map(|it| (it, STRAY_HINT_STEPS));
        let unrolls = self.search.has_constant_recursion(&task.clause);
        let mut hints = cheap.chain(counting);
        hints.find_map(|(hint, budget)| self.nudge(task.clone(), &hint, budget)).or_else(|| {
            let mut task = unrolls.then(|| task.clone())?;
            Rc::make_mut(&mut task.settings).unrolls = true;
            self.nudge(task, &Hint::default(), STRAY_HINT_STEPS)
        })
    }

    /// Proves the goal by this hint alone, with no induction.
    fn nudge(&mut self, mut task: Task, hint: &Hint, budget: u64) -> Option<Theorem> {
        (task.hinted, task.is_nudged) = ((0..self.hints.len()).collect(), true);
        let attempt = |prover: &mut Self| {
            let tree = match prover.apply_hint(&mut task, hint)? {
                Some(step) => prover.take(task, step, Process::Hint, &mut Mode::WithoutInduction),
                None => prover.fall(task, &mut Mode::WithoutInduction),
            };
            prover.discharge(tree.map_err(Stop::into_reason)?)
        };
        self.speculate(budget, attempt).ok()
    }
}
