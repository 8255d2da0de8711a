//! What goes into a proof attempt, and what comes out.

use crate::{Assignment, Goal, Hint, Obstacle, Rune};
use clockstep_kernel::{Checker, Refusal, Theorem};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub checker: Checker,
    /// Hints by the name of their goal, such as `Goal` or `Subgoal *1/2'`, in any letter case.
    pub hints: Vec<(String, Hint)>,
    /// Whether to induct on the goals that remain, before trying the conjecture as it was given.
    pub otf: bool,
    pub nonlinear: bool,
    /// Budgets count steps, so that a verdict does not depend on the machine's speed.
    pub step_limit: Option<u64>,
    /// Whether the decision procedure for words is used only where a hint asks for it.
    pub(crate) avoids_bits: bool,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proved {
    pub theorem: Theorem,
    /// The rules that were applied, in failed branches of the search too.
    pub rules: Vec<Rune>,
    pub steps: u64,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    pub reason: Reason,
    /// The goals that simplification left before any induction.
    pub checkpoints: Vec<Goal>,
    /// The goals that it left under the first induction.
    pub under_induction: Vec<Goal>,
    /// Values at which the conjecture is false, if the decision procedure for words found some.
    pub counterexample: Option<Assignment>,
    /// Why that procedure decided nothing, if the conjecture was of its kind.
    pub obstacle: Option<Obstacle>,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reason {
    Unproved,
    /// The conjecture simplified to `nil` in some case.
    False,
    RewriteLoop(Vec<Rune>),
    OutOfSteps,
    /// The host asked for that.
    Stopped,
    BadHint(String),
    /// The search offered a wrong proof. This is a bug in the search.
    Kernel(Refusal),
}

impl From<Refusal> for Reason {
    fn from(refusal: Refusal) -> Reason {
        if refusal == Refusal::TooLarge { Reason::OutOfSteps } else { Reason::Kernel(refusal) }
    }
}
