//! Proofs as bytes, and their replay in the kernel alone.
//!
//! A certificate is a list of records, each of which builds one thing from those before it: a
//! symbol, a term, a function, a theorem. Replay hands each record to the kernel, so nothing in
//! this crate can make a theorem. What it must get right is only [how one is shown](Statements).
//! It must not know of books or of the prover.

#![forbid(unsafe_code)]

mod format;
mod read;
mod statements;
mod write;

pub use statements::{Meaning, Statements};

use clockstep_kernel::{Func, Package, Packages, Refusal, Symbol, Term, Theorem};
use clockstep_syntax::standard_packages;
use rustc_hash::FxHashMap;
use std::fmt;

/// What the writer and the reader both have already, so that a certificate only names it.
/// The default is nothing but the standard packages: such a certificate stands alone.
pub struct Context {
    packages: Packages,
    funcs: FxHashMap<Symbol, Func>,
    theorems: FxHashMap<Term, Theorem>,
}

impl Default for Context {
    fn default() -> Context {
        let (funcs, theorems) = Default::default();
        Context { packages: standard_packages(), funcs, theorems }
    }
}

impl Context {
    /// Functions are found by name, and theorems by formula. Those with assumptions are left out.
    pub fn new<'a>(
        packages: Packages,
        funcs: impl Iterator<Item = Func>,
        theorems: impl Iterator<Item = &'a Theorem>,
    ) -> Context {
        Context {
            packages,
            funcs: funcs.map(|func| (func.name(), func)).collect(),
            theorems: theorems
                .filter(|theorem| theorem.basis().assumptions().is_empty())
                .filter_map(|theorem| Some((theorem.formula().ok()?, theorem.clone())))
                .collect(),
        }
    }
}

/// What a certificate established.
pub struct Replayed {
    pub claims: Vec<(Symbol, Theorem)>,
    /// The package to show them in.
    pub package: Package,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    NotACertificate,
    /// The version of its format.
    OtherVersion(u8),
    /// The bytes are not those that were written.
    Damaged,
    /// What is wrong with a record.
    Malformed(&'static str),
    /// It names a function, theorem or package that the context does not have.
    NotInContext(String),
    Refused(Refusal),
    /// A theorem was imported or its proof was not kept, so it cannot be written.
    NoProof(Term),
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        Error::Refused(refusal)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::NotACertificate => write!(out, "this is not a certificate"),
            Error::OtherVersion(found) => write!(
                out,
                "the certificate has format {found}, and this version reads format {}",
                format::VERSION
            ),
            Error::Damaged => write!(out, "the certificate is damaged: its checksum is wrong"),
            Error::Malformed(fault) => write!(out, "the certificate is malformed: {fault}"),
            Error::NotInContext(what) => write!(out, "the proof rests on an unknown {what}"),
            Error::Refused(refusal) => write!(out, "the kernel refuses: {}", shortened(refusal)),
            Error::NoProof(term) => {
                write!(out, "no proof was kept of {}", shortened(format_args!("{term:?}")))
            }
        }
    }
}

impl std::error::Error for Error {}

/// The start of a text that, written out, could be exponentially long.
fn shortened(item: impl fmt::Display) -> String {
    struct Page(String);
    impl fmt::Write for Page {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.extend(text.chars().take(1000));
            if self.0.len() < 1000 { Ok(()) } else { Err(fmt::Error) }
        }
    }
    let mut page = Page(String::new());
    let is_whole = fmt::write(&mut page, format_args!("{item}")).is_ok();
    page.0 + if is_whole { "" } else { "..." }
}

/// The claims with their proofs, and every function and lemma that the context lacks.
pub fn write(
    claims: &[(Symbol, Theorem)],
    package: &Package,
    context: &Context,
) -> Result<Vec<u8>, Error> {
    write::records(claims, package, context).map(|records| format::seal(&records))
}

/// Checks every proof again. No search is made, and nothing outside the context is taken on trust.
pub fn replay(bytes: &[u8], context: &Context) -> Result<Replayed, Error> {
    read::records(format::unseal(bytes)?, context)
}
