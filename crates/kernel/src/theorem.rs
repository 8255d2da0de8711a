//! The sealed type of theorems, and what each one rests on.

use crate::intern::identity;
use crate::proof::Fact;
use crate::refusal::{require, require_same};
use crate::{Builtin, Debt, Func, FunctionalInstance, Owed, Package, Packages, Refusal};
use crate::{Symbol, Term, Types};
use std::{fmt, sync::Arc};

/// The claim that a term is true, or that it is false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub term: Term,
    pub truth: bool,
}

impl Term {
    pub fn is(self, truth: bool) -> Literal {
        Literal { term: self, truth }
    }
}

/// A formula taken without proof.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assumption {
    pub name: Symbol,
    pub formula: Term,
    /// An axiom is a new constraint, which a functional instance must satisfy too. Any other
    /// assumption stands for a proof that is missing.
    pub is_axiom: bool,
}

/// What a theorem rests on, besides the axioms of the primitives and conservative extensions.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    assumptions: Vec<Assumption>,
    packages: Vec<Package>,
    debts: Vec<Debt>,
}

impl Basis {
    pub fn assumptions(&self) -> &[Assumption] {
        &self.assumptions
    }

    /// The packages whose lists of imports matter.
    pub fn packages(&self) -> &[Package] {
        &self.packages
    }

    /// The statements that came from [`Theorem::owe`], and that this run has not checked.
    pub fn debts(&self) -> &[Debt] {
        &self.debts
    }

    /// Whether there are any [debts](Basis::debts).
    pub fn has_imports(&self) -> bool {
        !self.debts.is_empty()
    }

    /// Makes one debt of many, so that citing a theorem takes constant time.
    pub(crate) fn sealed(mut self) -> Basis {
        if self.debts.len() > 1 {
            self.debts = vec![Debt::new(Owed::All(self.debts))];
        }
        self
    }

    pub(crate) fn add_package(&mut self, package: &Package) -> Result<(), Refusal> {
        match self.packages.iter().find(|known| known.name() == package.name()) {
            Some(known) => {
                return require(known == package, || Refusal::PackageClash(package.name().into()));
            }
            None => self.packages.push(package.clone()),
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn add(&mut self, other: &Basis) -> Result<(), Refusal> {
        add_new(&mut self.debts, &other.debts);
        add_new(&mut self.assumptions, &other.assumptions);
        other.packages.iter().try_for_each(|package| self.add_package(package))
    }

    /// Adds what the function's meaning rests on.
    pub(crate) fn add_func(&mut self, func: Func) -> Result<(), Refusal> {
        func.introduction().map_or(Ok(()), |introduction| self.add(&introduction.basis))
    }
}

fn add_new<T: Clone + PartialEq>(known: &mut Vec<T>, items: &[T]) {
    for item in items {
        if !known.contains(item) {
            known.push(item.clone());
        }
    }
}

/// How a theorem was made, with all that is needed to make it again.
#[derive(Debug)]
pub enum Derivation {
    Axiom(Symbol),
    Assumed(Assumption),
    Imported,
    /// An axiom of the function's introduction, by its place there.
    Introduced(Func, usize),
    Checked {
        proof: Fact,
        premises: Vec<Theorem>,
        packages: Packages,
    },
    /// Checked by a checker that does not keep proofs.
    Forgotten,
    Induction {
        step: Theorem,
        ordinal: Theorem,
        substitutions: Vec<Vec<(Symbol, Term)>>,
    },
    Instance {
        theorem: Theorem,
        instance: FunctionalInstance,
        obligations: Vec<Theorem>,
    },
}

struct TheoremData {
    hyps: Vec<Literal>,
    term: Term,
    types: Types,
    basis: Basis,
    derivation: Derivation,
    hash: u32,
}

/// For all values of the variables: if the hypotheses hold, the term lies in the types.
///
/// Two theorems are `==` only if they are the same object.
#[derive(Clone)]
pub struct Theorem(Arc<TheoremData>);
identity!(Theorem);

impl Theorem {
    pub(crate) fn new(
        hyps: Vec<Literal>,
        term: Term,
        types: Types,
        basis: Basis,
        derivation: Derivation,
    ) -> Theorem {
        let hash = hyps
            .iter()
            .fold(term.digest(), |hash, hyp| crate::intern::mix(hash, hyp.term.digest()));
        Theorem(Arc::new(TheoremData {
            hyps,
            term,
            types,
            basis: basis.sealed(),
            derivation,
            hash,
        }))
    }

    pub(crate) fn outright(formula: Term, basis: Basis, derivation: Derivation) -> Theorem {
        Theorem::new(Vec::new(), formula, Types::NON_NIL, basis, derivation)
    }

    /// One of the [`axioms`](crate::axioms).
    pub fn axiom(name: Symbol) -> Option<Theorem> {
        let &(_, formula) = crate::axioms().iter().find(|(known, _)| *known == name)?;
        Some(Theorem::outright(formula, Basis::default(), Derivation::Axiom(name)))
    }

    /// An axiom of the introduction of `func`.
    pub fn introduced(func: Func, index: usize) -> Option<Theorem> {
        let introduction = func.introduction()?;
        let formula = *introduction.axioms.get(index)?;
        Some(Theorem::outright(
            formula,
            introduction.basis.clone(),
            Derivation::Introduced(func, index),
        ))
    }

    pub fn assume(assumption: Assumption) -> Theorem {
        let basis = Basis { assumptions: vec![assumption.clone()], ..Basis::default() };
        Theorem::outright(assumption.formula, basis, Derivation::Assumed(assumption))
    }

    /// Takes it on credit that the term is true under the hypotheses, given the assumptions. The
    /// basis is those and one new debt. A certificate never has a debt.
    pub fn owe(hyps: Vec<Literal>, term: Term, assumptions: Vec<Assumption>) -> Theorem {
        let debts = vec![Debt::new(Owed::Statement(hyps.clone(), term, assumptions.clone()))];
        let basis = Basis { assumptions, debts, packages: Vec::new() };
        Theorem::new(hyps, term, Types::NON_NIL, basis, Derivation::Imported)
    }

    /// [Owes](Theorem::owe) a formula.
    pub fn import(formula: Term) -> Theorem {
        Theorem::owe(Vec::new(), formula, Vec::new())
    }

    /// `(if (o< measure' measure) formula' t)`, where the primes apply the substitution.
    pub fn induction_hypothesis(
        formula: Term,
        measure: Term,
        substitution: &[(Symbol, Term)],
    ) -> Term {
        let is_smaller = Builtin::OLess.of([measure.substitute(substitution), measure]);
        Builtin::If.of([is_smaller, formula.substitute(substitution), Term::t()])
    }

    /// Strong induction. `ordinal` says `(o-p measure)`, and `step` proves a formula from one
    /// [induction hypothesis](Theorem::induction_hypothesis) for each substitution.
    pub fn induct(
        step: Theorem,
        ordinal: Theorem,
        substitutions: Vec<Vec<(Symbol, Term)>>,
    ) -> Result<Theorem, Refusal> {
        let Some((Builtin::OP, &[measure])) = ordinal.formula()?.as_builtin() else {
            return Err(Refusal::WrongShape(ordinal.term()));
        };
        let formula = step.term();
        require(step.types().within(Types::NON_NIL), || Refusal::NotAFormula(formula))?;
        require(step.hyps().len() == substitutions.len(), || Refusal::WrongCount)?;
        for (hyp, substitution) in step.hyps().iter().zip(&substitutions) {
            require_same(Theorem::induction_hypothesis(formula, measure, substitution), hyp.term)?;
            require(hyp.truth, || Refusal::HypothesisNotShown(*hyp))?;
        }
        let mut basis = step.basis().clone();
        basis.add(ordinal.basis())?;
        Ok(Theorem::outright(
            formula,
            basis,
            Derivation::Induction { step, ordinal, substitutions },
        ))
    }

    /// The term, if the theorem says without hypotheses that it is true.
    pub fn formula(&self) -> Result<Term, Refusal> {
        let is_outright = self.hyps().is_empty() && self.types().within(Types::NON_NIL);
        require(is_outright, || Refusal::NotAFormula(self.term())).map(|()| self.term())
    }

    pub fn hyps(&self) -> &[Literal] {
        &self.0.hyps
    }

    pub fn term(&self) -> Term {
        self.0.term
    }

    /// Empty if the hypotheses contradict each other.
    pub fn types(&self) -> Types {
        self.0.types
    }

    pub fn basis(&self) -> &Basis {
        &self.0.basis
    }

    pub fn derivation(&self) -> &Derivation {
        &self.0.derivation
    }
}

impl fmt::Debug for Theorem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?} |- {:?} : {:?}", self.hyps(), self.term(), self.types())
    }
}
