//! The events that verify programs on any described machine.
//!
//! `machine` reads a description, `symbolic` runs code on it, and `graph` cuts the code into paths
//! and finds its loops. `program` (`defprogram`) and `semantics` (`defsemantics`) turn that graph into
//! events, and `diagnosis` finds the slip in the code when they fail.
//!
//! Only the user's own claims are proved in the user's theory. Every other lemma is small and is
//! proved in the machine's fixed theory, so it cannot be spoiled by the rules in force.

#[macro_use]
pub(crate) mod forms;

mod contract;
mod defmachine;
mod diagnosis;
pub(crate) mod graph;
mod instructions;
mod keywords;
pub(crate) mod layout;
pub(crate) mod machine;
mod nesting;
mod program;
mod semantics;
pub(crate) mod symbolic;
mod tree;

pub(crate) use defmachine::Defmachine;
pub(crate) use program::Defprogram;
pub(crate) use semantics::Defsemantics;

type Result<T> = std::result::Result<T, clockstep_books::Error>;
