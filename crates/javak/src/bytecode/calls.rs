//! Which methods may call which, and so which are recursive.

use crate::program::{MethodId, Program};

pub(crate) struct CallGraph {
    /// What each method calls by name.
    pub callees: Vec<Vec<MethodId>>,
    /// No call goes up a level. Methods that may reach each other share one, as do a method and
    /// its overrides.
    pub levels: Vec<usize>,
}

impl CallGraph {
    pub fn new(program: &Program, callees: Vec<Vec<MethodId>>) -> CallGraph {
        let mut links = callees.clone();
        for method in 0..links.len() {
            if let Some(original) = program.overridden(method) {
                links[method].push(original);
                links[original].push(method);
            }
        }
        // Along a link the set of methods in reach shrinks, unless the link lies on a cycle.
        let levels = (0..links.len()).map(|start| reach(&links, start).len()).collect();
        CallGraph { callees, levels }
    }

    pub fn is_recursive(&self, caller: MethodId, callee: MethodId) -> bool {
        self.levels[caller] == self.levels[callee]
    }

    /// The methods that a call of this one may run.
    pub fn reach(&self, program: &Program, start: MethodId) -> Vec<MethodId> {
        let mut links = self.callees.clone();
        for method in 0..links.len() {
            program
                .overridden(method)
                .into_iter()
                .for_each(|original| links[original].push(method));
        }
        reach(&links, start)
    }
}

fn reach(links: &[Vec<MethodId>], start: MethodId) -> Vec<MethodId> {
    let (mut found, mut seen, mut next) = (vec![start], vec![false; links.len()], 0);
    seen[start] = true;
    while let Some(&method) = found.get(next) {
        let unseen = links[method].iter().filter(|&&it| !std::mem::replace(&mut seen[it], true));
        found.extend(unseen);
        next += 1;
    }
    found
}
