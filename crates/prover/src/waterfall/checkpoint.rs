//! Hints that are tried at a checkpoint, and kept only if they finish it: the user's hints for
//! other subgoals, since another case split can move a goal to another name; then the prover's own.

use super::clause;
use super::sample::Trials;
use super::{Mode, Prover, Stop, Task};
use crate::database::rule::{Effect, Rewrite};
use crate::rune::Switch;
use crate::search::Search;
use crate::terms::{find, head, is_call_of};
use crate::{Expand, Hint, Process};
use clockstep_kernel::{Builtin, Literal, Term, Theorem, Types};
use std::ops::Range;
use std::rc::Rc;

const STRAY_HINT_STEPS: u64 = 300_000;
const OWN_HINT_STEPS: u64 = 20_000;
/// The most values that a counter is split into.
const COUNTER_LIMIT: i64 = 32;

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
        let wants_own = !self.search.is_hasty
            && task.checkpoint.is_none()
            && !matches!(mode, Mode::UntilSecondGoal { .. });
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
        let counting = wants_own.then(|| self.search.cases_of_counter(&task.clause)).flatten();
        attempts.extend(counting.iter().map(|hint| (hint, STRAY_HINT_STEPS)));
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

    /// A case for each value of a recursion's argument, if arithmetic leaves it only a few.
    fn cases_of_counter(&mut self, clause: &[Literal]) -> Option<Hint> {
        let mut counters: Vec<Term> = Vec::new();
        for literal in clause.iter().rev() {
            literal.term.walk(&mut |part| {
                let recursion = part.func().and_then(|func| self.defined(func)?.recursion.as_ref());
                let args =
                    recursion.into_iter().flat_map(|it| it.controllers.iter().zip(part.args()));
                for (_, &arg) in args.filter(|(controls, arg)| **controls && !arg.is_ground()) {
                    counters.extend((!counters.contains(&arg)).then_some(arg));
                }
                true
            });
        }
        let mark = self.context.mark();
        let found = self.assume_goal(&clause::assumed(clause)).ok().and_then(|_| {
            counters.into_iter().find_map(|counter| Some((counter, self.values_of(counter)?)))
        });
        self.context.undo(mark);
        let (counter, values) = found?;
        let cases = values.map(|value| Builtin::Equal.of([counter, Term::integer(value)]));
        Some(Hint { cases: cases.collect(), ..Hint::default() })
    }

    fn values_of(&mut self, counter: Term) -> Option<Range<i64>> {
        let is_integer = self.type_with_effort(counter).types.within(Types::INTEGER);
        let mut shows_below = |bound: i64, truth: bool| {
            let order = Builtin::Less.of([counter, Term::integer(bound)]);
            self.show_by_arithmetic(order.is(truth)).is_some()
        };
        (is_integer && shows_below(COUNTER_LIMIT, true) && shows_below(0, false)).then(|| {
            0..(1..COUNTER_LIMIT).find(|&end| shows_below(end, true)).unwrap_or(COUNTER_LIMIT)
        })
    }

    /// Enables the rules that decide the goal's one-place predicates from others. ACL2's tau
    /// system uses those even when they are disabled, and books count on it.
    fn predicate_rules(&self, clause: &[Literal]) -> Option<Hint> {
        let is_monadic = |term: Term| term.args().len() == 1;
        let entries = clause.iter().filter(|it| is_monadic(it.term));
        let rewrites =
            entries.filter_map(|it| self.entry_for(it.term)).flat_map(|it| it.rewrites.all());
        let disabled = rewrites.filter(|Rewrite { rule, effect, .. }| {
            *effect == Effect::Decide
                && !self.enables(rule.switch)
                && rule.hyps.iter().all(|hyp| is_monadic(hyp.literal.term))
        });
        let switches: Vec<Switch> = disabled.map(|rewrite| rewrite.rule.switch).collect();
        (!switches.is_empty()).then(|| Hint { enables: switches, ..Hint::default() })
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
        hints.extend(self.predicate_rules(clause));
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
