//! What goes down the waterfall, and what comes back.

use super::clause::Clause;
use super::name::Name;
use crate::search::Settings;
use crate::{Goal, Process, Reason, evidence};
use clockstep_kernel::proof::Fact;
use clockstep_kernel::{Symbol, Term, Theorem, with_stack};
use std::rc::Rc;

/// A goal, with what its ancestors have passed down.
#[derive(Clone)]
pub(super) struct Task {
    pub clause: Clause,
    pub name: Name,
    pub settings: Rc<Settings>,
    pub induct: Option<Term>,
    /// The named and the computed hints that have been applied.
    pub hinted: Vec<usize>,
    pub computed: Vec<usize>,
    /// The goals that simplification has gone through since any other process.
    pub ancestors: Vec<Rc<Clause>>,
    pub is_preprocessed: bool,
    /// Whether a process other than simplification has been at work since the last induction.
    pub is_transformed: bool,
    /// The variables that destructor elimination is done with, and those from its last step.
    pub eliminated: Vec<Symbol>,
    pub just_eliminated: Vec<Symbol>,
    pub forcing_round: u32,
    /// How many steps past simplification lie behind it. These can undo each other.
    pub transformations: u32,
    /// Whether the prover has given itself a hint on the way here.
    pub is_nudged: bool,
    /// The goal where simplification first ended.
    pub checkpoint: Option<Rc<Goal>>,
}

impl Task {
    pub fn new(clause: Clause, name: Name, settings: Rc<Settings>) -> Task {
        Task {
            clause,
            name,
            settings,
            induct: None,
            hinted: Vec::new(),
            computed: Vec::new(),
            ancestors: Vec::new(),
            is_preprocessed: false,
            is_transformed: false,
            eliminated: Vec::new(),
            just_eliminated: Vec::new(),
            forcing_round: 0,
            transformations: 0,
            is_nudged: false,
            checkpoint: None,
        }
    }

    pub fn goal(&self) -> Goal {
        Goal {
            name: self.name.to_string(),
            clause: self
                .clause
                .iter()
                .map(|&literal| evidence::formula(evidence::opposite(literal)))
                .collect(),
        }
    }

    pub fn allows(&self, process: Process) -> bool {
        !self.settings.do_not.contains(&process)
    }
}

/// A proof with goals left for induction.
pub(super) enum Tree {
    Proved(Theorem),
    Open(Box<Task>),
    /// If the step made the goal stronger, the alternative is the goal itself.
    Step {
        clause: Clause,
        proof: Fact,
        subgoals: Vec<Tree>,
        alternative: Option<Box<Task>>,
    },
}

impl Tree {
    pub fn collect_open(&self, found: &mut Vec<Task>) {
        match self {
            Tree::Proved(_) => {}
            Tree::Open(task) => found.push((**task).clone()),
            Tree::Step { subgoals, .. } => {
                subgoals.iter().for_each(|tree| with_stack(|| tree.collect_open(found)))
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Mode {
    Thorough,
    /// Gives up in favour of induction on the whole, unless simplification leaves just one goal.
    UntilSecondGoal {
        has_first: bool,
    },
    /// Fails at the first goal that is left.
    WithoutInduction,
}

pub(super) enum Stop {
    Revert,
    Failed(Reason),
}

impl Stop {
    pub fn into_reason(self) -> Reason {
        match self {
            Stop::Revert => Reason::Unproved,
            Stop::Failed(reason) => reason,
        }
    }
}

impl<R: Into<Reason>> From<R> for Stop {
    fn from(reason: R) -> Stop {
        Stop::Failed(reason.into())
    }
}
