//! After an edit, searching again only for the proofs that it can affect.
//!
//! A proof stands if its claim, its hints, the theorems that those name and the packages are the
//! same, and each rule that it used says the same and is as enabled as it was. The claim is then
//! one that the kernel has accepted, so the rest matters only to the promise that the book can be
//! proved from nothing.

use crate::digest::{self, Digest};
use crate::prove::Search;
use crate::theory::{kind_name, rule_kind};
use crate::{Session, World};
use clockstep_kernel::{Symbol, Term, Value};
use clockstep_prover::{Proved, Rune};
use clockstep_syntax::acl2;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Record {
    /// The kind, package, name and index of each rule used.
    rules: Vec<(String, String, String, u32)>,
    /// Of what they say, and whether they are enabled.
    digest: Digest,
    warnings: Vec<String>,
}

/// By the digest of the task.
pub(crate) type Records = BTreeMap<Digest, Record>;

/// The proofs of one book.
#[derive(Clone, Default)]
pub(crate) struct Memory {
    pub earlier: Arc<Records>,
    pub current: rpds::ListSync<(Digest, Record)>,
}

fn symbols(form: &Value) -> Vec<Symbol> {
    let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![form]);
    while let Some(form) = pending.pop() {
        found.extend(form.as_symbol());
        if let Some((first, rest)) = form.as_cons().filter(|_| seen.insert(form)) {
            pending.extend([rest, first]);
        }
    }
    found
}

impl Session {
    fn digest_of_name(&mut self, world: &World, name: Symbol) -> Digest {
        match world.theorem(name) {
            Some(theorem) => self.digester.statement(theorem.term()),
            None => [u8::from(world.meaning(name).is_some()); 32],
        }
    }

    fn digest_of_task(&mut self, claim: Term, search: &Search) -> Digest {
        let world = &search.world;
        let hints = form![&search.hints, world.table(acl2("DEFAULT-HINTS-TABLE"))];
        let mut parts: Vec<Digest> = world.lasting.packages.values().copied().collect();
        parts.sort_unstable();
        parts.extend(symbols(&hints).into_iter().map(|name| self.digest_of_name(world, name)));
        parts.extend([claim, Term::quote(hints)].map(|term| self.digester.statement(term)));
        digest::of_parts(parts.iter().map(|part| &part[..]))
    }

    fn digest_of_rules(&mut self, world: &World, rules: &[Rune]) -> Digest {
        let mut bytes = Vec::new();
        for &rune in rules {
            bytes.extend(self.digest_of_name(world, rune.name));
            let is_there = world.entries.get(&rune.name).is_some_and(|it| it.runes.contains(&rune));
            bytes.extend([is_there, world.database.is_enabled(rune)].map(u8::from));
        }
        digest::of_parts([&bytes[..]])
    }

    /// Whether an earlier run proved the claim in a way that still stands.
    pub(crate) fn has_standing_proof(&mut self, claim: Term, search: &Search) -> bool {
        let Some(earlier) =
            self.memory.as_ref().map(|it| it.earlier.clone()).filter(|it| !it.is_empty())
        else {
            return false;
        };
        let task = self.digest_of_task(claim, search);
        let Some(record) = earlier.get(&task) else { return false };
        let rune = |(kind, package, name, index): &(String, String, String, u32)| {
            Some(Rune { kind: rule_kind(kind)?, name: Symbol::new(package, name), index: *index })
        };
        let rules: Vec<Rune> = record.rules.iter().filter_map(rune).collect();
        let stands = self.digest_of_rules(&search.world, &rules) == record.digest;
        if let Some(memory) = self.memory.as_mut().filter(|_| stands) {
            memory.current.push_front_mut((task, record.clone()));
            self.outcome.warnings.extend_from_slice(&record.warnings);
        }
        stands
    }

    pub(crate) fn remember(
        &mut self,
        claim: Term,
        search: &Search,
        proved: &Proved,
        warnings: &[String],
    ) {
        // A theorem that was imported, or proved ahead, does not show its assumptions.
        if self.memory.is_none() || !self.world.lasting.assumptions.is_empty() {
            return;
        }
        let spelled = |rune: &Rune| {
            (
                kind_name(rune.kind).into(),
                rune.name.package().into(),
                rune.name.name().into(),
                rune.index,
            )
        };
        let record = Record {
            rules: proved.rules.iter().map(spelled).collect(),
            digest: self.digest_of_rules(&search.world, &proved.rules),
            warnings: warnings.to_vec(),
        };
        let task = self.digest_of_task(claim, search);
        self.memory
            .iter_mut()
            .for_each(|memory| memory.current.push_front_mut((task, record.clone())));
    }
}
