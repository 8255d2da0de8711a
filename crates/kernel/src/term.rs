//! Terms. They are hash-consed, so two are equal exactly when their handles are.

use crate::intern::{Interner, identity, mix, with_stack};
use crate::{Builtin, Func, Symbol, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::{cmp::Ordering, fmt, sync::LazyLock};

/// Arguments under construction.
pub type Args = SmallVec<[Term; 4]>;

/// Terms for variables. The first binding counts, and an unbound variable stands for itself.
pub type Bindings = [(Symbol, Term)];

/// Below this size, walking a term twice is cheaper than remembering the visit.
const SMALL: u32 = 32;

pub enum Kind {
    Var(Symbol),
    Quote(Value),
    App(Func, Box<[Term]>),
    /// A lambda expression, applied. The body has no variables but the formals, so no
    /// substitution enters it and none can capture.
    Let {
        formals: &'static [Symbol],
        body: Term,
        args: Box<[Term]>,
    },
}

struct Node {
    kind: Kind,
    hash: u32,
    size: u32,
    var_count: u32,
    has_if: bool,
    has_let: bool,
}

static TERMS: Interner<Node> = Interner::new();
static BOOLEANS: LazyLock<[Term; 2]> = LazyLock::new(|| [Value::NIL, Value::T].map(Term::quote));

#[derive(Clone, Copy)]
pub struct Term(&'static Node);
identity!(Term);

impl Node {
    fn new(hash: u32, kind: Kind) -> Node {
        let mut node = Node { hash, size: 1, var_count: 0, has_if: false, has_let: false, kind };
        let args: &[Term] = match &node.kind {
            Kind::Var(_) => return Node { var_count: 1, ..node },
            Kind::Quote(_) => return node,
            Kind::App(func, args) => {
                node.has_if = func.builtin() == Some(Builtin::If);
                args
            }
            Kind::Let { body, args, .. } => {
                (node.size, node.has_let) = (body.size().saturating_add(1), true);
                args
            }
        };
        for arg in args {
            node.size = node.size.saturating_add(arg.0.size);
            node.var_count = node.var_count.saturating_add(arg.0.var_count);
            node.has_if |= arg.0.has_if;
            node.has_let |= arg.0.has_let;
        }
        node
    }
}

fn hash_args(seed: u32, args: &[Term]) -> u32 {
    args.iter().fold(seed, |hash, arg| mix(hash, arg.0.hash))
}

impl Term {
    #[inline]
    fn intern(hash: u32, is_it: impl Fn(&Kind) -> bool, make: impl FnOnce() -> Kind) -> Term {
        Term(TERMS.intern(hash, |node| is_it(&node.kind), || Node::new(hash, make())))
    }

    pub fn var(name: Symbol) -> Term {
        let is_it = |kind: &Kind| matches!(kind, Kind::Var(known) if *known == name);
        Term::intern(mix(1, name.digest()), is_it, || Kind::Var(name))
    }

    pub fn quote(value: Value) -> Term {
        let is_it = |kind: &Kind| matches!(kind, Kind::Quote(known) if *known == value);
        Term::intern(mix(2, value.digest()), is_it, || Kind::Quote(value.clone()))
    }

    pub fn integer(integer: i64) -> Term {
        Term::quote(Value::Small(integer))
    }

    #[inline]
    pub fn boolean(truth: bool) -> Term {
        BOOLEANS[usize::from(truth)]
    }

    pub fn t() -> Term {
        Term::boolean(true)
    }

    pub fn nil() -> Term {
        Term::boolean(false)
    }

    /// # Panics
    /// If the number of arguments is not the function's arity. Readers check that first.
    pub fn app(func: Func, args: &[Term]) -> Term {
        assert_eq!(func.arity(), args.len(), "the arity of {func:?}");
        let is_it =
            |kind: &Kind| matches!(kind, Kind::App(f, known) if *f == func && **known == *args);
        Term::intern(hash_args(func.digest(), args), is_it, || Kind::App(func, args.into()))
    }

    /// `((lambda formals body) args...)`. `None` unless the formals are distinct, as many as the
    /// arguments, and include every variable of the body.
    pub fn lambda(formals: &[Symbol], body: Term, args: &[Term]) -> Option<Term> {
        let is_valid = formals.len() == args.len() && body.is_closed_over(formals);
        is_valid.then(|| Term::closed_lambda(formals, body, args, || formals.to_vec().leak()))
    }

    fn closed_lambda(
        formals: &[Symbol],
        body: Term,
        args: &[Term],
        keep: impl FnOnce() -> &'static [Symbol],
    ) -> Term {
        let is_it = |kind: &Kind| matches!(kind, Kind::Let { formals: f, body: b, args: a } if *b == body && *f == formals && **a == *args);
        Term::intern(hash_args(mix(3, body.0.hash), args), is_it, || Kind::Let {
            formals: keep(),
            body,
            args: args.into(),
        })
    }

    /// The same function or lambda expression, applied to as many other arguments.
    pub fn with_args(self, args: &[Term]) -> Term {
        assert_eq!(self.args().len(), args.len(), "the number of arguments");
        match self.kind() {
            _ if self.args() == args => self,
            Kind::App(func, _) => Term::app(*func, args),
            Kind::Let { formals, body, .. } => {
                Term::closed_lambda(formals, *body, args, || formals)
            }
            Kind::Var(_) | Kind::Quote(_) => self,
        }
    }

    #[inline]
    pub fn kind(self) -> &'static Kind {
        &self.0.kind
    }

    /// Empty for a variable or a constant.
    #[inline]
    pub fn args(self) -> &'static [Term] {
        match self.kind() {
            Kind::App(_, args) | Kind::Let { args, .. } => args,
            Kind::Var(_) | Kind::Quote(_) => &[],
        }
    }

    #[inline]
    pub fn func(self) -> Option<Func> {
        if let Kind::App(func, _) = self.kind() { Some(*func) } else { None }
    }

    #[inline]
    pub fn as_var(self) -> Option<Symbol> {
        if let Kind::Var(name) = self.kind() { Some(*name) } else { None }
    }

    #[inline]
    pub fn value(self) -> Option<&'static Value> {
        if let Kind::Quote(value) = self.kind() { Some(value) } else { None }
    }

    /// The built-in function at the top and its arguments, for use in patterns.
    #[inline]
    pub fn as_builtin(self) -> Option<(Builtin, &'static [Term])> {
        if let Kind::App(func, args) = self.kind() { Some((func.builtin()?, args)) } else { None }
    }

    /// Nodes of the term written out as a tree, a constant counting 1. Saturates.
    pub fn size(self) -> u32 {
        self.0.size
    }

    /// Occurrences of variables outside lambda bodies. Saturates.
    pub fn var_count(self) -> u32 {
        self.0.var_count
    }

    pub fn is_ground(self) -> bool {
        self.0.var_count == 0
    }

    /// Whether `if` occurs outside lambda bodies.
    pub fn has_if(self) -> bool {
        self.0.has_if
    }

    pub(crate) fn digest(self) -> u32 {
        self.0.hash
    }

    pub fn has_let(self) -> bool {
        self.0.has_let
    }

    /// Calls `visit` on the term and, while that answers true, on its arguments, from the left.
    /// A subterm that occurs again may not be visited again.
    pub fn walk(self, visit: &mut impl FnMut(Term) -> bool) {
        let mut seen = FxHashSet::default();
        let mut pending: SmallVec<[Term; 16]> = SmallVec::from_slice(&[self]);
        while let Some(term) = pending.pop() {
            if (term.size() < SMALL || seen.insert(term)) && visit(term) {
                pending.extend(term.args().iter().rev().copied());
            }
        }
    }

    /// The free variables, in order of first occurrence.
    pub fn vars(self) -> Vec<Symbol> {
        let mut vars = Vec::new();
        self.walk(&mut |term| {
            vars.extend(term.as_var().filter(|name| !vars.contains(name)));
            !term.is_ground()
        });
        vars
    }

    pub(crate) fn is_closed_over(self, formals: &[Symbol]) -> bool {
        let are_distinct = (0..formals.len()).all(|i| !formals[..i].contains(&formals[i]));
        are_distinct && self.vars().iter().all(|name| formals.contains(name))
    }

    /// The functions called, in lambda bodies too.
    pub fn funcs(self) -> Vec<Func> {
        let (mut funcs, mut bodies, mut next) = (Vec::new(), vec![self], 0);
        while let Some(&body) = bodies.get(next) {
            body.walk(&mut |term| {
                match term.kind() {
                    Kind::App(func, _) if !funcs.contains(func) => funcs.push(*func),
                    Kind::Let { body, .. } if !bodies.contains(body) => bodies.push(*body),
                    _ => {}
                }
                true
            });
            next += 1;
        }
        funcs
    }

    /// Replaces the variables, all at once.
    #[inline]
    pub fn substitute(self, bindings: &Bindings) -> Term {
        if bindings.is_empty() || self.is_ground() {
            return self;
        }
        if self.size() < SMALL {
            return self.substitute_small(bindings);
        }
        self.replace(&mut |term| match term.as_var() {
            Some(name) => Some(lookup(bindings, name).unwrap_or(term)),
            None => term.is_ground().then_some(term),
        })
    }

    fn substitute_small(self, bindings: &Bindings) -> Term {
        let part = |arg: Term| arg.substitute_small(bindings);
        match (self.kind(), self.args()) {
            (Kind::Var(name), _) => lookup(bindings, *name).unwrap_or(self),
            _ if self.is_ground() => self,
            (_, &[a]) => self.with_args(&[part(a)]),
            (_, &[a, b]) => self.with_args(&[part(a), part(b)]),
            (_, args) => self.with_args(&args.iter().copied().map(part).collect::<Args>()),
        }
    }

    /// Replaces the outermost subterms for which `change` has an answer. Lambda bodies stay.
    pub fn replace(self, change: &mut impl FnMut(Term) -> Option<Term>) -> Term {
        fn go(
            term: Term,
            change: &mut impl FnMut(Term) -> Option<Term>,
            done: &mut FxHashMap<Term, Term>,
        ) -> Term {
            let is_large = term.size() >= SMALL;
            if is_large && let Some(&known) = done.get(&term) {
                return known;
            }
            if let Some(changed) = change(term) {
                return changed;
            }
            let mut rebuild = || {
                term.with_args(
                    &term.args().iter().map(|&arg| go(arg, change, done)).collect::<Args>(),
                )
            };
            if !is_large {
                return rebuild();
            }
            let result = with_stack(rebuild);
            done.insert(term, result);
            result
        }
        go(self, change, &mut FxHashMap::default())
    }
}

#[inline]
pub fn lookup(bindings: &Bindings, name: Symbol) -> Option<Term> {
    bindings.iter().find(|(bound, _)| *bound == name).map(|&(_, term)| term)
}

/// Pairs formals with arguments.
pub fn bind(formals: &[Symbol], args: &[Term]) -> SmallVec<[(Symbol, Term); 4]> {
    formals.iter().copied().zip(args.iter().copied()).collect()
}

/// An arbitrary total order, for sorting.
impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        (self.0.hash, std::ptr::from_ref(self.0)).cmp(&(other.0.hash, std::ptr::from_ref(other.0)))
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            Kind::Var(name) => return name.fmt(out),
            Kind::Quote(value) => return write!(out, "'{value:?}"),
            Kind::App(func, _) => write!(out, "({func:?}")?,
            Kind::Let { formals, body, .. } => write!(out, "((LAMBDA {formals:?} {body:?})")?,
        }
        with_stack(|| self.args().iter().try_for_each(|arg| write!(out, " {arg:?}")))?;
        write!(out, ")")
    }
}
