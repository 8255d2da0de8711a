//! Events made of other events.

use crate::forms::{Keywords, Part, brief, call, exactly, head, items, key, leading, list};
use crate::session::Scope;
use crate::{Error, ErrorKind, Result, Session, World};
use clockstep_kernel::Value;

/// What a first pass leaves for the second.
pub(super) struct FirstPass {
    /// The forms to replay.
    pub forms: Vec<Value>,
    is_elaborated: bool,
    /// The place of the first local event, and the world before it.
    restart: Option<(usize, World)>,
}

impl FirstPass {
    /// The form to replay, made of `start` and these forms, if they are not the ones written.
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
        // A bundled book takes no user's word for what its events mean.
        let is_bundled = self.is_in_library();
        let has_run =
            |by_library| self.world.encapsulates.contains_key(&(form.clone(), by_library));
        report.redundant = has_run(true) || has_run(is_bundled);
        let mut elaboration = None;
        if !report.redundant {
            let (defaults, locals) = (self.world.defaults.clone(), self.locals);
            let count = self.world.entries.size();
            let within = |scope: &mut Scope| scope.is_embedded = true;
            let pass = self.scoped(within, |session| match items(signatures)?[..] {
                [] => session.hide_locals(events),
                _ => session.constrain(signatures, events),
            })?;
            (self.world.defaults, self.locals) = (defaults, locals);
            elaboration = pass.elaboration(&[form.car().clone(), signatures.clone()]);
            if self.world.entries.size() > count {
                for form in elaboration.iter().chain([form]) {
                    self.world.encapsulates.insert_mut((form.clone(), is_bundled), ());
                }
            }
        }
        if !self.scope.is_quiet {
            self.file_report(report, None);
        }
        Ok(elaboration)
    }

    fn hide_locals(&mut self, events: &Value) -> Result<FirstPass> {
        let mut pass = self.first_pass(events)?;
        if let Some((index, before)) = pass.restart.take() {
            self.rewind(before);
            self.second_pass(|session| session.run_all(&pass.forms[index..]))?;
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
        let Some(event) = form.cdr().iter().last() else {
            refuse!("{} needs an event", brief(form.car()))
        };
        self.event(event)
    }

    pub(super) fn defsection(&mut self, form: &Value) -> Result<Option<Value>> {
        let ([_], mut rest) = leading(form)?;
        let mut events = Vec::new();
        while let Some((first, others)) = rest.as_cons() {
            rest = if key(first).is_empty() { others } else { others.cdr() };
            events.extend(first.is_cons().then_some(first));
        }
        self.event(&match head(form) {
            "DEFSECTION" => call("ENCAPSULATE", [&Value::NIL].into_iter().chain(events)),
            _ => call("PROGN", events),
        })
    }

    pub(super) fn make_event(&mut self, form: &Value) -> Result<Option<Value>> {
        let ([expression], options) = leading(form)?;
        Keywords::of(options, "CHECK-EXPANSION EXPANSION? ON-BEHALF-OF SAVE-EVENT-DATA")?;
        let (before, locals) = (self.world.clone(), self.locals);
        let expansion =
            self.attempt(|session| session.off_the_record(|it| it.expansion(expression)));
        self.rewind(before);
        self.locals = locals;
        let mut expansion = expansion?;
        if key(expansion.car()) == "DO-PROOFS" {
            expansion = expansion.cdr().car().clone();
        }
        if key(expansion.car()) == "OR" {
            let choices = items(expansion.cdr())?;
            let Some((last, others)) = choices.split_last() else { refuse!("(:OR) has no event") };
            // The trial is quiet, so the event that works is run again for its reports.
            let works = |event: &&&Value| self.clone().attempt(|trial| trial.event(event)).is_ok();
            expansion = others.iter().find(works).unwrap_or(last).part();
        }
        let run = |session: &mut Session| session.event(&expansion);
        Ok(Some(self.scoped(|scope| scope.is_embedded = true, run)?.unwrap_or(expansion)))
    }

    /// Runs events whose results will be thrown away.
    fn off_the_record<T>(&mut self, work: impl FnOnce(&mut Session) -> T) -> T {
        let trail = self.trail.take();
        let result = work(self);
        self.trail = trail;
        result
    }

    /// The value of the form that `make-event` is given. It may run events on the way.
    fn expansion(&mut self, form: &Value) -> Result<Value> {
        if head(form) == "ER-PROGN" {
            return form.cdr().iter().try_fold(Value::NIL, |_, step| self.expansion(step));
        }
        if self.is_event_form(form)? {
            return self.event(form).map(|_| Value::NIL);
        }
        let (value, shape, _) = self.evaluate_globally(form)?;
        match shape.stobjs().len() {
            ..=1 => Ok(value),
            _ if value.car().is_nil() => Ok(value.cdr().car().clone()),
            _ => refuse!("the expression of MAKE-EVENT signals an error"),
        }
    }

    /// `must-fail` and `must-succeed`, which leave the world as it was.
    pub(super) fn must(&mut self, form: &Value) -> Result<()> {
        let ([event], _) = leading(form)?;
        if !self.is_proving() {
            return Ok(());
        }
        let mut trial = self.clone();
        trial.scope.is_embedded = false;
        let result = trial.attempt(|trial| trial.event(event));
        self.inputs = trial.inputs;
        match (result, head(form)) {
            (Ok(_), "MUST-FAIL") => {
                Err(Error::new("the event succeeds, but it must fail").about(event))
            }
            (Err(error), "MUST-FAIL") if error.kind != ErrorKind::Interrupted => Ok(()),
            (result, _) => result.map(drop),
        }
    }
}
