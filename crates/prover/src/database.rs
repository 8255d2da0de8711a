//! The rules that the prover may use, indexed by the function that triggers them.

pub mod classes;
pub mod function;
mod index;
pub mod rule;

use crate::rune::{Rune, Switch, Theory, TheoryChange};
use clockstep_kernel::{Func, Symbol, Term, Theorem};
use function::Defined;
use index::Rewrites;
use rpds::{HashTrieMap, VectorSync};
use rule::{Congruence, Effect, Elim, Equivalence, Induction, Rule};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::sync::Arc;

type Map<K, V> = HashTrieMap<K, V, archery::ArcTK, FxBuildHasher>;

/// All that is known of one function. In each list the newest rule comes last.
#[derive(Clone, Default)]
pub(crate) struct Entry {
    pub defined: Option<Arc<Defined>>,
    pub rewrites: Rewrites,
    pub types: Vec<Arc<Rule>>,
    pub recognizers: Vec<Arc<Rule>>,
    pub linear: Vec<Arc<Rule>>,
    pub forward: Vec<Arc<Rule>>,
    pub elim: Option<Arc<Elim>>,
    /// For a constructor that has an elim rule, the function that gives each argument back.
    pub destructors: Option<Arc<[Func]>>,
    pub inductions: Vec<Arc<Induction>>,
    pub congruences: Vec<Arc<Congruence>>,
    pub equivalence: Option<Arc<Equivalence>>,
    /// Rules that say that another equivalence implies this one.
    pub refinements: Vec<Arc<Rule>>,
    /// The map into the ordinals, and the theorem that it keeps this relation.
    pub well_founded: Option<(Func, Theorem)>,
}

/// A persistent set of rules. Cloning takes constant time.
#[derive(Clone)]
pub struct Database {
    entries: Map<Func, Entry>,
    slots: Map<Rune, u32>,
    runes: VectorSync<Rune>,
    names: Map<Symbol, Func>,
    pub(crate) theory: Theory,
    pub(crate) generalizations: VectorSync<Arc<Rule>>,
    pub(crate) built_in_clauses: VectorSync<(Switch, Theorem)>,
    pub(crate) normalizes_arithmetic: bool,
    invisible: Arc<[(Func, Func)]>,
}

impl Default for Database {
    fn default() -> Database {
        Database {
            entries: Map::new_with_hasher_and_ptr_kind(FxBuildHasher),
            slots: Map::new_with_hasher_and_ptr_kind(FxBuildHasher),
            runes: VectorSync::new_sync(),
            names: Map::new_with_hasher_and_ptr_kind(FxBuildHasher),
            theory: Theory::default(),
            generalizations: VectorSync::new_sync(),
            built_in_clauses: VectorSync::new_sync(),
            normalizes_arithmetic: false,
            invisible: Arc::default(),
        }
    }
}

impl Database {
    pub fn change_theory(&mut self, change: &TheoryChange) {
        self.theory = self.changed_theory(change);
    }

    pub fn is_enabled(&self, rune: Rune) -> bool {
        self.find_switch(rune).is_some_and(|switch| self.theory.enables(switch))
    }

    /// Oldest first.
    pub fn runes(&self) -> impl Iterator<Item = Rune> {
        self.runes.iter().copied()
    }

    /// The rules that calls of a function trigger, newest first within each class. Given a call,
    /// only those whose trigger matches it.
    pub fn rules_for(&self, func: Func, call: Option<Term>) -> Vec<Rune> {
        let Some(entry) = self.entry(func) else { return Vec::new() };
        let others = [&entry.linear, &entry.types, &entry.forward].into_iter();
        let rules = entry.rewrites.all().map(|rewrite| &rewrite.rule);
        let rules = rules.chain(others.flat_map(|rules| rules.iter().rev().map(|rule| &**rule)));
        let fits = |rule: &&Rule| {
            call.is_none_or(|call| {
                crate::matching::matches(rule.trigger, call, &mut <_>::default())
            })
        };
        let mut runes: Vec<Rune> = rules.filter(fits).map(|rule| rule.switch.rune).collect();
        runes.extend(entry.defined.iter().map(|defined| defined.definition.rune));
        runes.dedup();
        runes
    }

    pub fn is_equivalence(&self, func: Func) -> bool {
        use clockstep_kernel::Builtin::{Equal, Iff};
        matches!(func.builtin(), Some(Equal | Iff))
            || self.entry(func).is_some_and(|entry| entry.equivalence.is_some())
    }

    /// Whether sums, products and comparisons are put in polynomial normal form.
    pub fn normalize_arithmetic(&mut self, on: bool) {
        self.normalizes_arithmetic = on;
    }

    /// Pairs of a function, and a function of one argument that the order of its operands ignores.
    pub fn set_invisible(&mut self, pairs: &[(Func, Func)]) {
        self.invisible = pairs.iter().copied().filter(|(_, inner)| inner.arity() == 1).collect();
    }

    pub(crate) fn is_invisible(&self, call: Term, operand: Term) -> bool {
        call.func().zip(operand.func()).is_some_and(|pair| self.invisible.contains(&pair))
    }

    pub(crate) fn changed_theory(&self, change: &TheoryChange) -> Theory {
        let mut theory = self.theory.clone();
        let switches: Box<dyn Iterator<Item = (Rune, bool)>> = match change {
            TheoryChange::Only(runes) => {
                theory = Theory::none_of(self.runes.len());
                Box::new(runes.iter().map(|&rune| (rune, true)))
            }
            TheoryChange::Switch(switches) => Box::new(switches.iter().copied()),
        };
        for (rune, is_enabled) in switches {
            if let Some(&slot) = self.slots.get(&rune) {
                theory.set(slot, is_enabled);
            }
        }
        theory
    }

    #[inline]
    pub(crate) fn entry(&self, func: Func) -> Option<&Entry> {
        self.entries.get(&func)
    }

    pub(crate) fn defined(&self, func: Func) -> Option<&Arc<Defined>> {
        self.entry(func)?.defined.as_ref()
    }

    /// The rewrite rules that decide a predicate of some function's calls, by that function.
    pub(crate) fn predicates_of_calls(&self) -> FxHashMap<Func, Vec<&Rule>> {
        let mut found: FxHashMap<Func, Vec<&Rule>> = FxHashMap::default();
        let rewrites = self.entries.values().flat_map(|entry| entry.rewrites.all());
        for rule in rewrites.filter(|it| it.effect == Effect::Decide).map(|it| &it.rule) {
            let mut called = rule.trigger.args().iter().filter(|it| !it.is_ground());
            if let Some(func) = called.find_map(|arg| arg.func()) {
                found.entry(func).or_default().push(rule);
            }
        }
        found.values_mut().for_each(|rules| rules.sort_by_key(|rule| rule.switch.slot));
        found
    }

    /// The defined function whose name has the `ACL2` package for its home.
    pub(crate) fn named(&self, name: &str) -> Option<Func> {
        self.names.get(&Symbol::acl2(name)).copied()
    }

    fn update(&mut self, func: Func, change: impl FnOnce(&mut Entry)) {
        if !self.entries.contains_key(&func) {
            self.entries.insert_mut(func, Entry::default());
        }
        self.entries.get_mut(&func).map(change);
    }

    fn find_switch(&self, rune: Rune) -> Option<Switch> {
        self.slots.get(&rune).map(|&slot| Switch { rune, slot })
    }

    fn switch(&mut self, rune: Rune) -> Switch {
        self.find_switch(rune).unwrap_or_else(|| {
            let slot = self.runes.len() as u32;
            self.slots.insert_mut(rune, slot);
            self.runes.push_back_mut(rune);
            Switch { rune, slot }
        })
    }
}
