//! One module for each subcommand, with its `Args` and its `run`.

pub mod check;
pub mod compile;
pub mod completions;
pub mod deps;
pub mod eval;
pub mod java;
pub mod javak;
pub mod jvm;
pub mod library;
pub mod m1;
pub mod recheck;
pub mod tm;
pub mod vmk;
