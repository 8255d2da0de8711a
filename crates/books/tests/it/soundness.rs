//! Pairs of books that differ in one point. The good one holds, and the bad one is refused.

use crate::support::{CHECKER, assert_fails, first_error, with_large_stack};
use clockstep_books::{AssumptionKind, ErrorKind, FileReport};
use std::{fs, path::Path};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/soundness");

/// The pairs whose bad book is not simply a theorem `CLAIM` that cannot be proved.
const REASONS: [(&str, &str); 8] = [
    ("free-variable-in-body", "the variable Y is not bound"),
    ("local-function-exported", "no function or macro named G"),
    ("mbe-branches-differ", "the guards of F"),
    ("measure-not-ordinal", "the termination of F"),
    ("program-mode-in-logic", "SPIN is in :program mode"),
    ("redefinition", "F is already defined"),
    ("termination-on-negatives", "the termination of F"),
    ("theorem-uses-itself", "no theorem named CLAIM"),
];

fn check(name: &str) -> FileReport {
    with_large_stack(|| CHECKER.check_file(&Path::new(FOLDER).join(name)).unwrap())
}

fn books_ending_in(ending: &str) -> Vec<String> {
    let names =
        fs::read_dir(FOLDER).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> = names.filter(|name| name.ends_with(ending)).collect();
    assert_eq!(names.len(), 25);
    names
}

#[test]
fn the_good_books_hold() {
    for name in books_ending_in(".ok.lisp") {
        let report = check(&name);
        assert!(report.ok, "{name}: {}", first_error(&report.events).unwrap());
    }
}

#[test]
fn the_bad_books_are_refused_for_their_reasons() {
    for name in books_ending_in(".bad.lisp") {
        let (report, pair) = (check(&name), name.trim_end_matches(".bad.lisp"));
        assert!(!report.ok, "{name}");
        if let Some((_, reason)) = REASONS.iter().find(|(known, _)| *known == pair) {
            assert_fails(&report.events, reason);
        } else if pair == "skipped-proof" {
            assert_eq!(report.assumptions[0].kind, AssumptionKind::SkippedProof);
        } else {
            let error = assert_fails(&report.events, "CLAIM");
            assert_eq!(error.kind, ErrorKind::Unproved, "{name}: {error}");
            assert!(!error.to_string().contains("the kernel refuses"), "{name}: {error}");
        }
    }
}
