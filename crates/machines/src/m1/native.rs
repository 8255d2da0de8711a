//! Hot loops as machine code, for as long as their locals are machine words.
//!
//! Blocks that touch the stack, and any block that would overflow, are left to the engine.

use super::block::{Block, Operation, Register};
use clockstep_eval::registers::{self, Compiled, Source};
use clockstep_kernel::Value;
use std::collections::BTreeMap;

/// Visits to a block between attempts to run natively from it.
const PATIENCE: u32 = 20_000;
/// An entry that makes fewer steps than this costs more than it saves.
const WORTHWHILE: u64 = 200;
const MOST_BLOCKS: usize = 200;

/// The loops of a program, by the pc at which they are entered.
#[derive(Default)]
pub(super) struct Loops(Vec<Entry>);

#[derive(Default)]
struct Entry {
    visits: u32,
    compiled: Option<Loop>,
}

struct Loop {
    code: Compiled,
    /// The pc of each block, and then of each exit.
    pcs: Vec<usize>,
    /// The local in each native register.
    locals: Vec<Register>,
    /// How many of the program's blocks were known when it was compiled.
    blocks_known: usize,
    words: Vec<i64>,
}

impl Loops {
    /// Whether to try [`run`](Self::run) at this visit.
    #[inline]
    pub fn visit(&mut self, pc: usize) -> bool {
        if pc >= self.0.len() {
            self.0.resize_with(pc + 1, Entry::default);
        }
        self.0[pc].visits += 1;
        self.0[pc].visits > PATIENCE
    }

    /// Takes some of the `steps` left, perhaps none, and gives the pc after them.
    ///
    /// The first `local_room` registers are the locals.
    pub fn run(
        &mut self,
        pc: usize,
        blocks: &[Option<Block>],
        registers: &mut [Value],
        local_room: usize,
        steps: &mut u64,
    ) -> usize {
        let (entry, before) = (&mut self.0[pc], *steps);
        // After a disappointment, the program may have reached blocks that the loop lacks.
        if entry.visits == PATIENCE + 1 {
            let known = blocks.iter().flatten().count();
            if entry.compiled.as_ref().is_none_or(|compiled| 4 * known > 5 * compiled.blocks_known)
            {
                entry.compiled = Loop::compile(pc, blocks, registers, local_room, known);
            }
        }
        let next = entry.compiled.as_mut().and_then(|compiled| compiled.run(registers, steps));
        let has_paid = before - *steps >= WORTHWHILE;
        entry.visits = if has_paid { PATIENCE + 1 } else { 0 };
        next.unwrap_or(pc)
    }
}

/// The index of `item`, which is added if it is new.
fn place<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    items.iter().position(|known| *known == item).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    })
}

impl Loop {
    /// `None` unless some path of native blocks leads from `start` back to it.
    fn compile(
        start: usize,
        blocks: &[Option<Block>],
        registers: &[Value],
        local_room: usize,
        blocks_known: usize,
    ) -> Option<Loop> {
        let (mut seen, mut next, mut found) = (vec![start], 0, Vec::new());
        let mut locals = Vec::new();
        while let Some(&pc) = seen.get(next).filter(|_| found.len() < MOST_BLOCKS) {
            let mut more_locals = locals.clone();
            if let Some(Some(block)) = blocks.get(pc)
                && let Some(native) = translate(block, registers, local_room, &mut more_locals)
            {
                native.successors.into_iter().for_each(|pc| _ = place(&mut seen, pc));
                found.push((pc, native));
                locals = more_locals;
            }
            next += 1;
        }
        let (mut pcs, mut natives): (Vec<usize>, Vec<registers::Block>) = found.into_iter().unzip();
        if !natives.iter().any(|native| native.successors.contains(&start)) {
            return None;
        }
        for native in &mut natives {
            native.successors = native.successors.map(|pc| place(&mut pcs, pc));
        }
        let code = Compiled::new(&natives, locals.len())?;
        Some(Loop { code, pcs, words: vec![0; locals.len()], locals, blocks_known })
    }

    /// `None` unless every local that it uses is a word. Then they all exist already.
    fn run(&mut self, registers: &mut [Value], steps: &mut u64) -> Option<usize> {
        for (word, &local) in self.words.iter_mut().zip(&self.locals) {
            *word = registers[local as usize].as_small()?;
        }
        let stopped = self.code.run(&mut self.words, steps);
        for (&word, &local) in self.words.iter().zip(&self.locals) {
            registers[local as usize] = Value::Small(word);
        }
        Some(self.pcs[stopped])
    }
}

/// The block, with pcs for its successors. `None` if it needs the stack or anything but words.
fn translate(
    block: &Block,
    registers: &[Value],
    local_room: usize,
    locals: &mut Vec<Register>,
) -> Option<registers::Block> {
    let is_local = |register: Register| (register as usize) < local_room;
    let (mut written, mut operations) = (BTreeMap::new(), Vec::new());
    let mut read = |written: &BTreeMap<Register, Source>, register: Register| {
        if let Some(&source) = written.get(&register) {
            return Some(source);
        }
        let word = registers[register as usize].as_small()?;
        Some(if is_local(register) {
            Source::Register(place(locals, register))
        } else {
            Source::Constant(word)
        })
    };
    for &operation in &block.operations {
        let (make, to, left, right): (fn(_, _) -> _, _, _, _) = match operation {
            Operation::Add { to, left, right } => (registers::Operation::Add, to, left, right),
            Operation::Subtract { to, left, right } => {
                (registers::Operation::Subtract, to, left, right)
            }
            Operation::Multiply { to, left, right } => {
                (registers::Operation::Multiply, to, left, right)
            }
            Operation::Copy { to, from } => {
                written.insert(to, read(&written, from)?);
                continue;
            }
            Operation::Pop { .. } | Operation::Push { .. } => return None,
        };
        operations.push(make(read(&written, left)?, read(&written, right)?));
        written.insert(to, Source::Result(operations.len() - 1));
    }
    let successors = [block.if_zero, block.otherwise];
    let test = if block.if_zero == block.otherwise {
        Source::Constant(0)
    } else {
        read(&written, block.test)?
    };
    let stores = written.into_iter().filter(|&(register, _)| is_local(register));
    let assignments = stores.map(|(local, source)| (place(locals, local), source)).collect();
    Some(registers::Block {
        cost: block.steps.try_into().ok()?,
        operations,
        assignments,
        test,
        successors,
    })
}

#[cfg(test)]
mod tests {
    use crate::m1::{Machine, Opcode::*, Program};
    use clockstep_kernel::Value;

    /// Single steps are too short for any block, so they follow the definition.
    #[test]
    fn hot_loops_agree_with_single_steps_through_overflow() {
        let mut seed = 7_u64;
        let mut below = |bound: i64| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (seed >> 33) as i64 % bound
        };
        for _ in 0..12 {
            let mut code = vec![Iload.with(0), Iconst.with(1), Isub.bare(), Istore.with(0)];
            for local in 1..4 {
                let operand = if below(2) == 0 { Iconst.with(below(9) - 4) } else { Iload.with(0) };
                let operator = if below(2) == 0 { Iadd.bare() } else { Isub.bare() };
                code.extend([Iload.with(local), operand, operator, Istore.with(local)]);
            }
            code.extend([Iload.with(0), Iload.with(below(4)), Imul.bare(), Istore.with(4)]);
            code.extend([Iload.with(0), Ifeq.with(2), Goto.with(-22), Halt.bare()]);
            let starts = [0, i64::MAX - 70_000, i64::MIN + 70_000, i64::MAX - 400_000_000];
            let mut locals = vec![Value::Small(25_000)];
            locals.extend((1..4).map(|_| Value::Small(starts[below(4) as usize])));

            let new =
                || Machine::new(Program::new(Value::list(code.clone())), locals.clone(), vec![]);
            let (mut fast, mut slow) = (new(), new());
            for budget in [500_000 + below(23) as u64, 100_000] {
                fast.run(budget);
                (0..budget).for_each(|_| _ = slow.run(1));
                assert_eq!((fast.steps(), fast.state()), (slow.steps(), slow.state()));
            }
        }
    }
}
