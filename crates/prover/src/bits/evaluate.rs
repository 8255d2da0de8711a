//! Symbolic evaluation: takes a term to its value in terms of a circuit, with the proof.
//!
//! A value is a term too: a constant, a literal of the circuit, a word, a fraction, a `cons` of
//! values, or an `if` between values that cannot be merged. Any other term is *opaque*.
//!
//! A function is opened on its arguments as they were written, and each term's value is remembered.
//! So a call that stays opaque still reads as it does in the hypotheses and the rules that bound it.

use super::bounds::Bounds;
use super::circuit::Circuit;
use super::rules::Rules;
use super::{Obstacle, WIDTH_LIMIT};
use crate::evidence::{self, KEEP, Known, Rewritten, Typed};
use crate::search::Search;
use crate::terms::{self, head, is_arithmetic, is_named, with_args};
use clockstep_kernel::proof::{ConvRule, FactRule, Relation};
use clockstep_kernel::{Builtin, Func, Polynomial, Term, Types, Value, with_stack};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// What a term costs, with its share of the kernel's work.
const TERM_STEPS: u64 = 4;
/// How deep evaluation may nest. A word takes a few levels for each bit.
const DEPTH_LIMIT: usize = 100_000;
/// The most operators of a sum or product that is compared with others as a polynomial.
const POLYNOMIAL_SIZE: u32 = 24;

pub struct Evaluator<'a> {
    pub search: Search<'a>,
    pub rules: &'a Rules<'a>,
    pub circuit: Circuit<'a>,
    pub bounds: Bounds<'a>,
    pub path: super::branch::Path,
    /// Each with the length of the part of the path that it rests on.
    pub values: FxHashMap<Term, (Rewritten, usize)>,
    /// The first sum or product that was met with each polynomial.
    polynomials: FxHashMap<Polynomial, Term>,
    /// Words that have been found definite, so that none is walked to its end again.
    definite: FxHashSet<Term>,
    depth: usize,
    /// Whether to give up at a product of two words, which is costly and better left to arithmetic.
    pub shuns_products: bool,
    /// Once this is set, or the search is halted, every term is left as it is.
    pub obstacle: Option<Obstacle>,
}

impl<'a> Evaluator<'a> {
    pub fn new(search: Search<'a>, rules: &'a Rules<'a>, circuit: Circuit<'a>) -> Evaluator<'a> {
        let (bounds, path, values, polynomials, definite) = Default::default();
        let (depth, shuns_products, obstacle) = (0, false, None);
        Evaluator {
            search,
            rules,
            circuit,
            bounds,
            path,
            values,
            polynomials,
            definite,
            depth,
            shuns_products,
            obstacle,
        }
    }

    pub fn has_stopped(&self) -> bool {
        self.obstacle.is_some() || self.search.halted.is_some()
    }

    pub fn evaluate(&mut self, term: Term) -> Rewritten {
        if term.value().is_some() || self.circuit.lit(term).is_some() {
            return Rewritten::same(term);
        }
        if let Some((value, reach)) = self.values.get(&term) {
            self.path.reach = self.path.reach.max(*reach);
            return value.clone();
        }
        if self.depth == DEPTH_LIMIT {
            self.obstacle.get_or_insert(Obstacle::TooDeep);
        }
        if !self.search.spend(TERM_STEPS) || self.has_stopped() {
            return Rewritten::same(term);
        }
        let outer_reach = std::mem::take(&mut self.path.reach);
        self.depth += 1;
        let value = with_stack(|| match (term.as_builtin(), term.func()) {
            (Some((Builtin::If, &[test, then, otherwise])), _) => {
                self.branch(test, then, otherwise)
            }
            (Some((Builtin::Not, _)), _) => self.open(term),
            (_, Some(func)) => self.call(func, term),
            _ if term.as_var().is_some() => self.variable(term),
            _ => self.open(term),
        });
        self.depth -= 1;
        self.remember(term, value.clone());
        self.path.reach = self.path.reach.max(outer_reach);
        value
    }

    fn remember(&mut self, term: Term, value: Rewritten) {
        self.path.note_use(term);
        self.values.insert(term, (value, self.path.reach));
    }

    /// Notes that the term is a value already.
    pub(super) fn settle(&mut self, value: Term) {
        self.values.entry(value).or_insert((Rewritten::same(value), 0));
    }

    /// A step, and then the evaluation of what it leads to.
    pub(super) fn after(&mut self, step: Rewritten) -> Rewritten {
        let value = self.evaluate(step.term);
        step.then(value)
    }

    fn open(&mut self, call: Term) -> Rewritten {
        terms::opened(call).map_or(Rewritten::same(call), |body| self.after(body))
    }

    pub(super) fn is_opaque(&self, value: Term) -> bool {
        value.value().is_none()
            && self.circuit.lit(value).is_none()
            && head(value) != Some(Builtin::If)
            && !value.func().is_some_and(|func| self.rules.is_constructor(func))
    }

    /// Whether a value is of one known kind; for a number, with every bit known.
    pub(super) fn is_definite(&mut self, value: Term) -> bool {
        let mut rest = value;
        while let Some(func) =
            rest.func().filter(|it| [self.rules.cons, self.rules.ratio].contains(it))
        {
            if self.definite.contains(&rest) {
                break;
            }
            rest = rest.args()[usize::from(func == self.rules.cons)];
        }
        let is_definite = !self.is_opaque(rest) && head(rest) != Some(Builtin::If);
        if is_definite && rest != value {
            self.definite.insert(value);
        }
        is_definite
    }

    fn call(&mut self, func: Func, term: Term) -> Rewritten {
        let values: SmallVec<[Rewritten; 4]> =
            term.args().iter().map(|&it| self.evaluate(it)).collect();
        let is_internal = Rules::is_internal(func);
        let reduced = self.reduce(func, term, &values);
        if let Some(value) = &reduced
            && (is_internal || self.is_definite(value.term))
        {
            return value.clone();
        }
        if is_internal && func != self.rules.input {
            let call = with_args(term, values);
            self.settle(call.term);
            return call;
        }

        let is_kept =
            |value: &Rewritten| value.term.value().is_some() || self.is_opaque(value.term);
        let named = term.args().iter().zip(&values);
        let named = named
            .map(|(&arg, value)| if is_kept(value) { value.clone() } else { Rewritten::same(arg) });
        let named = with_args(term, named);
        if named.term != term {
            return self.after(named);
        }
        // The same call may have been met with its arguments written otherwise.
        let call = with_args(term, values);
        if call.term != term && self.values.contains_key(&call.term) {
            return self.after(call);
        }
        let mut value = reduced.or_else(|| self.unfold(func, term, call.term.args()));
        let is_stuck = |it: &mut Rewritten| {
            self.is_opaque(it.term) && it.term.func().is_some_and(Rules::is_internal)
        };
        value.take_if(is_stuck);
        if !value.as_ref().is_some_and(|it| self.is_definite(it.term)) {
            value = self.as_variable(term).or(value);
        }
        let value = value.unwrap_or_else(|| self.leave_opaque(term));
        if call.term != term && self.is_definite(value.term) {
            let back = Rewritten::new(term, evidence::reverse(term, call.conv));
            self.remember(call.term, back.then(value.clone()));
        }
        value
    }

    /// The value of a call, where that needs no definition but those of the book's rules.
    fn reduce(&mut self, func: Func, term: Term, values: &[Rewritten]) -> Option<Rewritten> {
        let call = || with_args(term, values.iter().cloned());
        let is_shift = is_named(func, "ASH");
        let amount = values.last().and_then(|it| it.term.value()).filter(|_| is_shift);
        let exceeds =
            |limit: i64, side| amount.is_some_and(|it| it.compare(&Value::Small(limit)) == side);
        if exceeds(WIDTH_LIMIT, Ordering::Greater) {
            self.obstacle.get_or_insert(Obstacle::TooWide);
            return None;
        }
        // The definition of a shift computes a power that may be huge, and its rules do not.
        if values.iter().all(|it| it.term.value().is_some())
            && !exceeds(-WIDTH_LIMIT, Ordering::Less)
        {
            let call = call();
            if let Some(value) = self.search.evaluate(call.term) {
                return Some(call.then(value));
            }
        }
        let is_primitive = func.builtin().is_some_and(Builtin::is_primitive);
        let choice = values.iter().position(|it| head(it.term) == Some(Builtin::If));
        if let Some(place) = choice.filter(|_| func != Builtin::Cons.func())
            && (is_primitive || !self.rules.about(func).is_empty())
        {
            let call = call();
            let lifted = self.lift_choice(call.term, place)?;
            return Some(self.after(call.then(lifted)));
        }
        if is_arithmetic(term)
            && let Some(value) = self.as_earlier_polynomial(term, values)
        {
            return Some(value);
        }
        // A shift by a variable may be huge on a branch that is never taken.
        let prunes = is_shift || is_named(func, "EXPT") || is_named(func, "BITS$SHIFT");
        let outer = self.path.unrolling.take();
        let value = self.apply_rule(term, values).map(|step| {
            self.path.unrolling = prunes.then_some(func);
            self.after(step)
        });
        self.path.unrolling = outer;
        if value.is_none() && self.rules.is_constructor(func) {
            let call = call();
            self.settle(call.term);
            return Some(call);
        }
        value.or_else(|| self.decide_by_types(call()))
    }

    /// Opens a call, unless nothing but opaque terms or an endless recursion would come of that.
    fn unfold(&mut self, func: Func, term: Term, values: &[Term]) -> Option<Rewritten> {
        func.definition().filter(|_| !self.search.settings.hands_off.contains(&func))?;
        let has_opaque = values.iter().any(|&it| self.is_opaque(it));
        let defined = self.search.defined(func);
        if has_opaque && (defined.is_none() || !self.rules.about(func).is_empty()) {
            return None;
        }
        let Some(recursion) = defined.and_then(|it| it.recursion.as_ref()) else {
            return Some(self.open(term));
        };
        let is_fixed = |value: Term| value.value().is_some() || head(value) == Some(Builtin::Cons);
        let mut controllers = values.iter().zip(&recursion.controllers).filter(|it| *it.1);
        if has_opaque && !controllers.all(|(&value, _)| is_fixed(value)) {
            return None;
        }
        let unrolling = (func != self.rules.input).then_some(func);
        let outer = std::mem::replace(&mut self.path.unrolling, unrolling);
        let value = self.open(term);
        self.path.unrolling = outer;
        Some(value)
    }

    /// The value of an earlier term with the same polynomial. The solver is slow to find that two
    /// sums or products are equal when they differ in order.
    fn as_earlier_polynomial(&mut self, term: Term, values: &[Rewritten]) -> Option<Rewritten> {
        let is_word = |it: &Rewritten| it.term.func() == Some(self.rules.cons);
        if self.shuns_products && head(term) == Some(Builtin::Times) && values.iter().all(is_word) {
            self.obstacle.get_or_insert(Obstacle::TooLarge { gates: self.circuit.len() });
        }
        let ours = self.on_values(term, &mut { POLYNOMIAL_SIZE })?;
        let polynomial = Polynomial::of(ours.term)?;
        let earlier = *self.polynomials.entry(polynomial.clone()).or_insert(term);
        // One that has no value yet is this term, or is being evaluated through it.
        self.values.get(&earlier)?;
        let theirs = self.on_values(earlier, &mut { POLYNOMIAL_SIZE })?;
        (Polynomial::of(theirs.term)? == polynomial).then(|| {
            let ring = Rewritten::new(theirs.term, ConvRule::Ring(theirs.term, Vec::new()));
            let back = Rewritten::new(earlier, evidence::reverse(earlier, theirs.conv));
            self.after(ours.then(ring).then(back))
        })
    }

    /// A sum or product with its operands evaluated, if it has no more than `size` operators.
    fn on_values(&mut self, term: Term, size: &mut u32) -> Option<Rewritten> {
        if !is_arithmetic(term) {
            return Some(self.evaluate(term));
        }
        *size = size.checked_sub(1)?;
        let args: Option<Vec<_>> = term.args().iter().map(|&it| self.on_values(it, size)).collect();
        Some(with_args(term, args?))
    }

    pub(super) fn type_of(&mut self, value: Term) -> Typed {
        let (recognizer, types) = match value.func() {
            Some(func) if func == self.rules.ratio => (Builtin::Rationalp, Types::RATIONAL),
            Some(func) if [self.rules.cons, self.rules.sign].contains(&func) => {
                (Builtin::Integerp, Types::INTEGER)
            }
            Some(func) if !self.is_opaque(value) => {
                let types = func.builtin().map(|it| Types::of_call(it, Types::ALL, Types::ALL));
                return Typed::new(types.unwrap_or(Types::ALL), evidence::evident(value));
            }
            Some(func) if Rules::is_internal(func) => return Typed::ANY,
            _ => return self.search.type_of(value),
        };
        let test = recognizer.of([value]);
        match self.apply_rule(test, &[Rewritten::same(value)]) {
            Some(step) if step.term == Term::t() => {
                let holds = FactRule::Backward(
                    test,
                    Relation::Iff,
                    step.conv,
                    evidence::evident(step.term),
                );
                Typed::new(types, FactRule::Narrow { formula: holds.into(), subject: value })
            }
            _ => Typed::ANY,
        }
    }

    /// The value of a built-in call that the kinds of its arguments settle, as in `(consp word)`.
    fn decide_by_types(&mut self, call: Rewritten) -> Option<Rewritten> {
        let (builtin, args) = call.term.as_builtin()?;
        let [x, y] = [0, 1].map(|place| args.get(place).map_or(Typed::ANY, |&it| self.type_of(it)));
        let types = match args {
            [a, b] if builtin == Builtin::Equal && a == b => Types::T,
            _ => Types::of_call(builtin, x.types, y.types),
        };
        let fact = FactRule::Shape(call.term, x.proof, y.proof).into();
        let constant = types.only_member()?;
        Some(call.then(Rewritten::new(constant, evidence::decide(fact, constant))))
    }

    /// From `(f (if test a b))` to `(if test (f a) (f b))`.
    fn lift_choice(&mut self, call: Term, place: usize) -> Option<Rewritten> {
        let choice = call.args()[place].args();
        let [(then, from_then), (otherwise, from_otherwise)] = [true, false].map(|truth| {
            let mut args = call.args().to_vec();
            args[place] = choice[if truth { 1 } else { 2 }];
            let taken = evidence::take_branch(&Known::assumed(choice[0].is(truth)));
            (
                call.with_args(&args),
                evidence::reverse(call, evidence::at_arg(place, args.len(), taken)),
            )
        });
        let (lifted, either) = ([choice[0], then, otherwise], [choice[0], call, call]);
        let collapse = self.apply_rule(Builtin::If.of(either), &either.map(Rewritten::same))?;
        let back =
            evidence::then(evidence::branches(KEEP, from_then, from_otherwise), collapse.conv);
        Some(Rewritten::new(
            Builtin::If.of(lifted),
            evidence::reverse(Builtin::If.of(lifted), back),
        ))
    }
}
