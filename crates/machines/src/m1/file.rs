//! Reads a program file, and the values on a command line.

use super::program::Program;
use crate::verify::forms::standard_package;
use clockstep_books::{Error, Location};
use clockstep_kernel::{Package, Packages, Symbol, Value};
use clockstep_syntax::{Form, Printer, ReadContext, read_all};
use std::sync::LazyLock;

/// The package `M1` of the bundled book, so that no book need be loaded to run a program.
pub(crate) static M1: LazyLock<(Packages, Package)> = LazyLock::new(|| {
    let own = ["PUSH", "POP", "PC", "PROGRAM", "STEP", "NTH", "UPDATE-NTH", "NTH-UPDATE-NTH"];
    standard_package("M1", &own)
});

/// Prints in the package `M1`.
pub fn printer() -> Printer {
    Printer::new(M1.1.clone())
}

fn read_forms(source: &Location) -> Result<Vec<Form>, Error> {
    read_all(&source.source, &ReadContext::new(&M1.0, M1.1.clone()))
        .map_err(|error| fault(source.at(error.span.start..error.span.end), &error.to_string()))
}

fn fault(location: Location, message: &str) -> Error {
    let mut error = Error::new(message);
    error.location = Some(location);
    error
}

/// Values that are separated by commas or spaces.
pub fn read_values(name: &str, text: &str) -> Result<Vec<Value>, Error> {
    let forms = read_forms(&Location::new(name, &text.replace(',', " ")))?;
    Ok(forms.into_iter().map(|form| form.value).collect())
}

/// A program with the place of each instruction.
pub struct ProgramFile {
    pub program: Program,
    whole: Location,
    places: Vec<Location>,
}

impl ProgramFile {
    /// Takes a list of instructions, which may be quoted or be the value of a `defconst`, or the
    /// instructions one after another.
    pub fn read(name: &str, text: &str) -> Result<ProgramFile, Error> {
        let whole = Location::new(name, text);
        let at = |span: clockstep_syntax::Span| whole.at(span.start..span.end);
        let is_call =
            |form: &Value, name: &str| form.car().as_symbol().map(Symbol::name) == Some(name);
        let mut forms = read_forms(&whole)?;
        forms.retain(|form| !is_call(&form.value, "IN-PACKAGE"));
        let Some(first) = forms.first() else {
            return Err(fault(whole, "there is no program in this file"));
        };

        let mut code = &first.value;
        if is_call(code, "DEFCONST") {
            code = code.cdr().cdr().car();
        }
        if is_call(code, "QUOTE") {
            code = code.cdr().car();
        }
        if *code == first.value && code.is_cons() && !code.car().is_cons() {
            let program = Program::new(Value::list(forms.iter().map(|form| form.value.clone())));
            let places = forms.iter().map(|form| at(form.span)).collect();
            return Ok(ProgramFile { program, whole, places });
        }
        if !code.is_true_list() {
            return Err(fault(at(first.span), "a program is a list of instructions"));
        }
        if let Some(second) = forms.get(1) {
            return Err(fault(at(second.span), "the program has ended before this"));
        }
        let cells = std::iter::successors(Some(code), |cell| Some(cell.cdr()));
        let cells = cells.take_while(|cell| cell.is_cons());
        let places = cells.map(|cell| at(first.spans.of_car(cell).unwrap_or(first.span))).collect();
        Ok(ProgramFile { program: Program::new(code.clone()), whole, places })
    }

    /// Where the instruction at `pc` is, or the whole file if there is none.
    pub fn location(&self, pc: usize) -> Location {
        self.places.get(pc).unwrap_or(&self.whole).clone()
    }
}
