//! A machine's description: what the other events need to know of it.

use super::Result;
use super::forms::{ToForm, apply, brief, own, private, translate};
use super::keywords::{Keywords, unquoted};
use crate::advice::nearest;
use clockstep_books::{Error, Events, World};
use clockstep_kernel::{Builtin, Func, Symbol, Term, Value};
use clockstep_prover::{Database, RuleKind, Rune, TheoryChange};
use clockstep_syntax::acl2;

pub const KEYWORDS: &[&str] = &[
    "STEP", "RUN", "STATE", "READERS", "PC", "CODE", "LOCALS", "NTH", "FETCH", "ENTRY", "HALTED",
    "RETURNS", "CALLS", "RESULT", "OPAQUE", "RULES", "HINTS",
];

/// Arithmetic reads better by name than by its definition, and `nth` has rules of its own.
const NEVER_OPENED: &[&str] = &[
    "ZP",
    "FLOOR",
    "CEILING",
    "TRUNCATE",
    "ROUND",
    "MOD",
    "REM",
    "ASH",
    "EVENP",
    "ODDP",
    "ABS",
    "MIN",
    "MAX",
    "SIGNUM",
    "LOGNOT",
    "LOGBITP",
    "BINARY-LOGAND",
    "BINARY-LOGIOR",
    "BINARY-LOGXOR",
    "BINARY-LOGEQV",
    "INTEGER-LENGTH",
    "NTH",
];

const LONGEST_UNINDEXED: usize = 64;

/// Every term here but `template` is about the state [`state`].
pub struct Machine {
    pub name: Symbol,
    pub step: Term,
    /// Also about the number of steps, [`count`].
    run: Term,
    /// Builds a state from its components.
    pub template: Term,
    /// Each with the term that reads it.
    pub components: Vec<(Symbol, Term)>,
    pub pc: Symbol,
    pub code: Symbol,
    pub locals: Option<Symbol>,
    pub calls: Option<Symbol>,
    pub nth: Func,
    /// Selects an instruction from the code, if that is a list.
    pub fetch: Option<Symbol>,
    pub entry: Value,
    pub halted: Option<Term>,
    pub returns: Option<Term>,
    pub result: Option<Term>,
    /// The rules of symbolic execution.
    runes: Vec<Rune>,
}

pub fn state() -> Symbol {
    own("S")
}

fn count() -> Symbol {
    own("N")
}

/// A term about [`state`], said of another state.
pub fn about(term: Term, other: Term) -> Term {
    term.substitute(&[(state(), other)])
}

/// What a table of the package `MACHINE` has for a name.
pub fn recorded(world: &World, table: &str, name: Symbol) -> Option<Value> {
    let entries = world.table(own(table));
    entries.iter().find(|entry| entry.car().as_symbol() == Some(name)).map(|it| it.cdr().clone())
}

fn no_machine(world: &World, name: Symbol) -> Error {
    let table = world.table(own("MACHINES"));
    let known: Vec<Symbol> = table.iter().filter_map(|entry| entry.car().as_symbol()).collect();
    let near = nearest(name.name(), known.iter().map(|it| it.name()));
    let meant = known.iter().find(|it| Some(it.name()) == near).or(known.first());
    let mut error = Error::new(format!("there is no machine named {}", name.name()));
    let with =
        |other: &Symbol| format!("did you mean :machine {}?", brief(world, &other.to_form()));
    error.notes.extend(meant.map(with));
    match name.name() {
        _ if near == Some(name.name()) => error,
        "M1" => error.note("M1 is described by (include-book \"m1/verify\" :dir :clockstep)"),
        _ if near.is_some() => error,
        _ => error.note("describe it with defmachine first"),
    }
}

/// Refuses the name of a function, quoted or not, where a call of it is wanted.
fn refuse_bare_function(world: &World, keywords: &Keywords, key: &str) -> Result<()> {
    let Some(form) = keywords.get(key) else { return Ok(()) };
    let is_sharp_quoted = form.car().as_symbol() == Some(Symbol::lisp("FUNCTION"));
    let name = if is_sharp_quoted { form.cdr().car() } else { unquoted(form) };
    let Some(function) = name.as_symbol().and_then(|name| world.function(name)) else {
        return Ok(());
    };
    // The state may have a function's name, as in `:step (next state) :result state`.
    if name == form
        && keywords.get("STEP").is_some_and(|it| it.cdr().iter().any(|part| part == name))
    {
        return Ok(());
    }
    let call = brief(world, &Value::cons(name.clone(), function.formals.to_form()));
    Err(keywords.fault(key, &format!("must be a call, not a function's name: write {call}")))
}

impl Machine {
    pub fn named(world: &World, name: Symbol) -> Result<Machine> {
        let Some(form) = recorded(world, "MACHINES", name) else {
            return Err(no_machine(world, name));
        };
        Machine::read(world, &form)
    }

    pub fn read(world: &World, form: &Value) -> Result<Machine> {
        let (name, keywords) = Keywords::of_event(form, KEYWORDS)?;
        let call = |key| {
            let form = keywords.required(key)?;
            refuse_bare_function(world, &keywords, key)?;
            world.translate(form).map_err(|error| keywords.blame(key, error))
        };
        let step = call("STEP")?;
        let (&[s], None) = (&step.vars()[..], step.as_var()) else {
            return Err(keywords.fault("STEP", "must be a term about one state, such as (step s)"));
        };
        let of_state = |form: &Value| {
            Ok::<_, Error>(translate(world, form, &[s])?.substitute(&[(s, Term::var(state()))]))
        };
        let optional = |key| {
            refuse_bare_function(world, &keywords, key)?;
            keywords.get(key).map(of_state).transpose().map_err(|error| keywords.blame(key, error))
        };

        let run = call("RUN")?;
        let (n, arguments) = (run.vars().into_iter().find(|name| *name != s), run.args());
        let Some(n) = n.filter(|_| arguments.len() == 2 && arguments.contains(&Term::var(s)))
        else {
            let state = format!("the state is {}, as in :step", brief(world, &s.into()));
            let error = keywords.fault("RUN", "must be a call on the state and a number of steps");
            return Err(error.note(state));
        };

        let (template, names) = (keywords.required("STATE")?, call("STATE")?.vars());
        let readers = keywords.list("READERS")?;
        if !readers.iter().all(|it| it.car().as_symbol().is_some_and(|it| names.contains(&it))) {
            return Err(keywords.fault("READERS", "must pair variables of :state with terms"));
        }
        let reader = |name: &Symbol| {
            let given = readers.iter().find(|entry| entry.car().as_symbol() == Some(*name));
            let form = given.map_or_else(|| lisp!("($0 $1)", name, s), |it| it.cdr().car().clone());
            let advice = "a component is read by the function of its name, or as :readers says";
            Ok((
                *name,
                of_state(&form).map_err(|error| keywords.blame("STATE", error.note(advice)))?,
            ))
        };
        let component = |key| match keywords.get(key).map(Value::as_symbol) {
            Some(name) if !name.is_some_and(|it| names.contains(&it)) => {
                let advice = format!("those are {}", brief(world, &names.to_form()));
                Err(keywords.fault(key, "must be a variable of :state").note(advice))
            }
            name => Ok(name.flatten()),
        };
        let needed = |key| component(key)?.ok_or_else(|| keywords.fault(key, "is missing"));
        let nth = keywords.symbol("NTH")?.unwrap_or(acl2("NTH"));
        let nth =
            apply(world, nth, &[Term::nil(); 2]).map_err(|error| keywords.blame("NTH", error))?;
        let nth = nth.func().expect("it is a call");

        let mut machine = Machine {
            name,
            step: of_state(keywords.required("STEP")?)?,
            run: run.substitute(&[(s, Term::var(state())), (n, Term::var(count()))]),
            template: translate(world, template, &names)?,
            components: names.iter().map(reader).collect::<Result<_>>()?,
            pc: needed("PC")?,
            code: needed("CODE")?,
            locals: component("LOCALS")?,
            calls: component("CALLS")?,
            nth,
            fetch: keywords.symbol("FETCH")?,
            entry: keywords.get("ENTRY").map_or(Value::ZERO, |pc| unquoted(pc).clone()),
            halted: optional("HALTED")?,
            returns: optional("RETURNS")?,
            result: optional("RESULT")?,
            runes: Vec::new(),
        };
        if machine.halted.or(machine.returns).is_none() {
            return Err(keywords.fault("HALTED", "or :returns must say where programs end"));
        }
        machine.runes = machine.find_runes(world, &keywords)?;
        Ok(machine)
    }

    fn find_runes(&self, world: &World, keywords: &Keywords) -> Result<Vec<Rune>> {
        let (opaque, mut rules) = (keywords.symbols("OPAQUE")?, keywords.symbols("RULES")?);
        for (key, names) in [("OPAQUE", &opaque), ("RULES", &rules)] {
            if let Some(name) = names.iter().find(|name| world.describe(**name).is_none()) {
                let name = brief(world, &name.to_form());
                return Err(keywords.fault(key, &format!("names {name}, which is not defined")));
            }
        }
        let runes_of = |name| world.describe(name).map(|it| it.runes).unwrap_or_default();
        let terms = self.components.iter().map(|(_, reader)| *reader);
        let terms = terms.chain([self.step, self.template]);
        let terms = terms.chain([self.halted, self.returns, self.result].into_iter().flatten());
        let mut pending: Vec<Func> = terms.flat_map(Term::funcs).collect();
        let statements = rules.iter().filter_map(|name| world.theorem(*name)?.formula().ok());
        pending.extend(statements.flat_map(Term::funcs));
        pending.extend(Builtin::ALL.iter().map(|builtin| builtin.func()).chain([self.nth]));
        pending.extend(world.function(acl2("ZP")).map(|zp| zp.func));

        let (mut seen, mut runes) = (Vec::new(), Vec::new());
        while let Some(func) = pending.pop() {
            if seen.contains(&func) {
                continue;
            }
            seen.push(func);
            let opens = match func.builtin() {
                Some(builtin) => matches!(builtin, Builtin::Not | Builtin::Implies | Builtin::Iff),
                None if opaque.contains(&func.name()) => false,
                None => !NEVER_OPENED.iter().any(|name| acl2(name) == func.name()),
            };
            runes.extend(runes_of(func.name()).into_iter().filter(|rune| {
                rune.kind == RuleKind::ExecutableCounterpart
                    || (opens && rune.kind == RuleKind::Definition)
            }));
            let body = world.function_of(func).and_then(|function| function.body);
            pending.extend(body.filter(|_| opens).into_iter().flat_map(Term::funcs));
        }
        rules.extend([acl2("CAR-CONS"), acl2("CDR-CONS"), own("NTH-BY-INDEX")]);
        runes.extend(rules.into_iter().flat_map(runes_of));
        Ok(runes)
    }

    /// Has symbolic execution fetch from long code by pages, through a rule of this name.
    pub fn index_code(
        &mut self,
        rule: Symbol,
        code: &Value,
        events: &mut Events<'_>,
    ) -> Result<()> {
        let Some(fetch) = self.fetch.filter(|_| code.iter().count() > LONGEST_UNINDEXED) else {
            return Ok(());
        };
        let pages = events.world().call(own("PAGES"), std::slice::from_ref(code))?;
        events.submit(&lisp!(
            "(defthmd $0 (implies (natp n) (equal ($1 n '$2) (fetch n '$3)))
               :hints ((\"Goal\" :in-theory '((pages))
                        :use ((:instance fetch-is-nth (code '$2)) (:instance $4 (code '$2))))))",
            rule,
            fetch,
            code,
            pages,
            private(self.name, "FETCHES"),
        ))?;
        self.runes.retain(|rune| *rune != Rune::new(RuleKind::ExecutableCounterpart, fetch));
        self.runes.push(Rune::new(RuleKind::ExecutableCounterpart, own("FETCH")));
        self.runes.push(Rune::new(RuleKind::Rewrite, rule));
        Ok(())
    }

    pub fn reader(&self, component: Symbol) -> Term {
        clockstep_kernel::lookup(&self.components, component).expect("it is a component")
    }

    pub fn run(&self, from: Term, steps: Term) -> Term {
        self.run.substitute(&[(state(), from), (count(), steps)])
    }

    /// The run function, for a functional instance.
    pub fn run_lambda(&self) -> Value {
        lisp!("(lambda (s n) $0)", self.run)
    }

    /// The world's rules, with only those of symbolic execution enabled.
    pub fn database(&self, world: &World) -> Database {
        let mut database = world.database().clone();
        database.change_theory(&TheoryChange::Only(self.runes.clone()));
        database.normalize_arithmetic(false);
        database
    }

    /// Local events that make the prover simplify as [`Machine::database`] does.
    pub fn fixed_theory(&self) -> Vec<Value> {
        let rune = |rune: &Rune| match rune.kind {
            RuleKind::Definition => lisp!("(:definition $0)", rune.name),
            RuleKind::ExecutableCounterpart => lisp!("(:executable-counterpart $0)", rune.name),
            _ => rune.name.into(),
        };
        vec![
            lisp!("(local (in-theory '$0))", self.runes.iter().map(rune).collect::<Vec<_>>()),
            lisp!("(local (acl2::set-arithmetic-normal-form nil))"),
            lisp!("(local (set-default-hints nil))"),
        ]
    }

    /// The rules that run the machine for a sum of clocks.
    pub fn run_rules(&self) -> Vec<Symbol> {
        ["NONE", "COUNT", "SUM"].map(|part| private(self.name, part)).to_vec()
    }

    /// The rule that a halted machine stays as it is.
    pub fn halted_rule(&self) -> Symbol {
        private(self.name, "HALTED")
    }
}
