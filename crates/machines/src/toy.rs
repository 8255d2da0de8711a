//! `defsys`: a verifying compiler from Toy Lisp to M1.
//!
//! The compiler is not trusted. Beside the code it writes definitions and theorems that say the
//! code does what the source does, and a system is accepted only if the kernel checks them all.

mod book;
mod compile;
mod meaning;
mod parse;
mod system;
mod template;
#[cfg(test)]
mod tests;
mod theorems;

pub use book::compile_book;
pub use compile::{Code, Pass};

use clockstep_books::{Error, ErrorKind, Events, Extension};
use clockstep_kernel::Value;
use clockstep_syntax::Printer;
use system::System;

/// Prints listings.
pub fn printer() -> Printer {
    Printer::new(template::packages().1)
}

/// The event `defsys`.
pub struct Defsys;

impl Extension for Defsys {
    fn name(&self) -> &str {
        "DEFSYS"
    }

    fn run(&self, form: &Value, events: &mut Events<'_>) -> Result<(), Error> {
        let system = parse::system(form)?;
        verify(&system, &Code::of(&system), events)
    }
}

fn verify(system: &System, code: &Code, events: &mut Events<'_>) -> Result<(), Error> {
    if events.world().theorem(template::m1("CODE-RUN-ONE")).is_none() {
        return Err(Error::new("defsys needs its book")
            .note("put (include-book \"m1/defsys\" :dir :clockstep) before it"));
    }
    for event in theorems::generate(system, code, events.world().package()) {
        events.submit(&event.form).map_err(|mut error| {
            match error.kind {
                _ if event.claim.is_empty() => {}
                ErrorKind::Unproved => error.message = format!("cannot prove that {}", event.claim),
                _ => error.notes.push(format!("while establishing that {}", event.claim)),
            }
            // A generated event has no place of its own, so it was given that of the whole form.
            error.location.take_if(|location| *location == events.location());
            error.about(&event.source)
        })?;
    }
    Ok(())
}
