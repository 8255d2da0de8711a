//! Symbolic execution of M1 programs, on the logical `step`.

use super::program::Program;
use crate::verify::forms::lisp;
use crate::verify::graph::Graph;
use crate::verify::layout::{Layout, Subject};
use crate::verify::machine::{Machine, about};
use crate::verify::symbolic::{End, Executor, Path, Until};
use clockstep_books::{Checker, Error, EventReport, Location, Session, World};
use clockstep_kernel::{Symbol, Term, Value};

/// The most locals that are given names.
const MOST_LOCALS: usize = 1000;

/// One way through the code. Its values are forms in the package `M1`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SymbolicPath {
    pub from: Value,
    /// All of these hold.
    pub condition: Vec<Value>,
    pub steps: u64,
    pub pc: Value,
    pub locals: Vec<Value>,
    pub stack: Value,
    pub is_halted: bool,
    /// Whether no step changes the state, although it is not halted.
    pub is_stuck: bool,
}

impl Program {
    /// Every path of `steps` steps from pc 0. With no `steps`, every path from pc 0 and from each
    /// loop's head to the next head. A symbol in `locals` is a variable, and anything else a value.
    pub fn symex(
        &self,
        checker: &Checker,
        locals: &[Value],
        steps: Option<usize>,
    ) -> Result<Vec<SymbolicPath>, Error> {
        let session = session_with_m1(checker)?;
        let world = session.world();
        let (names, values) = self.name_locals(world, locals)?;
        let subject = Subject {
            machine: Machine::named(world, Symbol::new("M1", "M1"))?,
            code: self.code().clone(),
            code_name: Symbol::new("M1", "*PROGRAM*"),
            entry: Value::ZERO,
            locals: names,
        };
        let executor = Executor::new(world, Layout::new(&subject, None), &[])?;
        let (layout, mut paths) = (&executor.layout, Vec::new());
        let graph = if steps.is_none() { Graph::of_loops(&executor)?.cuts } else { Vec::new() };
        let heads = graph.get(1..).unwrap_or_default();
        let is_cut = |pc: &Value| heads.iter().any(|cut| cut.location.pc == *pc);
        let until =
            steps.map_or(Until::CutPoint { is_cut: &is_cut, even_the_first: true }, Until::Steps);

        let entry = layout.entry();
        let start =
            layout.state(&entry).substitute(&clockstep_kernel::bind(&subject.locals, &values));
        for (condition, path) in executor.paths(&entry, start, &until)?.leaves() {
            paths.push(describe(&executor, &entry.pc, &condition, path)?);
        }
        for cut in heads {
            for (condition, edge) in cut.edges.leaves() {
                paths.push(describe(&executor, &cut.location.pc, &condition, &edge.path)?);
            }
        }
        Ok(paths)
    }

    /// The definitions and theorems that `defsemantics` derives, with the result as the projection.
    pub fn derive(&self, checker: &Checker, locals: &[Value]) -> Result<Vec<Value>, Error> {
        let mut session = session_with_m1(checker)?;
        let (names, _) = self.name_locals(session.world(), locals)?;
        let [name, result, derived] =
            ["MAIN", "RESULT", "*MAIN-DERIVED*"].map(|it| Symbol::new("M1", it));
        let event = lisp!(
            "(defsemantics $0 :locals $1 :project ($2) :code '$3)",
            name,
            names,
            result,
            self.code()
        );
        first_error(session.run_form(&event, &Location::default()))?;
        Ok(session.world().constant(derived).into_iter().flat_map(Value::iter).cloned().collect())
    }

    /// A variable for each local, and the term that it starts as.
    fn name_locals(
        &self,
        world: &World,
        given: &[Value],
    ) -> Result<(Vec<Symbol>, Vec<Term>), Error> {
        let count = self.local_count().max(given.len());
        if count > MOST_LOCALS {
            return Err(Error::new(format!(
                "symbolic execution takes at most {MOST_LOCALS} locals"
            )));
        }
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for index in 0..count {
            let unnamed = Symbol::new("M1", &format!("LOCAL{index}"));
            let term = match given.get(index) {
                Some(value) => world.translate(value)?,
                None => Term::var(unnamed),
            };
            let is_free = |name: &Symbol| !names.contains(name) && name.name() != "STACK";
            names.push(term.as_var().filter(is_free).unwrap_or(unnamed));
            values.push(term);
        }
        Ok((names, values))
    }
}

fn session_with_m1(checker: &Checker) -> Result<Session, Error> {
    let mut session = checker.session()?;
    first_error(
        session.run_text("M1", "(include-book \"m1/verify\" :dir :clockstep) (in-package \"M1\")"),
    )?;
    Ok(session)
}

fn first_error(reports: Vec<EventReport>) -> Result<(), Error> {
    reports.into_iter().find_map(|report| report.error).map_or(Ok(()), Err)
}

fn describe(
    executor: &Executor,
    from: &Value,
    condition: &[Term],
    path: &Path,
) -> Result<SymbolicPath, Error> {
    let layout = &executor.layout;
    let show = |term: &Term| layout.readable(&executor.world, *term);
    let read =
        |reader: &Term| executor.simplify(about(*reader, path.state)).map(|term| show(&term));
    let mut locals: Vec<Value> = layout.readers.iter().map(read).collect::<Result<_, _>>()?;
    let stack = locals.pop().unwrap_or(Value::NIL);
    let strides = path.strides.iter().filter_map(|stride| stride.value()?.as_small());
    Ok(SymbolicPath {
        from: from.clone(),
        condition: condition.iter().map(show).collect(),
        steps: strides.map(i64::unsigned_abs).sum(),
        pc: path.location.pc.clone(),
        locals,
        stack,
        is_halted: path.end == End::Halted,
        is_stuck: path.end == End::Stuck,
    })
}
