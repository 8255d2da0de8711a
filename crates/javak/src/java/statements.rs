//! Method bodies, brought to the statements that the rules speak of.

use super::JavaFile;
use super::annotations::{Annotation, Keyword};
use super::declarations::{local_symbol, loop_parts, part, parts, unsupported};
use super::jml::{Moment, Scope};
use crate::assertion::{keyword, result, variable};
use crate::bytecode::Rules;
use crate::problem::{Result, refuse};
use crate::program::{MethodId, Type};
use crate::source::{Expression, Operation, Statement};
use clockstep_kernel::{Symbol, Value, with_stack};
use tree_sitter::Node;

pub(super) struct Lowering<'a> {
    pub file: &'a JavaFile<'a>,
    pub scope: Scope<'a>,
    /// Every local variable so far, in scope or not, with the temporaries.
    pub variables: Vec<(Symbol, Type)>,
    pub out: Vec<Statement>,
    /// Whether a variable without an initializer gets a value, which no run reads.
    sets_defaults: bool,
}

/// The local variables and the statements.
pub(crate) type Body = (Vec<(Symbol, Type)>, Vec<Statement>);

impl<'a> JavaFile<'a> {
    pub fn bodies(&'a self, rules: &'a Rules<'a>) -> Result<Vec<Body>> {
        let body = |method: MethodId| {
            let scope = self.scope(rules, method, Moment::During);
            let (header, (variables, out)) = (&self.headers[method], Default::default());
            let sets_defaults = self.needs_defaults(header.body);
            let mut lowering = Lowering { file: self, scope, variables, out, sets_defaults };
            lowering.statement(header.body, &[])?;
            self.verify_assignment(header.body)?;
            // Its quantifiers over `int` are unbounded too. Verdicts tell that from its variables.
            let mut variables = rules.program.methods[method].parameters.iter();
            if header.is_bigint && !variables.any(|&(_, ty)| ty == Type::Bigint) {
                lowering.temporary(Type::Bigint);
            }
            Ok((lowering.variables, lowering.out))
        };
        let bodies = (0..self.headers.len()).map(body).collect::<Result<_>>()?;
        self.annotations.require_all_read().map(|()| bodies)
    }
}

/// Whether control never reaches the end.
fn is_abrupt(statements: &[Statement]) -> bool {
    match statements.iter().rfind(|it| !matches!(it, Statement::Assert(_))) {
        Some(Statement::Return(_)) => true,
        Some(Statement::If { branches, .. }) => {
            branches.iter().all(|it| with_stack(|| is_abrupt(it)))
        }
        _ => false,
    }
}

impl<'a> Lowering<'a> {
    pub fn temporary(&mut self, ty: Type) -> Symbol {
        let name = variable(&format!("${}", self.variables.len() + 1));
        self.variables.push((name, ty));
        name
    }

    /// What `lower` emits, apart from what was emitted before.
    pub fn apart<T>(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Vec<Statement>, T)> {
        let outer = std::mem::take(&mut self.out);
        let value = lower(self)?;
        Ok((std::mem::replace(&mut self.out, outer), value))
    }

    /// Statements in a scope of their own, with the annotations from `start` to `end`.
    fn sequence(&mut self, nodes: &[Node<'a>], mut start: usize, end: usize) -> Result<()> {
        let visible = self.scope.locals.len();
        for &node in nodes {
            let (allowed, until): (&[Keyword], _) = match node.kind() {
                "while_statement" | "for_statement" => {
                    (&[Keyword::LoopInvariant, Keyword::Decreases], node)
                }
                "local_variable_declaration" => (&[Keyword::Nullable], part(node, "declarator")?),
                _ => (&[], node),
            };
            let notes = self.assertions(start..until.start_byte(), allowed)?;
            if is_abrupt(&self.out) {
                refuse!(node.byte_range(), "this statement cannot be reached");
            }
            with_stack(|| self.statement(node, &notes))?;
            start = node.end_byte();
        }
        self.assertions(start..end, &[])?;
        self.scope.locals.truncate(visible);
        Ok(())
    }

    fn assertions(
        &mut self,
        stretch: std::ops::Range<usize>,
        allowed: &[Keyword],
    ) -> Result<Vec<Annotation<'a>>> {
        let notes = self.file.annotations.read(stretch, &[allowed, &[Keyword::Assert]].concat())?;
        self.out.extend(
            self.scope.clauses(&notes, Keyword::Assert)?.into_iter().map(Statement::Assert),
        );
        Ok(notes)
    }

    /// The body of a loop, or a branch.
    fn nested(&mut self, node: Node<'a>) -> Result<Vec<Statement>> {
        if node.kind() == "local_variable_declaration" {
            refuse!(node.byte_range(), "a declaration must stand in a block");
        }
        let start = node.prev_sibling().map_or(node.start_byte(), |it| it.end_byte());
        Ok(self.apart(|it| it.sequence(&[node], start, node.end_byte()))?.0)
    }

    fn statement(&mut self, node: Node<'a>, notes: &[Annotation<'a>]) -> Result<()> {
        let span = node.byte_range();
        match node.kind() {
            ";" => {}
            "block" => self.sequence(&parts(node), span.start, span.end)?,
            "local_variable_declaration" => self.declaration(node)?,
            "expression_statement" => parts(node).into_iter().try_for_each(|it| self.effect(it))?,
            "if_statement" => {
                let (prelude, test) =
                    self.apart(|it| it.of_type(part(node, "condition")?, Type::Boolean))?;
                let then = self.nested(part(node, "consequence")?)?;
                let otherwise = node.child_by_field_name("alternative").map(|it| self.nested(it));
                let branches = [then, otherwise.transpose()?.unwrap_or_default()];
                self.out.push(Statement::If { prelude, test, branches, is_expression: false });
            }
            "while_statement" | "for_statement" => self.repetition(node, notes)?,
            "return_statement" => {
                match (
                    parts(node).pop(),
                    self.scope.rules.program.methods[self.scope.method].result,
                ) {
                    (None, Type::Void) => {}
                    (Some(_), Type::Void) => refuse!(span, "a `void` method returns no value"),
                    (None, _) => refuse!(span, "this method must return a value"),
                    (Some(value), ty) => self.assign(result(), ty, value)?,
                }
                self.out.push(Statement::Return(span));
            }
            _ => return Err(unsupported(node)),
        }
        Ok(())
    }

    fn declaration(&mut self, node: Node<'a>) -> Result<()> {
        self.file.only(node, &["modifiers", "variable_declarator"])?;
        let ty = self.file.variable_type(node, self.scope.is_bigint, true)?;
        for declarator in parts(node).into_iter().filter(|it| it.kind() == "variable_declarator") {
            if let Some(dimensions) = declarator.child_by_field_name("dimensions") {
                return Err(unsupported(dimensions));
            }
            let name = self.file.name(part(declarator, "name")?)?;
            if self.scope.locals.iter().any(|(known, ..)| *known == name) {
                refuse!(declarator.byte_range(), "`{name}` is declared already");
            }
            let is_new = |symbol: &Symbol| self.variables.iter().all(|(known, _)| known != symbol);
            let symbol = (0..)
                .map(|count| local_symbol(name, count))
                .find(is_new)
                .expect("names are endless");
            self.variables.push((symbol, ty));
            self.scope.locals.push((name, symbol, ty));
            if let Some(value) = declarator.child_by_field_name("value") {
                self.assign(symbol, ty, value)?;
            } else if self.sets_defaults {
                let default = match ty {
                    Type::Boolean => Value::NIL,
                    Type::Object { .. } => keyword("NULL"),
                    _ => Value::Small(0),
                };
                let span = declarator.byte_range();
                self.store(symbol, Expression::leaf(Operation::Constant(default), &span), &span);
            }
        }
        Ok(())
    }

    fn repetition(&mut self, node: Node<'a>, notes: &[Annotation<'a>]) -> Result<()> {
        let visible = self.scope.locals.len();
        let named = |name| loop_parts(node, name);
        for start in named("init") {
            if start.kind() == "local_variable_declaration" {
                self.declaration(start)?
            } else {
                self.effect(start)?
            }
        }
        let (invariants, variant) =
            (self.scope.clauses(notes, Keyword::LoopInvariant)?, self.scope.variant(notes)?);
        let (prelude, test) = self.apart(|it| match node.child_by_field_name("condition") {
            Some(test) => it.of_type(test, Type::Boolean),
            None => Ok(Expression::leaf(Operation::Constant(Value::T), &node.byte_range())),
        })?;
        let mut body = self.nested(part(node, "body")?)?;
        body.extend(
            self.apart(|it| named("update").into_iter().try_for_each(|step| it.effect(step)))?.0,
        );
        self.out.push(Statement::While { prelude, test, body, invariants, variant });
        self.scope.locals.truncate(visible);
        Ok(())
    }
}
