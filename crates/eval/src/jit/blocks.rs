//! The translation of [`registers`](crate::registers): all of them stay in the processor's own.

use super::module::{self, Module, block_args};
use crate::registers::{Block, Operation, Source};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Value};

type Entry = unsafe extern "C" fn(*mut i64, &mut u64) -> usize;

pub(crate) fn compile(
    module: &mut Module,
    blocks: &[Block],
    register_count: usize,
) -> Option<Entry> {
    let id = module.add(module.signature(2), |cursor, params| {
        // Each block takes the registers and then the fuel. The exit takes its answer too.
        let registers = (0..register_count as i32).map(|place| (params[0], 8 * place));
        let homes: Vec<(Value, i32)> = registers.chain([(params[1], 0)]).collect();
        let mut add_block = |arity, is_cold| module::block(cursor.func, arity, is_cold);
        let starts: Vec<_> = blocks.iter().map(|_| add_block(homes.len(), false)).collect();
        let (exit, last) = add_block(homes.len() + 1, true);

        let flags = MemFlagsData::trusted();
        let first: Vec<Value> =
            homes.iter().map(|&(base, at)| cursor.ins().load(I64, flags, base, at)).collect();
        cursor.ins().jump(starts[0].0, &block_args(&first));
        cursor.goto_bottom(exit);
        for (&(base, at), &value) in homes.iter().zip(&last) {
            cursor.ins().store(flags, value, base, at);
        }
        cursor.ins().return_(&last[homes.len()..]);

        for (index, (block, (start, before))) in blocks.iter().zip(&starts).enumerate() {
            cursor.goto_bottom(*start);
            let stop = leave(cursor, exit, before, index);
            let (after, test) = effect(cursor, block, before, stop);
            let [if_zero, otherwise] = block.successors.map(|next| match starts.get(next) {
                Some(&(start, _)) => (start, block_args(&after)),
                None => (leave(cursor, exit, &after, next), Vec::new()),
            });
            cursor.ins().brif(test, otherwise.0, &otherwise.1, if_zero.0, &if_zero.1);
        }
    })?;
    // SAFETY: the function just built has this signature, in the platform's C convention.
    Some(unsafe { std::mem::transmute::<*const u8, Entry>(module.finish(id)?) })
}

/// A block that ends the run in this state, with this answer.
fn leave(cursor: &mut FuncCursor, exit: ir::Block, state: &[Value], answer: usize) -> ir::Block {
    let (block, _) = module::block(cursor.func, 0, true);
    let mut cursor = FuncCursor::new(cursor.func).at_bottom(block);
    let answer = cursor.ins().iconst(I64, answer as i64);
    cursor.ins().jump(exit, &block_args(&[state, &[answer]].concat()));
    block
}

/// The state after a block, and its test. Goes to `stop` if the block cannot run.
fn effect(
    cursor: &mut FuncCursor,
    block: &Block,
    before: &[Value],
    stop: ir::Block,
) -> (Vec<Value>, Value) {
    let stop_if = |cursor: &mut FuncCursor, condition| {
        let (next, _) = module::block(cursor.func, 0, false);
        cursor.ins().brif(condition, stop, &[], next, &[]);
        cursor.goto_bottom(next);
    };
    let (&fuel, registers) = before.split_last().expect("the fuel comes last");
    let value = |cursor: &mut FuncCursor, results: &[Value], source| match source {
        Source::Register(place) => registers[place],
        Source::Result(place) => results[place],
        Source::Constant(integer) => cursor.ins().iconst(I64, integer),
    };
    let cost = i64::from(block.cost.max(1));
    let lacks_fuel = cursor.ins().icmp_imm_u(IntCC::UnsignedLessThan, fuel, cost);
    stop_if(cursor, lacks_fuel);
    let mut results = Vec::new();
    for &operation in &block.operations {
        use {Operation::*, Source::Constant};
        let (Add(left, right) | Subtract(left, right) | Multiply(left, right)) = operation;
        let (x, y) = (value(cursor, &results, left), value(cursor, &results, right));
        // With a constant, one comparison shows a wrap, which is cheaper than reading the flag.
        let wrapped = |cursor: &mut FuncCursor, result, goes_up: bool| {
            let order = if goes_up { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
            (result, cursor.ins().icmp(order, result, x))
        };
        let (result, overflows) = match operation {
            Add(_, Constant(step)) => {
                let sum = cursor.ins().iadd(x, y);
                wrapped(cursor, sum, step > 0)
            }
            Subtract(_, Constant(step)) => {
                let difference = cursor.ins().isub(x, y);
                wrapped(cursor, difference, step < 0)
            }
            Add(..) => cursor.ins().sadd_overflow(x, y),
            Subtract(..) => cursor.ins().ssub_overflow(x, y),
            Multiply(..) => cursor.ins().smul_overflow(x, y),
        };
        stop_if(cursor, overflows);
        results.push(result);
    }
    let mut after = registers.to_vec();
    for &(register, source) in &block.assignments {
        after[register] = value(cursor, &results, source);
    }
    after.push(cursor.ins().iadd_imm_s(fuel, -cost));
    (after, value(cursor, &results, block.test))
}
