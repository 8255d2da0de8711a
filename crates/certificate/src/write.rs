//! Writes theorems as records, each after all that it needs.

use super::format::{Record, Step};
use super::{Context, Error};
use clockstep_kernel::proof::{
    Bound, BoundRule, Citation, Conv, ConvRule, Fact, FactRule, Relation, Source,
};
use clockstep_kernel::{
    Definition, Derivation, Func, Introduction, Kind, Literal, Package, Principle, Symbol, Term,
    Theorem, Value, with_stack,
};
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use std::{hash::Hash, sync::Arc};

pub(super) fn records(
    claims: &[(Symbol, Theorem)],
    package: &Package,
    context: &Context,
) -> Result<Vec<u8>, Error> {
    let mut writer = Writer { context, records: Vec::new(), tables: Tables::default(), lack: None };
    for claim in claims {
        writer.record(Record::Claim, claim);
    }
    // Showing the claims needs only the imports that occur.
    let occurs = |name: &&Symbol| writer.tables.symbols.contains_key(name);
    let imports: Vec<Symbol> = package.imports().iter().filter(occurs).copied().collect();
    writer.record(Record::End, (Text(package.name()), imports));
    writer.lack.map_or(Ok(writer.records), |term| Err(Error::NoProof(term)))
}

/// The place of each thing that has been written.
#[derive(Default)]
struct Tables {
    texts: FxHashMap<String, usize>,
    symbols: FxHashMap<Symbol, usize>,
    /// By name and imports, since two proofs may have different packages of one name.
    packages: FxHashMap<(String, Vec<Symbol>), usize>,
    values: FxHashMap<Value, usize>,
    terms: FxHashMap<Term, usize>,
    funcs: FxHashMap<Func, usize>,
    theorems: FxHashMap<Theorem, usize>,
}

struct Writer<'a> {
    context: &'a Context,
    records: Vec<u8>,
    tables: Tables,
    /// The first theorem met that has no proof.
    lack: Option<Term>,
}

/// A record in the making. What it refers to is written meanwhile, and so comes before it.
#[derive(Default)]
struct Draft {
    bytes: Vec<u8>,
    /// The shared steps of its proof, by address.
    steps: FxHashMap<*const (), usize>,
}

impl Writer<'_> {
    fn draft(&mut self, tag: Record, fields: impl Field) -> Vec<u8> {
        let mut draft = Draft { bytes: vec![tag as u8], ..Draft::default() };
        with_stack(|| fields.put(self, &mut draft));
        draft.bytes
    }

    fn record(&mut self, tag: Record, fields: impl Field) {
        let record = self.draft(tag, fields);
        self.records.extend(record);
    }

    /// The place of `key` in a table, after writing its record if it is new. Drafting the record
    /// may write it too: a term calls a function whose termination proof has that same term.
    fn place<K: Eq + Hash>(
        &mut self,
        table: fn(&mut Tables) -> &mut FxHashMap<K, usize>,
        key: K,
        draft: impl FnOnce(&mut Self) -> Vec<u8>,
    ) -> usize {
        if let Some(&place) = table(&mut self.tables).get(&key) {
            return place;
        }
        let record = draft(self);
        let table = table(&mut self.tables);
        let next = table.len();
        *table.entry(key).or_insert_with(|| {
            self.records.extend(record);
            next
        })
    }

    fn declare(&mut self, func: Func, tag: Record) -> usize {
        self.place(|tables| &mut tables.funcs, func, |w| w.draft(tag, (func.name(), func.arity())))
    }

    /// A function is introduced at its first mention, since a step may then open it.
    fn func(&mut self, func: Func) -> usize {
        if let Some(&place) = self.tables.funcs.get(&func) {
            return place;
        }
        if func.builtin().is_some() {
            return self.declare(func, Record::Builtin);
        }
        if self.context.funcs.get(&func.name()) == Some(&func) {
            return self.declare(func, Record::KnownFunc);
        }
        let place = self.declare(func, Record::Declare);
        if let Some(Introduction { funcs, principle, .. }) = func.introduction().map(|it| &**it) {
            for &sibling in funcs {
                self.declare(sibling, Record::Declare);
            }
            match principle {
                Principle::Define { definitions, measures, termination } => {
                    self.record(Record::Define, (funcs, definitions, measures, termination))
                }
                Principle::Choose { formals, bound, body } => {
                    self.record(Record::Choose, (func, formals, bound, body))
                }
                Principle::Constrain { witnesses, theorems } => {
                    self.record(Record::Constrain, (funcs, witnesses, theorems))
                }
            }
        }
        place
    }

    fn theorem_record(&mut self, theorem: &Theorem) -> Vec<u8> {
        if theorem.formula().is_ok_and(|formula| self.context.theorems.contains_key(&formula))
            && theorem.types() == clockstep_kernel::Types::NON_NIL
        {
            return self.draft(Record::KnownTheorem, theorem.term());
        }
        match theorem.derivation() {
            Derivation::Axiom(name) => self.draft(Record::Axiom, name),
            Derivation::Assumed(it) => {
                self.draft(Record::Assume, (it.name, it.formula, it.is_axiom))
            }
            Derivation::Introduced(func, index) => self.draft(Record::Introduced, (func, index)),
            Derivation::Checked { proof, premises, .. } => {
                let packages = theorem.basis().packages();
                self.draft(Record::Checked, (theorem.hyps(), premises, packages, proof))
            }
            Derivation::Induction { step, ordinal, substitutions } => {
                self.draft(Record::Induction, (step, ordinal, substitutions))
            }
            Derivation::Instance { theorem, instance, obligations } => {
                self.draft(Record::Instance, (theorem, instance.replacements(), obligations))
            }
            Derivation::Imported | Derivation::Forgotten => {
                self.lack.get_or_insert(theorem.term());
                Vec::new()
            }
        }
    }

    fn step<R: Field>(&mut self, rule: &Arc<R>, draft: &mut Draft) {
        let address = Arc::as_ptr(rule).cast();
        if Arc::strong_count(rule) == 1 {
            return with_stack(|| rule.put(self, draft));
        }
        if let Some(&place) = draft.steps.get(&address) {
            return (Step::Again, place).put(self, draft);
        }
        with_stack(|| (Step::Shared, &**rule).put(self, draft));
        let place = draft.steps.len();
        draft.steps.insert(address, place);
    }
}

trait Field {
    fn put(&self, writer: &mut Writer, draft: &mut Draft);
}

/// Each line says that a type is written as the fields that the expression gives.
macro_rules! written_as {
    ($($type:ty: |$it:ident, $writer:ident| $fields:expr;)*) => {$(
        impl Field for $type {
            fn put(&self, $writer: &mut Writer, draft: &mut Draft) {
                let $it = self;
                $fields.put($writer, draft)
            }
        }
    )*};
}

struct Text<'a>(&'a str);

written_as! {
    bool: |truth, _w| u8::from(*truth);
    usize: |count, _w| (*count as u64);
    Step: |tag, _w| (*tag as u8);
    Relation: |relation, _w| (*relation == Relation::Iff);
    IBig: |integer, _w| &integer.to_le_bytes()[..];
    Literal: |literal, _w| (literal.term, literal.truth);
    Definition: |definition, _w| (&definition.formals, definition.body);
    Citation: |citation, _w| (&citation.source, &citation.bindings, &citation.hyps);
    Func: |func, w| w.func(*func);
    Theorem: |it, w| w.place(|tables| &mut tables.theorems, it.clone(), |w| w.theorem_record(it));
    Text<'_>: |text, w| w.place(|tables| &mut tables.texts, text.0.to_owned(), |w| {
        w.draft(Record::Text, text.0.as_bytes())
    });
    Symbol: |symbol, w| w.place(|tables| &mut tables.symbols, *symbol, |w| {
        w.draft(Record::Symbol, (Text(symbol.package()), Text(symbol.name())))
    });
    Package: |it, w| w.place(|t| &mut t.packages, (it.name().into(), it.imports().into()), |w| {
        match w.context.packages.get(it.name()) == Some(it) {
            true => w.draft(Record::KnownPackage, Text(it.name())),
            false => w.draft(Record::Package, (Text(it.name()), it.imports())),
        }
    });
    Value: |value, w| w.place(|tables| &mut tables.values, value.clone(), |w| match value {
        Value::Small(n) => w.draft(Record::Integer, ((n << 1) ^ (n >> 63)) as u64),
        Value::Number(number) => {
            let parts = [number.real(), number.imaginary()]
                .map(|part| (part.numerator().clone(), IBig::from(part.denominator().clone())));
            w.draft(Record::Number, (&parts[0], &parts[1]))
        }
        Value::Char(code) => w.draft(Record::Character, code),
        Value::Str(bytes) => w.draft(Record::String, &bytes[..]),
        Value::Symbol(symbol) => w.draft(Record::SymbolValue, symbol),
        Value::Cons(cell) => w.draft(Record::Cons, (cell.car(), cell.cdr())),
    });
    Term: |term, w| w.place(|tables| &mut tables.terms, *term, |w| match term.kind() {
        Kind::Var(name) => w.draft(Record::Var, name),
        Kind::Quote(value) => w.draft(Record::Quote, value),
        Kind::App(func, args) => w.draft(Record::App, (func, &args[..])),
        Kind::Let { formals, body, args } => w.draft(Record::Let, (*formals, body, &args[..])),
    });
}

impl Field for u8 {
    fn put(&self, _: &mut Writer, draft: &mut Draft) {
        draft.bytes.push(*self);
    }
}

impl Field for u64 {
    fn put(&self, _: &mut Writer, draft: &mut Draft) {
        let mut rest = *self;
        while rest >= 0x80 {
            draft.bytes.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        draft.bytes.push(rest as u8);
    }
}

impl<T: Field + ?Sized> Field for &T {
    fn put(&self, writer: &mut Writer, draft: &mut Draft) {
        T::put(self, writer, draft)
    }
}

impl<T: Field> Field for [T] {
    fn put(&self, writer: &mut Writer, draft: &mut Draft) {
        self.len().put(writer, draft);
        self.iter().for_each(|item| item.put(writer, draft));
    }
}

impl<T: Field> Field for Vec<T> {
    fn put(&self, writer: &mut Writer, draft: &mut Draft) {
        self[..].put(writer, draft)
    }
}

macro_rules! tuples {
    ($(($($type:ident $index:tt)*))*) => {$(
        impl<$($type: Field),*> Field for ($($type,)*) {
            fn put(&self, writer: &mut Writer, draft: &mut Draft) {
                $(self.$index.put(writer, draft);)*
            }
        }
    )*};
}

tuples! { (A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3) (A 0 B 1 C 2 D 3 E 4) }

impl Field for Source {
    fn put(&self, writer: &mut Writer, draft: &mut Draft) {
        match self {
            Source::Theorem(theorem) => (false, theorem).put(writer, draft),
            Source::Premise(index) => (true, index).put(writer, draft),
        }
    }
}

impl Field for Fact {
    fn put(&self, writer: &mut Writer, draft: &mut Draft) {
        writer.step(&self.0, draft)
    }
}

impl Field for Bound {
    fn put(&self, writer: &mut Writer, draft: &mut Draft) {
        writer.step(&self.0, draft)
    }
}

impl Field for Option<Fact> {
    fn put(&self, writer: &mut Writer, draft: &mut Draft) {
        match self {
            Some(fact) => fact.put(writer, draft),
            None => Step::Absent.put(writer, draft),
        }
    }
}

impl Field for Conv {
    fn put(&self, writer: &mut Writer, draft: &mut Draft) {
        match &self.0 {
            Some(rule) => writer.step(rule, draft),
            None => Step::Absent.put(writer, draft),
        }
    }
}

impl Field for FactRule {
    fn put(&self, w: &mut Writer, d: &mut Draft) {
        use FactRule::*;
        match self {
            Assumed(literal) => (Step::Assumed, literal).put(w, d),
            Shape(term, first, second) => (Step::Shape, term, first, second).put(w, d),
            Meet(first, second) => (Step::Meet, first, second).put(w, d),
            Narrow { formula, subject } => (Step::Narrow, formula, subject).put(w, d),
            Recognize { formula, subject } => (Step::Recognize, formula, subject).put(w, d),
            Cases { test, then, otherwise } => (Step::Cases, test, then, otherwise).put(w, d),
            Forward(fact, relation, conv) => (Step::Forward, fact, relation, conv).put(w, d),
            Backward(term, relation, conv, fact) => {
                (Step::Backward, term, relation, conv, fact).put(w, d)
            }
            Cite(citation) => (Step::Cite, citation).put(w, d),
            Absurd(bound) => (Step::Absurd, bound).put(w, d),
        }
    }
}

impl Field for ConvRule {
    fn put(&self, w: &mut Writer, d: &mut Draft) {
        use ConvRule::*;
        match self {
            Then(first, second) => (Step::Then, first, second).put(w, d),
            Args(convs) => (Step::Args, convs).put(w, d),
            If { test, then, otherwise } => (Step::If, test, then, otherwise).put(w, d),
            Or { test, otherwise } => (Step::Or, test, otherwise).put(w, d),
            Open(body) => (Step::Open, body).put(w, d),
            Rewrite(citation, right) => (Step::Rewrite, citation, right).put(w, d),
            Evaluate => Step::Evaluate.put(w, d),
            Decide(fact, constant) => (Step::Decide, fact, constant).put(w, d),
            Equate(fact) => (Step::Equate, fact).put(w, d),
            Reverse(target, conv) => (Step::Reverse, target, conv).put(w, d),
            Ring(target, numbers) => (Step::Ring, target, numbers).put(w, d),
        }
    }
}

impl Field for BoundRule {
    fn put(&self, w: &mut Writer, d: &mut Draft) {
        use BoundRule::*;
        match self {
            Compare(fact) => (Step::Compare, fact).put(w, d),
            Sum(parts) => (Step::Sum, parts).put(w, d),
            Product(first, second, facts) => (Step::Product, first, second, facts).put(w, d),
            Scale(equation, factor) => (Step::Scale, equation, factor).put(w, d),
            Round(bound, integers) => (Step::Round, bound, integers).put(w, d),
        }
    }
}
