//! M1 programs, decoded once. Any object is a program, as in the logic.

use clockstep_kernel::{Symbol, Value};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opcode {
    Iconst,
    Iload,
    Istore,
    Iadd,
    Isub,
    Imul,
    Goto,
    Ifeq,
    /// Has no effect, like any unknown instruction.
    Halt,
}

impl Opcode {
    const NAMES: [(Opcode, &str); 9] = [
        (Opcode::Iconst, "ICONST"),
        (Opcode::Iload, "ILOAD"),
        (Opcode::Istore, "ISTORE"),
        (Opcode::Iadd, "IADD"),
        (Opcode::Isub, "ISUB"),
        (Opcode::Imul, "IMUL"),
        (Opcode::Goto, "GOTO"),
        (Opcode::Ifeq, "IFEQ"),
        (Opcode::Halt, "HALT"),
    ];

    /// Its name in the package `M1`.
    pub fn symbol(self) -> Symbol {
        Symbol::new("M1", Opcode::NAMES[self as usize].1)
    }

    /// The instruction with this operand.
    pub fn with(self, operand: impl Into<Value>) -> Value {
        Value::list([self.symbol().into(), operand.into()])
    }

    /// The instruction with no operand.
    pub fn bare(self) -> Value {
        Value::list([self.symbol().into()])
    }

    fn named(name: Symbol) -> Option<Opcode> {
        let known = Opcode::NAMES.iter().find(|(_, known)| *known == name.name());
        known.filter(|_| name.package() == "M1").map(|(opcode, _)| *opcode)
    }
}

#[derive(Debug)]
pub(super) struct Instruction {
    pub source: Value,
    pub opcode: Option<Opcode>,
    pub operand: Value,
}

/// Cheap to clone.
#[derive(Clone, Debug)]
pub struct Program {
    code: Value,
    instructions: Arc<[Instruction]>,
}

impl Program {
    pub fn new(code: Value) -> Program {
        let decode = |source: &Value| Instruction {
            source: source.clone(),
            opcode: source.car().as_symbol().and_then(Opcode::named),
            operand: source.cdr().car().clone(),
        };
        Program { instructions: code.iter().map(decode).collect(), code }
    }

    /// The list of instructions.
    pub fn code(&self) -> &Value {
        &self.code
    }

    pub(super) fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    pub(super) fn fetch(&self, pc: &Value) -> Option<&Instruction> {
        self.instructions.get(position(pc))
    }
}

/// The element that the logic's `nth` selects: the first, unless the index is a positive integer.
pub(super) fn position(index: &Value) -> usize {
    match index.as_small() {
        Some(small) => usize::try_from(small.max(0)).unwrap_or(usize::MAX),
        None if index.is_integer() && index.sign().is_gt() => usize::MAX,
        None => 0,
    }
}
