//! After a failed proof, looks for an input on which the program breaks its contract. That tells a
//! wrong program from a weak invariant.

use super::Program;
use crate::verify::forms::conjoin;
use crate::verify::machine::state;
use clockstep_books::Error;
use clockstep_kernel::{Builtin, Symbol, Term, Value, evaluate_at};
use clockstep_prover::{Effort, Test, example};

const MOST_STEPS: usize = 400;
const LARGEST_NUMBER: usize = 1 << 12;
/// Function calls, for the whole search.
pub const FUEL: u64 = 2_000_000;
/// The most pcs of a run that a message lists.
const PCS_SHOWN: usize = 40;

/// A value for each of the program's variables.
pub type Input = Vec<(Symbol, Value)>;

/// A run to its end.
pub struct Run {
    /// Each state's pc and variables.
    pub states: Vec<(Value, Vec<Value>)>,
    last: Value,
}

impl Program<'_> {
    /// An input that meets the precondition. If they can be, the locals are integers and the stack
    /// and its like are lists.
    pub fn input_where(&self, is_wanted: &mut Test) -> Option<Input> {
        let (layout, packages) = (&self.executor.layout, self.executor.world.packages());
        let usual = layout.variables.iter().map(|name| {
            let is_local = layout.subject.locals.contains(name);
            (if is_local { Builtin::Integerp } else { Builtin::TrueListp }).of([Term::var(*name)])
        });
        [conjoin([self.requires()].into_iter().chain(usual)), self.requires()].into_iter().find_map(
            |condition| example(&layout.variables, condition, packages, Effort::Quick, is_wanted),
        )
    }

    pub fn breaking_input(&self) -> Option<Input> {
        let mut fuel = FUEL;
        let ensures = conjoin(self.ensures(&self.executor.layout.readers, Term::var(state())));
        let ensures = self.at_entry(ensures);
        self.input_where(&mut |input| {
            let run = self.run(input, &mut fuel);
            run.and_then(|run| self.value(ensures, input, &run.last, &mut fuel)) == Some(Value::NIL)
        })
    }

    pub fn with_a_failing_run(&self, error: Error, input: &Input) -> Error {
        let names = &self.executor.layout.variables;
        let list = |values: Vec<&Value>| {
            let show = |(name, value): (&Symbol, &Value)| {
                format!("{} = {}", self.show(&(*name).into()), self.show(value))
            };
            names.iter().zip(values).map(show).collect::<Vec<_>>().join(", ")
        };
        let start = list(input.iter().map(|(_, value)| value).collect());
        let error =
            error.note(format!("the program ends with :ensures false when started with {start}"));
        let states = self.run(input, &mut { FUEL }).map_or(Vec::new(), |run| run.states);
        let Some((_, end)) = states.last() else { return error };
        let mut pcs: Vec<String> = states.iter().map(|(pc, _)| self.show(pc)).collect();
        if pcs.len() > PCS_SHOWN {
            pcs.splice(PCS_SHOWN / 2..pcs.len() - PCS_SHOWN / 2, ["...".into()]);
        }
        error.note(format!(
            "that run goes by pc {}\nand ends with {}",
            pcs.join(" "),
            list(end.iter().collect())
        ))
    }

    fn value(
        &self,
        term: Term,
        input: &[(Symbol, Value)],
        now: &Value,
        fuel: &mut u64,
    ) -> Option<Value> {
        let bindings = [input, &[(state(), now.clone())]].concat();
        evaluate_at(term, &bindings, self.executor.world.packages(), fuel).ok()
    }

    /// `None` if the run cannot be finished.
    pub fn run(&self, input: &[(Symbol, Value)], fuel: &mut u64) -> Option<Run> {
        let (layout, machine) = (&self.executor.layout, self.executor.layout.machine());
        let mut evaluate = |term: Term, now: &Value| self.value(term, input, now, fuel);
        let is_outermost =
            machine.calls.map(|it| Builtin::Equal.of([machine.reader(it), Term::var(it)]));
        let has_ended = conjoin([self.has_ended()].into_iter().chain(is_outermost));
        let (mut now, mut states) = (evaluate(self.start(), &Value::NIL)?, Vec::new());
        while states.len() < MOST_STEPS {
            let values = layout.readers.iter().map(|reader| evaluate(*reader, &now));
            let values: Vec<Value> = values.collect::<Option<_>>()?;
            if values.iter().any(|it| it.bit_size().max(it.car().bit_size()) > LARGEST_NUMBER) {
                return None;
            }
            states.push((evaluate(machine.reader(machine.pc), &now)?, values));
            if !evaluate(has_ended, &now)?.is_nil() {
                return Some(Run { states, last: now });
            }
            now = evaluate(machine.step, &now)?;
        }
        None
    }
}
