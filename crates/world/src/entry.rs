//! What a name may mean, and the event that gave it that meaning.

use crate::Location;
use crate::translate::{self, Macro};
use clockstep_kernel::{Func, Symbol, Term, Theorem, Value};
use clockstep_prover::{Database, RuleClass, RuleKind, Rune};
use rustc_hash::FxHashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

/// The one function of this name and arity that the kernel never gives a meaning, so that a theorem
/// about it holds of any function. Macros and functions in `:program` mode are such.
pub fn uninterpreted(name: Symbol, arity: usize) -> Func {
    static ALL: LazyLock<Mutex<FxHashMap<(Symbol, usize), Func>>> = LazyLock::new(Mutex::default);
    let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
    *all.entry((name, arity)).or_insert_with(|| Func::declare(name, arity))
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Function {
    pub name: Symbol,
    pub func: Func,
    pub formals: Vec<Symbol>,
    /// The logical body. `None` for a primitive or constrained function.
    pub body: Option<Term>,
    pub guard: Term,
    pub guards_verified: bool,
    pub program_mode: bool,
    pub measure: Option<Term>,
    /// For each formal, the stobj that it is.
    pub stobjs_in: Vec<Option<Symbol>>,
    /// The same for each value returned.
    pub stobjs_out: Vec<Option<Symbol>>,
    /// The defining equation, or the axiom of a `defchoose`.
    pub definition: Option<Theorem>,
    /// The functions that it recurses with. Empty if it does not recurse.
    pub clique: Vec<Func>,
    /// The body and the guard, with their [markers](translate::markers).
    #[doc(hidden)]
    pub code: Option<Term>,
    #[doc(hidden)]
    pub guard_code: Term,
    #[doc(hidden)]
    pub is_executable: bool,
    /// Whether verified callers are sure to meet its guard.
    pub(crate) is_trusted: bool,
    /// That its recursion ends.
    #[doc(hidden)]
    pub termination: Option<Theorem>,
}

impl Function {
    /// A function of which nothing is said yet.
    #[doc(hidden)]
    pub fn bare(func: Func, formals: Vec<Symbol>) -> Function {
        Function {
            name: func.name(),
            func,
            stobjs_in: vec![None; formals.len()],
            formals,
            body: None,
            guard: Term::t(),
            guards_verified: true,
            program_mode: false,
            measure: None,
            stobjs_out: vec![None],
            definition: None,
            clique: Vec::new(),
            code: None,
            guard_code: Term::t(),
            is_executable: false,
            is_trusted: true,
            termination: None,
        }
    }

    /// Whether to verify the guard of one is to verify that of the other.
    #[doc(hidden)]
    pub fn runs_as(&self, other: &Function) -> bool {
        (self.func, self.code, self.guard_code) == (other.func, other.code, other.guard_code)
    }

    /// The body as it runs when the guard is verified: each `mbe` is its `:exec` part.
    pub fn executable(&self) -> Option<Term> {
        self.code.map(translate::markers::fast)
    }

    /// Whether guard verification leaves out some of its calls, as it does those under `ec-call`.
    pub fn has_unchecked_calls(&self) -> bool {
        use translate::markers::Marker;
        let funcs = self.code.into_iter().chain([self.guard_code]).flat_map(Term::funcs);
        funcs
            .filter_map(Marker::named)
            .any(|it| matches!(it, Marker::Unchecked | Marker::NotExecuted))
    }
}

#[derive(Clone)]
pub enum Meaning {
    Function(Arc<Function>),
    Macro(Arc<Macro>),
    Constant(Term),
    Theorem(Theorem, Arc<[Rule]>),
    Theory(Vec<Rune>),
    /// With the rules as they stood.
    Label(Box<Database>),
    Stobj {
        recognizer: Symbol,
        creator: Symbol,
    },
}

/// One of a theorem's rule classes.
#[derive(Clone)]
pub struct Rule {
    /// `None` for a class that the prover does not use.
    pub kind: Option<RuleKind>,
    /// The theorem itself, or its corollary.
    pub theorem: Theorem,
    pub class: RuleClass,
}

/// An event as it was written, and where.
#[derive(Clone)]
pub struct Origin {
    pub form: Value,
    pub location: Location,
    pub is_bundled: bool,
}

#[derive(Clone)]
pub struct Entry {
    pub meaning: Meaning,
    /// The rules that bear this name.
    pub runes: Vec<Rune>,
    pub origin: Origin,
}

/// The event that gave a name its meaning.
#[derive(Clone, Debug)]
pub struct Description {
    /// `function`, `macro`, `constant`, `theorem`, `theory`, `label` or `stobj`.
    pub kind: &'static str,
    pub form: Value,
    pub location: Location,
    /// The rules that bear the name.
    pub runes: Vec<Rune>,
}
