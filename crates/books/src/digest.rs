//! Hashes of content that are the same in every run, and the sharing of functions by them.
//!
//! A function is hashed by its name and all that the kernel knows of it. Two statements with one
//! digest therefore say the same thing, wherever they were made. Books that introduce a function in
//! the same way get the same one, so that the theorems of each apply in the other.

use crate::checker::lock;
use crate::compiled::{Stored, Writer};
use crate::verdict::Packages;
use clockstep_kernel::{Func, Introduction, Package, Principle, Term};
pub(crate) use clockstep_world::Digest;
use rustc_hash::FxHashMap;
use std::sync::{Mutex, MutexGuard};

pub(crate) fn of_parts<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> Digest {
    let mut hasher = blake3::Hasher::new();
    for part in parts {
        hasher.update(&(part.len() as u64).to_le_bytes()).update(part);
    }
    hasher.finalize().into()
}

pub(crate) fn of_package(package: &Package) -> Digest {
    let names = package.imports().iter().flat_map(|symbol| [symbol.package(), symbol.name()]);
    of_parts([package.name()].into_iter().chain(names).map(str::as_bytes))
}

#[derive(Default)]
pub(crate) struct Known {
    /// The functions of each introduction.
    pub funcs: FxHashMap<Digest, Vec<Func>>,
    /// By the first function of each introduction.
    pub digests: FxHashMap<Func, Digest>,
    terms: FxHashMap<Term, Digest>,
}

/// What one run has hashed.
#[derive(Default)]
pub(crate) struct Digests(Mutex<Known>);

impl Digests {
    pub fn known(&self) -> MutexGuard<'_, Known> {
        lock(&self.0)
    }

    /// `None` if it mentions a function that has only been declared, and so has no content.
    pub fn of(&self, own: &[Func], item: &impl Stored) -> Option<Digest> {
        let mut writer = Writer::for_digest(self, own);
        item.put(&mut writer)?;
        Some(of_parts([&writer.finish()[..]]))
    }

    pub fn of_term(&self, term: Term) -> Option<Digest> {
        let known = self.known().terms.get(&term).copied();
        let digest = known.or_else(|| self.of(&[], &term))?;
        self.known().terms.insert(term, digest);
        Some(digest)
    }

    /// `None` unless it was shared, or read from a compiled book.
    pub fn of_introduction(&self, introduction: &Introduction) -> Option<Digest> {
        self.known().digests.get(&introduction.funcs[0]).copied()
    }

    /// Measures and witnesses are left out: they only show that the functions exist. The assumptions
    /// and the packages that this rests on are not.
    fn hash(&self, introduction: &Introduction, packages: Packages) -> Option<Digest> {
        let Introduction { funcs, axioms, principle, .. } = introduction;
        let principle: usize = match principle {
            Principle::Define { .. } => 0,
            Principle::Choose { .. } => 1,
            Principle::Constrain { .. } => 2,
        };
        let signatures: Vec<_> = funcs.iter().map(|func| (func.name(), func.arity())).collect();
        let assumptions = introduction.basis().assumptions().iter();
        let assumed: Vec<_> = assumptions.map(|it| (it.name, it.formula, it.is_axiom)).collect();
        let digest =
            self.of(funcs, &((principle, signatures), axioms.clone(), (assumed, packages)))?;
        self.known().digests.insert(funcs[0], digest);
        Some(digest)
    }

    /// The first functions that were introduced in this way.
    pub fn share(&self, introduction: &Introduction, mut packages: Packages) -> Vec<Func> {
        let own = introduction.funcs.clone();
        packages.sort_unstable();
        let Some(digest) = self.hash(introduction, packages) else { return own };
        self.known().funcs.entry(digest).or_insert(own).clone()
    }
}
