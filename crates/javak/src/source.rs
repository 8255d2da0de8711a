//! The logic of Java-K: its statements, its proof trees, and their translation to VM_K.

mod derive;
mod join;
mod nops;
mod proof;
mod statement;
mod translate;

pub(crate) use derive::derive;
pub(crate) use nops::Translation;
pub use proof::Proof;
pub(crate) use proof::SourceLogic;
pub(crate) use statement::{Action, Command, Expression, Operation, Statement};
