//! Runs Java programs on the JVM that the bundled books `jvm/` define.
//!
//! It gives no instruction a meaning. It finds class files (`class_path`, `jar`, `jdk`), turns them
//! into constants of the logic (`class_file`, `code`), and has the evaluator run the model on them
//! (`model`, `run`), passing input and output. It must not know of the terminal.

#![forbid(unsafe_code)]

mod book;
mod class_file;
mod class_path;
mod code;
mod jar;
mod jdk;
mod model;
mod run;

pub use book::book;
pub use class_path::ClassPath;
pub use jdk::Jdk;
pub use model::Model;
pub use run::{Console, Ending, Place, Snapshot, Stream, Trace};

use clockstep_books::{Error, ErrorKind};

type Result<T, E = Error> = std::result::Result<T, E>;

/// The error for a file that is missing or damaged.
fn unreadable(message: String) -> Error {
    Error::of_kind(ErrorKind::Unreadable, message)
}
