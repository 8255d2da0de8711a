//! Evaluation of ground terms by their definitions: no guards, and a fixed supply of fuel.

use crate::intern::with_stack;
use crate::symbol::text_of;
use crate::theorem::Basis;
use crate::{Builtin, Func, Kind, Package, Packages, Symbol, Term, Value};
use dashu_int::IBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The most bits that a computed number may have.
pub const NUMBER_LIMIT: usize = 1 << 26;
const DEPTH_LIMIT: usize = 2_000_000;
/// A call that takes more fuel than this is remembered, up to so many for each function.
const COSTLY: u64 = 200;
const MEMORY_LIMIT: usize = 1 << 12;
/// How much fuel is used between two questions to the caller.
const PATIENCE: u64 = 256;

/// Says whether an evaluation is to go on, given the fuel that its next step takes.
pub(crate) type Permit<'a> = &'a dyn Fn(u64) -> bool;

/// Why a term has no computed value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stuck {
    Variable(Symbol),
    /// The function has no definition, or the logic does not say what this call returns.
    Unspecified(Func),
    OutOfFuel,
}

impl Builtin {
    /// The value of a call, where it is computed directly and not from a definition.
    ///
    /// `None` also if it is unspecified, is too large, or needs a package that is not given.
    ///
    /// # Panics
    /// If there are too few arguments.
    pub fn compute(self, args: &[Value], packages: &Packages) -> Option<Value> {
        let (x, y) = (&args[0], || &args[1]);
        let rational = |value: &Value| value.to_rational().unwrap_or(RBig::ZERO);
        let named = |value: &Value| packages.get(&value.as_text()?);
        Some(match self {
            Builtin::If => args[if x.is_nil() { 2 } else { 1 }].clone(),
            Builtin::Equal => (x == y()).into(),
            Builtin::Not => x.is_nil().into(),
            Builtin::Cons => Value::cons(x.clone(), y().clone()),
            Builtin::Car => x.car().clone(),
            Builtin::Cdr => x.cdr().clone(),
            Builtin::Consp => x.is_cons().into(),
            Builtin::TrueListp => x.is_true_list().into(),
            Builtin::Numberp => x.is_number().into(),
            Builtin::Integerp => x.is_integer().into(),
            Builtin::Rationalp => x.is_rational().into(),
            Builtin::ComplexRationalp => (x.is_number() && !x.is_rational()).into(),
            Builtin::Plus => x.plus(y()),
            Builtin::Times if x.bit_size() + y().bit_size() <= NUMBER_LIMIT => x.times(y()),
            Builtin::Negate => x.negated(),
            Builtin::Reciprocal => x.reciprocal(),
            Builtin::Less => x.compare(y()).is_lt().into(),
            Builtin::Numerator => rational(x).into_parts().0.into(),
            Builtin::Denominator => IBig::from(rational(x).into_parts().1).into(),
            Builtin::Complex => Value::complex(rational(x), rational(y())),
            Builtin::Realpart => x.real_part().into(),
            Builtin::Imagpart => x.imaginary_part().into(),
            Builtin::Expt => x.power(y(), NUMBER_LIMIT)?,
            Builtin::Quotient => match (x.to_integer(), y().to_integer()) {
                (Some(i), Some(j)) if i > IBig::ZERO && j > IBig::ZERO => (i / j).into(),
                _ => Value::ZERO,
            },
            Builtin::Characterp => matches!(x, Value::Char(_)).into(),
            Builtin::CharCode => Value::Small(code(x).into()),
            Builtin::CodeChar => {
                Value::Char(x.as_small().and_then(|n| n.try_into().ok()).unwrap_or(0))
            }
            Builtin::Stringp => matches!(x, Value::Str(_)).into(),
            Builtin::Coerce => match (x, y().as_symbol() == Some(Symbol::lisp("LIST"))) {
                (Value::Str(bytes), true) => Value::list(bytes.iter().copied().map(Value::Char)),
                (_, true) => Value::NIL,
                (_, false) => Value::Str(Arc::new(x.iter().map(code).collect())),
            },
            Builtin::Symbolp => x.as_symbol().is_some().into(),
            Builtin::SymbolName => Value::string(x.as_symbol().map_or("", Symbol::name)),
            Builtin::SymbolPackageName => match x {
                Value::Symbol(symbol) => Value::string(packages.home(*symbol)?.name()),
                _ => Value::string(""),
            },
            Builtin::Intern => match (x, y()) {
                (Value::Str(name), Value::Symbol(peer)) => {
                    packages.home(*peer)?.intern(&text_of(name)).into()
                }
                _ => Value::NIL,
            },
            Builtin::PkgWitness => named(x)?.intern("ACL2-PKG-WITNESS").into(),
            Builtin::PkgImports => {
                Value::list(named(x)?.imports().iter().copied().map(Value::Symbol))
            }
            _ => return None,
        })
    }

    /// About how long [`compute`](Self::compute) takes on big arguments, in function calls.
    ///
    /// # Panics
    /// If there are too few arguments.
    pub fn cost(self, args: &[Value]) -> u64 {
        let (x, y) = (&args[0], args.get(1).unwrap_or(&Value::NIL));
        let words = |value: &Value| value.bit_size() as u64 / 64;
        let length = |value: &Value| if let Value::Str(text) = value { text.len() } else { 0 };
        // A product takes a few passes over its words, more as the shorter factor grows.
        let passes = |shorter: u64| 1 + shorter.isqrt() / 16;
        // Fractions are kept in lowest terms, and a gcd takes quadratic time.
        let gcd = |x_bits: u64, y_bits: u64| (x_bits / 64).saturating_mul(y_bits / 64) / 32;
        let reducing = || match x.is_integer() && y.is_integer() {
            true => 0,
            false => gcd(x.odd_size() as u64, y.odd_size() as u64),
        };
        let (longer, shorter) = (words(x).max(words(y)), words(x).min(words(y)));
        match self {
            Builtin::Expt => {
                let (Some(count), false) = (y.as_small(), matches!(x, Value::Small(-1..=1))) else {
                    return y.bit_size() as u64;
                };
                let times = |bits: usize| count.unsigned_abs().saturating_mul(bits as u64);
                let odd = times(x.odd_size().saturating_sub(1));
                let reducing = if x.is_rational() { 0 } else { gcd(odd, odd) };
                (times(x.bit_size()) / 64).saturating_mul(passes(odd / 64)).saturating_add(reducing)
            }
            Builtin::Coerce => (length(x) + x.iter().count()) as u64 / 2,
            Builtin::Equal | Builtin::Cons | Builtin::Intern => {
                (longer + shorter + (length(x) + length(y)) as u64 / 8) / 16
            }
            _ if longer == 0 => 0,
            Builtin::Times => (longer + shorter) * passes(shorter) + reducing(),
            Builtin::Quotient => longer * passes(4 * shorter.min(longer - shorter)),
            Builtin::Plus => longer + reducing(),
            Builtin::Less if x.is_integer() && y.is_integer() => longer / 16,
            Builtin::Less => longer * passes(shorter),
            Builtin::Reciprocal if !x.is_rational() => longer + gcd(128 * longer, 128 * longer),
            Builtin::Negate | Builtin::Reciprocal | Builtin::Complex => longer + shorter,
            Builtin::Numerator | Builtin::Denominator | Builtin::Realpart | Builtin::Imagpart => {
                longer / 2
            }
            _ => 0,
        }
    }

    /// The package whose definition decides the value of this call.
    fn consults<'a>(self, args: &[Value], packages: &'a Packages) -> Option<&'a Package> {
        match self {
            Builtin::SymbolPackageName => packages.home(args[0].as_symbol()?),
            Builtin::Intern => packages.home(args[1].as_symbol()?),
            Builtin::PkgWitness | Builtin::PkgImports => packages.get(&args[0].as_text()?),
            _ => None,
        }
    }
}

fn code(value: &Value) -> u8 {
    if let Value::Char(code) = value { *code } else { 0 }
}

/// The value of a ground term. Each function call takes a unit of `fuel`, and a primitive its
/// [cost](Builtin::cost) besides.
pub fn evaluate(term: Term, packages: &Packages, fuel: &mut u64) -> Result<Value, Stuck> {
    evaluate_noting(term, packages, fuel, &|_| true, &mut Basis::default())
}

/// The value of a term, given values for some variables.
pub fn evaluate_at(
    term: Term,
    assignment: &[(Symbol, Value)],
    packages: &Packages,
    fuel: &mut u64,
) -> Result<Value, Stuck> {
    let (names, stack): (Vec<Symbol>, _) = assignment.iter().cloned().unzip();
    let (basis, memory) = (&mut Basis::default(), FxHashMap::default());
    let permit = &|_| true;
    Machine { packages, fuel, permit, basis, stack, depth: 0, memory }.run(term, &names, 0)
}

/// Also adds to `basis` the packages that the value depends on.
pub(crate) fn evaluate_noting(
    term: Term,
    packages: &Packages,
    fuel: &mut u64,
    permit: Permit,
    basis: &mut Basis,
) -> Result<Value, Stuck> {
    let (stack, memory) = (Vec::new(), FxHashMap::default());
    Machine { packages, fuel, permit, basis, stack, depth: 0, memory }.run(term, &[], 0)
}

/// A cons keeps its hash. A string or a number is read in full, which no fuel pays for.
fn are_quick_to_hash(values: &[Value]) -> bool {
    values.iter().all(|value| match value {
        Value::Str(bytes) => bytes.len() <= 512,
        Value::Number(_) => value.bit_size() <= 4096,
        _ => true,
    })
}

struct Machine<'a> {
    packages: &'a Packages,
    fuel: &'a mut u64,
    permit: Permit<'a>,
    basis: &'a mut Basis,
    /// The arguments of the calls in progress.
    stack: Vec<Value>,
    depth: usize,
    /// The values of costly calls, by function and arguments.
    memory: FxHashMap<Func, FxHashMap<Vec<Value>, Value>>,
}

impl Machine<'_> {
    /// The value of `term`, where the values of `formals` start at `frame` on the stack.
    #[inline]
    fn run(&mut self, term: Term, formals: &[Symbol], frame: usize) -> Result<Value, Stuck> {
        match term.kind() {
            Kind::Quote(value) => Ok(value.clone()),
            Kind::Var(name) => match formals.iter().position(|formal| formal == name) {
                Some(index) => Ok(self.stack[frame + index].clone()),
                None => Err(Stuck::Variable(*name)),
            },
            _ => {
                let base = self.stack.len();
                self.depth += 1;
                let result = match self.depth {
                    DEPTH_LIMIT => Err(Stuck::OutOfFuel),
                    depth if depth % 64 == 1 => with_stack(|| self.call(term, formals, frame)),
                    _ => self.call(term, formals, frame),
                };
                self.depth -= 1;
                self.stack.truncate(base);
                result
            }
        }
    }

    /// A tail call reuses the frame, so a machine model runs in constant space.
    fn call(
        &mut self,
        mut term: Term,
        mut formals: &[Symbol],
        mut frame: usize,
    ) -> Result<Value, Stuck> {
        let start = self.stack.len();
        // The first function entered, and the fuel then. Its arguments stay, below `base`.
        let (mut first, mut base) = (None, start);
        let value = loop {
            self.spend(1)?;
            if let Some((Builtin::If, &[test, then, otherwise])) = term.as_builtin() {
                let value = self.run(test, formals, frame)?;
                term = match value.is_nil() {
                    true => otherwise,
                    false if then == test => break value,
                    false => then,
                };
                continue;
            }
            let (top, callee) = (self.stack.len(), term.func());
            for &arg in term.args() {
                let value = self.run(arg, formals, frame)?;
                self.stack.push(value);
            }
            (formals, term) = match term.kind() {
                Kind::Var(_) | Kind::Quote(_) => break self.run(term, formals, frame)?,
                Kind::Let { formals, body, .. } => (*formals, *body),
                Kind::App(func, _) => {
                    if let Some(value) = self.compute(*func, top)? {
                        break value;
                    }
                    let definition = func.definition().ok_or(Stuck::Unspecified(*func))?;
                    (&definition.formals[..], definition.body)
                }
            };
            if top > base {
                self.stack.drain(base..top);
            }
            frame = base;
            if let (None, Some(func)) = (first, callee) {
                let args = &self.stack[start..];
                let calls = self.memory.get(&func).filter(|_| are_quick_to_hash(args));
                if let Some(value) = calls.and_then(|calls| calls.get(args)) {
                    return Ok(value.clone());
                }
                (first, base) = (Some((func, *self.fuel)), self.stack.len());
            }
        };
        if let Some((func, _)) = first.filter(|&(_, fuel)| fuel - *self.fuel > COSTLY)
            && are_quick_to_hash(&self.stack[start..base])
        {
            let calls = self.memory.entry(func).or_default();
            if calls.len() == MEMORY_LIMIT {
                calls.clear();
            }
            calls.insert(self.stack[start..base].to_vec(), value.clone());
        }
        Ok(value)
    }

    /// Pays for a step before it is taken.
    #[inline]
    fn spend(&mut self, cost: u64) -> Result<(), Stuck> {
        let left = self.fuel.checked_sub(cost).ok_or(Stuck::OutOfFuel)?;
        if left / PATIENCE != *self.fuel / PATIENCE && !(self.permit)(cost) {
            return Err(Stuck::OutOfFuel);
        }
        *self.fuel = left;
        Ok(())
    }

    fn compute(&mut self, func: Func, top: usize) -> Result<Option<Value>, Stuck> {
        let (Some(builtin), args) = (func.builtin(), &self.stack[top..]) else { return Ok(None) };
        if let Some(package) = builtin.consults(args, self.packages) {
            self.basis.add_package(package).map_err(|_| Stuck::Unspecified(func))?;
        }
        let is_big = |value: &Value| matches!(value, Value::Number(_) | Value::Str(_));
        if matches!(builtin, Builtin::Expt | Builtin::Coerce) || args.iter().any(is_big) {
            self.spend(builtin.cost(args))?;
        }
        match builtin.compute(&self.stack[top..], self.packages) {
            None if matches!(builtin, Builtin::Times | Builtin::Expt) => Err(Stuck::OutOfFuel),
            Some(big @ Value::Number(_)) if big.bit_size() > 2 * NUMBER_LIMIT => {
                Err(Stuck::OutOfFuel)
            }
            value => Ok(value),
        }
    }
}
