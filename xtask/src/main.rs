//! Chores for developers, run as `cargo xtask`: how much of a corpus of public books the
//! `clockstep` binary proves, and how fast.
//!
//! It knows the product only through its command line.

mod bench;
mod books;
mod corpus;
mod jvm;
mod library;
mod process;
mod product;

use anyhow::{Result, bail};
use books::Books;
use pico_args::Arguments;
use product::Product;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

const USAGE: &str = "\
cargo xtask corpus LIST     check a list of public books: a file, or a name in xtask/corpus
    --only TEXT             only the books whose path contains TEXT
    --failures              show every failed event, not just each book's first
    --timeout SECS          for each book (default 300)
cargo xtask jvm FOLDER      compare `clockstep jvm run` with `java` on the programs in a folder
    --only TEXT             only the programs whose path contains TEXT
    --keep FOLDER           keep the class files and java's results there, and use them again
cargo xtask bench [SUITE]   time clockstep beside acl2; with no suite, run them all
cargo xtask library         prove the bundled books, and write their compiled forms

    --binary PATH           use this clockstep, instead of a fresh release build

The public books are under ACL2_SYSTEM_BOOKS, or else where Debian's acl2-books-source puts them.";

fn main() -> ExitCode {
    match run(Arguments::from_env()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

/// Returns whether everything passed.
fn run(mut args: Arguments) -> Result<bool> {
    if args.contains(["-h", "--help"]) {
        println!("{USAGE}\n\nSuites:\n{}", bench::describe_suites());
        return Ok(true);
    }
    let task = args.subcommand()?;
    let binary: Option<PathBuf> = args.opt_value_from_str("--binary")?;
    match task.as_deref() {
        Some("corpus") => {
            let only: String = args.opt_value_from_str("--only")?.unwrap_or_default();
            let settings = corpus::Settings {
                every_failure: args.contains("--failures"),
                timeout: Duration::from_secs(args.opt_value_from_str("--timeout")?.unwrap_or(300)),
            };
            let Some(list) = args.opt_free_from_str::<String>()? else {
                bail!("which list?\n\n{USAGE}")
            };
            finish(args)?;
            let mut books = Books::listed(&list)?;
            books.paths.retain(|path| path.contains(&only));
            corpus::run(&Product::new(binary)?, &books, &settings)
        }
        Some("jvm") => {
            let only: String = args.opt_value_from_str("--only")?.unwrap_or_default();
            let keep: Option<PathBuf> = args.opt_value_from_str("--keep")?;
            let Some(folder) = args.opt_free_from_str::<PathBuf>()? else {
                bail!("which folder?\n\n{USAGE}")
            };
            finish(args)?;
            jvm::run(&Product::new(binary)?, &folder, &only, keep)
        }
        Some("bench") => {
            let suite: Option<String> = args.opt_free_from_str()?;
            finish(args)?;
            let suites = bench::select(suite.as_deref())?;
            Ok(bench::run(&Product::new(binary)?, &suites))
        }
        Some("library") => {
            finish(args)?;
            library::compile().map(|()| true)
        }
        _ => bail!("which task?\n\n{USAGE}"),
    }
}

fn finish(args: Arguments) -> Result<()> {
    match args.finish().first() {
        Some(extra) => bail!("unexpected argument {}\n\n{USAGE}", extra.display()),
        None => Ok(()),
    }
}
