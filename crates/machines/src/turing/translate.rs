//! Translates a Turing machine straight to an M1 program. No theorem covers this route.
//!
//! The state is the pc. The tape left of the head is the operand stack, above a mark. The tape
//! right of it is a number, so a move right halves it, which M1 can only do by counting.

use super::{Budget, M1Run, Operation, Run, Tape, TuringMachine};
use crate::m1::Opcode::{self, Goto, Halt, Iadd, Iconst, Ifeq, Iload, Imul, Istore, Isub};
use crate::m1::{Machine, Program, Stop};
use clockstep_kernel::{Symbol, Value};
use dashu_int::IBig;
use dashu_int::ops::BitTest;

const CURRENT: i64 = 0;
const RIGHT: i64 = 1;
const MOVES_LEFT: i64 = 2;
const HALF: i64 = 3;
const MARK: i64 = 2;

/// Instructions, some of them jumps whose targets are filled in later.
#[derive(Default)]
struct Assembler {
    code: Vec<Value>,
    /// Each jump to a state: where it is, and the state.
    transitions: Vec<(usize, usize)>,
}

impl Assembler {
    fn jump(&mut self, op: Opcode) -> (usize, Opcode) {
        self.code.push(op.bare());
        (self.code.len() - 1, op)
    }

    fn aim(&mut self, (at, op): (usize, Opcode), target: usize) {
        self.code[at] = op.with(target as i64 - at as i64);
    }

    fn land(&mut self, jump: (usize, Opcode)) {
        self.aim(jump, self.code.len());
    }

    fn enter(&mut self, state: usize) {
        let (at, _) = self.jump(Goto);
        self.transitions.push((at, state));
    }

    fn set(&mut self, register: i64, value: i64) {
        self.code.extend([Iconst.with(value), Istore.with(register)]);
    }

    fn add(&mut self, register: i64, amount: i64) {
        let sum = [Iload.with(register), Iconst.with(amount), Iadd.bare(), Istore.with(register)];
        self.code.extend(sum);
    }

    fn jump_if_equal(&mut self, register: i64, value: i64) -> (usize, Opcode) {
        self.code.push(Iload.with(register));
        if value != 0 {
            self.code.extend([Iconst.with(value), Isub.bare()]);
        }
        self.jump(Ifeq)
    }

    fn act(&mut self, action: Option<(Operation, usize)>) {
        let Some((operation, next)) = action else { return self.code.push(Halt.bare()) };
        // With no moves left it comes to what is no instruction. M1 stays there, and has not halted.
        let spent = Value::list([Symbol::new("M1", "OUT-OF-MOVES").into()]);
        self.code.extend([Iload.with(MOVES_LEFT), Ifeq.with(2), Goto.with(2), spent]);
        match operation {
            Operation::Write(symbol) => self.set(CURRENT, symbol.into()),
            Operation::Left => self.move_left(),
            Operation::Right => self.move_right(),
        }
        self.add(MOVES_LEFT, -1);
        self.enter(next);
    }

    fn move_left(&mut self) {
        self.code.extend([Iload.with(RIGHT), Iconst.with(2), Imul.bare(), Iload.with(CURRENT)]);
        self.code.extend([Iadd.bare(), Istore.with(RIGHT), Istore.with(CURRENT)]);
        let at_the_end = self.jump_if_equal(CURRENT, MARK);
        let done = self.jump(Goto);
        self.land(at_the_end);
        self.code.push(Iconst.with(MARK));
        self.set(CURRENT, 0);
        self.land(done);
    }

    fn move_right(&mut self) {
        self.code.push(Iload.with(CURRENT));
        self.set(HALF, 0);
        let top = self.code.len();
        let exits = [self.jump_if_equal(RIGHT, 0), self.jump_if_equal(RIGHT, 1)];
        self.add(RIGHT, -2);
        self.add(HALF, 1);
        let again = self.jump(Goto);
        self.aim(again, top);
        exits.into_iter().for_each(|exit| self.land(exit));
        self.code.extend([Iload.with(RIGHT), Istore.with(CURRENT)]);
        self.code.extend([Iload.with(HALF), Istore.with(RIGHT)]);
    }
}

impl TuringMachine {
    fn translate(&self) -> Program {
        let mut out = Assembler::default();
        out.enter(self.start);
        let mut entries = Vec::new();
        for &[on_zero, on_one] in &self.actions {
            entries.push(out.code.len());
            let reads_zero = out.jump_if_equal(CURRENT, 0);
            out.act(on_one);
            out.land(reads_zero);
            out.act(on_zero);
        }
        for (at, state) in std::mem::take(&mut out.transitions) {
            out.aim((at, Goto), entries[state]);
        }
        Program::new(Value::list(out.code))
    }

    /// Executes the translation on M1.
    pub fn run_compiled(&self, tape: &Tape, budget: Budget) -> Run {
        let moves = budget.steps.min(i64::MAX as u64) as i64;
        let beyond = &tape.right[..tape.right.len().saturating_sub(1)];
        let right = beyond.iter().fold(IBig::ZERO, |rest, &one| rest * 2u8 + u8::from(one));
        let locals =
            vec![i64::from(tape.current()).into(), right.into(), moves.into(), Value::ZERO];
        let left = tape.left.iter().rev().map(|&one| i64::from(one));
        let stack = left.chain([MARK]).map(Value::from).collect();

        let mut machine = Machine::new(self.translate(), locals, stack);
        let stop = machine.run(budget.m1_steps);
        let register =
            |index: i64| machine.locals()[index as usize].to_integer().unwrap_or_default();
        let steps = u64::try_from(moves - register(MOVES_LEFT)).unwrap_or_default();
        let tape = if matches!(stop, Stop::Halted | Stop::Stuck) {
            let right = register(RIGHT);
            let beyond = (0..right.bit_len()).rev().map(|bit| right.bit(bit));
            Tape {
                left: machine.stack().iter().rev().skip(1).map(|it| *it == Value::ONE).collect(),
                right: beyond.chain([register(CURRENT).is_one()]).collect(),
            }
        } else {
            // In the middle of a move the registers hold no tape.
            self.interpret(tape, steps).tape
        };
        let m1 = M1Run { steps: IBig::from(machine.steps()).into(), executed: true };
        Run { halted: stop == Stop::Halted, steps, tape, m1: Some(m1) }
    }
}
