//! The type of a term under the present assumptions.

pub mod formula;
mod inference;
pub mod signature;

use crate::database::rule::{Hyp, HypKind, Rule};
use crate::evidence::{self, KEEP, Known, Typed, by_contradiction, cases, opposite, take_branch};
use crate::matching::{Substitution, is_bound, matches_exactly};
use crate::search::Search;
use crate::terms::{self, is_arithmetic};
use clockstep_kernel::proof::{Conv, Fact, FactRule, Relation};
use clockstep_kernel::{Builtin, Func, Kind, Split, Term, Types, bind, with_stack};

/// How deeply the hypotheses of type rules may call on further ones.
const BACKCHAIN_LIMIT: usize = 24;

/// The term that a formula's first test is about.
pub fn subject_of(mut formula: Term) -> Option<Term> {
    loop {
        match (formula.as_builtin(), formula.args()) {
            (Some((Builtin::If | Builtin::Not, _)), args) => formula = args[0],
            (Some((Builtin::Equal | Builtin::Less, _)), &[a, b]) => {
                return Some(if a.value().is_some() { b } else { a });
            }
            (_, &[subject]) => return Some(subject),
            _ => return None,
        }
    }
}

/// The truth of a formula that tests the subject, if the subject's type settles that.
pub fn recognized(formula: Term, split: Split, subject: Term, typed: &Typed) -> Typed {
    match [true, false].into_iter().find(|&truth| !typed.types.meets(split.given(!truth))) {
        Some(truth) => Typed::new(
            Types::of_truth(truth),
            FactRule::Recognize { formula, subject: typed.fact(subject) },
        ),
        None => Typed::ANY,
    }
}

impl Search<'_> {
    pub fn type_of(&mut self, term: Term) -> Typed {
        if let Kind::Quote(value) = term.kind() {
            return Typed { types: Types::of(value), proof: None };
        }
        let assumed = self.context.get(term).cloned().unwrap_or(Typed::ANY);
        if term.as_var().is_some() || assumed.types.bits().is_power_of_two() {
            return assumed;
        }
        let key = (self.context.epoch, term);
        if let Some(known) = self.known_types.get(&key) {
            return known.clone();
        }
        if !self.spend(1) {
            return assumed;
        }
        let typed = assumed.meet(with_stack(|| self.type_by_form(term)), term);
        self.known_types.insert(key, typed.clone());
        typed
    }

    /// The type of a call, showing the hypotheses of its type rules by rewriting if need be.
    pub fn type_with_effort(&mut self, term: Term) -> Typed {
        let is_conditional = |rule: &std::sync::Arc<Rule>| !rule.hyps.is_empty();
        let is_hopeful =
            self.entry_for(term).is_some_and(|entry| entry.types.iter().any(is_conditional));
        if !is_hopeful || self.typed_with_effort.is_some() || is_arithmetic(term) {
            return self.type_of(term);
        }
        self.typed_with_effort = Some(term);
        let typed = self.type_of(term).meet(self.type_by_form(term), term);
        self.typed_with_effort = None;
        typed
    }

    /// The truth of a term, if its type settles that.
    pub fn truth_of(&mut self, term: Term) -> Option<Known> {
        self.type_of(term).known(term)
    }

    pub fn split_of(&self, func: Func) -> Option<Split> {
        match func.builtin().and_then(Types::recognized_by) {
            Some(holds) => Some(Split { holds, fails: !holds }),
            None => self.defined(func)?.split(),
        }
    }

    fn type_by_form(&mut self, term: Term) -> Typed {
        let Some(func) = term.func() else {
            let Some(body) = terms::opened(term) else { return Typed::ANY };
            return self.type_through(term, body.conv, body.term);
        };
        let mut typed = match (func.builtin(), term.args()) {
            (Some(Builtin::If), &[test, then, otherwise]) => {
                return self.type_of_if(term, test, [then, otherwise]);
            }
            (Some(builtin), args)
                if builtin.is_primitive() || Types::recognized_by(builtin).is_some() =>
            {
                self.type_of_primitive(term, builtin, args)
            }
            _ => self.type_by_signature(term, func),
        };
        let Some(entry) = self.entry(func) else { return typed };
        if let (&[subject], None) = (term.args(), typed.types.truth()) {
            if let Some(split) = entry.defined.as_ref().and_then(|defined| defined.split()) {
                typed = typed.meet(recognized(term, split, subject, &self.type_of(subject)), term);
            }
            for rule in &entry.recognizers {
                typed = typed.meet(
                    self.type_by_recognizer(term, subject, rule).map_or(Typed::ANY, Typed::from),
                    term,
                );
            }
        }
        for rule in entry.types.iter().rev() {
            if let Some(more) = self.type_by_rule(term, rule, typed.types) {
                typed = typed.meet(more, term);
            }
        }
        typed
    }

    /// The type of `term`, as that of what `conv` takes it to.
    pub fn type_through(&mut self, term: Term, conv: Conv, result: Term) -> Typed {
        let typed = self.type_of(result);
        Typed::new(typed.types, FactRule::Backward(term, Relation::Equal, conv, typed.fact(result)))
    }

    fn type_of_if(&mut self, term: Term, test: Term, branches: [Term; 2]) -> Typed {
        let branch = |search: &mut Self, test: &Known| {
            search.type_through(term, take_branch(test), branches[usize::from(!test.truth)])
        };
        self.test_depth += 1;
        let decided = self.truth_of(test);
        self.test_depth -= 1;
        if let Some(test) = decided {
            return branch(self, &test);
        }
        // An assumption empties the cache, so it is made only in shallow tests of small terms.
        let is_assumed = self.test_depth < 2 && test.size() < 200 && term.size() < 5000;
        let is_recording = std::mem::take(&mut self.reuse.is_recording);
        let [if_so, if_not] = [true, false].map(|truth| {
            let (supposed, mark) = (Known::assumed(test.is(truth)), self.context.mark());
            self.test_depth += 1;
            let outcome = if is_assumed && branches[usize::from(!truth)].value().is_none() {
                self.assume(supposed.clone())
            } else {
                Ok(())
            };
            self.test_depth -= 1;
            let typed = match outcome {
                Ok(()) => branch(self, &supposed),
                Err(absurdity) => Typed::new(
                    Types::EMPTY,
                    FactRule::Backward(term, Relation::Equal, KEEP, absurdity),
                ),
            };
            self.context.undo(mark);
            typed
        });
        self.reuse.is_recording = is_recording;
        Typed::new(
            if_so.types | if_not.types,
            cases(test.is(true), if_so.fact(term), if_not.fact(term)),
        )
    }

    fn type_of_primitive(&mut self, term: Term, builtin: Builtin, args: &[Term]) -> Typed {
        let (first, second) = match (builtin, args) {
            (Builtin::Equal, [a, b]) if a == b => {
                return Typed::new(Types::T, evidence::evident(term));
            }
            (Builtin::Cons, &[_, rest]) => (Typed::ANY, self.type_of(rest)),
            (_, &[a, b]) => (self.type_of(a), self.type_of(b)),
            _ => (self.type_of(args[0]), Typed::ANY),
        };
        let types = Types::of_call(builtin, first.types, second.types);
        if types == Types::ALL {
            return Typed::ANY;
        }
        let shape = |first: Option<Fact>, second: Option<Fact>| {
            Fact::from(FactRule::Shape(term, first, second))
        };
        let typed = Typed::new(types, shape(first.proof.clone(), second.proof.clone()));
        match (builtin, args) {
            (Builtin::Less, &[a, b])
                if types == Types::BOOLEAN && (a.value().is_some() || b.value().is_some()) =>
            {
                let (subject, known) = if a.value().is_some() { (b, &second) } else { (a, &first) };
                typed.meet(recognized(term, Split::of(term, subject), subject, known), term)
            }
            (Builtin::Times, &[a, b])
                if a == b && !first.types.meets(Types::COMPLEX) && types.meets(Types::NEGATIVE) =>
            {
                let test = Builtin::Less.of([a, Term::integer(0)]);
                let [if_so, if_not] = [true, false].map(|truth| {
                    let sign = FactRule::Narrow {
                        formula: Known::assumed(test.is(truth)).proof,
                        subject: a,
                    };
                    let factor = evidence::meet(first.fact(a), sign.into());
                    shape(Some(factor.clone()), Some(factor))
                });
                Typed::new(types & !Types::NEGATIVE, cases(test.is(true), if_so, if_not))
            }
            _ => typed,
        }
    }

    /// The call has the other truth if the rule's would give the subject a type that it lacks.
    fn type_by_recognizer(&mut self, term: Term, subject: Term, rule: &Rule) -> Option<Known> {
        let (theorem, typed) =
            (rule.theorem().filter(|_| self.enables(rule.switch))?, self.type_of(subject));
        let supposed = Known::assumed(term.is(rule.hyps[0].literal.truth));
        (!typed.types.meets(theorem.types())).then(|| {
            let citation = evidence::cite(
                theorem,
                &bind(&rule.hyps[0].vars, &[subject]),
                vec![supposed.decision()],
            );
            by_contradiction(
                opposite(supposed.literal()),
                evidence::meet(typed.fact(subject), FactRule::Cite(citation).into()),
            )
        })
    }

    fn type_by_rule(&mut self, term: Term, rule: &Rule, known: Types) -> Option<Typed> {
        let mut bindings = Substitution::new();
        if !self.enables(rule.switch) || !matches_exactly(rule.trigger, term, &mut bindings) {
            return None;
        }
        let theorem = rule.theorem().filter(|theorem| !known.within(theorem.types()))?;
        let conclude = |search: &mut Self, bindings: &Substitution, hyps: Vec<Conv>| {
            search.note(rule.switch);
            Typed::new(theorem.types(), FactRule::Cite(evidence::cite(theorem, bindings, hyps)))
        };
        let matched = bindings.len();
        if let Some(hyps) = self.relieve_by_types(&rule.hyps, &mut bindings) {
            return Some(conclude(self, &bindings, hyps));
        }
        let is_wanted = self.typed_with_effort == Some(term)
            || rule.hyps.iter().any(|hyp| hyp.kind == HypKind::Forced);
        if !is_wanted || !self.typing_goals.is_empty() {
            return None;
        }
        bindings.truncate(matched);
        let by_rewriting = |search: &mut Self| {
            let hyps = search.without_forcing(|search| search.relieve(rule, &mut bindings));
            Vec::from_iter(hyps.map(|hyps| (term, conclude(search, &bindings, hyps))))
        };
        self.reusing(rule, term, by_rewriting).pop().map(|(_, typed)| typed)
    }

    /// Shows hypotheses by type reasoning alone, taking the first match for a free variable.
    pub fn relieve_by_types(
        &mut self,
        hyps: &[Hyp],
        bindings: &mut Substitution,
    ) -> Option<Vec<Conv>> {
        let mut convs = Vec::with_capacity(hyps.len());
        for hyp in hyps {
            if hyp.kind == HypKind::Syntactic {
                self.test_syntax(hyp.literal.term, bindings).then_some(())?;
            } else if is_bound(&hyp.vars, bindings) {
                convs.push(
                    self.show_by_types(hyp.literal.term.substitute(bindings), hyp.literal.truth)?,
                );
            } else {
                let (known, extended) =
                    self.assumed_instances(hyp.literal, bindings).into_iter().next()?;
                convs.push(known.decision());
                *bindings = extended;
            }
        }
        Some(convs)
    }

    pub fn show_by_types(&mut self, instance: Term, truth: bool) -> Option<Conv> {
        if self.typing_goals.len() >= BACKCHAIN_LIMIT || self.typing_goals.contains(&instance) {
            return None;
        }
        // Rules that ask about ever larger terms would branch without end.
        if self.typing_goals.iter().filter(|goal| goal.size() < instance.size()).count() >= 3 {
            return None;
        }
        self.typing_goals.push(instance);
        let known = self.truth_of(instance);
        self.typing_goals.pop();
        match known {
            Some(known) => (known.truth == truth).then(|| known.decision()),
            None if instance.is_ground() => self
                .evaluate(instance)
                .filter(|value| value.truth() == Some(truth))
                .map(|value| value.conv),
            None => None,
        }
    }

    /// The assumptions that are instances of the literal, newest first.
    pub fn assumed_instances(
        &self,
        literal: clockstep_kernel::Literal,
        bindings: &Substitution,
    ) -> Vec<(Known, Substitution)> {
        let mut found: Vec<(Known, Substitution)> = Vec::new();
        for entry in self
            .context
            .entries
            .iter()
            .rev()
            .filter(|entry| entry.typed.types.truth() == Some(literal.truth))
        {
            if literal.term.func().is_some_and(|func| entry.term.func() != Some(func))
                || found.iter().any(|(known, _)| known.term == entry.term)
            {
                continue;
            }
            let mut extended = bindings.clone();
            if matches_exactly(literal.term, entry.term, &mut extended) {
                found.push((
                    Known::new(entry.term, literal.truth, entry.typed.fact(entry.term)),
                    extended,
                ));
            }
        }
        // A recognizer also holds of whatever has been given a type that it accepts.
        let (Some(split), &[pattern]) =
            (literal.term.func().and_then(|func| self.split_of(func)), literal.term.args())
        else {
            return found;
        };
        for entry in
            self.context.entries.iter().rev().filter(|entry| {
                !entry.typed.types.meets(split.given(!literal.truth) | Types::BOOLEAN)
            })
        {
            let (mut extended, formula) = (bindings.clone(), literal.term.with_args(&[entry.term]));
            if matches_exactly(pattern, entry.term, &mut extended)
                && found.iter().all(|(known, _)| known.term != formula)
            {
                found.extend(
                    recognized(formula, split, entry.term, &entry.typed)
                        .known(formula)
                        .map(|known| (known, extended)),
                );
            }
        }
        found
    }
}
