//! The trusted core: values, terms, rules of inference and extension principles.
//!
//! It must not know of I/O, heuristics, names or users' source text. A [`Theorem`] is sealed, and
//! these are all the ways to get one:
//!
//! | | |
//! |---|---|
//! | [`Theorem::axiom`] | an axiom of the primitives |
//! | [`Checker::check`] | a [proof](proof) by the rules of inference |
//! | [`Theorem::induct`] | induction on an ordinal measure |
//! | [`define`], [`choose`], [`constrain`], then [`Theorem::introduced`] | a conservative extension |
//! | [`FunctionalInstance::apply`] | functional instantiation |
//! | [`Theorem::assume`], [`Theorem::owe`] | no proof; every consequence says so in its [`Basis`] |
//!
//! ```
//! use clockstep_kernel::proof::{Fact, FactRule};
//! use clockstep_kernel::{Builtin, Checker, Symbol, Term, Types};
//!
//! let x = Term::var(Symbol::acl2("X"));
//! let reflexivity = Builtin::Equal.of([x, x]);
//! let proof = Fact::from(FactRule::Shape(reflexivity, None, None));
//! let theorem = Checker::default().check(vec![], &[], &proof)?;
//! assert_eq!((theorem.term(), theorem.types()), (reflexivity, Types::T));
//! # Ok::<(), clockstep_kernel::Refusal>(())
//! ```

#![forbid(unsafe_code)]

mod check;
mod debt;
mod evaluate;
mod extend;
mod func;
mod instantiate;
mod intern;
mod logic;
mod number;
mod polynomial;
pub mod proof;
mod refusal;
mod symbol;
mod term;
mod theorem;
mod types;
mod value;

pub use check::Checker;
pub use debt::{Debt, Owed};
pub use evaluate::{NUMBER_LIMIT, Stuck, evaluate, evaluate_at};
pub use extend::{choose, constrain, define};
pub use func::{Builtin, Definition, Func, Introduction, Principle};
pub use instantiate::FunctionalInstance;
pub use intern::with_stack;
pub use logic::axioms;
pub use number::Number;
pub use polynomial::{Monomial, Polynomial, Sign};
pub use refusal::Refusal;
pub use symbol::{Package, Packages, Symbol, bytes_of, text_of};
pub use term::{Args, Bindings, Kind, Term, bind, lookup};
pub use theorem::{Assumption, Basis, Derivation, Literal, Theorem};
pub use types::{Split, Types};
pub use value::{Cons, Value};
