//! A system of Toy Lisp modules, with every name resolved and every arity checked.

use crate::m1::Opcode;
use clockstep_kernel::{Symbol, Value};
use std::collections::BTreeSet;

pub struct System {
    pub name: String,
    /// Each calls only itself and those before it.
    pub modules: Vec<Module>,
    pub main: usize,
}

impl System {
    /// The A registers, in which bodies keep their formals, are those below this number.
    pub fn a_registers(&self) -> usize {
        self.modules.iter().map(|module| module.formals.len()).max().unwrap_or(0)
    }

    /// The B registers follow. Arguments and results pass through them, and through the last the
    /// return pc.
    pub fn b_registers(&self) -> usize {
        1 + self.modules.iter().map(|module| module.arity).fold(self.a_registers(), usize::max)
    }
}

pub struct Module {
    pub name: Symbol,
    pub source: Value,
    pub formals: Vec<Symbol>,
    pub input: Value,
    pub output: Value,
    /// How many values it returns.
    pub arity: usize,
    pub body: Expr,
    pub is_recursive: bool,
    /// How many places call it, not counting its own tail calls.
    pub call_sites: usize,
    pub ghost: Option<Ghost>,
    pub advice: Advice,
}

/// What lets total functions model a module that may run for ever.
pub struct Ghost {
    /// The variable that counts the turns of the loop.
    pub fuel: Symbol,
    /// What the logical function returns when the fuel runs out.
    pub base: Vec<Expr>,
    /// The first value of `base`. A run that finishes never has it first.
    pub marker: Value,
}

/// The user's help with the proofs. What is not given is `nil`.
pub struct Advice {
    pub lemmas: Value,
    pub hints: Value,
    pub input_hints: Value,
    pub measure: Value,
    pub measure_hints: Value,
    pub closed_clock: Value,
    pub clock_hints: Value,
}

pub enum Expr {
    Formal(usize),
    Constant(Value),
    /// The opcode is `IADD`, `ISUB` or `IMUL`.
    Arithmetic(Opcode, Box<[Expr; 2]>),
    IfEq(Box<[Expr; 3]>),
    Values(Vec<Expr>),
    Call(Call),
    /// A module's tail call of itself.
    Again(Vec<Expr>),
}

pub struct Call {
    pub callee: usize,
    /// Which of the callee's call sites this is.
    pub site: usize,
    /// One that has several values gives as many arguments.
    pub args: Vec<Expr>,
}

impl Expr {
    fn visit(&self, each: &mut impl FnMut(&Expr)) {
        each(self);
        let parts = match self {
            Expr::Formal(_) | Expr::Constant(_) => &[][..],
            Expr::Arithmetic(_, operands) => &operands[..],
            Expr::IfEq(parts) => &parts[..],
            Expr::Values(args) | Expr::Again(args) | Expr::Call(Call { args, .. }) => args,
        };
        parts.iter().for_each(|part| part.visit(each));
    }

    pub fn callees(&self) -> BTreeSet<usize> {
        let mut callees = BTreeSet::new();
        self.visit(&mut |expr| {
            if let Expr::Call(call) = expr {
                callees.insert(call.callee);
            }
        });
        callees
    }
}
