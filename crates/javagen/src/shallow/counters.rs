//! Gives the type `long` to a parameter that only counts down, such as the index of an `nth`.
//!
//! If a method only tests a parameter with `zp`, and passes it less one to itself where that test
//! has failed, then it treats all that is not a positive integer as 0. And it cannot tell numbers
//! past the largest `long` apart before it has made that many calls.

use super::program::{MethodId, Node, Op, Program, VariableId};
use super::types::Type;
use crate::natives::COUNTER;
use clockstep_kernel::{Value, with_stack};

struct Candidate {
    method: MethodId,
    position: usize,
    variable: VariableId,
}

impl Candidate {
    fn is_tested_by(&self, node: &Node) -> bool {
        node.is_native("ZP") && node.args[0].op == Op::Variable(self.variable)
    }

    fn is_decremented_by(&self, node: &Node) -> bool {
        let has = |op: Op| node.args.iter().any(|arg| arg.op == op);
        node.is_native("BINARY-+")
            && has(Op::Variable(self.variable))
            && has(Op::Constant(Value::Small(-1)))
    }

    /// How often the node counts down, or `None` if it has another use for the parameter.
    fn steps_in(&self, node: &Node, is_positive: bool) -> Option<usize> {
        if self.is_tested_by(node) {
            return Some(0);
        }
        let steps = |(index, arg): (usize, &Node)| match node.op {
            Op::Call(callee) if (callee, index) == (self.method, self.position) => {
                (is_positive && self.is_decremented_by(arg)).then_some(1)
            }
            Op::If if index == 2 => {
                self.steps_in(arg, is_positive || self.is_tested_by(&node.args[0]))
            }
            _ => self.steps_in(arg, is_positive),
        };
        (node.op != Op::Variable(self.variable)).then_some(())?;
        with_stack(|| node.args.iter().enumerate().map(steps).sum())
    }
}

pub fn narrow(program: &mut Program) {
    let mut counters = vec![Vec::new(); program.methods.len()];
    for (id, method) in program.methods.iter_mut().enumerate() {
        // Callers from outside pass values.
        if program.entries.iter().any(|entry| entry.methods.contains(&id)) {
            continue;
        }
        for (position, (variable, ty)) in method.parameters.iter_mut().enumerate() {
            let candidate = Candidate { method: id, position, variable: *variable };
            if !ty.is_primitive()
                && candidate.steps_in(&method.body, false).is_some_and(|steps| steps > 0)
            {
                *ty = Type::Long(0, i64::MAX);
                counters[id].push(position);
            }
        }
    }
    for (id, method) in program.methods.iter_mut().enumerate() {
        let guard = method.guard.as_mut().map(|(guard, _)| guard);
        let mut pending: Vec<_> = guard.into_iter().chain([&mut method.body]).collect();
        while let Some(node) = pending.pop() {
            if let Op::Call(callee) = node.op
                && callee != id
            {
                for &position in &counters[callee] {
                    let arg = std::mem::replace(
                        &mut node.args[position],
                        Node::leaf(Op::Native(&COUNTER)),
                    );
                    node.args[position].args.push(arg);
                }
            }
            pending.extend(&mut node.args);
        }
    }
}
