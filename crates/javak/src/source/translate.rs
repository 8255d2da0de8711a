//! The translation of proof trees to specified instructions: ∇S, ∇E and ∇X.
//!
//! Each instruction comes with kernel theorems for its rule's implications. Those of the rules that
//! rewrite a whole subproof (conjunct, inv, all and the rest) are derived from the subproof's.

use super::proof::Step;
use super::{Command, Expression, Proof, SourceLogic};
use crate::assertion::{all, and, equal, mentions, or, shift, slot, store};
use crate::bytecode::Sets;
use crate::problem::{Result, refuse};
use crate::program::Instruction;
use crate::reasoning::{Context, Quantifier, conclude};
use clockstep_kernel::proof::Fact;
use clockstep_kernel::{Symbol, Term, Theorem, with_stack};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    /// So many instructions on. Just past the last one is the postcondition.
    By(isize),
    /// The end of the method.
    Exit,
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub target: Target,
    pub sets: Sets,
    /// Its hypotheses are the instruction's assertion and the edge's assumption.
    pub reason: Theorem,
}

/// A specified instruction. Its edges say where it jumps.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub assertion: Term,
    pub instruction: Instruction,
    pub edges: Vec<Edge>,
    /// The other things that the assertion must imply.
    pub guards: Vec<Theorem>,
    /// The ghost variable of the loop that this jump closes.
    pub closes: Option<Symbol>,
}

impl Node {
    pub fn nop(assertion: Term, sets: Sets, reason: Theorem) -> Node {
        let edges = vec![Edge { target: Target::By(1), sets, reason }];
        Node { assertion, instruction: Instruction::Nop, edges, guards: Vec::new(), closes: None }
    }
}

/// The assertion at the end of an edge that leaves the instruction at `index`.
fn arrival(code: &[Node], proof: &Proof, index: usize, target: Target) -> Term {
    match target {
        Target::Exit => proof.exit.unwrap_or(Term::nil()),
        Target::By(offset) => {
            code.get(index.wrapping_add_signed(offset)).map_or(proof.post, |it| it.assertion)
        }
    }
}

/// Where an edge goes, the assertion there, and the ghosts that it sets.
type Way = (Target, Term, Sets);

fn on(next: Term) -> Vec<Way> {
    vec![(Target::By(1), next, Sets::new())]
}

/// One theorem of an instruction, on its way through a rule that changes every assertion.
struct Lifting<'a> {
    /// The theorem in each premise's translation.
    theorems: Vec<&'a Theorem>,
    /// The instruction's assertion in the first premise, and in the conclusion.
    assertions: [Term; 2],
    goal: Term,
    context: Context,
}

impl SourceLogic<'_> {
    /// An instruction whose implications hold once each term is read as its partner.
    fn node(
        &self,
        assertion: Term,
        instruction: Instruction,
        ways: Vec<Way>,
        equations: &[(Term, Term)],
    ) -> Result<Node> {
        let prove = |assumption: Option<Term>, goal| {
            let hyps: Vec<Term> = [assertion].into_iter().chain(assumption).collect();
            let mut context = Context::new(&hyps);
            context.replace(equations.iter().copied());
            self.reason(&hyps, &context, goal)
        };
        let guards = self.rules.guards(self.method, &instruction).into_iter();
        let guards = guards.map(|(guard, _)| prove(None, guard)).collect::<Result<_>>()?;
        let edges =
            ways.into_iter().zip(self.rules.transfers(&instruction)).map(|(way, transfer)| {
                let (target, next, sets) = way;
                let reason = prove(transfer.assumption, transfer.apply(next.substitute(&sets)))?;
                Ok(Edge { target, sets, reason })
            });
        Ok(Node {
            edges: edges.collect::<Result<_>>()?,
            assertion,
            instruction,
            guards,
            closes: None,
        })
    }

    pub(super) fn plain_nop(&self, assertion: Term, next: Term) -> Result<Node> {
        self.node(assertion, Instruction::Nop, on(next), &[])
    }

    fn goto(&self, assertion: Term, target: Target) -> Result<Node> {
        self.node(assertion, Instruction::Goto(0), vec![(target, assertion, Sets::new())], &[])
    }

    /// ∇X. Each assertion is the next one under the instruction's substitution, with its guards.
    fn evaluation(&self, expression: &Expression, post: Term) -> Result<Vec<Node>> {
        let (mut code, mut next) = (Vec::new(), post);
        for instruction in expression.parts().into_iter().rev().map(Expression::instruction) {
            let guards =
                self.rules.guards(self.method, &instruction).into_iter().map(|(guard, _)| guard);
            let assertion =
                all([self.rules.transfers(&instruction)[0].apply(next)].into_iter().chain(guards));
            code.push(self.node(assertion, instruction, on(next), &[])?);
            next = assertion;
        }
        code.reverse();
        Ok(code)
    }

    /// ∇E. Gives the postcondition too: `shift(pre) && e == s(0)`.
    fn expression(&self, pre: Term, expression: &Expression) -> Result<(Vec<Node>, Term)> {
        let post = and(shift(pre), equal(self.value(expression), slot(0)));
        let mut code = self.evaluation(expression, post)?;
        code.insert(0, self.plain_nop(pre, code[0].assertion)?);
        Ok((code, post))
    }

    fn command(&self, proof: &Proof, command: &Command, initials: &[Term]) -> Result<Vec<Node>> {
        let (mut code, mut assertion) = (Vec::new(), proof.pre);
        for operand in &command.operands {
            let (nodes, post) = self.expression(assertion, operand)?;
            code.extend(nodes);
            assertion = post;
        }
        let values = self.values(&command.operands);
        let mut equations: Vec<_> =
            (0..values.len()).rev().map(slot).zip(values.iter().copied()).collect();
        equations
            .extend(initials.iter().copied().zip(values.into_iter().chain([Term::var(store())])));
        let instructions = command.instructions();
        for (index, instruction) in instructions.iter().enumerate() {
            let rest = instructions[index + 1..].iter();
            let next = rest.rfold(proof.post, |it, step| self.rules.transfers(step)[0].apply(it));
            let equations = if index == 0 { &equations[..] } else { &[] };
            code.push(self.node(assertion, instruction.clone(), on(next), equations)?);
            assertion = next;
        }
        Ok(code)
    }

    /// The test's code, then a `brtrue` that falls to `next`, or jumps as `way` says.
    fn test(
        &self,
        pre: Term,
        test: &Expression,
        next: Term,
        way: impl FnOnce(usize) -> Way,
    ) -> Result<Vec<Node>> {
        let (mut code, assertion) = self.expression(pre, test)?;
        let ways = [on(next), vec![way(code.len())]].concat();
        code.push(self.node(
            assertion,
            Instruction::Brtrue(0),
            ways,
            &[(slot(0), self.value(test))],
        )?);
        Ok(code)
    }

    /// ∇S.
    pub fn translate(&self, proof: &Proof) -> Result<Vec<Node>> {
        with_stack(|| self.translate_step(proof))
    }

    fn translate_step(&self, proof: &Proof) -> Result<Vec<Node>> {
        let by = |count: usize| Target::By(count as isize);
        let mut code = Vec::new();
        match &*proof.step {
            Step::Axiom(command, initials) => code = self.command(proof, command, initials)?,
            Step::Set(ghost, value) => {
                let way = (Target::By(1), proof.post, vec![(*ghost, *value)]);
                code.push(self.node(proof.pre, Instruction::Nop, vec![way], &[])?);
            }
            Step::Return => code.push(self.goto(proof.pre, Target::Exit)?),
            Step::Seq(premises) => {
                premises
                    .iter()
                    .try_for_each(|it| self.translate(it).map(|nodes| code.extend(nodes)))?;
            }
            Step::If(test, [then, otherwise]) => {
                let (first, second) = (self.translate(otherwise)?, self.translate(then)?);
                code = self.test(proof.pre, test, otherwise.pre, |_| {
                    (by(first.len() + 2), then.pre, Sets::new())
                })?;
                code.extend(first);
                code.push(self.goto(proof.post, by(second.len() + 1))?);
                code.extend(second);
                code.push(self.plain_nop(proof.post, proof.post)?);
            }
            Step::While { prelude, test, body, variant } => {
                code = self.translate(body)?;
                code.insert(0, self.goto(proof.pre, by(code.len() + 1))?);
                code.extend(self.translate(prelude)?);
                let back = |more| Target::By(1 - (code.len() + more) as isize);
                let way = |more| (back(more), body.pre, variant.iter().copied().collect());
                let mut ending = self.test(prelude.post, test, proof.post, way)?;
                if let (Some(jump), Some((ghost, value))) = (ending.last_mut(), *variant) {
                    let falls =
                        Term::app(self.rules.theory.words.below, &[value, Term::var(ghost)]);
                    let hyps = [jump.assertion, slot(0)];
                    jump.guards.push(self.reason(&hyps, &Context::new(&hyps), falls)?);
                    jump.closes = Some(ghost);
                }
                code.extend(ending);
            }
            Step::Strength(reason, premise) => {
                code.push(Node::nop(proof.pre, Sets::new(), reason.clone()));
                code.extend(self.translate(premise)?);
            }
            Step::Weak(premise, reason) => {
                code = self.translate(premise)?;
                code.push(Node::nop(premise.post, Sets::new(), reason.clone()));
            }
            Step::Conjunct(premises) => code = self.merge(proof, premises, true)?,
            Step::Disjunct(premises) => code = self.merge(proof, premises, false)?,
            Step::Inv(premise, frame) => {
                code = self.lift(
                    proof,
                    &[self.translate(premise)?],
                    &[],
                    |it| Ok(and(it[0], *frame)),
                    |mut it| {
                        it.context.apply(it.theorems[0], &[])?;
                        it.context.prove(it.goal)
                    },
                )?;
            }
            Step::Subst(premise, name, value) => {
                let bindings = [(*name, *value)];
                let change = |it: &[Term]| Ok(it[0].substitute(&bindings));
                code =
                    self.lift(proof, &[self.translate(premise)?], &bindings, change, |mut it| {
                        it.context.apply(it.theorems[0], &bindings)?;
                        it.context.prove(it.goal)
                    })?;
            }
            Step::Quantify { premise, is_universal, name } => {
                code = self.quantify(proof, self.translate(premise)?, *is_universal, *name)?;
            }
        }
        Ok(code)
    }

    /// Gives each instruction a new assertion, made from those it has in the premises, and derives
    /// its theorems from theirs. `bindings` apply to the ghosts' values.
    fn lift(
        &self,
        proof: &Proof,
        premises: &[Vec<Node>],
        bindings: &[(Symbol, Term)],
        change: impl Fn(&[Term]) -> Result<Term>,
        derive: impl Fn(Lifting) -> Option<Fact>,
    ) -> Result<Vec<Node>> {
        let mut code = premises[0].clone();
        for (index, node) in code.iter_mut().enumerate() {
            node.assertion =
                change(&premises.iter().map(|it| it[index].assertion).collect::<Vec<_>>())?;
        }
        for index in 0..code.len() {
            let (mut node, olds) = (code[index].clone(), premises.iter().map(|it| &it[index]));
            let assertions = [premises[0][index].assertion, node.assertion];
            let restate = |theorems: Vec<&Theorem>, goal| {
                let assumption = theorems[0].hyps()[1..].iter().map(|hyp| hyp.term);
                let hyps: Vec<Term> = [assertions[1]].into_iter().chain(assumption).collect();
                let fact =
                    derive(Lifting { theorems, assertions, goal, context: Context::new(&hyps) });
                let fact = fact.ok_or_else(|| self.refused(self.show(goal)))?;
                conclude(&self.rules.theory.kernel, &hyps, goal, fact)
                    .map_err(|it| self.refused(it))
            };
            for (place, guard) in node.guards.iter_mut().enumerate() {
                *guard = restate(
                    olds.clone().map(|it| &it.guards[place]).collect(),
                    guard.term().substitute(bindings),
                )?;
            }
            let transfers = self.rules.transfers(&node.instruction);
            for ((place, edge), transfer) in node.edges.iter_mut().enumerate().zip(transfers) {
                edge.sets.iter_mut().for_each(|(_, value)| *value = value.substitute(bindings));
                let goal = transfer
                    .apply(arrival(&code, proof, index, edge.target).substitute(&edge.sets));
                edge.reason =
                    restate(olds.clone().map(|it| &it.edges[place].reason).collect(), goal)?;
            }
            code[index] = node;
        }
        Ok(code)
    }

    fn merge(&self, proof: &Proof, premises: &[Proof; 2], is_conjunct: bool) -> Result<Vec<Node>> {
        let shape = |code: &[Node]| -> Vec<_> {
            let edges = |node: &Node| {
                node.edges.iter().map(|it| (it.target, it.sets.clone())).collect::<Vec<_>>()
            };
            code.iter().map(|node| (node.instruction.clone(), edges(node))).collect()
        };
        let mut codes = [self.translate(&premises[0])?, self.translate(&premises[1])?];
        // Two proofs of one statement differ only in their `nop`s.
        if shape(&codes[0]) != shape(&codes[1]) {
            for (code, premise) in codes.iter_mut().zip(premises) {
                *code = self.with_one_nop(premise.pre, std::mem::take(code))?;
            }
        }
        if shape(&codes[0]) != shape(&codes[1]) {
            refuse!(self.span(), "the two premises are not about the same statement");
        }
        let join = if is_conjunct { and } else { or };
        self.lift(
            proof,
            &codes,
            &[],
            |it| Ok(join(it[0], it[1])),
            |mut it| {
                if is_conjunct {
                    it.theorems.iter().try_for_each(|theorem| it.context.apply(theorem, &[]))?;
                    return it.context.prove(it.goal);
                }
                it.context.either(it.assertions[1], |mut context, side| {
                    context.apply(it.theorems[side], &[])?;
                    context.prove(it.goal)
                })
            },
        )
    }

    /// The rules all and ex put their quantifier on every assertion. An implication is then used at
    /// the witness of its conclusion's `\forall`, or at that of its premise's `\exists`.
    fn quantify(
        &self,
        proof: &Proof,
        code: Vec<Node>,
        is_universal: bool,
        name: Symbol,
    ) -> Result<Vec<Node>> {
        let mut sets = code.iter().flat_map(|node| &node.edges).flat_map(|edge| &edge.sets);
        if sets.any(|&(_, value)| mentions(value, &[name])) {
            refuse!(self.span(), "a ghost variable depends on `{}`", name.name());
        }
        let theory = self.rules.theory;
        let change =
            |it: &[Term]| theory.quantify(is_universal, name, it[0]).map_err(|it| self.refused(it));
        self.lift(
            proof,
            &[code],
            &[],
            change,
            |Lifting { theorems, assertions, goal, mut context }| {
                let closure = |open: Term, closed: Term| {
                    let quantifier =
                        closed.func().filter(|_| mentions(open, &[name])).and_then(Quantifier::of);
                    quantifier.map(|quantifier| (quantifier, closed))
                };
                let (given, wanted) =
                    (closure(assertions[0], assertions[1]), closure(theorems[0].term(), goal));
                let chooser = if is_universal { &wanted } else { &given };
                let value =
                    chooser.as_ref().map_or(Term::var(name), |(it, call)| it.witness(*call));
                let step =
                    |context: &mut Context, side: Option<(Quantifier, Term)>, is_chooser: bool| {
                        let Some((quantifier, call)) = side else { return Some(()) };
                        let rule = if is_chooser {
                            quantifier.skolemize(call)
                        } else {
                            quantifier.instantiate(call, value)?
                        };
                        let (conclusion, premise) = (rule.conclusion, context.prove(rule.premise)?);
                        context.learn(conclusion, rule.apply(premise));
                        Some(())
                    };
                step(&mut context, given, !is_universal)?;
                context.apply(theorems[0], &[(name, value)])?;
                step(&mut context, wanted, is_universal)?;
                context.prove(goal)
            },
        )
    }
}
