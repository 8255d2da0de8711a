//! One run: the prelude, the books checked so far, and the threads that check more.

use crate::book::Book;
use crate::cache::Cache;
use crate::evidence::Key;
use crate::parallel::Workers;
use crate::place::{Files, Place};
use crate::{AssumptionKind, Error, ErrorKind, FileReport, Options, Result, Session, World};
use clockstep_kernel::Func;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError, mpsc};
use std::thread::{self, ThreadId};

/// Dropping a deep proof recurses. The memory is reserved, and touched only as needed.
pub(crate) const STACK_SIZE: usize = 1 << 30;

/// The longest chain of books that include one another.
const MAX_INCLUDE_DEPTH: usize = 200;

#[derive(Default)]
struct Shelf {
    done: FxHashMap<Place, Arc<Book>>,
    busy: FxHashMap<Place, ThreadId>,
    waiting: FxHashMap<ThreadId, Place>,
    /// The books to prove although they are cached.
    forced: FxHashSet<Place>,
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
    prelude: OnceLock<Result<World>>,
    shelf: Mutex<Shelf>,
    shelved: Condvar,
    functions: Mutex<FxHashMap<Key, Vec<Func>>>,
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
            functions: Mutex::default(),
        }))
    }

    pub fn options(&self) -> &Options {
        &self.0.options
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

    /// The first functions that this run gave the introduction.
    pub(crate) fn canonical(&self, key: &Key, funcs: Vec<Func>) -> Vec<Func> {
        lock(&self.0.functions).entry(key.clone()).or_insert(funcs).clone()
    }

    /// A session that has only the prelude.
    pub fn session(&self) -> Result<Session> {
        let prelude = self.0.prelude.get_or_init(|| {
            let mut world = self.prelude_until(None)?;
            world.ground_zero = Some(world.database.clone());
            Ok(world)
        });
        Ok(Session::new(self.clone(), prelude.clone()?))
    }

    fn prelude_until(&self, end: Option<&Place>) -> Result<World> {
        let mut session =
            Session::new(self.clone(), World::primitive(self.options().interrupt.clone()));
        session.enter(&Place::prelude());
        for form in session.world.read(&self.files().read(&Place::prelude())?.source)? {
            let name = form.cdr().car().as_text().unwrap_or_default();
            if end == Some(&self.files().book_in(&session.scope.folder, &name)) {
                break;
            }
            session.event(&form).map_err(|mut error| {
                error.is_reported = false;
                error.note("this is in the prelude")
            })?;
        }
        Ok(session.world)
    }

    /// The world in which a book is proved.
    pub(crate) fn world_before(&self, place: &Place) -> Result<World> {
        match place {
            _ if *place == Place::prelude() => {
                Ok(World::primitive(self.options().interrupt.clone()))
            }
            _ if place.is_in_prelude() => self.prelude_until(Some(place)),
            _ => Ok(self.session()?.world),
        }
    }

    /// Checks a book, unless this run has. `chain` holds the books whose checks wait for it.
    pub(crate) fn checked(&self, place: &Place, chain: &[Place]) -> Result<Arc<Book>> {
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
        let is_forced = shelf.forced.contains(place);
        let is_usable =
            |book: &&Arc<Book>| (!is_forced || book.world.is_some()) && book.is_current();
        if let Some(book) = shelf.done.get(place).filter(is_usable) {
            return Ok(book.clone());
        }
        // In a circle across threads the book stays another's, and `chain` finds the circle.
        let is_free = *shelf.busy.entry(place.clone()).or_insert(me) == me;
        drop(shelf);
        let _claim = is_free.then(|| Claim(&self.0, place));
        let book = Arc::new(self.check_book(place, chain, is_forced)?);
        let errors = || book.events.iter().filter_map(|event| event.error.as_ref());
        if !errors().any(|error| matches!(error.kind, ErrorKind::Interrupted)) {
            lock(&self.0.shelf).done.insert(place.clone(), book.clone());
        }
        Ok(book)
    }

    fn force(&self, path: &Path) {
        if self.options().force {
            lock(&self.0.shelf).forced.insert(self.files().locate(path));
        }
    }

    /// Checks a book or a script. Fails only if it cannot be read.
    pub fn check_file(&self, path: &Path) -> Result<FileReport> {
        self.force(path);
        let book = self.checked(&self.files().locate(path), &[])?;
        let is_allowed =
            |kind| self.options().allow_assumptions && kind != AssumptionKind::FailedProof;
        Ok(FileReport {
            path: path.into(),
            ok: book.failure().is_none() && book.assumptions.iter().all(|it| is_allowed(it.kind)),
            cached: book.world.is_none(),
            events: book.events.clone(),
            assumptions: book.assumptions.clone(),
            world: book.world.clone(),
        })
    }

    /// Checks files in parallel, and gives their reports in the order of `paths`.
    pub fn check_files<P: AsRef<Path> + Sync>(
        &self,
        paths: &[P],
        mut each: impl FnMut(&Path, Result<FileReport, Error>),
    ) {
        paths.iter().for_each(|path| self.force(path.as_ref()));
        let (next, (sender, receiver)) = (&AtomicUsize::new(0), mpsc::channel());
        thread::scope(|threads| {
            let work = |sender: mpsc::Sender<_>| {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for index in indices.take_while(|&index| index < paths.len()) {
                    drop(sender.send((index, self.check_file(paths[index].as_ref()))));
                }
            };
            let spawn = |_: &usize| {
                let (builder, sender) =
                    (thread::Builder::new().stack_size(STACK_SIZE), sender.clone());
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
