//! Single-threaded objects, updated in place.
//!
//! In the logic a stobj is a list of fields, and its accessors have definitions that work on one.
//! For the length of a run it may be *live* instead: its fields are vectors outside the heap, and
//! a token stands for it, which the accessors recognise.

use crate::Program;
use crate::code::Mode;
use crate::heap::CELL;
use crate::machine::{Machine, Step};
use crate::native::Native;
use crate::word::Word;
use clockstep_kernel::{Func, Value};
use std::ops::Range;

/// The functions that `defstobj` introduces.
#[derive(Clone, Debug)]
pub struct StobjLayout {
    pub recognizer: Func,
    /// In the order of the logical list.
    pub fields: Vec<StobjField>,
}

/// The functions for one field. Each takes the stobj as its last argument.
#[derive(Clone, Debug)]
pub enum StobjField {
    Scalar { get: Func, put: Func },
    Array { get: Func, put: Func, length: Func, resize: Func, initial: Value },
}

/// What a function does to a live stobj, with the field's place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Recognize,
    Get(usize),
    Put(usize),
    GetAt(usize),
    PutAt(usize),
    Length(usize),
    Resize(usize),
}

impl Access {
    pub(crate) fn arity(self) -> usize {
        match self {
            Access::Recognize | Access::Get(_) | Access::Length(_) => 1,
            Access::Put(_) | Access::GetAt(_) | Access::Resize(_) => 2,
            Access::PutAt(_) => 3,
        }
    }
}

impl Program {
    /// Lets [`Evaluator::stobjs`](crate::Evaluator::stobjs) update this stobj in place.
    ///
    /// False, with no change, unless all its functions are defined and have the usual arities.
    pub fn attach_stobj(&mut self, layout: StobjLayout) -> bool {
        let mut accesses = vec![(layout.recognizer, Access::Recognize)];
        for (place, field) in layout.fields.iter().enumerate() {
            match *field {
                StobjField::Scalar { get, put } => {
                    accesses.extend([(get, Access::Get(place)), (put, Access::Put(place))]);
                }
                StobjField::Array { get, put, length, resize, .. } => accesses.extend([
                    (get, Access::GetAt(place)),
                    (put, Access::PutAt(place)),
                    (length, Access::Length(place)),
                    (resize, Access::Resize(place)),
                ]),
            }
        }
        let mut changed = self.clone();
        let is_complete = accesses.into_iter().all(|(func, access)| {
            func.arity() == access.arity()
                && changed.set_native(func, Native::Stobj(layout.recognizer, access))
        });
        if is_complete {
            changed.layouts.insert_mut(layout.recognizer, layout);
            *self = changed;
        }
        is_complete
    }
}

pub(crate) struct Field {
    /// One word, for a scalar.
    pub(crate) words: Vec<Word>,
    /// For an array, the value of new elements. It is imported, so it never moves.
    initial: Option<Word>,
    /// The address and length of `words`, where compiled code can find them.
    #[cfg_attr(not(feature = "jit"), expect(dead_code))]
    pub(crate) extent: [usize; 2],
}

impl Field {
    fn new(mut words: Vec<Word>, initial: Option<Word>) -> Field {
        let extent = [words.as_mut_ptr().expose_provenance(), words.len()];
        Field { words, initial, extent }
    }
}

struct Live {
    recognizer: Func,
    /// Its part of [`Stobjs::fields`].
    fields: Range<usize>,
}

/// A field among those of all the live stobjs, and an index in it.
type Place = (usize, usize);

#[derive(Default)]
pub(crate) struct Stobjs {
    live: Vec<Live>,
    pub(crate) fields: Vec<Field>,
    /// Stores of heap addresses, each with the top of the heap at the time, in order. They are the
    /// one way in which something older can come to point above a mark.
    stores: Vec<(usize, Place)>,
}

/// Words taken from stobjs to be roots of a collection.
pub(crate) struct Stored(Vec<(Place, Word)>);

impl Stored {
    pub(crate) fn words(&mut self) -> impl Iterator<Item = &mut Word> {
        self.0.iter_mut().map(|(_, word)| word)
    }
}

impl Stobjs {
    /// The token of a live stobj, and the index of its first field.
    pub(crate) fn find(&self, recognizer: Func) -> Option<(Word, usize)> {
        let index = self.live.iter().position(|live| live.recognizer == recognizer)?;
        Some((Word::stobj(index), self.live[index].fields.start))
    }

    pub(crate) fn stored_since(&mut self, mark: usize) -> Stored {
        let first = self.stores.partition_point(|&(top, _)| top <= mark);
        let mut places: Vec<Place> = self.stores.drain(first..).map(|(_, place)| place).collect();
        places.sort_unstable();
        places.dedup();
        let read = |place: Place| Some((place, *self.fields[place.0].words.get(place.1)?));
        Stored(places.into_iter().filter_map(read).collect())
    }

    /// Writes the moved words back, and remembers the stores for the collections of outer calls.
    pub(crate) fn put_back(&mut self, stored: Stored, top: usize) {
        for (place, word) in stored.0 {
            self.fields[place.0].words[place.1] = word;
            if word.address().is_some() {
                self.stores.push((top, place));
            }
        }
    }
}

impl Machine<'_> {
    /// The token for a live copy of `value`, or `value` itself if it is no such stobj.
    ///
    /// `initials` has a word for each array. It and `value` must be imported.
    pub(crate) fn make_live(
        &mut self,
        layout: &StobjLayout,
        value: Word,
        initials: &[Word],
    ) -> Step {
        let recognizer = self.link((layout.recognizer, Mode::Logical));
        self.slots.push(value);
        if self.call(recognizer, self.slots.len() - 1)?.is_nil()
            || value.elements().count() != layout.fields.len()
            || self.stobjs.find(layout.recognizer).is_some()
        {
            return Ok(value);
        }
        let (first, mut initials) = (self.stobjs.fields.len(), initials.iter().copied());
        self.stobjs.fields.extend(layout.fields.iter().zip(value.elements()).map(
            |pair| match pair {
                (StobjField::Scalar { .. }, word) => Field::new(vec![word], None),
                (_, list) => Field::new(list.elements().collect(), initials.next()),
            },
        ));
        let fields = first..self.stobjs.fields.len();
        self.stobjs.live.push(Live { recognizer: layout.recognizer, fields });
        #[cfg(feature = "jit")]
        self.forget_compiled();
        Ok(Word::stobj(self.stobjs.live.len() - 1))
    }

    pub(crate) fn export_stobj(&mut self, index: usize) -> Step<Value> {
        let fields = self.stobjs.live[index].fields.clone().map(|field| {
            let Field { words, initial, .. } = &self.stobjs.fields[field];
            match (words.clone(), initial) {
                (words, Some(_)) => self.export_all(&words).map(Value::list),
                (words, None) => self.export(words[0]),
            }
        });
        fields.collect::<Step<Vec<Value>>>().map(Value::list)
    }

    /// Declines unless the stobj is live. Off the end of an array it does as the definitions do.
    pub(crate) fn access(
        &mut self,
        recognizer: Func,
        access: Access,
        args @ [x, y, _]: [Word; 3],
    ) -> Step<Option<Word>> {
        let stobj = args[access.arity() - 1];
        let Some((_, first)) = self.stobjs.find(recognizer).filter(|live| live.0 == stobj) else {
            return Ok(None);
        };
        let is_huge = || x.atom().is_integer() && x.atom().sign().is_gt();
        let index = || x.as_index().unwrap_or_else(|| if is_huge() { 1 << 62 } else { 0 });
        let words = |field: usize| &self.stobjs.fields[first + field].words;
        match access {
            Access::Recognize => return Ok(Some(Word::T)),
            Access::Get(field) => return Ok(Some(words(field)[0])),
            Access::Length(field) => return Ok(Some(Word::count(words(field).len()))),
            Access::GetAt(field) => {
                return Ok(Some(words(field).get(index()).copied().unwrap_or(Word::NIL)));
            }
            Access::Put(field) => self.store((first + field, 0), x)?,
            Access::PutAt(field) => {
                if index() >= words(field).len() {
                    self.resize(first + field, index() + 1, Word::NIL)?;
                }
                self.store((first + field, index()), y)?;
            }
            Access::Resize(field) => {
                let initial = self.stobjs.fields[first + field].initial.unwrap_or(Word::NIL);
                self.resize(first + field, index(), initial)?;
            }
        }
        Ok(Some(stobj))
    }

    fn resize(&mut self, field: usize, length: usize, filler: Word) -> Step<()> {
        self.ensure_room(length)?;
        let field = &mut self.stobjs.fields[field];
        field.words.resize(length, filler);
        *field = Field::new(std::mem::take(&mut field.words), field.initial);
        Ok(())
    }

    fn store(&mut self, place: Place, word: Word) -> Step<()> {
        self.stobjs.fields[place.0].words[place.1] = word;
        if self.heap.holds(word) {
            // The record takes room in the heap, so that a loop of stores comes to a collection.
            let room = self.heap.reserve(CELL);
            self.allocated(room)?;
            self.stobjs.stores.push((self.heap.top, place));
        }
        Ok(())
    }
}
