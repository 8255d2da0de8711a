//! The command line, the REPL, the language server and reports.
//!
//! It must have no logic of its own: every verdict comes from the crates below it, as data, and
//! this is the only crate that prints.

#![deny(unsafe_code)]

#[macro_use]
mod output;

mod commands;
mod completion;
mod diagnostics;
mod file_kind;
mod languages;
mod lines;
mod lsp;
mod memory;
mod repl;
mod report;
mod setup;

use clap::{CommandFactory, Parser};
use clockstep_books::{Error, ErrorKind};
use std::process;

const AFTER_HELP: &str = "\
Examples:
  clockstep check factorial.lisp                 prove every theorem of a book
  clockstep eval --load factorial.lisp '(fact 6)'
  clockstep repl

Exit status:
  0  everything holds
  1  something is refused, unproved or unsupported
  2  a wrong call, or a file that cannot be read

Environment:
  CLOCKSTEP_CACHE     the folder of the cache, in place of the user's cache folder
  ACL2_SYSTEM_BOOKS   what :dir :system means, in place of the bundled library";

/// Proves programs correct on the machines that run them.
#[derive(Parser)]
#[command(name = "clockstep", version, after_help = AFTER_HELP)]
enum Command {
    Check(commands::check::Args),
    Recheck(commands::recheck::Args),
    Eval(commands::eval::Args),
    Repl(repl::Args),
    Compile(commands::compile::Args),
    Tm(commands::tm::Args),
    M1(commands::m1::Args),
    Jvm(commands::jvm::Args),
    Javak(commands::javak::Args),
    Vmk(commands::vmk::Args),
    Java(commands::java::Args),
    Deps(commands::deps::Args),
    Lsp(lsp::Args),
    Completions(commands::completions::Args),
    Library(commands::library::Args),
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Command::Check(args) => commands::check::run(args),
            Command::Recheck(args) => commands::recheck::run(args),
            Command::Eval(args) => commands::eval::run(args),
            Command::Repl(args) => repl::run(args),
            Command::Compile(args) => commands::compile::run(args),
            Command::Tm(args) => commands::tm::run(args),
            Command::M1(args) => commands::m1::run(args),
            Command::Jvm(args) => commands::jvm::run(args),
            Command::Javak(args) => commands::javak::run(args),
            Command::Vmk(args) => commands::vmk::run(args),
            Command::Java(args) => commands::java::run(args),
            Command::Deps(args) => commands::deps::run(args),
            Command::Library(args) => commands::library::run(args),
            Command::Lsp(args) => lsp::run(args),
            Command::Completions(args) => commands::completions::run(args, Command::command()),
        }
    }
}

/// How a command ended, which is its exit status. The greater of two is the worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Holds = 0,
    Refused = 1,
    /// A wrong call, or a file that cannot be read.
    Unusable = 2,
}

impl Verdict {
    fn of(holds: bool) -> Verdict {
        if holds { Verdict::Holds } else { Verdict::Refused }
    }

    fn of_error(error: &Error) -> Verdict {
        if error.kind == ErrorKind::Unreadable { Verdict::Unusable } else { Verdict::Refused }
    }
}

/// An `Err` is shown with its place in the source.
type Outcome = Result<Verdict, Error>;

fn main() {
    memory::share_the_c_arena();
    let command = Command::parse();
    setup::silence_panics();
    let work = setup::spawn(move || {
        let verdict = setup::guarded(|| command.run()).flatten().unwrap_or_else(|error| {
            errln!("{}", diagnostics::error(&error));
            Verdict::of_error(&error)
        });
        process::exit(verdict as i32)
    });
    if let Err(error) = work.map(|thread| thread.join()) {
        errln!("{}", diagnostics::error(&error));
    }
    process::exit(Verdict::Unusable as i32)
}
