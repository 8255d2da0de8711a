//! One-way matching of patterns, seeing constants as constructed and `equal` as symmetric.

use crate::derive::basics;
use crate::evidence;
use crate::terms::{head, reconcile};
use clockstep_kernel::proof::{Conv, ConvRule};
use clockstep_kernel::{
    Args, Builtin, Func, Kind, Packages, Symbol, Term, Value, evaluate, lookup, with_stack,
};
use smallvec::SmallVec;
use std::sync::Arc;

/// For taking a constant apart.
const FUEL: u64 = 100_000;

pub type Substitution = SmallVec<[(Symbol, Term); 6]>;

/// Extends `bindings` so that the pattern becomes the term, up to [`align`]. On failure the
/// bindings may have grown.
pub fn matches(pattern: Term, term: Term, bindings: &mut Substitution) -> bool {
    matches_seeing(&[], pattern, term, bindings)
}

/// A function that an elim rule shows how to take apart, with the destructor for each argument.
pub type Constructor = (Func, Arc<[Func]>);

/// As [`matches`], also seeing constants as built by these constructors.
pub fn matches_seeing(
    known: &[Constructor],
    pattern: Term,
    term: Term,
    bindings: &mut Substitution,
) -> bool {
    match (pattern.kind(), term.kind()) {
        (Kind::Var(name), _) => bind_var(*name, term, bindings),
        (Kind::App(func, patterns), Kind::App(other, args)) if func == other => {
            let count = bindings.len();
            if patterns
                .iter()
                .zip(args)
                .all(|(&pattern, &arg)| matches_part(known, pattern, arg, bindings))
            {
                return true;
            }
            bindings.truncate(count);
            func.builtin() == Some(Builtin::Equal)
                && matches_part(known, patterns[0], args[1], bindings)
                && matches_part(known, patterns[1], args[0], bindings)
        }
        (Kind::App(func, patterns), Kind::Quote(value)) => {
            match known.iter().find(|it| it.0 == *func) {
                Some((_, destructors)) => parts_of(term, *func, destructors).is_some_and(|parts| {
                    patterns
                        .iter()
                        .zip(parts)
                        .all(|(&pattern, part)| matches_part(known, pattern, part, bindings))
                }),
                None => matches_constant(known, pattern, value, bindings),
            }
        }
        _ => pattern == term && pattern.is_ground(),
    }
}

#[inline]
fn matches_part(
    known: &[Constructor],
    pattern: Term,
    term: Term,
    bindings: &mut Substitution,
) -> bool {
    if pattern.size() > 200 {
        with_stack(|| matches_seeing(known, pattern, term, bindings))
    } else {
        matches_seeing(known, pattern, term, bindings)
    }
}

/// Extends `bindings` so that the pattern becomes the very term.
pub fn matches_exactly(pattern: Term, term: Term, bindings: &mut Substitution) -> bool {
    match pattern.kind() {
        Kind::Var(name) => bind_var(*name, term, bindings),
        Kind::App(func, patterns) if !pattern.is_ground() => {
            term.func() == Some(*func)
                && with_stack(|| {
                    patterns
                        .iter()
                        .zip(term.args())
                        .all(|(&pattern, &arg)| matches_exactly(pattern, arg, bindings))
                })
        }
        _ => pattern == term && pattern.is_ground(),
    }
}

#[inline]
fn bind_var(name: Symbol, term: Term, bindings: &mut Substitution) -> bool {
    match lookup(bindings, name) {
        Some(bound) => bound == term,
        None => {
            bindings.push((name, term));
            true
        }
    }
}

fn constant_for(ground: Term) -> Option<Term> {
    evaluate(ground, &Packages::default(), &mut { FUEL }).ok().map(Term::quote)
}

/// The constants that the constructor makes this one of.
fn parts_of(constant: Term, constructor: Func, destructors: &[Func]) -> Option<Args> {
    let parts = destructors.iter().map(|&func| constant_for(Term::app(func, &[constant])));
    parts
        .collect::<Option<Args>>()
        .filter(|parts| constant_for(Term::app(constructor, parts)) == Some(constant))
}

/// Each way of seeing a constant as a call makes it simpler, so rules cannot descend for ever.
fn matches_constant(
    known: &[Constructor],
    pattern: Term,
    value: &Value,
    bindings: &mut Substitution,
) -> bool {
    let mut part =
        |pattern: Term, value: Value| matches_part(known, pattern, Term::quote(value), bindings);
    let magnitude =
        |value: &Value| if value.sign().is_lt() { value.negated() } else { value.clone() };
    let is_simpler = |rest: &Value| magnitude(rest).compare(&magnitude(value)).is_lt();
    let split = |a: Term, b: Term| {
        a.value()
            .map(|known| (known, b))
            .or(b.value().map(|known| (known, a)))
            .filter(|(known, _)| known.is_rational())
    };
    match pattern.as_builtin() {
        Some((Builtin::Cons, &[a, b])) => {
            value.is_cons() && part(a, value.car().clone()) && part(b, value.cdr().clone())
        }
        _ if !value.is_rational() => false,
        Some((Builtin::Plus, &[a, b])) => split(a, b).is_some_and(|(known, other)| {
            let rest = value.plus(&known.negated());
            is_simpler(&rest) && part(other, rest)
        }),
        Some((Builtin::Times, &[a, b])) => split(a, b).is_some_and(|(known, other)| {
            let rest = value.times(&known.reciprocal());
            *known != Value::ZERO
                && value.is_integer()
                && rest.is_integer()
                && is_simpler(&rest)
                && part(other, rest)
        }),
        Some((Builtin::Negate, &[a])) => value.sign().is_lt() && part(a, value.negated()),
        Some((Builtin::Reciprocal, &[a])) => {
            !value.is_integer() && value.reciprocal().is_integer() && part(a, value.reciprocal())
        }
        _ => false,
    }
}

/// A conversion from an instance of a pattern to the term that the pattern matched.
pub fn align(instance: Term, term: Term) -> Conv {
    reconcile(instance, term, &|from, to| {
        if to.value().is_some() {
            return Some(ConvRule::Evaluate.into());
        }
        let (Some(Builtin::Equal), &[a, b], &[c, d]) = (head(from), from.args(), to.args()) else {
            return None;
        };
        (!(aligns(a, c) && aligns(b, d))).then(|| {
            evidence::then(evidence::args(vec![align(a, d), align(b, c)]), basics::commute(d, c))
        })
    })
}

fn aligns(instance: Term, term: Term) -> bool {
    let all_align = |ours: &[Term], theirs: &[Term]| {
        with_stack(|| ours.iter().zip(theirs).all(|(&a, &b)| aligns(a, b)))
    };
    match (instance.args(), term.args()) {
        _ if instance == term => true,
        _ if term.value().is_some() => instance.is_ground() && constant_for(instance) == Some(term),
        _ if instance.func().is_none() || instance.func() != term.func() => false,
        (ours, &[c, d]) if head(term) == Some(Builtin::Equal) => {
            all_align(ours, &[c, d]) || all_align(ours, &[d, c])
        }
        (ours, theirs) => all_align(ours, theirs),
    }
}

/// Whether a pattern that calls this function can match a constant.
pub fn may_match_constant(known: &[Constructor], func: Func) -> bool {
    use Builtin::{Cons, Negate, Plus, Reciprocal, Times};
    matches!(func.builtin(), Some(Cons | Negate | Plus | Reciprocal | Times))
        || known.iter().any(|(constructor, _)| *constructor == func)
}

/// Whether matching this pattern can need [`align`].
pub fn may_need_aligning(pattern: Term) -> bool {
    let is_loose =
        |func: Func| func.builtin() == Some(Builtin::Equal) || may_match_constant(&[], func);
    crate::terms::find(pattern, |part| part.func().is_some_and(is_loose)).is_some()
}

pub fn is_bound(vars: &[Symbol], bindings: &[(Symbol, Term)]) -> bool {
    vars.iter().all(|&name| lookup(bindings, name).is_some())
}
