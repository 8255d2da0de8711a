//! From source text to verdicts: macro expansion, events, books, the cache and the bundled library.
//!
//! It must not know of the terminal: every result and diagnostic is data. It cannot make a theorem
//! either. A name here is only a way to see one of the kernel's functions or theorems, so `local`
//! is a matter of hiding names.
//!
//! Events run in one of two ways. *Proving* runs all of them and searches for proofs. *Replaying*
//! skips the local ones and looks each claim up in the evidence that proving left behind. The second
//! pass of `encapsulate` and the loading of an included book are both replays.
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
mod forms;

mod acl2_cert;
mod book;
mod cache;
pub mod certificate;
mod checker;
mod dependencies;
mod diagnostic;
mod digest;
mod events;
mod evidence;
mod explain;
mod extension;
mod guards;
mod hints;
mod host;
mod options;
mod parallel;
mod place;
mod prove;
mod reflection;
mod report;
mod reuse;
mod script;
mod session;
mod theory;
mod translate;
mod world;

pub use checker::Checker;
pub use diagnostic::{Checkpoint, Diagnostic, Error, ErrorKind, Location};
pub use extension::{Events, Extension};
pub use options::{Options, Progress};
pub use report::{
    Assumption, AssumptionKind, EventReport, Explanation, FileReport, GoalReport, ProgramPoint,
    ProofReport, Status, Walkthrough,
};
pub use session::Session;
pub use world::{Description, Function, World};

type Result<T, E = Error> = std::result::Result<T, E>;
