//! The heap of a run: allocation moves a pointer, and collection needs no scan of the stack.
//!
//! Conses never change, so a cell points only to older cells. A call can therefore note the top of
//! the heap on entry, its *mark*, and know that its callers hold nothing above the mark. When it
//! returns, or makes a tail call, its result or its new arguments are the only roots of that
//! region, which it can compact by itself.

use crate::word::{BOXED_TAG, CONS_TAG, Cell, TAG_MASK, Word};
use clockstep_kernel::Value;
use std::alloc::{GlobalAlloc, Layout, System};
use std::ops::Range;
use std::ptr::{self, NonNull};
use std::rc::Rc;

pub(crate) const CELL: usize = size_of::<Cell>();
/// Bytes that a call may allocate before it collects: few enough to stay in the cache.
pub(crate) const NURSERY: usize = 128 << 10;
/// Address space, which takes memory only where it is used.
pub(crate) const HEAP_LIMIT: usize = 4 << 30;

pub(crate) struct Heap {
    /// The address of the next cell.
    pub(crate) top: usize,
    pub(crate) end: usize,
    pub(crate) memory: NonNull<u8>,
    layout: Layout,
    /// The highest that `top` has been at a collection.
    high_water: usize,
    /// The owners of boxed atoms, with their cells' addresses. Those above a mark are a suffix.
    atoms: Vec<(usize, Rc<Value>)>,
    /// What survived the last collection.
    dense: Range<usize>,
    /// Where survivors wait during a collection.
    copies: Vec<Cell>,
}

/// Bytes that an atom holds elsewhere. The heap leaves as many unused, so that big numbers count
/// towards collection and towards the limit.
fn weight(atom: &Value) -> usize {
    let bytes = if let Value::Str(text) = atom { text.len() } else { atom.bit_size() / 8 };
    (bytes + 128).next_multiple_of(CELL)
}

impl Heap {
    /// A heap of `size` bytes, or as near as the system allows.
    ///
    /// The program's own allocator is passed over: it may end the process when memory runs out.
    pub(crate) fn new(size: usize) -> Option<Heap> {
        let (memory, layout) = (0..10).find_map(|halvings| {
            let layout = Layout::from_size_align((size >> halvings).max(NURSERY), CELL).ok()?;
            // SAFETY: the size is not zero.
            Some((NonNull::new(unsafe { System.alloc(layout) })?, layout))
        })?;
        let top = memory.as_ptr().expose_provenance();
        let (atoms, copies, end) = (Vec::new(), Vec::new(), top + layout.size());
        Some(Heap { top, end, memory, layout, high_water: top, atoms, dense: 0..0, copies })
    }

    pub(crate) fn start(&self) -> usize {
        self.memory.addr().get()
    }

    /// The most bytes that have been in use.
    pub(crate) fn peak(&self) -> usize {
        self.high_water.max(self.top) - self.start()
    }

    /// Forgets every cell.
    pub(crate) fn clear(&mut self) {
        (self.top, self.dense) = (self.start(), 0..0);
        self.atoms.clear();
    }

    /// Whether the word is an address in this heap, and not an imported one.
    #[inline]
    pub(crate) fn holds(&self, word: Word) -> bool {
        word.address().is_some_and(|address| (self.start()..self.end).contains(&address))
    }

    /// `None`, here and below, if the heap is full.
    #[inline]
    pub(crate) fn reserve(&mut self, bytes: usize) -> Option<usize> {
        let address = self.top;
        self.top = address.checked_add(bytes).filter(|&top| top <= self.end)?;
        Some(address)
    }

    #[inline]
    fn place(&mut self, cell: Cell, bytes: usize) -> Option<usize> {
        let address = self.reserve(bytes)?;
        // SAFETY: the address is aligned, and at least a cell was just reserved there.
        unsafe { ptr::with_exposed_provenance_mut::<Cell>(address).write(cell) };
        Some(address)
    }

    #[inline]
    pub(crate) fn cons(&mut self, car: Word, cdr: Word) -> Option<Word> {
        self.place(Cell { car, cdr }, CELL).map(|address| Word(address + CONS_TAG))
    }

    /// The word for a value that is not a cons.
    pub(crate) fn atom(&mut self, value: Value) -> Option<Word> {
        if let Some(word) = Word::immediate(&value) {
            return Some(word);
        }
        let value = Rc::new(value);
        let address = self.place(Cell::boxing(Rc::as_ptr(&value)), CELL + weight(&value))?;
        self.atoms.push((address, value));
        Some(Word(address + BOXED_TAG))
    }

    /// Whether the region above `mark` has grown enough, past what is known to be live in it, to
    /// pay for a collection.
    #[inline]
    pub(crate) fn is_worth_collecting(&self, mark: usize) -> bool {
        let live = if self.dense.start >= mark { self.dense.len() } else { 0 };
        self.top - mark > live + live.max(NURSERY)
    }

    /// Keeps of the cells above `mark` those that `roots` reach, and updates the roots.
    ///
    /// # Safety
    /// No other word with an address at or above `mark` may be read afterwards, and `mark` must be
    /// a past value of `top` that no collection has gone below since.
    pub(crate) unsafe fn collect<'r>(
        &mut self,
        mark: usize,
        roots: impl Iterator<Item = &'r mut Word>,
    ) {
        self.high_water = self.high_water.max(self.top);
        self.copies.clear();
        for root in roots {
            *root = self.forward(*root, mark);
        }
        let mut scanned = 0;
        while let Some(&Cell { car, cdr }) = self.copies.get(scanned) {
            let (cdr, car) = (self.forward(cdr, mark), self.forward(car, mark));
            self.copies[scanned] = Cell { car, cdr };
            scanned += 1;
        }
        let (first, mut padding) = (self.atoms.partition_point(|atom| atom.0 < mark), 0);
        let is_dead = |(address, value): &mut (usize, Rc<Value>)| {
            // SAFETY: the old cells are not overwritten until below.
            let cell: Cell = unsafe { *ptr::with_exposed_provenance(*address) };
            if cell.car == Word::MOVED {
                *address = cell.cdr.0 - BOXED_TAG;
                padding += weight(value);
            }
            cell.car != Word::MOVED
        };
        self.atoms.extract_if(first.., is_dead).for_each(drop);
        let target = ptr::with_exposed_provenance_mut(mark);
        // SAFETY: the survivors came from the region, so they fit in it.
        unsafe { ptr::copy_nonoverlapping(self.copies.as_ptr(), target, self.copies.len()) };
        self.top = mark + self.copies.len() * CELL + padding;
        self.dense = mark..self.top;
    }

    /// The word as it will be after the collection.
    #[inline]
    fn forward(&mut self, word: Word, mark: usize) -> Word {
        let Some(address) = word.address().filter(|address| (mark..self.top).contains(address))
        else {
            return word;
        };
        // SAFETY: the cell is in this heap and was current when the collection began.
        let cell: &mut Cell = unsafe { &mut *ptr::with_exposed_provenance_mut(address) };
        if cell.car != Word::MOVED {
            let moved = Word(mark + self.copies.len() * CELL + (word.0 & TAG_MASK));
            self.copies.push(*cell);
            *cell = Cell { car: Word::MOVED, cdr: moved };
        }
        cell.cdr
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        // SAFETY: `new` allocated it with this layout.
        unsafe { System.dealloc(self.memory.as_ptr(), self.layout) };
    }
}
