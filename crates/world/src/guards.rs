//! Guard obligations: that every call which runs is made within its guard.

use crate::Meaning;
use crate::translate::conjoin;
use crate::translate::markers::{self, Marker};
use crate::{Function, Result, World};
use clockstep_kernel::{Bindings, Builtin, Func, Kind, Term, bind, with_stack};
use rustc_hash::FxHashSet;

struct Obligations<'a> {
    world: &'a World,
    /// The functions whose guards are being verified together.
    clique: &'a [&'a Function],
    /// Whether the code keeps the rules for stobjs.
    is_threaded: bool,
    tests: Vec<Term>,
    found: Vec<Term>,
    seen: FxHashSet<Term>,
}

pub(crate) fn conjuncts(term: Term, into: &mut Vec<Term>) {
    match term.as_builtin() {
        Some((Builtin::If, &[test, then, otherwise])) if otherwise == Term::nil() => {
            with_stack(|| [test, then].into_iter().for_each(|part| conjuncts(part, into)));
        }
        _ if term == Term::t() => {}
        _ => into.push(term),
    }
}

impl Obligations<'_> {
    fn require(&mut self, condition: Term) {
        let mut parts = Vec::new();
        conjuncts(condition, &mut parts);
        for part in parts {
            let holds_outright = || {
                let value = clockstep_kernel::evaluate(part, &self.world.packages, &mut 100_000);
                value.is_ok_and(|value| !value.is_nil())
            };
            if self.tests.contains(&part) || (part.is_ground() && holds_outright()) {
                continue;
            }
            let obligation = match self.tests[..] {
                [] => part,
                _ => Builtin::Implies.of([conjoin(self.tests.iter().copied()), part]),
            };
            if self.seen.insert(obligation) {
                self.found.push(obligation);
            }
        }
    }

    fn under(&mut self, test: Term, code: Term, bindings: &Bindings) -> Result<()> {
        let outer = self.tests.len();
        conjuncts(test, &mut self.tests);
        let result = self.visit(code, bindings);
        self.tests.truncate(outer);
        result
    }

    fn visit(&mut self, code: Term, bindings: &Bindings) -> Result<()> {
        let meaning = |code| markers::logical(code).substitute(bindings);
        with_stack(|| match (Marker::on(code), code.as_builtin(), code.args()) {
            (Some(Marker::NotExecuted), ..) => Ok(()),
            (Some(Marker::Mbe), _, &[logic, exec]) => {
                self.require(Builtin::Equal.of([meaning(logic), meaning(exec)]));
                self.visit(exec, bindings)
            }
            (Some(Marker::Check), _, &[condition, value]) => {
                self.require(meaning(condition));
                self.visit(value, bindings)
            }
            (Some(Marker::Unchecked), _, &[_, call])
                if Marker::on(call).is_none() && !self.updates(call) =>
            {
                call.args().iter().try_for_each(|&arg| self.visit(arg, bindings))
            }
            (_, Some((Builtin::If, _)), &[test, then, otherwise]) => {
                self.visit(test, bindings)?;
                let condition = meaning(test);
                if then != test {
                    self.under(condition, then, bindings)?;
                }
                let negation = match condition.as_builtin() {
                    Some((Builtin::Not, &[inner])) => inner,
                    _ => Builtin::Not.of([condition]),
                };
                self.under(negation, otherwise, bindings)
            }
            (marker, _, args) => {
                args.iter().try_for_each(|&arg| self.visit(arg, bindings))?;
                let values = || args.iter().map(|&arg| meaning(arg)).collect::<Vec<_>>();
                match code.kind() {
                    Kind::Let { formals, body, .. } => self.visit(*body, &bind(formals, &values())),
                    Kind::App(func, _) if marker.is_none() => self.call(*func, values),
                    _ => Ok(()),
                }
            }
        })
    }

    fn call(&mut self, func: Func, args: impl FnOnce() -> Vec<Term>) -> Result<()> {
        let own = self.clique.iter().copied().find(|function| function.func == func);
        let verified = || self.world.function_of(func).filter(|it| it.guards_verified);
        let Some(callee) = own.or_else(|| verified().map(|function| &**function)) else {
            let name = self.world.spell(func.name());
            refuse!(
                "the guards cannot be verified, since those of {name}, which is called, are not"
            );
        };
        if callee.guard != Term::t() {
            let (mut parts, bindings) = (Vec::new(), bind(&callee.formals, &args()));
            conjuncts(callee.guard, &mut parts);
            parts.retain(|&part| !(self.is_threaded && self.recognizes_stobj(callee, part)));
            for part in parts.into_iter().map(|part| part.substitute(&bindings)) {
                if !(self.is_threaded && self.recognizes_state(part)) {
                    self.require(part);
                }
            }
        }
        Ok(())
    }

    /// A stobj is updated in place, so even under `ec-call` the guard must hold.
    fn updates(&self, call: Term) -> bool {
        let callee = call.func().and_then(|func| self.world.function_of(func));
        callee.is_some_and(|callee| callee.stobjs_out.iter().any(Option::is_some))
    }

    /// Code that runs can change a stobj only by its updaters, whose guards keep it well formed.
    fn recognizes_stobj(&self, callee: &Function, test: Term) -> bool {
        callee.stobjs_in.iter().flatten().any(|&stobj| {
            let Some(Meaning::Stobj { recognizer, .. }) = self.world.meaning(stobj) else {
                return false;
            };
            test.args() == [Term::var(stobj)] && test.func().map(Func::name) == Some(*recognizer)
        })
    }

    /// Whether the test says that the state, or what came of it, is one.
    fn recognizes_state(&self, test: Term) -> bool {
        let is_recognizer = |it: Func| self.world.is_state_recognizer(it.name());
        test.func().is_some_and(is_recognizer)
            && test.vars().iter().any(|it| crate::forms::word(*it) == "STATE")
    }
}

fn collect(
    world: &World,
    clique: &[&Function],
    visit: impl FnOnce(&mut Obligations<'_>) -> Result<()>,
) -> Result<Term> {
    let (tests, found, seen) = Default::default();
    let is_threaded = !clique.is_empty() && clique.iter().all(|function| function.is_executable);
    let mut obligations = Obligations { world, clique, is_threaded, tests, found, seen };
    visit(&mut obligations)?;
    Ok(conjoin(obligations.found.into_iter()))
}

/// The conjecture that verifies the guards of these functions.
pub fn of_functions(world: &World, functions: &[&Function]) -> Result<Term> {
    collect(world, functions, |obligations| {
        functions.iter().try_for_each(|function| {
            obligations.visit(function.guard_code, &[])?;
            function.code.map_or(Ok(()), |code| obligations.under(function.guard, code, &[]))
        })
    })
}

/// The conjecture that a formula can be evaluated on any values.
pub fn of_formula(world: &World, code: Term) -> Result<Term> {
    collect(world, &[], |obligations| obligations.visit(code, &[]))
}
