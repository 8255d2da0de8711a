//! Proof trees, and the rules that build them.

use super::{Action, Command, Expression};
use crate::assertion::{
    all, and, equal, is_logical, mentions, not, or, restack, slot, slot_index, store,
};
use crate::bytecode::{Demand, Rules};
use crate::problem::{Problem, Result, Span, refuse};
use crate::program::{Instruction, MethodId};
use crate::reasoning::{Context, Stuck, conclude};
use clockstep_kernel::{Symbol, Term, Theorem, bind, with_stack};

/// A derivation of `{pre} statement {post}` in the logic of Java-K.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(crate) pre: Term,
    pub(crate) post: Term,
    /// What holds at each `return`.
    pub(crate) exit: Option<Term>,
    /// The variables that the statement may change, ghosts and the store included.
    assigns: Vec<Symbol>,
    pub(super) step: Box<Step>,
}

#[derive(Clone, Debug)]
pub(super) enum Step {
    /// For a call, the terms that stand for the initial values of the callee's inputs.
    Axiom(Command, Vec<Term>),
    Set(Symbol, Term),
    Return,
    Seq(Vec<Proof>),
    If(Expression, [Proof; 2]),
    While {
        prelude: Proof,
        test: Expression,
        body: Proof,
        variant: Option<(Symbol, Term)>,
    },
    Conjunct([Proof; 2]),
    Disjunct([Proof; 2]),
    Strength(Theorem, Proof),
    Weak(Proof, Theorem),
    Inv(Proof, Term),
    Subst(Proof, Symbol, Term),
    Quantify {
        premise: Proof,
        is_universal: bool,
        name: Symbol,
    },
}

impl Proof {
    pub fn precondition(&self) -> Term {
        self.pre
    }

    pub fn postcondition(&self) -> Term {
        self.post
    }

    fn new(pre: Term, post: Term, assigns: Vec<Symbol>, step: Step) -> Proof {
        Proof { pre, post, exit: None, assigns, step: Box::new(step) }
    }

    /// The same statement under another triple.
    fn restated(self, change: impl Fn(Term) -> Term, step: impl FnOnce(Proof) -> Step) -> Proof {
        let (pre, post, exit) = (change(self.pre), change(self.post), self.exit.map(&change));
        Proof { exit, ..Proof::new(pre, post, self.assigns.clone(), step(self)) }
    }

    pub(crate) fn skip(assertion: Term) -> Proof {
        Proof::new(assertion, assertion, Vec::new(), Step::Seq(Vec::new()))
    }

    /// The assignment rule, for a ghost variable.
    pub(crate) fn set(ghost: Symbol, value: Term, post: Term) -> Proof {
        Proof::new(post.substitute(&[(ghost, value)]), post, vec![ghost], Step::Set(ghost, value))
    }

    pub(crate) fn exit(assertion: Term) -> Proof {
        Proof {
            exit: Some(assertion),
            ..Proof::new(assertion, Term::nil(), Vec::new(), Step::Return)
        }
    }

    /// The theorem takes `pre` to the premise's precondition.
    pub(crate) fn strength(pre: Term, reason: Theorem, premise: Proof) -> Proof {
        Proof { pre, ..premise.restated(|it| it, |premise| Step::Strength(reason, premise)) }
    }

    /// The theorem takes the premise's postcondition to the new one.
    pub(crate) fn weak(premise: Proof, reason: Theorem) -> Proof {
        Proof {
            post: reason.term(),
            ..premise.restated(|it| it, |premise| Step::Weak(premise, reason))
        }
    }
}

/// The rules, within one method.
#[derive(Clone, Copy)]
pub(crate) struct SourceLogic<'a> {
    pub rules: &'a Rules<'a>,
    pub method: MethodId,
}

impl SourceLogic<'_> {
    pub fn span(&self) -> &Span {
        &self.rules.program.methods[self.method].span
    }

    pub fn show(&self, term: Term) -> String {
        crate::notation::Printer::new(self.rules.theory, self.rules.program).print(term)
    }

    pub fn unproved(&self, span: &Span, complaint: &str, stuck: &Stuck) -> Problem {
        let problem = Problem { kind: stuck.kind, ..Problem::unproved(span, complaint) };
        match stuck.kind {
            clockstep_books::ErrorKind::Budget => {
                problem.with_note("the prover ran out of steps or time")
            }
            _ => problem,
        }
        .with_note(format!("not shown: {}", self.show(stuck.goal)))
    }

    /// Proves the goal in a context that assumes no more than `hyps`.
    pub fn reason(&self, hyps: &[Term], context: &Context, goal: Term) -> Result<Theorem> {
        let theory = self.rules.theory;
        let complaint = "an implication between two assertions is not proved";
        let fact =
            theory.solve(context, goal).map_err(|it| self.unproved(self.span(), complaint, &it))?;
        conclude(&theory.kernel, hyps, goal, fact).map_err(|refusal| self.refused(refusal))
    }

    pub fn refused(&self, refusal: impl std::fmt::Display) -> Problem {
        Problem::unproved(
            self.span(),
            format!("the kernel refuses a step of this proof: {refusal}"),
        )
    }

    pub fn implication(&self, premise: Term, conclusion: Term) -> Result<Theorem> {
        self.reason(&[premise], &Context::new(&[premise]), conclusion)
    }

    fn on_operands(&self, term: Term, operands: &[Term]) -> Term {
        restack(term, &[], |index| operands.iter().rev().nth(index).copied().unwrap_or(slot(index)))
    }

    pub fn value(&self, expression: &Expression) -> Term {
        let operands = with_stack(|| self.values(&expression.operands));
        let top = self.rules.transfers(&expression.instruction())[0].apply(slot(0));
        self.on_operands(top, &operands)
    }

    pub fn values(&self, expressions: &[Expression]) -> Vec<Term> {
        expressions.iter().map(|expression| self.value(expression)).collect()
    }

    fn guards(
        &self,
        instruction: &Instruction,
        operands: &[Expression],
        span: &Span,
    ) -> Vec<Demand> {
        let guards = self.rules.guards(self.method, instruction).into_iter();
        let demand = |(guard, risk)| {
            let complaint = format!("`{}` {risk}", self.rules.theory.quote(span));
            Demand::new(self.on_operands(guard, &self.values(operands)), span, complaint)
        };
        guards.map(demand).collect()
    }

    /// What keeps the expression from overflow and from division by zero.
    pub fn definedness(&self, expression: &Expression) -> Vec<Demand> {
        let parts = expression.parts().into_iter();
        parts
            .flat_map(|part| self.guards(&part.instruction(), &part.operands, &part.span))
            .collect()
    }

    /// What keeps the operands, and then the command itself, from failing.
    pub fn safety(&self, command: &Command) -> [Vec<Demand>; 2] {
        let operands = command.operands.iter().flat_map(|operand| self.definedness(operand));
        let own = command
            .instructions()
            .into_iter()
            .flat_map(|it| self.guards(&it, &command.operands, &command.span));
        [operands.collect(), own.collect()]
    }

    /// `post` with the command's effect substituted. Not for a call.
    pub fn before(&self, command: &Command, post: Term) -> Term {
        let instructions = command.instructions().into_iter();
        let on_stack =
            instructions.rfold(post, |it, step| self.rules.transfers(&step)[0].apply(it));
        self.on_operands(on_stack, &self.values(&command.operands))
    }

    fn safe(&self, command: &Command) -> Vec<Term> {
        self.safety(command).concat().into_iter().map(|demand| demand.term).collect()
    }

    /// The axioms assign, cast, construction, fieldread and fieldwrite.
    pub fn axiom(&self, command: Command, post: Term) -> Result<Proof> {
        self.require(!matches!(command.action, Action::Invoke(_)), "a call has a rule of its own")?;
        let pre = all(self.safe(&command).into_iter().chain([self.before(&command, post)]));
        Ok(Proof::new(pre, post, command.assigns().collect(), Step::Axiom(command, Vec::new())))
    }

    /// The callee's triple is `{requires && inputs == initials} m {ensures}`.
    pub fn invocation(&self, command: Command, initials: Vec<Term>) -> Result<Proof> {
        let (Action::Invoke(callee), Some(target)) = (command.action, command.target) else {
            refuse!(self.span(), "the invocation rule is for a call");
        };
        let assigns: Vec<Symbol> = command.assigns().collect();
        let actuals = [self.values(&command.operands), vec![Term::var(store())]].concat();
        self.require(
            initials.len() == actuals.len(),
            "a call has an initial value for each input",
        )?;
        initials.iter().try_for_each(|&initial| self.require_unchanged(initial, &assigns))?;
        let named = actuals.iter().zip(&initials).map(|(&actual, &initial)| equal(actual, initial));
        let pre = all(self.safe(&command).into_iter().chain(named));
        let post = self.rules.postcondition_at(callee, &initials, [target, store()]);
        Ok(Proof::new(pre, post, assigns, Step::Axiom(command, initials)))
    }

    /// The callee's requirements one by one, where [`safety`](Self::safety) has them as a whole.
    pub fn requirements(&self, callee: MethodId, command: &Command) -> Vec<Demand> {
        let rules = self.rules;
        let bindings = bind(
            &rules.inputs(callee),
            &[self.values(&command.operands), vec![Term::var(store())]].concat(),
        );
        let name = rules.program.method_name(callee);
        let at_call = |demand: Demand| {
            let place = rules.theory.place(&demand.span);
            let complaint = format!("in this call of `{name}`, {} (see {place})", demand.complaint);
            Demand::new(demand.term.substitute(&bindings), &command.span, complaint)
        };
        rules.requirements(callee).into_iter().map(at_call).collect()
    }

    fn require(&self, holds: bool, rule: &str) -> Result<()> {
        if holds { Ok(()) } else { Err(Problem::malformed(self.span(), rule)) }
    }

    fn require_same(&self, found: Term, wanted: Term) -> Result<()> {
        if found != wanted {
            let (found, wanted) = (self.show(found), self.show(wanted));
            refuse!(self.span(), "the rule needs {{{wanted}}} where the premise has {{{found}}}");
        }
        Ok(())
    }

    fn require_unchanged(&self, term: Term, assigns: &[Symbol]) -> Result<()> {
        let is_changed = |name: &Symbol| assigns.contains(name) || slot_index(*name).is_some();
        match term.vars().into_iter().find(is_changed) {
            Some(name) => refuse!(
                self.span(),
                "`{}` mentions `{}`, which may change",
                self.show(term),
                name.name()
            ),
            None => Ok(()),
        }
    }

    /// The step, with what its premises assign and their common exit.
    fn compound(&self, pre: Term, post: Term, premises: &[&Proof]) -> Result<Proof> {
        let mut exits = premises.iter().filter_map(|premise| premise.exit);
        let exit = exits.next();
        exits.try_for_each(|other| self.require_same(other, exit.unwrap_or(other)))?;
        let mut assigns: Vec<Symbol> =
            premises.iter().flat_map(|it| &it.assigns).copied().collect();
        assigns.sort_unstable();
        assigns.dedup();
        Ok(Proof { exit, ..Proof::new(pre, post, assigns, Step::Return) })
    }

    pub fn seq(&self, pre: Term, premises: Vec<Proof>) -> Result<Proof> {
        let post = premises
            .iter()
            .try_fold(pre, |at, it| self.require_same(it.pre, at).map(|()| it.post))?;
        let head = self.compound(pre, post, &premises.iter().collect::<Vec<_>>())?;
        Ok(Proof { step: Box::new(Step::Seq(premises)), ..head })
    }

    pub fn conditional(&self, test: Expression, pre: Term, branches: [Proof; 2]) -> Result<Proof> {
        let (condition, [then, otherwise]) = (self.value(&test), &branches);
        self.require_same(then.pre, and(condition, pre))?;
        self.require_same(otherwise.pre, and(not(condition), pre))?;
        self.require_same(otherwise.post, then.post)?;
        let head = self.compound(pre, then.post, &[then, otherwise])?;
        Ok(Proof { step: Box::new(Step::If(test, branches)), ..head })
    }

    /// The prelude's precondition is the invariant. With a variant `(ghost, value)`, each iteration
    /// needs the value below the ghost, and starts by setting the ghost to it.
    pub fn repetition(
        &self,
        prelude: Proof,
        test: Expression,
        body: Proof,
        variant: Option<(Symbol, Term)>,
    ) -> Result<Proof> {
        let condition = self.value(&test);
        if variant.is_none() {
            self.require_same(body.pre, and(condition, prelude.post))?;
        }
        self.require_same(body.post, prelude.pre)?;
        let mut head =
            self.compound(prelude.pre, and(not(condition), prelude.post), &[&prelude, &body])?;
        head.assigns.extend(variant.map(|(ghost, _)| ghost));
        Ok(Proof { step: Box::new(Step::While { prelude, test, body, variant }), ..head })
    }

    /// The conjunct rule, or else the disjunct rule. That both premises are about one statement
    /// shows when they are translated.
    pub fn combination(&self, is_conjunct: bool, premises: [Proof; 2]) -> Result<Proof> {
        let ([first, second], join) = (&premises, if is_conjunct { and } else { or });
        let exit = first.exit.zip(second.exit).map(|(first, second)| join(first, second));
        let (pre, post) = (join(first.pre, second.pre), join(first.post, second.post));
        let assigns = [&first.assigns[..], &second.assigns].concat();
        let step = if is_conjunct { Step::Conjunct(premises) } else { Step::Disjunct(premises) };
        Ok(Proof { exit, ..Proof::new(pre, post, assigns, step) })
    }

    /// The inv rule, for any assertion over what the statement leaves alone.
    pub fn inv(&self, premise: Proof, frame: Term) -> Result<Proof> {
        self.require_unchanged(frame, &premise.assigns)?;
        Ok(premise.restated(|it| and(it, frame), |premise| Step::Inv(premise, frame)))
    }

    fn require_logical(&self, name: Symbol, premise: &Proof) -> Result<()> {
        match is_logical(name) && !premise.assigns.contains(&name) {
            true => Ok(()),
            false => refuse!(self.span(), "`{}` is not a logical variable", name.name()),
        }
    }

    /// The rules subst and invocation-var: the term is over what the statement leaves alone.
    pub fn subst(&self, premise: Proof, name: Symbol, value: Term) -> Result<Proof> {
        self.require_logical(name, &premise)?;
        self.require_unchanged(value, &premise.assigns)?;
        Ok(premise
            .restated(|it| it.substitute(&[(name, value)]), |it| Step::Subst(it, name, value)))
    }

    /// The rule all, whose variable is not in the precondition, or ex, whose variable is only there.
    pub fn quantification(
        &self,
        is_universal: bool,
        name: Symbol,
        premise: Proof,
    ) -> Result<Proof> {
        self.require_logical(name, &premise)?;
        let fixed = if is_universal {
            premise.pre
        } else {
            all([premise.post].into_iter().chain(premise.exit))
        };
        if mentions(fixed, &[name]) {
            refuse!(self.span(), "`{}` is free in {{{}}}", name.name(), self.show(fixed));
        }
        let close =
            |it| self.rules.theory.quantify(is_universal, name, it).map_err(|it| self.refused(it));
        let (pre, post, exit) =
            (close(premise.pre)?, close(premise.post)?, premise.exit.map(close).transpose()?);
        let head =
            premise.restated(|it| it, |premise| Step::Quantify { premise, is_universal, name });
        Ok(Proof { pre, post, exit, ..head })
    }
}
