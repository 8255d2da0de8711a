//! The three ways to give new functions a meaning. Each is conservative: a model of all that
//! came before extends to a model of the new axioms.
//!
//! Axioms mention only the new functions and ones introduced earlier. A theorem proved about a
//! function before its introduction holds whatever that function is.

use crate::refusal::require;
use crate::{
    Basis, Bindings, Builtin, Definition, Func, FunctionalInstance, Introduction, Kind, Literal,
    Principle,
};
use crate::{Refusal, Symbol, Term, Theorem, Types, bind, with_stack};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The most subterms to visit in search of a definition's recursive calls.
const VISIT_LIMIT: u32 = 10_000_000;

/// Defines functions, perhaps by mutual recursion. Axiom `i` is `(equal (f formals...) body)`.
///
/// With recursion each function needs a measure over its formals, and `termination` must include
/// `(o-p measure)` for each, and `(o< callee's-measure measure)` for each recursive call, with no
/// hypotheses but tests that govern that call.
pub fn define(
    funcs: Vec<Func>,
    definitions: Vec<Definition>,
    measures: Vec<Term>,
    termination: Vec<Theorem>,
) -> Result<(), Refusal> {
    require(funcs.len() == definitions.len(), || Refusal::WrongCount)?;
    let mut axioms = Vec::new();
    for (&func, Definition { formals, body }) in funcs.iter().zip(&definitions) {
        require(func.arity() == formals.len() && body.is_closed_over(formals), || {
            Refusal::BadFormals(*body)
        })?;
        axioms.push(Builtin::Equal.of([call(func, formals), *body]));
    }
    let is_recursive = definitions
        .iter()
        .any(|definition| definition.body.funcs().iter().any(|func| funcs.contains(func)));
    if is_recursive {
        require(measures.len() == funcs.len(), || Refusal::WrongCount)?;
        for (definition, &measure) in definitions.iter().zip(&measures) {
            require(measure.is_closed_over(&definition.formals), || Refusal::BadFormals(measure))?;
            require_introduced(measure, &[])?;
        }
        let mut search = Descent {
            funcs: &funcs,
            definitions: &definitions,
            measures: &measures,
            termination: &termination,
            governors: Vec::new(),
            recurses: FxHashMap::default(),
            visits: 0,
        };
        for (definition, &measure) in definitions.iter().zip(&measures) {
            search.require_proved(Builtin::OP.of([measure]))?;
            search.visit(definition.body, &[], measure)?;
        }
    }
    let basis = basis_of(&termination)?;
    introduce(funcs, axioms, basis, Principle::Define { definitions, measures, termination })
}

/// Introduces a function that picks values for the `bound` variables that make `body` true, if
/// any do. The axiom is `(implies body body')`, with the call in place of a single bound
/// variable, and the call's elements, by `car` and `cdr`, in place of several.
pub fn choose(
    func: Func,
    formals: Vec<Symbol>,
    bound: Vec<Symbol>,
    body: Term,
) -> Result<(), Refusal> {
    let is_closed = body.is_closed_over(&[&formals[..], &bound[..]].concat());
    require(func.arity() == formals.len() && is_closed, || Refusal::BadFormals(body))?;
    require_introduced(body, &[])?;
    let choice = call(func, &formals);
    let tails = std::iter::successors(Some(choice), |&tail| Some(Builtin::Cdr.of([tail])));
    let chosen: Vec<Term> = match bound.len() {
        1 => vec![choice],
        count => tails.take(count).map(|tail| Builtin::Car.of([tail])).collect(),
    };
    let axiom = Builtin::Implies.of([body, body.substitute(&bind(&bound, &chosen))]);
    introduce(vec![func], vec![axiom], Basis::default(), Principle::Choose { formals, bound, body })
}

/// Introduces functions of which nothing is known but that they share some proved properties of
/// their witnesses. Axiom `i` is theorem `i`, with each function in place of its witness.
pub fn constrain(
    funcs: Vec<Func>,
    witnesses: Vec<Func>,
    theorems: Vec<Theorem>,
) -> Result<(), Refusal> {
    require(funcs.len() == witnesses.len(), || Refusal::WrongCount)?;
    let mut renaming = FunctionalInstance::default();
    for (&func, &witness) in funcs.iter().zip(&witnesses) {
        require(witness.is_introduced(), || Refusal::NotIntroduced(witness))?;
        renaming.rename(witness, func)?;
    }
    let mut axioms = Vec::new();
    for theorem in &theorems {
        require_introduced(theorem.formula()?, &[])?;
        axioms.push(renaming.of(theorem.formula()?));
    }
    let basis = basis_of(&theorems)?;
    introduce(funcs, axioms, basis, Principle::Constrain { witnesses, theorems })
}

/// Held while functions get their meaning. Of two threads only one may find a function new, and
/// none may take a function for meaningless while an axiom about it is already out.
pub(crate) fn take_turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn introduce(
    funcs: Vec<Func>,
    axioms: Vec<Term>,
    mut basis: Basis,
    principle: Principle,
) -> Result<(), Refusal> {
    for &axiom in &axioms {
        require_introduced(axiom, &funcs)?;
        axiom.funcs().into_iter().try_for_each(|func| basis.add_func(func))?;
    }
    let _turn = take_turn();
    for (index, &func) in funcs.iter().enumerate() {
        require(!func.is_introduced() && !funcs[..index].contains(&func), || {
            Refusal::AlreadyIntroduced(func)
        })?;
    }
    let introduction = Arc::new(Introduction { funcs, axioms, principle, basis: basis.sealed() });
    for (index, &func) in introduction.funcs.iter().enumerate() {
        require(func.introduce(introduction.clone(), index), || Refusal::AlreadyIntroduced(func))?;
    }
    Ok(())
}

fn call(func: Func, formals: &[Symbol]) -> Term {
    Term::app(func, &formals.iter().copied().map(Term::var).collect::<Vec<_>>())
}

fn require_introduced(term: Term, except: &[Func]) -> Result<(), Refusal> {
    let unknown =
        term.funcs().into_iter().find(|func| !func.is_introduced() && !except.contains(func));
    unknown.map_or(Ok(()), |func| Err(Refusal::NotIntroduced(func)))
}

fn basis_of(theorems: &[Theorem]) -> Result<Basis, Refusal> {
    let mut basis = Basis::default();
    theorems.iter().try_for_each(|theorem| basis.add(theorem.basis()))?;
    Ok(basis)
}

/// The search for recursive calls, each of which must descend.
struct Descent<'a> {
    funcs: &'a [Func],
    definitions: &'a [Definition],
    measures: &'a [Term],
    termination: &'a [Theorem],
    governors: Vec<Literal>,
    recurses: FxHashMap<Term, bool>,
    visits: u32,
}

impl Descent<'_> {
    fn require_proved(&self, formula: Term) -> Result<(), Refusal> {
        let proves = |theorem: &Theorem| {
            theorem.term() == formula
                && theorem.types().within(Types::NON_NIL)
                && theorem.hyps().iter().all(|hyp| self.governors.contains(hyp))
        };
        require(self.termination.iter().any(proves), || Refusal::Unproved(formula))
    }

    fn recurses(&mut self, term: Term) -> bool {
        if let Some(&known) = self.recurses.get(&term) {
            return known;
        }
        let recurses = with_stack(|| match term.kind() {
            Kind::App(func, _) if self.funcs.contains(func) => true,
            Kind::Let { body, .. } if self.recurses(*body) => true,
            _ => term.args().iter().any(|&arg| self.recurses(arg)),
        });
        self.recurses.insert(term, recurses);
        recurses
    }

    fn visit(&mut self, term: Term, bindings: &Bindings, measure: Term) -> Result<(), Refusal> {
        if !self.recurses(term) {
            return Ok(());
        }
        self.visits += 1;
        require(self.visits < VISIT_LIMIT, || Refusal::TooLarge)?;
        let visit = |this: &mut Self, term: Term, bindings: &Bindings| {
            with_stack(|| this.visit(term, bindings, measure))
        };
        if let Some((Builtin::If, &[test, then, otherwise])) = term.as_builtin() {
            visit(self, test, bindings)?;
            for (branch, truth) in
                [(then, true), (otherwise, false)].into_iter().filter(|&(branch, _)| branch != test)
            {
                self.governors.push(test.substitute(bindings).is(truth));
                visit(self, branch, bindings)?;
                self.governors.pop();
            }
            return Ok(());
        }
        term.args().iter().try_for_each(|&arg| visit(self, arg, bindings))?;
        let args = term.substitute(bindings).args();
        if let Kind::Let { formals, body, .. } = term.kind() {
            return visit(self, *body, &bind(formals, args));
        }
        let Some(callee) = self.funcs.iter().position(|&func| term.func() == Some(func)) else {
            return Ok(());
        };
        let smaller =
            self.measures[callee].substitute(&bind(&self.definitions[callee].formals, args));
        self.require_proved(Builtin::OLess.of([smaller, measure]))
    }
}
