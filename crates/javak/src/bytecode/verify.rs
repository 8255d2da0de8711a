//! The well-formedness verifier: jumps, stack depths, types and definite assignment.

use crate::assertion::result;
use crate::problem::{Problem, Result, Span, refuse};
use crate::program::{Instruction, Method, MethodId, Program, Type, Unary, type_of_constant};
use clockstep_kernel::{Symbol, Value};
use std::collections::BTreeSet;

/// What is known before an instruction, on every path to it.
#[derive(Clone, PartialEq)]
struct Shape {
    stack: Vec<Type>,
    /// The top is the constant `true`, so a `brtrue` always jumps.
    is_true: bool,
    assigned: BTreeSet<&'static str>,
}

/// `place` gives the span of a method's instruction.
pub(crate) fn verify(program: &Program, place: impl Fn(MethodId, usize) -> Span) -> Result<()> {
    verify_signatures(program)?;
    for (id, method) in program.methods.iter().enumerate() {
        verify_code(program, method).map_err(|(index, message)| {
            let span =
                if index < method.code.len() { place(id, index) } else { method.span.clone() };
            Problem::malformed(&span, message)
        })?;
    }
    Ok(())
}

pub(crate) fn verify_signatures(program: &Program) -> Result<()> {
    for (id, method) in program.methods.iter().enumerate() {
        let name = program.method_name(id);
        if program.method_of(method.class, &method.name) != Some(id) {
            return Err(Problem::unsupported(&method.span, format!("overloading `{name}`")));
        }
        let mut names = BTreeSet::from([result().name()]);
        let mut variables = method.parameters.iter().chain(&method.locals);
        if let Some((twice, _)) = variables.find(|(variable, _)| !names.insert(variable.name())) {
            refuse!(method.span, "`{}` is declared twice in `{name}`", twice.name());
        }
        let Some(original) = program.overridden(id) else { continue };
        let (other, original) = (program.method_name(original), &program.methods[original]);
        let erased = |method: &Method| -> Vec<&str> {
            method.parameters[1..].iter().map(|&(_, ty)| program.type_name(ty)).collect()
        };
        if erased(method) != erased(original) {
            let problem = Problem::unsupported(&method.span, format!("overloading `{other}`"));
            return Err(problem.with_note(
                "an override has the same parameter types, and agrees on `code_bigint_math`",
            ));
        }
        if !program.is_assignable(method.result, original.result) {
            refuse!(method.span, "the result of `{name}` does not fit that of `{other}`");
        }
    }
    Ok(())
}

fn verify_code(program: &Program, method: &Method) -> std::result::Result<(), (usize, String)> {
    let code = &method.code;
    let end = code.iter().position(|instruction| *instruction == Instruction::EndMethod);
    if end.is_none_or(|end| end + 1 != code.len()) {
        let message = "a method has one `end_method`, which is its last instruction";
        return Err((end.unwrap_or(code.len()), message.into()));
    }
    for (index, instruction) in code.iter().enumerate() {
        if let Some(target) = instruction.successors(index).into_iter().find(|&to| to >= code.len())
        {
            return Err((index, format!("there is no label {}", target + 1)));
        }
    }
    let assigned = method.parameter_names().map(Symbol::name).collect();
    let mut shapes = vec![None; code.len()];
    shapes[0] = Some(Shape { stack: Vec::new(), is_true: false, assigned });
    let mut pending = BTreeSet::from([0]);
    while let Some(index) = pending.pop_first() {
        let Some(mut shape) = shapes[index].clone() else { continue };
        let always_jumps = shape.is_true && matches!(code[index], Instruction::Brtrue(_));
        shape.execute(program, method, &code[index]).map_err(|message| (index, message))?;
        for next in code[index].successors(index).into_iter().skip(usize::from(always_jumps)) {
            let merged = match &shapes[next] {
                None => shape.clone(),
                Some(known) => known.merge(&shape, program).ok_or_else(|| {
                    (index, format!("the stack at label {} depends on the path to it", next + 1))
                })?,
            };
            if shapes[next].as_ref() != Some(&merged) {
                shapes[next] = Some(merged);
                pending.insert(next);
            }
        }
    }
    Ok(())
}

impl Shape {
    fn merge(&self, other: &Shape, program: &Program) -> Option<Shape> {
        let pairs = self.stack.iter().zip(&other.stack);
        let stack = pairs.map(|(&left, &right)| program.common_type(left, right));
        (self.stack.len() == other.stack.len()).then_some(Shape {
            stack: stack.collect::<Option<_>>()?,
            is_true: self.is_true && other.is_true,
            assigned: &self.assigned & &other.assigned,
        })
    }

    fn pop(&mut self) -> std::result::Result<Type, String> {
        self.stack.pop().ok_or_else(|| "the stack is empty here".into())
    }

    fn take(&mut self, program: &Program, wanted: Type) -> std::result::Result<(), String> {
        let found = self.pop()?;
        let [found_name, wanted_name] = [found, wanted].map(|ty| program.type_name(ty));
        match program.is_assignable(found, wanted) {
            true => Ok(()),
            false => Err(format!("expected `{wanted_name}` on the stack, found `{found_name}`")),
        }
    }

    fn take_reference(&mut self, program: &Program) -> std::result::Result<(), String> {
        match self.pop()? {
            found if found.is_reference() => Ok(()),
            found => Err(format!("expected a reference, found `{}`", program.type_name(found))),
        }
    }

    fn execute(
        &mut self,
        program: &Program,
        method: &Method,
        instruction: &Instruction,
    ) -> std::result::Result<(), String> {
        let declared = |name: Symbol| {
            method.type_of(name).ok_or_else(|| format!("`{}` is not declared", name.name()))
        };
        let require_assigned =
            |shape: &Shape, name: Symbol| match shape.assigned.contains(name.name()) {
                true => Ok(()),
                false => Err(format!("`{}` may have no value yet", name.name())),
            };
        self.is_true = *instruction == Instruction::Pushc(Value::T);
        let pushed = match *instruction {
            Instruction::Pushc(ref constant) => Some(type_of_constant(constant)),
            Instruction::Pushvar(name) => {
                let ty = declared(name)?;
                require_assigned(self, name).map(|()| Some(ty))?
            }
            Instruction::Pop(name) => {
                self.take(program, declared(name)?)?;
                self.assigned.insert(name.name());
                None
            }
            Instruction::Unop(Unary::Negate { wraps }) => {
                self.take(program, Type::Int)?;
                Some(if wraps { Type::Int } else { Type::Bigint })
            }
            Instruction::Unop(Unary::Not) => {
                self.take(program, Type::Boolean).map(|()| Some(Type::Boolean))?
            }
            Instruction::Unop(Unary::InstanceOf(_)) => {
                self.take_reference(program).map(|()| Some(Type::Boolean))?
            }
            Instruction::Binop(op) => {
                let (right, left) = (self.pop()?, self.pop()?);
                Some(program.binary_type(op, left, right).ok_or_else(|| {
                    let [left, right] = [left, right].map(|ty| program.type_name(ty));
                    format!("`{}` does not apply to `{left}` and `{right}`", op.name())
                })?)
            }
            Instruction::Brtrue(_) => self.take(program, Type::Boolean).map(|()| None)?,
            Instruction::Checkcast(class) => {
                self.take_reference(program).map(|()| Some(Type::reference(class)))?
            }
            Instruction::Newobj(class) => Some(Type::reference(class)),
            Instruction::Getfield(field) => {
                let field = &program.fields[field];
                self.take(program, Type::reference(field.class)).map(|()| Some(field.ty))?
            }
            Instruction::Putfield(field) => {
                let field = &program.fields[field];
                self.take(program, field.ty)?;
                self.take(program, Type::reference(field.class)).map(|()| None)?
            }
            Instruction::Invokevirtual(callee) => {
                let callee = &program.methods[callee];
                callee.parameters.iter().rev().try_for_each(|&(_, ty)| self.take(program, ty))?;
                Some(callee.result)
            }
            Instruction::EndMethod if method.result != Type::Void => {
                require_assigned(self, result()).map(|()| None)?
            }
            Instruction::Goto(_) | Instruction::Nop | Instruction::EndMethod => None,
        };
        self.stack.extend(pushed);
        Ok(())
    }
}
