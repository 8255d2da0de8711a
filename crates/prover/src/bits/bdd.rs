//! Binary decision diagrams, for the circuits that are small that way and hard for the solver:
//! counts, long chains of sums, and products of few bits.
//!
//! A diagram is a nest of `if`s on the inputs, and each step of its making is an instance of
//! Shannon's expansion. It is made without proofs first, so that a failure costs little.

use super::circuit::{Circuit, Model};
use super::gate::Lit;
use crate::derive;
use crate::evidence::{self, KEEP, Known, Rewritten, cases, take_branch};
use clockstep_kernel::proof::{Conv, Fact};
use clockstep_kernel::{Builtin, Symbol, Term, Theorem, bind, with_stack};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// A place in the table of nodes.
type Bdd = u32;
const FALSE: Bdd = 0;
const TRUE: Bdd = 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    /// The place of its input in the order. The constants come after all inputs.
    level: u32,
    high: Bdd,
    low: Bdd,
}

pub struct Diagrams {
    /// The circuit's inputs, from the root of a diagram down.
    order: Vec<usize>,
    nodes: Vec<Node>,
    unique: FxHashMap<Node, Bdd>,
    /// The value of each `if` on three diagrams that has been expanded, and how many may be.
    expanded: FxHashMap<[Bdd; 3], Bdd>,
    limit: usize,
    of_lit: FxHashMap<Lit, Bdd>,
}

impl Diagrams {
    pub fn new(order: Vec<usize>, limit: usize) -> Diagrams {
        let nodes = [FALSE, TRUE].map(|it| Node { level: u32::MAX, high: it, low: it }).to_vec();
        let of_lit = [(Lit::TRUE, TRUE), (Lit::FALSE, FALSE)].into_iter().collect();
        let (unique, expanded) = Default::default();
        let mut diagrams = Diagrams { order, nodes, unique, expanded, limit, of_lit };
        for level in 0..diagrams.order.len() {
            let negation = diagrams.node(Node { level: level as u32, high: FALSE, low: TRUE });
            diagrams.of_lit.insert(!Lit::of(diagrams.order[level]), negation);
        }
        diagrams
    }

    pub fn expansions(&self) -> usize {
        self.expanded.len()
    }

    fn node(&mut self, node: Node) -> Bdd {
        if node.high == node.low {
            return node.high;
        }
        *self.unique.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() as Bdd - 1
        })
    }

    /// The first level of three diagrams, and what they are if its input is true, and if false.
    fn cofactors(&self, parts: [Bdd; 3]) -> (u32, [Bdd; 3], [Bdd; 3]) {
        let [f, g, h] = parts.map(|it| self.nodes[it as usize]);
        let level = f.level.min(g.level).min(h.level);
        let side = |pick: fn(Node) -> Bdd| {
            parts.map(|it| {
                Some(self.nodes[it as usize]).filter(|it| it.level == level).map_or(it, pick)
            })
        };
        (level, side(|node| node.high), side(|node| node.low))
    }

    fn ite(&mut self, parts: [Bdd; 3]) -> Option<Bdd> {
        match parts {
            [TRUE, result, _] | [FALSE, _, result] => return Some(result),
            [_, then, otherwise] if then == otherwise => return Some(then),
            _ if let Some(&known) = self.expanded.get(&parts) => return Some(known),
            _ if self.expanded.len() >= self.limit => return None,
            _ => {}
        }
        let (level, high, low) = self.cofactors(parts);
        let (high, low) = with_stack(|| Some((self.ite(high)?, self.ite(low)?)))?;
        let result = self.node(Node { level, high, low });
        self.expanded.insert(parts, result);
        Some(result)
    }

    /// Whether a literal is made from its node's gate, and not from the opposite literal.
    fn gate_of(circuit: &Circuit, lit: Lit) -> Option<[Lit; 3]> {
        circuit.gate_at(lit.node()).filter(|_| !lit.is_negated())
    }

    fn of(&mut self, circuit: &Circuit, lit: Lit) -> Option<Bdd> {
        if let Some(&known) = self.of_lit.get(&lit) {
            return Some(known);
        }
        let parts = with_stack(|| match Diagrams::gate_of(circuit, lit) {
            Some([a, b, c]) => {
                Some([self.of(circuit, a)?, self.of(circuit, b)?, self.of(circuit, c)?])
            }
            None => Some([self.of(circuit, !lit)?, FALSE, TRUE]),
        })?;
        let result = self.ite(parts)?;
        self.of_lit.insert(lit, result);
        Some(result)
    }

    /// A contradiction among literals, each of which is known, or a model of them. `None` if the
    /// diagrams grow past the limit.
    pub fn refute(
        &mut self,
        circuit: &mut Circuit,
        lits: &[Lit],
        known: &[Known],
    ) -> Option<Result<Fact, Model>> {
        let mut all = TRUE;
        for &lit in lits {
            let next = self.of(circuit, lit)?;
            all = self.ite([all, next, FALSE])?;
        }
        if all != FALSE {
            return Some(Err(self.model(all)));
        }
        let (terms, expansions, of_lit) = Default::default();
        let mut proofs = Proofs { diagrams: self, circuit, terms, expansions, of_lit };
        let (mut all, mut holds) =
            (TRUE, Known::new(Term::t(), true, evidence::evident(Term::t())));
        for (&lit, known) in lits.iter().zip(known) {
            let next = proofs.diagrams.of_lit[&lit];
            let literal = proofs.circuit.term(lit);
            let is_true = super::gate::exact_value(literal, &known.clone().stripped());
            let next_holds = Known::new(literal, true, is_true)
                .forward(Rewritten::new(proofs.term(next), proofs.lit(lit)));
            let both = Builtin::If.of([holds.term, next_holds.term, Term::nil()]);
            let (step, both_hold) =
                (proofs.ite([all, next, FALSE]), next_holds.backward(both, take_branch(&holds)));
            all = proofs.diagrams.ite([all, next, FALSE])?;
            holds = both_hold.forward(Rewritten::new(proofs.term(all), step));
        }
        holds.absurdity().map(Ok)
    }

    fn model(&self, mut bdd: Bdd) -> Model {
        let mut model = Model::new();
        while bdd != TRUE {
            let Node { level, high, low } = self.nodes[bdd as usize];
            model.push(Lit::of(self.order[level as usize]).negated_if(low != FALSE));
            bdd = if low == FALSE { high } else { low };
        }
        model
    }
}

static VARIABLES: LazyLock<[Symbol; 7]> =
    LazyLock::new(|| ["V", "F1", "G1", "H1", "F0", "G0", "H0"].map(Symbol::acl2));

/// `(equal (if v x x) x)`, with `F1` for `x`.
static REDUCTION: LazyLock<Theorem> = LazyLock::new(|| {
    let [v, x, ..] = VARIABLES.map(Term::var);
    by_cases_on_v(Builtin::If.of([v, x, x]), x, |taken| [taken, KEEP])
});

/// Shannon's expansion of an `if`, by the set of its arguments that start with the test `V`.
static EXPANSIONS: LazyLock<[Theorem; 8]> = LazyLock::new(|| {
    let vars = VARIABLES.map(Term::var);
    std::array::from_fn(|set| {
        let splits = |place: usize| set >> place & 1 == 1;
        let high = [0, 1, 2].map(|it| vars[1 + it]);
        let low = [0, 1, 2].map(|it| if splits(it) { vars[4 + it] } else { high[it] });
        let whole = [0, 1, 2].map(|it| {
            if splits(it) { Builtin::If.of([vars[0], high[it], low[it]]) } else { high[it] }
        });
        let expansion = Builtin::If.of([vars[0], Builtin::If.of(high), Builtin::If.of(low)]);
        by_cases_on_v(Builtin::If.of(whole), expansion, |taken| {
            let args = (0..3).map(|it| if splits(it) { taken.clone() } else { KEEP }).collect();
            [evidence::args(args), taken]
        })
    })
});

/// An equation whose sides become the same by these steps, given the step that decides `V`.
fn by_cases_on_v(left: Term, right: Term, steps: impl Fn(Conv) -> [Conv; 2]) -> Theorem {
    let (v, equation) = (Term::var(VARIABLES[0]), Builtin::Equal.of([left, right]));
    let [if_so, if_not] = [true, false].map(|truth| {
        let side =
            if right.args().is_empty() { right } else { right.args()[2 - usize::from(truth)] };
        let same = Builtin::Equal.of([side, side]);
        let steps = evidence::args(steps(take_branch(&Known::assumed(v.is(truth)))).into());
        Known::new(same, true, evidence::evident(same)).backward(equation, steps).proof
    });
    derive::check(Vec::new(), &cases(v.is(true), if_so, if_not)).expect("a law of if")
}

/// The steps from the circuit to diagrams that have been made already.
struct Proofs<'p, 'a> {
    diagrams: &'p mut Diagrams,
    circuit: &'p mut Circuit<'a>,
    terms: FxHashMap<Bdd, Term>,
    expansions: FxHashMap<[Bdd; 3], Conv>,
    of_lit: FxHashMap<Lit, Conv>,
}

impl Proofs<'_, '_> {
    fn input(&self, level: u32) -> Term {
        self.circuit.node_term(self.diagrams.order[level as usize])
    }

    fn term(&mut self, bdd: Bdd) -> Term {
        if bdd <= TRUE {
            return Term::boolean(bdd == TRUE);
        }
        if let Some(&known) = self.terms.get(&bdd) {
            return known;
        }
        let Node { level, high, low } = self.diagrams.nodes[bdd as usize];
        let term =
            with_stack(|| Builtin::If.of([self.input(level), self.term(high), self.term(low)]));
        self.terms.insert(bdd, term);
        term
    }

    fn reduction(&mut self, test: Term, branch: Bdd) -> Conv {
        evidence::apply(
            &REDUCTION,
            &bind(&*VARIABLES, &[test, self.term(branch)]),
            Vec::new(),
            KEEP,
        )
    }

    /// From the `if` on the terms of three diagrams, to the term of its own.
    fn ite(&mut self, parts: [Bdd; 3]) -> Conv {
        static TAKEN: LazyLock<Conv> = LazyLock::new(|| evidence::branches(KEEP, KEEP, KEEP));
        match parts {
            [TRUE | FALSE, ..] => return TAKEN.clone(),
            [test, then, otherwise] if then == otherwise => {
                let test = self.term(test);
                return self.reduction(test, then);
            }
            _ if let Some(known) = self.expansions.get(&parts) => return known.clone(),
            _ => {}
        }
        let (level, high, low) = self.diagrams.cofactors(parts);
        let set = (0..3).filter(|&it| high[it] != low[it]).map(|it| 1 << it).sum::<usize>();
        let mut bindings = vec![(VARIABLES[0], self.input(level))];
        for place in 0..3 {
            bindings.push((VARIABLES[1 + place], self.term(high[place])));
            if high[place] != low[place] {
                bindings.push((VARIABLES[4 + place], self.term(low[place])));
            }
        }
        // The kernel remembers a shared step only once the substitution has been applied.
        let mut side = |parts: [Bdd; 3]| match with_stack(|| self.ite(parts)) {
            step if parts[0] <= TRUE => step,
            step => evidence::then(KEEP, step),
        };
        let sides = evidence::args(vec![KEEP, side(high), side(low)]);
        let mut step = evidence::apply(&EXPANSIONS[set], &bindings, Vec::new(), sides);
        if let (Some(high), Some(low)) = (self.diagrams.ite(high), self.diagrams.ite(low))
            && high == low
        {
            step = evidence::then(step, self.reduction(self.input(level), high));
        }
        self.expansions.insert(parts, step.clone());
        step
    }

    /// From the term of a literal to that of its diagram.
    fn lit(&mut self, lit: Lit) -> Conv {
        if lit.node() == 0 {
            return KEEP;
        }
        if let Some(known) = self.of_lit.get(&lit) {
            return known.clone();
        }
        let gate = self.circuit.gate_at(lit.node());
        // That a gate's positive literal is the gate itself.
        let mut unwrapping = |gate| self.circuit.gate(gate).1.conv;
        let step = match gate {
            None if lit.is_negated() => evidence::open(KEEP),
            Some(gate) if !lit.is_negated() => {
                let unwrapping = unwrapping(gate);
                let unwrapped = evidence::reverse(self.circuit.node_term(lit.node()), unwrapping);
                let inputs = with_stack(|| gate.map(|it| self.lit(it)));
                let ite = self.ite(gate.map(|it| self.diagrams.of_lit[&it]));
                evidence::then(evidence::then(unwrapped, evidence::args(inputs.into())), ite)
            }
            _ => {
                // The term is `not` of the opposite literal's, or of the gate that equals that.
                let wrapping = gate.map_or(KEEP, unwrapping);
                let opposite = evidence::then(wrapping, with_stack(|| self.lit(!lit)));
                let opened = evidence::then(evidence::args(vec![opposite]), evidence::open(KEEP));
                evidence::then(opened, self.ite([self.diagrams.of_lit[&!lit], FALSE, TRUE]))
            }
        };
        self.of_lit.insert(lit, step.clone());
        step
    }
}
