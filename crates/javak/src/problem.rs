//! What went wrong and where, before it is known in which file.

use clockstep_books::{Error, ErrorKind, Location};
use std::ops::Range;

/// Byte offsets into the text being read.
pub(crate) type Span = Range<usize>;
pub(crate) type Result<T> = std::result::Result<T, Problem>;

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub kind: ErrorKind,
    pub span: Span,
    pub message: String,
    pub notes: Vec<String>,
    pub counterexample: Vec<(String, String)>,
}

impl Problem {
    fn new(kind: ErrorKind, span: &Span, message: String) -> Problem {
        Problem { kind, span: span.clone(), message, notes: Vec::new(), counterexample: Vec::new() }
    }

    pub fn malformed(span: &Span, message: impl Into<String>) -> Problem {
        Problem::new(ErrorKind::Malformed, span, message.into())
    }

    /// `what` names a construct of Java or JML.
    pub fn unsupported(span: &Span, what: impl std::fmt::Display) -> Problem {
        Problem::new(ErrorKind::Unsupported, span, format!("{what} is not part of Java-K"))
    }

    pub fn unproved(span: &Span, message: impl Into<String>) -> Problem {
        Problem::new(ErrorKind::Unproved, span, message.into())
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Problem {
        self.notes.push(note.into());
        self
    }

    /// `file` is any location in the text that the span refers to.
    pub fn in_file(self, file: &Location) -> Error {
        let mut error = Error::new(self.message);
        error.kind = self.kind;
        (error.notes, error.counterexample) = (self.notes, self.counterexample);
        error.location = Some(Location { span: self.span, ..file.clone() });
        error
    }
}

/// Fails with a message about malformed input.
macro_rules! refuse {
    ($span:expr, $($message:tt)+) => {
        return Err($crate::problem::Problem::malformed(&$span, format!($($message)+)))
    };
}
pub(crate) use refuse;
