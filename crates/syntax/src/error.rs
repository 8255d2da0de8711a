//! What can be wrong with source text.

use crate::backquote::MAX_BACKQUOTES;
use crate::{MAX_NESTING, Span};
use std::fmt;

/// A fault in source text, and where it is. It displays without the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    pub kind: ReadErrorKind,
    /// For something left open, the place where it was opened.
    pub span: Span,
}

/// The kinds of [`ReadError`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The text ended inside the thing named, such as "list" or "string".
    Unclosed(&'static str),
    /// The text ended where a form was needed.
    MissingForm,
    /// A closing parenthesis that closes nothing, or comes where a form is needed.
    UnexpectedClose,
    /// [`read_one`](crate::read_one) found a second form.
    ExtraForm,
    MisplacedDot,
    CommaOutsideBackquote,
    /// `,@` other than as an element of a list.
    MisplacedSplice,
    UnknownPackage(String),
    UnknownConstant(String),
    UnknownCharacter(String),
    /// A floating-point number: the logic has none.
    Float(String),
    /// The nesting is beyond [`MAX_NESTING`].
    TooDeep,
    TooManyBackquotes,
    /// Anything else, in words.
    Malformed(String),
}

impl ReadError {
    /// Whether more text could mend it, so that a prompt should ask for another line.
    pub fn is_incomplete(&self) -> bool {
        matches!(self.kind, ReadErrorKind::Unclosed(_) | ReadErrorKind::MissingForm)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        use ReadErrorKind::*;
        match &self.kind {
            Unclosed("list") => write!(out, "unbalanced parentheses: this `(` is never closed"),
            Unclosed(what) => write!(out, "this {what} is never closed"),
            MissingForm => write!(out, "the text ends where a form is needed"),
            UnexpectedClose => write!(out, "unbalanced parentheses: this `)` is not expected"),
            ExtraForm => write!(out, "one form is expected, but a second begins here"),
            MisplacedDot => write!(out, "a dot belongs just before the last form of a list"),
            CommaOutsideBackquote => write!(out, "this comma is not inside a backquote"),
            MisplacedSplice => write!(out, "`,@` splices into a list, so it must be an element"),
            UnknownPackage(name) => {
                write!(out, "unknown package \"{name}\": define it first with `defpkg`")
            }
            UnknownConstant(name) => {
                write!(out, "`#.` needs a constant that is already defined, and {name} is not one")
            }
            UnknownCharacter(name) => write!(
                out,
                "`#\\{name}` is not a character: write one Latin-1 character, or Space, Tab, \
                 Newline, Page, Rubout or Return"
            ),
            Float(text) => write!(
                out,
                "the logic has no floating-point numbers: for {text} write a ratio, or #f{text}"
            ),
            TooDeep => write!(out, "forms are nested more than {MAX_NESTING} deep"),
            TooManyBackquotes => {
                write!(out, "backquotes are nested more than {MAX_BACKQUOTES} deep")
            }
            Malformed(message) => out.write_str(message),
        }
    }
}

impl std::error::Error for ReadError {}
