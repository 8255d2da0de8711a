//! Proof-carrying bytecode: proves Java-K source against its JML contracts, translates the proof to
//! the stack machine VM_K, and checks the result without the source.
//!
//! It must not know of the terminal, or of the other front ends. It cannot make a theorem: a program
//! is [`Certified`] when the kernel has instantiated the soundness theorems of the bundled book
//! `vmk/logic` with its code and contracts.
//!
//! ```
//! use clockstep_books::{Checker, Options};
//! use clockstep_javak::{Certified, Source};
//! use std::path::Path;
//!
//! let java = "class Counter {
//!     //@ requires x < 2147483647;
//!     //@ ensures \\result > x;
//!     int next(int x) { return x + 1; }
//! }";
//! let producer = Checker::new(Options { keep_proofs: true, ..Options::default() });
//! let source = Source::read(&producer, Path::new("Counter.java"), java)?;
//! let vmk = source.prove().map_err(|mut errors| errors.remove(0))?.write()?;
//!
//! let consumer = Checker::new(Options::default());
//! let checked = Certified::check(&consumer, Path::new("Counter.vmk"), &vmk);
//! assert!(checked.is_ok_and(|it| it.contracts()[0].terminates));
//! # Ok::<(), clockstep_books::Error>(())
//! ```

#![forbid(unsafe_code)]

mod assertion;
mod by_hand;
mod bytecode;
mod certified;
mod executable;
mod format;
mod java;
mod notation;
mod problem;
mod producer;
mod program;
mod reasoning;
mod report;
mod source;
mod theory;
mod warnings;

pub use by_hand::{Listing, Logic};
pub use certified::{Certified, Established};
pub use executable::{Executable, Outcome};
pub use producer::Source;
pub use report::{check_java, check_vmk};
pub use source::Proof;
