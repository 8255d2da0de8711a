//! The case analysis of a recursive definition, and the conjecture that it terminates.

use crate::Database;
use crate::database::rule::Recursion;
use crate::derive::{self, Sequent};
use crate::evidence::{self, Known};
use crate::matching::{Substitution, matches_exactly};
use crate::terms::{self, head};
use clockstep_kernel::{
    Builtin, Definition, Func, Kind, Literal, Refusal, Symbol, Term, Theorem, bind, define,
    with_stack,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The most cases that the recursion of one definition may have.
const CASE_LIMIT: usize = 100_000;

/// A proposed definition.
#[derive(Clone, Debug)]
pub struct Function {
    pub func: Func,
    pub formals: Vec<Symbol>,
    pub body: Term,
    pub measure: Option<Term>,
    /// Whether tests inside the arguments of calls count too, as with `:ruler-extenders`.
    pub all_tests_rule: bool,
}

/// A recursive call, and the tests that lead to it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Call {
    pub term: Term,
    pub rulers: Vec<Literal>,
}

/// A decision tree. Its leaves list the calls made there, by their places among all calls.
#[derive(Debug)]
pub(crate) enum Cases {
    Test(Term, Box<[Cases; 2]>),
    /// The term is what the function then returns, if that has tests but no recursion.
    Calls(Vec<usize>, Option<Term>),
}

#[derive(Debug)]
struct PlanData {
    functions: Vec<Function>,
    /// For each function, if there is recursion.
    analyses: Vec<(Cases, Vec<Call>)>,
    measures: Vec<Term>,
    /// A relation to use in place of `o<`, its map into the ordinals, and the theorem about both.
    relation: Option<(Func, Func, Theorem)>,
}

/// Some definitions, analysed for their admission.
#[derive(Clone, Debug)]
pub struct Plan(Arc<PlanData>);

impl Plan {
    /// Finds the recursive calls and guesses any measure that is missing, without proof search.
    pub fn new(
        database: &Database,
        functions: Vec<Function>,
        relation: Option<Func>,
    ) -> Result<Plan, String> {
        let clique: Vec<Func> = functions.iter().map(|function| function.func).collect();
        let relation = relation.filter(|relation| relation.builtin() != Some(Builtin::OLess)).map(
            |relation| {
                let known = database.entry(relation).and_then(|entry| entry.well_founded.clone());
                known
                    .map(|(embedding, theorem)| (relation, embedding, theorem))
                    .ok_or(format!("{relation:?} is not known to be a well-founded relation"))
            },
        );
        let mut data = PlanData {
            functions,
            analyses: Vec::new(),
            measures: Vec::new(),
            relation: relation.transpose()?,
        };
        if data
            .functions
            .iter()
            .any(|function| function.body.funcs().iter().any(|func| clique.contains(func)))
        {
            for function in &data.functions {
                let mut analysis = Analysis {
                    clique: &clique,
                    all_tests_rule: function.all_tests_rule,
                    calls: Vec::new(),
                    recurses: FxHashMap::default(),
                    leaves: 0,
                };
                let start = Part {
                    term: function.body,
                    bindings: Substitution::new(),
                    rulers: Vec::new(),
                    rules: true,
                };
                let cases = analysis
                    .cases(vec![start], Vec::new())
                    .ok_or("the recursion has too many cases")?;
                data.measures.push(
                    function
                        .measure
                        .map_or_else(|| guess_measure(database, function, &analysis.calls), Ok)?,
                );
                data.analyses.push((cases, analysis.calls));
            }
        }
        Ok(Plan(Arc::new(data)))
    }

    /// One for each function, or none if there is no recursion.
    pub fn measures(&self) -> &[Term] {
        &self.0.measures
    }

    /// The formula that says that the recursion ends; `None` if there is no recursion.
    pub fn conjecture(&self) -> Option<Term> {
        let mut parts = Vec::new();
        for (index, (_, calls)) in self.0.analyses.iter().enumerate() {
            parts.extend(self.in_domain(self.0.measures[index]));
            parts.extend(
                calls
                    .iter()
                    .map(|call| evidence::implies(&call.rulers, self.descends(index, call))),
            );
        }
        (!self.0.analyses.is_empty()).then(|| evidence::conjunction(parts.into_iter()))
    }

    /// Has the kernel define the functions, given a theorem of the conjecture.
    pub fn define(&self, termination: Option<&Theorem>) -> Result<(), Refusal> {
        let mut theorems = Vec::new();
        for (index, (_, calls)) in self.0.analyses.iter().enumerate() {
            let Some(termination) = termination else { break };
            theorems.push(self.ordinal(index, termination)?);
            for call in calls {
                theorems.push(self.descent(index, call, termination)?);
            }
        }
        let functions = self.0.functions.iter();
        let (funcs, definitions) = functions
            .map(|f| (f.func, Definition { formals: f.formals.clone(), body: f.body }))
            .unzip();
        define(
            funcs,
            definitions,
            self.0.measures.iter().map(|&measure| self.as_ordinal(measure)).collect(),
            theorems,
        )
    }

    pub(crate) fn functions(&self) -> &[Function] {
        &self.0.functions
    }

    pub(crate) fn analysis(&self, index: usize) -> Option<&(Cases, Vec<Call>)> {
        self.0.analyses.get(index)
    }

    pub(crate) fn recursion(&self, index: usize) -> Option<Recursion> {
        let measured = self.0.measures.get(index)?.vars();
        let controllers = self.0.functions[index]
            .formals
            .iter()
            .map(|formal| measured.contains(formal))
            .collect();
        Some(Recursion {
            clique: self.0.functions.iter().map(|function| function.func).collect(),
            controllers,
        })
    }

    fn as_ordinal(&self, measure: Term) -> Term {
        self.0
            .relation
            .as_ref()
            .map_or(measure, |(_, embedding, _)| Term::app(*embedding, &[measure]))
    }

    /// That the measure is something that the relation orders, unless it orders everything.
    fn in_domain(&self, measure: Term) -> Option<Term> {
        let Some((.., theorem)) = &self.0.relation else { return Some(Builtin::OP.of([measure])) };
        let domain = derive::sequents(theorem.term()).first()?.hyps.first()?.term;
        Some(domain.substitute(&bind(&domain.vars(), &[measure])))
    }

    /// The place of the called function, and its measure on the call's arguments.
    fn callee(&self, call: &Call) -> (usize, Term) {
        let index = self
            .0
            .functions
            .iter()
            .position(|function| call.term.func() == Some(function.func))
            .unwrap_or(0);
        (
            index,
            self.0.measures[index]
                .substitute(&bind(&self.0.functions[index].formals, call.term.args())),
        )
    }

    fn descends(&self, index: usize, call: &Call) -> Term {
        let relation =
            self.0.relation.as_ref().map_or(Builtin::OLess.func(), |(relation, ..)| *relation);
        Term::app(relation, &[self.callee(call).1, self.0.measures[index]])
    }

    fn part(termination: &Theorem, hyps: &[Literal], conclusion: Term) -> Result<Known, Refusal> {
        if hyps.contains(&conclusion.is(true)) {
            return Ok(Known::assumed(conclusion.is(true)));
        }
        derive::conclude(
            &Known::cited(termination, &[], Vec::new()),
            &Sequent { hyps: hyps.to_vec(), conclusion: conclusion.is(true) },
        )
    }

    /// `goal`, from known instances of the hypotheses of the relation's theorem.
    fn through_relation(&self, goal: Term, known: Vec<Known>) -> Result<Known, Refusal> {
        let Some((.., theorem)) = &self.0.relation else {
            return known.last().cloned().ok_or(Refusal::Unproved(goal));
        };
        let mut bindings = Substitution::new();
        let is_about_goal = |part: &Sequent| {
            head(part.conclusion.term) == head(goal)
                && matches_exactly(part.conclusion.term, goal, &mut bindings)
        };
        let is_found = derive::sequents(theorem.term()).iter().any(is_about_goal);
        let literals = [known, vec![Known::assumed(goal.is(false))]].concat();
        let absurdity = derive::clash(&Known::cited(theorem, &bindings, Vec::new()), &literals)
            .filter(|_| is_found);
        Ok(evidence::by_contradiction(goal.is(true), absurdity.ok_or(Refusal::Unproved(goal))?))
    }

    fn domain(&self, index: usize, termination: &Theorem) -> Result<Option<Known>, Refusal> {
        self.in_domain(self.0.measures[index])
            .map(|formula| Plan::part(termination, &[], formula))
            .transpose()
    }

    /// `(o-p measure)`.
    pub(crate) fn ordinal(&self, index: usize, termination: &Theorem) -> Result<Theorem, Refusal> {
        let goal = Builtin::OP.of([self.as_ordinal(self.0.measures[index])]);
        derive::check(
            Vec::new(),
            &self.through_relation(goal, Vec::from_iter(self.domain(index, termination)?))?.proof,
        )
    }

    /// `(o< callee's-measure measure)`, with the call's rulers as hypotheses.
    pub(crate) fn descent(
        &self,
        index: usize,
        call: &Call,
        termination: &Theorem,
    ) -> Result<Theorem, Refusal> {
        let ((callee, smaller), mut known) = (self.callee(call), Vec::new());
        if self.0.relation.is_some() {
            known.extend(self.domain(index, termination)?);
            if let Some(general) = self.domain(callee, termination)? {
                let bindings = bind(&self.0.functions[callee].formals, call.term.args());
                known.push(Known::cited(
                    &derive::check(Vec::new(), &general.proof)?,
                    &bindings,
                    Vec::new(),
                ));
            }
        }
        known.push(Plan::part(termination, &call.rulers, self.descends(index, call))?);
        let goal =
            Builtin::OLess.of([self.as_ordinal(smaller), self.as_ordinal(self.0.measures[index])]);
        derive::check(call.rulers.clone(), &self.through_relation(goal, known)?.proof)
    }
}

/// The size of the first formal that every recursive call tests and changes.
fn guess_measure(database: &Database, function: &Function, calls: &[Call]) -> Result<Term, String> {
    let size = database.named("ACL2-COUNT").unwrap_or(Builtin::ConsCount.func());
    let is_tested = |formal: Term, call: &Call| {
        call.rulers.iter().any(|ruler| terms::occurs(formal, ruler.term))
    };
    let is_changed = |index: usize, formal: Term, call: &Call| {
        call.term.func() != Some(function.func)
            || (call.term.args()[index] != formal && terms::occurs(formal, call.term.args()[index]))
    };
    let mut formals = function.formals.iter().copied().map(Term::var).enumerate();
    let found = formals.find(|&(index, formal)| {
        calls.iter().all(|call| is_tested(formal, call) && is_changed(index, formal, call))
    });
    found.map(|(_, formal)| Term::app(size, &[formal])).ok_or(format!(
        "no argument of {:?} is both tested and changed in every recursive call; give a :measure",
        function.func
    ))
}

/// A subterm of the body that is still to be searched.
#[derive(Clone)]
struct Part {
    term: Term,
    bindings: Substitution,
    rulers: Vec<Literal>,
    /// Whether a test here rules the calls under it.
    rules: bool,
}

struct Analysis<'a> {
    clique: &'a [Func],
    all_tests_rule: bool,
    calls: Vec<Call>,
    recurses: FxHashMap<Term, bool>,
    leaves: usize,
}

impl Analysis<'_> {
    fn recurses(&mut self, term: Term) -> bool {
        let clique = self.clique;
        *self
            .recurses
            .entry(term)
            .or_insert_with(|| term.funcs().iter().any(|func| clique.contains(func)))
    }

    /// The tree for the `pending` parts, the last first, where the calls `made` are behind us.
    fn cases(&mut self, mut pending: Vec<Part>, mut made: Vec<usize>) -> Option<Cases> {
        let mut result = None;
        while let Some(part) = pending.pop() {
            if !self.recurses(part.term) {
                if part.rules && !self.all_tests_rule && part.term.has_if() {
                    result = Some(part.term.substitute(&part.bindings));
                }
                continue;
            }
            let inner = |term: Term, rules: bool| Part { term, rules, ..part.clone() };
            let instance = part.term.substitute(&part.bindings);
            match (part.term.kind(), part.term.as_builtin()) {
                (_, Some((Builtin::If, &[test, then, otherwise])))
                    if part.rules
                        && ((then != test && self.recurses(then)) || self.recurses(otherwise)) =>
                {
                    let mut branch = |term: Term, truth: bool| {
                        let mut branch = inner(if term == test { Term::t() } else { term }, true);
                        branch.rulers.push(instance.args()[0].is(truth));
                        with_stack(|| {
                            self.cases(
                                [&pending[..], &[branch, inner(test, self.all_tests_rule)]]
                                    .concat(),
                                made.clone(),
                            )
                        })
                    };
                    return Some(Cases::Test(
                        instance.args()[0],
                        Box::new([branch(then, true)?, branch(otherwise, false)?]),
                    ));
                }
                (Kind::Let { formals, body, .. }, _) => pending.push(Part {
                    bindings: bind(formals, instance.args()).into_iter().collect(),
                    ..inner(*body, part.rules)
                }),
                (Kind::App(func, _), _) if self.clique.contains(func) => {
                    let call = Call { term: instance, rulers: part.rulers.clone() };
                    let place = self
                        .calls
                        .iter()
                        .position(|known| *known == call)
                        .unwrap_or(self.calls.len());
                    self.calls.extend((place == self.calls.len()).then_some(call));
                    made.extend(
                        made.iter()
                            .all(|&other| self.calls[other].term != instance)
                            .then_some(place),
                    );
                }
                _ => {}
            }
            pending
                .extend(part.term.args().iter().rev().map(|&arg| inner(arg, self.all_tests_rule)));
        }
        self.leaves += 1;
        (self.leaves < CASE_LIMIT).then_some(Cases::Calls(made, result))
    }
}
