//! One book's check: by proof, or from its compiled form in the cache or the bundled library.

use crate::cache::{self, Cache};
use crate::checker::lock;
use crate::compiled::Compiled;
use crate::digest::{self, Digest};
use crate::inputs::{self, Found, Kind, Need};
use crate::place::Place;
use crate::verdict::{Packages, Verdict};
use crate::{
    Assumption, AssumptionKind, Checker, Error, EventReport, Location, Result, World, compiled,
};
use clockstep_kernel::Theorem;
use clockstep_world::{Effect, Lasting, Premise};
use serde::{Deserialize, Serialize};
use std::sync::Mutex;

/// The text of a book and of its portcullis.
#[derive(Clone)]
pub(crate) struct Sources {
    pub text: Location,
    pub portcullis: Option<Location>,
}

impl Sources {
    /// Every text that an event of the book may stand in.
    fn files(&self, found: &[Found]) -> Vec<Location> {
        let scripts = found.iter().filter_map(|found| match found {
            Found::Script(text) => Some(text),
            _ => None,
        });
        [&self.text].into_iter().chain(&self.portcullis).chain(scripts).cloned().collect()
    }

    /// A bundled book's compiled form is sealed with this, and so is void after an edit.
    fn digest(&self) -> Digest {
        let portcullis = self.portcullis.as_ref().map_or("", |text| &text.source);
        digest::of_parts([&self.text.source, portcullis].map(str::as_bytes))
    }
}

#[derive(Serialize, Deserialize)]
struct Event {
    file: usize,
    span: (usize, usize),
    kind: String,
    name: Option<String>,
    warnings: Vec<String>,
    value: Option<String>,
    redundant: bool,
}

/// What is stored before a book's effects. Only a book that holds is stored, and it may assume
/// nothing but the unproved lemmas of libraries.
#[derive(Serialize, Deserialize)]
struct Header {
    packages: Packages,
    events: Vec<Event>,
}

/// Stored before a bundled book's header: each need, and whether the book's includers share it.
type BundledNeeds = Vec<(Need, bool)>;

pub(crate) struct Book {
    pub place: Place,
    /// The hash of all that decides its verdict but its needs, and then of those too.
    own: Digest,
    pub key: Digest,
    needs: Vec<Need>,
    pub found: Vec<Found>,
    pub effects: Vec<Effect>,
    /// Those of its local events too.
    pub packages: Packages,
    pub verdict: Verdict,
    /// The lemmas that could not be proved, of the libraries that it includes and of itself.
    pub unproved: Vec<Premise>,
    /// Whether it has such lemmas of its own, and so would fail if it were named.
    pub is_excused: bool,
    /// Whether it was checked as a library that is only included.
    is_lenient: bool,
    pub events: Vec<EventReport>,
    pub is_cached: bool,
    /// With the local events. It is kept only until the report on a named book is given.
    pub world: Mutex<Option<World>>,
    /// The file for the bundled library, if that is being compiled.
    pub bundled: Option<Vec<u8>>,
}

impl Book {
    /// The first thing that went wrong.
    pub fn failure(&self) -> Option<&Error> {
        self.events.iter().find_map(|event| event.error.as_ref())
    }

    /// What its includers rest on, whatever they use of it.
    pub fn assumptions(&self) -> impl Iterator<Item = &Premise> {
        let is_unproved = |(claim, shown): &Premise| {
            self.is_lenient
                && shown.kind == AssumptionKind::FailedProof
                && self.unproved.iter().any(|it| it.0 == *claim)
        };
        self.verdict.premises.iter().filter(move |premise| !is_unproved(premise))
    }

    /// Whether it holds, but for the unproved lemmas of libraries.
    pub fn is_sound(&self) -> bool {
        self.verdict.holds(&self.events, true) && self.assumptions().next().is_none()
    }

    pub fn has_world(&self) -> bool {
        lock(&self.world).is_some()
    }

    fn header(&self, files: &[Location]) -> Option<Header> {
        let event = |event: &EventReport| {
            Some(Event {
                file: inputs::file_number(files, &event.location)?,
                span: (event.location.span.start, event.location.span.end),
                kind: event.kind.clone(),
                name: event.name.clone(),
                warnings: event.warnings.clone(),
                value: event.value.clone(),
                redundant: event.redundant,
            })
        };
        let events = self.events.iter().map(event).collect::<Option<_>>()?;
        Some(Header { packages: self.packages.clone(), events })
    }

    fn for_the_library(&self, sources: &Sources, bytes: &[u8]) -> Option<Vec<u8>> {
        let effects = compiled::leaves(&self.effects);
        let is_shared = |(index, need): (usize, &Need)| {
            let is_exported =
                effects.iter().any(|it| matches!(it, Effect::Include(n) if *n == index));
            (need.clone(), is_exported || need.kind == Kind::Script)
        };
        let needs: BundledNeeds = self.needs.iter().enumerate().map(is_shared).collect();
        let header = Header { packages: self.packages.clone(), events: Vec::new() };
        cache::seal(&sources.digest(), &(needs, header), bytes).ok()
    }
}

/// A book that is about to be checked.
pub(crate) struct Check<'a> {
    pub checker: &'a Checker,
    /// The books whose checks wait for this one, and then itself.
    pub chain: Vec<Place>,
    pub place: &'a Place,
    pub sources: Sources,
    /// Whether it is a library that is only included.
    pub is_lenient: bool,
}

impl Check<'_> {
    fn own_key(&self) -> Result<Digest> {
        let options = self.checker.options();
        let language = options.language_of(self.place.path()).map_or("", |name| name.name());
        // A bundled book has rights that depend on where it is.
        let path = if self.place.is_bundled() { self.place.path() } else { "".as_ref() };
        let (base, text) = (self.checker.world_before(self.place)?.1, self.sources.digest());
        let version = env!("CARGO_PKG_VERSION").as_bytes();
        let path = path.as_os_str().as_encoded_bytes();
        // Which lemmas of a library are left unproved depends on the time allowed.
        let is_timed =
            [u8::from(options.timeout.is_some() && self.checker.files().is_library(self.place))];
        let parts = [cache::MAGIC, version, &base, &text, language.as_bytes(), path, &is_timed];
        let extensions = options.extensions.iter().map(|it| it.name().as_bytes());
        Ok(digest::of_parts(parts.into_iter().chain(extensions)))
    }

    /// Makes the requests again, up to the first for which `goes_on` is false.
    fn find(&self, needs: &[Need], goes_on: impl Fn(usize, &Found) -> bool) -> Option<Vec<Found>> {
        let find = |(index, need)| {
            Some(self.checker.find(need, &self.chain)).filter(|it| goes_on(index, it))
        };
        needs.iter().enumerate().map(find).collect()
    }

    /// Whether to check the book again would be to read the same texts.
    pub fn would_repeat(&self, book: &Book) -> bool {
        let is_same = |index: usize, found: &Found| found.digest() == book.found[index].digest();
        self.own_key().is_ok_and(|own| own == book.own) && self.find(&book.needs, is_same).is_some()
    }

    /// The book as it was compiled when this program was built.
    pub fn in_library(&self) -> Option<Book> {
        let bytes = self.checker.files().compiled(self.place)?;
        let ((needs, header), effects): ((BundledNeeds, Header), _) =
            cache::unseal(&self.sources.digest(), bytes)?;
        let find = |(need, is_shared): &(Need, bool)| match is_shared {
            true => Some(self.checker.find(need, &self.chain)).filter(Found::is_sound),
            false => Some(Found::Nothing),
        };
        let found = needs.iter().map(find).collect::<Option<_>>()?;
        // The file ends in a checksum of all that it holds.
        self.read(*bytes.last_chunk()?, (Vec::new(), found), header, effects)
    }

    pub fn in_cache(&self, cache: &Cache) -> Option<Book> {
        let own = self.own_key().ok()?;
        let (needs, _): (Vec<Need>, _) = cache.load(&own, "needs")?;
        let found = self.find(&needs, |_, found| found.is_sound())?;
        let (header, effects) = cache.load(&inputs::key(&own, &found), "book")?;
        self.read(own, (needs, found), header, &effects)
            .filter(|it| self.is_lenient || !it.is_excused)
    }

    fn read(
        &self,
        own: Digest,
        (needs, found): (Vec<Need>, Vec<Found>),
        Header { packages, events }: Header,
        effects: &[u8],
    ) -> Option<Book> {
        let (files, ledger) = (self.sources.files(&found), self.checker.ledger());
        let (Compiled { effects, premises, unproved }, mut theorems) =
            compiled::read(effects, &files, self.checker.digests(), ledger)?;
        let event = |Event { file, span, kind, name, warnings, value, redundant }| {
            let blank = EventReport::new(files.get::<usize>(file)?.at(span.0..span.1), kind, name);
            Some(EventReport { warnings, value, redundant, ..blank })
        };
        let mut lasting = Lasting::default();
        packages.iter().try_for_each(|(name, digest)| lasting.note_package(name, *digest)).ok()?;
        let is_excused = !unproved.is_empty();
        let own_unproved = unproved.into_iter().map(|(claim, name, location)| {
            (claim, Assumption { kind: AssumptionKind::FailedProof, name, location })
        });
        let included =
            found.iter().filter_map(Found::book).flat_map(|it| it.unproved.iter().cloned());
        included.chain(own_unproved).for_each(|premise| lasting.describe_unproved(premise));
        // Some of those read are of other books' functions, which this one only mentions.
        theorems.retain(|theorem| theorem.basis().assumptions().is_empty());
        theorems.extend(premises.into_iter().map(Theorem::assume));
        Some(Book {
            unproved: lasting.unproved().cloned().collect(),
            is_excused,
            is_lenient: self.is_lenient,
            place: self.place.clone(),
            own,
            key: inputs::key(&own, &found),
            needs,
            found,
            effects,
            packages,
            verdict: Verdict::of(ledger, &lasting, theorems.iter()),
            events: events.into_iter().map(event).collect::<Option<_>>()?,
            is_cached: true,
            world: Mutex::default(),
            bundled: None,
        })
        .filter(Book::is_sound)
    }

    /// Proves the book, and compiles it if it [is sound](Book::is_sound).
    pub fn by_proof(&self, is_forced: bool) -> Result<Book> {
        let (checker, own) = (self.checker, self.own_key()?);
        let run = self.run(is_forced)?;
        let (needs, found) = run.inputs.all();
        let files = self.sources.files(&found);
        let mut unproved: Vec<_> = run.exported.lasting.unproved().cloned().collect();
        unproved.sort_by_key(|(_, it)| {
            (it.location.file.clone(), it.location.span.start, it.name.clone())
        });
        let own_unproved =
            unproved.iter().filter(|it| inputs::file_number(&files, &it.1.location).is_some());
        let compiled = Compiled {
            effects: run.exported.effects().cloned().collect(),
            premises: run.verdict.premises.iter().map(|(claim, _)| claim.clone()).collect(),
            unproved: own_unproved
                .cloned()
                .map(|(claim, it)| (claim, it.name, it.location))
                .collect(),
        };
        let mut book = Book {
            unproved,
            is_excused: !compiled.unproved.is_empty(),
            is_lenient: self.is_lenient,
            place: self.place.clone(),
            own,
            key: inputs::key(&own, &found),
            needs,
            found,
            effects: compiled.effects.clone(),
            packages: run.exported.lasting.packages(),
            verdict: run.verdict,
            events: run.events,
            is_cached: false,
            world: Mutex::new(Some(run.world)),
            bundled: None,
        };
        let (digests, ledger) = (checker.digests(), checker.ledger());
        let is_wanted =
            book.is_sound() && !(checker.options().keep_proofs && checker.cache().is_none());
        let write = || compiled::write(&compiled, &run.exported, &files, digests, ledger);
        let Some(bytes) = is_wanted.then(write).flatten() else { return Ok(book) };
        if checker.options().prove_library {
            book.bundled =
                book.for_the_library(&self.sources, &bytes).filter(|_| book.unproved.is_empty());
        } else if !checker.options().keep_proofs
            && let Some((Compiled { effects, .. }, _)) =
                compiled::read(&bytes, &files, digests, ledger)
        {
            // Includers get what the cache would give them, and the proofs' debts are freed.
            book.effects = effects;
        }
        if let Some(cache) = checker.cache().filter(|_| book.found.iter().all(Found::is_sound))
            && let Some(header) = book.header(&files)
            && let Err(error) = (cache.store(&book.key, "book", &header, &bytes))
                .and_then(|()| cache.store(&own, "needs", &book.needs, &[]))
            && let Some(last) = book.events.last_mut()
        {
            last.warnings.push(format!("cannot write to the cache {}: {error}", cache.0.display()));
        }
        Ok(book)
    }
}
