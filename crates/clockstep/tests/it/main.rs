//! The program as its users meet it: at the command line, in a terminal, an editor and a browser.

mod advice;
mod bits;
mod cache;
mod certificates;
mod check;
mod counterexamples;
mod deps;
mod java;
mod javagen;
mod jvm;
mod limits;
mod lsp;
mod m1;
mod nqthm;
mod repl;
mod report;
mod slips;
mod support;
mod trust;
mod turing;
mod tutorial;
