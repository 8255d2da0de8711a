//! The events, and the choice among them.

mod admission;
mod constraint;
mod defun;
mod derived;
mod expansion;
mod grouping;
mod include;
mod names;
mod settings;
mod stobj;
mod theorem;
mod verify;

pub(crate) use constraint::Step;

use crate::forms::{Words, brief, key, word, word_of};
use crate::session::Alarm;
use crate::translate::{Effort, MAX_DEPTH, Macro, Translator};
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
        "PRIMITIVE-ATTACHMENT" => Session::primitive_attachment,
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
    "PROGN! DEFABSSTOBJ  DEFWARRANT DEFBADGE DEFUN$
    DEFINE-TRUSTED-CLAUSE-PROCESSOR PARTIAL-ENCAPSULATE DEFPROXY DEFMACRO-LAST SET-RAW-MODE REDEF
    REDEF! REDEF+ SET-LD-REDEFINITION-ACTION SET-LD-SKIP-PROOFSP SET-OVERRIDE-HINTS
    ADD-OVERRIDE-HINTS ADD-CUSTOM-KEYWORD-HINT DEFINE-PC-MACRO VERIFY U UBT UBT! UBU",
);

static ONLY_IN_THE_LOGIC: Words =
    Words::new("DEFTHM DEFTHMD VERIFY-GUARDS DEFCHOOSE DEFEQUIV DEFCONG");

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
            None if let Some(run) = leaf(operator) => {
                self.one(form, |session| session.leaf(run, form))
            }
            None if let Some(extension) = self.extension(name) => self.one(form, |session| {
                session.attempt(|session| extension.run(form, &mut Events(session)))
            }),
            None if self.implements(name) => {
                self.include_definition(name)?;
                if self.world.meaning(name).is_some() {
                    self.event(form)
                } else {
                    self.expression(form)
                }
            }
            _ => self.expression(form),
        }
    }

    /// All the expansions that lead to an event share one limit of effort, and one of time.
    fn macro_call(&mut self, definition: &Macro, form: &Value) -> Result<Option<Value>> {
        let ((mut effort, mut time), start) = (self.scope.expansion, Instant::now());
        let checker = self.checker.clone();
        let Options { timeout, interrupt, .. } = checker.options();
        // Within an event that gets a report, that event's alarm is set.
        let left = timeout.filter(|_| !self.scope.is_quiet).map(|limit| limit.saturating_sub(time));
        let expansion = self.with_implementation(|session| match left {
            Some(Duration::ZERO) => Err(Error::of_kind(ErrorKind::Interrupted, "interrupted")),
            Some(left) if !definition.is_template => {
                let alarm = Alarm::new(left, interrupt.clone());
                let mut world = session.world.clone();
                world.stop = alarm.flag.clone();
                definition.expand_within(&world, form, &mut effort)
            }
            _ => definition.expand_within(&session.world, form, &mut effort),
        });
        let expansion = expansion.map_err(|error| self.explain_stop(error))?;
        time += start.elapsed();
        let outer = std::mem::replace(&mut self.scope.expansion, (effort, time));
        let result = self.event(&expansion);
        self.scope.expansion = outer;
        result
    }

    /// ACL2 skips the events of the logic in `:program` mode. We run those that make sense, and in
    /// a user's book skip only what claims nothing, or is about code.
    fn passes_over(&self, form: &Value) -> bool {
        let (operator, subject) = (word_of(form.car()), form.cdr().car());
        let is_about_code = |formula| {
            let mut translator = Translator::formula(&self.world);
            translator.allows_programs = true;
            translator.single(formula).is_ok() && self.world.translate(formula).is_err()
        };
        self.world.defaults.program_mode
            && match operator {
                "IN-THEORY" | "DEFTHEORY" => true,
                _ if self.is_lenient => ONLY_IN_THE_LOGIC.contains(operator),
                "DEFTHM" | "DEFTHMD" => is_about_code(form.cdr().cdr().car()),
                "VERIFY-GUARDS" => {
                    self.world.resolve_function(subject).is_ok_and(|it| it.program_mode)
                }
                _ => false,
            }
    }

    fn leaf(&mut self, run: Leaf, form: &Value) -> Result<()> {
        let before = self.world.clone();
        match self.with_implementation(|session| run(session, form)) {
            Err(error) if error.kind == ErrorKind::Malformed && self.passes_over(form) => {
                self.rewind(before);
                self.outcome.is_passed_over = true;
                let warning =
                    format!("this is passed over, as the mode is :program and {}", error.message);
                self.outcome.warnings.push(warning);
                Ok(())
            }
            Ok(()) if self.outcome.is_redundant => {
                let definitions = defun::definitions_in(form);
                let names = definitions.iter().chain([form]).map(|it| it.cdr().car());
                for name in names.filter_map(Value::as_symbol) {
                    self.world.claim_again(self.world.dealias(name));
                }
                Ok(())
            }
            result => result,
        }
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
}
