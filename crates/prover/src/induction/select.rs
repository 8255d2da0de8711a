//! The choice of an induction, after Boyer and Moore: collect what the goal's calls suggest, merge
//! the suggestions that agree, and prefer those that spoil no others.

use super::cases::Scheme;
use super::plan::Cases;
use crate::database::function::Defined;
use crate::matching::{Substitution, matches};
use crate::search::Search;
use crate::terms::{self, occurs, vars_of};
use clockstep_kernel::{Symbol, Term, bind, lookup};
use std::sync::Arc;

#[derive(Clone)]
pub struct Candidate {
    pub scheme: Scheme,
    /// The calls that this induction accounts for.
    pub calls: Vec<Term>,
    changed: Vec<Symbol>,
    measured: Vec<Symbol>,
    /// Variables of the measure that the substitutions must leave alone.
    fixed: Vec<Symbol>,
    /// The variables of all arguments that the recursion leaves alone.
    held: Vec<Symbol>,
    score: f64,
    /// How many of the calls are of functions that are not primitive recursive.
    complexity: u32,
}

/// The induction that a call suggests, if the measured arguments that change are variables.
pub fn suggested(defined: &Arc<Defined>, call: Term) -> Option<Candidate> {
    let (recursion, formals) = (defined.recursion.as_ref()?, &defined.function().formals);
    let (_, calls) = defined
        .plan
        .analysis(defined.index)
        .filter(|_| recursion.clique.len() == 1 && defined.termination.is_some())?;
    let changes = |index: usize| {
        calls.iter().any(|recursive| recursive.term.args()[index] != Term::var(formals[index]))
    };
    let args = call.args();
    let fixed = vars_of(
        (0..args.len())
            .filter(|&index| recursion.controllers[index] && !changes(index))
            .map(|index| args[index]),
    );
    let mut places: Vec<(Symbol, usize)> = Vec::new();
    for is_measured in [true, false] {
        for index in (0..args.len()).filter(|&index| {
            recursion.controllers[index] == is_measured && (changes(index) || !is_measured)
        }) {
            match args[index].as_var().filter(|name| {
                !fixed.contains(name) && places.iter().all(|(other, _)| other != name)
            }) {
                Some(name) => places.push((name, index)),
                None if is_measured => return None,
                None => {}
            }
        }
    }
    let actuals = bind(formals, args);
    let substitution = |recursive: Term| {
        places
            .iter()
            .map(|&(name, index)| (name, recursive.args()[index].substitute(&actuals)))
            .collect()
    };
    let substitutions = calls.iter().map(|recursive| vec![substitution(recursive.term)]).collect();
    let names = |keep: &dyn Fn(usize) -> bool| {
        places
            .iter()
            .filter(|&&(_, index)| changes(index) && keep(index))
            .map(|&(name, _)| name)
            .collect()
    };
    let is_simple = |index: usize, arg: Term| {
        arg.vars() == [formals[index]]
            && arg.size() <= 4
            && (arg.args().len() < 2 || recursion.controllers[index])
    };
    Some(Candidate {
        scheme: Scheme { defined: defined.clone(), call, substitutions },
        calls: vec![call],
        changed: names(&|_| true),
        measured: names(&|index| recursion.controllers[index]),
        fixed,
        held: vars_of((0..args.len()).filter(|&index| !changes(index)).map(|index| args[index])),
        score: (places.len()
            + (0..args.len())
                .filter(|&index| recursion.controllers[index] && !changes(index))
                .count()) as f64
            / args.len() as f64,
        complexity: u32::from(!calls.iter().all(|recursive| {
            recursive.term.args().iter().enumerate().all(|(index, &arg)| is_simple(index, arg))
        })),
    })
}

fn overlap(left: &[Symbol], right: &[Symbol]) -> bool {
    left.iter().any(|name| right.contains(name))
}

fn union(left: &[Symbol], right: &[Symbol]) -> Vec<Symbol> {
    left.iter().chain(right.iter().filter(|name| !left.contains(name))).copied().collect()
}

impl Candidate {
    fn all_substitutions(&self) -> impl Iterator<Item = &Substitution> {
        self.scheme.substitutions.iter().flatten()
    }

    fn absorbing(&self, other: &Candidate) -> Candidate {
        Candidate {
            scheme: self.scheme.clone(),
            calls: [&self.calls[..], &other.calls[..]].concat(),
            changed: union(&self.changed, &other.changed),
            measured: union(&self.measured, &other.measured),
            fixed: union(&self.fixed, &other.fixed),
            held: union(&self.held, &other.held),
            score: self.score + other.score,
            complexity: self.complexity + other.complexity,
        }
    }

    /// This candidate, if each step of the other is part of one of its own steps.
    fn subsuming(&self, other: &Candidate) -> Option<Candidate> {
        let is_part = |small: &Substitution, large: &Substitution| {
            small.iter().all(|&(name, term)| {
                term.as_var() == Some(name)
                    || lookup(large, name).is_some_and(|whole| occurs(term, whole))
            })
        };
        let is_covered = other.changed.iter().all(|name| self.changed.contains(name))
            && other.fixed.iter().all(|name| self.fixed.contains(name))
            && other.step_count() <= self.step_count()
            && other
                .all_substitutions()
                .all(|small| self.all_substitutions().any(|large| is_part(small, large)));
        is_covered.then(|| self.absorbing(other))
    }

    fn step_count(&self) -> usize {
        fn steps(tree: &Cases) -> usize {
            match tree {
                Cases::Test(_, branches) => {
                    clockstep_kernel::with_stack(|| branches.iter().map(steps).sum())
                }
                Cases::Calls(calls, _) => usize::from(!calls.is_empty()),
            }
        }
        self.scheme
            .defined
            .plan
            .analysis(self.scheme.defined.index)
            .map_or(0, |(tree, _)| steps(tree))
    }

    /// This candidate's cases, with substitutions extended by the other's where they agree.
    fn merging(&self, other: &Candidate, is_forced: bool) -> Option<Candidate> {
        let are_related = overlap(&self.changed, &other.changed) || is_forced;
        if !are_related
            || overlap(&self.fixed, &other.changed)
            || overlap(&other.fixed, &self.changed)
        {
            return None;
        }
        let agree = |ours: &Substitution, theirs: &Substitution| {
            let shared = || {
                theirs.iter().filter_map(|&(name, term)| Some((name, term, lookup(ours, name)?)))
            };
            shared().all(|(_, a, b)| a == b)
                && (is_forced || shared().any(|(name, a, _)| a.as_var() != Some(name)))
        };
        if !other
            .all_substitutions()
            .all(|theirs| self.all_substitutions().any(|ours| agree(ours, theirs)))
        {
            return None;
        }
        let mut merged = self.absorbing(other);
        for instances in &mut merged.scheme.substitutions {
            let mut extended: Vec<Substitution> = Vec::new();
            for ours in instances.iter() {
                let extend = |theirs: &Substitution| {
                    ours.iter()
                        .chain(theirs.iter().filter(|(name, _)| lookup(ours, *name).is_none()))
                        .copied()
                        .collect()
                };
                let before = extended.len();
                for candidate in
                    other.all_substitutions().filter(|theirs| agree(ours, theirs)).map(extend)
                {
                    extended
                        .extend((!extended[before..].contains(&candidate)).then_some(candidate));
                }
                extended.extend((extended.len() == before).then(|| ours.clone()));
            }
            *instances = extended;
        }
        Some(merged)
    }

    /// How badly this induction suits another's calls: 2 if it changes a variable that they need
    /// as it is, and 1 if it recurses on one that they need otherwise.
    fn harm_to(&self, other: &Candidate) -> u8 {
        let recurses_across =
            overlap(&self.measured, &other.changed) || overlap(&self.measured, &other.held);
        u8::from(recurses_across) * (1 + u8::from(overlap(&self.changed, &other.held)))
    }
}

/// Joins pairs for as long as `join` can.
fn combine(
    mut candidates: Vec<Candidate>,
    join: impl Fn(&Candidate, &Candidate) -> Option<Candidate>,
) -> Vec<Candidate> {
    let mut index = 0;
    while index < candidates.len() {
        let joined = (index + 1..candidates.len()).find_map(|other| {
            let (first, second) = (&candidates[index], &candidates[other]);
            Some((other, join(second, first).or_else(|| join(first, second))?))
        });
        match joined {
            Some((other, candidate)) => {
                candidates.remove(other);
                (candidates[index], index) = (candidate, 0);
            }
            None => index += 1,
        }
    }
    candidates
}

impl Search<'_> {
    /// The inductions that the terms suggest, best first. A hint's suggestions ignore the theory.
    pub fn inductions(&mut self, terms: &[Term], is_hint: bool) -> Vec<Candidate> {
        let (mut calls, mut found) = (Vec::<(Term, u32)>::new(), Vec::new());
        for &term in terms {
            terms::expand_lets(term).term.walk(&mut |part| {
                match calls.iter_mut().find(|(call, _)| *call == part) {
                    Some((_, occurrences)) => *occurrences += 1,
                    None => calls.extend(part.func().map(|_| (part, 1))),
                }
                !terms::is_call_of(part, "HIDE")
            });
        }
        for (call, occurrences) in calls {
            let first = found.len();
            self.suggestions(call, call, is_hint, 0, &mut found);
            for candidate in &mut found[first..] {
                candidate.score *= f64::from(occurrences);
                candidate.complexity *= occurrences;
            }
        }
        let merged = combine(combine(found, Candidate::subsuming), |ours, theirs| {
            ours.merging(theirs, false)
        });
        let merged = if is_hint {
            combine(merged, |ours, theirs| ours.merging(theirs, true))
        } else {
            merged
        };
        let harm = |index: usize| {
            (0..merged.len())
                .filter(|&other| other != index)
                .map(|other| merged[index].harm_to(&merged[other]))
                .max()
                .unwrap_or(0)
        };
        // An arithmetic library knows its functions better than an induction on them would.
        let is_known_well = |candidate: &Candidate| {
            self.database.normalizes_arithmetic
                && candidate.calls.iter().all(|&call| terms::head(call).is_some())
        };
        let mut ranked: Vec<(u8, Candidate)> = merged
            .iter()
            .cloned()
            .enumerate()
            .map(|(index, candidate)| {
                (if is_known_well(&candidate) { u8::MAX } else { harm(index) }, candidate)
            })
            .collect();
        ranked.sort_by(|(a_harm, a), (b_harm, b)| {
            a_harm
                .cmp(b_harm)
                .then(b.complexity.cmp(&a.complexity))
                .then(b.score.total_cmp(&a.score))
        });
        ranked.into_iter().map(|(_, candidate)| candidate).collect()
    }

    fn suggestions(
        &mut self,
        call: Term,
        origin: Term,
        is_hint: bool,
        depth: u32,
        found: &mut Vec<Candidate>,
    ) {
        let Some(entry) = self.entry_for(call).filter(|_| depth < 8) else { return };
        for rule in entry.inductions.iter().rev() {
            let mut bindings = Substitution::new();
            if self.enables(rule.switch)
                && matches(rule.pattern, call, &mut bindings)
                && self.type_of(rule.condition.substitute(&bindings)).types.truth() == Some(true)
            {
                self.suggestions(rule.scheme.substitute(&bindings), origin, true, depth + 1, found);
            }
        }
        let defined = entry.defined.as_ref().filter(|defined| {
            defined.induction.is_some_and(|switch| is_hint || self.enables(switch))
        });
        found.extend(
            defined
                .and_then(|defined| suggested(defined, call))
                .map(|candidate| Candidate { calls: vec![origin], ..candidate }),
        );
    }
}
