//! `defprogram`: from a contract to a theorem about the machine, by Floyd's method.
//!
//! `specification` reads the contract. `assertions` adds what the user need not repeat, and
//! `obligations` proves, in the user's theory, that each path keeps the assertions. `assembly`
//! joins those proofs by instantiating `books/machines/cut-points.lisp`, and `export` states the
//! result.

mod assembly;
mod assertions;
mod configuration;
mod export;
mod obligations;
mod refutation;
mod specification;
mod walkthrough;

use super::Result;
use super::contract::Contract;
use super::diagnosis::{Diagnosis, explain_execution};
use super::forms::{brief, private};
use super::graph::Graph;
use super::keywords::Keywords;
use super::layout::Subject;
use super::symbolic::{End, Executor};
use crate::advice::{at_its_keyword, is_never_met, statement};
use assertions::Assertion;
use clockstep_books::{Error, ErrorKind, Events, Extension};
use clockstep_kernel::{Symbol, Term, Value};
use obligations::Lemmas;
use specification::{Annotations, Specification};

const KEYWORDS: &[&str] =
    &["MACHINE", "CODE", "ENTRY", "LOCALS", "REQUIRES", "ENSURES", "LOOPS", "USES", "HINTS"];

pub struct Defprogram;

impl Extension for Defprogram {
    fn name(&self) -> &str {
        "DEFPROGRAM"
    }

    fn run(&self, form: &Value, events: &mut Events<'_>) -> Result<()> {
        defprogram(form, events).map_err(|error| at_its_keyword(error, events))
    }
}

fn defprogram(form: &Value, events: &mut Events<'_>) -> Result<()> {
    let (name, keywords) = Keywords::of_event(form, KEYWORDS)?;
    let subject = Subject::read(name, &keywords, events)?;
    let (world, event) = (events.world().clone(), events.location());
    let contract = |name| {
        Contract::named(&world, name, &subject).map_err(|error| keywords.blame("USES", error))
    };
    let contracts: Vec<Contract> =
        keywords.symbols("USES")?.into_iter().map(contract).collect::<Result<_>>()?;
    let annotations = Annotations::read(&keywords)?;
    let (executor, graph) = subject.with_layout(&world, |layout| {
        let executor = Executor::new(&world, layout, &contracts)?;
        let graph =
            Graph::new(&executor, &|pc| annotations.has(pc), &|pc| annotations.has_measure(pc))
                .map_err(|error| explain_execution(error, &executor, &event, &annotations.pcs()))?;
        Ok((executor, graph))
    })?;
    let specification =
        Specification::read(&executor, &keywords, &annotations).map_err(|error| {
            let diagnosis = Diagnosis::of(&executor, event.clone());
            diagnosis.and_then(|it| it.wrong_package()).unwrap_or(error)
        })?;

    let mut program = Program { name, executor, graph, specification, assertions: Vec::new() };
    program.assertions = program.infer_assertions()?;
    program.review(events)?;
    if !events.proving() {
        return program.assemble(&Vec::new(), events);
    }
    let lemmas = program.prove(events)?;
    program.assemble(&lemmas, events)?;
    if is_never_met(program.requires(), events)? {
        events.warn("the :requires cannot be met, so the theorem says nothing of any run".into());
    }
    events.show(program.statement_of_success(&keywords)?);
    Ok(())
}

struct Program<'a> {
    name: Symbol,
    executor: Executor<'a>,
    graph: Graph,
    specification: Specification,
    /// One for each cut point.
    assertions: Vec<Assertion>,
}

impl Program<'_> {
    fn private(&self, part: &str) -> Symbol {
        private(self.name, part)
    }

    fn pc(&self, cut: usize) -> &Value {
        &self.graph.cuts[cut].location.pc
    }

    fn show(&self, form: &Value) -> String {
        brief(&self.executor.world, form)
    }

    /// The measure of the loop that this cut point heads.
    fn measure(&self, cut: usize) -> Option<&[Term]> {
        let annotation =
            self.specification.loop_at(self.pc(cut)).filter(|_| self.graph.cuts[cut].is_head);
        Some(&annotation?.measure.as_ref()?.terms)
    }

    fn loop_without_measure(&self) -> Option<usize> {
        (0..self.graph.cuts.len())
            .find(|cut| self.graph.cuts[*cut].is_head && self.measure(*cut).is_none())
    }

    fn is_total(&self) -> bool {
        self.loop_without_measure().is_none()
    }

    fn can_end(&self, end: End) -> bool {
        let leaves = self.graph.cuts.iter().flat_map(|cut| cut.edges.leaves());
        leaves.into_iter().any(|(_, edge)| edge.path.end == end)
    }

    fn prove(&mut self, events: &mut Events<'_>) -> Result<Lemmas> {
        self.bound_outer_measures(events)?;
        let proved = self.prove_obligations(events);
        let is_unproved = proved.as_ref().is_err_and(|error| error.kind == ErrorKind::Unproved);
        let input = is_unproved.then(|| self.breaking_input()).flatten();
        if events.explains() {
            events.illustrate(self.walkthrough(input.as_ref()));
        }
        proved.map_err(|error| match &input {
            Some(input) => self.with_a_failing_run(error, input),
            None => error,
        })
    }

    /// The theorem's name, and the contract as it was written.
    fn statement_of_success(&self, keywords: &Keywords) -> Result<String> {
        let (world, machine) = (&self.executor.world, self.executor.layout.machine().name.name());
        let claim = match (self.is_total(), self.can_end(End::Returned)) {
            (true, false) => format!("on {machine} the program halts, and meets its contract"),
            (true, true) => format!("on {machine} the routine returns, and meets its contract"),
            (false, _) => format!("on {machine} the program meets its contract if it halts"),
        };
        let headline = format!("proved {}: {claim}", world.show(&self.theorem().into()));
        let requires = keywords.get("REQUIRES").unwrap_or(&Value::T);
        let contract = [("requires", requires), ("ensures", keywords.required("ENSURES")?)];
        Ok(statement(world, &headline, &contract))
    }

    /// Says what the user may not expect.
    fn review(&self, events: &mut Events<'_>) -> Result<()> {
        // Where a path is stuck, the code beyond it is missing from the graph.
        for annotation in self.specification.loops.iter().filter(|_| !self.can_end(End::Stuck)) {
            if !(1..self.graph.cuts.len()).any(|cut| *self.pc(cut) == annotation.pc) {
                events.warn(format!(
                    "no path needs the invariant at pc {}",
                    self.show(&annotation.pc)
                ));
            }
        }
        let Some(cut) = self.loop_without_measure() else { return Ok(()) };
        let lack = format!("the loop at pc {} has no :decreases", self.show(self.pc(cut)));
        if self.executor.layout.machine().halted.is_none() || self.can_end(End::Returned) {
            return Err(Error::unsupported(lack)
                .note("partial correctness is for programs that halt, not for those that return"));
        }
        events.warn(format!("partial correctness only: {lack}, so the program may never halt"));
        Ok(())
    }
}
