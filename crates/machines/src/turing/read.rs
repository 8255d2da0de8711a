//! Reads a description: a list of 4-tuples, quoted or not, or the tuples one after another.

use super::{Operation, TuringMachine};
use clockstep_books::{Error, Location};
use clockstep_kernel::{Symbol, Value};
use clockstep_syntax::{Printer, ReadContext, Span, acl2_package, read_all, standard_packages};
use std::collections::HashMap;

const CELL: &str = "(STATE SYMBOL OPERATION NEXT-STATE)";

impl TuringMachine {
    /// The machine starts in `Q0`, or if it has no such state, in that of its first cell.
    pub fn read(file: &str, text: &str) -> Result<TuringMachine, Error> {
        let place = |span: Span, mut error: Error| {
            error.location = Some(Location::new(file, text).at(span.start..span.end));
            error
        };
        let refuse = |span: Span, message: &str| place(span, Error::new(message));
        let packages = standard_packages();
        // Books on the subject write commas between the parts of a tuple.
        let forms = read_all(&text.replace(',', " "), &ReadContext::new(&packages, acl2_package()))
            .map_err(|error| refuse(error.span, &error.to_string()))?;
        let mut cells = Vec::new();
        match &forms[..] {
            [] => return Err(refuse(Span { start: 0, end: 0 }, "expected a list of 4-tuples")),
            [first, ..] if !first.value.is_cons() && !first.value.is_nil() => {
                let end = text[first.span.start..].find('\n').map(|it| first.span.start + it);
                let line = forms.iter().take_while(|it| end.is_none_or(|end| it.span.start < end));
                let line = Value::list(line.map(|form| form.value.clone()));
                let error = not_a_cell(&line).note("each cell is written in parentheses");
                return Err(place(first.span, error));
            }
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
            builder.add(cell).map_err(|error| place(span, error))?;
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

/// The name of a symbol, or nothing.
fn word(part: &Value) -> &'static str {
    part.as_symbol().map_or("", Symbol::name)
}

fn not_a_cell(cell: &Value) -> Error {
    let expected = format!("expected a 4-tuple {CELL}");
    let parts: Vec<&Value> = cell.iter().take(6).collect();
    let &[from, read, first, second, third] = &parts[..] else { return Error::new(expected) };
    let error = Error::new(format!("{expected}, but this is a 5-tuple")).note(
        "here a cell either writes or moves, so a 5-tuple takes two, and a new state between",
    );
    // Authors differ in the order of the last three parts.
    let direction = |part: &Value| match word(part) {
        "L" | "LEFT" | "<" => Some("l"),
        "R" | "RIGHT" | ">" => Some("r"),
        _ => None,
    };
    let is_symbol = |part: &Value| matches!(part.as_small(), Some(0 | 1));
    let orders = [[first, second, third], [second, third, first], [first, third, second]];
    let fits = |[write, shift, to]: [&Value; 3]| {
        let [from, read, to] = [from, read, to].map(|it| Printer::acl2().lowercase().print(it));
        let (write, shift) = (write.as_small().filter(|_| is_symbol(write))?, direction(shift)?);
        let between = format!("{from}-{read}");
        Some(format!("write ({from} {read} {write} {between}) ({between} {write} {shift} {to})"))
    };
    match orders.into_iter().find_map(fits).filter(|_| is_symbol(read)) {
        Some(advice) => error.note(advice),
        None => error,
    }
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

    fn add(&mut self, cell: &Value) -> Result<(), Error> {
        let parts: Vec<&Value> = cell.iter().take(5).collect();
        let (&[from, symbol, operation, to], true) = (&parts[..], cell.is_true_list()) else {
            return Err(not_a_cell(cell));
        };
        if ![from, to].iter().all(|name| name.as_symbol().is_some() || name.is_integer()) {
            return Err(Error::new("a state is named by a symbol or an integer"));
        }
        let Some(read @ (0 | 1)) = symbol.as_small() else {
            return Err(Error::new("the symbol that is read must be 0 or 1").note("a blank is 0"));
        };
        let logical = |name| Value::from(Symbol::new("M1", name));
        let (action, operation) = match (operation.as_small(), word(operation)) {
            (Some(bit @ (0 | 1)), _) => (Operation::Write(bit == 1), operation.clone()),
            (_, "L") => (Operation::Left, logical("L")),
            (_, "R") => (Operation::Right, logical("R")),
            _ => {
                return Err(Error::new("the operation must be 0, 1, L or R")
                    .note(format!("a cell is {CELL}")));
            }
        };
        let (state, next) = (self.state(from), self.state(to));
        self.actions[state][read as usize].get_or_insert((action, next));
        self.cells.push(Value::list([from.clone(), symbol.clone(), operation, to.clone()]));
        Ok(())
    }
}
