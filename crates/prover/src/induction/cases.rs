//! The subgoals of an induction, and the proof that they suffice.

use super::plan::Cases;
use crate::database::function::Defined;
use crate::derive;
use crate::evidence::{self, Known, cases, in_branch, opposite};
use crate::matching::Substitution;
use crate::waterfall::clause::{Clause, Subgoals};
use clockstep_kernel::proof::Fact;
use clockstep_kernel::{
    Builtin, Checker, Kind, Literal, Refusal, Symbol, Term, Theorem, bind, with_stack,
};
use std::sync::Arc;

/// The most subgoals that one induction may have.
const SUBGOAL_LIMIT: usize = 20_000;
/// A larger result, in nodes, is not split into cases.
const BASE_CASE_LIMIT: u32 = 300;

/// An induction that follows the recursion of a call.
#[derive(Clone)]
pub struct Scheme {
    pub defined: Arc<Defined>,
    pub call: Term,
    /// For each recursive call of the definition, the instances of the goal to assume there.
    pub substitutions: Vec<Vec<Substitution>>,
}

/// An induction whose subgoals are still to be proved.
pub struct Induction {
    pub subgoals: Vec<Clause>,
    clause: Clause,
    hyps: Vec<Literal>,
    substitutions: Vec<Vec<(Symbol, Term)>>,
    ordinal: Theorem,
    step: Fact,
}

struct Builder<'a> {
    scheme: &'a Scheme,
    clause: &'a Clause,
    actuals: Substitution,
    formula: Term,
    measure: Term,
    descents: Vec<Theorem>,
    /// The literals of the clause, which hold wherever the formula fails.
    goal: Vec<Known>,
    hyps: Vec<Literal>,
    substitutions: Vec<Vec<(Symbol, Term)>>,
    subgoals: Subgoals,
}

impl Scheme {
    pub fn apply(&self, clause: &Clause) -> Result<Induction, Refusal> {
        let (plan, index, formula) =
            (&self.defined.plan, self.defined.index, evidence::guarded(clause, Term::nil()));
        let (Some(termination), Some((tree, calls))) =
            (&self.defined.termination, plan.analysis(index))
        else {
            return Err(Refusal::WrongShape(self.call));
        };
        let actuals: Substitution =
            bind(&self.defined.function().formals, self.call.args()).into_iter().collect();
        let ordinal = Known::cited(&plan.ordinal(index, termination)?, &actuals, Vec::new());
        let mut builder = Builder {
            scheme: self,
            clause,
            actuals,
            formula,
            measure: ordinal.term.args()[0],
            descents: calls
                .iter()
                .map(|call| plan.descent(index, call, termination))
                .collect::<Result<_, _>>()?,
            goal: clause.iter().copied().map(Known::assumed).collect(),
            hyps: Vec::new(),
            substitutions: Vec::new(),
            subgoals: Subgoals::default(),
        };
        let absurdity = builder.branch(tree, &mut Vec::new())?;
        let (mut rest, mut escapes) = (Known::assumed(formula.is(false)), Vec::new());
        for &literal in clause {
            escapes.extend(in_branch(&rest, &Known::assumed(opposite(literal))).absurdity());
            rest = in_branch(&rest, &Known::assumed(literal));
        }
        let absurdity = clause
            .iter()
            .zip(escapes)
            .rfold(absurdity, |proof, (&literal, escape)| cases(literal, proof, escape));
        Ok(Induction {
            subgoals: builder.subgoals.into_clauses(),
            clause: clause.clone(),
            hyps: builder.hyps,
            substitutions: builder.substitutions,
            ordinal: derive::check(Vec::new(), &ordinal.proof)?,
            step: evidence::by_contradiction(formula.is(true), absurdity).proof,
        })
    }
}

impl Builder<'_> {
    fn branch(&mut self, tree: &Cases, known: &mut Vec<Known>) -> Result<Fact, Refusal> {
        match tree {
            Cases::Test(test, branches) => {
                let test = test.substitute(&self.actuals);
                let mut side = |truth: bool, tree: &Cases| {
                    known.push(Known::assumed(test.is(truth)));
                    let proof = with_stack(|| self.branch(tree, known));
                    known.pop();
                    proof
                };
                Ok(cases(test.is(true), side(true, &branches[0])?, side(false, &branches[1])?))
            }
            Cases::Calls(calls, result) => {
                let mut instances: Vec<Known> = Vec::new();
                for &call in calls {
                    for substitution in &self.scheme.substitutions[call] {
                        let instance = self.hypothesis(call, substitution);
                        instances.extend(
                            instances
                                .iter()
                                .all(|other| other.term != instance.term)
                                .then_some(instance),
                        );
                    }
                }
                match result.filter(|result| result.size() <= BASE_CASE_LIMIT) {
                    Some(result) => self.split_base(result, &instances, known),
                    None => self.choose(&instances, known),
                }
            }
        }
    }

    /// ACL2 makes a case of each way to a result, and numbers its subgoals by them.
    fn split_base(
        &mut self,
        result: Term,
        instances: &[Known],
        known: &mut Vec<Known>,
    ) -> Result<Fact, Refusal> {
        match (result.kind(), result.as_builtin()) {
            (Kind::Let { formals, body, args }, _) => {
                self.split_base(body.substitute(&bind(formals, args)), instances, known)
            }
            (_, Some((Builtin::If, &[test, then, otherwise]))) => {
                let instance = test.substitute(&self.actuals);
                let mut side = |truth: bool, result: Term| {
                    known.push(Known::assumed(instance.is(truth)));
                    let result = if result == test { Term::t() } else { result };
                    let proof = self.split_base(result, instances, known);
                    known.pop();
                    proof
                };
                Ok(cases(instance.is(true), side(true, then)?, side(false, otherwise)?))
            }
            _ => self.choose(instances, known),
        }
    }

    /// The formula under the substitution, where the rulers of the call are assumed.
    fn hypothesis(&mut self, call: usize, substitution: &Substitution) -> Known {
        let hyp = Theorem::induction_hypothesis(self.formula, self.measure, substitution).is(true);
        if !self.hyps.contains(&hyp) {
            self.hyps.push(hyp);
            self.substitutions.push(substitution.to_vec());
        }
        let descent = &self.descents[call];
        let rulers = descent.hyps().iter().map(|ruler| {
            Known::assumed(ruler.term.substitute(&self.actuals).is(ruler.truth)).decision()
        });
        in_branch(&Known::assumed(hyp), &Known::cited(descent, &self.actuals, rulers.collect()))
    }

    /// Each instance of the formula says that one of its literals fails: a subgoal for each choice.
    fn choose(&mut self, instances: &[Known], known: &mut Vec<Known>) -> Result<Fact, Refusal> {
        let Some((first, others)) = instances.split_first() else {
            let literals = known.iter().chain(&self.goal).cloned().collect();
            return if self.subgoals.len() < SUBGOAL_LIMIT {
                Ok(self.subgoals.add_distinct(literals))
            } else {
                Err(Refusal::TooLarge)
            };
        };
        let (mut rest, mut choices) = (first.clone(), Vec::new());
        for literal in self.clause {
            let holds = rest.term.args()[0].is(literal.truth);
            known.push(Known::assumed(opposite(holds)));
            choices.push((holds, with_stack(|| self.choose(others, known))?));
            known.pop();
            rest = in_branch(&rest, &Known::assumed(holds));
        }
        let none_fails = rest.absurdity().ok_or(Refusal::NotAbsurd)?;
        Ok(choices
            .into_iter()
            .rfold(none_fails, |proof, (holds, fails)| cases(holds, proof, fails)))
    }
}

impl Induction {
    /// The theorem that the clause's literals contradict each other, given one for each subgoal.
    pub fn finish(self, checker: &Checker, subgoals: &[Theorem]) -> Result<Theorem, Refusal> {
        let step = checker.check(self.hyps, subgoals, &self.step)?;
        let formula = Known::cited(
            &Theorem::induct(step, self.ordinal, self.substitutions)?,
            &[],
            Vec::new(),
        );
        let absurd = self
            .clause
            .iter()
            .fold(formula, |rest, &literal| in_branch(&rest, &Known::assumed(literal)));
        checker.check(self.clause, &[], &absurd.absurdity().ok_or(Refusal::NotAbsurd)?)
    }
}
