//! Running a program: the evaluator takes the model's steps, some thousands at a time, and between
//! those we deliver the output, supply input and tell the time.

use crate::class_file::{number, string_of, text};
use crate::{ClassPath, Model, Result};
use clockstep_books::Error;
use clockstep_eval::{Evaluator, Resident};
use clockstep_kernel::{Symbol, Value};
use std::cell::Cell;
use std::thread;
use std::time::{Duration, SystemTime};

/// Few enough steps that what they allocate stays in the processor's cache.
const SLICE: i64 = 4096;
/// Steps before which compiling the model to machine code would not pay.
const COMPILE_AFTER: u64 = 30_000;
/// Bytes of state below which no garbage is collected.
const SMALL_STATE: usize = 32 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Output,
    Error,
}

/// The program's standard streams.
pub trait Console {
    fn write(&mut self, stream: Stream, bytes: &[u8]);
    /// Waits for some bytes. None mean the end of the input.
    fn read(&mut self) -> Vec<u8>;
}

/// A frame, as a stack trace shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    pub method: String,
    pub source: Option<String>,
    pub line: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    Exited(i32),
    /// The model gives the next instruction no meaning. The innermost place is first.
    Stuck {
        cause: String,
        places: Vec<Place>,
    },
    /// A trace has shown as many steps as it was to.
    OutOfSteps,
}

/// The running frame before a step, as the model has it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Snapshot {
    /// How many steps the machine has taken, those not shown too.
    pub step: u64,
    pub method: String,
    pub pc: i64,
    pub instruction: String,
    pub locals: Vec<String>,
    /// Top first.
    pub stack: Vec<String>,
}

/// Which steps to show, and to whom.
pub struct Trace<'t> {
    pub steps: u64,
    /// Whether to show the JDK's code and the machine's own, besides the class path's.
    pub shows_all: bool,
    pub show: &'t mut dyn FnMut(Snapshot),
}

struct Run<'r, 'm, 'a> {
    model: &'r Model,
    state: &'r mut Resident<'m, 'a>,
    console: &'r mut dyn Console,
    /// The size of the state at which to collect garbage.
    threshold: usize,
}

impl Model {
    /// Runs the method `main` of a class, whose name may have dots or slashes.
    pub fn run(
        &self,
        classes: &ClassPath,
        main: &str,
        arguments: &[String],
        console: &mut dyn Console,
        trace: Option<Trace>,
    ) -> Result<Ending> {
        // The class table is the whole class path and JDK. We read an entry when the model asks for it.
        let unreadable = Cell::new(None);
        let class_file = |args: &[Value]| {
            let class = classes.class(&string_of(&args[0]), &self.writer);
            class
                .map(|class| class.unwrap_or(Value::NIL))
                .map_err(|error| unreadable.set(Some(error)))
                .ok()
        };
        let table = Symbol::keyword("CLASS-PATH").into();
        let launch = [
            text(&main.replace('.', "/")),
            Value::list(arguments.iter().map(|it| text(it))),
            table,
        ];
        let ending = Evaluator::new(&self.program, self.world.packages())
            .compile_after(COMPILE_AFTER)
            .external(self.function("CLASS-FILE")?, &class_file)
            .with_resident(|state| {
                state
                    .start(self.function("LAUNCH")?, &launch)
                    .map_err(|error| self.explain(&error))?;
                let mut run = Run { model: self, state, console, threshold: SMALL_STATE };
                match trace {
                    Some(trace) => run.traced(trace),
                    None => run.untraced(),
                }
            });
        unreadable.take().map_or_else(|| ending.map_err(|error| self.explain(&error))?, Err)
    }

    fn explain(&self, error: &clockstep_eval::Error) -> Error {
        Error::new(format!("the run cannot go on: {}", error.render(&self.world.printer())))
    }
}

impl Run<'_, '_, '_> {
    fn update(&mut self, name: &str, args: &[Value]) -> Result<()> {
        self.state
            .update(self.model.function(name)?, args)
            .map_err(|error| self.model.explain(&error))
    }

    fn query(&mut self, name: &str, args: &[Value]) -> Result<Value> {
        self.state
            .query(self.model.function(name)?, args)
            .map_err(|error| self.model.explain(&error))
    }

    fn untraced(&mut self) -> Result<Ending> {
        loop {
            if let Some(ending) = self.advance(SLICE)? {
                return Ok(ending);
            }
        }
    }

    fn traced(&mut self, mut trace: Trace) -> Result<Ending> {
        let printer = self.model.world.printer().lowercase();
        let each = |values: &Value| values.iter().map(|value| printer.print(value)).collect();
        let (mut step, mut ending) = (0, self.advance(0)?);
        while ending.is_none() {
            let frame = self.query("SNAPSHOT", &[trace.shows_all.into()])?;
            if let [method, pc, instruction, locals, stack] = frame.iter().collect::<Vec<_>>()[..] {
                let Some(steps) = trace.steps.checked_sub(1) else { break };
                trace.steps = steps;
                (trace.show)(Snapshot {
                    step,
                    method: string_of(method),
                    pc: pc.as_small().unwrap_or_default(),
                    instruction: printer.print(instruction),
                    locals: each(locals),
                    stack: each(stack),
                });
            }
            (step, ending) = (step + 1, self.advance(1)?);
        }
        Ok(ending.unwrap_or(Ending::OutOfSteps))
    }

    /// Takes so many steps, and then does what the machine waits for.
    fn advance(&mut self, steps: i64) -> Result<Option<Ending>> {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        self.update("RESUME", &[number(now as i64), number(steps)])?;
        let news = self.query("NEWS", &[])?;
        for write in news.cdr().iter() {
            let stream = if *write.car() == number(2) { Stream::Error } else { Stream::Output };
            let bytes: Vec<u8> =
                write.cdr().iter().filter_map(Value::as_small).map(|byte| byte as u8).collect();
            self.console.write(stream, &bytes);
        }
        let (status, detail) =
            (news.car().car().as_symbol().map(Symbol::name), news.car().cdr().car());
        match status {
            Some("EXITED") => {
                return Ok(Some(Ending::Exited(detail.as_small().unwrap_or(1) as i32)));
            }
            Some("STUCK") => return self.stuck(string_of(detail)).map(Some),
            // The launcher handles every exception, but for one in starting the JDK.
            Some("UNCAUGHT") => {
                return self.stuck("the JDK threw an exception while it started".into()).map(Some);
            }
            Some("SLEEPING") => {
                thread::sleep(Duration::from_millis(
                    detail.as_small().unwrap_or_default().unsigned_abs(),
                ));
                self.update("WAKE", &[])?;
            }
            Some("READING") => {
                let bytes = self.console.read();
                self.update("SUPPLY", &[Value::list(bytes.into_iter().map(number))])?;
            }
            _ => {}
        }
        if self.state.size() > self.threshold {
            self.update("COLLECT-GARBAGE", &[])?;
            self.state.compact();
            self.threshold = SMALL_STATE.max(2 * self.state.size());
        }
        Ok(None)
    }

    fn stuck(&mut self, cause: String) -> Result<Ending> {
        let place = |place: &Value| Place {
            method: string_of(place.car()),
            source: Some(string_of(place.cdr().car())).filter(|source| !source.is_empty()),
            line: place.cdr().cdr().car().as_small().and_then(|line| line.try_into().ok()),
        };
        Ok(Ending::Stuck { cause, places: self.query("PLACES", &[])?.iter().map(place).collect() })
    }
}
