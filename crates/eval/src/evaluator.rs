//! Starting a run: its options, and the memory that it works in.

use crate::code::{Code, Mode};
use crate::heap::{HEAP_LIMIT, Heap};
use crate::limits::{ADDRESS_SPACE, share_of_memory};
use crate::machine::{Machine, Settings, Step};
use crate::transfer::{EXPORT_COST, Imported};
use crate::{Error, Output, Program, StobjField};
use clockstep_kernel::{Func, Packages, Symbol, Term, Value};
use corosensei::stack::{DefaultStack, Stack};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// Address space for calls that are not tail calls. It takes memory only where it is used.
pub(crate) const STACK_LIMIT: usize = 1 << 30;
/// Kept free for the code that does not watch the stack: arithmetic, the compiler, callbacks.
const RED_ZONE: usize = 32 << 20;
/// About as many calls as the interpreter makes in the time that compiling a function takes.
const HOT: u64 = 3_000;

static NEVER: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// Macro expansion makes thousands of short runs, which should not each map memory.
    static SPARE: Cell<Option<(DefaultStack, Heap)>> = const { Cell::new(None) };
}

/// How many runs are in progress, in all threads.
static RUNS: AtomicUsize = AtomicUsize::new(0);

/// A run in progress, with the number of others when it began.
struct Run(usize);

impl Drop for Run {
    fn drop(&mut self) {
        RUNS.fetch_sub(1, Ordering::Relaxed);
    }
}

/// The bytes of stack and of heap for a run beside so many `others`. Where address space is
/// limited later runs get less, so that even dozens leave room for the rest of the program.
pub(crate) fn sizes(others: usize) -> (usize, usize) {
    let share = |wanted, parts: usize| share_of_memory(wanted, parts * (others + 1));
    (share(STACK_LIMIT, 32), share(HEAP_LIMIT, 10))
}

fn workspace(others: usize) -> Option<(DefaultStack, Heap)> {
    let (stack, heap) = sizes(others);
    let stack = || (0..4).find_map(|halvings| DefaultStack::new(stack >> halvings).ok());
    SPARE.take().or_else(|| stack().zip(Heap::new(heap)))
}

/// Evaluates terms against a [`Program`]. It is cheap to make one for each use.
pub struct Evaluator<'a> {
    settings: Settings<'a>,
    mode: Mode,
    stobjs: Vec<(Symbol, Func)>,
    listener: Option<&'a mut dyn FnMut(Output)>,
    host: Option<&'a mut Host<'a>>,
    output: Vec<Output>,
    copied: u64,
}

/// Answers a request with its arguments. `None` ends the run.
pub(crate) type Host<'a> = dyn FnMut(&Value, &Value) -> Option<Value> + 'a;

impl<'a> Evaluator<'a> {
    /// An evaluator that checks guards and has no budget.
    pub fn new(program: &'a Program, packages: &'a Packages) -> Self {
        let settings = Settings {
            program,
            packages,
            interrupt: &NEVER,
            budget: None,
            traced: Vec::new(),
            external: None,
            compile_after: HOT,
        };
        let (stobjs, output) = (Vec::new(), Vec::new());
        Evaluator {
            settings,
            mode: Mode::Checked,
            stobjs,
            listener: None,
            host: None,
            output,
            copied: 0,
        }
    }

    /// With guards off, every call has the value that the logic gives it.
    #[must_use]
    pub fn guards(self, on: bool) -> Self {
        Evaluator { mode: if on { Mode::Checked } else { Mode::Logical }, ..self }
    }

    /// Limits each run to so many steps: calls, and like amounts of work in built-in functions.
    ///
    /// The count is the same on every machine. Such a run is never compiled to machine code.
    #[must_use]
    pub fn steps(mut self, budget: u64) -> Self {
        self.settings.budget = Some(budget);
        self
    }

    /// Sets how many calls make a recursive function hot. Without the feature `jit` nothing is
    /// compiled, whatever this says.
    #[must_use]
    pub fn compile_after(mut self, calls: u64) -> Self {
        self.settings.compile_after = calls;
        self
    }

    /// Ends a run soon after the flag is set.
    #[must_use]
    pub fn interrupt(mut self, flag: &'a AtomicBool) -> Self {
        self.settings.interrupt = flag;
        self
    }

    /// Reports each call of these functions, and its value, as [`Output`].
    #[must_use]
    pub fn trace(mut self, funcs: &[Func]) -> Self {
        self.settings.traced = funcs.to_vec();
        self
    }

    /// Hands over output as it is made, and keeps none.
    #[must_use]
    pub fn on_output<'b>(self, listener: &'b mut dyn FnMut(Output)) -> Evaluator<'b>
    where
        'a: 'b,
    {
        let Evaluator { settings, mode, stobjs, output, copied, host, .. } = self;
        let host = host.map(|host| host as &mut Host<'b>);
        Evaluator { settings, mode, stobjs, output, copied, host, listener: Some(listener) }
    }

    /// Has calls of the built-in `ASK-HOST` answered by `host`, which ends the run by giving `None`.
    #[must_use]
    pub fn host<'b>(
        self,
        host: &'b mut (dyn FnMut(&Value, &Value) -> Option<Value> + 'b),
    ) -> Evaluator<'b>
    where
        'a: 'b,
    {
        let Evaluator { settings, mode, stobjs, output, copied, listener, .. } = self;
        let listener = listener.map(|listener| listener as &mut dyn FnMut(Output));
        Evaluator { settings, mode, stobjs, output, copied, listener, host: Some(host) }
    }

    /// Takes the values of a [memoized](Program::memoize) function from `host`, which stands in for
    /// data too large to pass. Where it gives none, the run ends with [`Error::Undefined`].
    #[must_use]
    pub fn external(mut self, func: Func, host: &'a dyn Fn(&[Value]) -> Option<Value>) -> Self {
        self.settings.external = Some((func, host));
        self
    }

    /// Names the variables that are stobjs, each with its recognizer.
    ///
    /// With guards on, [`eval`](Self::eval) updates those in place that have a
    /// [layout](Program::attach_stobj). The caller must have checked that the term and all that it
    /// calls use them single-threadedly, or the value will be wrong.
    #[must_use]
    pub fn stobjs(self, variables: &[(Symbol, Func)]) -> Self {
        Evaluator { stobjs: variables.to_vec(), ..self }
    }

    /// The output of the runs so far, failed ones too.
    pub fn take_output(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.output)
    }

    /// The work that the runs so far have spent on copying arguments in and values out, in steps.
    pub fn copying(&self) -> u64 {
        self.copied
    }

    /// The value of `func` on `args`.
    pub fn call(&mut self, func: Func, args: &[Value]) -> Result<Value, Error> {
        if args.len() != func.arity() {
            return Err(Error::Arity { func, given: args.len() });
        }
        if func.builtin().is_some() {
            let names = ["X", "Y", "Z"].map(Symbol::acl2);
            let bindings: Vec<_> = names.into_iter().zip(args.iter().cloned()).collect();
            return self.eval(Term::app(func, &names.map(Term::var)[..args.len()]), &bindings);
        }
        let (args, mode) = (Imported::new(args), self.mode);
        self.copied += args.size();
        self.run(|machine| {
            let procedure = machine.link((func, mode));
            machine.slots.extend(&args.words);
            machine.call(procedure, 0).and_then(|word| machine.export(word))
        })
    }

    /// The value of `term`, where its variables have the values in `bindings`.
    pub fn eval(&mut self, term: Term, bindings: &[(Symbol, Value)]) -> Result<Value, Error> {
        let names: Vec<Symbol> = bindings.iter().map(|&(name, _)| name).collect();
        let (args, mode) = (Imported::new(bindings.iter().map(|(_, value)| value)), self.mode);
        self.copied += args.size();
        let live =
            self.stobjs.iter().filter(|_| mode == Mode::Checked).filter_map(|(name, func)| {
                let layout = self.settings.program.layouts.get(func)?;
                let initials = layout.fields.iter().filter_map(|field| match field {
                    StobjField::Array { initial, .. } => Some(initial),
                    StobjField::Scalar { .. } => None,
                });
                Some((
                    names.iter().position(|bound| bound == name)?,
                    layout,
                    Imported::new(initials),
                ))
            });
        let live: Vec<_> = live.collect();
        self.run(|machine| {
            let code = Code::of_term(term, &names, mode, machine.stack_limit);
            let (code, mut words) =
                (code.map_err(|error| machine.stop(error))?, args.words.clone());
            for (place, layout, initials) in &live {
                words[*place] = machine.make_live(layout, words[*place], &initials.words)?;
            }
            machine.run(&code, &words).and_then(|word| machine.export(word))
        })
    }

    /// Does `work` with a new machine, on a stack of its own.
    pub(crate) fn run(
        &mut self,
        work: impl FnOnce(&mut Machine) -> Step<Value>,
    ) -> Result<Value, Error> {
        let run = Run(RUNS.fetch_add(1, Ordering::Relaxed));
        let (mut stack, heap) = workspace(run.0).ok_or(Error::OutOfMemory)?;
        let mut deliver = |output| match &mut self.listener {
            Some(listener) => listener(output),
            None => self.output.push(output),
        };
        let stack_limit =
            stack.limit().get() + RED_ZONE.min((stack.base().get() - stack.limit().get()) / 4);
        let mut machine = Machine::new(&self.settings, &mut deliver, heap, stack_limit);
        machine.host = self.host.as_mut().map(|host| &mut **host as &mut Host);
        let result = corosensei::on_stack(&mut stack, || work(&mut machine));
        let Machine { mut heap, steps, error, exported, .. } = machine;
        self.copied += exported * EXPORT_COST;
        let was_short = steps < self.settings.compile_after.min(HOT);
        // After a big run, the pages that it touched go back to the system.
        if was_short && heap.peak() < 1 << 20 && ADDRESS_SPACE.is_none() {
            heap.clear();
            SPARE.set(Some((stack, heap)));
        }
        result.map_err(|_| error.expect("a run that stops says why"))
    }
}
