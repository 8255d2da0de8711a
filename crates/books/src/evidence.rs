//! How an event gets a theorem for its claim: from the first pass, by a search, or by assuming it.

use crate::parallel::Schedule;
use crate::prove::Search;
use crate::{Assumption, AssumptionKind, ErrorKind, Result, Session};
use clockstep_kernel::proof::{Citation, Conv, ConvRule, Fact, FactRule, Source};
use clockstep_kernel::{Checker, Func, FunctionalInstance, Symbol, Term, Theorem};
use clockstep_world::Meaning;

pub(crate) fn renaming(from: &[Func], to: &[Func]) -> Result<FunctionalInstance> {
    let mut renaming = FunctionalInstance::default();
    from.iter().zip(to).try_for_each(|(&from, &to)| renaming.rename(from, to))?;
    Ok(renaming)
}

/// The axiom of the function's introduction that has this formula.
pub(crate) fn axiom_of(func: Func, formula: Term) -> Option<Theorem> {
    let place = func.introduction()?.axioms.iter().position(|&axiom| axiom == formula)?;
    Theorem::introduced(func, place)
}

/// Whether a search ended without a proof, and without showing the claim to be false.
fn is_only_unproved(error: &crate::Error) -> bool {
    matches!(error.kind, ErrorKind::Unproved | ErrorKind::Budget | ErrorKind::Unsupported)
        && error.counterexample.is_empty()
        && error.missing.is_none()
}

/// The same theorem, with the axiom in its basis.
fn resting_on(theorem: Theorem, axiom: Theorem) -> Result<Theorem> {
    let cite = |theorem: Theorem, hyps: Vec<Conv>| -> Fact {
        let source = Source::Theorem(theorem);
        FactRule::Cite(Citation { source, bindings: Vec::new(), hyps }).into()
    };
    let kernel = Checker { keeps_proofs: true, ..Checker::default() };
    let given = kernel.check(vec![axiom.term().is(true)], &[], &cite(theorem, Vec::new()))?;
    let holds = ConvRule::Decide(cite(axiom, Vec::new()), Term::t());
    Ok(kernel.check(Vec::new(), &[], &cite(given, vec![holds.into()]))?)
}

impl Session {
    /// False in a second pass.
    pub(crate) fn is_proving(&self) -> bool {
        self.scope.first_pass.is_none()
    }

    /// In a second pass, the theorem that the first had for this claim. If the event was redundant
    /// then, that is one which a local book gave its name.
    pub(crate) fn recall(&self, name: Symbol, claim: Term) -> Option<Theorem> {
        let first = self.scope.first_pass.as_ref()?;
        let mut known = Vec::from_iter(self.world.lasting.theorem_of(claim));
        known.extend(first.theorem(name));
        match first.meaning(name) {
            Some(Meaning::Theorem(_, rules)) => known.extend(rules.iter().map(|it| &it.theorem)),
            Some(Meaning::Function(function)) => known.extend(&function.termination),
            _ => {}
        }
        known.into_iter().find(|theorem| theorem.formula() == Ok(claim)).cloned()
    }

    /// A theorem for the claim: recalled, found by `search`, or else openly assumed.
    pub(crate) fn establish(
        &mut self,
        name: Symbol,
        claim: Term,
        search: impl FnOnce(&mut Session) -> Result<Theorem>,
    ) -> Result<Theorem> {
        if let Some(theorem) = self.recall(name, claim) {
            return Ok(theorem);
        }
        let is_gap_in_source = self.scope.skips_proofs && self.is_lenient && self.is_in_library();
        let theorem = if is_gap_in_source {
            self.leave_unproved(name, claim)?
        } else if self.scope.skips_proofs {
            let kind = match self.outcome.failure {
                Some(_) => AssumptionKind::FailedProof,
                None => AssumptionKind::SkippedProof,
            };
            self.skip_proof(name, claim, kind)?
        } else {
            match search(self) {
                Ok(theorem) => theorem,
                Err(error) if self.excuses(name) && is_only_unproved(&error) => {
                    self.leave_unproved(name, claim)?
                }
                Err(error) if self.scope.keeps_going && error.kind != ErrorKind::Interrupted => {
                    self.outcome.failure.get_or_insert(error);
                    self.skip_proof(name, claim, AssumptionKind::FailedProof)?
                }
                Err(error) => return Err(error),
            }
        };
        if theorem.formula()? != claim {
            refuse!("the kernel accepted another formula than the one claimed");
        }
        self.world.lasting.keep(theorem.clone());
        Ok(theorem)
    }

    /// A theorem for a claim that needs nothing but a search. That may have been done in an
    /// earlier run, or be left to a worker: the theorem is then a debt.
    pub(crate) fn establish_by(
        &mut self,
        name: Symbol,
        claim: Term,
        search: Search,
    ) -> Result<Theorem> {
        self.establish(name, claim, |session| {
            // A debt says that no assumption is needed, which only the proof itself can tell.
            if !session.world.lasting.has_assumed() && !session.watch.is_on() {
                if let Some(theorem) = session.standing_proof(claim, &search) {
                    return Ok(theorem);
                }
                if let Some(theorem) = session.defer(claim, &search)? {
                    return Ok(theorem);
                }
            }
            let earlier = session.outcome.warnings.len();
            let result =
                session.answer(claim).unwrap_or_else(|| search.run(claim, &mut session.outcome));
            let proved = result.map_err(|error| session.explain_stop(error))?;
            let warnings = session.outcome.warnings[earlier..].to_vec();
            session.remember(&search, &proved, &warnings);
            Ok(proved.theorem)
        })
    }

    pub(crate) fn assume(&mut self, name: Symbol, formula: Term, kind: AssumptionKind) -> Theorem {
        let shown =
            Assumption { kind, name: self.world.spell(name), location: self.location.clone() };
        self.outcome.is_assumed = true;
        let is_axiom = kind == AssumptionKind::Axiom;
        self.world.lasting.assume(clockstep_kernel::Assumption { name, formula, is_axiom }, shown)
    }

    /// A trial wants to know of a failure, but for one that admits a function of ACL2's source.
    fn excuses(&self, name: Symbol) -> bool {
        let is_admission = self.is_in_library() && self.world.function(name).is_some();
        self.is_lenient && (!self.scope.is_tentative || is_admission)
    }

    pub(crate) fn leave_unproved(&mut self, name: Symbol, formula: Term) -> Result<Theorem> {
        let claim = clockstep_kernel::Assumption { name, formula, is_axiom: false };
        let (kind, location) = (AssumptionKind::FailedProof, self.location.clone());
        let shown = Assumption { kind, name: self.world.spell(name), location };
        self.world.lasting.describe_unproved((claim.clone(), shown));
        self.world.lasting.axioms().into_iter().try_fold(Theorem::assume(claim), resting_on)
    }

    /// The missing proof might use any axiom, so a functional instance must satisfy them all.
    fn skip_proof(&mut self, name: Symbol, claim: Term, kind: AssumptionKind) -> Result<Theorem> {
        let axioms = self.world.lasting.axioms();
        let assumed = self.assume(name, claim, kind);
        axioms.into_iter().try_fold(assumed, resting_on)
    }

    /// The functions to use for some that the kernel has just introduced: older ones, if the same
    /// introduction was made before. Other books may get them too, so their debts must be good.
    pub(crate) fn share(&mut self, func: Func) -> Result<Vec<Func>> {
        let Some(introduction) = func.introduction() else { refuse!("{func:?} is not introduced") };
        let audit = || self.checker.ledger().audit().basis(introduction.basis());
        let mut packages = audit();
        if let (None, Schedule::Ahead(batch)) = (&packages, &self.schedule) {
            packages = batch.wait().map(|()| audit())?;
        }
        Ok(match packages {
            Some(packages) => self.checker.digests().share(introduction, packages),
            None => introduction.funcs.clone(),
        })
    }
}
