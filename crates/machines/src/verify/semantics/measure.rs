//! Guesses what falls as a loop goes round.

use clockstep_kernel::{Builtin, Polynomial, Symbol, Term, bind};

/// `tests` are the loop's branch conditions, and `trips` the variables' values after each way round.
pub fn guess(variables: &[Symbol], tests: &[Term], trips: &[&[Term]]) -> Term {
    let negated = |term| Builtin::Negate.of([term]);
    let minus = |left, right| Builtin::Plus.of([left, negated(right)]);
    let mut candidates = Vec::new();
    for test in tests {
        match (test.as_builtin(), test.args()) {
            (Some((Builtin::Equal, _)), &[term, zero] | &[zero, term])
                if zero == Term::integer(0) =>
            {
                candidates.extend([term, negated(term)]);
            }
            (Some((Builtin::Equal | Builtin::Less, _)), &[left, right]) => {
                candidates.extend([minus(left, right), minus(right, left)]);
            }
            (_, arguments) => candidates.extend(arguments),
        }
    }
    candidates.extend(variables.iter().copied().map(Term::var));

    // A certain fall is best, then a change that may be a fall.
    let promise = |candidate: &Term| {
        let of_trip = |values: &&[Term]| {
            let after = candidate.substitute(&bind(variables, values));
            match Polynomial::difference(after, *candidate) {
                Some(change) if change.variable_parts().is_empty() => {
                    if change.constant_part().sign().is_lt() { 2 } else { 0 }
                }
                _ => 1,
            }
        };
        let trips: Vec<u32> = trips.iter().map(of_trip).collect();
        (trips.iter().copied().min(), trips.iter().sum::<u32>())
    };
    candidates.into_iter().rev().max_by_key(promise).unwrap_or(Term::integer(0))
}
