//! The events, and the choice among them.

mod admission;
mod constraint;
mod defun;
mod derived;
mod grouping;
mod include;
mod names;
mod settings;
mod stobj;
mod theorem;
mod verify;

pub(crate) use constraint::Step;

use crate::forms::{Keywords, Words, brief, head, key, leading, word};
use crate::session::Alarm;
use crate::translate::{Effort, MAX_DEPTH, Macro, Shape, Translator};
use crate::{Error, ErrorKind, Events, Extension, Options, Result, Session};
use clockstep_kernel::{Symbol, Value, with_stack};
use clockstep_world::{EventNames, Meaning};
use std::sync::{Arc, atomic::Ordering};
use std::time::{Duration, Instant};

/// An event that gets one report.
type Leaf = fn(&mut Session, &Value) -> Result<()>;

/// An event made of others. It gives the form for a second pass, where that is not its own.
type Group = fn(&mut Session, &Value) -> Result<Option<Value>>;

fn leaf(name: &str) -> Option<Leaf> {
    Some(match name {
        "MUTUAL-RECURSION" | "DEFUNS" => Session::defun,
        _ if defun::DEFUNS.contains(name) => Session::defun,
        "DEFTHM" | "DEFTHMD" | "DEFAXIOM" => Session::defthm,
        "THM" => Session::thm,
        "PRIMITIVE-AXIOM" => Session::primitive_axiom,
        "PRIMITIVE-GUARD" => Session::primitive_guard,
        "VERIFY-GUARDS" | "VERIFY-GUARDS+" => Session::verify_guards,
        "VERIFY-TERMINATION" => Session::verify_termination,
        "DEFCHOOSE" => Session::defchoose,
        "DEFCONST" => Session::defconst,
        "DEFMACRO" => Session::defmacro,
        "DEFPKG" => Session::defpkg,
        "IN-PACKAGE" => Session::in_package,
        "INCLUDE-BOOK" => Session::include_book,
        "DEFATTACH" => Session::defattach,
        "DEFSTOBJ" => Session::defstobj,
        "DEFSTUB" => Session::defstub,
        "DEFABBREV" => Session::defabbrev,
        "DEFUN-SK" | "DEFUND-SK" => Session::defun_sk,
        "DEFEQUIV" | "DEFREFINEMENT" | "DEFCONG" => Session::relation_rule,
        "VALUE-TRIPLE" | "ASSERT-EVENT" | "ASSERT!" => Session::value_triple,
        "MUST-FAIL" | "MUST-SUCCEED" => Session::must,
        _ if settings::WATCHING.contains(name) => Session::watch_command,
        _ if settings::EXPORTED.contains(name) => Session::exported_setting,
        _ if settings::SETTINGS.contains(name) => Session::setting,
        _ if settings::has_no_effect(name) => Session::no_effect,
        _ if UNSUPPORTED.contains(name) => {
            |_, form| Err(Error::unsupported(format!("{} is not supported", brief(form.car()))))
        }
        _ => return None,
    })
}

fn group(name: &str) -> Option<Group> {
    Some(match name {
        "LOCAL" => Session::local,
        "PROGN" | "ER-PROGN" => Session::progn,
        "ENCAPSULATE" => Session::encapsulate,
        "SKIP-PROOFS" => Session::skip_proofs,
        "WITH-OUTPUT" | "WITH-PROVER-STEP-LIMIT" | "WITH-PROVER-TIME-LIMIT" => Session::wrapper,
        "MAKE-EVENT" => Session::make_event,
        "DEFSECTION" | "DEFSECTION-PROGN" => Session::defsection,
        "LD" => Session::ld,
        _ => return None,
    })
}

static UNSUPPORTED: Words = Words::new(
    "DEFTTAG PROGN! DEFABSSTOBJ  DEFWARRANT DEFBADGE DEFUN$
    DEFINE-TRUSTED-CLAUSE-PROCESSOR PARTIAL-ENCAPSULATE DEFPROXY DEFMACRO-LAST SET-RAW-MODE REDEF
    REDEF! REDEF+ SET-LD-REDEFINITION-ACTION SET-LD-SKIP-PROOFSP SET-OVERRIDE-HINTS
    ADD-OVERRIDE-HINTS ADD-CUSTOM-KEYWORD-HINT DEFINE-PC-MACRO VERIFY U UBT UBT! UBU",
);

/// Events that ACL2 gets from books, whose names users may therefore take.
static FROM_BOOKS: Words = Words::new(
    "DEFSECTION DEFSECTION-PROGN DEFXDOC DEFXDOC+ MUST-FAIL MUST-SUCCEED
    ASSERT! DEFUND-SK DEFDOC",
);

pub(crate) const NAMES: EventNames = EventNames { is_event, is_reserved };

fn is_event(name: &str) -> bool {
    leaf(name).is_some() || group(name).is_some()
}

/// Whether the name is an event's that cannot be given another meaning.
fn is_reserved(name: &str) -> bool {
    is_event(name)
        && !FROM_BOOKS.contains(name)
        && !settings::WATCHING.contains(name)
        && !UNSUPPORTED.contains(name)
        && !settings::has_no_effect(name)
}

impl Session {
    /// Runs an event. Gives the form that a second pass must run instead, if there is one.
    pub(crate) fn event(&mut self, form: &Value) -> Result<Option<Value>> {
        let outer = self.locate(form).map(|here| std::mem::replace(&mut self.location, here));
        self.scope.depth += 1;
        let result = with_stack(|| self.dispatch(form)).map_err(|error| self.place(error));
        self.scope.depth -= 1;
        let result = result.map_err(|mut error| {
            if !error.is_reported && !self.scope.is_quiet {
                self.file_report(self.blank_report(form), Some(error.clone()));
                error.is_reported = true;
            }
            error
        });
        if let Some(outer) = outer {
            self.location = outer;
        }
        result
    }

    /// As [`event`](Self::event), but when keeping going a failed event is left out.
    pub(crate) fn event_or_skip(&mut self, form: &Value) -> Result<Option<Value>> {
        if !self.scope.keeps_going || self.scope.is_quiet {
            return self.event(form);
        }
        let before = self.world.clone();
        self.event(form).or_else(|error| {
            self.rewind(before);
            if error.kind == ErrorKind::Interrupted { Err(error) } else { Ok(Some(form!["PROGN"])) }
        })
    }

    fn extension(&self, name: Symbol) -> Option<Arc<dyn Extension>> {
        self.checker.options().extensions.iter().find(|it| it.name() == name.name()).cloned()
    }

    /// The name of the operator, unless the user has given it a meaning.
    fn operator(&self, form: &Value) -> &'static str {
        match form
            .car()
            .as_symbol()
            .filter(|&name| form.is_cons() && self.world.meaning(name).is_none())
        {
            Some(name) => word(name),
            None => "",
        }
    }

    fn dispatch(&mut self, form: &Value) -> Result<Option<Value>> {
        if self.scope.depth > MAX_DEPTH {
            refuse!("events and macro expansions nest more than {MAX_DEPTH} deep");
        }
        if self.checker.options().interrupt.load(Ordering::Relaxed) {
            return Err(Error::of_kind(ErrorKind::Interrupted, "interrupted"));
        }
        if !form.is_cons() || !form.is_true_list() {
            return self.expression(form);
        }
        let Some(name) = form.car().as_symbol() else { return self.expression(form) };
        let operator = word(name);
        match self.world.meaning(name) {
            Some(Meaning::Macro(definition)) => self.macro_call(&definition.clone(), form),
            None if let Some(run) = group(operator) => run(self, form),
            None if let Some(run) = leaf(operator) => self.one(form, |session| run(session, form)),
            None if let Some(extension) = self.extension(name) => self.one(form, |session| {
                session.attempt(|session| extension.run(form, &mut Events(session)))
            }),
            _ => self.expression(form),
        }
    }

    /// All the expansions that lead to an event share one limit of effort, and one of time.
    fn macro_call(&mut self, definition: &Macro, form: &Value) -> Result<Option<Value>> {
        let ((mut effort, mut time), start) = (self.scope.expansion, Instant::now());
        let Options { timeout, interrupt, .. } = self.checker.options();
        // Within an event that gets a report, that event's alarm is set.
        let left = timeout.filter(|_| !self.scope.is_quiet).map(|limit| limit.saturating_sub(time));
        let expansion = match left {
            Some(Duration::ZERO) => Err(Error::of_kind(ErrorKind::Interrupted, "interrupted")),
            Some(left) if !definition.is_template => {
                let (alarm, mut world) = (Alarm::new(left, interrupt.clone()), self.world.clone());
                world.stop = alarm.flag.clone();
                definition.expand_within(&world, form, &mut effort)
            }
            _ => definition.expand_within(&self.world, form, &mut effort),
        };
        let expansion = expansion.map_err(|error| self.explain_stop(error))?;
        time += start.elapsed();
        let outer = std::mem::replace(&mut self.scope.expansion, (effort, time));
        let result = self.event(&expansion);
        self.scope.expansion = outer;
        result
    }

    fn one(
        &mut self,
        form: &Value,
        run: impl FnOnce(&mut Session) -> Result<()>,
    ) -> Result<Option<Value>> {
        if self.scope.is_quiet { run(self) } else { self.reported(self.blank_report(form), run) }?;
        Ok(None)
    }

    /// Whether the form is an event, once its macros are expanded.
    fn is_event_form(&self, form: &Value) -> Result<bool> {
        let (mut form, mut effort) = (form.clone(), Effort::default());
        for _ in 0..MAX_DEPTH {
            match form.car().as_symbol().and_then(|name| self.world.meaning(name)) {
                Some(Meaning::Macro(definition)) => {
                    form = definition.expand_within(&self.world, &form, &mut effort)?;
                }
                _ => break,
            }
        }
        let is_extension =
            form.car().as_symbol().is_some_and(|name| self.extension(name).is_some());
        Ok(is_event(self.operator(&form)) || is_extension)
    }

    /// Refuses an event among arguments that are not run, since it would pass for checked.
    pub(crate) fn refuse_events_among(&self, args: &Value) -> Result<()> {
        let before = [&Value::NIL].into_iter().chain(args.iter());
        // A list of topics may start with the name of an event.
        let mut unread = before.zip(args.iter()).filter(|(name, _)| key(name) != "PARENTS");
        match unread.find(|(_, arg)| self.is_event_form(arg).unwrap_or(false)) {
            Some((_, event)) => {
                Err(Error::new(format!("{} would not be run here", brief(event))).about(event))
            }
            None => Ok(()),
        }
    }

    /// An expression at the top level of a script.
    fn expression(&mut self, form: &Value) -> Result<Option<Value>> {
        if self.scope.is_embedded {
            let name = form.car().as_symbol().filter(|_| form.is_cons());
            return Err(match name.filter(|&name| self.world.meaning(name).is_none()) {
                Some(name) if !crate::translate::is_native(word(name)) => {
                    self.world.unknown("event or macro", name)
                }
                _ => Error::new(format!("{} is not an event", brief(form))),
            });
        }
        if !self.is_proving() {
            return Ok(None);
        }
        let mut report = self.blank_report(&Value::NIL);
        report.kind = "eval".into();
        let run = |session: &mut Session| session.evaluate_and_show(form).map(|()| None);
        if self.scope.is_quiet { run(self) } else { self.reported(report, run) }
    }

    fn evaluate_and_show(&mut self, form: &Value) -> Result<()> {
        let (value, shape, output) = self.evaluate_globally(form)?;
        let parts: Vec<&Value> =
            if shape.stobjs().len() > 1 { value.iter().collect() } else { vec![&value] };
        let mut texts = Vec::new();
        for (index, &part) in parts.iter().enumerate() {
            texts.push(match shape.stobjs().get(index).copied().flatten() {
                Some(stobj) => {
                    self.world.stobj_values.insert_mut(stobj, part.clone());
                    format!("<{}>", stobj.name().to_lowercase())
                }
                None => self.text_of_value(part)?,
            });
        }
        let shown =
            if texts.len() == 1 { texts.remove(0) } else { format!("({})", texts.join(" ")) };
        (self.outcome.output, self.outcome.value) = (output, Some(shown));
        Ok(())
    }

    /// The value of a form in which the stobjs and `state` are bound, its shape, and its output.
    fn evaluate_globally(&self, form: &Value) -> Result<(Value, Shape, String)> {
        let world = &self.world;
        let mut bindings: Vec<_> =
            world.stobj_values.iter().map(|(&name, value)| (name, value.clone())).collect();
        let state = clockstep_syntax::acl2("STATE");
        let variables: Vec<Symbol> =
            bindings.iter().map(|&(name, _)| name).chain([state]).collect();
        let mut translator = Translator::expression(world, &variables);
        translator.is_run_at_once = true;
        let (code, shape) = translator.form(form)?;
        let code = crate::translate::markers::safe(code);
        bindings.push((state, world.state_for(code)));
        let used = code.vars();
        bindings.retain(|(name, _)| used.contains(name));
        let stobj = |&name: &Symbol| match world.meaning(name)? {
            Meaning::Stobj { recognizer, .. } => Some((name, world.function(*recognizer)?.func)),
            _ => None,
        };
        let live: Vec<_> = used.iter().filter_map(stobj).collect();
        let evaluator = world.evaluator(world.checks_guards).trace(&world.traced).stobjs(&live);
        let (value, output) = self.listening(|listener| {
            let result = evaluator.on_output(listener).eval(code, &bindings);
            result.map_err(|error| world.evaluation_error(&error))
        })?;
        Ok((value, shape, output))
    }

    fn value_triple(&mut self, form: &Value) -> Result<()> {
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
        let (value, shape, _) = self.evaluate_globally(test)?;
        let verdict = if shape.stobjs().len() > 1 { value.car() } else { &value };
        if verdict.is_nil() && (head(form) != "VALUE-TRIPLE" || options.given("CHECK").is_some()) {
            refuse!("the assertion {} is false", brief(test));
        }
        Ok(())
    }
}
