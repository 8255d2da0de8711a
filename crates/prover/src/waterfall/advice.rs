//! How hints reach their goals, and what they do there.

use super::clause::{self, Step, Subgoals};
use super::name::Name;
use super::split::{Depth, Splitting};
use super::{Prover, Task};
use crate::evidence::{self, Known, cases};
use crate::terms::{as_rule, vars_of};
use crate::{Hint, Lemma, Reason};
use clockstep_kernel::{Literal, Symbol, Term, Theorem};
use std::rc::Rc;

/// A hint, and the goal that it is for. Goals of forcing rounds have no names here.
pub struct Named<'a> {
    pub name: Option<Name>,
    pub hint: &'a Hint,
}

impl Named<'_> {
    /// The variables of the goal that the hint speaks of.
    pub fn vars(&self) -> Vec<Symbol> {
        let instances = self.hint.uses.iter().filter_map(|lemma| {
            if let Lemma::Instance(_, bindings) = lemma { Some(bindings) } else { None }
        });
        vars_of(instances.flatten().map(|&(_, term)| term).chain(self.hint.cases.iter().copied()))
    }

    /// A hint about variables that a subgoal lacks was meant for another. One about `x1` where
    /// there is still `x` waits for the elimination of destructors.
    fn fits(&self, task: &Task) -> bool {
        let (wanted, present) = (self.vars(), clause::vars(&task.clause));
        let is_yet_to_come = |name: &Symbol| {
            let stem = name.name().trim_end_matches(|it: char| it.is_ascii_digit());
            !present.contains(name) && present.iter().any(|whole| whole.name() == stem)
        };
        let is_early = task.eliminated.is_empty() && wanted.iter().any(is_yet_to_come);
        self.name == Some(Name::default())
            || wanted.is_empty()
            || (!is_early && wanted.iter().any(|name| present.contains(name)))
    }
}

impl<'a> Prover<'a> {
    /// The hint that is due at a goal. One for a primed name is due at the latest when the goal of
    /// that number is stable, since rounds of simplification are counted differently here.
    pub(super) fn due_hint(&mut self, task: &mut Task, is_stable: bool) -> Option<Hint> {
        let is_due = |name: &Name| {
            let is_here = name.induction == task.name.induction && name.cases == task.name.cases;
            is_here
                && (name.primes <= task.name.primes || is_stable)
                && (self.trusts_names || *name == Name::default())
        };
        if let Some(place) = (0..self.hints.len()).find(|place| {
            !task.hinted.contains(place)
                && self.hints[*place].name.as_ref().is_some_and(is_due)
                && self.hints[*place].fits(task)
        }) {
            task.hinted.push(place);
            return Some(self.hints[place].hint.clone());
        }
        let (number, hint) =
            self.search.host.watches_goals().then(|| {
                self.search.host.computed_hint(&task.goal(), is_stable, &task.computed)
            })??;
        task.computed.push(number);
        Some(hint)
    }

    /// The hints for subgoals that this goal's ancestors have not had, nearest first.
    pub(super) fn stray_hints(&self, task: &Task) -> Vec<usize> {
        let is_stray = |place: &usize| {
            !task.hinted.contains(place)
                && self.hints[*place].name != Some(Name::default())
                && self.hints[*place].fits(task)
        };
        let mut places: Vec<usize> = (0..self.hints.len()).filter(is_stray).collect();
        places.sort_by_key(|&place| {
            std::cmp::Reverse(
                self.hints[place].name.as_ref().map_or(0, |name| name.kinship(&task.name)),
            )
        });
        places
    }

    /// A hint may have met another goal than the one that its author saw under that name. So the
    /// proof is tried with the hints only at checkpoints; then with each hint for an early subgoal
    /// just after that of the top, where ACL2 may have numbered side goals that have no name here.
    pub(super) fn try_hints_elsewhere(
        &mut self,
        formula: Term,
        task: &Task,
        outcome: Result<Theorem, Reason>,
    ) -> Result<Theorem, Reason> {
        let again = |prover: &mut Self, outcome: Result<Theorem, Reason>| {
            outcome.or_else(|reason| {
                prover.retry(0, reason, |prover| prover.prove_formula(formula, task.clone()))
            })
        };
        self.trusts_names = false;
        let mut outcome = again(self, outcome);
        self.trusts_names = true;
        let is_early = |name: &Name| name.induction.is_empty() && name.cases.len() == 1;
        let early: Vec<usize> = (0..self.hints.len())
            .filter(|&place| self.hints[place].name.as_ref().is_some_and(is_early))
            .collect();
        for place in early.into_iter().take(3) {
            let name = self.hints[place].name.replace(Name { primes: 1, ..Name::default() });
            outcome = again(self, outcome);
            self.hints[place].name = name;
        }
        outcome
    }

    /// A lemma that is also an enabled rule can rewrite its own instance away.
    pub(super) fn try_without_used_rules(
        &mut self,
        formula: Term,
        mut task: Task,
        outcome: Result<Theorem, Reason>,
    ) -> Result<Theorem, Reason> {
        fn theorem(lemma: &Lemma) -> Option<&Theorem> {
            match lemma {
                Lemma::Theorem(theorem) => Some(theorem),
                Lemma::Instance(general, _) => theorem(general),
                Lemma::Claim(_) | Lemma::Functional(..) => None,
            }
        }
        let used = self.hints.iter().flat_map(|named| &named.hint.uses).filter_map(theorem);
        let is_applied = |theorem: &&Theorem| {
            let rules = theorem
                .term()
                .funcs()
                .into_iter()
                .filter_map(|func| self.search.entry(func))
                .flat_map(|entry| entry.rewrites.all());
            rules.map(|rewrite| &rewrite.rule).any(|rule| {
                rule.source == **theorem && self.search.used.contains(&rule.switch.rune)
            })
        };
        let muted: Vec<Theorem> =
            if outcome.is_ok() { Vec::new() } else { used.filter(is_applied).cloned().collect() };
        if muted.is_empty() {
            return outcome;
        }
        Rc::make_mut(&mut task.settings).muted = muted;
        outcome
            .or_else(|reason| self.retry(0, reason, |prover| prover.prove_formula(formula, task)))
    }

    /// Adopts the hint's settings, and takes its step if it has one.
    pub(super) fn apply_hint(
        &mut self,
        task: &mut Task,
        hint: &Hint,
    ) -> Result<Option<Step>, Reason> {
        task.settings = Rc::new(task.settings.with(hint, self.search.database));
        task.induct = hint.induct.or(task.induct);
        task.ancestors.clear();
        let mut literals = Vec::new();
        for lemma in hint.uses.iter().chain(&hint.by) {
            literals.push(self.establish(lemma, task)?);
        }
        if let (Some(_), Some(lemma)) = (&hint.by, literals.last())
            && let Some(step) =
                self.subsume(&crate::derive::check(Vec::new(), &lemma.proof)?, &task.clause)
        {
            return Ok(Some(step));
        }
        if literals.is_empty() && hint.cases.is_empty() {
            return Ok(None);
        }
        literals.extend(clause::assumed(&task.clause));
        let mut subgoals = Subgoals::default();
        let mut with = |tests: Vec<Literal>| {
            subgoals.add_distinct([clause::assumed(&tests), literals.clone()].concat())
        };
        let in_no_case = with(hint.cases.iter().map(|case| case.is(false)).collect());
        let proof = hint.cases.iter().fold(in_no_case, |proof, &case| {
            cases(case.is(true), with(vec![case.is(true)]), proof)
        });
        Ok(Some(subgoals.into_step(proof)))
    }

    fn establish(&mut self, lemma: &Lemma, task: &Task) -> Result<Known, Reason> {
        match lemma {
            Lemma::Instance(general, bindings) => {
                Ok(Known::cited(&self.theorem_of(general, task)?, bindings, Vec::new()))
            }
            _ => Ok(Known::cited(&self.theorem_of(lemma, task)?, &[], Vec::new())),
        }
    }

    fn theorem_of(&mut self, lemma: &Lemma, task: &Task) -> Result<Theorem, Reason> {
        match lemma {
            Lemma::Theorem(theorem) => theorem
                .formula()
                .map(|_| theorem.clone())
                .map_err(|refusal| Reason::BadHint(refusal.to_string())),
            Lemma::Instance(..) => {
                Ok(crate::derive::check(Vec::new(), &self.establish(lemma, task)?.proof)?)
            }
            &Lemma::Claim(formula) => {
                let name = task.name.child(1, 2);
                self.prove_formula(
                    formula,
                    Task { clause: vec![formula.is(false)], name, induct: None, ..task.clone() },
                )
            }
            Lemma::Functional(general, instance) => {
                let (theorem, mut proved) = (self.theorem_of(general, task)?, Vec::new());
                let obligations = instance.obligations(&theorem);
                for (place, &obligation) in obligations.iter().enumerate() {
                    let name = task.name.child(1, 2).child(place, obligations.len());
                    proved.push(self.prove_formula(
                        obligation,
                        Task {
                            clause: vec![obligation.is(false)],
                            name,
                            induct: None,
                            ..task.clone()
                        },
                    )?);
                }
                Ok(instance.clone().apply(theorem, proved)?)
            }
        }
    }

    /// Closes the goal if it is an instance of the theorem, perhaps with more hypotheses.
    pub(super) fn subsume(&self, theorem: &Theorem, goal: &[Literal]) -> Option<Step> {
        let formula = crate::derive::stated(theorem);
        let flat = |literals: Vec<Known>, depth: Depth| {
            Splitting::of(
                literals.iter().map(|known| known.forward(as_rule(known.term))).collect(),
                depth,
            )
        };
        [Depth::Flatten, Depth::Conjuncts, Depth::Full].into_iter().find_map(|depth| {
            let general = flat(vec![Known::assumed(formula.term.is(false))], depth).cases;
            let mut is_closed = true;
            let proof = flat(clause::assumed(goal), depth).prove(&mut |literals| {
                let special: Vec<Literal> = literals.iter().map(Known::literal).collect();
                let absurdity = general.iter().find_map(|case| {
                    let bindings = clause::subsumes(
                        &case.iter().map(Known::literal).collect::<Vec<_>>(),
                        &special,
                    )?;
                    let instance = Known::cited(theorem, &bindings, Vec::new());
                    let mut is_refuted = true;
                    let proof =
                        flat([&literals[..], &[instance]].concat(), Depth::Full).prove(&mut |_| {
                            is_refuted = false;
                            evidence::evident(formula.term)
                        });
                    let instance = Known::cited(theorem, &bindings, Vec::new());
                    crate::derive::clash(&instance.forward(as_rule(instance.term)), &literals)
                        .or(is_refuted.then_some(proof))
                });
                is_closed &= absurdity.is_some();
                absurdity.unwrap_or_else(|| evidence::evident(formula.term))
            });
            is_closed.then(|| Step::closed(proof))
        })
    }
}
