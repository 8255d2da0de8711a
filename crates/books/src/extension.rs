//! Events that other crates add.

use crate::{Error, Location, Options, Result, Session, World};
use clockstep_kernel::{Symbol, Value};
use std::path::Path;

/// An event written in Rust. It can only submit other events, so it need not be trusted to prove.
pub trait Extension: Send + Sync {
    /// The name of the operator, in upper case. It counts in any package, unless the user has
    /// given that symbol a meaning.
    fn name(&self) -> &str;

    /// The extension of the files in another language, such as `events`. Each form of such a file
    /// is run as the only argument of this operator, and the files are books in all other ways.
    fn file_extension(&self) -> Option<&str> {
        None
    }

    /// On an error, all that was submitted is undone.
    fn run(&self, form: &Value, events: &mut Events<'_>) -> Result<()>;
}

/// An extension's hold on the session.
pub struct Events<'a>(pub(crate) &'a mut Session);

impl Events<'_> {
    pub fn world(&self) -> &World {
        &self.0.world
    }

    /// Runs an event. On an error the world is as before, so another may be tried.
    pub fn submit(&mut self, form: &Value) -> Result<()> {
        self.0.attempt(|session| session.event(form).map(drop))
    }

    /// False in a second pass, which needs the same non-local events and no search.
    pub fn proving(&self) -> bool {
        self.0.is_proving()
    }

    /// Where the extension's form is.
    pub fn location(&self) -> Location {
        self.0.location.clone()
    }

    /// Whether to [`illustrate`](Self::illustrate) this event.
    pub fn explains(&self) -> bool {
        self.proving() && self.0.checker.options().explains
    }

    pub fn illustrate(&mut self, walkthrough: crate::Walkthrough) {
        self.0.outcome.explanation.walkthrough = Some(walkthrough);
    }

    pub fn warn(&mut self, text: String) {
        self.0.outcome.warnings.push(text);
    }

    /// Reports a value, as an evaluation does.
    pub fn show(&mut self, value: String) {
        self.0.outcome.value = Some(value);
    }

    /// Fails with the error. When keeping going, only reports it, and assumes the event instead.
    pub fn give_up(&mut self, form: &Value, error: Error) -> Result<()> {
        if !self.0.checker.options().keep_going || !self.proving() {
            return Err(error);
        }
        self.0.outcome.failure = Some(error.clone());
        let assume = |session: &mut Session| Events(session).submit(form);
        self.0.scoped(|scope| scope.skips_proofs = true, assume).map_err(|_| error)
    }
}

impl Options {
    /// The operator for the forms of a file that is in an extension's language.
    pub(crate) fn language_of(&self, file: &Path) -> Option<Symbol> {
        let ending = file.extension()?.to_str()?;
        let claims = |known: &str| known.eq_ignore_ascii_case(ending);
        let extension = self.extensions.iter().find(|it| it.file_extension().is_some_and(claims));
        extension.map(|extension| Symbol::keyword(extension.name()))
    }
}

/// A form of a language as an event. The operator is a keyword, which nobody can redefine.
pub(crate) fn wrapped(language: Option<Symbol>, form: Value) -> Value {
    match language {
        Some(operator) => form![operator, form],
        None => form,
    }
}

impl Session {
    /// The form as it was written.
    pub(crate) fn unwrapped<'a>(&self, form: &'a Value) -> &'a Value {
        let mut languages = self.checker.options().extensions.iter();
        let operator = crate::forms::key(form.car());
        match languages.any(|it| it.file_extension().is_some() && it.name() == operator) {
            true => form.cdr().car(),
            false => form,
        }
    }
}
