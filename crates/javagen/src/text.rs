//! Values as text that the runtime reads back. A constant of any size then costs a method only a
//! few instructions.

use crate::Result;
use crate::java::Expr;
use clockstep_books::Error;
use clockstep_kernel::{Package, Symbol, Value, bytes_of};
use clockstep_syntax::Printer;

/// A value can share structure, and be far larger written out than it is in memory.
const MAX_SIZE: usize = 1 << 24;
const MAX_SIZE_FOR_LAYOUT: usize = 2_000;

/// About the length of the value's text, or `None` if that is more than `limit`.
fn size(value: &Value, limit: usize) -> Option<usize> {
    let (mut total, mut pending) = (0, vec![value]);
    while let Some(value) = pending.pop() {
        total += match value {
            Value::Cons(cell) => {
                pending.extend([cell.cdr(), cell.car()]);
                0
            }
            Value::Str(bytes) => 1 + bytes.len(),
            Value::Symbol(symbol) => 1 + symbol.name().len() / 4,
            _ => 1 + value.bit_size() / 8,
        };
        if total > limit {
            return None;
        }
    }
    Some(total)
}

/// The text of a value, to be read in `package`.
pub fn relative_to(package: Package, value: &Value) -> Result<Expr> {
    if size(value, MAX_SIZE).is_none() {
        let message = format!("a constant has more than {MAX_SIZE} atoms and characters");
        return Err(Error::unsupported(message));
    }
    Ok(string(&Printer::new(package).print(value)))
}

/// The text of a value, to be read in the package `ACL2`.
pub fn of(value: &Value) -> Result<Expr> {
    relative_to(clockstep_syntax::acl2_package(), value)
}

/// The same, laid out as code unless it is very large.
pub fn of_code(form: &Value) -> Result<Expr> {
    match size(form, MAX_SIZE_FOR_LAYOUT) {
        Some(_) => Ok(string(&Printer::acl2().lowercase().pretty(form))),
        None => of(form),
    }
}

pub fn of_symbol(symbol: Symbol) -> Expr {
    string(&Printer::acl2().symbol(symbol))
}

/// Text that came from the logic's characters.
pub fn string(text: &str) -> Expr {
    Expr::text(&bytes_of(text))
}
