//! `include-book` and `ld`.

use crate::book::Book;
use crate::cache::Need;
use crate::forms::{Keywords, brief, call, head, key, leading, text};
use crate::place::Place;
use crate::session::Scope;
use crate::world::Map;
use crate::{Error, ErrorKind, Result, Session};
use clockstep_kernel::Value;
use std::{mem, path::PathBuf};

/// The longest chain of files that load one another.
const MAX_LOAD_DEPTH: usize = 100;

impl Session {
    fn folder_for(&self, dir: Option<&Value>) -> Result<Place> {
        let Some(dir) = dir else { return Ok(self.scope.folder.clone()) };
        let mut added = self.world.defaults.book_dirs.iter().rev();
        match (key(dir), &self.checker.options().system_books) {
            _ if let Some((_, folder)) = added.find(|(name, _)| *dir == (*name).into()) => {
                Ok(folder.clone())
            }
            ("SYSTEM", Some(root)) => Ok(Place::on_disk(root)),
            ("SYSTEM" | "CLOCKSTEP", _) => Ok(Place::Library(PathBuf::new())),
            _ => Err(Error::new(format!("there is no :dir {}", brief(dir)))
                .note("ADD-INCLUDE-BOOK-DIR names a folder")),
        }
    }

    /// The way to the file from the book being checked.
    fn path_from_book(&self, place: &Place) -> String {
        place.relative_to(
            self.scope.chain.last().map_or(self.scope.folder.clone(), Place::folder).path(),
        )
    }

    pub(super) fn include_book(&mut self, form: &Value) -> Result<()> {
        let ([name], rest) = leading(form)?;
        let known =
            "DIR TTAGS LOAD-COMPILED-FILE UNCERTIFIED-OKP DEFAXIOMS-OKP SKIP-PROOFS-OKP DOC";
        let (name, dir) = (text(name)?, Keywords::of(rest, known)?.given("DIR"));
        let (files, is_system) =
            (self.checker.files(), dir.is_some_and(|dir| key(dir) == "SYSTEM"));
        let place = if is_system {
            files.system_book(&name)
        } else if self.checker.options().language_of(name.as_ref()).is_some() {
            self.folder_for(dir)?.join(&name)
        } else {
            files.book_in(&self.folder_for(dir)?, &name)
        };
        if self.world.books.contains_key(&place) {
            return self.redundant();
        }
        if !files.exists(&place) {
            let error = Error::new(format!("there is no book {}", files.name(&place)));
            return Err(match (name.ends_with(".lisp"), is_system && place.is_bundled()) {
                (true, _) => error.note("the name of a book leaves out .lisp"),
                (_, true) => error.note("set ACL2_SYSTEM_BOOKS to the folder of the public books"),
                _ => error,
            });
        }
        if self.scope.is_constraining && !self.scope.is_local {
            refuse!("an INCLUDE-BOOK in an ENCAPSULATE with signatures must be local");
        }
        let book = self.checker.included(&place, &self.scope.chain)?;
        let need = match &place {
            _ if is_system => Need::System(name),
            Place::Library(_) => Need::Bundled(place.relative_to("".as_ref())),
            Place::Disk(_) => Need::Book(self.path_from_book(&place)),
        };
        if !self.scope.is_included {
            self.inputs.add_book(need, &book);
        }
        if let Some(failure) = book.failure() {
            let mut error = failure.clone();
            (error.is_inherited, error.is_reported) = (true, false);
            if !self.checker.options().keep_going || error.kind == ErrorKind::Interrupted {
                return Err(error);
            }
            // Left-out events leave no assumption, so the includer must fail with the book.
            match self.scope.keeps_going || self.scope.is_included {
                true => drop(self.outcome.failure.get_or_insert(error)),
                false if self.is_proving() => return Err(error),
                false => {}
            }
        }
        self.load_book(&place, &book).map_err(|error| match error.kind {
            ErrorKind::Interrupted => error,
            _ if self.scope.is_included => error,
            _ => error.note(format!(
                "this is while including {} at {}",
                book.sources.text.file, self.location
            )),
        })
    }

    fn load_book(&mut self, place: &Place, book: &Book) -> Result<()> {
        self.world.books.insert_mut(place.clone(), ());
        self.world.tolerates_unknown_rules |= place.is_stand_in();
        book.packages
            .iter()
            .try_for_each(|(name, digest)| self.world.note_package(name, *digest))?;
        book.assumptions.iter().for_each(|assumption| self.note_assumption(assumption.clone()));
        let defaults = mem::take(&mut self.world.defaults);
        let (package, outcome) = (self.world.package(), mem::take(&mut self.outcome));
        let within = |scope: &mut Scope| {
            *scope = Scope {
                folder: place.folder(),
                replay: Some(book.evidence.clone()),
                skips_proofs: false,
                keeps_going: false,
                is_quiet: true,
                is_included: true,
                is_local: false,
                is_embedded: false,
                is_constraining: false,
                constrained: Map::default(),
                ..scope.clone()
            };
        };
        let result = self.scoped(within, |session| session.replay_book(book));
        (self.world.defaults, self.world.package, self.outcome) = (defaults, package, outcome);
        result
    }

    /// Runs the forms of a file, or of a quoted list.
    pub(super) fn ld(&mut self, form: &Value) -> Result<Option<Value>> {
        let ([source], rest) = leading(form)?;
        if head(source) == "QUOTE" {
            return self.event(&call("ER-PROGN", source.cdr().car().iter()));
        }
        let place = self.folder_for(Keywords::any(rest)?.given("DIR"))?.join(text(source)?);
        if self.scope.loads.contains(&place) || self.scope.loads.len() > MAX_LOAD_DEPTH {
            refuse!("{} loads itself", self.checker.files().name(&place));
        }
        let script =
            self.checker.files().read(&place).map_err(|error| Error::new(error.message.clone()))?;
        if !self.scope.is_included && !place.is_bundled() {
            self.inputs.add_script(Need::Script(self.path_from_book(&place)), &place, &script);
        }
        let package = self.world.package();
        let within = |scope: &mut Scope| {
            scope.folder = place.folder();
            scope.loads = [&scope.loads[..], std::slice::from_ref(&place)].concat().into();
        };
        self.scoped(within, |session| session.run_nested(&script, |_, form| Ok(form)))?;
        self.world.package = package;
        Ok(None)
    }
}
