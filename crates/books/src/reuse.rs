//! After an edit, searching again only for the proofs that it can affect.
//!
//! A proof stands if its claim, its hints, the theorems that those name and the packages are the
//! same, and each rule that it used says the same and is as enabled as it was. The claim is then
//! one that the kernel has accepted, so the rest matters only to the promise that the book can be
//! proved from nothing.

use crate::book::Check;
use crate::digest::{self, Digest};
use crate::forms::Keywords;
use crate::prove::Search;
use crate::theory::{Theories, kind_name, rule_kind};
use crate::verdict::Packages;
use crate::{Session, World};
use clockstep_kernel::{Symbol, Term, Theorem, Value};
use clockstep_prover::{Proved, Rune, TheoryChange};
use clockstep_syntax::acl2;
use clockstep_world::Meaning;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Serialize, Deserialize)]
struct Record {
    /// The kind, package, name and index of each rule used.
    rules: Vec<(String, String, String, u32)>,
    /// Of what they say, and whether they are enabled.
    digest: Digest,
    packages: Packages,
    warnings: Vec<String>,
}

/// By the digest of the task.
type Records = BTreeMap<Digest, Record>;

/// The proofs of one book.
#[derive(Clone)]
pub(crate) struct Memory {
    /// An edit changes every other key, so the proofs of a book are found by where it is.
    address: Digest,
    earlier: Arc<Records>,
    current: rpds::ListSync<(Digest, Record, Theorem)>,
}

impl Memory {
    pub fn of(check: &Check, is_forced: bool) -> Option<Memory> {
        let (cache, options) = (check.checker.cache()?, check.checker.options());
        let path = check.place.path().as_os_str().as_encoded_bytes();
        let address = digest::of_parts([env!("CARGO_PKG_VERSION").as_bytes(), path]);
        let may_reuse = !is_forced && !options.keep_proofs && !options.explains;
        let earlier = may_reuse.then(|| cache.load(&address, "proofs")).flatten();
        let earlier = Arc::new(earlier.map(|(records, _)| records).unwrap_or_default());
        Some(Memory { address, earlier, current: rpds::List::new_sync() })
    }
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
    fn digest_of_theorem(&self, theorem: Option<&Theorem>) -> Option<Digest> {
        theorem.map_or(Some(Digest::default()), |it| self.checker.digests().of_term(it.term()))
    }

    fn digest_of_task(&self, claim: Term, search: &Search) -> Option<Digest> {
        let (world, digests) = (&search.world, self.checker.digests());
        let hints = form![&search.hints, world.table(acl2("DEFAULT-HINTS-TABLE"))];
        let mut parts = vec![digests.of_term(claim)?, digests.of(&[], &hints)?];
        parts.extend(world.lasting.packages().into_iter().map(|(_, digest)| digest));
        let defaults = &world.defaults;
        parts.push(digests.of(&[], &(defaults.nonlinear, defaults.step_limit, search.otf))?);
        for name in symbols(&hints) {
            parts.push(match world.meaning(name) {
                Some(Meaning::Macro(definition)) => digests.of_term(definition.body)?,
                Some(Meaning::Constant(value)) => digests.of_term(*value)?,
                Some(Meaning::Theory(runes)) => digests.of(&[], runes)?,
                Some(Meaning::Function(it)) if it.program_mode => digests.of(&[], &it.body)?,
                Some(_) => self.digest_of_theorem(world.theorem(name))?,
                None => [1; 32],
            });
        }
        for settings in search.hints.iter().filter_map(|hint| Keywords::any(hint.cdr()).ok()) {
            let Some(theory) = settings.get("IN-THEORY") else { continue };
            parts.push(
                match (Theories { world, warnings: &mut Vec::new() }).change(theory).ok()? {
                    TheoryChange::Only(runes) => digests.of(&[], &runes)?,
                    TheoryChange::Switch(switches) => digests.of(&[], &switches)?,
                },
            );
        }
        Some(digest::of_parts(parts.iter().map(|part| &part[..])))
    }

    fn digest_of_rules(&self, world: &World, rules: &[Rune]) -> Option<Digest> {
        let mut bytes = Vec::new();
        for &rune in rules {
            bytes.extend(self.digest_of_theorem(world.theorem_of_rule(rune))?);
            let is_there = world.entry(rune.name).is_some_and(|it| it.runes.contains(&rune));
            bytes.extend([is_there, world.database().is_enabled(rune)].map(u8::from));
        }
        Some(digest::of_parts([&bytes[..]]))
    }

    /// The claim as a debt, if an earlier run proved it in a way that still stands.
    pub(crate) fn standing_proof(&mut self, claim: Term, search: &Search) -> Option<Theorem> {
        let earlier = Some(self.memory.as_ref()?.earlier.clone()).filter(|it| !it.is_empty())?;
        let task = self.digest_of_task(claim, search)?;
        let record = earlier.get(&task)?;
        let rune = |(kind, package, name, index): &(String, String, String, u32)| {
            Some(Rune { kind: rule_kind(kind)?, name: Symbol::new(package, name), index: *index })
        };
        let rules: Vec<Rune> = record.rules.iter().filter_map(rune).collect();
        (self.digest_of_rules(&search.world, &rules)? == record.digest).then_some(())?;
        let theorem = self.checker.ledger().recorded(
            (Vec::new(), claim),
            Vec::new(),
            record.packages.clone(),
        );
        self.memory.as_mut()?.current.push_front_mut((task, record.clone(), theorem.clone()));
        self.outcome.warnings.extend_from_slice(&record.warnings);
        Some(theorem)
    }

    pub(crate) fn remember(&mut self, search: &Search, proved: &Proved, warnings: &[String]) {
        if self.memory.is_some()
            && let Ok(claim) = proved.theorem.formula()
            && let Some(task) = self.digest_of_task(claim, search)
            && let Some(digest) = self.digest_of_rules(&search.world, &proved.rules)
            && let Some(memory) = &mut self.memory
        {
            let spelled = |&Rune { kind, name, index }: &Rune| {
                (kind_name(kind).into(), name.package().into(), name.name().into(), index)
            };
            let (rules, warnings) = (proved.rules.iter().map(spelled).collect(), warnings.to_vec());
            let record = Record { rules, digest, packages: Packages::new(), warnings };
            memory.current.push_front_mut((task, record, proved.theorem.clone()));
        }
    }

    /// Stores the records of the proofs that pass the audit.
    pub(crate) fn store_memory(&mut self) {
        let memory = self.memory.take().filter(|memory| !memory.current.is_empty());
        let (Some(memory), Some(cache)) = (memory, self.checker.cache()) else { return };
        // After a failure, the events that were not reached keep their records.
        let has_failed = self.reports.iter().any(|report| report.error.is_some());
        let mut records = if has_failed { Records::clone(&memory.earlier) } else { Records::new() };
        let mut audit = self.checker.ledger().audit();
        for (task, record, theorem) in &memory.current {
            let packages = audit.outright(theorem);
            records.extend(packages.map(|packages| (*task, Record { packages, ..record.clone() })));
        }
        // Without them a later run is only slower.
        drop(cache.store(&memory.address, "proofs", &records, &[]));
    }
}
