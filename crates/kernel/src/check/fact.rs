//! The rules that conclude a term's type.

use super::{Checked, Conclusion, Run};
use crate::proof::{Fact, FactRule, Relation};
use crate::refusal::{require, require_same};
use crate::{Builtin, Literal, Refusal, Split, Term, Types};

impl Run<'_> {
    pub(super) fn fact(&mut self, fact: &Fact) -> Checked<(Term, Types)> {
        if let FactRule::Assumed(literal) = *fact.0 {
            return self.assumption(literal);
        }
        match self.step(&fact.0, None, |run| {
            run.fact_rule(&fact.0).map(|(term, types)| Conclusion::Fact(term, types))
        })? {
            Conclusion::Fact(term, types) => Ok((term, types)),
            _ => unreachable!("a step has one kind of conclusion"),
        }
    }

    /// The type that `fact` gives to `term`.
    pub(super) fn fact_about(&mut self, term: Term, fact: &Fact) -> Checked<Types> {
        let (subject, types) = self.fact(fact)?;
        if !types.is_empty() {
            require_same(term, subject)?;
        }
        Ok(types)
    }

    fn fact_rule(&mut self, rule: &FactRule) -> Checked<(Term, Types)> {
        match rule {
            FactRule::Assumed(literal) => self.assumption(*literal),
            FactRule::Shape(term, first, second) => {
                Ok((*term, self.shape(*term, [first, second])?))
            }
            FactRule::Meet(first, second) => match self.fact(first)? {
                (term, Types::EMPTY) => Ok((term, Types::EMPTY)),
                (term, types) => Ok((term, types & self.fact_about(term, second)?)),
            },
            FactRule::Narrow { formula, subject } => {
                let (formula, types) = self.fact(formula)?;
                let split = self.split(formula, *subject)?;
                Ok((
                    *subject,
                    union(|truth| types.meets(Types::of_truth(truth)).then(|| split.given(truth))),
                ))
            }
            FactRule::Recognize { formula, subject } => {
                let (subject, types) = self.fact(subject)?;
                let split = self.split(*formula, subject)?;
                Ok((
                    *formula,
                    union(|truth| types.meets(split.given(truth)).then(|| Types::of_truth(truth))),
                ))
            }
            FactRule::Cases { test, then, otherwise } => self.cases(*test, then, otherwise),
            FactRule::Forward(fact, relation, conv) => match self.fact(fact)? {
                (term, Types::EMPTY) => Ok((term, Types::EMPTY)),
                (term, types) => {
                    Ok((self.conv(conv, term, &[], *relation)?, carried(types, *relation)))
                }
            },
            FactRule::Backward(term, relation, conv, fact) => {
                let result = self.conv(conv, *term, &[], *relation)?;
                Ok((*term, carried(self.fact_about(result, fact)?, *relation)))
            }
            FactRule::Cite(citation) => {
                let (term, types) = self.citation(citation)?;
                Ok((term.substitute(&citation.bindings), types))
            }
            FactRule::Absurd(bound) => {
                let (polynomial, sign) = self.bound(bound)?;
                require(polynomial.contradicts(sign), || Refusal::NotAbsurd)?;
                Ok((Term::nil(), Types::EMPTY))
            }
        }
    }

    fn assumption(&mut self, literal: Literal) -> Checked<(Term, Types)> {
        let depth = *self.assumed.get(&literal).ok_or(Refusal::NotAssumed(literal))?;
        self.reach = self.reach.max(depth);
        Ok((literal.term, Types::of_truth(literal.truth)))
    }

    fn split(&mut self, formula: Term, subject: Term) -> Checked<Split> {
        let mut noted = Ok(());
        let split = Split::noting(formula, subject, &mut |func| {
            if let Err(clash) = self.basis.add_func(func) {
                noted = Err(clash);
            }
        });
        noted.and(Ok(split))
    }

    fn shape(&mut self, term: Term, facts: [&Option<Fact>; 2]) -> Checked<Types> {
        let Some((builtin, args)) = term.as_builtin() else {
            return Ok(term.value().map_or(Types::ALL, Types::of));
        };
        let mut types = [Types::ALL; 2];
        for ((slot, fact), &arg) in types.iter_mut().zip(facts).zip(args) {
            *slot = match fact {
                Some(fact) => self.fact_about(arg, fact)?,
                None => arg.value().map_or(Types::ALL, Types::of),
            };
        }
        Ok(match (builtin, args) {
            (Builtin::Equal, [a, b]) if a == b => Types::T,
            _ => Types::of_call(builtin, types[0], types[1]),
        })
    }

    fn cases(&mut self, test: Term, then: &Fact, otherwise: &Fact) -> Checked<(Term, Types)> {
        match self.assuming(test.is(true), |run| run.fact(then))? {
            (_, Types::EMPTY) => self.assuming(test.is(false), |run| run.fact(otherwise)),
            (term, types) => Ok((
                term,
                types | self.assuming(test.is(false), |run| run.fact_about(term, otherwise))?,
            )),
        }
    }
}

fn union(part: impl Fn(bool) -> Option<Types>) -> Types {
    part(true).unwrap_or(Types::EMPTY) | part(false).unwrap_or(Types::EMPTY)
}

/// What is left of a type across a relation.
fn carried(types: Types, relation: Relation) -> Types {
    match relation {
        Relation::Equal => types,
        Relation::Iff => {
            union(|truth| Some(Types::of_truth(truth)).filter(|&class| types.meets(class)))
        }
    }
}
