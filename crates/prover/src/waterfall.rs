//! The waterfall: each goal is offered to the processes in turn, and the subgoals of the first
//! that takes it start again at the top. What none takes is left for induction.

mod advice;
mod checkpoint;
pub mod clause;
mod eliminate;
mod forward;
mod generalize;
mod name;
mod own_hints;
mod resolve;
mod sample;
mod simplification;
pub mod split;
mod strategy;
mod task;
mod words;

pub use words::prove_with_bits_at_checkpoints;

use crate::evidence::{self, Known};
use crate::rewrite::Aim;
use crate::search::{DEFAULT_STEP_LIMIT, Search, Settings};
use crate::{Database, Failure, Goal, Hint, Host, Options, Process, Proved, Reason, Rune};
use advice::Named;
use clause::{Clause, Step};
use clockstep_kernel::{Builtin, Checker, Symbol, Term, Theorem, with_stack};
use name::Name;
use rustc_hash::FxHashMap;
use sample::Trials;
use split::Depth;
use std::rc::Rc;
use task::{Mode, Stop, Task, Tree};

/// Rounds of simplification in a row after which a goal is taken to be going nowhere.
const ROUND_LIMIT: usize = 400;
const TRANSFORMATION_LIMIT: u32 = 12;
const FORCING_ROUNDS: u32 = 3;
const CHECKPOINT_LIMIT: usize = 8;

/// Searches for a proof of the formula, and has the kernel check it.
pub fn prove(
    database: &Database,
    formula: Term,
    options: &Options,
    host: &dyn Host,
) -> Result<Proved, Failure> {
    let mut prover = Prover::new(database, options, host);
    let task = Task::new(vec![formula.is(false)], Name::default(), prover.search.settings.clone());
    prover.plan_bits(formula, &task, options);
    let mut outcome = prover.prove_hastily_or_patiently(formula, &task);
    if prover.hints.iter().any(|named| named.name != Some(Name::default())) {
        outcome = prover.try_hints_elsewhere(formula, &task, outcome);
    }
    outcome = prover.try_without_used_rules(formula, task.clone(), outcome);
    match outcome.or_else(|reason| prover.finish_by_bits(&task, reason)) {
        Ok(theorem) => {
            let steps = prover.search.steps + prover.search.bits.as_ref().map_or(0, |it| it.steps);
            Ok(Proved { theorem, rules: prover.rules_used(), steps })
        }
        Err(reason) => Err(prover.failure(reason)),
    }
}

/// Rewrites a term assuming the hypotheses. The theorem is `(equal term result)` under them.
pub fn simplify(
    database: &Database,
    hyps: &[Term],
    term: Term,
    options: &Options,
    host: &dyn Host,
) -> Result<(Term, Theorem), Failure> {
    let mut prover = Prover::new(database, options, host);
    let clause: Clause = hyps.iter().map(|hyp| hyp.is(true)).collect();
    let mut task = Task::new(clause.clone(), Name::default(), prover.search.settings.clone());
    if let Some((_, hint)) = prover.own_hint(&task) {
        task.settings = Rc::new(task.settings.with(hint, database));
    }
    let search = &mut prover.search;
    search.start_goal(&task.settings, hyps.iter().copied().chain([term]));
    // Hypotheses that contradict each other are used as far as they were assumed.
    let _ = search.assume_goal(&clause::assumed(&clause)).and_then(|_| {
        clause::assumed(&clause).iter().try_for_each(|known| {
            let rewritten = search.rewrite_hypothesis(known.term);
            search.assume(known.forward(rewritten))
        })
    });
    let result = search.rewrite(term, &[], Aim::VALUE);
    let reflexivity = Builtin::Equal.of([result.term, result.term]);
    let equation = Known::new(reflexivity, true, evidence::evident(reflexivity))
        .backward(Builtin::Equal.of([term, result.term]), evidence::at_arg(0, 2, result.conv));
    match search
        .halted
        .clone()
        .map_or_else(|| Ok(options.checker.check(clause, &[], &equation.proof)?), Err)
    {
        Ok(theorem) => Ok((result.term, theorem)),
        Err(reason) => Err(prover.failure(reason)),
    }
}

impl Search<'_> {
    /// Rewrites an assumed term without its own help.
    fn rewrite_hypothesis(&mut self, term: Term) -> evidence::Rewritten {
        let mut apart = Search::new(self.database, self.host, self.packages);
        apart.start_goal(&self.settings, [term].into_iter());
        apart.rewrite(term, &[], Aim::TRUTH)
    }
}

struct Prover<'a> {
    search: Search<'a>,
    checker: &'a Checker,
    hints: Vec<Named<'a>>,
    otf: bool,
    trusts_names: bool,
    is_speculating: bool,
    /// Whether the conjecture is known to be false, so that no other attempt is worth making.
    is_refuted: bool,
    /// The goals of the inductions in progress, and their numbers.
    inducting: Vec<Clause>,
    induction_numbers: Vec<usize>,
    /// What inductions have proved so far.
    proved: Vec<Theorem>,
    /// The goals that needed no induction. Another attempt passes over them.
    closed: FxHashMap<Clause, Theorem>,
    /// The goals that the inductions in progress have left for later.
    waiting: Vec<Task>,
    checkpoints: [Vec<Rc<Goal>>; 2],
}

impl<'a> Prover<'a> {
    fn new(database: &'a Database, options: &'a Options, host: &'a dyn Host) -> Prover<'a> {
        let mut search = Search::new(database, host, &options.checker.packages);
        search.step_limit = options.step_limit.unwrap_or(DEFAULT_STEP_LIMIT);
        Rc::make_mut(&mut search.settings).nonlinear = options.nonlinear;
        Rc::make_mut(&mut search.settings).bits = options.avoids_bits.then_some(false);
        Prover {
            search,
            checker: &options.checker,
            hints: options
                .hints
                .iter()
                .map(|(name, hint)| Named { name: Name::parse(name), hint })
                .collect(),
            otf: options.otf,
            trusts_names: true,
            is_speculating: false,
            is_refuted: false,
            inducting: Vec::new(),
            induction_numbers: Vec::new(),
            proved: Vec::new(),
            closed: FxHashMap::default(),
            waiting: Vec::new(),
            checkpoints: Default::default(),
        }
    }

    fn own_hint(&self, task: &Task) -> Option<(usize, &'a Hint)> {
        let place = self
            .hints
            .iter()
            .position(|named| named.name.as_ref() == Some(&task.name))
            .filter(|place| !task.hinted.contains(place))?;
        Some((place, self.hints[place].hint))
    }

    fn rules_used(&self) -> Vec<Rune> {
        let mut rules: Vec<Rune> = self.search.used.iter().copied().collect();
        rules.sort();
        rules
    }

    fn failure(&self, reason: Reason) -> Failure {
        let [checkpoints, under_induction] = self
            .checkpoints
            .each_ref()
            .map(|goals| goals.iter().map(|goal| (**goal).clone()).collect());
        let cycle = &self.search.rewriter.cycle;
        let reason = if reason == Reason::Unproved && !cycle.is_empty() && !self.is_refuted {
            Reason::RewriteLoop(cycle.clone())
        } else {
            reason
        };
        let bits = self.search.bits.as_ref();
        let counterexample = bits.and_then(|it| it.counterexample.clone());
        let obstacle = bits.and_then(|it| it.obstacle.clone());
        Failure { reason, checkpoints, under_induction, counterexample, obstacle }
    }

    fn report(&self, task: &Task, process: Process, subgoals: usize) {
        if self.search.host.watches_goals() {
            self.search.host.step(&task.goal(), process, subgoals, &self.rules_used());
        }
    }

    fn start(&mut self, task: &Task) {
        self.search.start_goal(&task.settings, task.clause.iter().map(|literal| literal.term));
        self.search.rewriter.splits_next = true;
        let force =
            self.search.database.named("FORCE").and_then(|force| self.search.defined(force));
        self.search.rewriter.may_force = task.forcing_round < FORCING_ROUNDS
            && force.is_some_and(|force| self.search.enables(force.executable));
    }

    fn fall(&mut self, mut task: Task, mode: &mut Mode) -> Result<Tree, Stop> {
        if let Some(theorem) = self.closed.get(&task.clause) {
            return Ok(Tree::Proved(theorem.clone()));
        }
        let (start, mut is_stable) = (self.search.steps, false);
        loop {
            self.search.spend(10 * task.clause.len() as u64 + 1);
            if let Some(hint) = self.due_hint(&mut task, is_stable) {
                if let Some(step) = self.apply_hint(&mut task, &hint)? {
                    task.is_preprocessed = false;
                    return self.take(task, step, Process::Hint, mode);
                }
            } else if is_stable {
                let cost = self.search.steps - start;
                if let Some(theorem) = self.by_bits(&task, true)? {
                    return Ok(Tree::Proved(theorem));
                }
                return match self.try_other_hints(&task, *mode, cost) {
                    Some(theorem) => Ok(Tree::Proved(theorem)),
                    None => self.fall_from_stable(task, mode),
                };
            }
            if task.induct.is_some() {
                return Ok(Tree::Open(Box::new(task)));
            }
            if let Some(theorem) = self.by_bits(&task, false)? {
                return Ok(Tree::Proved(theorem));
            }
            let step = self.simplifying_step(&mut task);
            self.search
                .halted
                .clone()
                .map_or(Ok(()), Err)
                .inspect_err(|_| self.note_checkpoint(&task))?;
            match step {
                Some((step, process)) => return self.take(task, step, process, mode),
                None => is_stable = true,
            }
        }
    }

    fn simplifying_step(&mut self, task: &mut Task) -> Option<(Step, Process)> {
        self.start(task);
        if !task.just_eliminated.is_empty() {
            let fresh = std::mem::take(&mut task.just_eliminated);
            if let Some(step) = self.eliminate(task, |name| fresh.contains(&name)) {
                return Some((step, Process::EliminateDestructors));
            }
        }
        if !std::mem::replace(&mut task.is_preprocessed, true) {
            let built_in = self
                .search
                .database
                .built_in_clauses
                .iter()
                .filter(|(switch, _)| self.search.enables(*switch));
            if let Some(step) =
                built_in.into_iter().find_map(|(_, theorem)| self.subsume(theorem, &task.clause))
            {
                return Some((step, Process::Preprocess));
            }
            if let Some(step) = task
                .allows(Process::Preprocess)
                .then(|| self.search.preprocess(&task.clause, Depth::Conjuncts))
                .flatten()
            {
                return Some((step, Process::Preprocess));
            }
        }
        if !task.allows(Process::Simplify) || task.ancestors.len() > ROUND_LIMIT {
            return None;
        }
        let is_new = |step: &Step| {
            step.subgoals.iter().all(|subgoal| {
                *subgoal != task.clause
                    && task.ancestors.iter().all(|ancestor| **ancestor != *subgoal)
            })
        };
        let mut step = self.search.simplify_goal(&task.clause).filter(is_new);
        if step.is_none() && !task.settings.inducted.is_empty() {
            task.settings = Rc::new(Settings {
                inducted: Vec::new(),
                shut: Vec::new(),
                ..(*task.settings).clone()
            });
            if self.search.rewriter.has_met_induction {
                self.start(task);
                step = self.search.simplify_goal(&task.clause).filter(is_new);
            }
        }
        step.or_else(|| self.search.finish_by_arithmetic(&task.clause).filter(is_new))
            .map(|step| (step, Process::Simplify))
    }

    fn eliminate(&mut self, task: &mut Task, may_use: impl Fn(Symbol) -> bool) -> Option<Step> {
        let (step, fresh) = self.search.eliminate_destructors(&task.clause, may_use)?;
        task.eliminated.extend(&fresh);
        task.just_eliminated = fresh[1..].to_vec();
        Some(step)
    }

    fn fall_from_stable(&mut self, mut task: Task, mode: &mut Mode) -> Result<Tree, Stop> {
        self.start(&task);
        if task.checkpoint.is_none() {
            task.checkpoint = Some(Rc::new(task.goal()));
            // A first attempt tests only the goals that it is about to induct on.
            let is_worth_testing = !self.search.is_hasty || task.clause.is_empty();
            if is_worth_testing && self.search.is_falsified(&task.clause, Trials::Few) {
                self.note_checkpoint(&task);
                self.is_refuted |= task.name.induction.is_empty()
                    && !self.is_speculating
                    && !task.is_transformed
                    && task.clause.is_empty();
                if !matches!(mode, Mode::UntilSecondGoal { .. }) || task.clause.is_empty() {
                    return Err(
                        (if self.is_refuted { Reason::False } else { Reason::Unproved }).into()
                    );
                }
            }
        }
        let (spent, mut step) = (task.eliminated.clone(), None);
        for process in [
            Process::EliminateDestructors,
            Process::Fertilize,
            Process::Generalize,
            Process::EliminateIrrelevance,
        ] {
            step = match process {
                _ if !task.allows(process) || task.transformations > TRANSFORMATION_LIMIT => None,
                Process::EliminateDestructors => {
                    self.eliminate(&mut task, |name| !spent.contains(&name))
                }
                Process::Fertilize => {
                    self.search.fertilize(&task.clause, !task.name.induction.is_empty())
                }
                _ if self.search.is_hasty && task.name.induction.is_empty() => None,
                Process::Generalize => self.search.generalize(&task.clause),
                _ => self.search.eliminate_irrelevance(&task.clause),
            }
            .map(|step| (step, process));
            if step.is_some() {
                break;
            }
        }
        if let Some((step, process)) = step {
            task.transformations += 1;
            return self.take(task, step, process, mode);
        }
        self.note_checkpoint(&task);
        match mode {
            Mode::WithoutInduction => return Err(Reason::Unproved.into()),
            Mode::UntilSecondGoal { .. } if task.settings.do_not_induct => {
                return Err(Reason::Unproved.into());
            }
            Mode::UntilSecondGoal { has_first } if *has_first || task.is_transformed => {
                return Err(Stop::Revert);
            }
            Mode::UntilSecondGoal { has_first } => *has_first = true,
            Mode::Thorough => {}
        }
        Ok(Tree::Open(Box::new(task)))
    }

    fn note_checkpoint(&mut self, task: &Task) {
        let goal = task.checkpoint.clone().unwrap_or_else(|| Rc::new(task.goal()));
        if let Some(goals) = self
            .checkpoints
            .get_mut(task.name.induction.len())
            .filter(|goals| !self.is_speculating && goals.len() < CHECKPOINT_LIMIT)
        {
            goals.extend(goals.iter().all(|known| known.clause != goal.clause).then_some(goal));
        }
    }

    /// Sends the subgoals of a step down the waterfall.
    fn take(
        &mut self,
        mut task: Task,
        step: Step,
        process: Process,
        mode: &mut Mode,
    ) -> Result<Tree, Stop> {
        self.report(&task, process, step.subgoals.len());
        let is_stronger = matches!(process, Process::Fertilize | Process::Generalize);
        let alternative = is_stronger.then(|| Box::new(task.clone()));
        let (clause, count) = (std::mem::take(&mut task.clause), step.subgoals.len());
        match process {
            Process::Hint | Process::Preprocess => {}
            Process::Simplify => task.ancestors.push(Rc::new(clause.clone())),
            _ => (task.is_transformed, task.ancestors) = (true, Vec::new()),
        }
        let mut subgoals = Vec::with_capacity(count);
        for (place, subgoal) in step.subgoals.into_iter().enumerate() {
            let is_restated =
                process == Process::Preprocess && count == 1 && is_restatement(&clause, &subgoal);
            let name = if is_restated { task.name.clone() } else { task.name.child(place, count) };
            let mut subtask = Task { clause: subgoal, name, ..task.clone() };
            subgoals.push(with_stack(|| match step.forced.contains(&place) {
                true => {
                    subtask.forcing_round += 1;
                    self.fall(
                        subtask,
                        &mut if matches!(mode, Mode::WithoutInduction) {
                            *mode
                        } else {
                            Mode::Thorough
                        },
                    )
                }
                false => self.fall(subtask, mode),
            })?);
        }
        let proved: Option<Vec<Theorem>> = subgoals
            .iter()
            .map(|tree| if let Tree::Proved(theorem) = tree { Some(theorem.clone()) } else { None })
            .collect();
        Ok(match proved {
            Some(proved) => {
                let theorem = self.checker.check(clause.clone(), &proved, &step.proof)?;
                self.closed.insert(clause, theorem.clone());
                Tree::Proved(theorem)
            }
            None => Tree::Step { clause, proof: step.proof, subgoals, alternative },
        })
    }
}

/// Whether a subgoal has only parts of the goal, and so reads the same and keeps its name.
fn is_restatement(goal: &Clause, subgoal: &Clause) -> bool {
    subgoal
        .iter()
        .all(|part| goal.iter().any(|literal| crate::terms::occurs(part.term, literal.term)))
}
