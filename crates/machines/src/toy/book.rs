//! Finds the systems in the text of a book, without running any of its events.

use super::{Code, parse, template};
use clockstep_books::{Error, Location};
use clockstep_kernel::{Package, Symbol, Value, with_stack};
use clockstep_syntax::{ReadContext, Reader, Span};

/// Compiles each `defsys` form of a book, and proves nothing.
pub fn compile_book(file: &str, text: &str) -> Result<Vec<Code>, Error> {
    let located = |mut error: Error, span: Span| {
        error.location = Some(Location::new(file, text).at(span.start..span.end));
        error
    };
    // Toy Lisp goes by names alone, so it is enough that each package exists.
    let (mut packages, current) = template::packages();
    let (mut reader, mut compiled) = (Reader::new(text), Vec::new());
    loop {
        let any_constant = |_| Some(Value::NIL);
        let context = ReadContext::new(&packages, current.clone()).with_constants(&any_constant);
        let form = match reader.read(&context) {
            Ok(Some(form)) => form,
            Ok(None) => return Ok(compiled),
            Err(error) => return Err(located(Error::new(error.to_string()), error.span)),
        };
        if let (Some("DEFPKG" | "IN-PACKAGE"), Some(name)) =
            (operator(&form.value), form.value.cdr().car().as_text())
            && let Ok(package) = Package::new(&name, Vec::new())
        {
            let _is_new = packages.add(package);
        }
        for source in systems(&form.value) {
            let system = parse::system(source).map_err(|error| {
                let part = error
                    .culprits()
                    .iter()
                    .find_map(|part| form.spans.of(part).or_else(|| form.spans.of_car(part)));
                located(error, part.unwrap_or(form.span))
            })?;
            compiled.push(Code::of(&system));
        }
    }
}

fn operator(form: &Value) -> Option<&'static str> {
    form.car().as_symbol().map(Symbol::name)
}

fn systems(event: &Value) -> Vec<&Value> {
    match operator(event) {
        Some("DEFSYS") => vec![event],
        Some("LOCAL" | "PROGN" | "ENCAPSULATE" | "DEFSECTION" | "WITH-OUTPUT") => {
            with_stack(|| event.iter().flat_map(systems).collect())
        }
        _ => Vec::new(),
    }
}
