//! The meaning of JML expressions. Their arithmetic is unbounded, and they never fail.

use crate::assertion::{all, and, implies, initial, not, null, result, store, this, variable};
use crate::bytecode::Rules;
use crate::notation::{Form, Spec};
use crate::problem::{Problem, Result, Span, refuse};
use crate::program::{Binary, FieldId, MethodId, Type};
use clockstep_kernel::{Builtin, Symbol, Term, with_stack};

/// A Java name in scope.
pub(super) type Local<'a> = (&'a str, Symbol, Type);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Moment {
    /// In `requires` and a method's `decreases`.
    Before,
    /// In the body.
    During,
    /// In `ensures`, where a parameter means its initial value.
    After,
    /// Under `\old`, and in `assignable`.
    Old,
}

#[derive(Clone)]
pub(super) struct Scope<'a> {
    pub rules: &'a Rules<'a>,
    pub method: MethodId,
    pub locals: Vec<Local<'a>>,
    pub moment: Moment,
    pub is_bigint: bool,
}

/// A function from a book has no type, and fits everywhere.
type Typed = (Term, Option<Type>);

pub(super) fn int_limit(class: &str, field: &str) -> Option<i64> {
    match (class, field) {
        ("Integer", "MAX_VALUE") => Some(i32::MAX.into()),
        ("Integer", "MIN_VALUE") => Some(i32::MIN.into()),
        _ => None,
    }
}

fn is_order(spec: &Spec) -> bool {
    matches!(spec.form, Form::Binary("<" | "<=" | ">" | ">="))
}

impl<'a> Scope<'a> {
    pub fn of_type(&self, spec: &Spec<'a>, wanted: Type) -> Result<Term> {
        match self.typed(spec)? {
            (_, Some(found)) if !self.rules.program.is_assignable(found, wanted) => {
                let [found, wanted] = [found, wanted].map(|ty| self.rules.program.type_name(ty));
                refuse!(spec.span, "expected `{wanted}`, found `{found}`")
            }
            (term, _) => Ok(term),
        }
    }

    fn at(&self, moment: Moment) -> Scope<'a> {
        Scope { moment, ..self.clone() }
    }

    fn store(&self) -> Term {
        Term::var(if self.moment == Moment::Old { initial(store()) } else { store() })
    }

    fn variable(&self, name: Symbol, span: &Span) -> Result<Term> {
        let is_parameter =
            self.rules.program.methods[self.method].parameter_names().any(|it| it == name);
        match self.moment {
            Moment::After | Moment::Old if is_parameter => Ok(Term::var(initial(name))),
            Moment::Old if !crate::assertion::is_logical(name) => {
                refuse!(span, "a local variable has no `\\old` value")
            }
            _ => Ok(Term::var(name)),
        }
    }

    fn this(&self, span: &Span) -> Result<Typed> {
        Ok((
            self.variable(this(), span)?,
            Some(self.rules.program.methods[self.method].parameters[0].1),
        ))
    }

    fn local(&self, name: &str) -> Option<&Local<'a>> {
        self.locals.iter().rev().find(|(known, ..)| *known == name)
    }

    /// The object and the fields that `f`, `e.f` or `e.*` names.
    pub fn place(&self, spec: &Spec<'a>) -> Result<(Term, Vec<FieldId>)> {
        let program = self.rules.program;
        let ((object, ty), name) = match spec.form {
            Form::Name(name) if self.local(name).is_none() => (self.this(&spec.span)?, name),
            Form::Field(name) => (self.typed(&spec.parts[0])?, name),
            _ => refuse!(spec.span, "expected a field"),
        };
        let Some(class) = ty.and_then(Type::class) else {
            refuse!(spec.span, "this is not known to be an object")
        };
        if name == "*" {
            let own = (0..program.fields.len())
                .filter(|&it| program.extends(class, program.fields[it].class));
            return Ok((object, own.collect()));
        }
        match program.field_of(class, name) {
            Some(field) => Ok((object, vec![field])),
            None if spec.parts.is_empty() => {
                refuse!(spec.span, "there is no variable or field `{name}` here")
            }
            None => refuse!(spec.span, "`{}` has no field `{name}`", program.classes[class].name),
        }
    }

    fn field(&self, spec: &Spec<'a>) -> Result<Typed> {
        let (object, fields) = self.place(spec)?;
        let (&[field], false) = (&fields[..], spec.form == Form::Field("*")) else {
            refuse!(spec.span, "expected one field")
        };
        Ok((
            self.rules.read(object, field, self.store()),
            Some(self.rules.program.fields[field].ty),
        ))
    }

    fn name(&self, name: &str, spec: &Spec<'a>) -> Result<Typed> {
        let method = &self.rules.program.methods[self.method];
        let is_free =
            self.local(name).is_none() && self.rules.program.field_of(method.class, name).is_none();
        let has_result = method.result != Type::Void;
        Ok(match name {
            "true" | "false" => (Term::boolean(name == "true"), Some(Type::Boolean)),
            "null" => (null(), Some(Type::Null)),
            "this" => self.this(&spec.span)?,
            "\\store" => (self.store(), None),
            "\\result" if self.moment == Moment::After && has_result => {
                (Term::var(result()), Some(method.result))
            }
            "\\result" => {
                refuse!(spec.span, "`\\result` belongs in the `ensures` of a method with a result")
            }
            "result"
                if is_free
                    && has_result
                    && matches!(self.moment, Moment::During | Moment::After) =>
            {
                (Term::var(result()), Some(method.result))
            }
            _ if name.starts_with('\\') => {
                return Err(Problem::unsupported(&spec.span, format!("`{name}`")));
            }
            _ => match self.local(name) {
                Some(&(_, symbol, ty)) => (self.variable(symbol, &spec.span)?, Some(ty)),
                None => self.field(spec)?,
            },
        })
    }

    fn reference(&self, spec: &Spec<'a>) -> Result<Term> {
        match self.typed(spec)? {
            (_, Some(ty)) if !ty.is_reference() => refuse!(spec.span, "expected a reference"),
            (term, _) => Ok(term),
        }
    }

    fn call(&self, name: &str, spec: &Spec<'a>) -> Result<Typed> {
        let rules = self.rules;
        match (name, &spec.parts[..]) {
            ("\\old" | "\\fresh", _) if self.moment == Moment::Before => {
                refuse!(spec.span, "`{name}` cannot stand in a precondition")
            }
            ("\\old", [inner]) => self.at(Moment::Old).typed(inner),
            ("\\fresh", [inner]) => {
                let is_new =
                    not(rules.is_alive(self.reference(inner)?, Term::var(initial(store()))));
                Ok((is_new, Some(Type::Boolean)))
            }
            _ if name.starts_with('\\') => {
                Err(Problem::unsupported(&spec.span, format!("this `{name}`")))
            }
            (_, args) => {
                let own = rules.program.method_of(rules.program.methods[self.method].class, name);
                let func = rules.theory.specification_function(name);
                if own.is_some() && func.is_none() {
                    let problem =
                        Problem::unsupported(&spec.span, "a method call in a specification");
                    return Err(problem.with_note(
                        "define the function in a book, and name that with `//@ book \"...\";`",
                    ));
                }
                let args =
                    args.iter().map(|arg| Ok(self.typed(arg)?.0)).collect::<Result<Vec<_>>>()?;
                Ok((rules.call(func, name, &args, &spec.span)?, None))
            }
        }
    }

    fn binary(&self, symbol: &str, spec: &Spec<'a>) -> Result<Typed> {
        let (rules, [left, right]) = (self.rules, [&spec.parts[0], &spec.parts[1]]);
        let both = |left, ty| {
            rules.operator(symbol, self.of_type(left, ty)?, self.of_type(right, ty)?, &spec.span)
        };
        let term = match symbol {
            "+" | "-" | "*" | "/" | "%" | "<<" | ">>" | ">>>" => {
                return Ok((both(left, Type::Bigint)?, Some(Type::Bigint)));
            }
            // JML lets `a <= b < c` stand for both comparisons.
            _ if is_order(spec) && is_order(left) => {
                and(self.typed(left)?.0, both(&left.parts[1], Type::Bigint)?)
            }
            _ if is_order(spec) => both(left, Type::Bigint)?,
            "==" | "!=" => {
                let [(left, first), (right, second)] = [self.typed(left)?, self.typed(right)?];
                if first.zip(second).is_some_and(|(first, second)| {
                    rules.program.binary_type(Binary::Eq, first, second).is_none()
                }) {
                    refuse!(spec.span, "the two sides of `{symbol}` are of different types");
                }
                let is_logical = [first, second].contains(&Some(Type::Boolean));
                let symbol = if !is_logical {
                    symbol
                } else if symbol == "==" {
                    "<==>"
                } else {
                    "<=!=>"
                };
                rules.operator(symbol, left, right, &spec.span)?
            }
            "^" => not(Builtin::Iff
                .of([self.of_type(left, Type::Boolean)?, self.of_type(right, Type::Boolean)?])),
            _ => both(left, Type::Boolean)?,
        };
        Ok((term, Some(Type::Boolean)))
    }

    fn quantified(
        &self,
        is_universal: bool,
        ty: Option<&str>,
        names: &[&'a str],
        spec: &Spec<'a>,
    ) -> Result<Term> {
        let ty = match ty {
            Some("int") => Type::Int,
            Some("\\bigint") => Type::Bigint,
            Some("boolean") => Type::Boolean,
            Some(class) => Type::Object {
                class: self.rules.program.class_named(class, &spec.span)?,
                nullable: false,
            },
            None => refuse!(spec.span, "the bound variable needs a type"),
        };
        let mut inner = self.clone();
        let ty = if ty == Type::Int && self.is_bigint { Type::Bigint } else { ty };
        inner.locals.extend(names.iter().map(|&name| (name, variable(&format!("{name}#")), ty)));
        let parts = spec
            .parts
            .iter()
            .map(|part| inner.of_type(part, Type::Boolean))
            .collect::<Result<Vec<_>>>()?;
        let (range, mut term) = (&parts[..parts.len() - 1], parts[parts.len() - 1]);
        for (index, &(_, bound, _)) in inner.locals[self.locals.len()..].iter().rev().enumerate() {
            let range = range.iter().copied().filter(|_| index == 0);
            let range = all([self.rules.has_type(Term::var(bound), ty, self.store())]
                .into_iter()
                .chain(range));
            let body = if is_universal { implies(range, term) } else { and(range, term) };
            let closed = self.rules.theory.quantify(is_universal, bound, body);
            term = closed.map_err(|refusal| Problem::malformed(&spec.span, refusal.to_string()))?;
        }
        Ok(term)
    }

    fn typed(&self, spec: &Spec<'a>) -> Result<Typed> {
        let program = self.rules.program;
        with_stack(|| {
            Ok(match (&spec.form, &spec.parts[..]) {
                (Form::Number(value), _) => (Term::quote(value.clone()), Some(Type::Bigint)),
                (Form::Name(name), _) => self.name(name, spec)?,
                (Form::Call(name), _) => self.call(name, spec)?,
                (Form::Field(field), [Spec { form: Form::Name(class), .. }])
                    if self.local(class).is_none()
                        && let Some(limit) = int_limit(class, field) =>
                {
                    (Term::integer(limit), Some(Type::Int))
                }
                (Form::Field(_), _) => self.field(spec)?,
                (Form::Unary("!"), [operand]) => {
                    (not(self.of_type(operand, Type::Boolean)?), Some(Type::Boolean))
                }
                (Form::Unary("-"), [operand]) => {
                    (Builtin::Negate.of([self.of_type(operand, Type::Bigint)?]), Some(Type::Bigint))
                }
                (Form::Unary("+") | Form::Cast("\\bigint"), [operand]) => {
                    (self.of_type(operand, Type::Bigint)?, Some(Type::Bigint))
                }
                (Form::Binary(symbol), _) => self.binary(symbol, spec)?,
                (Form::Conditional, [test, then, otherwise]) => {
                    let [(then, first), (otherwise, second)] =
                        [self.typed(then)?, self.typed(otherwise)?];
                    let ty = match first
                        .zip(second)
                        .map(|(first, second)| program.common_type(first, second))
                    {
                        Some(None) => refuse!(spec.span, "the two branches are of different types"),
                        common => common.flatten().or(first).or(second),
                    };
                    (Builtin::If.of([self.of_type(test, Type::Boolean)?, then, otherwise]), ty)
                }
                (Form::InstanceOf(class), [operand]) => {
                    let class = program.class_named(class, &spec.span)?;
                    (self.rules.instance(self.reference(operand)?, class), Some(Type::Boolean))
                }
                (Form::Cast(class), [operand])
                    if let Ok(class) = program.class_named(class, &spec.span) =>
                {
                    (self.reference(operand)?, Some(Type::reference(class)))
                }
                (Form::Quantified { is_universal, ty, names }, _) => {
                    (self.quantified(*is_universal, *ty, names, spec)?, Some(Type::Boolean))
                }
                (Form::Cast(name), _) => {
                    return Err(Problem::unsupported(&spec.span, format!("a cast to `{name}`")));
                }
                (Form::Unary(symbol), _) => {
                    return Err(Problem::unsupported(
                        &spec.span,
                        format!("the operator `{symbol}`"),
                    ));
                }
                _ => return Err(Problem::unsupported(&spec.span, "a string")),
            })
        })
    }
}
