//! Moves parts of large bodies into methods of their own.
//!
//! The JVM refuses a method of 64 KB and does not optimise one of 8 KB, and `javac` overflows its
//! stack on deep nesting.

use super::program::{MAX_PARAMETERS, Method, MethodId, Node, Op, Program, VariableId};
use super::types::Type;
use crate::Result;
use crate::source::Source;
use clockstep_kernel::with_stack;
use std::collections::BTreeSet;

/// All in nodes, none of which takes more than about a dozen bytes.
const COMFORTABLE_SIZE: usize = 600;
/// Moving a tail call out of its method turns a loop into recursion, so that is put off.
const LOOP_SIZE: usize = 3_000;
const MAX_SIZE: usize = 4_500;
const WORTH_MOVING: usize = 12;
const MAX_DEPTH: usize = 48;

#[derive(Clone, Copy)]
struct Extent {
    size: usize,
    depth: usize,
    /// Whether it has a call that becomes a turn of the method's loop.
    loops: bool,
}

/// Whether an argument in this position gives its value to the whole.
pub fn is_tail_position(op: &Op, index: usize) -> bool {
    matches!((op, index), (Op::If, 1 | 2) | (Op::Or | Op::Let(_), 1))
}

pub fn split(source: &Source, program: &mut Program) -> Result<()> {
    let mut pieces = Vec::new();
    let count = program.methods.len();
    for (id, method) in program.methods.iter_mut().enumerate() {
        let mut body = std::mem::replace(&mut method.body, Node::leaf(Op::List));
        let mut guard = method.guard.take();
        let mut splitter =
            Splitter { id, method, first_piece: count, pieces: &mut pieces, largest: 0 };
        let guard_size = guard.as_mut().map_or(0, |(guard, _)| splitter.visit(guard, false).size);
        let size = guard_size + splitter.visit(&mut body, true).size;
        if size.max(splitter.largest) > MAX_SIZE {
            let complaint = "has too many variables in use at once to fit the JVM's methods";
            return Err(source
                .refusal(method.func, complaint)
                .note("the deep embedding has no such limit"));
        }
        (method.body, method.guard) = (body, guard);
    }
    program.methods.extend(pieces);
    Ok(())
}

struct Splitter<'a> {
    id: MethodId,
    method: &'a Method,
    first_piece: MethodId,
    pieces: &'a mut Vec<Method>,
    /// The size of the largest piece.
    largest: usize,
}

impl Splitter<'_> {
    fn visit(&mut self, node: &mut Node, is_tail: bool) -> Extent {
        let mut parts = Vec::new();
        for (index, arg) in node.args.iter_mut().enumerate() {
            let is_tail = is_tail && is_tail_position(&node.op, index);
            parts.push(with_stack(|| self.visit(arg, is_tail)));
        }
        let mut candidates: Vec<usize> = (0..parts.len()).collect();
        candidates.sort_by_key(|&index| (parts[index].loops, std::cmp::Reverse(parts[index].size)));
        for index in candidates {
            let (whole, part) = (self.extent(node, &parts, is_tail), parts[index]);
            let limit = if part.loops { LOOP_SIZE } else { COMFORTABLE_SIZE };
            let is_too_large = whole.size > limit && part.size >= WORTH_MOVING;
            if is_too_large || part.depth >= MAX_DEPTH {
                parts[index] = self.move_out(&mut node.args[index], part);
            }
        }
        self.extent(node, &parts, is_tail)
    }

    fn extent(&self, node: &Node, parts: &[Extent], is_tail: bool) -> Extent {
        // What follows a `let`, or an `if` that returns, is not nested in it.
        let is_flat =
            matches!(node.op, Op::Let(_)) || (is_tail && matches!(node.op, Op::If | Op::Or));
        let depth = |(index, part): (usize, &Extent)| {
            part.depth + usize::from(!is_flat || index + 1 < parts.len())
        };
        Extent {
            size: 1 + parts.iter().map(|part| part.size).sum::<usize>(),
            depth: parts.iter().enumerate().map(depth).max().unwrap_or(0),
            loops: (is_tail && node.op == Op::Call(self.id)) || parts.iter().any(|part| part.loops),
        }
    }

    fn move_out(&mut self, node: &mut Node, extent: Extent) -> Extent {
        let mut free = BTreeSet::new();
        add_free_variables(node, &mut free);
        if free.len() > MAX_PARAMETERS || free.len() + 1 >= extent.size {
            return extent;
        }
        let args = free.iter().map(|&id| Node::leaf(Op::Variable(id))).collect();
        let call = Node { op: Op::Call(self.first_piece + self.pieces.len()), args };
        let known = |id| self.method.parameters.iter().copied().find(|&(known, _)| known == id);
        self.pieces.push(Method {
            func: self.method.func,
            name: format!("{}Part", self.method.name),
            purpose: String::new(),
            parameters: free.iter().map(|&id| known(id).unwrap_or((id, Type::Value))).collect(),
            guard: None,
            body: std::mem::replace(node, call),
            result: Type::Never,
        });
        self.largest = self.largest.max(extent.size);
        Extent { size: 1 + free.len(), depth: 1, loops: false }
    }
}

fn add_free_variables(node: &Node, free: &mut BTreeSet<VariableId>) {
    with_stack(|| node.args.iter().for_each(|arg| add_free_variables(arg, free)));
    match node.op {
        Op::Variable(id) => _ = free.insert(id),
        Op::Let(id) => _ = free.remove(&id),
        _ => {}
    }
}
