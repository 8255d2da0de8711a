//! Inferred types of defined functions: guessed by iteration, then proved by induction.
//!
//! A function that may return one of its arguments gets a signature for each kind of argument.

use super::formula::formula_of;
use crate::database::function::Defined;
use crate::derive;
use crate::evidence::{self, Known, Typed, by_contradiction};
use crate::induction::select::suggested;
use crate::search::Search;
use crate::terms;
use clockstep_kernel::proof::{Fact, FactRule};
use clockstep_kernel::{
    Builtin, Checker, Func, Kind, Literal, Packages, Term, Theorem, Types, bind, with_stack,
};
use smallvec::SmallVec;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// Inference gives up on a function past this many steps.
const STEP_LIMIT: u64 = 300_000;

type Inputs = SmallVec<[Types; 4]>;

#[derive(Default)]
pub struct Signatures {
    /// The places of the arguments that the function may return.
    returned: OnceLock<Vec<usize>>,
    proved: Mutex<Vec<(Inputs, Option<Theorem>)>>,
}

/// The least of a few common sets that includes this one, so that signatures stay few.
fn coarse(types: Types) -> Types {
    use Types as T;
    let common = [
        T::POSITIVE_INTEGER,
        T::NATURAL,
        T::INTEGER,
        T::POSITIVE | T::ZERO,
        T::RATIONAL,
        T::NUMBER,
        T::PROPER_CONS,
        T::CONS,
        T::NIL,
        T::TRUE_LIST,
        T::BOOLEAN,
        T::SYMBOL,
        T::STRING,
        T::CHARACTER,
        T::NON_NIL,
    ];
    common.into_iter().find(|&set| types.within(set)).unwrap_or(T::ALL)
}

impl Defined {
    fn returned(&self) -> &[usize] {
        self.signatures.returned.get_or_init(|| {
            let (function, mut places) = (self.function(), Vec::new());
            loop {
                let mut results = Vec::new();
                self.results(function.body, &places, &mut results, &mut 2000);
                let is_returned =
                    |&index: &usize| results.contains(&Term::var(function.formals[index]));
                let found: Vec<usize> = (0..function.formals.len()).filter(is_returned).collect();
                if found.len() <= places.len() {
                    return places;
                }
                places = found;
            }
        })
    }

    /// Collects the variables that `term` may return, or end a returned list with.
    fn results(&self, term: Term, own_places: &[usize], found: &mut Vec<Term>, steps: &mut u32) {
        let Some(fewer) = steps.checked_sub(1) else { return };
        *steps = fewer;
        let places: &[usize] = match (term.kind(), terms::head(term)) {
            (Kind::Var(_), _) => return found.push(term),
            (Kind::Let { formals, body, args }, _) => {
                return with_stack(|| {
                    self.results(body.substitute(&bind(formals, args)), own_places, found, steps)
                });
            }
            (_, Some(Builtin::If)) => &[1, 2],
            (_, Some(Builtin::Cons)) => &[1],
            (_, Some(Builtin::Cdr | Builtin::Negate)) => &[0],
            (Kind::App(func, _), _) if *func == self.function().func => own_places,
            (Kind::App(func, _), _) => {
                self.before.defined(*func).map_or(&[], |callee| callee.returned())
            }
            _ => &[],
        };
        places.iter().for_each(|&place| {
            with_stack(|| self.results(term.args()[place], own_places, found, steps))
        });
    }

    fn signature(self: &Arc<Self>, inputs: &Inputs) -> Option<Theorem> {
        let proved = || self.signatures.proved.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, theorem)) = proved().iter().find(|(known, _)| known == inputs) {
            return theorem.clone();
        }
        let packages = Packages::default();
        let mut search = Search::new(&self.before, &(), &packages);
        search.step_limit = STEP_LIMIT;
        let theorem = with_stack(|| search.infer(self, inputs.clone()));
        proved().push((inputs.clone(), theorem.clone()));
        theorem
    }
}

impl Search<'_> {
    pub(super) fn type_by_signature(&mut self, term: Term, func: Func) -> Typed {
        if let Some((_, types)) = self.guessed_type.filter(|&(guessed, _)| guessed == func) {
            return Typed::new(types, evidence::evident(term));
        }
        let Some(defined) =
            self.database.defined(func).filter(|defined| self.enables(defined.typing))
        else {
            return Typed::ANY;
        };
        let args: SmallVec<[(Term, Typed); 2]> = defined
            .returned()
            .iter()
            .map(|&place| (term.args()[place], self.type_of(term.args()[place])))
            .collect();
        let Some(theorem) =
            defined.signature(&args.iter().map(|(_, typed)| coarse(typed.types)).collect())
        else {
            return Typed::ANY;
        };
        let bindings = bind(&defined.function().formals, term.args());
        let relieve = |hyp: &Literal| {
            let (formula, formal) = (hyp.term.substitute(&bindings), hyp.term.vars()[0]);
            let place = defined
                .returned()
                .iter()
                .position(|&place| defined.function().formals[place] == formal)
                .unwrap_or(0);
            match args[place].0.value() {
                Some(_) => clockstep_kernel::proof::ConvRule::Evaluate.into(),
                None => evidence::decide(
                    FactRule::Recognize { formula, subject: args[place].1.fact(args[place].0) }
                        .into(),
                    Term::t(),
                ),
            }
        };
        Typed::new(
            theorem.types(),
            FactRule::Cite(evidence::cite(
                &theorem,
                &bindings,
                theorem.hyps().iter().map(relieve).collect(),
            )),
        )
    }

    fn infer(&mut self, defined: &Arc<Defined>, mut inputs: Inputs) -> Option<Theorem> {
        let function = defined.function();
        let (call, formals) = (
            terms::call(function.func, &function.formals),
            defined.returned().iter().map(|&place| Term::var(function.formals[place])),
        );
        let hyps = |inputs: &Inputs| -> Vec<Literal> {
            formals
                .clone()
                .zip(inputs)
                .filter(|&(_, &types)| types != Types::ALL)
                .map(|(formal, &types)| formula_of(types, formal).is(true))
                .collect()
        };
        let scheme = suggested(defined, call);
        let mut result = if scheme.is_some() { Types::EMPTY } else { Types::ALL };
        while let (Some((_, calls)), Some(_)) = (defined.plan.analysis(defined.index), &scheme) {
            let before = (result, inputs.clone());
            self.guessed_type = Some((function.func, result));
            self.restart(&hyps(&inputs)).ok()?;
            result = result | self.type_of(function.body).types;
            for recursive in calls {
                if self.restart(&[&hyps(&before.1)[..], &recursive.rulers[..]].concat()).is_ok() {
                    for (input, &place) in inputs.iter_mut().zip(defined.returned()) {
                        *input = coarse(*input | self.type_of(recursive.term.args()[place]).types);
                    }
                }
            }
            if before == (result, inputs.clone()) {
                break;
            }
        }
        self.guessed_type = None;
        let hyps = hyps(&inputs);
        let by_induction = scheme.filter(|_| result != Types::ALL).and_then(|candidate| {
            let conclusion = formula_of(result, call);
            let clause: Vec<Literal> = hyps.iter().copied().chain([conclusion.is(false)]).collect();
            let induction = candidate.scheme.apply(&clause).ok()?;
            let cases: Option<Vec<Theorem>> = induction
                .subgoals
                .iter()
                .map(|case| {
                    derive::check(case.clone(), &self.refute_by_types(defined, call, case)?).ok()
                })
                .collect();
            let refuted = induction
                .finish(&Checker { keeps_proofs: true, ..Checker::default() }, &cases?)
                .ok()?;
            let absurdity = Known::cited(
                &refuted,
                &[],
                clause.iter().map(|&literal| Known::assumed(literal).decision()).collect(),
            );
            Some(Fact::from(FactRule::Narrow {
                formula: by_contradiction(conclusion.is(true), absurdity.proof).proof,
                subject: call,
            }))
        });
        let proof = by_induction.or_else(|| {
            self.restart(&hyps).ok().and_then(|()| self.type_of_body(defined, call).proof)
        })?;
        derive::check(hyps, &proof).ok()
    }

    fn restart(&mut self, literals: &[Literal]) -> Result<(), Fact> {
        self.start_goal(&self.settings.clone(), std::iter::empty());
        self.assume_all(derive::assumed(literals).iter())
    }

    fn type_of_body(&mut self, defined: &Defined, call: Term) -> Typed {
        let conv = match &defined.equation {
            Some(equation) if equation.term().args().first() == Some(&call) => {
                let right = equation.term().args()[1];
                return self.type_through(
                    call,
                    evidence::apply(equation, &[], Vec::new(), evidence::KEEP),
                    right,
                );
            }
            Some(_) => return Typed::ANY,
            None => evidence::open(evidence::KEEP),
        };
        self.type_through(call, conv, defined.function().body)
    }

    fn refute_by_types(&mut self, defined: &Defined, call: Term, case: &[Literal]) -> Option<Fact> {
        if let Err(absurdity) = self.restart(case) {
            return Some(absurdity);
        }
        let typed = self.type_of_body(defined, call);
        if let Err(absurdity) = self.narrow(call, typed) {
            return Some(absurdity);
        }
        // A failed hypothesis about an argument may be refuted only by the later literals.
        let reversed: Vec<Literal> = case.iter().rev().copied().collect();
        self.restart(&reversed).err()
    }
}
