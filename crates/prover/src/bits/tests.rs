//! The engines against truth tables, and the kernel against refutations that have been altered.

use super::bdd::Diagrams;
use super::circuit::Circuit;
use super::gate::Lit;
use super::replay::{Origin, Refutation, Trace};
use super::solver::{Answer, Effort, Finding};
use crate::Database;
use crate::evidence::Known;
use crate::search::Search;
use clockstep_kernel::proof::{FactRule, Relation};
use clockstep_kernel::{Checker, Refusal, Symbol, Term, Types};
use fastrand::Rng;

const INPUTS: usize = 6;
const WHOLE: Effort = Effort { window: usize::MAX, steps: u64::MAX };

/// A circuit, with the truth table of each node.
struct Sample<'a> {
    circuit: Circuit<'a>,
    search: Search<'a>,
    tables: Vec<u64>,
}

impl Sample<'_> {
    fn table(&self, lit: Lit) -> u64 {
        if lit.is_negated() { !self.tables[lit.node()] } else { self.tables[lit.node()] }
    }

    fn rows_where(&self, lits: &[Lit]) -> u64 {
        lits.iter().fold(u64::MAX, |rows, &lit| rows & self.table(lit))
    }

    fn gate(&mut self, gate: [Lit; 3]) -> Lit {
        let lit = self.circuit.gate(gate).0;
        self.extend_tables();
        let [a, b, c] = gate.map(|it| self.table(it));
        assert_eq!(self.table(lit), (a & b) | (!a & c));
        lit
    }

    fn extend_tables(&mut self) {
        for node in self.tables.len()..self.circuit.len() {
            let [a, b, c] = self.circuit.gate_at(node).unwrap().map(|it| self.table(it));
            self.tables.push((a & b) | (!a & c));
        }
    }

    /// The function with this table, as a tree of choices on the first `inputs`.
    fn tree(&mut self, table: u64, inputs: usize) -> Lit {
        let Some(last) = inputs.checked_sub(1) else {
            return Lit::FALSE.negated_if(table & 1 == 1);
        };
        let branches = [table >> (1 << last), table].map(|half| self.tree(half, last));
        self.gate([Lit::of(inputs), branches[0], branches[1]])
    }

    fn assumed(&self, lit: Lit) -> Known {
        Known::assumed(self.circuit.term(lit).is(true))
    }
}

/// Gives each of so many random circuits to `test`, with two literals that compute one function in
/// different ways.
fn for_circuits(count: u64, test: impl Fn(&mut Sample, [Lit; 2], &mut Rng)) {
    let (checker, database) = (Checker::default(), Database::default());
    let mut tested = 0;
    for seed in 0..count {
        let (mut random, mut circuit) = (Rng::with_seed(seed), Circuit::new(&checker));
        let mut tables = vec![u64::MAX];
        for input in 0..INPUTS {
            circuit.input(Term::var(Symbol::acl2(&format!("X{input}"))));
            tables.push((0..64).filter(|row| row >> input & 1 == 1).map(|row| 1 << row).sum());
        }
        let search = Search::new(&database, &(), &checker.packages);
        let mut sample = Sample { circuit, search, tables };
        for _ in 0..60 {
            let nodes = sample.circuit.len() as u32;
            sample.gate(
                [(); 3].map(|()| Lit::of(random.u32(..nodes) as usize).negated_if(random.bool())),
            );
        }
        let first = Lit::of(sample.circuit.len() - 1);
        let second = sample.tree(sample.table(first), INPUTS);
        if second.node() != 0 && second != first {
            test(&mut sample, [first, second], &mut random);
            tested += 1;
        }
    }
    assert!(tested > count / 2);
}

#[test]
fn the_solver_and_the_diagrams_agree_with_truth_tables() {
    for_circuits(100, |sample, [first, second], random| {
        let other = Lit::of(random.u32(1..first.node() as u32) as usize);
        for roots in [[first, !second], [first, second], [!first, other]] {
            let rows = sample.rows_where(&roots);
            let is_model = |sample: &Sample, model: &[Lit]| sample.rows_where(model) & !rows == 0;
            match sample.circuit.solve(&roots, WHOLE, &mut sample.search).unwrap() {
                Answer::Refuted(_) => assert_eq!(rows, 0),
                Answer::Satisfied(model) => assert!(is_model(sample, &model)),
                _ => panic!("the solver has given up"),
            }
            let known = roots.map(|lit| sample.assumed(lit));
            let mut diagrams = Diagrams::new((1..=INPUTS).collect(), usize::MAX);
            match diagrams.refute(&mut sample.circuit, &roots, &known).unwrap() {
                Ok(absurdity) => {
                    let hyps = known.iter().map(Known::literal).collect();
                    let theorem = sample.circuit.checker.check(hyps, &[], &absurdity).unwrap();
                    assert_eq!((theorem.types(), rows), (Types::EMPTY, 0));
                }
                Err(model) => assert!(is_model(sample, &model)),
            }
        }
    });
}

#[test]
fn sweeping_merges_equal_nodes_and_proves_it() {
    for_circuits(50, |sample, roots, _| {
        let swept = sample.circuit.sweep(&roots, 10_000_000, &mut sample.search).unwrap();
        sample.extend_tables();
        assert_eq!(swept[0].0, swept[1].0);
        for (root, (lit, step)) in roots.into_iter().zip(swept) {
            assert_eq!(sample.table(root), sample.table(lit));
            let known = sample.assumed(root);
            let hyps = vec![known.literal()];
            let proof = FactRule::Forward(known.proof, Relation::Equal, step.conv).into();
            let theorem = sample.circuit.checker.check(hyps, &[], &proof).unwrap();
            assert_eq!(theorem.term(), sample.circuit.term(lit));
        }
    });
}

fn trace(sample: &mut Sample, roots: &[Lit]) -> Trace {
    match sample.circuit.run_solver(roots, WHOLE, &mut sample.search) {
        Finding::Trace(trace) => trace,
        Finding::Answer(_) => panic!("the literals contradict each other"),
    }
}

/// Changes one thing in one learnt clause that the refutation needs.
fn alter(trace: &mut Trace, random: &mut Rng) {
    trace.trim();
    let learnt = trace.0.iter_mut().flatten().filter(|it| matches!(it.origin, Origin::Learnt(_)));
    let mut learnt: Vec<_> = learnt.collect();
    let clause = learnt.swap_remove(random.u32(..learnt.len() as u32) as usize);
    let Origin::Learnt(hints) = &mut clause.origin else { unreachable!() };
    let hint = random.u32(..hints.len() as u32) as usize;
    match (random.u8(..4), &mut clause.conflict[..]) {
        (0, [lit, ..]) => *lit = !*lit,
        (1, [_, rest @ ..]) => clause.conflict = rest.to_vec().into(),
        (2, _) => hints[hint] = random.u32(..=hints[hint] + 100),
        _ => *hints = [&hints[..hint], &hints[hint + 1..]].concat().into(),
    }
}

#[test]
fn an_altered_refutation_is_refused_or_still_right() {
    let outcomes = std::cell::RefCell::new(Vec::<Result<Refutation, Refusal>>::new());
    for_circuits(40, |sample, [first, second], random| {
        for _ in 0..10 {
            let mut trace = trace(sample, &[first, !second]);
            alter(&mut trace, random);
            let outcome = sample.circuit.replay(trace, &[first, !second]);
            assert!(outcome.iter().all(|refutation| sample.rows_where(&refutation.lits) == 0));
            outcomes.borrow_mut().push(outcome);
        }
    });
    let outcomes = outcomes.into_inner();
    assert!(outcomes.iter().filter(|it| it.is_err()).count() > outcomes.len() / 2);
}

#[test]
fn the_refutation_of_one_question_is_refused_for_another() {
    for_circuits(40, |sample, [first, second], _| {
        let trace = trace(sample, &[first, !second]);
        assert!(sample.circuit.replay(trace, &[first, second]).is_err());
    });
}
