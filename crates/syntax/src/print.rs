//! Values as text that reads back, on one line.

use crate::packages::QUOTE;
use crate::{acl2_package, number};
use clockstep_kernel::{Package, Symbol, Value, bytes_of, text_of, with_stack};
use std::borrow::Cow;
use std::fmt::Write;

pub(crate) const CHARACTER_NAMES: [(u8, &str); 6] = [
    (b' ', "Space"),
    (b'\t', "Tab"),
    (b'\n', "Newline"),
    (0x0c, "Page"),
    (0x7f, "Rubout"),
    (b'\r', "Return"),
];

/// The most characters in an abbreviated value, before it is abbreviated further.
const BRIEF_SIZE: usize = 1 << 18;
/// The most characters that are then shown of an atom.
const ATOM_SIZE: usize = 100;

/// Prints values as ACL2 does.
#[derive(Clone, Debug)]
pub struct Printer {
    package: Package,
    is_lowercase: bool,
    is_escaping: bool,
    pub(crate) width: usize,
    pub(crate) max_depth: usize,
    pub(crate) max_length: usize,
    pub(crate) max_size: usize,
    max_atom: usize,
}

impl Printer {
    /// A printer whose output reads back in `package`.
    pub fn new(package: Package) -> Printer {
        let [max_depth, max_length, max_size, max_atom] = [usize::MAX; 4];
        Printer {
            package,
            is_lowercase: false,
            is_escaping: false,
            width: 77,
            max_depth,
            max_length,
            max_size,
            max_atom,
        }
    }

    /// A printer for the package `ACL2`.
    pub fn acl2() -> Printer {
        Printer::new(acl2_package())
    }

    /// Prints symbols in lower case, as people write them.
    #[must_use]
    pub fn lowercase(self) -> Printer {
        Printer { is_lowercase: true, ..self }
    }

    /// Writes a character that is not printable ASCII by its code, as `\x1B;` in a string or a name
    /// and as `#\x1B` alone. That does not read back, but no two values then look alike.
    #[must_use]
    pub fn escaping(self) -> Printer {
        Printer { is_escaping: true, ..self }
    }

    /// Sets the width that [`pretty`](Self::pretty) aims for. The default is 77.
    #[must_use]
    pub fn width(self, width: usize) -> Printer {
        Printer { width, ..self }
    }

    /// Prints `#` for lists inside `depth` others, and `...` for elements past the first `length`.
    #[must_use]
    pub fn abbreviate(self, depth: usize, length: usize) -> Printer {
        Printer { max_depth: depth, max_length: length, ..self.within(BRIEF_SIZE) }
    }

    /// Prints only an outline of a value whose text would have more than about `size` characters.
    ///
    /// A small value can have a text of any length, if its parts are shared.
    #[must_use]
    pub fn within(self, size: usize) -> Printer {
        Printer { max_size: size.min(self.max_size), ..self }
    }

    /// Whether the value's text keeps to the size given to [`within`](Self::within).
    pub fn fits(&self, value: &Value) -> bool {
        self.max_size == usize::MAX || self.measure(value, 0, &mut { self.max_size }).is_some()
    }

    /// Takes the length of the value's text from `room`, and stops when none is left.
    fn measure(&self, mut value: &Value, depth: usize, room: &mut usize) -> Option<()> {
        while let Some(inner) = quoted(value) {
            (*room, value) = (room.checked_sub(1)?, inner);
        }
        for _ in 0..self.max_length {
            let Some((item, rest)) = value.as_cons().filter(|_| depth < self.max_depth) else {
                break;
            };
            (*room, value) = (room.checked_sub(1)?, rest);
            match item {
                Value::Cons(_) => with_stack(|| self.measure(item, depth + 1, room))?,
                atom => *room = room.checked_sub(atom_size(atom))?,
            }
        }
        *room = room.checked_sub(atom_size(value))?;
        Some(())
    }

    /// The printer of an outline, if the value needs one.
    pub(crate) fn outlining(&self, value: &Value) -> Option<Printer> {
        (!self.fits(value)).then(|| Printer {
            max_depth: self.max_depth.min(3),
            max_length: self.max_length.min(4),
            max_size: usize::MAX,
            max_atom: ATOM_SIZE,
            ..self.clone()
        })
    }

    /// The value, with no line breaks but those inside strings.
    pub fn print(&self, value: &Value) -> String {
        let mut out = String::new();
        self.outlining(value).as_ref().unwrap_or(self).write(value, 0, &mut out);
        out
    }

    /// The symbol, with a package prefix and bars where it needs them.
    pub fn symbol(&self, symbol: Symbol) -> String {
        self.print(&symbol.into())
    }

    fn write(&self, value: &Value, depth: usize, out: &mut String) {
        match value {
            _ if atom_size(value) > self.max_atom => match value {
                Value::Str(bytes) => _ = write!(out, "#<string of {} characters>", bytes.len()),
                Value::Symbol(it) => _ = write!(out, "#<symbol of {} characters>", it.name().len()),
                _ => _ = write!(out, "#<number of about {} digits>", atom_size(value)),
            },
            Value::Small(_) | Value::Number(_) => _ = write!(out, "{value:?}"),
            Value::Char(code) => match CHARACTER_NAMES.iter().find(|(named, _)| named == code) {
                Some((_, name)) => out.extend(["#\\", name]),
                None if self.escapes(*code) => _ = write!(out, "#\\x{code:02X}"),
                None => out.extend(['#', '\\', char::from(*code)]),
            },
            Value::Str(bytes) => self.write_delimited(bytes, '"', out),
            Value::Symbol(symbol) => self.write_symbol(*symbol, out),
            Value::Cons(_) if depth >= self.max_depth => out.push('#'),
            Value::Cons(_) => with_stack(|| self.write_list(value, depth, out)),
        }
    }

    fn write_list(&self, list: &Value, depth: usize, out: &mut String) {
        if let Some(quoted) = quoted(list) {
            out.push('\'');
            return self.write(quoted, depth, out);
        }
        let (mut rest, mut length) = (list, 0);
        while let Some((item, tail)) = rest.as_cons() {
            out.push(if length == 0 { '(' } else { ' ' });
            if length == self.max_length {
                return out.push_str("...)");
            }
            self.write(item, depth + 1, out);
            (rest, length) = (tail, length + 1);
        }
        if !rest.is_nil() {
            out.push_str(" . ");
            self.write(rest, depth, out);
        }
        out.push(')');
    }

    fn write_symbol(&self, symbol: Symbol, out: &mut String) {
        if symbol.is_keyword() {
            out.push(':');
        } else if symbol.package() != self.package.name()
            && self.package.imports().binary_search(&symbol).is_err()
        {
            self.write_name(symbol.package(), out);
            out.push_str("::");
        }
        self.write_name(symbol.name(), out);
    }

    fn write_name(&self, name: &str, out: &mut String) {
        let is_plain = |byte: u8| {
            byte.is_ascii_graphic()
                && !byte.is_ascii_lowercase()
                && !b"()'`,\";:#|\\".contains(&byte)
        };
        if !name.bytes().all(is_plain)
            || name.bytes().all(|byte| byte == b'.')
            || number::is_potential_number(name)
        {
            self.write_delimited(&bytes_of(name), '|', out);
        } else if self.is_lowercase {
            out.extend(name.chars().map(|c| c.to_ascii_lowercase()));
        } else {
            out.push_str(name);
        }
    }

    fn escapes(&self, code: u8) -> bool {
        self.is_escaping && !(b' '..=b'~').contains(&code)
    }

    fn write_delimited(&self, bytes: &[u8], delimiter: char, out: &mut String) {
        let text = if self.is_escaping { text_of(bytes).into() } else { display_text(bytes) };
        out.push(delimiter);
        for c in text.chars() {
            match u8::try_from(c) {
                Ok(code) if self.escapes(code) => _ = write!(out, "\\x{code:02X};"),
                _ if c == delimiter || c == '\\' => out.extend(['\\', c]),
                _ => out.push(c),
            }
        }
        out.push(delimiter);
    }
}

/// About how many characters an atom's text has.
fn atom_size(value: &Value) -> usize {
    match value {
        Value::Str(bytes) => bytes.len() + 2,
        Value::Symbol(symbol) => symbol.name().len(),
        _ => 1 + value.bit_size() * 301 / 1000,
    }
}

/// The `x` of `(quote x)`.
pub(crate) fn quoted(value: &Value) -> Option<&Value> {
    let (operand, rest) = value.cdr().as_cons()?;
    (value.car().as_symbol() == Some(*QUOTE) && rest.is_nil()).then_some(operand)
}

/// Undoes [`bytes_of`]: Latin-1, except where the bytes spell a wider character in UTF-8.
pub(crate) fn display_text(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes)
        && text.is_ascii()
    {
        return text.into();
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\u{100}'.. => text.push(c),
                _ => text.extend(c.encode_utf8(&mut [0; 4]).bytes().map(char::from)),
            }
        }
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text.into()
}
