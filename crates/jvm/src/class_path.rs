//! Where classes come from: the JDK first, as for `java`, and then folders and jars in order.

use crate::class_file::{self, Writer};
use crate::jar::Jar;
use crate::{Jdk, Result, unreadable};
use clockstep_books::Error;
use clockstep_kernel::Value;
use std::ffi::{OsStr, OsString};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::{env, fs};
use tempfile::TempDir;

/// The most bytes in a class file or a source file, and in a jar.
pub(crate) const FILE_LIMIT: usize = 64 << 20;
const JAR_LIMIT: usize = 1 << 30;

pub struct ClassPath {
    jdk: Jdk,
    /// Each folder, and each jar with its contents.
    entries: Vec<(PathBuf, Option<Jar>)>,
    text: OsString,
    /// Holds what `javac` wrote.
    scratch: Option<TempDir>,
}

fn read(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match fs::File::open(path)?.take(limit as u64).read_to_end(&mut bytes)? {
        length if length == limit => {
            Err(io::Error::other(format!("it is larger than {} MB", limit >> 20)))
        }
        _ => Ok(bytes),
    }
}

fn cannot_read(path: &Path, cause: impl std::fmt::Display) -> Error {
    unreadable(format!("cannot read {}: {cause}", path.display()))
}

/// The paths in a folder, sorted.
fn listing(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let expand = |path: PathBuf| if path.is_dir() { files_under(&path) } else { vec![path] };
    listing(folder).into_iter().flat_map(expand).collect()
}

/// An empty entry is the current folder, and `lib/*` is the jars in `lib`.
fn expand(entry: PathBuf) -> Vec<PathBuf> {
    let entry = if entry == Path::new("") || entry == Path::new("*") {
        Path::new(".").join(entry)
    } else {
        entry
    };
    let is_jar = |path: &PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("jar"));
    match entry.parent().filter(|_| entry.ends_with("*")) {
        Some(folder) => listing(folder).into_iter().filter(is_jar).collect(),
        None => vec![entry],
    }
}

impl ClassPath {
    /// `text` is as for `java --class-path`. There too, an entry that does not exist is passed over.
    pub fn new(jdk: Jdk, text: &OsStr) -> Result<ClassPath> {
        let open = |path: PathBuf| {
            let jar = path.is_file().then(|| Jar::open(read(&path, JAR_LIMIT)?)).transpose();
            let jar =
                jar.map_err(|cause| cannot_read(&path, format!("it is not a sound jar: {cause}")))?;
            Ok((path, jar))
        };
        let entries = env::split_paths(text).flat_map(expand).map(open).collect::<Result<_>>()?;
        Ok(ClassPath { jdk, entries, text: text.to_owned(), scratch: None })
    }

    /// Compiles a source file, puts its classes first on the path, and names the first of them that
    /// has a method `main`.
    pub fn add_source(&mut self, source: &Path) -> Result<String> {
        let text = read(source, FILE_LIMIT).map_err(|cause| cannot_read(source, cause))?;
        let no_room =
            |error: io::Error| unreadable(format!("cannot write to the temporary folder: {error}"));
        let scratch = self.scratch.insert(TempDir::new().map_err(no_room)?).path();
        // A copy, because `javac` reads neither a byte-order mark nor UTF-16 unasked.
        let name = source.with_extension("java").file_name().unwrap_or_default().to_owned();
        let (copy, classes) = (scratch.join(&name), scratch.join("classes"));
        fs::write(&copy, clockstep_syntax::decode(&text)).map_err(no_room)?;
        self.jdk.compile(&copy, &self.text, &classes).map_err(|mut error| {
            error.message =
                error.message.replace(&*copy.to_string_lossy(), &source.to_string_lossy());
            error
        })?;
        let program =
            |path: &PathBuf| class_file::as_program(&fs::read(path).ok()?, &name.to_string_lossy());
        let main = files_under(&classes).iter().filter_map(program).min();
        self.entries.insert(0, (classes, None));
        let no_main =
            || Error::new(format!("no class in {} has a method main(String[])", source.display()));
        main.map(|(_, name)| name).ok_or_else(no_main)
    }

    /// The class with a name such as `java/lang/Object`, as a constant of the logic.
    pub(crate) fn class(&self, name: &str, writer: &Writer) -> Result<Option<Value>> {
        // Any other name could lead out of the class path's folders.
        if name.split('/').any(|part| part.is_empty() || part.contains(['.', '\\', ':', '\0'])) {
            return Ok(None);
        }
        let file = format!("{name}.class");
        let convert = |bytes: &[u8], module, origin: &Path| {
            writer.class(bytes, name, module).map(Some).map_err(|cause| cannot_read(origin, cause))
        };
        if let Some((module, bytes)) = self.jdk.read(&file) {
            return convert(&bytes, Some(module), &Path::new(module).join(&file));
        }
        // Only the JDK may define these, or a program could reach what is private to their packages.
        if name.starts_with("java/") {
            return Ok(None);
        }
        for (path, jar) in &self.entries {
            let origin = path.join(&file);
            let bytes = match jar {
                Some(jar) => jar.read(&file).map_err(|cause| cannot_read(&origin, cause))?,
                None if origin.is_file() => {
                    Some(read(&origin, FILE_LIMIT).map_err(|it| cannot_read(&origin, it))?)
                }
                None => None,
            };
            if let Some(bytes) = bytes {
                return convert(&bytes, None, &origin);
            }
        }
        Ok(None)
    }
}
