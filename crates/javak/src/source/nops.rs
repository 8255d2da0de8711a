//! The removal of `nop`s, and the translation of a whole method.

use super::translate::{Edge, Node, Target};
use super::{Proof, SourceLogic};
use crate::bytecode::{Loop, Outline, Sets};
use crate::problem::Result;
use crate::program::Instruction;
use crate::reasoning::{assumed, cite, conclude};
use clockstep_kernel::{Symbol, Term, Theorem, lookup};

/// A method's code, with its assertions and the reasons for their implications.
#[derive(Clone, Default)]
pub(crate) struct Translation {
    pub code: Vec<Instruction>,
    pub outline: Outline,
    pub reasons: Vec<Theorem>,
}

impl SourceLogic<'_> {
    /// From `first`, and `second` whose hypothesis it proves once `place` is applied to that.
    fn chain(
        &self,
        first: &Theorem,
        second: &Theorem,
        place: impl Fn(Term) -> Term,
    ) -> Result<Theorem> {
        let hyps: Vec<Term> = first.hyps().iter().map(|hyp| hyp.term).collect();
        let mut names: Vec<Symbol> = [second.hyps()[0].term.vars(), second.term().vars()].concat();
        names.sort_unstable();
        names.dedup();
        let placed = names.into_iter().map(|name| (name, place(Term::var(name))));
        let bindings: Vec<_> = placed.filter(|&(name, term)| term != Term::var(name)).collect();
        let premise = cite(first, &[], hyps.iter().map(|&hyp| assumed(hyp, true)).collect());
        let (goal, fact) =
            (second.term().substitute(&bindings), cite(second, &bindings, vec![premise]));
        conclude(&self.rules.theory.kernel, &hyps, goal, fact).map_err(|it| self.refused(it))
    }

    /// Extends an edge through the `nop` at which it arrives, all but its target.
    fn extend(&self, edge: &mut Edge, nop: &Node, apply: impl Fn(Term) -> Term) -> Result<()> {
        let Edge { sets, reason, .. } = &nop.edges[0];
        if sets.is_empty() && reason.term() == nop.assertion {
            return Ok(());
        }
        edge.reason = self.chain(&edge.reason, reason, |it| apply(it.substitute(&edge.sets)))?;
        let later: Sets =
            sets.iter().map(|&(ghost, value)| (ghost, value.substitute(&edge.sets))).collect();
        edge.sets.retain(|&(ghost, _)| lookup(&later, ghost).is_none());
        edge.sets.extend(later);
        Ok(())
    }

    /// The same code with a `nop` at its head and no other. A `nop`'s implication moves into every
    /// edge that leads to it, so none needs a neighbour of a special form.
    pub(super) fn with_one_nop(&self, pre: Term, mut code: Vec<Node>) -> Result<Vec<Node>> {
        code.insert(0, self.plain_nop(pre, pre)?);
        let is_gone = |index: usize, node: &Node| index > 0 && node.instruction == Instruction::Nop;
        let (gone, kept): (Vec<usize>, Vec<usize>) =
            (0..code.len()).partition(|&it| is_gone(it, &code[it]));
        // From the last, so that a run of them is crossed in one step.
        for &index in gone.iter().rev().chain(&kept) {
            let mut node = code[index].clone();
            let transfers = self.rules.transfers(&node.instruction);
            for (edge, transfer) in node.edges.iter_mut().zip(transfers) {
                let Target::By(offset) = edge.target else { continue };
                let target = index.wrapping_add_signed(offset);
                if let Some(nop) = code.get(target).filter(|it| is_gone(target, it)) {
                    self.extend(edge, nop, |it| transfer.apply(it))?;
                }
                let [from, to] =
                    [index, target].map(|it| kept.partition_point(|&known| known < it) as isize);
                edge.target = Target::By(to - from);
            }
            code[index] = node;
        }
        Ok(code
            .into_iter()
            .enumerate()
            .filter(|(index, it)| !is_gone(*index, it))
            .map(|it| it.1)
            .collect())
    }

    /// The implementation rule: the body's code and an `end_method`. The proofs that the contract
    /// gives the body's precondition, and follows from its postcondition, are made here.
    pub fn implementation(
        &self,
        body: &Proof,
        keeps_nops: bool,
        is_entered: bool,
    ) -> Result<Translation> {
        let mut code = self.translate(body)?;
        if let Some(exit) = body.exit.filter(|&exit| exit != body.post) {
            code.push(self.plain_nop(body.post, exit)?);
        }
        let assertion = body.exit.unwrap_or(body.post);
        let guards = vec![self.implication(assertion, self.rules.postcondition(self.method))?];
        code.push(Node {
            assertion,
            instruction: Instruction::EndMethod,
            edges: Vec::new(),
            guards,
            closes: None,
        });
        let head = if keeps_nops {
            self.plain_nop(body.pre, body.pre)?
        } else {
            code = self.with_one_nop(body.pre, code)?;
            code.remove(0)
        };
        let mut translation = Translation::of(code);
        if is_entered {
            let on_entry = |term| self.rules.on_entry(self.method, term);
            let entered =
                self.implication(self.rules.precondition(self.method), on_entry(body.pre))?;
            translation.reasons.push(self.chain(&entered, &head.edges[0].reason, on_entry)?);
        }
        translation.outline.entry = head.edges[0].sets.clone();
        Ok(translation)
    }
}

impl Translation {
    pub fn of(code: Vec<Node>) -> Translation {
        let (mut translation, last) = (Translation::default(), code.len().saturating_sub(1));
        code.into_iter().enumerate().for_each(|(index, node)| translation.push(node, index, last));
        translation
    }

    fn push(&mut self, mut node: Node, index: usize, last: usize) {
        if let (Some(jump), Some(edge)) = (node.instruction.jump_mut(), node.edges.last()) {
            *jump = match edge.target {
                Target::By(offset) => index.wrapping_add_signed(offset),
                Target::Exit => last,
            };
            self.outline.loops.extend(node.closes.map(|ghost| Loop {
                start: *jump,
                end: index,
                ghost,
            }));
        }
        self.code.push(node.instruction);
        self.outline.assertions.push(node.assertion);
        let (sets, reasons): (_, Vec<_>) =
            node.edges.into_iter().map(|it| (it.sets, it.reason)).unzip();
        self.outline.sets.push(sets);
        self.reasons.extend(reasons.into_iter().chain(node.guards));
    }
}
