//! The kinds of file that can be checked, told apart by their extensions.

use crate::file_kind::{self, Kind};
use crate::setup;
use clockstep_books::{Checker, Error, EventReport, FileReport, Session};
use std::fs;
use std::path::{Path, PathBuf};

type Check = fn(&Checker, &Path, &str) -> FileReport;
type Load = fn(&mut Session, &Path, &str) -> Vec<EventReport>;

/// A kind of file other than books.
pub struct Language {
    /// In lower case.
    pub extensions: &'static [&'static str],
    /// Checks a text, which in an editor is not yet the file's.
    pub check: Check,
    /// Adds a text's definitions to a session, for `eval --load` and `repl --load`.
    pub load: Option<Load>,
}

static LANGUAGES: &[Language] = &[
    Language { extensions: &["java"], check: clockstep_javak::check_java, load: None },
    Language { extensions: &["vmk"], check: clockstep_javak::check_vmk, load: None },
];

fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension().is_some_and(|found| known.iter().any(|it| found.eq_ignore_ascii_case(it)))
}

/// `None` for a book or a script, which is what a file with any other name is taken for.
pub fn of(path: &Path) -> Option<&'static Language> {
    LANGUAGES.iter().find(|language| has_extension(path, language.extensions))
}

pub fn is_source(path: &Path) -> bool {
    has_extension(path, &["lisp", "events"]) || of(path).is_some()
}

pub fn load(session: &mut Session, path: &Path) -> Result<Vec<EventReport>, Error> {
    file_kind::expect(path, &[Kind::checked_as(path)])?;
    match of(path).map(|language| language.load) {
        None => session.load(path),
        Some(Some(load)) => Ok(load(session, path, &setup::read_text(path)?)),
        Some(None) => Err(setup::unusable(format!("{} can only be checked", path.display()))),
    }
}

/// The files that are named, and in order those below each folder that is.
pub fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let mut found = Vec::new();
    for path in paths {
        let before = found.len();
        if path.is_dir() {
            search(path, &mut found)?
        } else {
            found.push(path.clone())
        }
        if found.len() == before {
            return Err(setup::unusable(format!(
                "there is nothing to check in {}",
                path.display()
            )));
        }
    }
    Ok(found)
}

/// Hidden files are left out, and so are links to folders, which may lead in a circle.
fn search(folder: &Path, found: &mut Vec<PathBuf>) -> Result<(), Error> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries
        .map_err(|error| setup::unusable(format!("cannot read {}: {error}", folder.display())))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = if folder == "." { entry.file_name().into() } else { entry.path() };
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            search(&path, found)?;
        } else if is_source(&path) {
            found.push(path);
        }
    }
    Ok(())
}
