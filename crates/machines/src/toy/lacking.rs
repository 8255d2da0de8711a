//! The operators of Lisp that Toy Lisp lacks, and what to write in their place.

use clockstep_books::Error;
use clockstep_kernel::{Symbol, Value, with_stack};
use clockstep_syntax::Printer;

/// The error for a call of one of them.
pub fn operator(name: &str, call: &Value) -> Option<Error> {
    let (instead, advice) = match name {
        "IF" | "COND" | "CASE" | "WHEN" | "UNLESS" | "AND" | "OR" | "NOT" | "IFNE" | "IFLT" => {
            (", only IFEQ", "(ifeq a b c) is b if a is 0, and otherwise c")
        }
        "EQUAL" | "=" | "/=" | "EQ" | "EQL" | "ZP" | "ZEROP" => {
            (", only IFEQ", "ifeq tests for 0 itself: (ifeq (- x y) b c) is b if x equals y")
        }
        "<" | "<=" | ">" | ">=" | "MIN" | "MAX" => {
            ("", "M1 tests only for 0, so compare in a module that counts both numbers down")
        }
        "/" | "FLOOR" | "MOD" | "REM" | "TRUNCATE" | "EXPT" => {
            ("", "its arithmetic is +, - and *: write a module for anything else")
        }
        "1+" | "1-" => ("", "write (+ x 1) or (- x 1)"),
        "LET" | "LET*" | "MV-LET" | "SETQ" => {
            ("", "to name a value, pass it to a module as an argument")
        }
        "LIST" | "CONS" | "CAR" | "CDR" | "VALUES" => {
            ("", "its only values are integers, and (mv a b) gives several")
        }
        _ => return None,
    };
    let mut error = Error::new(format!("Toy Lisp has no {name}{instead}")).note(advice);
    let test = (name == "IF").then(|| zero_test(call.cdr().car())).flatten();
    error.notes.extend(test.map(|it| format!("write (ifeq {} ...)", spell(&it))));
    Some(error)
}

/// The term that is 0 when a test of equality is true.
fn zero_test(test: &Value) -> Option<Value> {
    let operands: Vec<&Value> = test.cdr().iter().collect();
    match (test.car().as_symbol()?.name(), &operands[..]) {
        ("ZP" | "ZEROP", &[x]) => Some(x.clone()),
        ("EQUAL" | "=" | "EQL", &[x, y] | &[y, x]) if *y == Value::ZERO => Some(x.clone()),
        ("EQUAL" | "=" | "EQL", [_, _]) => {
            Some(Value::cons(Symbol::lisp("-").into(), test.cdr().clone()))
        }
        _ => None,
    }
}

/// Code without its packages, which Toy Lisp ignores.
fn spell(code: &Value) -> String {
    match code.as_symbol() {
        Some(name) => name.name().to_lowercase(),
        None if code.is_cons() => {
            format!("({})", with_stack(|| code.iter().map(spell).collect::<Vec<_>>()).join(" "))
        }
        None => Printer::acl2().print(code),
    }
}
