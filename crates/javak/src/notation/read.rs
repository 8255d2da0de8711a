//! Assertions as `.vmk` files write them: untyped, with each variable under its own name.

use super::{Form, Parser, Spec, Token};
use crate::assertion::{implies, not, null, slot, store, variable};
use crate::bytecode::Rules;
use crate::problem::{Problem, Result, Span, refuse};
use crate::program::{Binary, FieldId, Program};
use clockstep_kernel::{Builtin, Func, Term, Value, with_stack};
use rustc_hash::FxHashMap;

const STACK_LIMIT: i64 = 10_000;

pub(crate) struct Reader<'a> {
    pub rules: &'a Rules<'a>,
    /// The functions that the file declares.
    pub functions: FxHashMap<String, Func>,
}

impl Program {
    /// The field that `Class@field` names.
    pub fn qualified_field(&self, name: &str, span: &Span) -> Result<FieldId> {
        let found = match name.split_once('@') {
            Some((class, field)) => self.field_of(self.class_named(class, span)?, field),
            None => None,
        };
        found.ok_or_else(|| {
            Problem::malformed(span, format!("`{name}` is no `Class@field` of this file"))
        })
    }
}

impl Rules<'_> {
    /// The term for an operator on mathematical values.
    pub fn operator(&self, symbol: &str, left: Term, right: Term, span: &Span) -> Result<Term> {
        Ok(match (symbol, Binary::spelled(symbol, false)) {
            (_, Some(op)) => self.binary(op, left, right),
            ("==>", _) => implies(left, right),
            ("<==", _) => implies(right, left),
            ("<==>", _) => Builtin::Iff.of([left, right]),
            ("<=!=>", _) => not(Builtin::Iff.of([left, right])),
            _ => return Err(Problem::unsupported(span, format!("the operator `{symbol}`"))),
        })
    }

    pub fn call(&self, func: Option<Func>, name: &str, args: &[Term], span: &Span) -> Result<Term> {
        match func {
            Some(func) if func.arity() == args.len() => Ok(Term::app(func, args)),
            Some(func) => {
                refuse!(span, "`{name}` takes {} arguments, not {}", func.arity(), args.len())
            }
            None => refuse!(span, "there is no specification function `{name}`"),
        }
    }
}

impl Reader<'_> {
    pub fn parse(&self, text: &str) -> Result<Term> {
        self.term(&Parser::whole(text)?)
    }

    pub fn term(&self, spec: &Spec) -> Result<Term> {
        let Rules { program, theory, .. } = self.rules;
        let span = &spec.span;
        match (&spec.form, spec.parts.iter().map(|part| &part.form).collect::<Vec<_>>().as_slice())
        {
            (Form::Call("s"), [Form::Number(Value::Small(index @ 0..STACK_LIMIT))]) => {
                return Ok(slot(*index as usize));
            }
            (Form::Call("subclasses"), [Form::Name(class)]) => {
                return Ok(Term::quote(program.classes_value(program.class_named(class, span)?)));
            }
            _ => {}
        }
        let parts =
            with_stack(|| spec.parts.iter().map(|it| self.term(it)).collect::<Result<Vec<_>>>())?;
        Ok(match (&spec.form, &parts[..]) {
            (Form::Number(value), _) => Term::quote(value.clone()),
            (Form::Text(text), _) => {
                Term::quote(program.class_value(program.class_named(text, span)?))
            }
            (Form::Name("true"), _) => Term::t(),
            (Form::Name("false"), _) => Term::nil(),
            (Form::Name("null"), _) => null(),
            (Form::Name(name), _) if name.contains('@') => {
                Term::quote(program.field_value(program.qualified_field(name, span)?))
            }
            (Form::Name(name), _) => Term::var(variable(name)),
            (Form::Call(name), args) => {
                let func = self.functions.get(*name).copied();
                let func = func.or_else(|| theory.bundled_named(name));
                self.rules.call(
                    func.or_else(|| theory.specification_function(name)),
                    name,
                    args,
                    span,
                )?
            }
            (Form::Field(name), &[object]) => {
                self.rules.read(object, program.qualified_field(name, span)?, Term::var(store()))
            }
            (Form::Unary("-"), &[operand]) => Builtin::Negate.of([operand]),
            (Form::Unary("!"), &[operand]) => not(operand),
            (Form::Binary(symbol), &[left, right]) => {
                self.rules.operator(symbol, left, right, span)?
            }
            (Form::Conditional, &[test, then, otherwise]) => {
                Builtin::If.of([test, then, otherwise])
            }
            (Form::InstanceOf(class), &[object]) => {
                self.rules.instance(object, program.class_named(class, span)?)
            }
            (Form::Quantified { is_universal, ty: None, names, .. }, &[body]) => theory
                .quantify(*is_universal, variable(names[0]), body)
                .map_err(|refusal| Problem::malformed(span, refusal.to_string()))?,
            _ => refuse!(span, "this belongs to JML, not to an assertion of VM_K"),
        })
    }
}

impl<'a> Parser<'a> {
    /// A text that is one expression.
    pub fn whole(text: &'a str) -> Result<Spec<'a>> {
        let mut parser = Parser::new(text, 0..text.len())?;
        let spec = parser.expression()?;
        if parser.token == Token::End { Ok(spec) } else { parser.expected("an operator") }
    }
}
