//! Nqthm's objects as values. `books/nqthm/objects.lisp` defines the representation, and the
//! tests compare these functions with it.

use crate::names::{Shell, is_name, nqthm};
use clockstep_kernel::{Symbol, Value, text_of};

pub const F: Value = Value::NIL;

fn is_moved(mut value: &Value) -> bool {
    while value.is_true_list() {
        match value.as_cons() {
            Some((only, rest)) if rest.is_nil() => value = only,
            _ => return false,
        }
    }
    true
}

pub fn cons(car: Value, cdr: Value) -> Value {
    Value::cons(car, if is_moved(&cdr) { Value::list([cdr]) } else { cdr })
}

pub fn list_onto(items: Vec<Value>, tail: Value) -> Value {
    items.into_iter().rfold(tail, |rest, item| cons(item, rest))
}

/// Negative integers and `MINUS` differ by one, since `(MINUS 0)` is an object too.
pub fn integer(integer: &Value) -> Value {
    if integer.sign().is_lt() { integer.plus(&Value::Small(-1)) } else { integer.clone() }
}

pub fn literal_atom(name: &str) -> Value {
    let codes = name.bytes().map(|code| Value::Small(code.into())).collect();
    Value::cons(Value::list([list_onto(codes, Value::ZERO)]), nqthm("PACK").into())
}

pub fn nil() -> Value {
    literal_atom("NIL")
}

/// The outermost constructor of an object.
pub enum View<'a> {
    Truth(bool),
    /// As it is written.
    Integer(Value),
    Atom(String),
    Pair,
    Shell(Symbol, Vec<&'a Value>),
    /// Of a shell that has not been added.
    Unknown,
}

fn as_pair(value: &Value) -> Option<(&Value, &Value)> {
    let (car, rest) = value.as_cons().filter(|_| value.is_true_list())?;
    Some((car, if is_moved(rest) { rest.car() } else { rest }))
}

/// The elements of a list, and what it ends in.
pub fn elements(mut list: &Value) -> (Vec<&Value>, &Value) {
    let mut items = Vec::new();
    while let Some((item, rest)) = as_pair(list) {
        items.push(item);
        list = rest;
    }
    (items, list)
}

fn spelling(codes: &Value) -> Option<String> {
    let (codes, end) = elements(codes);
    let bytes: Vec<u8> =
        codes.iter().map(|code| code.as_small()?.try_into().ok()).collect::<Option<_>>()?;
    Some(text_of(&bytes)).filter(|name| *end == Value::ZERO && is_name(name))
}

pub fn view<'a>(value: &'a Value, shells: &[Shell]) -> View<'a> {
    static ZERO: Value = Value::ZERO;
    if as_pair(value).is_some() {
        return View::Pair;
    }
    let fields: Vec<_> = value.car().iter().collect();
    let is_built_by = |name: Symbol, arity: usize| {
        value.cdr().as_symbol() == Some(name) && value.car().is_true_list() && fields.len() == arity
    };
    match value {
        Value::Small(-1) => View::Shell(nqthm("MINUS"), vec![&ZERO]),
        _ if value.is_integer() && value.sign().is_lt() => View::Integer(value.plus(&Value::ONE)),
        _ if value.is_integer() => View::Integer(value.clone()),
        _ if value.is_nil() || *value == Value::T => View::Truth(!value.is_nil()),
        Value::Symbol(name) if shells.iter().any(|shell| shell.base == Some(*name)) => {
            View::Shell(*name, Vec::new())
        }
        _ if is_built_by(nqthm("PACK"), 1) => {
            spelling(fields[0]).map_or(View::Shell(nqthm("PACK"), fields), View::Atom)
        }
        _ => {
            match shells.iter().find(|shell| is_built_by(shell.constructor, shell.accessors.len()))
            {
                Some(shell) => View::Shell(shell.constructor, fields),
                None => View::Unknown,
            }
        }
    }
}
