//! Programs on machine models: tools for M1, and events that verify programs on any machine.
//!
//! Nothing here is trusted. The events expand into definitions and theorems that the kernel checks,
//! and the native engine is a fast path for the `m1` of the bundled book.
//! This crate must not know of Java or of the terminal.

pub mod m1;
pub mod toy;
pub mod turing;

/// The events of this crate.
pub fn extensions() -> Vec<std::sync::Arc<dyn clockstep_books::Extension>> {
    vec![std::sync::Arc::new(toy::Defsys)]
}
