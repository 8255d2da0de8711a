//! Proof search: rewriting, types, arithmetic and induction, arranged as ACL2's waterfall.
//!
//! It must not know of files or printing. Every step builds its evidence as it decides, and only
//! the kernel turns that into a theorem: a mistake here can lose a proof, but cannot make one.

mod arithmetic;
mod bits;
mod context;
mod counterexample;
mod database;
mod derive;
mod diagnosis;
mod evidence;
mod hints;
mod induction;
mod matching;
mod outcome;
mod reuse;
mod rewrite;
mod rune;
mod search;
mod terms;
mod typing;
mod waterfall;

pub use bits::Obstacle;
pub use counterexample::{Assignment, Effort, Test, counterexample, example};
pub use database::Database;
pub use database::classes::RuleClass;
pub use derive::{definition_theorem, implication, modus_ponens};
pub use diagnosis::{Finding, Inquiry, is_vacuous};
pub use hints::{Expand, Goal, Hint, Host, Lemma, Process, Restriction, Trial};
pub use induction::plan::{Function, Plan};
pub use outcome::{Failure, Options, Proved, Reason};
pub use rune::{RuleKind, Rune, TheoryChange};
pub use waterfall::{prove, simplify};
