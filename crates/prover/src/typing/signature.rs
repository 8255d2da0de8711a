//! The inferred types of defined functions, found when they are first asked for.
//!
//! A function that may return one of its arguments gets a signature for each kind of argument.

use crate::database::function::Defined;
use crate::evidence::{self, Typed};
use crate::search::Search;
use crate::terms;
use clockstep_kernel::proof::FactRule;
use clockstep_kernel::{
    Builtin, Func, Kind, Literal, Packages, Term, Theorem, Types, bind, with_stack,
};
use smallvec::SmallVec;
use std::sync::{Mutex, OnceLock, PoisonError};

/// Inference gives up on a function past this many steps.
const STEP_LIMIT: u64 = 100_000;

/// The types of the arguments that a function may return.
pub type Inputs = SmallVec<[Types; 4]>;

#[derive(Default)]
pub struct Signatures {
    /// The places of the arguments that the function may return.
    returned: OnceLock<Vec<usize>>,
    proved: Mutex<Vec<(Inputs, Option<Theorem>)>>,
}

/// The least of a few common sets that includes this one, so that signatures stay few.
pub fn coarse(types: Types) -> Types {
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
    pub fn returned(&self) -> &[usize] {
        self.signatures.returned.get_or_init(|| {
            let (function, mut places) = (self.function(), Vec::new());
            while self.plan.functions().len() == 1 {
                let mut results = Vec::new();
                self.results(function.body, &places, &mut results, &mut 2000);
                let is_returned =
                    |&index: &usize| results.contains(&Term::var(function.formals[index]));
                let found: Vec<usize> = (0..function.formals.len()).filter(is_returned).collect();
                if found.len() <= places.len() {
                    break;
                }
                places = found;
            }
            places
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

    fn signature(&self, inputs: &Inputs) -> Option<Theorem> {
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
        if let Some((_, types)) =
            self.guessed_types.iter().copied().find(|&(guessed, _)| guessed == func)
        {
            return Typed::new(types, evidence::evident(term));
        }
        let Some(defined) = self.defined(func).filter(|defined| self.enables(defined.typing))
        else {
            return Typed::ANY;
        };
        let args: SmallVec<[(Term, Typed); 2]> = defined
            .returned()
            .iter()
            .map(|&place| (term.args()[place], self.type_of(term.args()[place])))
            .collect();
        // While a type is being guessed, a recursive call may have none yet.
        if !self.guessed_types.is_empty() && args.iter().any(|(_, typed)| typed.types.is_empty()) {
            return Typed::new(Types::EMPTY, evidence::evident(term));
        }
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
}
