//! `cargo xtask bench`: wall time, CPU time and peak memory of whole processes.
//!
//! A suite is one file in `bench/` and one line in [`SUITES`].

mod bits;
mod calls;
mod certify;
mod completeness;
mod eval;
mod growth;
mod java;
mod javagen;
mod jvm;
mod m1;
mod peer;
mod scaling;
mod table;
mod whole;

use crate::product::Product;
use anyhow::{Result, ensure};
use std::time::Duration;

/// For any one process of a benchmark.
const LIMIT: Duration = Duration::from_secs(1800);

/// Short work is timed as the best of so many runs, on each side.
const RUNS: usize = 5;

pub struct Suite {
    name: &'static str,
    about: &'static str,
    run: fn(&Product) -> Result<()>,
}

const SUITES: &[Suite] = &[
    Suite { name: "tutorial", about: "the M1 tutorial books, beside acl2", run: certify::tutorial },
    Suite { name: "turing", about: "the five Turing books, beside acl2", run: certify::turing },
    Suite { name: "complete", about: "our Turing books, beside acl2's", run: completeness::run },
    Suite { name: "general", about: "the general corpus, beside acl2", run: certify::general },
    Suite { name: "jobs", about: "the general corpus with one job and two", run: whole::jobs },
    Suite { name: "recheck", about: "replaying proofs against finding them", run: whole::recheck },
    Suite { name: "eval", about: "eval, beside acl2's compiled code", run: eval::run },
    Suite {
        name: "javagen",
        about: "generated Java, beside acl2's compiled code",
        run: javagen::run,
    },
    Suite { name: "scaling", about: "a book against one ten times as long", run: scaling::run },
    Suite { name: "chain", about: "a chain of books against a longer one", run: growth::chain },
    Suite { name: "editor", about: "the language server's memory over edits", run: growth::editor },
    Suite { name: "m1-run", about: "the native M1 engine, beside acl2 and C", run: m1::engine },
    Suite {
        name: "m1-verify",
        about: "a program against one ten times as long",
        run: m1::verification,
    },
    Suite { name: "bits", about: "facts about words, beside acl2 with GL", run: bits::run },
    Suite { name: "java", about: "proving Java against checking its bytecode", run: java::run },
    Suite { name: "jvm", about: "programs on the JVM model, beside java", run: jvm::run },
];

pub fn describe_suites() -> String {
    SUITES.iter().map(|suite| format!("    {:12}{}\n", suite.name, suite.about)).collect()
}

/// The suite of this name, or all of them.
pub fn select(name: Option<&str>) -> Result<Vec<&'static Suite>> {
    let is_wanted = |suite: &&Suite| name.is_none_or(|name| name == suite.name);
    let suites: Vec<_> = SUITES.iter().filter(is_wanted).collect();
    ensure!(!suites.is_empty(), "no such suite; there are\n{}", describe_suites());
    Ok(suites)
}

/// Returns whether every suite could be measured.
pub fn run(product: &Product, suites: &[&Suite]) -> bool {
    let mut all_measured = true;
    for suite in suites {
        println!("\n{}: {}\n", suite.name, suite.about);
        if let Err(error) = product.empty_cache().and_then(|()| (suite.run)(product)) {
            eprintln!("error: {error:#}");
            all_measured = false;
        }
    }
    all_measured
}
