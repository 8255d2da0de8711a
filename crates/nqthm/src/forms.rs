//! Building ACL2's forms, and taking Nqthm's apart.
//!
//! Nqthm has no packages, so in a script only a symbol's name counts.

use crate::Result;
use clockstep_books::Error;
use clockstep_kernel::{Symbol, Value};
use clockstep_syntax::{Printer, acl2};

/// A list. A string stands for a symbol of the package `ACL2`, or for a keyword.
macro_rules! form {
    ($($part:expr),* $(,)?) => {
        clockstep_kernel::Value::list([$($crate::forms::Part::into_form($part)),*])
    };
}

pub trait Part {
    fn into_form(self) -> Value;
}

impl Part for &str {
    fn into_form(self) -> Value {
        self.strip_prefix(':').map_or_else(|| acl2(self), Symbol::keyword).into()
    }
}

impl Part for Symbol {
    fn into_form(self) -> Value {
        self.into()
    }
}

impl Part for Value {
    fn into_form(self) -> Value {
        self
    }
}

impl Part for &Value {
    fn into_form(self) -> Value {
        self.clone()
    }
}

pub fn list(items: impl IntoIterator<Item = impl Part>) -> Value {
    Value::list(items.into_iter().map(Part::into_form))
}

pub fn call(head: impl Part, args: impl IntoIterator<Item = impl Part>) -> Value {
    Value::cons(head.into_form(), list(args))
}

pub fn quote(value: impl Part) -> Value {
    form!["QUOTE", value]
}

/// The name of a symbol, and the empty string for anything else.
pub fn word(form: &Value) -> &'static str {
    form.as_symbol().filter(|symbol| !symbol.is_keyword()).map_or("", Symbol::name)
}

/// The word that a list starts with.
pub fn head(form: &Value) -> &'static str {
    if form.is_cons() { word(form.car()) } else { "" }
}

pub fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

pub fn brief(form: &Value) -> String {
    Printer::acl2().abbreviate(4, 8).print(form)
}

/// An error that blames a form.
pub fn malformed(form: &Value, complaint: &str) -> Error {
    Error::new(format!("{} {complaint}", brief(form))).about(form)
}

pub fn items(form: &Value) -> Result<Vec<&Value>> {
    if form.is_true_list() {
        Ok(form.iter().collect())
    } else {
        Err(malformed(form, "is not a list"))
    }
}

pub fn count_of_arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}

/// The arguments of a call, of which all but the first `required` may be left out for `NIL`.
pub fn optional_arguments<const N: usize>(form: &Value, required: usize) -> Result<[&Value; N]> {
    static NIL: Value = Value::NIL;
    let given = items(form)?.split_off(1);
    if (required..=N).contains(&given.len()) {
        return Ok(std::array::from_fn(|index| given.get(index).copied().unwrap_or(&NIL)));
    }
    let least = if required < N { format!("{required} to ") } else { String::new() };
    let (name, most, given) = (brief(form.car()), count_of_arguments(N), given.len());
    Err(Error::new(format!("{name} takes {least}{most}, not {given}")).about(form))
}

pub fn arguments<const N: usize>(form: &Value) -> Result<[&Value; N]> {
    optional_arguments(form, N)
}
