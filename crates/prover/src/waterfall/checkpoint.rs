//! Hints that are tried at a checkpoint, and kept only if they finish it: the user's hints for
//! other subgoals, since another case split can move a goal to another name; then the prover's own.

use super::sample::Trials;
use super::{Mode, Prover, Stop, Task};
use crate::search::Search;
use crate::terms::{head, is_call_of};
use crate::{Expand, Hint, Process};
use clockstep_kernel::{Builtin, Literal, Term, Theorem, Types};

const STRAY_HINT_STEPS: u64 = 300_000;
const OWN_HINT_STEPS: u64 = 20_000;

impl Prover<'_> {
    pub(super) fn try_other_hints(&mut self, task: &Task, mode: Mode) -> Option<Theorem> {
        if task.checkpoint.is_some() || task.is_nudged {
            return None;
        }
        let strays = self.stray_hints(task);
        // A first attempt at the top leaves a stuck goal to induction at once.
        let wants_own = !matches!(mode, Mode::UntilSecondGoal { .. });
        self.start(task);
        if (strays.is_empty() && !wants_own) || self.search.is_falsified(&task.clause, Trials::Few)
        {
            return None;
        }
        let own = if wants_own { self.search.own_hints(&task.clause) } else { Vec::new() };
        let strays: Vec<(&Hint, u64)> = strays
            .into_iter()
            .take(12)
            .map(|place| (self.hints[place].hint, STRAY_HINT_STEPS))
            .collect();
        strays.into_iter().chain(own.iter().map(|hint| (hint, OWN_HINT_STEPS))).find_map(
            |(hint, budget)| {
                let mut task = Task {
                    hinted: (0..self.hints.len()).collect(),
                    is_nudged: true,
                    ..task.clone()
                };
                let attempt = |prover: &mut Self| {
                    let tree = match prover.apply_hint(&mut task, hint)? {
                        Some(step) => {
                            prover.take(task, step, Process::Hint, &mut Mode::WithoutInduction)
                        }
                        None => prover.fall(task, &mut Mode::WithoutInduction),
                    };
                    prover.discharge(tree.map_err(Stop::into_reason)?)
                };
                self.speculate(budget, attempt).ok()
            },
        )
    }
}

impl Search<'_> {
    /// Splitting an equation between Booleans, and opening the recursive calls that stayed shut.
    fn own_hints(&mut self, clause: &[Literal]) -> Vec<Hint> {
        let mut hints = Vec::new();
        for literal in
            clause.iter().rev().filter(|literal| head(literal.term) == Some(Builtin::Equal))
        {
            if hints.is_empty()
                && literal
                    .term
                    .args()
                    .iter()
                    .all(|&side| self.type_of(side).types.within(Types::BOOLEAN))
            {
                hints.push(Hint { cases: vec![literal.term.args()[0]], ..Hint::default() });
            }
        }
        let mut calls: Vec<Term> = Vec::new();
        for literal in clause.iter().rev() {
            literal.term.walk(&mut |part| {
                let defined = part.func().and_then(|func| self.database.defined(func));
                if defined.is_some_and(|defined| {
                    defined.recursion.is_some() && self.enables(defined.definition)
                }) && !calls.contains(&part)
                {
                    calls.push(part);
                }
                !is_call_of(part, "HIDE")
            });
        }
        let expanding = |calls: &[Term]| Hint {
            expand: calls.iter().map(|&call| Expand { call, free: Vec::new() }).collect(),
            ..Hint::default()
        };
        hints.extend((2..=6).contains(&calls.len()).then(|| expanding(&calls)));
        hints.extend(calls.chunks(1).take(4).map(expanding));
        hints
    }
}
