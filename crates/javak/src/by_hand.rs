//! The rules of Java-K, for building proof trees by hand.

use crate::assertion::{is_logical, variable};
use crate::bytecode::Rules;
use crate::format::instruction_text;
use crate::notation::{Form, Parser, Reader, Spec};
use crate::problem::{self, Problem, refuse};
use crate::program::{Binary, MethodId, Type, Unary};
use crate::source::{Action, Command, Expression, Operation, Proof, SourceLogic, Translation};
use clockstep_books::Error;
use clockstep_kernel::{Symbol, Term, with_stack};

type Result<T> = std::result::Result<T, Error>;

/// The rules of section 2 of Bannwart's *A Logic for Bytecode and the Translation of Proofs from
/// Sequential Java*, within one method.
///
/// Assertions are written as in a `.vmk` file, where a name with `#` in it is a logical variable and
/// `x#0` is the initial value of the parameter `x`. Expressions are Java's, over local variables.
/// An axiom takes its postcondition and computes its precondition. `strength` and `weak` have the
/// prover show their implications. A rule whose side condition fails is an error.
pub struct Logic<'a> {
    rules: Rules<'a>,
    method: MethodId,
}

/// Specified instructions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listing {
    /// As a `.vmk` file writes them. The first has the label 1.
    pub instructions: Vec<String>,
    /// The assertion before each.
    pub assertions: Vec<Term>,
}

impl<'a> Logic<'a> {
    pub(crate) fn new(rules: Rules<'a>, method: MethodId) -> Logic<'a> {
        Logic { rules, method }
    }

    /// The spans of a problem here are not the file's.
    fn with<T>(&self, work: impl FnOnce(SourceLogic) -> problem::Result<T>) -> Result<T> {
        work(SourceLogic { rules: &self.rules, method: self.method }).map_err(|problem| {
            let mut error = problem.in_file(&self.rules.theory.file);
            error.location = None;
            error
        })
    }

    fn term(&self, text: &str) -> problem::Result<Term> {
        Reader { rules: &self.rules, functions: Default::default() }.parse(text)
    }

    pub fn assertion(&self, text: &str) -> Result<Term> {
        self.with(|_| self.term(text))
    }

    pub fn show(&self, assertion: Term) -> String {
        SourceLogic { rules: &self.rules, method: self.method }.show(assertion)
    }

    fn local(&self, name: &str) -> problem::Result<Symbol> {
        match self.rules.program.methods[self.method].type_of(variable(name)) {
            Some(_) => Ok(variable(name)),
            None => refuse!(0..0, "`{name}` is not a variable of the method"),
        }
    }

    fn expression(&self, text: &str) -> problem::Result<Expression> {
        self.lower(&Parser::whole(text)?)
    }

    fn lower(&self, spec: &Spec) -> problem::Result<Expression> {
        let method = &self.rules.program.methods[self.method];
        let wraps = method.result != Type::Bigint
            && method.parameters.iter().all(|&(_, ty)| ty != Type::Bigint);
        let operation = match spec.form {
            Form::Number(ref value) => Operation::Constant(value.clone()),
            Form::Name(name) if let Some(value) = self.term(name)?.value() => {
                Operation::Constant(value.clone())
            }
            Form::Name(name) => Operation::Variable(self.local(name)?),
            Form::Unary("-") => Operation::Unary(Unary::Negate { wraps }),
            Form::Unary("!") => Operation::Unary(Unary::Not),
            Form::InstanceOf(class) => Operation::Unary(Unary::InstanceOf(self.class(class)?)),
            Form::Binary(symbol) if let Some(op) = Binary::spelled(symbol, wraps) => {
                Operation::Binary(op)
            }
            _ => refuse!(0..0, "an expression has only constants, variables and operators"),
        };
        let operands = with_stack(|| {
            spec.parts.iter().map(|it| self.lower(it)).collect::<problem::Result<_>>()
        })?;
        Ok(Expression { operation, operands, span: 0..0 })
    }

    fn class(&self, name: &str) -> problem::Result<usize> {
        self.rules.program.class_named(name, &(0..0))
    }

    fn field(&self, name: &str) -> problem::Result<usize> {
        self.rules.program.qualified_field(name, &(0..0))
    }

    fn command(
        &self,
        target: Option<&str>,
        action: Action,
        operands: &[&str],
    ) -> problem::Result<Command> {
        let operands =
            operands.iter().map(|it| self.expression(it)).collect::<problem::Result<_>>()?;
        Ok(Command {
            target: target.map(|it| self.local(it)).transpose()?,
            action,
            operands,
            span: 0..0,
        })
    }

    fn axiom(
        &self,
        target: Option<&str>,
        action: problem::Result<Action>,
        operands: &[&str],
        post: &str,
    ) -> Result<Proof> {
        self.with(|logic| logic.axiom(self.command(target, action?, operands)?, self.term(post)?))
    }

    /// `{P} {P}`, for an empty block.
    pub fn skip(&self, assertion: &str) -> Result<Proof> {
        self.assertion(assertion).map(Proof::skip)
    }

    /// `{P[e/x]} x = e {P}`. In 32-bit arithmetic the precondition also keeps `e` from overflow.
    pub fn assign(&self, x: &str, e: &str, post: &str) -> Result<Proof> {
        self.axiom(Some(x), Ok(Action::Assign), &[e], post)
    }

    /// `{(e == null || e instanceof T) && P[e/x]} x = (T) e {P}`.
    pub fn cast(&self, x: &str, class: &str, e: &str, post: &str) -> Result<Proof> {
        self.axiom(Some(x), self.class(class).map(Action::Cast), &[e], post)
    }

    /// `{P[fresh("T", $)/x, alloc("T", $)/$]} x = new T() {P}`.
    pub fn construction(&self, x: &str, class: &str, post: &str) -> Result<Proof> {
        self.axiom(Some(x), self.class(class).map(Action::Construct), &[], post)
    }

    /// `{y != null && P[y.S@a/x]} x = y.S@a {P}`.
    pub fn field_read(&self, x: &str, y: &str, field: &str, post: &str) -> Result<Proof> {
        self.axiom(Some(x), self.field(field).map(Action::Read), &[y], post)
    }

    /// `{y != null && P[update(y, S@a, e, $)/$]} y.S@a = e {P}`.
    pub fn field_write(&self, y: &str, field: &str, e: &str, post: &str) -> Result<Proof> {
        self.axiom(None, self.field(field).map(Action::Write), &[y, e], post)
    }

    /// `x = y.T:m(e...)`, by the contract of `T:m`. The operands are `y` and the arguments. The
    /// logical variables name their values before the call, and last that of the store.
    pub fn invocation(
        &self,
        x: &str,
        method: &str,
        operands: &[&str],
        initials: &[&str],
    ) -> Result<Proof> {
        self.with(|logic| {
            let program = self.rules.program;
            let callee = program
                .find_method(method)
                .filter(|&it| program.methods[it].parameters.len() == operands.len());
            let Some(callee) = callee else {
                refuse!(0..0, "there is no method `{method}` of so many parameters")
            };
            let initials =
                initials.iter().map(|it| self.term(it)).collect::<problem::Result<_>>()?;
            logic.invocation(self.command(Some(x), Action::Invoke(callee), operands)?, initials)
        })
    }

    /// From `{P} S {Q}`, `{P[w/Z]} S {Q[w/Z]}` for a program variable `w` that the call leaves alone.
    pub fn invocation_var(&self, premise: Proof, z: &str, w: &str) -> Result<Proof> {
        self.with(|logic| logic.subst(premise, variable(z), Term::var(self.local(w)?)))
    }

    pub fn seq(&self, first: Proof, second: Proof) -> Result<Proof> {
        self.with(|logic| logic.seq(first.pre, vec![first, second]))
    }

    /// From `{e && P} S1 {Q}` and `{!e && P} S2 {Q}`, `{P} if (e) S1 else S2 {Q}`.
    pub fn if_else(&self, pre: &str, e: &str, then: Proof, otherwise: Proof) -> Result<Proof> {
        self.with(|logic| {
            logic.conditional(self.expression(e)?, self.term(pre)?, [then, otherwise])
        })
    }

    /// From `{e && P} S {P}`, `{P} while (e) S {!e && P}`.
    pub fn while_loop(&self, e: &str, body: Proof) -> Result<Proof> {
        self.with(|logic| logic.repetition(Proof::skip(body.post), self.expression(e)?, body, None))
    }

    /// From `{P1} S {Q1}` and `{P2} S {Q2}`, `{P1 && P2} S {Q1 && Q2}`.
    pub fn conjunct(&self, first: Proof, second: Proof) -> Result<Proof> {
        self.combination(true, [first, second])
    }

    /// From `{P1} S {Q1}` and `{P2} S {Q2}`, `{P1 || P2} S {Q1 || Q2}`.
    pub fn disjunct(&self, first: Proof, second: Proof) -> Result<Proof> {
        self.combination(false, [first, second])
    }

    fn combination(&self, is_conjunct: bool, premises: [Proof; 2]) -> Result<Proof> {
        self.with(|logic| {
            let proof = logic.combination(is_conjunct, premises)?;
            logic.translate(&proof).map(|_| proof)
        })
    }

    pub fn strength(&self, pre: &str, premise: Proof) -> Result<Proof> {
        let pre = self.assertion(pre)?;
        self.with(|logic| Ok(Proof::strength(pre, logic.implication(pre, premise.pre)?, premise)))
    }

    pub fn weak(&self, premise: Proof, post: &str) -> Result<Proof> {
        let reason = self.with(|logic| logic.implication(premise.post, self.term(post)?))?;
        Ok(Proof::weak(premise, reason))
    }

    fn stateless(&self, text: &str) -> problem::Result<Term> {
        let term = self.term(text)?;
        match term.vars().into_iter().all(is_logical) {
            true => Ok(term),
            false => {
                Err(Problem::malformed(&(0..0), format!("`{text}` refers to the program's state")))
            }
        }
    }

    /// From `{P} S {Q}`, `{P && R} S {Q && R}` for an `R` over logical variables.
    pub fn inv(&self, premise: Proof, r: &str) -> Result<Proof> {
        self.with(|logic| logic.inv(premise, self.stateless(r)?))
    }

    /// From `{P} S {Q}`, `{P[t/Z]} S {Q[t/Z]}` for a `t` over logical variables.
    pub fn subst(&self, premise: Proof, z: &str, t: &str) -> Result<Proof> {
        self.with(|logic| logic.subst(premise, variable(z), self.stateless(t)?))
    }

    /// From `{P} S {Q}`, `{P} S {(\forall Z; Q)}` where `Z` is not free in `P`.
    pub fn all(&self, z: &str, premise: Proof) -> Result<Proof> {
        self.with(|logic| logic.quantification(true, variable(z), premise))
    }

    /// From `{P} S {Q}`, `{(\exists Z; P)} S {Q}` where `Z` is not free in `Q`.
    pub fn ex(&self, z: &str, premise: Proof) -> Result<Proof> {
        self.with(|logic| logic.quantification(false, variable(z), premise))
    }

    /// ∇S. The kernel has checked the implications of each instruction's rule.
    pub fn translate(&self, proof: &Proof) -> Result<Listing> {
        self.with(|logic| Ok(self.listing(Translation::of(logic.translate(proof)?))))
    }

    pub(crate) fn method_listing(&self, body: &Proof, keeps_nops: bool) -> Result<Listing> {
        self.with(|logic| Ok(self.listing(logic.implementation(body, keeps_nops, true)?)))
    }

    fn listing(&self, translation: Translation) -> Listing {
        let instructions =
            translation.code.iter().map(|it| instruction_text(self.rules.program, it));
        Listing { instructions: instructions.collect(), assertions: translation.outline.assertions }
    }
}
