//! The events that state a formula.

use super::{enroll, prepare};
use crate::forms::{call, head, items, list, malformed, optional_arguments, quote, word};
use crate::hints::Hints;
use crate::names::{self, Table};
use crate::translate::Translator;
use crate::{Result, explain, rules};
use clockstep_books::{Error, ErrorKind, Events, World};
use clockstep_kernel::{FunctionalInstance, Kind, Symbol, Term, Value, with_stack};
use std::collections::VecDeque;

/// Every attempt gets the first number of steps before any gets the second.
const BUDGETS: [i64; 2] = [2_000_000, 30_000_000];

/// Submits one form after another until one is accepted. The first one's failure is reported:
/// `explain` completes it, and tells whether it shows that more attempts are futile.
pub fn first_that_works(
    attempts: impl IntoIterator<Item = Value>,
    events: &mut Events,
    explain: impl Fn(&World, Error) -> (Error, bool),
) -> Result<()> {
    let mut pending: VecDeque<_> = attempts.into_iter().map(|attempt| (attempt, 0)).collect();
    let mut first: Option<(Value, Error)> = None;
    while let Some((attempt, round)) = pending.pop_front() {
        let limit = form!["SET-PROOF-BUDGET", Value::Small(BUDGETS[round])];
        let Err(error) = events.submit(&form!["PROGN", limit, &attempt]) else { return Ok(()) };
        match error.kind {
            // The prover reports its first failure, even if a second try of its own was cut short.
            ErrorKind::Budget | ErrorKind::Unproved if round + 1 < BUDGETS.len() => {
                pending.push_back((attempt.clone(), round + 1))
            }
            ErrorKind::Budget | ErrorKind::Unproved => {}
            _ => return Err(error),
        }
        if first.as_ref().is_none_or(|(form, _)| *form == attempt) {
            let (error, is_futile) = explain(events.world(), error);
            first = Some((attempt, explain::in_nqthm_notation(events.world(), error)));
            pending.retain(|_| !is_futile);
        }
    }
    first.map_or(Ok(()), |(attempt, error)| events.give_up(&attempt, error))
}

/// A lemma's name, its translated formula and its rule classes.
struct Statement {
    name: Symbol,
    formula: Value,
    classes: Value,
}

impl Statement {
    fn new(name: &Value, types: &Value, formula: Value, events: &mut Events) -> Result<Statement> {
        let name = names::new_name(events.world(), name)?;
        let (classes, warning) = rules::classes(types, &formula)?;
        warning.into_iter().for_each(|warning| events.warn(warning));
        Ok(Statement { name, formula, classes })
    }

    fn theorem(&self, hints: &Hints) -> Value {
        form![
            "DEFTHM",
            self.name,
            &self.formula,
            ":RULE-CLASSES",
            &self.classes,
            ":HINTS",
            hints.form()
        ]
    }

    /// Adds a counterexample to a failure, if there is a small one.
    fn refute(&self, world: &World, mut error: Error) -> (Error, bool) {
        let found =
            world.translate(&self.formula).ok().and_then(|it| explain::counterexample(world, it));
        let is_false = found.is_some();
        error.counterexample = found.unwrap_or_default();
        (error, is_false)
    }
}

pub fn prove_lemma(form: &Value, events: &mut Events) -> Result<()> {
    let [name, types, formula, hints] = optional_arguments(form, 3)?;
    // LEMMA starts from Ground Zero alone.
    let closed = [form!["DISABLE-THEORY", "T"], form!["ENABLE-THEORY", "GROUND-ZERO"]];
    let hints =
        Value::list_onto(closed.into_iter().filter(|_| head(form) == "LEMMA"), hints.clone());
    let mut translator = Translator::new(events.world());
    let (formula, hints) =
        (translator.formula(formula)?, Hints::new(events.world(), &mut translator, &hints)?);
    prepare(translator.preparations, events)?;
    let statement = Statement::new(name, types, formula, events)?;
    let attempts =
        hints.strategies(events.world()).into_iter().map(|hints| statement.theorem(&hints));
    first_that_works(attempts, events, |world, error| statement.refute(world, error))?;
    enroll(statement.name, "PROVE-LEMMA", events)
}

pub fn add_axiom(form: &Value, events: &mut Events) -> Result<()> {
    let [name, types, formula, _] = optional_arguments(form, 3)?;
    let mut translator = Translator::new(events.world());
    let formula = translator.formula(formula)?;
    prepare(translator.preparations, events)?;
    let Statement { name, formula, classes } = Statement::new(name, types, formula, events)?;
    events.submit(&form!["DEFAXIOM", name, formula, ":RULE-CLASSES", classes])?;
    enroll(name, "ADD-AXIOM", events)
}

/// The pairs of a functional substitution: a name, and the formals and body that replace it.
fn substitution(
    translator: &mut Translator,
    pairs: &Value,
) -> Result<Vec<(Symbol, Vec<Symbol>, Value)>> {
    let names = names::variables(&list(items(pairs)?.into_iter().map(Value::car)))?;
    let mut replace = |(name, pair): (Symbol, &Value)| match items(pair)?[..] {
        [_, function] => translator.function(function).map(|(formals, body)| (name, formals, body)),
        _ => Err(malformed(pair, "is not a function and its replacement")),
    };
    names.into_iter().zip(pairs.iter()).map(&mut replace).collect()
}

pub fn constrain(form: &Value, events: &mut Events) -> Result<()> {
    let [name, types, formula, pairs, hints] = optional_arguments(form, 4)?;
    let mut outer = Translator::new(events.world());
    let (witnesses, hints) =
        (substitution(&mut outer, pairs)?, Hints::new(events.world(), &mut outer, hints)?);
    let (mut signatures, mut definitions) = (Vec::new(), Vec::new());
    for (function, formals, body) in &witnesses {
        names::new_name(events.world(), &(*function).into())?;
        if let Some(free) = rules::variables(body).iter().find(|name| !formals.contains(name)) {
            return Err(
                Error::new(format!("the variable {} is not bound", free.name())).about(pairs)
            );
        }
        let formals = list(formals.iter().copied());
        let declaration = form!["DECLARE", call("IGNORABLE", formals.iter())];
        signatures.push(form![*function, &formals, "T"]);
        definitions.push(form!["LOCAL", form!["DEFUN", *function, formals, declaration, body]]);
    }
    let arities =
        witnesses.iter().map(|(function, formals, _)| (*function, formals.len())).collect();
    let mut inner = Translator::introducing(events.world(), arities);
    let formula = inner.formula(formula)?;
    prepare([outer.preparations, inner.preparations].concat(), events)?;

    let statement = Statement::new(name, types, formula, events)?;
    let encapsulate = |hints: Hints| {
        let body = [list(&signatures)].into_iter().chain(definitions.iter().cloned());
        call("ENCAPSULATE", body.chain([statement.theorem(&hints)]))
    };
    first_that_works(
        hints.strategies(events.world()).into_iter().map(encapsulate),
        events,
        |world, error| statement.refute(world, error),
    )?;
    enroll(statement.name, "CONSTRAIN", events)
}

pub fn functionally_instantiate(form: &Value, events: &mut Events) -> Result<()> {
    let [name, types, formula, old, pairs, hints] = optional_arguments(form, 5)?;
    let world = events.world();
    let mut translator = Translator::new(world);
    let (replacements, hints) =
        (substitution(&mut translator, pairs)?, Hints::new(world, &mut translator, hints)?);
    let stated = (word(formula) != "*AUTO*").then(|| translator.formula(formula)).transpose()?;
    prepare(translator.preparations, events)?;

    let (world, old) = (events.world(), names::name(if old.is_cons() { old.car() } else { old })?);
    let theorem = world
        .theorem(old)
        .ok_or_else(|| Error::new(format!("there is no lemma named {}", old.name())))?;
    let (mut instance, mut lambdas) = (FunctionalInstance::default(), Vec::new());
    for (function, formals, body) in replacements {
        let is_shell = || Table::Shells.get(world, function).is_some();
        let Some(known) = world
            .function(function)
            .filter(|_| !names::is_built_in(function.name()) && !is_shell())
        else {
            return Err(Error::new(format!(
                "{} is not a function that can be replaced",
                function.name()
            ))
            .about(pairs));
        };
        lambdas.push(form![function, form!["LAMBDA", list(formals.iter().copied()), &body]]);
        instance
            .replace(known.func, formals, world.translate(&body)?)
            .map_err(|it| Error::from(it).about(pairs))?;
    }
    let formula = stated.unwrap_or_else(|| as_form(instance.of(theorem.term())));
    let lemma = Value::cons(Symbol::keyword("FUNCTIONAL-INSTANCE").into(), call(old, lambdas));
    let statement = Statement::new(name, types, formula, events)?;
    let (mut by, mut using) = (hints.clone(), hints);
    using.uses.push(lemma.clone());
    by.set("BY", lemma);
    let is_possible = |hints: &Hints| hints.uses.is_empty() || !hints.has("BY");
    let attempts = [by, using]
        .into_iter()
        .filter(is_possible)
        .flat_map(|hints| hints.strategies(events.world()));
    let attempts: Vec<_> = attempts.collect();
    let attempts = attempts.iter().map(|hints| statement.theorem(hints));
    first_that_works(attempts, events, |world, error| statement.refute(world, error))?;
    enroll(statement.name, "FUNCTIONALLY-INSTANTIATE", events)
}

/// A form that translates to the term, with its conjunctions as the translator writes them.
fn as_form(term: Term) -> Value {
    with_stack(|| match (term.kind(), term.as_builtin()) {
        (_, Some((clockstep_kernel::Builtin::If, &[p, q, no]))) if no == Term::nil() => {
            form!["AND", as_form(p), as_form(q)]
        }
        (Kind::Var(name), _) => (*name).into(),
        (Kind::Quote(value), _) => quote(value),
        (Kind::App(func, args), _) => call(func.name(), args.iter().copied().map(as_form)),
        (Kind::Let { formals, body, args }, _) => {
            as_form(body.substitute(&clockstep_kernel::bind(formals, args)))
        }
    })
}
