//! The normal form of sums, products and comparisons.

use super::{joined, operands, product};
use crate::database::rule::Rewrite;
use crate::derive::basics::{INVERSE, PLUS_ZERO};
use crate::evidence::{self, Rewritten};
use crate::matching::{Substitution, matches};
use crate::rewrite::Aim;
use crate::search::Search;
use crate::terms::{self, head, is_arithmetic, term_order};
use clockstep_kernel::proof::{Conv, ConvRule, Fact};
use clockstep_kernel::{Builtin, Monomial, Polynomial, Term, Types, Value, with_stack};

/// Larger polynomials are left as they are written.
const MONOMIAL_LIMIT: usize = 400;

/// The constant, then the monomials in term order.
pub fn written<'p>(parts: impl IntoIterator<Item = &'p (Monomial, Value)>) -> Term {
    let mut parts: Vec<(Term, &Value)> =
        parts.into_iter().map(|(monomial, coefficient)| (product(monomial), coefficient)).collect();
    parts.sort_by(|a, b| term_order(a.0, b.0));
    let summand = |(term, coefficient): (Term, &Value)| match coefficient {
        _ if term.value().is_some() => Term::quote(coefficient.clone()),
        Value::Small(1) => term,
        Value::Small(-1) => Builtin::Negate.of([term]),
        _ => Builtin::Times.of([Term::quote(coefficient.clone()), term]),
    };
    joined(Builtin::Plus, parts.into_iter().map(summand).collect()).unwrap_or(Term::integer(0))
}

fn ring(target: Term, numbers: Vec<Fact>) -> Rewritten {
    Rewritten::new(target, ConvRule::Ring(target, numbers))
}

impl Search<'_> {
    /// Rewrites a sum, product or negation to its normal form, unless it is in that.
    pub fn normalize(&mut self, call: Term, aim: Aim) -> Option<Rewritten> {
        if let Some(result) = self.cancel_reciprocal(call, aim) {
            return Some(result);
        }
        let polynomial = super::polynomial_of(call)
            .filter(|polynomial| polynomial.parts().len() <= MONOMIAL_LIMIT)?;
        self.spend(polynomial.parts().len() as u64);
        let mut numbers = Vec::new();
        let target = self.as_number(written(polynomial.parts()), &mut numbers);
        if target != call {
            return Some(ring(target, numbers).then(self.rewrite_operators(target, aim)));
        }
        let &[zero, atom] = call.args() else { return None };
        (zero == Term::integer(0)).then(|| self.apply_basic(&PLUS_ZERO, &[atom], Vec::new(), aim))
    }

    /// The term, with a fact that it is a number; or else its sum with 0.
    fn as_number(&mut self, term: Term, numbers: &mut Vec<Fact>) -> Term {
        if is_arithmetic(term) {
            return term;
        }
        let typed = self.type_of(term);
        if !typed.types.within(Types::NUMBER) {
            return Builtin::Plus.of([Term::integer(0), term]);
        }
        numbers.extend(typed.proof);
        term
    }

    /// Rewrites the sums and products of a polynomial whose atoms are rewritten.
    fn rewrite_operators(&mut self, term: Term, aim: Aim) -> Rewritten {
        if !is_arithmetic(term) {
            return Rewritten::same(term);
        }
        let call = with_stack(|| {
            terms::with_args(
                term,
                term.args().iter().map(|&arg| self.rewrite_operators(arg, Aim::VALUE)),
            )
        });
        self.finish_call(call, aim)
    }

    /// Rewrites a sum or product, given a step on two of its operands.
    fn regroup(
        &mut self,
        operator: Builtin,
        pair: Term,
        step: Rewritten,
        others: Vec<Term>,
        aim: Aim,
    ) -> Rewritten {
        let Some(rest) = joined(operator, others) else { return ring(pair, Vec::new()).then(step) };
        let changed =
            Rewritten::new(operator.of([step.term, rest]), evidence::at_arg(0, 2, step.conv));
        self.finish_call(ring(operator.of([pair, rest]), Vec::new()).then(changed), aim)
    }

    fn cancel_reciprocal(&mut self, call: Term, aim: Aim) -> Option<Rewritten> {
        let factors = operands(Builtin::Times, call);
        factors.iter().filter(|&&factor| head(factor) == Some(Builtin::Reciprocal)).find_map(
            |&inverse| {
                let (number, mut others) = (inverse.args()[0], factors.clone());
                for factor in [number, inverse] {
                    others.remove(others.iter().position(|&other| other == factor)?);
                }
                let step = INVERSE.rewrite(&[number], self.show_invertible(number)?);
                Some(self.regroup(
                    Builtin::Times,
                    Builtin::Times.of([number, inverse]),
                    step,
                    others,
                    aim,
                ))
            },
        )
    }

    /// The hypotheses of the axiom about reciprocals.
    pub(super) fn show_invertible(&mut self, number: Term) -> Option<Vec<Conv>> {
        let bindings = INVERSE.bindings(&[number]);
        let mut show = |hyp: &clockstep_kernel::Literal| {
            Some(self.rewrite(hyp.term, &bindings, Aim::show(hyp.truth)))
                .filter(|result| result.truth() == Some(hyp.truth))
        };
        INVERSE.theorem.hyps().iter().map(|hyp| show(hyp).map(|result| result.conv)).collect()
    }

    /// Applies a rule about two operands to the first operand and any other.
    pub fn apply_to_operands(
        &mut self,
        rewrite: &Rewrite,
        call: Term,
        aim: Aim,
    ) -> Option<Rewritten> {
        let (operator, patterns) = (head(call)?, rewrite.rule.trigger.args());
        if patterns.iter().all(|pattern| pattern.as_var().is_some()) {
            return None;
        }
        let all = operands(operator, call);
        (1..all.len())
            .flat_map(|index| [(index, [all[0], all[index]]), (index, [all[index], all[0]])])
            .find_map(|(index, pair)| {
                let mut bindings = Substitution::new();
                if pair == call.args()
                    || !patterns
                        .iter()
                        .zip(pair)
                        .all(|(&pattern, operand)| matches(pattern, operand, &mut bindings))
                {
                    return None;
                }
                let (pair, others) =
                    (operator.of(pair), [&all[1..index], &all[index + 1..]].concat());
                let step = self.apply_rule(rewrite, pair, Aim::VALUE)?;
                Some(self.regroup(operator, pair, step, others, aim))
            })
    }

    /// Cancels what the sides share, and moves each summand to the side where it is positive.
    pub(super) fn balance(&mut self, call: Term, aim: Aim) -> Option<Rewritten> {
        let (relation, &[left, right]) = call.as_builtin()? else { return None };
        if !is_arithmetic(left) && !is_arithmetic(right) {
            return None;
        }
        let mut difference = super::difference_of(left, right).filter(|difference| {
            difference.parts().len() <= MONOMIAL_LIMIT && difference.has_rational_coefficients()
        })?;
        let mut numbers = Vec::new();
        if relation == Builtin::Equal {
            // An equation that is solved for one term stays so, since it can then replace that term.
            let is_solved = |side: Term, other: Term| {
                !is_arithmetic(side)
                    && side.value().is_none()
                    && super::polynomial_of(other).is_some_and(|other| {
                        other.parts().iter().all(|(monomial, _)| monomial[..] != [side])
                    })
            };
            if is_solved(left, right)
                || is_solved(right, left)
                || [left, right].into_iter().any(|side| self.as_number(side, &mut numbers) != side)
            {
                return None;
            }
        }
        let factor = match difference.variable_parts() {
            [(_, coefficient)] if coefficient.sign().is_lt() => coefficient.negated().reciprocal(),
            [(_, coefficient)] => coefficient.reciprocal(),
            parts if parts.iter().all(|(_, coefficient)| coefficient.is_integer()) => difference
                .normalizer()
                .filter(|factor| factor.times(&difference.constant_part()).is_integer())
                .unwrap_or(Value::ONE),
            _ => Value::ONE,
        };
        difference = difference.scaled(&factor);
        let has_sign = |is_positive: bool| {
            difference
                .variable_parts()
                .iter()
                .any(|(_, coefficient)| coefficient.sign().is_gt() == is_positive)
        };
        let constant_goes_left = if has_sign(true) == has_sign(false) {
            difference.constant_part().sign().is_gt()
        } else {
            has_sign(false)
        };
        let goes_left = |(monomial, coefficient): &&(Monomial, Value)| {
            if monomial.is_empty() { constant_goes_left } else { coefficient.sign().is_gt() }
        };
        let on_right =
            Polynomial::sum(difference.parts().iter().filter(|part| !goes_left(part)).cloned())
                .scaled(&Value::Small(-1));
        let mut sides =
            [written(difference.parts().iter().filter(goes_left)), written(on_right.parts())];
        if relation == Builtin::Equal {
            sides = sides.map(|side| self.as_number(side, &mut numbers));
        }
        if sides == [left, right] {
            return None;
        }
        let balanced = relation.of(sides);
        let rewritten =
            terms::with_args(balanced, sides.map(|side| self.rewrite_operators(side, Aim::VALUE)));
        Some(self.finish_call(ring(balanced, numbers).then(rewritten), aim))
    }
}
