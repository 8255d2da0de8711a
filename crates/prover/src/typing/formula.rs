//! Type sets written as formulas.

use crate::evidence::conjunction;
use clockstep_kernel::Builtin::{
    self, Characterp, ComplexRationalp, Consp, Equal, Integerp, Less, Not, Numberp, Rationalp,
    Stringp, Symbolp, TrueListp,
};
use clockstep_kernel::{Split, Symbol, Term, Types};
use std::sync::LazyLock;

/// Tests on `x`, each with the set that it is true of; wider ones first.
static TESTS: LazyLock<Vec<(Types, Term)>> = LazyLock::new(|| {
    let x = Term::var(Symbol::acl2("X"));
    let (is, not) = (|test: Builtin| test.of([x]), |test: Term| Not.of([test]));
    let (above, below) =
        (|bound: i64| Less.of([Term::integer(bound), x]), Less.of([x, Term::integer(0)]));
    let mut tests = vec![vec![is(Numberp)], vec![is(ComplexRationalp)]];
    for kind in [vec![is(Rationalp)], vec![is(Integerp)], vec![is(Rationalp), not(is(Integerp))]] {
        let signs = [vec![], vec![not(below)], vec![above(0)], vec![not(above(0))], vec![below]];
        tests.extend(signs.map(|sign| [kind.clone(), sign].concat()));
    }
    let equals = |value: Term| Equal.of([x, value]);
    tests.extend([
        vec![is(Integerp), above(1)],
        vec![equals(Term::integer(0))],
        vec![equals(Term::integer(1))],
    ]);
    tests.extend([Symbolp, Consp, TrueListp, Stringp, Characterp].map(|test| vec![is(test)]));
    tests.extend([
        vec![is(Consp), is(TrueListp)],
        vec![is(Consp), not(is(TrueListp))],
        vec![equals(Term::t())],
        vec![equals(Term::nil())],
    ]);
    tests.push(vec![is(Symbolp), not(equals(Term::t())), not(equals(Term::nil()))]);
    let mut tests: Vec<_> = tests
        .into_iter()
        .map(|parts| conjunction(parts.into_iter()))
        .map(|test| (Split::of(test, x).holds, test))
        .collect();
    tests.sort_by_key(|(types, _)| std::cmp::Reverse(types.bits().count_ones()));
    tests
});

/// A formula that holds exactly when the subject has one of the types.
pub fn formula_of(types: Types, subject: Term) -> Term {
    if types.meets(Types::OTHER_ATOM) {
        return Not.of([formula_of(!types, subject)]);
    }
    let (mut missing, mut parts) = (types, Vec::new());
    for &(class, test) in TESTS.iter() {
        if class.within(types) && class.meets(missing) {
            missing = missing & !class;
            parts.push(test.substitute(&[(Symbol::acl2("X"), subject)]));
        }
    }
    parts
        .into_iter()
        .rev()
        .reduce(|rest, part| Builtin::If.of([part, Term::t(), rest]))
        .unwrap_or(Term::nil())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kernel_reads_each_formula_as_its_set() {
        let subject = Term::var(Symbol::acl2("Y"));
        for types in (0..1 << 15).step_by(7).map(Types::from_bits) {
            assert_eq!(
                Split::of(formula_of(types, subject), subject),
                Split { holds: types, fails: !types }
            );
        }
    }
}
