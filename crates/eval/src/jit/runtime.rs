//! The Rust functions that compiled code calls for all that it does not do itself.
//!
//! Each takes the machine and [`ARITY`] words, and ignores those that it does not need. Compiled
//! code vouches for the pointers among them.

use crate::Error;
use crate::code::Operator;
use crate::machine::{Machine, Step};
use crate::native::Native;
use crate::word::Word;
use std::{ptr, slice};

pub(super) const ARITY: usize = 4;

/// In place of a result: the run is over. It differs from [`Word::TAIL_CALL`] in one bit.
pub(super) const FAILED: Word = Word(Word::TAIL_CALL.0 | SIGNAL_BIT);
pub(super) const SIGNAL_BIT: usize = 8;
/// From [`native`]: the definition must give the value.
pub(super) const DECLINED: Word = Word(0x2f);

pub(super) type Helper = unsafe extern "C" fn(&mut Machine, usize, Word, Word, Word) -> Word;

fn answer(step: Step) -> Word {
    step.unwrap_or(FAILED)
}

/// # Safety
/// `address` must be that of `count` words, which nothing else uses meanwhile.
unsafe fn words<'w>(address: Word, count: usize) -> &'w mut [Word] {
    // SAFETY: as the caller says.
    unsafe { slice::from_raw_parts_mut(ptr::with_exposed_provenance_mut(address.0), count) }
}

pub(super) unsafe extern "C" fn unary(
    machine: &mut Machine,
    operator: usize,
    x: Word,
    _: Word,
    _: Word,
) -> Word {
    // SAFETY: it is in a node of code that the program keeps.
    answer(machine.unary(unsafe { *ptr::with_exposed_provenance::<Operator>(operator) }, x))
}

pub(super) unsafe extern "C" fn binary(
    machine: &mut Machine,
    operator: usize,
    x: Word,
    y: Word,
    _: Word,
) -> Word {
    // SAFETY: as for `unary`.
    answer(machine.binary(unsafe { *ptr::with_exposed_provenance::<Operator>(operator) }, x, y))
}

pub(super) unsafe extern "C" fn native(
    machine: &mut Machine,
    native: usize,
    x: Word,
    y: Word,
    z: Word,
) -> Word {
    // SAFETY: as for `unary`.
    let native: &Native = unsafe { &*ptr::with_exposed_provenance(native) };
    answer(machine.native(native, [x, y, z]).map(|value| value.unwrap_or(DECLINED)))
}

/// Leaves a call pending, for whoever called the compiled function to make.
pub(super) unsafe extern "C" fn tail_call(
    machine: &mut Machine,
    procedure: usize,
    args: Word,
    _: Word,
    _: Word,
) -> Word {
    // SAFETY: the arguments are in the compiled function's frame.
    let args = unsafe { words(args, machine.procedures[procedure].func.arity()) };
    machine.slots.extend_from_slice(args);
    machine.tail_callee = procedure;
    machine.demand(procedure);
    Word::TAIL_CALL
}

/// The value of a call that answered with a signal.
pub(super) extern "C" fn finish_call(
    machine: &mut Machine,
    _: usize,
    signal: Word,
    _: Word,
    _: Word,
) -> Word {
    if signal == FAILED {
        return FAILED;
    }
    let procedure = machine.tail_callee;
    let frame = machine.slots.len() - machine.procedures[procedure].func.arity();
    answer(machine.call(procedure, frame))
}

/// Calls a procedure by way of the interpreter.
pub(super) unsafe extern "C" fn interpret(
    machine: &mut Machine,
    procedure: usize,
    args: Word,
    y: Word,
    z: Word,
) -> Word {
    // SAFETY: as for `tail_call`.
    let signal = unsafe { tail_call(machine, procedure, args, y, z) };
    finish_call(machine, 0, signal, y, z)
}

pub(super) unsafe extern "C" fn violation(
    machine: &mut Machine,
    procedure: usize,
    args: Word,
    y: Word,
    z: Word,
) -> Word {
    let frame = machine.slots.len();
    // SAFETY: as for `tail_call`.
    unsafe { tail_call(machine, procedure, args, y, z) };
    answer(Err(machine.violation(machine.procedures[procedure].func, frame)))
}

/// Answers with the top at which to collect again.
pub(super) unsafe extern "C" fn collect(
    machine: &mut Machine,
    count: usize,
    roots: Word,
    mark: Word,
    _: Word,
) -> Word {
    // SAFETY: compiled code collects only at a return or a loop, with all that it still needs.
    Word(unsafe { machine.collect(mark.0, words(roots, count)) })
}

/// The reasons for which compiled code ends a run by itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Failure {
    /// A function that it called has said why.
    Reported,
    TooDeep,
    OutOfMemory,
    Interrupted,
}

pub(super) extern "C" fn fail(
    machine: &mut Machine,
    failure: usize,
    _: Word,
    _: Word,
    _: Word,
) -> Word {
    answer(Err(machine.stop(match failure {
        _ if failure == Failure::TooDeep as usize => Error::TooDeep,
        _ if failure == Failure::OutOfMemory as usize => Error::OutOfMemory,
        _ => Error::Interrupted,
    })))
}
