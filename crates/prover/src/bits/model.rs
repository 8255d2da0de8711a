//! From a model of the circuit to values of the goal's variables.

use super::evaluate::Evaluator;
use super::gate::Lit;
use crate::counterexample::{Effort, confirmed, counterexample};
use crate::{Assignment, Goal};
use clockstep_kernel::{Builtin, Term, Value};
use rustc_hash::FxHashSet;

impl Evaluator<'_> {
    /// Values at which the formula evaluates to `nil`. The model may give none, since the circuit
    /// knows nothing of opaque terms but their bounds.
    pub(super) fn counterexample(&self, formula: Term, model: &[Lit]) -> Option<Assignment> {
        let holds: FxHashSet<Lit> = model.iter().copied().collect();
        let mut values: Vec<(Term, Value)> = Vec::new();
        for &(term, value) in &self.bounds.variables {
            values.extend(self.value_in(&holds, value).map(|value| (term, value)));
        }
        let value_of = |var: Term| match values.iter().find(|(term, _)| *term == var) {
            Some((_, value)) => value.clone(),
            None => self.unbounded_value(&holds, var),
        };
        let assignment: Assignment =
            formula.vars().into_iter().map(|name| (name, value_of(Term::var(name)))).collect();
        let packages = self.search.packages;
        if let Some(assignment) = confirmed(formula, assignment, packages) {
            return Some(assignment);
        }
        // The search for counterexamples can build an array whose elements have these values.
        let differs = |(term, value): (Term, Value)| {
            Builtin::Not.of([Builtin::Equal.of([term, Term::quote(value)])])
        };
        let guide = Goal { name: String::new(), clause: values.into_iter().map(differs).collect() };
        let is_worthwhile = self.bounds.variables.iter().any(|(term, _)| term.as_var().is_none());
        is_worthwhile.then(|| counterexample(formula, &[guide], packages, Effort::Quick))?
    }

    /// The value of a literal, or of a word, whose bits are inputs. One that the model leaves
    /// out may be anything.
    fn value_in(&self, holds: &FxHashSet<Lit>, mut value: Term) -> Option<Value> {
        let bit = |term: Term| {
            let lit =
                self.circuit.lit(term).filter(|it| self.circuit.gate_at(it.node()).is_none())?;
            Some(lit == Lit::TRUE || holds.contains(&lit))
        };
        if let Some(truth) = bit(value) {
            return Some(truth.into());
        }
        let mut bits = Vec::new();
        while value.func() == Some(self.rules.cons) {
            bits.push(bit(value.args()[0])?);
            value = value.args()[1];
        }
        let rest = match value.func() == Some(self.rules.sign) {
            true => Value::Small(-i64::from(bit(value.args()[0])?)),
            false => value.value()?.clone(),
        };
        Some(with_low_bits(&bits, rest))
    }

    /// A variable with no bounds may have been tested, or masks may have looked at its low bits.
    fn unbounded_value(&self, holds: &FxHashSet<Lit>, var: Term) -> Value {
        let fails =
            |term: Term| self.circuit.lit(Builtin::Not.of([term])).map(|it| holds.contains(&it));
        let halves =
            std::iter::successors(Some(var), |&it| Some(Term::app(self.rules.half, &[it])));
        let bits: Vec<bool> =
            halves.map_while(|it| fails(Term::app(self.rules.even, &[it]))).collect();
        match fails(var) {
            Some(fails) if bits.is_empty() => (!fails).into(),
            _ => with_low_bits(&bits, Value::ZERO),
        }
    }
}

fn with_low_bits(bits: &[bool], rest: Value) -> Value {
    bits.iter().rfold(rest, |high, &bit| high.plus(&high).plus(&Value::Small(bit.into())))
}
