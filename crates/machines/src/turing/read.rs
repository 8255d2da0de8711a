//! Reads a description: a list of 4-tuples, quoted or not, or the tuples one after another.

use super::{Operation, TuringMachine};
use clockstep_books::{Error, Location};
use clockstep_kernel::{Symbol, Value};
use clockstep_syntax::{Printer, ReadContext, Span, acl2_package, read_all, standard_packages};
use std::collections::HashMap;

impl TuringMachine {
    /// The machine starts in `Q0`, or if it has no such state, in that of its first cell.
    pub fn read(file: &str, text: &str) -> Result<TuringMachine, Error> {
        let refuse = |span: Span, message: &str| {
            let mut error = Error::new(message);
            error.location = Some(Location::new(file, text).at(span.start..span.end));
            error
        };
        let packages = standard_packages();
        let forms = read_all(text, &ReadContext::new(&packages, acl2_package()))
            .map_err(|error| refuse(error.span, &error.to_string()))?;
        let mut cells = Vec::new();
        match &forms[..] {
            [] => return Err(refuse(Span { start: 0, end: 0 }, "expected a list of 4-tuples")),
            [form] if unquoted(&form.value).car().is_cons() || unquoted(&form.value).is_nil() => {
                let mut rest = unquoted(&form.value);
                while rest.is_cons() {
                    cells.push((rest.car(), form.spans.of_car(rest).unwrap_or(form.span)));
                    rest = rest.cdr();
                }
                if !rest.is_nil() {
                    return Err(refuse(form.span, "a description is a list with no dot in it"));
                }
            }
            _ => cells.extend(forms.iter().map(|form| (&form.value, form.span))),
        }

        let mut builder = Builder::default();
        for (cell, span) in cells {
            builder.add(cell).map_err(|message| refuse(span, message))?;
        }
        let q0 = Value::from(Symbol::acl2("Q0"));
        if builder.names.is_empty() {
            builder.state(&q0);
        }
        let Builder { cells, names, numbers, actions } = builder;
        let start = numbers.get(&q0).copied().unwrap_or(0);
        Ok(TuringMachine { cells: Value::list(cells), names, actions, start })
    }

    /// The same machine, starting in the state of this name, in any letter case.
    pub fn starting_in(self, name: &str) -> Result<TuringMachine, String> {
        let names = || self.names.iter().map(|state| Printer::acl2().print(state));
        match names().position(|state| state.eq_ignore_ascii_case(name)) {
            Some(start) => Ok(TuringMachine { start, ..self }),
            None => {
                let some = names().take(20).collect::<Vec<_>>().join(" ");
                Err(format!("the machine has no state {name}; it has {some}"))
            }
        }
    }
}

fn unquoted(form: &Value) -> &Value {
    let is_quoted = form.car().as_symbol() == Some(Symbol::lisp("QUOTE"));
    if is_quoted && form.iter().count() == 2 { form.cdr().car() } else { form }
}

#[derive(Default)]
struct Builder {
    cells: Vec<Value>,
    names: Vec<Value>,
    numbers: HashMap<Value, usize>,
    actions: Vec<[Option<(Operation, usize)>; 2]>,
}

impl Builder {
    fn state(&mut self, name: &Value) -> usize {
        *self.numbers.entry(name.clone()).or_insert_with(|| {
            self.names.push(name.clone());
            self.actions.push([None; 2]);
            self.names.len() - 1
        })
    }

    fn add(&mut self, cell: &Value) -> Result<(), &'static str> {
        let parts: Vec<&Value> = cell.iter().take(5).collect();
        let (&[from, symbol, operation, to], true) = (&parts[..], cell.is_true_list()) else {
            return Err("expected a 4-tuple (STATE SYMBOL OPERATION NEXT-STATE)");
        };
        if ![from, to].iter().all(|name| name.as_symbol().is_some() || name.is_integer()) {
            return Err("a state is named by a symbol or an integer");
        }
        let Some(read @ (0 | 1)) = symbol.as_small() else {
            return Err("the symbol that is read must be 0 or 1");
        };
        let logical = |name| Value::from(Symbol::new("M1", name));
        let letter = operation.as_symbol().map(Symbol::name);
        let (action, operation) = match (operation.as_small(), letter) {
            (Some(bit @ (0 | 1)), _) => (Operation::Write(bit == 1), operation.clone()),
            (_, Some("L")) => (Operation::Left, logical("L")),
            (_, Some("R")) => (Operation::Right, logical("R")),
            _ => return Err("the operation must be 0, 1, L or R"),
        };
        let (state, next) = (self.state(from), self.state(to));
        self.actions[state][read as usize].get_or_insert((action, next));
        self.cells.push(Value::list([from.clone(), symbol.clone(), operation, to.clone()]));
        Ok(())
    }
}
