//! Remembering the values of calls, and asking the host for some.
//!
//! A word that is not in the heap never moves and never changes, so a call on such words can be
//! looked up by their bits. Its value is *pinned*, which is to say copied out of the heap, and so it
//! can be an argument of the next remembered call. Pinned values last as long as the run.

use crate::code::{Code, NodeId};
use crate::machine::{Machine, Step};
use crate::native::Native;
use crate::transfer::{Imported, ImportedCell};
use crate::word::{BOXED_TAG, CONS_TAG, Cell, Word};
use crate::{Error, Program};
use clockstep_kernel::{Func, Value};
use rustc_hash::FxHashMap;
use std::{ptr, rc::Rc};

/// Past so many calls, all are forgotten.
const CALL_LIMIT: usize = 1 << 20;
/// Past so many cells, values stay in the heap and are not remembered.
const PINNED_LIMIT: usize = 1 << 22;

/// The host's values for a function. `None` ends the run.
pub(crate) type External<'a> = (Func, &'a dyn Fn(&[Value]) -> Option<Value>);

pub(crate) const RECENT_BITS: u32 = 12;
pub(crate) const FACTORS: [usize; 3] =
    [0x9E37_79B9_7F4A_7C15, 0xC2B2_AE3D_27D4_EB4F, 0x1656_67B1_9E37_79F9];

/// An entry of the table in which compiled code looks first.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "jit"), expect(dead_code))]
pub(crate) struct Recent {
    pub(crate) args: [Word; 3],
    pub(crate) value: Word,
}

/// The one entry that may hold a call on these arguments.
fn place(args: [Word; 3]) -> usize {
    let products = args.iter().zip(FACTORS).map(|(arg, factor)| arg.0.wrapping_mul(factor));
    products.fold(0, usize::wrapping_add) >> (usize::BITS - RECENT_BITS)
}

#[derive(Default)]
pub(crate) struct Memory {
    recent: FxHashMap<Func, Vec<Recent>>,
    calls: FxHashMap<(Func, [usize; 3]), Word>,
    /// By equality of the arguments, so that each of the host's values is imported once.
    answers: FxHashMap<Vec<Value>, Word>,
    imports: Vec<Imported<'static>>,
    cells: Vec<Rc<ImportedCell<'static>>>,
    /// What the imports and cells point into, and so dropped after them.
    origins: Vec<Rc<Value>>,
}

impl Memory {
    /// The function's table, which keeps its address for the rest of the run.
    #[cfg(feature = "jit")]
    pub(crate) fn recent(&mut self, func: Func) -> &[Recent] {
        let unused = Recent { args: [Word::TAIL_CALL; 3], value: Word::NIL };
        self.recent.entry(func).or_insert_with(|| vec![unused; 1 << RECENT_BITS])
    }

    fn keep(&mut self, value: Value) -> &'static Value {
        // SAFETY: the value has a fixed address until `self` is dropped, and only fields that are
        // dropped earlier get the reference.
        unsafe { &*Rc::as_ptr(self.origins.push_mut(Rc::new(value))) }
    }

    fn add_cell(&mut self, cell: Cell, origin: &'static Value, tag: usize) -> Word {
        let cell = self.cells.push_mut(Rc::new(ImportedCell::alone(cell, origin)));
        Word(Rc::as_ptr(cell).expose_provenance() + tag)
    }
}

impl Program {
    /// Makes each run remember the function's values on arguments that it has not itself built:
    /// small atoms, parts of constants, and parts of the values of such functions.
    ///
    /// False, with no change, unless the function is defined and has one to three arguments.
    pub fn memoize(&mut self, func: Func) -> bool {
        (1..=3).contains(&func.arity()) && self.set_native(func, Native::Memoized(func))
    }
}

impl Machine<'_> {
    #[inline]
    pub(crate) fn recall(&mut self, func: Func, args: [Word; 3]) -> Option<Word> {
        let value = *self.memory.calls.get(&(func, args.map(|arg| arg.0)))?;
        if let Some(table) = self.memory.recent.get_mut(&func) {
            table[place(args)] = Recent { args, value };
        }
        Some(value)
    }

    /// The value of a memoized function, whose arguments are in `frame` and whose body is `body`.
    #[inline(never)]
    pub(crate) fn memoized(&mut self, func: Func, code: &Code, body: NodeId, frame: usize) -> Step {
        let arg = |place| if place < code.arity { self.slots[frame + place] } else { Word::ZERO };
        let args = [arg(0), arg(1), arg(2)];
        if let Some(value) = self.recall(func, args) {
            return Ok(value);
        }
        let value = match self.settings.external {
            Some(external) if external.0 == func => self.ask(external, &args[..code.arity])?,
            _ => match self.compound(code, body, frame)? {
                Word::TAIL_CALL => self.call(self.tail_callee, frame)?,
                value => value,
            },
        };
        if self.memory.cells.len() > PINNED_LIMIT || args.iter().any(|arg| arg.as_stobj().is_some())
        {
            return Ok(value);
        }
        let value = self.pin(value)?;
        if !args.iter().any(|&arg| self.heap.holds(arg)) {
            if self.memory.calls.len() == CALL_LIMIT {
                self.memory.calls.clear();
            }
            self.memory.calls.insert((func, args.map(|arg| arg.0)), value);
        }
        Ok(value)
    }

    fn ask(&mut self, (func, host): External, args: &[Word]) -> Step {
        let args = self.export_all(args)?;
        if let Some(&word) = self.memory.answers.get(&args) {
            return Ok(word);
        }
        let Some(value) = host(&args) else {
            return Err(self.stop(Error::Undefined { func, args }));
        };
        let value = self.memory.keep(value);
        let word = self.memory.imports.push_mut(Imported::new([value])).words[0];
        self.memory.answers.insert(args, word);
        Ok(word)
    }

    /// An equal word outside the heap. What is outside already is shared.
    fn pin(&mut self, root: Word) -> Step {
        let mut pinned: FxHashMap<usize, Word> = FxHashMap::default();
        let mut pending = vec![root];
        loop {
            let known = |word: Word| match self.heap.holds(word) {
                true => pinned.get(&word.0).copied().ok_or(word),
                false => Ok(word),
            };
            let Some(&word) = pending.last() else {
                return Ok(known(root).expect("it was pinned last"));
            };
            if known(word).is_ok() {
                pending.pop();
                continue;
            }
            let copy = match word.as_cons().map(|cell| (known(cell.car), known(cell.cdr))) {
                Some((Err(part), _) | (_, Err(part))) => {
                    pending.push(part);
                    continue;
                }
                Some((Ok(car), Ok(cdr))) => {
                    let origin = Value::cons(self.export(car)?, self.export(cdr)?);
                    let origin = self.memory.keep(origin);
                    self.memory.add_cell(Cell { car, cdr }, origin, CONS_TAG)
                }
                None => {
                    let origin = self.memory.keep(word.atom().into_owned());
                    self.memory.add_cell(Cell::boxing(ptr::from_ref(origin)), origin, BOXED_TAG)
                }
            };
            pinned.insert(word.0, copy);
        }
    }
}
