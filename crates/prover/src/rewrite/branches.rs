//! Rewriting an `if`: each branch assuming what leads to it.

use super::Aim;
use super::opening::Opening;
use crate::derive::basics::{self, IF_BOOLEAN, IF_SAME, IF_T_NIL};
use crate::evidence::{self, KEEP, Rewritten, by_contradiction};
use crate::search::Search;
use clockstep_kernel::proof::{ConvRule, Relation};
use clockstep_kernel::{Bindings, Builtin, Term, Types};

fn truth_of(branch: Term) -> Option<bool> {
    branch.value().map(|value| !value.is_nil())
}

/// The truth that the test must have, if the whole is to have the one wanted.
fn wanted_of_test([test, then, otherwise]: [Term; 3], aim: Aim) -> Option<bool> {
    let if_so = if then == test { Some(true) } else { truth_of(then) };
    match (aim.wanted?, if_so, truth_of(otherwise)) {
        (wanted, Some(truth), _) if truth != wanted => Some(false),
        (wanted, _, Some(truth)) if truth != wanted => Some(true),
        _ => None,
    }
}

impl Search<'_> {
    /// `None` only if the `if` is the body of an opening, and spoils it.
    pub(super) fn rewrite_if(
        &mut self,
        parts: [Term; 3],
        bindings: &Bindings,
        aim: Aim,
        opening: Option<&Opening>,
    ) -> Option<Rewritten> {
        let [test, then, otherwise] = parts;
        let is_or = then == test && aim.relation == Relation::Iff;
        let wanted = wanted_of_test(parts, aim);
        let mut test = self.rewrite(test, bindings, Aim { relation: Relation::Iff, wanted });
        let join = |test, then, otherwise| {
            if is_or {
                ConvRule::Or { test, otherwise }.into()
            } else {
                evidence::branches(test, then, otherwise)
            }
        };
        let written = |truth: bool| if truth { then } else { otherwise };
        let branch = |search: &mut Self, truth: bool| match opening {
            _ if truth && is_or => Some(Rewritten::same(Term::t())),
            Some(opening) => search.rewrite_body(written(truth), bindings, aim, opening),
            None => Some(search.rewrite(written(truth), bindings, aim)),
        };
        if test.truth().is_none() {
            if opening.is_some_and(|opening| self.spoils(test.term, opening)) {
                return None;
            }
            // An error is the truth of the test, if this side turns out to be impossible.
            let mut side = |truth: bool| match truth_of(written(truth)) {
                Some(_) => branch(self, truth).map(Ok),
                None => self
                    .supposing(test.term.is(truth), |search| branch(search, truth))
                    .map_err(|absurdity| by_contradiction(test.term.is(!truth), absurdity))
                    .transpose(),
            };
            let known = match side(true)? {
                Err(known) => known,
                Ok(then) => match side(false)? {
                    Err(known) => known,
                    Ok(otherwise) => {
                        let whole = Builtin::If.of([test.term, then.term, otherwise.term]);
                        let conv = join(test.conv, then.conv, otherwise.conv);
                        return Some(Rewritten::new(whole, conv).then(self.tidy_if(whole, aim)));
                    }
                },
            };
            test = test.then(Rewritten::decided(&known));
        }
        let truth = test.truth() == Some(true);
        let live = branch(self, truth)?;
        let conv =
            if truth { join(test.conv, live.conv, KEEP) } else { join(test.conv, KEEP, live.conv) };
        Some(Rewritten::new(live.term, conv))
    }

    fn tidy_if(&mut self, whole: Term, aim: Aim) -> Rewritten {
        let &[test, then, otherwise] = whole.args() else { return Rewritten::same(whole) };
        if then == otherwise {
            return IF_SAME.rewrite(&[test, then], Vec::new());
        }
        if (then, otherwise) == (Term::t(), Term::nil()) {
            if aim.relation == Relation::Iff {
                return IF_T_NIL.rewrite(&[test], Vec::new());
            }
            let typed = self.type_of(test);
            if typed.types.within(Types::BOOLEAN) {
                return IF_BOOLEAN.rewrite(&[test], basics::boolean(test, typed.fact(test)));
            }
        }
        Rewritten::same(whole)
    }
}
