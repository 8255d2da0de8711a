//! The world in which programs are proved: the bundled VM_K books, and the user's own.

use crate::problem::{Problem, Result, Span, refuse};
use crate::reasoning::Quantifier;
use clockstep_books::{Checker, ErrorKind, EventReport, Location, Options, Session, World};
use clockstep_kernel::{Func, Symbol, Term, Theorem, Value};
use clockstep_syntax::acl2;
use rustc_hash::FxHashMap;
use std::{cell::Cell, cell::RefCell, path::Path, time::Instant};

const SPLIT_LIMIT: usize = 1_000;
const STEP_LIMIT: u64 = 1_000_000;
/// For a goal that is almost always false, such as that a precondition cannot be met.
const ADVICE_STEP_LIMIT: u64 = 20_000;

macro_rules! words {
    ($($field:ident $name:literal,)*) => {
        /// The functions that assertions are made of.
        pub(crate) struct Words { $(pub $field: Func,)* }

        impl Words {
            fn of(world: &World) -> Result<Words> {
                Ok(Words { $($field: bundled_function(world, $name)?,)* })
            }
        }
    };
}

words! {
    above "ABOVE", alive "ALIVE", alloc "ALLOC", at "AT", below "BELOW",
    booleanp "BOOLEANP", class_of "CLASS-OF", div "DIV", everywhere "EVERYWHERE", field "FIELD",
    frame "FRAME", fresh "FRESH", grows "GROWS", instance "INSTANCE", int32 "INT32", never_null "NEVER-NULL",
    nowhere "NOWHERE", remainder "REMAINDER", update "UPDATE",
}

fn vmk(name: &str) -> Symbol {
    Symbol::new("VMK", name)
}

fn missing(name: &str) -> Problem {
    Problem::malformed(&(0..0), format!("the bundled VM_K books lack {name}"))
}

fn bundled_function(world: &World, name: &str) -> Result<Func> {
    let function = world.function(vmk(name)).or_else(|| world.function(acl2(name)));
    function.map(|function| function.func).ok_or_else(|| missing(name))
}

/// The books that a file asks for.
#[derive(Default)]
pub(crate) struct Imports {
    pub libraries: Vec<(String, Span)>,
    pub books: Vec<(String, Span)>,
}

pub(crate) struct Theory {
    /// The file being checked.
    pub file: Location,
    /// What a consumer has without any proof: the VM_K books and the `libraries`.
    pub base: World,
    pub libraries: Vec<String>,
    /// With the user's books.
    pub session: Session,
    pub kernel: clockstep_kernel::Checker,
    pub words: Words,
    pub options: Options,
    /// When the search for the current method's proof must end.
    pub deadline: Cell<Option<Instant>>,
    /// How many more cases its disjunctions may be split into.
    pub splits: Cell<usize>,
    /// How many steps the prover may take on each goal.
    pub steps: Cell<u64>,
    pub quantifiers: RefCell<FxHashMap<(bool, Term), Quantifier>>,
}

impl Theory {
    pub fn load(checker: &Checker, file: &Location, imports: &Imports) -> Result<Theory> {
        let folder = Path::new(&*file.file).parent().unwrap_or(Path::new(""));
        let mut session = checker.session().map_err(|error| failure(&(0..0), &error))?;
        let mut libraries = imports.libraries.clone();
        let mut paths = Vec::new();
        for (name, span) in &imports.books {
            let path = folder.join(name);
            let path = if path.is_file() { path } else { folder.join(format!("{name}.lisp")) };
            let Ok(bytes) = std::fs::read(&path) else {
                refuse!(span, "cannot read the book {}", path.display());
            };
            let included = bundled_includes(&clockstep_syntax::decode(&bytes));
            libraries.extend(included.into_iter().map(|name| (name, span.clone())));
            paths.push((path, span));
        }
        include(&mut session, "vmk/logic", &(0..0))?;
        libraries.retain(|(name, _)| !name.starts_with("vmk/"));
        for (name, span) in &libraries {
            include(&mut session, name, span)?;
        }
        let base = session.world().clone();
        for (path, span) in paths {
            require_ok(&session.load(&path).map_err(|error| failure(span, &error))?, span)?;
            if let Some(assumption) = session.world().assumptions().first() {
                refuse!(span, "this book takes {} without proof", assumption.name);
            }
        }
        let options = checker.options().clone();
        let packages = session.world().packages().clone();
        Ok(Theory {
            file: file.clone(),
            words: Words::of(&base)?,
            base,
            libraries: libraries.into_iter().map(|(name, _)| name).collect(),
            session,
            kernel: clockstep_kernel::Checker { packages, keeps_proofs: options.keep_proofs },
            options,
            deadline: Cell::new(None),
            splits: Cell::new(SPLIT_LIMIT),
            steps: Cell::new(STEP_LIMIT),
            quantifiers: RefCell::default(),
        })
    }

    pub fn function(&self, name: &str) -> Result<Func> {
        bundled_function(&self.base, name)
    }

    pub fn theorem(&self, name: &str) -> Result<&Theorem> {
        self.base.theorem(vmk(name)).ok_or_else(|| missing(name))
    }

    /// Bindings for the variables of a theorem of the VM_K books.
    pub fn bindings<const N: usize>(pairs: [(&str, Term); N]) -> [(Symbol, Term); N] {
        pairs.map(|(name, term)| (vmk(name), term))
    }

    pub fn is_bundled(&self, func: Func) -> bool {
        func.builtin().is_some() || self.base.function_of(func).is_some()
    }

    /// The function that a specification names: `sum_to` and `sumTo` both mean `SUM-TO`.
    pub fn specification_function(&self, name: &str) -> Option<Func> {
        let world = self.session.world();
        let own = spellings(name).into_iter().find_map(|spelling| {
            let found = world.function(world.package().intern(&spelling));
            let found = found.or_else(|| world.function(acl2(&spelling)));
            found.filter(|function| !function.program_mode && !self.is_bundled(function.func))
        });
        own.map(|function| function.func).or_else(|| self.bundled_named(name))
    }

    pub fn bundled_named(&self, name: &str) -> Option<Func> {
        let found = spellings(name).into_iter().find_map(|spelling| self.function(&spelling).ok());
        found.filter(|func| func.is_introduced())
    }

    /// Gives a method its budgets.
    pub fn start_clock(&self) {
        self.splits.set(SPLIT_LIMIT);
        self.steps.set(STEP_LIMIT);
        self.deadline.set(self.options.timeout.and_then(|limit| Instant::now().checked_add(limit)));
    }

    /// Gives a smaller budget to a question on which no verdict depends.
    pub fn start_advising(&self) {
        self.start_clock();
        self.steps.set(ADVICE_STEP_LIMIT);
    }

    /// `file:line:column`, for a note.
    pub fn place(&self, span: &Span) -> String {
        self.file.at(span.clone()).to_string()
    }

    /// The text at a span, on one line.
    pub fn quote(&self, span: &Span) -> String {
        let text = self.file.source.get(span.clone()).unwrap_or_default();
        let words = text.split_whitespace().filter(|word| !matches!(*word, "@" | "//@"));
        words.collect::<Vec<_>>().join(" ")
    }
}

fn spellings(name: &str) -> [String; 2] {
    let mut dashed = String::new();
    for (before, letter) in " ".chars().chain(name.chars()).zip(name.chars()) {
        if letter.is_uppercase() && before.is_lowercase() {
            dashed.push('-');
        }
        dashed.push(if letter == '_' { '-' } else { letter });
    }
    [dashed.to_uppercase(), name.to_uppercase()]
}

/// The books that a text includes with `:dir`, locally or not.
fn bundled_includes(text: &str) -> Vec<String> {
    let packages = clockstep_syntax::standard_packages();
    let context = clockstep_syntax::ReadContext::new(&packages, clockstep_syntax::acl2_package());
    let mut reader = clockstep_syntax::Reader::new(text);
    let is = |value: &Value, name: &str| value.as_symbol().is_some_and(|it| it.name() == name);
    // Reading ends at the first symbol of a package that is not yet known, after the includes.
    std::iter::from_fn(|| reader.read(&context).ok().flatten())
        .filter_map(|form| {
            let form =
                if is(form.value.car(), "LOCAL") { form.value.cdr().car() } else { &form.value };
            let is_bundled = is(form.car(), "INCLUDE-BOOK") && form.iter().any(|it| is(it, "DIR"));
            form.cdr().car().as_text().filter(|_| is_bundled)
        })
        .collect()
}

fn include(session: &mut Session, name: &str, span: &Span) -> Result<()> {
    let is_word = |part: &str| {
        !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
    };
    if !name.split('/').all(is_word) {
        refuse!(span, "`{name}` is not the name of a bundled book");
    }
    require_ok(
        &session.run_text("", &format!("(acl2::include-book \"{name}\" :dir :clockstep)")),
        span,
    )
}

fn require_ok(reports: &[EventReport], span: &Span) -> Result<()> {
    let error = reports.iter().find_map(|report| report.error.as_ref());
    error.map_or(Ok(()), |error| Err(failure(span, error)))
}

fn failure(span: &Span, error: &clockstep_books::Error) -> Problem {
    let kind = if error.kind == ErrorKind::Unreadable { ErrorKind::Malformed } else { error.kind };
    Problem {
        kind,
        ..Problem::malformed(span, "this book does not load").with_note(error.to_string())
    }
}
