//! Statements that the kernel takes on credit, and the record of them that every consequence keeps.
//!
//! The kernel does not judge whether a debt is good. It only sees to it that none is forgotten.

use crate::{Assumption, Literal, Term, Theorem, Types, with_stack};
use std::hash::{Hash, Hasher};
use std::{fmt, mem, sync::Arc};

/// A statement that the kernel has not checked, or several. Two debts are `==` only if they are the
/// same object.
///
/// A theorem rests on hundreds of them, so the theorems of a proof share their debts as a graph.
#[derive(Clone)]
pub struct Debt(Arc<Owed>);

pub enum Owed {
    /// That the term is true whenever the hypotheses hold, with no assumptions but these.
    Statement(Vec<Literal>, Term, Vec<Assumption>),
    All(Vec<Debt>),
}

impl Debt {
    pub(crate) fn new(owed: Owed) -> Debt {
        Debt(Arc::new(owed))
    }

    pub fn owed(&self) -> &Owed {
        &self.0
    }

    /// Whether the theorem says what is owed. Its own debts are for the caller to follow.
    pub fn is_met_by(&self, theorem: &Theorem) -> bool {
        let Owed::Statement(hyps, term, assumptions) = self.owed() else { return false };
        (theorem.hyps(), theorem.term()) == (hyps, *term)
            && theorem.types().within(Types::NON_NIL)
            && theorem.basis().assumptions().iter().all(|it| assumptions.contains(it))
    }
}

impl PartialEq for Debt {
    fn eq(&self, other: &Debt) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Debt {}

impl Hash for Debt {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

/// The graph is as deep as the longest chain of lemmas and subgoals.
impl Drop for Owed {
    fn drop(&mut self) {
        if let Owed::All(parts) = self {
            with_stack(|| drop(mem::take(parts)));
        }
    }
}

impl fmt::Debug for Debt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.owed() {
            Owed::Statement(hyps, term, _) => write!(out, "{hyps:?} |- {term:?}"),
            Owed::All(parts) => write!(out, "{} debts", parts.len()),
        }
    }
}
