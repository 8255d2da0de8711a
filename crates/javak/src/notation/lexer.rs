//! Tokens.

use crate::problem::{Result, Span, refuse};
use dashu_int::IBig;

const DIGIT_LIMIT: usize = 10_000;

/// Longer ones first.
const PUNCTUATION: &[&str] = &[
    "<=!=>", "<==>", "==>", "<==", ">>>", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "(", ")",
    "{", "}", "[", "]", ",", ";", ".", ":", "?", "<", ">", "=", "+", "-", "*", "/", "%", "!", "&",
    "|", "^", "~",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Word(&'a str),
    Number(&'a str),
    /// What stands between the quotes.
    Text(&'a str),
    Mark(&'a str),
    End,
}

fn is_word_part(character: char) -> bool {
    character.is_alphanumeric() || "_$#@\\".contains(character)
}

/// The first token at or after `offset`.
pub(super) fn token_at(text: &str, mut offset: usize) -> Result<(Token<'_>, Span)> {
    let rest = loop {
        let rest = text[offset..].trim_start();
        offset = text.len() - rest.len();
        match rest.starts_with("//") {
            true => offset += rest.find('\n').unwrap_or(rest.len()),
            false => break rest,
        }
    };
    let Some(first) = rest.chars().next() else { return Ok((Token::End, offset..offset)) };
    let word = &rest[..rest.find(|character| !is_word_part(character)).unwrap_or(rest.len())];
    let (token, length) = match first {
        '0'..='9' => (Token::Number(word), word.len()),
        '"' => {
            let mut is_escaped = false;
            let end = rest[1..].find(|character| {
                let is_end = character == '"' && !is_escaped;
                is_escaped = character == '\\' && !is_escaped;
                is_end
            });
            let Some(end) = end else { refuse!(offset..offset + 1, "this string does not end") };
            (Token::Text(&rest[1..=end]), end + 2)
        }
        _ if !word.is_empty() => (Token::Word(word), word.len()),
        _ => match PUNCTUATION.iter().find(|&&mark| rest.starts_with(mark)) {
            Some(mark) => (Token::Mark(mark), mark.len()),
            None => refuse!(offset..offset + first.len_utf8(), "unexpected {first:?}"),
        },
    };
    Ok((token, offset..offset + length))
}

/// The value of a Java integer literal. One that is not decimal is a pattern of 32 bits.
pub(crate) fn integer_literal(literal: &str) -> Option<IBig> {
    let digits = literal.replace('_', "").to_ascii_lowercase();
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0b", rest)) => (2, rest),
        Some(_) if digits.starts_with('0') => (8, &digits[1..]),
        _ => return digits.parse().ok().filter(|_| digits.len() <= DIGIT_LIMIT),
    };
    u32::from_str_radix(digits, radix).ok().map(|bits| IBig::from(bits as i32))
}
