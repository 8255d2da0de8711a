//! Programs on machine models: tools for M1, and events that verify programs on any machine.
//!
//! Nothing here is trusted. The events expand into definitions and theorems that the kernel checks,
//! and the native engine is a fast path for the `m1` of the bundled book.
//! This crate must not know of Java or of the terminal.

mod advice;
pub mod m1;
pub mod toy;
pub mod turing;
mod verify;

use clockstep_books::Extension;
use std::sync::Arc;

/// The events that this crate adds to the language.
pub fn extensions() -> Vec<Arc<dyn Extension>> {
    vec![
        Arc::new(verify::Defmachine),
        Arc::new(verify::Defprogram),
        Arc::new(verify::Defsemantics),
        Arc::new(toy::Defsys),
    ]
}
