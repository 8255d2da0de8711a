//! One run: the prelude, the books checked so far, and the threads that check more.

use crate::book::{Book, Check, Sources};
use crate::cache::Cache;
use crate::digest::{Digest, Digests};
use crate::inputs::{self, Folder};
use crate::load::Loader;
use crate::output::Sink;
use crate::parallel::Workers;
use crate::place::{Files, Place};
use crate::verdict::Ledger;
use crate::{Error, ErrorKind, FileReport, Location, Options, Result, Session, World, events};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError, mpsc};
use std::thread::{self, ThreadId};

/// Dropping a deep proof recurses. The memory is reserved, and touched only as needed.
const STACK_SIZE: usize = 1 << 30;

/// For one of the threads that check books and search for proofs, of which there are three to a
/// job. Where address space is limited, their stacks take an eighth of it between them.
pub(crate) fn thread_builder(options: &Options) -> thread::Builder {
    let size = clockstep_eval::share_of_memory(STACK_SIZE, 8 * 3 * options.jobs.clamp(2, 256));
    thread::Builder::new().stack_size(size.max(4 << 20))
}

type Receiver = dyn Fn(&Path, &str) + Send + Sync;

/// The longest chain of books that include one another.
const MAX_INCLUDE_DEPTH: usize = 200;

#[derive(Default)]
struct Shelf {
    /// By place and leniency, each with the last round in which its files were seen to be unchanged.
    done: FxHashMap<(Place, bool), (Arc<Book>, u64)>,
    /// Counts the calls from outside. Files are taken not to change during one.
    round: u64,
    busy: FxHashMap<Place, ThreadId>,
    waiting: FxHashMap<ThreadId, Place>,
    /// The books whose reports are still to be given, with the paths that they were named by.
    named: FxHashMap<Place, PathBuf>,
}

impl Shelf {
    /// Whether waiting for this book would be waiting for oneself.
    fn leads_back(&self, place: &Place) -> bool {
        let holder = |place| self.busy.get(place);
        let mut threads = std::iter::successors(holder(place), |it| holder(self.waiting.get(*it)?));
        threads.any(|&holder| holder == thread::current().id())
    }
}

struct Shared {
    options: Options,
    files: Files,
    cache: Option<Cache>,
    workers: OnceLock<Option<Workers>>,
    prelude: OnceLock<Result<(World, Digest)>>,
    shelf: Mutex<Shelf>,
    shelved: Condvar,
    digests: Digests,
    ledger: Ledger,
    loader: Loader,
    receiver: Mutex<Option<Arc<Receiver>>>,
}

/// Checks files, each once however often it is included. Clones share their work.
#[derive(Clone)]
pub struct Checker(Arc<Shared>);

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Wakes those who wait for a book, however its check ends.
struct Claim<'a>(&'a Shared, &'a Place);

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        lock(&self.0.shelf).busy.remove(self.1);
        self.0.shelved.notify_all();
    }
}

impl Checker {
    pub fn new(options: Options) -> Checker {
        Checker(Arc::new(Shared {
            files: Files::new(&options),
            cache: options.cache.clone().filter(|_| !options.prove_library).map(Cache),
            options,
            prelude: OnceLock::new(),
            workers: OnceLock::new(),
            shelf: Mutex::default(),
            shelved: Condvar::new(),
            digests: Digests::default(),
            ledger: Ledger::default(),
            loader: Loader::default(),
            receiver: Mutex::default(),
        }))
    }

    pub fn options(&self) -> &Options {
        &self.0.options
    }

    /// As [`Session::on_output`], for each file that is checked by name and is not cached.
    pub fn on_output(&self, receiver: impl Fn(&Path, &str) + Send + Sync + 'static) {
        *lock(&self.0.receiver) = Some(Arc::new(receiver));
    }

    pub(crate) fn sink_for(&self, place: &Place) -> Option<Arc<Sink>> {
        let receiver = lock(&self.0.receiver).clone()?;
        let path = lock(&self.0.shelf).named.get(place)?.clone();
        Some(Sink::new(move |text| receiver(&path, text)))
    }

    pub(crate) fn files(&self) -> &Files {
        &self.0.files
    }

    pub(crate) fn cache(&self) -> Option<&Cache> {
        self.0.cache.as_ref()
    }

    pub(crate) fn workers(&self) -> Option<&Workers> {
        self.0.workers.get_or_init(|| Workers::new(self.options())).as_ref()
    }

    pub(crate) fn digests(&self) -> &Digests {
        &self.0.digests
    }

    pub(crate) fn ledger(&self) -> &Ledger {
        &self.0.ledger
    }

    pub(crate) fn loader(&self) -> &Loader {
        &self.0.loader
    }

    /// A session that has only the prelude.
    pub fn session(&self) -> Result<Session> {
        Ok(Session::new(self.clone(), self.prelude()?.0))
    }

    fn prelude(&self) -> Result<(World, Digest)> {
        let load = || self.prelude_until(None).map(|(world, key)| (world.at_ground_zero(), key));
        self.0.prelude.get_or_init(load).clone()
    }

    fn prelude_until(&self, end: Option<&Place>) -> Result<(World, Digest)> {
        let world = World::primitive(events::NAMES, self.options().interrupt.clone());
        let (mut session, folder) = (Session::new(self.clone(), world), Place::prelude().folder());
        session.scope.folder = Folder::at(folder.clone());
        let text = self.files().read(&Place::prelude())?;
        for form in session.world.read(&text.source)? {
            let name = form.cdr().car().as_text().unwrap_or_default();
            if [Place::prelude(), self.files().book_in(&folder, &name)]
                .iter()
                .any(|it| end == Some(it))
            {
                break;
            }
            session.event(&form).map_err(|mut error| {
                error.is_reported = false;
                error.note("this is in the prelude")
            })?;
        }
        let key = inputs::key(&Digest::default(), &session.inputs.all().1);
        Ok((session.world.without_history(), key))
    }

    /// The world in which a book is proved, and a hash of the books in it.
    pub(crate) fn world_before(&self, place: &Place) -> Result<(World, Digest)> {
        match *place == Place::prelude() || place.is_in_prelude() {
            true => self.prelude_until(Some(place)),
            false => self.prelude(),
        }
    }

    pub(crate) fn sources(&self, place: &Place) -> Result<Sources> {
        let text = self.files().read(place)?;
        if self.options().language_of(place.path()).is_some() {
            return Ok(Sources { text, portcullis: None });
        }
        let portcullis = self.files().portcullis(place).map(|it| self.files().read(&it));
        let recorded = || {
            let file = Place::Disk(place.path().with_extension("cert"));
            let commands = crate::acl2_cert::portcullis(&std::fs::read(file.path()).ok()?)?;
            Some(Location::new(&self.files().name(&file), &commands))
        };
        let portcullis = portcullis.transpose()?;
        let is_lacking =
            !place.is_bundled() && self.lacks_portcullis(place, &text, portcullis.as_ref());
        Ok(Sources { portcullis: is_lacking.then(recorded).flatten().or(portcullis), text })
    }

    /// Has each book's files read again before its next use.
    pub(crate) fn begin_round(&self) {
        lock(&self.0.shelf).round += 1;
    }

    /// Checks a book, unless this run has. `chain` holds the books whose checks wait for it.
    pub(crate) fn book(&self, place: &Place, chain: &[Place]) -> Result<Arc<Book>> {
        self.checked(place, chain, false)
    }

    fn checked(&self, place: &Place, chain: &[Place], is_reported: bool) -> Result<Arc<Book>> {
        if let Some(start) = chain.iter().position(|known| known == place) {
            let circle = chain[start..].iter().chain([place]).map(|it| self.files().name(it));
            refuse!("circular include: {}", circle.collect::<Vec<_>>().join(" includes "));
        }
        if chain.len() > MAX_INCLUDE_DEPTH {
            refuse!("books include one another more than {MAX_INCLUDE_DEPTH} deep");
        }
        let (me, mut shelf) = (thread::current().id(), lock(&self.0.shelf));
        while shelf.busy.contains_key(place) && !shelf.leads_back(place) {
            shelf.waiting.insert(me, place.clone());
            shelf = self.0.shelved.wait(shelf).unwrap_or_else(PoisonError::into_inner);
            shelf.waiting.remove(&me);
        }
        let is_lenient = !is_reported && self.files().is_library(place);
        let (is_named, round) = (!is_lenient && shelf.named.contains_key(place), shelf.round);
        let mut is_forced = is_named && (self.options().force || place.is_bundled());
        let serves = |book: &Book| !is_named || book.has_world() || (book.is_cached && !is_forced);
        let earlier = shelf.done.get(&(place.clone(), is_lenient)).cloned();
        if let Some((book, seen)) = &earlier
            && serves(book)
            && (*seen == round || place.is_bundled())
        {
            return Ok(book.clone());
        }
        // In a circle across threads the book stays another's, and `chain` finds the circle.
        let is_free = *shelf.busy.entry(place.clone()).or_insert(me) == me;
        drop(shelf);
        let _claim = is_free.then(|| Claim(&self.0, place));
        let chain = [chain, std::slice::from_ref(place)].concat();
        let check =
            Check { checker: self, chain, place, sources: self.sources(place)?, is_lenient };
        let book = match earlier.map(|(book, _)| book).filter(|book| check.would_repeat(book)) {
            Some(book) if serves(&book) => book,
            earlier => {
                // A book that this run proved is reported with its world, which has been let go.
                is_forced |= earlier.is_some();
                Arc::new(self.check(&check, is_named, is_forced)?)
            }
        };
        let errors = || book.events.iter().filter_map(|event| event.error.as_ref());
        if !errors().any(|error| matches!(error.kind, ErrorKind::Interrupted)) {
            lock(&self.0.shelf).done.insert((place.clone(), is_lenient), (book.clone(), round));
        }
        Ok(book)
    }

    fn check(&self, check: &Check, is_named: bool, is_forced: bool) -> Result<Book> {
        let compiled = || check.in_library().or_else(|| check.in_cache(self.cache()?));
        if let Some(book) = (!is_forced && !self.options().prove_library).then(compiled).flatten() {
            return Ok(book);
        }
        let book = check.by_proof(is_forced)?;
        if !is_named && !self.options().keep_proofs {
            lock(&book.world).take();
        }
        Ok(book)
    }

    /// Proves every bundled book from its source, and gives each one's path and compiled form. The
    /// options must have [`prove_library`](Options::prove_library).
    #[doc(hidden)]
    pub fn compile_library(&self) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        let compile = |path: &PathBuf| {
            let book = self.book(&Place::Library(path.clone()), &[])?;
            let unfit =
                || Error::new(format!("{} does not hold without assumptions", path.display()));
            let bytes = book
                .bundled
                .clone()
                .ok_or_else(|| book.failure().cloned().unwrap_or_else(unfit))?;
            Ok((path.with_extension("book"), bytes))
        };
        self.files().bundled_books().map(compile).collect()
    }

    /// Checks a book or a script. Fails only if it cannot be read.
    pub fn check_file(&self, path: &Path) -> Result<FileReport> {
        self.begin_round();
        self.report(path)
    }

    fn name(&self, path: &Path) -> Place {
        let place = self.files().locate(path);
        lock(&self.0.shelf).named.entry(place.clone()).or_insert_with(|| path.into());
        place
    }

    fn report(&self, path: &Path) -> Result<FileReport> {
        let place = self.name(path);
        let book = self.checked(&place, &[], true);
        lock(&self.0.shelf).named.remove(&place);
        let book = book?;
        let mut world = lock(&book.world);
        Ok(FileReport {
            path: path.into(),
            ok: book.verdict.holds(&book.events, self.options().allow_assumptions),
            cached: book.is_cached,
            events: crate::encoding::with_warnings(book.events.clone()),
            assumptions: clockstep_world::each_once(&book.verdict.premises),
            world: if self.options().keep_proofs { world.clone() } else { world.take() },
        })
    }

    /// Checks files in parallel, and gives their reports in the order of `paths`.
    pub fn check_files<P: AsRef<Path> + Sync>(
        &self,
        paths: &[P],
        mut each: impl FnMut(&Path, Result<FileReport, Error>),
    ) {
        self.begin_round();
        paths.iter().for_each(|path| drop(self.name(path.as_ref())));
        let (next, (sender, receiver)) = (&AtomicUsize::new(0), mpsc::channel());
        thread::scope(|threads| {
            let work = |sender: mpsc::Sender<_>| {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for index in indices.take_while(|&index| index < paths.len()) {
                    drop(sender.send((index, self.report(paths[index].as_ref()))));
                }
            };
            let spawn = |_: &usize| {
                let (builder, sender) = (thread_builder(self.options()), sender.clone());
                builder.spawn_scoped(threads, move || work(sender)).is_ok()
            };
            // These threads mostly wait for the workers, or for each other's books.
            let books_at_once =
                self.options().jobs.max(1) * if self.workers().is_some() { 2 } else { 1 };
            if (0..books_at_once.min(paths.len())).filter(spawn).count() == 0 {
                work(sender.clone());
            }
            drop(sender);
            let (mut early, mut due) = (FxHashMap::default(), 0);
            for (index, report) in receiver {
                early.insert(index, report);
                while let Some(report) = early.remove(&due) {
                    each(paths[due].as_ref(), report);
                    due += 1;
                }
            }
        });
    }
}
