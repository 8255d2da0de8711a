//! The proof checker: the assumptions in force, and the memory of shared steps.

mod bound;
mod conv;
mod fact;

use crate::proof::{Citation, Fact, Relation, Source};
use crate::refusal::require;
use crate::{
    Basis, Derivation, Literal, Packages, Polynomial, Refusal, Sign, Term, Theorem, Types,
    with_stack,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Steps of checking and of evaluation that one proof may take.
const FUEL: u64 = 1 << 29;

type Checked<T> = Result<T, Refusal>;

/// The world in which proofs are checked.
#[derive(Clone, Debug, Default)]
pub struct Checker {
    pub packages: Packages,
    /// Whether theorems hold on to their proofs, as writing a certificate needs.
    pub keeps_proofs: bool,
}

impl Checker {
    /// The theorem that `proof` establishes under `hyps`.
    pub fn check(
        &self,
        hyps: Vec<Literal>,
        premises: &[Theorem],
        proof: &Fact,
    ) -> Checked<Theorem> {
        self.check_within(hyps, premises, proof, &mut { FUEL })
    }

    /// As [`check`](Checker::check), taking no more than `fuel` and leaving what is left of it.
    pub fn check_within(
        &self,
        hyps: Vec<Literal>,
        premises: &[Theorem],
        proof: &Fact,
        fuel: &mut u64,
    ) -> Checked<Theorem> {
        self.check_while(hyps, premises, proof, fuel, &|_| true)
    }

    /// The same, but evaluation asks `permit` from time to time, and before each costly step, with
    /// the fuel that the step takes. If it says no, the proof is refused as for want of fuel.
    pub fn check_while(
        &self,
        hyps: Vec<Literal>,
        premises: &[Theorem],
        proof: &Fact,
        fuel: &mut u64,
        permit: &dyn Fn(u64) -> bool,
    ) -> Checked<Theorem> {
        let mut run = Run {
            permit,
            packages: &self.packages,
            premises,
            basis: Basis::default(),
            fuel: FUEL.min(*fuel),
            assumed: FxHashMap::default(),
            scopes: Vec::new(),
            reach: 0,
            shared: FxHashMap::default(),
        };
        for &hyp in &hyps {
            run.assumed.insert(hyp, 0);
        }
        let conclusion = run.fact(proof);
        *fuel -= FUEL.min(*fuel) - run.fuel;
        let (term, types) = conclusion?;
        let derivation = match self.keeps_proofs {
            true => Derivation::Checked {
                proof: proof.clone(),
                premises: premises.to_vec(),
                packages: self.packages.clone(),
            },
            false => Derivation::Forgotten,
        };
        Ok(Theorem::new(hyps, term, types, run.basis, derivation))
    }
}

#[derive(Clone)]
enum Conclusion {
    Fact(Term, Types),
    Conv(Term),
    Bound(Polynomial, Sign),
}

/// A step's address, and for a conversion what it was applied to.
type StepKey = (*const (), Option<(Term, Relation)>);

struct Remembered {
    conclusion: Conclusion,
    /// The conclusion stands while the scope at depth `reach` is still the one named `scope`.
    reach: usize,
    scope: u64,
}

struct Run<'a> {
    packages: &'a Packages,
    premises: &'a [Theorem],
    basis: Basis,
    fuel: u64,
    permit: crate::evaluate::Permit<'a>,
    /// Each assumed literal, with the depth of the scope that assumed it; 0 for a hypothesis.
    assumed: FxHashMap<Literal, usize>,
    /// The open scopes, each named by the fuel left when it opened, so no name comes twice.
    scopes: Vec<u64>,
    /// The deepest scope that the current step has relied on.
    reach: usize,
    shared: FxHashMap<StepKey, Remembered>,
}

impl Run<'_> {
    fn spend(&mut self) -> Checked<()> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Refusal::TooLarge)?;
        Ok(())
    }

    fn assuming<T>(
        &mut self,
        literal: Literal,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        if self.assumed.contains_key(&literal) {
            return work(self);
        }
        self.spend()?;
        self.scopes.push(self.fuel);
        self.assumed.insert(literal, self.scopes.len());
        let result = work(self);
        self.assumed.remove(&literal);
        self.scopes.pop();
        self.reach = self.reach.min(self.scopes.len());
        result
    }

    fn scope_at(&self, depth: usize) -> Option<u64> {
        depth.checked_sub(1).map_or(Some(FUEL), |index| self.scopes.get(index).copied())
    }

    /// Checks a step, unless it is shared and its conclusion still stands.
    #[inline]
    fn step<R>(
        &mut self,
        rule: &Arc<R>,
        input: Option<(Term, Relation)>,
        check: impl FnOnce(&mut Self) -> Checked<Conclusion>,
    ) -> Checked<Conclusion> {
        self.spend()?;
        if Arc::strong_count(rule) == 1 {
            return with_stack(|| check(self));
        }
        let key = (Arc::as_ptr(rule).cast(), input);
        if let Some(known) = self.shared.get(&key)
            && self.scope_at(known.reach) == Some(known.scope)
        {
            self.reach = self.reach.max(known.reach);
            return Ok(known.conclusion.clone());
        }
        let outer_reach = std::mem::take(&mut self.reach);
        let conclusion = with_stack(|| check(self))?;
        if let Some(scope) = self.scope_at(self.reach) {
            self.shared.insert(
                key,
                Remembered { conclusion: conclusion.clone(), reach: self.reach, scope },
            );
        }
        self.reach = self.reach.max(outer_reach);
        Ok(conclusion)
    }

    /// Checks the hypotheses, and gives the theorem's conclusion before instantiation.
    fn citation(&mut self, citation: &Citation) -> Checked<(Term, Types)> {
        let theorem = match &citation.source {
            Source::Theorem(theorem) => theorem,
            Source::Premise(index) => {
                self.premises.get(*index).ok_or(Refusal::NoSuchPremise(*index))?
            }
        };
        require(theorem.hyps().len() == citation.hyps.len(), || Refusal::WrongCount)?;
        for (hyp, conv) in theorem.hyps().iter().zip(&citation.hyps) {
            let result = self.conv(conv, hyp.term, &citation.bindings, Relation::Iff)?;
            let holds = result.value().is_some_and(|value| value.is_nil() != hyp.truth);
            require(holds, || {
                Refusal::HypothesisNotShown(hyp.term.substitute(&citation.bindings).is(hyp.truth))
            })?;
        }
        self.basis.add(theorem.basis())?;
        Ok((theorem.term(), theorem.types()))
    }
}
