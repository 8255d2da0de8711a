//! Nqthm's names in a world. All are symbols of the package `NQTHM`, which imports only
//! `T` and `NIL`.

use crate::Result;
use crate::forms::{is_among, items, malformed, quote, word};
use clockstep_books::{Error, World};
use clockstep_kernel::{Symbol, Value};
use clockstep_syntax::acl2;

pub const PACKAGE: &str = "NQTHM";

/// What the translator expands, and so is no function of the world.
pub const SYNTAX: &str = "QUOTE IF COND CASE LET LIST LIST* FOR AND OR NOT IMPLIES IFF EQUAL TRUE \
    FALSE ZERO TRUEP FALSEP NLISTP LESSP GREATERP LEQ GEQ";

/// The interpreter for quoted terms. Its axioms grow with each definition, so it has none here.
pub const INTERPRETER: &str = "V&C$ V&C-APPLY$ EVAL$ APPLY$ APPLY-SUBR SUBRP FORMALS BODY \
    QUANTIFIER-INITIAL-VALUE QUANTIFIER-OPERATION";

/// The functions of Ground Zero that are shells' or axiomatised. Their bodies stay closed.
const PRIMITIVES: &str = "NUMBERP ADD1 SUB1 LISTP CONS CAR CDR LITATOM PACK UNPACK NEGATIVEP MINUS \
    NEGATIVE-GUTS COUNT";

/// The functions of Ground Zero that have definitions.
pub const DEFINED: &str = "ZEROP FIX PLUS DIFFERENCE TIMES QUOTIENT REMAINDER MAX IDENTITY APPEND \
    MEMBER UNION ADD-TO-SET ASSOC PAIRLIST STRIP-CARS SUM-CDRS FIX-COST ORD-LESSP ORDINALP";

pub fn nqthm(name: &str) -> Symbol {
    Symbol::new(PACKAGE, name)
}

/// Whether Nqthm reads this as a symbol.
pub fn is_name(name: &str) -> bool {
    let is_sign = |c: char| "$^&*_-+=~{}?<>".contains(c);
    name.starts_with(|first: char| first.is_ascii_uppercase())
        && name.chars().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit() || is_sign(c))
}

pub fn name(form: &Value) -> Result<Symbol> {
    match word(form) {
        name if is_name(name) && !is_among("T F NIL", name) => Ok(nqthm(name)),
        _ => Err(malformed(form, "is not a name")),
    }
}

/// Distinct names.
pub fn variables(form: &Value) -> Result<Vec<Symbol>> {
    let names = items(form)?
        .into_iter()
        .map(name)
        .collect::<Result<Vec<_>>>()
        .map_err(|it| it.about(form))?;
    match (1..names.len()).find(|&index| names[..index].contains(&names[index])) {
        Some(index) => Err(malformed(form, &format!("has {} twice", names[index].name()))),
        None => Ok(names),
    }
}

/// The `AD` of `CADR`.
pub fn path_of(name: &str) -> Option<&str> {
    let path = name.strip_prefix('C')?.strip_suffix('R')?;
    (!path.is_empty() && path.chars().all(|c| c == 'A' || c == 'D')).then_some(path)
}

pub fn is_built_in(name: &str) -> bool {
    [SYNTAX, INTERPRETER, PRIMITIVES, DEFINED].iter().any(|words| is_among(words, name))
        || path_of(name).is_some()
}

pub fn new_name(world: &World, form: &Value) -> Result<Symbol> {
    let name = name(form)?;
    match world.describe(name) {
        _ if is_built_in(name.name()) => {
            Err(malformed(form, "is built in, and cannot be defined again"))
        }
        Some(old) => Err(Error::new(format!("the name {} is in use", name.name()))
            .note(format!("see {}", old.location))),
        None => Ok(name),
    }
}

/// What the front end remembers between events. It is kept in tables, so a library has it too.
#[derive(Clone, Copy)]
pub enum Table {
    /// From a constructor to its base, its recognizer and its accessors.
    Shells,
    /// From a function or a lemma to the kind of its event.
    Citizens,
    /// From a theory to its names.
    Theories,
    /// From the function made for a `FOR` to that form.
    Loops,
}

impl Table {
    fn name(self) -> Symbol {
        acl2(["NQTHM-SHELLS", "NQTHM-CITIZENS", "NQTHM-THEORIES", "NQTHM-LOOPS"][self as usize])
    }

    /// The event that adds an entry.
    pub fn put(self, key: Symbol, value: Value) -> Value {
        form!["TABLE", self.name(), quote(key), quote(value)]
    }

    pub fn get(self, world: &World, key: Symbol) -> Option<Value> {
        let table = world.table(self.name());
        table
            .iter()
            .find(|entry| entry.car().as_symbol() == Some(key))
            .map(|entry| entry.cdr().clone())
    }

    /// Newest first.
    pub fn entries(self, world: &World) -> Vec<(Symbol, Value)> {
        let entry = |entry: &Value| Some((entry.car().as_symbol()?, entry.cdr().clone()));
        world.table(self.name()).iter().filter_map(entry).collect()
    }
}

/// A shell that the script has added.
pub struct Shell {
    pub constructor: Symbol,
    pub base: Option<Symbol>,
    pub recognizer: Symbol,
    pub accessors: Vec<Symbol>,
}

impl Shell {
    pub fn all(world: &World) -> Vec<Shell> {
        let shell = |(constructor, entry): (Symbol, Value)| {
            let mut names = entry.iter().filter_map(Value::as_symbol);
            let base = names.next().filter(|&base| base != Symbol::NIL);
            Some(Shell { constructor, base, recognizer: names.next()?, accessors: names.collect() })
        };
        Table::Shells.entries(world).into_iter().filter_map(shell).collect()
    }

    /// The event that records it.
    pub fn record(&self) -> Value {
        let names = [self.base.unwrap_or(Symbol::NIL), self.recognizer].into_iter();
        Table::Shells
            .put(self.constructor, crate::forms::list(names.chain(self.accessors.iter().copied())))
    }

    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        [self.constructor, self.recognizer]
            .into_iter()
            .chain(self.base)
            .chain(self.accessors.iter().copied())
    }
}
