//! The rules of arithmetic.

use super::{Checked, Conclusion, Run};
use crate::proof::{Bound, BoundRule, Fact};
use crate::refusal::require;
use crate::{Builtin, Polynomial, Refusal, Sign, Term, Types, Value};

impl Run<'_> {
    pub(super) fn bound(&mut self, bound: &Bound) -> Checked<(Polynomial, Sign)> {
        match self.step(&bound.0, None, |run| {
            run.bound_rule(&bound.0).map(|(polynomial, sign)| Conclusion::Bound(polynomial, sign))
        })? {
            Conclusion::Bound(polynomial, sign) => Ok((polynomial, sign)),
            _ => unreachable!("a step has one kind of conclusion"),
        }
    }

    fn bound_rule(&mut self, rule: &BoundRule) -> Checked<(Polynomial, Sign)> {
        match rule {
            BoundRule::Compare(fact) => self.compare(fact),
            BoundRule::Sum(parts) => self.sum(parts),
            BoundRule::Product(first, second, rationals) => {
                let ((first, first_sign), (second, second_sign)) =
                    (self.bound(first)?, self.bound(second)?);
                require(first.has_rational_coefficients(), || Refusal::BadMultiplier)?;
                self.all_within(first.atoms(), Types::RATIONAL | !Types::NUMBER, rationals)?;
                Ok((first.times(&second).ok_or(Refusal::TooLarge)?, first_sign.min(second_sign)))
            }
            BoundRule::Scale(equation, factor) => {
                let (polynomial, sign) = self.bound(equation)?;
                require(sign == Sign::Zero, || Refusal::BadMultiplier)?;
                let product = Polynomial::of(*factor).and_then(|factor| factor.times(&polynomial));
                Ok((product.ok_or(Refusal::TooLarge)?, Sign::Zero))
            }
            BoundRule::Round(bound, integers) => {
                let (polynomial, sign) = self.bound(bound)?;
                self.all_within(polynomial.atoms(), Types::INTEGER | !Types::NUMBER, integers)?;
                Ok((polynomial.rounded(sign).ok_or(Refusal::BadMultiplier)?, Sign::NonNegative))
            }
        }
    }

    fn compare(&mut self, fact: &Fact) -> Checked<(Polynomial, Sign)> {
        let (formula, types) = self.fact(fact)?;
        let (greater, lesser, sign) = match (formula.as_builtin(), types.truth()) {
            (Some((Builtin::Less, &[a, b])), Some(true)) => (b, a, Sign::Positive),
            (Some((Builtin::Less, &[a, b])), Some(false)) => (a, b, Sign::NonNegative),
            (Some((Builtin::Equal, &[a, b])), Some(true)) => (a, b, Sign::Zero),
            (Some((Builtin::Less | Builtin::Equal, _)), _) => {
                return Err(Refusal::TypeTooWide(formula));
            }
            _ => return Err(Refusal::WrongShape(formula)),
        };
        Ok((Polynomial::difference(greater, lesser).ok_or(Refusal::TooLarge)?, sign))
    }

    fn sum(&mut self, parts: &[(Value, Bound)]) -> Checked<(Polynomial, Sign)> {
        let (mut total, mut total_sign) = (Polynomial::default(), Sign::Zero);
        for (multiplier, bound) in parts {
            let (polynomial, sign) = self.bound(bound)?;
            require(sign == Sign::Zero || is_positive_rational(multiplier), || {
                Refusal::BadMultiplier
            })?;
            (total, total_sign) = (total.plus(multiplier, &polynomial), total_sign.max(sign));
        }
        Ok((total, total_sign))
    }

    /// Checks that the facts, or the terms' own forms, put each term within `allowed`.
    fn all_within(
        &mut self,
        terms: impl IntoIterator<Item = Term>,
        allowed: Types,
        facts: &[Fact],
    ) -> Checked<()> {
        let known: Vec<(Term, Types)> =
            facts.iter().map(|fact| self.fact(fact)).collect::<Checked<_>>()?;
        for term in terms {
            let own = match term.as_builtin() {
                Some((builtin, _)) => Types::of_call(builtin, Types::ALL, Types::ALL),
                None => term.value().map_or(Types::ALL, Types::of),
            };
            let is_shown = |&(subject, types): &(Term, Types)| {
                types.is_empty() || (subject == term && types.within(allowed))
            };
            require(own.within(allowed) || known.iter().any(is_shown), || {
                Refusal::TypeTooWide(term)
            })?;
        }
        Ok(())
    }

    pub(super) fn ring(&mut self, term: Term, target: Term, numbers: &[Fact]) -> Checked<()> {
        let differences = |a, b, c, d| {
            Polynomial::difference(a, b).zip(Polynomial::difference(c, d)).ok_or(Refusal::TooLarge)
        };
        let is_same = match (term.as_builtin(), target.as_builtin()) {
            (Some((Builtin::Less, &[a, b])), Some((Builtin::Less, &[c, d]))) => {
                let (old, new) = differences(a, b, c, d)?;
                ratio(&old, &new).is_some_and(|factor| is_positive_rational(&factor))
            }
            (Some((Builtin::Equal, &[a, b])), Some((Builtin::Equal, &[c, d]))) => {
                self.all_within([a, b, c, d], Types::NUMBER, numbers)?;
                let (old, new) = differences(a, b, c, d)?;
                ratio(&old, &new).is_some()
            }
            _ => {
                self.all_within([term, target], Types::NUMBER, numbers)?;
                Polynomial::difference(term, target).ok_or(Refusal::TooLarge)?.parts().is_empty()
            }
        };
        require(is_same, || Refusal::DifferentPolynomials(term, target))
    }
}

fn is_positive_rational(value: &Value) -> bool {
    value.is_rational() && value.sign().is_gt()
}

/// The factor, never 0, that takes `old` to `new`.
fn ratio(old: &Polynomial, new: &Polynomial) -> Option<Value> {
    let factor = match (old.parts().first(), new.parts().first()) {
        (Some((_, from)), Some((_, to))) => to.times(&from.reciprocal()),
        _ => Value::ONE,
    };
    (old.scaled(&factor) == *new).then_some(factor)
}
