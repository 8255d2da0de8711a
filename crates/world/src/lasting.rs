//! What `local` does not hide: all that a check has got from the kernel, in any pass.

use crate::{Digest, Error, Location, Map, Meaning, Result, World};
use clockstep_kernel::{Symbol, Term, Theorem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssumptionKind {
    Axiom,
    SkippedProof,
    /// A proof failed, and checking went on.
    FailedProof,
}

/// Something taken without proof.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assumption {
    pub kind: AssumptionKind,
    pub name: String,
    pub location: Location,
}

/// An assumption as the kernel has it, and as it is shown.
pub type Premise = (clockstep_kernel::Assumption, Assumption);

#[derive(Clone, Default)]
pub struct Lasting {
    theorems: rpds::VectorSync<Theorem>,
    by_formula: Map<Term, Theorem>,
    /// What to say of each assumption. Which ones there are is read off the theorems.
    descriptions: rpds::VectorSync<Premise>,
    /// The same for the lemmas of libraries, which count only where a theorem rests on them.
    unproved: Map<(Symbol, Term), Premise>,
    /// Each package ever defined, since a theorem may depend on one that is out of sight.
    packages: Map<String, Digest>,
}

impl Lasting {
    pub fn keep(&mut self, theorem: Theorem) {
        self.by_formula.insert_mut(theorem.term(), theorem.clone());
        self.theorems.push_back_mut(theorem);
    }

    pub fn theorem_of(&self, formula: Term) -> Option<&Theorem> {
        self.by_formula.get(&formula)
    }

    pub fn assume(&mut self, claim: clockstep_kernel::Assumption, shown: Assumption) -> Theorem {
        let theorem = Theorem::assume(claim.clone());
        if self.descriptions.iter().all(|known| (&known.0, &known.1) != (&claim, &shown)) {
            self.descriptions.push_back_mut((claim, shown));
            self.theorems.push_back_mut(theorem.clone());
        }
        theorem
    }

    pub fn describe_unproved(&mut self, premise: Premise) {
        self.unproved.insert_mut((premise.0.name, premise.0.formula), premise);
    }

    pub fn unproved(&self) -> impl Iterator<Item = &Premise> {
        self.unproved.values()
    }

    /// Whether [`assume`](Self::assume) was called. It is a quick guide, and no verdict.
    pub fn has_assumed(&self) -> bool {
        !self.descriptions.is_empty()
    }

    pub fn axioms(&self) -> Vec<Theorem> {
        let claims = self.descriptions.iter().map(|(claim, _)| claim);
        claims.filter(|claim| claim.is_axiom).cloned().map(Theorem::assume).collect()
    }

    /// The assumptions in the bases of some theorems.
    pub fn premises<'a>(&self, theorems: impl Iterator<Item = &'a Theorem>) -> Vec<Premise> {
        let mut found = Vec::<Premise>::new();
        for claim in theorems.flat_map(|theorem| theorem.basis().assumptions()) {
            if found.iter().any(|(known, _)| known == claim) {
                continue;
            }
            let count = found.len();
            found.extend(self.descriptions.iter().filter(|it| it.0 == *claim).cloned());
            if found.len() == count {
                let (kind, name) = (AssumptionKind::FailedProof, claim.name.name().into());
                let unknown = Assumption { kind, name, location: <_>::default() };
                let shown = self
                    .unproved
                    .get(&(claim.name, claim.formula))
                    .map_or(unknown, |it| it.1.clone());
                found.push((claim.clone(), shown));
            }
        }
        found
    }

    /// Sorted by name.
    pub fn packages(&self) -> Vec<(String, Digest)> {
        let mut all: Vec<_> = self.packages.iter().map(|(name, it)| (name.clone(), *it)).collect();
        all.sort_unstable();
        all
    }

    /// Refuses a package that differs from an earlier one of its name.
    pub fn note_package(&mut self, name: &str, digest: Digest) -> Result<()> {
        if self.packages.get(name).is_some_and(|known| *known != digest) {
            let error =
                Error::new(format!("the package {name} is already defined, with other imports"));
            return Err(error.note("a package lasts even if the book that defines it is local"));
        }
        self.packages.insert_mut(name.into(), digest);
        Ok(())
    }
}

/// An event with several claims, or one that is run in both passes, is shown once.
pub fn each_once(premises: &[Premise]) -> Vec<Assumption> {
    let mut all = Vec::<Assumption>::new();
    for (_, new) in premises {
        let is_same = |old: &Assumption| {
            (old.kind, &old.name, &old.location.file, &old.location.span)
                == (new.kind, &new.name, &new.location.file, &new.location.span)
        };
        if !all.iter().any(is_same) {
            all.push(new.clone());
        }
    }
    all
}

impl World {
    /// A redundant event claims all that the first of its name did, which a library may have left
    /// unproved.
    #[doc(hidden)]
    pub fn claim_again(&mut self, name: Symbol) {
        if self.lasting.unproved.is_empty() {
            return;
        }
        let own = self.lasting.unproved().filter(|(claim, _)| claim.name == name);
        let mut theorems = Vec::from_iter(own.map(|(claim, _)| Theorem::assume(claim.clone())));
        theorems.extend(self.theorem(name).cloned());
        match self.meaning(name) {
            Some(Meaning::Theorem(_, rules)) => {
                theorems.extend(rules.iter().map(|rule| rule.theorem.clone()));
            }
            Some(Meaning::Function(function)) => theorems.extend(function.termination.clone()),
            _ => {}
        }
        theorems.into_iter().for_each(|theorem| self.lasting.keep(theorem));
    }

    /// Every theorem and definition that an event has established or named, local ones too.
    #[doc(hidden)]
    pub fn all_theorems(&self) -> std::vec::IntoIter<&Theorem> {
        Vec::from_iter(&self.lasting.theorems).into_iter()
    }

    /// All that the theorems and definitions rest on without proof, oldest first.
    pub fn assumptions(&self) -> Vec<Assumption> {
        each_once(&self.lasting.premises(self.all_theorems()))
    }
}
