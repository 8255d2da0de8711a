//! Run these with `--features jit` too: each then checks compiled code against the interpreter.

mod differential;
mod guards;
mod limits;
mod registers;
mod resident;
mod stobjs;
mod support;
