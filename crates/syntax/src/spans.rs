//! Where the parts of a form came from.

use crate::Span;
use clockstep_kernel::Value;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// The spans of a form's parts, found by the identity of its conses.
///
/// An equal cons that was made elsewhere has none. Nothing is indexed until the first question.
#[derive(Clone, Debug, Default)]
pub struct Spans {
    /// Holding each list keeps its cells' addresses from being used again.
    lists: Vec<(Value, Span)>,
    cars: Vec<(usize, Span)>,
    list_index: OnceLock<FxHashMap<usize, Span>>,
    car_index: OnceLock<FxHashMap<usize, Span>>,
}

fn address(value: &Value) -> Option<usize> {
    if let Value::Cons(cell) = value { Some(Arc::as_ptr(cell).addr()) } else { None }
}

impl Spans {
    /// The span of a sub-form that is a list.
    pub fn of(&self, cons: &Value) -> Option<Span> {
        let index = self.list_index.get_or_init(|| {
            self.lists.iter().filter_map(|(list, span)| Some((address(list)?, *span))).collect()
        });
        index.get(&address(cons)?).copied()
    }

    /// The span of the element in this cell of a list, which is the way to find an atom.
    pub fn of_car(&self, cons: &Value) -> Option<Span> {
        let index = self.car_index.get_or_init(|| self.cars.iter().copied().collect());
        index.get(&address(cons)?).copied()
    }

    pub(crate) fn note_list(&mut self, list: &Value, span: Span) {
        self.lists.push((list.clone(), span));
    }

    /// The cell must be part of a list that is then noted.
    pub(crate) fn note_car(&mut self, cell: &Value, span: Span) {
        self.cars.extend(address(cell).map(|address| (address, span)));
    }
}
