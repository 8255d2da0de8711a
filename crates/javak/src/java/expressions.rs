//! Nested expressions. Whatever in one has an effect or reads the store becomes a statement with a
//! temporary variable, in Java's order of evaluation.

use super::declarations::{part, parts, unsupported};
use super::members::User;
use super::statements::Lowering;
use super::tokens::is_integer_literal;
use crate::assertion::{keyword, result, this};
use crate::notation::integer_literal;
use crate::problem::{Problem, Result, Span, refuse};
use crate::program::{Binary, ClassId, FieldId, Program, Type, Unary, type_of_constant};
use crate::source::{Action, Command, Expression, Operation, Statement};
use clockstep_kernel::{Symbol, Value, with_stack};
use tree_sitter::Node;

type Typed = (Expression, Type);

/// The left side of an assignment.
enum Place {
    Variable(Symbol, Type),
    Field(Typed, FieldId),
}

fn constant(value: Value, span: &Span) -> Typed {
    let ty = type_of_constant(&value);
    (Expression::leaf(Operation::Constant(value), span), ty)
}

fn reference((value, ty): Typed) -> Result<Expression> {
    if ty.is_reference() { Ok(value) } else { refuse!(value.span, "expected a reference") }
}

fn bare(mut node: Node) -> Node {
    while node.kind() == "parenthesized_expression"
        && let Some(inner) = parts(node).pop()
    {
        node = inner;
    }
    node
}

/// What an assignment, `++` or `--` applies to, as the parser has it.
fn target(node: Node) -> Result<Node> {
    parts(node).first().copied().ok_or_else(|| unsupported(node))
}

/// Whether the parser has taken `a + b = c` for `a + (b = c)`, or the like.
fn is_operand(assignment: Node) -> bool {
    assignment.parent().is_some_and(|parent| match parent.kind() {
        "binary_expression" | "unary_expression" | "cast_expression" => true,
        _ => parent.child_by_field_name("alternative") == Some(assignment),
    })
}

impl<'a> Lowering<'a> {
    fn program(&self) -> &'a Program {
        self.scope.rules.program
    }

    fn user(&self) -> User {
        User { is_specification: false, ..self.scope.user() }
    }

    fn emit(
        &mut self,
        target: Option<Symbol>,
        action: Action,
        operands: Vec<Expression>,
        span: &Span,
    ) {
        self.out.push(Statement::Command(Command { target, action, operands, span: span.clone() }));
    }

    /// Puts the outcome in a new temporary.
    fn compute(
        &mut self,
        ty: Type,
        action: Action,
        operands: Vec<Expression>,
        span: &Span,
    ) -> Typed {
        let target = self.temporary(ty);
        self.emit(Some(target), action, operands, span);
        (Expression::variable(target, span), ty)
    }

    fn require_type(&self, (value, found): Typed, wanted: Type) -> Result<Expression> {
        if !self.program().is_assignable(found, wanted) {
            let [found, wanted] = [found, wanted].map(|ty| self.program().type_name(ty));
            refuse!(value.span, "expected `{wanted}`, found `{found}`");
        }
        Ok(value)
    }

    pub fn of_type(&mut self, node: Node<'a>, wanted: Type) -> Result<Expression> {
        let typed = self.expression(node)?;
        self.require_type(typed, wanted)
    }

    /// Lowers what is evaluated after `earlier`, and saves those of them that it could disturb.
    fn after<T>(
        &mut self,
        earlier: &mut [Typed],
        lower: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let (statements, later) = self.apart(lower)?;
        let changed = Statement::assigned(&statements);
        for typed in earlier.iter_mut().filter(|_| !statements.is_empty()) {
            if typed.0.can_fail() || changed.iter().any(|&name| typed.0.reads(name)) {
                *typed =
                    self.compute(typed.1, Action::Assign, vec![typed.0.clone()], &typed.0.span);
            }
        }
        self.out.extend(statements);
        Ok(later)
    }

    pub fn store(&mut self, target: Symbol, value: Expression, span: &Span) {
        // The statement that has just made the value may as well put it in its place.
        if let Some(Statement::Command(last)) = self.out.last_mut()
            && last.target == value.as_variable()
            && last.target.is_some_and(|name| name.name().starts_with('$'))
            && last.target == self.variables.last().map(|&(name, _)| name)
            && !last.operands.iter().any(|operand| operand.reads(target))
        {
            last.target = Some(target);
            self.variables.pop();
            return;
        }
        self.emit(Some(target), Action::Assign, vec![value], span);
    }

    pub fn assign(&mut self, target: Symbol, ty: Type, node: Node<'a>) -> Result<()> {
        let value = self.of_type(node, ty)?;
        self.store(target, value, &node.byte_range());
        Ok(())
    }

    /// An expression that stands as a statement.
    pub fn effect(&mut self, node: Node<'a>) -> Result<()> {
        match node.kind() {
            "assignment_expression" | "update_expression" => {
                self.assignment(node, target(node)?, false).map(drop)
            }
            "method_invocation" | "object_creation_expression" => self.expression(node).map(drop),
            "switch_expression" => Err(unsupported(node)),
            _ => refuse!(node.byte_range(), "this is not a statement"),
        }
    }

    fn this(&self, span: &Span) -> Typed {
        (
            Expression::variable(this(), span),
            self.program().methods[self.scope.method].parameters[0].1,
        )
    }

    fn class_of(&self, (object, ty): &Typed) -> Result<ClassId> {
        ty.class().ok_or_else(|| {
            Problem::malformed(
                &object.span,
                format!("`{}` has no members", self.program().type_name(*ty)),
            )
        })
    }

    /// The object of a field access or a call.
    fn receiver(&mut self, node: Node<'a>) -> Result<Typed> {
        let Some(object) = node.child_by_field_name("object") else {
            return Ok(self.this(&node.byte_range()));
        };
        if let Some(other) =
            parts(node).into_iter().find(|it| matches!(it.kind(), "super" | "type_arguments"))
        {
            return Err(unsupported(other));
        }
        let mut root = object;
        while root.kind() == "field_access" {
            root = part(root, "object")?;
        }
        let name = self.file.text(root);
        if root.kind() == "identifier"
            && name.starts_with(char::is_uppercase)
            && self.scope.local(name).is_none()
            && self.program().field_of(self.user().class, name).is_none()
        {
            return Err(Problem::unsupported(
                &node.byte_range(),
                format!("a static member of `{name}`"),
            ));
        }
        self.expression(object)
    }

    fn place(&mut self, node: Node<'a>) -> Result<Place> {
        let (span, method) = (node.byte_range(), &self.program().methods[self.scope.method]);
        let name = match node.kind() {
            "identifier" => self.file.text(node),
            "field_access" => self.file.text(part(node, "field")?),
            "array_access" => return Err(unsupported(node)),
            _ => refuse!(span, "expected a variable or a field"),
        };
        let is_bare = node.kind() == "identifier";
        if let Some(&(_, symbol, ty)) = self.scope.local(name).filter(|_| is_bare) {
            return Ok(Place::Variable(symbol, ty));
        }
        let object = self.receiver(node)?;
        match self.file.field_named(self.class_of(&object)?, name, self.user(), &span)? {
            Some(field) => Ok(Place::Field(object, field)),
            None if is_bare && name == "result" && method.result != Type::Void => {
                Ok(Place::Variable(result(), method.result))
            }
            None if is_bare => refuse!(span, "there is no variable or field `{name}` here"),
            None => refuse!(span, "`{}` has no field `{name}`", self.program().type_name(object.1)),
        }
    }

    fn load(&mut self, place: &Place, span: &Span) -> Typed {
        match place {
            Place::Variable(name, ty) => (Expression::variable(*name, span), *ty),
            Place::Field((object, _), field) => self.compute(
                self.program().fields[*field].ty,
                Action::Read(*field),
                vec![object.clone()],
                span,
            ),
        }
    }

    /// `=`, the compound assignments, `++` and `--`. The value is right only if it `is_used`.
    fn assignment(&mut self, node: Node<'a>, left: Node<'a>, is_used: bool) -> Result<Typed> {
        let span = self.file.span(node);
        let mark =
            node.children(&mut node.walk()).find(|it| !it.is_named()).map_or("=", |it| it.kind());
        let is_update = node.kind() == "update_expression";
        let symbol = if is_update { &mark[..1] } else { mark.trim_end_matches('=') };
        let place = self.place(bare(left))?;
        let mut held = match &place {
            Place::Field(object, _) => vec![object.clone()],
            Place::Variable(..) => Vec::new(),
        };
        let mut old = (!symbol.is_empty()).then(|| self.load(&place, &left.byte_range()));
        let is_postfix = is_update && is_used && left.end_byte() < node.end_byte();
        if let Some((value, ty)) = old.clone().filter(|_| is_postfix) {
            old = Some(self.compute(ty, Action::Assign, vec![value], &span));
        }
        held.extend(old.clone());
        let mut value = match is_update {
            true => constant(Value::ONE, &span),
            false => self.after(&mut held, |it| it.expression(part(node, "right")?))?,
        };
        if old.is_some() {
            value = self.operation(symbol, [held[held.len() - 1].clone(), value], &span)?;
        }
        let value = match place {
            Place::Variable(name, ty) => {
                self.store(name, self.require_type(value, ty)?, &span);
                (Expression::variable(name, &span), ty)
            }
            Place::Field(_, field) => {
                let ty = self.program().fields[field].ty;
                let value = self.require_type(value, ty)?;
                self.emit(
                    None,
                    Action::Write(field),
                    vec![held[0].0.clone(), value.clone()],
                    &span,
                );
                (value, ty)
            }
        };
        Ok(old.filter(|_| is_postfix).unwrap_or(value))
    }

    fn operation(&self, symbol: &str, [left, right]: [Typed; 2], span: &Span) -> Result<Typed> {
        let is_bitwise = matches!(symbol, "&" | "|" | "^") && left.1.is_integer();
        let Some(op) = Binary::spelled(symbol, !self.scope.is_bigint).filter(|_| !is_bitwise)
        else {
            return Err(Problem::unsupported(span, format!("the operator `{symbol}` on integers")));
        };
        let ty = self
            .program()
            .binary_type(op, left.1, right.1)
            .filter(|_| symbol != "^" || left.1 == Type::Boolean);
        let Some(ty) = ty else {
            let [left, right] = [left.1, right.1].map(|ty| self.program().type_name(ty));
            refuse!(span, "`{symbol}` does not apply to `{left}` and `{right}`");
        };
        Ok((
            Expression {
                operation: Operation::Binary(op),
                operands: vec![left.0, right.0],
                span: span.clone(),
            },
            ty,
        ))
    }

    /// A temporary that gets its value from one of two branches.
    fn choice(
        &mut self,
        test: Expression,
        ty: Type,
        branches: [(Vec<Statement>, Expression); 2],
        span: &Span,
    ) -> Typed {
        let target = Some(self.temporary(ty));
        let branches = branches.map(|(mut statements, value)| {
            let span = value.span.clone();
            statements.push(Statement::Command(Command {
                target,
                action: Action::Assign,
                operands: vec![value],
                span,
            }));
            statements
        });
        self.out.push(Statement::If { prelude: Vec::new(), test, branches, is_expression: true });
        (Expression::variable(self.variables[self.variables.len() - 1].0, span), ty)
    }

    fn binary(&mut self, node: Node<'a>) -> Result<Typed> {
        let (span, symbol) = (self.file.span(node), part(node, "operator")?.kind());
        let (mut left, right) = ([self.expression(part(node, "left")?)?], part(node, "right")?);
        if !matches!(symbol, "&&" | "||") {
            let right = self.after(&mut left, |it| it.expression(right))?;
            return self.operation(symbol, [left[0].clone(), right], &span);
        }
        let ([left], (statements, right)) =
            (left, self.apart(|it| it.of_type(right, Type::Boolean))?);
        if statements.is_empty() && !right.can_fail() {
            return self.operation(symbol, [left, (right, Type::Boolean)], &span);
        }
        let mut branches =
            [(statements, right), (Vec::new(), constant((symbol == "||").into(), &span).0)];
        branches.rotate_left(usize::from(symbol == "||"));
        Ok(self.choice(self.require_type(left, Type::Boolean)?, Type::Boolean, branches, &span))
    }

    fn literal(&self, node: Node, is_negated: bool, span: &Span) -> Result<Typed> {
        let text = self.file.text(node);
        if text.ends_with(['l', 'L']) {
            return Err(Problem::unsupported(span, "the type `long`"));
        }
        if !is_integer_literal(text) {
            refuse!(span, "this is not an integer literal");
        }
        let value = integer_literal(text).map(|it| Value::from(if is_negated { -it } else { it }));
        match value.filter(|it| self.scope.is_bigint || type_of_constant(it) == Type::Int) {
            Some(value) => Ok(constant(value, span)),
            None => refuse!(span, "this number does not fit an `int`"),
        }
    }

    /// The parser has `-x++` as `(-x)++`, and a cast likewise, but a postfix operator binds tighter
    /// (JLS 15.14).
    fn update(&mut self, node: Node<'a>, left: Node<'a>) -> Result<Typed> {
        let span = left.start_byte()..node.end_byte();
        let is_postfix = left.end_byte() < node.end_byte();
        match left.kind() {
            "unary_expression" if is_postfix => {
                let operand = with_stack(|| self.update(node, part(left, "operand")?))?;
                self.prefixed(left, operand, span)
            }
            "cast_expression" if is_postfix => {
                let operand = with_stack(|| self.update(node, part(left, "value")?))?;
                self.cast(left, operand, &span)
            }
            _ => self.assignment(node, left, true),
        }
    }

    fn cast(&mut self, node: Node, operand: Typed, span: &Span) -> Result<Typed> {
        self.file.only(node, &[part(node, "value")?.kind()])?;
        match self.file.variable_type(node, self.scope.is_bigint, true)? {
            ty @ Type::Object { class, .. } => {
                Ok(self.compute(ty, Action::Cast(class), vec![reference(operand)?], span))
            }
            ty => Ok((self.require_type(operand, ty)?, ty)),
        }
    }

    fn unary(&mut self, node: Node<'a>) -> Result<Typed> {
        let (span, operand) = (self.file.span(node), part(node, "operand")?);
        // Only so can 2147483648 be written. A literal in another radix is a pattern of bits.
        let is_decimal = operand.kind().ends_with("integer_literal")
            && !self.file.text(operand).starts_with('0');
        if is_decimal && part(node, "operator")?.kind() == "-" {
            return self.literal(operand, true, &span);
        }
        let operand = self.expression(operand)?;
        self.prefixed(node, operand, span)
    }

    /// Applies the operator of a unary expression.
    fn prefixed(&self, node: Node, operand: Typed, span: Span) -> Result<Typed> {
        let integer = if self.scope.is_bigint { Type::Bigint } else { Type::Int };
        let (op, ty) = match part(node, "operator")?.kind() {
            "-" => (Unary::Negate { wraps: !self.scope.is_bigint }, integer),
            "+" => return Ok((self.require_type(operand, integer)?, integer)),
            "!" => (Unary::Not, Type::Boolean),
            other => return Err(Problem::unsupported(&span, format!("the operator `{other}`"))),
        };
        let operands = vec![self.require_type(operand, ty)?];
        Ok((Expression { operation: Operation::Unary(op), operands, span }, ty))
    }

    fn call(&mut self, node: Node<'a>) -> Result<Typed> {
        let (span, name) = (node.byte_range(), self.file.text(part(node, "name")?));
        let mut operands = vec![self.receiver(node)?];
        let callee =
            self.file.method_named(self.class_of(&operands[0])?, name, self.user(), &span)?;
        for argument in parts(part(node, "arguments")?) {
            let argument = self.after(&mut operands, |it| it.expression(argument))?;
            operands.push(argument);
        }
        let method = &self.program().methods[callee];
        if operands.len() != method.parameters.len() {
            refuse!(
                span,
                "`{name}` takes {} arguments, not {}",
                method.parameters.len() - 1,
                operands.len() - 1
            );
        }
        let operands = operands
            .into_iter()
            .zip(&method.parameters)
            .map(|(it, &(_, ty))| self.require_type(it, ty));
        Ok(self.compute(
            method.result,
            Action::Invoke(callee),
            operands.collect::<Result<_>>()?,
            &span,
        ))
    }

    fn named_class(&self, node: Node) -> Result<ClassId> {
        let class = self.file.type_of(node, false, true)?.class();
        class.ok_or_else(|| Problem::malformed(&node.byte_range(), "expected a class"))
    }

    fn expression(&mut self, node: Node<'a>) -> Result<Typed> {
        with_stack(|| self.expression_of_kind(bare(node)))
    }

    fn expression_of_kind(&mut self, node: Node<'a>) -> Result<Typed> {
        let span = self.file.span(node);
        Ok(match node.kind() {
            "true" | "false" => constant((node.kind() == "true").into(), &span),
            "null_literal" => constant(keyword("NULL"), &span),
            "this" => self.this(&span),
            kind if kind.ends_with("integer_literal") => self.literal(node, false, &span)?,
            "field_access"
                if let names = [part(node, "object")?, part(node, "field")?]
                    && let names = names.map(|it| self.file.text(it))
                    && self.scope.local(names[0]).is_none()
                    && let Some(limit) = self.file.int_limit(names, self.user()) =>
            {
                constant(Value::Small(limit), &span)
            }
            "identifier" | "field_access" => {
                let place = self.place(node)?;
                self.load(&place, &span)
            }
            "assignment_expression" if is_operand(node) => {
                refuse!(span, "an assignment within an expression needs parentheses")
            }
            "assignment_expression" => self.assignment(node, target(node)?, true)?,
            "update_expression" => self.update(node, target(node)?)?,
            "binary_expression" => self.binary(node)?,
            "unary_expression" => self.unary(node)?,
            "method_invocation" => self.call(node)?,
            "ternary_expression" => {
                let test = self.of_type(part(node, "condition")?, Type::Boolean)?;
                let (first, (then, left)) =
                    self.apart(|it| it.expression(part(node, "consequence")?))?;
                let (second, (otherwise, right)) =
                    self.apart(|it| it.expression(part(node, "alternative")?))?;
                let Some(ty) =
                    self.program().common_type(left, right).filter(|&ty| ty != Type::Void)
                else {
                    refuse!(span, "the two branches have no common type in this file");
                };
                self.choice(test, ty, [(first, then), (second, otherwise)], &span)
            }
            "cast_expression" => {
                // A type that Java-K lacks is the first thing to say.
                self.file.variable_type(node, self.scope.is_bigint, true)?;
                let operand = self.expression(part(node, "value")?)?;
                self.cast(node, operand, &span)?
            }
            "instanceof_expression"
                if parts(node).len() == 2
                    && let Some(class) = node.child_by_field_name("right") =>
            {
                let operation = Operation::Unary(Unary::InstanceOf(self.named_class(class)?));
                (
                    Expression {
                        operation,
                        operands: vec![reference(self.expression(part(node, "left")?)?)?],
                        span,
                    },
                    Type::Boolean,
                )
            }
            "instanceof_expression" => return Err(Problem::unsupported(&span, "a pattern")),
            "object_creation_expression" => {
                self.file.only(node, &["argument_list"])?;
                if !parts(part(node, "arguments")?).is_empty() {
                    return Err(Problem::unsupported(&span, "a constructor with arguments"));
                }
                let class = self.named_class(part(node, "type")?)?;
                self.compute(Type::reference(class), Action::Construct(class), Vec::new(), &span)
            }
            _ => return Err(unsupported(node)),
        })
    }
}
