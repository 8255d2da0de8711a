//! One form of a script: an event, a command, or a term to evaluate.

mod definition;
mod lemma;
mod shell;
mod status;

use crate::Result;
use crate::explain::in_nqthm_notation;
use crate::forms::{head, is_among, malformed, optional_arguments, word};
use crate::names::{PACKAGE, Table, nqthm};
use crate::notation::Notation;
use crate::translate::Translator;
use clockstep_books::{Error, Events};
use clockstep_kernel::{Symbol, Value};
use clockstep_syntax::Printer;

/// Commands that only compile, save or annotate, which a check has no need of.
const WITHOUT_EFFECT: &str = "COMPILE-UNCOMPILED-DEFNS MAKE-LIB COMMENT";

/// Lisp variables that only tune Nqthm's own program.
const SETTINGS: &str = "REDUCE-TERM-CLOCK *COMPILE-FUNCTIONS-FLG* REWRITE-PATH-STK-PTR";

/// Lisp, the commands of an interactive session, and the events of Pc-Nqthm and other add-ons.
const UNSUPPORTED: &str = "SETQ DEFUN DEFMACRO DEFVAR DEFPARAMETER LOAD PROGN EVAL UBT \
    UNDO-BACK-THROUGH UNDO-NAME DO-EVENTS DO-FILE PROVE-FILE PROVE-FILE-OUT PROVEALL PROVE R-LOOP \
    BACKQUOTE-SETTING SET-TIME-LIMIT MAINTAIN-REWRITE-PATH BREAK-LEMMA PPE CH DEFN-SK DEFN-SK+ VERIFY";

pub fn run(form: &Value, events: &mut Events) -> Result<()> {
    dispatch(form, events).map_err(|error| in_nqthm_notation(events.world(), error))?;
    // Reports then spell the script's names without a prefix, and an editor finds them.
    let world = events.world();
    if world.package().name() != PACKAGE && world.packages().get(PACKAGE).is_some() {
        events.submit(&form!["IN-PACKAGE", Value::string(PACKAGE)])?;
    }
    Ok(())
}

fn dispatch(form: &Value, events: &mut Events) -> Result<()> {
    let is_started = events.world().function(nqthm("ORDINALP")).is_some();
    match head(form) {
        name @ ("BOOT-STRAP" | "NOTE-LIB") if is_started => {
            return Err(Error::unsupported(format!(
                "{name} is supported only as the first event of a file"
            )));
        }
        "NOTE-LIB" => return note_lib(form, events),
        name if is_among(WITHOUT_EFFECT, name) => return Ok(()),
        "SETQ" if is_among(SETTINGS, word(form.cdr().car())) => return Ok(()),
        _ if !is_started => events.submit(&form![
            "INCLUDE-BOOK",
            Value::string("nqthm/ground-zero"),
            ":DIR",
            ":CLOCKSTEP"
        ])?,
        _ => {}
    }
    match head(form) {
        "BOOT-STRAP" => match optional_arguments(form, 0)? {
            [mode] if is_among("NQTHM THM NIL", word(mode)) => Ok(()),
            [mode] => Err(malformed(mode, "is neither NQTHM nor THM")),
        },
        "ADD-SHELL" => shell::add_shell(form, events),
        "DEFN" => definition::defn(form, events),
        "DCL" => definition::dcl(form, events),
        "PROVE-LEMMA" | "LEMMA" => lemma::prove_lemma(form, events),
        "ADD-AXIOM" | "AXIOM" => lemma::add_axiom(form, events),
        "CONSTRAIN" => lemma::constrain(form, events),
        "FUNCTIONALLY-INSTANTIATE" => lemma::functionally_instantiate(form, events),
        name if is_among(status::EVENTS, name) => status::run(form, events),
        name if is_among(UNSUPPORTED, name) && events.world().function(nqthm(name)).is_none() => {
            Err(Error::unsupported(format!("{name} is not supported")))
        }
        _ => evaluate(form, events),
    }
}

/// A library is the script that made it, checked again unless it is cached.
fn note_lib(form: &Value, events: &mut Events) -> Result<()> {
    let [file, _] = optional_arguments(form, 1)?;
    let name = file.as_text().ok_or_else(|| malformed(file, "is not the name of a file"))?;
    events.submit(&form!["INCLUDE-BOOK", Value::string(&format!("{name}.events"))])
}

fn evaluate(form: &Value, events: &mut Events) -> Result<()> {
    let mut translator = Translator::new(events.world());
    let term = translator.closed_term(form, &[])?;
    prepare(translator.preparations, events)?;
    let value = events.world().evaluate(&term, false)?;
    events.show(Printer::acl2().print(&Notation::new(events.world()).object(&value)));
    Ok(())
}

fn prepare(preparations: Vec<Value>, events: &mut Events) -> Result<()> {
    preparations.iter().try_for_each(|event| events.submit(event))
}

/// Makes a name one that `SET-STATUS` and the theory `T` know.
fn enroll(name: Symbol, kind: &str, events: &mut Events) -> Result<()> {
    events.submit(&Table::Citizens.put(name, nqthm(kind).into()))
}
