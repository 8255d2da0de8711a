//! Java-K in the form that the rules speak of: expressions have no effects, and each statement does
//! one thing.

use crate::assertion::store;
use crate::bytecode::Clause;
use crate::problem::Span;
use crate::program::{Binary, ClassId, FieldId, Instruction, MethodId, Unary};
use clockstep_kernel::{Symbol, Value, with_stack};

#[derive(Clone, Debug)]
pub(crate) enum Operation {
    Constant(Value),
    Variable(Symbol),
    Unary(Unary),
    Binary(Binary),
}

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub operation: Operation,
    pub operands: Vec<Expression>,
    pub span: Span,
}

impl Expression {
    pub fn leaf(operation: Operation, span: &Span) -> Expression {
        Expression { operation, operands: Vec::new(), span: span.clone() }
    }

    pub fn variable(name: Symbol, span: &Span) -> Expression {
        Expression::leaf(Operation::Variable(name), span)
    }

    pub fn as_variable(&self) -> Option<Symbol> {
        if let Operation::Variable(name) = self.operation { Some(name) } else { None }
    }

    /// The instruction that computes it from its operands.
    pub fn instruction(&self) -> Instruction {
        match &self.operation {
            Operation::Constant(value) => Instruction::Pushc(value.clone()),
            Operation::Variable(name) => Instruction::Pushvar(*name),
            Operation::Unary(op) => Instruction::Unop(*op),
            Operation::Binary(op) => Instruction::Binop(*op),
        }
    }

    /// Itself and its parts, in the order of their evaluation.
    pub fn parts(&self) -> Vec<&Expression> {
        let (mut parts, mut pending) = (Vec::new(), vec![self]);
        while let Some(part) = pending.pop() {
            parts.push(part);
            pending.extend(&part.operands);
        }
        parts.reverse();
        parts
    }

    pub fn reads(&self, name: Symbol) -> bool {
        self.parts().iter().any(|part| part.as_variable() == Some(name))
    }

    pub fn can_fail(&self) -> bool {
        self.parts().iter().any(|part| match part.operation {
            Operation::Unary(op) => op == Unary::Negate { wraps: true },
            Operation::Binary(op) => op.wraps() || op.divides(),
            _ => false,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    Assign,
    Cast(ClassId),
    Construct(ClassId),
    Read(FieldId),
    Write(FieldId),
    Invoke(MethodId),
}

/// Evaluates the operands, acts on them, and assigns the outcome. Only a write has no target.
#[derive(Clone, Debug)]
pub(crate) struct Command {
    pub target: Option<Symbol>,
    pub action: Action,
    pub operands: Vec<Expression>,
    pub span: Span,
}

impl Command {
    /// What follows the code of the operands.
    pub fn instructions(&self) -> Vec<Instruction> {
        let action = match self.action {
            Action::Assign => None,
            Action::Cast(class) => Some(Instruction::Checkcast(class)),
            Action::Construct(class) => Some(Instruction::Newobj(class)),
            Action::Read(field) => Some(Instruction::Getfield(field)),
            Action::Write(field) => Some(Instruction::Putfield(field)),
            Action::Invoke(method) => Some(Instruction::Invokevirtual(method)),
        };
        action.into_iter().chain(self.target.map(Instruction::Pop)).collect()
    }

    pub fn assigns(&self) -> impl Iterator<Item = Symbol> + use<> {
        let stores =
            matches!(self.action, Action::Construct(_) | Action::Write(_) | Action::Invoke(_));
        self.target.into_iter().chain(stores.then(store))
    }
}

/// In `If` and `While`, the `prelude` computes what the test needs.
#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Command(Command),
    If {
        prelude: Vec<Statement>,
        test: Expression,
        branches: [Vec<Statement>; 2],
        /// It stands for `&&`, `||` or `?:`.
        is_expression: bool,
    },
    While {
        prelude: Vec<Statement>,
        test: Expression,
        body: Vec<Statement>,
        invariants: Vec<Clause>,
        variant: Option<Clause>,
    },
    Assert(Clause),
    Return(Span),
}

impl Statement {
    /// All the commands within, in the order of the text.
    pub fn commands(statements: &[Statement]) -> Vec<&Command> {
        fn gather<'a>(statements: &'a [Statement], found: &mut Vec<&'a Command>) {
            for statement in statements {
                let blocks = match statement {
                    Statement::Command(command) => {
                        found.push(command);
                        continue;
                    }
                    Statement::If { prelude, branches: [then, otherwise], .. } => {
                        vec![prelude, then, otherwise]
                    }
                    Statement::While { prelude, body, .. } => vec![prelude, body],
                    Statement::Assert(_) | Statement::Return(_) => continue,
                };
                with_stack(|| blocks.into_iter().for_each(|block| gather(block, found)));
            }
        }
        let mut found = Vec::new();
        gather(statements, &mut found);
        found
    }

    pub fn assigned(statements: &[Statement]) -> Vec<Symbol> {
        let mut names: Vec<_> =
            Self::commands(statements).iter().flat_map(|it| it.assigns()).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    pub fn callees(statements: &[Statement]) -> Vec<MethodId> {
        let callee = |command: &Command| match command.action {
            Action::Invoke(callee) => Some(callee),
            _ => None,
        };
        Self::commands(statements).into_iter().filter_map(callee).collect()
    }
}
