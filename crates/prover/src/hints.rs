//! Advice to the prover, and the services that it asks of its caller.

use crate::rune::{Rune, Switch, TheoryChange};
use clockstep_kernel::{Bindings, Func, FunctionalInstance, Symbol, Term, Theorem};

/// A theorem, or an instance of one.
#[derive(Clone, Debug)]
pub enum Lemma {
    Theorem(Theorem),
    Instance(Box<Lemma>, Vec<(Symbol, Term)>),
    /// A formula that the prover proves when it comes to use it.
    Claim(Term),
    /// The prover proves the obligations too.
    Functional(Box<Lemma>, FunctionalInstance),
}

/// A call to open wherever it occurs. Its `free` variables match anything.
#[derive(Clone, Debug)]
pub struct Expand {
    pub call: Term,
    pub free: Vec<Symbol>,
}

/// The ways in which the prover turns a goal into subgoals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Process {
    Hint,
    Preprocess,
    Simplify,
    EliminateDestructors,
    Fertilize,
    Generalize,
    EliminateIrrelevance,
    Induct,
    /// The decision procedure for words.
    Bits,
}

/// The rules of this name apply only with an extension of one of these substitutions.
pub type Restriction = (Symbol, Vec<Vec<(Symbol, Term)>>);

/// What to do at one goal. The settings also hold for the goals below it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Hint {
    pub uses: Vec<Lemma>,
    pub by: Option<Lemma>,
    pub cases: Vec<Term>,
    /// Induct as this term suggests; for a constant, as the goal does.
    pub induct: Option<Term>,
    /// Applied to the database's theory, not to that of an earlier hint.
    pub theory: Option<TheoryChange>,
    pub expand: Vec<Expand>,
    pub do_not: Option<Vec<Process>>,
    pub do_not_induct: Option<bool>,
    pub nonlinear: Option<bool>,
    /// Whether the decision procedure for words must, or must not, be used.
    pub bits: Option<bool>,
    pub hands_off: Option<Vec<Func>>,
    pub restrict: Vec<Restriction>,
    /// Rules that the prover enables for itself, on top of the theory in force.
    pub(crate) enables: Vec<Switch>,
}

/// A goal: its name as ACL2 would give it, and the literals of which one must be true.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    pub name: String,
    pub clause: Vec<Term>,
}

/// What became of one try of a rule. A target is a term that its left side matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Trial {
    Applied,
    /// The hypotheses were shown, which took the steps that come with this.
    Relieved,
    Disabled {
        target: Term,
    },
    /// The rule keeps only truth, and the target's value matters.
    ValueMatters {
        target: Term,
    },
    /// Its loop stopper or a `:restrict` hint forbids it, or it is the lemma being used.
    Forbidden {
        target: Term,
    },
    /// This instance of a hypothesis was not shown.
    Blocked {
        target: Term,
        hypothesis: Term,
    },
    /// No way to bind the free variables of this hypothesis led on.
    Unbound {
        target: Term,
        hypothesis: Term,
    },
}

/// What the prover cannot do for itself. Nothing that a host answers is trusted.
pub trait Host {
    /// Runs a `syntaxp` or `bind-free` hypothesis, which is a call of `synp`. On success, gives
    /// the bindings that it adds.
    fn test_syntax(&self, _hypothesis: Term, _bindings: &Bindings) -> Option<Vec<(Symbol, Term)>> {
        None
    }

    /// A computed hint. Asked for each new goal that has no named hint, and again when the goal
    /// is stable under simplification. `fired` holds the numbers returned for the goal's ancestors.
    fn computed_hint(
        &self,
        _goal: &Goal,
        _is_stable: bool,
        _fired: &[usize],
    ) -> Option<(usize, Hint)> {
        None
    }

    /// Whether to ask for computed hints and report steps, which costs the naming of every goal.
    fn watches_goals(&self) -> bool {
        false
    }

    /// Reports that a process turned a goal into so many subgoals.
    fn step(&self, _goal: &Goal, _process: Process, _subgoals: usize, _rules: &[Rune]) {}

    /// Whether to report each try of a rule.
    fn watches_rules(&self) -> bool {
        false
    }

    fn tried(&self, _rune: Rune, _trial: Trial, _steps: u64) {}

    /// Polled every few thousand steps.
    fn should_stop(&self) -> bool {
        false
    }
}

/// A host that offers nothing.
impl Host for () {}
