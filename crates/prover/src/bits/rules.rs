//! The rules of the book `prelude/circuits`, which says how they are to be read, and their use.

use super::evaluate::Evaluator;
use crate::Database;
use crate::database::rule::Rule;
use crate::derive;
use crate::evidence::{self, KEEP, Known, Rewritten};
use crate::terms::opened;
use clockstep_kernel::proof::Conv;
use clockstep_kernel::{Args, Builtin, Func, Kind, Symbol, Term, Theorem, Value, lookup};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;

type Bindings = Vec<(Symbol, Term)>;

pub struct Equation<'a> {
    pub rule: &'a Rule,
    pub left: Term,
    pub right: Term,
    theorem: OnceCell<Option<Theorem>>,
}

impl Equation<'_> {
    /// The step from the instance of the left side to that of the right.
    pub fn apply(&self, bindings: &[(Symbol, Term)], hyps: Vec<Conv>) -> Option<Rewritten> {
        let theorem = self.theorem.get_or_init(|| {
            let stated = self.rule.theorem()?;
            let hyps = stated.hyps().iter().map(|&hyp| Known::assumed(hyp).decision());
            let equation =
                Known::cited(stated, &[], hyps.collect()).forward(opened(stated.term())?);
            derive::check(stated.hyps().to_vec(), &equation.proof).ok()
        });
        let conv = evidence::apply(theorem.as_ref()?, bindings, hyps, KEEP);
        Some(Rewritten::new(self.right.substitute(bindings), conv))
    }
}

pub struct Rules<'a> {
    /// By the function on the left, in the book's order.
    by_function: FxHashMap<Func, Vec<Equation<'a>>>,
    /// Those that turn a term with bounds into a word.
    pub variables: Vec<Equation<'a>>,
    pub cons: Func,
    pub sign: Func,
    pub ratio: Func,
    pub input: Func,
    pub even: Func,
    pub half: Func,
    /// The variables that match only constants.
    constants: [Symbol; 2],
}

impl<'a> Rules<'a> {
    /// `None` if the database lacks the book.
    pub fn of(database: &'a Database) -> Option<Rules<'a>> {
        let (mut by_function, mut variables) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        let newest_first: Vec<_> =
            database.entry(database.named("BITS$=")?)?.rewrites.all().collect();
        for rule in newest_first.into_iter().rev().map(|rewrite| &rewrite.rule) {
            let &[left, right] = rule.trigger.args() else { return None };
            let equation = Equation { rule, left, right, theorem: OnceCell::new() };
            left.func()
                .map_or(&mut variables, |it| by_function.entry(it).or_default())
                .push(equation);
        }
        Some(Rules {
            by_function,
            variables,
            cons: database.named("BITS$CONS")?,
            sign: database.named("BITS$SIGN")?,
            ratio: database.named("BITS$RATIO")?,
            input: database.named("BITS$INPUT")?,
            even: database.named("BITS$EVEN")?,
            half: database.named("BITS$HALF")?,
            constants: ["K", "L"].map(Symbol::acl2),
        })
    }

    pub fn about(&self, func: Func) -> &[Equation<'a>] {
        self.by_function.get(&func).map_or(&[], Vec::as_slice)
    }

    /// Whether the function is one of the book's own, which no goal mentions.
    pub fn is_internal(func: Func) -> bool {
        func.name().name().starts_with("BITS$")
    }

    /// Whether the calls of the function are values.
    pub fn is_constructor(&self, func: Func) -> bool {
        [self.cons, self.sign, self.ratio, Builtin::Cons.func()].contains(&func)
    }

    /// The value as a call of this constructor, or of `not`, if it can be written so.
    fn as_call_of(&self, func: Func, value: Term) -> Option<Term> {
        let call = |parts: &[Value]| {
            Term::app(func, &parts.iter().cloned().map(Term::quote).collect::<Args>())
        };
        match value.kind() {
            Kind::App(own, _) if *own == func => Some(value),
            Kind::App(own, bit) if *own == self.sign && func == self.cons => {
                Some(Term::app(func, &[bit[0], value]))
            }
            Kind::App(own, _) if func == self.ratio && [self.cons, self.sign].contains(own) => {
                Some(Term::app(func, &[value, Term::integer(1)]))
            }
            Kind::Quote(Value::Small(n @ -1..=0)) if func == self.sign => {
                Some(call(&[(*n < 0).into()]))
            }
            Kind::Quote(n) if func == self.cons => {
                let n = n.to_integer()?;
                let half = &n >> 1;
                Some(call(&[(n != &half + &half).into(), half.into()]))
            }
            Kind::Quote(q) if func == self.ratio => {
                let numerator = Value::from(q.to_rational()?.into_parts().0);
                let denominator =
                    Builtin::Denominator.compute(std::slice::from_ref(q), &Default::default())?;
                Some(call(&[numerator, denominator]))
            }
            Kind::Quote(pair) if func == Builtin::Cons.func() && pair.is_cons() => {
                Some(call(&[pair.car().clone(), pair.cdr().clone()]))
            }
            Kind::Quote(truth) if func == Builtin::Not.func() => {
                (truth.is_nil() || *truth == Value::T).then(|| call(&[truth.is_nil().into()]))
            }
            _ => None,
        }
    }

    fn matches(&self, pattern: Term, term: Term, bindings: &mut Bindings) -> bool {
        match pattern.as_var() {
            Some(name) if self.constants.contains(&name) && term.value().is_none() => false,
            Some(name) => match lookup(bindings, name) {
                Some(bound) => bound == term,
                None => {
                    bindings.push((name, term));
                    true
                }
            },
            None if pattern.is_ground() => pattern == term,
            None => {
                let mut pairs = pattern.args().iter().zip(term.args());
                pattern.func() == term.func() && pairs.all(|(&a, &b)| self.matches(a, b, bindings))
            }
        }
    }

    /// What the pattern is matched with: the value in some form, or the argument as it was written.
    fn subject(&self, pattern: Term, written: Term, value: Term) -> Option<Term> {
        match pattern.func() {
            None => Some(value),
            Some(func) if self.is_constructor(func) || func == Builtin::Not.func() => {
                self.as_call_of(func, value)
            }
            Some(_) => Some(written),
        }
    }
}

impl Evaluator<'_> {
    /// Applies the first rule that fits a call, given the values of its arguments. The right side
    /// is left to be evaluated.
    pub(super) fn apply_rule(&mut self, call: Term, values: &[Rewritten]) -> Option<Rewritten> {
        let (rules, mut bindings) = (self.rules, Bindings::new());
        rules.about(call.func()?).iter().find_map(|equation| {
            bindings.clear();
            let mut subjects = Args::new();
            for ((&pattern, &written), value) in
                equation.left.args().iter().zip(call.args()).zip(values)
            {
                let subject = rules.subject(pattern, written, value.term)?;
                rules.matches(pattern, subject, &mut bindings).then(|| subjects.push(subject))?;
            }
            let mut hyps = Vec::new();
            for hyp in &equation.rule.hyps {
                let value = self.evaluate(hyp.literal.term.substitute(&bindings));
                (value.truth()? == hyp.literal.truth)
                    .then(|| hyps.push(evidence::then(KEEP, value.conv)))?;
            }
            // Each subject evaluates to the argument's value, so that step leads back to it.
            let mut args = Vec::new();
            for ((&subject, &written), value) in subjects.iter().zip(call.args()).zip(values) {
                args.push(match subject {
                    _ if subject == written => KEEP,
                    _ if subject == value.term => value.conv.clone(),
                    _ => {
                        let back =
                            Some(self.evaluate(subject)).filter(|it| it.term == value.term)?;
                        evidence::then(value.conv.clone(), evidence::reverse(subject, back.conv))
                    }
                });
            }
            let step = equation.apply(&bindings, hyps)?;
            let args = evidence::args(args);
            Some(if args.0.is_none() {
                step
            } else {
                Rewritten::new(step.term, evidence::then(args, step.conv))
            })
        })
    }
}
