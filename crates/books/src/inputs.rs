//! The files that a check asked for, and what it found.
//!
//! A request is kept as the book made it, and not as the path that it led to. Before an earlier
//! check is believed each is made again, so a moved link or a new file cannot go unnoticed.

use crate::book::Book;
use crate::checker::lock;
use crate::digest::{self, Digest};
use crate::place::Place;
use crate::{Checker, Location};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Step {
    /// To what `:dir :system` means.
    System,
    Library,
    Into(PathBuf),
    /// From a file to its folder.
    Up,
}

/// A folder, and the way to it from that of the book being checked.
#[derive(Clone)]
pub(crate) struct Folder {
    pub place: Place,
    route: Vec<Step>,
}

impl Folder {
    pub fn at(place: Place) -> Folder {
        Folder { place, route: Vec::new() }
    }

    pub fn then(mut self, step: Step, checker: &Checker) -> Folder {
        self.place = match (&step, &checker.options().system_books) {
            (Step::System, Some(root)) => Place::on_disk(root),
            (Step::System | Step::Library, _) => Place::Library(PathBuf::new()),
            (Step::Into(path), _) => self.place.join(path),
            (Step::Up, _) => self.place.folder(),
        };
        self.route.push(step);
        self
    }

    pub fn need(&self, kind: Kind, name: String) -> Need {
        Need { route: self.route.clone(), kind, name }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Kind {
    Book,
    /// A book named with `:dir :system`, which may mean a bundled one.
    SystemBook,
    /// The book for a name of ACL2's implementation.
    Definition,
    /// A file for `ld`.
    Script,
}

/// A request for a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Need {
    route: Vec<Step>,
    pub kind: Kind,
    pub name: String,
}

#[derive(Clone)]
pub(crate) enum Found {
    Book(Arc<Book>),
    Script(Location),
    Nothing,
}

impl Found {
    pub fn book(&self) -> Option<&Book> {
        if let Found::Book(book) = self { Some(book) } else { None }
    }

    pub fn digest(&self) -> Digest {
        match self {
            Found::Book(book) => book.key,
            Found::Script(text) => {
                // The extension of a file's name chooses its language.
                let ending = text.file.rsplit('.').next().unwrap_or_default();
                digest::of_parts([ending, &text.source].map(str::as_bytes))
            }
            Found::Nothing => Digest::default(),
        }
    }

    /// Whether a verdict that rests on it may be kept.
    pub fn is_sound(&self) -> bool {
        match self {
            Found::Book(book) => book.is_sound(),
            Found::Script(_) => true,
            Found::Nothing => false,
        }
    }
}

/// The hash of a book's own text and of all that it found.
pub(crate) fn key(own: &Digest, found: &[Found]) -> Digest {
    let parts: Vec<Digest> = [*own].into_iter().chain(found.iter().map(Found::digest)).collect();
    digest::of_parts(parts.iter().map(|part| &part[..]))
}

/// The place among `files` of the text that a location is in.
pub(crate) fn file_number(files: &[Location], location: &Location) -> Option<usize> {
    let has_text = |file: &Location| {
        Arc::ptr_eq(&file.source, &location.source) || file.source == location.source
    };
    files.iter().position(|file| file.file == location.file && has_text(file))
}

/// Shared by the clones of a session, since what a failed trial read matters too.
#[derive(Clone, Default)]
pub(crate) struct Inputs(Arc<Mutex<Vec<(Need, Found, Digest)>>>);

impl Inputs {
    /// Gives the request's number.
    pub fn add(&self, need: Need, found: Found) -> usize {
        let (mut all, digest) = (lock(&self.0), found.digest());
        all.iter().position(|it| it.0 == need && it.2 == digest).unwrap_or_else(|| {
            all.push((need, found, digest));
            all.len() - 1
        })
    }

    pub fn all(&self) -> (Vec<Need>, Vec<Found>) {
        lock(&self.0).iter().map(|(need, found, _)| (need.clone(), found.clone())).unzip()
    }
}

impl Checker {
    /// Where a request leads from the folder at the end of its route.
    pub(crate) fn place_of(&self, folder: &Place, need: &Need) -> Place {
        match need.kind {
            Kind::Definition => self
                .files()
                .definition(clockstep_syntax::acl2(&need.name))
                .unwrap_or(Place::Library(crate::implementation::FOLDER.into())),
            Kind::SystemBook => self.files().system_book(&need.name),
            Kind::Book if self.options().language_of(need.name.as_ref()).is_none() => {
                self.files().book_in(folder, &need.name)
            }
            Kind::Book | Kind::Script => folder.join(&need.name),
        }
    }

    /// Makes a request of the last book of `chain` again.
    pub(crate) fn find(&self, need: &Need, chain: &[Place]) -> Found {
        let Some(start) = chain.last().map(Place::folder) else { return Found::Nothing };
        let steps = need.route.iter().cloned();
        let folder = steps.fold(Folder::at(start), |folder, step| folder.then(step, self));
        let place = self.place_of(&folder.place, need);
        let found = match need.kind {
            Kind::Script => self.files().read(&place).map(Found::Script),
            _ => self.book(&place, chain).map(Found::Book),
        };
        found.unwrap_or(Found::Nothing)
    }
}
