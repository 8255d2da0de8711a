//! The three passes from Toy Lisp to M1 instructions.
//!
//! A caller pushes its arguments and the return pc, and jumps. The callee's prelude moves these to
//! the B registers, pushes the A registers that it needs and the return pc, and copies the arguments
//! into the A registers. The postlude undoes that around the results. M1 cannot jump to a pc that
//! is data, so the postlude ends by comparing the return pc with that of each call.

use super::system::{Expr, System};
use super::template::m1;
use crate::m1::Opcode::{self, Goto, Halt, Iconst, Ifeq, Iload, Istore, Isub};
use clockstep_kernel::Value;
use std::collections::HashMap;

/// The output of one pass of the compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// With labels, `CALL` and `RET`.
    Compiled,
    /// With labels, and the calling protocol written out.
    Expanded,
    /// M1 instructions alone.
    Linked,
}

/// A place in a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Entry,
    Loop,
    Exit,
    Branch(usize),
    /// Just after the module's call site of this number, wherever that is.
    Return(usize),
}

type Label = (usize, Place);

#[derive(Clone)]
enum Item {
    Label(Label),
    Plain(Value),
    Jump(Opcode, Label),
    PushPc(Label),
    Call { callee: usize, site: usize },
    Ret(usize),
}

fn register(op: Opcode, index: usize) -> Item {
    Item::Plain(op.with(index as i64))
}

/// A compiled system.
pub struct Code {
    name: String,
    names: Vec<&'static str>,
    compiled: Vec<Item>,
    expanded: Vec<Item>,
    pcs: HashMap<Label, i64>,
    pub(super) linked: Vec<Value>,
    arguments: usize,
}

impl Code {
    pub(super) fn of(system: &System) -> Code {
        let compiled = compile(system);
        let expanded = expand(system, &compiled);
        let (pcs, linked) = link(&expanded);
        let names = system.modules.iter().map(|module| module.name.name()).collect();
        let arguments = system.modules[system.main].formals.len();
        Code { name: system.name.clone(), names, compiled, expanded, pcs, linked, arguments }
    }

    pub(super) fn pc(&self, module: usize, place: Place) -> i64 {
        self.pcs[&(module, place)]
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many values the program expects on the stack.
    pub fn arguments(&self) -> usize {
        self.arguments
    }

    /// A list of instructions, among which a symbol is a label.
    pub fn listing(&self, pass: Pass) -> Value {
        match pass {
            Pass::Compiled => Value::list(self.compiled.iter().map(|item| self.item(item))),
            Pass::Expanded => Value::list(self.expanded.iter().map(|item| self.item(item))),
            Pass::Linked => Value::list(self.linked.iter().cloned()),
        }
    }

    fn item(&self, item: &Item) -> Value {
        let pseudo =
            |name, module| Value::list([m1(name).into(), self.label((module, Place::Entry))]);
        match *item {
            Item::Label(label) => self.label(label),
            Item::Plain(ref instruction) => instruction.clone(),
            Item::Jump(op, label) => op.with(self.label(label)),
            Item::PushPc(label) => Iconst.with(self.label(label)),
            Item::Call { callee, .. } => pseudo("CALL", callee),
            Item::Ret(module) => pseudo("RET", module),
        }
    }

    fn label(&self, (module, place): Label) -> Value {
        let suffix = match place {
            Place::Entry => String::new(),
            Place::Loop => "/LOOP".to_owned(),
            Place::Exit => "/EXIT".to_owned(),
            Place::Branch(number) => format!("/{number}"),
            Place::Return(site) => format!("/RETURN-{site}"),
        };
        m1(&format!("{}{suffix}", self.names[module])).into()
    }
}

fn compile(system: &System) -> Vec<Item> {
    let (b, return_pc) = (system.a_registers(), system.a_registers() + system.b_registers() - 1);
    let mut out = vec![Item::Call { callee: system.main, site: 0 }, Item::Plain(Halt.bare())];
    for (index, module) in system.modules.iter().enumerate() {
        let formals = 0..module.formals.len();
        out.extend([Item::Label((index, Place::Entry)), register(Istore, return_pc)]);
        out.extend(formals.clone().rev().map(|i| register(Istore, b + i)));
        out.extend(formals.clone().map(|i| register(Iload, i)));
        out.push(register(Iload, return_pc));
        out.extend(formals.flat_map(|i| [register(Iload, b + i), register(Istore, i)]));
        out.push(Item::Label((index, Place::Loop)));
        Body { out: &mut out, module: index, formals: module.formals.len(), branches: 0 }
            .tail(&module.body);
        out.extend([Item::Label((index, Place::Exit)), Item::Ret(index)]);
    }
    out
}

struct Body<'a> {
    out: &'a mut Vec<Item>,
    module: usize,
    formals: usize,
    branches: usize,
}

impl Body<'_> {
    /// A jump to a new label, which the caller must place.
    fn jump_ahead(&mut self, op: Opcode) -> Item {
        self.branches += 1;
        let label = (self.module, Place::Branch(self.branches));
        self.out.push(Item::Jump(op, label));
        Item::Label(label)
    }

    /// Code that ends in a jump to the loop or to the exit.
    fn tail(&mut self, expr: &Expr) {
        match expr {
            Expr::IfEq(parts) => {
                let [test, zero, other] = &**parts;
                self.push(test);
                let if_zero = self.jump_ahead(Ifeq);
                self.tail(other);
                self.out.push(if_zero);
                self.tail(zero);
            }
            Expr::Again(_) => {
                self.push(expr);
                self.out.extend((0..self.formals).rev().map(|i| register(Istore, i)));
                self.out.push(Item::Jump(Goto, (self.module, Place::Loop)));
            }
            _ => {
                self.push(expr);
                self.out.push(Item::Jump(Goto, (self.module, Place::Exit)));
            }
        }
    }

    /// Code that leaves the values on the stack.
    fn push(&mut self, expr: &Expr) {
        match expr {
            Expr::Formal(index) => self.out.push(register(Iload, *index)),
            Expr::Constant(value) => self.out.push(Item::Plain(Iconst.with(value.clone()))),
            Expr::Arithmetic(op, operands) => {
                operands.iter().for_each(|operand| self.push(operand));
                self.out.push(Item::Plain(op.bare()));
            }
            Expr::IfEq(parts) => {
                let [test, zero, other] = &**parts;
                self.push(test);
                let if_zero = self.jump_ahead(Ifeq);
                self.push(other);
                let end = self.jump_ahead(Goto);
                self.out.push(if_zero);
                self.push(zero);
                self.out.push(end);
            }
            Expr::Values(values) | Expr::Again(values) => {
                values.iter().for_each(|value| self.push(value));
            }
            Expr::Call(call) => {
                call.args.iter().for_each(|arg| self.push(arg));
                self.out.push(Item::Call { callee: call.callee, site: call.site });
            }
        }
    }
}

fn expand(system: &System, compiled: &[Item]) -> Vec<Item> {
    let (b, return_pc) = (system.a_registers(), system.a_registers() + system.b_registers() - 1);
    let mut out = Vec::new();
    for item in compiled {
        match *item {
            Item::Call { callee, site } => {
                let (entry, back) = ((callee, Place::Entry), (callee, Place::Return(site)));
                out.extend([Item::PushPc(back), Item::Jump(Goto, entry), Item::Label(back)]);
            }
            Item::Ret(index) => {
                let module = &system.modules[index];
                out.extend((0..module.arity).rev().map(|i| register(Istore, b + i)));
                out.push(register(Istore, return_pc));
                out.extend((0..module.formals.len()).rev().map(|i| register(Istore, i)));
                out.extend((0..module.arity).map(|i| register(Iload, b + i)));
                for back in (0..module.call_sites).map(|site| (index, Place::Return(site))) {
                    out.extend([register(Iload, return_pc), Item::PushPc(back)]);
                    out.extend([Item::Plain(Isub.bare()), Item::Jump(Ifeq, back)]);
                }
            }
            _ => out.push(item.clone()),
        }
    }
    out
}

fn link(expanded: &[Item]) -> (HashMap<Label, i64>, Vec<Value>) {
    let (mut pcs, mut pc) = (HashMap::new(), 0);
    for item in expanded {
        match item {
            Item::Label(label) => drop(pcs.insert(*label, pc)),
            _ => pc += 1,
        }
    }
    let mut linked = Vec::new();
    for item in expanded {
        match item {
            Item::Plain(instruction) => linked.push(instruction.clone()),
            Item::Jump(op, label) => linked.push(op.with(pcs[label] - linked.len() as i64)),
            Item::PushPc(label) => linked.push(Iconst.with(pcs[label])),
            Item::Label(_) | Item::Call { .. } | Item::Ret(_) => {}
        }
    }
    (pcs, linked)
}
