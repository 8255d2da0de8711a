//! What is worked out once for a goal, and used again for each of its literals.
//!
//! A literal is rewritten assuming the others. It must not be dropped on the strength of something
//! that came from itself, so each result remembers the literals that it rests on.

use crate::database::rule::Rule;
use crate::evidence::Typed;
use crate::search::{Search, forget};
use clockstep_kernel::proof::{Bound, BoundRule, Conv, ConvRule, Fact, FactRule};
use clockstep_kernel::{Literal, Term, with_stack};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A conclusion of a rule: the type of some term.
pub type Conclusion = (Term, Typed);

/// What a rule gave for a term with the whole goal assumed.
struct Outcome {
    conclusions: Vec<Conclusion>,
    parents: Vec<Literal>,
}

#[derive(Default)]
pub struct Reuse {
    outcomes: FxHashMap<(*const Rule, Term), Outcome>,
    /// Whether the goal's literals, and nothing else, are assumed.
    pub is_recording: bool,
    /// The literals that nothing may rest on: the one being rewritten, and those dropped.
    pub spent: Vec<Literal>,
}

impl Reuse {
    pub fn clear(&mut self) {
        forget(&mut self.outcomes);
        self.spent.clear();
    }

    pub fn allows(&self, parents: &[Literal]) -> bool {
        parents.iter().all(|parent| !self.spent.contains(parent))
    }
}

impl Search<'_> {
    /// The conclusions of a rule whose hypotheses are costly to show.
    pub fn reusing(
        &mut self,
        rule: &Rule,
        term: Term,
        apply: impl FnOnce(&mut Self) -> Vec<Conclusion>,
    ) -> Vec<Conclusion> {
        let key = (std::ptr::from_ref(rule), term);
        if let Some(outcome) = self.reuse.outcomes.get(&key) {
            return if self.reuse.allows(&outcome.parents) {
                outcome.conclusions.clone()
            } else {
                Vec::new()
            };
        }
        let is_recording = std::mem::take(&mut self.reuse.is_recording);
        let conclusions = apply(self);
        self.reuse.is_recording = is_recording;
        if is_recording {
            let parents =
                conclusions.iter().flat_map(|(term, typed)| parents(&typed.fact(*term))).collect();
            self.reuse.outcomes.insert(key, Outcome { conclusions: conclusions.clone(), parents });
        }
        conclusions
    }
}

/// Collects the assumptions that a proof uses.
#[derive(Default)]
struct Parents {
    found: Vec<Literal>,
    seen: FxHashSet<*const ()>,
}

impl Parents {
    fn fact(&mut self, fact: &Fact) {
        if !self.seen.insert(Arc::as_ptr(&fact.0).cast()) {
            return;
        }
        with_stack(|| match &*fact.0 {
            FactRule::Assumed(literal) => self.found.push(*literal),
            FactRule::Shape(_, first, second) => {
                first.iter().chain(second).for_each(|part| self.fact(part))
            }
            FactRule::Meet(first, second)
            | FactRule::Cases { then: first, otherwise: second, .. } => {
                [first, second].into_iter().for_each(|part| self.fact(part))
            }
            FactRule::Narrow { formula: part, .. } | FactRule::Recognize { subject: part, .. } => {
                self.fact(part)
            }
            FactRule::Forward(part, _, conv) | FactRule::Backward(_, _, conv, part) => {
                self.fact(part);
                self.conv(conv);
            }
            FactRule::Cite(citation) => citation.hyps.iter().for_each(|hyp| self.conv(hyp)),
            FactRule::Absurd(bound) => self.bound(bound),
        });
    }

    fn bound(&mut self, bound: &Bound) {
        if !self.seen.insert(Arc::as_ptr(&bound.0).cast()) {
            return;
        }
        with_stack(|| match &*bound.0 {
            BoundRule::Compare(fact) => self.fact(fact),
            BoundRule::Sum(parts) => parts.iter().for_each(|(_, part)| self.bound(part)),
            BoundRule::Product(first, second, _) => {
                [first, second].into_iter().for_each(|part| self.bound(part))
            }
            BoundRule::Scale(part, _) | BoundRule::Round(part, _) => self.bound(part),
        });
    }

    fn conv(&mut self, conv: &Conv) {
        let Some(rule) = conv.0.as_ref().filter(|rule| self.seen.insert(Arc::as_ptr(rule).cast()))
        else {
            return;
        };
        with_stack(|| match &**rule {
            ConvRule::Decide(fact, _) | ConvRule::Equate(fact) => self.fact(fact),
            ConvRule::Then(first, second) | ConvRule::Or { test: first, otherwise: second } => {
                [first, second].into_iter().for_each(|part| self.conv(part))
            }
            ConvRule::If { test, then, otherwise } => {
                [test, then, otherwise].into_iter().for_each(|part| self.conv(part))
            }
            ConvRule::Args(parts) => parts.iter().for_each(|part| self.conv(part)),
            ConvRule::Rewrite(citation, right) => {
                citation.hyps.iter().chain([right]).for_each(|part| self.conv(part))
            }
            ConvRule::Open(part) | ConvRule::Reverse(_, part) => self.conv(part),
            ConvRule::Ring(_, facts) => facts.iter().for_each(|fact| self.fact(fact)),
            ConvRule::Evaluate => {}
        });
    }
}

/// The assumptions under a proof, except those that only give an atom its type.
pub fn parents(proof: &Fact) -> Vec<Literal> {
    let mut parents = Parents::default();
    parents.fact(proof);
    parents.found
}
