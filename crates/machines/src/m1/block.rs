//! Translates runs of stack instructions into fewer operations on registers.
//!
//! The registers hold the locals, then the scratch values, then the constants.

use super::engine::LOCALS_LIMIT;
use super::program::{Opcode, Program, position};
use clockstep_kernel::Value;

/// Bounds a block, and so the scratch registers: no instruction needs more than three.
const LONGEST: u64 = 64;
/// The size of numbers is checked between blocks, and each product can double it.
const MOST_PRODUCTS: usize = 2;
pub(super) const SCRATCH: usize = 3 * LONGEST as usize;

pub(super) type Register = u32;

#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
}

impl Arithmetic {
    pub fn of(opcode: Opcode) -> Arithmetic {
        match opcode {
            Opcode::Iadd => Arithmetic::Add,
            Opcode::Isub => Arithmetic::Subtract,
            _ => Arithmetic::Multiply,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Operation {
    Add { to: Register, left: Register, right: Register },
    Subtract { to: Register, left: Register, right: Register },
    Multiply { to: Register, left: Register, right: Register },
    Copy { to: Register, from: Register },
    Pop { to: Register },
    Push { from: Register },
}

/// Instructions up to a conditional jump, following unconditional ones.
pub(super) struct Block {
    pub operations: Box<[Operation]>,
    pub steps: u64,
    /// How many locals exist afterwards, at least.
    pub locals: usize,
    pub test: Register,
    pub if_zero: usize,
    pub otherwise: usize,
}

struct Builder<'a> {
    registers: &'a mut Vec<Value>,
    operations: Vec<Operation>,
    /// Values that are on the machine's stack, but not yet on the real one.
    pending: Vec<Register>,
    first_scratch: Register,
    next_scratch: Register,
}

impl Builder<'_> {
    fn scratch(&mut self) -> Register {
        self.next_scratch += 1;
        self.next_scratch - 1
    }

    fn constant(&mut self, value: Value) {
        self.pending.push(self.registers.len() as Register);
        self.registers.push(value);
    }

    fn pop(&mut self) -> Register {
        self.pending.pop().unwrap_or_else(|| {
            let to = self.scratch();
            self.operations.push(Operation::Pop { to });
            to
        })
    }

    fn compute(&mut self, arithmetic: Arithmetic) {
        let (right, left, to) = (self.pop(), self.pop(), self.scratch());
        self.operations.push(match arithmetic {
            Arithmetic::Add => Operation::Add { to, left, right },
            Arithmetic::Subtract => Operation::Subtract { to, left, right },
            Arithmetic::Multiply => Operation::Multiply { to, left, right },
        });
        self.pending.push(to);
    }

    fn store(&mut self, local: Register) {
        let from = self.pop();
        for index in 0..self.pending.len() {
            if self.pending[index] == local {
                self.pending[index] = self.scratch();
                self.operations.push(Operation::Copy { to: self.pending[index], from: local });
            }
        }
        // A scratch value is read once, so the operation that made it can write the local instead.
        match self.operations.last_mut() {
            Some(
                Operation::Add { to, .. }
                | Operation::Subtract { to, .. }
                | Operation::Multiply { to, .. }
                | Operation::Pop { to },
            ) if *to == from && from >= self.first_scratch => *to = local,
            _ => self.operations.push(Operation::Copy { to: local, from }),
        }
    }
}

/// The block that starts at `pc`, or `None` if the instruction there must be interpreted.
pub(super) fn compile(
    program: &Program,
    mut pc: usize,
    local_count: usize,
    registers: &mut Vec<Value>,
) -> Option<Block> {
    let first_scratch = local_count as Register;
    let (operations, pending) = (Vec::new(), Vec::new());
    let mut builder =
        Builder { registers, operations, pending, first_scratch, next_scratch: first_scratch };
    let (mut steps, mut products, mut locals, mut branch) = (0, 0, 0, None);
    while let Some(instruction) = program.instructions().get(pc)
        && steps < LONGEST
        && branch.is_none()
    {
        let local = position(&instruction.operand);
        let offset = instruction.operand.as_small().and_then(|offset| isize::try_from(offset).ok());
        let target = offset.and_then(|offset| pc.checked_add_signed(offset));
        let target = target.filter(|target| *target < program.instructions().len());
        let mut next = pc + 1;
        match (instruction.opcode, target) {
            (Some(Opcode::Iconst), _) => builder.constant(instruction.operand.clone()),
            (Some(Opcode::Iload), _) if local < local_count => {
                builder.pending.push(local as Register);
            }
            (Some(Opcode::Iload), _) => builder.constant(Value::NIL),
            (Some(Opcode::Istore), _) if local < LOCALS_LIMIT => {
                builder.store(local as Register);
                locals = locals.max(local + 1);
            }
            (Some(Opcode::Imul), _) if products == MOST_PRODUCTS => break,
            (Some(opcode @ (Opcode::Iadd | Opcode::Isub | Opcode::Imul)), _) => {
                products += usize::from(opcode == Opcode::Imul);
                builder.compute(Arithmetic::of(opcode));
            }
            (Some(Opcode::Goto), Some(target)) => next = target,
            (Some(Opcode::Ifeq), Some(target)) => branch = Some((builder.pop(), target)),
            _ => break,
        }
        (pc, steps) = (next, steps + 1);
    }
    let Builder { mut operations, pending, .. } = builder;
    operations.extend(pending.into_iter().map(|from| Operation::Push { from }));
    let (test, if_zero) = branch.unwrap_or((first_scratch, pc));
    let operations = operations.into();
    (steps > 0).then_some(Block { operations, steps, locals, test, if_zero, otherwise: pc })
}
