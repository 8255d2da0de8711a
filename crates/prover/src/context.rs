//! What is assumed at a point of the search, with a way back to any earlier point.

use crate::arithmetic::pots::{Pots, PotsMark};
use crate::derive::basics;
use crate::evidence::{self, Known, Rewritten, Typed, by_contradiction, in_branch};
use crate::search::Search;
use crate::terms::{head, term_order};
use crate::typing::subject_of;
use crate::waterfall::split::forced_test;
use clockstep_kernel::proof::{Fact, FactRule};
use clockstep_kernel::{Builtin, Literal, Split, Term, Types, bind, with_stack};
use rustc_hash::FxHashMap;

/// `Err` is a proof that the assumptions contradict each other.
pub type Consistent = Result<(), Fact>;

pub struct Entry {
    pub term: Term,
    pub typed: Typed,
    /// The place of the entry for the same term that this one refines.
    shadowed: Option<usize>,
}

#[derive(Default)]
pub struct Context {
    pub entries: Vec<Entry>,
    places: FxHashMap<Term, usize>,
    /// Each assumed equation, as a step from its greater side to its lesser.
    equations: Vec<(Term, Rewritten)>,
    /// The tests of the branches that the rewriter is inside.
    pub branches: Vec<Literal>,
    pub pots: Pots,
    /// Names the present assumptions; results may be reused while it stays the same.
    pub epoch: u64,
    epochs: u64,
}

#[derive(Clone, Copy, Default)]
pub struct Mark {
    entries: usize,
    equations: usize,
    branches: usize,
    pots: PotsMark,
    epoch: u64,
}

impl Context {
    pub fn mark(&self) -> Mark {
        Mark {
            entries: self.entries.len(),
            equations: self.equations.len(),
            branches: self.branches.len(),
            pots: self.pots.mark(),
            epoch: self.epoch,
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        for entry in self.entries.drain(mark.entries..).rev() {
            match entry.shadowed {
                Some(place) => self.places.insert(entry.term, place),
                None => self.places.remove(&entry.term),
            };
        }
        self.equations.truncate(mark.equations);
        self.branches.truncate(mark.branches);
        self.pots.undo(mark.pots);
        self.epoch = mark.epoch;
    }

    pub fn clear(&mut self) {
        self.undo(Mark::default());
    }

    pub fn new_epoch(&mut self) {
        self.epochs += 1;
        self.epoch = self.epochs;
    }

    #[inline]
    pub fn get(&self, term: Term) -> Option<&Typed> {
        self.places.get(&term).map(|&place| &self.entries[place].typed)
    }

    /// The lesser term that this one is assumed equal to.
    #[inline]
    pub fn equated(&self, term: Term) -> Option<&Rewritten> {
        self.equations.iter().rev().find(|(greater, _)| *greater == term).map(|(_, step)| step)
    }

    pub fn record(&mut self, term: Term, typed: Typed) -> Consistent {
        if typed.types.is_empty() {
            return Err(typed.fact(term));
        }
        let shadowed = self.places.insert(term, self.entries.len());
        self.entries.push(Entry { term, typed, shadowed });
        self.new_epoch();
        Ok(())
    }
}

impl Search<'_> {
    /// Runs `work` with the literal assumed, unless that is contradictory.
    pub fn supposing<T>(
        &mut self,
        literal: Literal,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Fact> {
        self.prepare_pots();
        let mark = self.context.mark();
        self.context.branches.push(literal);
        let is_recording = std::mem::take(&mut self.reuse.is_recording);
        let result = self.assume(Known::assumed(literal)).map(|()| work(self));
        self.reuse.is_recording = is_recording;
        self.context.undo(mark);
        result
    }

    /// Assumes the simplest first, since the types of the others may depend on them.
    pub fn assume_all<'k>(&mut self, known: impl Iterator<Item = &'k Known> + Clone) -> Consistent {
        for is_simple in [true, false] {
            known
                .clone()
                .filter(|known| (known.term.size() <= 3) == is_simple)
                .try_for_each(|known| self.assume(known.clone()))?;
        }
        Ok(())
    }

    pub fn assume(&mut self, known: Known) -> Consistent {
        let known = known.stripped();
        let (term, truth) = (known.term, known.truth);
        if term.value().is_some() {
            return known.absurdity().map_or(Ok(()), Err);
        }
        if self.context.get(term).is_some_and(|typed| typed.types.truth() == Some(truth)) {
            return Ok(());
        }
        let before = if head(term) == Some(Builtin::If) {
            self.context.get(term).cloned().unwrap_or(Typed::ANY)
        } else {
            self.type_of(term)
        };
        let typed = before.meet(known.clone().into(), term);
        self.context.record(term, typed)?;
        match (term.as_builtin(), term.args()) {
            (Some((Builtin::If, _)), _) => with_stack(|| self.assume_branching(&known)),
            (Some((Builtin::Equal, _)), &[a, b]) => self.assume_equation(&known, a, b),
            (Some((Builtin::Less, _)), &[a, b]) => self.assume_order(&known, a, b),
            (_, &[subject]) => self.assume_recognizer(&known, subject),
            (None, &[a, b]) => self.assume_equivalence(&known, a, b),
            _ => Ok(()),
        }
    }

    pub fn narrow(&mut self, term: Term, typed: Typed) -> Consistent {
        if typed.types == Types::ALL {
            return Ok(());
        }
        let before = self.type_of(term);
        if before.types.within(typed.types) {
            Ok(())
        } else {
            self.context.record(term, before.meet(typed, term))
        }
    }

    /// Narrows the subject by what a known formula tests it for.
    pub fn narrow_by(&mut self, known: &Known, subject: Term, split: Split) -> Consistent {
        self.narrow(
            subject,
            Typed::new(
                split.given(known.truth),
                FactRule::Narrow { formula: known.proof.clone(), subject },
            ),
        )
    }

    fn assume_branching(&mut self, known: &Known) -> Consistent {
        if let Some(test) = forced_test(known) {
            self.assume(test.clone())?;
            return self.assume(in_branch(known, &test));
        }
        subject_of(known.term).map_or(Ok(()), |subject| {
            self.narrow_by(known, subject, Split::of(known.term, subject))
        })
    }

    fn assume_equation(&mut self, known: &Known, a: Term, b: Term) -> Consistent {
        let commuted = Builtin::Equal.of([b, a]);
        let proof = known.clone().backward(commuted, basics::commute(b, a)).proof;
        self.context.record(
            commuted,
            Typed::new(
                Types::of_truth(known.truth) & Types::BOOLEAN,
                evidence::meet(proof, evidence::evident(commuted)),
            ),
        )?;
        for (side, other) in [(a, b), (b, a)] {
            if other.value().is_some() {
                self.narrow_by(known, side, Split::of(known.term, side))?;
            } else if known.truth {
                let typed = self.type_of(other);
                let proof = FactRule::Backward(
                    side,
                    clockstep_kernel::proof::Relation::Equal,
                    evidence::equate(known),
                    typed.fact(other),
                );
                self.narrow(side, Typed::new(typed.types, proof))?;
            }
        }
        if known.truth && a != b {
            let (greater, lesser) =
                if b.value().is_some() || (a.value().is_none() && term_order(a, b).is_gt()) {
                    (a, b)
                } else {
                    (b, a)
                };
            self.context.equations.push((greater, Rewritten::new(lesser, evidence::equate(known))));
        }
        Ok(())
    }

    fn assume_order(&mut self, known: &Known, a: Term, b: Term) -> Consistent {
        if a.value().is_some() || b.value().is_some() {
            let subject = if a.value().is_some() { b } else { a };
            return self.narrow_by(known, subject, Split::of(known.term, subject));
        }
        // The sign of one side can bound that of the other: try each sign that might be ruled out.
        let (zero, mut types) = (Term::integer(0), [self.type_of(a), self.type_of(b)]);
        for (index, side) in [a, b].into_iter().enumerate() {
            let is_greater = (index == 1) == known.truth;
            let signs = [
                Types::ZERO | if is_greater { Types::NEGATIVE } else { Types::POSITIVE },
                if is_greater { Types::NEGATIVE } else { Types::POSITIVE },
            ];
            let rules_out = |sign: Types| {
                let mut sets = [types[0].types, types[1].types];
                sets[index] = sign;
                types[index].types.fixed().meets(sign)
                    && Types::of_call(Builtin::Less, sets[0], sets[1]).truth() == Some(!known.truth)
            };
            let Some(is_strict) = [true, false]
                .into_iter()
                .find(|&is_strict| rules_out(signs[usize::from(!is_strict)]))
            else {
                continue;
            };
            if types[index].types.meets(Types::COMPLEX) {
                continue;
            }
            let test =
                Builtin::Less.of(if is_greater == is_strict { [zero, side] } else { [side, zero] });
            let wrong = FactRule::Narrow {
                formula: Known::assumed(test.is(!is_strict)).proof,
                subject: side,
            };
            types[index].proof = Some(evidence::meet(types[index].fact(side), wrong.into()));
            let compared =
                FactRule::Shape(known.term, types[0].proof.clone(), types[1].proof.clone());
            let sign = by_contradiction(
                test.is(is_strict),
                evidence::meet(known.proof.clone(), compared.into()),
            );
            return self.narrow_by(&sign, side, Split::of(test, side));
        }
        Ok(())
    }

    fn assume_recognizer(&mut self, known: &Known, subject: Term) -> Consistent {
        if let Some(split) = known.term.func().and_then(|func| self.split_of(func)) {
            self.narrow_by(known, subject, split)?;
        }
        for rule in self.entry_for(known.term).map_or(&[][..], |entry| &entry.recognizers) {
            if let Some(theorem) = rule
                .theorem()
                .filter(|_| rule.hyps[0].literal.truth == known.truth && self.enables(rule.switch))
            {
                let citation = evidence::cite(
                    theorem,
                    &bind(&rule.hyps[0].vars, &[subject]),
                    vec![known.decision()],
                );
                self.narrow(subject, Typed::new(theorem.types(), FactRule::Cite(citation)))?;
            }
        }
        Ok(())
    }

    fn assume_equivalence(&mut self, known: &Known, a: Term, b: Term) -> Consistent {
        let Some(equivalence) =
            self.entry_for(known.term).and_then(|entry| entry.equivalence.as_ref())
        else {
            return Ok(());
        };
        let (Some(symmetry), vars) =
            (equivalence.symmetry.theorem(), &equivalence.symmetry.hyps[0].vars)
        else {
            return Ok(());
        };
        if known.truth {
            return self.assume(Known::cited(
                symmetry,
                &bind(vars, &[a, b]),
                vec![known.decision()],
            ));
        }
        let commuted = known.term.with_args(&[b, a]);
        let if_it_held = Known::cited(
            symmetry,
            &bind(vars, &[b, a]),
            vec![Known::assumed(commuted.is(true)).decision()],
        );
        self.assume(by_contradiction(
            commuted.is(false),
            evidence::meet(known.proof.clone(), if_it_held.proof),
        ))
    }
}
