//! What the rewriter knows about `equal` without any rules.

use super::Aim;
use crate::derive::basics::{self, Basic, EQUAL_BOOLEAN, EQUAL_CONS, EQUAL_NIL, EQUAL_T};
use crate::evidence::{self, Known, Rewritten};
use crate::search::Search;
use crate::terms::head;
use clockstep_kernel::proof::Conv;
use clockstep_kernel::{Builtin, Term, Types};

impl Search<'_> {
    pub(super) fn rewrite_equality(&mut self, call: Term, aim: Aim) -> Option<Rewritten> {
        let &[left, right] = call.args() else { return None };
        self.rewrite_sides(left, right, aim).or_else(|| {
            let result = self.rewrite_sides(right, left, aim)?;
            Some(Rewritten::new(
                result.term,
                evidence::then(basics::commute(left, right), result.conv),
            ))
        })
    }

    fn rewrite_sides(&mut self, left: Term, right: Term, aim: Aim) -> Option<Rewritten> {
        if right == Term::nil() {
            return Some(self.apply_basic(&EQUAL_NIL, &[left], Vec::new(), aim));
        }
        let is_comparison = matches!(head(left), Some(Builtin::Equal | Builtin::Less));
        if right == Term::t() || (is_comparison && right.value().is_none()) {
            let typed =
                Some(self.type_of(left)).filter(|typed| typed.types.within(Types::BOOLEAN))?;
            let hyps = basics::boolean(left, typed.fact(left));
            return Some(match right == Term::t() {
                true => EQUAL_T.rewrite(&[left], hyps).then(self.rewrite_call(left, aim)),
                false => self.apply_basic(&EQUAL_BOOLEAN, &[left, right], hyps, aim),
            });
        }
        let Some((Builtin::Cons, &[car, cdr])) = left.as_builtin() else { return None };
        if let Some(known) = self.differs_from_own_part(left, right) {
            return Some(Rewritten::decided(&known));
        }
        let is_constructed = head(right) == Some(Builtin::Cons) || right.value().is_some();
        if !is_constructed && head(right) == Some(Builtin::If) {
            return None;
        }
        let forced = self.rewriter.forced.len();
        let result = self.apply_basic(&EQUAL_CONS, &[car, cdr, right], Vec::new(), aim);
        if is_constructed || result.term.value().is_some() {
            return Some(result);
        }
        self.rewriter.forced.truncate(forced);
        None
    }

    /// A cons has more conses in it than any of its parts.
    fn differs_from_own_part(&mut self, whole: Term, part: Term) -> Option<Known> {
        let mut is_part = false;
        whole.walk(&mut |inner| {
            is_part |= inner == part;
            head(inner) == Some(Builtin::Cons) && inner.size() > part.size()
        });
        if !is_part || part.value().is_some() {
            return None;
        }
        let equation = Known::assumed(Builtin::Equal.of([whole, part]).is(true));
        let [larger, smaller] = [whole, part].map(|term| Builtin::ConsCount.of([term]));
        let (same, counts) =
            (Builtin::Equal.of([smaller, smaller]), Builtin::Equal.of([larger, smaller]));
        let substituted = evidence::at_arg(0, 2, evidence::args(vec![evidence::equate(&equation)]));
        let counts = Known::new(same, true, evidence::evident(same)).backward(counts, substituted);
        let absurdity =
            counts.forward(self.rewrite(counts.term, &[], Aim::show(false))).absurdity()?;
        Some(evidence::by_contradiction(equation.term.is(false), absurdity))
    }

    /// Applies an equation to rewritten terms, and rewrites the result.
    pub fn apply_basic(
        &mut self,
        basic: &Basic,
        values: &[Term],
        hyps: Vec<Conv>,
        aim: Aim,
    ) -> Rewritten {
        let bindings = basic.bindings(values);
        let result = self.rewrite(basic.right(), &bindings, aim);
        Rewritten::new(result.term, evidence::apply(&basic.theorem, &bindings, hyps, result.conv))
    }
}
