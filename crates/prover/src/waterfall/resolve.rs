//! Settling one test of `if` throughout a term.

use crate::evidence::{self, KEEP, Known, Rewritten};
use crate::terms::{self, head, is_call_of};
use clockstep_kernel::proof::ConvRule;
use clockstep_kernel::{Builtin, Packages, Term, Value, with_stack};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A set of tests, one bit for each. Past 128 tests, several share a bit.
type Tests = u128;

/// Remembers which tests each term has, so that the parts without a test are passed over.
#[derive(Default)]
pub struct Resolver {
    bits: FxHashMap<Term, Tests>,
    within: FxHashMap<Term, Tests>,
    done: FxHashMap<Term, Rewritten>,
}

impl Resolver {
    /// The term with each `if` on this test replaced by the branch that it takes. Primitives of
    /// the constants that this uncovers are evaluated, so that they make no further cases.
    pub fn resolve(&mut self, term: Term, test: &Known) -> Rewritten {
        self.done.clear();
        let bit = self.bit(test.term);
        self.resolve_part(term, test, bit)
    }

    fn bit(&mut self, test: Term) -> Tests {
        let next = 1 << (self.bits.len() as u32 % Tests::BITS);
        *self.bits.entry(test).or_insert(next)
    }

    fn tests_in(&mut self, term: Term) -> Tests {
        if !term.has_if() {
            return 0;
        }
        if let Some(&known) = self.within.get(&term) {
            return known;
        }
        let own = if head(term) == Some(Builtin::If) { self.bit(term.args()[0]) } else { 0 };
        let tests = match is_call_of(term, "HIDE") {
            true => 0,
            false => {
                with_stack(|| term.args().iter().fold(own, |all, &arg| all | self.tests_in(arg)))
            }
        };
        self.within.insert(term, tests);
        tests
    }

    fn resolve_part(&mut self, term: Term, test: &Known, bit: Tests) -> Rewritten {
        if self.tests_in(term) & bit == 0 {
            return Rewritten::same(term);
        }
        if let Some(known) = self.done.get(&term) {
            return known.clone();
        }
        let mut part = |term: Term| with_stack(|| self.resolve_part(term, test, bit));
        let inner = term.args()[0];
        let decided = (head(term) == Some(Builtin::If))
            .then(|| if inner == test.term { Rewritten::decided(test) } else { part(inner) });
        let result = match decided.and_then(|inner| Some((inner.truth()?, inner.conv))) {
            Some((truth, conv)) => {
                let branch = term.args()[if truth { 1 } else { 2 }];
                Rewritten::new(branch, evidence::branches(conv, KEEP, KEEP)).then(part(branch))
            }
            None => computed(terms::with_args(term, term.args().iter().map(|&arg| part(arg)))),
        };
        self.done.insert(term, result.clone());
        result
    }
}

/// Goes on to the value, if the step has led to a primitive of constants.
fn computed(step: Rewritten) -> Rewritten {
    let value = head(step.term).filter(|builtin| builtin.is_primitive()).and_then(|builtin| {
        let values: Option<SmallVec<[Value; 3]>> =
            step.term.args().iter().map(|arg| arg.value().cloned()).collect();
        builtin.compute(&values?, &Packages::default())
    });
    match value {
        Some(value) => step.then(Rewritten::new(Term::quote(value), ConvRule::Evaluate)),
        None => step,
    }
}
