//! Showing the hypotheses of a rule.

use super::{Aim, Frame};
use crate::Trial;
use crate::database::rule::{Hyp, HypKind, Rule};
use crate::evidence::{self, Known, Rewritten, in_branch};
use crate::matching::{Substitution, is_bound};
use crate::search::Search;
use crate::terms::branch_size;
use clockstep_kernel::proof::Conv;
use clockstep_kernel::{Builtin, Literal, Term, lookup};

const DEPTH_LIMIT: u32 = 200;
/// How often one rule may be asked for a hypothesis that is no smaller than before.
const REPEAT_LIMIT: usize = 3;

/// The instance of a rule, and a conversion for each of its hypotheses.
type Relief = (Substitution, Vec<Conv>);

/// Whether `small` can be had from `large` by deleting parts, taking any constant for any other.
fn embeds(small: Term, large: Term, steps: &mut u32) -> bool {
    let Some(fewer) = steps.checked_sub(1) else { return true };
    *steps = fewer;
    if small == large || (small.value().is_some() && large.value().is_some()) {
        return branch_size(small, true) <= branch_size(large, true);
    }
    let by_arguments = |steps: &mut u32| {
        small.func().is_some()
            && small.func() == large.func()
            && small.args().iter().zip(large.args()).all(|(&a, &b)| embeds(a, b, steps))
    };
    small.size() <= large.size()
        && (by_arguments(steps) || large.args().iter().any(|&arg| embeds(small, arg, steps)))
}

impl Search<'_> {
    /// A conversion to its truth for each hypothesis of the rule's theorem. Binds free variables.
    pub fn relieve(&mut self, rule: &Rule, bindings: &mut Substitution) -> Option<Vec<Conv>> {
        if rule.hyps.is_empty() {
            return Some(Vec::new());
        }
        let (extended, convs) = self.relieve_every_way(rule, bindings.clone(), 1).pop()?;
        *bindings = extended;
        Some(convs)
    }

    /// As `relieve`, for up to `limit` ways of binding the free variables.
    pub fn relieve_every_way(
        &mut self,
        rule: &Rule,
        bindings: Substitution,
        limit: usize,
    ) -> Vec<Relief> {
        let (mut found, forced) = (Vec::new(), self.rewriter.forced.len());
        let (start, target) = (self.steps, self.watches_rules.then(|| bindings.clone()));
        let obstacle = self.relieve_from(rule, 0, (bindings, Vec::new()), limit, &mut found);
        if found.is_empty() {
            self.rewriter.forced.truncate(forced);
        }
        self.report(rule.switch, self.steps - start, || {
            let Some((hyp, bindings)) = obstacle.filter(|_| found.is_empty()) else {
                return Trial::Relieved;
            };
            let target = rule.trigger.substitute(&target.unwrap_or_default());
            let hypothesis = evidence::formula(hyp.literal).substitute(&bindings);
            match is_bound(&hyp.vars, &bindings) {
                true => Trial::Blocked { target, hypothesis },
                false => Trial::Unbound { target, hypothesis },
            }
        });
        found
    }

    /// Gives the hypothesis at which it last stopped, with the bindings there.
    fn relieve_from<'r>(
        &mut self,
        rule: &'r Rule,
        start: usize,
        so_far: Relief,
        limit: usize,
        found: &mut Vec<Relief>,
    ) -> Option<(&'r Hyp, Substitution)> {
        let (mut bindings, mut convs) = so_far;
        for (index, hyp) in rule.hyps.iter().enumerate().skip(start) {
            if hyp.kind == HypKind::Syntactic {
                if !self.test_syntax(hyp.literal.term, &mut bindings) {
                    return Some((hyp, bindings));
                }
            } else if is_bound(&hyp.vars, &bindings) {
                let Some(conv) = self.relieve_instance(rule, hyp, &bindings) else {
                    return Some((hyp, bindings));
                };
                convs.push(conv);
            } else if let Some(conv) = self.bind_by_equation(hyp, &mut bindings) {
                convs.push(conv);
            } else {
                let mut later = None;
                for (known, extended) in self.assumed_instances(hyp.literal, &bindings) {
                    if found.len() < limit && self.spend(1) {
                        let so_far = (extended, [&convs[..], &[known.decision()]].concat());
                        later = self.relieve_from(rule, index + 1, so_far, limit, found);
                    }
                }
                return later.or(Some((hyp, bindings)));
            }
        }
        found.push((bindings, convs));
        None
    }

    /// A hypothesis `(equal free term)` binds the variable to the rewritten term.
    fn bind_by_equation(&mut self, hyp: &Hyp, bindings: &mut Substitution) -> Option<Conv> {
        let (Some((Builtin::Equal, &[left, right])), true) =
            (hyp.literal.term.as_builtin(), hyp.literal.truth)
        else {
            return None;
        };
        let free = left.as_var().filter(|&name| {
            lookup(bindings, name).is_none() && is_bound(&right.vars(), bindings)
        })?;
        let value = self.rewrite(right, bindings, Aim::VALUE);
        bindings.push((free, value.term));
        let reflexivity = evidence::evident(Builtin::Equal.of([value.term, value.term]));
        Some(evidence::then(
            evidence::at_arg(1, 2, value.conv),
            evidence::decide(reflexivity, Term::t()),
        ))
    }

    fn relieve_instance(
        &mut self,
        rule: &Rule,
        hyp: &Hyp,
        bindings: &Substitution,
    ) -> Option<Conv> {
        let goal = hyp.literal.term.substitute(bindings).is(hyp.literal.truth);
        if let Some(known) = self.truth_of(goal.term) {
            return (known.truth == goal.truth).then(|| known.decision());
        }
        let (depth, outer_limit) = (self.rewriter.backchain_depth, self.rewriter.backchain_limit);
        let limit =
            hyp.backchain_limit.map(|more| depth + more).into_iter().chain(outer_limit).min();
        let result = if limit.is_some_and(|limit| depth >= limit) || depth >= DEPTH_LIMIT {
            if hyp.backchain_limit != Some(0) {
                self.rewriter.obstruct(0);
            }
            goal.term.is_ground().then(|| self.evaluate(goal.term)).flatten()
        } else if let Some(frame) = self.hopeless_ancestor(goal, rule.switch.slot) {
            self.rewriter.obstruct(frame);
            None
        } else {
            self.rewriter.frames.push(Frame::Backchain { goal, slot: rule.switch.slot });
            (self.rewriter.backchain_depth, self.rewriter.backchain_limit) = (depth + 1, limit);
            let result = self.rewrite(hyp.literal.term, bindings, Aim::show(goal.truth));
            let result = self.decide_by_cases(result, goal.truth);
            (self.rewriter.backchain_depth, self.rewriter.backchain_limit) = (depth, outer_limit);
            self.rewriter.frames.pop();
            Some(result)
        };
        match result.as_ref().and_then(Rewritten::truth) {
            Some(truth) => result.filter(|_| truth == goal.truth).map(|result| result.conv),
            None if hyp.kind == HypKind::Forced && self.rewriter.may_force => {
                Some(self.force(goal))
            }
            None => None,
        }
    }

    /// Finishes a hypothesis that has become an `if` whose type is enough.
    fn decide_by_cases(&mut self, result: Rewritten, truth: bool) -> Rewritten {
        if !result.term.has_if() || result.term.size() > 200 {
            return result;
        }
        match self.truth_of(result.term).filter(|known| known.truth == truth) {
            Some(known) => result.then(Rewritten::decided(&known)),
            None => result,
        }
    }

    /// A frame whose goal is this one, or one that this merely elaborates.
    fn hopeless_ancestor(&self, goal: Literal, slot: u32) -> Option<usize> {
        let mut repeats = 0;
        self.rewriter.frames.iter().rposition(|frame| {
            let &Frame::Backchain { goal: ancestor, slot: its_slot } = frame else { return false };
            if ancestor.term == goal.term {
                return true;
            }
            if its_slot != slot || goal.term.size() < ancestor.term.size() {
                return false;
            }
            repeats += 1;
            repeats >= REPEAT_LIMIT || embeds(ancestor.term, goal.term, &mut 200)
        })
    }

    /// Assumes the hypothesis under the tests that lead here, leaving it to be proved.
    fn force(&mut self, goal: Literal) -> Conv {
        let formula = evidence::guarded(&self.context.branches, evidence::formula(goal));
        self.rewriter.forced.push(formula);
        let known =
            self.context.branches.iter().fold(Known::assumed(formula.is(true)), |rest, &test| {
                in_branch(&rest, &Known::assumed(test))
            });
        if goal.truth { known.decision() } else { known.stripped().decision() }
    }
}
