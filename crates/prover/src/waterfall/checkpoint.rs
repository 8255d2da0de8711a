//! Hints that are tried at a checkpoint, and kept only if they finish it: the user's hints for
//! other subgoals, since another case split can move a goal to another name; then the prover's own.

use super::sample::Trials;
use super::{Mode, Prover, Stop, Task};
use crate::search::Search;
use crate::terms::{find, head, is_call_of};
use crate::{Expand, Hint, Process};
use clockstep_kernel::{Builtin, Literal, Term, Theorem, Types};
use std::rc::Rc;

const STRAY_HINT_STEPS: u64 = 300_000;
const OWN_HINT_STEPS: u64 = 20_000;

impl Prover<'_> {
    pub(super) fn try_other_hints(&mut self, task: &Task, mode: Mode) -> Option<Theorem> {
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
        let wants_own = task.checkpoint.is_none() && !matches!(mode, Mode::UntilSecondGoal { .. });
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
        let (unrolling, mut attempts) = (Hint::default(), strays);
        attempts.extend(own.iter().map(|hint| (hint, OWN_HINT_STEPS)));
        let has_constant_recursion = wants_own && self.search.has_constant_recursion(&task.clause);
        attempts.extend(has_constant_recursion.then_some((&unrolling, STRAY_HINT_STEPS)));
        attempts.into_iter().find_map(|(hint, budget)| {
            let mut task =
                Task { hinted: (0..self.hints.len()).collect(), is_nudged: true, ..task.clone() };
            Rc::make_mut(&mut task.settings).unrolls = std::ptr::eq(hint, &unrolling);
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
        })
    }
}

impl Search<'_> {
    fn has_constant_recursion(&self, clause: &[Literal]) -> bool {
        let is_on_constants = |call: Term| {
            let defined = call
                .func()
                .and_then(|func| self.defined(func))
                .filter(|defined| self.enables(defined.definition));
            let controllers = defined
                .and_then(|defined| defined.recursion.as_ref())
                .map(|recursion| &recursion.controllers);
            controllers.is_some_and(|controllers| {
                call.args()
                    .iter()
                    .zip(controllers)
                    .all(|(arg, &controls)| !controls || arg.value().is_some())
            })
        };
        clause.iter().any(|literal| find(literal.term, is_on_constants).is_some())
    }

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
                let defined = part.func().and_then(|func| self.defined(func));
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
