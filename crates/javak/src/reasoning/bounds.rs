//! Guesses bounds on variables and on their differences. Each guess is proved before it is used.

use crate::assertion::{at_most, minus};
use crate::theory::Words;
use clockstep_kernel::{Builtin, Polynomial, Term};
use std::ops::RangeInclusive;

const INT_MAX: i128 = i32::MAX as i128;
/// No bound. Sums of a few such values stay in range.
const FAR: i128 = 1 << 100;
const ATOM_LIMIT: usize = 128;

/// The sum of the multiples of terms is at most the limit.
struct Constraint {
    parts: Vec<(Term, i128)>,
    limit: i128,
}

impl Constraint {
    /// `left - right <= slack`, if that is linear with small coefficients.
    fn new(left: Term, right: Term, slack: i128) -> Option<Constraint> {
        let polynomial = Polynomial::difference(left, right)?;
        let parts = polynomial.variable_parts().iter().map(|(monomial, coefficient)| {
            let coefficient = i32::try_from(coefficient.as_small()?).ok()?;
            if let [atom] = monomial[..] { Some((atom, coefficient.into())) } else { None }
        });
        let limit = slack - i128::from(polynomial.constant_part().as_small()?);
        Some(Constraint { parts: parts.collect::<Option<_>>()?, limit })
    }

    fn read(fact: Term, truth: bool, words: &Words) -> Vec<Option<Constraint>> {
        match (fact.func().map(|func| func.builtin()), fact.args(), truth) {
            (Some(Some(Builtin::Not)), &[inner], _) => Constraint::read(inner, !truth, words),
            (Some(Some(Builtin::Less)), &[left, right], true) => {
                vec![Constraint::new(left, right, -1)]
            }
            (Some(Some(Builtin::Less)), &[left, right], false) => {
                vec![Constraint::new(right, left, 0)]
            }
            (Some(Some(Builtin::Equal)), &[left, right], true) => {
                vec![Constraint::new(left, right, 0), Constraint::new(right, left, 0)]
            }
            (_, &[value], true) if fact.func() == Some(words.int32) => {
                let zero = Term::integer(0);
                vec![
                    Constraint::new(value, zero, INT_MAX),
                    Constraint::new(zero, value, INT_MAX + 1),
                ]
            }
            _ => Vec::new(),
        }
    }
}

/// A matrix of upper bounds on `atoms[row] - atoms[column]`. The first atom is 0.
pub(crate) struct Bounds {
    atoms: Vec<Term>,
    limits: Vec<Vec<i128>>,
}

impl Bounds {
    /// What the facts say of the `subjects`, and of the terms that they link to those.
    pub fn of(facts: &[Term], subjects: &[Term], words: &Words) -> Bounds {
        let mut waiting: Vec<_> =
            facts.iter().flat_map(|&it| Constraint::read(it, true, words)).flatten().collect();
        let (mut atoms, mut constraints) = ([&[Term::integer(0)], subjects].concat(), Vec::new());
        while let Some(index) =
            waiting.iter().position(|it| it.parts.iter().any(|(atom, _)| atoms.contains(atom)))
            && atoms.len() < ATOM_LIMIT
        {
            let constraint = waiting.swap_remove(index);
            for (atom, _) in &constraint.parts {
                atoms.extend(Some(*atom).filter(|atom| !atoms.contains(atom)));
            }
            constraints.push(constraint);
        }
        let row =
            |row| (0..atoms.len()).map(|column| if row == column { 0 } else { FAR }).collect();
        let mut bounds = Bounds { limits: (0..atoms.len()).map(row).collect(), atoms };
        for _ in 0..3 {
            constraints.iter().for_each(|constraint| bounds.tighten(constraint));
            bounds.close();
        }
        bounds
    }

    fn index(&self, atom: Term) -> Option<usize> {
        self.atoms.iter().position(|&known| known == atom)
    }

    fn limit(&self, left: Term, right: Term) -> i128 {
        self.index(left)
            .zip(self.index(right))
            .map_or(FAR, |(row, column)| self.limits[row][column])
    }

    /// Bounds each part, and each difference of two, by the least that the other parts can be.
    fn tighten(&mut self, constraint: &Constraint) {
        let parts =
            constraint.parts.iter().filter_map(|&(atom, factor)| Some((self.index(atom)?, factor)));
        let parts: Vec<(usize, i128)> = parts.collect();
        let sides = |sign: i128| {
            let own = parts.iter().filter(move |(_, factor)| factor.signum() == sign);
            own.map(|&(index, factor)| (index, factor.abs())).chain([(0, 0)])
        };
        for (row, up) in sides(1) {
            for (column, down) in
                sides(-1).filter(|&(_, down)| up + down > 0 && (up == down || up * down == 0))
            {
                let mut others = parts.iter().filter(|(index, _)| ![row, column].contains(index));
                let limit = others.try_fold(constraint.limit, |limit, &(index, factor)| {
                    let most =
                        if factor > 0 { self.limits[0][index] } else { self.limits[index][0] };
                    (most.abs() < 1 << 64).then(|| limit + factor.abs() * most)
                });
                if let Some(limit) = limit {
                    self.limits[row][column] =
                        self.limits[row][column].min(limit.div_euclid(up.max(down)));
                }
            }
        }
    }

    fn close(&mut self) {
        let count = self.atoms.len();
        for via in 0..count {
            for row in 0..count {
                for column in 0..count {
                    let (first, second) = (self.limits[row][via], self.limits[via][column]);
                    if first < FAR && second < FAR {
                        self.limits[row][column] =
                            self.limits[row][column].min(first + second).max(-FAR);
                    }
                }
            }
        }
    }

    /// The values that the facts leave to a subject, if both ends are known.
    pub fn range(&self, subject: Term) -> Option<RangeInclusive<i64>> {
        let zero = Term::integer(0);
        Some(
            (-self.limit(zero, subject)).try_into().ok()?
                ..=self.limit(subject, zero).try_into().ok()?,
        )
    }

    /// Whether the facts contradict each other, so that anything holds.
    fn is_empty(&self) -> bool {
        (0..self.atoms.len()).any(|index| self.limits[index][index] < 0)
    }

    /// The bounds on the subjects that hold in both, beyond the range of `int` and each other.
    pub fn common(both: &[Bounds; 2], subjects: &[Term], others: &[Term]) -> Vec<Term> {
        let zero = Term::integer(0);
        let limit = |left, right| {
            both.iter()
                .filter(|it| !it.is_empty())
                .map(|it| it.limit(left, right))
                .max()
                .unwrap_or(FAR)
        };
        let constant = |limit: i128| i64::try_from(limit).ok().map(Term::integer);
        let mut found = Vec::new();
        for &subject in subjects {
            let (most, least) = (limit(subject, zero), -limit(zero, subject));
            found.extend(
                constant(least).filter(|_| least != -INT_MAX - 1).map(|it| at_most(it, subject)),
            );
            found.extend(constant(most).filter(|_| most != INT_MAX).map(|it| at_most(subject, it)));
            let pairs = subjects.iter().map(|&other| (subject, other));
            for (left, right) in
                pairs.chain(others.iter().flat_map(|&it| [(subject, it), (it, subject)]))
            {
                let difference = limit(left, right);
                let is_news = difference < limit(left, zero) + limit(zero, right)
                    && difference.abs() < INT_MAX / 2;
                found.extend(
                    constant(difference)
                        .filter(|_| left != right && is_news)
                        .map(|it| at_most(minus(left, right), it)),
                );
            }
        }
        found
    }
}
