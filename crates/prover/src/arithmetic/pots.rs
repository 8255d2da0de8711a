//! The assumed inequalities, each filed under its heaviest monomial.
//!
//! A new inequality is combined only with those that have the same heaviest monomial with the
//! other sign. That is enough to find any contradiction among linear facts about rationals.

use crate::evidence::Known;
use crate::terms::{find, head};
use clockstep_kernel::proof::{Bound, BoundRule, Fact};
use clockstep_kernel::{Builtin, Monomial, Polynomial, Sign, Term, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Debug)]
pub struct Inequality {
    pub polynomial: Polynomial,
    pub sign: Sign,
    pub proof: Bound,
}

/// A product of more factors than this comes from a rewriting loop, and is slow to multiply out.
const FACTOR_LIMIT: usize = 64;

fn has_runaway_product(term: Term) -> bool {
    let rest = |product: &Term| (head(*product) == Some(Builtin::Times)).then(|| product.args()[1]);
    let is_runaway = |part| std::iter::successors(Some(part), rest).nth(FACTOR_LIMIT).is_some();
    term.size() as usize > 2 * FACTOR_LIMIT && find(term, is_runaway).is_some()
}

impl Inequality {
    /// What a known `<` or true `equal` says.
    pub fn of(known: &Known) -> Option<Inequality> {
        use Builtin::{Equal, Less};
        let (greater, lesser, sign) = match (known.term.as_builtin()?, known.truth) {
            ((Less, &[a, b]), true) => (b, a, Sign::Positive),
            ((Less, &[a, b]), false) => (a, b, Sign::NonNegative),
            ((Equal, &[a, b]), true) => (a, b, Sign::Zero),
            _ => return None,
        };
        if [greater, lesser].into_iter().any(has_runaway_product) {
            return None;
        }
        let polynomial =
            super::difference_of(greater, lesser).filter(Polynomial::has_rational_coefficients)?;
        Some(Inequality { polynomial, sign, proof: BoundRule::Compare(known.proof.clone()).into() })
    }

    /// A sum of multiples. A multiplier may be negative only for an equation.
    pub fn sum<'a>(parts: impl IntoIterator<Item = (Value, &'a Inequality)>) -> Inequality {
        let (mut polynomial, mut sign, mut proofs) =
            (Polynomial::default(), Sign::Zero, Vec::new());
        for (factor, part) in parts {
            polynomial = if proofs.is_empty() {
                part.polynomial.scaled(&factor)
            } else {
                polynomial.plus(&factor, &part.polynomial)
            };
            sign = sign.max(part.sign);
            proofs.push((factor, part.proof.clone()));
        }
        Inequality { polynomial, sign, proof: BoundRule::Sum(proofs).into() }
    }

    pub fn heaviest(&self) -> Option<&(Monomial, Value)> {
        let weight = |monomial: &Monomial| {
            monomial.iter().fold(0u64, |sum, atom| sum + u64::from(atom.size()))
        };
        self.polynomial.variable_parts().iter().max_by_key(|(monomial, _)| weight(monomial))
    }

    /// Combines two inequalities so that the heaviest monomial, which they share, drops out.
    pub fn cancel(&self, other: &Inequality) -> Option<Inequality> {
        let (a, b) = (&self.heaviest()?.1, &other.heaviest()?.1);
        let magnitude =
            |value: &Value| if value.sign().is_lt() { value.negated() } else { value.clone() };
        let (mut ours, mut theirs) = (magnitude(b), magnitude(a));
        match (a.sign() == b.sign(), self.sign, other.sign) {
            (false, ..) => {}
            (true, _, Sign::Zero) => theirs = theirs.negated(),
            (true, Sign::Zero, _) => ours = ours.negated(),
            (true, ..) => return None,
        }
        Some(Inequality::sum([(ours, self), (theirs, other)]))
    }

    /// Whether it says at least as much as another with the same variable parts.
    pub fn implies(&self, other: &Inequality) -> bool {
        let order = self.polynomial.constant_part().compare(&other.polynomial.constant_part());
        let is_stronger = match other.sign {
            Sign::Zero => self.sign == Sign::Zero && order.is_eq(),
            _ => {
                order.is_lt()
                    || (order.is_eq()
                        && (self.sign == Sign::Positive || other.sign != Sign::Positive))
            }
        };
        is_stronger && self.polynomial.variable_parts() == other.polynomial.variable_parts()
    }
}

#[derive(Default)]
pub struct Pots {
    pub filed: Vec<Inequality>,
    by_monomial: FxHashMap<Monomial, SmallVec<[usize; 4]>>,
    /// The inequalities as they were assumed or instantiated, before any combination.
    pub given: Vec<Inequality>,
    /// Each monomial and atom that has occurred, with how many lemmas led to it.
    pub monomials: Vec<(Monomial, u32)>,
    /// Known falsities of `equal` between numbers.
    pub disequalities: Vec<Known>,
    /// How many of the context's entries have been read.
    pub entries_read: usize,
    /// How many monomials have had their lemmas applied.
    pub monomials_done: usize,
    pub absurdity: Option<Fact>,
    /// Whether this search has had any use for arithmetic.
    pub is_wanted: bool,
    /// How deeply the hypotheses of linear lemmas are nested.
    pub lemma_depth: u32,
}

#[derive(Clone, Copy, Default)]
pub struct PotsMark {
    filed: usize,
    given: usize,
    monomials: usize,
    disequalities: usize,
    entries_read: usize,
    monomials_done: usize,
    is_absurd: bool,
}

impl Pots {
    pub fn mark(&self) -> PotsMark {
        PotsMark {
            filed: self.filed.len(),
            given: self.given.len(),
            monomials: self.monomials.len(),
            disequalities: self.disequalities.len(),
            entries_read: self.entries_read,
            monomials_done: self.monomials_done,
            is_absurd: self.absurdity.is_some(),
        }
    }

    pub fn undo(&mut self, mark: PotsMark) {
        for inequality in self.filed.drain(mark.filed..) {
            inequality
                .heaviest()
                .and_then(|(monomial, _)| self.by_monomial.get_mut(monomial)?.pop());
        }
        self.given.truncate(mark.given);
        self.monomials.truncate(mark.monomials);
        self.disequalities.truncate(mark.disequalities);
        (self.entries_read, self.monomials_done) = (mark.entries_read, mark.monomials_done);
        self.absurdity.take_if(|_| !mark.is_absurd);
    }

    pub fn pot(&self, monomial: &Monomial) -> impl Iterator<Item = &Inequality> + Clone {
        self.by_monomial
            .get(monomial)
            .map_or(&[][..], |places| places)
            .iter()
            .map(|&place| &self.filed[place])
    }

    pub fn file(&mut self, monomial: Monomial, inequality: Inequality) {
        self.by_monomial.entry(monomial).or_default().push(self.filed.len());
        self.filed.push(inequality);
    }

    pub fn has(&self, monomial: &[clockstep_kernel::Term]) -> bool {
        self.monomials.iter().any(|(known, _)| known[..] == *monomial)
    }
}
