//! A program as a constant of the logic, in the form that the book `vmk/machine` reads.

use crate::assertion::keyword;
use crate::program::{ClassId, FieldId, Instruction, Program, Type, Unary};
use clockstep_kernel::{Symbol, Value};

pub(crate) fn number(index: usize) -> Value {
    Value::Small(index as i64)
}

pub(crate) fn name(variable: Symbol) -> Value {
    Value::string(variable.name())
}

/// A balanced search tree of entries that are sorted by number.
fn search_tree(entries: &[(usize, Value)]) -> Value {
    let middle = entries.len() / 2;
    let Some((key, value)) = entries.get(middle) else { return Value::NIL };
    let sides = Value::cons(search_tree(&entries[..middle]), search_tree(&entries[middle + 1..]));
    Value::cons(Value::cons(number(*key), value.clone()), sides)
}

impl Program {
    pub fn class_value(&self, class: ClassId) -> Value {
        Value::string(&self.classes[class].name)
    }

    /// The list of the class and all below it.
    pub fn classes_value(&self, class: ClassId) -> Value {
        Value::list(self.subclasses(class).map(|class| self.class_value(class)))
    }

    pub fn field_value(&self, field: FieldId) -> Value {
        let ty = match self.fields[field].ty {
            Type::Object { class, .. } => self.classes_value(class),
            Type::Int => keyword("INT"),
            Type::Bigint => keyword("INTEGER"),
            _ => keyword("BOOLEAN"),
        };
        Value::cons(Value::string(&self.field_name(field)), ty)
    }

    fn instruction_value(&self, instruction: &Instruction) -> Value {
        let operands = match *instruction {
            Instruction::Pushc(ref constant) => vec![constant.clone()],
            Instruction::Pushvar(variable) | Instruction::Pop(variable) => vec![name(variable)],
            Instruction::Unop(Unary::Negate { wraps: true }) => vec![keyword("INEG")],
            Instruction::Unop(Unary::Negate { wraps: false }) => vec![keyword("NEG")],
            Instruction::Unop(Unary::Not) => vec![keyword("NOT")],
            Instruction::Binop(op) => vec![keyword(&op.name().to_uppercase())],
            Instruction::Goto(target) | Instruction::Brtrue(target) => vec![number(target + 1)],
            Instruction::Unop(Unary::InstanceOf(class)) | Instruction::Checkcast(class) => {
                vec![self.classes_value(class)]
            }
            Instruction::Newobj(class) => vec![self.class_value(class)],
            Instruction::Getfield(field) | Instruction::Putfield(field) => {
                vec![self.field_value(field)]
            }
            Instruction::Invokevirtual(method) => {
                vec![number(method), number(self.methods[method].parameters.len())]
            }
            Instruction::Nop | Instruction::EndMethod => vec![],
        };
        Value::cons(keyword(&instruction.opcode().to_uppercase()), Value::list(operands))
    }

    pub fn value(&self) -> Value {
        let mut classes: Vec<ClassId> = (0..self.classes.len()).collect();
        classes.sort_by_key(|&class| std::cmp::Reverse(self.ancestors(class).count()));
        let classes = classes.into_iter().map(|class| {
            let own = self.methods.iter().enumerate().filter(|(_, method)| method.class == class);
            let table =
                own.map(|(id, method)| Value::cons(Value::string(&method.name), number(id)));
            let superclass = self.classes[class].superclass;
            let superclass = superclass.map_or(Value::NIL, |class| self.class_value(class));
            Value::list_onto([self.class_value(class), superclass], Value::list(table))
        });
        let methods = self.methods.iter().map(|method| {
            let code = method.code.iter().map(|instruction| self.instruction_value(instruction));
            let head =
                [Value::string(&method.name), Value::list(method.parameter_names().map(name))];
            Value::list_onto(head, search_tree(&(1..).zip(code).collect::<Vec<_>>()))
        });
        Value::cons(Value::list(classes), search_tree(&methods.enumerate().collect::<Vec<_>>()))
    }
}

impl Instruction {
    pub fn opcode(&self) -> &'static str {
        match self {
            Instruction::Pushc(_) => "pushc",
            Instruction::Pushvar(_) => "pushvar",
            Instruction::Pop(_) => "pop",
            Instruction::Unop(_) => "unop",
            Instruction::Binop(_) => "binop",
            Instruction::Goto(_) => "goto",
            Instruction::Brtrue(_) => "brtrue",
            Instruction::Checkcast(_) => "checkcast",
            Instruction::Newobj(_) => "newobj",
            Instruction::Getfield(_) => "getfield",
            Instruction::Putfield(_) => "putfield",
            Instruction::Invokevirtual(_) => "invokevirtual",
            Instruction::Nop => "nop",
            Instruction::EndMethod => "end_method",
        }
    }
}
