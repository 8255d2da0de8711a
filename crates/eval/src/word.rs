//! Values in one machine word.
//!
//! | low bits | the rest |
//! |---|---|
//! | `0` | an integer of 63 bits, a *fixnum* |
//! | `001` | the address of a cons [`Cell`] |
//! | `011` | a symbol |
//! | `101` | the address of a cell that points to a [`Value`]: another number, or a string |
//! | `111` | a character, a live stobj, or a signal that is no value |
//!
//! # The invariant behind the `unsafe` in this crate
//!
//! A word with an address is read only while its cell is *current*. An imported cell is current
//! for the whole run. A heap cell is current until a collection covers it, and whoever collects
//! must pass every word that will be read again (see [`Heap::collect`](crate::heap::Heap)).
//! Words never leave the crate.

use clockstep_kernel::{Symbol, Value};
use std::borrow::Cow;
use std::sync::LazyLock;
use std::{mem, ptr};

const _: () = assert!(size_of::<usize>() == 8, "the evaluator needs a 64-bit target");

pub(crate) const TAG_MASK: usize = 7;
pub(crate) const CONS_TAG: usize = 1;
pub(crate) const SYMBOL_TAG: usize = 3;
pub(crate) const BOXED_TAG: usize = 5;
pub(crate) const CHAR_BYTE: usize = 0x07;
const STOBJ_BYTE: usize = 0x0f;

static SOME_CONS: LazyLock<Value> = LazyLock::new(|| Value::list([Value::NIL]));

/// Equal words are equal values. Different words are different values unless both have addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Word(pub(crate) usize);

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Cell {
    pub(crate) car: Word,
    pub(crate) cdr: Word,
}

impl Word {
    pub(crate) const NIL: Word = Word(SYMBOL_TAG);
    pub(crate) const T: Word = Word(8 + SYMBOL_TAG);
    pub(crate) const ZERO: Word = Word(0);
    /// In place of a result: the value is that of a pending tail call.
    pub(crate) const TAIL_CALL: Word = Word(0x17);
    /// In the car of a cell that the collector has copied.
    pub(crate) const MOVED: Word = Word(0x27);

    #[inline]
    pub(crate) fn fixnum(integer: i64) -> Option<Word> {
        integer.checked_mul(2).map(|doubled| Word(doubled as usize))
    }

    /// The number of things that are in memory is always a fixnum.
    pub(crate) fn count(count: usize) -> Word {
        Word(count << 1)
    }

    pub(crate) fn stobj(index: usize) -> Word {
        Word(index << 8 | STOBJ_BYTE)
    }

    /// The word for a value that needs no cell.
    #[inline]
    pub(crate) fn immediate(value: &Value) -> Option<Word> {
        match value {
            Value::Small(integer) => Word::fixnum(*integer),
            Value::Char(code) => Some(Word(usize::from(*code) << 8 | CHAR_BYTE)),
            Value::Symbol(symbol) if *symbol == Symbol::NIL => Some(Word::NIL),
            Value::Symbol(symbol) if *symbol == Symbol::T => Some(Word::T),
            Value::Symbol(symbol) => {
                // SAFETY: a symbol is one static reference, which the transmute's size check holds
                // it to, and any reference is a valid pointer.
                let pointer = unsafe { mem::transmute::<Symbol, *const u8>(*symbol) };
                debug_assert_eq!(pointer.addr() & TAG_MASK, 0);
                Some(Word(pointer.expose_provenance() | SYMBOL_TAG))
            }
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_fixnum(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 as i64 >> 1)
    }

    /// A fixnum that is not negative.
    #[inline]
    pub(crate) fn as_index(self) -> Option<usize> {
        self.as_fixnum()?.try_into().ok()
    }

    pub(crate) fn as_stobj(self) -> Option<usize> {
        (self.0 & 0xff == STOBJ_BYTE).then_some(self.0 >> 8)
    }

    #[inline]
    pub(crate) fn is_nil(self) -> bool {
        self == Word::NIL
    }

    #[inline]
    pub(crate) fn is_cons(self) -> bool {
        self.0 & TAG_MASK == CONS_TAG
    }

    #[inline]
    pub(crate) fn is_symbol(self) -> bool {
        self.0 & TAG_MASK == SYMBOL_TAG
    }

    /// The address of the cell of a cons or a boxed atom.
    #[inline]
    pub(crate) fn address(self) -> Option<usize> {
        (self.0 & 3 == 1).then_some(self.0 & !TAG_MASK)
    }

    #[inline]
    pub(crate) fn as_cons(self) -> Option<Cell> {
        // SAFETY: the cell is current.
        self.is_cons().then(|| unsafe { *ptr::with_exposed_provenance(self.0 - CONS_TAG) })
    }

    #[inline]
    pub(crate) fn car(self) -> Word {
        self.as_cons().map_or(Word::NIL, |cell| cell.car)
    }

    #[inline]
    pub(crate) fn cdr(self) -> Word {
        self.as_cons().map_or(Word::NIL, |cell| cell.cdr)
    }

    /// The elements of a list.
    pub(crate) fn elements(self) -> impl Iterator<Item = Word> {
        std::iter::successors(self.as_cons(), |cell| cell.cdr.as_cons()).map(|cell| cell.car)
    }

    /// The value of an atom. Any cons gives the same one: operations on atoms do not look inside.
    #[inline]
    pub(crate) fn atom(&self) -> Cow<'_, Value> {
        Cow::Owned(match *self {
            _ if let Some(integer) = self.as_fixnum() => Value::Small(integer),
            Word::NIL => Value::NIL,
            Word::T => Value::T,
            Word(bits) if self.is_symbol() => {
                let pointer = ptr::with_exposed_provenance(bits - SYMBOL_TAG);
                // SAFETY: this undoes `immediate`.
                Value::Symbol(unsafe { mem::transmute::<*const u8, Symbol>(pointer) })
            }
            Word(bits) if bits & TAG_MASK == BOXED_TAG => {
                // SAFETY: the cell is current, and so the value in its car is alive.
                return Cow::Borrowed(unsafe {
                    let cell: Cell = *ptr::with_exposed_provenance(bits - BOXED_TAG);
                    &*ptr::with_exposed_provenance(cell.car.0)
                });
            }
            Word(bits) if bits & 0xff == CHAR_BYTE => Value::Char((bits >> 8) as u8),
            _ => return Cow::Borrowed(&SOME_CONS),
        })
    }
}

impl Cell {
    /// The cell of a boxed atom. To the collector, both halves look like fixnums.
    pub(crate) fn boxing(value: *const Value) -> Cell {
        Cell { car: Word(value.expose_provenance()), cdr: Word::ZERO }
    }
}

impl From<bool> for Word {
    #[inline]
    fn from(truth: bool) -> Word {
        if truth { Word::T } else { Word::NIL }
    }
}
