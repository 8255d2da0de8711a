//! What to induct on, and what to try when that fails.

use super::clause::{self, Clause, Step};
use super::name::Name;
use super::sample::Trials;
use super::split::{Depth, is_tautology};
use super::{Mode, Prover, Stop, Task, Tree};
use crate::derive;
use crate::evidence::Known;
use crate::induction::cases::Induction;
use crate::induction::select::Candidate;
use crate::search::Settings;

use crate::{Process, Reason};
use clockstep_kernel::{Term, Theorem};
use std::rc::Rc;

const INDUCTION_DEPTH_LIMIT: usize = 6;
/// The least budget of a second attempt; it may also take twice what was spent before it.
const RETRY_STEPS: u64 = 150_000;

/// The budget of a goal that is left for induction; each induction above it leaves a quarter.
const LEMMA_STEPS: u64 = 2_400_000;
const HASTY_LEMMA_STEPS: u64 = 100_000;

type Solved = Result<Theorem, Reason>;

impl Prover<'_> {
    /// Most conjectures need none of what goes beyond ACL2, and that costs more than they do.
    pub(super) fn prove_hastily_or_patiently(&mut self, formula: Term, task: &Task) -> Solved {
        self.search.is_hasty = true;
        let outcome = self.prove_formula(formula, task.clone());
        self.search.is_hasty = false;
        outcome.or_else(|reason| {
            self.recover_from(reason)?;
            (self.checkpoints, self.induction_numbers) = Default::default();
            self.waiting.clear();
            self.prove_formula(formula, task.clone())
        })
    }

    /// Clears the way for another attempt, if one could do better.
    fn recover_from(&mut self, reason: Reason) -> Result<(), Reason> {
        if self.search.halted == Some(Reason::Stopped) {
            return Err(Reason::Stopped);
        }
        let may_go_on = self.search.steps < self.search.step_limit && !self.is_refuted;
        if !(may_go_on && matches!(reason, Reason::Unproved | Reason::RewriteLoop(_)))
            || self.search.is_hasty
        {
            return Err(reason);
        }
        self.search.halted = None;
        Ok(())
    }

    /// The formula, from a task whose one literal denies it.
    pub(super) fn prove_formula(&mut self, formula: Term, task: Task) -> Solved {
        let refuted = self.solve(task)?;
        Ok(derive::from_refutation(self.checker, formula, &refuted)?)
    }

    /// Proves a conjecture: by the waterfall, and induction on what that leaves or on the whole.
    pub(super) fn solve(&mut self, mut task: Task) -> Solved {
        (task.is_transformed, task.checkpoint) = (false, None);
        let mode =
            if self.otf { Mode::Thorough } else { Mode::UntilSecondGoal { has_first: false } };
        let (start, hints) = (self.search.steps, self.own_hint(&task));
        let mut whole = task.clone();
        if let Some((place, hint)) = hints {
            whole.settings = Rc::new(task.settings.with(hint, self.search.database));
            whole.hinted.push(place);
        }
        match self.fall(task.clone(), &mut { mode }) {
            Ok(tree @ Tree::Proved(_)) => self.discharge(tree),
            Ok(tree) if hints.is_some_and(|(_, hint)| hint.induct.is_some()) => {
                self.discharge(tree)
            }
            Ok(tree) => self
                .discharge(tree)
                .or_else(|reason| {
                    self.retry(start, reason, |prover| prover.solve_without_induction(task))
                })
                .or_else(|reason| {
                    self.retry(start, reason, |prover| prover.induct_on_whole(whole))
                }),
            Err(Stop::Revert) => self.induct_on_whole(whole).or_else(|reason| {
                self.retry(start, reason, |prover| prover.solve_thoroughly(task))
            }),
            Err(Stop::Failed(reason)) => {
                self.retry(start, reason, |prover| prover.solve_without_induction(task))
            }
        }
    }

    fn solve_thoroughly(&mut self, task: Task) -> Solved {
        self.fall(task, &mut Mode::Thorough)
            .map_err(Stop::into_reason)
            .and_then(|tree| self.discharge(tree))
    }

    fn solve_without_induction(&mut self, task: Task) -> Solved {
        self.fall(task, &mut Mode::WithoutInduction)
            .map_err(Stop::into_reason)
            .and_then(|tree| self.discharge(tree))
    }

    /// Makes another attempt on a smaller budget. If it fails too, the first failure stands.
    pub(super) fn retry<T>(
        &mut self,
        start: u64,
        reason: Reason,
        attempt: impl FnOnce(&mut Self) -> Result<T, Reason>,
    ) -> Result<T, Reason> {
        self.recover_from(reason.clone())?;
        let budget = RETRY_STEPS.max(2 * (self.search.steps - start));
        self.speculate(budget, attempt)
            .map_err(|second| if second == Reason::Stopped { second } else { reason })
    }

    /// Runs an attempt that leaves no checkpoints, and may run out of steps without harm.
    pub(super) fn speculate<T>(
        &mut self,
        budget: u64,
        attempt: impl FnOnce(&mut Self) -> Result<T, Reason>,
    ) -> Result<T, Reason> {
        let (limit, is_speculating) =
            (self.search.step_limit, std::mem::replace(&mut self.is_speculating, true));
        self.search.step_limit = limit.min(self.search.steps + budget);
        let outcome = attempt(self);
        (self.search.step_limit, self.is_speculating) = (limit, is_speculating);
        self.search
            .halted
            .take_if(|reason| *reason != Reason::Stopped && self.search.steps < limit);
        outcome
    }

    /// ACL2 takes the conjecture as it is written, and subgoal hints count on that.
    fn induct_on_whole(&mut self, task: Task) -> Solved {
        if self.search.is_hasty {
            return self.induct(task);
        }
        self.search.start_goal(&task.settings, std::iter::empty());
        let Some(step) = self.search.preprocess(&task.clause, Depth::Flatten) else {
            return self.induct(task);
        };
        let proved: Result<Vec<Theorem>, Reason> = step
            .subgoals
            .into_iter()
            .map(|clause| self.induct(Task { clause, ..task.clone() }))
            .collect();
        Ok(self.checker.check(task.clause, &proved?, &step.proof)?)
    }

    /// Proves the goals that the waterfall has left, and checks the steps that led to them.
    pub(super) fn discharge(&mut self, tree: Tree) -> Solved {
        clockstep_kernel::with_stack(|| match tree {
            Tree::Proved(theorem) => Ok(theorem),
            Tree::Open(task)
                if task.induct.is_none()
                    && !task.settings.do_not_induct
                    && (task.is_transformed || !self.inducting.is_empty()) =>
            {
                self.prove_lemma(*task)
            }
            Tree::Open(task) => self.induct(*task),
            Tree::Step { clause, proof, subgoals, alternative } => {
                let start = self.search.steps;
                let proved: Result<Vec<Theorem>, Reason> =
                    subgoals.into_iter().map(|tree| self.discharge(tree)).collect();
                match (proved, alternative) {
                    (Err(reason), Some(task)) if self.inducting.len() <= 1 => {
                        self.retry(start, reason, |prover| prover.induct(*task))
                    }
                    (proved, _) => Ok(self.checker.check(clause, &proved?, &proof)?),
                }
            }
        })
    }

    /// Inducts on a goal that the prover has made up, first without what it seems not to need.
    fn prove_lemma(&mut self, task: Task) -> Solved {
        // A more general goal that is waiting anyway is proved first. Its place stays, empty.
        self.waiting
            .iter_mut()
            .filter(|other| other.clause == task.clause)
            .for_each(|same| same.clause.clear());
        let covers = |other: &&mut Task| {
            !other.clause.is_empty() && clause::subsumes(&other.clause, &task.clause).is_some()
        };
        if let Some(general) = self.waiting.iter_mut().find(covers).map(|other| other.clone())
            && let Ok(theorem) = self.prove_lemma(general)
        {
            self.proved.push(theorem);
        }
        if let Some(theorem) = self.instance_of_proved(&task.clause) {
            return theorem;
        }
        let budget = match self.search.is_hasty {
            true => HASTY_LEMMA_STEPS,
            false => LEMMA_STEPS >> (2 * self.inducting.len().min(3)),
        };
        self.search.start_goal(&task.settings, std::iter::empty());
        if !self.search.is_hasty
            && let Some(clause) = self.search.pruned(&task.clause)
        {
            let step = Step::to(clause::assumed(&clause));
            let attempt = |prover: &mut Self| {
                let pruned = Task { clause, ancestors: Vec::new(), ..task.clone() };
                match prover.fall(pruned, &mut Mode::Thorough).map_err(Stop::into_reason)? {
                    Tree::Open(task) => prover.induct(*task),
                    tree => prover.discharge(tree),
                }
            };
            if let Ok(theorem) = self.speculate(budget / 4, attempt) {
                return Ok(self.checker.check(task.clause, &[theorem], &step.proof)?);
            }
        }
        let outcome = self.speculate(budget, |prover| prover.induct(task));
        outcome.map_err(|reason| {
            self.search.halted.clone().unwrap_or(if reason == Reason::OutOfSteps {
                Reason::Unproved
            } else {
                reason
            })
        })
    }

    fn induct(&mut self, task: Task) -> Solved {
        let is_hinted = task.induct.is_some();
        if let Some(theorem) = self.instance_of_proved(&task.clause) {
            return theorem;
        }
        let is_circular =
            || self.inducting.iter().any(|outer| clause::subsumes(outer, &task.clause).is_some());
        self.search.start_goal(&task.settings, std::iter::empty());
        if !is_hinted
            && (task.settings.do_not_induct
                || self.inducting.len() >= INDUCTION_DEPTH_LIMIT
                || is_circular()
                || self.search.is_falsified(
                    &task.clause,
                    if self.inducting.is_empty() { Trials::Few } else { Trials::Many },
                ))
        {
            return Err(self.search.halted.clone().unwrap_or(Reason::Unproved));
        }
        let mut candidates = match task.induct.filter(|term| term.value().is_none()) {
            Some(term) => self.search.inductions(&[term], true),
            None => self.search.inductions(
                &task.clause.iter().map(|literal| literal.term).collect::<Vec<_>>(),
                false,
            ),
        };
        let choices = [3, 2].get(self.inducting.len()).filter(|_| !self.search.is_hasty);
        candidates.truncate(choices.copied().unwrap_or(1));
        let mut candidates = candidates.into_iter();
        let no_scheme = || {
            if is_hinted {
                Reason::BadHint("the :induct hint suggests no induction".into())
            } else {
                Reason::Unproved
            }
        };
        let first = candidates.next().ok_or_else(no_scheme)?;

        let depth = self.inducting.len();
        self.inducting.push(task.clause.clone());
        self.induction_numbers.resize(depth + 1, 0);
        self.induction_numbers[depth] += 1;
        let outcome = self.induct_by_best(&task, &first, &candidates.collect::<Vec<_>>());
        self.inducting.pop();
        outcome.inspect(|theorem| self.proved.push(theorem.clone()))
    }

    fn instance_of_proved(&self, goal: &Clause) -> Option<Solved> {
        self.proved.iter().find_map(|theorem| {
            let bindings = clause::subsumes(theorem.hyps(), goal)?;
            let hyps = theorem
                .hyps()
                .iter()
                .map(|hyp| Known::assumed(hyp.term.substitute(&bindings).is(hyp.truth)).decision());
            Some(
                self.checker
                    .check(
                        goal.clone(),
                        &[],
                        &Known::cited(theorem, &bindings, hyps.collect()).proof,
                    )
                    .map_err(Reason::from),
            )
        })
    }

    /// Before the first scheme gets inductions of its own, the others get a chance without any.
    fn induct_by_best(&mut self, task: &Task, first: &Candidate, others: &[Candidate]) -> Solved {
        let start = self.search.steps;
        let begun = self.begin_induction(task, first, Mode::Thorough);
        let by = |prover: &mut Self, candidate: &Candidate, mode: Mode| {
            prover
                .begin_induction(task, candidate, mode)
                .and_then(|begun| prover.finish_induction(begun))
        };
        if begun
            .as_ref()
            .is_ok_and(|(_, trees)| trees.iter().any(|tree| !matches!(tree, Tree::Proved(_))))
        {
            let budget = 2 * (self.search.steps - start) + RETRY_STEPS / 10;
            if let Some(theorem) = others.iter().find_map(|other| {
                self.speculate(budget, |prover| by(prover, other, Mode::WithoutInduction)).ok()
            }) {
                return Ok(theorem);
            }
        }
        let outcome = begun.and_then(|begun| self.finish_induction(begun));
        others.iter().fold(outcome, |outcome, other| {
            outcome.or_else(|reason| {
                self.retry(start, reason, |prover| by(prover, other, Mode::Thorough))
            })
        })
    }

    fn begin_induction(
        &mut self,
        task: &Task,
        candidate: &Candidate,
        mut mode: Mode,
    ) -> Result<(Induction, Vec<Tree>), Reason> {
        let mut induction = candidate.scheme.apply(&task.clause)?;
        candidate.scheme.defined.induction.into_iter().for_each(|switch| self.search.note(switch));
        self.report(task, Process::Induct, induction.subgoals.len());
        let instances = |&call: &Term| {
            candidate
                .scheme
                .substitutions
                .iter()
                .flatten()
                .map(move |substitution| call.substitute(substitution))
        };
        let shut = candidate
            .calls
            .iter()
            .flat_map(instances)
            .filter(|call| !candidate.calls.contains(call))
            .collect();
        let settings = Rc::new(Settings {
            inducted: candidate.calls.clone(),
            shut,
            ..(*task.settings).clone()
        });
        let numbers = self.induction_numbers[..self.inducting.len()].to_vec();

        let (mut trees, clauses) = (Vec::new(), std::mem::take(&mut induction.subgoals));
        let places = self.number_cases(&clauses);
        for (place, clause) in places.into_iter().zip(clauses).rev() {
            let name = Name { induction: numbers.clone(), cases: vec![place], primes: 0 };
            let subgoal = Task {
                hinted: task.hinted.clone(),
                computed: task.computed.clone(),
                ..Task::new(clause, name, settings.clone())
            };
            let mut tree = self.fall(subgoal.clone(), &mut mode).map_err(Stop::into_reason);
            let may_go_on = !self.search.is_hasty && self.search.halted.is_none();
            if may_go_on && !matches!(tree, Ok(Tree::Proved(_))) {
                tree = self.try_hints_of_other_cases(&subgoal).map(Tree::Proved).map_or(tree, Ok);
            }
            trees.push(tree?);
        }
        Ok((induction, trees))
    }

    /// ACL2 gives no number to a case that is a tautology, so here those come last.
    fn number_cases(&self, cases: &[Clause]) -> Vec<usize> {
        let is_under_induction = |name: &Name| !name.induction.is_empty();
        let matters = self.hints.iter().any(|it| it.name.as_ref().is_some_and(is_under_induction));
        let is_trivial: Vec<bool> = cases.iter().map(|it| matters && is_tautology(it)).collect();
        let mut last = [0, is_trivial.iter().filter(|&&it| !it).count()];
        let mut next = |is_trivial: bool| {
            last[usize::from(is_trivial)] += 1;
            last[usize::from(is_trivial)]
        };
        is_trivial.into_iter().map(&mut next).collect()
    }

    fn finish_induction(&mut self, (induction, trees): (Induction, Vec<Tree>)) -> Solved {
        let outer = self.waiting.len();
        trees.iter().for_each(|tree| tree.collect_open(&mut self.waiting));
        let proved: Result<Vec<Theorem>, Reason> =
            trees.into_iter().rev().map(|tree| self.discharge(tree)).collect();
        self.waiting.truncate(outer);
        Ok(induction.finish(self.checker, &proved?)?)
    }
}
