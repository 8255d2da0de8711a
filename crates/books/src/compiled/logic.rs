//! Terms, functions and theorems as bytes.

use super::data::stored;
use super::{Reader, Stored, Writer};
use crate::digest::Digest;
use clockstep_kernel::{
    Assumption, Builtin, Definition, Derivation, Func, Introduction, Kind, Literal,
};
use clockstep_kernel::{Principle, Symbol, Term, Theorem, Types};
use clockstep_kernel::{choose, constrain, define, with_stack};
use clockstep_world::uninterpreted;

stored! {
    Literal: |it, w| w.put(&(it.term, it.truth)), |r| Some(r.get::<Term>()?.is(r.get()?));
    Assumption: |it, w| w.put(&(it.name, it.formula, it.is_axiom)),
        |r| Some(Assumption { name: r.get()?, formula: r.get()?, is_axiom: r.get()? });
    Definition: |it, w| w.put(&(it.formals.clone(), it.body)),
        |r| Some(Definition { formals: r.get()?, body: r.get()? });
    Term: |it, w| w.once(|w| &mut w.terms, it, |w| with_stack(|| w.term(*it))),
        |r| r.once(|r| &mut r.terms, |r| with_stack(|| r.term()));
    Theorem: |it, w| w.once(|w| &mut w.theorems, it, |w| w.theorem(it)),
        |r| r.once(|r| &mut r.theorems, Reader::theorem);
    Func: |it, w| if w.refers_to(|w| &mut w.funcs, it) { Some(()) } else { w.func(*it) },
        |r| match r.get::<usize>()?.checked_sub(1) {
            Some(place) => r.funcs.get(place).copied(),
            None => r.func(),
        };
}

impl Writer<'_> {
    fn term(&mut self, term: Term) -> Option<()> {
        match term.kind() {
            Kind::Var(name) => self.tag(0).put(name),
            Kind::Quote(value) => self.tag(1).put(value),
            Kind::App(func, _) => self.tag(2).put(func),
            Kind::Let { formals, body, .. } => self.tag(3).put(&(formals.to_vec(), *body)),
        }?;
        term.args().iter().try_for_each(|arg| self.put(arg))
    }

    fn theorem(&mut self, theorem: &Theorem) -> Option<()> {
        let packages = self.book.as_mut()?.audit.basis(theorem.basis())?;
        let assumptions = theorem.basis().assumptions().to_vec();
        match theorem.derivation() {
            Derivation::Axiom(name) => self.tag(0).put(name),
            Derivation::Introduced(func, index) => self.tag(1).put(&(*func, *index)),
            _ if !theorem.types().within(Types::NON_NIL) => None,
            _ => {
                self.tag(2).put(&((theorem.hyps().to_vec(), theorem.term()), assumptions, packages))
            }
        }
    }

    fn func(&mut self, func: Func) -> Option<()> {
        let Some(introduction) = func.introduction() else {
            self.funcs.add(func);
            return match func.builtin() {
                Some(_) => self.tag(0).put(&func.name()),
                None if func != uninterpreted(func.name(), func.arity()) => None,
                None => self.tag(1).put(&(func.name(), func.arity())),
            };
        };
        let Introduction { funcs, principle, .. } = &**introduction;
        let digest = self.digests.of_introduction(introduction)?;
        let place = funcs.iter().position(|&it| it == func)?;
        funcs.iter().for_each(|&func| self.funcs.add(func));
        // A function that no included book shows, such as a witness, is written out as well.
        let is_own = match &self.book {
            Some(book) if funcs.iter().any(|func| book.own.contains(func)) => true,
            Some(book) if book.world.function_of(func).is_none() => false,
            _ => return self.tag(2).put(&(digest, place)),
        };
        let signatures: Vec<_> = funcs.iter().map(|func| (func.name(), func.arity())).collect();
        self.tag(3).put(&((digest, place), signatures, is_own))?;
        with_stack(|| match principle {
            Principle::Define { definitions, measures, termination } => {
                self.tag(0).put(definitions).and_then(|()| self.put(measures))?;
                self.put(termination)
            }
            Principle::Choose { formals, bound, body } => {
                self.tag(1).put(&(formals.clone(), bound.clone(), *body))
            }
            Principle::Constrain { witnesses, theorems } => {
                self.tag(2).put(witnesses).and_then(|()| self.put(theorems))
            }
        })
    }
}

impl Reader<'_> {
    fn args(&mut self, count: usize) -> Option<clockstep_kernel::Args> {
        (0..count).map(|_| self.get()).collect()
    }

    fn term(&mut self) -> Option<Term> {
        match self.tag()? {
            0 => self.get().map(Term::var),
            1 => self.get().map(Term::quote),
            2 => {
                let func: Func = self.get()?;
                Some(Term::app(func, &self.args(func.arity())?))
            }
            _ => {
                let (formals, body): (Vec<Symbol>, Term) = self.get()?;
                Term::lambda(&formals, body, &self.args(formals.len())?)
            }
        }
    }

    fn theorem(&mut self) -> Option<Theorem> {
        match self.tag()? {
            0 => Theorem::axiom(self.get()?),
            1 => Theorem::introduced(self.get()?, self.get()?),
            _ => Some(self.ledger.recorded(self.get()?, self.get()?, self.get()?)),
        }
    }

    fn func(&mut self) -> Option<Func> {
        let (funcs, place) = match self.tag()? {
            0 => {
                let name: Symbol = self.get()?;
                (vec![Builtin::ALL.iter().map(|it| it.func()).find(|it| it.name() == name)?], 0)
            }
            1 => (vec![uninterpreted(self.get()?, self.get()?)], 0),
            2 => {
                let (digest, place): (Digest, usize) = self.get()?;
                (self.known.funcs.get(&digest)?.clone(), place)
            }
            _ => return with_stack(|| self.introduction()),
        };
        self.funcs.extend(&funcs);
        funcs.get(place).copied()
    }

    /// The kernel introduces the functions, unless this run has them already.
    fn introduction(&mut self) -> Option<Func> {
        let (digest, place): (Digest, usize) = self.get()?;
        let (signatures, is_own): (Vec<(Symbol, usize)>, bool) = self.get()?;
        let known = self.known.funcs.get(&digest).cloned();
        let is_new = known.is_none();
        let declare = |&(name, arity): &(Symbol, usize)| Func::declare(name, arity);
        let funcs = known.unwrap_or_else(|| signatures.iter().map(declare).collect());
        self.funcs.extend(&funcs);
        let (func, first) = (*funcs.get(place)?, funcs[0]);
        let outcome = match self.tag()? {
            0 => {
                let (definitions, measures, termination) = self.get()?;
                is_new.then(|| define(funcs.clone(), definitions, measures, termination))
            }
            1 => {
                let (formals, bound, body) = self.get()?;
                is_new.then(|| choose(func, formals, bound, body))
            }
            _ => {
                let (witnesses, theorems) = self.get()?;
                is_new.then(|| constrain(funcs.clone(), witnesses, theorems))
            }
        };
        outcome.transpose().ok()?;
        self.known.digests.insert(first, digest);
        // A hidden function is not shared: a certificate could neither name it nor prove it.
        if is_own {
            self.known.funcs.insert(digest, funcs);
        }
        Some(func)
    }
}
