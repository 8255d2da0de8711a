//! A program as cut points joined by loop-free paths.

use super::Result;
use super::forms::brief;
use super::layout::{Location, misfit};
use super::nesting;
use super::symbolic::{End, Executor, Path, Until};
use super::tree::Tree;
use clockstep_books::Error;
use clockstep_kernel::{Term, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::convert::Infallible;

/// Tangled code could need exponentially many.
const MOST_PEELINGS: usize = 12;

type Node = (Location, Tree<Edge>);

#[derive(Clone)]
pub struct Edge {
    pub path: Path,
    /// The cut point at which it ends, if the program goes on.
    pub target: Option<usize>,
    /// The values of the variables at its end.
    pub values: Vec<Term>,
}

pub struct Cut {
    pub location: Location,
    pub edges: Tree<Edge>,
    /// The heads of the loops around it, outermost first. A head is not around itself.
    pub enclosing: Vec<usize>,
    pub is_head: bool,
}

/// Cut point 0 is the entry, to which no edge returns. Every edge goes to a later cut point, or to
/// the head of a loop that holds its source.
pub struct Graph {
    pub cuts: Vec<Cut>,
}

impl Graph {
    /// `has_measure` tells which cut points are meant to be heads of loops.
    pub fn new(
        executor: &Executor,
        is_cut: &dyn Fn(&Value) -> bool,
        has_measure: &dyn Fn(&Value) -> bool,
    ) -> Result<Graph> {
        let mut locations = vec![executor.layout.entry()];
        let (mut numbers, mut trees) = (FxHashMap::default(), Vec::new());
        while let Some(location) = locations.get(trees.len()).cloned() {
            let until = Until::CutPoint { is_cut, even_the_first: trees.is_empty() };
            let paths = executor.paths(&location, executor.layout.state(&location), &until)?;
            trees.push(paths.graft(&Ok, &mut |path: &Path| {
                let values = executor.values(path)?;
                let mut target = None;
                if path.end == End::Paused {
                    check_cut_point(executor, path, &values)?;
                    target = Some(*numbers.entry(path.location.clone()).or_insert_with(|| {
                        locations.push(path.location.clone());
                        locations.len() - 1
                    }));
                }
                Ok::<_, Error>(Tree::Leaf(Edge { path: path.clone(), target, values }))
            })?);
        }

        let mut nodes: Vec<Node> = locations.into_iter().zip(trees).collect();
        let mut graph = Graph::ordered(&nodes, has_measure);
        for _ in 0..MOST_PEELINGS {
            let Some(peeled) = graph.peeled() else { break };
            nodes = peeled;
            graph = Graph::ordered(&nodes, has_measure);
        }
        Ok(graph)
    }

    fn ordered(nodes: &[Node], has_measure: &dyn Fn(&Value) -> bool) -> Graph {
        let successors: Vec<Vec<usize>> = nodes.iter().map(|(_, edges)| targets(edges)).collect();
        let order = nesting::order(&successors, &|node| has_measure(&nodes[node].0.pc));
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, it)| places[it.node] = place);
        let cut = |placed: &nesting::Placed| Cut {
            location: nodes[placed.node].0.clone(),
            edges: redirected(&nodes[placed.node].1, &|node| places[node]),
            enclosing: placed.enclosing.iter().map(|node| places[*node]).collect(),
            is_head: placed.is_head,
        };
        Graph { cuts: order.iter().map(cut).collect() }
    }

    /// If some loop is entered other than at its head, the same graph with a copy, outside that loop,
    /// of the way from there to the head.
    fn peeled(&self) -> Option<Vec<Node>> {
        let side_entries = |source: usize| {
            targets(&self.cuts[source].edges).into_iter().filter_map(move |target| {
                let head = self.cuts[target]
                    .enclosing
                    .iter()
                    .find(|head| !self.is_within(source, **head))?;
                Some((*head, target))
            })
        };
        let all: Vec<(usize, usize)> = (0..self.cuts.len()).flat_map(side_entries).collect();
        let head = all.first()?.0;
        let mut pending: Vec<usize> = all.iter().filter(|it| it.0 == head).map(|it| it.1).collect();
        let mut copied = Vec::new();
        while let Some(cut) = pending.pop() {
            if self.cuts[cut].enclosing.contains(&head) && !copied.contains(&cut) {
                copied.push(cut);
                pending.extend(targets(&self.cuts[cut].edges));
            }
        }
        let copy_of =
            |cut| copied.iter().position(|it| *it == cut).map_or(cut, |it| self.cuts.len() + it);
        let node = |cut: usize, is_inside: bool| {
            let Cut { location, edges, .. } = &self.cuts[cut];
            (location.clone(), if is_inside { edges.clone() } else { redirected(edges, &copy_of) })
        };
        let originals = (0..self.cuts.len()).map(|cut| node(cut, self.is_within(cut, head)));
        Some(originals.chain(copied.iter().map(|cut| node(*cut, false))).collect())
    }

    /// Cuts the code at the heads of its loops, which it finds by cutting at every instruction.
    pub fn of_loops(executor: &Executor) -> Result<Graph> {
        let instructions = Graph::new(executor, &|_| true, &|_| false)?;
        let heads = instructions.cuts.into_iter().filter(|cut| cut.is_head);
        let heads: FxHashSet<Value> = heads.map(|cut| cut.location.pc).collect();
        Graph::new(executor, &|pc| heads.contains(pc), &|_| false)
    }

    /// The pcs at which some path is stuck.
    pub fn stuck_pcs(&self) -> Vec<&Value> {
        let paths = self.cuts.iter().flat_map(|cut| cut.edges.leaves()).map(|(_, edge)| &edge.path);
        paths.filter(|path| path.end == End::Stuck).map(|path| &path.location.pc).collect()
    }

    /// Whether a cut point is this one, or lies in the loop that this one heads.
    pub fn is_within(&self, cut: usize, head: usize) -> bool {
        cut == head || self.cuts[cut].enclosing.contains(&head)
    }

    /// For each cut point and variable, whether a path within the cut point's loop changes it.
    pub fn changes(&self, identity: &[Term]) -> Vec<Vec<bool>> {
        let mut changes = vec![vec![false; identity.len()]; self.cuts.len()];
        for (source, cut) in self.cuts.iter().enumerate() {
            for (_, edge) in cut.edges.leaves() {
                let holds_edge =
                    |head: &usize| edge.target.is_some_and(|it| self.is_within(it, *head));
                for head in cut.enclosing.iter().copied().chain([source]).filter(holds_edge) {
                    for (index, value) in edge.values.iter().enumerate() {
                        changes[head][index] |= *value != identity[index];
                    }
                }
            }
        }
        changes
    }
}

fn targets(edges: &Tree<Edge>) -> Vec<usize> {
    edges.leaves().iter().filter_map(|(_, edge)| edge.target).collect()
}

fn redirected(edges: &Tree<Edge>, change: &dyn Fn(usize) -> usize) -> Tree<Edge> {
    let Ok(edges) = edges.graft(&Ok::<_, Infallible>, &mut |edge: &Edge| {
        Ok(Tree::Leaf(Edge { target: edge.target.map(change), ..edge.clone() }))
    });
    edges
}

fn check_cut_point(executor: &Executor, path: &Path, values: &[Term]) -> Result<()> {
    let Location { pc, calls } = &path.location;
    let own_stack = executor.layout.machine().calls;
    if calls.is_some_and(|calls| calls.vars().into_iter().any(|name| Some(name) != own_stack)) {
        let pc = brief(&executor.world, pc);
        return Err(Error::unsupported(format!("the return stack at pc {pc} holds saved values"))
            .note("prove the subroutine with defprogram, and name it in :uses"));
    }
    if executor.fits(path, values)? { Ok(()) } else { Err(misfit(&executor.world, pc)) }
}
