//! Shows what a certificate established, so that no two different things look alike.
//!
//! The kernel tells functions apart by identity, and a certificate may give two the same name,
//! or give one the name `equal`. Each after the first is shown with a number: `|EQUAL#2|`.

use super::{Error, Replayed};
use clockstep_kernel::{
    Assumption, Basis, Builtin, Derivation, Func, Kind, Package, Packages, Principle, Symbol, Term,
    Theorem, Value, with_stack,
};
use clockstep_syntax::{Printer, acl2_package, standard_packages};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// Operators that are shown in place of calls, so no function may be shown under their names.
const NOTATION: [&str; 10] = ["AND", "OR", "LET", "QUOTE", "LAMBDA", "+", "*", "-", "/", "<="];
/// A formula larger than this, written out, is shown only in part.
const SIZE_LIMIT: usize = 200_000;

/// The text of a certificate's results.
pub struct Statements {
    /// Names and formulas.
    pub theorems: Vec<(String, String)>,
    /// All that the theorems rest on without proof: names and formulas.
    pub assumptions: Vec<(String, String)>,
    /// Of every function that occurs in these, and so on down to the primitives.
    pub definitions: Vec<Meaning>,
    /// The names and imports of the users' packages whose definitions matter.
    pub packages: Vec<(String, String)>,
}

/// All that is known of some functions.
pub struct Meaning {
    /// `define`, `choose` or `constrain`; or `declare` if nothing is known.
    pub principle: &'static str,
    pub functions: Vec<String>,
    pub axioms: Vec<String>,
    /// Whether the certificate claims it, besides needing it.
    pub is_claimed: bool,
}

impl Statements {
    /// Fails if a claim has hypotheses, or does not say that its term is true, or has a symbol
    /// that no text denotes.
    pub fn of(replayed: &Replayed) -> Result<Statements, Error> {
        let mut shower = Shower::new(&replayed.package);
        let (mut theorems, mut claimed) = (Vec::new(), FxHashSet::default());
        for (name, theorem) in &replayed.claims {
            let formula = theorem.formula()?;
            let is_its_axiom = |func: &Func| {
                func.name() == *name
                    && func.introduction().is_some_and(|it| it.axioms.contains(&formula))
            };
            match formula.funcs().into_iter().find(is_its_axiom) {
                Some(func) => {
                    shower.alias(func);
                    claimed.insert(func);
                }
                None if matches!(theorem.derivation(), Derivation::Assumed(_)) => {}
                None => theorems.push(shower.named(*name, formula)),
            }
        }
        let (assumptions, packages) = premises(&replayed.claims);
        let assumptions = assumptions.iter().map(|it| shower.assumption(it)).collect();
        let standard = standard_packages();
        let packages = packages.iter().filter(|it| standard.get(it.name()).is_none()).map(|it| {
            let imports = Value::list(it.imports().iter().map(|&name| shower.atom(name.into())));
            (it.name().to_owned(), Printer::acl2().escaping().pretty(&imports))
        });
        let packages = packages.collect();
        let definitions = shower.definitions(&claimed);
        let statements = Statements { theorems, assumptions, definitions, packages };
        match shower.has_met_impostor {
            true => Err(Error::Malformed("a symbol has the name of one that its package imports")),
            false => Ok(statements),
        }
    }
}

/// What the claims rest on, and what the axioms of their functions do. Those are shown too, and a
/// claim need not have used them.
fn premises(claims: &[(Symbol, Theorem)]) -> (Vec<Assumption>, Vec<Package>) {
    let (mut assumptions, mut packages) = (Vec::new(), Vec::new());
    let mut bases: VecDeque<&Basis> = claims.iter().map(|(_, it)| it.basis()).collect();
    let mut formulas: Vec<Term> = claims.iter().map(|(_, it)| it.term()).collect();
    let mut seen = FxHashSet::default();
    loop {
        if let Some(basis) = bases.pop_front() {
            let known = assumptions.len();
            add_new(&mut assumptions, basis.assumptions());
            add_new(&mut packages, basis.packages());
            formulas.extend(assumptions[known..].iter().map(|it| it.formula));
        } else if let Some(formula) = formulas.pop() {
            let new = formula.funcs().into_iter().filter(|&func| seen.insert(func));
            for introduction in new.filter_map(Func::introduction) {
                bases.push_back(introduction.basis());
                formulas.extend(&introduction.axioms);
            }
        } else {
            return (assumptions, packages);
        }
    }
}

/// The package, or `ACL2` if it poses as a standard one or has its own `T` or `NIL`.
pub(super) fn fit_to_show_in(package: Package) -> Package {
    let is_honest = standard_packages().add(package.clone())
        && [Symbol::T, Symbol::NIL].iter().all(|&it| package.intern(it.name()) == it);
    if is_honest { package } else { acl2_package() }
}

fn add_new<T: Clone + PartialEq>(known: &mut Vec<T>, items: &[T]) {
    for item in items {
        if !known.contains(item) {
            known.push(item.clone());
        }
    }
}

struct Shower<'a> {
    package: &'a Package,
    printer: Printer,
    /// The names that are taken, as printed.
    taken: FxHashSet<String>,
    aliases: FxHashMap<Func, Symbol>,
    /// The functions shown so far, in order.
    shown: Vec<Func>,
    room: usize,
    standard: Packages,
    has_met_impostor: bool,
}

impl<'a> Shower<'a> {
    fn new(package: &'a Package) -> Shower<'a> {
        let printer = Printer::new(package.clone()).escaping();
        let builtins = Builtin::ALL.iter().map(|builtin| builtin.func().name());
        let reserved = NOTATION.into_iter().chain(builtins.clone().map(Symbol::name));
        let taken =
            reserved.map(String::from).chain(builtins.map(|it| printer.symbol(it))).collect();
        let (aliases, shown) = Default::default();
        let (standard, has_met_impostor) = (standard_packages(), false);
        Shower { package, printer, taken, aliases, shown, room: 0, standard, has_met_impostor }
    }

    /// To the kernel a symbol `NIL` whose home is `ACL2` is not `nil`, but it would look like it.
    fn atom(&mut self, value: Value) -> Value {
        if let Some(symbol) = value.as_symbol() {
            let mut packages = self.standard.iter().chain([self.package]);
            self.has_met_impostor |= packages
                .any(|it| it.name() == symbol.package() && it.intern(symbol.name()) != symbol);
        }
        value
    }

    fn named(&mut self, name: Symbol, formula: Term) -> (String, String) {
        (self.printer.symbol(name), self.formula(formula))
    }

    /// A functional instance must satisfy an axiom, but is free to use a skipped proof.
    fn assumption(&mut self, assumption: &Assumption) -> (String, String) {
        let (name, formula) = self.named(assumption.name, assumption.formula);
        let note = "\n; a skipped proof, assumed of all functions that meet the same constraints";
        (name, formula + if assumption.is_axiom { "" } else { note })
    }

    fn formula(&mut self, formula: Term) -> String {
        // Even the functions of a part that is left out have their definitions shown.
        for func in formula.funcs() {
            self.alias(func);
        }
        self.room = SIZE_LIMIT;
        let form = self.form(formula);
        self.printer.pretty(&form)
    }

    fn definitions(&mut self, claimed: &FxHashSet<Func>) -> Vec<Meaning> {
        let (mut definitions, mut done, mut next) = (Vec::new(), FxHashSet::default(), 0);
        while let Some(&func) = self.shown.get(next) {
            next += 1;
            let (principle, funcs, axioms) = match func.introduction() {
                _ if done.contains(&func) => continue,
                None => ("declare", &[func][..], &[][..]),
                Some(it) => match it.principle {
                    Principle::Define { .. } => ("define", &it.funcs[..], &it.axioms[..]),
                    Principle::Choose { .. } => ("choose", &it.funcs[..], &it.axioms[..]),
                    Principle::Constrain { .. } => ("constrain", &it.funcs[..], &it.axioms[..]),
                },
            };
            done.extend(funcs.iter().copied());
            let aliases: Vec<Symbol> = funcs.iter().map(|&func| self.alias(func)).collect();
            definitions.push(Meaning {
                principle,
                functions: aliases.iter().map(|&alias| self.printer.symbol(alias)).collect(),
                axioms: axioms.iter().map(|&axiom| self.formula(axiom)).collect(),
                is_claimed: funcs.iter().any(|func| claimed.contains(func)),
            });
        }
        definitions
    }

    fn alias(&mut self, func: Func) -> Symbol {
        let name = func.name();
        if func.builtin().is_some() {
            return name;
        }
        *self.aliases.entry(func).or_insert_with(|| {
            self.shown.push(func);
            let numbered = |count| self.package.intern(&format!("{}#{count}", name.name()));
            let mut candidates = [name].into_iter().chain((2u64..).map(numbered));
            candidates.find(|&it| self.taken.insert(self.printer.symbol(it))).unwrap_or(name)
        })
    }

    fn word(&self, name: &str) -> Value {
        self.package.intern(name).into()
    }

    /// Spends room for one node, unless there is none left.
    fn fits(&mut self) -> bool {
        self.room = self.room.saturating_sub(1);
        self.room > 0
    }

    fn constant(&mut self, value: &Value) -> Value {
        let (mut items, mut rest) = (Vec::new(), value);
        while let Some((item, tail)) = rest.as_cons() {
            if !self.fits() {
                return Value::list_onto(items, self.word("<left out>"));
            }
            items.push(with_stack(|| self.constant(item)));
            rest = tail;
        }
        Value::list_onto(items, self.atom(rest.clone()))
    }

    fn form(&mut self, term: Term) -> Value {
        if !self.fits() {
            return self.word("<left out>");
        }
        let is_constant = |name: Symbol| name.is_keyword() || ["T", "NIL"].contains(&name.name());
        match term.kind() {
            Kind::Var(name) if is_constant(*name) => {
                Value::list([Value::string("variable"), self.atom((*name).into())])
            }
            Kind::Var(name) => self.atom((*name).into()),
            Kind::Quote(value @ Value::Symbol(name)) if is_constant(*name) => self.constant(value),
            Kind::Quote(value @ (Value::Symbol(_) | Value::Cons(_))) => {
                Value::list([Symbol::lisp("QUOTE").into(), self.constant(value)])
            }
            Kind::Quote(value) => value.clone(),
            Kind::Let { formals, body, args } => {
                let changed =
                    formals.iter().zip(args).filter(|(name, arg)| Term::var(**name) != **arg);
                let pairs: Vec<Value> = changed
                    .map(|(name, arg)| {
                        Value::list([self.atom((*name).into()), with_stack(|| self.form(*arg))])
                    })
                    .collect();
                Value::list([self.word("LET"), Value::list(pairs), with_stack(|| self.form(*body))])
            }
            Kind::App(func, args) => {
                let (head, args) = match notation(term) {
                    Some((name, operands)) => (self.word(name), operands),
                    None => (self.alias(*func).into(), args.to_vec()),
                };
                Value::cons(
                    head,
                    Value::list(args.iter().map(|&arg| with_stack(|| self.form(arg)))),
                )
            }
        }
    }
}

/// The operator and operands with which a user writes this call.
fn notation(term: Term) -> Option<(&'static str, Vec<Term>)> {
    let binary = |term: Term| match term.as_builtin()? {
        (Builtin::If, &[a, b, c]) if c == Term::nil() => Some(("AND", a, b)),
        (Builtin::If, &[a, b, c]) if a == b => Some(("OR", a, c)),
        (Builtin::Plus, &[a, b]) => Some(("+", a, b)),
        (Builtin::Times, &[a, b]) => Some(("*", a, b)),
        _ => None,
    };
    if let Some((name, first, mut rest)) = binary(term) {
        let mut operands = vec![first];
        while let Some((_, next, tail)) = binary(rest).filter(|inner| inner.0 == name) {
            operands.push(next);
            rest = tail;
        }
        operands.push(rest);
        return Some((name, operands));
    }
    match term.as_builtin()? {
        (Builtin::Negate, args) => Some(("-", args.to_vec())),
        (Builtin::Reciprocal, args) => Some(("/", args.to_vec())),
        (Builtin::Not, &[inner]) => match inner.as_builtin()? {
            (Builtin::Less, &[a, b]) => Some(("<=", vec![b, a])),
            _ => None,
        },
        _ => None,
    }
}
