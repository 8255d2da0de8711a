//! The part of Java's syntax that the generator writes.
//!
//! Users' text can stand only in [`Expr::Text`] and in comments, and the printer escapes both.

mod print;

pub use print::print;

/// The JVM allows a literal 65,535 bytes, and a character of ours takes at most two.
const MAX_LITERAL: usize = 30_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// An identifier, or a method reference.
    Name(String),
    Boolean(bool),
    Int(usize),
    Long(i64),
    Char(u8),
    Text(Vec<u8>),
    /// A method's name, perhaps qualified, and its arguments.
    Call(String, Vec<Expr>),
    New(&'static str, Vec<Expr>),
    Index(Box<Expr>, usize),
    Not(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
    /// With one parameter or none.
    Lambda(Option<&'static str>, Box<Expr>),
}

/// A binary operator's spelling. All group to the left.
pub type Operator = &'static str;

impl Expr {
    pub fn name(name: &str) -> Expr {
        Expr::Name(name.to_owned())
    }

    pub fn call(method: impl Into<String>, args: impl Into<Vec<Expr>>) -> Expr {
        Expr::Call(method.into(), args.into())
    }

    pub fn binary(left: Expr, operator: Operator, right: Expr) -> Expr {
        Expr::Binary(operator, Box::new([left, right]))
    }

    /// A string of any length.
    pub fn text(bytes: &[u8]) -> Expr {
        if bytes.len() <= MAX_LITERAL {
            return Expr::Text(bytes.to_vec());
        }
        let pieces = [&[][..]].into_iter().chain(bytes.chunks(MAX_LITERAL));
        Expr::call("String.join", pieces.map(Expr::text).collect::<Vec<_>>())
    }

    pub fn negated(self) -> Expr {
        const OPPOSITES: [(Operator, Operator); 6] =
            [("==", "!="), ("!=", "=="), ("<", ">="), (">=", "<"), (">", "<="), ("<=", ">")];
        match self {
            Expr::Boolean(truth) => Expr::Boolean(!truth),
            Expr::Not(operand) => *operand,
            Expr::Binary(operator, operands) => {
                match OPPOSITES.iter().find(|it| it.0 == operator) {
                    Some((_, opposite)) => Expr::Binary(opposite, operands),
                    None => Expr::Not(Box::new(Expr::Binary(operator, operands))),
                }
            }
            _ => Expr::Not(Box::new(self)),
        }
    }

    pub fn operands(&self) -> &[Expr] {
        match self {
            Expr::Call(_, args) | Expr::New(_, args) => args,
            Expr::Index(operand, _) | Expr::Not(operand) | Expr::Lambda(_, operand) => {
                std::slice::from_ref(operand)
            }
            Expr::Binary(_, operands) => &operands[..],
            Expr::Conditional(operands) => &operands[..],
            _ => &[],
        }
    }

    pub fn mentions(&self, variable: &str) -> bool {
        matches!(self, Expr::Name(name) if name == variable)
            || self.operands().iter().any(|operand| operand.mentions(variable))
    }

    pub fn size(&self) -> usize {
        1 + self.operands().iter().map(Expr::size).sum::<usize>()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Stmt {
    Declare(Variable, Option<Expr>),
    Assign(String, Expr),
    Run(Expr),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    /// `while (true)`.
    Loop(Vec<Stmt>),
    Continue,
    Return(Expr),
    Throw(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub ty: &'static str,
    pub name: String,
}

impl Variable {
    pub fn new(ty: &'static str, name: &str) -> Variable {
        Variable { ty, name: name.to_owned() }
    }
}

/// A Javadoc comment. All of it but the tags is plain text.
#[derive(Clone, Debug, Default)]
pub struct Doc {
    pub summary: String,
    /// Such as `("param x", "the first argument")`.
    pub tags: Vec<(String, String)>,
}

impl Doc {
    pub fn new(summary: impl Into<String>) -> Doc {
        Doc { summary: summary.into(), tags: Vec::new() }
    }

    pub fn tag(mut self, tag: impl Into<String>, text: impl Into<String>) -> Doc {
        self.tags.push((tag.into(), text.into()));
        self
    }
}

#[derive(Clone, Debug, Default)]
pub struct Method {
    pub doc: Doc,
    pub modifiers: &'static str,
    /// Empty for a constructor.
    pub result: &'static str,
    pub name: String,
    pub parameters: Vec<Variable>,
    pub body: Vec<Stmt>,
}

#[derive(Clone, Debug)]
pub enum Member {
    /// With its modifiers.
    Field(&'static str, Variable, Expr),
    StaticBlock(Vec<Stmt>),
    Method(Method),
    Class(Class),
}

#[derive(Clone, Debug, Default)]
pub struct Class {
    pub doc: Doc,
    pub modifiers: &'static str,
    pub name: String,
    pub extends: Option<String>,
    pub members: Vec<Member>,
}
