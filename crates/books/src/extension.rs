//! Events that other crates add.

use crate::{Location, Result, Session, World};
use clockstep_kernel::Value;

/// An event written in Rust. It can only submit other events, so it need not be trusted to prove.
pub trait Extension: Send + Sync {
    /// The name of the operator, in upper case. It counts in any package, unless the user has
    /// given that symbol a meaning.
    fn name(&self) -> &str;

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

    /// False in a replay, which needs the same non-local events and no search.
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
}
