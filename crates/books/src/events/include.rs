//! `include-book` and `ld`.

use crate::book::Book;
use crate::forms::{Keywords, brief, call, exactly, head, key, leading, text};
use crate::inputs::{Folder, Found, Kind, Step};
use crate::place::Place;
use crate::session::Scope;
use crate::{Error, ErrorKind, Result, Session};
use clockstep_kernel::{Symbol, Value};
use clockstep_world::Effect;

const NO_SOURCE: &str = "libraries may need ACL2's source, in the folder above \
    ACL2_SYSTEM_BOOKS; Debian's package acl2-source has it";

/// The longest chain of files that load one another.
const MAX_LOAD_DEPTH: usize = 100;

impl Session {
    fn folder_for(&self, dir: Option<&Value>) -> Result<Folder> {
        let here = self.scope.folder.clone();
        let Some(dir) = dir else { return Ok(here) };
        let added = self.world.defaults.book_dirs.iter().rfind(|(name, _)| *dir == (*name).into());
        match key(dir) {
            _ if let Some(folder) = added.and_then(|it| it.1.downcast_ref::<Folder>()) => {
                Ok(folder.clone())
            }
            "SYSTEM" => Ok(here.then(Step::System, &self.checker)),
            "CLOCKSTEP" => Ok(here.then(Step::Library, &self.checker)),
            _ => Err(Error::new(format!("there is no :dir {}", brief(dir)))
                .note("ADD-INCLUDE-BOOK-DIR names a folder")),
        }
    }

    pub(super) fn include_book(&mut self, form: &Value) -> Result<()> {
        let ([name], rest) = leading(form)?;
        let known =
            "DIR TTAGS LOAD-COMPILED-FILE UNCERTIFIED-OKP DEFAXIOMS-OKP SKIP-PROOFS-OKP DOC";
        let (name, dir) = (text(name)?, Keywords::once(rest, known)?.given("DIR"));
        let is_system = dir.is_some_and(|dir| key(dir) == "SYSTEM");
        let folder = self.folder_for(dir)?;
        self.relative_requests += usize::from(!is_system && !self.scope.is_local);
        let need = folder.need(if is_system { Kind::SystemBook } else { Kind::Book }, name.clone());
        let (files, place) = (self.checker.files(), self.checker.place_of(&folder.place, &need));
        let book = self.checker.book(&place, &self.scope.chain);
        let number = self.inputs.add(need, book.clone().map_or(Found::Nothing, Found::Book));
        if !files.exists(&place) {
            let error = Error::new(format!("there is no book {}", files.name(&place)));
            return Err(match (name.ends_with(".lisp"), is_system && place.is_bundled()) {
                (true, _) => error.note("the name of a book leaves out .lisp"),
                (_, true) => error.note("set ACL2_SYSTEM_BOOKS to the folder of the public books"),
                _ => error,
            });
        }
        let book = book?;
        if self.scope.is_constraining && !self.scope.is_local && !self.world.has_run(&book.key) {
            refuse!("an INCLUDE-BOOK in an ENCAPSULATE with signatures must be local");
        }
        self.include(&book, number)
    }

    /// Runs `work`, and again each time that it lacks a name of ACL2's implementation.
    pub(crate) fn with_implementation<T>(
        &mut self,
        mut work: impl FnMut(&mut Session) -> Result<T>,
    ) -> Result<T> {
        loop {
            let before = (self.world.clone(), self.trail.clone(), self.outcome.clone());
            let mut error = match work(self) {
                Err(error) if error.missing.is_some() => error,
                result => return result,
            };
            let Some(name) = error.missing.take().filter(|&name| self.implements(name)) else {
                if self.is_lenient && !self.checker.files().has_acl2_source() {
                    error = error.note(NO_SOURCE);
                }
                return Err(error);
            };
            (self.world, self.trail, self.outcome) = before;
            // Most code that libraries mention is never run, and it mentions much more.
            if !self.world.is_announced(name) && self.checker.files().is_source_function(name) {
                self.perform(Effect::Announce(name))?;
                continue;
            }
            self.include_definition(name)?;
            if self.world.meaning(name).is_none() {
                return Err(error);
            }
        }
    }

    pub(crate) fn implements(&self, name: Symbol) -> bool {
        let is_open = self.world.ground_zero().is_some() && self.world.meaning(name).is_none();
        is_open
            && !crate::translate::is_native(crate::forms::word(name))
            && self.checker.files().definition(name).is_some()
    }

    pub(super) fn include_definition(&mut self, name: Symbol) -> Result<()> {
        let need = Folder::at(Place::prelude()).need(Kind::Definition, name.name().into());
        let book =
            self.checker.book(&self.checker.place_of(&Place::prelude(), &need), &self.scope.chain);
        let number = self.inputs.add(need, book.clone().map_or(Found::Nothing, Found::Book));
        let (book, was_redundant) = (book?, self.outcome.is_redundant);
        let strict = |scope: &mut Scope| scope.keeps_going = false;
        self.scoped(strict, |session| session.include(&book, number)).map_err(|mut error| {
            if error.kind == ErrorKind::Malformed {
                error.kind = ErrorKind::Unsupported;
            }
            error.note(format!(
                "this is in ACL2's {}, which {} needs",
                self.world.spell(name),
                self.location
            ))
        })?;
        self.outcome.is_redundant = was_redundant;
        Ok(())
    }

    fn include(&mut self, book: &Book, number: usize) -> Result<()> {
        if self.world.has_run(&book.key) {
            return self.redundant();
        }
        if let Some(failure) = book.failure() {
            let mut error = failure.clone();
            (error.is_inherited, error.is_reported) = (true, false);
            // Left-out events leave no assumption, so the includer must fail with the book.
            match (self.scope.keeps_going, error.kind) {
                (_, ErrorKind::Interrupted) => return Err(error),
                (true, _) => _ = self.outcome.failure.get_or_insert(error),
                (false, _) if self.failed_in_first_pass(&book.key) => {}
                (false, _) => return Err(error),
            }
        }
        let load = |world: &mut crate::World| {
            for (name, digest) in &book.packages {
                world.lasting.note_package(name, *digest)?;
            }
            book.unproved.iter().for_each(|it| world.lasting.describe_unproved(it.clone()));
            for (claim, shown) in book.assumptions().cloned() {
                world.lasting.assume(claim, shown);
            }
            self.checker.loader().load(world, book)
        };
        load(&mut self.world).map_err(|error| match error.kind {
            ErrorKind::Interrupted => error,
            _ => {
                let (book, here) = (self.checker.files().name(&book.place), &self.location);
                error.note(format!("this is while including {book} at {here}"))
            }
        })?;
        self.refuse_attached_axioms()?;
        self.perform(Effect::Include(number))
    }

    /// Whether the first pass included this failed book, and so has reported it.
    fn failed_in_first_pass(&self, book: &crate::digest::Digest) -> bool {
        self.scope.first_pass.as_ref().is_some_and(|first| first.has_run(book))
    }

    /// Runs the forms of a file, or of a quoted list.
    pub(super) fn ld(&mut self, form: &Value) -> Result<Option<Value>> {
        let ([source], rest) = leading(form)?;
        let options = Keywords::any(rest)?;
        self.refuse_events_among(rest)?;
        if head(source) == "QUOTE" {
            let forms = crate::forms::items(exactly::<1>(source)?[0])?;
            return self.event(&call("ER-PROGN", forms));
        }
        let (folder, name) = (self.folder_for(options.given("DIR"))?, text(source)?);
        let need = folder.need(Kind::Script, name.clone());
        self.relative_requests += usize::from(!self.scope.is_local);
        let file = folder.then(Step::Into(name.into()), &self.checker);
        let place = file.place.clone();
        if self.scope.loads.contains(&place) || self.scope.loads.len() > MAX_LOAD_DEPTH {
            refuse!("{} loads itself", self.checker.files().name(&place));
        }
        let script = self.checker.files().read(&place);
        self.inputs.add(need, script.clone().map_or(Found::Nothing, Found::Script));
        let script = script.map_err(|error| Error::new(error.message.clone()))?;
        let (package, folder) = (self.world.package(), file.then(Step::Up, &self.checker));
        let within = |scope: &mut Scope| {
            scope.folder = folder;
            scope.loads = [&scope.loads[..], &[place]].concat().into();
        };
        self.scoped(within, |session| session.run_nested(&script))?;
        self.world.package = package;
        Ok(None)
    }
}
