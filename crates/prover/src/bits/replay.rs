//! The solver's refutation, as theorems of the kernel.
//!
//! A clause is the theorem that the opposites of its literals contradict each other. A learnt one
//! comes with hints, as in LRAT: earlier clauses, each of which has all but one literal decided.
//! That is a split on the last literal, with one case closed by citing the hint. So unit
//! propagation needs no rule of its own.

use super::circuit::Circuit;
use super::gate::{Lit, Shape};
use crate::evidence::{self, Known, cases};
use clockstep_kernel::proof::{Conv, Fact, FactRule};
use clockstep_kernel::{Refusal, Term, Theorem};
use rustc_hash::FxHashMap;

pub enum Origin {
    /// It says that one of the literals in question holds.
    Root,
    /// It is one of the clauses of this node's gate.
    Gate(usize),
    /// An earlier question has proved it.
    Known(Refutation),
    /// It follows by unit propagation from the clauses with these numbers.
    Learnt(Box<[u32]>),
}

pub struct Clause {
    /// Literals that cannot all hold.
    pub conflict: Box<[Lit]>,
    pub origin: Origin,
}

impl Clause {
    pub fn new(conflict: &[Lit], origin: Origin) -> Clause {
        Clause { conflict: conflict.into(), origin }
    }
}

/// The clauses, by the solver's numbers for them.
#[derive(Default)]
pub struct Trace(pub Vec<Option<Clause>>);

impl Trace {
    pub fn add(&mut self, number: u64, clause: Clause) {
        self.0.resize_with(number as usize, || None);
        self.0.push(Some(clause));
    }

    /// Drops the clauses that the first empty one does not rest on.
    pub fn trim(&mut self) {
        let is_empty =
            |clause: &Option<Clause>| clause.as_ref().is_some_and(|it| it.conflict.is_empty());
        self.0.truncate(self.0.iter().position(is_empty).map_or(0, |last| last + 1));
        let mut is_needed = vec![false; self.0.len()];
        is_needed.last_mut().into_iter().for_each(|last| *last = true);
        for (number, clause) in self.0.iter_mut().enumerate().rev() {
            match clause {
                _ if !is_needed[number] => *clause = None,
                Some(Clause { origin: Origin::Learnt(hints), .. }) => {
                    let earlier = hints.iter().map(|&hint| hint as usize).filter(|&it| it < number);
                    earlier.for_each(|hint| is_needed[hint] = true);
                }
                _ => {}
            }
        }
    }
}

/// A theorem whose hypotheses are the claims of these literals, and contradict each other.
#[derive(Clone)]
pub struct Refutation {
    pub lits: Vec<Lit>,
    theorem: Theorem,
}

impl Refutation {
    /// The contradiction, given a step that decides the node of each literal.
    pub fn cite(&self, decision: impl FnMut(Lit) -> Conv) -> Fact {
        let hyps = self.lits.iter().copied().map(decision).collect();
        FactRule::Cite(evidence::cite(&self.theorem, &[], hyps)).into()
    }
}

/// What one replay leaves to the next.
#[derive(Default)]
pub struct Memory {
    /// How many learnt clauses have been proved.
    clauses: u32,
    /// For each literal, the number of the last clause in whose proof it held.
    held_in: Vec<u32>,
    /// For each literal, the step that decides its node where the literal is assumed.
    decisions: Vec<Conv>,
    gate_clauses: FxHashMap<Box<[Lit]>, Refutation>,
}

struct Replay<'c, 'a> {
    circuit: &'c mut Circuit<'a>,
    /// They are taken to hold throughout. A clause that needs one gets it as a hypothesis.
    roots: &'c [Lit],
    proved: Vec<Option<Refutation>>,
    memory: Memory,
}

impl Circuit<'_> {
    /// Has the kernel check each clause that the refutation needs.
    pub fn replay(&mut self, mut trace: Trace, roots: &[Lit]) -> Result<Refutation, Refusal> {
        trace.trim();
        let mut memory = std::mem::take(&mut self.memory);
        memory.held_in.resize(2 * self.len(), 0);
        memory.decisions.resize(2 * self.len(), evidence::KEEP);
        let mut replay = Replay { circuit: self, roots, proved: Vec::new(), memory };
        for clause in trace.0 {
            let proved = match clause {
                Some(Clause { conflict, origin: Origin::Gate(node) }) => {
                    Some(replay.gate_clause(node, conflict)?)
                }
                Some(Clause { origin: Origin::Known(refutation), .. }) => Some(refutation),
                Some(Clause { conflict, origin: Origin::Learnt(hints) }) => {
                    Some(replay.learnt_clause(conflict.into(), &hints)?)
                }
                _ => None,
            };
            replay.proved.push(proved);
        }
        // The newest are freed first, so that no theorem takes a long chain of others with it.
        let refutation = replay.proved.pop().flatten();
        while replay.proved.pop().is_some() {}
        self.memory = replay.memory;
        refutation.ok_or(Refusal::Unproved(Term::nil()))
    }
}

fn decision(decisions: &mut [Conv], circuit: &Circuit, lit: Lit) -> Conv {
    let known = &mut decisions[lit.index()];
    if known.0.is_none() {
        *known = Known::assumed(circuit.claim(lit)).decision();
    }
    known.clone()
}

impl Replay<'_, '_> {
    fn check(&self, lits: Vec<Lit>, proof: &Fact) -> Result<Refutation, Refusal> {
        let hyps = lits.iter().map(|&lit| self.circuit.claim(lit)).collect();
        let theorem = self.circuit.checker.check(hyps, &[], proof)?;
        match theorem.types().is_empty() {
            true => Ok(Refutation { lits, theorem }),
            false => Err(Refusal::NotAbsurd),
        }
    }

    fn gate_clause(&mut self, node: usize, lits: Box<[Lit]>) -> Result<Refutation, Refusal> {
        if let Some(known) = self.memory.gate_clauses.get(&lits) {
            return Ok(known.clone());
        }
        let gate = self.circuit.gate_at(node).ok_or(Refusal::NotAbsurd)?;
        let shape = Shape::of(gate);
        let bindings = shape.bindings(|node| self.circuit.node_term(node));
        let hyps = lits
            .iter()
            .map(|&lit| decision(&mut self.memory.decisions, self.circuit, lit))
            .collect();
        let citation =
            evidence::cite(self.circuit.schemas.conflict(&shape, &lits), &bindings, hyps);
        let proved = self.check(lits.to_vec(), &FactRule::Cite(citation).into())?;
        self.memory.gate_clauses.insert(lits, proved.clone());
        Ok(proved)
    }

    fn learnt_clause(&mut self, mut lits: Vec<Lit>, hints: &[u32]) -> Result<Refutation, Refusal> {
        self.memory.clauses += 1;
        let (now, held_in) = (self.memory.clauses, &mut self.memory.held_in);
        lits.iter().chain(self.roots).for_each(|lit| held_in[lit.index()] = now);
        if let Some(&root) = self.roots.iter().find(|&&root| held_in[(!root).index()] == now) {
            let [holds, fails] = [root, !root].map(|it| Known::assumed(self.circuit.claim(it)));
            lits.extend(
                [root, !root].into_iter().filter(|it| !lits.contains(it)).collect::<Vec<_>>(),
            );
            return self.check(lits, &evidence::meet(holds.proof, fails.proof));
        }

        let (mut splits, mut absurdity) = (Vec::with_capacity(hints.len()), None);
        let mut unused: Vec<Lit> =
            self.roots.iter().copied().filter(|it| !lits.contains(it)).collect();
        for hint in hints.iter().filter_map(|&hint| self.proved.get(hint as usize)?.as_ref()) {
            let open = hint.lits.iter().copied().find(|lit| held_in[lit.index()] != now);
            if open.is_some_and(|lit| held_in[(!lit).index()] == now) {
                continue;
            }
            lits.extend(unused.extract_if(.., |root| hint.lits.contains(root)));
            let cited = hint.cite(|lit| decision(&mut self.memory.decisions, self.circuit, lit));
            let Some(open) = open else {
                absurdity = Some(cited);
                break;
            };
            held_in[(!open).index()] = now;
            splits.push((self.circuit.claim(open), cited));
        }
        // Hints that reach no conflict make a proof of something else, or none.
        let last = absurdity.unwrap_or_else(|| evidence::evident(Term::t()));
        let proof =
            splits.into_iter().rfold(last, |rest, (claim, cited)| cases(claim, cited, rest));
        self.check(lits, &proof)
    }
}
