//! Native arithmetic: a normal form for polynomials, and decisions about inequalities.

mod linear;
mod nonlinear;
mod normal_form;
pub mod pots;
mod simplex;

use crate::terms::term_order;
use clockstep_kernel::{Builtin, Term};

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
