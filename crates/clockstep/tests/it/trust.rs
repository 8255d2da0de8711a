//! Books that try to get a false claim past `check` or `recheck`, and the proof of the library.

use crate::support::*;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// The files below a folder, by their paths from there.
fn files(root: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let (mut found, mut pending) = (BTreeMap::new(), vec![root.to_owned()]);
    while let Some(path) = pending.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => {
                _ = found.insert(path.strip_prefix(root).unwrap().into(), fs::read(&path).unwrap())
            }
        }
    }
    found
}

fn cases() -> (Sandbox, Vec<String>) {
    let (sandbox, mut names) = (Sandbox::new(), Vec::new());
    for (path, bytes) in files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/trust")) {
        names.push(path.to_str().unwrap().to_owned());
        sandbox.write(path.to_str().unwrap(), bytes);
    }
    (sandbox, names)
}

#[test]
fn the_bad_books_are_refused_and_their_twins_accepted_cold_and_cached() {
    for jobs in ["1", "2"] {
        let (sandbox, names) = cases();
        let verdict = |name: &String| match name.split('.').collect::<Vec<_>>()[1..] {
            ["ok", "lisp"] => Some((name.clone(), 0)),
            ["bad", "lisp"] => Some((name.clone(), 1)),
            _ => None,
        };
        let books: Vec<_> = names.iter().filter_map(verdict).collect();
        assert_eq!(books.len(), 11);
        for (name, status) in books.iter().chain(&books) {
            sandbox.run(&["check", "--jobs", jobs, name]).exits(*status);
        }
        let allowing = |name| sandbox.run(&["check", "--jobs", jobs, "--allow-assumptions", name]);
        allowing("axiom-instance.bad.lisp").exits(1).says("cannot prove CLAIM");
        allowing("survey-assumption.bad.lisp").exits(0).says("assumed OOPS");
        allowing("second-pass.bad.lisp").exits(0).says("assumed G");
    }
}

#[test]
fn recheck_lists_what_a_shown_function_rests_on() {
    let (sandbox, _) = cases();
    sandbox.run(&["recheck", "hidden-assumption.bad.cert"]).exits(1).says("1 assumption");
}

#[test]
fn recheck_shows_different_texts_differently() {
    let (sandbox, _) = cases();
    let more = "(defthm |a\nb| (not (equal \"\n\" (code-char 27))) :rule-classes nil)";
    sandbox.write("more.lisp", more.replace("(code-char 27)", "#\\\u{1b}"));
    sandbox.run(&["check", "--certificate", "a.cert", "lookalike.lisp", "more.lisp"]).exits(0);
    let shown = sandbox.run(&["recheck", "a.cert"]).exits(0);
    shown.says(r#"(EQUAL "a" "a\x1B;[0m")"#).says(r#"|a\x0A;b| (NOT (EQUAL "\x0A;" #\x1B))"#);
}

#[test]
fn the_cache_knows_a_file_by_its_language() {
    let text = "(prove-lemma commutes () (equal (plus x y) (plus y x)))";
    let sandbox = Sandbox::with("a.events", format!("(boot-strap nqthm) {text}"));
    sandbox.run(&["check", "a.events"]).exits(0);
    sandbox.write("a.lisp", sandbox.read("a.events")).run(&["check", "a.lisp"]).exits(1);
}

/// The binary believes its compiled books, so this is what proves them.
#[test]
fn every_compiled_book_is_what_its_proof_from_the_source_gives() {
    let (sandbox, library) =
        (Sandbox::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../library"));
    sandbox.run(&["library", "compiled"]).exits(0);
    let (proved, bundled) = (files(&sandbox.path("compiled")), files(&library.join("compiled")));
    let sources = files(&library.join("books")).into_keys();
    let books = sources.filter(|path| path.extension().unwrap() == "lisp");
    for path in books.map(|path| path.with_extension("book")).chain(bundled.keys().cloned()) {
        let is_same = proved.contains_key(&path) && proved.get(&path) == bundled.get(&path);
        assert!(is_same, "{} is out of date: run `cargo xtask library`", path.display());
    }
}
