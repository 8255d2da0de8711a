//! Goals as sets of literals to refute, and the steps from one goal to others.

use crate::evidence::{self, Known};
use crate::matching::{Substitution, matches_exactly};
use crate::terms;
use clockstep_kernel::proof::Fact;
use clockstep_kernel::{Builtin, Literal, Term};
use rustc_hash::FxHashMap;

/// Literals that cannot all hold. The last is the negation of what a user calls the conclusion.
pub type Clause = Vec<Literal>;

/// A proof that a goal's literals are contradictory, if those of each subgoal are.
pub struct Step {
    pub proof: Fact,
    pub subgoals: Vec<Clause>,
    /// The places of the subgoals that prove forced hypotheses.
    pub forced: Vec<usize>,
}

impl Step {
    pub fn closed(proof: Fact) -> Step {
        Subgoals::default().into_step(proof)
    }

    /// The step to the one goal that these literals make.
    pub fn to(literals: Vec<Known>) -> Step {
        let mut subgoals = Subgoals::default();
        let proof = subgoals.add(literals);
        subgoals.into_step(proof)
    }
}

#[derive(Default)]
pub struct Subgoals {
    clauses: Vec<Clause>,
    pub forced: Vec<usize>,
}

impl Subgoals {
    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    pub fn into_clauses(self) -> Vec<Clause> {
        self.clauses
    }

    pub fn into_step(self, proof: Fact) -> Step {
        Step { proof, subgoals: self.clauses, forced: self.forced }
    }

    /// A contradiction among the literals: outright, by an earlier subgoal, or by a new one.
    pub fn add(&mut self, literals: Vec<Known>) -> Fact {
        let literals = match tidy(literals) {
            Ok(literals) => literals,
            Err(absurdity) => return absurdity,
        };
        let known: FxHashMap<Literal, &Known> =
            literals.iter().map(|it| (it.literal(), it)).collect();
        for (index, clause) in self
            .clauses
            .iter()
            .enumerate()
            .rev()
            .take(200)
            .filter(|(_, clause)| clause.len() <= literals.len())
        {
            // Sibling cases differ in their last literals.
            if clause.iter().rev().all(|literal| known.contains_key(literal)) {
                let needed = clause.iter().map(|literal| known[literal]);
                return evidence::premise(index, &[], needed);
            }
        }
        self.push(&literals)
    }

    /// As `add`, but never by an earlier subgoal, since hints count on the numbering.
    pub fn add_distinct(&mut self, literals: Vec<Known>) -> Fact {
        tidy(literals).map_or_else(|absurdity| absurdity, |literals| self.push(&literals))
    }

    fn push(&mut self, literals: &[Known]) -> Fact {
        self.clauses.push(literals.iter().map(Known::literal).collect());
        evidence::premise(self.clauses.len() - 1, &[], literals)
    }

    /// A contradiction by a new subgoal whose instance under `bindings` is known.
    pub fn add_general(
        &mut self,
        clause: Clause,
        bindings: &clockstep_kernel::Bindings,
        instances: &[Known],
    ) -> Fact {
        self.clauses.push(clause);
        evidence::premise(self.clauses.len() - 1, bindings, instances)
    }
}

/// Adds a literal unless it is trivial or there already. Fails if it is plainly contradictory.
pub fn admit(literals: &mut Vec<Known>, known: Known) -> Result<(), Fact> {
    let known = known.stripped();
    if known.term.value().is_some() {
        return known.absurdity().map_or(Ok(()), Err);
    }
    if let Some((Builtin::Equal, &[a, b])) = known.term.as_builtin()
        && (a == b || (a.value().is_some() && b.value().is_some()))
    {
        let value = evidence::Rewritten::new(
            Term::boolean(a == b),
            if a == b {
                evidence::decide(evidence::evident(known.term), Term::t())
            } else {
                clockstep_kernel::proof::ConvRule::Evaluate.into()
            },
        );
        return known.forward(value).absurdity().map_or(Ok(()), Err);
    }
    match literals.iter().find(|other| other.term == known.term) {
        Some(other) if other.truth != known.truth => {
            return Err(evidence::meet(other.proof.clone(), known.proof));
        }
        Some(_) => {}
        None => literals.push(known),
    }
    Ok(())
}

fn tidy(literals: Vec<Known>) -> Result<Vec<Known>, Fact> {
    let mut kept = Vec::with_capacity(literals.len());
    literals.into_iter().try_for_each(|known| admit(&mut kept, known))?;
    Ok(kept)
}

pub fn assumed(clause: &[Literal]) -> Vec<Known> {
    clause.iter().copied().map(Known::assumed).collect()
}

pub fn vars(clause: &[Literal]) -> Vec<clockstep_kernel::Symbol> {
    terms::vars_of(clause.iter().map(|literal| literal.term))
}

/// A substitution that takes each literal of `general` to one of `special`.
pub fn subsumes(general: &[Literal], special: &[Literal]) -> Option<Substitution> {
    fn search(
        general: &[Literal],
        special: &[Literal],
        bindings: &Substitution,
        steps: &mut u32,
    ) -> Option<Substitution> {
        let Some((last, rest)) = general.split_last() else { return Some(bindings.clone()) };
        special.iter().filter(|literal| literal.truth == last.truth).find_map(|literal| {
            *steps = steps.checked_sub(1)?;
            let mut extended = bindings.clone();
            matches_exactly(last.term, literal.term, &mut extended)
                .then(|| search(rest, special, &extended, steps))?
        })
    }
    let is_small = |literal: &Literal| literal.term.size() < 10_000;
    (general.len() < 500 && general.iter().all(is_small))
        .then(|| search(general, special, &Substitution::new(), &mut 5000))?
}
