//! For each rule, steps that are accepted and steps that are refused, with the reason.
//! Then the kernel's tables and axioms against evaluation, and its behaviour at size.

mod arithmetic;
mod conversions;
mod evaluation;
mod extension;
mod facts;
mod instantiation;
mod model;
mod scale;
mod support;
