//! Nqthm's events, as events of our own logic.
//!
//! The bundled books under `nqthm/` define Nqthm's objects and functions and prove its axioms. This
//! crate translates each form of an `.events` file into definitions and theorems about them, and
//! translates checkpoints and values back. It must not know of the prover's insides or of the
//! terminal, and it cannot make a theorem: what is trusted here is only its reading of the source.
//!
//! ```
//! use clockstep_books::{Checker, Options, Status};
//!
//! let mut options = Options::default();
//! options.extensions.push(clockstep_nqthm::extension());
//! let reports = Checker::new(options).session()?.run_text(
//!     "example.events",
//!     "(boot-strap nqthm)
//!      (prove-lemma car-of-a-number nil (implies (numberp x) (equal (car x) 0)))",
//! );
//! assert!(reports.iter().all(|report| report.status == Status::Ok));
//! # Ok::<(), clockstep_books::Error>(())
//! ```

#![forbid(unsafe_code)]

#[macro_use]
mod forms;

mod events;
mod explain;
mod hints;
mod names;
mod notation;
mod object;
mod rules;
mod translate;

use clockstep_books::{Error, Events, Extension};
use clockstep_kernel::Value;
use std::sync::Arc;

type Result<T> = std::result::Result<T, Error>;

struct Nqthm;

impl Extension for Nqthm {
    fn name(&self) -> &str {
        "NQTHM-EVENT"
    }

    fn file_extension(&self) -> Option<&str> {
        Some("events")
    }

    fn run(&self, form: &Value, events: &mut Events<'_>) -> Result<()> {
        let [form] = forms::arguments(form)?;
        events::run(form, events)
    }
}

/// With this among its options, a checker takes `.events` files as it takes books.
pub fn extension() -> Arc<dyn Extension> {
    Arc::new(Nqthm)
}
