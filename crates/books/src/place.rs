//! Where books are, and what `include-book` means by a name.

use crate::implementation::{self, Index};
use crate::{Error, ErrorKind, Location, Options, Result};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

/// Folders of the public books for which the bundled library has its own.
const REPLACED_FOLDERS: [&str; 5] =
    ["arithmetic", "arithmetic-2", "arithmetic-3", "arithmetic-5", "ordinals"];
const REPLACED_BOOKS: [&str; 3] = ["centaur/gl/gl.lisp", "misc/defpun.lisp", "xdoc/top.lisp"];

/// The largest source file, in bytes.
const MAX_FILE_SIZE: u64 = 256 << 20;

/// A file or a folder.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Place {
    /// An absolute path.
    Disk(PathBuf),
    /// A path within the bundled library.
    Library(PathBuf),
}

/// Removes `.` and `..` without looking at the disk.
fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            other => normal.push(other),
        }
    }
    normal
}

fn with_slashes(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

impl Place {
    pub fn on_disk(path: &Path) -> Place {
        let absolute = fs::canonicalize(path).or_else(|_| std::path::absolute(path));
        Place::Disk(normalize(absolute.as_deref().unwrap_or(path)))
    }

    pub fn prelude() -> Place {
        Place::Library("prelude.lisp".into())
    }

    pub fn path(&self) -> &Path {
        let (Place::Disk(path) | Place::Library(path)) = self;
        path
    }

    pub fn is_bundled(&self) -> bool {
        matches!(self, Place::Library(_))
    }

    pub fn is_in_prelude(&self) -> bool {
        matches!(self, Place::Library(path) if path.starts_with("prelude"))
    }

    /// Whether it is a bundled book in place of a public library with other rule names.
    pub fn is_stand_in(&self) -> bool {
        matches!(self, Place::Library(path) if REPLACED_FOLDERS.iter().any(|it| path.starts_with(it)))
    }

    pub fn join(&self, relative: impl AsRef<Path>) -> Place {
        let path = self.path().join(relative);
        if self.is_bundled() && path.is_relative() {
            Place::Library(normalize(&path))
        } else {
            Place::on_disk(&normalize(&path))
        }
    }

    pub fn folder(&self) -> Place {
        let parent = self.path().parent().unwrap_or(self.path()).to_path_buf();
        if self.is_bundled() { Place::Library(parent) } else { Place::Disk(parent) }
    }

    /// The files that may hold this book's portcullis, best first.
    pub fn portcullis_candidates(&self) -> [Place; 2] {
        let own = self.path().with_extension("acl2");
        [self.folder().join(own.file_name().unwrap_or_default()), self.folder().join("cert.acl2")]
    }
}

/// The bundled library and the disk, as one.
pub(crate) struct Files {
    library: BTreeMap<PathBuf, Cow<'static, str>>,
    library_folder: Option<PathBuf>,
    system: Option<Place>,
    /// Our parts of ACL2's implementation, and the user's copy of the rest.
    implementation: [OnceLock<Index>; 2],
}

fn read_library(root: &Path, folder: &Path, into: &mut BTreeMap<PathBuf, Cow<'static, str>>) {
    for entry in fs::read_dir(root.join(folder)).into_iter().flatten().flatten() {
        let name = folder.join(entry.file_name());
        match fs::read(entry.path()) {
            Ok(bytes) => drop(into.insert(name, clockstep_syntax::decode(&bytes).into())),
            Err(_) => read_library(root, &name, into),
        }
    }
}

impl Files {
    pub fn new(options: &Options) -> Files {
        let library_folder = options.library.as_deref().map(|it| Place::on_disk(it).path().into());
        let mut library = BTreeMap::new();
        match &options.library {
            Some(folder) => read_library(folder, Path::new(""), &mut library),
            None => library.extend(
                clockstep_library::SOURCES.iter().map(|&(name, text)| (name.into(), text.into())),
            ),
        }
        let system = options.system_books.as_deref().map(Place::on_disk);
        Files { library, library_folder, system, implementation: Default::default() }
    }

    /// The paths of the library's books.
    pub fn bundled_books(&self) -> impl Iterator<Item = &PathBuf> {
        self.library.keys().filter(|path| path.extension().is_some_and(|it| it == "lisp"))
    }

    /// The compiled form that this program was built with, whatever the book's text is now.
    pub fn compiled(&self, place: &Place) -> Option<&'static [u8]> {
        let Place::Library(path) = place else { return None };
        let name = with_slashes(&path.with_extension("book"));
        clockstep_library::COMPILED.iter().find(|it| it.0 == name).map(|it| it.1)
    }

    /// Whether the book is somebody else's, which ACL2 has certified.
    pub fn is_library(&self, place: &Place) -> bool {
        match place {
            Place::Disk(path) => {
                self.system.as_ref().is_some_and(|root| path.starts_with(root.path()))
            }
            Place::Library(path) => path.starts_with(implementation::FOLDER),
        }
    }

    fn index(&self, part: usize) -> Option<&Index> {
        let ours =
            || self.read(&Place::Library("implementation.lsp".into())).map(Index::of_our_own);
        let source = || Some(Index::of_source(self.system.as_ref()?.path().parent()?));
        let build = || if part == 0 { ours().ok() } else { source() }.unwrap_or_default();
        Some(self.implementation.get(part)?.get_or_init(build))
    }

    pub fn has_acl2_source(&self) -> bool {
        self.system
            .as_ref()
            .is_some_and(|books| books.folder().path().join("axioms.lisp").is_file())
    }

    /// The book that defines a name of ACL2's implementation.
    pub fn definition(&self, name: clockstep_kernel::Symbol) -> Option<Place> {
        let (part, number) = (0..2).find_map(|part| Some((part, self.index(part)?.find(name)?)))?;
        Some(Place::Library(format!("{}/{part}/{number}", implementation::FOLDER).into()))
    }

    /// Whether the name is a function of ACL2's source that can be read when it is first run.
    pub fn is_source_function(&self, name: clockstep_kernel::Symbol) -> bool {
        let in_source =
            |index: &Index| index.find(name).is_some_and(|it| index.defines_functions(it));
        self.index(0).is_none_or(|ours| ours.find(name).is_none())
            && self.index(1).is_some_and(in_source)
    }

    fn text_of_definition(&self, path: &Path) -> Option<Location> {
        let parts = path.strip_prefix(implementation::FOLDER).ok()?.iter();
        let numbers: Option<Vec<usize>> = parts.map(|part| part.to_str()?.parse().ok()).collect();
        let &[part, number] = &numbers?[..] else { return None };
        self.index(part)?.book(number)
    }

    /// The place of a file that the user names.
    pub fn locate(&self, path: &Path) -> Place {
        let place = Place::on_disk(path);
        match self.library_folder.as_ref().and_then(|root| place.path().strip_prefix(root).ok()) {
            Some(within) => Place::Library(within.into()),
            None => place,
        }
    }

    pub fn exists(&self, place: &Place) -> bool {
        match place {
            Place::Disk(path) => path.is_file(),
            Place::Library(path) => self.library.contains_key(path),
        }
    }

    /// What to call the file in messages: its path from the working folder, if it lies below that.
    pub fn name(&self, place: &Place) -> String {
        let path = match (place, &self.library_folder) {
            (Place::Disk(path), _) => path.clone(),
            (Place::Library(path), Some(root)) => root.join(path),
            (Place::Library(path), None) => return format!("<clockstep>/{}", with_slashes(path)),
        };
        let here = env::current_dir().unwrap_or_default();
        path.strip_prefix(here).unwrap_or(&path).display().to_string()
    }

    pub fn read(&self, place: &Place) -> Result<Location> {
        let name = self.name(place);
        let unreadable =
            |why: &str| Error::of_kind(ErrorKind::Unreadable, format!("cannot read {name}: {why}"));
        match place {
            Place::Library(path) => match self.library.get(path) {
                Some(text) => Ok(Location::new(&name, text)),
                None => self
                    .text_of_definition(path)
                    .ok_or_else(|| unreadable("the bundled library has no such book")),
            },
            Place::Disk(path) if fs::metadata(path).is_ok_and(|it| it.len() > MAX_FILE_SIZE) => {
                Err(unreadable("it is larger than 256 MB"))
            }
            Place::Disk(path) => match fs::read(path) {
                Ok(bytes) => Ok(Location::new(&name, &clockstep_syntax::decode(&bytes))),
                Err(error) => Err(unreadable(&error.to_string())),
            },
        }
    }

    pub fn portcullis(&self, book: &Place) -> Option<Place> {
        let mut candidates = book.portcullis_candidates().into_iter();
        candidates.find(|candidate| candidate != book && self.exists(candidate))
    }

    /// The bundled book that stands in for the public book at this path under `books/`.
    fn stand_in(&self, path: &Path) -> Option<Place> {
        let folder = REPLACED_FOLDERS.iter().find(|folder| path.starts_with(folder));
        let same = Place::Library(path.into());
        match folder {
            Some(_) if self.exists(&same) => Some(same),
            Some(&"arithmetic-2") => Some(Place::Library("arithmetic-3/top.lisp".into())),
            Some(folder) => Some(Place::Library(Path::new(folder).join("top.lisp"))),
            // With ACL2's source the real book loads, and libraries need its functions.
            None if path.starts_with("xdoc") && self.has_acl2_source() => None,
            None => REPLACED_BOOKS.iter().any(|book| path == Path::new(book)).then_some(same),
        }
    }

    /// The book that `:dir :system` gives this name.
    pub fn system_book(&self, name: &str) -> Place {
        let path = normalize(Path::new(&format!("{name}.lisp")));
        let public = self.system.as_ref().map(|root| root.join(&path));
        let bundled = Place::Library(path.clone());
        self.stand_in(&path).unwrap_or_else(|| match public {
            Some(public) if self.exists(&public) || !self.exists(&bundled) => public,
            _ => bundled,
        })
    }

    /// The book of this name, seen from a folder.
    pub fn book_in(&self, folder: &Place, name: &str) -> Place {
        let spellings =
            ["lisp", "LISP", "Lisp"].map(|ending| folder.join(format!("{name}.{ending}")));
        let place = spellings.iter().find(|it| self.exists(it)).unwrap_or(&spellings[0]).clone();
        if place.is_bundled() {
            return self.stand_in(place.path()).unwrap_or(place);
        }
        // Public books reach the libraries by relative paths too.
        let replacement = place.path().ancestors().skip(1).find_map(|root| {
            let within = place.path().strip_prefix(root).ok()?;
            let stand_in = self.stand_in(within)?;
            let is_from_outside = !folder.path().starts_with(root.join(within.iter().next()?));
            let is_public = self.system.as_ref().is_some_and(|system| system.path() == root)
                || REPLACED_FOLDERS.iter().all(|library| root.join(library).is_dir());
            (is_from_outside && (is_public || !self.exists(&place))).then_some(stand_in)
        });
        replacement.unwrap_or(place)
    }
}
