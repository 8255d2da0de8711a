//! Lists of public ACL2 books, and where the books are installed.

use crate::product::{Product, workspace};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

pub struct Books {
    /// ACL2's `books` folder.
    pub root: PathBuf,
    /// Relative to `root`.
    pub paths: Vec<String>,
}

impl Books {
    /// The books of a list: a file of paths, one to a line, or the name of one in `xtask/corpus`.
    pub fn listed(list: &str) -> Result<Books> {
        let bundled = workspace().join("xtask/corpus").join(list).with_extension("txt");
        let file = if Path::new(list).is_file() { Path::new(list) } else { &bundled };
        let text = fs::read_to_string(file).with_context(|| format!("cannot read list {list}"))?;
        Books::new(text.lines().map(str::trim).filter(|line| !line.is_empty()))
    }

    pub fn new(paths: impl IntoIterator<Item = impl Into<String>>) -> Result<Books> {
        let books = Books { root: root()?, paths: paths.into_iter().map(Into::into).collect() };
        for path in &books.paths {
            ensure!(books.root.join(path).is_file(), "no {path} in {}", books.root.display());
        }
        Ok(books)
    }

    /// A call of `clockstep check` that runs in the books' folder and includes books from it.
    pub fn check(&self, product: &Product) -> Command {
        let mut command = product.command();
        command.env("ACL2_SYSTEM_BOOKS", &self.root).current_dir(&self.root).arg("check");
        command
    }
}

fn root() -> Result<PathBuf> {
    if let Some(folder) = env::var_os("ACL2_SYSTEM_BOOKS") {
        return fs::canonicalize(folder).context("cannot find the folder ACL2_SYSTEM_BOOKS");
    }
    let shared = fs::read_dir("/usr/share").into_iter().flatten().flatten();
    shared
        .filter(|entry| entry.file_name().to_string_lossy().starts_with("acl2-"))
        .map(|entry| entry.path().join("books"))
        .filter(|books| books.is_dir())
        .max()
        .context("no public books: set ACL2_SYSTEM_BOOKS, or install Debian's acl2-books-source")
}
