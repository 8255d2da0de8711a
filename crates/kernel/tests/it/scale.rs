//! Long lists, deep recursion and heavy sharing, on a test thread's small stack.

use crate::support::*;
use clockstep_kernel::proof::{Fact, FactRule};
use clockstep_kernel::{Builtin, Packages, Stuck, Term, Types, Value, evaluate};

const MILLION: i64 = 1_000_000;

#[test]
fn a_million_elements_are_compared_and_freed() {
    let long = || Value::list((0..MILLION).map(Value::Small));
    assert!(long() == long() && long().is_true_list());
    let deep = |leaf| (0..MILLION).fold(leaf, |inner, _| Value::cons(inner, Value::NIL));
    assert!(deep(Value::ONE) == deep(Value::ONE) && deep(Value::ONE) != deep(Value::ZERO));
}

#[test]
fn recursion_goes_a_million_calls_deep_if_the_fuel_lasts() {
    let list = Term::quote(Value::list((0..MILLION).map(Value::Small)));
    let copy = Builtin::MakeCharacterList.of([list]);
    let length = |mut fuel| {
        evaluate(copy, &Packages::default(), &mut fuel).map(|result| result.iter().count() as i64)
    };
    assert_eq!(length(u64::MAX), Ok(MILLION));
    assert_eq!(length(1000), Err(Stuck::OutOfFuel));
}

#[test]
fn a_power_is_computed_only_if_the_fuel_covers_its_size() {
    let power = Builtin::Expt.of([Term::integer(2), Term::integer(MILLION)]);
    let is_integer =
        |mut fuel| evaluate(power, &Packages::default(), &mut fuel).map(|n| n.is_integer());
    assert_eq!(is_integer(100_000), Ok(true));
    assert_eq!(is_integer(1000), Err(Stuck::OutOfFuel));
}

#[test]
fn sharing_is_never_unfolded() {
    let tree = || (0..200).fold(Value::NIL, |half, _| Value::cons(half.clone(), half));
    assert!(tree() == tree());

    let doubled = |leaf| (0..200).fold(term(leaf), |half, _| Builtin::Cons.of([half, half]));
    assert!(doubled("x").substitute(&bindings(&[("x", "y")])) == doubled("y"));
    assert_eq!((doubled("x").vars(), doubled("x").funcs().len()), (names("x"), 1));

    let proof = (0..200).fold(shape("1"), |half, _| Fact::from(FactRule::Meet(half.clone(), half)));
    shows(&[], proof, "1", Types::ONE);
}
