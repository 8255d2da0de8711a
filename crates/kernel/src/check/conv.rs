//! The rules that convert a term to an equivalent one.

use super::{Checked, Conclusion, Run};
use crate::evaluate::evaluate_noting;
use crate::proof::{Citation, Conv, ConvRule, Fact, Relation};
use crate::refusal::{require, require_same};
use crate::{Args, Bindings, Builtin, Kind, Refusal, Term, Types, bind, with_stack};

impl Run<'_> {
    /// A term in `relation` to `term` under `bindings`.
    pub(super) fn conv(
        &mut self,
        conv: &Conv,
        term: Term,
        bindings: &Bindings,
        relation: Relation,
    ) -> Checked<Term> {
        let Some(rule) = &conv.0 else { return Ok(term.substitute(bindings)) };
        if !bindings.is_empty() {
            self.spend()?;
            return with_stack(|| self.conv_rule(rule, term, bindings, relation));
        }
        match self.step(rule, Some((term, relation)), |run| {
            run.conv_rule(rule, term, &[], relation).map(Conclusion::Conv)
        })? {
            Conclusion::Conv(result) => Ok(result),
            _ => unreachable!("a step has one kind of conclusion"),
        }
    }

    fn conv_rule(
        &mut self,
        rule: &ConvRule,
        term: Term,
        bindings: &Bindings,
        relation: Relation,
    ) -> Checked<Term> {
        let instance = || term.substitute(bindings);
        match rule {
            ConvRule::Then(first, second) => {
                let middle = self.conv(first, term, bindings, relation)?;
                self.conv(second, middle, &[], relation)
            }
            ConvRule::Args(convs) => self.args(convs, term, bindings),
            ConvRule::If { test, then, otherwise } => {
                self.branches([test, then, otherwise], if_parts(term)?, bindings, relation)
            }
            ConvRule::Or { test, otherwise } => {
                let [a, b, c] = if_parts(term)?;
                require_same(a, b)?;
                require(relation == Relation::Iff, || Refusal::OnlyTruthKept(term))?;
                self.branches(
                    [test, &Conv::default(), otherwise],
                    [a, Term::t(), c],
                    bindings,
                    relation,
                )
            }
            ConvRule::Open(body) => self.open(instance(), body, relation),
            ConvRule::Rewrite(citation, right) => {
                self.rewrite(instance(), citation, right, relation)
            }
            ConvRule::Evaluate => self.evaluate(instance()),
            ConvRule::Decide(fact, constant) => self.decide(instance(), fact, *constant, relation),
            ConvRule::Equate(fact) => self.equate(instance(), fact),
            ConvRule::Reverse(target, conv) => {
                require_same(instance(), self.conv(conv, *target, &[], relation)?)?;
                Ok(*target)
            }
            ConvRule::Ring(target, numbers) => {
                self.ring(instance(), *target, numbers).map(|()| *target)
            }
        }
    }

    fn args(&mut self, convs: &[Conv], term: Term, bindings: &Bindings) -> Checked<Term> {
        require(term.as_var().is_none(), || Refusal::WrongShape(term))?;
        require(convs.len() == term.args().len(), || Refusal::WrongCount)?;
        let relation = match term.as_builtin() {
            Some((Builtin::Not | Builtin::Implies | Builtin::Iff, _)) => Relation::Iff,
            _ => Relation::Equal,
        };
        let mut args = Args::new();
        for (conv, &arg) in convs.iter().zip(term.args()) {
            args.push(self.conv(conv, arg, bindings, relation)?);
        }
        Ok(term.with_args(&args))
    }

    fn branches(
        &mut self,
        convs: [&Conv; 3],
        parts: [Term; 3],
        bindings: &Bindings,
        relation: Relation,
    ) -> Checked<Term> {
        let test = self.conv(convs[0], parts[0], bindings, Relation::Iff)?;
        let branch =
            |run: &mut Self, index: usize| run.conv(convs[index], parts[index], bindings, relation);
        if let Some(value) = test.value() {
            return branch(self, if value.is_nil() { 2 } else { 1 });
        }
        let then = self.assuming(test.is(true), |run| branch(run, 1))?;
        let otherwise = self.assuming(test.is(false), |run| branch(run, 2))?;
        Ok(Builtin::If.of([test, then, otherwise]))
    }

    fn open(&mut self, call: Term, conv: &Conv, relation: Relation) -> Checked<Term> {
        let (formals, body) = match call.kind() {
            Kind::Let { formals, body, .. } => (*formals, *body),
            Kind::App(func, _) => {
                let definition = func.definition().ok_or(Refusal::WrongShape(call))?;
                self.basis.add_func(*func)?;
                (&definition.formals[..], definition.body)
            }
            Kind::Var(_) | Kind::Quote(_) => return Err(Refusal::WrongShape(call)),
        };
        self.conv(conv, body, &bind(formals, call.args()), relation)
    }

    fn rewrite(
        &mut self,
        term: Term,
        citation: &Citation,
        conv: &Conv,
        relation: Relation,
    ) -> Checked<Term> {
        let (equation, types) = self.citation(citation)?;
        require(types.within(Types::NON_NIL), || Refusal::TypeTooWide(equation))?;
        let Some((kept @ (Builtin::Equal | Builtin::Iff), &[left, right])) = equation.as_builtin()
        else {
            return Err(Refusal::WrongShape(equation));
        };
        require(kept == Builtin::Equal || relation == Relation::Iff, || {
            Refusal::OnlyTruthKept(term)
        })?;
        require_same(term, left.substitute(&citation.bindings))?;
        self.conv(conv, right, &citation.bindings, relation)
    }

    fn evaluate(&mut self, term: Term) -> Checked<Term> {
        let value =
            evaluate_noting(term, self.packages, &mut self.fuel, self.permit, &mut self.basis);
        // Only now, since another thread may have defined one of them meanwhile.
        term.funcs().into_iter().try_for_each(|func| self.basis.add_func(func))?;
        value.map(Term::quote).map_err(Refusal::Stuck)
    }

    fn decide(
        &mut self,
        term: Term,
        fact: &Fact,
        constant: Term,
        relation: Relation,
    ) -> Checked<Term> {
        let value = constant.value().ok_or(Refusal::WrongShape(constant))?;
        let types = self.fact_about(term, fact)?;
        let is_decided = match relation {
            Relation::Equal => types.is_empty() || types.only_member() == Some(constant),
            Relation::Iff => types.within(Types::of_truth(!value.is_nil())),
        };
        require(is_decided, || Refusal::TypeTooWide(term)).map(|()| constant)
    }

    fn equate(&mut self, term: Term, fact: &Fact) -> Checked<Term> {
        let (equation, types) = self.fact(fact)?;
        require(types.within(Types::NON_NIL), || Refusal::TypeTooWide(equation))?;
        match equation.as_builtin() {
            Some((Builtin::Equal, &[left, right])) if right == term => Ok(left),
            Some((Builtin::Equal, &[left, right])) => require_same(term, left).map(|()| right),
            _ => Err(Refusal::WrongShape(equation)),
        }
    }
}

fn if_parts(term: Term) -> Checked<[Term; 3]> {
    match term.as_builtin() {
        Some((Builtin::If, &[test, then, otherwise])) => Ok([test, then, otherwise]),
        _ => Err(Refusal::WrongShape(term)),
    }
}
