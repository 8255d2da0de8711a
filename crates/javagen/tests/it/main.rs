//! These tests compile the generated code and run it. They need a JDK, version 17 or later.

mod generation;
mod jvm;
mod random;
mod running;
mod subjects;
