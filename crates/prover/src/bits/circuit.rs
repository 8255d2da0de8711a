//! A circuit with no two gates alike, and its values on sample inputs.

use super::gate::{self, Gate, Lit, Normal, Schemas, Shape};
use super::replay::Memory;
use super::sweep::Equality;
use crate::evidence::{self, KEEP, Rewritten};
use clockstep_kernel::{Builtin, Checker, Literal, Term};
use fastrand::Rng;
use rustc_hash::FxHashMap;

/// A node's values on the samples, 64 to a word.
pub type Signature = [u64; WORDS];
const WORDS: usize = 32;
/// The words that stay random. The solver's models are written over the others in turn.
pub const RANDOM_WORDS: usize = 6;
/// The samples that one model becomes: itself, and others that differ from it in one input.
const MODEL_SAMPLES: usize = 16;

/// The true literals of some inputs.
pub type Model = Vec<Lit>;

struct Node {
    term: Term,
    /// The terms of its two literals.
    literals: [Term; 2],
    /// `None` for an input.
    gate: Option<Gate>,
}

pub struct Circuit<'a> {
    pub checker: &'a Checker,
    pub schemas: Schemas,
    pub memory: Memory,
    /// What sweeping has proved, by the first node that the merged gate reads.
    pub equalities: FxHashMap<usize, Vec<Equality>>,

    /// Each comes after those that it reads.
    nodes: Vec<Node>,
    lits: FxHashMap<Term, Lit>,
    /// For the nodes up to the last that was asked about.
    signatures: Vec<Signature>,
    random: Rng,
    models: usize,
}

impl<'a> Circuit<'a> {
    pub fn new(checker: &'a Checker) -> Circuit<'a> {
        let literals = [Term::t(), Term::nil()];
        Circuit {
            checker,
            schemas: Schemas::default(),
            memory: Memory::default(),
            equalities: FxHashMap::default(),
            nodes: vec![Node { term: Term::t(), literals, gate: None }],
            lits: literals.into_iter().zip([Lit::TRUE, Lit::FALSE]).collect(),
            signatures: vec![[u64::MAX; WORDS]],
            random: Rng::with_seed(0),
            models: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn gate_at(&self, node: usize) -> Option<Gate> {
        self.nodes[node].gate
    }

    pub fn node_term(&self, node: usize) -> Term {
        self.nodes[node].term
    }

    pub fn term(&self, lit: Lit) -> Term {
        self.nodes[lit.node()].literals[usize::from(lit.is_negated())]
    }

    /// The claim that the literal holds, as one about its node.
    pub fn claim(&self, lit: Lit) -> Literal {
        self.node_term(lit.node()).is(!lit.is_negated())
    }

    /// The literal whose term this is.
    pub fn lit(&self, term: Term) -> Option<Lit> {
        self.lits.get(&term).copied()
    }

    pub fn input(&mut self, term: Term) -> Lit {
        self.node(term, None)
    }

    fn node(&mut self, term: Term, gate: Option<Gate>) -> Lit {
        let negation = Builtin::Not.of([term]);
        if let Some(known) = self.lit(negation) {
            return !known;
        }
        let (lit, literals) = (Lit::of(self.len()), [Builtin::Not.of([negation]), negation]);
        self.lits.extend(literals.into_iter().zip([lit, !lit]));
        self.nodes.push(Node { term, literals, gate });
        lit
    }

    /// The literal that equals an `if` on three literals, and the step from the one to the other.
    pub fn gate(&mut self, gate: Gate) -> (Lit, Rewritten) {
        let normal = gate::normal(gate);
        let lit = match normal {
            Normal::Lit(lit) => lit,
            Normal::Gate { gate, is_negated } => {
                let term = Builtin::If.of(gate.map(|lit| self.term(lit)));
                self.node(term, Some(gate)).negated_if(is_negated)
            }
        };
        let shape = Shape::of(gate);
        let bindings = shape.bindings(|node| self.node_term(node));
        let equation = self.schemas.equation(&shape, normal);
        let conv = evidence::apply(equation, &bindings, Vec::new(), KEEP);
        (lit, Rewritten::new(self.term(lit), conv))
    }

    pub fn signature(&mut self, lit: Lit) -> Signature {
        while self.signatures.len() <= lit.node() {
            let signature = match self.gate_at(self.signatures.len()) {
                Some(gate) => std::array::from_fn(|word| self.output(gate, word)),
                None => std::array::from_fn(|word| self.random_word(word)),
            };
            self.signatures.push(signature);
        }
        std::array::from_fn(|word| self.word(lit, word))
    }

    /// Some words are nearly all ones or all zeros, since long carries are rare otherwise.
    fn random_word(&mut self, word: usize) -> u64 {
        let mut draw = |count| (0..count).fold(u64::MAX, |bits, _| bits & self.random.u64(..));
        match word % RANDOM_WORDS {
            0 | 1 => draw(1),
            2 => draw(3),
            3 => !draw(3),
            4 => draw(5),
            _ => !draw(5),
        }
    }

    fn word(&self, lit: Lit, word: usize) -> u64 {
        let bits = self.signatures[lit.node()][word];
        if lit.is_negated() { !bits } else { bits }
    }

    fn output(&self, gate: Gate, word: usize) -> u64 {
        let [test, then, otherwise] = gate.map(|lit| self.word(lit, word));
        (test & then) | (!test & otherwise)
    }

    /// A word of the signatures and a place in it, where all the literals hold.
    pub fn sample_where(&mut self, lits: &[Lit]) -> Option<(usize, u32)> {
        self.signature(*lits.iter().max()?);
        (0..WORDS).find_map(|word| {
            let common = lits.iter().fold(u64::MAX, |bits, &lit| bits & self.word(lit, word));
            (common != 0).then(|| (word, common.trailing_zeros()))
        })
    }

    pub fn model_at(&self, (word, place): (usize, u32)) -> Model {
        let inputs = (1..self.signatures.len()).filter(|&node| self.gate_at(node).is_none());
        inputs
            .map(Lit::of)
            .map(|lit| lit.negated_if(self.word(lit, word) >> place & 1 == 0))
            .collect()
    }

    /// Makes samples of a model, so that what it has told apart stays apart.
    pub fn add_samples(&mut self, model: &[Lit]) {
        let Some(&last) = model.iter().max() else { return };
        self.signature(last);
        let start = self.models * MODEL_SAMPLES;
        let (word, shift) = (RANDOM_WORDS + start / 64 % (WORDS - RANDOM_WORDS), start % 64);
        self.models += 1;
        let field = ((1 << MODEL_SAMPLES) - 1) << shift;
        for lit in model {
            let bits = &mut self.signatures[lit.node()][word];
            *bits = if lit.is_negated() { *bits & !field } else { *bits | field };
        }
        for place in 1..MODEL_SAMPLES {
            let flipped = model[self.random.u32(..model.len() as u32) as usize];
            self.signatures[flipped.node()][word] ^= 1 << (shift + place);
        }
        for node in 1..self.signatures.len() {
            if let Some(gate) = self.gate_at(node) {
                self.signatures[node][word] = self.output(gate, word);
            }
        }
    }
}
