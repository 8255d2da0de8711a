//! The control structure of a compiled function: tests, inlining, loops and calls.
//!
//! A tail call is a jump to a copy of its callee within the same function, so mutual recursion is
//! a loop too, and one mark of the heap serves for all of it.

use super::emit::{Emitter, Operand, Outcomes, Path};
use super::runtime::{self, FAILED, Failure, SIGNAL_BIT};
use super::{Backend, module, shape};
use crate::code::{Callee, Code, Node, NodeId};
use crate::heap::NURSERY;
use crate::machine::Machine;
use crate::word::Word;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Block, Function, InstBuilder, MemFlagsData, Value};
use cranelift_codegen::isa::CallConv;
use std::mem::offset_of;

/// Sizes in nodes: of what is always inlined, of what may be unrolled, and of what may be inlined.
const TINY: usize = 16;
const SMALL: usize = 60;
const MEDIUM: usize = 400;
/// Nodes' worth of code after which inlining stops; twice as much, for tiny functions.
const BUDGET: usize = 4_000;
const INLINE_DEPTH: usize = 32;
/// Copies of a body within itself: when constants decide it, and otherwise.
const UNROLLED: usize = 10;
const NESTED: usize = 5;
/// A list this long that is built for a tail call is taken for a record, such as a machine's state.
const RECORD: usize = 3;

/// One copy of a function's body.
pub(super) struct Frame<'a> {
    pub(super) procedure: usize,
    pub(super) code: &'a Code,
    pub(super) slots: Vec<Operand>,
}

/// A body that tail calls jump to.
struct Loop {
    procedure: usize,
    /// For each argument, how many conses along its spine are passed as their parts, unbuilt.
    spines: Vec<usize>,
    /// Takes the top at which to collect, then the parts of the arguments.
    body: Block,
    /// The same, but first collects if that is due.
    header: Option<Block>,
}

struct Translator<'t, 'a> {
    emit: Emitter,
    machine: &'t mut Machine<'a>,
    backend: &'t mut Backend,
    root: usize,
    loops: Vec<Loop>,
    /// The procedures whose bodies are being translated, outermost first.
    inlining: Vec<usize>,
    /// The part of the budget that went on things other than instructions.
    charged: usize,
    /// The top of the heap on entry, and the top at which the current loop collects.
    mark: Value,
    next_collection: Value,
    makes_calls: bool,
}

pub(super) fn function(machine: &mut Machine, backend: &mut Backend, root: usize) -> Function {
    let arity = machine.procedures[root].func.arity();
    let (mut function, entry, params) = module::begin(backend.module.signature(1 + arity));
    let helper = function.import_signature(backend.module.signature(1 + runtime::ARITY));
    let cold_call =
        module::import(&mut function, backend.cold_call, cold_signature(&backend.module), false);
    let (mut emit, mut path) =
        (Emitter::new(function, params[0], helper, cold_call), Path::new(entry, false));

    let stack = emit.at(&path).ins().get_stack_pointer(I64);
    let limit = emit.field(&path, offset_of!(Machine, stack_limit));
    let has_room = emit.at(&path).ins().icmp(IntCC::UnsignedGreaterThan, stack, limit);
    emit.ensure(&mut path, has_room, Failure::TooDeep);
    let mark = emit.field(&path, offset_of!(Machine, heap.top));
    let next_collection = emit.at(&path).ins().iadd_imm_u(mark, NURSERY as i64);

    let (loops, inlining) = (Vec::new(), Vec::new());
    let mut translator = Translator {
        emit,
        machine,
        backend,
        root,
        loops,
        inlining,
        charged: 0,
        mark,
        next_collection,
        makes_calls: false,
    };
    let body = translator.add_loop(root, vec![0; arity]).body;
    translator.emit.jump(path, body, &[&[next_collection], &params[1..]].concat());
    translator.bodies();
    translator.emit.function
}

/// That of [`Backend::cold_call`]: the helper's parameters, then its address.
pub(super) fn cold_signature(module: &module::Module) -> cranelift_codegen::ir::Signature {
    let mut signature = module.signature(2 + runtime::ARITY);
    (signature.call_conv, signature.returns) = (CallConv::PreserveAll, Vec::new());
    signature
}

impl<'a> Translator<'_, 'a> {
    /// Nodes that constants decide cost nothing. Others come to about three instructions.
    fn spent(&self) -> usize {
        self.charged + self.emit.function.dfg.num_insts() / 3
    }

    fn add_loop(&mut self, procedure: usize, spines: Vec<usize>) -> &mut Loop {
        let parts: usize = spines.iter().map(|spine| spine + 1).sum();
        let body = self.emit.block(1 + parts, false).0.block;
        self.loops.push_mut(Loop { procedure, spines, body, header: None })
    }

    /// Translates the loops, which may add more, and then the return that they share.
    fn bodies(&mut self) {
        let (mut results, mut done) = (Vec::new(), 0);
        while let Some(&Loop { procedure, body, .. }) = self.loops.get(done) {
            let (mut path, params) =
                (Path::new(body, false), self.emit.function.dfg.block_params(body).to_vec());
            self.next_collection = params[0];
            let flag = self
                .emit
                .constant(&path, self.machine.settings.interrupt.as_ptr().expose_provenance());
            let flag = self.emit.at(&path).ins().atomic_load(I8, MemFlagsData::trusted(), flag);
            let may_go_on = self.emit.compare(&path, IntCC::Equal, flag, 0);
            self.emit.ensure(&mut path, may_go_on, Failure::Interrupted);
            let mut parts = params[1..].iter().copied();
            let args = self.loops[done]
                .spines
                .iter()
                .map(|&spine| Operand::zip(spine, &mut parts))
                .collect();
            results.extend(self.body(path, procedure, args, true));
            done += 1;
        }
        let Some((mut path, result)) = self.emit.join(results) else { return };
        let result = self.emit.word(&mut path, &result);
        if self.makes_calls {
            let threshold = self.emit.at(&path).ins().iadd_imm_u(self.mark, NURSERY as i64);
            let (unchanged, collected, words) = self.collect(path, threshold, &[result]);
            self.emit.at(&collected).ins().return_(&words[1..]);
            path = unchanged;
        }
        self.emit.at(&path).ins().return_(&[result]);
    }

    /// The paths that do not and do collect, and on the second the next threshold and the roots.
    fn collect(
        &mut self,
        path: Path,
        threshold: Value,
        roots: &[Value],
    ) -> (Path, Path, Vec<Value>) {
        let top = self.emit.field(&path, offset_of!(Machine, heap.top));
        let is_early =
            self.emit.at(&path).ins().icmp(IntCC::UnsignedLessThanOrEqual, top, threshold);
        let (unchanged, path) = self.emit.split(path, is_early, true);
        let saved = self.emit.spill(&path, roots);
        let next =
            self.emit.call_unchecked(&path, runtime::collect, roots.len(), &[saved, self.mark]);
        let moved = (0..roots.len() as i32).map(|place| self.emit.load(&path, saved, 8 * place));
        let words = [next].into_iter().chain(moved).collect();
        (unchanged, path, words)
    }

    fn body(
        &mut self,
        path: Path,
        procedure: usize,
        mut slots: Vec<Operand>,
        is_tail: bool,
    ) -> Outcomes {
        let code = self.machine.procedures[procedure].code.expect("only code is translated");
        slots.resize(code.slot_count, Operand::Constant(Word::NIL));
        self.charged += 1;
        self.inlining.push(procedure);
        let outcomes = self.node(path, &mut Frame { procedure, code, slots }, code.root, is_tail);
        self.inlining.pop();
        outcomes.unwrap_or_default()
    }

    /// `None`, here and below, if no path gets through.
    fn value(
        &mut self,
        path: Path,
        frame: &mut Frame<'a>,
        node: NodeId,
    ) -> Option<(Path, Operand)> {
        let outcomes = self.node(path, frame, node, false)?;
        self.emit.join(outcomes)
    }

    fn branch(
        &mut self,
        paths: Vec<Path>,
        frame: &mut Frame<'a>,
        node: NodeId,
        is_tail: bool,
    ) -> Outcomes {
        // Small code gets a copy for the rare paths, so that the usual ones keep what they know.
        let is_copied = frame.code.nodes.len() <= SMALL
            && (self.inlining.len() == 1 || self.machine.is_native(frame.code));
        let (cold, usual) = paths.into_iter().partition(|path| is_copied && path.is_cold);
        let copies = [usual, cold].into_iter().filter_map(|paths| {
            let path = self.emit.merge(paths)?;
            self.node(path, frame, node, is_tail)
        });
        copies.flatten().collect()
    }

    fn node(
        &mut self,
        mut path: Path,
        frame: &mut Frame<'a>,
        node: NodeId,
        is_tail: bool,
    ) -> Option<Outcomes> {
        Some(match *frame.code.node(node) {
            Node::Constant(index) => vec![(path, Operand::Constant(frame.code.constant(index)))],
            Node::Slot(slot) => vec![(path, frame.slots[slot].clone())],
            Node::If { test, then, otherwise } => {
                let tested = self.node(path, frame, test, false)?;
                let mut branches = self.emit.test(tested);
                if let Node::Violation(_) = frame.code.node(otherwise) {
                    branches.no.iter_mut().for_each(|path| self.emit.make_cold(path));
                }
                let mut outcomes = self.branch(branches.yes, frame, then, is_tail);
                outcomes.extend(self.branch(branches.no, frame, otherwise, is_tail));
                outcomes
            }
            Node::Or { first, second } => {
                let (mut outcomes, mut failures) = (Vec::new(), Vec::new());
                for (path, operand) in self.node(path, frame, first, false)? {
                    let branches = self.emit.test(vec![(path, operand.clone())]);
                    outcomes.extend(branches.yes.into_iter().map(|path| (path, operand.clone())));
                    failures.extend(branches.no);
                }
                outcomes.extend(self.branch(failures, frame, second, is_tail));
                outcomes
            }
            Node::Let { slot, value, body } => {
                (path, frame.slots[slot]) = self.value(path, frame, value)?;
                self.node(path, frame, body, is_tail)?
            }
            Node::Unary(ref operator, x) => {
                let outcomes = self.node(path, frame, x, false)?;
                self.emit.unary(operator, outcomes)?
            }
            Node::Binary(ref operator, x, y) => {
                let (path, x) = self.value(path, frame, x)?;
                let (path, y) = self.value(path, frame, y)?;
                self.emit.binary(path, operator, x, y)
            }
            Node::Call { callee, ref args, .. } => {
                let is_loop = is_tail && self.is_loop(callee);
                let calls = self.arguments(path, frame, args, is_loop);
                calls
                    .into_iter()
                    .flat_map(|(path, args)| self.call(path, callee, args, is_tail))
                    .collect()
            }
            Node::Native { ref native, .. } if self.machine.may_answer(native) => {
                self.emit.native(path, native, frame, self.machine)
            }
            Node::Native { otherwise, .. } => self.node(path, frame, otherwise, is_tail)?,
            Node::Violation(_) => {
                let args = &frame.slots[..frame.code.arity];
                self.emit.leave(path, runtime::violation, frame.procedure, args);
                return None;
            }
        })
    }

    fn is_loop(&mut self, callee: Callee) -> bool {
        let procedure = self.machine.link(callee);
        self.loops.iter().any(|known| known.procedure == procedure)
    }

    /// The values of a call's arguments. For a loop, the paths on which one is a record stay apart.
    fn arguments(
        &mut self,
        path: Path,
        frame: &mut Frame<'a>,
        args: &[NodeId],
        is_loop: bool,
    ) -> Vec<(Path, Vec<Operand>)> {
        let mut calls = vec![(path, Vec::new())];
        for &arg in args {
            let may_part = is_loop && calls.len() == 1;
            for (path, before) in std::mem::take(&mut calls) {
                let outcomes = self.node(path, frame, arg, false).unwrap_or_default();
                let (records, others) = outcomes
                    .into_iter()
                    .partition(|(_, value)| may_part && value.spine() >= RECORD);
                for (path, value) in
                    [records, others].into_iter().filter_map(|it| self.emit.join(it))
                {
                    calls.push((path, [&before[..], &[value]].concat()));
                }
            }
        }
        calls
    }

    fn call(
        &mut self,
        mut path: Path,
        callee: Callee,
        args: Vec<Operand>,
        is_tail: bool,
    ) -> Outcomes {
        let procedure = self.machine.link(callee);
        // A callee that cannot be lowered is an error only if the call is reached.
        let Some(code) = self.machine.code(procedure).ok().flatten() else {
            return vec![self.emit.interpret(path, procedure, &args)];
        };
        if self.should_inline(&path, procedure, code, &args, is_tail) {
            return self.body(path, procedure, args, is_tail);
        }
        let mut outcomes = Vec::new();
        if let Some(walk) = self.machine.as_walk(procedure)
            && code.nodes.len() <= SMALL
            && !path.is_cold
            && self.spent() < BUDGET
            && !self.inlining.contains(&procedure)
        {
            let mut others = Vec::new();
            if let Some((path, rest)) =
                self.emit.walk(path, &args[walk.count], &args[walk.list], &mut others)
            {
                let mut args = args.clone();
                (args[walk.count], args[walk.list]) = (Operand::Constant(Word::ZERO), rest);
                outcomes = self.body(path, procedure, args, is_tail);
            }
            let Some(other) = self.emit.merge(others) else { return outcomes };
            path = other;
        }
        match is_tail {
            true => self.tail_call(path, procedure, code, &args),
            false => outcomes.extend(self.direct_call(path, procedure, &args)),
        }
        outcomes
    }

    fn should_inline(
        &self,
        path: &Path,
        procedure: usize,
        code: &Code,
        args: &[Operand],
        is_tail: bool,
    ) -> bool {
        let (size, machine) = (code.nodes.len(), &*self.machine);
        let copies = self.inlining.iter().filter(|&&outer| outer == procedure).count();
        if self.inlining.len() > INLINE_DEPTH || self.spent() > 2 * BUDGET {
            return false;
        }
        if machine.is_native(code) {
            return copies == 0;
        }
        let fits = |limit| !path.is_cold && size <= limit && self.spent() + size <= BUDGET;
        if copies == 0 && !machine.calls_itself(procedure) {
            return (size <= TINY && !path.is_cold) || (fits(MEDIUM) && machine.is_warm(procedure));
        }
        let is_known = |place: usize| !matches!(args[place], Operand::Dynamic(_));
        let is_unrolled = copies < UNROLLED && shape::is_decided_by(code, is_known);
        let is_nested = procedure == self.root
            && copies < NESTED
            && !is_tail
            && shape::nests(machine, procedure);
        fits(SMALL) && (is_unrolled || is_nested)
    }

    /// The best loop for these arguments. A procedure has at most two: one plain, one for records.
    fn find_loop(&mut self, procedure: usize, code: &Code, args: &[Operand]) -> Option<usize> {
        let is_plain = |spines: &[usize]| spines.iter().all(|&spine| spine == 0);
        let spines: Vec<usize> =
            args.iter().map(|arg| if arg.spine() >= RECORD { arg.spine() } else { 0 }).collect();
        let is_rival = |known: &Loop| {
            known.procedure == procedure && is_plain(&known.spines) == is_plain(&spines)
        };
        let size = code.nodes.len();
        if !self.loops.iter().any(is_rival)
            && self.spent() + size <= BUDGET / 2
            && self.machine.is_warm(procedure)
        {
            // Paying now keeps a large clique from being admitted whole.
            self.charged += size;
            self.add_loop(procedure, spines.clone());
        }
        let suits = |known: &Loop| {
            known.procedure == procedure && known.spines.iter().zip(&spines).all(|(a, b)| a <= b)
        };
        let suitable = self.loops.iter().enumerate().filter(|(_, known)| suits(known));
        suitable.max_by_key(|(_, known)| !is_plain(&known.spines)).map(|(place, _)| place)
    }

    fn tail_call(&mut self, mut path: Path, procedure: usize, code: &Code, args: &[Operand]) {
        let Some(place) = self.find_loop(procedure, code, args) else {
            // Calls that only go up in this order cannot fill the stack. Whatever signal the callee
            // gives is for our caller.
            let mut rest = Some(path);
            if let Some(path) = rest.take_if(|_| procedure > self.root) {
                let called;
                (called, rest) = self.call_compiled(path, procedure, args);
                if let Some((path, result)) = called {
                    self.emit.at(&path).ins().return_(&[result]);
                }
            }
            if let Some(path) = rest {
                self.emit.leave(path, runtime::tail_call, procedure, args);
            }
            return;
        };
        let mut parts = Vec::new();
        args.iter()
            .zip(&self.loops[place].spines)
            .for_each(|(arg, &spine)| arg.unzip(spine, &mut parts));
        let words = [vec![self.next_collection], self.emit.words(&mut path, &parts)].concat();
        let header = self.loops[place].header.unwrap_or_else(|| {
            let (header, params) = self.emit.block(words.len(), false);
            let (unchanged, collected, moved) =
                self.collect(header.clone(), params[0], &params[1..]);
            self.emit.jump(unchanged, self.loops[place].body, &params);
            self.emit.jump(collected, self.loops[place].body, &moved);
            *self.loops[place].header.insert(header.block)
        });
        self.emit.jump(path, header, &words);
    }

    /// The path on which the procedure's machine code was called, with the answer, and the path on
    /// which it has none. Code that it gets later is found through its profile.
    fn call_compiled(
        &mut self,
        mut path: Path,
        procedure: usize,
        args: &[Operand],
    ) -> (Option<(Path, Value)>, Option<Path>) {
        if (path.is_cold && procedure != self.root) || !self.machine.is_compilable(procedure) {
            return (None, Some(path));
        }
        let words = [vec![self.emit.machine], self.emit.words(&mut path, args)].concat();
        let signature = self.backend.module.signature(words.len());
        let (call, uncompiled) = match self.backend.function(self.machine, procedure) {
            Some(id) => {
                let is_near = procedure == self.root;
                let callee = module::import(&mut self.emit.function, id, signature, is_near);
                (self.emit.at(&path).ins().call(callee, &words), None)
            }
            None => {
                let cell =
                    self.machine.procedures[procedure].profile.address.get_or_insert_default();
                let cell = self.emit.constant(&path, cell.as_ptr().expose_provenance());
                let address = self.emit.load(&path, cell, 0);
                let uncompiled;
                (path, uncompiled) = self.emit.split(path, address, true);
                let signature = self.emit.function.import_signature(signature);
                (
                    self.emit.at(&path).ins().call_indirect(signature, address, &words),
                    Some(uncompiled),
                )
            }
        };
        (Some((path, self.emit.function.dfg.first_result(call))), uncompiled)
    }

    fn direct_call(
        &mut self,
        path: Path,
        procedure: usize,
        args: &[Operand],
    ) -> Option<(Path, Operand)> {
        self.makes_calls = true;
        let (called, uncompiled) = self.call_compiled(path, procedure, args);
        let mut outcomes =
            Vec::from_iter(uncompiled.map(|path| self.emit.interpret(path, procedure, args)));
        if let Some((path, result)) = called {
            let either = self.emit.at(&path).ins().bor_imm_u(result, SIGNAL_BIT as i64);
            let is_value = self.emit.compare(&path, IntCC::NotEqual, either, FAILED.0 as i64);
            let (path, mut signalled) = self.emit.split(path, is_value, true);
            let finished = self.emit.call(&mut signalled, runtime::finish_call, 0, &[result]);
            outcomes.extend([
                (path, Operand::Dynamic(result)),
                (signalled, Operand::Dynamic(finished)),
            ]);
        }
        self.emit.join(outcomes)
    }
}
