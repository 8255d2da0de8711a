//! The rewrite rules of one function, filed so that a call meets only those that might match it.

use super::Map;
use super::rule::Rewrite;
use crate::matching::may_match_constant;
use crate::terms::head;
use clockstep_kernel::{Builtin, Func, Term};
use rpds::ListSync;
use smallvec::SmallVec;
use std::sync::Arc;

/// Newest first, each with its place among all the function's rules.
type Shelf = ListSync<(usize, Arc<Rewrite>)>;

#[derive(Clone, Default)]
pub(crate) struct Rewrites {
    all: Shelf,
    /// By a function that some argument must be a call of.
    by_argument: Map<Func, Shelf>,
    others: Shelf,
}

impl Rewrites {
    pub fn add(&mut self, rewrite: Rewrite) {
        let (key, numbered) = (required_argument(&rewrite), (self.all.len(), Arc::new(rewrite)));
        self.all.push_front_mut(numbered.clone());
        match key {
            Some(func) => {
                let shelf = self.by_argument.get(&func).cloned().unwrap_or_default();
                self.by_argument.insert_mut(func, shelf.push_front(numbered));
            }
            None => self.others.push_front_mut(numbered),
        }
    }

    /// Newest first.
    pub fn all(&self) -> impl Iterator<Item = &Rewrite> {
        self.all.iter().map(|(_, rewrite)| &**rewrite)
    }

    /// Every rule that matches the call, and a few more. Newest first.
    pub fn candidates(&self, call: Term) -> impl Iterator<Item = &Rewrite> {
        let mut shelves: SmallVec<[_; 4]> = SmallVec::new();
        shelves.push(self.others.iter().peekable());
        let args = if self.by_argument.is_empty() { &[] } else { call.args() };
        for (place, arg) in args.iter().enumerate() {
            let is_first = args[..place].iter().all(|earlier| earlier.func() != arg.func());
            let shelf = arg.func().filter(|_| is_first).and_then(|it| self.by_argument.get(&it));
            shelves.extend(shelf.map(|shelf| shelf.iter().peekable()));
        }
        std::iter::from_fn(move || {
            let numbered = shelves.iter_mut().filter_map(|shelf| Some((shelf.peek()?.0, shelf)));
            let (_, newest) = numbered.max_by_key(|(number, _)| *number)?;
            newest.next().map(|(_, rewrite)| &**rewrite)
        })
    }
}

fn required_argument(rewrite: &Rewrite) -> Option<Func> {
    let trigger = rewrite.rule.trigger;
    // Such a rule may match any two operands of a longer sum or product.
    if matches!(head(trigger), Some(Builtin::Plus | Builtin::Times)) {
        return None;
    }
    let mut called = trigger.args().iter().filter_map(|arg| arg.func());
    called.find(|&func| !may_match_constant(&rewrite.constructors, func))
}
