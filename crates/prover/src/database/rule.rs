//! Rules, each with a theorem in the form that the kernel applies, derived at first use.

use crate::derive::{self, Sequent};
use crate::evidence;
use crate::rune::Switch;
use crate::terms;
use clockstep_kernel::proof::FactRule;
use clockstep_kernel::{Func, Literal, Symbol, Term, Theorem};
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HypKind {
    Plain,
    /// Assumed if it cannot be shown, and proved later.
    Forced,
    /// A test on the form of the instance. The derived theorem lacks it.
    Syntactic,
}

#[derive(Clone, Debug)]
pub struct Hyp {
    pub literal: Literal,
    pub kind: HypKind,
    pub vars: Vec<Symbol>,
    pub backchain_limit: Option<u32>,
}

impl Hyp {
    pub fn new(mut literal: Literal, backchain_limit: Option<u32>) -> Hyp {
        let mut kind = if literal.truth && derive::is_syntactic(literal.term) {
            HypKind::Syntactic
        } else {
            HypKind::Plain
        };
        while literal.term.func().is_some_and(derive::is_marker) {
            if !terms::is_call_of(literal.term, "DOUBLE-REWRITE") {
                kind = HypKind::Forced;
            }
            literal = evidence::stripped(literal.term.args()[0].is(literal.truth));
        }
        Hyp { literal, kind, vars: literal.term.vars(), backchain_limit }
    }
}

/// One implication of a theorem.
#[derive(Debug)]
pub struct Rule {
    pub switch: Switch,
    /// The term whose instances the rule is tried on.
    pub trigger: Term,
    pub hyps: Vec<Hyp>,
    pub conclusion: Literal,
    /// Whether the derived theorem gives the trigger's type, in place of the conclusion.
    pub types_trigger: bool,
    /// The compound recognizer rule by which the conclusion gives that type, if it needs one.
    pub recognizer: Option<Arc<Rule>>,
    pub source: Theorem,
    derived: OnceLock<Option<Theorem>>,
}

impl Rule {
    pub fn new(
        switch: Switch,
        source: &Theorem,
        sequent: &Sequent,
        trigger: Term,
        limits: &[Option<u32>],
    ) -> Rule {
        let limit = |index: usize| {
            limits.get(index).or(limits.first().filter(|_| limits.len() == 1)).copied().flatten()
        };
        let hyps = sequent
            .hyps
            .iter()
            .enumerate()
            .map(|(index, &hyp)| Hyp::new(hyp, limit(index)))
            .collect();
        Rule {
            switch,
            trigger,
            hyps,
            conclusion: sequent.conclusion,
            types_trigger: false,
            recognizer: None,
            source: source.clone(),
            derived: OnceLock::new(),
        }
    }

    pub fn theorem(&self) -> Option<&Theorem> {
        self.derived.get_or_init(|| self.derive()).as_ref()
    }

    fn derive(&self) -> Option<Theorem> {
        let logical = self.hyps.iter().filter(|hyp| hyp.kind != HypKind::Syntactic);
        let sequent =
            Sequent { hyps: logical.map(|hyp| hyp.literal).collect(), conclusion: self.conclusion };
        let known = derive::conclude(&derive::stated(&self.source), &sequent).ok()?;
        let proof = match &self.recognizer {
            Some(rule) => FactRule::Cite(evidence::cite(
                rule.theorem()?,
                &[(rule.trigger.as_var()?, self.trigger)],
                vec![known.decision()],
            ))
            .into(),
            None if self.types_trigger => {
                FactRule::Narrow { formula: known.proof, subject: self.trigger }.into()
            }
            None => known.proof,
        };
        derive::check(sequent.hyps, &proof).ok()
    }
}

/// What a rewrite rule does to its trigger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Equal(Term),
    Iff(Term),
    /// Replaces it where a congruence allows this equivalence.
    Equivalent(Func, Term),
    /// Gives it the truth of the conclusion.
    Decide,
}

/// How the opening of a recursive definition is judged.
#[derive(Clone, Debug)]
pub struct Recursion {
    pub clique: Vec<Func>,
    /// The arguments that govern termination.
    pub controllers: Vec<bool>,
}

#[derive(Debug)]
pub struct Rewrite {
    pub rule: Rule,
    pub effect: Effect,
    /// The rule applies only if the second variables' terms come before the first's.
    pub loop_stopper: Vec<(Symbol, Symbol)>,
    /// Those in the arguments of the left side.
    pub constructors: Vec<crate::matching::Constructor>,
    pub needs_aligning: bool,
    /// Whether the two sides are one polynomial, so that the normal form has no use for it.
    pub is_ring_identity: bool,
    pub is_definition: bool,
    pub recursion: Option<Recursion>,
}

/// `(equal (constructor destructors...) x)`; the trigger is the left side.
#[derive(Debug)]
pub struct Elim {
    pub rule: Rule,
    pub var: Symbol,
    pub destructors: Vec<Term>,
}

#[derive(Debug)]
pub struct Induction {
    pub switch: Switch,
    pub pattern: Term,
    pub condition: Term,
    pub scheme: Term,
}

/// `(implies (inner x y) (outer (f .. x ..) (f .. y ..)))`; the trigger is the first call.
#[derive(Debug)]
pub struct Congruence {
    pub rule: Rule,
    pub position: usize,
    pub inner: Func,
    pub outer: Func,
    pub replacement: Symbol,
}

#[derive(Debug)]
pub struct Equivalence {
    /// `(implies (r x y) (r y x))`; the trigger is the hypothesis.
    pub symmetry: Rule,
    /// The theorem that it is an equivalence, and the database from before that.
    pub source: Theorem,
    pub before: crate::Database,
    /// That the relation respects itself in each argument; proved at first use.
    pub congruences: OnceLock<Vec<Congruence>>,
}

impl std::fmt::Debug for crate::Database {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "a database of {} rules", self.runes.len())
    }
}
