//! What is known of a value, which decides how Java holds it.

use crate::natives::standard_name;
use crate::source::Source;
use clockstep_kernel::{Func, Kind, Symbol, Term, Value, bind, with_stack};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// There is no value, as far as is known yet.
    Never,
    /// `t` or `nil`.
    Boolean,
    Char,
    /// An integer between these two, inclusive.
    Long(i64, i64),
    Integer,
    /// A list of so many multiple values, held as an array.
    Values(usize),
    Value,
}

impl Type {
    pub const ANY_LONG: Type = Type::Long(i64::MIN, i64::MAX);
    /// No memory holds more than this many things.
    pub const COUNT: Type = Type::Long(0, 1 << 48);

    pub fn between(low: i128, high: i128) -> Type {
        match (i64::try_from(low), i64::try_from(high)) {
            (Ok(low), Ok(high)) if low <= high => Type::Long(low, high),
            _ => Type::Integer,
        }
    }

    pub fn range(self) -> Option<(i128, i128)> {
        if let Type::Long(low, high) = self { Some((low.into(), high.into())) } else { None }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Type::Long(..) | Type::Integer)
    }

    pub fn is_primitive(self) -> bool {
        matches!(self, Type::Boolean | Type::Char | Type::Long(..))
    }

    /// The least type that includes both.
    pub fn join(self, other: Type) -> Type {
        match (self, other) {
            (Type::Never, either) | (either, Type::Never) => either,
            (Type::Long(a, b), Type::Long(c, d)) => Type::Long(a.min(c), b.max(d)),
            _ if self == other => self,
            _ if self.is_integer() && other.is_integer() => Type::Integer,
            _ => Type::Value,
        }
    }

    pub fn java(self) -> &'static str {
        match self {
            Type::Boolean => "boolean",
            Type::Char => "char",
            Type::Long(..) => "long",
            Type::Integer => "Acl2Integer",
            Type::Values(_) => "Acl2Value[]",
            Type::Never | Type::Value => "Acl2Value",
        }
    }
}

/// How many layers of recognizers defined by other recognizers are looked through.
const RECOGNIZER_DEPTH: usize = 6;
const MAX_CONJUNCTS: usize = 2_000;

/// The type of each formal, for arguments that meet the guard.
pub fn from_guard(source: &mut Source, formals: &[Symbol], guard: Term) -> Vec<Type> {
    let mut facts = Vec::new();
    add_conjuncts(source, guard, RECOGNIZER_DEPTH, &mut facts);
    let mut bounds: Vec<_> = formals.iter().map(|&formal| Bounds::stated(&facts, formal)).collect();
    // The second round passes the bounds of one variable on to another.
    for _ in 0..2 {
        for &fact in &facts {
            tighten(&mut bounds, fact);
        }
    }
    bounds
        .iter()
        .map(|it| if it.ty == Type::Integer { Type::between(it.low, it.high) } else { it.ty })
        .collect()
}

fn name_of(term: Term) -> &'static str {
    term.func().map_or("", standard_name)
}

fn add_conjuncts(source: &mut Source, term: Term, depth: usize, facts: &mut Vec<Term>) {
    if facts.len() >= MAX_CONJUNCTS {
        return;
    }
    let term = source.simplify(term);
    facts.push(term);
    let is_flat = term.args().iter().all(|arg| arg.args().is_empty());
    let opened = match term.kind() {
        Kind::App(_, args) if name_of(term) == "IF" && args[2] == Term::nil() => {
            let conjuncts = &args[..2];
            return with_stack(|| {
                conjuncts.iter().for_each(|&it| add_conjuncts(source, it, depth, facts))
            });
        }
        Kind::App(func, args) if is_flat => non_recursive(source, *func)
            .map(|(formals, body)| body.substitute(&bind(formals, args))),
        Kind::Let { formals, body, args } if is_flat => Some(body.substitute(&bind(formals, args))),
        _ => None,
    };
    if let (Some(body), Some(depth)) = (opened, depth.checked_sub(1)) {
        add_conjuncts(source, body, depth, facts);
    }
}

fn non_recursive<'a>(source: &Source<'a>, func: Func) -> Option<(&'a [Symbol], Term)> {
    let function = source.world.function_of(func).filter(|function| function.clique.is_empty())?;
    Some((&function.formals, function.body?))
}

#[derive(Clone, Copy)]
struct Bounds {
    variable: Term,
    ty: Type,
    low: i128,
    high: i128,
}

/// Far enough beyond a `long` to stand for "no bound", and far from overflowing.
const FAR: i128 = 1 << 100;

impl Bounds {
    /// What the recognizers among the facts say.
    fn stated(facts: &[Term], formal: Symbol) -> Bounds {
        let variable = Term::var(formal);
        let has = |name: &str| {
            facts.iter().any(|&fact| fact.args() == [variable] && name_of(fact) == name)
        };
        let (ty, low, high) = if has("BITP") {
            (Type::Integer, 0, 1)
        } else if has("INTEGERP") {
            (Type::Integer, -FAR, FAR)
        } else if has("BOOLEANP") {
            (Type::Boolean, 0, 0)
        } else if has("CHARACTERP") {
            (Type::Char, 0, 0)
        } else {
            (Type::Value, 0, 0)
        };
        Bounds { variable, ty, low, high }
    }
}

/// The range of a term that is known to be an integer.
fn range_of(bounds: &[Bounds], term: Term) -> Option<(i128, i128)> {
    if let Some(integer) = term.value().and_then(Value::to_integer) {
        let integer = i128::try_from(integer).ok().filter(|it| (-FAR..FAR).contains(it))?;
        return Some((integer, integer));
    }
    if ["LEN", "LENGTH"].contains(&name_of(term)) {
        return Type::COUNT.range();
    }
    let known = bounds.iter().find(|it| it.variable == term && it.ty == Type::Integer)?;
    Some((known.low, known.high))
}

fn tighten(bounds: &mut [Bounds], fact: Term) -> Option<()> {
    let (smaller, larger, gap) = match (name_of(fact), fact.args()) {
        ("<", &[x, y]) => (x, y, 1),
        ("NOT", &[denied]) if name_of(denied) == "<" => (denied.args()[1], denied.args()[0], 0),
        _ => return None,
    };
    let ((low, _), (_, high)) = (range_of(bounds, smaller)?, range_of(bounds, larger)?);
    for it in bounds {
        if it.variable == smaller {
            it.high = it.high.min(high - gap);
        }
        if it.variable == larger {
            it.low = it.low.max(low + gap);
        }
    }
    Some(())
}
