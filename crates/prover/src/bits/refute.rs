//! The engines that a goal's circuit is given to, from the cheapest to the most costly.

use super::bdd::Diagrams;
use super::circuit::Model;
use super::evaluate::Evaluator;
use super::gate::Lit;
use super::solver::{Answer, Effort};
use crate::Reason;
use crate::evidence::Known;
use clockstep_kernel::Term;
use clockstep_kernel::proof::Fact;
use rustc_hash::FxHashMap;

/// The solver gets this long with the circuit as it was built.
const UNSWEPT_STEPS: u64 = 40_000;
/// The most expansions of decision diagrams before sweeping, and after it. The proof of one takes
/// the time of some steps, and about 600 bytes.
const FEW_EXPANSIONS: usize = 60_000;
const MANY_EXPANSIONS: usize = 1_200_000;
const EXPANSION_STEPS: u64 = 12;
/// A word of no more bits is likely to select among others, as the amount of a shift does.
const SELECTOR_WIDTH: usize = 7;

/// A contradiction among the goal's literals or a model of them, if either was found.
pub type Outcome = Option<Result<Fact, Model>>;

/// Literals of the circuit, and for each the fact that it holds.
pub struct Roots {
    pub lits: Vec<Lit>,
    pub known: Vec<Known>,
}

impl Evaluator<'_> {
    pub(super) fn refute_goal(&mut self) -> Result<Result<Fact, Model>, Reason> {
        let mut roots = Roots { lits: self.path.lits.clone(), known: self.path.known.clone() };
        let share = |this: &Self, parts: u64| {
            this.search.step_limit.saturating_sub(this.search.steps) / parts
        };
        if let Some(outcome) = self.by_solver(&roots, UNSWEPT_STEPS)? {
            return Ok(outcome);
        }
        if let Some(outcome) = self.by_diagrams(&roots, FEW_EXPANSIONS) {
            return Ok(outcome);
        }
        roots = self.swept(roots, share(self, 2))?;
        if let Some(absurdity) = roots.known.iter().find_map(Known::absurdity) {
            return Ok(Ok(absurdity));
        }
        if let Some(outcome) = self.by_solver(&roots, share(self, 16))? {
            return Ok(outcome);
        }
        let expansions = MANY_EXPANSIONS.min(share(self, EXPANSION_STEPS) as usize);
        if let Some(outcome) = self.by_diagrams(&roots, expansions) {
            return Ok(outcome);
        }
        let outcome = self.by_solver(&roots, u64::MAX)?;
        outcome.ok_or_else(|| self.search.halted.clone().unwrap_or(Reason::OutOfSteps))
    }

    fn by_solver(&mut self, Roots { lits, known }: &Roots, steps: u64) -> Result<Outcome, Reason> {
        if lits.is_empty() {
            return Ok(Some(Err(Model::new())));
        }
        if let Some(sample) = self.circuit.sample_where(lits) {
            return Ok(Some(Err(self.circuit.model_at(sample))));
        }
        let effort = Effort { window: usize::MAX, steps };
        Ok(match self.circuit.solve(lits, effort, &mut self.search)? {
            Answer::Refuted(refutation) => Some(Ok(refutation.cite(|lit| {
                let place = lits.iter().position(|&it| it == lit).unwrap_or_default();
                known[place].clone().stripped().decision()
            }))),
            Answer::Satisfied(model) => Some(Err(model)),
            Answer::BeyondWindow | Answer::OutOfSteps => None,
        })
    }

    /// The bits of the words are interleaved: first from the highest down, then from the lowest up.
    pub(super) fn by_diagrams(&mut self, roots: &Roots, limit: usize) -> Outcome {
        let inputs = (1..self.circuit.len()).filter(|&node| self.circuit.gate_at(node).is_none());
        let mut inputs: Vec<(usize, (Term, usize))> =
            inputs.map(|it| (it, self.word_and_place(it))).collect();
        let mut widths: FxHashMap<Term, usize> = FxHashMap::default();
        inputs.iter().for_each(|&(_, (word, _))| *widths.entry(word).or_default() += 1);
        let widest = widths.values().copied().max()?;
        for direction in [-1, 1] {
            inputs.sort_by_key(|&(node, (word, place))| {
                let is_selector = widths[&word] <= SELECTOR_WIDTH && 2 * widths[&word] < widest;
                (!is_selector, direction * place as isize, node)
            });
            self.search.spend(self.circuit.len() as u64).then_some(())?;
            let mut diagrams = Diagrams::new(inputs.iter().map(|it| it.0).collect(), limit);
            let outcome = diagrams.refute(&mut self.circuit, &roots.lits, &roots.known);
            let is_proof = matches!(outcome, Some(Ok(_)));
            self.search
                .spend(diagrams.expansions() as u64 * if is_proof { EXPANSION_STEPS } else { 1 });
            if outcome.is_some() {
                return outcome;
            }
        }
        None
    }

    /// The term that an input is a bit of, and which bit.
    fn word_and_place(&self, input: usize) -> (Term, usize) {
        let is_bit = |term: &Term| {
            term.func().is_some_and(|it| [self.rules.even, self.rules.half].contains(&it))
        };
        let (mut word, mut place) = (self.circuit.node_term(input), 0);
        while is_bit(&word) {
            (word, place) = (word.args()[0], place + 1);
        }
        (word, place)
    }

    fn swept(&mut self, Roots { lits, known }: Roots, steps: u64) -> Result<Roots, Reason> {
        // Each is swept as the literal that its fact is about, which may be the opposite one.
        let tests: Vec<Lit> =
            lits.iter().zip(&known).map(|(lit, it)| lit.negated_if(!it.truth)).collect();
        let swept = self.circuit.sweep(&tests, steps, &mut self.search)?;
        let swept = known
            .iter()
            .zip(swept)
            .map(|(it, (lit, step))| (lit.negated_if(!it.truth), it.forward(step)));
        let (lits, known) = swept.filter(|(lit, _)| *lit != Lit::TRUE).unzip();
        Ok(Roots { lits, known })
    }
}
