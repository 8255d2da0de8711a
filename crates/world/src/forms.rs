//! Taking forms apart and putting them together.

use crate::{Error, Result};
use clockstep_kernel::{Symbol, Value, with_stack};
use clockstep_syntax::{Printer, ReadContext, acl2, acl2_package, read_one, standard_packages};
use rustc_hash::FxHashSet;
use std::sync::OnceLock;

/// A list of the items. A `&str` stands for the symbol of that name in package `ACL2`.
#[macro_export]
macro_rules! form {
    ($($item:expr),* $(,)?) => {
        clockstep_kernel::Value::list([$($crate::forms::Part::part($item)),*])
    };
}

/// Returns an error about a malformed form.
#[macro_export]
macro_rules! refuse {
    ($($format:tt)*) => { return Err($crate::Error::new(format!($($format)*))) };
}

/// What [`form!`] accepts.
pub trait Part {
    fn part(self) -> Value;
}

impl Part for Value {
    fn part(self) -> Value {
        self
    }
}

impl Part for &Value {
    fn part(self) -> Value {
        self.clone()
    }
}

impl Part for Symbol {
    fn part(self) -> Value {
        self.into()
    }
}

impl Part for &str {
    fn part(self) -> Value {
        self.strip_prefix(':').map_or_else(|| acl2(self), Symbol::keyword).into()
    }
}

impl Part for usize {
    fn part(self) -> Value {
        Value::Small(self as i64)
    }
}

/// The form `(head . rest)`.
pub fn call(head: impl Part, rest: impl IntoIterator<Item = impl Part>) -> Value {
    Value::cons(head.part(), Value::list(rest.into_iter().map(Part::part)))
}

pub fn list(items: impl IntoIterator<Item = impl Part>) -> Value {
    Value::list(items.into_iter().map(Part::part))
}

pub fn quote(value: impl Part) -> Value {
    form!["QUOTE", value]
}

/// Reads `text`, with the part called `NAME` put for `$name`, and its elements for `$$name`.
pub fn template(text: &str, parts: &[(&str, &Value)]) -> Value {
    fn fill(form: &Value, parts: &[(&str, &Value)]) -> Value {
        let part = |form: &Value, prefix: &str| {
            let name = form.as_symbol()?.name().strip_prefix(prefix)?;
            parts.iter().find(|(known, _)| *known == name).map(|&(_, part)| part)
        };
        let Some((first, rest)) = form.as_cons() else {
            return part(form, "$").unwrap_or(form).clone();
        };
        match part(first, "$$") {
            Some(items) => Value::list_onto(items.iter().cloned(), fill(rest, parts)),
            None => Value::cons(fill(first, parts), fill(rest, parts)),
        }
    }
    let packages = standard_packages();
    let context = ReadContext::new(&packages, acl2_package()).without_spans();
    fill(&read_one(text, &context).expect("templates are well formed"), parts)
}

/// The name of a symbol of the language itself, or `""`, to `match` on.
pub fn word(symbol: Symbol) -> &'static str {
    if matches!(symbol.package(), "ACL2" | "COMMON-LISP") { symbol.name() } else { "" }
}

pub fn word_of(form: &Value) -> &'static str {
    form.as_symbol().map_or("", word)
}

/// The [`word`] that a list starts with.
pub fn head(form: &Value) -> &'static str {
    if form.is_cons() { word_of(form.car()) } else { "" }
}

pub fn unquoted(form: &Value) -> &Value {
    if head(form) == "QUOTE" { form.cdr().car() } else { form }
}

/// The name of a keyword, or `""`.
pub fn key(form: &Value) -> &'static str {
    form.as_symbol().filter(|symbol| symbol.is_keyword()).map_or("", Symbol::name)
}

/// A short rendering for messages.
pub fn brief(form: impl Part) -> String {
    Printer::acl2().abbreviate(4, 8).print(&form.part())
}

pub fn items(form: &Value) -> Result<Vec<&Value>> {
    if !form.is_true_list() {
        refuse!("expected a list, found {}", brief(form));
    }
    Ok(form.iter().collect())
}

pub fn count_of(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn wrong_count(form: &Value, expected: &str) -> Error {
    let (name, given) = (brief(form.car()), form.cdr().iter().count());
    Error::new(format!("{name} takes {expected}, but is given {given}")).about(form)
}

/// The first `N` arguments of a call, and the list of the others.
pub fn leading<const N: usize>(form: &Value) -> Result<([&Value; N], &Value)> {
    let (mut args, mut rest) = ([form; N], form.cdr());
    for arg in &mut args {
        let too_few = || wrong_count(form, &format!("at least {}", count_of(N, "argument")));
        (*arg, rest) = rest.as_cons().ok_or_else(too_few)?;
    }
    Ok((args, rest))
}

/// The arguments of a call that must have exactly `N`.
pub fn exactly<const N: usize>(form: &Value) -> Result<[&Value; N]> {
    match leading(form) {
        Ok((args, rest)) if rest.is_nil() => Ok(args),
        _ => Err(wrong_count(form, &count_of(N, "argument"))),
    }
}

/// The first `N` arguments of an event. The others may be a documentation string, `:doc`, and the
/// keywords among the words of `known`.
pub fn documented<'a, const N: usize>(form: &'a Value, known: &str) -> Result<[&'a Value; N]> {
    let (args, rest) = leading(form)?;
    match rest.car() {
        Value::Str(_) if rest.cdr().is_nil() => Ok(args),
        _ if key(rest.car()).is_empty() && !rest.car().is_nil() => exactly(form),
        _ if rest.cdr().is_nil() && rest.car().is_nil() => Ok(args),
        _ => Keywords::once(rest, &format!("DOC {known}")).map(|_| args),
    }
}

pub fn symbol(form: &Value) -> Result<Symbol> {
    form.as_symbol().ok_or_else(|| Error::new(format!("expected a name, found {}", brief(form))))
}

pub fn text(form: &Value) -> Result<String> {
    let Value::Str(bytes) = form else { refuse!("expected a string, found {}", brief(form)) };
    Ok(String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| clockstep_kernel::text_of(bytes)))
}

pub fn is_constant_name(name: Symbol) -> bool {
    let name = name.name();
    name.len() > 1 && name.starts_with('*') && name.ends_with('*')
}

pub fn variable(form: &Value) -> Result<Symbol> {
    let is_variable = |name: &Symbol| {
        let is_reserved = [Symbol::T, Symbol::NIL].contains(name) || name.name().starts_with('&');
        !is_reserved && !name.is_keyword() && !is_constant_name(*name)
    };
    let error = || Error::new(format!("{} cannot be a variable", brief(form)));
    form.as_symbol().filter(is_variable).ok_or_else(error)
}

/// Distinct variables.
pub fn variables<'a>(forms: impl IntoIterator<Item = &'a Value>) -> Result<Vec<Symbol>> {
    let mut names = Vec::new();
    for form in forms {
        let name = variable(form)?;
        if names.contains(&name) {
            refuse!("the variable {} is bound twice", brief(name));
        }
        names.push(name);
    }
    Ok(names)
}

/// A list, or a single item that stands for the list of itself.
pub fn one_or_many(form: &Value) -> Vec<&Value> {
    if form.is_true_list() { form.iter().collect() } else { vec![form] }
}

pub fn mentions(form: &Value, name: Symbol) -> bool {
    let is_within = || with_stack(|| form.iter().any(|item| mentions(item, name)));
    form.as_symbol() == Some(name) || (form.is_cons() && is_within())
}

/// A set of names, written with spaces between them.
pub struct Words(&'static str, OnceLock<FxHashSet<&'static str>>);

impl Words {
    pub const fn new(text: &'static str) -> Words {
        Words(text, OnceLock::new())
    }

    pub fn contains(&self, name: &str) -> bool {
        self.1.get_or_init(|| self.0.split_whitespace().collect()).contains(name)
    }
}

/// Keywords with their values.
pub struct Keywords<'a>(pub Vec<(&'static str, &'a Value)>);

impl<'a> Keywords<'a> {
    pub fn any(list: &'a Value) -> Result<Keywords<'a>> {
        let mut pairs = Vec::new();
        for pair in items(list)?.chunks(2) {
            match *pair {
                [name, value] if !key(name).is_empty() => pairs.push((key(name), value)),
                [name] if !key(name).is_empty() => refuse!("{} needs a value", brief(name)),
                _ => refuse!("expected a keyword, found {}", brief(pair[0])),
            }
        }
        Ok(Keywords(pairs))
    }

    /// Refuses a keyword that is not among the words of `known`.
    pub fn of(list: &'a Value, known: &str) -> Result<Keywords<'a>> {
        let keywords = Keywords::any(list)?;
        match keywords.0.iter().find(|(name, _)| !known.split_whitespace().any(|it| it == *name)) {
            Some((name, _)) => {
                Err(Error::unsupported(format!("the keyword :{name} is not supported here"))
                    .suggesting(name, known.split_whitespace()))
            }
            None => Ok(keywords),
        }
    }

    /// Also refuses a keyword that has two values, since only the first would be read.
    pub fn once(list: &'a Value, known: &str) -> Result<Keywords<'a>> {
        let keywords = Keywords::of(list, known)?;
        keywords.require_one_value(|_| true).map(|()| keywords)
    }

    pub fn require_one_value(&self, is_meant: impl Fn(&str) -> bool) -> Result<()> {
        match self.0.iter().find(|&&(name, value)| is_meant(name) && self.get(name) != Some(value))
        {
            Some((name, _)) => refuse!("the keyword :{name} is given two values"),
            None => Ok(()),
        }
    }

    pub fn get(&self, name: &str) -> Option<&'a Value> {
        self.0.iter().find(|(known, _)| *known == name).map(|&(_, value)| value)
    }

    /// The value, unless it is `nil`.
    pub fn given(&self, name: &str) -> Option<&'a Value> {
        self.get(name).filter(|value| !value.is_nil())
    }
}

/// The symbol of that name in the package of `model`, or in `ACL2` for a Common Lisp symbol.
pub fn beside(world: &crate::World, model: Symbol, name: &str) -> Symbol {
    match world.packages.get(model.package()) {
        Some(package) if model.package() != "COMMON-LISP" => package.intern(name),
        _ => acl2(name),
    }
}
