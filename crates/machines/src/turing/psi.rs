//! Runs a Turing machine through Ψ. The code, the encoding and the clock are those of the book that
//! proves Theorems A and B: none of them is written again here.

use super::{Budget, M1Run, Run, Tape, TuringMachine};
use crate::m1::{Machine, Program, Stop};
use clockstep_books::{Checker, Error, World};
use clockstep_kernel::{Symbol, Value};

/// Counting takes time in proportion to the moves times the size, which is cells plus symbols.
const MAX_SIZE: u64 = 4096;
const MAX_WORK: u64 = 500_000;

/// The universal program, with what is proved of it.
pub struct Psi(World);

impl Psi {
    pub fn load(checker: &Checker) -> Result<Psi, Error> {
        let mut session = checker.session()?;
        let reports = session.run_text("psi", "(include-book \"turing/theorems\" :dir :clockstep)");
        match reports.into_iter().find_map(|report| report.error) {
            Some(error) => Err(error),
            None => Ok(Psi(session.world().clone())),
        }
    }

    fn call(&self, function: &str, args: &[Value]) -> Result<Value, Error> {
        let quoted =
            args.iter().map(|arg| Value::list([Symbol::lisp("QUOTE").into(), arg.clone()]));
        let form = Value::cons(Symbol::new("M1", function).into(), Value::list(quoted));
        self.0.evaluate(&form, false)
    }

    /// Counts the steps of Ψ by the closed form, and executes them too if the budget allows.
    pub fn run(&self, tm: &TuringMachine, tape: &Tape, budget: Budget) -> Result<Run, Error> {
        let mut run = tm.interpret(tape, budget.steps.min(MAX_WORK + 1));
        let size = (tm.cells.iter().count() + run.tape.len()) as u64;
        if size > MAX_SIZE || run.steps * size > MAX_WORK {
            let message =
                format!("the steps of Ψ for {} moves would take too long to count", run.steps);
            return Err(Error::unsupported(message).note(format!(
                "cells plus tape symbols may come to {MAX_SIZE}, and times the moves to {MAX_WORK}"
            )));
        }
        // To halt, `tmi` needs one more look, which finds no cell.
        let fuel = Value::from(run.steps as i64 + i64::from(run.halted));
        let args = [tm.names[tm.start].clone(), tape.to_value(), tm.cells.clone(), fuel];
        let steps = self.call("FIND-K!", &args)?;
        let predicted = self.call("TMI", &args)?;
        if run.halted == predicted.is_nil() {
            return Err(Error::new("internal error: the interpreter disagrees with tmi"));
        }
        if run.halted {
            run.tape = Tape::from_value(&predicted);
        }
        let affordable = steps.as_small().map(|it| it as u64).filter(|it| *it <= budget.m1_steps);
        if let Some(steps) = affordable
            && self.execute(&args[..3], steps)? != Some(predicted)
        {
            return Err(Error::new("internal error: Ψ did not do as the simulation theorem says"));
        }
        Ok(Run { m1: Some(M1Run { steps, executed: affordable.is_some() }), ..run })
    }

    /// The tape if Ψ halts at exactly this step, `nil` if it is still running, else nothing.
    fn execute(&self, st_tape_tm: &[Value], steps: u64) -> Result<Option<Value>, Error> {
        let start = self.call("INITIAL-STATE", st_tape_tm)?;
        let part = |index| start.iter().nth(index).cloned().unwrap_or(Value::NIL);
        let items = |index| part(index).iter().cloned().collect();
        let mut machine = Machine::new(Program::new(part(3)), items(1), items(2));
        let stop = machine.run(steps);
        match (stop, &machine.stack()[..]) {
            _ if machine.steps() != steps => Ok(None),
            (Stop::Halted, [pos, tape, ..]) => {
                self.call("DECODE-TAPE-AND-POS", &[tape.clone(), pos.clone()]).map(Some)
            }
            (Stop::OutOfSteps, _) => Ok(Some(Value::NIL)),
            _ => Ok(None),
        }
    }
}
