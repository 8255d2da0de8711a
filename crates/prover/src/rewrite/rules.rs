//! The application of rewrite rules.

use super::Aim;
use crate::Trial;
use crate::database::rule::{Effect, Rewrite};
use crate::evidence::{self, Known, Rewritten, Typed};
use crate::matching::{Substitution, align, matches, matches_seeing};
use crate::search::Search;
use crate::terms::{head, term_order};
use clockstep_kernel::proof::{Conv, Relation};
use clockstep_kernel::{Builtin, Term, Types, lookup};

impl Search<'_> {
    pub(super) fn apply_rules(&mut self, call: Term, aim: Aim) -> Option<Rewritten> {
        let normalizes = self.database.normalizes_arithmetic;
        let is_associative =
            normalizes && matches!(head(call), Some(Builtin::Plus | Builtin::Times));
        for rewrite in self.entry_for(call)?.rewrites.candidates(call) {
            if !self.enables(rewrite.rule.switch) || (normalizes && rewrite.is_ring_identity) {
                if self.watches_rules
                    && !self.enables(rewrite.rule.switch)
                    && self.match_rule(rewrite, call).is_some()
                {
                    self.report(rewrite.rule.switch, 0, || Trial::Disabled { target: call });
                }
                continue;
            }
            let result = self.apply_rule(rewrite, call, aim);
            let result = if is_associative {
                result.or_else(|| self.apply_to_operands(rewrite, call, aim))
            } else {
                result
            };
            if result.is_some() {
                return result;
            }
        }
        None
    }

    pub fn apply_rule(&mut self, rewrite: &Rewrite, call: Term, aim: Aim) -> Option<Rewritten> {
        let mut boolean = None;
        let (switch, target) = (rewrite.rule.switch, call);
        let Some(mut bindings) = self.match_rule(rewrite, call) else {
            if self.watches_rules && matches(rewrite.rule.trigger, call, &mut Substitution::new()) {
                self.report(switch, 0, || Trial::Forbidden { target });
            }
            return None;
        };
        match (rewrite.effect, aim.relation) {
            (Effect::Equivalent(..), _) => return None,
            (Effect::Iff(_), Relation::Equal) => {
                self.report(switch, 0, || Trial::ValueMatters { target });
                return None;
            }
            (Effect::Decide, Relation::Equal) if rewrite.rule.conclusion.truth => {
                boolean = Some(self.type_of(call)).filter(|it| it.types.within(Types::BOOLEAN));
                if boolean.is_none() {
                    self.report(switch, 0, || Trial::ValueMatters { target });
                    return None;
                }
            }
            _ => {}
        }
        let forced = self.rewriter.forced.len();
        let hyps = self.relieve(&rewrite.rule, &mut bindings)?;
        let (theorem, rune) = (rewrite.rule.theorem()?, rewrite.rule.switch.rune);
        let alignment = if rewrite.needs_aligning {
            align(rewrite.rule.trigger.substitute(&bindings), call)
        } else {
            Conv::default()
        };
        let result = match rewrite.effect {
            Effect::Equal(right) | Effect::Iff(right) | Effect::Equivalent(_, right) => {
                let body = |search: &mut Self| {
                    let result = search.rewrite_result(rune, right, &bindings, aim);
                    let conv = evidence::apply(theorem, &bindings, hyps, result.conv);
                    match alignment.0 {
                        None => Rewritten::new(result.term, conv),
                        Some(_) => Rewritten::new(
                            result.term,
                            evidence::then(
                                evidence::reverse(
                                    rewrite.rule.trigger.substitute(&bindings),
                                    alignment,
                                ),
                                conv,
                            ),
                        ),
                    }
                };
                match &rewrite.recursion {
                    Some(recursion) => {
                        self.open_recursive(call, recursion, aim, |search, opening| {
                            Some(body(search)).filter(|result| !search.spoils(result.term, opening))
                        })
                    }
                    None => Some(body(self)),
                }
            }
            Effect::Decide => {
                let known =
                    Known::cited(theorem, &bindings, hyps).forward(Rewritten::new(call, alignment));
                let (constant, typed) = (
                    Term::boolean(known.truth),
                    boolean.unwrap_or(Typed::ANY).meet(known.into(), call),
                );
                Some(Rewritten::new(constant, evidence::decide(typed.fact(call), constant)))
            }
        };
        match result {
            Some(_) => self.note(rewrite.rule.switch),
            None => self.rewriter.forced.truncate(forced),
        }
        result
    }

    /// The substitution under which the rule's left side is the call, if nothing forbids it.
    pub fn match_rule(&self, rewrite: &Rewrite, call: Term) -> Option<Substitution> {
        if self.settings.muted.contains(&rewrite.rule.source) {
            return None;
        }
        let attempt = |mut bindings: Substitution| {
            matches_seeing(&rewrite.constructors, rewrite.rule.trigger, call, &mut bindings)
                .then_some(bindings)
        };
        let bindings = match self
            .settings
            .restrict
            .iter()
            .find(|(name, _)| *name == rewrite.rule.switch.rune.name)
        {
            Some((_, allowed)) => {
                allowed.iter().find_map(|start| attempt(start.iter().copied().collect()))?
            }
            None => attempt(Substitution::new())?,
        };
        // A permutative rule may only move lesser terms to the front. Signs do not count in a sum,
        // nor reciprocals in a product, nor what a book has made invisible, so that inverses end up
        // side by side.
        let visible = |term: Term| match (head(call), head(term)) {
            (Some(Builtin::Plus), Some(Builtin::Negate))
            | (Some(Builtin::Times), Some(Builtin::Reciprocal)) => term.args()[0],
            _ if self.database.is_invisible(call, term) => term.args()[0],
            _ => term,
        };
        let pairs = rewrite
            .loop_stopper
            .iter()
            .filter_map(|&(old, new)| lookup(&bindings, old).zip(lookup(&bindings, new)));
        let mut orders = pairs.map(|(old, new)| {
            term_order(visible(new), visible(old)).then_with(|| term_order(new, old))
        });
        (rewrite.loop_stopper.is_empty()
            || orders.find(|order| order.is_ne()).is_some_and(|order| order.is_lt()))
        .then_some(bindings)
    }
}
