//! Running forms in a world.

use crate::forms::brief;
use crate::translate::Translator;
use crate::{Error, ErrorKind, Result, World};
use clockstep_eval::{Evaluator, Output};
use clockstep_kernel::{Symbol, Term, Value};
use clockstep_syntax::acl2;

impl World {
    /// Evaluates an argument of an event, which may mention `world` and `state`.
    #[doc(hidden)]
    pub fn evaluate_argument(&self, form: &Value) -> Result<Value> {
        self.evaluate_in_state(form, Vec::new())
    }

    pub(crate) fn evaluate_in_state(
        &self,
        form: &Value,
        mut bindings: Vec<(Symbol, Value)>,
    ) -> Result<Value> {
        let implicit = ["WORLD", "STATE"].map(acl2);
        let variables: Vec<Symbol> =
            bindings.iter().map(|&(name, _)| name).chain(implicit).collect();
        let code = Translator::expression(self, &variables).runnable(form)?;
        bindings.extend(implicit.into_iter().zip([crate::live_world(), self.state()]));
        self.run(code, &bindings, false, &mut drop).map_err(|error| error.about(form))
    }

    #[doc(hidden)]
    pub fn evaluator(&self, guards: bool) -> Evaluator<'_> {
        Evaluator::new(&self.program, &self.packages).guards(guards).interrupt(&self.stop)
    }

    #[doc(hidden)]
    pub fn evaluation_error(&self, error: &clockstep_eval::Error) -> Error {
        let kind = match error {
            clockstep_eval::Error::Interrupted => ErrorKind::Interrupted,
            clockstep_eval::Error::OutOfSteps => ErrorKind::Budget,
            _ => ErrorKind::Malformed,
        };
        let message = error.render_with(&self.printer(), &|term| self.untranslate(term));
        let mut result = Error::of_kind(kind, message);
        if let clockstep_eval::Error::Undefined { func, .. } = error {
            result.missing = Some(func.name()).filter(|_| !func.is_introduced());
        }
        result
    }

    /// Runs code that may ask about this world.
    #[doc(hidden)]
    pub fn hosting(
        &self,
        evaluator: Evaluator,
        run: impl FnOnce(&mut Evaluator) -> Result<Value, clockstep_eval::Error>,
    ) -> Result<Value> {
        let mut fault = None;
        let mut host = |request: &Value, args: &Value| {
            self.answer(request, args).map_err(|it| fault = Some(it)).ok()
        };
        let result = run(&mut evaluator.host(&mut host));
        result.map_err(|error| fault.unwrap_or_else(|| self.evaluation_error(&error)))
    }

    /// The value of an expression. Multiple values come as a list.
    pub fn evaluate(&self, form: &Value, guards: bool) -> Result<Value> {
        let stobjs: Vec<_> = self.stobj_values.iter().map(|(&k, v)| (k, v.clone())).collect();
        self.evaluate_with(form, &stobjs, guards)
    }

    #[doc(hidden)]
    pub fn evaluate_with(
        &self,
        form: &Value,
        bindings: &[(Symbol, Value)],
        guards: bool,
    ) -> Result<Value> {
        self.evaluate_aloud(form, bindings, guards, &mut drop)
    }

    /// The same, with a listener for what the run prints.
    #[doc(hidden)]
    pub fn evaluate_aloud(
        &self,
        form: &Value,
        bindings: &[(Symbol, Value)],
        guards: bool,
        listener: &mut dyn FnMut(Output),
    ) -> Result<Value> {
        let variables: Vec<Symbol> = bindings.iter().map(|&(name, _)| name).collect();
        let code = Translator::expression(self, &variables).runnable(form)?;
        self.run(code, bindings, guards, listener).map_err(|error| error.about(form))
    }

    fn run(
        &self,
        code: Term,
        bindings: &[(Symbol, Value)],
        guards: bool,
        listener: &mut dyn FnMut(Output),
    ) -> Result<Value> {
        match code.value() {
            Some(value) => Ok(value.clone()),
            None => self
                .hosting(self.evaluator(guards).on_output(listener), |it| it.eval(code, bindings)),
        }
    }

    /// Calls a function, with guards unchecked.
    pub fn call(&self, name: Symbol, args: &[Value]) -> Result<Value> {
        let func = self.resolve_function(&name.into())?.func;
        if func.arity() != args.len() {
            refuse!("{} takes {}", brief(name), crate::forms::count_of(func.arity(), "argument"));
        }
        let result = self.evaluator(false).on_output(&mut drop).call(func, args);
        result.map_err(|error| self.evaluation_error(&error))
    }
}
