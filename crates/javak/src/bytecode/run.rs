//! A fast engine for verified code. The tests hold it to the definition in `vmk/machine`.

use crate::assertion::{keyword, result};
use crate::program::{
    Binary, ClassId, FieldId, Instruction, MethodId, Program, Type, Unary, type_of_constant,
};
use clockstep_kernel::{NUMBER_LIMIT, Symbol, Value};
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use std::fmt;

const DEPTH_LIMIT: usize = 1_000_000;
const OBJECT_LIMIT: usize = 10_000_000;

/// Why a run gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    NullPointer,
    DivisionByZero,
    BadCast,
    /// Unbounded arithmetic gave a value that an `int` field cannot hold.
    OutOfRange,
    OutOfMemory,
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Fault::NullPointer => "null access",
            Fault::DivisionByZero => "division by zero",
            Fault::BadCast => "bad cast",
            Fault::OutOfRange => "the value does not fit the field",
            Fault::OutOfMemory => "out of memory",
        })
    }
}

struct Frame {
    method: MethodId,
    index: usize,
    variables: FxHashMap<Symbol, Value>,
    stack: Vec<Value>,
}

/// A reference is its serial number and its class's name, as in the logic.
pub(crate) struct Machine<'a> {
    program: &'a Program,
    objects: Vec<(ClassId, FxHashMap<FieldId, Value>)>,
    frames: Vec<Frame>,
    null: Value,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program) -> Self {
        let null = keyword("NULL");
        Machine { program, objects: Vec::new(), frames: Vec::new(), null }
    }

    pub fn allocate(&mut self, class: ClassId) -> Value {
        self.objects.push((class, FxHashMap::default()));
        Value::cons(Value::Small(self.objects.len() as i64 - 1), self.program.class_value(class))
    }

    /// The method and the index of the instruction at which the run stopped.
    pub fn place(&self) -> Option<(MethodId, usize)> {
        self.frames.last().map(|frame| (frame.method, frame.index))
    }

    /// `None` if the steps run out.
    pub fn invoke(
        &mut self,
        method: MethodId,
        args: Vec<Value>,
        steps: u64,
    ) -> Result<Option<Value>, Fault> {
        self.enter(method, args)?;
        (0..steps).find_map(|_| self.step().transpose()).transpose()
    }

    fn serial(reference: &Value) -> Result<usize, Fault> {
        reference.car().as_small().map(|serial| serial as usize).ok_or(Fault::NullPointer)
    }

    fn is_instance(&self, reference: &Value, class: ClassId) -> bool {
        Self::serial(reference)
            .is_ok_and(|serial| self.program.extends(self.objects[serial].0, class))
    }

    fn enter(&mut self, named: MethodId, args: Vec<Value>) -> Result<(), Fault> {
        if self.frames.len() == DEPTH_LIMIT {
            return Err(Fault::OutOfMemory);
        }
        let (class, _) = self.objects[Self::serial(&args[0])?];
        let method = self.program.method_of(class, &self.program.methods[named].name);
        let method = method.ok_or(Fault::BadCast)?;
        let variables = self.program.methods[method].parameter_names().zip(args).collect();
        self.frames.push(Frame { method, index: 0, variables, stack: Vec::new() });
        Ok(())
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a method is running")
    }

    fn pop(&mut self) -> Value {
        self.frame().stack.pop().expect("verified code does not pop an empty stack")
    }

    fn read(&mut self, name: Symbol) -> Value {
        self.frame().variables.get(&name).cloned().unwrap_or(Value::NIL)
    }

    /// Gives the result when the outermost method ends.
    fn step(&mut self) -> Result<Option<Value>, Fault> {
        let (program, Frame { method, index, .. }) = (self.program, &*self.frame());
        let mut next = index + 1;
        let pushed = match program.methods[*method].code[*index] {
            Instruction::Pushc(ref constant) => Some(constant.clone()),
            Instruction::Pushvar(name) => Some(self.read(name)),
            Instruction::Pop(name) => {
                let value = self.pop();
                self.frame().variables.insert(name, value);
                None
            }
            Instruction::Unop(op) => {
                let operand = self.pop();
                Some(match op {
                    Unary::Negate { wraps } => in_width(wraps, operand.negated()),
                    Unary::Not => operand.is_nil().into(),
                    Unary::InstanceOf(class) => self.is_instance(&operand, class).into(),
                })
            }
            Instruction::Binop(op) => {
                let (right, left) = (self.pop(), self.pop());
                Some(in_width(op.wraps(), binary(op, &left, &right)?))
            }
            Instruction::Goto(target) => {
                next = target;
                None
            }
            Instruction::Brtrue(target) => {
                next = if self.pop().is_nil() { next } else { target };
                None
            }
            Instruction::Checkcast(class) => match self.pop() {
                value if value == self.null || self.is_instance(&value, class) => Some(value),
                _ => return Err(Fault::BadCast),
            },
            Instruction::Newobj(_) if self.objects.len() == OBJECT_LIMIT => {
                return Err(Fault::OutOfMemory);
            }
            Instruction::Newobj(class) => Some(self.allocate(class)),
            Instruction::Getfield(field) => {
                let serial = Self::serial(&self.pop())?;
                let written = self.objects[serial].1.get(&field).cloned();
                Some(written.unwrap_or_else(|| match program.fields[field].ty {
                    Type::Int | Type::Bigint => Value::ZERO,
                    Type::Boolean => Value::NIL,
                    _ => self.null.clone(),
                }))
            }
            Instruction::Putfield(field) => {
                let (value, serial) = (self.pop(), Self::serial(&self.pop())?);
                if program.fields[field].ty == Type::Int && type_of_constant(&value) != Type::Int {
                    return Err(Fault::OutOfRange);
                }
                self.objects[serial].1.insert(field, value);
                None
            }
            Instruction::Invokevirtual(callee) => {
                let stack = &mut self.frame().stack;
                let args = stack.split_off(stack.len() - program.methods[callee].parameters.len());
                return self.enter(callee, args).map(|()| None);
            }
            Instruction::Nop => None,
            Instruction::EndMethod => {
                let value = self.read(result());
                self.frames.pop();
                let Some(caller) = self.frames.last() else { return Ok(Some(value)) };
                next = caller.index + 1;
                Some(value)
            }
        };
        let frame = self.frame();
        frame.stack.extend(pushed);
        frame.index = next;
        Ok(None)
    }
}

fn in_width(wraps: bool, value: Value) -> Value {
    match value.as_small() {
        _ if !wraps => value,
        Some(small) => Value::Small((small as i32).into()),
        None => {
            let low = value.to_integer().unwrap_or_default() & IBig::from(u32::MAX);
            in_width(true, low.into())
        }
    }
}

fn binary(op: Binary, left: &Value, right: &Value) -> Result<Value, Fault> {
    let integers = || match *right == Value::ZERO {
        true => Err(Fault::DivisionByZero),
        false => Ok([left, right].map(|value| value.to_integer().unwrap_or_default())),
    };
    Ok(match op {
        Binary::Add | Binary::IntAdd => left.plus(right),
        Binary::Sub | Binary::IntSub => left.plus(&right.negated()),
        Binary::Mul if left.bit_size() + right.bit_size() > NUMBER_LIMIT => {
            return Err(Fault::OutOfMemory);
        }
        Binary::Mul | Binary::IntMul => left.times(right),
        Binary::Div | Binary::IntDiv => integers().map(|[left, right]| left / right)?.into(),
        Binary::Rem => integers().map(|[left, right]| left % right)?.into(),
        Binary::Eq => (left == right).into(),
        Binary::Ne => (left != right).into(),
        Binary::Lt => left.compare(right).is_lt().into(),
        Binary::Le => left.compare(right).is_le().into(),
        Binary::Gt => left.compare(right).is_gt().into(),
        Binary::Ge => left.compare(right).is_ge().into(),
        Binary::And => (!left.is_nil() && !right.is_nil()).into(),
        Binary::Or => (!left.is_nil() || !right.is_nil()).into(),
    })
}
