//! Users' code that runs between events, and may run events itself: expressions and `make-event`.

use crate::forms::{Keywords, Part, brief, exactly, head, items, key, leading, list};
use crate::session::Scope;
use crate::translate::{Shape, Translator, markers};
use crate::{Error, ErrorKind, Result, Session};
use clockstep_kernel::{Symbol, Value, with_stack};
use clockstep_syntax::acl2;
use clockstep_world::{Meaning, is_state};

/// Each level has an evaluator, with a stack of its own.
const MAX_NESTING: usize = 16;

/// What an expression gave.
pub(super) struct Evaluated {
    /// One for each of its multiple values.
    values: Vec<Value>,
    shape: Shape,
    output: String,
    /// The last event that it ran in vain.
    failure: Option<Error>,
}

impl Session {
    pub(super) fn evaluate_and_show(&mut self, form: &Value) -> Result<()> {
        let Evaluated { values, shape, output, failure } =
            self.with_implementation(|it| it.evaluate_globally(form))?;
        let mut texts = Vec::new();
        for (index, part) in values.iter().enumerate() {
            texts.push(match shape.stobjs().get(index).copied().flatten() {
                Some(stobj) => {
                    self.world.stobj_values.insert_mut(stobj, part.clone());
                    format!("<{}>", stobj.name().to_lowercase())
                }
                None if is_state(part) => "<state>".into(),
                None => self.text_of_value(part)?,
            });
        }
        self.outcome.value = Some(match (&values[..], &texts[..]) {
            ([error, _, state], _) if is_state(state) && !error.is_nil() => {
                return Err(signalled(form, &output, failure));
            }
            (_, [text]) => text.clone(),
            _ => format!("({})", texts.join(" ")),
        });
        self.outcome.output = output;
        Ok(())
    }

    /// Of what the form does, only its changes to state globals and stobjs last.
    fn evaluate_and_undo(&mut self, form: &Value) -> Result<Evaluated> {
        let (before, locals, trail) = (self.world.clone(), self.locals, self.trail.take());
        let evaluated = self.attempt(|session| session.evaluate_globally(form));
        let state = self.world.state();
        self.rewind(before);
        self.world.set_state(&state);
        for Evaluated { values, shape, .. } in evaluated.iter() {
            for (stobj, value) in shape.stobjs().iter().zip(values) {
                let old = stobj.and_then(|stobj| self.world.stobj_values.get_mut(&stobj));
                old.into_iter().for_each(|old| *old = value.clone());
            }
        }
        (self.locals, self.trail) = (locals, trail);
        evaluated
    }

    /// Evaluates a form in which the stobjs and `state` are bound.
    fn evaluate_globally(&mut self, form: &Value) -> Result<Evaluated> {
        let state = acl2("STATE");
        let (world, mut checks_guards) = (self.world.clone(), self.world.checks_guards);
        let variables: Vec<Symbol> = world.stobj_values.keys().copied().chain([state]).collect();
        let mut translator = Translator::expression(&world, &variables);
        translator.is_run_at_once = true;
        let (code, shape) = translator.form(form)?;
        let code = markers::safe(code);
        if head(form) == "WITH-GUARD-CHECKING" {
            let level = world.evaluate_argument(form.cdr().car())?;
            checks_guards = !level.is_nil() && key(&level) != "NONE";
        }
        let used = code.vars();
        let value_of =
            |name| world.stobj_values.get(name).cloned().unwrap_or_else(|| world.state());
        let bindings: Vec<_> = used.iter().map(|name| (*name, value_of(name))).collect();
        let stobj = |&name: &Symbol| match world.meaning(name)? {
            Meaning::Stobj { recognizer, .. } => Some((name, world.function(*recognizer)?.func)),
            _ => None,
        };
        let live: Vec<_> = used.iter().filter_map(stobj).collect();
        // Our state has only the globals that books read, so it does not meet ACL2's guards on it.
        checks_guards &= !used.contains(&state) || !world.knows_states();
        let (mut failure, mut fault, speaker) = (None, None, self.clone());
        let mut host = |request: &Value, args: &Value| {
            let within = |scope: &mut Scope| scope.evaluations += 1;
            let answer = self.scoped(within, |it| it.answer_code(request, args, &mut failure));
            answer.map_err(|it| fault = Some(it)).ok()
        };
        let evaluator = world.evaluator(checks_guards).trace(&world.traced).stobjs(&live);
        let result = speaker.listening(|listener| {
            let result = evaluator.host(&mut host).on_output(listener).eval(code, &bindings);
            result.map_err(|error| world.evaluation_error(&error))
        });
        let (value, output) = result.map_err(|error| fault.unwrap_or(error))?;
        let is_triple = shape == Shape::Unknown
            && value.iter().count() == 3
            && is_state(value.cdr().cdr().car());
        let values = if shape.stobjs().len() > 1 || is_triple {
            Vec::from_iter(value.iter().cloned())
        } else {
            vec![value]
        };
        values.iter().for_each(|value| self.world.set_state(value));
        Ok(Evaluated { values, shape, output, failure })
    }

    /// What running code asks for. An event or an expression comes with the state, and the answer
    /// is an error triple.
    fn answer_code(
        &mut self,
        request: &Value,
        args: &Value,
        failure: &mut Option<Error>,
    ) -> Result<Value> {
        if self.scope.evaluations > MAX_NESTING {
            let message = format!("code runs code more than {MAX_NESTING} levels deep");
            return Err(Error::unsupported(message));
        }
        let (form, state) = (args.car(), args.cdr());
        let result = match key(request) {
            "EVENT" => {
                self.world.set_state(state);
                self.event_for_its_value(form)
            }
            "EVALUATE" if !self.is_event_form(form).unwrap_or(false) => {
                self.world.set_state(state);
                match self.with_implementation(|it| it.evaluate_globally(form)) {
                    Err(error) if error.kind == ErrorKind::Unsupported => return Err(error),
                    result => result.map(|it| as_replaced(&it.values)),
                }
            }
            "EVALUATE" => {
                self.world.set_state(state);
                let value = self.event_for_its_value(form).map_err(|error| *failure = Some(error));
                self.require_time()?;
                Ok(as_replaced(&[
                    value.is_err().into(),
                    value.unwrap_or(Value::NIL),
                    self.world.state(),
                ]))
            }
            _ => return self.with_implementation(|session| session.world.answer(request, args)),
        };
        self.require_time()?;
        let value = result.map_err(|error| *failure = Some(error));
        Ok(form![Value::from(value.is_err()), value.unwrap_or(Value::NIL), self.world.state()])
    }

    fn event_for_its_value(&mut self, form: &Value) -> Result<Value> {
        let outer = self.outcome.value.take();
        let result =
            self.scoped(|scope| scope.is_embedded = false, |it| it.attempt(|it| it.event(form)));
        self.outcome.value = outer;
        result?;
        match (head(form), items(form)?.len()) {
            ("TABLE", 2) => Ok(self.world.table(crate::forms::symbol(form.cdr().car())?)),
            ("TABLE", 3) => {
                let table = self.world.table(crate::forms::symbol(form.cdr().car())?);
                let wanted = self.world.evaluate_argument(form.cdr().cdr().car())?;
                Ok(table
                    .iter()
                    .find(|it| *it.car() == wanted)
                    .map_or(Value::NIL, |it| it.cdr().clone()))
            }
            _ => Ok(form.cdr().car().as_symbol().map_or(Value::T, Value::from)),
        }
    }

    pub(super) fn value_triple(&mut self, form: &Value) -> Result<()> {
        let ([test], rest) = leading(form)?;
        let known = "CHECK MSG CTX ON-SKIP-PROOFS SAFE-MODE STOBJS-OUT EVENT";
        let options = Keywords::once(rest, known)?;
        if options.given("EVENT").is_some() {
            return Err(Error::unsupported("an assertion with an :event is not supported"));
        }
        self.refuse_events_among(rest)?;
        if !self.is_proving() || !key(test).is_empty() {
            return Ok(());
        }
        let Evaluated { values, output, failure, .. } = self.evaluate_and_undo(test)?;
        let verdict = match &values[..] {
            [error, _, state] if is_state(state) && !error.is_nil() => {
                return Err(signalled(test, &output, failure));
            }
            [_, value, state] if is_state(state) => value,
            _ => &values[0],
        };
        if verdict.is_nil() && (head(form) != "VALUE-TRIPLE" || options.given("CHECK").is_some()) {
            refuse!("the assertion {} is false", brief(test));
        }
        Ok(())
    }

    pub(super) fn make_event(&mut self, form: &Value) -> Result<Option<Value>> {
        let ([expression], options) = leading(form)?;
        Keywords::once(options, "CHECK-EXPANSION EXPANSION? ON-BEHALF-OF SAVE-EVENT-DATA")?;
        let Evaluated { values, output, failure, .. } = self.with_implementation(|session| {
            session.evaluate_and_undo(&session.with_triples(expression))
        })?;
        let mut expansion = match &values[..] {
            [only] => only.clone(),
            [error, value, ..] if error.is_nil() => value.clone(),
            _ => return Err(signalled(expression, &output, failure)),
        };
        if key(expansion.car()) == "DO-PROOFS" {
            expansion = exactly::<1>(&expansion)?[0].clone();
        }
        if key(expansion.car()) == "OR" {
            let choices = items(expansion.cdr())?;
            let Some((last, others)) = choices.split_last() else { refuse!("(:OR) has no event") };
            for &choice in others {
                let mut trial = self.clone();
                trial.scope.is_embedded = true;
                let Ok(elaboration) = trial.attempt(|trial| trial.event(choice)) else { continue };
                // The trial is quiet, so where reports are wanted the event is run again.
                if self.scope.is_quiet {
                    *self = Session { scope: self.scope.clone(), ..trial };
                    return Ok(Some(elaboration.unwrap_or_else(|| choice.clone())));
                }
                return self.run_expansion(choice.part());
            }
            self.require_time()?;
            expansion = last.part();
        }
        self.run_expansion(expansion)
    }

    /// In the `er-progn` of a `make-event`, a step may give a plain value.
    fn with_triples(&self, form: &Value) -> Value {
        if head(form) != "ER-PROGN" {
            return form.clone();
        }
        let step =
            |step: &Value| match Translator::expression(&self.world, &[acl2("STATE")]).form(step) {
                Ok((_, Shape::Single)) => form!["VALUE", step],
                _ => with_stack(|| self.with_triples(step)),
            };
        Value::cons(form.car().clone(), list(form.cdr().iter().map(step)))
    }

    fn run_expansion(&mut self, expansion: Value) -> Result<Option<Value>> {
        let run = |session: &mut Session| session.event(&expansion);
        Ok(Some(self.scoped(|scope| scope.is_embedded = true, run)?.unwrap_or(expansion)))
    }
}

/// Values as `trans-eval` gives them: their signature, then themselves with the state left out.
fn as_replaced(values: &[Value]) -> Value {
    let signature =
        list(values.iter().map(|it| if is_state(it) { "STATE".part() } else { Value::NIL }));
    let replaced = list(
        values.iter().map(|it| if is_state(it) { "REPLACED-STATE".part() } else { it.clone() }),
    );
    Value::cons(signature, if values.len() == 1 { replaced.car().clone() } else { replaced })
}

fn with_output(error: Error, output: &str) -> Error {
    if output.is_empty() { error } else { error.note(format!("before that it printed:\n{output}")) }
}

fn signalled(form: &Value, output: &str, failure: Option<Error>) -> Error {
    let own = || Error::of_kind(ErrorKind::Malformed, format!("{} signals an error", brief(form)));
    with_output(failure.filter(|_| output.is_empty()).unwrap_or_else(own), output)
}
