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
use super::forms::{brief, private};
use super::graph::Graph;
use super::keywords::Keywords;
use super::layout::Subject;
use super::symbolic::{End, Executor};
use assertions::Assertion;
use clockstep_books::{Error, ErrorKind, Events, Extension};
use clockstep_kernel::{Symbol, Term, Value};
use specification::{Annotations, Specification};

const KEYWORDS: &[&str] =
    &["MACHINE", "CODE", "ENTRY", "LOCALS", "REQUIRES", "ENSURES", "LOOPS", "USES", "HINTS"];

pub struct Defprogram;

impl Extension for Defprogram {
    fn name(&self) -> &str {
        "DEFPROGRAM"
    }

    fn run(&self, form: &Value, events: &mut Events<'_>) -> Result<()> {
        let (name, keywords) = Keywords::of_event(form, KEYWORDS)?;
        let subject = Subject::read(name, &keywords, events)?;
        let world = events.world().clone();
        let contract = |name| Contract::named(&world, name, &subject);
        let contracts: Vec<Contract> =
            keywords.symbols("USES")?.into_iter().map(contract).collect::<Result<_>>()?;
        let annotations = Annotations::read(&keywords)?;
        let (executor, graph) = subject.with_layout(&world, |layout| {
            let executor = Executor::new(&world, layout, &contracts)?;
            let graph = Graph::new(&executor, &|pc| annotations.has(pc), &|pc| {
                annotations.has_measure(pc)
            })?;
            Ok((executor, graph))
        })?;
        let specification = Specification::read(&executor, &keywords, &annotations)?;

        let mut program = Program { name, executor, graph, specification, assertions: Vec::new() };
        program.assertions = program.infer_assertions()?;
        program.review(events)?;
        let mut lemmas = Vec::new();
        if events.proving() {
            program.bound_outer_measures(events)?;
            let proved = program.prove_obligations(events);
            let is_unproved = proved.as_ref().is_err_and(|error| error.kind == ErrorKind::Unproved);
            let input = is_unproved.then(|| program.breaking_input()).flatten();
            if events.explains() {
                events.illustrate(program.walkthrough(input.as_ref()));
            }
            lemmas = proved.map_err(|error| match &input {
                Some(input) => program.with_a_failing_run(error, input),
                None => error,
            })?;
        }
        program.assemble(&lemmas, events)
    }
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

    /// Says what the user may not expect.
    fn review(&self, events: &mut Events<'_>) -> Result<()> {
        for annotation in &self.specification.loops {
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
