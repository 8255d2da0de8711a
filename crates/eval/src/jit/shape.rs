//! What can be seen in a function's code before it is translated.

use crate::code::{Code, Node, NodeId};
use crate::machine::Machine;
use crate::native::Native;
use crate::word::Word;
use clockstep_kernel::Builtin;

/// The places of the arguments in `(if (zp count) ... (self (- count 1) (cdr list) ...))`, where
/// any others are passed on unchanged. Such a loop can be skipped as `nthcdr` skips it.
pub(super) struct Walk {
    pub(super) count: usize,
    pub(super) list: usize,
}

impl Machine<'_> {
    pub(super) fn calls_itself(&self, procedure: usize) -> bool {
        let this = &self.procedures[procedure];
        let is_it =
            |node: &Node| matches!(node, Node::Call { callee, .. } if callee.0 == this.func);
        this.code.is_some_and(|code| code.nodes.iter().any(is_it))
    }

    pub(super) fn is_native(&self, code: &Code) -> bool {
        matches!(after_guard(code), Node::Native { native, .. } if self.may_answer(native))
    }

    pub(super) fn may_answer(&self, native: &Native) -> bool {
        !matches!(native, Native::Stobj(recognizer, _) if self.stobjs.find(*recognizer).is_none())
    }

    pub(super) fn as_walk(&self, procedure: usize) -> Option<Walk> {
        let (func, code) = (self.procedures[procedure].func, self.procedures[procedure].code?);
        let slot = |id| if let Node::Slot(slot) = code.node(id) { Some(*slot) } else { None };
        let Node::If { test, otherwise, .. } = *code.node(code.root) else { return None };
        let (Node::Call { callee: zp, args: tested, .. }, Node::Call { callee, args, .. }) =
            (code.node(test), code.node(otherwise))
        else {
            return None;
        };
        if callee.0 != func || self.settings.program.entry(zp.0)?.native != Some(Native::Zp) {
            return None;
        }
        let count = slot(tested[0])?;
        let mut changed = (0..args.len()).filter(|&at| at != count && slot(args[at]) != Some(at));
        let (Some(list), None) = (changed.next(), changed.next()) else { return None };
        let (&Node::Binary(add, x, y), &Node::Unary(cdr, rest)) =
            (code.node(args[count]), code.node(args[list]))
        else {
            return None;
        };
        let counts_down = |n, step| slot(n) == Some(count) && fixnum(code, step) == Some(-1);
        let is_walk = (add.builtin, cdr.builtin, slot(rest))
            == (Builtin::Plus, Builtin::Cdr, Some(list))
            && (counts_down(x, y) || counts_down(y, x));
        is_walk.then_some(Walk { count, list })
    }
}

/// A literal, or the negation of one.
fn fixnum(code: &Code, node: NodeId) -> Option<i64> {
    let literal =
        |id| if let Node::Constant(at) = code.node(id) { Some(code.constant(*at)) } else { None };
    match *code.node(node) {
        Node::Unary(operator, x) if operator.builtin == Builtin::Negate => {
            Some(-literal(x)?.as_fixnum()?)
        }
        _ => literal(node).and_then(Word::as_fixnum),
    }
}

fn after_guard(code: &Code) -> &Node {
    match code.node(code.root) {
        Node::If { then, otherwise, .. } if matches!(code.node(*otherwise), Node::Violation(_)) => {
            code.node(*then)
        }
        root => root,
    }
}

/// Whether the body begins with a test of known arguments alone, so that inlining decides it.
pub(super) fn is_decided_by(code: &Code, is_known: impl Fn(usize) -> bool) -> bool {
    let Node::If { test, .. } = *after_guard(code) else { return false };
    let mut pending = vec![test];
    while let Some(node) = pending.pop() {
        match *code.node(node) {
            Node::Slot(slot) if slot < code.arity && !is_known(slot) => return false,
            Node::Slot(_) | Node::Constant(_) | Node::Native { .. } | Node::Violation(_) => {}
            Node::Unary(_, x) => pending.push(x),
            Node::If { test, then, otherwise } => pending.extend([test, then, otherwise]),
            Node::Binary(_, x, y)
            | Node::Or { first: x, second: y }
            | Node::Let { value: x, body: y, .. } => pending.extend([x, y]),
            Node::Call { ref args, .. } => pending.extend(args),
        }
    }
    true
}

/// Whether some call of `procedure` in its own body is not a tail call.
pub(super) fn nests(machine: &Machine, procedure: usize) -> bool {
    let this = &machine.procedures[procedure];
    let is_it = |node: &Node| matches!(node, Node::Call { callee, is_tail: false, .. } if callee.0 == this.func);
    this.code.is_some_and(|code| code.nodes.iter().any(is_it))
}
