//! What the prover is told about one goal: facts, instances of quantifiers, and cases.

use super::context::{Context, backward, evident};
use super::quantifier::Implication;
use super::relevance::related;
use super::{Bounds, Quantifier};
use crate::assertion::{
    all, and, as_and, as_equal, as_or, conjuncts, equal, implies, is_variable, less,
};
use crate::theory::Theory;
use clockstep_kernel::proof::{ConvRule, Fact};
use clockstep_kernel::{Builtin, Term, with_stack};
use rustc_hash::FxHashSet;

const INSTANCE_LIMIT: usize = 8;
const TEST_LIMIT: usize = 6;
const VALUE_LIMIT: i64 = 64;

/// How much the prover is told. More is slower.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Effort {
    /// The facts that share variables with the goal, but no disjunction.
    Definite,
    Related,
    /// All facts, and more instances of quantifiers.
    Full,
}

pub(super) fn is_witness(term: Term) -> bool {
    term.func().map(|func| func.name()).is_some_and(|name| match name.package() {
        "VMK" => matches!(name.name(), "CHANGED-REF" | "CHANGED-KEY" | "NEVER-NULL-WITNESS"),
        _ => is_variable(name) && name.name() == "witness",
    })
}

/// A formula `(implies hypotheses goal)` for the prover, and a proof of its hypotheses.
pub(super) struct Question {
    pub formula: Term,
    pub premise: Fact,
    pub goal: Term,
    /// Two lists of tests that may be worth splitting on, if the full effort fails.
    pub signs: Vec<Term>,
    pub values: Vec<Term>,
}

impl Question {
    pub fn new(theory: &Theory, context: &Context, goal: Term, effort: Effort) -> Question {
        let mut hyps = match effort {
            Effort::Definite | Effort::Related => related(context.atoms(), goal),
            Effort::Full => context.atoms().to_vec(),
        };
        hyps.retain(|&hyp| effort > Effort::Definite || as_or(hyp).is_none());
        let mut brief = Brief { theory, context: context.clone(), hyps, goal, effort };
        brief.add_instances();
        brief.add_field_types();
        let (signs, values) = match effort {
            Effort::Full => (brief.signs(), brief.values().unwrap_or_default()),
            _ => Default::default(),
        };
        let Brief { context, hyps, .. } = brief;
        let premise = hyps.into_iter().rev().reduce(|rest, hyp| and(hyp, rest)).unwrap_or(all([]));
        let fact = context.prove(premise).unwrap_or_else(|| evident(premise));
        Question { formula: implies(premise, goal), premise: fact, goal, signs, values }
    }
}

/// Hypotheses being gathered. The context knows each of them.
struct Brief<'a> {
    theory: &'a Theory,
    context: Context,
    hyps: Vec<Term>,
    goal: Term,
    effort: Effort,
}

impl Brief<'_> {
    fn add(&mut self, term: Term, fact: Fact) {
        self.context.learn(term, fact);
        for part in conjuncts(term) {
            if !self.hyps.contains(&part) {
                self.hyps.push(part);
            }
        }
    }

    fn add_implication(&mut self, rule: Implication) {
        match self.context.prove(rule.premise) {
            Some(premise) => self.add(rule.conclusion, rule.apply(premise)),
            None => self.add(rule.formula(), rule.fact),
        }
    }

    /// The distinct subterms, those of the goal first.
    fn subterms(&self) -> Vec<Term> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        for term in [self.goal].iter().chain(self.hyps.iter().rev()) {
            term.walk(&mut |part| {
                let is_new = seen.insert(part);
                found.extend(is_new.then_some(part));
                is_new && !is_witness(part)
            });
        }
        found
    }

    fn add_instances(&mut self) {
        let (mut done, mut uses) = (FxHashSet::default(), Vec::new());
        occurrences(self.goal, false, &mut uses);
        self.hyps.iter().for_each(|&hyp| occurrences(hyp, true, &mut uses));
        // Further rounds reach nested quantifiers, and terms that earlier instances brought.
        for _ in 0..3 {
            let mut inner = Vec::new();
            let is_strong = |(quantifier, _, is_assumed): &(Quantifier, Term, bool)| {
                quantifier.is_universal == *is_assumed
            };
            for (quantifier, call, is_assumed) in uses.iter().filter(|it| !is_strong(it)) {
                let witness = quantifier.witness(*call);
                if done.insert((*call, witness)) {
                    occurrences(quantifier.body_at(*call, witness), *is_assumed, &mut inner);
                    self.add_implication(quantifier.skolemize(*call));
                }
            }
            let terms = if uses.is_empty() { return } else { self.subterms() };
            for (quantifier, call, is_assumed) in uses.iter().filter(|it| is_strong(it)) {
                for value in self.candidates(quantifier, &terms) {
                    if done.len() < INSTANCE_LIMIT && done.insert((*call, value)) {
                        occurrences(quantifier.body_at(*call, value), *is_assumed, &mut inner);
                        quantifier
                            .instantiate(*call, value)
                            .into_iter()
                            .for_each(|it| self.add_implication(it));
                    }
                }
            }
            if self.effort < Effort::Full {
                uses.clear();
            }
            uses.extend(inner);
        }
    }

    /// Witnesses, and what stands in the terms where the bound variable stands in the body.
    fn candidates(&self, quantifier: &Quantifier, terms: &[Term]) -> Vec<Term> {
        let mut found: Vec<Term> = terms.iter().copied().filter(|&term| is_witness(term)).collect();
        if self.effort < Effort::Full && !found.is_empty() {
            return found;
        }
        let (bound, words) = (Term::var(quantifier.bound), &self.theory.words);
        let mut is_reference = false;
        quantifier.body.walk(&mut |pattern| {
            let position = pattern.args().iter().position(|&arg| arg == bound);
            if let (Some(func), Some(position)) = (pattern.func(), position) {
                is_reference |= func == words.instance;
                if func.builtin().is_none()
                    && ![words.int32, words.alive, words.instance].contains(&func)
                {
                    let calls = terms.iter().filter(|term| term.func() == Some(func));
                    found.extend(calls.map(|term| term.args()[position]));
                }
            }
            true
        });
        if self.effort >= Effort::Full {
            let sort = if is_reference { words.instance } else { words.int32 };
            let is_typed = |term: &&Term| {
                term.func() == Some(sort)
                    || (!is_reference && term.func() == Some(Builtin::Integerp.func()))
            };
            let typed = terms.iter().filter(is_typed).map(|term| term.args()[0]);
            found.extend(typed.filter(|term| term.as_var().is_some()));
        }
        found
    }

    fn add_field_types(&mut self) {
        let field = self.theory.words.field;
        for read in self.subterms().into_iter().filter(|term| term.func() == Some(field)) {
            let kind = read.args()[1].value().and_then(|key| key.cdr().as_symbol());
            let name = kind.map(|kind| format!("{}-FIELD", kind.name()));
            if let Some(rule) =
                name.and_then(|name| self.theory.lemma(&name, ["REF", "KEY", "STORE"], read.args()))
            {
                let premise = backward(rule.premise, ConvRule::Evaluate.into(), evident(Term::t()));
                self.add(rule.conclusion, rule.apply(premise));
            }
        }
    }

    /// The facts of division depend on its operands' signs, and tell two quotients apart only once
    /// it is known which is less.
    fn signs(&self) -> Vec<Term> {
        let words = &self.theory.words;
        let is_division =
            |term: &Term| [Some(words.div), Some(words.remainder)].contains(&term.func());
        let divisions = self.subterms().into_iter().filter(is_division);
        let quotients: Vec<Term> = divisions.map(|it| Term::app(words.div, it.args())).collect();
        let mut pairs: Vec<[Term; 2]> = Vec::new();
        pairs.extend(
            as_equal(self.goal).filter(|sides| sides.iter().any(|it| quotients.contains(it))),
        );
        for (index, &first) in quotients.iter().enumerate() {
            let is_kin = |it: &&Term| **it != first && it.args()[1] == first.args()[1];
            pairs.extend(quotients[..index].iter().filter(is_kin).map(|&second| [first, second]));
        }
        let mut tests: Vec<Term> =
            pairs.iter().take(1).flat_map(|&[a, b]| [less(a, b), less(b, a)]).collect();
        for &[dividend, divisor] in quotients.iter().filter_map(|it| it.args().as_array()) {
            for (operand, limit) in [(dividend, 0), (divisor, 0), (divisor, -1)] {
                let test = less(operand, Term::integer(limit));
                if !operand.is_ground() && !tests.contains(&test) && tests.len() < TEST_LIMIT {
                    tests.push(test);
                }
            }
        }
        tests
    }

    /// A test for each value of a variable that has few, and on which a specification function or a
    /// product depends.
    fn values(&self) -> Option<Vec<Term>> {
        let is_opaque = |term: &Term| match term.func() {
            Some(func) if func.builtin() == Some(Builtin::Times) => {
                !term.args().iter().any(|it| it.is_ground())
            }
            Some(func) => {
                func.definition().is_some_and(|it| it.body.funcs().contains(&func))
                    && func.name().package() != "VMK"
            }
            None => false,
        };
        let mut subjects: Vec<Term> = self
            .subterms()
            .into_iter()
            .filter(is_opaque)
            .flat_map(Term::vars)
            .map(Term::var)
            .collect();
        subjects.dedup();
        let bounds = Bounds::of(&self.hyps, &subjects, &self.theory.words);
        let ranges = subjects.iter().filter_map(|&subject| Some((subject, bounds.range(subject)?)));
        let mut few =
            ranges.filter(|(_, range)| range.end().saturating_sub(*range.start()) < VALUE_LIMIT);
        few.next().map(|(subject, range)| {
            range.map(|value| equal(subject, Term::integer(value))).collect()
        })
    }
}

/// The quantifiers of a formula, each with whether it is assumed there or must be proved.
fn occurrences(formula: Term, is_assumed: bool, found: &mut Vec<(Quantifier, Term, bool)>) {
    let mut visit = |part, is_assumed| with_stack(|| occurrences(part, is_assumed, found));
    match (formula.as_builtin(), as_and(formula).or_else(|| as_or(formula))) {
        (_, Some(parts)) => parts.into_iter().for_each(|part| visit(part, is_assumed)),
        (Some((Builtin::Not, &[part])), _) => visit(part, !is_assumed),
        (Some((Builtin::Implies, &[premise, conclusion])), _) => {
            visit(premise, !is_assumed);
            visit(conclusion, is_assumed);
        }
        _ => formula.walk(&mut |call| {
            let Some(quantifier) = call.func().and_then(Quantifier::of) else {
                return !is_witness(call);
            };
            let senses = if call == formula { &[is_assumed][..] } else { &[true, false] };
            found.extend(senses.iter().map(|&sense| (quantifier.clone(), call, sense)));
            false
        }),
    }
}
