//! Hands each record to the kernel. The bytes may be anything.

use super::format::{Record, Step};
use super::statements::fit_to_show_in;
use super::{Context, Error, Replayed, shortened};
use clockstep_kernel::proof::{
    Bound, BoundRule, Citation, Conv, ConvRule, Fact, FactRule, Relation, Source,
};
use clockstep_kernel::{
    Assumption, Builtin, Checker, Definition, Func, FunctionalInstance, Literal, Package, Packages,
    Refusal, Symbol, Term, Theorem, Value, choose, constrain, define, with_stack,
};
use dashu_int::IBig;
use dashu_ratio::RBig;

const ARITY_LIMIT: usize = 10_000;
/// How deep the steps of one proof may nest.
const DEPTH_LIMIT: usize = 2_000_000;

type Read<T> = Result<T, Error>;

pub(super) fn records(bytes: &[u8], context: &Context) -> Read<Replayed> {
    let mut reader = Reader { bytes, context, tables: Tables::default(), depth: 0 };
    let mut claims = Vec::new();
    loop {
        match reader.get()? {
            Record::Claim => claims.push(reader.get()?),
            Record::End => {
                let package = fit_to_show_in(reader.package()?);
                require(reader.bytes.is_empty(), "it goes on after its end")?;
                return Ok(Replayed { claims, package });
            }
            other => reader.record(other)?,
        }
    }
}

fn require(condition: bool, fault: &'static str) -> Read<()> {
    if condition { Ok(()) } else { Err(Error::Malformed(fault)) }
}

fn unknown(what: std::fmt::Arguments) -> Error {
    Error::NotInContext(shortened(what))
}

#[derive(Clone)]
enum AnyStep {
    Absent,
    Fact(Fact),
    Conv(Conv),
    Bound(Bound),
}

#[derive(Default)]
struct Tables {
    texts: Vec<String>,
    symbols: Vec<Symbol>,
    packages: Vec<Package>,
    values: Vec<Value>,
    terms: Vec<Term>,
    funcs: Vec<Func>,
    theorems: Vec<Theorem>,
    /// The shared steps of the proof at hand.
    steps: Vec<AnyStep>,
}

/// Frees the newest first, so that a long chain is freed a link at a time.
fn unwind<T>(chain: &mut Vec<T>) {
    while chain.pop().is_some() {}
}

impl Drop for Tables {
    fn drop(&mut self) {
        unwind(&mut self.steps);
        unwind(&mut self.theorems);
    }
}

struct Reader<'a> {
    bytes: &'a [u8],
    context: &'a Context,
    tables: Tables,
    depth: usize,
}

impl Reader<'_> {
    fn get<T: Field>(&mut self) -> Read<T> {
        T::get(self)
    }

    fn record(&mut self, tag: Record) -> Read<()> {
        use Record::*;
        macro_rules! push {
            ($table:ident, $item:expr) => {{
                let item = $item;
                self.tables.$table.push(item)
            }};
        }
        match tag {
            Text => {
                let text = std::string::String::from_utf8(self.get()?);
                push!(texts, text.map_err(|_| Error::Malformed("a name is not UTF-8"))?)
            }
            Symbol => push!(symbols, self.symbol()?),
            Package | KnownPackage => push!(packages, self.package_record(tag)?),
            Integer | Number | Character | String | SymbolValue | Cons => {
                push!(values, self.value(tag)?)
            }
            Var | Quote | App | Let => push!(terms, self.term(tag)?),
            Builtin | Declare | KnownFunc => push!(funcs, self.func(tag)?),
            Define => define(self.get()?, self.get()?, self.get()?, self.get()?)?,
            Choose => choose(self.get()?, self.get()?, self.get()?, self.get()?)?,
            Constrain => constrain(self.get()?, self.get()?, self.get()?)?,
            _ => push!(theorems, self.theorem(tag)?),
        }
        Ok(())
    }

    fn symbol(&mut self) -> Read<Symbol> {
        let (package, name): (String, String) = self.get()?;
        Ok(Symbol::new(&package, &name))
    }

    fn package(&mut self) -> Read<Package> {
        let (name, imports): (String, _) = self.get()?;
        Package::new(&name, imports).map_err(|_| Error::Malformed("a package's imports clash"))
    }

    fn package_record(&mut self, tag: Record) -> Read<Package> {
        if tag == Record::KnownPackage {
            let name: String = self.get()?;
            let known = self.context.packages.get(&name).cloned();
            return known.ok_or_else(|| unknown(format_args!("package {name}")));
        }
        let package = self.package()?;
        match self.context.packages.get(package.name()) {
            Some(_) => Err(Refusal::PackageClash(package.name().into()).into()),
            None => Ok(package),
        }
    }

    fn value(&mut self, tag: Record) -> Read<Value> {
        Ok(match tag {
            Record::Integer => {
                let folded: u64 = self.get()?;
                Value::Small((folded >> 1) as i64 ^ -((folded & 1) as i64))
            }
            Record::Number => Value::complex(self.get()?, self.get()?),
            Record::Character => Value::Char(self.get()?),
            Record::String => Value::Str(self.get::<Vec<u8>>()?.into()),
            Record::SymbolValue => Value::Symbol(self.get()?),
            _ => Value::cons(self.get()?, self.get()?),
        })
    }

    fn term(&mut self, tag: Record) -> Read<Term> {
        Ok(match tag {
            Record::Var => Term::var(self.get()?),
            Record::Quote => Term::quote(self.get()?),
            Record::App => {
                let (func, args): (Func, Vec<Term>) = self.get()?;
                require(func.arity() == args.len(), "a call has the wrong number of arguments")?;
                Term::app(func, &args)
            }
            _ => {
                let (formals, body, args): (Vec<Symbol>, Term, Vec<Term>) = self.get()?;
                require(formals.len() <= ARITY_LIMIT, "a lambda has too many formals")?;
                Term::lambda(&formals, body, &args).ok_or(Refusal::BadFormals(body))?
            }
        })
    }

    fn func(&mut self, tag: Record) -> Read<Func> {
        let (name, arity): (Symbol, usize) = self.get()?;
        require(arity <= ARITY_LIMIT, "a function has too many arguments")?;
        let known = match tag {
            Record::Declare => return Ok(Func::declare(name, arity)),
            Record::Builtin => Builtin::ALL.iter().map(|it| it.func()).find(|f| f.name() == name),
            // One with no meaning yet must not get it from the certificate.
            _ => self.context.funcs.get(&name).copied().filter(|func| func.is_introduced()),
        };
        known.ok_or_else(|| unknown(format_args!("function {name:?}")))
    }

    fn theorem(&mut self, tag: Record) -> Read<Theorem> {
        Ok(match tag {
            Record::Axiom => {
                let name = self.get()?;
                Theorem::axiom(name).ok_or_else(|| unknown(format_args!("axiom {name:?}")))?
            }
            Record::Assume => {
                let (name, formula, is_axiom) = self.get()?;
                Theorem::assume(Assumption { name, formula, is_axiom })
            }
            Record::Introduced => {
                let (func, index) = self.get()?;
                Theorem::introduced(func, index).ok_or(Refusal::NotIntroduced(func))?
            }
            Record::Checked => self.checked()?,
            Record::Induction => Theorem::induct(self.get()?, self.get()?, self.get()?)?,
            Record::Instance => {
                let (theorem, mut instance) = (self.get()?, FunctionalInstance::default());
                for (func, formals, body) in self.get::<Vec<_>>()? {
                    instance.replace(func, formals, body)?;
                }
                instance.apply(theorem, self.get()?)?
            }
            _ => {
                let formula: Term = self.get()?;
                let known = self.context.theorems.get(&formula).cloned();
                known.ok_or_else(|| unknown(format_args!("theorem {formula:?}")))?
            }
        })
    }

    fn checked(&mut self) -> Read<Theorem> {
        let (hyps, premises): (_, Vec<Theorem>) = self.get()?;
        let mut packages = Packages::default();
        for package in self.get::<Vec<Package>>()? {
            require(packages.add(package), "a proof has two packages of one name")?;
        }
        let checker = Checker { packages, keeps_proofs: false };
        let theorem = checker.check(hyps, &premises, &self.get()?)?;
        unwind(&mut self.tables.steps);
        Ok(theorem)
    }

    fn step(&mut self) -> Read<AnyStep> {
        self.depth += 1;
        require(self.depth < DEPTH_LIMIT, "a proof nests too deeply")?;
        let step = with_stack(|| self.rule());
        self.depth -= 1;
        step
    }

    fn rule(&mut self) -> Read<AnyStep> {
        use {BoundRule as B, ConvRule as C, FactRule as F};
        let fact = |rule: F| AnyStep::Fact(rule.into());
        let conv = |rule: C| AnyStep::Conv(rule.into());
        let bound = |rule: B| AnyStep::Bound(rule.into());
        let r = self;
        Ok(match r.get()? {
            Step::Absent => AnyStep::Absent,
            Step::Again => earlier(r.get()?, &r.tables.steps)?,
            Step::Shared => {
                let step = r.step()?;
                r.tables.steps.push(step.clone());
                step
            }
            Step::Assumed => fact(F::Assumed(r.get()?)),
            Step::Shape => fact(F::Shape(r.get()?, r.get()?, r.get()?)),
            Step::Meet => fact(F::Meet(r.get()?, r.get()?)),
            Step::Narrow => fact(F::Narrow { formula: r.get()?, subject: r.get()? }),
            Step::Recognize => fact(F::Recognize { formula: r.get()?, subject: r.get()? }),
            Step::Cases => fact(F::Cases { test: r.get()?, then: r.get()?, otherwise: r.get()? }),
            Step::Forward => fact(F::Forward(r.get()?, r.get()?, r.get()?)),
            Step::Backward => fact(F::Backward(r.get()?, r.get()?, r.get()?, r.get()?)),
            Step::Cite => fact(F::Cite(r.get()?)),
            Step::Absurd => fact(F::Absurd(r.get()?)),
            Step::Then => conv(C::Then(r.get()?, r.get()?)),
            Step::Args => conv(C::Args(r.get()?)),
            Step::If => conv(C::If { test: r.get()?, then: r.get()?, otherwise: r.get()? }),
            Step::Or => conv(C::Or { test: r.get()?, otherwise: r.get()? }),
            Step::Open => conv(C::Open(r.get()?)),
            Step::Rewrite => conv(C::Rewrite(r.get()?, r.get()?)),
            Step::Evaluate => conv(C::Evaluate),
            Step::Decide => conv(C::Decide(r.get()?, r.get()?)),
            Step::Equate => conv(C::Equate(r.get()?)),
            Step::Reverse => conv(C::Reverse(r.get()?, r.get()?)),
            Step::Ring => conv(C::Ring(r.get()?, r.get()?)),
            Step::Compare => bound(B::Compare(r.get()?)),
            Step::Sum => bound(B::Sum(r.get()?)),
            Step::Product => bound(B::Product(r.get()?, r.get()?, r.get()?)),
            Step::Scale => bound(B::Scale(r.get()?, r.get()?)),
            Step::Round => bound(B::Round(r.get()?, r.get()?)),
        })
    }
}

fn earlier<T: Clone>(place: usize, table: &[T]) -> Read<T> {
    table.get(place).cloned().ok_or(Error::Malformed("it refers to what is not there"))
}

trait Field: Sized {
    fn get(reader: &mut Reader) -> Read<Self>;
}

macro_rules! read_as {
    ($($type:ty: |$reader:ident| $body:expr;)*) => {$(
        impl Field for $type {
            fn get($reader: &mut Reader) -> Read<Self> {
                $body
            }
        }
    )*};
}

const UNKNOWN_TAG: Error = Error::Malformed("a tag is unknown");
const WRONG_STEP: Error = Error::Malformed("a step is of the wrong kind");

read_as! {
    u8: |r| r.bytes.split_off_first().copied().ok_or(Error::Malformed("it ends too soon"));
    bool: |r| Ok(r.get::<u8>()? != 0);
    usize: |r| r.get::<u64>()?.try_into().map_err(|_| Error::Malformed("a number is too large"));
    Record: |r| Record::from_byte(r.get()?).ok_or(UNKNOWN_TAG);
    Step: |r| Step::from_byte(r.get()?).ok_or(UNKNOWN_TAG);
    Relation: |r| Ok(if r.get()? { Relation::Iff } else { Relation::Equal });
    IBig: |r| Ok(IBig::from_le_bytes(&r.get::<Vec<u8>>()?));
    RBig: |r| {
        let (numerator, denominator): (IBig, IBig) = r.get()?;
        require(denominator > IBig::ZERO, "a denominator is not positive")?;
        Ok(RBig::from_parts_signed(numerator, denominator))
    };
    String: |r| earlier(r.get()?, &r.tables.texts);
    Symbol: |r| earlier(r.get()?, &r.tables.symbols);
    Package: |r| earlier(r.get()?, &r.tables.packages);
    Value: |r| earlier(r.get()?, &r.tables.values);
    Term: |r| earlier(r.get()?, &r.tables.terms);
    Func: |r| earlier(r.get()?, &r.tables.funcs);
    Theorem: |r| earlier(r.get()?, &r.tables.theorems);
    Literal: |r| Ok(Literal { term: r.get()?, truth: r.get()? });
    Definition: |r| Ok(Definition { formals: r.get()?, body: r.get()? });
    Source: |r| Ok(if r.get()? { Source::Premise(r.get()?) } else { Source::Theorem(r.get()?) });
    Citation: |r| Ok(Citation { source: r.get()?, bindings: r.get()?, hyps: r.get()? });
    Fact: |r| r.get::<Option<Fact>>()?.ok_or(WRONG_STEP);
    Option<Fact>: |r| match r.step()? {
        AnyStep::Absent => Ok(None),
        AnyStep::Fact(fact) => Ok(Some(fact)),
        _ => Err(WRONG_STEP),
    };
    Conv: |r| match r.step()? {
        AnyStep::Absent => Ok(Conv(None)),
        AnyStep::Conv(conv) => Ok(conv),
        _ => Err(WRONG_STEP),
    };
    Bound: |r| if let AnyStep::Bound(bound) = r.step()? { Ok(bound) } else { Err(WRONG_STEP) };
}

impl Field for u64 {
    fn get(reader: &mut Reader) -> Read<u64> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte: u8 = reader.get()?;
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(Error::Malformed("a number is too large"))
    }
}

/// Each item takes a byte at least, so a false length meets the end of the file.
impl<T: Field> Field for Vec<T> {
    fn get(reader: &mut Reader) -> Read<Vec<T>> {
        let length: usize = reader.get()?;
        let mut items = Vec::with_capacity(length.min(16));
        for _ in 0..length {
            items.push(reader.get()?);
        }
        Ok(items)
    }
}

impl<A: Field, B: Field> Field for (A, B) {
    fn get(reader: &mut Reader) -> Read<Self> {
        Ok((reader.get()?, reader.get()?))
    }
}

impl<A: Field, B: Field, C: Field> Field for (A, B, C) {
    fn get(reader: &mut Reader) -> Read<Self> {
        Ok((reader.get()?, reader.get()?, reader.get()?))
    }
}
