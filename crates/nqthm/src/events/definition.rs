//! `DEFN` and `DCL`.

use super::{enroll, prepare};
use crate::forms::{arguments, call, head, items, list, malformed, optional_arguments};
use crate::hints::Hints;
use crate::names::{self, nqthm};
use crate::rules::{subterms, variables};
use crate::translate::Translator;
use crate::{Result, explain};
use clockstep_books::{Error, ErrorKind, Events};
use clockstep_kernel::{Symbol, Value};

/// The later strategies vary only what induction does.
const DEFN_STRATEGIES: usize = 3;

pub fn dcl(form: &Value, events: &mut Events) -> Result<()> {
    let [name, formals] = arguments(form)?;
    let (name, formals) = (names::new_name(events.world(), name)?, names::variables(formals)?);
    events.submit(&form!["DEFSTUB", name, list(formals), "T"])
}

pub fn defn(form: &Value, events: &mut Events) -> Result<()> {
    let [name, formals, body, hints] = optional_arguments(form, 3)?;
    let (name, formals) = (names::new_name(events.world(), name)?, names::variables(formals)?);
    let mut translator = Translator::introducing(events.world(), vec![(name, formals.len())]);
    let body = translator.closed_term(body, &formals)?;
    let mut measures = Vec::new();
    for hint in items(hints)? {
        let [measure] = arguments(hint)?;
        let measure = translator.closed_term(measure, &formals)?;
        measures.push(match head(hint) {
            "LESSP" => vec![form![":MEASURE", form!["NAT", measure]]],
            "ORD-LESSP" => vec![
                form![":MEASURE", measure],
                form![":WELL-FOUNDED-RELATION", nqthm("ORD-LESSP")],
            ],
            _ => return Err(malformed(hint, "is not LESSP or ORD-LESSP and a measure")),
        });
    }
    prepare(translator.preparations, events)?;

    let definition = |settings: &[Value]| {
        let xargs = call("XARGS", settings.iter().flat_map(Value::iter));
        let declaration = form!["DECLARE", call("IGNORABLE", formals.iter().copied()), xargs];
        form!["DEFUN", name, list(formals.iter().copied()), declaration, &body]
    };
    let calls: Vec<_> =
        subterms(&body).filter(|term| term.car().as_symbol() == Some(name)).collect();
    if calls.is_empty() {
        events.submit(&definition(&[]))?;
        return enroll(name, "DEFN", events);
    }
    if measures.is_empty() {
        let count = |formal| vec![form![":MEASURE", form![nqthm("COUNT"), formal]]];
        measures = likely_measured(&formals, &body, &calls).into_iter().map(count).collect();
    }
    if measures.is_empty() {
        let message = format!("no argument of {} changes in every recursive call", name.name());
        return Err(
            Error::of_kind(ErrorKind::Unproved, message).note("give a measure: ((LESSP term))")
        );
    }
    let mut simplification = Hints::none();
    simplification.set("DO-NOT-INDUCT", Value::T);
    let strategies = simplification.strategies(events.world()).into_iter().take(DEFN_STRATEGIES);
    let efforts: Vec<_> = strategies.chain([Hints::none()]).map(|hints| hints.form()).collect();
    let attempts =
        efforts.iter().flat_map(|hints| measures.iter().map(move |measure| (measure, hints)));
    let attempts = attempts
        .map(|(measure, hints)| definition(&[&measure[..], &[form![":HINTS", hints]]].concat()));
    super::lemma::first_that_works(attempts, events, |world, mut error| {
        error.counterexample.clear();
        (explain::in_nqthm_notation(world, error), false)
    })?;
    enroll(name, "DEFN", events)
}

/// The formals that change in every recursive call: first those that shrink by the look of it.
fn likely_measured(formals: &[Symbol], body: &Value, calls: &[&Value]) -> Vec<Symbol> {
    let tests = subterms(body).filter(|term| head(term) == "IF").map(|choice| choice.cdr().car());
    let tested: Vec<_> = tests.flat_map(variables).collect();
    let mut ranked = Vec::new();
    for (index, &formal) in formals.iter().enumerate() {
        let args: Vec<_> = calls.iter().filter_map(|call| call.cdr().iter().nth(index)).collect();
        let builds =
            |arg: &&Value| crate::forms::is_among("CONS ADD1 PLUS TIMES APPEND", head(arg));
        if args.iter().all(|arg| arg.as_symbol() != Some(formal)) {
            ranked.push(((!tested.contains(&formal), args.iter().any(builds)), formal));
        }
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, formal)| formal).collect()
}
