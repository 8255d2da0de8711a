//! Where decoding a file changes what ACL2 would read in it.
//!
//! ACL2 takes each byte of a file for a character. [`decode`](crate::decode) goes by the file's
//! encoding and unifies its line endings, which shows only within strings, characters and names.

use crate::read::ends_token;
use crate::source::{Encoding, characters};

/// The strings, characters and symbols of a file that ACL2 reads otherwise. Each comes as the offset
/// of the first difference in the text that [`decode`](crate::decode) gives, and a warning.
///
/// ACL2 cannot read UTF-16 or UTF-32 at all, so such a file has none.
pub fn differences_from_acl2(bytes: &[u8]) -> Vec<(usize, String)> {
    if bytes.is_ascii() && !bytes.contains(&b'\r') {
        return Vec::new();
    }
    let (text, encoding) = characters(bytes);
    let text = text.trim_start_matches('\u{feff}');
    let (mut found, mut at, mut dropped) = (Vec::new(), 0, 0);
    while at < text.len() && encoding != Encoding::Wide {
        let (length, kind) = lexeme(&text[at..]);
        let end = text.ceil_char_boundary(at + length);
        let mut difference = None;
        for (offset, c) in text[at..end].char_indices() {
            let is_crlf = text[at + offset..].starts_with("\r\n");
            if let (Some(kind), None) = (kind, &difference) {
                let how = describe(c, is_crlf, encoding);
                difference = how.map(|how| (at + offset - dropped, format!("a {kind} {how}")));
            }
            dropped += usize::from(is_crlf);
        }
        found.extend(difference);
        at = end;
    }
    found
}

/// How ACL2 and `decode` disagree on a character of the file, if they do.
fn describe(c: char, is_crlf: bool, encoding: Encoding) -> Option<String> {
    let (what, here, there) = match (c, encoding) {
        ('\r', _) if is_crlf => ("a CR LF line ending".to_owned(), "one newline", "two characters"),
        ('\r', _) => ("a CR".to_owned(), "a newline", "#\\Return"),
        ('\u{80}'..='\u{ff}', Encoding::Utf8) => {
            (format!("{c:?} in UTF-8"), "one character", "two, one for each byte")
        }
        // The logic has 256 characters, so any other is read as its bytes in UTF-8.
        ('\u{100}'.., Encoding::Windows1252) => {
            (format!("{c:?} in Windows-1252"), "its bytes in UTF-8", "one character")
        }
        _ => return None,
    };
    Some(format!("has {what}, which is read as {here}; ACL2 reads {there}"))
}

/// The length in bytes of what the text begins with, and what that is if its characters matter.
fn lexeme(text: &str) -> (usize, Option<&'static str>) {
    let through = |closer: &str, from: usize| {
        text[from..].find(closer).map_or(text.len(), |at| from + at + closer.len())
    };
    match text.as_bytes() {
        [b';', ..] => (text.find(['\n', '\r']).unwrap_or(text.len()), None),
        [b'#', b'|', ..] => (block_comment(text.as_bytes()), None),
        [b'#', b'\\', ..] => (3, Some("character")),
        [b'#', b'{', b'"', b'"', b'"', ..] => (through("\"\"\"}", 5), Some("string")),
        [b'"', ..] => (quoted(text.as_bytes()), Some("string")),
        [b'|', ..] => (quoted(text.as_bytes()), Some("symbol")),
        [b'\\', ..] => (2, Some("symbol")),
        _ if text.starts_with(ends_token) => (1, None),
        _ => {
            let end = text.find(|c| ends_token(c) || c == '|' || c == '\\');
            (end.unwrap_or(text.len()), Some("symbol"))
        }
    }
}

/// The length of a text up to and with the next unescaped copy of its first byte.
fn quoted(text: &[u8]) -> usize {
    let mut at = 1;
    while at < text.len() && text[at] != text[0] {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    at + 1
}

fn block_comment(text: &[u8]) -> usize {
    let (mut at, mut open) = (2, 1_usize);
    while at < text.len() && open > 0 {
        (at, open) = match text[at..] {
            [b'|', b'#', ..] => (at + 2, open - 1),
            [b'#', b'|', ..] => (at + 2, open + 1),
            _ => (at + 1, open),
        };
    }
    at
}
