//! Strings, symbols and decimal numbers.

use super::{Item, Parsed, Parser, unclosed};
use crate::ReadErrorKind::{Float, UnknownPackage};
use crate::{acl2, number};
use clockstep_kernel::{Package, Symbol, Value};

/// Includes the no-break space and stray byte-order marks, which pasted text brings along.
pub(super) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r' | '\x0c' | '\u{a0}' | '\u{feff}')
}

pub(crate) fn ends_token(c: char) -> bool {
    is_space(c) || matches!(c, '(' | ')' | '"' | '\'' | '`' | ',' | ';')
}

/// What is known of a token beside its name.
#[derive(Default)]
pub(super) struct Token {
    has_escape: bool,
    /// Where in the name the colons that were not escaped are: the first, the last, how many.
    colons: Option<(usize, usize, usize)>,
}

impl<'a> Parser<'a> {
    /// The rest of a string that opened at `start`.
    pub(super) fn string(&mut self, start: usize) -> Parsed<Value> {
        let mut text = String::new();
        loop {
            let plain = self.rest().find(['"', '\\']).ok_or(unclosed(start, 1, "string"))?;
            text.push_str(&self.rest()[..plain]);
            self.at += plain;
            if self.next() == Some('"') {
                return Ok(Value::string(&text));
            }
            text.extend(self.next());
        }
    }

    /// Reads a token, perhaps empty, into `self.name`: in upper case and without its escapes.
    pub(super) fn token(&mut self) -> Parsed<Token> {
        let (mut token, mut open_bar) = (Token::default(), None);
        self.name.clear();
        while let Some(c) = self.peek().filter(|&c| open_bar.is_some() || !ends_token(c)) {
            let at = self.at;
            self.at += c.len_utf8();
            match c {
                '\\' => {
                    let escaped = self.next().ok_or(unclosed(at, 1, "escape"))?;
                    self.name.push(escaped);
                    token.has_escape = true;
                }
                '|' => (open_bar, token.has_escape) = (open_bar.xor(Some(at)), true),
                _ if open_bar.is_some() => self.name.push(c),
                ':' => {
                    let here = self.name.len();
                    let (first, _, count) = token.colons.unwrap_or((here, here, 0));
                    token.colons = Some((first, here, count + 1));
                    self.name.push(c);
                }
                _ if c.is_control() || matches!(c, '‘' | '’' | '“' | '”') => {
                    return Err(self.malformed(at, stray_character(c)));
                }
                _ => self.name.push(c.to_ascii_uppercase()),
            }
        }
        open_bar.map_or(Ok(token), |at| Err(unclosed(at, 1, "symbol in bars")))
    }

    /// A number, a symbol or the dot.
    pub(super) fn atom(&mut self) -> Parsed<Item> {
        let start = self.at;
        let token = self.token()?;
        if self.is_skipping {
            return Ok(Item::Form(Value::NIL));
        }
        if !token.has_escape && self.name.starts_with(|c| matches!(c, '0'..='9' | '+' | '-' | '.'))
        {
            if self.name == "." {
                return Ok(Item::Dot);
            }
            if self.name.bytes().all(|byte| byte == b'.') {
                return Err(self.malformed(start, "a name of dots alone needs bars around it"));
            }
            if let Some(number) = self.rational(start, &self.name, 10)? {
                return Ok(Item::Form(number));
            }
            if number::is_float(&self.name) {
                return Err(self.error(start, Float(self.text[start..self.at].into())));
            }
        }
        self.symbol(start, &token).map(|symbol| Item::Form(symbol.into()))
    }

    pub(super) fn rational(&self, start: usize, text: &str, radix: u32) -> Parsed<Option<Value>> {
        number::rational(text, radix).map_err(|_| self.malformed(start, "this ratio divides by 0"))
    }

    fn symbol(&self, start: usize, token: &Token) -> Parsed<Symbol> {
        let Some((first, last, count)) = token.colons else {
            return Ok(self.package.intern(&self.name));
        };
        let (prefix, name) = (&self.name[..first], &self.name[last + 1..]);
        if count > 2 || last - first != count - 1 || (name.is_empty() && !token.has_escape) {
            return Err(self.malformed(start, "a symbol is written NAME, :NAME or PACKAGE::NAME"));
        }
        if prefix.is_empty() {
            return Ok(Symbol::keyword(name));
        }
        let symbol = self.find_package(start, prefix)?.intern(name);
        let is_external = || symbol.is_keyword() || (prefix != "ACL2" && symbol == acl2(name));
        if count == 1 && !(is_external() && symbol.package() == prefix) {
            return Err(self.malformed(start, format!("write two colons: {prefix}::{name}")));
        }
        Ok(symbol)
    }

    pub(super) fn find_package(&self, start: usize, name: &str) -> Parsed<&'a Package> {
        let package = self.context.packages.get(name);
        package.ok_or_else(|| self.error(start, UnknownPackage(name.into())))
    }
}

fn stray_character(c: char) -> String {
    match c {
        '‘' | '’' => format!("{c} is a typographic quote: write '"),
        '“' | '”' => format!("{c} is a typographic quote: write \""),
        _ => format!("the control character U+{:04X} cannot be part of a name", u32::from(c)),
    }
}
