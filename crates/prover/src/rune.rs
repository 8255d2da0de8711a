//! The names of rules, and sets of enabled ones.

use clockstep_kernel::Symbol;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum RuleKind {
    Definition,
    ExecutableCounterpart,
    TypePrescription,
    Induction,
    Rewrite,
    Linear,
    ForwardChaining,
    Elim,
    Generalize,
    CompoundRecognizer,
    Equivalence,
    Congruence,
    Refinement,
    BuiltInClause,
    WellFoundedRelation,
}

/// The name of a rule, such as `(:rewrite name . index)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Rune {
    pub kind: RuleKind,
    pub name: Symbol,
    /// Counts from 1 among an event's rule classes of one kind; 0 if there is only one.
    pub index: u32,
}

impl Rune {
    pub fn new(kind: RuleKind, name: Symbol) -> Rune {
        Rune { kind, name, index: 0 }
    }
}

/// Runes that the database does not know are ignored.
#[derive(Clone, Debug)]
pub enum TheoryChange {
    /// Enables these and disables all others.
    Only(Vec<Rune>),
    /// Enables or disables each, in order.
    Switch(Vec<(Rune, bool)>),
}

/// A rune with its place in the database.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Switch {
    pub rune: Rune,
    pub slot: u32,
}

/// One bit for each slot, set if it is disabled. A rule starts out enabled.
#[derive(Clone, Debug, Default)]
pub(crate) struct Theory(Arc<Vec<u64>>);

impl Theory {
    /// The theory that disables the first `count` slots.
    pub fn none_of(count: usize) -> Theory {
        let mut words = vec![u64::MAX; count / 64];
        words.push((1 << (count % 64)) - 1);
        Theory(Arc::new(words))
    }

    #[inline]
    pub fn enables(&self, switch: Switch) -> bool {
        self.0.get(switch.slot as usize / 64).is_none_or(|word| word >> (switch.slot % 64) & 1 == 0)
    }

    pub fn set(&mut self, slot: u32, is_enabled: bool) {
        let (words, index) = (Arc::make_mut(&mut self.0), slot as usize / 64);
        if words.len() <= index {
            words.resize(index + 1, 0);
        }
        words[index] = words[index] & !(1 << (slot % 64)) | u64::from(!is_enabled) << (slot % 64);
    }
}
