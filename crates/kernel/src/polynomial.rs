//! Polynomials over terms. An atom stands for its value as a number, which is 0 for a non-number.
//!
//! The numbers are the complex rationals. `<` orders them by real and then imaginary part, which
//! respects sums and positive rational multiples, but not products of two complex numbers.

use crate::intern::with_stack;
use crate::{Builtin, NUMBER_LIMIT, Term, Value};
use dashu_base::Abs;
use dashu_ratio::RBig;
use smallvec::SmallVec;

const MONOMIAL_LIMIT: usize = 20_000;
const DEGREE_LIMIT: usize = 1_000;
const NODE_LIMIT: u32 = 200_000;

/// A sorted product of atoms. The empty one is 1.
pub type Monomial = SmallVec<[Term; 2]>;

/// Distinct monomials in sorted order, each with a coefficient that is not 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(Vec<(Monomial, Value)>);

/// How a polynomial compares to 0. A sum has the greatest sign of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    Zero,
    NonNegative,
    Positive,
}

impl Polynomial {
    /// Collects like monomials.
    pub fn sum(parts: impl IntoIterator<Item = (Monomial, Value)>) -> Polynomial {
        let mut parts: Vec<_> =
            parts.into_iter().filter(|(_, coefficient)| coefficient.is_number()).collect();
        parts.iter_mut().for_each(|(monomial, _)| monomial.sort_unstable());
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        parts.dedup_by(|next, kept| {
            let is_like = next.0 == kept.0;
            if is_like {
                kept.1 = kept.1.plus(&next.1);
            }
            is_like
        });
        parts.retain(|(_, coefficient)| *coefficient != Value::ZERO);
        Polynomial(parts)
    }

    pub fn constant(value: Value) -> Polynomial {
        Polynomial::sum([(Monomial::new(), value)])
    }

    /// Multiplies out `+`, `*` and `-`. `None` if the result is too large.
    pub fn of(term: Term) -> Option<Polynomial> {
        Polynomial::expand(term, &mut { NODE_LIMIT })
    }

    fn expand(term: Term, nodes: &mut u32) -> Option<Polynomial> {
        *nodes = nodes.checked_sub(1)?;
        let mut expand = |arg: Term| with_stack(|| Polynomial::expand(arg, nodes));
        match (term.as_builtin(), term.value()) {
            (Some((Builtin::Plus, &[a, b])), _) => Some(expand(a)?.plus(&Value::ONE, &expand(b)?)),
            (Some((Builtin::Times, &[a, b])), _) => expand(a)?.times(&expand(b)?),
            (Some((Builtin::Negate, &[a])), _) => Some(expand(a)?.scaled(&Value::Small(-1))),
            (_, Some(value)) => Some(Polynomial::constant(value.clone())),
            _ => Some(Polynomial(vec![(Monomial::from_slice(&[term]), Value::ONE)])),
        }
    }

    /// `left - right`.
    pub fn difference(left: Term, right: Term) -> Option<Polynomial> {
        Some(Polynomial::of(left)?.plus(&Value::Small(-1), &Polynomial::of(right)?))
    }

    pub fn parts(&self) -> &[(Monomial, Value)] {
        &self.0
    }

    /// The parts other than the constant.
    pub fn variable_parts(&self) -> &[(Monomial, Value)] {
        &self.0[usize::from(self.0.first().is_some_and(|(monomial, _)| monomial.is_empty()))..]
    }

    pub fn constant_part(&self) -> Value {
        let constant = self.0.first().filter(|(monomial, _)| monomial.is_empty());
        constant.map_or(Value::ZERO, |(_, value)| value.clone())
    }

    /// With repeats.
    pub fn atoms(&self) -> impl Iterator<Item = Term> {
        self.0.iter().flat_map(|(monomial, _)| monomial.iter().copied())
    }

    pub fn has_rational_coefficients(&self) -> bool {
        self.0.iter().all(|(_, coefficient)| coefficient.is_rational())
    }

    fn scaled_parts(&self, factor: &Value) -> impl Iterator<Item = (Monomial, Value)> {
        self.0
            .iter()
            .map(move |(monomial, coefficient)| (monomial.clone(), coefficient.times(factor)))
    }

    pub fn scaled(&self, factor: &Value) -> Polynomial {
        Polynomial(
            self.scaled_parts(factor)
                .filter(|(_, coefficient)| *coefficient != Value::ZERO)
                .collect(),
        )
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: &Value, other: &Polynomial) -> Polynomial {
        Polynomial::sum(self.0.iter().cloned().chain(other.scaled_parts(factor)))
    }

    /// `None` if the result is too large.
    pub fn times(&self, other: &Polynomial) -> Option<Polynomial> {
        let both = |measure: fn(&(Monomial, Value)) -> usize| -> usize {
            [self, other].iter().filter_map(|p| p.0.iter().map(measure).max()).sum()
        };
        let is_small = self.0.len() * other.0.len() <= MONOMIAL_LIMIT
            && both(|part| part.0.len()) <= DEGREE_LIMIT
            && both(|part| part.1.bit_size()) <= NUMBER_LIMIT;
        let products = self.0.iter().flat_map(|(left, a)| {
            other
                .0
                .iter()
                .map(move |(right, b)| (left.iter().chain(right).copied().collect(), a.times(b)))
        });
        is_small.then(|| Polynomial::sum(products))
    }

    /// Whether this is a constant that does not have the sign.
    pub fn contradicts(&self, sign: Sign) -> bool {
        let order = self.constant_part().sign();
        self.variable_parts().is_empty()
            && match sign {
                Sign::Zero => order.is_ne(),
                Sign::NonNegative => order.is_lt(),
                Sign::Positive => order.is_le(),
            }
    }

    /// The positive factor that makes the variable parts' coefficients coprime integers.
    /// `None` if there are none, or if a coefficient is complex.
    pub fn normalizer(&self) -> Option<Value> {
        let mut divisor = RBig::ZERO;
        for (_, coefficient) in self.variable_parts() {
            if divisor.is_one() && coefficient.is_integer() {
                continue;
            }
            let mut rest = coefficient.to_rational()?.abs();
            while !divisor.is_zero() {
                let remainder = (&rest % &divisor).abs();
                (rest, divisor) = (divisor, remainder);
            }
            divisor = rest;
        }
        (!divisor.is_zero()).then(|| Value::from(divisor).reciprocal())
    }

    /// If the atoms are integers and the polynomial has this sign, the result is non-negative.
    pub fn rounded(&self, sign: Sign) -> Option<Polynomial> {
        let integral = self.scaled(&self.normalizer()?);
        let constant = integral.constant_part().to_rational()?;
        let tight = if sign == Sign::Positive { constant.ceil() - 1 } else { constant.floor() };
        let parts = integral.variable_parts().iter().cloned();
        Some(Polynomial::sum(parts.chain([(Monomial::new(), Value::from(tight))])))
    }
}
