//! From the local implications to theorems about the machine.
//!
//! The book `vmk/logic` proves its rules sound for any program and assertions. Here this program's
//! code, contracts and assertions become functions of the logic, the rules are shown of them one
//! label at a time, and functional instantiation yields the book's two theorems for this program.

use super::encode::{name, number};
use super::outline::Digit;
use super::reduce::Reducer;
use super::{Obligation, Outline, Reasons, Rules, Sets, Site};
use crate::assertion::{equal, initial, is_logical, less, returned, slot_index, store};
use crate::problem::{Problem, Result};
use crate::program::MethodId;
use crate::reasoning::{Context, backward, cases, conclude, forward, open};
use clockstep_kernel::proof::{Conv, Fact};
use clockstep_kernel::{
    Builtin, Definition, Func, FunctionalInstance, Symbol, Term, Theorem, define, evaluate,
};

/// The instances of `contracts-hold` and `total-methods-terminate`.
#[derive(Clone, Debug)]
pub(crate) struct Soundness {
    pub contracts_hold: Theorem,
    pub total_methods_terminate: Theorem,
    /// For each method, the value of the latter's hypothesis `(total m)`.
    pub is_total: Vec<bool>,
}

/// A variable of the book's rules.
fn var(name: &str) -> Term {
    Term::var(Symbol::new("VMK", name))
}

fn constant(index: usize) -> Term {
    Term::quote(number(index))
}

fn element(list: Term, index: usize) -> Term {
    Builtin::Car.of([(0..index).fold(list, |rest, _| Builtin::Cdr.of([rest]))])
}

/// A search tree of `if`s on a number, over entries in the order of their numbers.
fn switch(key: &str, entries: &[(usize, Term)], default: Term) -> Term {
    let middle = entries.len() / 2;
    let Some(&(number, term)) = entries.get(middle) else { return default };
    let [lower, higher] =
        [&entries[..middle], &entries[middle + 1..]].map(|it| switch(key, it, default));
    let others = Builtin::If.of([less(var(key), constant(number)), lower, higher]);
    Builtin::If.of([equal(var(key), constant(number)), term, others])
}

struct Builder<'a> {
    rules: &'a Rules<'a>,
    outlines: &'a [Outline],
    get: Func,
    put: Func,
}

/// How a method's variables are found in the arguments of the book's functions.
#[derive(Clone, Copy)]
enum View {
    /// At a label.
    Running,
    /// Before it starts, with the store in the variable `old`.
    Starting,
}

impl Builder<'_> {
    fn locate(&self, method: MethodId, view: View, variable: Symbol) -> Term {
        let lookup = |table| Term::app(self.get, &[Term::quote(name(variable)), var(table)]);
        let mut parameters = self.rules.program.methods[method].parameter_names();
        let is_start = matches!(view, View::Starting);
        let names = |input| variable == initial(input) || (is_start && variable == input);
        match (parameters.position(names), slot_index(variable)) {
            (Some(index), _) => element(var("ARGS"), index),
            (_, Some(index)) => element(var("STACK"), index),
            _ if names(store()) => var("OLD"),
            _ if variable == store() => var("STORE"),
            _ if variable == returned()[0] => var("RESULT"),
            _ if variable == returned()[1] => var("NEW"),
            _ if is_logical(variable) => lookup("G"),
            _ => lookup("VARS"),
        }
    }

    /// The term as the body of a lambda expression, which the reducer leaves as it is.
    fn embed(&self, method: MethodId, view: View, term: Term) -> Term {
        let formals = term.vars();
        let args: Vec<Term> = formals.iter().map(|&name| self.locate(method, view, name)).collect();
        Term::lambda(&formals, term, &args).expect("the formals are the term's variables")
    }

    fn by_method(&self, entry: impl Fn(MethodId, &Outline) -> Term) -> Term {
        let entries =
            self.outlines.iter().enumerate().map(|(method, it)| (method, entry(method, it)));
        switch("M", &entries.collect::<Vec<_>>(), Term::nil())
    }

    fn by_label(&self, entry: impl Fn(MethodId, &Outline, usize) -> Term) -> Term {
        self.by_method(|method, outline| {
            let labels =
                (0..outline.assertions.len()).map(|it| (it + 1, entry(method, outline, it)));
            switch("PC", &labels.collect::<Vec<_>>(), Term::nil())
        })
    }

    fn ghosts(&self, method: MethodId, outline: &Outline) -> Term {
        let update = |sets: &Sets| {
            sets.iter().rfold(var("G"), |rest, &(ghost, value)| {
                let value = self.embed(method, View::Running, value);
                Term::app(self.put, &[Term::quote(name(ghost)), value, rest])
            })
        };
        let mut entries = vec![(0, update(&outline.entry))];
        for (index, ways) in outline.sets.iter().enumerate() {
            match &ways[..] {
                _ if ways.iter().all(Vec::is_empty) => {}
                [on, off] => entries
                    .push((index + 1, Builtin::If.of([var("JUMPED"), update(off), update(on)]))),
                _ => entries.push((index + 1, update(&ways[0]))),
            }
        }
        switch("PC", &entries, var("G"))
    }

    fn rank(&self, method: MethodId, outline: &Outline, index: usize) -> Term {
        outline.rank(index).into_iter().rfold(Term::nil(), |rest, digit| {
            let digit = match digit {
                Digit::Distance(distance) => constant(distance),
                Digit::Ghost(ghost) => self.locate(method, View::Running, ghost),
            };
            Builtin::Cons.of([digit, rest])
        })
    }

    /// The name, formals and body of each function that stands for one of the book's.
    fn definitions(&self, is_total: &[bool]) -> Vec<(&'static str, &'static str, Term)> {
        let rules = self.rules;
        let inputs = |method| rules.inputs(method).into_iter().map(Term::var).collect::<Vec<_>>();
        let starting = |term: &dyn Fn(MethodId) -> Term| {
            self.by_method(|method, _| self.embed(method, View::Starting, term(method)))
        };
        let ensures = starting(&|it| rules.postcondition_at(it, &inputs(it), returned()));
        let variant = starting(&|it| rules.variant(it, &inputs(it)).unwrap_or(Term::integer(0)));
        let holds =
            self.by_label(|it, outline, at| self.embed(it, View::Running, outline.assertions[at]));
        let depth = self.outlines.iter().map(|outline| outline.loops.len()).max().unwrap_or(0);
        vec![
            ("REQUIRES", "M ARGS OLD", starting(&|it| rules.precondition(it))),
            ("ENSURES", "M ARGS OLD RESULT NEW", ensures),
            ("HOLDS", "M PC ARGS OLD G VARS STACK STORE", holds),
            (
                "GHOSTS",
                "M PC JUMPED ARGS OLD G VARS STACK STORE",
                self.by_method(|it, outline| self.ghosts(it, outline)),
            ),
            ("LEVEL", "M", self.by_method(|it, _| constant(rules.calls.levels[it]))),
            ("VARIANT", "M ARGS OLD", variant),
            ("RANK", "M PC G", self.by_label(|it, outline, at| self.rank(it, outline, at))),
            ("WIDTH", "", constant(2 * depth + 1)),
            ("TOTAL", "M", self.by_method(|it, _| Term::boolean(is_total[it]))),
        ]
    }
}

/// The proof of one of the three rules, by cases.
struct Cases<'a> {
    builder: &'a Builder<'a>,
    reducer: Reducer<'a>,
    /// For each method, the theorems by their sites.
    reasons: &'a [Vec<(Site, &'a Theorem)>],
    /// The rule, as the body of a lambda expression: only its live branches are ever instantiated.
    rule: Term,
}

impl Cases<'_> {
    /// Follows the tree that [`switch`] builds. `then` gets the number, or `None` for all others.
    fn split(
        &mut self,
        key: &str,
        numbers: std::ops::Range<usize>,
        then: &mut dyn FnMut(&mut Self, usize) -> Option<Fact>,
    ) -> Option<Fact> {
        if numbers.is_empty() {
            return self.close(0, View::Starting, None, Context::default());
        }
        let middle = numbers.start + numbers.len() / 2;
        let [is_it, is_lower] = [equal, less].map(|test| test(var(key), constant(middle)));
        let found = self.given(is_it, true, |this| then(this, middle))?;
        let others = self.given(is_it, false, |this| {
            let lower =
                this.given(is_lower, true, |it| it.split(key, numbers.start..middle, then))?;
            let higher =
                this.given(is_lower, false, |it| it.split(key, middle + 1..numbers.end, then))?;
            Some(cases(is_lower, lower, higher))
        })?;
        Some(cases(is_it, found, others))
    }

    fn given<T>(&mut self, test: Term, truth: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        self.reducer.cases.push(test.is(truth));
        let outcome = work(self);
        self.reducer.cases.pop();
        outcome
    }

    fn offer(&self, method: MethodId, view: View, site: Option<Site>, context: &mut Context) {
        let own = self.reasons.get(method).map_or(&[][..], Vec::as_slice);
        let order = |site: &Site| site.order();
        let Some(site) = site else { return };
        let first = own.partition_point(|(known, _)| order(known) < order(&site));
        for (_, theorem) in own[first..].iter().take_while(|(known, _)| *known == site) {
            let terms = theorem.hyps().iter().map(|hyp| hyp.term).chain([theorem.term()]);
            let mut names: Vec<Symbol> = terms.flat_map(Term::vars).collect();
            names.sort_unstable();
            names.dedup();
            let locate = |name| (name, self.builder.locate(method, view, name));
            context.offer(theorem, names.into_iter().map(locate).collect());
        }
    }

    /// Reduces the rule in the current case, and closes it with the theorems of one site.
    fn close(
        &self,
        method: MethodId,
        view: View,
        site: Option<Site>,
        mut context: Context,
    ) -> Option<Fact> {
        let (conv, goal) = self.reducer.reduce(self.rule, &[]);
        self.offer(method, view, site, &mut context);
        Some(backward(self.rule, conv, context.prove(goal)?))
    }

    fn dispatch(
        &mut self,
        method: MethodId,
        classes: &[usize],
        mut context: Context,
    ) -> Option<Fact> {
        let Some((&class, others)) = classes.split_first() else {
            // No object of another class meets the precondition.
            let required = self.builder.rules.precondition(method);
            let test =
                self.reducer.reduce(self.builder.embed(method, View::Starting, required), &[]).1;
            let refused = self.given(test, false, |it| {
                it.close(method, View::Starting, None, Context::default())
            })?;
            self.offer(method, View::Starting, Some(Site::Dispatch(None)), &mut context);
            return Some(cases(test, context.assuming(test).prove(self.rule)?, refused));
        };
        let test = self.builder.rules.has_class(element(var("ARGS"), 0), class);
        let site = Some(Site::Dispatch(Some(class)));
        let found = self.given(test, true, |it| {
            it.close(method, View::Starting, site, Context::new(&[test]))
        })?;
        Some(cases(test, found, self.dispatch(method, others, context.denying(test))?))
    }
}

impl Site {
    fn order(&self) -> (usize, usize) {
        match *self {
            Site::Entry => (0, 0),
            Site::Instruction(index) => (1, index),
            Site::Dispatch(class) => (2, class.unwrap_or(usize::MAX)),
        }
    }
}

fn refused(what: impl std::fmt::Display) -> Problem {
    Problem::unproved(&(0..0), format!("the proofs do not add up to the rules of VM_K: {what}"))
}

impl Rules<'_> {
    /// `obligations` holds each method's own. All must have a reason.
    pub fn soundness(
        &self,
        outlines: &[Outline],
        obligations: &[Vec<Obligation>],
        reasons: &Reasons,
        is_total: &[bool],
    ) -> Result<Soundness> {
        let theory = self.theory;
        let builder = Builder {
            rules: self,
            outlines,
            get: theory.function("GET")?,
            put: theory.function("PUT")?,
        };
        let (mut instance, mut funcs) = (FunctionalInstance::default(), Vec::new());
        let program = Term::quote(self.program.value());
        instance.replace(theory.function("PROGRAM")?, Vec::new(), program).map_err(refused)?;
        for (name, formals, body) in builder.definitions(is_total) {
            let formals: Vec<Symbol> =
                formals.split_whitespace().map(|it| Symbol::new("VMK", it)).collect();
            let func = Func::declare(Symbol::new("VMK", &format!("THE-{name}")), formals.len());
            define(vec![func], vec![Definition { formals, body }], vec![], vec![])
                .map_err(refused)?;
            instance.rename(theory.function(name)?, func).map_err(refused)?;
            funcs.push(func);
        }
        let by_site: Vec<Vec<(Site, &Theorem)>> = obligations
            .iter()
            .map(|own| own.iter().filter_map(|it| Some((it.site, reasons.find(it)?))).collect())
            .collect();
        let mut proofs = Vec::new();
        for name in ["INSTRUCTION-RULE", "IMPLEMENTATION-RULE", "SUBTYPE-RULE"] {
            let formula = instance.of(theory.theorem(name)?.term());
            let formals = formula.vars();
            let args: Vec<Term> = formals.iter().copied().map(Term::var).collect();
            let rule =
                Term::lambda(&formals, formula, &args).expect("the formals are its variables");
            let reducer = Reducer::new(theory, funcs.clone())?;
            let mut proof = Cases { builder: &builder, reducer, reasons: &by_site, rule };
            let fact = proof.split("M", 0..outlines.len(), &mut |proof, method| match name {
                "INSTRUCTION-RULE" => proof.split(
                    "PC",
                    1..outlines[method].assertions.len() + 1,
                    &mut |proof, label| {
                        proof.close(
                            method,
                            View::Running,
                            Some(Site::Instruction(label - 1)),
                            Context::default(),
                        )
                    },
                ),
                "IMPLEMENTATION-RULE" => {
                    proof.close(method, View::Starting, Some(Site::Entry), Context::default())
                }
                _ => {
                    let classes: Vec<_> =
                        self.program.receivers(method).map(|(class, _)| class).collect();
                    proof.dispatch(method, &classes, Context::default())
                }
            });
            let fact = forward(fact.ok_or_else(|| refused(name))?, open(Conv::default()));
            proofs.push(conclude(&theory.kernel, &[], formula, fact).map_err(refused)?);
        }
        let instantiate = |name| {
            instance.clone().apply(theory.theorem(name)?.clone(), proofs.clone()).map_err(refused)
        };
        let total = |method| {
            let call = instance.of(Term::app(theory.function("TOTAL")?, &[constant(method)]));
            let value = evaluate(call, &theory.kernel.packages, &mut { u64::MAX });
            Ok(value.is_ok_and(|value| !value.is_nil()))
        };
        Ok(Soundness {
            contracts_hold: instantiate("CONTRACTS-HOLD")?,
            total_methods_terminate: instantiate("TOTAL-METHODS-TERMINATE")?,
            is_total: (0..outlines.len()).map(total).collect::<Result<_>>()?,
        })
    }
}
