//! Rewriting under users' equivalences. The kernel knows only `equal` and `iff`, so each step is
//! a proved instance of the equivalence, carried outwards by congruence theorems.

use super::Aim;
use crate::database::classes::congruence;
use crate::database::rule::{Congruence, Effect, Equivalence, Rule};
use crate::derive::Sequent;
use crate::evidence::{self, Known, Rewritten};
use crate::matching::{Substitution, align, matches_exactly};
use crate::search::Search;
use crate::terms::{occurs, term_order};
use crate::{Hint, Lemma, Options, TheoryChange};
use clockstep_kernel::proof::Relation;
use clockstep_kernel::{Builtin, Func, Symbol, Term, bind, with_stack};

impl Equivalence {
    /// Equivalent arguments leave the relation's own value the same.
    fn own_congruences(&self) -> &[Congruence] {
        self.congruences
            .get_or_init(|| (0..2).filter_map(|position| self.prove_congruence(position)).collect())
    }

    fn prove_congruence(&self, position: usize) -> Option<Congruence> {
        let [a, b, c] = ["A", "B", "C"].map(|name| Term::var(Symbol::acl2(name)));
        let related = |x: Term, y: Term| self.symmetry.trigger.with_args(&[x, y]);
        let with_other = |x: Term| if position == 0 { related(x, c) } else { related(c, x) };
        let sequent = Sequent {
            hyps: vec![related(a, b).is(true)],
            conclusion: Builtin::Equal.of([with_other(a), with_other(b)]).is(true),
        };
        let mut hint = Hint {
            theory: Some(TheoryChange::Only(Vec::new())),
            do_not_induct: Some(true),
            ..Hint::default()
        };
        let instance = |values: [Term; 3]| {
            Lemma::Instance(
                Box::new(Lemma::Theorem(self.source.clone())),
                bind(&self.source.term().vars(), &values).to_vec(),
            )
        };
        hint.uses =
            [[a, b, c], [b, a, c], [a, c, b], [b, c, a], [c, a, b], [c, b, a]].map(instance).into();
        let mut options = Options { hints: vec![("Goal".into(), hint)], ..Options::default() };
        options.checker.keeps_proofs = true;
        let proved = crate::prove(
            &self.before,
            evidence::implies(&sequent.hyps, sequent.conclusion.term),
            &options,
            &(),
        )
        .ok()?;
        congruence(Rule::new(self.symmetry.switch, &proved.theorem, &sequent, Term::nil(), &[]))
    }
}

impl<'a> Search<'a> {
    pub(super) fn rewrite_by_congruence(&mut self, call: Term, aim: Aim) -> Option<Rewritten> {
        let keeps = |outer: Func| {
            outer.builtin() == Some(Builtin::Equal)
                || (outer.builtin() == Some(Builtin::Iff) && aim.relation == Relation::Iff)
        };
        let (rule, bindings, step) = self.step_in_argument(call, &keeps)?;
        let conv =
            evidence::apply(rule.rule.theorem()?, &bindings, vec![step.decision()], evidence::KEEP);
        let changed = rule.rule.conclusion.term.args()[1].substitute(&bindings);
        let result = self.rewrite_result(rule.rule.switch.rune, changed, &[], aim);
        Some(Rewritten::new(changed, conv).then(result))
    }

    /// A congruence of the call, its instance, and a step in the argument that it covers.
    fn step_in_argument(
        &mut self,
        call: Term,
        keeps: &dyn Fn(Func) -> bool,
    ) -> Option<(&'a Congruence, Substitution, Known)> {
        let entry = self.entry_for(call)?;
        let own =
            entry.equivalence.as_ref().map_or(&[][..], |equivalence| equivalence.own_congruences());
        if entry.congruences.is_empty() && own.is_empty() {
            return None;
        }
        // A relation is known to be transitive in any theory.
        let theory = self.settings.theory.clone();
        let enabled = entry.congruences.iter().rev().filter(|it| theory.enables(it.rule.switch));
        enabled.map(|rule| &**rule).chain(own).find_map(|rule| {
            let mut bindings = Substitution::new();
            if !keeps(rule.outer) || !matches_exactly(rule.rule.trigger, call, &mut bindings) {
                return None;
            }
            let step = with_stack(|| self.step_under(rule.inner, call.args()[rule.position]))?;
            bindings.push((rule.replacement, step.term.args()[1]));
            self.note(rule.rule.switch);
            Some((rule, bindings, step))
        })
    }

    /// A proof of `(relation term other)`, where `other` is a step towards a normal form.
    fn step_under(&mut self, relation: Func, term: Term) -> Option<Known> {
        if !self.spend(1) {
            return None;
        }
        match relation.builtin() {
            Some(Builtin::Iff) => return self.step_under_iff(term),
            Some(_) => return None,
            None => {}
        }
        // A variable gives way to any term without it; otherwise the greater side to the lesser.
        let is_step = |entry: &&crate::context::Entry| {
            let (true, &[old, new]) = (entry.term.func() == Some(relation), entry.term.args())
            else {
                return false;
            };
            let defines = |var: Term, value: Term| {
                var.as_var().is_some() && value.func().is_some() && !occurs(var, value)
            };
            let is_forward = || {
                self.fertilizer.map_or_else(
                    || defines(old, new) || (!defines(new, old) && term_order(new, old).is_lt()),
                    |only| only == entry.term,
                )
            };
            old == term && entry.typed.types.truth() == Some(true) && is_forward()
        };
        if let Some(entry) = self.context.entries.iter().rev().find(is_step) {
            return entry.typed.known(entry.term);
        }
        if let Some((rule, bindings, step)) =
            self.step_in_argument(term, &|outer| outer == relation)
        {
            return Some(Known::cited(rule.rule.theorem()?, &bindings, vec![step.decision()]));
        }
        self.step_by_rule(relation, term).or_else(|| {
            self.entry(relation)?.refinements.iter().find_map(|rule| {
                let finer = rule
                    .trigger
                    .func()
                    .filter(|&finer| finer != relation && self.enables(rule.switch))?;
                let step = self.step_under(finer, term)?;
                Some(Known::cited(
                    rule.theorem()?,
                    &bind(&rule.hyps[0].vars, step.term.args()),
                    vec![step.decision()],
                ))
            })
        })
    }

    fn step_by_rule(&mut self, relation: Func, term: Term) -> Option<Known> {
        self.entry_for(term)?.rewrites.candidates(term).find_map(|rewrite| {
            let is_usable = matches!(rewrite.effect, Effect::Equivalent(kept, _) if kept == relation) && self.enables(rewrite.rule.switch);
            let mut bindings = is_usable.then(|| self.match_rule(rewrite, term))??;
            let hyps = self.relieve(&rewrite.rule, &mut bindings)?;
            let known = Known::cited(rewrite.rule.theorem()?, &bindings, hyps);
            let (left, right) = (known.term.args()[0], known.term.args()[1]);
            self.note(rewrite.rule.switch);
            Some(known.forward(Rewritten::new(Term::app(relation, &[term, right]), evidence::at_arg(0, 2, align(left, term)))))
        })
    }

    fn step_under_iff(&mut self, term: Term) -> Option<Known> {
        let result =
            Some(self.rewrite(term, &[], Aim::TRUTH)).filter(|result| result.term != term)?;
        let reflexivity = Builtin::Iff.of([result.term, result.term]);
        let shown = |truth: bool| {
            crate::derive::decide(reflexivity, &[Known::assumed(result.term.is(truth))])
        };
        let proof = evidence::cases(result.term.is(true), shown(true)?.proof, shown(false)?.proof);
        Some(
            Known::new(reflexivity, true, proof).backward(
                Builtin::Iff.of([term, result.term]),
                evidence::at_arg(0, 2, result.conv),
            ),
        )
    }
}
