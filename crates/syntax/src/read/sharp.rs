//! The notations that begin with `#`.

use super::token::ends_token;
use super::{Parsed, Parser, unclosed};
use crate::ReadErrorKind::{MissingForm, UnknownCharacter, UnknownConstant};
use crate::print::CHARACTER_NAMES;
use crate::{Printer, number};
use clockstep_kernel::{Symbol, Value, with_stack};

/// What `#+` finds true.
const FEATURES: [&str; 6] = ["ACL2", "ANSI-CL", "CLOCKSTEP", "CLTL2", "COMMON-LISP", "HONS"];

impl Parser<'_> {
    /// What follows the `#` at `start`. `None` for a comment or a discarded form.
    pub(super) fn sharp(&mut self, start: usize) -> Parsed<Option<Value>> {
        self.at += self.rest().bytes().take_while(u8::is_ascii_digit).count();
        let digits = &self.text[start + 1..self.at];
        let letter = self.next().ok_or_else(|| self.error(start, MissingForm))?;
        let value = match (digits, letter.to_ascii_uppercase()) {
            ("", '|') => return self.block_comment(start).map(|()| None),
            ("", sign @ ('+' | '-')) => return self.conditional(start, sign == '+'),
            ("", '\\') => self.character(start)?,
            ("", '\'') => self.abbreviation(start, Symbol::lisp("FUNCTION"))?,
            ("", '{') if self.eat("\"\"\"") => self.long_string(start)?,
            ("", '!') => self.in_package(start)?,
            (_, '(') if self.is_skipping => self.list(start)?,
            (_, '.' | '=' | 'A' | 'C' | 'P' | 'S') if self.is_skipping => self.operand(start)?.0,
            _ if self.is_skipping => self.token().map(|_| Value::NIL)?,
            ("", '.') => self.constant(start)?,
            ("", 'C') => self.complex(start)?,
            ("", notation @ ('B' | 'O' | 'X' | 'U' | 'F')) => self.number(start, notation, 10)?,
            (_, notation @ ('R' | '=' | '#')) if let Ok(count) = digits.parse() => match notation {
                'R' => self.number(start, notation, count)?,
                '=' => self.label(start, count)?,
                _ => self.labels.get(&count).cloned().ok_or_else(|| {
                    self.malformed(start, format!("no finished form has the label #{count}="))
                })?,
            },
            (_, '(') => return Err(self.malformed(start, "the logic has no vectors")),
            (_, ':') => return Err(self.malformed(start, "every symbol needs a package")),
            _ => {
                let message = format!("`#{digits}{}` is not ACL2 syntax", letter.escape_debug());
                return Err(self.malformed(start, message));
            }
        };
        Ok(Some(value))
    }

    fn block_comment(&mut self, start: usize) -> Parsed<()> {
        let mut open = 1_usize;
        while open > 0 {
            if self.eat("|#") {
                open -= 1;
            } else if self.eat("#|") {
                open += 1;
            } else if self.next().is_none() {
                return Err(unclosed(start, 2, "block comment"));
            }
        }
        Ok(())
    }

    fn conditional(&mut self, start: usize, wanted: bool) -> Parsed<Option<Value>> {
        // The test counts even inside a discarded form: it decides where that form ends.
        let was_skipping = std::mem::replace(&mut self.is_skipping, false);
        let (test, _) = self.operand(start)?;
        let holds = has_feature(&test).ok_or_else(|| {
            self.malformed(start, "a feature test is a name, or `and`, `or` or `not` of tests")
        })?;
        self.is_skipping = was_skipping || holds != wanted;
        let (form, _) = self.operand(start)?;
        self.is_skipping = was_skipping;
        Ok((holds == wanted).then_some(form))
    }

    fn character(&mut self, start: usize) -> Parsed<Value> {
        let from = self.at;
        let first = self.next().ok_or_else(|| self.error(start, MissingForm))?;
        if !ends_token(first) {
            self.at += self.rest().find(ends_token).unwrap_or(self.rest().len());
        }
        let name = &self.text[from..self.at];
        let named = CHARACTER_NAMES.iter().find(|(_, known)| known.eq_ignore_ascii_case(name));
        match (named, u8::try_from(first)) {
            (Some(&(code, _)), _) => Ok(Value::Char(code)),
            (None, Ok(code)) if name.len() == first.len_utf8() => Ok(Value::Char(code)),
            _ if self.is_skipping => Ok(Value::NIL),
            _ => Err(self.error(start, UnknownCharacter(name.into()))),
        }
    }

    /// `#{"""..."""}`, in which nothing is an escape.
    fn long_string(&mut self, start: usize) -> Parsed<Value> {
        const CLOSER: &str = "\"\"\"}";
        let (text, _) = self.rest().split_once(CLOSER).ok_or(unclosed(start, 5, "string"))?;
        self.at += text.len() + CLOSER.len();
        Ok(Value::string(text))
    }

    /// `#!package form`.
    fn in_package(&mut self, start: usize) -> Parsed<Value> {
        if self.eat("\"") {
            self.name = self.string(self.at - 1)?.as_text().unwrap_or_default();
        } else {
            self.token()?;
        }
        let outer = self.package;
        if !self.is_skipping {
            self.package = self.find_package(start, self.name.trim_start_matches(':'))?;
        }
        let (form, _) = self.operand(start)?;
        self.package = outer;
        Ok(form)
    }

    fn constant(&mut self, start: usize) -> Parsed<Value> {
        let (name, _) = self.operand(start)?;
        name.as_symbol().and_then(|name| self.context.constants?(name)).ok_or_else(|| {
            let printer = Printer::new(self.package.clone()).abbreviate(2, 4);
            self.error(start, UnknownConstant(printer.print(&name)))
        })
    }

    fn complex(&mut self, start: usize) -> Parsed<Value> {
        let (parts, _) = self.operand(start)?;
        match (parts.car().to_rational(), parts.cdr().car().to_rational()) {
            (Some(real), Some(imaginary)) if parts.cdr().cdr().is_nil() => {
                Ok(Value::complex(real, imaginary))
            }
            _ => Err(self.malformed(start, "`#c` needs a list of two rationals")),
        }
    }

    /// A number in a radix (`#b`, `#o`, `#x`, `#r`), with underscores (`#u`) or a point (`#f`).
    fn number(&mut self, start: usize, mut notation: char, radix: u32) -> Parsed<Value> {
        self.token()?;
        let mut digits = self.name.clone();
        if matches!(notation, 'U' | 'F') {
            digits.retain(|c| c != '_');
        }
        if notation == 'U' && digits.starts_with(['B', 'O', 'X']) {
            notation = digits.remove(0);
        }
        let number = match (notation, radix) {
            ('F', _) => number::exact_float(&digits),
            ('B', _) => self.rational(start, &digits, 2)?,
            ('O', _) => self.rational(start, &digits, 8)?,
            ('X', _) => self.rational(start, &digits, 16)?,
            (_, 2..=36) => self.rational(start, &digits, radix)?,
            _ => return Err(self.malformed(start, "a radix is between 2 and 36")),
        };
        number.ok_or_else(|| self.malformed(start, "this is not a number in the notation given"))
    }

    fn label(&mut self, start: usize, label: u32) -> Parsed<Value> {
        // A comma must not travel with the label to a place outside its backquote.
        let backquotes = std::mem::take(&mut self.backquotes);
        let (form, _) = self.operand(start)?;
        self.backquotes = backquotes;
        self.labels.insert(label, form.clone());
        Ok(form)
    }
}

/// `None` if the test is malformed.
fn has_feature(test: &Value) -> Option<bool> {
    if let Some(feature) = test.as_symbol() {
        return Some(FEATURES.contains(&feature.name()));
    }
    let operands = test.cdr().iter().map(|operand| with_stack(|| has_feature(operand)));
    match (test.car().as_symbol()?.name(), &operands.collect::<Option<Vec<bool>>>()?[..]) {
        ("AND", truths) => Some(!truths.contains(&false)),
        ("OR", truths) => Some(truths.contains(&true)),
        ("NOT", [truth]) => Some(!truth),
        _ => None,
    }
}
