//! What proving leaves behind, and how a replay uses it.
//!
//! This is the only file that calls [`Theorem::import`].

use crate::digest::{Digest, Digester};
use crate::parallel::Schedule;
use crate::prove::Search;
use crate::world::Map;
use crate::{Assumption, AssumptionKind, ErrorKind, Result, Session};
use clockstep_kernel::{Func, FunctionalInstance, Symbol, Term, Theorem};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

/// A function that is never introduced, so a theorem about it holds of any function.
pub(crate) fn placeholder(index: usize, arity: usize) -> Func {
    type Table = Mutex<FxHashMap<(usize, usize), Func>>;
    static PLACEHOLDERS: LazyLock<Table> = LazyLock::new(Table::default);
    let declare = || Func::declare(Symbol::keyword(&format!("FUNCTION-{index}")), arity);
    let mut table = PLACEHOLDERS.lock().unwrap_or_else(PoisonError::into_inner);
    *table.entry((index, arity)).or_insert_with(declare)
}

pub(crate) fn placeholders(funcs: &[Func]) -> Vec<Func> {
    funcs.iter().enumerate().map(|(index, func)| placeholder(index, func.arity())).collect()
}

pub(crate) fn renaming(from: &[Func], to: &[Func]) -> Result<FunctionalInstance> {
    let mut renaming = FunctionalInstance::default();
    from.iter().zip(to).try_for_each(|(&from, &to)| renaming.rename(from, to))?;
    Ok(renaming)
}

/// The content of an introduction. Introductions with one key share their functions, so that a
/// theorem proved in one pass or book is about the functions of another.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    principle: &'static str,
    names: Vec<(Symbol, usize)>,
    /// With [placeholders] for the functions introduced.
    terms: Vec<Term>,
}

impl Key {
    const CONSTRAIN: &str = "constrain";

    pub fn new(principle: &'static str, funcs: &[Func], mut terms: Vec<Term>) -> Result<Key> {
        if terms.iter().any(|term| term.funcs().iter().any(|func| funcs.contains(func))) {
            let generic = renaming(funcs, &placeholders(funcs))?;
            terms.iter_mut().for_each(|term| *term = generic.of(*term));
        }
        let names = funcs.iter().map(|func| (func.name(), func.arity())).collect();
        Ok(Key { principle, names, terms })
    }

    pub fn of_constraint(funcs: &[Func], axioms: Vec<Term>) -> Result<Key> {
        Key::new(Key::CONSTRAIN, funcs, axioms)
    }

    fn digest(&self, digester: &mut Digester) -> Digest {
        digester.group("consistent", &self.names, &[], &self.terms)
    }
}

/// All that a session has got from the kernel.
#[derive(Clone, Default)]
pub(crate) struct Ledger {
    theorems: Map<Term, Theorem>,
    introductions: Map<Key, Vec<Func>>,
    /// The theorems of included books. If the include is local, an event that was redundant in the
    /// first pass needs one of these in the second.
    included: Map<Term, Theorem>,
}

impl Ledger {
    pub fn add(&mut self, theorem: Theorem) {
        self.theorems.insert_mut(theorem.term(), theorem);
    }

    pub fn rests_on_assumptions(&self) -> bool {
        self.theorems.values().any(|theorem| !theorem.basis().assumptions().is_empty())
    }

    /// Sorted digests of the theorems, and of the constraints that were shown to be satisfiable.
    pub fn digests(&self, digester: &mut Digester) -> Vec<Digest> {
        let mut digests: Vec<_> = self.theorems.keys().map(|&it| digester.statement(it)).collect();
        let constraints = self.introductions.keys().filter(|key| key.principle == Key::CONSTRAIN);
        digests.extend(constraints.map(|key| key.digest(digester)));
        digests.sort_unstable();
        digests
    }
}

/// Why the claims of a replayed book hold.
#[derive(Clone)]
pub(crate) enum Evidence {
    /// The kernel accepted them in this run.
    Proved(Ledger),
    /// It accepted the statements with these digests in another run.
    Cached(Arc<FxHashSet<Digest>>),
    /// The book is part of this program, whose tests prove it.
    Bundled,
}

impl Session {
    pub(crate) fn is_proving(&self) -> bool {
        self.scope.replay.is_none()
    }

    /// Whether the term depends on a stand-in for a witness. See [`Session::sketch`].
    pub(crate) fn is_sketched(&self, term: Term) -> bool {
        !self.sketched.is_empty() && term.funcs().iter().any(|it| self.sketched.contains_key(it))
    }

    /// In a replay, the theorem that the evidence has for this claim.
    pub(crate) fn recall(&mut self, claim: Term) -> Option<Theorem> {
        let evidence = self.scope.replay.as_ref()?;
        if let Some(theorem) = self.ledger.theorems.get(&claim) {
            return Some(theorem.clone());
        }
        if let Some(theorem) =
            self.ledger.included.get(&claim).filter(|_| !self.scope.is_included).cloned()
        {
            self.ledger.add(theorem.clone());
            return Some(theorem);
        }
        let is_vouched = match evidence {
            _ if self.is_sketched(claim) => true,
            Evidence::Proved(_) => false,
            Evidence::Cached(digests) => digests.contains(&self.digester.statement(claim)),
            Evidence::Bundled => !self.scope.skips_proofs,
        };
        let theorem = match evidence {
            Evidence::Proved(ledger) if !is_vouched => ledger.theorems.get(&claim)?.clone(),
            _ => {
                let theorem = is_vouched.then(|| Theorem::import(claim))?;
                self.world.lasting.imports.push_front_mut(theorem.clone());
                theorem
            }
        };
        if self.scope.is_included && self.world.ground_zero.is_some() {
            self.ledger.included.insert_mut(claim, theorem.clone());
        }
        Some(theorem)
    }

    /// A theorem for the claim: recalled, found by `search`, or else openly assumed.
    pub(crate) fn establish(
        &mut self,
        name: Symbol,
        claim: Term,
        search: impl FnOnce(&mut Session) -> Result<Theorem>,
    ) -> Result<Theorem> {
        if let Some(theorem) = self.recall(claim) {
            return Ok(theorem);
        }
        let theorem = if self.scope.skips_proofs {
            let kind = match self.outcome.failure {
                Some(_) => AssumptionKind::FailedProof,
                None => AssumptionKind::SkippedProof,
            };
            self.assume(name, claim, kind)
        } else {
            match search(self) {
                Ok(theorem) => theorem,
                Err(error) if self.scope.keeps_going && error.kind != ErrorKind::Interrupted => {
                    self.outcome.failure.get_or_insert(error);
                    self.assume(name, claim, AssumptionKind::FailedProof)
                }
                Err(error) => return Err(error),
            }
        };
        if theorem.formula()? != claim {
            refuse!("the kernel accepted another formula than the one claimed");
        }
        self.ledger.add(theorem.clone());
        Ok(theorem)
    }

    /// A theorem for a claim that needs nothing but a search. That may have been done in an
    /// earlier run, or be left to a worker, in which case this run counts only if it succeeds.
    pub(crate) fn establish_by(
        &mut self,
        name: Symbol,
        claim: Term,
        search: Search,
    ) -> Result<Theorem> {
        self.establish(name, claim, |session| {
            // A sketch has claims that nobody vouches for, so no proof from within it may last.
            if !session.sketched.is_empty() {
                return session.prove(&search, claim);
            }
            if session.has_standing_proof(claim, &search) || session.defer(claim, &search)? {
                return Ok(Theorem::import(claim));
            }
            let earlier = session.outcome.warnings.len();
            let result =
                session.answer(claim).unwrap_or_else(|| search.run(claim, &mut session.outcome));
            let proved = result.map_err(|error| session.explain_stop(error))?;
            let warnings = session.outcome.warnings[earlier..].to_vec();
            if !matches!(session.schedule, Schedule::Ahead(_)) {
                session.remember(claim, &search, &proved, &warnings);
            }
            Ok(proved.theorem)
        })
    }

    pub(crate) fn assume(&mut self, name: Symbol, formula: Term, kind: AssumptionKind) -> Theorem {
        let location = self.location.clone();
        self.note_assumption(Assumption { kind, name: self.world.spell(name), location });
        self.outcome.is_assumed = true;
        let is_axiom = kind == AssumptionKind::Axiom;
        Theorem::assume(clockstep_kernel::Assumption { name, formula, is_axiom })
    }

    pub(crate) fn note_assumption(&mut self, assumption: Assumption) {
        let known = &mut self.world.lasting.assumptions;
        let is_same = |it: &Assumption| {
            (it.kind, &it.name, &it.location.file)
                == (assumption.kind, &assumption.name, &assumption.location.file)
        };
        if !known.iter().any(is_same) {
            known.push_back_mut(assumption);
        }
    }

    /// In a replay, the functions that proving gave this introduction.
    pub(crate) fn recall_functions(&mut self, key: &Key, is_sketched: bool) -> Option<Vec<Func>> {
        let evidence = self.scope.replay.as_ref()?;
        let own = self.ledger.introductions.get(key);
        match evidence {
            _ if is_sketched => own.filter(|funcs| self.sketched.contains_key(&funcs[0])).cloned(),
            Evidence::Proved(ledger) => {
                let funcs = ledger.introductions.get(key).or(own)?.clone();
                self.ledger.introductions.insert_mut(key.clone(), funcs.clone());
                Some(funcs)
            }
            _ => own.cloned(),
        }
    }

    /// Whether the evidence says, without a theorem to show, that a constraint has witnesses.
    pub(crate) fn is_vouched_for(&mut self, constraint: &Key) -> bool {
        match &self.scope.replay {
            Some(Evidence::Bundled) => true,
            Some(Evidence::Cached(known)) => known.contains(&constraint.digest(&mut self.digester)),
            Some(Evidence::Proved(_)) | None => false,
        }
    }

    /// Records functions that the kernel has just introduced. Gives those to use, which are older
    /// ones if the same introduction was made before.
    pub(crate) fn share(&mut self, key: Key, funcs: Vec<Func>, is_sketched: bool) -> Vec<Func> {
        let axiom = Theorem::introduced(funcs[0], 0);
        let is_sound = axiom.is_none_or(|axiom| axiom.basis().assumptions().is_empty());
        let funcs = if is_sketched {
            funcs.iter().for_each(|&func| self.sketched.insert_mut(func, ()));
            funcs
        } else if is_sound {
            self.checker.canonical(&key, funcs)
        } else {
            funcs
        };
        self.ledger.introductions.insert_mut(key, funcs.clone());
        funcs
    }
}
