//! What the names mean at one point of a book.

use crate::forms::{brief, call, word};
use crate::translate::{self, Translator};
use crate::{Defaults, Description, Digest, Effect, Entry, Error, Function, Lasting, Location};
use crate::{Map, Meaning, Origin, Result};
use clockstep_eval::Program;
use clockstep_kernel::{Builtin, Func, Package, Packages, Symbol, Term, Theorem, Value};
use clockstep_prover::{Database, Rune};
use clockstep_syntax::{Printer, ReadContext, acl2, acl2_package, standard_packages};
use std::sync::{Arc, atomic::AtomicBool};

/// Tests for the names of events, which another crate runs.
#[derive(Clone, Copy)]
pub struct EventNames {
    pub is_event: fn(&str) -> bool,
    /// Whether it cannot be given another meaning.
    pub is_reserved: fn(&str) -> bool,
}

/// A persistent value: cloning takes constant time, and to undo is to keep the old one.
#[derive(Clone)]
pub struct World {
    pub(crate) packages: Packages,
    pub(crate) entries: Map<Symbol, Entry>,
    pub(crate) database: Database,
    pub(crate) program: Program,
    /// Each is an association list.
    pub(crate) tables: Map<Symbol, Value>,
    /// Those that effects have brought: corollaries, termination and hidden names too.
    theorems: rpds::ListSync<Theorem>,
    /// The books that are included, and the `encapsulate` forms that have run.
    pub(crate) done: Map<Digest, Vec<Symbol>>,
    pub(crate) announced: Map<Symbol, ()>,
    pub(crate) invariants: rpds::ListSync<crate::theory::Invariant>,
    /// The rules at the end of the prelude. `None` until then.
    pub(crate) ground_zero: Option<Database>,
    /// The built-in names that a book may define for itself, since they were once free.
    yielding: Value,
    /// Whether nothing but packages has been added to the prelude.
    pub(crate) is_pristine: bool,
    pub(crate) event_names: EventNames,
    /// Whether a bundled book stands in for a library that has other rule names.
    #[doc(hidden)]
    pub tolerates_unknown_rules: bool,
    #[doc(hidden)]
    pub stobj_values: Map<Symbol, Value>,

    // An included book leaves the fields from here on as they were.
    pub(crate) log: rpds::VectorSync<Effect>,
    #[doc(hidden)]
    pub package: Package,
    #[doc(hidden)]
    pub defaults: Defaults,
    #[doc(hidden)]
    pub checks_guards: bool,
    /// The state globals that code has set.
    pub(crate) globals: Value,
    #[doc(hidden)]
    pub traced: Vec<Func>,
    #[doc(hidden)]
    pub stop: Arc<AtomicBool>,
    #[doc(hidden)]
    pub lasting: Lasting,
}

#[doc(hidden)]
impl World {
    /// The kernel's primitives, and nothing else.
    pub fn primitive(event_names: EventNames, stop: Arc<AtomicBool>) -> World {
        let mut world = World {
            packages: standard_packages(),
            entries: Map::default(),
            database: Database::default(),
            program: Program::new(),
            tables: Map::default(),
            theorems: rpds::List::new_sync(),
            done: Map::default(),
            announced: Map::default(),
            invariants: rpds::List::new_sync(),
            ground_zero: None,
            yielding: Value::NIL,
            is_pristine: false,
            event_names,
            tolerates_unknown_rules: false,
            stobj_values: Map::default(),
            log: rpds::Vector::new_sync(),
            package: acl2_package(),
            defaults: Defaults::default(),
            checks_guards: true,
            globals: Value::NIL,
            traced: Vec::new(),
            stop,
            lasting: Lasting::default(),
        };
        let location = Location::new("the kernel", "");
        let mut add = |name: Symbol, meaning| {
            let (form, location) = (form!["PRIMITIVE", name], location.clone());
            let origin = Origin { form, location, is_bundled: true };
            world.entries.insert_mut(name, Entry { meaning, runes: Vec::new(), origin });
        };
        for func in Builtin::ALL.iter().filter(|it| it.is_primitive()).map(|it| it.func()) {
            let formals = ["X", "Y", "Z"][..func.arity()].iter().map(|name| acl2(name)).collect();
            add(func.name(), Meaning::Function(Arc::new(Function::bare(func, formals))));
        }
        for (name, symbols) in [
            ("*ACL2-EXPORTS*", clockstep_syntax::acl2_exports()),
            (
                "*COMMON-LISP-SYMBOLS-FROM-MAIN-LISP-PACKAGE*",
                clockstep_syntax::common_lisp_symbols(),
            ),
        ] {
            let value = crate::forms::list(symbols.iter().copied());
            add(acl2(name), Meaning::Constant(Term::quote(value)));
        }
        world
    }

    /// Ends the prelude.
    pub fn at_ground_zero(mut self) -> World {
        (self.ground_zero, self.is_pristine) = (Some(self.database.clone()), true);
        self.yielding = self.table(acl2("YIELDING-NAMES")).car().cdr().clone();
        self
    }

    /// The world as the start of a book, which has no effects yet.
    pub fn without_history(mut self) -> World {
        (self.log, self.lasting) = Default::default();
        self
    }

    pub fn ground_zero(&self) -> Option<&Database> {
        self.ground_zero.as_ref()
    }

    /// Whether nothing but packages has been added to the prelude.
    pub fn is_pristine(&self) -> bool {
        self.is_pristine
    }

    /// Becomes what a pristine world with the same packages became by including a book.
    pub fn adopt(&mut self, other: World) {
        let World { log, package, defaults, checks_guards, globals, traced, stop, lasting, .. } =
            self.clone();
        *self = World {
            log,
            package,
            defaults,
            checks_guards,
            globals,
            traced,
            stop,
            lasting,
            ..other
        };
    }

    /// Whether the book or the `encapsulate` with this digest is part of the world.
    pub fn has_run(&self, digest: &Digest) -> bool {
        self.done.contains_key(digest)
    }

    pub fn is_announced(&self, name: Symbol) -> bool {
        self.announced.contains_key(&name)
    }

    pub fn note_run(&mut self, digest: Digest) {
        self.is_pristine = false;
        self.done.insert_mut(digest, Vec::new());
    }

    /// The functions and theorems that the `encapsulate` with this digest introduced.
    pub fn names_from(&self, digest: &Digest) -> Vec<Symbol> {
        self.done.get(digest).cloned().unwrap_or_default()
    }

    pub(crate) fn show_theorem(&mut self, theorem: &Theorem) {
        self.theorems.push_front_mut(theorem.clone());
    }

    /// The theorems that the prover can use here, named or not.
    pub fn visible_theorems(&self) -> std::vec::IntoIter<&Theorem> {
        Vec::from_iter(&self.theorems).into_iter()
    }

    pub fn entry(&self, name: Symbol) -> Option<&Entry> {
        self.entries.get(&name)
    }

    pub fn meaning(&self, name: Symbol) -> Option<&Meaning> {
        self.entries.get(&name).map(|entry| &entry.meaning)
    }

    /// The prelude may use a function that the kernel defines before it restates the definition.
    pub fn kernel_function(&self, name: Symbol) -> Option<Func> {
        let builtins = if self.ground_zero.is_none() { Builtin::ALL } else { &[] };
        builtins.iter().map(|builtin| builtin.func()).find(|func| func.name() == name)
    }

    pub fn is_stobj(&self, name: Symbol) -> bool {
        matches!(self.meaning(name), Some(Meaning::Stobj { .. }))
    }

    pub fn table_entry(&self, table: &str, key: &Value) -> Option<&Value> {
        self.tables.get(&acl2(table))?.iter().find(|pair| pair.car() == key).map(Value::cdr)
    }

    /// The function that a macro such as `append` stands for in theories and hints.
    pub fn dealias(&self, name: Symbol) -> Symbol {
        match self.meaning(name) {
            None => translate::alias(word(name)).or_else(|| self.inlined(name)),
            Some(Meaning::Macro(_)) => {
                self.table_entry("MACRO-ALIASES-TABLE", &name.into()).and_then(Value::as_symbol)
            }
            Some(_) => None,
        }
        .unwrap_or(name)
    }

    /// ACL2's `defun-inline` puts a suffix on the function's name. Ours does not.
    pub(crate) fn inlined(&self, name: Symbol) -> Option<Symbol> {
        let stem = ["$INLINE", "$NOTINLINE"].iter().find_map(|it| name.name().strip_suffix(it))?;
        let is_inline = |it: &&Entry| crate::forms::head(&it.origin.form).ends_with("INLINE");
        let package = self.packages.get(name.package())?;
        Some(package.intern(stem)).filter(|&stem| self.entry(stem).filter(is_inline).is_some())
    }

    /// The function of this name or alias.
    pub fn resolve_function(&self, name: &Value) -> Result<&Arc<Function>> {
        let name = crate::forms::symbol(name)?;
        self.function(self.dealias(name)).ok_or_else(|| self.unknown("function", name))
    }

    pub fn spell(&self, name: Symbol) -> String {
        self.printer().symbol(name)
    }

    pub fn was_defined_by(&self, name: Symbol, form: &Value) -> bool {
        self.entry(name).is_some_and(|entry| entry.origin.form == *form)
    }

    /// The theorem behind a rule: a corollary, a named theorem or a definition.
    pub fn theorem_of_rule(&self, rune: Rune) -> Option<&Theorem> {
        let entry = self.entry(rune.name)?;
        let Meaning::Theorem(_, rules) = &entry.meaning else { return self.theorem(rune.name) };
        let mut used = rules.iter().filter(|rule| rule.kind.is_some()).zip(&entry.runes);
        used.find(|(_, known)| **known == rune).map(|(rule, _)| &rule.theorem)
    }

    /// Refuses a name that cannot be given a meaning.
    pub fn require_new(&self, name: Symbol) -> Result<()> {
        if name.is_keyword() || [Symbol::T, Symbol::NIL].contains(&name) {
            refuse!("{} cannot be defined", brief(name));
        }
        let is_bundled = self.entry(name).is_none_or(|entry| entry.origin.is_bundled);
        if is_bundled && self.yielding.iter().any(|it| it.as_symbol() == Some(name)) {
            return Ok(());
        }
        if let Some(old) = self.entry(name).and_then(|_| self.describe(name)) {
            let message = format!("{} is already defined, differently", self.spell(name));
            let shown = self.printer().abbreviate(6, 12).pretty(&old.form);
            let note = format!("the {} is at {}:\n{shown}", old.kind, old.location);
            return Err(Error::new(message).note(note));
        }
        if translate::is_native(word(name)) || (self.event_names.is_reserved)(word(name)) {
            refuse!("{} is built in, and cannot be defined again", self.spell(name));
        }
        Ok(())
    }
}

impl World {
    pub fn package(&self) -> Package {
        self.package.clone()
    }

    pub fn packages(&self) -> &Packages {
        &self.packages
    }

    pub fn database(&self) -> &Database {
        &self.database
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// In no particular order.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.entries.keys().copied()
    }

    pub fn function(&self, name: Symbol) -> Option<&Arc<Function>> {
        let Meaning::Function(function) = self.meaning(name)? else { return None };
        Some(function)
    }

    pub fn function_of(&self, func: Func) -> Option<&Arc<Function>> {
        self.function(func.name()).filter(|function| function.func == func)
    }

    /// A theorem, or the axiom that introduced a function.
    pub fn theorem(&self, name: Symbol) -> Option<&Theorem> {
        match self.meaning(name)? {
            Meaning::Theorem(theorem, _) => Some(theorem),
            Meaning::Function(function) => function.definition.as_ref(),
            _ => None,
        }
    }

    pub fn constant(&self, name: Symbol) -> Option<&Value> {
        let Meaning::Constant(term) = self.meaning(name)? else { return None };
        term.value()
    }

    pub fn describe(&self, name: Symbol) -> Option<Description> {
        let Entry { meaning, runes, origin: Origin { form, location, .. } } =
            self.entries.get(&name).or_else(|| self.entries.get(&self.dealias(name)))?;
        let kind = match meaning {
            Meaning::Function(_) => "function",
            Meaning::Macro(_) => "macro",
            Meaning::Constant(_) => "constant",
            Meaning::Theorem(..) => "theorem",
            Meaning::Theory(_) => "theory",
            Meaning::Label(_) => "label",
            Meaning::Stobj { .. } => "stobj",
        };
        let (form, location, runes) = (form.clone(), location.clone(), runes.clone());
        Some(Description { kind, form, location, runes })
    }

    /// The association list of a table.
    pub fn table(&self, name: Symbol) -> Value {
        self.tables.get(&name).cloned().unwrap_or(Value::NIL)
    }

    /// The error for a name that means nothing, with what may have been meant.
    pub fn unknown(&self, what: &str, name: Symbol) -> Error {
        let message = format!("there is no {what} named {}", self.spell(name));
        let others = self.names().filter(|&other| other != name);
        let mut error = Error::new(message).suggesting(name.name(), others.map(Symbol::name));
        error.missing = Some(name);
        error
    }

    /// Translates a formula, as `defthm` does.
    pub fn translate(&self, form: &Value) -> Result<Term> {
        Translator::formula(self).logical(form)
    }

    /// A form that translates to the term, as a user would write it.
    pub fn untranslate(&self, term: Term) -> Value {
        translate::untranslate(self, term)
    }

    /// A clause as the implication that a user would write.
    pub fn untranslate_clause(&self, clause: &[Term]) -> Value {
        let Some((&conclusion, others)) = clause.split_last() else { return Value::NIL };
        let hypothesis = |literal: &Term| match literal.as_builtin() {
            Some((Builtin::Not, &[hypothesis])) => self.untranslate(hypothesis),
            _ => self.untranslate(Builtin::Not.of([*literal])),
        };
        match others {
            [] => self.untranslate(conclusion),
            [only] => form!["IMPLIES", hypothesis(only), self.untranslate(conclusion)],
            _ => form![
                "IMPLIES",
                call("AND", others.iter().map(hypothesis)),
                self.untranslate(conclusion)
            ],
        }
    }

    /// The term as the logic has it, with no macros.
    pub fn quotation(&self, term: Term) -> Value {
        translate::quotation(term, &mut Default::default())
    }

    /// The form itself, unless it is the call of a macro.
    pub fn macroexpand1(&self, form: &Value) -> Result<Value> {
        Ok(translate::expand(self, form)?
            .or_else(|| translate::expand_special(self, form))
            .unwrap_or_else(|| form.clone()))
    }

    pub fn printer(&self) -> Printer {
        Printer::new(self.package())
    }

    /// Pretty-prints in the current package.
    pub fn show(&self, value: &Value) -> String {
        self.printer().within(1 << 22).pretty(value)
    }

    /// The forms of a text, in the current package.
    pub fn read(&self, text: &str) -> Result<Vec<Value>> {
        let constant = |name| self.constant(name).cloned();
        let context = ReadContext::new(&self.packages, self.package());
        match clockstep_syntax::read_all(text, &context.with_constants(&constant).without_spans()) {
            Ok(forms) => Ok(forms.into_iter().map(|form| form.value).collect()),
            Err(error) => Err(Error::new(error.to_string())),
        }
    }
}
