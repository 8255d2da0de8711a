//! The table of executable definitions.

use crate::StobjLayout;
use crate::code::{Code, Mode};
use crate::native::Native;
use clockstep_kernel::{Builtin, Func, Symbol, Term};
use rustc_hash::FxBuildHasher;
use std::sync::{Arc, LazyLock, OnceLock};

/// How far a function's guard can be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// In the logic, with its guard unverified: every call that it makes is checked.
    Logic,
    /// Guard-verified: once its own guard holds, nothing below it is checked.
    Verified,
    /// A `:program` function: its own guard is checked, and nothing below it.
    Program,
}

/// What a function executes.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Symbol,
    pub formals: Vec<Symbol>,
    /// The body with each `mbe` replaced by its `:logic` part. Unlike the kernel's, it may keep
    /// calls that are made only for their effect, as arguments of a lambda.
    pub body: Term,
    /// The body with each `mbe` replaced by its `:exec` part, if that differs.
    pub exec: Option<Term>,
    /// `None` is `t`.
    pub guard: Option<Term>,
    pub class: Class,
}

impl Definition {
    /// A definition of class [`Class::Logic`], with no guard and no `mbe`.
    pub fn new(name: Symbol, formals: Vec<Symbol>, body: Term) -> Definition {
        Definition { name, formals, body, exec: None, guard: None, class: Class::Logic }
    }
}

type LazyDefinition = LazyLock<Definition, Box<dyn FnOnce() -> Definition + Send>>;

/// A definition, with its code for each mode once that is needed. Programs share entries.
pub(crate) struct Entry {
    pub(crate) definition: Arc<LazyDefinition>,
    pub(crate) native: Option<Native>,
    pub(crate) code: [OnceLock<Box<Code>>; Mode::COUNT],
}

impl Entry {
    fn new(definition: Arc<LazyDefinition>, native: Option<Native>) -> Entry {
        Entry { definition, native, code: Default::default() }
    }

    fn lazy(make: impl FnOnce() -> Definition + Send + 'static, native: Option<Native>) -> Entry {
        Entry::new(Arc::new(LazyLock::new(Box::new(make))), native)
    }
}

/// The functions that the kernel defines run by its definitions, unless a program has its own.
static KERNEL_ENTRIES: LazyLock<Vec<Option<Entry>>> = LazyLock::new(|| {
    let entry = |builtin: &Builtin| {
        let (func, definition) = (builtin.func(), builtin.func().definition()?);
        let make =
            move || Definition::new(func.name(), definition.formals.clone(), definition.body);
        Some(Entry::lazy(make, Native::of_builtin(func)))
    };
    Builtin::ALL.iter().map(entry).collect()
});

/// Executable definitions. Cloning takes constant time, and a change affects only one clone.
#[derive(Clone)]
pub struct Program {
    entries: rpds::HashTrieMapSync<Func, Entry, FxBuildHasher>,
    /// By recognizer.
    pub(crate) layouts: rpds::HashTrieMapSync<Func, StobjLayout, FxBuildHasher>,
}

impl Default for Program {
    fn default() -> Program {
        Program {
            entries: rpds::HashTrieMap::new_with_hasher_and_ptr_kind(FxBuildHasher),
            layouts: rpds::HashTrieMap::new_with_hasher_and_ptr_kind(FxBuildHasher),
        }
    }
}

impl Program {
    /// A program that knows only the kernel's built-in functions.
    pub fn new() -> Program {
        Program::default()
    }

    /// Adds or replaces a definition, keeping any native code attached to the function.
    ///
    /// Its callees may be defined later. The kernel's primitives keep their meaning and guards.
    pub fn define(&mut self, func: Func, definition: Definition) {
        self.define_lazily(func, move || definition);
    }

    /// The same, for a definition that is made when it is first needed.
    pub fn define_lazily(
        &mut self,
        func: Func,
        make: impl FnOnce() -> Definition + Send + 'static,
    ) {
        let native = self.entries.get(&func).and_then(|entry| entry.native);
        self.entries.insert_mut(func, Entry::lazy(make, native.or(Native::of_builtin(func))));
    }

    /// Records that the function's guard is verified.
    pub fn set_verified(&mut self, func: Func) {
        if let Some(old) = self.entry(func).map(|entry| entry.definition.clone()) {
            self.define_lazily(func, move || Definition {
                class: Class::Verified,
                ..(**old).clone()
            });
        }
    }

    /// `None` for a primitive, and for a function that cannot be executed.
    pub fn definition(&self, func: Func) -> Option<&Definition> {
        self.entry(func).map(|entry| &**entry.definition)
    }

    /// Declares that `func`, already defined, is ACL2's built-in function `name`, so that native
    /// code may answer for it. False if there is none for that name and arity.
    ///
    /// `HARD-ERROR`, `ILLEGAL` and `FMT-TO-COMMENT-WINDOW` get their effects this way.
    pub fn attach_native(&mut self, func: Func, name: &str) -> bool {
        Native::named(name, func.arity()).is_some_and(|native| self.set_native(func, native))
    }

    /// Makes calls of `constrained` run `implementation`. False if their arities differ.
    pub fn attach(&mut self, constrained: Func, implementation: Func) -> bool {
        if constrained.arity() != implementation.arity() {
            return false;
        }
        let formal = |place| Symbol::acl2(&format!("X{place}"));
        let formals: Vec<Symbol> = (1..=constrained.arity()).map(formal).collect();
        let args: Vec<Term> = formals.iter().copied().map(Term::var).collect();
        let body = Term::app(implementation, &args);
        self.define(constrained, Definition::new(constrained.name(), formals, body));
        true
    }

    pub(crate) fn set_native(&mut self, func: Func, native: Native) -> bool {
        let entry = self.entry(func).map(|old| Entry::new(old.definition.clone(), Some(native)));
        entry.map(|entry| self.entries.insert_mut(func, entry)).is_some()
    }

    pub(crate) fn entry(&self, func: Func) -> Option<&Entry> {
        self.entries.get(&func).or_else(|| KERNEL_ENTRIES[func.builtin()? as usize].as_ref())
    }
}
