//! What the names mean at one point of a book.

use crate::forms::{brief, word};
use crate::place::Place;
use crate::translate::{self, Macro, Translator};
use crate::{Assumption, Error, ErrorKind, Location, Result};
use clockstep_eval::{Evaluator, Program};
use clockstep_kernel::{Builtin, Func, Package, Packages, Symbol, Term, Theorem, Value};
use clockstep_prover::{Database, Rune};
use clockstep_syntax::{Printer, ReadContext, acl2, acl2_package, standard_packages};
use rustc_hash::FxBuildHasher;
use std::sync::{Arc, atomic::AtomicBool};

/// A persistent map.
pub(crate) type Map<K, V> = rpds::HashTrieMap<K, V, archery::ArcTK, FxBuildHasher>;

#[derive(Clone, Debug)]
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
    pub(crate) code: Option<Term>,
    pub(crate) guard_code: Term,
}

impl Function {
    /// A function of which nothing is said yet.
    pub(crate) fn bare(func: Func, formals: Vec<Symbol>) -> Function {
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
        }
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
pub(crate) enum Meaning {
    Function(Arc<Function>),
    Macro(Arc<Macro>),
    Constant(Term),
    Theorem(Theorem),
    Theory(Vec<Rune>),
    /// With the rules as they stood.
    Label(Box<Database>),
    Stobj {
        recognizer: Symbol,
        creator: Symbol,
    },
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub meaning: Meaning,
    /// The rules that bear this name.
    pub runes: Vec<Rune>,
    pub form: Value,
    pub location: Location,
    pub is_bundled: bool,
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

/// Settings that last to the end of the book or `encapsulate` that makes them.
#[derive(Clone, Default)]
pub(crate) struct Defaults {
    pub program_mode: bool,
    /// `None` is ACL2's 1: verify the guards of a function that declares one.
    pub verify_guards: Option<bool>,
    pub well_founded_relation: Option<Func>,
    pub nonlinear: bool,
    pub match_once: bool,
    pub all_tests_rule: bool,
    pub step_limit: Option<u64>,
    pub book_dirs: Vec<(Symbol, Place)>,
}

/// A persistent value: cloning takes constant time, and to undo is to keep the old one.
#[derive(Clone)]
pub struct World {
    pub(crate) packages: Packages,
    pub(crate) package: Package,
    pub(crate) entries: Map<Symbol, Entry>,
    pub(crate) database: Database,
    pub(crate) program: Program,
    pub(crate) defaults: Defaults,
    /// Each is an association list.
    pub(crate) tables: Map<Symbol, Value>,
    /// The rules whose formula is not that of their theorem.
    pub(crate) corollaries: Map<Rune, Theorem>,
    pub(crate) books: Map<Place, ()>,
    /// Those that have run, each with whether it was in a bundled book.
    pub(crate) encapsulates: Map<(Value, bool), ()>,
    pub(crate) invariants: rpds::ListSync<crate::theory::Invariant>,
    /// The rules at the end of the prelude. `None` until then.
    pub(crate) ground_zero: Option<Database>,
    /// Whether a bundled book stands in for a library that has other rule names.
    pub(crate) tolerates_unknown_rules: bool,
    pub(crate) checks_guards: bool,
    pub(crate) stobj_values: Map<Symbol, Value>,
    pub(crate) traced: Vec<Func>,
    pub(crate) stop: Arc<AtomicBool>,
    pub(crate) lasting: Lasting,
}

/// What `local` does not hide.
#[derive(Clone, Default)]
pub(crate) struct Lasting {
    pub assumptions: rpds::VectorSync<Assumption>,
    /// The theorems taken from the cache or the library, named or not.
    pub imports: rpds::ListSync<Theorem>,
    /// A digest of each package ever defined. A theorem may depend on one that is out of sight.
    pub packages: Map<String, crate::digest::Digest>,
}

impl World {
    /// The kernel's primitives, and nothing else.
    pub(crate) fn primitive(stop: Arc<AtomicBool>) -> World {
        let mut world = World {
            packages: standard_packages(),
            package: acl2_package(),
            entries: Map::default(),
            database: Database::default(),
            program: Program::new(),
            defaults: Defaults::default(),
            tables: Map::default(),
            corollaries: Map::default(),
            books: Map::default(),
            encapsulates: Map::default(),
            invariants: rpds::List::new_sync(),
            ground_zero: None,
            tolerates_unknown_rules: false,
            checks_guards: true,
            stobj_values: Map::default(),
            traced: Vec::new(),
            stop,
            lasting: Lasting::default(),
        };
        let location = Location::new("the kernel", "");
        let mut add = |name: Symbol, meaning| {
            let (form, location) = (form!["PRIMITIVE", name], location.clone());
            let entry = Entry { meaning, runes: Vec::new(), form, location, is_bundled: true };
            world.entries.insert_mut(name, entry);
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

    pub fn assumptions(&self) -> Vec<Assumption> {
        self.lasting.assumptions.iter().cloned().collect()
    }

    /// In no particular order.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.entries.keys().copied()
    }

    pub(crate) fn meaning(&self, name: Symbol) -> Option<&Meaning> {
        self.entries.get(&name).map(|entry| &entry.meaning)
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
            Meaning::Theorem(theorem) => Some(theorem),
            Meaning::Function(function) => function.definition.as_ref(),
            _ => None,
        }
    }

    pub fn constant(&self, name: Symbol) -> Option<&Value> {
        let Meaning::Constant(term) = self.meaning(name)? else { return None };
        term.value()
    }

    /// The prelude may use a function that the kernel defines before it restates the definition.
    pub(crate) fn kernel_function(&self, name: Symbol) -> Option<Func> {
        let builtins = if self.ground_zero.is_none() { Builtin::ALL } else { &[] };
        builtins.iter().map(|builtin| builtin.func()).find(|func| func.name() == name)
    }

    pub(crate) fn is_stobj(&self, name: Symbol) -> bool {
        matches!(self.meaning(name), Some(Meaning::Stobj { .. }))
    }

    pub fn describe(&self, name: Symbol) -> Option<Description> {
        let Entry { meaning, form, location, runes, .. } =
            self.entries.get(&name).or_else(|| self.entries.get(&self.dealias(name)))?;
        let kind = match meaning {
            Meaning::Function(_) => "function",
            Meaning::Macro(_) => "macro",
            Meaning::Constant(_) => "constant",
            Meaning::Theorem(_) => "theorem",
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

    /// Evaluates an argument of an event, which may mention `world` and `state`.
    pub(crate) fn evaluate_argument(&self, form: &Value) -> Result<Value> {
        self.evaluate_in_state(form, Vec::new())
    }

    pub(crate) fn evaluate_in_state(
        &self,
        form: &Value,
        mut bindings: Vec<(Symbol, Value)>,
    ) -> Result<Value> {
        let implicit = ["WORLD", "STATE"].map(acl2);
        let variables: Vec<Symbol> =
            bindings.iter().map(|&(name, _)| name).chain(implicit).collect();
        let code = Translator::expression(self, &variables).runnable(form)?;
        let state = self.state_for(code);
        bindings.extend(implicit.map(|name| (name, state.clone())));
        self.run(code, &bindings, false).map_err(|error| error.about(form))
    }

    pub(crate) fn table_entry(&self, table: &str, key: &Value) -> Option<&Value> {
        self.tables.get(&acl2(table))?.iter().find(|pair| pair.car() == key).map(Value::cdr)
    }

    /// The function that a macro such as `append` stands for in theories and hints.
    pub(crate) fn dealias(&self, name: Symbol) -> Symbol {
        match self.meaning(name) {
            None => translate::alias(word(name)),
            Some(Meaning::Macro(_)) => {
                self.table_entry("MACRO-ALIASES-TABLE", &name.into()).and_then(Value::as_symbol)
            }
            Some(_) => None,
        }
        .unwrap_or(name)
    }

    /// The function of this name or alias.
    pub(crate) fn resolve_function(&self, name: &Value) -> Result<&Arc<Function>> {
        let name = crate::forms::symbol(name)?;
        self.function(self.dealias(name)).ok_or_else(|| self.unknown("function", name))
    }

    /// The error for a name that means nothing, with what may have been meant.
    pub fn unknown(&self, what: &str, name: Symbol) -> Error {
        let message = format!("there is no {what} named {}", self.spell(name));
        let others = self.names().filter(|&other| other != name);
        Error::new(message).suggesting(name.name(), others.map(Symbol::name))
    }

    /// Changes what is known of a function.
    pub(crate) fn amend(&mut self, name: Symbol, change: impl FnOnce(&mut Function)) {
        if let Some(Entry { meaning: Meaning::Function(function), .. }) =
            self.entries.get_mut(&name)
        {
            change(Arc::make_mut(function));
        }
    }

    /// Translates a formula, as `defthm` does.
    pub fn translate(&self, form: &Value) -> Result<Term> {
        Translator::formula(self).logical(form)
    }

    /// A form that translates to the term, as a user would write it.
    pub fn untranslate(&self, term: Term) -> Value {
        translate::untranslate(self, term)
    }

    /// The term as the logic has it, with no macros.
    pub fn quotation(&self, term: Term) -> Value {
        translate::quotation(term, &mut Default::default())
    }

    /// The form itself, unless it is the call of a macro.
    pub fn macroexpand1(&self, form: &Value) -> Result<Value> {
        Ok(translate::expand(self, form)?.unwrap_or_else(|| form.clone()))
    }

    pub fn printer(&self) -> Printer {
        Printer::new(self.package())
    }

    /// Pretty-prints in the current package.
    pub fn show(&self, value: &Value) -> String {
        self.printer().pretty(value)
    }

    pub(crate) fn spell(&self, name: Symbol) -> String {
        self.printer().symbol(name)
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

    pub(crate) fn evaluator(&self, guards: bool) -> Evaluator<'_> {
        Evaluator::new(&self.program, &self.packages).guards(guards).interrupt(&self.stop)
    }

    pub(crate) fn evaluation_error(&self, error: &clockstep_eval::Error) -> Error {
        let kind = match error {
            clockstep_eval::Error::Interrupted => ErrorKind::Interrupted,
            clockstep_eval::Error::OutOfSteps => ErrorKind::Budget,
            _ => ErrorKind::Malformed,
        };
        Error::of_kind(kind, error.render_with(&self.printer(), &|term| self.untranslate(term)))
    }

    /// The value of an expression. Multiple values come as a list.
    pub fn evaluate(&self, form: &Value, guards: bool) -> Result<Value> {
        let stobjs: Vec<_> = self.stobj_values.iter().map(|(&k, v)| (k, v.clone())).collect();
        self.evaluate_with(form, &stobjs, guards)
    }

    pub(crate) fn evaluate_with(
        &self,
        form: &Value,
        bindings: &[(Symbol, Value)],
        guards: bool,
    ) -> Result<Value> {
        let variables: Vec<Symbol> = bindings.iter().map(|&(name, _)| name).collect();
        let code = Translator::expression(self, &variables).runnable(form)?;
        self.run(code, bindings, guards).map_err(|error| error.about(form))
    }

    fn run(&self, code: Term, bindings: &[(Symbol, Value)], guards: bool) -> Result<Value> {
        match code.value() {
            Some(value) => Ok(value.clone()),
            None => {
                self.evaluator(guards).eval(code, bindings).map_err(|it| self.evaluation_error(&it))
            }
        }
    }

    /// Calls a function, with guards unchecked.
    pub fn call(&self, name: Symbol, args: &[Value]) -> Result<Value> {
        let func = self.resolve_function(&name.into())?.func;
        if func.arity() != args.len() {
            refuse!("{} takes {}", brief(name), crate::forms::count_of(func.arity(), "argument"));
        }
        self.evaluator(false).call(func, args).map_err(|error| self.evaluation_error(&error))
    }
}
