//! Recursion and induction: why a definition terminates, and the schemes that it suggests.

pub mod cases;
pub mod plan;
pub mod select;
