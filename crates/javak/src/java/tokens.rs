//! A pass over the tokens, for the places where the parser's grammar is not Java's.
//!
//! The parser gets a text of the same length, so its spans hold of the file. In that text comments
//! are blank, each integer literal is plain digits, and parentheses that it would misread are gone.

use crate::problem::{Result, Span, refuse};
use rustc_hash::FxHashMap;

const PRIMITIVE_TYPES: [&str; 8] =
    ["boolean", "byte", "char", "double", "float", "int", "long", "short"];

const OTHER_RESERVED_WORDS: &str = "_ abstract assert break case catch class const continue \
    default do else enum extends false final finally for goto if implements import instanceof \
    interface native new null package private protected public return static strictfp super \
    switch synchronized this throw throws transient true try void volatile while";

const ASSIGNMENTS: [&str; 12] =
    ["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", ">>>="];

pub(super) fn is_reserved(word: &str) -> bool {
    PRIMITIVE_TYPES.contains(&word) || OTHER_RESERVED_WORDS.split(' ').any(|it| it == word)
}

/// Whether it is spelt as an `int` or `long` literal, of whatever size (JLS 3.10.1).
pub(super) fn is_integer_literal(word: &str) -> bool {
    let word = word.strip_suffix(['l', 'L']).unwrap_or(word);
    let (radix, digits) = match word.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (16, digits),
        Some(("0b" | "0B", digits)) => (2, digits),
        _ => (if word.starts_with('0') { 8 } else { 10 }, word),
    };
    let is_digit = |it: char| it.is_digit(radix);
    digits.starts_with(is_digit)
        && digits.ends_with(is_digit)
        && digits.chars().all(|it| is_digit(it) || it == '_')
}

fn is_word_part(character: char) -> bool {
    character.is_alphanumeric() || "_$".contains(character)
}

fn is_name(token: &str) -> bool {
    token.starts_with(|it: char| is_word_part(it) && !it.is_ascii_digit()) && !is_reserved(token)
}

/// The length of the quoted text at the start, or of all that is left.
fn quoted_length(text: &str, quote: &str) -> usize {
    let mut at = quote.len();
    while at < text.len() && !text.as_bytes()[at..].starts_with(quote.as_bytes()) {
        at += if text.as_bytes()[at] == b'\\' { 2 } else { 1 };
    }
    text.len().min(at + quote.len())
}

/// The parentheses that the parser does not see, each with the offset of its mate.
#[derive(Default)]
pub(super) struct Parentheses(FxHashMap<usize, usize>);

impl Parentheses {
    /// Widens a span that has only one of a pair.
    pub fn balance(&self, source: &str, mut span: Span) -> Span {
        let has_mate = |at: usize, span: &Span| self.0.get(&at).is_some_and(|it| span.contains(it));
        loop {
            let before = source[..span.start].trim_end().len().saturating_sub(1);
            let after = source.len() - source[span.end..].trim_start().len();
            if before < span.start && has_mate(before, &span) {
                span.start = before;
            } else if has_mate(after, &span) {
                span.end = after + 1;
            } else {
                return span;
            }
        }
    }
}

pub(super) struct Respelled {
    pub text: Vec<u8>,
    pub comments: Vec<Span>,
    pub parentheses: Parentheses,
}

impl Respelled {
    pub fn new(source: &str) -> Result<Respelled> {
        let (comments, parentheses) = Default::default();
        let mut respelled = Respelled { text: source.into(), comments, parentheses };
        let tokens = respelled.scan(source)?;
        respelled.drop_parentheses(source, &tokens);
        Ok(respelled)
    }

    /// Gives the words, the quoted texts, and each other character alone.
    fn scan(&mut self, source: &str) -> Result<Vec<Span>> {
        let (mut tokens, mut at) = (Vec::new(), 0);
        while let Some(first) = source[at..].chars().next() {
            let rest = &source[at..];
            let length = match first {
                '/' if rest.starts_with("//") => rest.find(['\r', '\n']).unwrap_or(rest.len()),
                '/' if rest.starts_with("/*") => match rest[2..].find("*/") {
                    Some(inner) => inner + 4,
                    None => refuse!(at..at + 2, "this comment does not end"),
                },
                '"' if rest.starts_with("\"\"\"") => quoted_length(rest, &rest[..3]),
                '"' | '\'' => quoted_length(rest, &rest[..1]),
                _ if is_word_part(first) => rest.find(|it| !is_word_part(it)).unwrap_or(rest.len()),
                _ => first.len_utf8(),
            };
            let (span, (token, after)) = (at..at + length, rest.split_at(length));
            if first == '/' && length > 1 {
                self.text[span.clone()].fill(b' ');
                self.comments.push(span);
            } else if first.is_ascii_whitespace() || rest == "\u{1a}" {
                // A file may end with Ctrl-Z (JLS 3.5).
                self.text[at] = if first == '\n' { b'\n' } else { b' ' };
            } else {
                let is_in_fraction = source[..at].ends_with('.') || after.starts_with('.');
                if is_integer_literal(token) && !is_in_fraction {
                    self.text[span.clone()].fill(b'1');
                }
                tokens.push(span);
            }
            at += length;
        }
        Ok(tokens)
    }

    /// The parser takes `(x) - y` for a cast, which needs a primitive type there (JLS 15.16), and
    /// does not know that `(x) = y` assigns to `x` (JLS 15.8.5).
    fn drop_parentheses(&mut self, source: &str, tokens: &[Span]) {
        let token = |index: usize| &source[tokens[index].clone()];
        // Each `(` that is open, and whether it holds no operator but `.` so far.
        let (mut open, mut pairs) = (Vec::new(), Vec::new());
        for index in 0..tokens.len() {
            match token(index) {
                "(" => open.push((index, true)),
                ")" => pairs.extend(open.pop().filter(|it| it.1).map(|it| (it.0, index))),
                other if other == "." || other.starts_with(is_word_part) => {}
                _ => open.last_mut().into_iter().for_each(|it| it.1 = false),
            }
        }
        // From the right, since `((x)) = y` loses both pairs.
        let mut assigned = None;
        for (left, right) in pairs.into_iter().rev().filter(|&(left, _)| left > 0) {
            let next = tokens.get(right + 1).map_or("", |span| &source[span.start..]);
            let is_assigned = assigned == Some(right + 1)
                || (ASSIGNMENTS.iter().any(|it| next.starts_with(it)) && !next.starts_with("=="));
            let is_misread = next.starts_with(['+', '-'])
                && !next.starts_with("->")
                && (left + 1..right).step_by(2).all(|it| is_name(token(it)))
                && (left + 2..right).step_by(2).all(|it| token(it) == ".");
            let before = token(left - 1);
            let is_grouping = !before.starts_with(is_word_part)
                || ["return", "else", "do", "assert", "throw"].contains(&before);
            let has_variable = is_name(token(right - 1)) || token(right - 1) == ")";
            if is_grouping && has_variable && (is_assigned || is_misread) {
                assigned = is_assigned.then_some(right);
                let [left, right] = [left, right].map(|it| tokens[it].start);
                (self.text[left], self.text[right]) = (b' ', b' ');
                self.parentheses.0.extend([(left, right), (right, left)]);
            }
        }
    }
}
