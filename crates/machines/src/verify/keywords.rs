//! The keyword arguments of an event.

use super::Result;
use crate::advice::nearest;
use clockstep_books::Error;
use clockstep_kernel::{Symbol, Value};

pub struct Keywords {
    form: Value,
    /// Each keyword, with the tail of the form that it begins.
    pairs: Vec<(&'static str, Value)>,
}

impl Keywords {
    /// Reads `(event name :keyword value ...)`.
    pub fn of_event(form: &Value, allowed: &[&str]) -> Result<(Symbol, Keywords)> {
        let name = form.cdr().car().as_symbol();
        let name = name.filter(|it| !it.is_keyword() && ![Symbol::NIL, Symbol::T].contains(it));
        let name = name.ok_or_else(|| Error::new("this event needs a name first").about(form))?;
        Ok((name, Keywords::new(form, form.cdr().cdr(), allowed)?))
    }

    /// Reads the pairs in `rest`, which is a tail of `form`.
    fn new(form: &Value, mut rest: &Value, allowed: &[&str]) -> Result<Keywords> {
        let mut pairs: Vec<(&str, Value)> = Vec::new();
        while !rest.is_nil() {
            let key = rest.car().as_symbol().filter(|key| key.is_keyword()).map(Symbol::name);
            let fault = match key {
                None => "a keyword should come here".to_owned(),
                Some(key) if !allowed.contains(&key) => format!("{} is unknown here", spell(key)),
                Some(key) if !rest.cdr().is_cons() => format!("{} has no value", spell(key)),
                Some(key) if pairs.iter().any(|(seen, _)| *seen == key) => {
                    format!("{} is given twice", spell(key))
                }
                Some(key) => {
                    pairs.push((key, rest.clone()));
                    rest = rest.cdr().cdr();
                    continue;
                }
            };
            let mut error = Error::new(fault);
            let word = rest.car().as_symbol().map(Symbol::name).filter(|_| rest.is_cons());
            let meant = word.and_then(|word| nearest(word, allowed.iter().copied()));
            error.notes.extend(
                meant.filter(|_| meant != key).map(|it| format!("did you mean {}?", spell(it))),
            );
            let allowed: Vec<String> = allowed.iter().map(|key| spell(key)).collect();
            let note = format!("the keywords are {}", allowed.join(" "));
            return Err(error.note(note).about(rest.car()).about(rest).about(form));
        }
        Ok(Keywords { form: form.clone(), pairs })
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.tail(key).map(|tail| tail.cdr().car())
    }

    fn tail(&self, key: &str) -> Option<&Value> {
        self.pairs.iter().find(|(name, _)| *name == key).map(|(_, tail)| tail)
    }

    pub fn required(&self, key: &str) -> Result<&Value> {
        self.get(key).ok_or_else(|| self.fault(key, "is missing"))
    }

    /// Empty if the keyword is absent.
    pub fn list(&self, key: &str) -> Result<Vec<Value>> {
        match self.get(key).unwrap_or(&Value::NIL) {
            list if list.is_true_list() => Ok(list.iter().cloned().collect()),
            _ => Err(self.fault(key, "must be a list")),
        }
    }

    pub fn symbols(&self, key: &str) -> Result<Vec<Symbol>> {
        let names: Option<_> = self.list(key)?.iter().map(Value::as_symbol).collect();
        names.ok_or_else(|| self.fault(key, "must be a list of names"))
    }

    pub fn symbol(&self, key: &str) -> Result<Option<Symbol>> {
        let name =
            |value: &Value| value.as_symbol().ok_or_else(|| self.fault(key, "must be a name"));
        self.get(key).map(name).transpose()
    }

    /// Reads a list of `(pc :keyword value ...)`.
    pub fn by_pc(&self, key: &str, allowed: &[&str]) -> Result<Vec<(Value, Keywords)>> {
        let mut entries: Vec<(Value, Keywords)> = Vec::new();
        for entry in self.list(key)? {
            let pc = unquoted(entry.car());
            if !entry.is_cons() || pc.as_symbol().is_some_and(Symbol::is_keyword) {
                let error = self.fault(key, "must be a list of (pc :keyword value ...)");
                return Err(error.note(match entry.is_cons() {
                    true => "an entry begins with the pc of the loop's first instruction",
                    false => "even a single entry needs parentheses of its own",
                }));
            }
            if entries.iter().any(|(known, _)| known == pc) {
                return Err(Error::new("this pc has an entry already").about(&entry));
            }
            entries.push((pc.clone(), Keywords::new(&entry, entry.cdr(), allowed)?));
        }
        Ok(entries)
    }

    pub fn fault(&self, key: &str, complaint: &str) -> Error {
        self.blame(key, Error::new(format!("{} {complaint}", spell(key))))
    }

    /// Points an error at a keyword's value, or at the keyword if that is an atom.
    pub fn blame(&self, key: &str, error: Error) -> Error {
        let tail = self.tail(key).unwrap_or(&Value::NIL);
        error.about(tail.cdr().car()).about(tail).about(&self.form)
    }
}

fn spell(key: &str) -> String {
    format!(":{}", key.to_lowercase())
}

/// A constant that may be written with or without a quote.
pub fn unquoted(form: &Value) -> &Value {
    if form.car().as_symbol() == Some(Symbol::lisp("QUOTE")) { form.cdr().car() } else { form }
}
