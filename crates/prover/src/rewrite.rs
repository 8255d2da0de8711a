//! The rewriter. It works inside out on a term with a pending substitution, whose terms are
//! already rewritten.

mod abbreviation;
mod backchain;
mod branches;
mod congruence;
mod equality;
mod opening;
mod rules;

use crate::derive::basics::{CAR_CONS, CDR_CONS};
use crate::evidence::{self, KEEP, Rewritten};
use crate::search::{Search, forget};
use crate::terms::{self, head, is_call_of};
use crate::typing::recognized;
use crate::{Reason, Rune};
use clockstep_kernel::proof::{ConvRule, FactRule, Relation};
use clockstep_kernel::{
    Bindings, Builtin, Checker, Func, Kind, Literal, Refusal, Stuck, Term, bind, evaluate, lookup,
    with_stack,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// Rules nested deeper than this are taken for a loop.
const DEPTH_LIMIT: usize = 200_000;
/// From this depth on, so are rules whose terms do not shrink. Their sizes are taken at intervals.
const SUSPICIOUS_DEPTH: usize = 500;
const SOUNDING_INTERVAL: usize = 61;
/// An evaluation that needs more than the first of these is left to the kernel.
const TRIAL_FUEL: u64 = 200;
const EVALUATION_FUEL: u64 = 200_000_000;
/// The most for one operation on huge numbers, which nothing can interrupt: under a second.
const OPERATION_FUEL: u64 = 20_000_000;

/// What must be kept of a term, and which truth would help.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Aim {
    pub relation: Relation,
    pub wanted: Option<bool>,
}

impl Aim {
    pub const VALUE: Aim = Aim { relation: Relation::Equal, wanted: None };
    pub const TRUTH: Aim = Aim { relation: Relation::Iff, wanted: None };

    pub fn show(truth: bool) -> Aim {
        Aim { relation: Relation::Iff, wanted: Some(truth) }
    }
}

/// Work in progress that restricts what may be tried inside it.
#[derive(Clone, Copy)]
enum Frame {
    /// The body of a recursive function, called with controlling arguments of this size.
    Opening { clique: Func, size: opening::Size },
    /// The result of opening this call.
    Opened(Term),
    /// A hypothesis of the rule in this slot.
    Backchain { goal: Literal, slot: u32 },
}

enum Memo {
    /// Begun when this many rules were in progress.
    InProgress(usize),
    Done(Rewritten),
}

#[derive(Default)]
pub struct Rewriter {
    /// By the context's epoch, the term, the aim, and whether the arguments are rewritten.
    memos: FxHashMap<(u64, Term, Aim, bool), Memo>,
    values: FxHashMap<Term, Option<Rewritten>>,
    /// The ground calls that take too long to evaluate, and would take longer still to unroll.
    too_costly: FxHashSet<Term>,
    frames: Vec<Frame>,
    /// The outermost frame that has stopped something. A result that a frame outside its own
    /// computation has influenced is not kept.
    outermost_obstacle: Option<usize>,
    /// The rules whose right sides are being rewritten.
    in_progress: Vec<Rune>,
    /// For every so many of those: the rule, and the sizes of its terms and of its constants.
    soundings: Vec<(Rune, u64, u64)>,
    /// The rules of a cycle that was cut short.
    pub cycle: Vec<Rune>,
    goal: Vec<Term>,
    goal_parts: Option<FxHashSet<Term>>,
    backchain_depth: u32,
    backchain_limit: Option<u32>,
    /// Formulas that were assumed in order to apply a rule, and must be proved.
    pub forced: Vec<Term>,
    pub may_force: bool,
    /// Whether the result is split on its `if`s and then rewritten again.
    pub splits_next: bool,
    /// Whether any call was opened or kept shut for the sake of an induction.
    pub has_met_induction: bool,
}

impl Rewriter {
    pub fn start_goal(&mut self, terms: impl Iterator<Item = Term>) {
        forget(&mut self.memos);
        (self.goal, self.goal_parts) = (terms.collect(), None);
        self.forced.clear();
        (self.splits_next, self.has_met_induction) = (false, false);
    }

    /// Counts a term among those of the goal.
    pub fn extend_goal(&mut self, term: Term) {
        if !self.goal.contains(&term) {
            self.goal.push(term);
            self.goal_parts.iter_mut().for_each(|parts| term.walk(&mut |part| parts.insert(part)));
        }
    }

    fn is_in_goal(&mut self, term: Term) -> bool {
        let parts = self.goal_parts.get_or_insert_with(|| {
            let mut parts = FxHashSet::default();
            self.goal.iter().for_each(|term| term.walk(&mut |part| parts.insert(part)));
            parts
        });
        parts.contains(&term)
    }

    pub fn is_backchaining(&self) -> bool {
        self.backchain_depth > 0
    }

    fn obstruct(&mut self, frame: usize) {
        self.outermost_obstacle =
            Some(self.outermost_obstacle.map_or(frame, |known| known.min(frame)));
    }

    fn is_looping(&mut self, rune: Rune, term: Term, bindings: &Bindings) -> bool {
        let (depth, parts) =
            (self.in_progress.len(), || bindings.iter().map(|&(_, part)| part).chain([term]));
        let size: u64 = parts().map(|part| u64::from(part.size())).sum();
        let weight = parts()
            .filter(|part| part.value().is_some())
            .fold(0, |sum, part| terms::branch_size(part, true).saturating_add(sum));
        self.soundings.truncate(depth / SOUNDING_INTERVAL - 1);
        let first = self.soundings.iter().find(|&&(earlier, ..)| earlier == rune).copied();
        self.soundings.push((rune, size, weight));
        depth > DEPTH_LIMIT
            || (depth > SUSPICIOUS_DEPTH
                && first.is_some_and(|(_, old_size, old_weight)| {
                    old_size <= size && old_weight <= weight
                }))
    }

    fn distinct_rules(&self, from: usize) -> Vec<Rune> {
        let mut rules = self.in_progress[from..].to_vec();
        rules.sort();
        rules.dedup();
        rules
    }
}

impl Search<'_> {
    pub fn rewrite(&mut self, term: Term, bindings: &Bindings, aim: Aim) -> Rewritten {
        match term.kind() {
            Kind::Quote(_) => Rewritten::same(term),
            Kind::Var(name) => self.rewrite_again(lookup(bindings, *name).unwrap_or(term), aim),
            _ if !self.spend(1) => Rewritten::same(term.substitute(bindings)),
            _ if bindings.is_empty() && term.size() > 12 => {
                self.memoized(term, aim, false, |search| search.rewrite_compound(term, &[], aim))
            }
            _ => with_stack(|| self.rewrite_compound(term, bindings, aim)),
        }
    }

    fn memoized(
        &mut self,
        term: Term,
        aim: Aim,
        has_rewritten_args: bool,
        work: impl FnOnce(&mut Self) -> Rewritten,
    ) -> Rewritten {
        let (key, rewriter) =
            ((self.context.epoch, term, aim, has_rewritten_args), &mut self.rewriter);
        match rewriter.memos.get(&key) {
            Some(Memo::Done(result)) => return result.clone(),
            Some(&Memo::InProgress(from)) => {
                if !rewriter.is_backchaining() && rewriter.frames.is_empty() {
                    rewriter.cycle = rewriter.distinct_rules(from);
                }
                return Rewritten::same(term);
            }
            None => rewriter.memos.insert(key, Memo::InProgress(rewriter.in_progress.len())),
        };
        let (outer_obstacle, forced) = (rewriter.outermost_obstacle.take(), rewriter.forced.len());
        let result = with_stack(|| work(self));
        let rewriter = &mut self.rewriter;
        rewriter.outermost_obstacle.take_if(|frame| *frame >= rewriter.frames.len());
        if rewriter.outermost_obstacle.is_none() && rewriter.forced.len() == forced {
            rewriter.memos.insert(key, Memo::Done(result.clone()));
        } else {
            rewriter.memos.remove(&key);
        }
        outer_obstacle.into_iter().for_each(|frame| rewriter.obstruct(frame));
        result
    }

    /// Rewrites what a rule or definition has produced.
    fn rewrite_result(
        &mut self,
        rune: Rune,
        term: Term,
        bindings: &Bindings,
        aim: Aim,
    ) -> Rewritten {
        self.watching_for_loops(rune, term, bindings, |search| search.rewrite(term, bindings, aim))
    }

    fn watching_for_loops<T>(
        &mut self,
        rune: Rune,
        term: Term,
        bindings: &Bindings,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.rewriter.in_progress.push(rune);
        let depth = self.rewriter.in_progress.len();
        if depth.is_multiple_of(SOUNDING_INTERVAL)
            && self.halted.is_none()
            && self.rewriter.is_looping(rune, term, bindings)
        {
            self.halted = Some(Reason::RewriteLoop(self.rewriter.distinct_rules(depth / 2)));
        }
        let result = work(self);
        self.rewriter.in_progress.pop();
        result
    }

    fn rewrite_compound(&mut self, term: Term, bindings: &Bindings, aim: Aim) -> Rewritten {
        match term.as_builtin() {
            Some((Builtin::If, &[test, then, otherwise])) => {
                let result = self.rewrite_if([test, then, otherwise], bindings, aim, None);
                return result.unwrap_or_else(|| Rewritten::same(term.substitute(bindings)));
            }
            Some((Builtin::Not, &[inner])) => return self.rewrite_not(inner, bindings, aim),
            Some((Builtin::Implies | Builtin::Iff, _)) => {
                // ACL2 rewrites a conclusion without its hypothesis. A later attempt assumes it.
                let assumes =
                    bindings.is_empty() && head(term) == Some(Builtin::Implies) && !self.is_hasty;
                let body = assumes.then(|| terms::opened(term));
                if let Some(body) = body.flatten() {
                    let result = self.rewrite(body.term, &[], aim);
                    return body.then(result);
                }
                let call = self.rewrite_args(term, bindings, Aim::TRUTH);
                return self.finish_call(call, aim);
            }
            _ if is_call_of(term, "HIDE") => {
                let hidden = term.substitute(bindings);
                let result =
                    self.expand_on_request(hidden, aim).or_else(|| self.apply_rules(hidden, aim));
                return Rewritten::same(hidden)
                    .then(result.unwrap_or_else(|| self.solidify(hidden, aim)));
            }
            _ => {}
        }
        let call = self.rewrite_args(term, bindings, Aim::VALUE);
        match call.term.kind() {
            Kind::Let { formals, body, args } => {
                let result = self.rewrite(*body, &bind(formals, args), aim);
                call.then(Rewritten::new(result.term, evidence::open(result.conv)))
            }
            _ => self.finish_call(call, aim),
        }
    }

    fn rewrite_args(&mut self, term: Term, bindings: &Bindings, aim: Aim) -> Rewritten {
        terms::with_args(term, term.args().iter().map(|&arg| self.rewrite(arg, bindings, aim)))
    }

    /// Goes on from a step that has produced a call with rewritten arguments.
    pub fn finish_call(&mut self, step: Rewritten, aim: Aim) -> Rewritten {
        let result = self.rewrite_call(step.term, aim);
        step.then(result)
    }

    fn rewrite_not(&mut self, inner: Term, bindings: &Bindings, aim: Aim) -> Rewritten {
        let inner = self.rewrite(
            inner,
            bindings,
            Aim { relation: Relation::Iff, wanted: aim.wanted.map(|truth| !truth) },
        );
        let result = inner.truth().map_or_else(
            || Builtin::If.of([inner.term, Term::nil(), Term::t()]),
            |truth| Term::boolean(!truth),
        );
        let body =
            if inner.truth().is_some() { evidence::branches(KEEP, KEEP, KEEP) } else { KEEP };
        Rewritten::new(
            result,
            evidence::then(evidence::args(vec![inner.conv]), evidence::open(body)),
        )
    }

    /// Looks once more at a rewritten term, of which something may have been assumed since.
    fn rewrite_again(&mut self, term: Term, aim: Aim) -> Rewritten {
        let is_settled = aim.relation == Relation::Equal
            && self.context.get(term).is_none()
            && self.context.equated(term).is_none();
        if is_settled { Rewritten::same(term) } else { self.solidify(term, aim) }
    }

    /// Replaces a term by what the assumptions make of it as a whole.
    fn solidify(&mut self, term: Term, aim: Aim) -> Rewritten {
        if term.value().is_some() {
            return Rewritten::same(term);
        }
        if let Some(step) = self.context.equated(term).cloned() {
            let rest = self.solidify(step.term, aim);
            return step.then(rest);
        }
        if head(term) == Some(Builtin::If)
            || (aim.relation == Relation::Equal && head(term) == Some(Builtin::Cons))
        {
            return self
                .context
                .get(term)
                .and_then(|typed| decided(term, typed, aim))
                .unwrap_or(Rewritten::same(term));
        }
        decided(term, &self.type_of(term), aim).unwrap_or(Rewritten::same(term))
    }

    /// Rewrites a call whose arguments are rewritten.
    pub fn rewrite_call(&mut self, call: Term, aim: Aim) -> Rewritten {
        match call.as_builtin() {
            _ if call.func().is_none() => return Rewritten::same(call),
            Some((Builtin::Car, &[pair])) if head(pair) == Some(Builtin::Cons) => {
                return CAR_CONS
                    .rewrite(pair.args(), Vec::new())
                    .then(self.rewrite_again(pair.args()[0], aim));
            }
            Some((Builtin::Cdr, &[pair])) if head(pair) == Some(Builtin::Cons) => {
                return CDR_CONS
                    .rewrite(pair.args(), Vec::new())
                    .then(self.rewrite_again(pair.args()[1], aim));
            }
            _ => {}
        }
        if let Some(value) = self.execute(call) {
            return value;
        }
        if let Some(result) = self.context.get(call).and_then(|typed| decided(call, typed, aim)) {
            return result;
        }
        self.memoized(call, aim, true, |search| {
            search.rewrite_new_call(call, aim).unwrap_or_else(|| search.solidify(call, aim))
        })
    }

    fn rewrite_new_call(&mut self, call: Term, aim: Aim) -> Option<Rewritten> {
        if let Some(step) = self.context.equated(call).filter(|step| step.term.value().is_some()) {
            return Some(step.clone());
        }
        let func = call.func()?;
        let is_test = matches!(func.builtin(), Some(Builtin::Equal | Builtin::Less))
            || (func.arity() == 1 && self.split_of(func).is_some());
        if is_test && let Some(result) = decided(call, &self.type_of(call), aim) {
            return Some(result);
        }
        if self.settings.hands_off.contains(&func) {
            return None;
        }
        let native = match func.builtin() {
            Some(Builtin::Equal) => {
                self.rewrite_equality(call, aim).or_else(|| self.rewrite_comparison(call, aim))
            }
            Some(Builtin::Less) => self.rewrite_comparison(call, aim),
            Some(Builtin::Plus | Builtin::Times | Builtin::Negate)
                if self.database.normalizes_arithmetic =>
            {
                self.normalize(call, aim)
            }
            _ => None,
        };
        native
            .or_else(|| self.expand_on_request(call, aim))
            .or_else(|| self.rewrite_by_congruence(call, aim))
            .or_else(|| self.apply_rules(call, aim))
            .or_else(|| self.open_definition(call, aim))
            .or_else(|| self.recognize_with_effort(call, aim))
    }

    fn recognize_with_effort(&mut self, call: Term, aim: Aim) -> Option<Rewritten> {
        let (&[subject], Some(_)) = (call.args(), aim.wanted) else { return None };
        let (split, typed) = (self.split_of(call.func()?)?, self.type_with_effort(subject));
        decided(call, &recognized(call, split, subject, &typed), aim)
    }

    /// The value of a call on constants, if its executable counterpart is enabled.
    pub fn execute(&mut self, call: Term) -> Option<Rewritten> {
        let func = call.func().filter(|_| call.args().iter().all(|arg| arg.value().is_some()))?;
        let is_enabled = self.defined(func).is_none_or(|defined| self.enables(defined.executable));
        is_enabled.then(|| self.evaluate(call))?
    }

    /// The value of a ground term, if it has one.
    pub fn evaluate(&mut self, term: Term) -> Option<Rewritten> {
        if let Some(known) = self.rewriter.values.get(&term) {
            return known.clone();
        }
        let mut fuel = TRIAL_FUEL;
        let result = match evaluate(term, self.packages, &mut fuel) {
            Ok(value) => Some(Rewritten::new(Term::quote(value), ConvRule::Evaluate)),
            Err(Stuck::OutOfFuel) => self.evaluate_in_kernel(term),
            Err(_) => None,
        };
        self.spend((TRIAL_FUEL - fuel) / 32);
        self.rewriter.values.insert(term, result.clone());
        result
    }

    /// Makes the value a theorem, so that no proof that uses it has to compute it again.
    fn evaluate_in_kernel(&mut self, term: Term) -> Option<Rewritten> {
        let reflexivity = evidence::evident(Builtin::Equal.of([term, term]));
        let evaluation = evidence::at_arg(1, 2, ConvRule::Evaluate.into());
        let proof = FactRule::Forward(reflexivity, Relation::Equal, evaluation).into();
        let checker = Checker { packages: self.packages.clone(), keeps_proofs: true };
        let mut fuel = EVALUATION_FUEL;
        let permit = |cost| cost <= OPERATION_FUEL && !self.host.should_stop();
        let equation = checker.check_while(Vec::new(), &[], &proof, &mut fuel, &permit);
        self.spend((EVALUATION_FUEL - fuel) / 32);
        if matches!(equation, Err(Refusal::Stuck(Stuck::OutOfFuel))) {
            self.rewriter.too_costly.insert(term);
        }
        let equation = equation.ok()?;
        let conv = evidence::apply(&equation, &[], Vec::new(), KEEP);
        Some(Rewritten::new(equation.term().args()[1], conv))
    }
}

/// The constant that a term's type makes it, as far as the aim cares.
fn decided(term: Term, typed: &evidence::Typed, aim: Aim) -> Option<Rewritten> {
    if aim.relation == Relation::Iff {
        return typed.known(term).as_ref().map(Rewritten::decided);
    }
    typed
        .types
        .only_member()
        .map(|constant| Rewritten::new(constant, evidence::decide(typed.fact(term), constant)))
}
