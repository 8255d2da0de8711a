//! The meaning of JML expressions. Their arithmetic is unbounded. They have a value even where Java
//! would throw, so what they need to be defined is only noted, for a warning.

use super::JavaFile;
use super::members::User;
use super::tokens::is_reserved;
use crate::assertion::{
    all, and, equal, implies, initial, not, null, or, result, store, this, variable,
};
use crate::bytecode::{Demand, Rules};
use crate::notation::{Form, Spec};
use crate::problem::{Problem, Result, Span, refuse};
use crate::program::{Binary, FieldId, MethodId, Type};
use clockstep_kernel::{Builtin, Symbol, Term, with_stack};
use std::{cell::RefCell, rc::Rc};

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
    pub file: &'a JavaFile<'a>,
    pub rules: &'a Rules<'a>,
    pub method: MethodId,
    pub locals: Vec<Local<'a>>,
    pub moment: Moment,
    pub is_bigint: bool,
    /// What the clause being read needs, so far, in order to be defined.
    pub needs: Rc<RefCell<Vec<Demand>>>,
}

/// A function of the logic may have a value of no Java type.
pub(super) type Typed = (Term, Option<Type>);

fn is_order(spec: &Spec) -> bool {
    matches!(spec.form, Form::Binary("<" | "<=" | ">" | ">="))
}

/// JML gives `a ==> b <== c` no meaning.
fn mixes_implications(symbol: &str, operand: &Spec) -> bool {
    let is_arrow = |symbol| ["==>", "<=="].contains(&symbol);
    let is_other = matches!(operand.form, Form::Binary(it) if is_arrow(it) && it != symbol);
    is_arrow(symbol) && is_other && !operand.is_parenthesized
}

impl<'a> Scope<'a> {
    pub fn of_type(&self, spec: &Spec<'a>, wanted: Type) -> Result<Term> {
        self.require_type(self.typed(spec)?, wanted, &spec.span)
    }

    pub fn require_type(&self, (term, found): Typed, wanted: Type, span: &Span) -> Result<Term> {
        match found {
            Some(found) if !self.rules.program.is_assignable(found, wanted) => {
                let [found, wanted] = [found, wanted].map(|ty| self.rules.program.type_name(ty));
                refuse!(span, "expected `{wanted}`, found `{found}`")
            }
            Some(_) => Ok(term),
            None => self.admit(term, wanted, span).map(|()| term),
        }
    }

    pub fn user(&self) -> User {
        User { class: self.rules.program.methods[self.method].class, is_specification: true }
    }

    /// Notes that the expression at `span` is defined only if the term holds.
    pub fn need(&self, term: Term, span: &Span, complaint: &str) {
        let complaint = format!("`{}` {complaint}", self.rules.theory.quote(span));
        self.needs.borrow_mut().push(Demand::new(term, span, complaint));
    }

    /// Reads what is evaluated only if the test holds.
    fn under<T>(&self, test: Term, read: impl FnOnce() -> Result<T>) -> Result<T> {
        let earlier = self.needs.borrow().len();
        let value = read()?;
        let mut needs = self.needs.borrow_mut();
        needs[earlier..].iter_mut().for_each(|it| it.term = implies(test, it.term));
        Ok(value)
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

    pub fn local(&self, name: &str) -> Option<&Local<'a>> {
        self.locals.iter().rev().find(|(known, ..)| *known == name)
    }

    /// Whether an expression could start with the word.
    fn has_meaning(&self, word: &str) -> bool {
        let (theory, class) = (self.rules.theory, self.user().class);
        self.local(word).is_some()
            || self.rules.program.field_of(class, word).is_some()
            || self.file.has_method(class, word)
            || theory.specification_function(word).is_some_and(|func| !theory.is_bundled(func))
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
        // Within a body, a field that is not `nullable` may be null for a while.
        let is_settled = self.moment != Moment::During || object.as_var().is_some();
        if !(is_settled && ty == Some(Type::Object { class, nullable: false })) {
            self.need(not(equal(object, null())), &spec.span, "may access a field of null");
        }
        match self.file.field_named(class, name, self.user(), &spec.span)? {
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
            _ => self.application(name, spec),
        }
    }

    fn equality(&self, symbol: &str, spec: &Spec<'a>) -> Result<Term> {
        let [left, right] = [self.typed(&spec.parts[0])?, self.typed(&spec.parts[1])?];
        let types = left.1.zip(right.1);
        if types.is_some_and(|(first, second)| {
            self.rules.program.binary_type(Binary::Eq, first, second).is_none()
        }) {
            refuse!(spec.span, "the two sides of `{symbol}` are of different types");
        }
        let symbol = match (types, symbol) {
            (Some((Type::Boolean, _)), "==") => "<==>",
            (Some((Type::Boolean, _)), _) => "<=!=>",
            _ => symbol,
        };
        self.rules.operator(symbol, left.0, right.0, &spec.span)
    }

    fn binary(&self, symbol: &str, spec: &Spec<'a>) -> Result<Typed> {
        let (rules, span, [left, right]) =
            (self.rules, &spec.span, [&spec.parts[0], &spec.parts[1]]);
        let integers =
            |left| Ok([self.of_type(left, Type::Bigint)?, self.of_type(right, Type::Bigint)?]);
        let compare = |left| integers(left).and_then(|[a, b]| rules.operator(symbol, a, b, span));
        let term = match symbol {
            "+" | "-" | "*" | "/" | "%" | "<<" | ">>" | ">>>" => {
                let [left, right] = integers(left)?;
                let zero = Term::integer(0);
                if ["/", "%"].contains(&symbol) && (right == zero || right.value().is_none()) {
                    self.need(not(equal(right, zero)), span, "may divide by zero");
                }
                return Ok((rules.operator(symbol, left, right, span)?, Some(Type::Bigint)));
            }
            // JML lets `a <= b < c` stand for both comparisons.
            _ if is_order(spec) && is_order(left) && !left.is_parenthesized => {
                let first = self.typed(left)?.0;
                and(first, self.under(first, || compare(&left.parts[1]))?)
            }
            _ if is_order(spec) => compare(left)?,
            "==" | "!=" => self.equality(symbol, spec)?,
            _ if spec.parts.iter().any(|it| mixes_implications(symbol, it)) => {
                refuse!(span, "`==>` and `<==` need parentheses to stand together")
            }
            _ => {
                let first = self.typed(left)?;
                if ["&", "|", "^"].contains(&symbol) && first.1.is_some_and(Type::is_integer) {
                    let what = format!("the operator `{symbol}` on integers");
                    return Err(Problem::unsupported(span, what));
                }
                let first = self.require_type(first, Type::Boolean, &left.span)?;
                let second = || self.of_type(right, Type::Boolean);
                let second = match symbol {
                    "&&" | "==>" => self.under(first, second)?,
                    "||" | "<==" => self.under(not(first), second)?,
                    _ => second()?,
                };
                rules.operator(if symbol == "^" { "<=!=>" } else { symbol }, first, second, span)?
            }
        };
        Ok((term, Some(Type::Boolean)))
    }

    fn conditional(&self, [test, then, otherwise]: &[Spec<'a>; 3], span: &Span) -> Result<Typed> {
        let test = self.of_type(test, Type::Boolean)?;
        let first = self.under(test, || self.typed(then))?;
        let second = self.under(not(test), || self.typed(otherwise))?;
        let term = Builtin::If.of([test, first.0, second.0]);
        let ty = match (first.1, second.1) {
            (Some(first), Some(second)) => match self.rules.program.common_type(first, second) {
                None => refuse!(span, "the two branches are of different types"),
                common => common,
            },
            // A branch of no known type may be an object, but must not pass for a `boolean`.
            (first, second) => first.or(second).and_then(Type::class).map(Type::reference),
        };
        Ok((term, ty))
    }

    fn quantified(
        &self,
        is_universal: bool,
        ty: Option<&str>,
        names: &[&'a str],
        keyword: Option<&str>,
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
        if let Some(name) = names.iter().find(|name| is_reserved(name)) {
            refuse!(spec.span, "`{name}` is a reserved word");
        }
        if let Some(word) = keyword.filter(|word| inner.has_meaning(word)) {
            let message = format!("`{word}` may start this quantifier's body, or the next clause");
            return Err(Problem::malformed(&spec.span, message)
                .with_note("put the quantifier in parentheses"));
        }
        let bound = inner.locals[self.locals.len()..].iter();
        let mut within =
            all(bound.map(|it| self.rules.has_type(Term::var(it.1), ty, self.store())));
        let mut parts = Vec::new();
        for part in &spec.parts {
            let term = self.under(within, || inner.of_type(part, Type::Boolean))?;
            within = and(within, term);
            parts.push(term);
        }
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

    pub fn typed(&self, spec: &Spec<'a>) -> Result<Typed> {
        let program = self.rules.program;
        with_stack(|| {
            Ok(match (&spec.form, &spec.parts[..]) {
                (Form::Number(value), _) => (Term::quote(value.clone()), Some(Type::Bigint)),
                (Form::Name(name), _) => self.name(name, spec)?,
                (Form::Call(name), _) => self.call(name, spec)?,
                (Form::Field(field), [Spec { form: Form::Name(class), .. }])
                    if self.local(class).is_none()
                        && let Some(limit) = self.file.int_limit([class, field], self.user()) =>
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
                (Form::Conditional, parts) if let Some(parts) = parts.as_array() => {
                    self.conditional(parts, &spec.span)?
                }
                (Form::InstanceOf(class), [operand]) => {
                    let class = program.class_named(class, &spec.span)?;
                    (self.rules.instance(self.reference(operand)?, class), Some(Type::Boolean))
                }
                (Form::Cast(class), [operand])
                    if let Ok(class) = program.class_named(class, &spec.span) =>
                {
                    let value = self.reference(operand)?;
                    let fits = or(equal(value, null()), self.rules.instance(value, class));
                    self.need(fits, &spec.span, "may be a bad cast");
                    (value, Some(Type::reference(class)))
                }
                (Form::Quantified { is_universal, ty, names, keyword }, _) => {
                    let term = self.quantified(*is_universal, *ty, names, *keyword, spec)?;
                    (term, Some(Type::Boolean))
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
