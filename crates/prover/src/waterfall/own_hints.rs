//! The hints that the prover thinks of for a goal that is stuck.

use super::clause;
use crate::database::rule::{Effect, HypKind, Rewrite};
use crate::matching::is_bound;
use crate::rune::Switch;
use crate::search::Search;
use crate::terms::{find, head, is_arithmetic, is_call_of};
use crate::{Expand, Hint};
use clockstep_kernel::{Builtin, Func, Literal, Term, Types};
use std::ops::Range;

/// The most values that a counter is split into.
const COUNTER_LIMIT: i64 = 32;
/// The most hints of one kind for a goal.
const CHOICES: usize = 4;

/// ACL2 and its arithmetic libraries know much about these even when they are disabled.
const ARITHMETIC: [&str; 6] = ["ACL2-COUNT", "FIX", "NFIX", "IFIX", "MOD", "BINARY-LOGAND"];

/// The calls in a goal, from its conclusion back, apart from hidden ones.
fn calls(clause: &[Literal]) -> Vec<Term> {
    let mut calls: Vec<Term> = Vec::new();
    for literal in clause.iter().rev() {
        literal.term.walk(&mut |part| {
            calls.extend((part.func().is_some() && !calls.contains(&part)).then_some(part));
            !is_call_of(part, "HIDE")
        });
    }
    calls
}

/// Whether the function only combines one-place predicates of its argument.
fn combines_predicates(func: Func) -> bool {
    let Some(definition) = func.definition().filter(|_| func.arity() == 1) else { return false };
    let is_out_of_place = |part: Term| match (head(part), part.args()) {
        (Some(Builtin::If | Builtin::Not), _) | (_, []) => false,
        (_, [arg]) => arg.as_var().is_none() || part.func() == Some(func),
        _ => true,
    };
    find(definition.body, is_out_of_place).is_none()
}

fn enabling(switches: Vec<Switch>) -> Option<Hint> {
    (!switches.is_empty()).then(|| Hint { enables: switches, ..Hint::default() })
}

impl Search<'_> {
    pub(super) fn has_constant_recursion(&self, clause: &[Literal]) -> bool {
        let is_on_constants = |call: Term| {
            let defined = call
                .func()
                .and_then(|func| self.defined(func))
                .filter(|defined| self.enables(defined.definition));
            let controllers = defined
                .and_then(|defined| defined.recursion.as_ref())
                .map(|recursion| &recursion.controllers);
            controllers.is_some_and(|controllers| {
                call.args()
                    .iter()
                    .zip(controllers)
                    .all(|(arg, &controls)| !controls || arg.value().is_some())
            })
        };
        clause.iter().any(|literal| find(literal.term, is_on_constants).is_some())
    }

    /// A case for each value of a recursion's argument, if arithmetic leaves it only a few.
    pub(super) fn cases_of_counter(&mut self, clause: &[Literal]) -> Option<Hint> {
        let mut counters: Vec<Term> = Vec::new();
        for literal in clause.iter().rev() {
            literal.term.walk(&mut |part| {
                let recursion = part.func().and_then(|func| self.defined(func)?.recursion.as_ref());
                let args =
                    recursion.into_iter().flat_map(|it| it.controllers.iter().zip(part.args()));
                for (_, &arg) in args.filter(|(controls, arg)| **controls && !arg.is_ground()) {
                    counters.extend((!counters.contains(&arg)).then_some(arg));
                }
                true
            });
        }
        let mark = self.context.mark();
        let found = self.assume_goal(&clause::assumed(clause)).ok().and_then(|_| {
            counters.into_iter().find_map(|counter| Some((counter, self.values_of(counter)?)))
        });
        self.context.undo(mark);
        let (counter, values) = found?;
        let cases = values.map(|value| Builtin::Equal.of([counter, Term::integer(value)]));
        Some(Hint { cases: cases.collect(), ..Hint::default() })
    }

    fn values_of(&mut self, counter: Term) -> Option<Range<i64>> {
        let is_integer = self.type_with_effort(counter).types.within(Types::INTEGER);
        let mut shows_below = |bound: i64, truth: bool| {
            let order = Builtin::Less.of([counter, Term::integer(bound)]);
            self.show_by_arithmetic(order.is(truth)).is_some()
        };
        (is_integer && shows_below(COUNTER_LIMIT, true) && shows_below(0, false)).then(|| {
            0..(1..COUNTER_LIMIT).find(|&end| shows_below(end, true)).unwrap_or(COUNTER_LIMIT)
        })
    }

    /// Enables the rules and definitions that decide the goal's one-place predicates from others.
    /// ACL2's tau system uses those even when they are disabled, and books count on it.
    fn predicate_rules(&mut self, clause: &[Literal]) -> Option<Hint> {
        let is_monadic = |term: Term| term.args().len() == 1;
        let mut switches = Vec::new();
        for call in clause.iter().map(|it| it.term).filter(|&it| is_monadic(it)) {
            let Some((func, entry)) = call.func().zip(self.entry_for(call)) else { continue };
            let deciding = entry.rewrites.all().filter(|Rewrite { rule, effect, .. }| {
                *effect == Effect::Decide && rule.hyps.iter().all(|it| is_monadic(it.literal.term))
            });
            switches.extend(deciding.map(|rewrite| rewrite.rule.switch));
            if combines_predicates(func) && self.type_of(call).types.within(Types::BOOLEAN) {
                switches.extend(entry.defined.iter().map(|defined| defined.definition));
            }
        }
        switches.retain(|&switch| !self.enables(switch));
        enabling(switches)
    }

    fn arithmetic_definitions(&self, calls: &[Term]) -> Vec<Hint> {
        let is_standard = |func: &Func| matches!(func.name().package(), "ACL2" | "COMMON-LISP");
        let defined = |name: &str| {
            let mut funcs = calls.iter().filter_map(|call| call.func()).filter(is_standard);
            self.defined(funcs.find(|func| func.name().name() == name)?)
        };
        let definitions = ARITHMETIC.into_iter().filter_map(defined).map(|it| it.definition);
        let switches = definitions.chain(defined("EXPT").map(|it| it.executable));
        switches.filter(|&it| !self.enables(it)).filter_map(|it| enabling(vec![it])).collect()
    }

    /// The equations that stand between a call and a rule that matches it.
    fn missing_hypotheses(&self, clause: &[Literal], calls: &[Term]) -> Vec<Term> {
        let mut missing = Vec::new();
        for &call in calls {
            let rules =
                self.entry_for(call).into_iter().flat_map(|it| it.rewrites.candidates(call));
            for rewrite in rules.filter(|it| self.enables(it.rule.switch)) {
                let Some(bindings) = self.match_rule(rewrite, call) else { continue };
                let hyps = rewrite.rule.hyps.iter().filter(|hyp| {
                    hyp.kind != HypKind::Syntactic
                        && head(hyp.literal.term) == Some(Builtin::Equal)
                        && is_bound(&hyp.vars, &bindings)
                });
                for test in hyps.map(|hyp| hyp.literal.term.substitute(&bindings)) {
                    let is_known = test.is_ground() || clause.iter().any(|it| it.term == test);
                    missing.extend((!is_known && !missing.contains(&test)).then_some(test));
                }
            }
        }
        missing
    }

    /// Whether they are numbers, for the operands of arithmetic that may not be.
    fn doubtful_operands(&mut self, clause: &[Literal], calls: &[Term]) -> Vec<Term> {
        let (mark, mut tests) = (self.context.mark(), Vec::new());
        if self.assume_all(clause::assumed(clause).iter()).is_ok() {
            for &operand in calls.iter().filter(|&&it| is_arithmetic(it)).flat_map(|it| it.args()) {
                let test = Builtin::Numberp.of([operand]);
                let is_open = tests.len() < CHOICES && !tests.contains(&test);
                tests.extend((is_open && self.truth_of(test).is_none()).then_some(test));
            }
        }
        self.context.undo(mark);
        tests
    }

    /// In the order of their cost.
    pub(super) fn own_hints(&mut self, clause: &[Literal]) -> Vec<Hint> {
        let splitting = |test: Term| Hint { cases: vec![test], ..Hint::default() };
        let expanding = |calls: &[Term]| Hint {
            expand: calls.iter().map(|&call| Expand { call, free: Vec::new() }).collect(),
            ..Hint::default()
        };
        let mut equations =
            clause.iter().rev().map(|it| it.term).filter(|&it| head(it) == Some(Builtin::Equal));
        let of_booleans = equations.find(|equation| {
            equation.args().iter().all(|&side| self.type_of(side).types.within(Types::BOOLEAN))
        });
        let mut hints = Vec::from_iter(of_booleans.map(|equation| splitting(equation.args()[0])));
        hints.extend(self.predicate_rules(clause));

        let calls = calls(clause);
        hints.extend(self.arithmetic_definitions(&calls));
        let is_shut = |call: &Term| {
            let defined = call.func().and_then(|func| self.defined(func));
            defined.is_some_and(|it| it.recursion.is_some() && self.enables(it.definition))
        };
        let shut: Vec<Term> = calls.iter().copied().filter(is_shut).collect();
        hints.extend((2..=6).contains(&shut.len()).then(|| expanding(&shut)));
        hints.extend(shut.chunks(1).take(CHOICES).map(expanding));
        hints.extend(
            self.missing_hypotheses(clause, &calls).into_iter().take(CHOICES).map(splitting),
        );
        hints.extend(self.doubtful_operands(clause, &calls).into_iter().map(splitting));
        hints
    }
}
