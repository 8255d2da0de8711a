//! Assertions are terms of the logic. These are their variables and connectives.
//!
//! | name | variable |
//! |---|---|
//! | `x`, `this`, `result`, `$1` | a local variable of the program |
//! | `$` | the object store |
//! | `s(0)`, `s(1)`, ... | the operand stack, from the top |
//! | `x#0`, `$#0` | a parameter or the store on entry to the method |
//! | `x#1`, `Z#` | a ghost or logical variable |

use clockstep_kernel::{Bindings, Builtin, Symbol, Term, Value};

/// A package of their own keeps these variables apart from those of any book.
const PACKAGE: &str = "VMK-VARIABLE";

pub(crate) fn variable(name: &str) -> Symbol {
    Symbol::new(PACKAGE, name)
}

pub(crate) fn is_variable(symbol: Symbol) -> bool {
    symbol.package() == PACKAGE
}

pub(crate) fn store() -> Symbol {
    variable("$")
}

pub(crate) fn this() -> Symbol {
    variable("this")
}

pub(crate) fn result() -> Symbol {
    variable("result")
}

/// What a call returns, and the store that it leaves. No assertion can spell these.
pub(crate) fn returned() -> [Symbol; 2] {
    [variable("result'"), variable("$'")]
}

pub(crate) fn initial(name: Symbol) -> Symbol {
    variable(&format!("{}#0", name.name()))
}

/// Whether no instruction can read or write it.
pub(crate) fn is_logical(name: Symbol) -> bool {
    name.name().contains('#')
}

pub(crate) fn slot(index: usize) -> Term {
    Term::var(variable(&format!("s({index})")))
}

pub(crate) fn slot_index(name: Symbol) -> Option<usize> {
    name.name().strip_prefix("s(")?.strip_suffix(')')?.parse().ok()
}

/// Replaces each `s(i)`, and the variables of `others`, all at once.
pub(crate) fn restack(term: Term, others: &Bindings, replace: impl Fn(usize) -> Term) -> Term {
    term.replace(&mut |part| match part.as_var() {
        Some(name) => Some(
            slot_index(name)
                .map(&replace)
                .or_else(|| clockstep_kernel::lookup(others, name))
                .unwrap_or(part),
        ),
        None => part.is_ground().then_some(part),
    })
}

pub(crate) fn shift(term: Term) -> Term {
    restack(term, &[], |index| slot(index + 1))
}

pub(crate) fn mentions(term: Term, names: &[Symbol]) -> bool {
    term.vars().iter().any(|name| names.contains(name))
}

pub(crate) fn null() -> Term {
    Term::quote(keyword("NULL"))
}

pub(crate) fn keyword(name: &str) -> Value {
    Symbol::keyword(name).into()
}

pub(crate) fn and(left: Term, right: Term) -> Term {
    Builtin::If.of([left, right, Term::nil()])
}

pub(crate) fn or(left: Term, right: Term) -> Term {
    Builtin::If.of([left, Term::t(), right])
}

pub(crate) fn not(term: Term) -> Term {
    Builtin::Not.of([term])
}

pub(crate) fn implies(left: Term, right: Term) -> Term {
    Builtin::Implies.of([left, right])
}

pub(crate) fn equal(left: Term, right: Term) -> Term {
    Builtin::Equal.of([left, right])
}

pub(crate) fn less(left: Term, right: Term) -> Term {
    Builtin::Less.of([left, right])
}

pub(crate) fn at_most(left: Term, right: Term) -> Term {
    not(less(right, left))
}

pub(crate) fn minus(left: Term, right: Term) -> Term {
    Builtin::Plus.of([left, Builtin::Negate.of([right])])
}

pub(crate) fn all(terms: impl IntoIterator<Item = Term>) -> Term {
    terms.into_iter().reduce(and).unwrap_or_else(Term::t)
}

pub(crate) fn as_and(term: Term) -> Option<[Term; 2]> {
    match term.as_builtin()? {
        (Builtin::If, &[left, right, rest]) if rest == Term::nil() => Some([left, right]),
        _ => None,
    }
}

pub(crate) fn as_or(term: Term) -> Option<[Term; 2]> {
    match term.as_builtin()? {
        (Builtin::If, &[left, then, right]) if then == Term::t() => Some([left, right]),
        _ => None,
    }
}

pub(crate) fn as_equal(term: Term) -> Option<[Term; 2]> {
    match term.as_builtin()? {
        (Builtin::Equal, &[left, right]) => Some([left, right]),
        _ => None,
    }
}

/// Whether it is `true` or says that a term equals itself.
pub(crate) fn is_trivial(term: Term) -> bool {
    term == Term::t() || as_equal(term).is_some_and(|[left, right]| left == right)
}

/// The distinct conjuncts that say something, from the left.
pub(crate) fn conjuncts(term: Term) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(term) = pending.pop() {
        match as_and(term) {
            Some([left, right]) => pending.extend([right, left]),
            None if !is_trivial(term) && seen.insert(term) => found.push(term),
            None => {}
        }
    }
    found
}
