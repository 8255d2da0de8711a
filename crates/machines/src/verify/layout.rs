//! How a program's variables lie in the machine's state.

use super::Result;
use super::forms::{ToForm, brief, list_onto, private, readable, variables};
use super::keywords::{Keywords, unquoted};
use super::machine::{Machine, about};
use clockstep_books::{Error, Events, World};
use clockstep_kernel::{Builtin, Symbol, Term, Value, bind};

/// What `defprogram` and `defsemantics` are both told.
pub struct Subject {
    pub machine: Machine,
    pub code: Value,
    /// The constant that holds the code.
    pub code_name: Symbol,
    pub entry: Value,
    pub locals: Vec<Symbol>,
}

impl Subject {
    /// Defines `*NAME-CODE*`, unless the code is given by a constant.
    pub fn read(name: Symbol, keywords: &Keywords, events: &mut Events<'_>) -> Result<Subject> {
        let machine = keywords.symbol("MACHINE")?.unwrap_or(Symbol::new("M1", "M1"));
        let mut machine = Machine::named(events.world(), machine)
            .map_err(|error| keywords.blame("MACHINE", error))?;
        let code = keywords.required("CODE")?;
        let code_name = match code.as_symbol().filter(|_| !code.is_nil()) {
            Some(constant) => constant,
            None => {
                let constant = events.world().package().intern(&format!("*{}-CODE*", name.name()));
                events.submit(&lisp!("(defconst $0 '$1)", constant, unquoted(code)))?;
                constant
            }
        };
        let code = events.world().constant(code_name).cloned();
        let code =
            code.ok_or_else(|| keywords.fault("CODE", "must be code, or a constant's name"))?;

        machine.index_code(private(name, "FETCH"), &code, events)?;

        let world = events.world();
        let locals = keywords.symbols("LOCALS")?;
        if machine.locals.is_none() && !locals.is_empty() {
            return Err(keywords.fault("LOCALS", "is given, but this machine has no :locals"));
        }
        for (index, local) in locals.iter().enumerate() {
            let is_variable =
                world.translate(&local.to_form()).is_ok_and(|it| it.as_var().is_some());
            let is_taken = |(component, _): &(Symbol, Term)| {
                component == local
                    && ![Some(machine.pc), Some(machine.code), machine.locals]
                        .contains(&Some(*local))
            };
            let complaint = match local.name() {
                name if !is_variable || name.contains('@') => "which cannot be a variable",
                "MORE-LOCALS" => "which is reserved",
                _ if locals[..index].contains(local) => "twice",
                _ if machine.components.iter().any(is_taken) => "which is a component of the state",
                _ => continue,
            };
            let local = brief(world, &local.to_form());
            return Err(keywords.fault("LOCALS", &format!("names {local} {complaint}")));
        }
        let entry = keywords.get("ENTRY").map_or(&machine.entry, unquoted).clone();
        Ok(Subject { machine, code, code_name, entry, locals })
    }

    /// Does `work` for states that have exactly the named locals. If the code needs more, or is
    /// a subroutine whose callers may have more, it does it for states that have at least those.
    pub fn with_layout<'a, T>(
        &'a self,
        world: &World,
        work: impl Fn(Layout<'a>) -> Result<T>,
    ) -> Result<T> {
        let more = Some(world.package().intern("MORE-LOCALS"));
        if self.machine.calls.is_some() {
            return work(Layout::new(self, more));
        }
        work(Layout::new(self, None)).or_else(|error| match is_misfit(&error) {
            true => work(Layout::new(self, more)),
            false => Err(error),
        })
    }
}

const MISFIT: &str = "the state no longer has the form of the machine's :state";

pub fn is_misfit(error: &Error) -> bool {
    error.message.starts_with(MISFIT)
}

pub fn misfit(world: &World, pc: &Value) -> Error {
    Error::new(format!("{MISFIT} at pc {}", brief(world, pc)))
}

/// A place in the code, and the calls in progress there.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Location {
    pub pc: Value,
    /// The return stack, in terms of the one that the program started with.
    pub calls: Option<Term>,
}

pub struct Layout<'a> {
    pub subject: &'a Subject,
    /// The named locals, then the rest of the state but for the pc and the code.
    pub variables: Vec<Symbol>,
    /// For each variable, the term that reads it from a state.
    pub readers: Vec<Term>,
    /// The variable for the locals after the named ones, if there may be any.
    pub more_locals: Option<Symbol>,
}

impl<'a> Layout<'a> {
    pub fn new(subject: &'a Subject, more_locals: Option<Symbol>) -> Layout<'a> {
        let machine = &subject.machine;
        let mut pairs = Vec::new();
        if let Some(locals) = machine.locals {
            let all = machine.reader(locals);
            let mut rest = all;
            for (index, name) in (0..).zip(&subject.locals) {
                pairs.push((*name, Term::app(machine.nth, &[Term::integer(index), all])));
                rest = Builtin::Cdr.of([rest]);
            }
            pairs.extend(more_locals.map(|name| (name, rest)));
        }
        let special = [Some(machine.pc), Some(machine.code), machine.locals];
        pairs.extend(machine.components.iter().filter(|(name, _)| !special.contains(&Some(*name))));
        let (variables, readers) = pairs.into_iter().unzip();
        let more_locals = more_locals.filter(|_| machine.locals.is_some());
        Layout { subject, variables, readers, more_locals }
    }

    pub fn machine(&self) -> &'a Machine {
        &self.subject.machine
    }

    pub fn identity(&self) -> Vec<Term> {
        variables(&self.variables)
    }

    /// Puts values in place of the variables.
    pub fn instance(&self, term: Term, values: &[Term]) -> Term {
        term.substitute(&bind(&self.variables, values))
    }

    /// The terms that read the variables from a state.
    pub fn read(&self, state: Term) -> Vec<Term> {
        self.readers.iter().map(|reader| about(*reader, state)).collect()
    }

    /// A location outside every call.
    pub fn outermost(&self, pc: Value) -> Location {
        Location { pc, calls: self.machine().calls.map(Term::var) }
    }

    pub fn entry(&self) -> Location {
        self.outermost(self.subject.entry.clone())
    }

    /// The state at a location, in terms of the variables.
    pub fn state(&self, location: &Location) -> Term {
        let machine = self.machine();
        let tail = self.more_locals.map_or(Term::nil(), Term::var);
        let mut components = vec![
            (machine.pc, Term::quote(location.pc.clone())),
            (machine.code, Term::quote(self.subject.code.clone())),
        ];
        components.extend(
            machine.locals.map(|it| (it, list_onto(&variables(&self.subject.locals), tail))),
        );
        components.extend(machine.calls.zip(location.calls));
        machine.template.substitute(&components)
    }

    /// The term as a user would write it, with the code by its name.
    pub fn readable(&self, world: &World, term: Term) -> Value {
        let (code, name) = (Term::quote(self.subject.code.clone()), self.subject.code_name);
        let is_code = |part: Term| part == code && self.subject.code.is_cons();
        readable(world, term.replace(&mut |part| is_code(part).then(|| Term::var(name))))
    }
}
