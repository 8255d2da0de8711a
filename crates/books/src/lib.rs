//! From source text to verdicts: events, compiled books, the cache and the scheduling of proofs.
//!
//! It must not know of the terminal: every result and diagnostic is data. It cannot make a theorem
//! either, and whether a file is `ok` is read off the kernel's theorems in `verdict.rs`.
//!
//! A book or an `encapsulate` is run twice. The first pass runs every event and searches for proofs.
//! The second leaves out the local events, and takes its theorems from the first. What the second
//! pass did to the world is the compiled book, and to include the book is to do that again.
//!
//! ```
//! use clockstep_books::{Checker, Options, Status};
//!
//! let mut session = Checker::new(Options::default()).session()?;
//! let reports = session.run_text(
//!     "example.lisp",
//!     "(defun app (x y) (if (consp x) (cons (car x) (app (cdr x) y)) y))
//!      (defthm app-associates (equal (app (app x y) z) (app x (app y z))))",
//! );
//! assert!(reports.iter().all(|report| report.status == Status::Ok));
//! # Ok::<(), clockstep_books::Error>(())
//! ```

#![forbid(unsafe_code)]

#[macro_use]
extern crate clockstep_world;

mod acl2_cert;
mod book;
mod cache;
pub mod certificate;
mod checker;
mod compiled;
mod dependencies;
mod digest;
mod encoding;
mod events;
mod evidence;
mod explain;
mod extension;
mod hints;
mod host;
mod implementation;
mod inputs;
mod load;
mod options;
mod output;
mod parallel;
mod passes;
mod place;
mod prove;
mod report;
mod reuse;
mod script;
mod session;
mod verdict;
mod watch;

pub use checker::Checker;
pub use clockstep_world::{Assumption, AssumptionKind, Description, Function, World};
pub use clockstep_world::{Checkpoint, Diagnostic, Error, ErrorKind, Location};
pub use extension::{Events, Extension};
pub use options::{Options, Progress};
pub use report::{
    EventReport, Explanation, FileReport, GoalReport, ProgramPoint, ProofReport, Status,
    Walkthrough,
};
pub use session::Session;

use clockstep_world::{Result, forms, guards, theory, translate};
