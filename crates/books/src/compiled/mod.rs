//! A checked book's effects as bytes: translated definitions, statements and rules, but no proofs.
//!
//! A statement is written only if it passes the [audit](crate::verdict::Audit), and it is read back
//! as a debt. The kernel introduces each function again, from such debts. A function of another book
//! is named by its digest, so no statement can come to be about anything else than it was.

mod data;
mod effects;
mod logic;

use crate::digest::{Digests, Known};
use crate::verdict::{Audit, Ledger};
use crate::{Location, World};
use clockstep_kernel::{Assumption, Func, Symbol, Term, Theorem, Value};
use clockstep_world::Effect;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;

/// What is kept of a book.
pub(crate) struct Compiled {
    pub effects: Vec<Effect>,
    /// All that its theorems rest on, the local ones too.
    pub premises: Vec<Assumption>,
    /// The lemmas of this library book that could not be proved, with their names and places.
    pub unproved: Vec<(Assumption, String, Location)>,
}

/// `world` is the one that the book exports, and `files` are the texts that its events stand in.
pub(crate) fn write(
    Compiled { effects, premises, unproved }: &Compiled,
    world: &World,
    files: &[Location],
    digests: &Digests,
    ledger: &Ledger,
) -> Option<Vec<u8>> {
    let own = leaves(effects).into_iter().flat_map(|effect| match effect {
        Effect::Functions(clique, ..) => &clique[..],
        _ => &[],
    });
    let own = own.map(|function| function.func).collect();
    let book = Some(Book { world, own, files, audit: ledger.audit() });
    let mut writer = Writer { book, ..Writer::for_digest(digests, &[]) };
    effects.put(&mut writer)?;
    premises.put(&mut writer)?;
    unproved.put(&mut writer)?;
    Some(writer.finish())
}

/// The book, and all its theorems. `None` if a function of another book is unknown.
pub(crate) fn read(
    bytes: &[u8],
    files: &[Location],
    digests: &Digests,
    ledger: &Ledger,
) -> Option<(Compiled, Vec<Theorem>)> {
    // The lock is held throughout, lest two threads each introduce a function that they share.
    let known = &mut *digests.known();
    let (symbols, values, terms, funcs, theorems) = Default::default();
    let mut reader =
        Reader { bytes, files, known, ledger, symbols, values, terms, funcs, theorems };
    let (effects, premises, unproved) = reader.get()?;
    reader.bytes.is_empty().then_some((Compiled { effects, premises, unproved }, reader.theorems))
}

/// The effects, with those of each `encapsulate` in its place.
pub(crate) fn leaves(effects: &[Effect]) -> Vec<&Effect> {
    let (mut leaves, mut pending) = (Vec::new(), Vec::from_iter(effects.iter().rev()));
    while let Some(effect) = pending.pop() {
        match effect {
            Effect::Encapsulate(_, parts) => pending.extend(parts.iter().rev()),
            _ => leaves.push(effect),
        }
    }
    leaves
}

/// A type that is written as its parts, in order.
pub(crate) trait Stored: Sized {
    fn put(&self, writer: &mut Writer) -> Option<()>;
    fn get(reader: &mut Reader) -> Option<Self>;
}

/// The things of one sort that have been written, numbered from 1. A 0 announces a new one.
struct Table<K> {
    places: FxHashMap<K, usize>,
    count: usize,
}

impl<K> Default for Table<K> {
    fn default() -> Self {
        Table { places: FxHashMap::default(), count: 0 }
    }
}

impl<K: Eq + Hash> Table<K> {
    fn add(&mut self, key: K) {
        self.count += 1;
        self.places.insert(key, self.count);
    }
}

struct Book<'a> {
    world: &'a World,
    /// The functions that its own events name.
    own: FxHashSet<Func>,
    files: &'a [Location],
    audit: Audit<'a>,
}

pub(crate) struct Writer<'a> {
    bytes: Vec<u8>,
    digests: &'a Digests,
    /// `None` if the bytes are only to be hashed.
    book: Option<Book<'a>>,
    symbols: Table<Symbol>,
    values: Table<Value>,
    terms: Table<Term>,
    funcs: Table<Func>,
    theorems: Table<Theorem>,
}

impl<'a> Writer<'a> {
    /// Writes `own` as their places, and every other function as its digest.
    pub fn for_digest(digests: &'a Digests, own: &[Func]) -> Writer<'a> {
        let (bytes, symbols, values, terms, mut funcs, theorems): (_, _, _, _, Table<_>, _) =
            Default::default();
        own.iter().for_each(|&func| funcs.add(func));
        Writer { bytes, digests, book: None, symbols, values, terms, funcs, theorems }
    }

    pub fn finish(self) -> Vec<u8> {
        self.bytes
    }

    fn put(&mut self, item: &impl Stored) -> Option<()> {
        item.put(self)
    }

    /// Writes the thing's number. False if it is new, and must follow.
    fn refers_to<K: Eq + Hash>(&mut self, table: fn(&mut Self) -> &mut Table<K>, key: &K) -> bool {
        let place = table(self).places.get(key).copied().unwrap_or(0);
        self.put(&place);
        place > 0
    }

    fn once<K: Eq + Hash + Clone>(
        &mut self,
        table: fn(&mut Self) -> &mut Table<K>,
        key: &K,
        write: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        if !self.refers_to(table, key) {
            write(self)?;
            table(self).add(key.clone());
        }
        Some(())
    }
}

pub(crate) struct Reader<'a> {
    bytes: &'a [u8],
    files: &'a [Location],
    known: &'a mut Known,
    ledger: &'a Ledger,
    symbols: Vec<Symbol>,
    values: Vec<Value>,
    terms: Vec<Term>,
    funcs: Vec<Func>,
    theorems: Vec<Theorem>,
}

impl Reader<'_> {
    fn get<T: Stored>(&mut self) -> Option<T> {
        T::get(self)
    }

    fn once<K: Clone>(
        &mut self,
        table: fn(&mut Self) -> &mut Vec<K>,
        read: impl FnOnce(&mut Self) -> Option<K>,
    ) -> Option<K> {
        if let Some(place) = self.get::<usize>()?.checked_sub(1) {
            return table(self).get(place).cloned();
        }
        let item = read(self)?;
        table(self).push(item.clone());
        Some(item)
    }
}
