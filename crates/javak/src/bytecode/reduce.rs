//! Symbolic evaluation of the Hoare rules at one label, as steps for the kernel. It never searches.

use crate::assertion::is_variable;
use crate::problem::Result;
use crate::reasoning::{assumed, decide, open};
use crate::theory::Theory;
use clockstep_kernel::proof::{Citation, Conv, ConvRule, Source};
use clockstep_kernel::{
    Bindings, Builtin, Func, Kind, Literal, Symbol, Term, Theorem, bind, evaluate, with_stack,
};

const FUEL: u64 = 1 << 26;

pub(super) struct Reducer<'a> {
    theory: &'a Theory,
    /// The functions to replace by their definitions.
    opens: Vec<Func>,
    /// Equations `(f (g variables...) variables...) = right`, and the like.
    equations: Vec<Theorem>,
    /// The tests that the cases of the proof have settled. An equation gives its left side a value.
    pub cases: Vec<Literal>,
}

fn then(first: Conv, second: Conv) -> Conv {
    if first.0.is_none() { second } else { ConvRule::Then(first, second).into() }
}

fn matches(pattern: Term, term: Term, bindings: &mut Vec<(Symbol, Term)>) -> bool {
    if let Some(name) = pattern.as_var() {
        bindings.push((name, term));
        return true;
    }
    pattern.func() == term.func()
        && pattern.args().iter().zip(term.args()).all(|(&part, &arg)| matches(part, arg, bindings))
}

impl<'a> Reducer<'a> {
    pub fn new(theory: &'a Theory, mut opens: Vec<Func>) -> Result<Self> {
        for name in ["EXACT-UNOP", "EXACT-BINOP", "ARGUMENTS", "DROP", "BIND", "FALLS"] {
            opens.push(theory.function(name)?);
        }
        let axioms = ["CAR-CONS", "CDR-CONS"].map(|name| Theorem::axiom(Symbol::acl2(name)));
        let equations = axioms.into_iter().flatten().chain([theory.theorem("GET-OF-PUT")?.clone()]);
        Ok(Reducer { theory, opens, equations: equations.collect(), cases: Vec::new() })
    }

    /// The values in `bindings` are reduced already.
    pub fn reduce(&self, term: Term, bindings: &Bindings) -> (Conv, Term) {
        match term.kind() {
            Kind::Var(_) if bindings.is_empty() => self.settle(Conv::default(), term),
            Kind::Var(_) | Kind::Quote(_) => (Conv::default(), term.substitute(bindings)),
            Kind::App(func, args) if func.builtin() == Some(Builtin::If) => {
                with_stack(|| self.reduce_if(args, bindings))
            }
            _ => with_stack(|| self.reduce_call(term, bindings)),
        }
    }

    fn settle(&self, conv: Conv, term: Term) -> (Conv, Term) {
        let is_about = |case: &&Literal| {
            case.truth
                && crate::assertion::as_equal(case.term).is_some_and(|[left, _]| left == term)
        };
        match self.cases.iter().find(is_about) {
            Some(case) => {
                (then(conv, ConvRule::Equate(assumed(case.term, true)).into()), case.term.args()[1])
            }
            None => (conv, term),
        }
    }

    fn reduce_if(&self, parts: &[Term], bindings: &Bindings) -> (Conv, Term) {
        let (mut test, mut condition) = self.reduce(parts[0], bindings);
        if let Some(case) = self.cases.iter().find(|case| case.term == condition) {
            test = then(test, decide(assumed(case.term, case.truth), case.truth));
            condition = Term::boolean(case.truth);
        }
        let truth = condition.value().map(|value| !value.is_nil());
        let [(then, yes), (otherwise, no)] = [(1, true), (2, false)].map(|(index, side)| {
            let is_dead = truth == Some(!side);
            if is_dead { (Conv::default(), condition) } else { self.reduce(parts[index], bindings) }
        });
        let result = truth
            .map_or_else(|| Builtin::If.of([condition, yes, no]), |it| if it { yes } else { no });
        (ConvRule::If { test, then, otherwise }.into(), result)
    }

    fn reduce_call(&self, term: Term, bindings: &Bindings) -> (Conv, Term) {
        let (convs, args): (Vec<_>, Vec<_>) =
            term.args().iter().map(|&arg| self.reduce(arg, bindings)).unzip();
        let is_plain = convs.iter().all(|conv| conv.0.is_none());
        let first = if is_plain { Conv::default() } else { ConvRule::Args(convs).into() };
        let call = term.with_args(&args);
        match self.rewrite(call) {
            Some((conv, result)) => (then(first, conv), result),
            None => self.settle(first, call),
        }
    }

    fn rewrite(&self, call: Term) -> Option<(Conv, Term)> {
        let unfold = |formals, body| {
            let (conv, result) = self.reduce(body, &bind(formals, call.args()));
            Some((open(conv), result))
        };
        let func = match call.kind() {
            // An assertion, which must come out exactly as the implications state it.
            Kind::Let { formals, body, args } if formals.iter().all(|&name| is_variable(name)) => {
                return Some((open(Conv::default()), body.substitute(&bind(formals, args))));
            }
            Kind::Let { formals, body, .. } => return unfold(formals, *body),
            _ => call.func()?,
        };
        if self.opens.contains(&func) {
            return func.definition().and_then(|it| unfold(&it.formals, it.body));
        }
        if call.args().iter().all(|arg| arg.value().is_some()) {
            let value = evaluate(call, &self.theory.kernel.packages, &mut { FUEL }).ok()?;
            return Some((ConvRule::Evaluate.into(), Term::quote(value)));
        }
        self.equations.iter().find_map(|equation| {
            let (sides, mut bindings) = (equation.term().args(), Vec::new());
            matches(sides[0], call, &mut bindings).then(|| {
                let (conv, result) = self.reduce(sides[1], &bindings);
                let citation =
                    Citation { source: Source::Theorem(equation.clone()), bindings, hyps: vec![] };
                (ConvRule::Rewrite(citation, conv).into(), result)
            })
        })
    }
}
