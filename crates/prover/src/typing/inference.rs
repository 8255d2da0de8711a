//! Type inference for a definition: a guess by iteration, then its proof by induction.
//!
//! Mutually recursive functions are proved together. A flag variable says which of them the
//! formula and the measure are about.

use super::formula::formula_of;
use super::signature::{Inputs, coarse};
use crate::database::function::Defined;
use crate::derive;
use crate::evidence::{
    self, KEEP, Known, Rewritten, Typed, cases, in_branch, opposite, take_branch,
};
use crate::induction::plan::{Call, Cases};
use crate::search::Search;
use crate::terms::{self, fresh_var};
use clockstep_kernel::proof::{ConvRule, Fact, FactRule};
use clockstep_kernel::{Builtin, Literal, Symbol, Term, Theorem, Types, bind, with_stack};

/// What is to be shown of one function: under the hypotheses, the call has the types.
#[derive(Clone, PartialEq)]
struct Claim {
    hyps: Vec<Literal>,
    call: Term,
    types: Types,
}

impl Claim {
    fn formula(&self) -> Term {
        evidence::guarded(&self.hyps, formula_of(self.types, self.call))
    }
}

/// The proof of all claims by one induction.
struct Proof<'d> {
    defined: &'d Defined,
    termination: &'d Theorem,
    claims: Vec<Claim>,
    flag: Symbol,
    formula: Term,
    measure: Term,
    substitutions: Vec<Vec<(Symbol, Term)>>,
}

fn flag_test(flag: Symbol, index: usize) -> Term {
    Builtin::Equal.of([Term::var(flag), Term::integer(index as i64)])
}

/// The term that is the alternative whose place the flag holds, or else the last.
fn switch(flag: Symbol, alternatives: Vec<Term>) -> Term {
    let cases = alternatives.into_iter().enumerate().rev();
    cases
        .reduce(|(_, rest), (index, term)| {
            (index, Builtin::If.of([flag_test(flag, index), term, rest]))
        })
        .map_or(Term::nil(), |(_, term)| term)
}

impl Proof<'_> {
    /// Takes a switch to one alternative. Its flag is a constant, or else its tests are assumed.
    fn select(&self, switch: Term, chosen: usize) -> Rewritten {
        (0..self.claims.len() - 1).take(chosen + 1).fold(
            Rewritten::same(switch),
            |so_far, index| {
                let (test, truth) = (so_far.term.args()[0], index == chosen);
                let conv = if test.is_ground() {
                    evidence::branches(ConvRule::Evaluate.into(), KEEP, KEEP)
                } else {
                    take_branch(&Known::assumed(test.is(truth)))
                };
                let branch = so_far.term.args()[if truth { 1 } else { 2 }];
                so_far.then(Rewritten::new(branch, conv))
            },
        )
    }

    /// Joins one fact for each value of the flag.
    fn for_each_flag(&self, facts: Vec<Fact>) -> Option<Fact> {
        let joined = facts.into_iter().enumerate().rev().reduce(|(_, rest), (index, fact)| {
            (index, cases(flag_test(self.flag, index).is(true), fact, rest))
        });
        joined.map(|(_, fact)| fact)
    }

    /// The claim about a recursive call, where the call's rulers are assumed.
    fn hypothesis(&mut self, caller: usize, call: &Call) -> Option<(Known, usize)> {
        let plan = &self.defined.plan;
        let callee =
            plan.functions().iter().position(|function| call.term.func() == Some(function.func))?;
        let mut substitution = bind(&plan.functions()[callee].formals, call.term.args()).to_vec();
        substitution.push((self.flag, Term::integer(callee as i64)));
        let hyp = Known::assumed(
            Theorem::induction_hypothesis(self.formula, self.measure, &substitution).is(true),
        );
        if !self.substitutions.contains(&substitution) {
            self.substitutions.push(substitution);
        }
        let (test, descent) =
            (hyp.term.args()[0], plan.descent(caller, call, self.termination).ok()?);
        let descends = Known::cited(
            &descent,
            &[],
            call.rulers.iter().map(|&ruler| Known::assumed(ruler).decision()).collect(),
        );
        let selected = evidence::args(vec![
            self.select(test.args()[0], callee).conv,
            self.select(test.args()[1], caller).conv,
        ]);
        let instance = in_branch(&hyp, &descends.backward(test, selected));
        Some((instance.forward(self.select(instance.term, callee)), self.claims[callee].hyps.len()))
    }
}

impl Search<'_> {
    /// A theorem that types a call on the formals, if the returned arguments have the types.
    pub(super) fn infer(&mut self, defined: &Defined, inputs: Inputs) -> Option<Theorem> {
        let mut claims = self.guess(defined, inputs)?;
        let own = claims[defined.index].clone();
        let proof = match (&defined.termination, &defined.recursion) {
            _ if own.types == Types::ALL => return None,
            (Some(termination), Some(_)) => {
                let mut known =
                    self.prove_claims(defined, termination, std::mem::take(&mut claims))?;
                for &hyp in &own.hyps {
                    known = in_branch(&known, &Known::assumed(hyp));
                }
                FactRule::Narrow { formula: known.proof, subject: own.call }.into()
            }
            _ => self
                .restart(&own.hyps)
                .ok()
                .and_then(|()| self.type_of_body(defined, defined.index).proof)?,
        };
        derive::check(own.hyps, &proof).ok()
    }

    fn restart(&mut self, literals: &[Literal]) -> Result<(), Fact> {
        self.start_goal(&self.settings.clone(), std::iter::empty());
        self.assume_all(derive::assumed(literals).iter())
    }

    /// Widens the types of results and returned arguments until the recursion keeps them.
    fn guess(&mut self, defined: &Defined, mut inputs: Inputs) -> Option<Vec<Claim>> {
        let (functions, places) = (defined.plan.functions(), defined.returned());
        let start = if defined.termination.is_some() { Types::EMPTY } else { Types::ALL };
        self.guessed_types = functions.iter().map(|function| (function.func, start)).collect();
        let mut claims = Vec::new();
        loop {
            let before = std::mem::take(&mut claims);
            for (index, function) in functions.iter().enumerate() {
                let typed = places.iter().zip(&inputs).filter(|&(_, &types)| types != Types::ALL);
                let hyps: Vec<Literal> = typed
                    .map(|(&place, &types)| {
                        formula_of(types, Term::var(function.formals[place])).is(true)
                    })
                    .collect();
                self.restart(&hyps).ok()?;
                let types = self.type_of(function.body).types;
                let types = if defined.termination.is_some() {
                    types | self.guessed_types[index].1
                } else {
                    types
                };
                for call in defined
                    .plan
                    .analysis(index)
                    .iter()
                    .filter(|_| !hyps.is_empty())
                    .flat_map(|(_, calls)| calls)
                {
                    if self.restart(&[&hyps[..], &call.rulers[..]].concat()).is_ok() {
                        for (input, &place) in inputs.iter_mut().zip(places) {
                            *input = coarse(*input | self.type_of(call.term.args()[place]).types);
                        }
                    }
                }
                self.guessed_types[index].1 = types | start;
                claims.push(Claim {
                    hyps,
                    call: terms::call(function.func, &function.formals),
                    types,
                });
            }
            if claims == before || defined.recursion.is_none() {
                self.guessed_types.clear();
                return Some(claims);
            }
        }
    }

    /// The formula of the function's own claim.
    fn prove_claims(
        &mut self,
        defined: &Defined,
        termination: &Theorem,
        claims: Vec<Claim>,
    ) -> Option<Known> {
        let count = claims.len();
        let flag = fresh_var(
            Symbol::acl2("FLAG"),
            None,
            &mut terms::vars_of(claims.iter().map(|claim| claim.call)),
        );
        let ordinals: Vec<Theorem> = (0..count)
            .map(|index| defined.plan.ordinal(index, termination).ok())
            .collect::<Option<_>>()?;
        let measure =
            switch(flag, ordinals.iter().map(|ordinal| ordinal.term().args()[0]).collect());
        let formula = switch(flag, claims.iter().map(Claim::formula).collect());
        let mut proof = Proof {
            defined,
            termination,
            claims,
            flag,
            formula,
            measure,
            substitutions: Vec::new(),
        };

        let (mut are_ordinals, mut steps) = (Vec::new(), Vec::new());
        for (index, ordinal) in ordinals.iter().enumerate() {
            let selected = evidence::args(vec![proof.select(measure, index).conv]);
            are_ordinals.push(
                Known::cited(ordinal, &[], Vec::new())
                    .backward(Builtin::OP.of([measure]), selected)
                    .proof,
            );
            let claim = proof.claims[index].clone();
            self.restart(&claim.hyps).ok()?;
            let mut known = Known::new(
                formula_of(claim.types, claim.call),
                true,
                self.prove_cases(&mut proof, index, &defined.plan.analysis(index)?.0)?,
            );
            for &hyp in claim.hyps.iter().rev() {
                let whole = evidence::guarded(&[hyp], known.term);
                let otherwise = Known::new(Term::t(), true, evidence::evident(Term::t()))
                    .backward(whole, take_branch(&Known::assumed(opposite(hyp))));
                known = Known::new(
                    whole,
                    true,
                    cases(
                        hyp,
                        known.backward(whole, take_branch(&Known::assumed(hyp))).proof,
                        otherwise.proof,
                    ),
                );
            }
            steps.push(known.backward(formula, proof.select(formula, index).conv).proof);
        }
        let hyps = proof.substitutions.iter().map(|substitution| {
            Theorem::induction_hypothesis(formula, measure, substitution).is(true)
        });
        let step = derive::check(hyps.collect(), &proof.for_each_flag(steps)?).ok()?;
        let ordinal = derive::check(Vec::new(), &proof.for_each_flag(are_ordinals)?).ok()?;
        let theorem =
            Theorem::induct(step, ordinal, std::mem::take(&mut proof.substitutions)).ok()?;
        let own =
            Known::cited(&theorem, &[(flag, Term::integer(defined.index as i64))], Vec::new());
        Some(own.forward(proof.select(own.term, defined.index)))
    }

    /// That the call has its claimed types, in each case of the recursion.
    fn prove_cases(&mut self, proof: &mut Proof, index: usize, tree: &Cases) -> Option<Fact> {
        let calls = match tree {
            Cases::Calls(calls, _) => calls,
            Cases::Test(test, branches) => {
                let mut side = |truth: bool, tree: &Cases| {
                    self.supposing(test.is(truth), |search| {
                        with_stack(|| search.prove_cases(proof, index, tree))
                    })
                    .unwrap_or_else(Some)
                };
                return Some(cases(
                    test.is(true),
                    side(true, &branches[0])?,
                    side(false, &branches[1])?,
                ));
            }
        };
        let mut calls: Vec<&Call> = calls
            .iter()
            .map(|&place| Some(&proof.defined.plan.analysis(index)?.1[place]))
            .collect::<Option<_>>()?;
        calls.sort_by_key(|call| call.term.size());
        for call in calls {
            let (mut known, hyp_count) = proof.hypothesis(index, call)?;
            for _ in 0..hyp_count {
                let formula = known.term.args()[0];
                let subject = super::subject_of(formula)?;
                let fact =
                    FactRule::Recognize { formula, subject: self.type_of(subject).fact(subject) };
                known = in_branch(
                    &known,
                    &if formula.is_ground() {
                        Known::new(Term::t(), true, evidence::evident(Term::t()))
                            .backward(formula, ConvRule::Evaluate.into())
                    } else {
                        Known::new(formula, true, fact)
                    },
                );
            }
            if let Err(absurdity) = self.narrow_by(
                &known,
                call.term,
                clockstep_kernel::Split::of(known.term, call.term),
            ) {
                return Some(absurdity);
            }
        }
        let claim = &proof.claims[index];
        let subject = self.type_of_body(proof.defined, index).fact(claim.call);
        Some(FactRule::Recognize { formula: formula_of(claim.types, claim.call), subject }.into())
    }

    /// The type of a call on the formals, by the function's defining equation.
    fn type_of_body(&mut self, defined: &Defined, index: usize) -> Typed {
        let function = &defined.plan.functions()[index];
        let (call, body, conv) =
            match defined.equations.get(index).map(|equation| (equation, equation.term().args())) {
                Some((equation, &[call, body])) => {
                    (call, body, evidence::apply(equation, &[], Vec::new(), KEEP))
                }
                _ => (
                    terms::call(function.func, &function.formals),
                    function.body,
                    evidence::open(KEEP),
                ),
            };
        self.type_through(call, conv, body)
    }
}
