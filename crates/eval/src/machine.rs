//! The state of one run, and the interpreter.

use crate::code::{Callee, Code, Mode, Node, NodeId};
use crate::heap::{Heap, NURSERY};
use crate::memo::{External, Memory};
use crate::native::Native;
use crate::stobj::Stobjs;
use crate::word::Word;
use crate::{Error, Output, Program};
use clockstep_kernel::{Func, Packages};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicBool, Ordering};

/// Slots of all the calls in progress.
const SLOT_LIMIT: usize = 1 << 27;

/// The run is over, and the machine holds the reason. Being empty keeps results in registers.
pub(crate) struct Stop;

pub(crate) type Step<T = Word> = Result<T, Stop>;

/// What stays the same throughout a run.
#[derive(Clone)]
pub(crate) struct Settings<'a> {
    pub(crate) program: &'a Program,
    pub(crate) packages: &'a Packages,
    pub(crate) interrupt: &'a AtomicBool,
    pub(crate) budget: Option<u64>,
    pub(crate) traced: Vec<Func>,
    pub(crate) external: Option<External<'a>>,
    pub(crate) compile_after: u64,
}

/// A function in one mode, as this run knows it.
pub(crate) struct Procedure<'a> {
    pub(crate) func: Func,
    mode: Mode,
    /// `None` until it is needed.
    pub(crate) code: Option<&'a Code>,
    is_traced: bool,
    #[cfg(feature = "jit")]
    pub(crate) profile: crate::jit::Profile,
}

pub(crate) struct Machine<'a> {
    pub(crate) heap: Heap,
    pub(crate) stack_limit: usize,
    pub(crate) settings: &'a Settings<'a>,
    pub(crate) output: &'a mut dyn FnMut(Output),
    pub(crate) host: Option<&'a mut crate::evaluator::Host<'a>>,
    pub(crate) answers: crate::transfer::Answers,
    pub(crate) stobjs: Stobjs,
    pub(crate) memory: Memory,
    /// The frames of interpreted calls: arguments, then locals.
    pub(crate) slots: Vec<Word>,
    pub(crate) procedures: Vec<Procedure<'a>>,
    links: FxHashMap<Callee, usize>,
    /// The procedure that [`Word::TAIL_CALL`] refers to. Its arguments are the last slots.
    pub(crate) tail_callee: usize,
    pub(crate) steps: u64,
    /// How many conses have been made into values.
    pub(crate) exported: u64,
    trace_depth: usize,
    pub(crate) error: Option<Error>,
    #[cfg(feature = "jit")]
    pub(crate) compiler: crate::jit::Compiler,
}

/// Near enough the end of the stack in use. Stacks grow downwards.
#[inline(always)]
pub(crate) fn stack_pointer() -> usize {
    let local = 0_u8;
    (&raw const local).addr()
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        settings: &'a Settings<'a>,
        output: &'a mut dyn FnMut(Output),
        heap: Heap,
        stack_limit: usize,
    ) -> Self {
        Machine {
            heap,
            stack_limit,
            settings,
            output,
            host: None,
            answers: Default::default(),
            stobjs: Stobjs::default(),
            memory: Memory::default(),
            slots: Vec::new(),
            procedures: Vec::new(),
            links: FxHashMap::default(),
            tail_callee: 0,
            steps: 0,
            exported: 0,
            trace_depth: 0,
            error: None,
            #[cfg(feature = "jit")]
            compiler: Default::default(),
        }
    }

    #[cold]
    pub(crate) fn stop(&mut self, error: Error) -> Stop {
        self.error = Some(error);
        Stop
    }

    /// Counts work against the budget, and looks for an interrupt.
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Step<()> {
        self.steps += steps as u64;
        if self.settings.budget.is_some_and(|budget| self.steps > budget) {
            return Err(self.stop_with(|| Error::OutOfSteps));
        }
        if self.settings.interrupt.load(Ordering::Relaxed) {
            return Err(self.stop_with(|| Error::Interrupted));
        }
        Ok(())
    }

    /// Builds the error out of line, which keeps the frames of the interpreter small.
    #[cold]
    #[inline(never)]
    fn stop_with(&mut self, error: impl FnOnce() -> Error) -> Stop {
        self.stop(error())
    }

    /// The result of an allocation.
    #[inline]
    pub(crate) fn allocated<T>(&mut self, result: Option<T>) -> Step<T> {
        result.ok_or_else(|| self.stop_with(|| Error::OutOfMemory))
    }

    #[inline]
    pub(crate) fn cons(&mut self, car: Word, cdr: Word) -> Step {
        let cons = self.heap.cons(car, cdr);
        self.allocated(cons)
    }

    /// The index of a callee among the procedures.
    #[inline]
    pub(crate) fn link(&mut self, callee: Callee) -> usize {
        self.links.get(&callee).copied().unwrap_or_else(|| self.link_first(callee))
    }

    #[inline(never)]
    fn link_first(&mut self, callee @ (func, mode): Callee) -> usize {
        self.procedures.push(Procedure {
            func,
            mode,
            code: None,
            is_traced: self.settings.traced.contains(&func),
            #[cfg(feature = "jit")]
            profile: Default::default(),
        });
        self.links.insert(callee, self.procedures.len() - 1);
        self.procedures.len() - 1
    }

    /// Finds a procedure's code, for a call on the slots from `frame` on.
    #[inline(never)]
    fn load(&mut self, procedure: usize, frame: usize) -> Step<&'a Code> {
        let func = self.procedures[procedure].func;
        let error = match self.code(procedure) {
            Ok(Some(code)) => return Ok(code),
            Ok(None) => Error::Undefined { func, args: self.export_args(frame, func)? },
            Err(error) => error,
        };
        Err(self.stop(error))
    }

    /// `None` if the procedure cannot be executed.
    pub(crate) fn code(&mut self, procedure: usize) -> Result<Option<&'a Code>, Error> {
        let Procedure { func, mode, code, .. } = &mut self.procedures[procedure];
        if code.is_none()
            && let Some(entry) = self.settings.program.entry(*func)
        {
            *code = Some(entry.code((*func, *mode), self.stack_limit)?);
        }
        Ok(*code)
    }

    /// Runs code that belongs to no function.
    pub(crate) fn run(&mut self, code: &Code, args: &[Word]) -> Step {
        let frame = self.slots.len();
        self.slots.extend(args);
        match self.enter(code, frame)? {
            Word::TAIL_CALL => self.call(self.tail_callee, frame),
            value => {
                self.slots.truncate(frame);
                Ok(value)
            }
        }
    }

    /// Calls a procedure on the slots from `frame` on, and removes them.
    #[inline]
    pub(crate) fn call(&mut self, procedure: usize, frame: usize) -> Step {
        match self.procedures[procedure].is_traced {
            true => self.call_traced(procedure, frame),
            false => self.call_untraced(procedure, frame),
        }
    }

    #[inline(never)]
    fn call_traced(&mut self, procedure: usize, frame: usize) -> Step {
        let (name, depth) = (self.procedures[procedure].func.name(), self.trace_depth + 1);
        let args = self.export_args(frame, self.procedures[procedure].func)?;
        (self.output)(Output::Enter { depth, name, args });
        self.trace_depth = depth;
        let result = self.call_untraced(procedure, frame)?;
        self.trace_depth = depth - 1;
        let value = self.export(result)?;
        (self.output)(Output::Exit { depth, name, value });
        Ok(result)
    }

    fn call_untraced(&mut self, mut procedure: usize, frame: usize) -> Step {
        let mark = self.heap.top;
        let mut next_collection = mark + NURSERY;
        let mut result = loop {
            self.spend(1)?;
            let code = match self.procedures[procedure].code {
                Some(code) => code,
                None => self.load(procedure, frame)?,
            };
            let outcome = match self.enter_compiled(procedure, frame) {
                Some(outcome) => outcome?,
                None => self.enter(code, frame)?,
            };
            match outcome {
                Word::TAIL_CALL => procedure = self.tail_callee,
                value => break value,
            }
            if self.procedures[procedure].is_traced {
                break self.call_traced(procedure, frame)?;
            }
            if self.heap.top > next_collection {
                let mut slots = std::mem::take(&mut self.slots);
                // SAFETY: of this call only the new arguments are left.
                next_collection = unsafe { self.collect(mark, &mut slots[frame..]) };
                self.slots = slots;
            }
        };
        self.slots.truncate(frame);
        if self.heap.top > mark + NURSERY {
            // SAFETY: of this call only the result is left.
            unsafe { self.collect(mark, std::slice::from_mut(&mut result)) };
        }
        Ok(result)
    }

    /// Collects above `mark` if that pays, and says at what top a loop should come back.
    ///
    /// # Safety
    /// `mark` must be the top of the heap when the innermost call in progress began, and `roots`
    /// all the words of that call that will be read again.
    #[inline(never)]
    pub(crate) unsafe fn collect(&mut self, mark: usize, roots: &mut [Word]) -> usize {
        // A collection cannot be interrupted, so none begins once the run is to end.
        if !self.heap.is_worth_collecting(mark) || self.settings.interrupt.load(Ordering::Relaxed) {
            return self.heap.top + NURSERY;
        }
        let mut stored = self.stobjs.stored_since(mark);
        // SAFETY: callers hold only older words, except through stobjs, which are roots here.
        unsafe { self.heap.collect(mark, roots.iter_mut().chain(stored.words())) };
        self.stobjs.put_back(stored, self.heap.top);
        self.heap.top + NURSERY.max(self.heap.top - mark)
    }

    /// Runs a body. After a tail call, the callee's arguments are the slots from `frame` on.
    #[inline]
    fn enter(&mut self, code: &Code, frame: usize) -> Step {
        if code.slot_count > code.arity {
            self.slots.resize(frame + code.slot_count, Word::NIL);
        }
        self.compound(code, code.root, frame)
    }

    #[cfg(not(feature = "jit"))]
    fn enter_compiled(&mut self, _procedure: usize, _frame: usize) -> Option<Step> {
        None
    }

    #[inline(always)]
    fn value(&mut self, code: &Code, node: NodeId, frame: usize) -> Step {
        match *code.node(node) {
            Node::Constant(index) => Ok(code.constant(index)),
            Node::Slot(slot) => Ok(self.slots[frame + slot]),
            _ => self.compound(code, node, frame),
        }
    }

    pub(crate) fn compound(&mut self, code: &Code, mut node: NodeId, frame: usize) -> Step {
        if stack_pointer() < self.stack_limit || frame > SLOT_LIMIT {
            return Err(self.stop_with(|| Error::TooDeep));
        }
        loop {
            node =
                match *code.node(node) {
                    Node::Constant(_) | Node::Slot(_) => return self.value(code, node, frame),
                    Node::If { test, then, otherwise } => {
                        if self.value(code, test, frame)?.is_nil() { otherwise } else { then }
                    }
                    Node::Or { first, second } => match self.value(code, first, frame)? {
                        Word::NIL => second,
                        value => return Ok(value),
                    },
                    Node::Let { slot, value, body } => {
                        self.slots[frame + slot] = self.value(code, value, frame)?;
                        body
                    }
                    Node::Unary(operator, x) => {
                        let x = self.value(code, x, frame)?;
                        return self.unary(operator, x);
                    }
                    Node::Binary(operator, x, y) => {
                        let (x, y) = (self.value(code, x, frame)?, self.value(code, y, frame)?);
                        return self.binary(operator, x, y);
                    }
                    Node::Call { callee, ref args, is_tail } => {
                        let first = self.slots.len();
                        for &arg in args {
                            let word = self.value(code, arg, frame)?;
                            self.slots.push(word);
                        }
                        let procedure = self.link(callee);
                        if !is_tail {
                            return self.call(procedure, first);
                        }
                        self.slots.copy_within(first.., frame);
                        self.slots.truncate(frame + args.len());
                        self.tail_callee = procedure;
                        return Ok(Word::TAIL_CALL);
                    }
                    Node::Native { native: Native::Memoized(func), otherwise } => {
                        return self.memoized(func, code, otherwise, frame);
                    }
                    Node::Native { ref native, otherwise } => {
                        match self.native_on_slots(native, frame, code.arity)? {
                            Some(value) => return Ok(value),
                            None => otherwise,
                        }
                    }
                    Node::Violation(func) => return Err(self.violation(func, frame)),
                };
        }
    }

    #[cold]
    pub(crate) fn violation(&mut self, func: Func, frame: usize) -> Stop {
        let Ok(args) = self.export_args(frame, func) else { return Stop };
        let definition = self.settings.program.definition(func).expect("it has code");
        let guard = definition.guard.expect("it has a guard to violate");
        let (name, formals) = (definition.name, definition.formals.clone());
        self.stop(Error::Guard { func, name, formals, guard, args })
    }
}
