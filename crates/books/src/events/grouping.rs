//! Events made of other events.

use crate::digest::Digest;
use crate::forms::{Keywords, brief, call, exactly, head, items, key, leading, list};
use crate::session::Scope;
use crate::{Error, ErrorKind, Result, Session, World};
use clockstep_kernel::Value;

/// What a first pass leaves for the second.
pub(super) struct FirstPass {
    /// The forms for the second pass.
    pub forms: Vec<Value>,
    is_elaborated: bool,
    /// The place of the first local event, and the world before it.
    restart: Option<(usize, World)>,
}

impl FirstPass {
    /// The form for a second pass, made of `start` and these forms, if they are not the ones written.
    pub fn elaboration(&self, start: &[Value]) -> Option<Value> {
        self.is_elaborated.then(|| list(start.iter().chain(&self.forms)))
    }
}

impl Session {
    pub(super) fn first_pass(&mut self, forms: &Value) -> Result<FirstPass> {
        let mut pass = FirstPass { forms: Vec::new(), is_elaborated: false, restart: None };
        for (index, form) in forms.iter().enumerate() {
            let may_restart = pass.restart.is_none() && self.is_proving();
            let (before, locals) = (may_restart.then(|| self.world.clone()), self.locals);
            let elaboration = self.event_or_skip(form)?;
            if let Some(before) = before.filter(|_| self.locals > locals) {
                pass.restart = Some((index, before));
            }
            pass.is_elaborated |= elaboration.is_some();
            pass.forms.push(elaboration.unwrap_or_else(|| form.clone()));
        }
        Ok(pass)
    }

    pub(super) fn run_all(&mut self, forms: &[Value]) -> Result<()> {
        forms.iter().try_for_each(|form| self.event(form).map(drop))
    }

    pub(super) fn local(&mut self, form: &Value) -> Result<Option<Value>> {
        let [event] = exactly(form)?;
        if self.is_proving() {
            self.locals += 1;
            let within = |scope: &mut Scope| (scope.is_local, scope.is_embedded) = (true, true);
            self.scoped(within, |session| session.event(event))?;
        }
        Ok(None)
    }

    pub(super) fn progn(&mut self, form: &Value) -> Result<Option<Value>> {
        let within = |scope: &mut Scope| scope.is_embedded |= head(form) == "PROGN";
        let pass = self.scoped(within, |session| session.first_pass(form.cdr()))?;
        Ok(pass.elaboration(&[form.car().clone()]))
    }

    pub(super) fn encapsulate(&mut self, form: &Value) -> Result<Option<Value>> {
        let ([signatures], events) = leading(form)?;
        let mut report = self.blank_report(form);
        let written = self.digest_of_encapsulate(form);
        report.redundant = written.is_some_and(|digest| self.world.has_run(&digest));
        let names = written.map(|digest| self.world.names_from(&digest)).unwrap_or_default();
        names.into_iter().for_each(|name| self.world.claim_again(name));
        let mut elaboration = None;
        if !report.redundant {
            let (start, locals, requests) =
                (self.world.clone(), self.locals, self.relative_requests);
            let within = |scope: &mut Scope| scope.is_embedded = true;
            let pass = self.scoped(within, |session| match items(signatures)?[..] {
                [] => session.hide_locals(events),
                _ => session.constrain(signatures, events),
            })?;
            (self.world.defaults, self.locals) = (start.defaults.clone(), locals);
            elaboration = pass.elaboration(&[form.car().clone(), signatures.clone()]);
            let elaborated = elaboration.as_ref().and_then(|it| self.digest_of_encapsulate(it));
            // In another folder the same form would read other files.
            if self.relative_requests == requests {
                self.world
                    .end_encapsulate(&start, written.into_iter().chain(elaborated).collect())?;
            }
        }
        if !self.scope.is_quiet {
            self.file_report(report, None);
        }
        Ok(elaboration)
    }

    /// The same form claims more under other defaults, such as in `:logic` mode.
    fn digest_of_encapsulate(&self, form: &Value) -> Option<Digest> {
        let defaults = &self.world.defaults;
        let modes = (defaults.program_mode, defaults.verify_guards);
        self.checker.digests().of(&[], &(form.clone(), modes, defaults.well_founded_relation))
    }

    fn hide_locals(&mut self, events: &Value) -> Result<FirstPass> {
        let mut pass = self.first_pass(events)?;
        if let Some((index, before)) = pass.restart.take() {
            let first = self.world.clone();
            self.rewind(before);
            self.second_pass(&first, |session| session.run_all(&pass.forms[index..]))?;
        }
        Ok(pass)
    }

    pub(super) fn skip_proofs(&mut self, form: &Value) -> Result<Option<Value>> {
        let [event] = exactly(form)?;
        let elaboration =
            self.scoped(|scope| scope.skips_proofs = true, |session| session.event(event))?;
        Ok(elaboration.map(|event| form![form.car(), event]))
    }

    /// A form whose last argument is the event, and whose others concern output or effort.
    pub(super) fn wrapper(&mut self, form: &Value) -> Result<Option<Value>> {
        let args = items(form.cdr())?;
        let Some((event, options)) = args.split_last() else {
            refuse!("{} needs an event", brief(form.car()))
        };
        let options = list(options.iter().copied());
        match head(form) {
            "WITH-OUTPUT" => drop(Keywords::any(&options)?),
            _ if matches!(args.len(), 2 | 3) => {}
            _ => return Err(crate::forms::wrong_count(form, "a limit and an event")),
        }
        self.refuse_events_among(&options)?;
        self.event(event)
    }

    pub(super) fn defsection(&mut self, form: &Value) -> Result<Option<Value>> {
        let ([name], mut rest) = leading(form)?;
        let (mut events, mut options) = (Vec::new(), vec![name]);
        while let Some((first, others)) = rest.as_cons() {
            rest = if key(first).is_empty() { others } else { others.cdr() };
            match first {
                Value::Str(_) => {}
                _ if key(first).is_empty() => events.push(first),
                _ => options.extend([first, others.car()]),
            }
        }
        self.refuse_events_among(&list(options))?;
        self.event(&match head(form) {
            "DEFSECTION" => call("ENCAPSULATE", [&Value::NIL].into_iter().chain(events)),
            _ => call("PROGN", events),
        })
    }

    /// A trial that was stopped has not failed, whatever its error says.
    pub(super) fn require_time(&self) -> Result<()> {
        match self.world.stop.load(std::sync::atomic::Ordering::Relaxed) {
            true => Err(Error::of_kind(ErrorKind::Interrupted, "interrupted")),
            false => Ok(()),
        }
    }

    /// `must-fail` and `must-succeed`, which leave the world as it was.
    pub(super) fn must(&mut self, form: &Value) -> Result<()> {
        let ([event], options) = leading(form)?;
        Keywords::any(options)?;
        self.refuse_events_among(options)?;
        if !self.is_proving() {
            return Ok(());
        }
        let mut trial = self.clone();
        trial.scope.is_embedded = false;
        let result = trial.attempt(|trial| trial.event(event));
        self.require_time()?;
        self.world.lasting = trial.world.lasting;
        match (result, head(form)) {
            (Ok(_), "MUST-FAIL") => {
                Err(Error::new("the event succeeds, but it must fail").about(event))
            }
            (Err(error), "MUST-FAIL") if error.kind != ErrorKind::Interrupted => Ok(()),
            (result, _) => result.map(drop),
        }
    }
}
