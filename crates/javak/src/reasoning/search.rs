//! Goals that need the prover: how they are taken apart, and how its theorem comes back.

use super::Quantifier;
use super::context::{Context, backward, branch, cases, cite, discharge, modus_ponens};
use super::quantifier::Implication;
use super::question::{Effort, Question, is_witness};
use super::relevance::related;
use crate::assertion::{all, as_and, as_equal, as_or, implies, variable};
use crate::notation::Printer;
use crate::theory::Theory;
use clockstep_books::ErrorKind;
use clockstep_kernel::proof::Fact;
use clockstep_kernel::{Bindings, Builtin, Symbol, Term, with_stack};
use clockstep_prover::{Hint, Host, Options, Process, Reason, RuleKind, Rune, TheoryChange, prove};
use std::{sync::atomic::Ordering, time::Instant};

/// Each instance of a quantifier multiplies the cases, and a search that long seldom ends well.
const QUANTIFIED_STEP_LIMIT: u64 = 150_000;
/// The prover splits all the disjunctions that it is given, whether the goal needs them or not.
const DISJUNCTION_LIMIT: usize = 2;

/// The part of a goal that was not proved.
pub(crate) struct Stuck {
    pub goal: Term,
    pub kind: ErrorKind,
}

/// The session's services, with the method's deadline.
struct Services<'a>(&'a dyn Host, Option<Instant>);

impl Host for Services<'_> {
    fn test_syntax(&self, hypothesis: Term, bindings: &Bindings) -> Option<Vec<(Symbol, Term)>> {
        self.0.test_syntax(hypothesis, bindings)
    }

    fn should_stop(&self) -> bool {
        self.0.should_stop() || self.1.is_some_and(|deadline| Instant::now() > deadline)
    }
}

impl Theory {
    pub fn solve(&self, context: &Context, goal: Term) -> Result<Fact, Stuck> {
        if let Some(fact) = context.prove(goal) {
            return Ok(fact);
        }
        let (conv, normal) = context.normal(goal);
        Ok(backward(goal, conv, with_stack(|| self.take_apart(context, normal))?))
    }

    /// One attempt, for a goal that may well be false.
    pub fn try_quickly(&self, context: &Context, goal: Term) -> Option<Fact> {
        context.prove(goal).or_else(|| match self.introduction(goal) {
            Some(rule) => self.try_quickly(context, rule.premise).map(|fact| rule.apply(fact)),
            None => {
                let part = self.widening(context, goal).pop();
                let context = part.as_ref().unwrap_or(context);
                self.ask(Question::new(self, context, goal, Effort::Related)).ok()
            }
        })
    }

    /// Values of the user's integer and boolean variables that fit the facts and not the goal.
    pub fn counterexample(&self, context: &Context, goal: Term) -> Vec<(String, String)> {
        let formula = implies(all(related(context.atoms(), goal)), goal);
        let search = clockstep_prover::Effort::Quick;
        let found = clockstep_prover::counterexample(formula, &[], &self.kernel.packages, search);
        let shown = found.into_iter().flatten().filter_map(|(name, value)| {
            let name = match name.name().split_once('#') {
                _ if name.name().starts_with('$') => return None,
                None => name.name().to_string(),
                Some((parameter, "0")) => format!("\\old({parameter})"),
                Some(_) => return None,
            };
            Some((name, Printer::plain_constant(&value)?))
        });
        let mut pairs: Vec<(String, String)> = shown.collect();
        let repeats: Vec<_> =
            pairs.iter().map(|(name, value)| (format!("\\old({name})"), value.clone())).collect();
        pairs.retain(|pair| !repeats.contains(pair));
        pairs
    }

    fn take_apart(&self, context: &Context, goal: Term) -> Result<Fact, Stuck> {
        if let Some([left, right]) = as_and(goal) {
            let left = self.solve(context, left)?;
            return Ok(backward(goal, branch(left, true), self.solve(context, right)?));
        }
        if let Some((Builtin::Implies, &[premise, conclusion])) = goal.as_builtin() {
            let fact = self.solve(&context.assuming(premise), conclusion)?;
            return Ok(discharge(premise, conclusion, fact));
        }
        if let Some(rule) = self.introduction(goal) {
            let premise = self.solve(context, rule.premise).map_err(|it| Stuck { goal, ..it })?;
            return Ok(rule.apply(premise));
        }
        let (splits, whole) = (self.splits.get(), context.atoms().len());
        for part in self.widening(context, goal).iter().filter(|it| it.atoms().len() < whole) {
            match self.by_cases(part, goal) {
                Ok(fact) => return Ok(fact),
                Err(_) => self.splits.set(splits),
            }
        }
        self.by_cases(context, goal).map_err(|kind| Stuck { goal, kind })
    }

    /// Splits the latest disjunction, for as long as there are many and the goal needs them.
    fn by_cases(&self, context: &Context, goal: Term) -> Result<Fact, ErrorKind> {
        let mut disjunctions = related(context.atoms(), goal);
        disjunctions.retain(|&fact| as_or(fact).is_some());
        let Some(&latest) = disjunctions.get(DISJUNCTION_LIMIT..).and_then(<[Term]>::last) else {
            return self.with_growing_effort(context, goal);
        };
        self.splits.set(self.splits.get().checked_sub(1).ok_or(ErrorKind::Budget)?);
        let mut failure = match self.ask(Question::new(self, context, goal, Effort::Definite)) {
            Err(ErrorKind::Unproved) => ErrorKind::Unproved,
            outcome => return outcome,
        };
        let side = |context: Context, _| {
            let fact = context.prove(goal).map_or_else(|| self.by_cases(&context, goal), Ok);
            fact.map_err(|kind| failure = kind).ok()
        };
        with_stack(|| context.either(latest, side)).ok_or(failure)
    }

    fn with_growing_effort(&self, context: &Context, goal: Term) -> Result<Fact, ErrorKind> {
        let first = Question::new(self, context, goal, Effort::Related);
        let tried = first.formula;
        self.ask(first).or_else(|failure| {
            let question = Question::new(self, context, goal, Effort::Full);
            let (signs, values) = (question.signs.clone(), question.values.clone());
            let outcome = if question.formula == tried { Err(failure) } else { self.ask(question) };
            outcome
                .or_else(|failure| self.split(context, goal, &signs, failure))
                .or_else(|failure| self.split(context, goal, &values, failure))
        })
    }

    /// Cases on the first test, and within each that fails, on the others.
    fn split(
        &self,
        context: &Context,
        goal: Term,
        tests: &[Term],
        failure: ErrorKind,
    ) -> Result<Fact, ErrorKind> {
        let (Some((&test, others)), ErrorKind::Unproved) = (tests.split_first(), failure) else {
            return Err(failure);
        };
        let side = |context: Context, others| {
            let outcome = self.ask(Question::new(self, &context, goal, Effort::Full));
            outcome.or_else(|failure| self.split(&context, goal, others, failure))
        };
        // Once a variable has its value, the tests for its other values say nothing.
        let then =
            side(context.assuming(test), if as_equal(test).is_some() { &[] } else { others })?;
        Ok(cases(test, then, side(context.denying(test), others)?))
    }

    /// For a universal goal, the rule that proves it at a witness.
    fn introduction(&self, goal: Term) -> Option<Implication> {
        let func = goal.func()?;
        let (name, formals) = match func {
            _ if func == self.words.frame => ("FRAME-INTRODUCTION", ["PLACES", "OLD", "NEW"]),
            _ if func == self.words.never_null => {
                ("NEVER-NULL-INTRODUCTION", ["KEY", "CLASSES", "STORE"])
            }
            _ => return Some(Quantifier::of(func).filter(|it| it.is_universal)?.skolemize(goal)),
        };
        self.lemma(name, formals, goal.args())
    }

    pub(super) fn lemma(
        &self,
        name: &str,
        formals: [&str; 3],
        args: &[Term],
    ) -> Option<Implication> {
        let theorem = self.theorem(name).ok()?;
        let bindings = Theory::bindings([0, 1, 2].map(|index| (formals[index], args[index])));
        let &[premise, conclusion] = theorem.term().substitute(&bindings).args() else {
            return None;
        };
        Some(Implication { premise, conclusion, fact: cite(theorem, &bindings, Vec::new()) })
    }

    fn ask(&self, question: Question) -> Result<Fact, ErrorKind> {
        // The prover substitutes for variables, so each witness becomes one.
        let mut witnesses: Vec<(Symbol, Term)> = Vec::new();
        let mut generalize = |term: Term| {
            is_witness(term).then(|| {
                let known = witnesses.iter().position(|(_, witness)| *witness == term);
                let name = variable(&format!("?{}", known.unwrap_or(witnesses.len())));
                witnesses.extend(known.is_none().then_some((name, term)));
                Term::var(name)
            })
        };
        let formula = question.formula.replace(&mut generalize);
        let mut hint = Hint::default();
        hint.do_not_induct = Some(true);
        hint.do_not = Some(vec![Process::Generalize, Process::EliminateDestructors]);
        // The cases of a dispatch name the receiver's class.
        if formula.funcs().contains(&self.words.class_of) {
            let definition = Rune::new(RuleKind::Definition, self.words.instance.name());
            hint.theory = Some(TheoryChange::Switch(vec![(definition, true)]));
        }
        let mut options = Options::default();
        options.checker = self.kernel.clone();
        options.hints = vec![("Goal".into(), hint)];
        let is_quantified = formula.funcs().into_iter().any(|it| Quantifier::of(it).is_some());
        let steps = self.steps.get();
        options.step_limit =
            Some(if is_quantified { steps.min(QUANTIFIED_STEP_LIMIT) } else { steps });
        let (database, deadline) = (self.session.world().database(), self.deadline.get());
        match self
            .session
            .with_host(|host| prove(database, formula, &options, &Services(host, deadline)))
        {
            Ok(proved) => {
                let implication = cite(&proved.theorem, &witnesses, Vec::new());
                Ok(modus_ponens(implication, question.premise, question.goal))
            }
            Err(failure) => Err(match failure.reason {
                _ if self.options.interrupt.load(Ordering::Relaxed) => ErrorKind::Interrupted,
                Reason::OutOfSteps | Reason::Stopped => ErrorKind::Budget,
                _ => ErrorKind::Unproved,
            }),
        }
    }
}
