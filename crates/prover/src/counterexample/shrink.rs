//! Makes the values of an example as small as they can be while it remains one.

use super::{Assignment, Test};
use clockstep_kernel::{Symbol, Value};

const TRIAL_LIMIT: usize = 2000;
/// How many conses of a value are looked into for something to make smaller.
const REACH: usize = 60;

pub(super) fn smallest(mut values: Assignment, is_example: &mut Test) -> Assignment {
    let mut trials = 0;
    loop {
        let next = neighbours(&values).find(|trial| {
            trials += 1;
            trials <= TRIAL_LIMIT && is_example(trial)
        });
        match next {
            Some(next) => values = next,
            None => return values,
        }
    }
}

/// One value made smaller: first together with the variables equal to it, then alone.
fn neighbours(values: &Assignment) -> impl Iterator<Item = Assignment> {
    values.iter().flat_map(move |(name, old)| {
        let has_twin = values.iter().any(|(other, value)| other != name && value == old);
        let ways = if has_twin { &[true, false][..] } else { &[false] };
        smaller(old, &mut { REACH }).into_iter().flat_map(move |new| {
            ways.iter().map(move |&with_twins| {
                let changed = |(other, value): &(Symbol, Value)| {
                    let changes = other == name || (with_twins && value == old);
                    (*other, if changes { &new } else { value }.clone())
                };
                values.iter().map(changed).collect()
            })
        })
    })
}

/// Simpler values, the simplest first. No chain of them is endless.
fn smaller(value: &Value, reach: &mut usize) -> Vec<Value> {
    // A number stays a number, and a list a list: that is what a reader expects of the variable.
    let plain: &[Value] = match value {
        Value::Small(_) | Value::Number(_) => &[Value::ZERO, Value::ONE, Value::Small(-1)],
        _ if value.is_nil() => &[Value::NIL],
        _ => &[Value::NIL, Value::ZERO, Value::ONE],
    };
    let mut found: Vec<Value> = plain.iter().take_while(|it| *it != value).cloned().collect();
    match value {
        _ if found.len() < plain.len() => {}
        Value::Small(_) | Value::Number(_) => match value.to_integer() {
            Some(integer) => {
                found.extend(value.sign().is_lt().then(|| value.negated()));
                // Steps towards 0 of a half, a quarter and so on, down to 1.
                let steps = (1..64).map(|halvings| &integer / (1u64 << halvings));
                found.extend(
                    steps.filter(|step| !step.is_zero()).map(|step| (&integer - step).into()),
                );
            }
            None if value.is_rational() => {
                found.push(value.real_part().trunc().into());
                let half = Value::Small(2 * value.sign() as i64).reciprocal();
                found.extend((*value != half).then_some(half));
            }
            None => {
                found.push(value.real_part().into());
                let unit = Value::complex(0.into(), 1.into());
                found.extend((*value != unit).then_some(unit));
            }
        },
        Value::Str(bytes) if !bytes.is_empty() => {
            found.push(Value::Str(bytes[1..].to_vec().into()))
        }
        Value::Cons(cell) if *reach > 0 => {
            *reach -= 1;
            let (car, cdr) = (cell.car(), cell.cdr());
            found.extend([cdr.clone(), car.clone()]);
            if !cdr.is_nil() {
                found.push(Value::cons(car.clone(), Value::NIL));
            }
            let tails = smaller(cdr, reach).into_iter();
            let tails = tails.filter(|tail| tail.is_true_list() || !cdr.is_true_list());
            found.extend(tails.map(|tail| Value::cons(car.clone(), tail)));
            found
                .extend(smaller(car, reach).into_iter().map(|head| Value::cons(head, cdr.clone())));
        }
        _ => {}
    }
    found
}
