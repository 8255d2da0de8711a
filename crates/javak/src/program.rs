//! Classes, fields, methods and instructions: a VM_K program without its specification.

use crate::assertion::keyword;
use crate::problem::{Result, Span, refuse};
use clockstep_kernel::{Symbol, Value};

pub(crate) type ClassId = usize;
pub(crate) type FieldId = usize;
pub(crate) type MethodId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Int,
    /// An `int` under `code_bigint_math`, or any integer in a specification.
    Bigint,
    Boolean,
    Object {
        class: ClassId,
        nullable: bool,
    },
    Null,
    Void,
}

impl Type {
    pub fn is_integer(self) -> bool {
        matches!(self, Type::Int | Type::Bigint)
    }

    pub fn is_reference(self) -> bool {
        matches!(self, Type::Object { .. } | Type::Null)
    }

    pub fn class(self) -> Option<ClassId> {
        if let Type::Object { class, .. } = self { Some(class) } else { None }
    }

    pub fn reference(class: ClassId) -> Type {
        Type::Object { class, nullable: true }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Class {
    pub name: String,
    pub superclass: Option<ClassId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub class: ClassId,
    pub name: String,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Method {
    pub class: ClassId,
    pub name: String,
    /// `this` comes first.
    pub parameters: Vec<(Symbol, Type)>,
    pub result: Type,
    pub locals: Vec<(Symbol, Type)>,
    /// The instruction at index `i` has the label `i + 1`; jumps hold indices.
    pub code: Vec<Instruction>,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub classes: Vec<Class>,
    pub fields: Vec<Field>,
    pub methods: Vec<Method>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Negate { wraps: bool },
    Not,
    InstanceOf(ClassId),
}

macro_rules! binary_operators {
    ($($variant:ident $name:literal,)*) => {
        /// Those that start with `Int` wrap around at 32 bits.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Binary { $($variant,)* }

        impl Binary {
            pub const ALL: &[Binary] = &[$(Binary::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Binary::$variant => $name,)* }
            }
        }
    };
}

binary_operators! {
    Add "add", Sub "sub", Mul "mul", Div "div", Rem "rem",
    IntAdd "iadd", IntSub "isub", IntMul "imul", IntDiv "idiv",
    Eq "eq", Ne "ne", Lt "lt", Le "le", Gt "gt", Ge "ge", And "and", Or "or",
}

impl Binary {
    /// The operator that Java spells so, in unbounded arithmetic or at 32 bits.
    pub fn spelled(symbol: &str, wraps: bool) -> Option<Binary> {
        let sized = |int, exact| if wraps { int } else { exact };
        Some(match symbol {
            "+" => sized(Binary::IntAdd, Binary::Add),
            "-" => sized(Binary::IntSub, Binary::Sub),
            "*" => sized(Binary::IntMul, Binary::Mul),
            "/" => sized(Binary::IntDiv, Binary::Div),
            "%" => Binary::Rem,
            "==" => Binary::Eq,
            "!=" | "^" => Binary::Ne,
            "<" => Binary::Lt,
            "<=" => Binary::Le,
            ">" => Binary::Gt,
            ">=" => Binary::Ge,
            "&&" | "&" => Binary::And,
            "||" | "|" => Binary::Or,
            _ => return None,
        })
    }

    pub fn wraps(self) -> bool {
        matches!(self, Binary::IntAdd | Binary::IntSub | Binary::IntMul | Binary::IntDiv)
    }

    pub fn divides(self) -> bool {
        matches!(self, Binary::Div | Binary::IntDiv | Binary::Rem)
    }

    pub fn is_arithmetic(self) -> bool {
        self.wraps() || self.divides() || matches!(self, Binary::Add | Binary::Sub | Binary::Mul)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Instruction {
    /// An integer, `t`, `nil` or `:null`.
    Pushc(Value),
    Pushvar(Symbol),
    Pop(Symbol),
    Unop(Unary),
    Binop(Binary),
    Goto(usize),
    Brtrue(usize),
    Checkcast(ClassId),
    Newobj(ClassId),
    Getfield(FieldId),
    Putfield(FieldId),
    Invokevirtual(MethodId),
    Nop,
    EndMethod,
}

impl Instruction {
    pub fn jump_mut(&mut self) -> Option<&mut usize> {
        match self {
            Instruction::Goto(target) | Instruction::Brtrue(target) => Some(target),
            _ => None,
        }
    }

    /// The indices that may follow this instruction at `index`; a `brtrue`'s jump comes second.
    pub fn successors(&self, index: usize) -> Vec<usize> {
        match *self {
            Instruction::EndMethod => vec![],
            Instruction::Goto(target) => vec![target],
            Instruction::Brtrue(target) => vec![index + 1, target],
            _ => vec![index + 1],
        }
    }
}

pub(crate) fn type_of_constant(value: &Value) -> Type {
    match value.as_small() {
        Some(small) if i32::try_from(small).is_ok() => Type::Int,
        _ if value.is_integer() => Type::Bigint,
        _ if *value == keyword("NULL") => Type::Null,
        _ => Type::Boolean,
    }
}

impl Program {
    pub fn class_named(&self, name: &str, span: &Span) -> Result<ClassId> {
        match self.classes.iter().position(|class| class.name == name) {
            Some(class) => Ok(class),
            None => refuse!(span, "this file declares no class `{name}`"),
        }
    }

    /// Adds the classes, each with its superclass's name.
    pub fn declare_classes(&mut self, classes: &[(String, Option<String>, Span)]) -> Result<()> {
        for (name, _, span) in classes {
            if self.class_named(name, span).is_ok() {
                refuse!(span, "the class `{name}` is declared twice");
            }
            self.classes.push(Class { name: name.clone(), superclass: None });
        }
        for (class, (name, superclass, span)) in classes.iter().enumerate() {
            let Some(superclass) = superclass else { continue };
            let superclass = self.class_named(superclass, span)?;
            if self.extends(superclass, class) {
                refuse!(span, "the class `{name}` inherits from itself");
            }
            self.classes[class].superclass = Some(superclass);
        }
        Ok(())
    }

    pub fn declare_field(&mut self, field: Field) -> Result<()> {
        if self.fields.iter().any(|known| known.class == field.class && known.name == field.name) {
            refuse!(field.span, "the field `{}` is declared twice", field.name);
        }
        self.fields.push(field);
        Ok(())
    }

    /// The class, then its superclasses.
    pub fn ancestors(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self.classes[class].superclass)
    }

    pub fn extends(&self, class: ClassId, ancestor: ClassId) -> bool {
        self.ancestors(class).any(|known| known == ancestor)
    }

    /// The class and all below it.
    pub fn subclasses(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        (0..self.classes.len()).filter(move |&other| self.extends(other, class))
    }

    pub fn field_of(&self, class: ClassId, name: &str) -> Option<FieldId> {
        self.ancestors(class).find_map(|class| {
            self.fields.iter().position(|field| field.class == class && field.name == name)
        })
    }

    /// The reference fields that are not `nullable`.
    pub fn non_null_fields(&self) -> impl Iterator<Item = FieldId> {
        (0..self.fields.len())
            .filter(|&it| matches!(self.fields[it].ty, Type::Object { nullable: false, .. }))
    }

    pub fn method_of(&self, class: ClassId, name: &str) -> Option<MethodId> {
        self.ancestors(class).find_map(|class| {
            self.methods.iter().position(|method| method.class == class && method.name == name)
        })
    }

    pub fn overridden(&self, method: MethodId) -> Option<MethodId> {
        let method = &self.methods[method];
        self.method_of(self.classes[method.class].superclass?, &method.name)
    }

    /// The topmost method that it overrides, or itself.
    pub fn original(&self, method: MethodId) -> MethodId {
        std::iter::successors(Some(method), |&method| self.overridden(method))
            .last()
            .unwrap_or(method)
    }

    /// Each class on which the method may be called, with the method that then runs.
    pub fn receivers(&self, method: MethodId) -> impl Iterator<Item = (ClassId, MethodId)> {
        let Method { class, name, .. } = &self.methods[method];
        self.subclasses(*class).filter_map(move |class| Some((class, self.method_of(class, name)?)))
    }

    /// Java's assignment compatibility. Null and the range of `int` are matters for proof.
    pub fn is_assignable(&self, from: Type, to: Type) -> bool {
        match (from, to) {
            (Type::Object { class, .. }, Type::Object { class: to, .. }) => self.extends(class, to),
            (Type::Null, Type::Object { .. }) => true,
            _ => from == to || (from.is_integer() && to.is_integer()),
        }
    }

    /// The least type that holds both.
    pub fn common_type(&self, left: Type, right: Type) -> Option<Type> {
        match (left, right) {
            (Type::Object { class: left, .. }, Type::Object { class: right, .. }) => {
                self.ancestors(left).find(|&class| self.extends(right, class)).map(Type::reference)
            }
            (Type::Null, Type::Object { class, .. }) | (Type::Object { class, .. }, Type::Null) => {
                Some(Type::reference(class))
            }
            _ if left == right => Some(left),
            _ => (left.is_integer() && right.is_integer()).then_some(Type::Bigint),
        }
    }

    /// The type of a binary operation, if the operands fit it.
    pub fn binary_type(&self, op: Binary, left: Type, right: Type) -> Option<Type> {
        let both = |test: fn(Type) -> bool| test(left) && test(right);
        let fits = match op {
            Binary::And | Binary::Or => both(|ty| ty == Type::Boolean),
            Binary::Eq | Binary::Ne if both(Type::is_reference) => true,
            Binary::Eq | Binary::Ne => both(|ty| ty == Type::Boolean) || both(Type::is_integer),
            _ => both(Type::is_integer),
        };
        fits.then_some(match op {
            _ if op.wraps() => Type::Int,
            Binary::Rem => left,
            _ if op.is_arithmetic() => Type::Bigint,
            _ => Type::Boolean,
        })
    }

    pub fn type_name(&self, ty: Type) -> &str {
        match ty {
            Type::Int => "int",
            Type::Bigint => "\\bigint",
            Type::Boolean => "boolean",
            Type::Object { class, .. } => &self.classes[class].name,
            Type::Null => "null",
            Type::Void => "void",
        }
    }

    /// `Class.method`.
    pub fn method_name(&self, method: MethodId) -> String {
        let method = &self.methods[method];
        format!("{}.{}", self.classes[method.class].name, method.name)
    }

    /// `Class@field`.
    pub fn field_name(&self, field: FieldId) -> String {
        let field = &self.fields[field];
        format!("{}@{}", self.classes[field.class].name, field.name)
    }

    /// The method that `Class.method` names.
    pub fn find_method(&self, path: &str) -> Option<MethodId> {
        let (class, name) = path.split_once(['.', ':', '@'])?;
        self.method_of(self.class_named(class, &(0..0)).ok()?, name)
    }
}

impl Method {
    pub fn parameter_names(&self) -> impl Iterator<Item = Symbol> {
        self.parameters.iter().map(|&(name, _)| name)
    }

    pub fn type_of(&self, name: Symbol) -> Option<Type> {
        if name == crate::assertion::result() {
            return Some(self.result).filter(|&ty| ty != Type::Void);
        }
        let mut variables = self.parameters.iter().chain(&self.locals);
        variables.find(|&&(known, _)| known == name).map(|&(_, ty)| ty)
    }

    pub fn callees(&self) -> impl Iterator<Item = MethodId> {
        self.code.iter().filter_map(|instruction| match instruction {
            Instruction::Invokevirtual(callee) => Some(*callee),
            _ => None,
        })
    }
}
