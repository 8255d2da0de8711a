//! What holds at each cut point: the user's invariant, and what goes without saying.
//!
//! A loop leaves alone the variables that it never assigns, and cannot undo a fact about earlier
//! values. So an inner invariant need not repeat the outer one, nor any invariant the precondition.

use super::Program;
use super::specification::{Clause, ghosts};
use crate::verify::Result;
use crate::verify::forms::variables;
use crate::verify::graph::Edge;
use crate::verify::symbolic::End;
use clockstep_books::Error;
use clockstep_kernel::{Builtin, Symbol, Term, bind, lookup};

/// Larger values are forgotten, lest they grow along a chain of loops.
const LARGEST_KNOWN: u32 = 40;

/// What follows from the code alone. It speaks only of values at the entry and at the heads of
/// enclosing loops.
#[derive(Clone)]
pub struct Frame {
    /// For each variable, its value.
    pub known: Vec<Option<Term>>,
    pub facts: Vec<Term>,
}

impl Frame {
    fn empty(variables: usize) -> Frame {
        Frame { known: vec![None; variables], facts: Vec::new() }
    }

    fn meet(mut self, other: Frame) -> Frame {
        for (mine, theirs) in self.known.iter_mut().zip(other.known) {
            *mine = mine.filter(|value| Some(*value) == theirs);
        }
        self.facts.retain(|fact| other.facts.contains(fact));
        self
    }

    fn within(mut self, scope: &[Symbol]) -> Frame {
        let is_in_scope = |term: &Term| term.vars().iter().all(|name| scope.contains(name));
        self.known.iter_mut().for_each(|value| *value = value.filter(is_in_scope));
        self.facts.retain(is_in_scope);
        self
    }

    pub fn equations(&self, values: &[Term]) -> Vec<Term> {
        let equation =
            |(value, known): (&Term, &Option<Term>)| Some(Builtin::Equal.of([*value, (*known)?]));
        values.iter().zip(&self.known).filter_map(equation).collect()
    }
}

pub struct Assertion {
    /// The variables, then their values at the head of each enclosing loop.
    pub formals: Vec<Symbol>,
    pub claims: Vec<Clause>,
    pub frame: Frame,
}

impl Program<'_> {
    pub fn infer_assertions(&self) -> Result<Vec<Assertion>> {
        let (cuts, olds) = (&self.graph.cuts, &self.specification.olds);
        let changes = self.graph.changes(&self.executor.layout.identity());
        let mut arriving: Vec<Option<Frame>> = vec![None; cuts.len()];
        let known = variables(olds).into_iter().map(Some).collect();
        arriving[0] = Some(Frame { known, facts: Vec::new() });
        let mut assertions = Vec::new();
        for (index, cut) in cuts.iter().enumerate() {
            let earlier: Vec<Symbol> =
                cut.enclosing.iter().flat_map(|head| self.ghosts(*head)).collect();
            let formals = [&self.executor.layout.variables[..], &earlier].concat();
            let frame = arriving[index].take().unwrap_or_else(|| Frame::empty(olds.len()));
            let mut frame = frame.within(&[&olds[..], &earlier].concat());
            for (value, changes) in frame.known.iter_mut().zip(&changes[index]) {
                *value = value.filter(|_| !changes);
            }
            let claims = self.claims_at(index, &formals)?;
            let assertion = Assertion { formals, claims, frame };

            for (conditions, edge) in cut.edges.leaves() {
                let Some(target) = edge.target else { continue };
                let frame = self.carry(index, &assertion, &conditions, edge);
                let entered = cuts[target].enclosing.iter().copied().chain([target]);
                for cut in entered.filter(|cut| *cut > index) {
                    let so_far = arriving[cut].take();
                    arriving[cut] = so_far.into_iter().chain([frame.clone()]).reduce(Frame::meet);
                }
            }
            assertions.push(assertion);
        }
        Ok(assertions)
    }

    fn claims_at(&self, cut: usize, formals: &[Symbol]) -> Result<Vec<Clause>> {
        let Some(annotation) = self.specification.loop_at(self.pc(cut)).filter(|_| cut > 0) else {
            return Ok(self.specification.requires.clone());
        };
        let is_in_scope =
            |name: &Symbol| formals.contains(name) || self.specification.olds.contains(name);
        let measures =
            annotation.measure.iter().flat_map(|it| it.terms.iter().map(|term| (&it.form, term)));
        let mut terms = annotation.invariant.iter().map(|it| (&it.form, &it.term)).chain(measures);
        match terms.find(|(_, term)| !term.vars().iter().all(is_in_scope)) {
            Some((form, _)) => Err(Error::new("`at` must name a loop around this one").about(form)),
            None => Ok(annotation.invariant.clone()),
        }
    }

    pub fn ghosts(&self, head: usize) -> Vec<Symbol> {
        ghosts(&self.executor, self.pc(head))
    }

    /// What is known at the end of an edge.
    fn carry(
        &self,
        source: usize,
        assertion: &Assertion,
        conditions: &[Term],
        edge: &Edge,
    ) -> Frame {
        let (now, Frame { known, facts }) = (&self.executor.layout.variables, &assertion.frame);
        let mut facts = facts.clone();
        let mut names = known.clone();
        if edge.target.is_some_and(|target| self.graph.cuts[target].enclosing.contains(&source)) {
            let ghosts = variables(&self.ghosts(source));
            facts.extend(assertion.frame.equations(&ghosts));
            names = known.iter().zip(ghosts).map(|(known, ghost)| known.or(Some(ghost))).collect();
        }
        let names: Vec<(Symbol, Term)> =
            now.iter().zip(names).filter_map(|(x, it)| Some((*x, it?))).collect();
        let outputs = self.outputs(edge);
        let in_the_past = |term: &Term| {
            let has_name = |name: &Symbol| !now.contains(name) || lookup(&names, *name).is_some();
            let is_lasting =
                term.vars().iter().all(has_name) && generalized(*term, &outputs) == *term;
            is_lasting.then(|| term.substitute(&names))
        };
        let claims = assertion.claims.iter().map(|clause| &clause.term);
        for fact in claims.chain(conditions).filter_map(in_the_past) {
            if !facts.contains(&fact) {
                facts.push(fact);
            }
        }
        let value = |term| in_the_past(term).filter(|value| value.size() <= LARGEST_KNOWN);
        Frame { known: edge.values.iter().map(value).collect(), facts }
    }

    /// For each variable, its value wherever the program ends, if the code alone tells.
    pub fn known_at_the_end(&self) -> Frame {
        let mut frames = Vec::new();
        for (index, cut) in self.graph.cuts.iter().enumerate() {
            let ends = cut.edges.leaves().into_iter().map(|(_, edge)| edge);
            let ends = ends.filter(|edge| matches!(edge.path.end, End::Halted | End::Returned));
            frames.extend(ends.map(|edge| self.carry(index, &self.assertions[index], &[], edge)));
        }
        let olds = &self.specification.olds;
        frames.into_iter().reduce(Frame::meet).unwrap_or(Frame::empty(olds.len())).within(olds)
    }

    /// The values of the target's formals at the end of an edge.
    pub fn arguments(&self, source: usize, edge: &Edge, target: usize) -> Vec<Term> {
        let earlier = self.graph.cuts[target].enclosing.iter().flat_map(|&head| {
            if head == source {
                self.executor.layout.identity()
            } else if self.graph.is_within(source, head) {
                variables(&self.ghosts(head))
            } else {
                edge.values.clone()
            }
        });
        edge.values.iter().copied().chain(earlier).collect()
    }

    /// A term about the target of an edge, said at its source.
    pub fn at_source(&self, term: Term, source: usize, edge: &Edge, target: usize) -> Term {
        term.substitute(&bind(
            &self.assertions[target].formals,
            &self.arguments(source, edge, target),
        ))
    }

    /// A name for each value that a subroutine returns along an edge.
    pub fn outputs(&self, edge: &Edge) -> Vec<(Symbol, Term)> {
        let package = self.executor.world.package();
        let mut outputs = Vec::new();
        for (number, call) in (1..).zip(&edge.path.calls) {
            let contract = &self.executor.contracts[call.contract];
            for (variable, output) in contract.changed.iter().zip(&contract.outputs) {
                let name = format!("{}@{}-{number}", variable.name(), contract.name.name());
                outputs.push((package.intern(&name), output.substitute(&call.arguments)));
            }
        }
        outputs
    }
}

/// Puts their names in place of the outputs.
pub fn generalized(term: Term, outputs: &[(Symbol, Term)]) -> Term {
    if outputs.is_empty() {
        return term;
    }
    term.replace(&mut |part| {
        outputs.iter().find(|(_, it)| *it == part).map(|(name, _)| Term::var(*name))
    })
}
