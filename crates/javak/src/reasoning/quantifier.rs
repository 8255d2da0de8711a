//! Quantifiers in a logic without them. Each is a function of its free variables, whose value is
//! that of its body at a chosen witness: a counterexample for `\forall`, an example for `\exists`.

use super::context::{
    assumed, backward, branch, cases, cite, discharge, evident, forward, modus_ponens, open,
};
use crate::assertion::{implies, is_variable, not, variable};
use crate::theory::Theory;
use clockstep_kernel::proof::{Conv, Fact, FactRule};
use clockstep_kernel::{
    Builtin, Definition, Func, Principle, Refusal, Symbol, Term, Theorem, bind, choose, define,
};

#[derive(Clone)]
pub(crate) struct Quantifier {
    pub func: Func,
    witness: Func,
    pub is_universal: bool,
    pub formals: Vec<Symbol>,
    pub bound: Symbol,
    pub body: Term,
}

/// A proof of `(implies premise conclusion)`.
pub(crate) struct Implication {
    pub premise: Term,
    pub conclusion: Term,
    pub fact: Fact,
}

impl Implication {
    fn new(premise: Term, conclusion: Term, given_premise: Fact) -> Implication {
        Implication { premise, conclusion, fact: discharge(premise, conclusion, given_premise) }
    }

    pub fn formula(&self) -> Term {
        implies(self.premise, self.conclusion)
    }

    pub fn apply(self, premise: Fact) -> Fact {
        modus_ponens(self.fact, premise, self.conclusion)
    }
}

fn call(func: Func, formals: &[Symbol]) -> Term {
    Term::app(func, &formals.iter().copied().map(Term::var).collect::<Vec<_>>())
}

impl Quantifier {
    pub fn introduce(
        is_universal: bool,
        formals: Vec<Symbol>,
        bound: Symbol,
        body: Term,
    ) -> Result<Quantifier, Refusal> {
        let name = if is_universal { "all" } else { "some" };
        let [func, witness] =
            [name, "witness"].map(|name| Func::declare(variable(name), formals.len()));
        choose(witness, formals.clone(), vec![bound], if is_universal { not(body) } else { body })?;
        let at_witness = body.substitute(&[(bound, call(witness, &formals))]);
        let definition = Definition { formals: formals.clone(), body: at_witness };
        define(vec![func], vec![definition], Vec::new(), Vec::new())?;
        Ok(Quantifier { func, witness, is_universal, formals, bound, body })
    }

    /// Reads a function's definition as a quantifier, if it is one.
    pub fn of(func: Func) -> Option<Quantifier> {
        let definition = func.definition().filter(|_| is_variable(func.name()))?;
        definition.body.funcs().into_iter().find_map(|witness| {
            let Principle::Choose { formals, bound, body } = &witness.introduction()?.principle
            else {
                return None;
            };
            let (&[bound], true) = (&bound[..], *formals == definition.formals) else {
                return None;
            };
            let chosen = [(bound, call(witness, formals))];
            let negated = body.as_builtin().filter(|(builtin, _)| *builtin == Builtin::Not);
            let readings =
                [(false, *body)].into_iter().chain(negated.map(|(_, args)| (true, args[0])));
            let (is_universal, body) = readings
                .into_iter()
                .find(|(_, body)| body.substitute(&chosen) == definition.body)?;
            Some(Quantifier { func, witness, is_universal, formals: formals.clone(), bound, body })
        })
    }

    /// In the methods below, `call` is a call of this quantifier.
    pub fn witness(&self, call: Term) -> Term {
        Term::app(self.witness, call.args())
    }

    fn bindings(&self, call: Term, value: Term) -> Vec<(Symbol, Term)> {
        bind(&self.formals, call.args()).into_iter().chain([(self.bound, value)]).collect()
    }

    pub fn body_at(&self, call: Term, value: Term) -> Term {
        self.body.substitute(&self.bindings(call, value))
    }

    /// The body at the witness implies a universal, and follows from an existential.
    pub fn skolemize(&self, call: Term) -> Implication {
        let (body, unfold) = (self.body_at(call, self.witness(call)), open(Conv::default()));
        match self.is_universal {
            true => Implication::new(body, call, backward(call, unfold, assumed(body, true))),
            false => Implication::new(call, body, forward(assumed(call, true), unfold)),
        }
    }

    /// The body at any value follows from a universal, and implies an existential.
    pub fn instantiate(&self, call: Term, value: Term) -> Option<Implication> {
        let (body, at_witness) =
            (self.body_at(call, value), self.body_at(call, self.witness(call)));
        let choice =
            cite(&Theorem::introduced(self.witness, 0)?, &self.bindings(call, value), vec![]);
        let unfold = open(Conv::default());
        if !self.is_universal {
            let example = modus_ponens(choice, assumed(body, true), at_witness);
            return Some(Implication::new(body, call, backward(call, unfold, example)));
        }
        let fails =
            backward(not(body), open(branch(assumed(body, false), false)), evident(Term::t()));
        let formula = modus_ponens(choice, fails, not(at_witness));
        let refuted = FactRule::Narrow { formula, subject: at_witness }.into();
        let absurd = FactRule::Meet(refuted, forward(assumed(call, true), unfold)).into();
        Some(Implication::new(call, body, cases(body, assumed(body, true), absurd)))
    }
}

impl Theory {
    /// Formulas that differ only in the names of their variables share one function.
    pub fn quantify(&self, is_universal: bool, bound: Symbol, body: Term) -> Result<Term, Refusal> {
        let mut formals = body.vars();
        let Some(position) = formals.iter().position(|&name| name == bound) else {
            return Ok(body);
        };
        formals.remove(position);
        let names = [bound].into_iter().chain(formals.iter().copied()).enumerate();
        let numbered: Vec<_> =
            names.map(|(index, name)| (name, Term::var(variable(&index.to_string())))).collect();
        let key = (is_universal, body.substitute(&numbered));
        let mut known = self.quantifiers.borrow_mut();
        let quantifier = match known.get(&key) {
            Some(quantifier) => quantifier.clone(),
            None => Quantifier::introduce(is_universal, formals.clone(), bound, body)?,
        };
        Ok(call(known.entry(key).or_insert(quantifier).func, &formals))
    }
}
