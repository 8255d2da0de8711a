//! Literals, the normal form of a gate, and the theorems about each shape of gate.
//!
//! A node of a circuit is a term of which only the truth matters. Its two literals are the terms
//! `(not (not node))` and `(not node)`, which are `t` or `nil` whatever the node is. The only gate
//! is `if` on three literals, so a circuit needs no new variables or definitions.

use crate::derive;
use crate::evidence::{self, Known, Rewritten, by_contradiction, cases};
use crate::terms::with_args;
use clockstep_kernel::proof::{ConvRule, Fact, FactRule};
use clockstep_kernel::{Builtin, Literal, Symbol, Term, Theorem};
use rustc_hash::FxHashMap;
use std::ops::Not;
use std::sync::LazyLock;

/// A node's number, doubled, plus 1 if it is negated. Node 0 is `t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);

    pub fn of(node: usize) -> Lit {
        Lit(2 * node as u32)
    }

    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    /// Its place in a table of all literals.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, condition: bool) -> Lit {
        Lit(self.0 ^ u32::from(condition))
    }

    /// The literal's value, given the node's term.
    pub fn term(self, node: Term) -> Term {
        match (self.node(), self.is_negated()) {
            (0, is_negated) => Term::boolean(!is_negated),
            (_, true) => Builtin::Not.of([node]),
            (_, false) => Builtin::Not.of([Builtin::Not.of([node])]),
        }
    }
}

impl Not for Lit {
    type Output = Lit;
    fn not(self) -> Lit {
        self.negated_if(true)
    }
}

/// The test and the two branches of an `if`.
pub type Gate = [Lit; 3];

/// What a gate simplifies to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Normal {
    Lit(Lit),
    Gate { gate: Gate, is_negated: bool },
}

/// Folds constants and repeats, and writes each conjunction and exclusive or in one way.
pub fn normal([test, then, otherwise]: Gate) -> Normal {
    if test.is_negated() {
        return normal([!test, otherwise, then]);
    }
    let given = |lit: Lit, holds: bool| match lit.node() == test.node() {
        true => Lit::TRUE.negated_if(lit.is_negated() == holds),
        false => lit,
    };
    let and = |a: Lit, b: Lit, is_negated| Normal::Gate {
        gate: [a.min(b), a.max(b), Lit::FALSE],
        is_negated,
    };
    match (given(then, true), given(otherwise, false)) {
        _ if test == Lit::TRUE => Normal::Lit(then),
        (b, c) if b == c => Normal::Lit(b),
        (Lit::TRUE, Lit::FALSE) => Normal::Lit(test),
        (Lit::FALSE, Lit::TRUE) => Normal::Lit(!test),
        (b, Lit::FALSE) => and(test, b, false),
        (b, Lit::TRUE) => and(test, !b, true),
        (Lit::FALSE, c) => and(!test, c, false),
        (Lit::TRUE, c) => and(!test, !c, true),
        (b, c) if b == !c => {
            let other = Lit::of(c.node());
            let (first, second) = (test.min(other), test.max(other));
            Normal::Gate { gate: [first, !second, second], is_negated: c.is_negated() }
        }
        (b, c) => {
            let is_negated = b.is_negated();
            let gate = [test, b.negated_if(is_negated), c.negated_if(is_negated)];
            Normal::Gate { gate, is_negated }
        }
    }
}

/// Tseitin's clauses for a normal gate, each as the literals that cannot all hold.
pub fn conflicts(output: Lit, [a, b, c]: Gate, visit: &mut impl FnMut(&[Lit])) {
    visit(&[a, b, !output]);
    if c == Lit::FALSE {
        visit(&[!a, output]);
        return visit(&[!b, output]);
    }
    visit(&[a, !b, output]);
    visit(&[!a, c, !output]);
    visit(&[!a, !c, output]);
    if b != !c {
        // These follow from the others, but let the solver propagate before it knows the test.
        visit(&[b, c, !output]);
        visit(&[!b, !c, output]);
    }
}

static VARIABLES: LazyLock<[Symbol; 3]> = LazyLock::new(|| ["P", "Q", "R"].map(Symbol::acl2));

/// The nodes of one gate, renumbered from 1 so that gates of one shape look alike.
pub struct Shape {
    nodes: [usize; 3],
    gate: Gate,
}

impl Shape {
    pub fn of(gate: Gate) -> Shape {
        let mut shape = Shape { nodes: gate.map(Lit::node), gate };
        shape.gate = gate.map(|lit| shape.renumber(lit));
        shape
    }

    /// Any node that the gate does not read is taken for its output, and becomes 4.
    fn renumber(&self, lit: Lit) -> Lit {
        let place = self.nodes.iter().position(|&node| node == lit.node()).unwrap_or(3);
        if lit.node() == 0 { lit } else { Lit::of(place + 1).negated_if(lit.is_negated()) }
    }

    pub fn bindings(&self, term_of: impl Fn(usize) -> Term) -> [(Symbol, Term); 3] {
        [0, 1, 2].map(|place| (VARIABLES[place], term_of(self.nodes[place])))
    }

    fn node_pattern(&self, node: usize) -> Term {
        match node {
            0 => Term::t(),
            1..=3 => Term::var(VARIABLES[node - 1]),
            _ => self.gate_pattern(self.gate),
        }
    }

    fn pattern(&self, lit: Lit) -> Term {
        lit.term(self.node_pattern(lit.node()))
    }

    fn gate_pattern(&self, gate: Gate) -> Term {
        Builtin::If.of(gate.map(|lit| self.pattern(lit)))
    }
}

/// Theorems about the variables `P`, `Q` and `R`, each proved by its truth table at first use.
#[derive(Default)]
pub struct Schemas {
    equations: FxHashMap<(Gate, Normal), Theorem>,
    conflicts: FxHashMap<(Gate, Vec<Lit>), Theorem>,
}

impl Schemas {
    /// That a gate of this shape equals its normal form.
    pub fn equation(&mut self, shape: &Shape, normal: Normal) -> &Theorem {
        let normal = match normal {
            Normal::Lit(lit) => Normal::Lit(shape.renumber(lit)),
            Normal::Gate { gate, is_negated } => {
                Normal::Gate { gate: gate.map(|lit| shape.renumber(lit)), is_negated }
            }
        };
        self.equations.entry((shape.gate, normal)).or_insert_with(|| {
            let right = match normal {
                Normal::Lit(lit) => shape.pattern(lit),
                Normal::Gate { gate, is_negated } => {
                    Lit::of(4).negated_if(is_negated).term(shape.gate_pattern(gate))
                }
            };
            tautology(Builtin::Equal.of([shape.gate_pattern(shape.gate), right]))
        })
    }

    /// That these literals, of a gate and its inputs, contradict each other.
    pub fn conflict(&mut self, shape: &Shape, lits: &[Lit]) -> &Theorem {
        let lits = lits.iter().map(|&lit| shape.renumber(lit)).collect();
        self.conflicts.entry((shape.gate, lits)).or_insert_with_key(|(_, lits)| {
            let literal = |lit: &Lit| shape.node_pattern(lit.node()).is(!lit.is_negated());
            let hyps: Vec<Literal> = lits.iter().map(literal).collect();
            let proof = by_truth_table(&hyps, &mut Vec::new());
            derive::check(hyps, &proof).expect("a gate satisfies its clauses")
        })
    }
}

/// Takes a term, where only its truth matters, to its literal.
pub fn as_literal(term: Term) -> Rewritten {
    static DOUBLE_NEGATION: LazyLock<Theorem> = LazyLock::new(|| {
        let p = Term::var(VARIABLES[0]);
        tautology(Builtin::Iff.of([p, Lit::of(1).term(p)]))
    });
    let bindings = [(VARIABLES[0], term)];
    let conv = evidence::apply(&DOUBLE_NEGATION, &bindings, Vec::new(), evidence::KEEP);
    Rewritten::new(Lit::of(1).term(term), conv)
}

/// That a literal's term is exactly `t`, or exactly `nil`, given the truth of its node.
pub fn exact_value(literal: Term, node: &Known) -> Fact {
    match literal.as_builtin() {
        _ if literal == node.term => node.proof.clone(),
        Some((Builtin::Not, &[inner])) => {
            FactRule::Shape(literal, Some(exact_value(inner, node)), None).into()
        }
        _ => evidence::evident(literal),
    }
}

fn tautology(formula: Term) -> Theorem {
    let absurdity = by_truth_table(&[formula.is(false)], &mut Vec::new());
    derive::check(Vec::new(), &by_contradiction(formula.is(true), absurdity).proof)
        .expect("a gate equals its normal form")
}

/// A contradiction among the hypotheses, in each row of the table that starts with `row`.
fn by_truth_table(hyps: &[Literal], row: &mut Vec<bool>) -> Fact {
    let Some(&next) = VARIABLES.get(row.len()) else {
        let clash =
            |hyp: &Literal| Known::assumed(*hyp).forward(value_in(row, hyp.term)).absurdity();
        return hyps.iter().find_map(clash).expect("some hypothesis fails in each row");
    };
    let [if_so, if_not] = [true, false].map(|truth| {
        row.push(truth);
        let proof = by_truth_table(hyps, row);
        row.pop();
        proof
    });
    cases(Term::var(next).is(true), if_so, if_not)
}

fn value_in(row: &[bool], term: Term) -> Rewritten {
    if let Some(place) = VARIABLES.iter().position(|&name| term.as_var() == Some(name)) {
        return Rewritten::decided(&Known::assumed(term.is(row[place])));
    }
    let call = with_args(term, term.args().iter().map(|&arg| value_in(row, arg)));
    match clockstep_kernel::evaluate(call.term, &Default::default(), &mut 100) {
        Ok(value) => call.then(Rewritten::new(Term::quote(value), ConvRule::Evaluate)),
        Err(_) => call,
    }
}
