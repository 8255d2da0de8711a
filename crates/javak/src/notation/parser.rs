//! Expressions, by precedence climbing.

use super::lexer::{Token, integer_literal, token_at};
use crate::problem::{Problem, Result, Span, refuse};
use clockstep_kernel::{Value, with_stack};

const DEPTH_LIMIT: usize = 5_000;

/// From the loosest to the tightest. Only `==>` groups to the right.
const LEVELS: &[&[&str]] = &[
    &["<==>", "<=!=>"],
    &["==>", "<=="],
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">=", "instanceof"],
    &["<<", ">>", ">>>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// Counts from 1; a conditional has 0.
pub(super) fn precedence(operator: &str) -> Option<usize> {
    LEVELS.iter().position(|level| level.contains(&operator)).map(|index| index + 1)
}

#[derive(Clone, Debug)]
pub(crate) struct Spec<'a> {
    pub form: Form<'a>,
    pub parts: Vec<Spec<'a>>,
    pub span: Span,
    pub is_parenthesized: bool,
    depth: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form<'a> {
    Number(Value),
    Text(&'a str),
    Name(&'a str),
    Call(&'a str),
    /// A field of the part; `*` for all of them.
    Field(&'a str),
    Unary(&'a str),
    Binary(&'a str),
    Conditional,
    InstanceOf(&'a str),
    Cast(&'a str),
    /// The parts are the range, if there is one, and the body.
    Quantified {
        is_universal: bool,
        ty: Option<&'a str>,
        names: Vec<&'a str>,
        /// A word after it that was taken to start the next clause, but could also start its body.
        keyword: Option<&'a str>,
    },
}

#[derive(Clone)]
pub(crate) struct Parser<'a> {
    text: &'a str,
    pub token: Token<'a>,
    pub span: Span,
    /// Where the previous token ended.
    pub end: usize,
    depth: usize,
    /// How many parentheses are open.
    open: usize,
    is_jml: bool,
}

impl<'a> Parser<'a> {
    /// Reads a stretch of the text. Spans count from the start of the whole.
    pub fn new(text: &'a str, stretch: Span) -> Result<Self> {
        let text = &text[..stretch.end];
        let (token, span) = token_at(text, stretch.start)?;
        Ok(Parser { text, token, span, end: stretch.start, depth: 0, open: 0, is_jml: false })
    }

    /// The same, for text whose tokens are Java's.
    pub fn of_jml(text: &'a str, stretch: Span) -> Result<Self> {
        Ok(Parser { is_jml: true, ..Parser::new(text, stretch)? })
    }

    pub fn advance(&mut self) -> Result<Token<'a>> {
        let token = self.token;
        match token {
            Token::Mark("(") => self.open += 1,
            Token::Mark(")") => self.open = self.open.saturating_sub(1),
            _ => {}
        }
        self.end = self.span.end;
        (self.token, self.span) = token_at(self.text, self.end)?;
        let rest = &self.text[self.span.start..];
        if self.is_jml && (rest.starts_with("++") || rest.starts_with("--")) {
            let span = self.span.start..self.span.start + 2;
            refuse!(span, "`{}` assigns, which a specification may not", &rest[..2]);
        }
        Ok(token)
    }

    pub fn is_at(&self, text: &str) -> bool {
        matches!(self.token, Token::Word(it) | Token::Mark(it) if it == text)
    }

    pub fn eat(&mut self, text: &str) -> Result<bool> {
        let is_there = self.is_at(text);
        if is_there {
            self.advance()?;
        }
        Ok(is_there)
    }

    pub fn expected<T>(&self, what: &str) -> Result<T> {
        match self.token {
            Token::End => refuse!(self.end..self.end, "expected {what} before the end"),
            _ => refuse!(self.span, "expected {what}"),
        }
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text)? { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    pub fn word(&mut self) -> Result<&'a str> {
        let Token::Word(word) = self.token else { return self.expected("a name") };
        self.advance().map(|_| word)
    }

    pub fn string(&mut self) -> Result<&'a str> {
        let Token::Text(text) = self.token else { return self.expected("a string") };
        self.advance().map(|_| text)
    }

    /// Items with commas between them.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",")? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A list in parentheses, perhaps empty.
    pub fn parenthesized<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect("(")?;
        let items = if self.is_at(")") { Vec::new() } else { self.list(item)? };
        self.expect(")").map(|()| items)
    }

    fn too_deep(span: &Span) -> Problem {
        Problem::malformed(span, format!("this expression is nested more than {DEPTH_LIMIT} deep"))
    }

    fn node(&self, start: usize, form: Form<'a>, parts: Vec<Spec<'a>>) -> Result<Spec<'a>> {
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        let spec = Spec { form, parts, span: start..self.end, is_parenthesized: false, depth };
        if depth > DEPTH_LIMIT { Err(Self::too_deep(&self.span)) } else { Ok(spec) }
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Result<Spec<'a>>) -> Result<Spec<'a>> {
        if self.depth == DEPTH_LIMIT {
            return Err(Self::too_deep(&self.span));
        }
        self.depth += 1;
        let spec = with_stack(|| parse(self));
        self.depth -= 1;
        spec
    }

    pub fn expression(&mut self) -> Result<Spec<'a>> {
        self.nested(|parser| {
            let (start, test) = (parser.span.start, parser.binary(1)?);
            if !parser.eat("?")? {
                return Ok(test);
            }
            let then = parser.expression()?;
            parser.expect(":")?;
            let otherwise = parser.expression()?;
            parser.node(start, Form::Conditional, vec![test, then, otherwise])
        })
    }

    fn binary(&mut self, loosest: usize) -> Result<Spec<'a>> {
        let (start, mut left) = (self.span.start, self.unary()?);
        while let Token::Mark(operator) | Token::Word(operator) = self.token
            && let Some(level) = precedence(operator).filter(|&level| level >= loosest)
        {
            self.advance()?;
            left = if operator == "instanceof" {
                let class = self.word()?;
                self.node(start, Form::InstanceOf(class), vec![left])?
            } else {
                let right = self.nested(|it| it.binary(level + usize::from(operator != "==>")))?;
                self.node(start, Form::Binary(operator), vec![left, right])?
            };
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Spec<'a>> {
        let start = self.span.start;
        let form = match self.token {
            Token::Mark(operator @ ("-" | "+" | "!" | "~")) => {
                self.advance()?;
                if operator == "-" && matches!(self.token, Token::Number(_)) {
                    let value = self.number()?.negated();
                    return self.node(start, Form::Number(value), Vec::new());
                }
                Form::Unary(operator)
            }
            _ => match self.cast() {
                Some(class) => Form::Cast(class),
                None => return self.postfix(),
            },
        };
        let operand = self.nested(Self::unary)?;
        self.node(start, form, vec![operand])
    }

    /// Takes `(Name)` if an operand follows it.
    fn cast(&mut self) -> Option<&'a str> {
        let mut ahead = self.is_at("(").then(|| self.clone())?;
        ahead.advance().ok()?;
        let class = ahead.word().ok()?;
        let is_closed = ahead.eat(")").ok()?;
        let is_operand = match ahead.token {
            Token::Word(_) | Token::Number(_) | Token::Mark("(" | "!" | "~") => true,
            // `(x) - y` is a subtraction, unless `x` is a primitive type (JLS 15.16).
            Token::Mark("+" | "-") => ["int", "long", "\\bigint"].contains(&class) && self.is_jml,
            _ => false,
        };
        (is_closed && is_operand && !ahead.is_at("instanceof")).then(|| {
            *self = ahead;
            class
        })
    }

    pub fn number(&mut self) -> Result<Value> {
        let Token::Number(literal) = self.token else { return self.expected("a number") };
        if self.is_jml && literal.ends_with(['l', 'L']) {
            return Err(Problem::unsupported(&self.span, "the type `long`")
                .with_note("in a specification, a decimal literal of any size needs no `L`"));
        }
        let Some(value) = integer_literal(literal) else { return self.expected("an integer") };
        self.advance().map(|_| value.into())
    }

    fn postfix(&mut self) -> Result<Spec<'a>> {
        let (start, mut spec) = (self.span.start, self.primary()?);
        while self.eat(".")? {
            let name = if self.eat("*")? { "*" } else { self.word()? };
            if self.is_at("(") {
                return Err(Problem::unsupported(
                    &(start..self.end),
                    "a method call in a specification",
                ));
            }
            spec = self.node(start, Form::Field(name), vec![spec])?;
        }
        if self.is_at("[") { Err(Problem::unsupported(&self.span, "an array")) } else { Ok(spec) }
    }

    fn primary(&mut self) -> Result<Spec<'a>> {
        let start = self.span.start;
        let (form, parts) = match self.token {
            Token::Number(_) => (Form::Number(self.number()?), Vec::new()),
            Token::Text(_) => (Form::Text(self.string()?), Vec::new()),
            Token::Word(word @ ("\\forall" | "\\exists")) => self.quantified(word == "\\forall")?,
            Token::Word(
                word @ ("\\sum" | "\\product" | "\\max" | "\\min" | "\\num_of" | "\\let"),
            ) => {
                return Err(Problem::unsupported(&self.span, format!("`{word}`")));
            }
            Token::Word(name) => match self.advance().map(|_| self.is_at("("))? {
                true => (Form::Call(name), self.parenthesized(Self::expression)?),
                false => (Form::Name(name), Vec::new()),
            },
            Token::Mark("(") => {
                self.advance()?;
                let inner = self.expression()?;
                return self.expect(")").map(|()| Spec { is_parenthesized: true, ..inner });
            }
            _ => return self.expected("an expression"),
        };
        self.node(start, form, parts)
    }

    /// `\forall int i, j; range; body`. The type and the range may be missing.
    fn quantified(&mut self, is_universal: bool) -> Result<(Form<'a>, Vec<Spec<'a>>)> {
        self.advance()?;
        let first = self.word()?;
        let (ty, names) = match self.is_at(";") {
            true => (None, vec![first]),
            false => (Some(first), self.list(Self::word)?),
        };
        self.expect(";")?;
        let has_range = !self.eat(";")?;
        let mut parts = vec![self.expression()?];
        let (mut ahead, mut keyword) = (self.clone(), None);
        if has_range && ty.is_some() && ahead.eat(";")? {
            // Without parentheses, only what follows tells a range from a body that ends its clause.
            let is_range = match ahead.token {
                Token::Word(word) if self.open == 0 && crate::java::is_jml_keyword(word) => {
                    match token_at(self.text, ahead.span.end)?.0 {
                        Token::Mark("(" | "+" | "-") => {
                            keyword = Some(word);
                            false
                        }
                        Token::Mark(mark) => !["!", "~"].contains(&mark),
                        next => next == Token::Word("instanceof"),
                    }
                }
                token => token != Token::End,
            };
            if is_range {
                *self = ahead;
                parts.push(self.expression()?);
            }
        }
        Ok((Form::Quantified { is_universal, ty, names, keyword }, parts))
    }
}
