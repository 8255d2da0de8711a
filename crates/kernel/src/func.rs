//! Function symbols. Each is an identity, not a name, and gets its meaning at most once.

use crate::intern::identity;
use crate::theorem::{Basis, Theorem};
use crate::{Symbol, Term};
use std::fmt;
use std::sync::{Arc, LazyLock, OnceLock};

macro_rules! builtins {
    ($($variant:ident $home:ident $name:literal $arity:literal,)*) => {
        /// The functions that the kernel knows: the primitives, then those that it defines itself.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin { $($variant,)* }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$(Builtin::$variant,)*];
        }

        static BUILTINS: LazyLock<Vec<Func>> = LazyLock::new(|| {
            vec![$(Func::create(Symbol::$home($name), $arity, Some(Builtin::$variant)),)*]
        });
    };
}

builtins! {
    If lisp "IF" 3,
    Equal lisp "EQUAL" 2,
    Cons lisp "CONS" 2,
    Car lisp "CAR" 1,
    Cdr lisp "CDR" 1,
    Consp lisp "CONSP" 1,
    Numberp acl2 "ACL2-NUMBERP" 1,
    Integerp lisp "INTEGERP" 1,
    Rationalp lisp "RATIONALP" 1,
    ComplexRationalp acl2 "COMPLEX-RATIONALP" 1,
    Plus acl2 "BINARY-+" 2,
    Times acl2 "BINARY-*" 2,
    Negate acl2 "UNARY--" 1,
    Reciprocal acl2 "UNARY-/" 1,
    Less lisp "<" 2,
    Numerator lisp "NUMERATOR" 1,
    Denominator lisp "DENOMINATOR" 1,
    Complex lisp "COMPLEX" 2,
    Realpart lisp "REALPART" 1,
    Imagpart lisp "IMAGPART" 1,
    Characterp lisp "CHARACTERP" 1,
    CharCode lisp "CHAR-CODE" 1,
    CodeChar lisp "CODE-CHAR" 1,
    Stringp lisp "STRINGP" 1,
    Coerce lisp "COERCE" 2,
    Symbolp lisp "SYMBOLP" 1,
    SymbolName lisp "SYMBOL-NAME" 1,
    SymbolPackageName acl2 "SYMBOL-PACKAGE-NAME" 1,
    Intern acl2 "INTERN-IN-PACKAGE-OF-SYMBOL" 2,
    PkgWitness acl2 "PKG-WITNESS" 1,
    PkgImports acl2 "PKG-IMPORTS" 1,
    BadAtomLeq acl2 "BAD-ATOM<=" 2,

    Not lisp "NOT" 1,
    Implies acl2 "IMPLIES" 2,
    Iff acl2 "IFF" 2,
    TrueListp acl2 "TRUE-LISTP" 1,
    ConsCount acl2 "CONS-COUNT" 1,
    Natp acl2 "NATP" 1,
    Posp acl2 "POSP" 1,
    Zip acl2 "ZIP" 1,
    Fix acl2 "FIX" 1,
    Ifix acl2 "IFIX" 1,
    Nfix acl2 "NFIX" 1,
    Quotient acl2 "NONNEGATIVE-INTEGER-QUOTIENT" 2,
    Expt lisp "EXPT" 2,
    CharacterListp acl2 "CHARACTER-LISTP" 1,
    MakeCharacterList acl2 "MAKE-CHARACTER-LIST" 1,
    BadAtom acl2 "BAD-ATOM" 1,
    OFinp acl2 "O-FINP" 1,
    OFirstExpt acl2 "O-FIRST-EXPT" 1,
    OFirstCoeff acl2 "O-FIRST-COEFF" 1,
    ORst acl2 "O-RST" 1,
    OLess acl2 "O<" 2,
    OP acl2 "O-P" 1,
}

impl Builtin {
    #[inline]
    pub fn func(self) -> Func {
        BUILTINS[self as usize]
    }

    /// Whether it has axioms in place of a definition.
    pub fn is_primitive(self) -> bool {
        (self as usize) < Builtin::Not as usize
    }

    /// The term that applies this function.
    pub fn of<const N: usize>(self, args: [Term; N]) -> Term {
        Term::app(self.func(), &args)
    }
}

/// The right side of a defining equation.
#[derive(Debug)]
pub struct Definition {
    pub formals: Vec<Symbol>,
    pub body: Term,
}

/// The act that gave some functions their meaning, with all that is needed to repeat it.
#[derive(Debug)]
pub struct Introduction {
    pub funcs: Vec<Func>,
    /// All that is known of `funcs`; a functional instance must satisfy these.
    pub axioms: Vec<Term>,
    pub principle: Principle,
    pub(crate) basis: Basis,
}

impl Introduction {
    /// What it rests on that the functions exist.
    pub fn basis(&self) -> &Basis {
        &self.basis
    }
}

#[derive(Debug)]
pub enum Principle {
    /// See [`define`](crate::define). There is one measure for each function, or none at all.
    Define { definitions: Vec<Definition>, measures: Vec<Term>, termination: Vec<Theorem> },
    /// See [`choose`](crate::choose).
    Choose { formals: Vec<Symbol>, bound: Vec<Symbol>, body: Term },
    /// See [`constrain`](crate::constrain).
    Constrain { witnesses: Vec<Func>, theorems: Vec<Theorem> },
}

struct FuncData {
    name: Symbol,
    arity: usize,
    hash: u32,
    builtin: Option<Builtin>,
    /// The introduction, and this function's place in it.
    meaning: OnceLock<(Arc<Introduction>, usize)>,
}

/// A function symbol. Until it is introduced nothing is known of it.
#[derive(Clone, Copy)]
pub struct Func(&'static FuncData);
identity!(Func);

impl Func {
    /// A new function symbol, different from every other, whatever its name.
    pub fn declare(name: Symbol, arity: usize) -> Func {
        Func::create(name, arity, None)
    }

    fn create(name: Symbol, arity: usize, builtin: Option<Builtin>) -> Func {
        let (hash, meaning) = (name.digest(), OnceLock::new());
        Func(Box::leak(Box::new(FuncData { name, arity, hash, builtin, meaning })))
    }

    pub fn name(self) -> Symbol {
        self.0.name
    }

    pub fn arity(self) -> usize {
        self.0.arity
    }

    #[inline]
    pub fn builtin(self) -> Option<Builtin> {
        self.0.builtin
    }

    /// `None` for a built-in function, and for one that is only declared.
    pub fn introduction(self) -> Option<&'static Arc<Introduction>> {
        self.0.meaning.get().map(|(introduction, _)| introduction)
    }

    pub fn is_introduced(self) -> bool {
        self.0.builtin.is_some() || self.0.meaning.get().is_some()
    }

    /// `None` for primitive, constrained and merely declared functions.
    #[inline]
    pub fn definition(self) -> Option<&'static Definition> {
        if let Some(builtin) = self.0.builtin {
            return crate::logic::definition(builtin);
        }
        let (introduction, index) = self.0.meaning.get()?;
        match &introduction.principle {
            Principle::Define { definitions, .. } => definitions.get(*index),
            _ => None,
        }
    }

    pub(crate) fn introduce(self, introduction: Arc<Introduction>, index: usize) -> bool {
        self.0.meaning.set((introduction, index)).is_ok()
    }

    pub(crate) fn digest(self) -> u32 {
        self.0.hash
    }
}

impl fmt::Debug for Func {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name().fmt(out)
    }
}
