//! How a theorem becomes rules of each class.

use super::Database;
use super::rule::{Congruence, Effect, Elim, Equivalence, Induction, Recursion, Rewrite, Rule};
use crate::derive::{Sequent, sequents};
use crate::matching::{Substitution, is_bound, matches_exactly, may_need_aligning};
use crate::rune::{RuleKind, Rune, Switch};
use crate::terms::{self, as_rule, head, is_arithmetic};
use crate::typing::subject_of;
use clockstep_kernel::{Builtin, Func, Polynomial, Split, Symbol, Term, Theorem, Types};
use std::sync::{Arc, OnceLock};

/// The options of a rule class. The class itself is the kind of the rune.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RuleClass {
    pub loop_stopper: Option<Vec<(Symbol, Symbol)>>,
    /// One for each hypothesis, or a single one for all.
    pub backchain_limits: Vec<Option<u32>>,
    pub match_once: bool,
    /// The trigger terms; the typed term; or the pattern and scheme of an induction rule.
    pub triggers: Vec<Term>,
    /// When an induction rule applies.
    pub condition: Option<Term>,
    /// The arguments that govern the recursion of a definition rule.
    pub controllers: Option<Vec<bool>>,
    pub clique: Vec<Func>,
}

/// A theorem on its way into the database.
struct Draft<'a> {
    switch: Switch,
    theorem: &'a Theorem,
    class: &'a RuleClass,
}

impl Draft<'_> {
    fn rule(&self, sequent: &Sequent, trigger: Term) -> Rule {
        Rule::new(self.switch, self.theorem, sequent, trigger, &self.class.backchain_limits)
    }
}

type Outcome = Result<(), String>;

impl Database {
    /// Adds the rules of one class, enabled. An error says why the theorem has the wrong form.
    pub fn add_rule(&mut self, rune: Rune, theorem: &Theorem, class: &RuleClass) -> Outcome {
        let formula = as_rule(theorem.formula().map_err(|refusal| refusal.to_string())?).term;
        let (draft, parts) =
            (Draft { switch: self.switch(rune), theorem, class }, sequents(formula));
        let mut each = |add: fn(&mut Database, &Draft, &Sequent) -> Outcome| {
            parts.iter().try_for_each(|part| add(self, &draft, part))
        };
        match rune.kind {
            RuleKind::Rewrite | RuleKind::Definition => each(Database::add_rewrite),
            RuleKind::Linear => each(Database::add_linear),
            RuleKind::ForwardChaining => each(Database::add_forward),
            RuleKind::Elim => each(Database::add_elim),
            RuleKind::Congruence => each(Database::add_congruence),
            RuleKind::Refinement => each(Database::add_refinement),
            RuleKind::TypePrescription => self.add_type(&draft, formula),
            RuleKind::CompoundRecognizer => self.add_recognizer(&draft, formula),
            RuleKind::Equivalence => self.add_equivalence(&draft, &parts),
            RuleKind::Induction => self.add_induction(&draft),
            RuleKind::WellFoundedRelation => self.add_well_founded(&draft, &parts),
            RuleKind::Generalize => {
                self.generalizations.push_back_mut(Arc::new(draft.rule(&whole(formula), formula)));
                Ok(())
            }
            RuleKind::BuiltInClause => {
                self.built_in_clauses.push_back_mut((draft.switch, theorem.clone()));
                Ok(())
            }
            RuleKind::ExecutableCounterpart => {
                Err("a theorem cannot be an executable counterpart".into())
            }
        }
    }

    pub(super) fn add_equation(&mut self, switch: Switch, theorem: &Theorem, class: &RuleClass) {
        for part in sequents(as_rule(theorem.term()).term) {
            // The left side of a defining equation is a call, which is all that a rule needs.
            let _ = self.add_rewrite(&Draft { switch, theorem, class }, &part);
        }
    }

    fn add_rewrite(&mut self, draft: &Draft, sequent: &Sequent) -> Outcome {
        let conclusion = sequent.conclusion.term;
        let is_rewritable = |left: Term| left.func().is_some() && sequent.conclusion.truth;
        let (left, effect) = match (conclusion.func(), head(conclusion), conclusion.args()) {
            (_, Some(Builtin::Equal), &[left, right]) if is_rewritable(left) && left != right => {
                (left, Effect::Equal(right))
            }
            (_, Some(Builtin::Iff), &[left, right]) if is_rewritable(left) => {
                (left, Effect::Iff(right))
            }
            (Some(relation), None, &[left, right])
                if is_rewritable(left) && left != right && self.is_equivalence(relation) =>
            {
                (left, Effect::Equivalent(relation, right))
            }
            _ => (conclusion, Effect::Decide),
        };
        let func = left.func().ok_or("a rewrite rule must rewrite a call, not a variable or a constant; use :rule-classes nil")?;
        let right = match effect {
            Effect::Equal(right) | Effect::Iff(right) | Effect::Equivalent(_, right) => right,
            Effect::Decide => Term::t(),
        };
        let is_definition = draft.switch.rune.kind == RuleKind::Definition;
        let clique =
            if draft.class.clique.is_empty() { vec![func] } else { draft.class.clique.clone() };
        let recursion = (is_definition
            && right.funcs().iter().any(|called| clique.contains(called)))
        .then(|| {
            let controllers =
                draft.class.controllers.clone().unwrap_or_else(|| changed_arguments(left, right));
            Recursion { clique, controllers }
        });
        let is_ring_identity = is_arithmetic(left)
            && Polynomial::difference(left, right)
                .is_some_and(|difference| difference.parts().is_empty());
        let loop_stopper =
            draft.class.loop_stopper.clone().unwrap_or_else(|| permuted_vars(left, right));
        let rule = draft.rule(sequent, left);
        let constructor = |func| Some((func, self.entry(func)?.destructors.clone()?));
        let inner = left.args().iter().flat_map(|arg| arg.funcs());
        let constructors: Vec<_> = inner.filter_map(constructor).collect();
        let rewrite = Rewrite {
            rule,
            effect,
            loop_stopper,
            needs_aligning: !constructors.is_empty() || may_need_aligning(left),
            constructors,
            is_ring_identity,
            is_definition,
            recursion,
        };
        self.update(func, |entry| entry.rewrites.add(rewrite));
        Ok(())
    }

    fn add_linear(&mut self, draft: &Draft, sequent: &Sequent) -> Outcome {
        let Some((Builtin::Less | Builtin::Equal, &[a, b])) = sequent.conclusion.term.as_builtin()
        else {
            return if sequent.conclusion.term.func().is_some() {
                Ok(())
            } else {
                Err("a linear rule must conclude an inequality".into())
            };
        };
        let mut triggers = draft.class.triggers.clone();
        if triggers.is_empty() {
            triggers = maximal_terms(a, b, sequent);
        }
        if triggers.is_empty() {
            return Err("a linear rule needs a call in its conclusion to trigger it".into());
        }
        self.add_triggered(draft, sequent, &triggers, |entry| &mut entry.linear)
    }

    fn add_forward(&mut self, draft: &Draft, sequent: &Sequent) -> Outcome {
        let first_hyp =
            sequent.hyps.first().map(|&hyp| super::rule::Hyp::new(hyp, None).literal.term);
        let triggers = if draft.class.triggers.is_empty() {
            Vec::from_iter(first_hyp)
        } else {
            draft.class.triggers.clone()
        };
        if triggers.is_empty() {
            return Err("a forward-chaining rule without hypotheses needs :trigger-terms".into());
        }
        self.add_triggered(draft, sequent, &triggers, |entry| &mut entry.forward)
    }

    fn add_triggered(
        &mut self,
        draft: &Draft,
        sequent: &Sequent,
        triggers: &[Term],
        list: fn(&mut super::Entry) -> &mut Vec<Arc<Rule>>,
    ) -> Outcome {
        for &trigger in triggers {
            let trigger = crate::evidence::stripped(as_rule(trigger).term.is(true)).term;
            let func =
                trigger.func().ok_or("a trigger must be a call, not a variable or a constant")?;
            self.update(func, |entry| list(entry).push(Arc::new(draft.rule(sequent, trigger))));
        }
        Ok(())
    }

    fn add_type(&mut self, draft: &Draft, formula: Term) -> Outcome {
        let mut sequent = whole(formula);
        while let Some((Builtin::Implies, &[hyp, rest])) = sequent.conclusion.term.as_builtin() {
            crate::derive::conjuncts(hyp.is(true), &mut sequent.hyps);
            sequent.conclusion = rest.is(true);
        }
        let conclusion = sequent.conclusion.term;
        if let (Some(recognizer), &[subject]) =
            (conclusion.func().and_then(|func| self.entry(func)), conclusion.args())
            && recognizer
                .defined
                .as_ref()
                .is_none_or(|defined| defined.recursion.is_some() || defined.split().is_none())
            && let (Some(func), Some(recognizer)) = (
                subject.func(),
                recognizer.recognizers.iter().rfind(|rule| rule.hyps[0].literal.truth),
            )
        {
            let mut rule = draft.rule(&sequent, subject);
            (rule.types_trigger, rule.recognizer) = (true, Some(recognizer.clone()));
            self.update(func, |entry| entry.types.push(Arc::new(rule)));
            return Ok(());
        }
        let is_typed = |subject: &Term| {
            subject.func().is_some() && Split::of(conclusion, *subject).holds != Types::ALL
        };
        let bare = crate::evidence::stripped(sequent.conclusion).term;
        let candidates =
            draft.class.triggers.iter().copied().chain(subject_of(conclusion)).chain([bare]);
        let Some(subject) = candidates.into_iter().find(is_typed) else { return Ok(()) };
        let mut rule = draft.rule(&sequent, subject);
        rule.types_trigger = true;
        let func = subject.func().ok_or("a type prescription must be about a call")?;
        self.update(func, |entry| entry.types.push(Arc::new(rule)));
        Ok(())
    }

    fn add_recognizer(&mut self, draft: &Draft, formula: Term) -> Outcome {
        let (mut parts, mut implications) = (Vec::new(), Vec::new());
        crate::derive::conjuncts(formula.is(true), &mut parts);
        for part in parts {
            match part.term.as_builtin() {
                Some((Builtin::Implies, &[a, b])) => {
                    implications.extend([(a.is(true), b.is(true)), (b.is(false), a.is(false))])
                }
                Some((Builtin::Iff | Builtin::Equal, &[a, b])) => {
                    implications.extend([true, false].map(|truth| (a.is(truth), b.is(truth))))
                }
                _ => {
                    return Err(
                        "a compound recognizer must relate a call on one variable to a type".into(),
                    );
                }
            }
        }
        for (test, conclusion) in implications {
            let test = crate::evidence::stripped(test);
            if let (Some(func), &[subject]) = (test.term.func(), test.term.args())
                && subject.as_var().is_some()
                && func.builtin().is_none()
                && Split::of(conclusion.term, subject).given(conclusion.truth) != Types::ALL
            {
                let mut rule = draft.rule(&Sequent { hyps: vec![test], conclusion }, subject);
                rule.types_trigger = true;
                self.update(func, |entry| entry.recognizers.push(Arc::new(rule)));
            }
        }
        Ok(())
    }

    fn add_elim(&mut self, draft: &Draft, sequent: &Sequent) -> Outcome {
        let shape =
            "an elim rule must conclude (equal (constructor (destructor ...) ...) variable)";
        let &[left, right] = sequent.conclusion.term.args() else { return Err(shape.into()) };
        let (var, mut destructors) = (right.as_var().ok_or(shape)?, Vec::new());
        left.walk(&mut |part| {
            if part.args().contains(&right)
                && part.args().iter().all(|arg| arg.as_var().is_some())
                && !destructors.contains(&part)
            {
                destructors.push(part);
            }
            true
        });
        let relation = sequent.conclusion.term.func().filter(|&it| self.is_equivalence(it));
        if let Some(relation) = relation {
            let destructor = |part: &Term| part.func().filter(|_| part.args() == [right]);
            if let Some(func) = left.func().filter(|func| func.builtin().is_none())
                && relation.builtin() == Some(Builtin::Equal)
                && let Some(parts) = left.args().iter().map(destructor).collect()
            {
                self.update(func, |entry| entry.destructors = Some(parts));
            }
            let elim = Arc::new(Elim { rule: draft.rule(sequent, left), var, destructors });
            elim.destructors
                .iter()
                .filter_map(|destructor| destructor.func())
                .for_each(|func| self.update(func, |entry| entry.elim = Some(elim.clone())));
        }
        Ok(())
    }

    fn add_congruence(&mut self, draft: &Draft, sequent: &Sequent) -> Outcome {
        let congruence = congruence(draft.rule(sequent, Term::nil()));
        let congruence = congruence
            .filter(|found| self.is_equivalence(found.inner) && self.is_equivalence(found.outer));
        // A patterned congruence, which varies an argument deeper in the call, is not used.
        let relates = |term: Term| term.func().is_some_and(|it| self.is_equivalence(it));
        if let (None, [hyp]) = (&congruence, &sequent.hyps[..])
            && relates(hyp.term)
            && relates(sequent.conclusion.term)
            && let (&[x, y], &[left, right]) = (hyp.term.args(), sequent.conclusion.term.args())
            && x.as_var().is_some_and(|x| left != right && left.substitute(&[(x, y)]) == right)
        {
            return Ok(());
        }
        let congruence = congruence.ok_or("a congruence rule must be (implies (equiv1 x y) (equiv2 (f .. x ..) (f .. y ..))) for known equivalences")?;
        congruence.rule.trigger.func().into_iter().zip([congruence]).for_each(|(func, found)| {
            self.update(func, |entry| entry.congruences.push(Arc::new(found)))
        });
        Ok(())
    }

    fn add_refinement(&mut self, draft: &Draft, sequent: &Sequent) -> Outcome {
        match (&sequent.hyps[..], sequent.conclusion.term.func()) {
            ([finer], Some(coarser))
                if finer.term.args().len() == 2
                    && finer.term.args() == sequent.conclusion.term.args() =>
            {
                self.update(coarser, |entry| {
                    entry.refinements.push(Arc::new(draft.rule(sequent, finer.term)))
                });
                Ok(())
            }
            _ => Err("a refinement rule must be (implies (equiv1 x y) (equiv2 x y))".into()),
        }
    }

    fn add_equivalence(&mut self, draft: &Draft, parts: &[Sequent]) -> Outcome {
        let is_symmetry = |part: &&Sequent| matches!((&part.hyps[..], part.conclusion.term.args()), ([hyp], &[y, x]) if hyp.term.args() == [x, y]);
        let symmetry = parts.iter().find(is_symmetry).filter(|_| parts.len() >= 4);
        let symmetry = symmetry.ok_or("an equivalence rule must say that a relation is Boolean, reflexive, symmetric and transitive")?;
        let before = self.clone();
        for part in parts.iter().filter(|part| part.hyps.is_empty()) {
            let (term, relation) = (part.conclusion.term, symmetry.conclusion.term.func());
            let mut rule = draft.rule(
                part,
                if term.func() == relation { term } else { subject_of(term).unwrap_or(term) },
            );
            rule.types_trigger = true;
            relation.into_iter().zip([rule]).for_each(|(func, rule)| {
                self.update(func, |entry| entry.types.push(Arc::new(rule)))
            });
        }
        let call = symmetry.hyps[0].term;
        let equivalence = Equivalence {
            symmetry: draft.rule(symmetry, call),
            source: draft.theorem.clone(),
            before,
            congruences: OnceLock::new(),
        };
        self.update(call.func().ok_or("an equivalence must be a function")?, |entry| {
            entry.equivalence = Some(Arc::new(equivalence))
        });
        Ok(())
    }

    fn add_induction(&mut self, draft: &Draft) -> Outcome {
        let &[pattern, scheme] = &draft.class.triggers[..] else {
            return Err("an induction rule needs a :pattern and a :scheme".into());
        };
        let rule = Induction {
            switch: draft.switch,
            pattern,
            scheme,
            condition: draft.class.condition.unwrap_or(Term::t()),
        };
        self.update(pattern.func().ok_or("the :pattern must be a call")?, |entry| {
            entry.inductions.push(Arc::new(rule))
        });
        Ok(())
    }

    fn add_well_founded(&mut self, draft: &Draft, parts: &[Sequent]) -> Outcome {
        let descent = parts.iter().find(|part| head(part.conclusion.term) == Some(Builtin::OLess));
        let found = descent.and_then(|part| {
            Some((part.hyps.last()?.term.func()?, part.conclusion.term.args()[0].func()?))
        });
        let (relation, embedding) =
            found.ok_or("a well-founded relation must be shown to map into o<")?;
        self.update(relation, |entry| {
            entry.well_founded = Some((embedding, draft.theorem.clone()))
        });
        Ok(())
    }
}

fn whole(formula: Term) -> Sequent {
    Sequent { hyps: Vec::new(), conclusion: formula.is(true) }
}

/// Reads a rule as a congruence, giving it its trigger.
pub(crate) fn congruence(mut rule: Rule) -> Option<Congruence> {
    let ([hyp], &[left, right]) = (&rule.hyps[..], rule.conclusion.term.args()) else {
        return None;
    };
    let &[x, y] = hyp.literal.term.args() else { return None };
    let position = left
        .args()
        .iter()
        .position(|&arg| arg == x)
        .filter(|&position| right.args().get(position) == Some(&y))?;
    let (inner, outer, replacement) =
        (hyp.literal.term.func()?, rule.conclusion.term.func()?, y.as_var()?);
    rule.trigger = left;
    Some(Congruence { rule, position, inner, outer, replacement })
}

/// The pairs of variables that a permutative rule exchanges.
fn permuted_vars(left: Term, right: Term) -> Vec<(Symbol, Symbol)> {
    let (mut forth, mut back) = (Substitution::new(), Substitution::new());
    let is_variant =
        matches_exactly(left, right, &mut forth) && matches_exactly(right, left, &mut back);
    if !is_variant || !is_bound(&right.vars(), &forth) {
        return Vec::new();
    }
    forth
        .iter()
        .filter_map(|&(from, to)| Some((from, to.as_var().filter(|&to| to != from)?)))
        .collect()
}

/// The arguments that the recursive calls of a definition rule test and change.
fn changed_arguments(left: Term, right: Term) -> Vec<bool> {
    let (mut changed, mut tested) = (vec![false; left.args().len()], Vec::new());
    right.walk(&mut |part| {
        if part.func() == left.func() {
            part.args()
                .iter()
                .zip(left.args())
                .zip(&mut changed)
                .for_each(|((new, old), changed)| *changed |= new != old);
        } else if head(part) == Some(Builtin::If) {
            tested.push(part.args()[0]);
        }
        true
    });
    left.args()
        .iter()
        .zip(changed)
        .map(|(&arg, changed)| changed && tested.iter().any(|&test| terms::occurs(arg, test)))
        .collect()
}

/// The summands of an inequality that can trigger it: they bind enough of its variables, and no
/// other summand is larger in every instance.
fn maximal_terms(left: Term, right: Term, sequent: &Sequent) -> Vec<Term> {
    let mut summands = Vec::new();
    for side in [left, right] {
        side.walk(&mut |part| {
            let is_linear = matches!(part.as_builtin(), Some((Builtin::Plus | Builtin::Negate, _))) || matches!(part.as_builtin(), Some((Builtin::Times, [a, _])) if a.value().is_some());
            if !is_linear && part.func().is_some() && !summands.contains(&part) {
                summands.push(part);
            }
            is_linear
        });
    }
    let (needed, in_hyps) =
        (sequent.conclusion.term.vars(), terms::vars_of(sequent.hyps.iter().map(|hyp| hyp.term)));
    let binds = |summand: Term, more: &[Symbol]| {
        let bound: Substitution =
            summand.vars().iter().chain(more).map(|&name| (name, summand)).collect();
        is_bound(&needed, &bound)
    };
    let is_dominated = |summand: Term| {
        let covers = |other: Term| summand.vars().iter().all(|name| other.vars().contains(name));
        summands.iter().any(|&other| {
            other.size() > summand.size()
                && other.var_count() >= summand.var_count()
                && covers(other)
                && !is_arithmetic(other)
        })
    };
    summands
        .iter()
        .copied()
        .filter(|&summand| binds(summand, &in_hyps) && !is_dominated(summand))
        .collect()
}
