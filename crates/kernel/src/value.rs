//! The objects of the logic. No operation here recurses without bound on the stack.

use crate::intern::{hash_bytes, mix, with_stack};
use crate::number::Number;
use crate::symbol::{Symbol, bytes_of, text_of};
use rustc_hash::FxHashSet;
use std::hash::{Hash, Hasher};
use std::{fmt, mem, sync::Arc};

/// A value. Each has one representation, so `==` is the logic's `equal`.
#[derive(Clone)]
pub enum Value {
    /// An integer that fits a machine word.
    Small(i64),
    /// Any other number.
    Number(Arc<Number>),
    Char(u8),
    Str(Arc<Vec<u8>>),
    Symbol(Symbol),
    Cons(Arc<Cons>),
}

pub struct Cons {
    car: Value,
    cdr: Value,
    hash: u32,
    is_proper: bool,
}

impl Cons {
    pub fn car(&self) -> &Value {
        &self.car
    }

    pub fn cdr(&self) -> &Value {
        &self.cdr
    }
}

static NIL: Value = Value::NIL;

impl Value {
    pub const NIL: Value = Value::Symbol(Symbol::NIL);
    pub const T: Value = Value::Symbol(Symbol::T);

    pub fn cons(car: Value, cdr: Value) -> Value {
        let (hash, is_proper) = (mix(car.digest(), cdr.digest()), cdr.is_true_list());
        Value::Cons(Arc::new(Cons { car, cdr, hash, is_proper }))
    }

    pub fn list(items: impl IntoIterator<Item = Value>) -> Value {
        Value::list_onto(items, Value::NIL)
    }

    pub fn list_onto(items: impl IntoIterator<Item = Value>, tail: Value) -> Value {
        let items: Vec<Value> = items.into_iter().collect();
        items.into_iter().rfold(tail, |rest, item| Value::cons(item, rest))
    }

    pub fn string(text: &str) -> Value {
        Value::Str(Arc::new(bytes_of(text)))
    }

    /// `nil` for an atom, as in the logic.
    #[inline]
    pub fn car(&self) -> &Value {
        self.as_cons().map_or(&NIL, |(car, _)| car)
    }

    /// `nil` for an atom, as in the logic.
    #[inline]
    pub fn cdr(&self) -> &Value {
        self.as_cons().map_or(&NIL, |(_, cdr)| cdr)
    }

    #[inline]
    pub fn as_cons(&self) -> Option<(&Value, &Value)> {
        match self {
            Value::Cons(cell) => Some((&cell.car, &cell.cdr)),
            _ => None,
        }
    }

    #[inline]
    pub fn as_symbol(&self) -> Option<Symbol> {
        match self {
            Value::Symbol(symbol) => Some(*symbol),
            _ => None,
        }
    }

    /// The text of a string.
    pub fn as_text(&self) -> Option<String> {
        match self {
            Value::Str(bytes) => Some(text_of(bytes)),
            _ => None,
        }
    }

    #[inline]
    pub fn is_nil(&self) -> bool {
        self.as_symbol() == Some(Symbol::NIL)
    }

    pub fn is_cons(&self) -> bool {
        matches!(self, Value::Cons(_))
    }

    /// Takes constant time.
    pub fn is_true_list(&self) -> bool {
        match self {
            Value::Cons(cell) => cell.is_proper,
            atom => atom.is_nil(),
        }
    }

    /// The elements of a list, up to its first atom.
    pub fn iter(&self) -> impl Iterator<Item = &Value> + Clone {
        std::iter::successors(self.as_cons(), |(_, rest)| rest.as_cons()).map(|(item, _)| item)
    }

    #[inline]
    pub(crate) fn digest(&self) -> u32 {
        match self {
            Value::Small(n) => mix((n >> 32) as u32, *n as u32),
            Value::Number(number) => number.digest(),
            Value::Char(code) => mix(0x51ED, u32::from(*code)),
            Value::Str(bytes) => hash_bytes(0x57A1, bytes),
            Value::Symbol(symbol) => symbol.digest(),
            Value::Cons(cell) => cell.hash,
        }
    }
}

/// Compares trees, visiting each pair of shared cells once.
fn equal_cells(left: &Arc<Cons>, right: &Arc<Cons>) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        let is_shared = Arc::strong_count(left) > 1 || Arc::strong_count(right) > 1;
        if is_shared && !seen.insert((Arc::as_ptr(left), Arc::as_ptr(right))) {
            continue;
        }
        for pair in [(&left.cdr, &right.cdr), (&left.car, &right.car)] {
            match pair {
                (Value::Cons(a), Value::Cons(b)) if Arc::ptr_eq(a, b) => {}
                (Value::Cons(a), Value::Cons(b)) if a.hash == b.hash => pending.push((a, b)),
                (a, b) if a != b => return false,
                _ => {}
            }
        }
    }
    true
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Small(a), Value::Small(b)) => a == b,
            (Value::Symbol(a), Value::Symbol(b)) => a == b,
            (Value::Char(a), Value::Char(b)) => a == b,
            (Value::Str(a), Value::Str(b)) => a == b,
            (Value::Number(a), Value::Number(b)) => a == b,
            (Value::Cons(a), Value::Cons(b)) => {
                Arc::ptr_eq(a, b) || (a.hash == b.hash && equal_cells(a, b))
            }
            _ => false,
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.digest());
    }
}

/// Frees with a loop, since the derived drop would recurse once per element.
impl Drop for Cons {
    fn drop(&mut self) {
        fn take(value: &mut Value) -> Option<Cons> {
            match mem::replace(value, Value::NIL) {
                Value::Cons(cell) => Arc::into_inner(cell),
                _ => None,
            }
        }
        if !self.car.is_cons() && !self.cdr.is_cons() {
            return;
        }
        let mut pending: Vec<Cons> = take(&mut self.car).into_iter().collect();
        let mut next = take(&mut self.cdr);
        while let Some(mut cell) = next.take().or_else(|| pending.pop()) {
            pending.extend(take(&mut cell.car));
            next = take(&mut cell.cdr);
        }
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        if truth { Value::T } else { Value::NIL }
    }
}

impl From<Symbol> for Value {
    fn from(symbol: Symbol) -> Value {
        Value::Symbol(symbol)
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Value {
        Value::Small(integer)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Small(integer) => write!(out, "{integer}"),
            Value::Number(number) => number.fmt(out),
            Value::Char(code) => write!(out, "#\\{}", char::from(*code)),
            Value::Str(bytes) => write!(out, "{:?}", text_of(bytes)),
            Value::Symbol(symbol) => symbol.fmt(out),
            Value::Cons(_) => with_stack(|| {
                let (mut rest, mut separator) = (self, "(");
                while let Some((item, tail)) = rest.as_cons() {
                    write!(out, "{separator}{item:?}")?;
                    (rest, separator) = (tail, " ");
                }
                if rest.is_nil() { write!(out, ")") } else { write!(out, " . {rest:?})") }
            }),
        }
    }
}
