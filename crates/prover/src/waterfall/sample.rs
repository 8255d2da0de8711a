//! A quick test of a goal on small values, so that no effort goes into one that is false.

use super::clause;
use crate::search::Search;
use clockstep_kernel::{Builtin, Literal, Symbol, Term, Value, evaluate};
use std::sync::LazyLock;

const TRIALS: usize = 24;
const ATTEMPTS_FOR_A_VARIABLE: usize = 16;
const FUEL: u64 = 20_000;

static VALUES: LazyLock<Vec<Term>> = LazyLock::new(|| {
    let [a, b] = ["A", "B"].map(|name| Value::from(Symbol::acl2(name)));
    let numbers = |items: &[i64]| Value::list(items.iter().copied().map(Value::Small));
    let pair = |key: &Value, value: i64| Value::cons(key.clone(), value.into());
    let mut values: Vec<Value> = [0, 1, 2, 3, 4, 5, 7, -1, -2].map(Value::Small).into();
    values.extend(
        [&[][..], &[], &[0], &[1], &[2], &[1, 2], &[2, 1], &[0, 0], &[1, 2, 3], &[3, 1, 2]]
            .map(numbers),
    );
    values.extend([
        Value::list([a.clone(), b.clone()]),
        Value::list([pair(&a, 1)]),
        Value::list([pair(&b, 2), pair(&a, 3)]),
        pair(&a, 1),
    ]);
    values.extend([
        Value::list([numbers(&[1]), numbers(&[2, 3])]),
        Value::Small(2).reciprocal(),
        Value::string("a"),
        Value::T,
        a,
        b,
    ]);
    values.into_iter().map(Term::quote).collect()
});

impl Search<'_> {
    /// Whether some values were found for which all the literals hold.
    pub fn is_falsified(&mut self, clause: &[Literal]) -> bool {
        let vars = clause::vars(clause);
        // Each literal is tested as soon as its variables have values.
        let last_var = |literal: &Literal| {
            literal
                .term
                .vars()
                .iter()
                .filter_map(|name| vars.iter().position(|other| other == name))
                .max()
        };
        let schedule: Vec<Option<usize>> = clause.iter().map(last_var).collect();
        let due = |place: Option<usize>| {
            clause
                .iter()
                .zip(&schedule)
                .filter(move |(_, due)| **due == place)
                .map(|(literal, _)| literal)
        };
        if !due(None).all(|literal| self.holds(literal, &[]) == Some(true)) {
            return false;
        }
        let mut seed = 0x2545_F491u32;
        for _ in 0..TRIALS {
            let mut bindings: Vec<(Symbol, Term)> = Vec::new();
            for (place, &name) in vars.iter().enumerate() {
                for _ in 0..ATTEMPTS_FOR_A_VARIABLE {
                    seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                    bindings.truncate(place);
                    bindings.push((name, VALUES[(seed >> 16) as usize % VALUES.len()]));
                    match due(Some(place))
                        .map(|literal| self.holds(literal, &bindings))
                        .find(|holds| *holds != Some(true))
                    {
                        None => break,
                        Some(None) => return false,
                        Some(_) => bindings.truncate(place),
                    }
                }
                if bindings.len() == place {
                    break;
                }
            }
            if bindings.len() == vars.len() {
                return true;
            }
        }
        false
    }

    /// `None` if the literal cannot be evaluated cheaply.
    fn holds(&mut self, literal: &Literal, bindings: &[(Symbol, Term)]) -> Option<bool> {
        let mut fuel = FUEL;
        let value = evaluate(
            Builtin::Not.of([literal.term.substitute(bindings)]),
            self.packages,
            &mut fuel,
        );
        self.spend(1 + (FUEL - fuel) / 32).then_some(value.ok()?.is_nil() == literal.truth)
    }
}
