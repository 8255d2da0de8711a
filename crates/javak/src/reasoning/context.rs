//! Proofs that need no search: taking conjunctions apart and together, and using equations.

use crate::assertion::{as_and, as_equal, as_or, implies, not};
use clockstep_kernel::proof::{Citation, Conv, ConvRule, Fact, FactRule, Relation, Source};
use clockstep_kernel::{Bindings, Builtin, Checker, Refusal, Term, Theorem, with_stack};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The fact that a constant is itself, or that a term equals itself.
pub(crate) fn evident(term: Term) -> Fact {
    FactRule::Shape(term, None, None).into()
}

pub(crate) fn assumed(term: Term, truth: bool) -> Fact {
    FactRule::Assumed(term.is(truth)).into()
}

pub(crate) fn decide(fact: Fact, truth: bool) -> Conv {
    ConvRule::Decide(fact, Term::boolean(truth)).into()
}

/// Takes an `if` to the branch that a fact about its test selects.
pub(crate) fn branch(test: Fact, truth: bool) -> Conv {
    let (then, otherwise) = Default::default();
    ConvRule::If { test: decide(test, truth), then, otherwise }.into()
}

pub(crate) fn backward(term: Term, conv: Conv, fact: Fact) -> Fact {
    FactRule::Backward(term, Relation::Iff, conv, fact).into()
}

pub(crate) fn forward(fact: Fact, conv: Conv) -> Fact {
    FactRule::Forward(fact, Relation::Iff, conv).into()
}

pub(crate) fn cases(test: Term, then: Fact, otherwise: Fact) -> Fact {
    FactRule::Cases { test, then, otherwise }.into()
}

pub(crate) fn open(body: Conv) -> Conv {
    ConvRule::Open(body).into()
}

/// An instance of a theorem, given a fact for each of its hypotheses.
pub(crate) fn cite(theorem: &Theorem, bindings: &Bindings, hyps: Vec<Fact>) -> Fact {
    let hyps = hyps.into_iter().map(|fact| decide(fact, true)).collect();
    let source = Source::Theorem(theorem.clone());
    FactRule::Cite(Citation { source, bindings: bindings.to_vec(), hyps }).into()
}

/// `(implies premise conclusion)`, from a fact about the conclusion that may assume the premise.
pub(crate) fn discharge(premise: Term, conclusion: Term, fact: Fact) -> Fact {
    let settle = |conv| backward(implies(premise, conclusion), open(conv), evident(Term::t()));
    let test = decide(assumed(premise, true), true);
    let holds = ConvRule::If { test, then: branch(fact, true), otherwise: Conv::default() };
    cases(premise, settle(holds.into()), settle(branch(assumed(premise, false), false)))
}

pub(crate) fn modus_ponens(implication: Fact, premise: Fact, conclusion: Term) -> Fact {
    let formula = forward(implication, open(branch(premise, true)));
    FactRule::Narrow { formula, subject: conclusion }.into()
}

/// An instance of a theorem that waits for its hypotheses.
struct Pending {
    theorem: Theorem,
    bindings: Vec<(clockstep_kernel::Symbol, Term)>,
    hyps: Vec<Term>,
}

/// What is known to be true at some point of a proof.
#[derive(Clone, Default)]
pub(crate) struct Context {
    known: FxHashMap<Term, Fact>,
    /// The known terms that are not conjunctions, oldest first.
    atoms: Vec<Term>,
    /// Terms to replace, each with its replacement and the equation between the two.
    equations: Vec<(Term, Term, Fact)>,
    pending: Vec<(Term, Rc<Pending>)>,
}

impl Context {
    pub fn new(hyps: &[Term]) -> Context {
        let mut context = Context::default();
        hyps.iter().for_each(|&hyp| context.learn(hyp, assumed(hyp, true)));
        context
    }

    pub fn assuming(&self, term: Term) -> Context {
        let mut context = self.clone();
        context.learn(term, assumed(term, true));
        context
    }

    /// Within the case in which the term is false.
    pub fn denying(&self, term: Term) -> Context {
        let (mut context, conv) = (self.clone(), open(branch(assumed(term, false), false)));
        context.learn(not(term), backward(not(term), conv, evident(Term::t())));
        context
    }

    /// Keeps these facts from the prover.
    pub fn without(&self, facts: &[Term]) -> Context {
        let mut context = self.clone();
        context.atoms.retain(|atom| !facts.contains(atom));
        context
    }

    pub fn atoms(&self) -> &[Term] {
        &self.atoms
    }

    pub fn learn(&mut self, term: Term, fact: Fact) {
        let mut pending = vec![(term, fact)];
        while let Some((term, fact)) = pending.pop() {
            if self.known.contains_key(&term) {
                continue;
            }
            self.known.insert(term, fact.clone());
            let Some([left, right]) = as_and(term) else {
                self.atoms.push(term);
                continue;
            };
            let first: Fact = FactRule::Narrow { formula: fact.clone(), subject: left }.into();
            pending.extend([(right, forward(fact, branch(first.clone(), true))), (left, first)]);
        }
    }

    /// Learns an instance of a theorem whose hypotheses are evident here.
    pub fn apply(&mut self, theorem: &Theorem, bindings: &Bindings) -> Option<()> {
        let hyps = theorem.hyps().iter().map(|hyp| self.prove(hyp.term.substitute(bindings)));
        let fact = cite(theorem, bindings, hyps.collect::<Option<_>>()?);
        self.learn(theorem.term().substitute(bindings), fact);
        Some(())
    }

    /// Keeps an instance of a theorem for when its hypotheses have been assumed.
    pub fn offer(&mut self, theorem: &Theorem, bindings: Vec<(clockstep_kernel::Symbol, Term)>) {
        let conclusion = theorem.term().substitute(&bindings);
        let hyps = theorem.hyps().iter().map(|hyp| hyp.term.substitute(&bindings)).collect();
        self.pending
            .push((conclusion, Rc::new(Pending { theorem: theorem.clone(), bindings, hyps })));
    }

    /// From now on reads each term as its replacement, where their equation is known.
    pub fn replace(&mut self, pairs: impl IntoIterator<Item = (Term, Term)>) {
        for (from, to) in pairs.into_iter().filter(|(from, to)| from != to) {
            let equations = [[from, to], [to, from]].map(|sides| Builtin::Equal.of(sides));
            if let Some(fact) = equations.iter().find_map(|equation| self.known.get(equation)) {
                self.equations.push((from, to, fact.clone()));
            }
        }
        for atom in self.atoms.clone() {
            if let Some((conv, replaced)) = self.replaced(atom) {
                self.learn(replaced, forward(self.known[&atom].clone(), conv));
            }
        }
    }

    /// `None` if the term stays as it is.
    fn replaced(&self, term: Term) -> Option<(Conv, Term)> {
        if self.equations.is_empty() {
            return None;
        }
        if let Some((_, to, fact)) = self.equations.iter().find(|(from, ..)| *from == term) {
            return Some((ConvRule::Equate(fact.clone()).into(), *to));
        }
        let parts: Vec<_> =
            term.args().iter().map(|&arg| with_stack(|| self.replaced(arg))).collect();
        parts.iter().any(Option::is_some).then(|| {
            let pairs = parts.into_iter().zip(term.args());
            let (convs, args): (Vec<_>, Vec<_>) =
                pairs.map(|(part, &arg)| part.unwrap_or((Conv::default(), arg))).unzip();
            (ConvRule::Args(convs).into(), term.with_args(&args))
        })
    }

    /// The goal as it reads under the equations.
    pub fn normal(&self, goal: Term) -> (Conv, Term) {
        self.replaced(goal).unwrap_or((Conv::default(), goal))
    }

    fn lookup(&self, goal: Term) -> Option<Fact> {
        let is_evident = goal.value().is_some_and(|value| !value.is_nil())
            || as_equal(goal).is_some_and(|[left, right]| left == right);
        if is_evident {
            return Some(evident(goal));
        }
        self.known.get(&goal).cloned()
    }

    fn recall(&self, goal: Term) -> Option<Fact> {
        self.lookup(goal).or_else(|| {
            let mut offers = self.pending.iter().filter(|(conclusion, _)| *conclusion == goal);
            offers.find_map(|(_, offer)| {
                let hyps = offer.hyps.iter().map(|&hyp| self.lookup(hyp));
                Some(cite(&offer.theorem, &offer.bindings, hyps.collect::<Option<_>>()?))
            })
        })
    }

    pub fn prove(&self, goal: Term) -> Option<Fact> {
        if let Some(fact) = self.recall(goal) {
            return Some(fact);
        }
        if let Some(falsehood) = self.recall(Term::nil()) {
            let absurd = FactRule::Meet(falsehood, evident(Term::nil()));
            return Some(backward(goal, Conv::default(), absurd.into()));
        }
        with_stack(|| {
            if as_and(goal).is_none()
                && let Some((conv, normal)) = self.replaced(goal)
            {
                let plain = Context { equations: Vec::new(), ..self.clone() };
                return Some(backward(goal, conv, plain.prove(normal)?));
            }
            self.introduce(goal)
        })
    }

    fn introduce(&self, goal: Term) -> Option<Fact> {
        let given = |test, goal| self.lookup(goal).or_else(|| self.assuming(test).prove(goal));
        match goal.as_builtin()? {
            (Builtin::Implies, &[premise, conclusion]) => {
                Some(discharge(premise, conclusion, given(premise, conclusion)?))
            }
            (Builtin::If, &[test, then, otherwise]) => {
                if let Some(fact) = self.prove(test) {
                    return Some(backward(goal, branch(fact, true), self.prove(then)?));
                }
                let under = |truth, fact| backward(goal, branch(assumed(test, truth), truth), fact);
                let otherwise = under(false, self.prove(otherwise)?);
                Some(cases(test, under(true, given(test, then)?), otherwise))
            }
            _ => None,
        }
    }

    /// Proves one goal from each side of a known disjunction. `side` gets 0 or 1.
    pub fn either(
        &self,
        disjunction: Term,
        mut side: impl FnMut(Context, usize) -> Option<Fact>,
    ) -> Option<Fact> {
        let [left, right] = as_or(disjunction)?;
        let mut second = self.without(&[disjunction]);
        let first = second.assuming(left);
        second.learn(right, forward(self.prove(disjunction)?, branch(assumed(left, false), false)));
        Some(cases(left, side(first, 0)?, side(second, 1)?))
    }
}

/// Has the kernel check that the hypotheses give the goal.
pub(crate) fn conclude(
    kernel: &Checker,
    hyps: &[Term],
    goal: Term,
    fact: Fact,
) -> Result<Theorem, Refusal> {
    // A contradiction is a fact about any term; this step makes it one about the goal.
    let fact = backward(goal, Conv::default(), fact);
    kernel.check(hyps.iter().map(|hyp| hyp.is(true)).collect(), &[], &fact)
}
