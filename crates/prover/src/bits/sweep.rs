//! SAT sweeping: rebuilds a circuit from its inputs up, merging the nodes that are proved equal.
//!
//! Two ways to compute a word usually agree at many inner points. Once those are merged, what is
//! left for the solver is small. Samples say which nodes may be equal.

use super::circuit::{Circuit, RANDOM_WORDS};
use super::gate::{Lit, exact_value};
use super::replay::Refutation;
use super::solver::{Answer, Effort};
use crate::evidence::{self, KEEP, Known, Rewritten, cases};
use crate::search::Search;
use clockstep_kernel::proof::{Conv, Fact, FactRule};
use clockstep_kernel::{Builtin, Refusal};
use rustc_hash::FxHashMap;

/// Most equalities follow from the few gates just below, so those are tried first.
const EFFORTS: [Effort; 3] = [
    Effort { window: 16, steps: 5_000 },
    Effort { window: 100, steps: 20_000 },
    Effort { window: 2_500, steps: 150_000 },
];
/// How many earlier nodes one node is compared with.
const CANDIDATES: usize = 3;

/// A gate that was merged into an earlier node. No gate reads it any more, but what it says of
/// its inputs often gives the next equality: in two adders, that the carries agree.
pub struct Equality {
    pub nodes: [usize; 2],
    pub refutations: Vec<Refutation>,
}

enum Comparison {
    Equal(Vec<Refutation>),
    /// The samples now show that.
    Different,
    Unknown,
}

struct Sweep<'s, 'a> {
    circuit: &'s mut Circuit<'a>,
    search: &'s mut Search<'a>,
    /// Past this count of steps, nothing more is merged.
    limit: u64,
    /// The steps that questions without an answer may still take. After that, only the cheap ones
    /// are asked: where two circuits have little in common, none of the others would succeed.
    patience: u64,
    /// What has become of each literal of the old circuit, and of each new node.
    rebuilt: FxHashMap<Lit, (Lit, Conv)>,
    merged: FxHashMap<Lit, (Lit, Conv)>,
    /// The nodes that were kept, by the random part of their signatures. Each is false on the
    /// first sample.
    classes: FxHashMap<[u64; RANDOM_WORDS], Vec<Lit>>,
}

impl<'a> Circuit<'a> {
    /// For each literal an equal one, and the step from the term of the one to that of the other.
    pub fn sweep(
        &mut self,
        roots: &[Lit],
        steps: u64,
        search: &mut Search<'a>,
    ) -> Result<Vec<(Lit, Rewritten)>, Refusal> {
        let mut is_needed = vec![false; self.len()];
        roots.iter().for_each(|root| is_needed[root.node()] = true);
        for node in (0..self.len()).rev() {
            let inputs = self.gate_at(node).filter(|_| is_needed[node]).into_iter().flatten();
            inputs.for_each(|lit| is_needed[lit.node()] = true);
        }
        let (limit, (rebuilt, merged, classes)) = (search.steps + steps, Default::default());
        let mut sweep =
            Sweep { circuit: self, search, limit, patience: steps / 8, rebuilt, merged, classes };
        sweep.keep(Lit::FALSE);
        for node in (1..is_needed.len()).filter(|&node| is_needed[node]) {
            sweep.rebuild(node)?;
        }
        let swept = |root: &Lit| {
            let (lit, conv) = sweep.rebuilt(*root);
            (lit, Rewritten::new(sweep.circuit.term(lit), conv))
        };
        Ok(roots.iter().map(swept).collect())
    }
}

impl Sweep<'_, '_> {
    fn rebuilt(&self, lit: Lit) -> (Lit, Conv) {
        self.rebuilt.get(&lit).cloned().unwrap_or((lit, KEEP))
    }

    /// From the step for a term, the step for its negation.
    fn negation(&mut self, (lit, conv): (Lit, Conv)) -> (Lit, Conv) {
        let (negated, step) = self.circuit.gate([lit, Lit::FALSE, Lit::TRUE]);
        let opened = evidence::then(evidence::args(vec![conv]), evidence::open(KEEP));
        (negated, evidence::then(opened, step.conv))
    }

    fn rebuild(&mut self, node: usize) -> Result<(), Refusal> {
        let Some(gate) = self.circuit.gate_at(node) else {
            self.keep(Lit::of(node));
            return Ok(());
        };
        self.search.spend(10);
        let inputs = gate.map(|lit| self.rebuilt(lit));
        let (lit, step) = self.circuit.gate([inputs[0].0, inputs[1].0, inputs[2].0]);
        let (lit, merging) = self.merge(lit)?;
        if lit != Lit::of(node) {
            let inputs = evidence::args(inputs.into_iter().map(|(_, conv)| conv).collect());
            let conv = evidence::then(evidence::then(inputs, step.conv), merging);
            let negative = self.negation((lit, conv));
            let positive = self.negation(negative.clone());
            self.rebuilt.extend([(Lit::of(node), positive), (!Lit::of(node), negative)]);
        }
        Ok(())
    }

    /// The class of a node, and its literal that belongs there.
    fn class(&mut self, lit: Lit) -> ([u64; RANDOM_WORDS], Lit) {
        let member = lit.negated_if(self.circuit.signature(lit)[0] & 1 == 1);
        let signature = self.circuit.signature(member);
        (std::array::from_fn(|word| signature[word]), member)
    }

    fn keep(&mut self, lit: Lit) {
        let (class, member) = self.class(lit);
        self.classes.entry(class).or_default().push(member);
        self.merged.extend([(lit, (lit, KEEP)), (!lit, (!lit, KEEP))]);
    }

    fn merge(&mut self, lit: Lit) -> Result<(Lit, Conv), Refusal> {
        if let Some(known) = self.merged.get(&lit) {
            return Ok(known.clone());
        }
        let (class, member) = self.class(lit);
        for _ in 0..CANDIDATES {
            let Some(earlier) = self.candidate(&class, member) else { break };
            let other = earlier.negated_if(member != lit);
            match self.compare(lit, other)? {
                Comparison::Equal(refutations) => {
                    for (from, to) in [(lit, other), (!lit, !other)] {
                        let equation = self.equation(from, to, &refutations);
                        self.merged.insert(from, (to, evidence::equate(&equation)));
                    }
                    let equality = Equality { nodes: [lit.node(), other.node()], refutations };
                    if let Some([first, ..]) = self.circuit.gate_at(lit.node()) {
                        self.circuit.equalities.entry(first.node()).or_default().push(equality);
                    }
                    return Ok(self.merged[&lit].clone());
                }
                Comparison::Different => {}
                Comparison::Unknown => break,
            }
        }
        self.keep(lit);
        Ok((lit, KEEP))
    }

    /// The first node of the class that agrees with this one on every sample.
    fn candidate(&mut self, class: &[u64; RANDOM_WORDS], member: Lit) -> Option<Lit> {
        let may_go_on = self.search.steps < self.limit && self.search.halted.is_none();
        let (members, signature) = (self.classes.get(class)?, self.circuit.signature(member));
        self.search.spend(members.len() as u64 / 8);
        members
            .iter()
            .copied()
            .find(|&other| may_go_on && self.circuit.signature(other) == signature)
    }

    fn compare(&mut self, a: Lit, b: Lit) -> Result<Comparison, Refusal> {
        let mut refutations = Vec::new();
        'ways: for roots in [[a, !b], [!a, b]].iter().filter(|it| !it.contains(&Lit::FALSE)) {
            let roots: Vec<Lit> = roots.iter().copied().filter(|&it| it != Lit::TRUE).collect();
            let start = self.search.steps;
            for &effort in &EFFORTS[..if self.patience == 0 { 1 } else { EFFORTS.len() }] {
                match self.circuit.solve(&roots, effort, self.search)? {
                    Answer::Refuted(refutation) => {
                        refutations.push(refutation);
                        continue 'ways;
                    }
                    Answer::Satisfied(model) => {
                        self.circuit.add_samples(&model);
                        self.search.spend(self.circuit.len() as u64 / 16);
                        return Ok(Comparison::Different);
                    }
                    Answer::BeyondWindow | Answer::OutOfSteps => {}
                }
            }
            self.patience = self.patience.saturating_sub(self.search.steps - start);
            return Ok(Comparison::Unknown);
        }
        Ok(Comparison::Equal(refutations))
    }

    /// That two literals are equal, since they can differ in neither way. `b` may be a constant.
    fn equation(&self, a: Lit, b: Lit, refutations: &[Refutation]) -> Known {
        let circuit = &*self.circuit;
        let assumed = |lit: Lit| Known::assumed(circuit.claim(lit));
        let equation = Builtin::Equal.of([circuit.term(a), circuit.term(b)]);
        // The case where `x`, which is `a` or its opposite, holds; and so does `y`, likewise for `b`.
        let case = |x: Lit, y: Lit| -> Fact {
            let applies = |it: &&Refutation| it.lits.iter().all(|lit| [x, y].contains(lit));
            if let Some(refutation) = refutations.iter().find(applies) {
                return refutation.cite(|lit| assumed(lit).decision());
            }
            let left = exact_value(circuit.term(a), &assumed(x));
            let right = (b.node() != 0).then(|| exact_value(circuit.term(b), &assumed(y)));
            FactRule::Shape(equation, Some(left), right).into()
        };
        let given = |x: Lit| match b.node() {
            0 => case(x, Lit::TRUE),
            _ => cases(circuit.claim(b), case(x, b), case(x, !b)),
        };
        Known::new(equation, true, cases(circuit.claim(a), given(a), given(!a)))
    }
}
