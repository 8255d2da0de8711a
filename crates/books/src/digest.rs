//! Hashes of content that are the same in every run.
//!
//! A function is hashed by its name and all that the kernel knows of it. Two statements with one
//! digest therefore say the same thing, wherever they were made.

use blake3::Hasher;
use clockstep_kernel::{Func, Kind, Package, Principle, Symbol, Term, Value, with_stack};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(crate) type Digest = [u8; 32];

pub(crate) fn of_parts<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> Digest {
    let mut hasher = Hasher::new();
    for part in parts {
        hasher.update(&(part.len() as u64).to_le_bytes()).update(part);
    }
    hasher.finalize().into()
}

pub(crate) fn of_package(package: &Package) -> Digest {
    let mut out = Vec::new();
    package.imports().iter().for_each(|&symbol| write_symbol(&mut out, symbol));
    of_parts([package.name().as_bytes(), &out])
}

fn write_bytes(out: &mut Vec<u8>, tag: u8, bytes: &[u8]) {
    out.push(tag);
    out.extend((bytes.len() as u64).to_le_bytes());
    out.extend(bytes);
}

fn write_symbol(out: &mut Vec<u8>, symbol: Symbol) {
    write_bytes(out, b'p', symbol.package().as_bytes());
    write_bytes(out, b'y', symbol.name().as_bytes());
}

/// One hash's input. A part that occurs again is written as its number, so sharing costs nothing.
#[derive(Default)]
struct Encoding<'a> {
    out: Vec<u8>,
    terms: FxHashMap<Term, u32>,
    conses: FxHashMap<Value, u32>,
    /// The functions being introduced, which are written as their place in this list.
    own: &'a [Func],
}

impl Encoding<'_> {
    fn number(&mut self, tag: u8, number: usize) {
        self.out.push(tag);
        self.out.extend((number as u32).to_le_bytes());
    }

    fn value(&mut self, value: &Value) {
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            match value {
                Value::Cons(cell) => {
                    let next = self.conses.len() as u32;
                    match *self.conses.entry(value.clone()).or_insert(next) {
                        known if known < next => self.number(b'^', known as usize),
                        _ => {
                            self.out.push(b'.');
                            pending.extend([cell.cdr(), cell.car()]);
                        }
                    }
                }
                Value::Symbol(symbol) => write_symbol(&mut self.out, *symbol),
                Value::Str(bytes) => write_bytes(&mut self.out, b's', bytes),
                Value::Char(code) => self.out.extend([b'c', *code]),
                Value::Small(integer) => write_bytes(&mut self.out, b'i', &integer.to_le_bytes()),
                Value::Number(_) => {
                    write_bytes(&mut self.out, b'n', format!("{value:?}").as_bytes())
                }
            }
        }
    }

    fn term(&mut self, term: Term, digester: &mut Digester) {
        if let Some(&known) = self.terms.get(&term) {
            return self.number(b'#', known as usize);
        }
        self.terms.insert(term, self.terms.len() as u32);
        with_stack(|| {
            match term.kind() {
                Kind::Var(name) => write_symbol(&mut self.out, *name),
                Kind::Quote(value) => {
                    self.out.push(b'\'');
                    self.value(value);
                }
                Kind::App(func, _) => match self.own.iter().position(|own| own == func) {
                    Some(index) => self.number(b'o', index),
                    None => write_bytes(&mut self.out, b'f', &digester.func(*func)),
                },
                Kind::Let { formals, body, .. } => {
                    self.number(b'l', formals.len());
                    formals.iter().for_each(|&formal| write_symbol(&mut self.out, formal));
                    self.term(*body, digester);
                }
            }
            term.args().iter().for_each(|&arg| self.term(arg, digester));
        });
    }
}

/// Remembers what it has hashed.
#[derive(Clone, Default)]
pub(crate) struct Digester {
    funcs: Arc<FxHashMap<Func, Digest>>,
    statements: Arc<FxHashMap<Term, Digest>>,
}

impl Digester {
    pub fn statement(&mut self, formula: Term) -> Digest {
        if let Some(&known) = self.statements.get(&formula) {
            return known;
        }
        let digest = self.group("theorem", &[], &[], &[formula]);
        Arc::make_mut(&mut self.statements).insert(formula, digest);
        digest
    }

    /// The digest of some formulas that introduce `own` under the given names and arities.
    pub fn group(
        &mut self,
        principle: &str,
        names: &[(Symbol, usize)],
        own: &[Func],
        formulas: &[Term],
    ) -> Digest {
        let mut encoding = Encoding { own, ..Encoding::default() };
        encoding.number(b'N', names.len());
        for &(name, arity) in names {
            write_symbol(&mut encoding.out, name);
            encoding.number(b'a', arity);
        }
        formulas.iter().for_each(|&formula| encoding.term(formula, self));
        of_parts([principle.as_bytes(), &encoding.out])
    }

    fn func(&mut self, func: Func) -> Digest {
        if let Some(&known) = self.funcs.get(&func) {
            return known;
        }
        let signature = |func: &Func| (func.name(), func.arity());
        let Some(introduction) = func.introduction() else {
            let principle = if func.is_introduced() { "built in" } else { "arbitrary" };
            let digest = self.group(principle, &[signature(&func)], &[], &[]);
            if func.is_introduced() {
                Arc::make_mut(&mut self.funcs).insert(func, digest);
            }
            return digest;
        };
        let principle = match introduction.principle {
            Principle::Define { .. } => "define",
            Principle::Choose { .. } => "choose",
            Principle::Constrain { .. } => "constrain",
        };
        let names: Vec<_> = introduction.funcs.iter().map(signature).collect();
        let group = self.group(principle, &names, &introduction.funcs, &introduction.axioms);
        for (index, &member) in introduction.funcs.iter().enumerate() {
            let digest = of_parts([&group[..], &(index as u64).to_le_bytes()]);
            Arc::make_mut(&mut self.funcs).insert(member, digest);
        }
        self.funcs[&func]
    }
}
