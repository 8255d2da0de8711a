//! After a failed proof, looks for an input on which the program breaks its contract. That tells a
//! wrong program from a weak invariant.

use super::Program;
use crate::verify::forms::conjoin;
use crate::verify::machine::state;
use clockstep_books::{Error, ErrorKind};
use clockstep_kernel::{Builtin, Symbol, Term, Value, evaluate_at};
use clockstep_prover::{Effort, example};

const MOST_STEPS: usize = 400;
const LARGEST_NUMBER: usize = 1 << 12;
/// Function calls, for the whole search.
const FUEL: u64 = 2_000_000;

impl Program<'_> {
    pub fn with_a_failing_run(&self, error: Error) -> Error {
        if error.kind != ErrorKind::Unproved {
            return error;
        }
        let (variables, packages) =
            (&self.executor.layout.variables, self.executor.world.packages());
        let mut fuel = FUEL;
        let mut breaks =
            |input: &[(Symbol, Value)]| self.breaks_contract(input, &mut fuel).unwrap_or(false);
        let Some(input) = example(variables, self.requires(), packages, Effort::Quick, &mut breaks)
        else {
            return error;
        };
        let show = |(name, value): &(Symbol, Value)| {
            format!("{} = {}", self.show(&(*name).into()), self.show(value))
        };
        let input: Vec<String> = input.iter().map(show).collect();
        error.note(format!(
            "the program ends with :ensures false when started with {}",
            input.join(", ")
        ))
    }

    /// `None` if the run cannot be finished.
    fn breaks_contract(&self, input: &[(Symbol, Value)], fuel: &mut u64) -> Option<bool> {
        let (layout, machine) = (&self.executor.layout, self.executor.layout.machine());
        let mut evaluate = |term: Term, now: &Value| {
            let bindings = [input, &[(state(), now.clone())]].concat();
            evaluate_at(term, &bindings, self.executor.world.packages(), fuel).ok()
        };
        let is_outermost =
            machine.calls.map(|it| Builtin::Equal.of([machine.reader(it), Term::var(it)]));
        let has_ended = conjoin([self.has_ended()].into_iter().chain(is_outermost));
        let mut now = evaluate(self.start(), &Value::NIL)?;
        for _ in 0..MOST_STEPS {
            if !evaluate(has_ended, &now)?.is_nil() {
                let ensures = conjoin(self.ensures(&layout.readers, Term::var(state())));
                return Some(evaluate(self.at_entry(ensures), &now)?.is_nil());
            }
            now = evaluate(machine.step, &now)?;
            for reader in &layout.readers {
                let value = evaluate(*reader, &now)?;
                if value.bit_size().max(value.car().bit_size()) > LARGEST_NUMBER {
                    return None;
                }
            }
        }
        None
    }
}
