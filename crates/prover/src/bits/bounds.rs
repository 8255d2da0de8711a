//! The variables of the circuit: terms that the prover can show to be Booleans or bounded integers.

use super::evaluate::Evaluator;
use super::gate::exact_value;
use super::rules::Equation;
use super::{Obstacle, WIDTH_LIMIT};
use crate::context::Consistent;
use crate::database::rule::Rule;
use crate::evidence::{self, KEEP, Known, Rewritten, by_contradiction, cases};
use crate::matching::{Substitution, matches_exactly};
use crate::rewrite::Aim;
use crate::search::Search;
use crate::terms::{self, head, occurs, with_args};
use crate::waterfall::split::{Depth, Splitting};
use clockstep_kernel::proof::{Conv, Fact, FactRule};
use clockstep_kernel::{Builtin, Func, Literal, Symbol, Term, Types, with_stack};
use rustc_hash::FxHashMap;

/// A literal larger than this is taken to say nothing of bounds.
const LITERAL_SIZE: u32 = 400;
/// The most definitions that are opened in search of bounds, and the most cases of one hypothesis.
const OPENINGS: u32 = 1000;
const CASES: usize = 300;
/// The widths that are tried with a rule about words of any width.
const USUAL_WIDTHS: [i64; 5] = [1, 8, 16, 32, 64];

#[derive(Default)]
pub struct Bounds<'a> {
    /// The hypotheses that bound a term only case by case, as `(bitp x)` does.
    disjunctions: Vec<Known>,
    equations: Vec<Known>,
    openings: u32,
    /// The rules that make a predicate true of a function's calls, by that function.
    predicates: Option<FxHashMap<Func, Vec<&'a Rule>>>,
    /// The terms that have become variables, with their values.
    pub variables: Vec<(Term, Term)>,
    /// The terms that could not, and how many are put up with.
    pub opaque: Vec<Term>,
    pub opaque_limit: usize,
}

impl Search<'_> {
    /// Folds the constants of a term. While there are `openings` left, also opens its calls of
    /// functions that do not recurse, or recurse on constants.
    fn fold(&mut self, term: Term, openings: &mut u32) -> Rewritten {
        if term.args().is_empty() || !self.spend(1) {
            return Rewritten::same(term);
        }
        if let Some((Builtin::If, &[test, then, otherwise])) = term.as_builtin()
            && let test = with_stack(|| self.fold(test, openings))
            && let Some(truth) = test.truth()
        {
            let taken = evidence::branches(test.conv, KEEP, KEEP);
            let rest = with_stack(|| self.fold(if truth { then } else { otherwise }, openings));
            return Rewritten::new(rest.term, evidence::then(taken, rest.conv));
        }
        let args: Vec<_> =
            term.args().iter().map(|&it| with_stack(|| self.fold(it, openings))).collect();
        let call = with_args(term, args);
        let opens = *openings > 0 && call.term.size() < LITERAL_SIZE && self.is_finite(call.term);
        let next = match call.term.is_ground() {
            true => self.evaluate(call.term),
            false => terms::opened(call.term).filter(|_| opens).map(|body| {
                *openings -= 1;
                let rest = with_stack(|| self.fold(body.term, openings));
                body.then(rest)
            }),
        };
        next.into_iter().fold(call, Rewritten::then)
    }

    /// The conclusion of a rule, if rewriting shows its hypotheses. Those with free variables are
    /// left to the rewriter, which may change the conclusion's arguments before it tries the rule.
    fn instance_of(&mut self, rule: &Rule, bindings: &Substitution) -> Option<Known> {
        let mut show = |literal: Literal| {
            let claim = literal.term.substitute(bindings);
            let result = self.rewrite(claim, &[], Aim::show(literal.truth));
            let truth = result.truth().filter(|&it| it == literal.truth)?;
            Some(
                Known::new(result.term, truth, evidence::evident(result.term))
                    .backward(claim, result.conv),
            )
        };
        let theorem = rule.theorem()?;
        match theorem.hyps().iter().map(|&hyp| Some(show(hyp)?.decision())).collect() {
            Some(hyps) => Some(Known::cited(theorem, bindings, hyps)),
            None => show(rule.conclusion),
        }
    }

    /// Whether opening the call again and again comes to an end, short of rounding.
    fn is_finite(&self, call: Term) -> bool {
        let Some(func) = call.func() else { return true };
        let is_constant = |(arg, &controls): (&Term, &bool)| !controls || arg.value().is_some();
        !super::is_operator(func.name())
            && self.defined(func).is_some_and(|defined| {
                let controllers = defined.recursion.iter().flat_map(|it| &it.controllers);
                call.args().iter().zip(controllers).all(is_constant)
            })
    }
}

impl<'a> Evaluator<'a> {
    /// Assumes what the literals say, however many definitions that lies behind.
    pub(super) fn assume(&mut self, literals: Vec<Known>) -> Consistent {
        let (mut pending, mut atoms) = (literals, Vec::new());
        while let Some(known) = pending.pop() {
            let parts =
                Splitting::of(vec![known], Depth::Flatten).cases.pop().into_iter().flatten();
            for part in parts.filter(|it| it.term.size() < LITERAL_SIZE) {
                let atom = part.forward(self.search.fold(part.term, &mut 0));
                let may_open = self.bounds.openings < OPENINGS && self.search.is_finite(atom.term);
                if let Some(body) = terms::opened(atom.term).filter(|_| may_open) {
                    self.bounds.openings += 1;
                    let folded = self.search.fold(body.term, &mut 0);
                    pending.push(atom.forward(body.then(folded)));
                } else if head(atom.term) == Some(Builtin::Equal) {
                    self.bounds.equations.extend(atom.truth.then(|| atom.clone()));
                } else if atom.term.vars().len() == 1 {
                    let opened = self.search.fold(atom.term, &mut { CASES as u32 });
                    self.bounds
                        .disjunctions
                        .extend(opened.term.has_if().then(|| atom.forward(opened)));
                }
                atoms.push(atom);
            }
        }
        atoms.reverse();
        self.search.assume_goal(&atoms).map(drop)
    }

    pub(super) fn variable(&mut self, term: Term) -> Rewritten {
        self.as_variable(term).unwrap_or_else(|| self.leave_opaque(term))
    }

    pub(super) fn leave_opaque(&mut self, term: Term) -> Rewritten {
        self.bounds.opaque.push(term);
        if self.bounds.opaque.len() > self.bounds.opaque_limit {
            self.obstacle.get_or_insert(Obstacle::Unbounded(self.bounds.opaque[0]));
        }
        Rewritten::same(term)
    }

    /// The term as a constant, a new literal or a new word, if enough is known of it.
    pub(super) fn as_variable(&mut self, term: Term) -> Option<Rewritten> {
        if self.has_stopped() {
            return None;
        }
        // The inputs of the circuit are terms about this one, in which it must stay as it is.
        self.values.insert(term, (Rewritten::same(term), 0));
        let typed = self.search.type_with_effort(term);
        if let Some(constant) = typed.types.only_member() {
            return Some(Rewritten::new(constant, evidence::decide(typed.fact(term), constant)));
        }
        let value = if typed.types.within(Types::BOOLEAN) {
            self.as_boolean(term, &typed.fact(term))
        } else if typed.types.meets(Types::INTEGER | Types::BOOLEAN) {
            let step = self.as_word(term).or_else(|| self.as_word_by_rules(term));
            step.map(|it| self.after(it)).or_else(|| self.by_equation(term))?
        } else {
            return None;
        };
        self.bounds.variables.push((term, value.term));
        Some(value)
    }

    fn as_boolean(&mut self, term: Term, is_boolean: &Fact) -> Rewritten {
        let lit = self.circuit.input(term);
        let literal = self.circuit.term(lit);
        let equation = Builtin::Equal.of([term, literal]);
        let [if_so, if_not] = [true, false].map(|truth| {
            let known = Known::assumed(term.is(truth));
            let exact = evidence::meet(is_boolean.clone(), known.proof.clone());
            FactRule::Shape(equation, Some(exact), Some(exact_value(literal, &known))).into()
        });
        let equation = Known::new(equation, true, cases(term.is(true), if_so, if_not));
        Rewritten::new(literal, evidence::equate(&equation))
    }

    /// The step to the narrowest word that the term is shown to fit in.
    fn as_word(&mut self, term: Term) -> Option<Rewritten> {
        self.rules.variables.iter().find_map(|rule| {
            let (mut best, mut low, mut high) =
                (self.fit(rule, term, WIDTH_LIMIT)?, 0, WIDTH_LIMIT);
            while low < high {
                let middle = (low + high) / 2;
                match self.fit(rule, term, middle) {
                    Some(step) => (best, high) = (step, middle),
                    None => low = middle + 1,
                }
            }
            Some(best)
        })
    }

    fn fit(&mut self, rule: &Equation, term: Term, width: i64) -> Option<Rewritten> {
        let (x, n) = (rule.left.as_var()?, Symbol::acl2("N"));
        let mut hyps: Vec<Conv> = Vec::new();
        for hyp in &rule.rule.hyps {
            let pattern = hyp.literal.term.substitute(&[(n, Term::integer(width))]);
            let fold = |&arg: &Term| arg.is_ground().then(|| self.search.evaluate(arg))?;
            let args: Vec<_> = pattern
                .args()
                .iter()
                .map(fold)
                .map(|it| it.unwrap_or(Rewritten::same(term)))
                .collect();
            let folded = with_args(pattern, args);
            let goal = folded.term.is(hyp.literal.truth);
            let shown =
                match goal.term.is_ground().then(|| self.search.evaluate(goal.term)).flatten() {
                    Some(value) => (value.truth()? == goal.truth).then_some(value.conv)?,
                    None => self.show(goal, term)?.decision(),
                };
            hyps.push(evidence::then(folded.conv, shown));
        }
        rule.apply(&[(x, term), (n, Term::integer(width))], hyps)
    }

    fn show(&mut self, goal: Literal, subject: Term) -> Option<Known> {
        let search = &mut self.search;
        let plainly = |search: &mut Search| match search.truth_of(goal.term) {
            Some(known) => (known.truth == goal.truth).then_some(known),
            None => search.show_by_arithmetic(goal),
        };
        plainly(search).or_else(|| {
            let mut disjunctions =
                self.bounds.disjunctions.iter().filter(|it| occurs(subject, it.term));
            disjunctions.find_map(|known| {
                let (denial, mut is_shown) = (Known::assumed(evidence::opposite(goal)), true);
                let absurdity = Splitting::within(known.clone(), CASES)?.prove(&mut |case| {
                    let mark = search.context.mark();
                    let absurdity = is_shown.then(|| {
                        search.assume_goal(&case).err().or_else(|| {
                            Some(evidence::meet(plainly(search)?.proof, denial.proof.clone()))
                        })
                    });
                    search.context.undo(mark);
                    is_shown = matches!(absurdity, Some(Some(_)));
                    absurdity.flatten().unwrap_or_else(|| denial.proof.clone())
                });
                is_shown.then(|| by_contradiction(goal, absurdity))
            })
        })
    }

    /// As `as_word`, after assuming what rewrite rules such as `(unsigned-byte-p 8 (nth i l))` say.
    fn as_word_by_rules(&mut self, term: Term) -> Option<Rewritten> {
        let (func, database) = (term.func()?, self.search.database);
        let index = self.bounds.predicates.get_or_insert_with(|| database.predicates_of_calls());
        let (rules, mut learnt) = (index.get(&func)?.clone(), Vec::new());
        for rule in rules {
            let mut bindings = Substitution::new();
            let pattern = *rule.trigger.args().iter().find(|it| it.func() == Some(func))?;
            if !self.search.enables(rule.switch) || !matches_exactly(pattern, term, &mut bindings) {
                continue;
            }
            let mut free = rule.trigger.vars();
            free.retain(|name| bindings.iter().all(|(bound, _)| bound != name));
            let widths = &USUAL_WIDTHS[..if free.is_empty() { 1 } else { USUAL_WIDTHS.len() }];
            learnt.extend(widths.iter().find_map(|&width| {
                let mut bindings = bindings.clone();
                bindings.extend(free.iter().map(|&name| (name, Term::integer(width))));
                self.search.instance_of(rule, &bindings)
            }));
        }
        self.assume(learnt).ok()?;
        self.as_word(term)
    }

    /// The value of what a hypothesis says the term equals, as in `(equal x (logand x 255))`.
    fn by_equation(&mut self, term: Term) -> Option<Rewritten> {
        let mut equations = self.bounds.equations.clone();
        equations.retain(|it| it.term.args().contains(&term));
        equations.iter().find_map(|equation| {
            let other = *equation.term.args().iter().find(|&&side| side != term)?;
            let value = self.after(Rewritten::new(other, evidence::equate(equation)));
            self.is_definite(value.term).then_some(value)
        })
    }
}
