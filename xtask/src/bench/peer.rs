//! ACL2 itself, as the `acl2` on the path or the program named by `ACL2`.

use super::LIMIT;
use crate::process::{Usage, measure};
use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::Command;
use std::{env, fs};
use tempfile::TempDir;

pub fn acl2() -> Command {
    Command::new(env::var_os("ACL2").unwrap_or("acl2".into()))
}

/// Certifies a scratch copy of a book without compiling it. Its includes are the installed
/// books. Debian's certificates of some are out of date, which `certify-book` refuses; the book is
/// then only proved with `ld`, which takes less.
pub fn certify(root: &Path, book: &str) -> Result<Usage> {
    let original = root.join(book);
    let home = original.parent().context("a book is a file")?;
    let read = |file: &Path| {
        fs::read(file).map(|bytes| with_absolute_includes(&String::from_utf8_lossy(&bytes), home))
    };
    let scratch = TempDir::new()?;
    fs::write(scratch.path().join("copy.lisp"), read(&original)?)?;

    let portcullis = read(&original.with_extension("acl2"));
    let portcullis = portcullis.or_else(|_| read(&home.join("cert.acl2"))).unwrap_or_default();
    let run = |form: &str| {
        let script = format!("{}\n{form}\n", before_certifying(&portcullis));
        measure(acl2().current_dir(scratch.path()), &script, LIMIT)
    };
    let certified = run("(certify-book \"copy\" ? nil)")?;
    if scratch.path().join("copy.cert").is_file() {
        return Ok(certified.usage);
    }
    let loaded =
        run(r#"(er-progn (ld "copy.lisp" :ld-error-action :error) (value (list :all :in)))"#)?;
    ensure!(loaded.stdout.contains("(:ALL :IN)"), "acl2 does not prove a copy of {book}");
    Ok(loaded.usage)
}

/// Points the relative paths of `include-book` and `ld` forms at `home`, since ACL2 trusts a
/// certificate only in the folder where it was made.
fn with_absolute_includes(text: &str, home: &Path) -> String {
    let redirect = |form: &str| {
        let (head, rest) = form.split_once('"')?;
        let loads = matches!(head.trim().to_lowercase().as_str(), "include-book" | "ld");
        let is_relative = !rest.starts_with('/') && !rest.to_lowercase().contains(":dir");
        (loads && is_relative).then(|| format!("{head}\"{}/{rest}", home.display()))
    };
    let forms = text.split('(').map(|form| redirect(form).unwrap_or_else(|| form.into()));
    forms.collect::<Vec<_>>().join("(")
}

/// A portcullis up to its own `certify-book` line, which would compile the book.
fn before_certifying(portcullis: &str) -> String {
    let is_setup = |line: &&str| !line.trim_start().to_lowercase().starts_with("(certify-book");
    portcullis.lines().take_while(is_setup).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_relative_includes_are_redirected() {
        let text = r#"(local (INCLUDE-BOOK "../a")) (include-book "b" :dir :system) (f "c")"#;
        assert_eq!(
            with_absolute_includes(text, Path::new("/home")),
            r#"(local (INCLUDE-BOOK "/home/../a")) (include-book "b" :dir :system) (f "c")"#
        );
    }
}
