//! The steps that make a goal stronger, so that it is fit for induction: using an equation and
//! dropping it, naming common terms, and dropping what is irrelevant.

use super::clause::{self, Clause, Step, Subgoals};
use super::sample::Trials;
use crate::evidence::{self, Known, Rewritten};
use crate::matching::{Substitution, is_bound, matches_exactly};
use crate::rewrite::Aim;
use crate::search::Search;
use crate::terms::{self, fresh_var, head, is_arithmetic, occurs};
use crate::typing::formula::formula_of;
use clockstep_kernel::proof::FactRule;
use clockstep_kernel::{Builtin, Symbol, Term, Types};

impl Search<'_> {
    /// Substitutes one side of an assumed equation for the other, and drops the equation.
    pub fn fertilize(&mut self, clause: &Clause, is_under_induction: bool) -> Option<Step> {
        let literals = clause::assumed(clause);
        literals.iter().enumerate().filter(|(_, known)| known.truth).find_map(
            |(place, equation)| {
                if self.entry_for(equation.term).is_some_and(|entry| entry.equivalence.is_some()) {
                    return self.fertilize_by_equivalence(
                        equation,
                        &[&literals[..place], &literals[place + 1..]].concat(),
                    );
                }
                let Some((Builtin::Equal, &[a, b])) = equation.term.as_builtin() else {
                    return None;
                };
                if a.value().is_some() || b.value().is_some() {
                    return None;
                }
                let others = [&literals[..place], &literals[place + 1..]].concat();
                let mut directions = [(0, a, b), (1, b, a)];
                if self.recursion_depth(a) < self.recursion_depth(b) {
                    directions.reverse();
                }
                directions
                    .into_iter()
                    .filter(|&(_, old, _)| others.iter().any(|known| occurs(old, known.term)))
                    .find_map(|(side, old, new)| {
                        let step = Rewritten::new(new, evidence::equate(equation));
                        let crosses = |known: &Known| {
                            is_under_induction
                                && !known.truth
                                && head(known.term) == Some(Builtin::Equal)
                                && occurs(old, known.term.args()[side])
                        };
                        let is_crossing = others.iter().any(crosses);
                        let substituted = others.iter().map(|known| match is_crossing {
                            // Only the same side of the conclusion changes, which keeps the two sides alike.
                            true if crosses(known) => {
                                let sides =
                                    known.term.args().iter().enumerate().map(|(index, &arg)| {
                                        if index == side {
                                            terms::replace(arg, old, &step)
                                        } else {
                                            Rewritten::same(arg)
                                        }
                                    });
                                known.forward(terms::with_args(known.term, sides))
                            }
                            true => known.clone(),
                            false => known.forward(terms::replace(known.term, old, &step)),
                        });
                        self.unless_false(Step::to(substituted.collect()))
                    })
            },
        )
    }

    /// Substitutes in the last literal, wherever congruences allow.
    fn fertilize_by_equivalence(&mut self, equivalence: &Known, others: &[Known]) -> Option<Step> {
        let (&[a, b], (last, rest)) = (equivalence.term.args(), others.split_last()?) else {
            return None;
        };
        [[a, b], [b, a]]
            .into_iter()
            .filter(|&[old, new]| occurs(old, last.term) && !occurs(old, new))
            .find_map(|sides| {
                let mark = self.context.mark();
                self.fertilizer = Some(equivalence.term.with_args(&sides));
                let result = self.assume(equivalence.clone()).ok().map(|()| {
                    self.without_forcing(|search| search.rewrite(last.term, &[], Aim::TRUTH))
                });
                self.fertilizer = None;
                self.context.undo(mark);
                let changed = last.forward(result.filter(|result| result.term != last.term)?);
                self.unless_false(Step::to([rest, &[changed]].concat()))
            })
    }

    /// How deeply the definitions behind a term nest recursion, roughly.
    fn recursion_depth(&self, term: Term) -> usize {
        let level = |func| {
            self.defined(func)
                .filter(|defined| defined.recursion.is_some())
                .map(|defined| defined.definition.slot as usize)
        };
        term.funcs().into_iter().filter_map(level).max().unwrap_or(0)
    }

    fn unless_false(&mut self, step: Step) -> Option<Step> {
        (!step.subgoals.iter().any(|clause| self.is_falsified(clause, Trials::Many)))
            .then_some(step)
    }

    /// Replaces by variables the smallest terms that two literals, or two sides, have in common.
    pub fn generalize(&mut self, clause: &Clause) -> Option<Step> {
        let common = self.common_terms(clause);
        let without_arithmetic: Vec<Term> =
            common.iter().copied().filter(|&term| !is_arithmetic(term)).collect();
        let singles = without_arithmetic
            .iter()
            .map(|&term| vec![term])
            .filter(|_| without_arithmetic.len() > 1)
            .take(4);
        let mut choices: Vec<Vec<Term>> =
            [without_arithmetic.clone()].into_iter().chain(singles).collect();
        if !self.database.normalizes_arithmetic && common != without_arithmetic {
            choices.insert(0, common);
        }
        choices.into_iter().filter(|terms| !terms.is_empty()).find_map(|terms| {
            let step = self.generalize_terms(clause, &terms);
            self.unless_false(step)
        })
    }

    fn generalize_terms(&mut self, clause: &Clause, terms: &[Term]) -> Step {
        let mut taken = clause::vars(clause);
        let stem = Symbol::new(taken.first().map_or("ACL2", |name| name.package()), "G");
        let bindings: Vec<(Symbol, Term)> =
            terms.iter().map(|&term| (fresh_var(stem, Some(1), &mut taken), term)).collect();
        let mut literals: Vec<Known> =
            terms.iter().flat_map(|&term| self.restrictions(term)).collect();
        literals.extend(clause::assumed(clause));
        let name_of = |part: Term| {
            bindings.iter().find(|&&(_, term)| term == part).map(|&(name, _)| Term::var(name))
        };
        let general = literals
            .iter()
            .map(|known| known.term.replace(&mut |part| name_of(part)).is(known.truth))
            .collect();
        let mut subgoals = Subgoals::default();
        let proof = subgoals.add_general(general, &bindings, &literals);
        subgoals.into_step(proof)
    }

    fn common_terms(&self, clause: &Clause) -> Vec<Term> {
        let is_collectable = |term: Term| {
            let is_structural = self
                .entry_for(term)
                .is_some_and(|entry| entry.elim.is_some() || entry.destructors.is_some());
            term.func().is_some()
                && !term.is_ground()
                && !is_structural
                && !matches!(
                    head(term),
                    Some(
                        Builtin::Cons
                            | Builtin::Equal
                            | Builtin::Less
                            | Builtin::Car
                            | Builtin::Cdr
                    )
                )
        };
        let mut regions: Vec<&[Term]> = Vec::new();
        for literal in clause {
            if head(literal.term) == Some(Builtin::Equal) {
                regions.extend(literal.term.args().chunks(1))
            } else {
                regions.push(literal.term.args())
            }
        }
        let mut common: Vec<Term> = Vec::new();
        for (index, region) in regions.iter().enumerate() {
            for term in *region {
                term.walk(&mut |part| {
                    if is_collectable(part)
                        && !common.contains(&part)
                        && regions[index + 1..]
                            .iter()
                            .copied()
                            .flatten()
                            .any(|&other| occurs(part, other))
                    {
                        common.push(part);
                    }
                    true
                });
            }
        }
        common
            .iter()
            .copied()
            .filter(|&term| common.iter().all(|&other| other == term || !occurs(other, term)))
            .collect()
    }

    /// What is known of a term without assumptions, to be kept when it becomes a variable.
    pub fn restrictions(&mut self, term: Term) -> Vec<Known> {
        let (typed, mut found) = (self.type_of(term), Vec::new());
        if let Some(proof) = typed.proof.filter(|_| !typed.types.meets(Types::OTHER_ATOM)) {
            let formula = formula_of(typed.types, term);
            found.push(Known::new(formula, true, FactRule::Recognize { formula, subject: proof }));
        }
        for rule in self.database.generalizations.iter().filter(|rule| self.enables(rule.switch)) {
            let mut bindings = Substitution::new();
            let is_instance = |part: Term| {
                bindings.clear();
                part.func().is_some()
                    && matches_exactly(part, term, &mut bindings)
                    && is_bound(&rule.trigger.vars(), &bindings)
            };
            if let Some(theorem) =
                terms::find(rule.trigger, is_instance).and_then(|_| rule.theorem())
            {
                found.push(Known::cited(theorem, &bindings, Vec::new()).stripped());
            }
        }
        found
    }

    /// Drops each group of literals that shares no variable with the rest and can be satisfied.
    pub fn eliminate_irrelevance(&mut self, clause: &Clause) -> Option<Step> {
        let mut groups: Vec<Clause> = Vec::new();
        for &literal in clause {
            let vars = literal.term.vars();
            let (related, unrelated): (Vec<Clause>, _) = groups
                .into_iter()
                .partition(|group| clause::vars(group).iter().any(|name| vars.contains(name)));
            groups = unrelated;
            groups.push(related.into_iter().flatten().chain([literal]).collect());
        }
        let irrelevant: Clause = groups
            .iter()
            .filter(|group| groups.len() > 1 && self.is_falsified(group, Trials::Many))
            .flatten()
            .copied()
            .collect();
        let kept: Clause =
            clause.iter().copied().filter(|literal| !irrelevant.contains(literal)).collect();
        (!irrelevant.is_empty() && !kept.is_empty()).then(|| Step::to(clause::assumed(&kept)))
    }
}
