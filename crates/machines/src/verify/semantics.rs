//! `defsemantics`: from code alone, the functions that say what it does and how long it takes.
//!
//! Each loop becomes a recursion. A loop within another is summed up by one function for each
//! variable that it changes. A recursion goes on only while a measure falls, and otherwise stops at
//! the head of the loop, so the theorems need no hypothesis and a poor guess of a measure costs no proof.

mod derivation;
mod measure;

use super::Result;
use super::diagnosis::{Diagnosis, explain_execution};
use super::forms::{brief, public};
use super::graph::Graph;
use super::keywords::Keywords;
use super::layout::Subject;
use super::symbolic::Executor;
use crate::advice::at_its_keyword;
use clockstep_books::{Events, Extension};
use clockstep_kernel::{Term, Value};
use derivation::Derivation;

const KEYWORDS: &[&str] = &["MACHINE", "CODE", "ENTRY", "LOCALS", "LOOPS", "PROJECT"];

pub struct Defsemantics;

impl Extension for Defsemantics {
    fn name(&self) -> &str {
        "DEFSEMANTICS"
    }

    fn run(&self, form: &Value, events: &mut Events<'_>) -> Result<()> {
        defsemantics(form, events).map_err(|error| at_its_keyword(error, events))
    }
}

fn defsemantics(form: &Value, events: &mut Events<'_>) -> Result<()> {
    let (name, keywords) = Keywords::of_event(form, KEYWORDS)?;
    let subject = Subject::read(name, &keywords, events)?;
    let (world, event) = (events.world().clone(), events.location());
    let (executor, graph) = subject.with_layout(&world, |layout| {
        let executor = Executor::new(&world, layout, &[])?;
        let graph = Graph::of_loops(&executor)
            .map_err(|error| explain_execution(error, &executor, &event, &[]))?;
        Ok((executor, graph))
    })?;
    let layout = &executor.layout;

    let mut measures: Vec<(Value, Term)> = Vec::new();
    for (pc, entry) in keywords.by_pc("LOOPS", &["DECREASES"])? {
        if !graph.cuts.iter().any(|cut| cut.is_head && cut.location.pc == pc) {
            return Err(keywords.fault(
                "LOOPS",
                &format!("names pc {}, where no loop has its head", brief(&world, &pc)),
            ));
        }
        let measure =
            super::forms::translate(&world, entry.required("DECREASES")?, &layout.variables)?;
        measures.push((pc, measure));
    }
    let machine = layout.machine();
    let mut readers: Vec<_> =
        layout.variables.iter().copied().zip(layout.readers.clone()).collect();
    readers.extend(machine.components.iter().copied());
    readers.extend(machine.result.map(|reader| (world.package().intern("RESULT"), reader)));
    let mut projections = Vec::new();
    for component in keywords.symbols("PROJECT")? {
        let reader = clockstep_kernel::lookup(&readers, component).ok_or_else(|| {
            let component = brief(&world, &component.into());
            keywords
                .fault("PROJECT", &format!("names {component}, which is no local and no component"))
        })?;
        projections.push((component, reader));
    }

    let shown = Derivation::new(name, &executor, &graph, events).run(&measures, &projections)?;
    let constant = world.package().intern(&format!("*{}*", public(&world, name, "DERIVED").name()));
    events.submit(&lisp!("(defconst $0 '$1)", constant, shown))?;
    if events.proving() {
        warn_if_stuck(&executor, &graph, events);
        let [theorem, semantics, clock] = ["CORRECT", "SEMANTICS", "CLOCK"]
            .map(|part| world.show(&public(&world, name, part).into()));
        events.show(format!("proved {theorem}: running for {clock} steps gives {semantics}"));
    }
    Ok(())
}

/// Code that gets stuck has a semantics too, but hardly the intended one.
fn warn_if_stuck(executor: &Executor, graph: &Graph, events: &mut Events<'_>) {
    let slip = |pc| Diagnosis::of(executor, events.location())?.stuck_at(pc);
    if let Some(slip) = graph.stuck_pcs().into_iter().find_map(slip) {
        events.warn(format!("the machine can get stuck: {}", slip.message));
    }
}
