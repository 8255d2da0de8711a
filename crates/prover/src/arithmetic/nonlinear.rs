//! Nonlinear arithmetic: products of the known inequalities, then a search for a linear
//! contradiction among them all.

use super::pots::Inequality;
use super::{product, simplex};
use crate::context::Consistent;
use crate::derive::basics::{INVERSE, TRICHOTOMY};
use crate::evidence::{self, Known, by_contradiction, cases};
use crate::search::Search;
use crate::terms::head;
use clockstep_kernel::proof::{BoundRule, Fact, FactRule};
use clockstep_kernel::{Builtin, Monomial, Polynomial, Sign, Term, Types};
use rustc_hash::FxHashSet;

/// The most inequalities to hand to the simplex method.
const ROW_LIMIT: usize = 500;
const ROUNDS: usize = 3;
/// How many of the newest disequalities are split into their two orders.
const SPLIT_LIMIT: usize = 2;

/// `whole` without the atoms of `part`, if it has them all.
fn quotient(whole: &[Term], part: &[Term]) -> Option<Monomial> {
    let mut rest = Monomial::from_slice(whole);
    for atom in part {
        rest.remove(rest.iter().position(|other| other == atom)?);
    }
    Some(rest)
}

/// That a variable is not 0 is a side condition, hardly ever what is to be refuted.
fn is_worth_splitting(different: &&Known) -> bool {
    different.term.size() > 3 || different.term.args().iter().all(|side| side.value().is_none())
}

/// The inequalities so far, and the monomials in them.
#[derive(Clone, Default)]
struct Pool {
    rows: Vec<Inequality>,
    monomials: Vec<Monomial>,
    seen: FxHashSet<(Polynomial, Sign)>,
}

impl Pool {
    fn add(&mut self, row: Inequality) {
        if self.rows.len() < ROW_LIMIT && self.seen.insert((row.polynomial.clone(), row.sign)) {
            self.rows.push(row);
        }
    }

    fn collect_monomials(&mut self) {
        for (monomial, _) in self.rows.iter().flat_map(|row| row.polynomial.variable_parts()) {
            if !self.monomials.contains(monomial) {
                self.monomials.push(monomial.clone());
            }
        }
    }

    /// How many products in the polynomial have occurred before, and how many have not.
    fn familiarity(&self, polynomial: &Polynomial) -> (usize, usize) {
        let products = polynomial.parts().iter().filter(|(monomial, _)| monomial.len() > 1);
        let known =
            products.clone().filter(|(monomial, _)| self.monomials.contains(monomial)).count();
        (known, products.count() - known)
    }
}

impl Search<'_> {
    /// Looks for a contradiction that needs multiplication. The pots must be up to date.
    pub fn multiply_inequalities(&mut self) -> Consistent {
        let is_nonlinear = |monomial: &Monomial| {
            monomial.len() > 1 || head(monomial[0]) == Some(Builtin::Reciprocal)
        };
        if !self.context.pots.monomials.iter().any(|(monomial, _)| is_nonlinear(monomial)) {
            return Ok(());
        }
        let mut pool = Pool::default();
        self.context.pots.given.clone().into_iter().for_each(|row| pool.add(row));
        if let Some(absurdity) = self.refute_pool(pool.clone()) {
            return Err(absurdity);
        }
        if self.rewriter.is_backchaining() {
            return Ok(());
        }
        let newest = self.context.pots.disequalities.iter().rev();
        let splits: Vec<Known> =
            newest.filter(is_worth_splitting).take(SPLIT_LIMIT).cloned().collect();
        splits.iter().find_map(|different| self.refute_orders(different, &pool)).map_or(Ok(()), Err)
    }

    /// Two numbers that are assumed different can be in neither order.
    fn refute_orders(&mut self, different: &Known, pool: &Pool) -> Option<Fact> {
        let &[a, b] = different.term.args() else { return None };
        let mut hyps = self.numbers([a, b])?;
        for order in [[a, b], [b, a]].map(|sides| Builtin::Less.of(sides)) {
            let mut pool = pool.clone();
            let supposed = Inequality::of(&Known::assumed(order.is(true)))?;
            pool.add(self.tightened(supposed));
            hyps.push(by_contradiction(order.is(false), self.refute_pool(pool)?).decision());
        }
        Some(evidence::meet(different.proof.clone(), TRICHOTOMY.instance(&[a, b], hyps).proof))
    }

    fn refute_pool(&mut self, mut pool: Pool) -> Option<Fact> {
        self.add_reciprocals(&mut pool);
        let given = pool.rows.len();
        for round in 0..ROUNDS {
            pool.collect_monomials();
            let before = pool.rows.len();
            self.add_squares(&mut pool);
            self.add_multiples_of_equations(&mut pool, given);
            self.add_products(&mut pool, given, before, round.min(1) * 2);
            if pool.rows.len() == before && round > 0 {
                break;
            }
            let (multipliers, work) = simplex::contradiction(&pool.rows);
            if let Some(multipliers) = multipliers {
                let parts = multipliers.into_iter().map(|(place, by)| (by, &pool.rows[place]));
                let sum = Inequality::sum(parts);
                return sum
                    .polynomial
                    .contradicts(sum.sign)
                    .then(|| FactRule::Absurd(sum.proof).into());
            }
            if !self.spend(work) {
                break;
            }
        }
        None
    }

    /// For each `(/ x)`: that its product with `x` is 1, and the inequalities with it, times `x`.
    fn add_reciprocals(&mut self, pool: &mut Pool) {
        let atoms = self
            .context
            .pots
            .monomials
            .iter()
            .filter(|(monomial, _)| monomial.len() == 1)
            .map(|(monomial, _)| monomial[0]);
        for inverse in
            atoms.filter(|&atom| head(atom) == Some(Builtin::Reciprocal)).collect::<Vec<_>>()
        {
            let (number, zero) = (inverse.args()[0], Term::integer(0));
            self.context.pots.lemma_depth += 1;
            let equation = self
                .show_invertible(number)
                .and_then(|hyps| Inequality::of(&INVERSE.instance(&[number], hyps)));
            let sign = [[zero, number], [number, zero]]
                .into_iter()
                .find_map(|sides| self.show_by_arithmetic(Builtin::Less.of(sides).is(true)));
            self.context.pots.lemma_depth -= 1;
            equation.into_iter().for_each(|equation| pool.add(equation));
            let Some(sign) = sign.as_ref().and_then(Inequality::of) else { continue };
            let rows: Vec<Inequality> = pool
                .rows
                .iter()
                .filter(|row| row.polynomial.atoms().any(|atom| atom == inverse))
                .cloned()
                .collect();
            rows.iter().filter_map(|row| self.product_of(&sign, row)).for_each(|row| pool.add(row));
            pool.add(sign);
        }
    }

    fn product_of(&mut self, first: &Inequality, second: &Inequality) -> Option<Inequality> {
        let (first, second, rationals) = match self.atom_types(&first.polynomial, Types::RATIONAL) {
            Some(rationals) => (first, second, rationals),
            None => (second, first, self.atom_types(&second.polynomial, Types::RATIONAL)?),
        };
        let proof = BoundRule::Product(first.proof.clone(), second.proof.clone(), rationals).into();
        Some(Inequality {
            polynomial: first.polynomial.times(&second.polynomial)?,
            sign: first.sign.min(second.sign),
            proof,
        })
    }

    /// That the square of a rational atom, and of the sum or difference of two, is not negative.
    fn add_squares(&mut self, pool: &mut Pool) {
        let squared: Vec<Term> = pool
            .monomials
            .iter()
            .filter(|monomial| monomial.len() == 2 && monomial[0] == monomial[1])
            .map(|monomial| monomial[0])
            .collect();
        let mut roots = squared.clone();
        for pair in pool.monomials.iter().filter(|monomial| {
            monomial.len() == 2
                && monomial[0] != monomial[1]
                && monomial.iter().all(|atom| squared.contains(atom))
        }) {
            roots.extend(
                [pair[1], Builtin::Negate.of([pair[1]])]
                    .map(|other| Builtin::Plus.of([pair[0], other])),
            );
        }
        for root in roots {
            let (zero, square) = (Term::integer(0), Builtin::Times.of([root, root]));
            let (test, is_negative) =
                (Builtin::Less.of([root, zero]), Builtin::Less.of([square, zero]));
            let mut refute = |truth: bool| {
                let (sign, wrong) = (
                    Inequality::of(&Known::assumed(test.is(truth)))?,
                    Inequality::of(&Known::assumed(is_negative.is(true)))?,
                );
                let sum = Inequality::sum(
                    [self.product_of(&sign, &sign)?, wrong].iter().map(|row| (1.into(), row)),
                );
                Some(FactRule::Absurd(sum.proof).into())
            };
            let absurdity = refute(true)
                .zip(refute(false))
                .map(|(if_so, if_not)| cases(test.is(true), if_so, if_not));
            absurdity
                .and_then(|absurdity| {
                    Inequality::of(&by_contradiction(is_negative.is(false), absurdity))
                })
                .into_iter()
                .for_each(|row| pool.add(row));
        }
    }

    /// Each given equation, times whatever makes one of its monomials a known one.
    fn add_multiples_of_equations(&mut self, pool: &mut Pool, given: usize) {
        for equation in pool.rows[..given]
            .iter()
            .filter(|row| row.sign == Sign::Zero)
            .cloned()
            .collect::<Vec<_>>()
        {
            let parts = equation.polynomial.variable_parts();
            let factors: Vec<Monomial> = pool
                .monomials
                .iter()
                .flat_map(|whole| parts.iter().filter_map(|(part, _)| quotient(whole, part)))
                .filter(|factor| !factor.is_empty())
                .collect();
            for factor in factors.iter().map(|factor| product(factor)) {
                if let Some(polynomial) = super::polynomial_of(factor)
                    .and_then(|factor| factor.times(&equation.polynomial))
                {
                    pool.add(Inequality {
                        polynomial,
                        sign: Sign::Zero,
                        proof: BoundRule::Scale(equation.proof.clone(), factor).into(),
                    });
                }
            }
        }
    }

    /// Products of a given inequality and any other that bear on the known monomials.
    fn add_products(&mut self, pool: &mut Pool, given: usize, count: usize, new_monomials: usize) {
        let degree = |polynomial: &Polynomial| {
            polynomial.parts().iter().map(|(monomial, _)| monomial.len()).max().unwrap_or(0)
        };
        let most = pool.rows[..given].iter().map(|row| degree(&row.polynomial)).max().unwrap_or(0);
        for second in 0..count {
            for first in 0..given.min(second + 1) {
                let (a, b) = (&pool.rows[first], &pool.rows[second]);
                if a.sign == Sign::Zero
                    || b.sign == Sign::Zero
                    || degree(&a.polynomial) + degree(&b.polynomial) > most
                    || !self.spend(1)
                {
                    continue;
                }
                let is_relevant = a.polynomial.times(&b.polynomial).is_some_and(|product| matches!(pool.familiarity(&product), (known, new) if known > 0 && new <= new_monomials));
                if let Some(row) = is_relevant.then(|| self.product_of(a, b)).flatten() {
                    pool.add(row);
                }
            }
        }
    }
}
