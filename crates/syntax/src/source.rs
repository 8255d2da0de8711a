//! Source text: decoding it, and naming places in it.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

/// A range of bytes in a source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset just past the last byte.
    pub end: usize,
}

/// A place as an editor shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

/// A named text. Clones share it.
#[derive(Clone, Debug)]
pub struct Source(Arc<Contents>);

#[derive(Debug)]
struct Contents {
    name: String,
    text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// A source with this text, less any byte-order mark and with every line ending in LF.
    pub fn new(name: impl Into<String>, text: &str) -> Source {
        let (name, text) = (name.into(), normalize(text));
        Source(Arc::new(Contents { name, text, line_starts: OnceLock::new() }))
    }

    /// A source with the contents of a file, in any encoding that [`decode`] knows.
    pub fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Source {
        Source::new(name, &decode(bytes))
    }

    /// The name given, usually a path.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text that spans refer to.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The text of a span; empty if the span is not one of this source.
    pub fn slice(&self, span: Span) -> &str {
        self.text().get(span.start..span.end).unwrap_or("")
    }

    /// Where a byte offset lies. Offsets past the end mean the end.
    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text().floor_char_boundary(offset);
        let line = self.line_starts().partition_point(|&start| start <= offset);
        let before = &self.text()[self.line_starts()[line - 1]..offset];
        Position { line, column: before.chars().count() + 1 }
    }

    /// The text of a line, counted from 1, without its ending; empty if there is no such line.
    pub fn line(&self, line: usize) -> &str {
        let start = self.line_starts().get(line.wrapping_sub(1));
        start.and_then(|&start| self.text()[start..].lines().next()).unwrap_or("")
    }

    fn line_starts(&self) -> &[usize] {
        self.0.line_starts.get_or_init(|| {
            let after_newlines = self.text().match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(after_newlines).collect()
        })
    }
}

/// The text of a file, however it was saved.
///
/// UTF-16 and UTF-32 are known by their byte-order mark or, without one, by where the zero bytes
/// of ASCII characters fall. Anything else is UTF-8 if it is valid as such, and otherwise Latin-1
/// with the Windows extensions. The mark is dropped and every line ends in LF.
pub fn decode(bytes: &[u8]) -> String {
    normalize(&characters(bytes).0)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Windows1252,
    /// UTF-16 or UTF-32.
    Wide,
}

/// The characters of a file, with its line endings as they are.
pub(crate) fn characters(bytes: &[u8]) -> (Cow<'_, str>, Encoding) {
    let wide = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => {
            let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
            return match std::str::from_utf8(bytes) {
                Ok(text) => (text.into(), Encoding::Utf8),
                Err(_) => {
                    (bytes.iter().copied().map(windows_1252).collect(), Encoding::Windows1252)
                }
            };
        }
    };
    (wide.into(), Encoding::Wide)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let extension = byte.checked_sub(0x80).and_then(|at| FROM_0X80.chars().nth(at.into()));
    extension.unwrap_or(byte.into())
}

fn normalize(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}');
    // DOS editors end a file with control-Z.
    let text = text.strip_suffix('\x1a').unwrap_or(text);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}
