//! Simplification of a goal: each literal is rewritten assuming the others, and split into cases.

use super::clause::{self, Clause, Step, Subgoals, admit};
use super::forward::Derived;
use super::split::{Depth, Splitting};
use crate::context::Consistent;
use crate::evidence::{self, Known, Rewritten, cases};
use crate::rewrite::Aim;
use crate::search::Search;
use crate::terms::{self, head, occurs};
use clockstep_kernel::proof::Fact;
use clockstep_kernel::{Builtin, Literal, Term, with_stack};

/// Past this many subgoals, the literals that remain wait for the next pass.
const SUBGOAL_LIMIT: usize = 100;
/// A literal that splits into more cases than this waits until the others have been split.
const MANY_CASES: usize = 8;

/// One pass over the literals of a goal.
struct Pass {
    derived: Vec<Derived>,
    subgoals: Subgoals,
}

impl Search<'_> {
    /// Takes the connectives of a goal apart, applies abbreviations, and opens the functions that
    /// are conjunctions of hypotheses. `None` if nothing comes of that.
    pub fn preprocess(&mut self, clause: &Clause, depth: Depth) -> Option<Step> {
        let mut subgoals = Subgoals::default();
        let proof = Splitting::of(clause::assumed(clause), depth).prove(&mut |mut literals| {
            for known in literals.iter_mut().filter(|_| depth != Depth::Flatten) {
                *known = known.forward(self.expand_abbreviations(known.term));
            }
            self.open_conjunctions(literals, &mut subgoals)
        });
        Some(subgoals.into_step(proof)).filter(|step| step.subgoals != [clause.clone()])
    }

    /// The first attempt opens all that ACL2 does. A later one opens only hypotheses about variables.
    fn open_conjunction(&mut self, known: &Known) -> Option<Known> {
        let is_about_vars = known.truth && known.term.args().iter().all(|it| it.as_var().is_some());
        let entry = self.entry_for(known.term).filter(|entry| {
            (self.is_hasty || is_about_vars)
                && entry.forward.iter().all(|rule| !self.enables(rule.switch))
        })?;
        let defined = entry
            .defined
            .as_ref()
            .filter(|defined| defined.recursion.is_none() && self.enables(defined.definition))?;
        let is_plain = !self.settings.hands_off.contains(&defined.function().func);
        let is_conjunction = |body: &Rewritten| match body.term.as_builtin() {
            Some((Builtin::If, &[_, _, otherwise])) if known.truth => otherwise == Term::nil(),
            Some((Builtin::If, &[test, then, _])) => then == test || then == Term::t(),
            _ => false,
        };
        let body = is_plain.then(|| terms::opened(known.term))?.filter(is_conjunction)?;
        self.note(defined.definition);
        Some(known.forward(body))
    }

    fn open_conjunctions(&mut self, literals: Vec<Known>, subgoals: &mut Subgoals) -> Fact {
        Splitting::of(literals, Depth::Flatten).prove(&mut |literals| {
            let opened: Vec<_> =
                literals.iter().map(|known| self.open_conjunction(known)).collect();
            if opened.iter().all(Option::is_none) {
                return subgoals.add(literals);
            }
            let literals = opened.into_iter().zip(literals).map(|(new, old)| new.unwrap_or(old));
            with_stack(|| self.open_conjunctions(literals.collect(), subgoals))
        })
    }

    /// `None` if the goal is as simple as this can make it.
    pub fn simplify_goal(&mut self, clause: &Clause) -> Option<Step> {
        let literals = clause::assumed(clause);
        if let Some(absurdity) = self.refute_by_evaluation(&literals) {
            return Some(Step::closed(absurdity));
        }
        if let Some(substituted) = substitute_equations(&literals) {
            return Some(Step::to(substituted));
        }
        if let Some(place) = clause.iter().position(|&literal| self.only_names(literal, clause)) {
            return Some(Step::to([&literals[..place], &literals[place + 1..]].concat()));
        }
        let mark = self.context.mark();
        let derived = self.assume_goal(&literals);
        self.context.undo(mark);
        let mut pass = match derived {
            Ok(derived) => Pass { derived, subgoals: Subgoals::default() },
            Err(absurdity) => return Some(Step::closed(absurdity)),
        };
        let proof = self.rewrite_literals(Vec::new(), &literals, 0, &mut pass);
        Some(pass.subgoals.into_step(proof)).filter(|step| step.subgoals != [clause.clone()])
    }

    /// Whether the literal makes a variable equivalent to a term, and no other mentions it.
    fn only_names(&self, literal: Literal, clause: &Clause) -> bool {
        let (true, &[a, b]) = (literal.truth, literal.term.args()) else { return false };
        let is_unused = |var: Term, value: Term| {
            var.as_var().is_some()
                && !occurs(var, value)
                && clause.iter().all(|&other| other == literal || !occurs(var, other.term))
        };
        self.entry_for(literal.term).is_some_and(|entry| entry.equivalence.is_some())
            && (is_unused(a, b) || is_unused(b, a))
    }

    /// A split on a table leaves many cases with a ground literal that is false.
    fn refute_by_evaluation(&mut self, literals: &[Known]) -> Option<Fact> {
        literals.iter().find_map(|known| known.forward(self.execute(known.term)?).absurdity())
    }

    /// Assumes the literals and what follows from them by types, forward chaining and arithmetic.
    pub fn assume_goal(&mut self, literals: &[Known]) -> Result<Vec<Derived>, Fact> {
        self.assume_all(literals.iter())?;
        let derived = self.chain_forward(literals)?;
        self.reuse.is_recording = true;
        let outcome = self.catch_up();
        self.reuse.is_recording = false;
        outcome.map(|()| derived)
    }

    /// The last `put_off` of the rest have had a turn already.
    fn rewrite_literals(
        &mut self,
        mut done: Vec<Known>,
        mut rest: &[Known],
        put_off: usize,
        pass: &mut Pass,
    ) -> Fact {
        if self.halted.is_some() {
            // No proof comes of this search, and there may be very many cases still to answer.
            return evidence::evident(Term::t());
        }
        while let Some((known, after)) = rest.split_first() {
            if pass.subgoals.len() > SUBGOAL_LIMIT || !self.spend((done.len() + rest.len()) as u64)
            {
                done.extend_from_slice(rest);
                break;
            }
            rest = after;
            self.reuse.spent.push(known.literal());
            let mark = self.context.mark();
            let result =
                self.assume_others(&done, rest, pass).map(|()| self.rewrite_literal(known));
            self.context.undo(mark);
            let result = match result {
                Ok(result) => result,
                Err(absurdity) => return absurdity,
            };
            let forced = std::mem::take(&mut self.rewriter.forced);
            if result.term.value().is_none() {
                self.reuse.spent.pop();
            }
            let rewritten = known.forward(result);
            self.rewriter.extend_goal(rewritten.term);
            if forced.is_empty() && !rewritten.term.has_if() {
                match admit(&mut done, rewritten) {
                    Ok(()) => continue,
                    Err(absurdity) => return absurdity,
                }
            }
            // The cases of the other literals may settle most of this one's.
            let splitting = if rest.len() > put_off && forced.is_empty() {
                Splitting::within(rewritten, 4 * MANY_CASES)
                    .filter(|it| it.cases.len() <= MANY_CASES)
            } else {
                Some(Splitting::of(vec![rewritten], Depth::Full))
            };
            let Some(splitting) = splitting else {
                let rest = [rest, std::slice::from_ref(known)].concat();
                return with_stack(|| self.rewrite_literals(done, &rest, put_off + 1, pass));
            };
            let spent = self.reuse.spent.len();
            let proof = splitting.prove(&mut |literals| {
                self.reuse.spent.truncate(spent);
                let mut done = done.clone();
                literals.iter().for_each(|known| self.rewriter.extend_goal(known.term));
                match literals.into_iter().try_for_each(|known| admit(&mut done, known)) {
                    Ok(()) => with_stack(|| self.rewrite_literals(done, rest, put_off, pass)),
                    Err(absurdity) => absurdity,
                }
            });
            return forced.into_iter().fold(proof, |proof, formula| {
                let (failed, place) = (Known::assumed(formula.is(false)), pass.subgoals.len());
                let if_not = pass
                    .subgoals
                    .add([&done[..], std::slice::from_ref(known), rest, &[failed]].concat());
                pass.subgoals.forced.extend(place..pass.subgoals.len());
                cases(formula.is(true), proof, if_not)
            });
        }
        pass.subgoals.add(done)
    }

    fn assume_others(&mut self, done: &[Known], rest: &[Known], pass: &Pass) -> Consistent {
        self.assume_all(done.iter().chain(rest))?;
        pass.derived.iter().try_for_each(|derived| {
            if self.reuse.allows(&derived.parents) {
                self.assume(derived.known.clone())
            } else {
                Ok(())
            }
        })
    }

    fn rewrite_literal(&mut self, known: &Known) -> Rewritten {
        // A bound on a variable stays although the types imply it: a rule may need to find it.
        let is_bound = head(known.term) == Some(Builtin::Less)
            && known.term.size() == 3
            && known.term.var_count() == 1;
        if is_bound && self.truth_of(known.term).is_some_and(|implied| implied.truth == known.truth)
        {
            return Rewritten::same(known.term);
        }
        self.rewrite(known.term, &[], Aim::show(!known.truth))
    }

    /// What is tried when simplification has nothing more to offer.
    pub fn finish_by_arithmetic(&mut self, clause: &Clause) -> Option<Step> {
        let (mut literals, mark) = (clause::assumed(clause), self.context.mark());
        let outcome = self
            .assume_goal(&literals)
            .and_then(|_| self.multiply_inequalities())
            .map(|()| self.forced_equation());
        self.context.undo(mark);
        match outcome {
            Err(absurdity) => Some(Step::closed(absurdity)),
            Ok(equation) => {
                literals.insert(0, equation?);
                Some(Step::to(substitute_equations(&literals).unwrap_or(literals)))
            }
        }
    }
}

/// Uses each equation that gives a variable's value, which is then dropped, or a term's constant
/// value, which stays.
fn substitute_equations(literals: &[Known]) -> Option<Vec<Known>> {
    let (mut literals, mut has_changed, mut index) = (literals.to_vec(), false, 0);
    while let Some(equation) = literals.get(index).cloned() {
        index += 1;
        let (old, step) = match (equation.term.as_builtin(), equation.truth) {
            (Some((Builtin::Equal, &[a, b])), true) => {
                let is_defined =
                    |var: Term, value: Term| var.as_var().is_some() && !occurs(var, value);
                let mut sides = if a.as_var().is_some()
                    && b.as_var().is_some()
                    && terms::term_order(a, b).is_lt()
                {
                    [(b, a), (a, b)]
                } else {
                    [(a, b), (b, a)]
                }
                .into_iter();
                let Some((old, new)) = sides.find(|&(old, new)| {
                    is_defined(old, new) || (new.value().is_some() && old.value().is_none())
                }) else {
                    continue;
                };
                (old, Rewritten::new(new, evidence::equate(&equation)))
            }
            (_, false) if equation.term.as_var().is_some() => {
                (equation.term, Rewritten::new(Term::nil(), equation.decision()))
            }
            _ => continue,
        };
        for (_, known) in literals
            .iter_mut()
            .enumerate()
            .filter(|(place, known)| *place != index - 1 && occurs(old, known.term))
        {
            *known = known.forward(terms::replace(known.term, old, &step));
            has_changed = true;
        }
        if old.as_var().is_some() {
            literals.remove(index - 1);
            (has_changed, index) = (true, index - 1);
        }
    }
    has_changed.then_some(literals)
}
