//! `defmachine`: checks a description, and proves that its run function repeats its step.

use super::Result;
use super::forms::{apply, brief, own, private};
use super::keywords::Keywords;
use super::machine::{KEYWORDS, Machine, about};
use crate::advice::at_its_keyword;
use clockstep_books::{Error, ErrorKind, Events, Extension, World};
use clockstep_kernel::{Builtin, Func, Symbol, Term, Value};
use clockstep_prover::Options;

pub struct Defmachine;

impl Extension for Defmachine {
    fn name(&self) -> &str {
        "DEFMACHINE"
    }

    fn run(&self, form: &Value, events: &mut Events<'_>) -> Result<()> {
        defmachine(form, events).map_err(|error| at_its_keyword(error, events))
    }
}

fn defmachine(form: &Value, events: &mut Events<'_>) -> Result<()> {
    if events.world().theorem(own("TOTAL-CORRECTNESS")).is_none() {
        let advice = "(include-book \"machines/verify\" :dir :clockstep)";
        return Err(Error::new(format!("defmachine needs {advice}")));
    }
    let machine = Machine::read(events.world(), form)?;
    let (name, keywords) = Keywords::of_event(form, KEYWORDS)?;
    if events.proving() {
        check_readers(&machine, &keywords, events.world())?;
    }
    prove_runs(&machine, &keywords, events)?;
    if let Some(fetch) = machine.fetch {
        let formula = lisp!("(implies (natp n) (equal ($0 n code) (nth n code)))", fetch);
        let event = lisp!("(defthm $0 $1 :rule-classes nil)", private(name, "FETCHES"), formula);
        let claim = ":fetch selects from a list as nth does";
        events.submit(&event).map_err(|error| unproved(error, &keywords, "FETCH", claim))?;
    }
    events.submit(&lisp!("(table machines '$0 '$1)", name, form))?;
    if events.proving() {
        let rests = machine.halted.map_or("", |_| ", which leaves a :halted state as it is");
        events.show(format!("proved of {}: :run repeats :step{rests}", name.name()));
    }
    Ok(())
}

/// Refuses a `:state` that puts a component where another is read.
fn check_readers(machine: &Machine, keywords: &Keywords, world: &World) -> Result<()> {
    let database = machine.database(world);
    for (name, reader) in &machine.components {
        let read = about(*reader, machine.template);
        let read = clockstep_prover::simplify(&database, &[], read, &Options::default(), &());
        if let Some(other) = read.ok().and_then(|it| it.0.as_var()).filter(|other| other != name) {
            let [name, other] = [*name, other].map(|it| brief(world, &it.into()));
            let advice = "the variables must be in the order of the constructor's arguments";
            let complaint = format!("has {other} in the place from which {name} is read");
            return Err(keywords.fault("STATE", &complaint).note(advice));
        }
    }
    Ok(())
}

/// The failure of a generated theorem, as that of the claim that a keyword makes.
fn unproved(mut error: Error, keywords: &Keywords, key: &str, claim: &str) -> Error {
    let reason = std::mem::replace(&mut error.message, format!("cannot prove that {claim}"));
    if error.kind != ErrorKind::Unproved {
        error.notes.push(reason);
    }
    error.location = None;
    keywords.blame(key, error)
}

/// Proves that the machine's run function repeats its step, and what follows from that.
fn prove_runs(machine: &Machine, keywords: &Keywords, events: &mut Events<'_>) -> Result<()> {
    let [none, some, constant, sum, fixed] =
        ["NONE", "SOME", "COUNT", "SUM", "FIXED"].map(|part| private(machine.name, part));
    let [s, n, i, j] = ["S", "N", "I", "J"].map(|name| Term::var(own(name)));
    let both = apply(events.world(), own("CLOCK+"), &[i, j])?;
    let theorem = |name: Symbol, formula: &Value, hint: Value| {
        let hints = keywords.get("HINTS").cloned();
        let hints = hints.unwrap_or_else(|| lisp!("((\"Goal\" @0))", hint));
        lisp!("(defthm $0 $1 :rule-classes nil :hints $2)", name, formula, hints)
    };
    let one_less = Builtin::Plus.of([Term::integer(-1), n]);
    let again = machine.run(machine.step, one_less);
    let closed: Vec<Symbol> = machine.step.func().map(Func::name).into_iter().collect();
    let (mut facts, mut opened) = (Vec::new(), vec![machine.run(s, n)]);
    if let Some(halted) = machine.halted {
        let formula = lisp!("(implies $0 (equal $1 s))", halted, machine.step);
        let hint = lisp!("(:do-not-induct t :expand ($0))", machine.step);
        events.submit(&theorem(fixed, &formula, hint)).map_err(|error| {
            unproved(error, keywords, "HALTED", "a step leaves a :halted state as it is")
                .note(":returns is for an end from which the machine can go on")
        })?;
        // This also serves a run function that stops as soon as the machine has halted.
        facts.push(Value::from(fixed));
        opened.push(again);
    }
    let stays = lisp!("(implies (zp n) (equal $0 s))", machine.run(s, n));
    let stepped = Builtin::Equal.of([machine.run(s, n), again]);
    let steps = lisp!("(implies (not (zp n)) $0)", stepped);
    let repeats = private(machine.name, "REPEATS");
    let by_opening = |facts: &[Value]| {
        let uses = if facts.is_empty() { Value::NIL } else { lisp!("(:use $0)", facts) };
        let hint =
            lisp!("(:do-not-induct t :in-theory (disable @0) :expand $1 @2)", closed, opened, uses);
        theorem(repeats, &lisp!("(and $0 $1)", stays, steps), hint)
    };
    let mut outcome = events.submit(&by_opening(&facts));
    let is_open =
        |error: &Error| error.kind == ErrorKind::Unproved && error.counterexample.is_empty();
    if outcome.as_ref().is_err_and(is_open) && keywords.get("HINTS").is_none() {
        // A run that takes its step last is the same function, but only induction shows it.
        let commutes = private(machine.name, "COMMUTES");
        let last = about(machine.step, machine.run(s, n));
        let formula = lisp!("(equal $0 $1)", machine.run(machine.step, n), last);
        let hint = lisp!("(:induct $0 :in-theory (disable @1))", machine.run(s, n), closed);
        let rests = machine.halted.map(|halted| {
            let formula = lisp!("(implies $0 (equal $1 s))", halted, machine.step);
            let name = private(machine.name, "RESTS");
            lisp!(
                "(local (defthm $0 $1 :hints ((\"Goal\" :use $2 :in-theory nil))))",
                name,
                formula,
                fixed
            )
        });
        facts.push(lisp!("(:instance $0 (n $1))", commutes, one_less));
        let by_induction = lisp!(
            "(encapsulate () @0 (local $1) $2)",
            Vec::from_iter(rests),
            theorem(commutes, &formula, hint),
            by_opening(&facts)
        );
        outcome = events.submit(&by_induction).or(outcome);
    }
    outcome.map_err(|error| {
        let run = machine.run(s, n);
        let function = run.func().and_then(|func| events.world().function_of(func));
        let given = keywords.get("RUN").into_iter().flat_map(|call| call.cdr().iter());
        let given: Vec<Symbol> = given.filter_map(Value::as_symbol).collect();
        let is_swapped = function.is_some_and(|it| it.formals.iter().rev().eq(&given));
        unproved(error, keywords, "RUN", ":run repeats :step").note(match is_swapped {
            true => "its definition takes these arguments in the other order",
            false => "with no steps left it must give the state, and otherwise step once and go on",
        })
    })?;

    let restated = |name: Symbol, formula: &Value| {
        lisp!("(defthmd $0 $1 :hints ((\"Goal\" :use $2 :in-theory nil)))", name, formula, repeats)
    };
    let instance = lisp!("((step (lambda (s) $0)) (steps $1))", machine.step, machine.run_lambda());
    let inherited = |name: Symbol, formula: Value, general: Value, lemmas: &[Symbol]| {
        let general = lisp!("(:functional-instance $0 @1)", general, instance);
        let hint =
            lisp!("(\"Goal\" :use ($0 @1) :in-theory '($2 $3))", general, lemmas, none, some);
        lisp!("(defthmd $0 $1 :hints ($2))", name, formula, hint)
    };
    let in_sequence =
        lisp!("(equal $0 $1)", machine.run(s, both), machine.run(machine.run(s, i), j));
    let mut lemmas = vec![
        restated(none, &stays),
        lisp!("(local $0)", restated(some, &steps)),
        restated(constant, &lisp!("(implies (and (syntaxp (quotep n)) (not (zp n))) $0)", stepped)),
        inherited(sum, in_sequence, lisp!("steps-in-sequence"), &[]),
    ];
    if let Some(halted) = machine.halted {
        let formula = lisp!("(implies $0 (equal $1 s))", halted, machine.run(s, n));
        let general = lisp!("steps-from-a-fixed-point");
        lemmas.push(inherited(machine.halted_rule(), formula, general, &[fixed]));
    }
    events.submit(&lisp!("(encapsulate () @0 @1)", machine.fixed_theory(), lemmas))
}
