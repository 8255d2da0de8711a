//! Abbreviations: unconditional rules that make nothing larger. They get a pass of their own
//! before the rewriter, where no newer rule can come first and spoil their match.

use crate::database::rule::{Effect, Rewrite};
use crate::evidence::{self, KEEP, Known, Rewritten};
use crate::matching::{Substitution, matches_exactly};
use crate::search::Search;
use crate::terms::{self, is_call_of};
use clockstep_kernel::proof::Relation;
use clockstep_kernel::{Builtin, Term, with_stack};
use rustc_hash::FxHashMap;

/// Rules applied in one pass, which ends any loop among them.
const APPLICATION_LIMIT: u32 = 200;

impl Rewrite {
    fn abbreviation(&self, relation: Relation) -> Option<Term> {
        let right = match (self.effect, relation) {
            (Effect::Equal(right), _) | (Effect::Iff(right), Relation::Iff) => right,
            (Effect::Decide, Relation::Iff) => Term::boolean(self.rule.conclusion.truth),
            _ => return None,
        };
        let is_plain = self.rule.hyps.is_empty()
            && self.loop_stopper.is_empty()
            && !self.is_definition
            && !right.has_if();
        (is_plain && right.var_count() <= self.rule.trigger.var_count()).then_some(right)
    }
}

struct Pass {
    done: FxHashMap<(Term, Relation), Rewritten>,
    fuel: u32,
}

impl Search<'_> {
    /// Keeps only the formula's truth.
    pub fn expand_abbreviations(&mut self, formula: Term) -> Rewritten {
        self.abbreviate(
            formula,
            Relation::Iff,
            &mut Pass { done: FxHashMap::default(), fuel: APPLICATION_LIMIT },
        )
    }

    fn abbreviate(&mut self, term: Term, relation: Relation, pass: &mut Pass) -> Rewritten {
        if term.args().is_empty() || is_call_of(term, "HIDE") {
            return Rewritten::same(term);
        }
        if let Some(known) = pass.done.get(&(term, relation)) {
            return known.clone();
        }
        let is_connective =
            matches!(terms::head(term), Some(Builtin::Not | Builtin::Implies | Builtin::Iff));
        let inner = if is_connective { Relation::Iff } else { Relation::Equal };
        let mut result = with_stack(|| {
            terms::with_args(term, term.args().iter().map(|&arg| self.abbreviate(arg, inner, pass)))
        });
        if let Some(step) =
            (pass.fuel > 0).then(|| self.apply_abbreviation(result.term, relation)).flatten()
        {
            pass.fuel -= 1;
            let rest = with_stack(|| self.abbreviate(step.term, relation, pass));
            result = result.then(step).then(rest);
        }
        pass.done.insert((term, relation), result.clone());
        result
    }

    /// Opens a function that only renames a term with no tests in it.
    fn open_abbreviation(&mut self, call: Term) -> Option<Rewritten> {
        let func = call.func().filter(|func| func.builtin().is_none())?;
        let (defined, body) = (self.defined(func)?, func.definition()?.body);
        let is_test =
            |part| matches!(terms::head(part), Some(Builtin::If | Builtin::Not | Builtin::Implies));
        let is_simple = defined.recursion.is_none()
            && self.enables(defined.definition)
            && self.is_hasty
            && (body.func().is_some() || crate::derive::is_marker(func))
            && !call.is_ground()
            && !body.has_let()
            && body.var_count() as usize <= func.arity()
            && terms::find(body, is_test).is_none();
        let opened = is_simple.then(|| terms::opened(call))??;
        self.note(defined.definition);
        Some(opened)
    }

    fn apply_abbreviation(&mut self, call: Term, relation: Relation) -> Option<Rewritten> {
        if call.func().is_some_and(terms::is_synonym) {
            return terms::opened(call).filter(|body| !body.term.has_if());
        }
        let is_restricted = |rewrite: &Rewrite| {
            self.settings.restrict.iter().any(|(name, _)| *name == rewrite.rule.switch.rune.name)
        };
        let is_left_alone = self.settings.hands_off.contains(&call.func()?)
            || self.settings.expand.iter().any(|expand| expand.call == call);
        let rewrites = &self.entry_for(call).filter(|_| !is_left_alone)?.rewrites;
        let found = rewrites.candidates(call).find_map(|rewrite| {
            let is_skipped = rewrite.is_ring_identity && self.database.normalizes_arithmetic;
            let (right, mut bindings) = (
                rewrite
                    .abbreviation(relation)
                    .filter(|_| self.enables(rewrite.rule.switch) && !is_skipped)?,
                Substitution::new(),
            );
            (matches_exactly(rewrite.rule.trigger, call, &mut bindings)
                && !is_restricted(rewrite)
                && !self.settings.muted.contains(&rewrite.rule.source))
            .then_some((rewrite, bindings, right))
        });
        let Some((rewrite, bindings, right)) = found else { return self.open_abbreviation(call) };
        self.note(rewrite.rule.switch);
        let theorem = rewrite.rule.theorem()?;
        Some(match rewrite.effect {
            Effect::Decide => Rewritten::decided(&Known::cited(theorem, &bindings, Vec::new())),
            _ => Rewritten::new(
                right.substitute(&bindings),
                evidence::apply(theorem, &bindings, Vec::new(), KEEP),
            ),
        })
    }
}
