//! The SAT solver, which is asked for a model or a refutation and trusted with neither.

use super::circuit::{Circuit, Model};
use super::gate::{self, Gate, Lit};
use super::replay::{Clause, Origin, Refutation, Trace};
use crate::search::Search;
use clockstep_kernel::Refusal;
use rustc_hash::{FxHashMap, FxHashSet};
use varisat::checker::{CheckedProofStep, CheckerData, ProofProcessor};
use varisat::{ExtendFormula, Solver};

/// What it costs to start the solver, to give it a gate, and to learn a clause besides its hints.
const START_STEPS: u64 = 100;
const GATE_STEPS: u64 = 12;
const CLAUSE_STEPS: u64 = 50;

pub enum Answer {
    Refuted(Refutation),
    Satisfied(Model),
    /// The literals can hold as far as the gates in the window go.
    BeyondWindow,
    OutOfSteps,
}

/// What the solver says, before the kernel has seen it.
pub enum Finding {
    Trace(Trace),
    Answer(Answer),
}

/// How much of the circuit the solver sees, and how long it may think.
#[derive(Clone, Copy)]
pub struct Effort {
    pub window: usize,
    pub steps: u64,
}

impl Circuit<'_> {
    /// Whether all the literals can hold. None of them is a constant.
    pub fn solve(
        &mut self,
        roots: &[Lit],
        effort: Effort,
        search: &mut Search,
    ) -> Result<Answer, Refusal> {
        match self.run_solver(roots, effort, search) {
            Finding::Trace(trace) => self.replay(trace, roots).map(Answer::Refuted),
            Finding::Answer(answer) => Ok(answer),
        }
    }

    pub fn run_solver(&self, roots: &[Lit], effort: Effort, search: &mut Search) -> Finding {
        let window = Window::below(self, roots, effort.window);
        let setup = START_STEPS + GATE_STEPS * window.gates.len() as u64;
        if !search.spend(setup.min(effort.steps)) || setup > effort.steps {
            return Finding::Answer(Answer::OutOfSteps);
        }
        let limit = search.steps + (effort.steps - setup).min(search.step_limit);
        let mut given: Vec<Clause> =
            roots.iter().map(|&root| Clause::new(&[!root], Origin::Root)).collect();
        for &(node, gate) in &window.gates {
            let mut add = |lits: &[Lit]| given.push(Clause::new(lits, Origin::Gate(node)));
            gate::conflicts(Lit::of(node), gate, &mut add);
        }
        given
            .extend(window.known.iter().map(|it| Clause::new(&it.lits, Origin::Known(it.clone()))));

        let clauses: Vec<Vec<varisat::Lit>> = given
            .iter()
            .map(|it| it.conflict.iter().map(|&lit| window.outward(!lit)).collect())
            .collect();
        let (given, trace) = (given.into_iter(), Trace::default());
        let mut recorder = Recorder { window: &window, given, trace, search, limit };
        let mut solver = Solver::new();
        solver.add_proof_processor(&mut recorder);
        clauses.iter().for_each(|clause| solver.add_clause(clause));
        let (outcome, model) = (solver.solve(), solver.model());
        drop(solver);

        Finding::Answer(match (outcome, model) {
            (Ok(false), _) => return Finding::Trace(recorder.trace),
            (Ok(true), Some(model)) if window.is_whole => {
                let lits = model.into_iter().map(|lit| window.inward(lit));
                Answer::Satisfied(lits.filter(|lit| self.gate_at(lit.node()).is_none()).collect())
            }
            (Ok(true), _) => Answer::BeyondWindow,
            (Err(_), _) => Answer::OutOfSteps,
        })
    }
}

/// The nodes nearest to some literals. The solver's variables are their places.
#[derive(Default)]
struct Window {
    nodes: Vec<usize>,
    places: FxHashMap<usize, usize>,
    /// The nodes of which the solver is told what they compute. The others are free.
    gates: Vec<(usize, Gate)>,
    known: Vec<Refutation>,
    /// Whether it reaches down to the inputs everywhere.
    is_whole: bool,
}

impl Window {
    fn below(circuit: &Circuit, roots: &[Lit], size: usize) -> Window {
        let (mut window, mut next) = (Window::default(), 0);
        roots.iter().for_each(|&root| window.add(root));
        while let Some(&node) = window.nodes.get(next) {
            if window.gates.len() == size && circuit.gate_at(node).is_some() {
                break;
            }
            window.open(circuit, node);
            next += 1;
        }
        window.is_whole = next == window.nodes.len();

        let is_inside = |lit: &Lit| lit.node() == 0 || window.places.contains_key(&lit.node());
        let nearby = window.nodes.iter().filter_map(|node| circuit.equalities.get(node)).flatten();
        let equalities: Vec<_> = nearby
            .filter(|it| {
                circuit.gate_at(it.nodes[0]).is_some_and(|gate| gate.iter().all(is_inside))
            })
            .collect();
        let mut opened = FxHashSet::default();
        for equality in equalities {
            for node in equality.nodes {
                if window.places.get(&node).is_none_or(|&place| place >= next)
                    && opened.insert(node)
                {
                    window.open(circuit, node);
                }
            }
            window.known.extend_from_slice(&equality.refutations);
        }
        window
    }

    fn open(&mut self, circuit: &Circuit, node: usize) {
        self.add(Lit::of(node));
        if let Some(gate) = circuit.gate_at(node) {
            self.gates.push((node, gate));
            gate.into_iter().for_each(|lit| self.add(lit));
        }
    }

    fn add(&mut self, lit: Lit) {
        if lit.node() != 0 && !self.places.contains_key(&lit.node()) {
            self.places.insert(lit.node(), self.nodes.len());
            self.nodes.push(lit.node());
        }
    }

    fn outward(&self, lit: Lit) -> varisat::Lit {
        varisat::Lit::from_index(self.places[&lit.node()], !lit.is_negated())
    }

    fn inward(&self, lit: varisat::Lit) -> Lit {
        Lit::of(self.nodes[lit.index()]).negated_if(lit.is_negative())
    }
}

/// Keeps each clause that the solver learns, with its hints, and stops it at the budget.
struct Recorder<'r, 'a> {
    window: &'r Window,
    /// The clauses that the solver has yet to acknowledge.
    given: std::vec::IntoIter<Clause>,
    trace: Trace,
    search: &'r mut Search<'a>,
    limit: u64,
}

impl ProofProcessor for Recorder<'_, '_> {
    fn process_step(&mut self, step: &CheckedProofStep, data: CheckerData) -> anyhow::Result<()> {
        match *step {
            CheckedProofStep::AddClause { id, .. }
            | CheckedProofStep::DuplicatedClause { id, .. }
            | CheckedProofStep::TautologicalClause { id, .. } => {
                self.given.next().into_iter().for_each(|clause| self.trace.add(id, clause))
            }
            CheckedProofStep::AtClause { id, clause, propagations, .. } => {
                let denied = |lit: &varisat::Lit| {
                    let var = data.user_from_proof_var(lit.var()).unwrap_or(lit.var());
                    self.window.inward(var.lit(lit.is_negative()))
                };
                let origin = Origin::Learnt(propagations.iter().map(|&id| id as u32).collect());
                self.trace
                    .add(id, Clause { conflict: clause.iter().map(denied).collect(), origin });
                // Most of the solver's time goes to propagation, which grows with the circuit.
                let work = 2 * propagations.len() + self.window.gates.len().isqrt() * 4;
                let may_go_on = self.search.spend(CLAUSE_STEPS + work as u64);
                anyhow::ensure!(may_go_on && self.search.steps <= self.limit, "out of steps");
            }
            _ => {}
        }
        Ok(())
    }
}
