//! Forward chaining: what the rules add to a goal's literals before it is rewritten.

use crate::database::rule::HypKind;
use crate::database::rule::Rule;
use crate::evidence::Known;
use crate::matching::{Substitution, is_bound, matches_exactly};
use crate::reuse::parents;
use crate::rewrite::Aim;
use crate::search::Search;
use clockstep_kernel::proof::{Conv, Fact};
use clockstep_kernel::{Literal, Term};
use rustc_hash::FxHashSet;

const ROUNDS: u32 = 8;
const CONCLUSION_LIMIT: usize = 400;

/// A conclusion, and the assumed literals that its proof rests on.
pub struct Derived {
    pub known: Known,
    pub parents: Vec<Literal>,
}

impl<'a> Search<'a> {
    /// Assumes all that follows from the literals, which are assumed already.
    pub fn chain_forward(&mut self, literals: &[Known]) -> Result<Vec<Derived>, Fact> {
        let (mut seen, mut waiting, mut derived) =
            (FxHashSet::default(), Vec::new(), Vec::<Derived>::new());
        literals.iter().for_each(|known| self.activate(known.term, &mut seen, &mut waiting));
        let largest = literals.iter().map(|known| known.term.size()).max().unwrap_or(0);
        for round in 0..ROUNDS {
            let before = derived.len();
            for (rule, bindings) in std::mem::take(&mut waiting) {
                let mut conclusions = Vec::new();
                self.fire(rule, 0, bindings.clone(), Vec::new(), &mut conclusions);
                if conclusions.is_empty()
                    || rule.hyps.iter().any(|hyp| !is_bound(&hyp.vars, &bindings))
                {
                    waiting.push((rule, bindings));
                }
                for known in conclusions {
                    let is_known = self
                        .context
                        .get(known.term)
                        .is_some_and(|typed| typed.types.truth() == Some(known.truth));
                    if is_known || derived.len() >= CONCLUSION_LIMIT {
                        continue;
                    }
                    self.note(rule.switch);
                    self.assume(known.clone())?;
                    // A rule that builds ever larger terms gets only a few rounds.
                    if round < 2 || known.term.size() <= largest {
                        self.activate(known.term, &mut seen, &mut waiting);
                    }
                    derived.push(Derived { parents: parents(&known.proof), known });
                }
            }
            if derived.len() == before {
                break;
            }
        }
        Ok(derived)
    }

    fn activate(
        &self,
        term: Term,
        seen: &mut FxHashSet<Term>,
        waiting: &mut Vec<(&'a Rule, Substitution)>,
    ) {
        term.walk(&mut |part| {
            if part.args().is_empty() || !seen.insert(part) {
                return false;
            }
            for rule in self.entry_for(part).map_or(&[][..], |entry| &entry.forward).iter().rev() {
                let mut bindings = Substitution::new();
                if self.enables(rule.switch) && matches_exactly(rule.trigger, part, &mut bindings) {
                    waiting.push((rule, bindings));
                }
            }
            true
        });
    }

    /// Collects the rule's conclusion for each way of meeting its hypotheses from `index` on.
    fn fire(
        &mut self,
        rule: &Rule,
        index: usize,
        mut bindings: Substitution,
        mut convs: Vec<Conv>,
        found: &mut Vec<Known>,
    ) {
        let Some(hyp) = rule.hyps.get(index).filter(|_| self.spend(1)) else {
            if let Some(theorem) = rule
                .theorem()
                .filter(|_| index == rule.hyps.len() && found.len() < CONCLUSION_LIMIT)
            {
                let known = Known::cited(theorem, &bindings, convs);
                found.push(known.forward(self.evaluate_ground_parts(known.term)));
            }
            return;
        };
        if hyp.kind != HypKind::Syntactic && !is_bound(&hyp.vars, &bindings) {
            for (known, extended) in self.assumed_instances(hyp.literal, &bindings) {
                self.fire(
                    rule,
                    index + 1,
                    extended,
                    [&convs[..], &[known.decision()]].concat(),
                    found,
                );
            }
        } else if let Some(conv) = self.relieve_by_types(std::slice::from_ref(hyp), &mut bindings) {
            convs.extend(conv);
            self.fire(rule, index + 1, bindings, convs, found);
        }
    }

    fn evaluate_ground_parts(&mut self, term: Term) -> crate::evidence::Rewritten {
        crate::terms::transform(
            term,
            &mut |part| match part.is_ground() && part.value().is_none() {
                true => crate::terms::Visit::Become(self.rewrite(part, &[], Aim::VALUE)),
                false => crate::terms::Visit::Descend,
            },
        )
    }
}
