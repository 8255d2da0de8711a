//! Linear arithmetic over the assumptions, the types of their atoms, and the linear rules.

use super::pots::Inequality;
use super::product;
use crate::context::Consistent;
use crate::database::rule::Rule;
use crate::derive::basics::TRICHOTOMY;
use crate::evidence::{self, Known, Rewritten, by_contradiction, cases};
use crate::matching::{Substitution, matches};
use crate::reuse::Conclusion;
use crate::rewrite::Aim;
use crate::search::Search;
use crate::terms::{self, head, is_arithmetic};
use clockstep_kernel::proof::{BoundRule, Fact, FactRule};
use clockstep_kernel::{Builtin, Literal, Monomial, Polynomial, Sign, Term, Types, Value};
use std::collections::VecDeque;
use std::sync::Arc;

/// The most inequalities that one new fact may give rise to.
const CONSEQUENCE_LIMIT: usize = 300;
/// The most instances of a lemma with free variables that one term gets.
const INSTANCE_LIMIT: usize = 12;
/// How many lemmas may lead to a term that lemmas are still applied to.
const GENERATION_LIMIT: u32 = 2;

impl Search<'_> {
    /// Decides a comparison by arithmetic, or else brings it to normal form.
    pub fn rewrite_comparison(&mut self, call: Term, aim: Aim) -> Option<Rewritten> {
        if self.database.normalizes_arithmetic
            && let Some(result) = self.balance(call, aim)
        {
            return Some(result);
        }
        let is_equation = head(call) == Some(Builtin::Equal);
        if call.has_if() || (is_equation && !call.args().iter().any(|&side| self.is_number(side))) {
            return None;
        }
        let truths = [true, false].into_iter().filter(|&truth| {
            call.args()[0] == call.args()[1] || aim.wanted.is_none_or(|wanted| wanted == truth)
        });
        let known = truths.into_iter().find_map(|truth| self.show_by_arithmetic(call.is(truth)))?;
        let constant = Term::boolean(known.truth);
        Some(Rewritten::new(
            constant,
            evidence::decide(evidence::meet(known.proof, evidence::evident(call)), constant),
        ))
    }

    fn is_number(&mut self, term: Term) -> bool {
        is_arithmetic(term) || self.type_of(term).types.within(Types::NUMBER)
    }

    pub fn show_by_arithmetic(&mut self, goal: Literal) -> Option<Known> {
        self.context.pots.is_wanted = true;
        if let Err(absurdity) = self.catch_up() {
            return Some(by_contradiction(goal, absurdity));
        }
        match goal.term.as_builtin()? {
            (Builtin::Equal, &[a, b]) if goal.truth => {
                let mut hyps = self.numbers([a, b])?;
                for order in [[a, b], [b, a]] {
                    hyps.push(
                        self.show_by_arithmetic(Builtin::Less.of(order).is(false))?.decision(),
                    );
                }
                Some(TRICHOTOMY.instance(&[a, b], hyps))
            }
            _ => Some(by_contradiction(goal, self.refute(evidence::opposite(goal), true)?)),
        }
    }

    /// Conversions that show `acl2-numberp` of each term.
    pub(super) fn numbers(
        &mut self,
        terms: [Term; 2],
    ) -> Option<Vec<clockstep_kernel::proof::Conv>> {
        terms
            .into_iter()
            .map(|term| {
                self.truth_of(Builtin::Numberp.of([term]))
                    .filter(|known| known.truth)
                    .map(|known| known.decision())
            })
            .collect()
    }

    /// A contradiction that follows by arithmetic when the literal is assumed.
    fn refute(&mut self, literal: Literal, is_thorough: bool) -> Option<Fact> {
        let supposed = Inequality::of(&Known::assumed(literal))?;
        let is_recording = std::mem::take(&mut self.reuse.is_recording);
        let (mark, may_force) = (self.context.mark(), std::mem::take(&mut self.rewriter.may_force));
        // The lemmas come first, so that what is remembered of their hypotheses holds outside too.
        let mut outcome = self.register(&supposed.polynomial, 0);
        if is_thorough {
            outcome = outcome.and_then(|()| self.apply_lemmas());
        }
        outcome = outcome.and_then(|()| self.give_inequality(supposed));
        if is_thorough
            && self.settings.nonlinear
            && self.context.pots.lemma_depth == 0
            && self.rewriter.is_backchaining()
        {
            self.context.new_epoch();
            outcome = outcome.and_then(|()| self.multiply_inequalities());
        }
        self.context.undo(mark);
        (self.rewriter.may_force, self.reuse.is_recording) = (may_force, is_recording);
        outcome.err()
    }

    /// Reads the assumptions before more are made, so that the work outlasts those.
    pub fn prepare_pots(&mut self) {
        if self.context.pots.is_wanted {
            // A contradiction is kept in the pots for whoever asks next.
            let _ = self.catch_up();
        }
    }

    /// Brings the pots up to date with the assumptions.
    pub fn catch_up(&mut self) -> Consistent {
        if let Some(absurdity) = &self.context.pots.absurdity {
            return Err(absurdity.clone());
        }
        if self.context.pots.entries_read == self.context.entries.len() {
            return Ok(());
        }
        let outcome = self.without_forcing(Self::read_entries);
        self.context.pots.absurdity = outcome.clone().err();
        outcome
    }

    fn read_entries(&mut self) -> Consistent {
        let (start, end, given) = (
            self.context.pots.entries_read,
            self.context.entries.len(),
            self.context.pots.given.len(),
        );
        let (disequalities, known_monomials) =
            (self.context.pots.disequalities.len(), self.context.pots.monomials.len());
        self.context.pots.entries_read = end;
        for place in start..end {
            let entry = &self.context.entries[place];
            let (term, known) = (entry.term, entry.typed.known(entry.term));
            match (term.as_builtin(), known) {
                (Some((Builtin::Less, _)), Some(known)) => self.give(&known, 0)?,
                // Each equation is assumed both ways round, and one is enough.
                (Some((Builtin::Equal, &[a, b])), Some(known)) if a < b => {
                    match (self.is_number(a), self.is_number(b), known.truth) {
                        (true, _, true) | (_, true, true) => self.give(&known, 0)?,
                        (true, true, false) => self.context.pots.disequalities.push(known),
                        _ => {}
                    }
                }
                _ if is_arithmetic(term) => self.give_sign_of_sum(term)?,
                _ if self.context.pots.monomials[..known_monomials]
                    .iter()
                    .any(|(monomial, _)| monomial[..] == [term]) =>
                {
                    self.give_sign(term)?
                }
                _ => {}
            }
        }
        self.apply_lemmas()?;
        let has_news = self.context.pots.given.len() > given;
        (if has_news { 0 } else { disequalities }..self.context.pots.disequalities.len())
            .try_for_each(|place| self.use_disequality(place))
    }

    /// If one order of two different numbers is impossible, they have the other.
    fn use_disequality(&mut self, place: usize) -> Consistent {
        let different = self.context.pots.disequalities[place].clone();
        let &[a, b] = different.term.args() else { return Ok(()) };
        let Some(difference) = super::difference_of(a, b) else { return Ok(()) };
        self.register(&difference, 0)?;
        self.apply_lemmas()?;
        let orders = [Builtin::Less.of([a, b]), Builtin::Less.of([b, a])];
        for (impossible, other) in [(0, 1), (1, 0)] {
            if let (Some(absurdity), Some(mut hyps)) =
                (self.refute(orders[impossible].is(true), false), self.numbers([a, b]))
            {
                hyps.extend(orders.map(|order| Known::assumed(order.is(false)).decision()));
                let neither = evidence::meet(
                    different.proof.clone(),
                    TRICHOTOMY.instance(&[a, b], hyps).proof,
                );
                return self.give(
                    &by_contradiction(
                        orders[other].is(true),
                        cases(orders[impossible].is(true), absurdity, neither),
                    ),
                    0,
                );
            }
        }
        Ok(())
    }

    fn give(&mut self, known: &Known, generation: u32) -> Consistent {
        let Some(inequality) = Inequality::of(known) else { return Ok(()) };
        self.register(&inequality.polynomial, generation)?;
        self.give_inequality(inequality)
    }

    fn give_inequality(&mut self, inequality: Inequality) -> Consistent {
        let inequality = self.tightened(inequality);
        if !self.context.pots.given.iter().any(|known| known.implies(&inequality)) {
            self.context.pots.given.push(inequality.clone());
            return self.add_inequality(inequality);
        }
        Ok(())
    }

    /// Notes the monomials and atoms that are new, with the bounds that their types give.
    fn register(&mut self, polynomial: &Polynomial, generation: u32) -> Consistent {
        for (monomial, _) in polynomial.variable_parts() {
            for part in monomial.chunks(1).chain([&monomial[..]]) {
                if !self.context.pots.has(part) {
                    self.context.pots.monomials.push((Monomial::from_slice(part), generation));
                    if let &[atom] = part
                        && !self.type_of(atom).types.within(Types::INTEGER)
                    {
                        let typed = self.type_with_effort(atom);
                        self.narrow(atom, typed)?;
                    }
                    self.give_sign(if let [atom] = part { *atom } else { product(part) })?;
                }
            }
        }
        Ok(())
    }

    /// What a recognizer has said of a sum or product bounds its atoms too.
    fn give_sign_of_sum(&mut self, term: Term) -> Consistent {
        super::polynomial_of(term).map_or(Ok(()), |polynomial| self.register(&polynomial, 0))?;
        self.give_sign(term)
    }

    fn give_sign(&mut self, term: Term) -> Consistent {
        let typed = self.type_of(term);
        let types = typed.types.fixed();
        if types.is_empty() {
            return Err(typed.fact(term));
        }
        // The least and the greatest value that the type allows, and whether each is excluded.
        let lower = [
            (Types::INTEGER_ABOVE_ONE, 2, false),
            (Types::POSITIVE_INTEGER, 1, false),
            (Types::POSITIVE, 0, true),
            (Types::POSITIVE | Types::ZERO, 0, false),
        ];
        let upper = [
            (Types::NEGATIVE_INTEGER, -1, false),
            (Types::NEGATIVE, 0, true),
            (Types::NEGATIVE | Types::ZERO, 0, false),
            (Types::NEGATIVE | Types::ZERO | Types::ONE, 1, false),
        ];
        for (ends, is_lower) in [(lower, true), (upper, false)] {
            if let Some((_, end, is_strict)) = ends.into_iter().find(|&(set, ..)| types.within(set))
            {
                let formula = Builtin::Less.of(if is_lower == is_strict {
                    [Term::integer(end), term]
                } else {
                    [term, Term::integer(end)]
                });
                let known = Known::new(
                    formula,
                    is_strict,
                    FactRule::Recognize { formula, subject: typed.fact(term) },
                );
                Inequality::of(&known)
                    .map_or(Ok(()), |inequality| self.give_inequality(inequality))?;
            }
        }
        Ok(())
    }

    /// Facts that put each atom within `allowed`, counting a non-number as 0.
    pub(super) fn atom_types(
        &mut self,
        polynomial: &Polynomial,
        allowed: Types,
    ) -> Option<Vec<Fact>> {
        polynomial
            .atoms()
            .map(|atom| {
                Some(self.type_of(atom))
                    .filter(|typed| typed.types.fixed().within(allowed))
                    .map(|typed| typed.fact(atom))
            })
            .collect()
    }

    /// The inequality with coprime coefficients, and rounded if its atoms are integers.
    pub(super) fn tightened(&mut self, mut inequality: Inequality) -> Inequality {
        let is_unit =
            |(_, coefficient): &(Monomial, Value)| matches!(coefficient, Value::Small(1 | -1));
        let parts = inequality.polynomial.variable_parts();
        let is_normal = parts.iter().any(is_unit)
            && parts.iter().all(|(_, coefficient)| coefficient.is_integer());
        if let Some(factor) = (!is_normal)
            .then(|| inequality.polynomial.normalizer())
            .flatten()
            .filter(|factor| *factor != Value::ONE)
        {
            inequality = Inequality::sum([(factor, &inequality)]);
        }
        let is_tight =
            inequality.sign != Sign::Positive && inequality.polynomial.constant_part().is_integer();
        if is_tight || inequality.polynomial.variable_parts().is_empty() {
            return inequality;
        }
        let Some(integers) = self.atom_types(&inequality.polynomial, Types::INTEGER) else {
            return inequality;
        };
        let Some(polynomial) = inequality.polynomial.rounded(inequality.sign) else {
            return inequality;
        };
        let rounded = Inequality {
            polynomial,
            sign: Sign::NonNegative,
            proof: BoundRule::Round(inequality.proof.clone(), integers).into(),
        };
        // No integers satisfy an equation that needed rounding.
        if inequality.sign == Sign::Zero {
            Inequality::sum([(Value::ONE, &rounded), (Value::Small(-1), &inequality)])
        } else {
            rounded
        }
    }

    fn add_inequality(&mut self, first: Inequality) -> Consistent {
        let mut pending = VecDeque::from([first]);
        for _ in 0..CONSEQUENCE_LIMIT {
            let Some(next) = pending.pop_front().filter(|_| self.spend(1)) else { break };
            let next = self.tightened(next);
            let Some((monomial, _)) = next.heaviest() else {
                if next.polynomial.contradicts(next.sign) {
                    return Err(FactRule::Absurd(next.proof).into());
                }
                continue;
            };
            let mut pot = self.context.pots.pot(monomial);
            if let Some(equation) = pot.clone().find(|known| known.sign == Sign::Zero) {
                pending.extend(next.cancel(equation));
            } else if !pot.clone().any(|known| known.implies(&next)) {
                pending.extend(pot.by_ref().filter_map(|known| next.cancel(known)));
                drop(pot);
                self.context.pots.file(monomial.clone(), next);
            }
        }
        Ok(())
    }

    fn apply_lemmas(&mut self) -> Consistent {
        while self.context.pots.monomials_done < self.context.pots.monomials.len()
            && self.context.pots.lemma_depth < 2
        {
            let pots = &mut self.context.pots;
            let fresh = pots.monomials[pots.monomials_done..].to_vec();
            pots.monomials_done = pots.monomials.len();
            for (monomial, generation) in
                fresh.into_iter().filter(|&(_, generation)| generation <= GENERATION_LIMIT)
            {
                let term = if let [atom] = monomial[..] { atom } else { product(&monomial) };
                for rule in self.entry_for(term).map_or(&[][..], |entry| &entry.linear).iter().rev()
                {
                    let instances = self.instantiate_lemma(rule, term);
                    for known in instances.iter().filter_map(|(term, typed)| typed.known(*term)) {
                        let first_new = self.context.pots.monomials.len();
                        self.give(&known, generation + 1)?;
                        // Lemmas that lead to smaller terms come to an end by themselves.
                        for (new, its_generation) in &mut self.context.pots.monomials[first_new..] {
                            *its_generation -=
                                u32::from(new.iter().all(|atom| atom.size() < term.size()));
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn instantiate_lemma(&mut self, rule: &Rule, term: Term) -> Vec<Conclusion> {
        let mut bindings = Substitution::new();
        if !self.enables(rule.switch) || !matches(rule.trigger, term, &mut bindings) {
            return Vec::new();
        }
        self.reusing(rule, term, |search| {
            let mut instances = Vec::new();
            search.context.pots.lemma_depth += 1;
            for (bindings, hyps) in search.relieve_every_way(rule, bindings, INSTANCE_LIMIT) {
                let Some(known) =
                    rule.theorem().map(|theorem| Known::cited(theorem, &bindings, hyps))
                else {
                    break;
                };
                let sides = terms::with_args(
                    known.term,
                    known.term.args().iter().map(|&side| search.rewrite_around(side, term)),
                );
                instances.push((sides.term, known.forward(sides).into()));
                search.note(rule.switch);
            }
            search.context.pots.lemma_depth -= 1;
            instances
        })
    }

    /// Rewrites the atoms of a polynomial, except for the one that triggered the lemma.
    fn rewrite_around(&mut self, side: Term, trigger: Term) -> Rewritten {
        terms::transform(side, &mut |part| match part {
            _ if part == trigger => terms::Visit::Leave,
            _ if is_arithmetic(part) => terms::Visit::Descend,
            _ => terms::Visit::Become(self.rewrite_above(part, trigger)),
        })
    }

    /// Rewrites what a lemma has built around the parts of its trigger. Those come from the goal,
    /// and rewriting them again for each lemma can cost more than all the rest of a proof.
    fn rewrite_above(&mut self, term: Term, trigger: Term) -> Rewritten {
        if terms::occurs(term, trigger) {
            return Rewritten::same(term);
        }
        if term.func().is_none() || term.has_if() {
            return self.rewrite(term, &[], Aim::VALUE);
        }
        let args = term.args().iter().map(|&arg| self.rewrite_above(arg, trigger));
        let call = clockstep_kernel::with_stack(|| terms::with_args(term, args));
        self.finish_call(call, Aim::VALUE)
    }

    /// An equation, not yet assumed, about one or two atoms that the
    /// inequalities force to be equal.
    pub fn forced_equation(&mut self) -> Option<Known> {
        let filed = &self.context.pots.filed;
        let is_met = |inequality: &&Inequality| {
            let opposite = inequality.polynomial.scaled(&Value::Small(-1));
            inequality.sign == Sign::Zero || filed.iter().any(|other| other.polynomial == opposite)
        };
        let tight: Vec<Polynomial> = filed
            .iter()
            .filter(|inequality| inequality.polynomial.variable_parts().len() <= 2)
            .filter(is_met)
            .map(|inequality| inequality.polynomial.clone())
            .collect();
        tight.into_iter().find_map(|polynomial| {
            // Solve for a variable if there is one, since that can then be replaced everywhere.
            let atoms = polynomial.variable_parts().iter().filter(|(monomial, coefficient)| {
                monomial.len() == 1 && matches!(coefficient, Value::Small(1 | -1))
            });
            let (atom, coefficient) = atoms.min_by_key(|(monomial, _)| monomial[0].size())?;
            let rest = super::polynomial_of(atom[0])?.plus(&coefficient.negated(), &polynomial);
            let (a, b) = (atom[0], super::normal_form::written(rest.parts()));
            if is_arithmetic(b) && (a.as_var().is_none() || terms::occurs(a, b)) {
                return None;
            }
            // Where lemmas say what atoms equal, an equation may only restate those.
            let equates = |rule: &Arc<Rule>| head(rule.conclusion.term) == Some(Builtin::Equal);
            let is_equated = |atom: Term| {
                self.entry_for(atom).is_some_and(|entry| entry.linear.iter().any(equates))
            };
            let mut atoms = self.context.pots.monomials.iter().map(|(monomial, _)| monomial[0]);
            if is_equated(a) || is_equated(b) || (is_arithmetic(b) && atoms.any(is_equated)) {
                return None;
            }
            let equation = Builtin::Equal.of([a, b]);
            let is_new = [a, b].into_iter().all(|side| self.context.equated(side).is_none())
                && self.context.get(equation).is_none();
            is_new.then(|| self.show_by_arithmetic(equation.is(true)))?
        })
    }
}
