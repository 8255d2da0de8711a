//! From the kernel's values to words and back, keeping shared structure shared.

use crate::Error;
use crate::machine::{Machine, Step};
use crate::word::{BOXED_TAG, CONS_TAG, Cell, Word};
use clockstep_kernel::{Cons, Func, Value};
use rustc_hash::FxHashMap;
use std::{ptr, sync::Arc};

/// A cell made from a value. It lies outside the heap, so the collector leaves it alone.
#[repr(C)]
pub(crate) struct ImportedCell<'v> {
    cell: Cell,
    /// How many of the next cells in memory are this one's successive cdrs.
    pub(crate) run: usize,
    /// Going back to this costs nothing and keeps the cons's identity, which spans depend on.
    pub(crate) origin: &'v Value,
}

impl<'v> ImportedCell<'v> {
    /// A cell whose cdr does not follow it in memory.
    pub(crate) fn alone(cell: Cell, origin: &'v Value) -> Self {
        ImportedCell { cell, run: 0, origin }
    }
}

pub(crate) const IMPORTED_CELL: usize = size_of::<ImportedCell>();

/// The steps that making a cons of the kernel's counts for. It takes a hash and an allocation.
pub(crate) const EXPORT_COST: u64 = 16;
/// The bytes of such a cons.
const EXPORTED_CELL: usize = 64;

/// The words for some values, with the cells behind them.
pub(crate) struct Imported<'v> {
    pub(crate) words: Vec<Word>,
    cells: Vec<ImportedCell<'v>>,
}

/// Lays cells out in a vector. Until that stops growing, addresses count from its start.
#[derive(Default)]
struct Importer<'v> {
    cells: Vec<ImportedCell<'v>>,
    shared: FxHashMap<*const Cons, Word>,
}

impl<'v> Imported<'v> {
    pub(crate) fn new(values: impl IntoIterator<Item = &'v Value>) -> Imported<'v> {
        let mut importer = Importer::default();
        let mut words: Vec<Word> = values.into_iter().map(|value| importer.word(value)).collect();
        let mut done = 0;
        while let Some(&ImportedCell { origin, .. }) = importer.cells.get(done) {
            if let Some((car, _)) = origin.as_cons() {
                importer.cells[done].cell.car = importer.word(car);
            }
            done += 1;
        }
        let mut cells = importer.cells;
        let start = cells.as_ptr().addr();
        let halves = cells.iter_mut().flat_map(|cell| [&mut cell.cell.car, &mut cell.cell.cdr]);
        for word in halves.chain(&mut words).filter(|word| word.address().is_some()) {
            word.0 += start;
        }
        cells.as_ptr().expose_provenance();
        Imported { words, cells }
    }

    pub(crate) fn size(&self) -> u64 {
        self.cells.len() as u64
    }
}

impl<'v> Importer<'v> {
    /// Lays out the spine of a list in consecutive cells, and leaves their cars for later.
    fn word(&mut self, mut value: &'v Value) -> Word {
        let first = self.cells.len();
        let last_cdr = loop {
            let next = self.cells.len() * IMPORTED_CELL;
            let Value::Cons(cons) = value else { break None };
            if Arc::strong_count(cons) > 1 {
                let word = *self.shared.entry(Arc::as_ptr(cons)).or_insert(Word(next + CONS_TAG));
                if word != Word(next + CONS_TAG) {
                    break Some(word);
                }
            }
            let cell = Cell { car: Word::NIL, cdr: Word(next + IMPORTED_CELL + CONS_TAG) };
            self.cells.push(ImportedCell { cell, run: 0, origin: value });
            value = cons.cdr();
        };
        let spine = first..self.cells.len();
        let last_cdr = last_cdr.or_else(|| Word::immediate(value)).unwrap_or_else(|| {
            self.cells.push(ImportedCell { cell: Cell::boxing(value), run: 0, origin: value });
            Word(spine.end * IMPORTED_CELL + BOXED_TAG)
        });
        let Some(last) = self.cells[spine.clone()].last_mut() else { return last_cdr };
        last.cell.cdr = last_cdr;
        for (run, cell) in self.cells[spine].iter_mut().rev().enumerate() {
            cell.run = run;
        }
        Word(first * IMPORTED_CELL + CONS_TAG)
    }
}

/// The values that came in during a run. They last as long as it does.
#[derive(Default)]
pub(crate) struct Answers(FxHashMap<Arc<Value>, Imported<'static>>);

impl Answers {
    pub(crate) fn word(&mut self, value: Value) -> Word {
        let imported = self.0.entry(Arc::new(value)).or_insert_with_key(|value| {
            // SAFETY: the value does not move, and it is dropped only with the cells that point to it.
            Imported::new([unsafe { &*Arc::as_ptr(value) }])
        });
        imported.words[0]
    }
}

impl Machine<'_> {
    /// The cell of a cons that came from outside.
    #[inline]
    pub(crate) fn imported(&self, word: Word) -> Option<&ImportedCell<'_>> {
        // SAFETY: a cons that is not in the heap is imported, and those last the whole run.
        (word.is_cons() && !self.heap.holds(word))
            .then(|| unsafe { &*ptr::with_exposed_provenance(word.0 - CONS_TAG) })
    }

    /// Fails if the value would take more memory than the heap has.
    pub(crate) fn export(&mut self, root: Word) -> Step<Value> {
        enum Task {
            Visit(Word),
            Join(Word),
        }
        let (mut tasks, mut values) = (vec![Task::Visit(root)], Vec::new());
        let mut done: FxHashMap<usize, Value> = FxHashMap::default();
        let mut room = (self.heap.end - self.heap.start()) / EXPORTED_CELL;
        while let Some(task) = tasks.pop() {
            self.spend(0)?;
            let value = match task {
                Task::Visit(word) if let Some(cell) = self.imported(word) => cell.origin.clone(),
                Task::Visit(word) if let Some(index) = word.as_stobj() => {
                    self.export_stobj(index)?
                }
                Task::Visit(word) if !word.is_cons() => word.atom().into_owned(),
                Task::Visit(word) if let Some(known) = done.get(&word.0) => known.clone(),
                Task::Visit(word) => {
                    room = room.checked_sub(1).ok_or_else(|| self.stop(Error::OutOfMemory))?;
                    self.exported += 1;
                    tasks.push(Task::Join(word));
                    tasks.extend([word.cdr(), word.car()].map(Task::Visit));
                    continue;
                }
                Task::Join(word) => {
                    let (cdr, car) = values.pop().zip(values.pop()).expect("both were visited");
                    done.entry(word.0).or_insert(Value::cons(car, cdr)).clone()
                }
            };
            values.push(value);
        }
        Ok(values.pop().expect("the root was visited"))
    }

    pub(crate) fn export_all(&mut self, words: &[Word]) -> Step<Vec<Value>> {
        words.iter().map(|&word| self.export(word)).collect()
    }

    /// The arguments of the call whose frame this is.
    pub(crate) fn export_args(&mut self, frame: usize, func: Func) -> Step<Vec<Value>> {
        let words = self.slots[frame..frame + func.arity()].to_vec();
        self.export_all(&words)
    }
}
