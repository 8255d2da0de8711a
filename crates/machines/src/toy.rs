//! `defsys`: a verifying compiler from Toy Lisp to M1.
//!
//! The compiler is not trusted. Beside the code it writes definitions and theorems that say the
//! code does what the source does, and a system is accepted only if the kernel checks them all.

mod book;
mod compile;
mod lacking;
mod meaning;
mod parse;
mod system;
mod template;
#[cfg(test)]
mod tests;
mod theorems;

pub use book::compile_book;
pub use compile::{Code, Pass};

use crate::advice::{at_its_keyword, is_never_met, statement};
use crate::verify::forms::without_lets;
use clockstep_books::{Error, ErrorKind, Events, Extension, World};
use clockstep_kernel::{Term, Value};
use clockstep_syntax::Printer;
use system::System;
use theorems::Event;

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
        let run = |system: System| verify(&system, &Code::of(&system), events);
        parse::system(form).and_then(run).map_err(|error| at_its_keyword(error, events))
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
            if error.kind == ErrorKind::Unproved {
                advise(&mut error, &event, events.world());
            }
            // A generated event has no place of its own, so it was given that of the whole form.
            error.location.take_if(|location| *location == events.location());
            error.about(&event.source)
        })?;
    }
    if events.proving() { review(system, events) } else { Ok(()) }
}

/// Puts the advice on a failed proof in terms of modules.
fn advise(error: &mut Error, event: &Event, world: &World) {
    for note in &mut error.notes {
        *note = note.replace("(declare (xargs :measure ...))", "the module's :measure");
    }
    let Some((output, formals)) = &event.output else { return };
    let variables = world.translate(output).map(Term::vars).unwrap_or_default();
    if let Some(stray) =
        variables.iter().find(|it| formals.iter().all(|x| x.as_symbol() != Some(**it)))
    {
        error.message += &format!(", in which {} is not a formal", stray.name());
    }
}

/// Says what was proved, and warns where that is nothing.
fn review(system: &System, events: &mut Events<'_>) -> Result<(), Error> {
    for module in &system.modules {
        if is_never_met(without_lets(events.world().translate(&module.input)?), events)? {
            let name = module.name.name();
            events.warn(format!("the :input of {name} cannot be met, so its theorems say nothing"));
        }
    }
    let main = &system.modules[system.main];
    let claim = match main.ghost {
        None => "on M1 the program halts, with the output of MAIN on the stack",
        Some(_) => "on M1 the program halts if MAIN does, with its output on the stack",
    };
    let headline = format!("proved {}-CORRECT: {claim}", system.name);
    let contract = [("input", &main.input), ("output", &main.output)];
    events.show(statement(events.world(), &headline, &contract));
    Ok(())
}
