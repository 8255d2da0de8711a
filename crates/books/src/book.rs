//! One book's check: by proof, or from the cache.

use crate::cache::{self, Need};
use crate::digest::{self, Digest};
use crate::evidence::Evidence;
use crate::parallel::Schedule;
use crate::place::Place;
use crate::reuse::{Memory, Records};
use crate::{Assumption, Checker, Error, EventReport, Location, Result, Session, Status, World};
use clockstep_kernel::Value;
use clockstep_syntax::Printer;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::{fs, sync::Arc, time::SystemTime};

/// The text of a book and of its portcullis.
#[derive(Clone)]
pub(crate) struct Sources {
    pub text: Location,
    pub portcullis: Option<Location>,
}

/// What a replay runs in place of a form that computed an event, or that failed.
#[derive(Clone)]
pub(crate) enum Elaboration {
    Form(Value),
    /// As printed in package `ACL2`. It can be read only when its packages exist.
    Text(String),
}

type Stamp = Option<(SystemTime, u64)>;

/// What a check has read.
#[derive(Clone, Default)]
pub(crate) struct Inputs {
    needs: Vec<(Need, Digest)>,
    /// Of every file, however deeply included.
    stamps: BTreeMap<Place, Stamp>,
}

fn stamp(place: &Place) -> Stamp {
    let metadata = fs::metadata(place.path()).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Inputs {
    fn watch(&mut self, place: &Place) {
        if !place.is_bundled() {
            self.stamps.insert(place.clone(), stamp(place));
        }
    }

    pub fn add_book(&mut self, need: Need, book: &Book) {
        if !self.needs.iter().any(|(known, _)| *known == need) {
            self.needs.push((need, book.key));
            self.stamps.extend(book.inputs.stamps.clone());
        }
    }

    pub fn add_script(&mut self, need: Need, place: &Place, text: &Location) {
        self.needs.push((need, digest::of_parts([text.source.as_bytes()])));
        self.watch(place);
    }

    fn key(&self, own: &Digest) -> Digest {
        digest::of_parts(
            [own].into_iter().chain(self.needs.iter().map(|it| &it.1)).map(|it| &it[..]),
        )
    }
}

pub(crate) struct Book {
    pub sources: Sources,
    /// The hash of the book, its portcullis and all that it includes.
    key: Digest,
    inputs: Inputs,
    pub evidence: Evidence,
    pub elaborations: FxHashMap<usize, Elaboration>,
    pub packages: Vec<(String, Digest)>,
    pub assumptions: Vec<Assumption>,
    pub events: Vec<EventReport>,
    /// `None` unless it was proved in this run.
    pub world: Option<World>,
}

impl Book {
    fn new(sources: Sources, evidence: Evidence) -> Book {
        Book {
            sources,
            key: Digest::default(),
            inputs: Inputs::default(),
            evidence,
            elaborations: FxHashMap::default(),
            packages: Vec::new(),
            assumptions: Vec::new(),
            events: Vec::new(),
            world: None,
        }
    }

    /// The first thing that went wrong.
    pub fn failure(&self) -> Option<&Error> {
        self.events.iter().find_map(|event| event.error.as_ref())
    }

    /// Whether no file that it rests on has changed.
    pub fn is_current(&self) -> bool {
        self.inputs.stamps.iter().all(|(place, known)| stamp(place) == *known)
    }

    fn entry(&self, session: &mut Session) -> cache::Entry {
        let printer = Printer::acl2();
        let print = |(&index, elaboration): (&usize, &Elaboration)| match elaboration {
            Elaboration::Form(form) => (index, printer.print(form)),
            Elaboration::Text(text) => (index, text.clone()),
        };
        let is_in = |event: &EventReport, text: &Location| event.location.file == text.file;
        let event = |event: &EventReport| cache::Event {
            is_in_portcullis: self.sources.portcullis.as_ref().is_some_and(|it| is_in(event, it)),
            span: (event.location.span.start, event.location.span.end),
            kind: event.kind.clone(),
            name: event.name.clone(),
            warnings: event.warnings.clone(),
            value: event.value.clone(),
            redundant: event.redundant,
        };
        cache::Entry {
            elaborations: self.elaborations.iter().map(print).collect(),
            digests: session.ledger.digests(&mut session.digester),
            packages: self.packages.clone(),
            events: self.events.iter().map(event).collect(),
        }
    }

    fn from_entry(sources: Sources, entry: cache::Entry) -> Book {
        let event = |event: cache::Event| {
            let portcullis = sources.portcullis.as_ref().filter(|_| event.is_in_portcullis);
            let location = portcullis.unwrap_or(&sources.text).at(event.span.0..event.span.1);
            let cache::Event { kind, name, warnings, value, redundant, .. } = event;
            EventReport { warnings, value, redundant, ..EventReport::new(location, kind, name) }
        };
        let elaborations = entry.elaborations.into_iter();
        let evidence = Evidence::Cached(Arc::new(entry.digests.into_iter().collect()));
        Book {
            events: entry.events.into_iter().map(event).collect(),
            elaborations: elaborations.map(|(at, text)| (at, Elaboration::Text(text))).collect(),
            packages: entry.packages,
            ..Book::new(sources, evidence)
        }
    }
}

impl Checker {
    pub(crate) fn sources(&self, place: &Place) -> Result<Sources> {
        let text = self.files().read(place)?;
        if self.options().language_of(place.path()).is_some() {
            return Ok(Sources { text, portcullis: None });
        }
        let portcullis = self.files().portcullis(place).map(|it| self.files().read(&it));
        let recorded = || {
            let file = Place::Disk(place.path().with_extension("cert"));
            let commands = crate::acl2_cert::portcullis(&fs::read(file.path()).ok()?)?;
            Some(Location::new(&self.files().name(&file), &commands))
        };
        let portcullis = portcullis.transpose()?;
        let is_lacking =
            !place.is_bundled() && self.lacks_portcullis(place, &text, portcullis.as_ref());
        Ok(Sources { portcullis: is_lacking.then(recorded).flatten().or(portcullis), text })
    }

    /// A book to include. `chain` holds the books whose checks wait for this one.
    pub(crate) fn included(&self, place: &Place, chain: &[Place]) -> Result<Arc<Book>> {
        if place.is_bundled() && !self.options().prove_library {
            return Ok(Arc::new(Book::new(self.sources(place)?, Evidence::Bundled)));
        }
        self.checked(place, chain)
    }

    pub(crate) fn check_book(
        &self,
        place: &Place,
        chain: &[Place],
        is_forced: bool,
    ) -> Result<Book> {
        let mut inputs = Inputs::default();
        place.portcullis_candidates().iter().chain([place]).for_each(|file| inputs.watch(file));
        let sources = self.sources(place)?;
        let chain = [chain, std::slice::from_ref(place)].concat();
        let Some(cache) = self.cache().filter(|_| !place.is_bundled()) else {
            return Ok(self.prove_book(chain, sources, inputs, None)?.0);
        };
        let own_key = digest::of_parts([
            cache::MAGIC,
            env!("CARGO_PKG_VERSION").as_bytes(),
            &self.files().library_digest(),
            sources.text.source.as_bytes(),
            sources.portcullis.as_ref().map_or(&[][..], |text| text.source.as_bytes()),
        ]);
        if !is_forced
            && let Some(needs) = cache.load(&own_key, "needs")
            && let Some(inputs) = self.gather(needs, &chain, inputs.clone())
            && let Some(entry) = cache.load(&inputs.key(&own_key), "book")
        {
            return Ok(Book {
                key: inputs.key(&own_key),
                inputs,
                ..Book::from_entry(sources, entry)
            });
        }
        // An edit changes every other key, so the proofs of a book are found by where it is.
        let version = env!("CARGO_PKG_VERSION").as_bytes();
        let address = digest::of_parts([version, place.path().as_os_str().as_encoded_bytes()]);
        let may_reuse = !is_forced && !self.options().keep_proofs && !self.options().explains;
        let earlier =
            may_reuse.then(|| cache.load(&address, "proofs")).flatten().unwrap_or_default();
        let memory = Memory { earlier: Arc::new(earlier), ..Memory::default() };
        let (mut book, mut session) = self.prove_book(chain, sources, inputs, Some(memory))?;
        if let Some(Memory { earlier, current }) =
            session.memory.take().filter(|it| !it.current.is_empty())
        {
            let mut records =
                if book.failure().is_some() { Records::clone(&earlier) } else { Records::new() };
            records.extend(current.iter().cloned());
            // Without them a later run is only slower.
            drop(cache.store(&address, "proofs", &records));
        }
        book.key = book.inputs.key(&own_key);
        let is_sound = book.events.iter().all(|event| event.status == Status::Ok)
            && book.assumptions.is_empty()
            && !session.ledger.rests_on_assumptions();
        if is_sound {
            let needs: Vec<&Need> = book.inputs.needs.iter().map(|(need, _)| need).collect();
            let stored = (cache.store(&book.key, "book", &book.entry(&mut session)))
                .and_then(|()| cache.store(&own_key, "needs", &needs));
            if let (Err(error), Some(last)) = (stored, book.events.last_mut()) {
                last.warnings
                    .push(format!("cannot write to the cache {}: {error}", cache.0.display()));
            }
        }
        Ok(book)
    }

    /// Hashes what the last book of `chain` needed when it was cached. `None` if any of it fails.
    fn gather(&self, needs: Vec<Need>, chain: &[Place], mut inputs: Inputs) -> Option<Inputs> {
        let folder = chain.last()?.folder();
        for need in needs {
            let place = match &need {
                Need::Bundled(path) => Place::Library(path.into()),
                Need::System(name) => self.files().system_book(name),
                Need::Book(path) | Need::Script(path) => folder.join(path),
            };
            if let Need::Script(_) = need {
                inputs.add_script(need, &place, &self.files().read(&place).ok()?);
            } else {
                let book = self.included(&place, chain).ok()?;
                (book.failure().is_none() && book.assumptions.is_empty()).then_some(())?;
                inputs.add_book(need, &book);
            }
        }
        Some(inputs)
    }

    fn prove_book(
        &self,
        chain: Vec<Place>,
        sources: Sources,
        inputs: Inputs,
        memory: Option<Memory>,
    ) -> Result<(Book, Session)> {
        let place = chain[chain.len() - 1].clone();
        let mut session = Session::new(self.clone(), self.world_before(&place)?);
        session.enter(&place);
        (session.scope.chain, session.inputs) = (chain.into(), inputs);
        session.memory = memory;
        let start = session.clone();
        session.schedule =
            if self.workers().is_some() { Schedule::ahead() } else { Schedule::InOrder };
        let (mut elaborations, mut world) = session.prove_book(&sources);
        if let Some(schedule) = session.settle() {
            session = Session { schedule, ..start };
            (elaborations, world) = session.prove_book(&sources);
        }
        let packages = world.lasting.packages.iter().map(|(name, digest)| (name.clone(), *digest));
        let book = Book {
            inputs: std::mem::take(&mut session.inputs),
            elaborations,
            packages: packages.collect(),
            assumptions: world.assumptions(),
            events: std::mem::take(&mut session.reports),
            world: Some(world),
            ..Book::new(sources, Evidence::Proved(session.ledger.clone()))
        };
        Ok((book, session))
    }
}
