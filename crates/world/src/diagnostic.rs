//! What went wrong, and where.

use clockstep_kernel::{Refusal, Symbol, Term, Value};
use std::fmt;
use std::ops::{Deref, DerefMut, Range};
use std::sync::Arc;

/// A stretch of a source text.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Location {
    pub file: Arc<str>,
    /// The whole text of the file.
    pub source: Arc<str>,
    /// In bytes.
    pub span: Range<usize>,
}

impl Location {
    /// The whole of a text.
    pub fn new(file: &str, source: &str) -> Location {
        Location { file: file.into(), source: source.into(), span: 0..source.len() }
    }

    /// Another stretch of the same text.
    pub fn at(&self, span: Range<usize>) -> Location {
        Location { span, ..self.clone() }
    }

    fn before(&self) -> &str {
        self.source.get(..self.span.start).unwrap_or_default()
    }

    /// Counts from 1.
    pub fn line(&self) -> usize {
        1 + self.before().bytes().filter(|&byte| byte == b'\n').count()
    }

    /// Counts characters from 1.
    pub fn column(&self) -> usize {
        1 + self.before().chars().rev().take_while(|&character| character != '\n').count()
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line(), self.column())
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ErrorKind {
    /// The language does not allow it, or its evaluation failed.
    #[default]
    Malformed,
    /// The search for a proof ended without one.
    Unproved,
    /// The search ran out of steps or of time.
    Budget,
    Unsupported,
    Unreadable,
    Interrupted,
}

/// A goal that the prover could not simplify further.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checkpoint {
    /// Its name, such as `Subgoal *1/2`.
    pub goal: String,
    pub text: String,
    /// The clause: one of these must be true.
    pub literals: Vec<Term>,
}

#[derive(Clone, Debug, Default)]
pub struct Diagnostic {
    pub kind: ErrorKind,
    pub message: String,
    pub location: Option<Location>,
    pub checkpoints: Vec<Checkpoint>,
    /// Variables with their values.
    pub counterexample: Vec<(String, String)>,
    pub notes: Vec<String>,
    /// Whether the fault lies in an included book. Every book above that one has the same error.
    pub is_inherited: bool,
    /// A name with no meaning, which may be one of ACL2's implementation.
    #[doc(hidden)]
    pub missing: Option<Symbol>,
    /// The forms at fault, innermost first. The first that has a place in the source is shown.
    pub(crate) culprits: Vec<Value>,
    /// Whether an event's report has this error already.
    #[doc(hidden)]
    pub is_reported: bool,
}

/// A boxed [`Diagnostic`].
#[derive(Clone, Debug)]
pub struct Error(Box<Diagnostic>);

impl Error {
    pub fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error(Box::new(Diagnostic { kind, message: message.into(), ..Diagnostic::default() }))
    }

    pub fn new(message: impl Into<String>) -> Error {
        Error::of_kind(ErrorKind::Malformed, message)
    }

    pub fn unsupported(message: impl Into<String>) -> Error {
        Error::of_kind(ErrorKind::Unsupported, message)
    }

    /// Blames a part of the event, unless a smaller part is blamed already.
    #[must_use]
    pub fn about(mut self, form: &Value) -> Error {
        if form.is_cons() {
            self.culprits.push(form.clone());
        }
        self
    }

    /// The blamed parts, innermost first, for a caller that has read the form itself.
    pub fn culprits(&self) -> &[Value] {
        &self.0.culprits
    }

    /// Sets the place, which settles the blame.
    #[doc(hidden)]
    #[must_use]
    pub fn or_at(mut self, location: impl FnOnce(&[Value]) -> Location) -> Error {
        let culprits = std::mem::take(&mut self.culprits);
        self.location.get_or_insert_with(|| location(&culprits));
        self
    }

    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Error {
        self.notes.push(note.into());
        self
    }

    /// Adds the candidate that `name` may be a misspelling of.
    #[doc(hidden)]
    pub fn suggesting<'a>(self, name: &str, candidates: impl Iterator<Item = &'a str>) -> Error {
        let limit = (name.len() / 3).clamp(1, 3);
        let near = candidates.filter(|other| other.len().abs_diff(name.len()) <= limit);
        match near.map(|other| (strsim::osa_distance(name, other), other)).min() {
            Some((0, _)) => self.note(format!("there is a {name} in another package")),
            Some((distance, other)) if distance <= limit && name.len() > 2 => {
                self.note(format!("did you mean {other}?"))
            }
            _ => self,
        }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        Error::new(format!("the kernel refuses: {refusal}"))
    }
}

impl Deref for Error {
    type Target = Diagnostic;

    fn deref(&self) -> &Diagnostic {
        &self.0
    }
}

impl DerefMut for Error {
    fn deref_mut(&mut self) -> &mut Diagnostic {
        &mut self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(out, "{location}: ")?;
        }
        write!(out, "{}", self.message)?;
        for (name, value) in &self.counterexample {
            write!(out, "\n  {name} = {value}")?;
        }
        for Checkpoint { goal, text, .. } in &self.checkpoints {
            write!(out, "\n\n{goal}\n{text}")?;
        }
        self.notes.iter().try_for_each(|note| write!(out, "\nnote: {note}"))
    }
}

impl std::error::Error for Error {}
