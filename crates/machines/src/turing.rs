//! Turing machines, and three ways to run one: by interpreting it, through the universal M1 program
//! Ψ, and by translating it to M1.
//!
//! [`TuringMachine::interpret`] is a fast path for `tmi` of the bundled book `turing/tmi`.

mod psi;
mod read;
mod tape;
#[cfg(test)]
mod tests;
mod translate;

pub use psi::Psi;
pub use tape::Tape;

use clockstep_kernel::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operation {
    Write(bool),
    Left,
    Right,
}

/// A description, and the state to start in. States are indexes into `names`.
#[derive(Clone, Debug)]
pub struct TuringMachine {
    /// The 4-tuples, as the logic has them.
    cells: Value,
    names: Vec<Value>,
    /// For each state and symbol, what the first cell that applies says.
    actions: Vec<[Option<(Operation, usize)>; 2]>,
    start: usize,
}

/// Where a run got to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// False if a budget ran out first.
    pub halted: bool,
    /// The moves of the Turing machine.
    pub steps: u64,
    pub tape: Tape,
    /// For a run on M1.
    pub m1: Option<M1Run>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct M1Run {
    /// A natural number, of any size.
    pub steps: Value,
    /// Whether the instructions were executed, and not only counted.
    pub executed: bool,
}

/// How far a run may go.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// Moves of the Turing machine.
    pub steps: u64,
    /// M1 instructions to execute.
    pub m1_steps: u64,
}

impl TuringMachine {
    /// Makes at most `budget` moves.
    pub fn interpret(&self, tape: &Tape, budget: u64) -> Run {
        self.trace(tape, budget, |_, _, _| {})
    }

    /// Like `interpret`, showing `watch` the move count, the state's name and the tape before each
    /// move and at the end.
    pub fn trace(
        &self,
        tape: &Tape,
        budget: u64,
        mut watch: impl FnMut(u64, &Value, &Tape),
    ) -> Run {
        let (mut state, mut tape, mut steps) = (self.start, tape.clone(), 0);
        loop {
            watch(steps, &self.names[state], &tape);
            match self.actions[state][usize::from(tape.current())] {
                Some((operation, next)) if steps < budget => {
                    tape.apply(operation);
                    (state, steps) = (next, steps + 1);
                }
                action => return Run { halted: action.is_none(), steps, tape, m1: None },
            }
        }
    }
}
