//! The verdict, read off the bases of the kernel's theorems.
//!
//! A statement that the kernel has not checked in this run is a debt: it comes from a compiled book
//! or the record of an earlier proof, or a worker is still searching. This is the only file that
//! makes debts, and the only one that says whether they are good.

use crate::checker::lock;
use crate::digest::{self, Digest};
use crate::{Error, EventReport, Result, Session};
use clockstep_kernel::{
    Assumption, Basis, Debt, Literal, Owed, Package, Term, Theorem, with_stack,
};
use clockstep_world::{Lasting, Premise};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex};

/// The packages whose imports a statement depends on, each with a digest of those.
pub(crate) type Packages = Vec<(String, Digest)>;

/// Why a debt is good.
#[derive(Clone)]
enum Receipt {
    /// The kernel accepted the statement in the run that recorded it.
    Recorded(Packages),
    /// A worker's theorem, which may have debts of its own.
    Proved(Theorem),
}

/// The receipts of one run.
#[derive(Clone, Default)]
pub(crate) struct Ledger(Arc<Mutex<FxHashMap<Debt, Receipt>>>);

impl Ledger {
    /// A statement as it was read from a record. Only what passed an [`Audit`] is ever recorded.
    pub fn recorded(
        &self,
        (hyps, term): (Vec<Literal>, Term),
        assumptions: Vec<Assumption>,
        packages: Packages,
    ) -> Theorem {
        let theorem = Theorem::owe(hyps, term, assumptions);
        self.file(&theorem, Receipt::Recorded(packages));
        theorem
    }

    /// A claim that counts for nothing until it is [repaid](Self::repay).
    pub fn promised(&self, claim: Term) -> Theorem {
        Theorem::import(claim)
    }

    pub fn repay(&self, promise: &Theorem, proof: Theorem) {
        self.file(promise, Receipt::Proved(proof));
    }

    fn file(&self, owed: &Theorem, receipt: Receipt) {
        lock(&self.0).insert(owed.basis().debts()[0].clone(), receipt);
    }

    pub fn audit(&self) -> Audit<'_> {
        Audit { ledger: self, seen: FxHashMap::default(), digests: Vec::new() }
    }
}

/// Follows debts to their receipts.
pub(crate) struct Audit<'a> {
    ledger: &'a Ledger,
    /// `None` while a debt is being followed, and after it has failed.
    seen: FxHashMap<Debt, Option<Packages>>,
    digests: Vec<(Package, Digest)>,
}

impl Audit<'_> {
    /// The packages that the basis depends on. `None` if a debt is open, or two packages clash.
    pub fn basis(&mut self, basis: &Basis) -> Option<Packages> {
        let own = basis.packages().iter().map(|it| (it.name().to_owned(), self.digest(it)));
        let own = own.collect();
        self.debts(basis.debts(), own)
    }

    /// The same, and `None` also if the theorem has an assumption.
    pub fn outright(&mut self, theorem: &Theorem) -> Option<Packages> {
        theorem.basis().assumptions().is_empty().then(|| self.basis(theorem.basis()))?
    }

    fn debts(&mut self, debts: &[Debt], known: Packages) -> Option<Packages> {
        debts.iter().try_fold(known, |known, debt| merge(known, self.debt(debt)?))
    }

    fn debt(&mut self, debt: &Debt) -> Option<Packages> {
        if let Some(known) = self.seen.get(debt) {
            return known.clone();
        }
        // A debt that is met again before this is replaced would be its own proof.
        self.seen.insert(debt.clone(), None);
        let packages = with_stack(|| match debt.owed() {
            Owed::All(parts) => self.debts(parts, Packages::new()),
            Owed::Statement(..) => {
                let receipt = lock(&self.ledger.0).get(debt)?.clone();
                match receipt {
                    Receipt::Recorded(packages) => Some(packages),
                    Receipt::Proved(proof) => {
                        debt.is_met_by(&proof).then(|| self.basis(proof.basis()))?
                    }
                }
            }
        });
        self.seen.insert(debt.clone(), packages.clone());
        packages
    }

    fn digest(&mut self, package: &Package) -> Digest {
        if let Some(&(_, known)) = self.digests.iter().find(|(known, _)| known == package) {
            return known;
        }
        self.digests.push((package.clone(), digest::of_package(package)));
        self.digest(package)
    }
}

fn merge(mut known: Packages, more: Packages) -> Option<Packages> {
    for (name, digest) in more {
        match known.iter().find(|(other, _)| *other == name) {
            Some((_, other)) if *other != digest => return None,
            Some(_) => {}
            None => known.push((name, digest)),
        }
    }
    Some(known)
}

/// What some theorems and definitions rest on.
pub(crate) struct Verdict {
    /// Whether every debt has a receipt, and all agree with the world on its packages.
    is_settled: bool,
    pub premises: Vec<Premise>,
}

impl Verdict {
    pub fn of<'a>(
        ledger: &Ledger,
        lasting: &Lasting,
        theorems: impl Iterator<Item = &'a Theorem> + Clone,
    ) -> Verdict {
        let mut audit = ledger.audit();
        let agree = |known, theorem: &Theorem| merge(known, audit.basis(theorem.basis())?);
        let is_settled = theorems.clone().try_fold(lasting.packages(), agree).is_some();
        Verdict { is_settled, premises: lasting.premises(theorems) }
    }

    pub fn fault(&self) -> Option<Error> {
        let message = "a theorem rests on a statement that the kernel has not accepted, \
                       or on another definition of a package";
        (!self.is_settled).then(|| Error::new(message))
    }

    /// Whether a file with these events is `ok`.
    pub fn holds(&self, events: &[EventReport], allows_assumptions: bool) -> bool {
        // A library's lemma that we failed to prove is reported by no event of this file.
        self.is_settled
            && (self.premises.is_empty() || allows_assumptions)
            && events.iter().all(|event| event.error.is_none())
    }
}

impl Session {
    /// The verdict for a front end that calls the kernel itself. It refuses theorems that rest on
    /// an assumption, or on an import that this session's checker did not make.
    pub fn accept(&self, theorems: &[&Theorem]) -> Result<()> {
        let (ledger, lasting) = (self.checker.ledger(), &self.world.lasting);
        let verdict = Verdict::of(ledger, lasting, theorems.iter().copied());
        if let Some((_, assumption)) = verdict.premises.first() {
            refuse!("{} is taken without proof", assumption.name);
        }
        verdict.fault().map_or(Ok(()), Err)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clockstep_kernel::Symbol;

    fn is_good(ledger: &Ledger, theorem: &Theorem) -> bool {
        Verdict::of(ledger, &Lasting::default(), [theorem].into_iter()).holds(&[], true)
    }

    #[test]
    fn a_promise_needs_a_proof_of_the_same_claim_without_assumptions() {
        let (ledger, claim) = (Ledger::default(), Term::var(Symbol::acl2("X")));
        let assumed = Assumption { name: Symbol::T, formula: claim, is_axiom: true };
        for (proof, is_enough) in [
            (ledger.recorded((vec![], claim), vec![], vec![]), true),
            (ledger.recorded((vec![], Term::t()), vec![], vec![]), false),
            (ledger.recorded((vec![claim.is(true)], claim), vec![], vec![]), false),
            (Theorem::import(claim), false),
            (Theorem::assume(assumed), false),
        ] {
            let promise = ledger.promised(claim);
            assert!(!is_good(&ledger, &promise));
            ledger.repay(&promise, proof);
            assert_eq!(is_good(&ledger, &promise), is_enough);
        }
    }

    #[test]
    fn promises_cannot_repay_each_other() {
        let ledger = Ledger::default();
        let (one, other) = (ledger.promised(Term::nil()), ledger.promised(Term::nil()));
        ledger.repay(&one, other.clone());
        ledger.repay(&other, one.clone());
        assert!(!is_good(&ledger, &one));
    }

    #[test]
    fn a_record_must_agree_with_the_world_on_packages() {
        let (ledger, mut lasting) = (Ledger::default(), Lasting::default());
        lasting.note_package("P", [1; 32]).unwrap();
        for (digest, agrees) in [([1; 32], true), ([2; 32], false)] {
            let theorem = ledger.recorded((vec![], Term::t()), vec![], vec![("P".into(), digest)]);
            assert_eq!(Verdict::of(&ledger, &lasting, [&theorem].into_iter()).is_settled, agrees);
        }
    }
}
