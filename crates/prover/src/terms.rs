//! Questions about the form of terms, and replacements that come with their conversions.

use crate::evidence::{self, KEEP, Rewritten};
use clockstep_kernel::proof::Conv;
use clockstep_kernel::{Args, Builtin, Func, Kind, Symbol, Term, Value, bind, with_stack};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

/// Whether this is the function of that name in the `ACL2` or `COMMON-LISP` package.
pub fn is_named(func: Func, name: &str) -> bool {
    func.name().name() == name && matches!(func.name().package(), "ACL2" | "COMMON-LISP")
}

pub fn is_call_of(term: Term, name: &str) -> bool {
    term.func().is_some_and(|func| is_named(func, name))
}

pub fn head(term: Term) -> Option<Builtin> {
    term.func()?.builtin()
}

pub fn is_arithmetic(term: Term) -> bool {
    matches!(head(term), Some(Builtin::Plus | Builtin::Times | Builtin::Negate))
}

pub fn call(func: Func, formals: &[Symbol]) -> Term {
    Term::app(func, &formals.iter().copied().map(Term::var).collect::<Args>())
}

/// The first subterm, from the outside and the left, that satisfies the test.
pub fn find(term: Term, mut test: impl FnMut(Term) -> bool) -> Option<Term> {
    let mut found = None;
    term.walk(&mut |part| {
        if found.is_none() && test(part) {
            found = Some(part);
        }
        found.is_none()
    });
    found
}

pub fn occurs(part: Term, term: Term) -> bool {
    let mut is_found = false;
    term.walk(&mut |candidate| {
        is_found |= candidate == part;
        !is_found && candidate.size() > part.size()
    });
    is_found
}

/// The variables of several terms, in order of first occurrence.
pub fn vars_of(terms: impl IntoIterator<Item = Term>) -> Vec<Symbol> {
    let mut vars = Vec::new();
    for name in terms.into_iter().flat_map(Term::vars) {
        if !vars.contains(&name) {
            vars.push(name);
        }
    }
    vars
}

/// Past this size, counts are estimated: the term may be a huge tree of few distinct parts.
const COUNTED: u32 = 4096;

/// How many applications of constructors it takes to build a constant, roughly.
fn constant_weight(value: &Value) -> u64 {
    let (mut weight, mut pending) = (0u64, vec![value]);
    for _ in 0..10_000 {
        let Some(value) = pending.pop() else { break };
        weight = weight.saturating_add(match value {
            Value::Small(integer) => {
                integer.unsigned_abs().saturating_add(u64::from(*integer < 0) + 1)
            }
            Value::Number(_) if value.is_integer() => u64::MAX / 4,
            Value::Number(_) => 4 + value.bit_size() as u64,
            Value::Str(bytes) => 1 + 2 * bytes.len() as u64,
            Value::Cons(cell) => {
                pending.extend([cell.cdr(), cell.car()]);
                1
            }
            Value::Symbol(_) | Value::Char(_) => 1,
        });
    }
    weight
}

/// The function calls in a term, and the weight of its constants.
fn counts(term: Term) -> (u64, u64) {
    match term.kind() {
        Kind::Var(_) => (0, 0),
        Kind::Quote(value) => (0, constant_weight(value)),
        _ if term.size() > COUNTED => (u64::from(term.size() - term.var_count()), 0),
        _ => with_stack(|| {
            term.args()
                .iter()
                .map(|&arg| counts(arg))
                .fold((1, 0), |(f, c), (g, d)| (f + g, d.saturating_add(c)))
        }),
    }
}

/// The size of a term's largest branch. A constant counts by its conses, or by its whole weight.
pub fn branch_size(term: Term, weighs_atoms: bool) -> u64 {
    let size = |part: Term| with_stack(|| branch_size(part, weighs_atoms));
    match (term.kind(), head(term)) {
        (Kind::Var(_), _) => 0,
        (Kind::Quote(value), _) if weighs_atoms => constant_weight(value),
        (Kind::Quote(value), _) => {
            value.iter().take(10_000).map(|item| 1 + item.iter().take(100).count() as u64).sum()
        }
        _ if term.size() > COUNTED => u64::from(term.size()),
        (_, Some(Builtin::If)) => size(term.args()[1]).max(size(term.args()[2])),
        _ => term.args().iter().fold(1, |sum, &arg| size(arg).saturating_add(sum)),
    }
}

/// ACL2's term order: by variables, then calls, then the weight of constants, then as text.
pub fn term_order(left: Term, right: Term) -> Ordering {
    if left == right {
        return Ordering::Equal;
    }
    left.var_count()
        .cmp(&right.var_count())
        .then_with(|| counts(left).cmp(&counts(right)))
        .then_with(|| text_order(left, right))
}

fn text_order(mut left: Term, mut right: Term) -> Ordering {
    loop {
        let name = |term: Term| match term.kind() {
            Kind::Var(name) => (0, *name),
            Kind::Quote(_) => (1, Symbol::lisp("QUOTE")),
            Kind::App(func, _) => (1, func.name()),
            Kind::Let { .. } => (2, Symbol::NIL),
        };
        let order =
            name(left).cmp(&name(right)).then_with(|| match (left.value(), right.value()) {
                (Some(Value::Symbol(a)), Some(Value::Symbol(b))) => a.cmp(b),
                (Some(a), Some(b)) => b.is_number().cmp(&a.is_number()).then_with(|| a.compare(b)),
                _ => Ordering::Equal,
            });
        match left.args().iter().zip(right.args()).find(|(a, b)| a != b) {
            Some((&a, &b)) if order.is_eq() => (left, right) = (a, b),
            _ => return order.then_with(|| left.cmp(&right)),
        }
    }
}

/// What [`transform`] does at a subterm.
pub enum Visit {
    Descend,
    Leave,
    Become(Rewritten),
    /// Takes this step, and goes on from its result.
    Continue(Rewritten),
}

/// Rewrites from the outside in, by steps that keep values.
pub fn transform(term: Term, visit: &mut dyn FnMut(Term) -> Visit) -> Rewritten {
    fn go(
        term: Term,
        visit: &mut dyn FnMut(Term) -> Visit,
        done: &mut FxHashMap<Term, Rewritten>,
    ) -> Rewritten {
        if let Some(known) = done.get(&term) {
            return known.clone();
        }
        let result = with_stack(|| match visit(term) {
            Visit::Leave => Rewritten::same(term),
            Visit::Become(result) => result,
            Visit::Continue(step) => {
                let rest = go(step.term, visit, done);
                step.then(rest)
            }
            Visit::Descend => with_args(term, term.args().iter().map(|&arg| go(arg, visit, done))),
        });
        if term.size() > 8 {
            done.insert(term, result.clone());
        }
        result
    }
    go(term, visit, &mut FxHashMap::default())
}

/// The call with its rewritten arguments.
pub fn with_args(term: Term, args: impl IntoIterator<Item = Rewritten>) -> Rewritten {
    let (mut terms, mut convs) = (Args::new(), Vec::new());
    for arg in args {
        if arg.conv.0.is_some() {
            convs.resize(term.args().len(), KEEP);
            convs[terms.len()] = arg.conv;
        }
        terms.push(arg.term);
    }
    Rewritten::new(term.with_args(&terms), evidence::args(convs))
}

/// Replaces each occurrence of `old`, given the step that does so.
pub fn replace(term: Term, old: Term, step: &Rewritten) -> Rewritten {
    transform(term, &mut |part| match part {
        _ if part == old => Visit::Become(step.clone()),
        _ if part.size() <= old.size() && part.size() < u32::MAX => Visit::Leave,
        _ => Visit::Descend,
    })
}

/// The body of a lambda expression or defined function, on the call's arguments.
pub fn opened(term: Term) -> Option<Rewritten> {
    let (formals, body) = match term.kind() {
        Kind::Let { formals, body, .. } => (*formals, *body),
        _ => term
            .func()?
            .definition()
            .map(|definition| (&definition.formals[..], definition.body))?,
    };
    Some(Rewritten::new(body.substitute(&bind(formals, term.args())), evidence::open(KEEP)))
}

pub fn expand_lets(term: Term) -> Rewritten {
    transform(term, &mut |part| match part.kind() {
        _ if !part.has_let() => Visit::Leave,
        Kind::Let { .. } => opened(part).map_or(Visit::Leave, Visit::Continue),
        _ => Visit::Descend,
    })
}

/// Whether it is a variant of `equal`, `consp` or `<` that differs only in its guard.
pub fn is_synonym(func: Func) -> bool {
    let is_listed = matches!(
        func.name().name(),
        "EQ" | "EQL"
            | "="
            | "/="
            | "NULL"
            | "ATOM"
            | "ENDP"
            | "ZEROP"
            | "PLUSP"
            | "MINUSP"
            | "LISTP"
    );
    is_listed && func.name().package() == "COMMON-LISP"
}

/// A theorem's formula as rules read it: without lambda expressions or variants of `equal`.
pub fn as_rule(formula: Term) -> Rewritten {
    let is_equality = |part: Term| part.args().len() == 2 && part.func().is_some_and(is_synonym);
    if !formula.has_let() && find(formula, is_equality).is_none() {
        return Rewritten::same(formula);
    }
    transform(formula, &mut |part| match is_equality(part)
        || matches!(part.kind(), Kind::Let { .. })
    {
        true => opened(part).map_or(Visit::Descend, Visit::Continue),
        false => Visit::Descend,
    })
}

/// A conversion from `from` to `to`, which differ only where `bridge` has one.
pub fn reconcile(from: Term, to: Term, bridge: &dyn Fn(Term, Term) -> Option<Conv>) -> Conv {
    fn go(
        from: Term,
        to: Term,
        bridge: &dyn Fn(Term, Term) -> Option<Conv>,
        done: &mut FxHashMap<(Term, Term), Conv>,
    ) -> Conv {
        if from == to {
            return KEEP;
        }
        if let Some(known) = done.get(&(from, to)) {
            return known.clone();
        }
        let conv = bridge(from, to).unwrap_or_else(|| {
            with_stack(|| {
                evidence::args(
                    from.args()
                        .iter()
                        .zip(to.args())
                        .map(|(&a, &b)| go(a, b, bridge, done))
                        .collect(),
                )
            })
        });
        done.insert((from, to), conv.clone());
        conv
    }
    go(from, to, bridge, &mut FxHashMap::default())
}

/// A variable named `stem`, or that with a number, that is not yet taken. It becomes taken.
pub fn fresh_var(stem: Symbol, first_number: Option<u32>, taken: &mut Vec<Symbol>) -> Symbol {
    let package = if stem.package() == "COMMON-LISP" { "ACL2" } else { stem.package() };
    let numbered = (first_number.unwrap_or(0)..)
        .map(|number| Symbol::new(package, &format!("{}{number}", stem.name())));
    let mut candidates = first_number.is_none().then_some(stem).into_iter().chain(numbered);
    let fresh = candidates.find(|name| !taken.contains(name)).unwrap_or(stem);
    taken.push(fresh);
    fresh
}
