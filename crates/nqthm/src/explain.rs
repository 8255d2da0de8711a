//! Failures in Nqthm's notation, with counterexamples among Nqthm's objects.

use crate::names::{PACKAGE, Shell};
use crate::notation::Notation;
use crate::object;
use clockstep_books::{Error, World};
use clockstep_kernel::{Symbol, Term, Value, evaluate};
use clockstep_syntax::Printer;

const TRIALS: usize = 600;
const FUEL: u64 = 20_000;

/// Rewrites what the prover said of a translated event.
pub fn in_nqthm_notation(world: &World, mut error: Error) -> Error {
    let mut notation = Notation::new(world);
    for checkpoint in error.checkpoints.iter_mut().filter(|it| !it.literals.is_empty()) {
        checkpoint.text = notation.clause(&std::mem::take(&mut checkpoint.literals));
    }
    let unqualified =
        |text: &mut String| *text = text.replace(&format!("{PACKAGE}::"), "").replace("ACL2::", "");
    unqualified(&mut error.message);
    error.notes.iter_mut().for_each(unqualified);
    error
}

/// Small objects of every type, the simplest first.
fn specimens(world: &World) -> Vec<Value> {
    let (a, b, nil) = (object::literal_atom("A"), object::literal_atom("B"), object::nil());
    let [zero, one, two, three] = [0, 1, 2, 3].map(Value::Small);
    let list =
        |items: &[&Value]| object::list_onto(items.iter().copied().cloned().collect(), nil.clone());
    let mut objects = vec![
        zero.clone(),
        one.clone(),
        two.clone(),
        nil.clone(),
        list(&[&one]),
        a.clone(),
        object::F,
    ];
    objects.extend([
        list(&[&one, &two]),
        three.clone(),
        Value::T,
        object::integer(&Value::Small(-1)),
    ]);
    objects.extend([
        list(&[&two, &one]),
        object::cons(a.clone(), b.clone()),
        list(&[&a, &b, &a]),
        Value::Small(7),
    ]);
    objects.extend([
        list(&[&list(&[&a])]),
        list(&[&three, &zero, &two]),
        list(&[&object::cons(a, one)]),
    ]);
    for shell in Shell::all(world).iter().rev() {
        objects.extend(shell.base.map(Value::Symbol));
        for start in [0, 3] {
            let fields: Vec<_> =
                objects.iter().cycle().skip(start).take(shell.accessors.len()).cloned().collect();
            objects.extend(world.call(shell.constructor, &fields));
        }
    }
    objects
}

/// Objects for the variables that make a formula `F`, by the kernel's evaluator.
pub fn counterexample(world: &World, formula: Term) -> Option<Vec<(String, String)>> {
    let (variables, objects) = (formula.vars(), specimens(world));
    let mut state = 1992u64;
    let mut choose = |count: usize| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % count
    };
    let is_false = |choices: &[usize]| {
        let bindings: Vec<(Symbol, Term)> = variables
            .iter()
            .zip(choices)
            .map(|(&name, &index)| (name, Term::quote(objects[index].clone())))
            .collect();
        evaluate(formula.substitute(&bindings), world.packages(), &mut { FUEL }) == Ok(object::F)
    };
    let mut trials = (0..if variables.is_empty() { 1 } else { TRIALS }).map(|trial| {
        variables.iter().map(|_| choose(objects.len().min(2 + trial / 8))).collect::<Vec<_>>()
    });
    let mut choices = trials.find(|choices| is_false(choices))?;
    for place in 0..choices.len() {
        let with = |index| [&choices[..place], &[index], &choices[place + 1..]].concat();
        choices =
            (0..choices[place]).map(with).find(|simpler| is_false(simpler)).unwrap_or(choices);
    }
    let (notation, printer) = (Notation::new(world), Printer::acl2());
    let show = |(name, index): (&Symbol, usize)| {
        (name.name().to_owned(), printer.print(&notation.object(&objects[index])))
    };
    Some(variables.iter().zip(choices).map(show).collect())
}
