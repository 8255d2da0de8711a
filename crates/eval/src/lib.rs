//! Fast execution of definitions, for users and for macros.
//!
//! It must not know of proofs, and the kernel never calls it: no theorem rests on its answers.
//!
//! ```
//! use clockstep_eval::{Definition, Evaluator, Program};
//! use clockstep_kernel::{Builtin, Func, Symbol, Term, Value};
//!
//! let (name, x) = (Symbol::acl2("SQUARE"), Symbol::acl2("X"));
//! let (square, mut program) = (Func::declare(name, 1), Program::new());
//! program.define(square, Definition::new(name, vec![x], Builtin::Times.of([Term::var(x); 2])));
//!
//! let packages = clockstep_syntax::standard_packages();
//! let mut evaluator = Evaluator::new(&program, &packages);
//! assert_eq!(evaluator.call(square, &[Value::Small(12)])?, Value::Small(144));
//! assert!(evaluator.call(square, &[Value::T]).is_err());
//! assert_eq!(evaluator.guards(false).call(square, &[Value::T])?, Value::ZERO);
//! # Ok::<(), clockstep_eval::Error>(())
//! ```
//!
//! A run copies its arguments into tagged words (`word`, `transfer`), lowers each function when
//! it is first called (`code`), and interprets it (`machine`) over a heap of its own (`heap`).
//! With the feature `jit`, functions that turn out to be hot are compiled to machine code.

#![deny(clippy::undocumented_unsafe_blocks)]

mod code;
mod error;
mod evaluator;
mod heap;
#[cfg(feature = "jit")]
mod jit;
mod limits;
mod machine;
mod memo;
mod native;
mod primitive;
mod program;
pub mod registers;
mod resident;
mod stobj;
mod transfer;
mod word;

pub use error::{Error, Output};
pub use evaluator::Evaluator;
pub use limits::{share_of_memory, unless_interrupted};
pub use program::{Class, Definition, Program};
pub use resident::Resident;
pub use stobj::{StobjField, StobjLayout};
