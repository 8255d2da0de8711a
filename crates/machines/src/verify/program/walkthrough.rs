//! What a report shows of a program: its instructions with the assertions on them, and a run.

use super::Program;
use super::refutation::{FUEL, Input};
use super::specification::Clause;
use crate::verify::forms::ToForm;
use crate::verify::graph::Graph;
use crate::verify::instructions::{index, instructions_from};
use crate::verify::symbolic::{End, Path};
use clockstep_books::{ProgramPoint, Walkthrough};
use clockstep_kernel::Value;

/// A run of this many steps is likely to go round a loop a few times, and is still easy to follow.
const TELLING_LENGTH: usize = 30;
const ASSERTION_WIDTH: usize = 56;

impl Program<'_> {
    /// With the run that breaks the contract, if one is given.
    pub fn walkthrough(&self, breaking: Option<&Input>) -> Walkthrough {
        let (pcs, points) = self.points();
        let variables = &self.executor.layout.variables;
        let input = breaking.cloned().or_else(|| self.telling_input());
        let run = input.as_ref().and_then(|input| self.run(input, &mut { FUEL }));
        let snapshot = |(pc, values): &(Value, Vec<Value>)| {
            let point = pcs.iter().position(|known| known == pc).unwrap_or(pcs.len());
            (point, [pc].into_iter().chain(values).map(|value| self.show(value)).collect())
        };
        let names = variables.iter().map(|name| self.show(&name.to_form()));
        Walkthrough {
            points,
            caption: match breaking {
                Some(_) => "A run that breaks the contract".into(),
                None => "A run from an input that meets the precondition".into(),
            },
            variables: ["pc".to_owned()].into_iter().chain(names).collect(),
            run: run.iter().flat_map(|run| &run.states).map(snapshot).collect(),
        }
    }

    fn telling_input(&self) -> Option<Input> {
        [TELLING_LENGTH, 0].into_iter().find_map(|length| {
            let mut fuel = FUEL;
            self.input_where(&mut |input| {
                self.run(input, &mut fuel).is_some_and(|run| run.states.len() > length)
            })
        })
    }

    /// Every instruction that can be reached or, where that is not known, every cut point.
    fn points(&self) -> (Vec<Value>, Vec<ProgramPoint>) {
        let instructions = Graph::new(&self.executor, &|_| true, &|_| false);
        let graph = instructions.as_ref().unwrap_or(&self.graph);
        let edges = graph.cuts.iter().flat_map(|cut| {
            cut.edges.leaves().into_iter().map(|(_, edge)| (&cut.location.pc, &edge.path))
        });
        let edges: Vec<_> = edges.collect();
        let mut pcs: Vec<Value> = Vec::new();
        for pc in edges.iter().flat_map(|&(from, path)| [from, &path.location.pc]) {
            pcs.extend((!pcs.contains(pc)).then(|| pc.clone()));
        }
        pcs.sort_by_key(|pc| (pc.car().as_symbol(), index(pc)));

        let point = |pc: &Value| {
            let is_next = |next: &Value| {
                let leads = |&&(from, path): &&(&Value, &_)| from == pc && !is_stay(from, path);
                edges.iter().filter(leads).any(|(_, path)| path.location.pc == *next)
            };
            let is_end = edges.iter().any(|(_, path)| {
                path.location.pc == *pc && matches!(path.end, End::Halted | End::Returned)
            });
            ProgramPoint {
                pc: self.show(pc),
                instruction: instructions_from(&self.executor.layout.subject.code, pc)
                    .map_or(String::new(), |it| self.show(it.car())),
                assertions: self.assertions_at(pc, is_end),
                successors: (0..pcs.len()).filter(|&index| is_next(&pcs[index])).collect(),
            }
        };
        let points = pcs.iter().map(point).collect();
        (pcs, points)
    }

    fn assertions_at(&self, pc: &Value, is_end: bool) -> Vec<(&'static str, String)> {
        let printer = self.executor.world.printer().lowercase().width(ASSERTION_WIDTH);
        let (specification, mut found) = (&self.specification, Vec::new());
        let mut add = |role, clauses: &[Clause]| {
            let lines: Vec<String> = clauses.iter().map(|it| printer.pretty(&it.form)).collect();
            found.extend((!lines.is_empty()).then(|| (role, lines.join("\n"))));
        };
        if *pc == self.executor.layout.subject.entry {
            add("requires", &specification.requires);
        }
        let annotation = specification.loop_at(pc);
        annotation.iter().for_each(|it| add("invariant", &it.invariant));
        if is_end {
            add("ensures", &specification.ensures);
        }
        let measure = annotation.and_then(|it| it.measure.as_ref());
        found.extend(measure.map(|it| ("decreases", printer.pretty(&it.form))));
        found
    }
}

/// Whether a path takes no step: it only starts the program, or finds that it has ended.
fn is_stay(from: &Value, path: &Path) -> bool {
    path.location.pc == *from && (path.end != End::Paused || path.strides.is_empty())
}
