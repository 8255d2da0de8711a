//! The loops of a directed graph, as a weak topological order (Bourdoncle, 1993).

use clockstep_kernel::with_stack;
use rustc_hash::FxHashMap;

/// A node's place. Every edge goes to a later node, or to the head of a loop that holds its source.
pub struct Placed {
    pub node: usize,
    /// The heads of the loops around it, outermost first. A head is not around itself.
    pub enclosing: Vec<usize>,
    pub is_head: bool,
}

/// Orders the nodes of a graph in which node 0 reaches all others. A loop's head is the node by
/// which it is first entered, unless `is_preferred` holds of a node that would otherwise head nothing.
pub fn order(successors: &[Vec<usize>], is_preferred: &dyn Fn(usize) -> bool) -> Vec<Placed> {
    let mut placed = Vec::new();
    let nodes: Vec<usize> = (0..successors.len()).collect();
    place(successors, &nodes, &mut Vec::new(), is_preferred, &mut placed);
    placed
}

fn place(
    successors: &[Vec<usize>],
    nodes: &[usize],
    enclosing: &mut Vec<usize>,
    is_preferred: &dyn Fn(usize) -> bool,
    placed: &mut Vec<Placed>,
) {
    let is_loop = |nodes: &[usize]| nodes.len() > 1 || successors[nodes[0]].contains(&nodes[0]);
    for mut component in components(successors, nodes) {
        let is_head = is_loop(&component);
        // An outer loop that tests at its bottom is first entered at an inner loop's head.
        if component.len() > 1 && is_loop(&component[..1]) {
            let inner = components(successors, &component[1..]);
            let outer = inner.iter().find(|nodes| !is_loop(nodes) && is_preferred(nodes[0]));
            let index = outer.and_then(|outer| component.iter().position(|node| *node == outer[0]));
            component.swap(0, index.unwrap_or(0));
        }
        placed.push(Placed { node: component[0], enclosing: enclosing.clone(), is_head });
        enclosing.push(component[0]);
        with_stack(|| place(successors, &component[1..], enclosing, is_preferred, placed));
        enclosing.pop();
    }
}

/// Tarjan's strongly connected components among `nodes`, sources first. The nodes of each are in
/// the order of their discovery.
fn components(successors: &[Vec<usize>], nodes: &[usize]) -> Vec<Vec<usize>> {
    struct Search<'a> {
        successors: &'a [Vec<usize>],
        /// A node's place on the stack, `usize::MAX` once it is done, `None` before its visit.
        marks: FxHashMap<usize, Option<usize>>,
        stack: Vec<usize>,
        found: Vec<Vec<usize>>,
    }
    fn visit(search: &mut Search, node: usize) -> usize {
        let own = match search.marks.get(&node) {
            Some(None) => search.stack.len(),
            Some(Some(mark)) => return *mark,
            None => return usize::MAX,
        };
        search.marks.insert(node, Some(own));
        search.stack.push(node);
        let successors = &search.successors[node];
        let low =
            successors.iter().fold(own, |low, next| low.min(with_stack(|| visit(search, *next))));
        if low < own {
            return low;
        }
        let component = search.stack.split_off(own);
        search.marks.extend(component.iter().map(|node| (*node, Some(usize::MAX))));
        search.found.push(component);
        usize::MAX
    }
    let marks = nodes.iter().map(|node| (*node, None)).collect();
    let mut search = Search { successors, marks, stack: Vec::new(), found: Vec::new() };
    for node in nodes {
        visit(&mut search, *node);
    }
    search.found.reverse();
    search.found
}
