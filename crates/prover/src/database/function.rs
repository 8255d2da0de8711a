//! What a definition adds to the database.

use super::Database;
use super::classes::RuleClass;
use super::rule::Recursion;
use crate::derive::is_marker;
use crate::induction::plan::Plan;
use crate::rune::{RuleKind, Rune, Switch};
use crate::terms::{self, is_named};
use crate::typing::signature::Signatures;
use clockstep_kernel::{Builtin, Split, Term, Theorem};
use std::sync::{Arc, OnceLock};

/// A defined function.
pub struct Defined {
    pub plan: Plan,
    /// Its place in the plan.
    pub index: usize,
    pub definition: Switch,
    pub executable: Switch,
    pub typing: Switch,
    pub induction: Option<Switch>,
    pub recursion: Option<Recursion>,
    /// Proves the plan's conjecture.
    pub termination: Option<Theorem>,
    /// The plan's defining equations, if the kernel knows its functions only by constraints.
    pub equations: Vec<Theorem>,
    /// Whether it is a mere synonym, opened even when it is disabled.
    pub is_synonym: bool,
    /// The database from before the definition, so that inferred types do not depend on when
    /// they are first asked for.
    pub before: Database,
    pub signatures: Signatures,
    split: OnceLock<Option<Split>>,
}

impl Defined {
    pub fn function(&self) -> &crate::Function {
        &self.plan.functions()[self.index]
    }

    /// The types that the function tests its argument for, if it is a plain recognizer.
    pub fn split(&self) -> Option<Split> {
        *self.split.get_or_init(|| {
            let function = self.function();
            let (&[formal], None) = (&function.formals[..], &self.recursion) else { return None };
            Some(Split::of(terms::call(function.func, &[formal]), Term::var(formal)))
                .filter(|&split| split != Split::UNKNOWN)
        })
    }
}

impl Database {
    /// Adds the definition, executable counterpart, type prescription and induction rule of each
    /// function of the plan, enabled.
    ///
    /// `termination` proves the plan's conjecture; without it there are no induction rules.
    /// `equations` is empty, or has a defining equation for each function if they are constrained.
    pub fn add_functions(
        &mut self,
        plan: &Plan,
        termination: Option<Theorem>,
        equations: &[Theorem],
    ) {
        let before = self.clone();
        for (index, function) in plan.functions().iter().enumerate() {
            let (func, recursion) = (function.func, plan.recursion(index));
            let mut switch = |kind: RuleKind| self.switch(Rune::new(kind, func.name()));
            let (definition, executable, typing) = (
                switch(RuleKind::Definition),
                switch(RuleKind::ExecutableCounterpart),
                switch(RuleKind::TypePrescription),
            );
            let induction = recursion.is_some().then(|| switch(RuleKind::Induction));
            if let Some(equation) = equations.get(index) {
                let (controllers, clique) = recursion
                    .clone()
                    .map(|recursion| (recursion.controllers, recursion.clique))
                    .unzip();
                self.add_equation(
                    definition,
                    equation,
                    &RuleClass {
                        controllers,
                        clique: clique.unwrap_or_default(),
                        ..RuleClass::default()
                    },
                );
            }
            let is_connective =
                matches!(func.builtin(), Some(Builtin::Not | Builtin::Implies | Builtin::Iff));
            let defined = Defined {
                plan: plan.clone(),
                index,
                definition,
                executable,
                typing,
                induction,
                is_synonym: recursion.is_none()
                    && (is_connective
                        || terms::is_synonym(func)
                        || is_marker(func)
                        || is_named(func, "SYNP")),
                recursion,
                termination: termination.clone(),
                equations: equations.to_vec(),
                before: before.clone(),
                signatures: Signatures::default(),
                split: OnceLock::new(),
            };
            self.update(func, |entry| entry.defined = Some(Arc::new(defined)));
            if func.name().package() == "ACL2" {
                self.names.insert_mut(func.name(), func);
            }
        }
    }
}
