//! Java expressions with their types, the conversions between types, and the table of constants.

use super::types::Type;
use crate::java::Expr;
use crate::names::{Scope, camel_case, upper_case};
use crate::runtime;
use clockstep_kernel::{Symbol, Value};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub struct Operand {
    pub code: Expr,
    pub ty: Type,
    pub constant: Option<Value>,
    /// For an integer that may not fit a `long`: its low 64 bits, by wrapping arithmetic. Where
    /// the value is known to fit, that is all of it.
    pub wrapped: Option<Expr>,
}

impl Operand {
    pub fn new(code: Expr, ty: Type) -> Operand {
        Operand { code, ty, constant: None, wrapped: None }
    }

    pub fn boolean(code: Expr) -> Operand {
        Operand::new(code, Type::Boolean)
    }

    /// The low 64 bits of an integer, if they can be had without making an object.
    pub fn low_bits(&self) -> Option<Expr> {
        if self.ty.range().is_some() { Some(self.code.clone()) } else { self.wrapped.clone() }
    }

    pub fn small_constant(&self) -> Option<i64> {
        self.constant.as_ref()?.as_small()
    }

    /// Whether it is not `nil`.
    pub fn truth(self) -> Expr {
        match (self.ty, &self.constant) {
            (Type::Boolean, _) => self.code,
            (_, Some(_)) => Expr::Boolean(true),
            (Type::Value | Type::Never, _) => Expr::binary(self.code, "!=", Expr::name("NIL")),
            _ => Expr::Boolean(true),
        }
    }
}

/// The values that are static fields.
pub struct Constants {
    pub fields: Vec<(String, Value)>,
    names: FxHashMap<Value, usize>,
    scope: Scope,
}

impl Default for Constants {
    fn default() -> Constants {
        let scope = Scope::without(runtime::inherited_names());
        Constants { fields: Vec::new(), names: FxHashMap::default(), scope }
    }
}

fn field_name(value: &Value) -> String {
    let first_word =
        |value: &Value| value.as_symbol().map(Symbol::name).map(camel_case).unwrap_or_default();
    upper_case(&match value {
        Value::Symbol(symbol) => symbol.name().to_owned(),
        Value::Small(integer) if *integer < 0 => format!("minus {integer}"),
        Value::Small(integer) => format!("int {integer}"),
        Value::Number(_) => "number".to_owned(),
        Value::Char(code) if code.is_ascii_uppercase() => format!("char {}", char::from(*code)),
        Value::Char(code) => format!("char {code}"),
        Value::Str(_) => format!("string {:.20}", value.as_text().unwrap_or_default()),
        Value::Cons(_) => format!("data {:.20}", first_word(value.car())),
    })
}

impl Constants {
    fn field(&mut self, value: &Value) -> Expr {
        if value.is_nil() || *value == Value::T {
            return Expr::name(if value.is_nil() { "NIL" } else { "T" });
        }
        let index = *self.names.entry(value.clone()).or_insert_with(|| {
            self.fields.push((self.scope.claim(&field_name(value)), value.clone()));
            self.fields.len() - 1
        });
        Expr::name(&self.fields[index].0)
    }

    pub fn operand(&mut self, value: &Value) -> Operand {
        let (code, ty) = match *value {
            Value::Small(integer) => (Expr::Long(integer), Type::Long(integer, integer)),
            Value::Char(code) => (Expr::Char(code), Type::Char),
            Value::Symbol(_) if value.is_nil() || *value == Value::T => {
                (Expr::Boolean(!value.is_nil()), Type::Boolean)
            }
            _ => (self.field(value), if value.is_integer() { Type::Integer } else { Type::Value }),
        };
        Operand { constant: Some(value.clone()), ..Operand::new(code, ty) }
    }

    /// As an object. An integer's static type is `Acl2Integer`.
    pub fn boxed(&mut self, operand: Operand) -> Expr {
        match (&operand.constant, operand.ty) {
            (Some(value), _) => self.field(value),
            (None, Type::Values(_)) => Expr::call("list", [operand.code]),
            (None, ty) if ty.is_primitive() => Expr::call("box", [operand.code]),
            _ => operand.code,
        }
    }

    /// The caller must know that the value has the type.
    pub fn convert(&mut self, operand: Operand, ty: Type) -> Expr {
        let unbox = match (operand.ty, ty) {
            (_, Type::Value | Type::Never) | (Type::Long(..), Type::Integer) => {
                return self.boxed(operand);
            }
            (own, _) if own.java() == ty.java() => return operand.code,
            (_, Type::Boolean) => return operand.truth(),
            (_, Type::Char) => "asChar",
            (_, Type::Integer) => "asInteger",
            (_, Type::Long(..)) => match operand.wrapped {
                Some(wrapped) => return wrapped,
                None => "asLong",
            },
            (_, Type::Values(_)) => match operand.code {
                Expr::Call(method, values) if method == "list" => return Expr::call("mv", values),
                _ => "asValues",
            },
        };
        Expr::call(unbox, [self.boxed(operand)])
    }
}
