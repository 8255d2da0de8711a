//! Which facts a goal is likely to need.
//!
//! The prover splits its hypotheses into cases before it looks at the goal, so a dozen unrelated
//! preconditions would use up its steps.

use super::Context;
use crate::assertion::{initial, store, this};
use crate::theory::Theory;
use clockstep_kernel::{Builtin, Term};
use rustc_hash::FxHashSet;
use std::hash::Hash;

/// With no more cases than this, the prover is told everything at once.
const CASE_LIMIT: usize = 256;

/// The variables and fields that a term is about. The store and `this` link all facts, so they
/// do not count.
fn subjects(term: Term) -> Vec<Term> {
    let mut found = Vec::new();
    term.walk(&mut |part| {
        let is_variable = part.as_var().is_some_and(|name| {
            ![store(), this(), initial(this())].contains(&name) && !name.name().starts_with("$#")
        });
        let is_field =
            part.value().and_then(|it| it.car().as_text()).is_some_and(|it| it.contains('@'));
        found.extend((is_variable || is_field).then_some(part));
        true
    });
    found
}

/// Adds the subjects of each fact that shares one, until there are no more. Gives the other facts.
fn spread<'a, T: Copy + Eq + Hash>(
    reached: &mut FxHashSet<T>,
    mut others: Vec<&'a (Term, Vec<T>)>,
) -> Vec<&'a (Term, Vec<T>)> {
    loop {
        let before = others.len();
        others.retain(|(_, subjects)| {
            let is_linked = subjects.iter().any(|it| reached.contains(it));
            reached.extend(subjects.iter().filter(|_| is_linked));
            !is_linked
        });
        if others.len() == before {
            return others;
        }
    }
}

/// The facts that are linked to the goal by shared variables.
pub(super) fn related(facts: &[Term], goal: Term) -> Vec<Term> {
    let variables: Vec<_> = facts.iter().map(|&it| (it, it.vars())).collect();
    let far = spread(&mut goal.vars().into_iter().collect(), variables.iter().collect());
    facts.iter().copied().filter(|&fact| far.iter().all(|it| it.0 != fact)).collect()
}

impl Theory {
    /// About how many cases the prover makes of a hypothesis.
    fn cases(&self, fact: Term) -> usize {
        let mut count = 1;
        fact.walk(&mut |part| {
            count += usize::from(part.func().is_some_and(|func| match func.builtin() {
                Some(builtin) => matches!(builtin, Builtin::If | Builtin::Iff | Builtin::Implies),
                // Such as `abs` and `max`.
                None => {
                    func != self.words.booleanp
                        && !func.name().package().starts_with("VMK")
                        && func.definition().is_some_and(|it| it.body.has_if())
                }
            }));
            true
        });
        count
    }

    /// Parts of a context with many cases, to try in turn. Of the facts that split, the first has
    /// none, the next those about the goal's subjects, and the last all that are linked to those.
    pub(super) fn widening(&self, context: &Context, goal: Term) -> Vec<Context> {
        let counts: Vec<usize> = context.atoms().iter().map(|&fact| self.cases(fact)).collect();
        if counts.iter().copied().fold(1, usize::saturating_mul) <= CASE_LIMIT {
            return Vec::new();
        }
        let facts: Vec<_> = context.atoms().iter().map(|&fact| (fact, subjects(fact))).collect();
        let those = |splits: bool| -> Vec<_> {
            let pairs = facts.iter().zip(&counts);
            pairs.filter(|&(_, &count)| (count > 1) == splits).map(|(fact, _)| fact).collect()
        };
        let (definite, splitting) = (those(false), those(true));
        let far = |reached: &FxHashSet<Term>| -> Vec<Term> {
            let far = splitting.iter().filter(|it| !it.1.iter().any(|it| reached.contains(it)));
            far.map(|it| it.0).collect()
        };
        let mut omitted = vec![far(&FxHashSet::default())];
        let mut reached = subjects(goal).into_iter().collect();
        for links in [definite, facts.iter().collect()] {
            spread(&mut reached, links);
            omitted.push(far(&reached));
        }
        omitted.dedup();
        omitted.iter().map(|facts| context.without(facts)).collect()
    }
}
