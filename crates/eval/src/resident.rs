//! A value that stays inside the evaluator from call to call, such as the state of a long run of a
//! machine. Copying it out and in again would take time in proportion to its size.

use crate::code::Mode;
use crate::machine::{Machine, Step, stack_pointer};
use crate::word::Word;
use crate::{Error, Evaluator};
use clockstep_kernel::{Func, Value};
use std::slice;

/// Bytes of young data that bring on a collection of them.
const YOUNG: usize = 4 << 20;

/// Holds one value, at first `nil`. Calls have the values that the logic gives them, as with guards
/// off, and they share their machine code and what they [remember](crate::Program::memoize).
pub struct Resident<'m, 'a> {
    machine: &'m mut Machine<'a>,
    value: Word,
    /// The heap below this has survived a collection here.
    old_top: usize,
    size: usize,
}

impl Evaluator<'_> {
    /// Does `work` with a resident value. It is an error only if there is no memory to start with.
    pub fn with_resident<T>(&mut self, work: impl FnOnce(&mut Resident) -> T) -> Result<T, Error> {
        let mut result = None;
        self.run(|machine| {
            let old_top = machine.heap.top;
            result = Some(work(&mut Resident { machine, value: Word::NIL, old_top, size: 0 }));
            Ok(Value::NIL)
        })?;
        Ok(result.expect("the work was done"))
    }
}

impl Machine<'_> {
    /// A copy in the heap. Unlike an import, it is freed when it is no longer needed.
    fn copy_in(&mut self, mut value: &Value) -> Step {
        if stack_pointer() < self.stack_limit {
            return Err(self.stop(Error::TooDeep));
        }
        let mut items = Vec::new();
        while let Some((item, rest)) = value.as_cons() {
            items.push(self.copy_in(item)?);
            value = rest;
        }
        let tail = self.allocate(value.clone())?;
        self.list_onto(&items, tail)
    }
}

impl Resident<'_, '_> {
    /// Makes the value that of `func` on `args`.
    pub fn start(&mut self, func: Func, args: &[Value]) -> Result<(), Error> {
        self.call(func, &[], args).map(|value| self.keep(value))
    }

    /// Makes the value that of `func` on it and `args`.
    pub fn update(&mut self, func: Func, args: &[Value]) -> Result<(), Error> {
        self.call(func, &[self.value], args).map(|value| self.keep(value))
    }

    /// The value of `func` on the resident value and `args`.
    pub fn query(&mut self, func: Func, args: &[Value]) -> Result<Value, Error> {
        let answer = self.call(func, &[self.value], args);
        let answer = answer.and_then(|word| self.machine.export(word).map_err(|_| self.reason()));
        self.keep(self.value);
        answer
    }

    /// The bytes that the value took when it was last measured. That is done whenever it may have doubled.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Frees all that is not part of the value, and measures it.
    pub fn compact(&mut self) {
        self.collect(self.machine.heap.start());
        self.size = self.old_top - self.machine.heap.start();
    }

    fn call(&mut self, func: Func, first: &[Word], args: &[Value]) -> Result<Word, Error> {
        if first.len() + args.len() != func.arity() {
            return Err(Error::Arity { func, given: first.len() + args.len() });
        }
        let machine = &mut *self.machine;
        let mut attempt = || -> Step {
            machine.slots.clear();
            machine.slots.extend(first);
            for arg in args {
                let word = machine.copy_in(arg)?;
                machine.slots.push(word);
            }
            let procedure = machine.link((func, Mode::Logical));
            machine.call(procedure, 0)
        };
        attempt().map_err(|_| self.reason())
    }

    fn reason(&mut self) -> Error {
        self.machine.error.take().expect("a run that stops says why")
    }

    fn keep(&mut self, value: Word) {
        self.value = value;
        if self.machine.heap.top - self.old_top > YOUNG {
            self.collect(self.old_top);
        }
        if self.old_top - self.machine.heap.start() > 2 * self.size + YOUNG {
            self.compact();
        }
    }

    fn collect(&mut self, mark: usize) {
        // SAFETY: no call is in progress, no stobj is live, and what is remembered is not in the heap.
        unsafe { self.machine.heap.collect(mark, slice::from_mut(&mut self.value).iter_mut()) };
        self.old_top = self.machine.heap.top;
    }
}
