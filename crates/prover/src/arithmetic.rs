//! Native arithmetic: a normal form for polynomials, and decisions about inequalities.

mod linear;
mod nonlinear;
mod normal_form;
pub mod pots;
mod simplex;

use crate::terms::term_order;
use clockstep_kernel::{Builtin, Polynomial, Term};

/// The most bits in a coefficient. A gcd of longer ones takes too long, and cannot be interrupted.
const COEFFICIENT_LIMIT: usize = 1 << 16;

/// Whether multiplying the terms out would need no huge coefficient. An integer that is only added
/// may have any size.
fn are_tractable(terms: &[Term]) -> bool {
    let (mut has_huge, mut has_coefficients) = (false, false);
    for term in terms {
        term.walk(&mut |part| {
            let operator = part.as_builtin().map(|(builtin, _)| builtin);
            if let Some(value) = part.value().filter(|value| value.is_number()) {
                has_huge |= value.bit_size() > COEFFICIENT_LIMIT;
                has_coefficients |= !value.is_integer();
            }
            has_coefficients |= operator == Some(Builtin::Times);
            matches!(operator, Some(Builtin::Plus | Builtin::Times | Builtin::Negate))
        });
    }
    !(has_huge && has_coefficients)
}

/// As [`Polynomial::of`], for a term that is tractable.
fn polynomial_of(term: Term) -> Option<Polynomial> {
    are_tractable(&[term]).then(|| Polynomial::of(term))?
}

/// As [`Polynomial::difference`], for terms that are tractable.
fn difference_of(left: Term, right: Term) -> Option<Polynomial> {
    are_tractable(&[left, right]).then(|| Polynomial::difference(left, right))?
}

/// The product of some atoms, in term order.
fn product(atoms: &[Term]) -> Term {
    let mut atoms = atoms.to_vec();
    atoms.sort_by(|&a, &b| term_order(a, b));
    joined(Builtin::Times, atoms).unwrap_or(Term::integer(1))
}

/// The operands, associated to the right.
fn joined(operator: Builtin, operands: Vec<Term>) -> Option<Term> {
    operands.into_iter().rev().reduce(|rest, operand| operator.of([operand, rest]))
}

/// The operands of a sum or product, however it is associated.
fn operands(operator: Builtin, term: Term) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(part) = pending.pop() {
        match part.as_builtin() {
            Some((builtin, &[a, b]))
                if builtin == operator && found.len() + pending.len() < 1000 =>
            {
                pending.extend([b, a])
            }
            _ => found.push(part),
        }
    }
    found
}
