//! When to replace a call by the body of its function.

use super::{Aim, Frame};
use crate::database::rule::{Effect, Recursion, Rewrite};
use crate::evidence::{self, Rewritten};
use crate::matching::{Substitution, matches, matches_exactly};
use crate::search::Search;
use crate::terms::{branch_size, head, is_call_of};
use crate::{Expand, RuleKind, Rune};
use clockstep_kernel::{Bindings, Builtin, Func, Kind, Term, bind, with_stack};

/// What must shrink for an opening to count as progress: the arguments that control the
/// recursion or, while those are constants, the others.
pub type Size = (u64, u64);

/// In nodes. The first attempt copies none, like ACL2, since rules may match once they are split.
const MAX_COPIED_CASES: u32 = 60;

/// Whether opening the call makes many copies of arguments that have `if`s. It is cheaper to split
/// on those first.
fn copies_cases(call: Term, limit: u32) -> bool {
    let Some(definition) = call.func().and_then(Func::definition).filter(|_| call.has_if()) else {
        return false;
    };
    let body = definition.body;
    let uses = |formal| body.var_count() - body.substitute(&[(formal, Term::nil())]).var_count();
    let args = definition.formals.iter().zip(call.args()).filter(|(_, arg)| arg.has_if());
    let copied =
        args.map(|(&formal, arg)| uses(formal).saturating_sub(1).saturating_mul(arg.size()));
    copied.fold(0, u32::saturating_add) > limit
}

/// In nodes.
const LONG: u32 = 1000;

/// Whether the call looks in a list so long that a case for each element would swamp the goal.
fn searches_long_constant(call: Term) -> bool {
    let is_long = |list: &Term| list.value().is_some_and(|it| it.iter().nth(100).is_some());
    is_call_of(call, "MEMBER-EQUAL") && call.args().last().is_some_and(is_long)
}

/// An opening with more tests than this multiplies the goal's cases.
const MANY_TESTS: usize = 8;

/// Whether an opening does no more than step a constant counter, at the price of many cases.
fn only_counts(call: Term, recursive: Term, body: Term) -> bool {
    let is_step =
        |(old, new): (&Term, &Term)| old == new || (old.value().is_some() && new.value().is_some());
    if recursive.func() != call.func() || !call.args().iter().zip(recursive.args()).all(is_step) {
        return false;
    }
    let mut tests = 0;
    body.walk(&mut |part| {
        tests += usize::from(head(part) == Some(Builtin::If));
        part.has_if()
    });
    tests > MANY_TESTS
}

/// A recursive call that is being opened on trial.
pub struct Opening<'r> {
    call: Term,
    size: Size,
    recursion: &'r Recursion,
}

impl Opening<'_> {
    /// Whether some recursive call in the term, other than deep in an argument, passes the test.
    fn find_recursive(&self, term: Term, mut test: impl FnMut(Term) -> bool) -> bool {
        let mut is_found = false;
        term.walk(&mut |part| {
            let is_recursive = part.func().is_some_and(|it| self.recursion.clique.contains(&it));
            is_found = is_found || (is_recursive && test(part));
            !is_found && (is_recursive || !self.call.args().contains(&part))
        });
        is_found
    }
}

impl Expand {
    fn covers(&self, call: Term) -> bool {
        let fixed = || {
            let names = self.call.vars().into_iter().filter(|name| !self.free.contains(name));
            names.map(|name| (name, Term::var(name))).collect()
        };
        self.call.func() == call.func()
            && (self.call == call || matches(self.call, call, &mut fixed()))
    }
}

impl Search<'_> {
    pub(super) fn open_definition(&mut self, call: Term, aim: Aim) -> Option<Rewritten> {
        let func = call.func()?;
        let Some(defined) = self.defined(func) else {
            // The kernel's own definitions serve until the prelude has restated them.
            let is_recursive = func.builtin().and(func.definition())?.body.funcs().contains(&func);
            let recursion = Recursion { clique: vec![func], controllers: vec![true; func.arity()] };
            return self.open_as_defined(call, is_recursive.then_some(&recursion), aim);
        };
        if func.definition().is_none()
            || !(defined.is_synonym
                || self.enables(defined.definition)
                || Self::is_explicit_mv_nth(call))
            || is_call_of(call, "HIDE")
            || searches_long_constant(call)
            || (self.rewriter.splits_next
                && self.rewriter.backchain_depth == 0
                && copies_cases(call, if self.is_hasty { 0 } else { MAX_COPIED_CASES }))
        {
            return None;
        }
        let result = self.open_as_defined(call, defined.recursion.as_ref(), aim)?;
        self.note(defined.definition);
        Some(result)
    }

    fn open_as_defined(
        &mut self,
        call: Term,
        recursion: Option<&Recursion>,
        aim: Aim,
    ) -> Option<Rewritten> {
        let func = call.func()?;
        let Some(recursion) = recursion else { return self.open(call, func, aim) };
        let (definition, rune) = (func.definition()?, Rune::new(RuleKind::Definition, func.name()));
        self.open_recursive(call, recursion, aim, |search, opening| {
            let bindings = bind(&definition.formals, call.args());
            let result = search.watching_for_loops(rune, definition.body, &bindings, |search| {
                search.rewrite_body(definition.body, &bindings, aim, opening)
            })?;
            Some(Rewritten::new(result.term, evidence::open(result.conv)))
        })
    }

    /// Rewrites a body or one of its branches, and gives up at the first that spoils the opening.
    pub(super) fn rewrite_body(
        &mut self,
        body: Term,
        bindings: &Bindings,
        aim: Aim,
        opening: &Opening,
    ) -> Option<Rewritten> {
        match (body.kind(), body.as_builtin()) {
            (_, Some((Builtin::If, &[test, then, otherwise]))) if self.spend(1) => {
                with_stack(|| {
                    self.rewrite_if([test, then, otherwise], bindings, aim, Some(opening))
                })
            }
            (Kind::Let { formals, body: inner, .. }, _) if self.spend(1) => with_stack(|| {
                let call = self.rewrite_args(body, bindings, Aim::VALUE);
                let bindings = bind(formals, call.term.args());
                let result = self.rewrite_body(*inner, &bindings, aim, opening)?;
                Some(call.then(Rewritten::new(result.term, evidence::open(result.conv))))
            }),
            _ => {
                Some(self.rewrite(body, bindings, aim)).filter(|it| !self.spoils(it.term, opening))
            }
        }
    }

    /// Whether a part of the opened body has a recursive call that does not look like progress.
    pub(super) fn spoils(&mut self, part: Term, opening: &Opening) -> bool {
        // Unrolling makes long terms, and the walks over them are not counted as steps.
        (part.size() > LONG && self.is_stopped())
            || opening.find_recursive(part, |call| !self.is_progress(opening, call))
    }

    fn open(&mut self, call: Term, func: Func, aim: Aim) -> Option<Rewritten> {
        let definition = func.definition()?;
        let rune = Rune::new(RuleKind::Definition, func.name());
        let result = match definition.body.as_var() {
            // What `hide` or a marker wraps may not be rewritten, or not for this aim.
            Some(_) if func.arity() == 1 => {
                return Some(
                    Rewritten::new(call.args()[0], evidence::open(evidence::KEEP))
                        .then(self.rewrite(call.args()[0], &[], aim)),
                );
            }
            _ => self.rewrite_result(
                rune,
                definition.body,
                &bind(&definition.formals, call.args()),
                aim,
            ),
        };
        Some(Rewritten::new(result.term, evidence::open(result.conv)))
    }

    /// Opens a call that a hint names, or that the induction was chosen for, whatever comes of it.
    pub(super) fn expand_on_request(&mut self, call: Term, aim: Aim) -> Option<Rewritten> {
        let is_hinted = self.settings.expand.iter().any(|expand| expand.covers(call));
        if !is_hinted && !self.settings.inducted.contains(&call) {
            return None;
        }
        let (func, entry) = (call.func()?, self.entry_for(call)?);

        if !is_hinted {
            self.rewriter.has_met_induction = true;
            let rules = entry.rewrites.candidates(call).filter(|rewrite| rewrite.is_definition);
            let own = entry.defined.iter().map(|defined| defined.definition);
            own.chain(rules.map(|rewrite| rewrite.rule.switch)).find(|&it| self.enables(it))?;
        }
        let is_inside = |frame: &Frame| matches!(frame, Frame::Opened(outer) if *outer == call || (outer.func() == call.func() && is_hinted && self.matches_free_expansion(*outer, call)));
        if let Some(frame) = self.rewriter.frames.iter().rposition(is_inside) {
            self.rewriter.obstruct(frame);
            return None;
        }
        self.rewriter.frames.push(Frame::Opened(call));

        let has_body = func.definition().is_some()
            && entry.defined.as_ref().is_some_and(|defined| self.enables(defined.definition));
        // ACL2 opens by the newest definition rule. A later attempt prefers the function's own.
        let is_chosen = |rewrite: &&Rewrite| {
            let is_preferred = self.is_hasty && self.enables(rewrite.rule.switch);
            rewrite.is_definition && (is_hinted || is_preferred || !has_body)
        };
        let rules: Vec<_> = entry.rewrites.candidates(call).filter(is_chosen).collect();
        let by_rule = rules.into_iter().find_map(|rewrite| {
            let (mut bindings, Effect::Equal(right)) = (Substitution::new(), rewrite.effect) else {
                return None;
            };
            let hyps = matches_exactly(rewrite.rule.trigger, call, &mut bindings)
                .then(|| self.relieve(&rewrite.rule, &mut bindings))??;
            let result = self.rewrite_result(rewrite.rule.switch.rune, right, &bindings, aim);
            Some(Rewritten::new(
                result.term,
                evidence::apply(rewrite.rule.theorem()?, &bindings, hyps, result.conv),
            ))
        });
        let result = by_rule.or_else(|| self.open(call, func, aim));
        self.rewriter.frames.pop();
        entry.defined.iter().for_each(|defined| self.note(defined.definition));
        result
    }

    /// Whether one pattern with free variables covers both calls, and so could open for ever.
    fn matches_free_expansion(&self, outer: Term, inner: Term) -> bool {
        let covers_both = |expand: &Expand| expand.covers(outer) && expand.covers(inner);
        self.settings.expand.iter().filter(|expand| !expand.free.is_empty()).any(covers_both)
    }

    /// Tries `body`, unless the call is part of an opening that it is no smaller than.
    pub(super) fn open_recursive(
        &mut self,
        call: Term,
        recursion: &Recursion,
        aim: Aim,
        body: impl FnOnce(&mut Self, &Opening) -> Option<Rewritten>,
    ) -> Option<Rewritten> {
        if call.is_ground() && self.rewriter.too_costly.contains(&call) {
            return None;
        }
        if self.settings.shut.contains(&call) {
            self.rewriter.has_met_induction = true;
            return None;
        }
        let (clique, size) = (recursion.clique[0], self.size_of(call, &recursion.controllers));
        let is_related = |frame: &Frame| {
            matches!(*frame, Frame::Opening { clique: other, .. } if other == clique)
                || matches!(*frame, Frame::Opened(other) if other == call)
        };
        if let Some(frame) = self.rewriter.frames.iter().rposition(is_related)
            && !matches!(self.rewriter.frames[frame], Frame::Opening { size: outer, .. } if size < outer)
        {
            self.rewriter.obstruct(frame);
            return None;
        }
        let (place, forced, outer_obstacle) = (
            self.rewriter.frames.len(),
            self.rewriter.forced.len(),
            self.rewriter.outermost_obstacle.take(),
        );
        self.rewriter.frames.push(Frame::Opening { clique, size });
        let opening = Opening { call, size, recursion };
        let result = body(self, &opening);
        self.rewriter.frames.pop();
        let was_obstructed = self.rewriter.outermost_obstacle.is_some_and(|frame| frame <= place);
        outer_obstacle.into_iter().for_each(|frame| self.rewriter.obstruct(frame));

        let is_idle = |body: Term| opening.find_recursive(body, |it| only_counts(call, it, body));
        let Some(result) = result.filter(|it| self.settings.unrolls || !is_idle(it.term)) else {
            self.rewriter.forced.truncate(forced);
            return None;
        };
        if !was_obstructed || !opening.find_recursive(result.term, |_| true) {
            return Some(result);
        }
        self.rewriter.frames.push(Frame::Opened(call));
        let again = self.rewrite(result.term, &[], aim);
        self.rewriter.frames.pop();
        Some(result.then(again))
    }

    fn size_of(&self, call: Term, controllers: &[bool]) -> Size {
        let args = |wanted: bool| {
            call.args()
                .iter()
                .zip(controllers)
                .filter(move |&(_, &controls)| controls == wanted)
                .map(|(&arg, _)| arg)
        };
        let total = |wanted: bool| {
            args(wanted).fold(0, |sum, arg| {
                branch_size(arg, wanted && self.settings.unrolls).saturating_add(sum)
            })
        };
        (
            total(true),
            if args(true).all(|arg| arg.value().is_some()) { total(false) } else { u64::MAX },
        )
    }

    fn is_progress(&mut self, opening: &Opening, recursive: Term) -> bool {
        let &Opening { call, size, recursion } = opening;
        let other = recursive
            .func()
            .filter(|_| recursive.func() != call.func())
            .and_then(|func| self.defined(func)?.recursion.as_ref());
        self.size_of(recursive, &other.unwrap_or(recursion).controllers) < size
            || (recursive != call
                && recursive.args().iter().all(|&arg| self.rewriter.is_in_goal(arg)))
    }

    /// `mv-nth` of an explicit list is simplified even when it is disabled.
    fn is_explicit_mv_nth(call: Term) -> bool {
        is_call_of(call, "MV-NTH")
            && matches!(call.args(), [index, list] if index.value().is_some() && (head(*list) == Some(Builtin::Cons) || list.value().is_some()))
    }
}
