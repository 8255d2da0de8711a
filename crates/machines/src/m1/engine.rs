//! The native engine. `interpret` restates the logical `step`; `run_blocks` is the fast path.

use super::block::{self, Arithmetic, Block, Operation, Register, SCRATCH};
use super::native::Loops;
use super::program::{Opcode, Program, position};
use clockstep_kernel::Value;
use std::fmt;

pub(super) const LOCALS_LIMIT: usize = 1 << 20;
const STACK_LIMIT: usize = 1 << 24;
const NUMBER_BITS_LIMIT: usize = 1 << 22;
/// Bounds the memory that many large numbers take together.
const TOTAL_BITS_LIMIT: usize = 1 << 33;

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The next instruction is `(HALT)`.
    Halted,
    /// The next instruction is unknown or missing, so no further step changes the state.
    Stuck,
    OutOfSteps,
    /// The state is exact, but too large to go on from.
    Exceeded(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Locals,
    Stack,
    Number,
    Memory,
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Locals => write!(out, "{LOCALS_LIMIT} locals"),
            Limit::Stack => write!(out, "{STACK_LIMIT} values on the stack"),
            Limit::Number => write!(out, "{NUMBER_BITS_LIMIT} bits in a number"),
            Limit::Memory => write!(out, "{TOTAL_BITS_LIMIT} bits in all numbers"),
        }
    }
}

/// Watches the large numbers that a run makes.
#[derive(Default)]
struct Meter {
    bits_made: usize,
    /// Whether the fast path must pause after its current block.
    is_due: bool,
}

impl Meter {
    #[cold]
    fn compute(&mut self, arithmetic: Arithmetic, left: &Value, right: &Value) -> Value {
        let result = match arithmetic {
            Arithmetic::Add => left.plus(right),
            Arithmetic::Subtract => left.plus(&right.negated()),
            Arithmetic::Multiply => left.times(right),
        };
        self.bits_made += result.bit_size();
        self.is_due |=
            result.bit_size() > NUMBER_BITS_LIMIT || self.bits_made > TOTAL_BITS_LIMIT / 4;
        result
    }
}

/// A state of M1, and the number of steps that led to it.
pub struct Machine {
    program: Program,
    pc: Value,
    registers: Vec<Value>,
    /// The registers set aside for locals. Those past `local_count` hold `nil`.
    local_room: usize,
    local_count: usize,
    /// The top is last.
    stack: Vec<Value>,
    steps: u64,
    /// By pc, compiled at the first visit.
    blocks: Vec<Option<Block>>,
    loops: Loops,
    meter: Meter,
}

impl Machine {
    /// A machine at pc 0. The top of `stack` is its first element, as in the logic.
    pub fn new(program: Program, locals: Vec<Value>, mut stack: Vec<Value>) -> Machine {
        let stores = program.instructions().iter().filter(|it| it.opcode == Some(Opcode::Istore));
        let stored = stores.map(|it| position(&it.operand)).filter(|local| *local < LOCALS_LIMIT);
        let local_count = locals.len();
        let local_room = stored.map(|local| local + 1).fold(local_count, usize::max);
        let mut registers = locals;
        registers.resize(local_room + SCRATCH, Value::NIL);
        stack.reverse();
        let blocks = program.instructions().iter().map(|_| None).collect();
        let (pc, meter, loops) = (Value::ZERO, Meter::default(), Loops::default());
        Machine {
            program,
            pc,
            registers,
            local_room,
            local_count,
            stack,
            steps: 0,
            blocks,
            loops,
            meter,
        }
    }

    pub fn starting_at(self, pc: Value) -> Machine {
        Machine { pc, ..self }
    }

    /// Any number: a wild jump can make it negative, or no integer.
    pub fn pc(&self) -> &Value {
        &self.pc
    }

    pub fn locals(&self) -> &[Value] {
        &self.registers[..self.local_count]
    }

    /// The top comes first.
    pub fn stack(&self) -> Vec<Value> {
        self.stack.iter().rev().cloned().collect()
    }

    /// Counts no step at an instruction that has no effect.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn next_instruction(&self) -> Value {
        self.program.fetch(&self.pc).map_or(Value::NIL, |it| it.source.clone())
    }

    /// The state as the logic has it.
    pub fn state(&self) -> Value {
        let (locals, stack) = (Value::list(self.locals().to_vec()), Value::list(self.stack()));
        Value::list([self.pc.clone(), locals, stack, self.program.code().clone()])
    }

    /// Takes at most `budget` more steps. Unless a limit is exceeded, the state is then
    /// `(m1 state budget)`.
    pub fn run(&mut self, budget: u64) -> Stop {
        let end = self.steps.saturating_add(budget);
        loop {
            self.run_blocks(end);
            let instruction = self.program.fetch(&self.pc);
            let Some((opcode, operand)) =
                instruction.and_then(|it| Some((it.opcode?, it.operand.clone())))
            else {
                return Stop::Stuck;
            };
            if opcode == Opcode::Halt {
                let is_exact = self.next_instruction() == Opcode::Halt.bare();
                return if is_exact { Stop::Halted } else { Stop::Stuck };
            }
            if self.steps == end {
                return Stop::OutOfSteps;
            }
            if let Err(limit) = self.audit().and_then(|()| self.interpret(opcode, operand)) {
                return Stop::Exceeded(limit);
            }
        }
    }

    fn audit(&mut self) -> Result<(), Limit> {
        if self.meter.is_due {
            let sizes = self.registers.iter().chain(&self.stack).map(Value::bit_size);
            if sizes.clone().any(|bits| bits > NUMBER_BITS_LIMIT) {
                return Err(Limit::Number);
            }
            if sizes.sum::<usize>() > TOTAL_BITS_LIMIT {
                return Err(Limit::Memory);
            }
            self.meter = Meter::default();
        }
        if self.stack.len() > STACK_LIMIT { Err(Limit::Stack) } else { Ok(()) }
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or(Value::NIL)
    }

    fn interpret(&mut self, opcode: Opcode, operand: Value) -> Result<(), Limit> {
        let (local, mut advance) = (position(&operand), Value::ONE);
        match opcode {
            Opcode::Iconst => self.stack.push(operand),
            Opcode::Iload => {
                self.stack.push(self.locals().get(local).map_or(Value::NIL, Value::clone))
            }
            Opcode::Istore if local >= self.local_room => return Err(Limit::Locals),
            Opcode::Istore => {
                self.registers[local] = self.pop();
                self.local_count = self.local_count.max(local + 1);
            }
            Opcode::Iadd | Opcode::Isub | Opcode::Imul => {
                let (right, left) = (self.pop(), self.pop());
                self.stack.push(self.meter.compute(Arithmetic::of(opcode), &left, &right));
            }
            Opcode::Goto => advance = operand,
            Opcode::Ifeq if self.pop() == Value::ZERO => advance = operand,
            Opcode::Ifeq | Opcode::Halt => {}
        }
        self.pc = self.pc.plus(&advance);
        self.steps += 1;
        Ok(())
    }

    /// Runs whole blocks for as long as they fit before step `end`.
    fn run_blocks(&mut self, end: u64) {
        let Some(mut pc) = self.pc.as_small().and_then(|pc| usize::try_from(pc).ok()) else {
            return;
        };
        let mut left = end - self.steps;
        while let Some(slot) = self.blocks.get_mut(pc) {
            let Some(block) = slot else {
                *slot = block::compile(&self.program, pc, self.local_room, &mut self.registers);
                if slot.is_none() {
                    break;
                }
                continue;
            };
            if block.steps > left || self.meter.is_due || self.stack.len() > STACK_LIMIT {
                break;
            }
            let mut frame = Frame {
                registers: &mut self.registers,
                stack: &mut self.stack,
                meter: &mut self.meter,
            };
            for operation in &block.operations {
                frame.perform(*operation);
            }
            left -= block.steps;
            self.local_count = self.local_count.max(block.locals);
            // A branch, which the processor can predict, rather than a conditional move.
            if matches!(self.registers[block.test as usize], Value::Small(0)) {
                std::hint::cold_path();
                pc = block.if_zero;
            } else {
                pc = block.otherwise;
            }
            if self.loops.visit(pc) {
                pc = self.loops.run(
                    pc,
                    &self.blocks,
                    &mut self.registers,
                    self.local_room,
                    &mut left,
                );
            }
        }
        (self.pc, self.steps) = (Value::Small(pc as i64), end - left);
    }
}

struct Frame<'a> {
    registers: &'a mut [Value],
    stack: &'a mut Vec<Value>,
    meter: &'a mut Meter,
}

impl Frame<'_> {
    #[inline(always)]
    fn perform(&mut self, operation: Operation) {
        match operation {
            Operation::Add { to, left, right } => {
                self.compute(Arithmetic::Add, i64::checked_add, [to, left, right]);
            }
            Operation::Subtract { to, left, right } => {
                self.compute(Arithmetic::Subtract, i64::checked_sub, [to, left, right]);
            }
            Operation::Multiply { to, left, right } => {
                self.compute(Arithmetic::Multiply, i64::checked_mul, [to, left, right]);
            }
            Operation::Copy { to, from } => {
                self.registers[to as usize] = self.registers[from as usize].clone();
            }
            Operation::Pop { to } => {
                self.registers[to as usize] = self.stack.pop().unwrap_or(Value::NIL);
            }
            Operation::Push { from } => self.stack.push(self.registers[from as usize].clone()),
        }
    }

    #[inline(always)]
    fn compute(
        &mut self,
        arithmetic: Arithmetic,
        on_words: impl Fn(i64, i64) -> Option<i64>,
        [to, left, right]: [Register; 3],
    ) {
        let (left, right) = (&self.registers[left as usize], &self.registers[right as usize]);
        if let (Value::Small(left), Value::Small(right)) = (left, right)
            && let Some(result) = on_words(*left, *right)
        {
            match &mut self.registers[to as usize] {
                Value::Small(word) => *word = result,
                other => *other = Value::Small(result),
            }
        } else {
            self.registers[to as usize] = self.meter.compute(arithmetic, left, right);
        }
    }
}
