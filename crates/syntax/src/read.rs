//! The reader: lists, quotation and comments here; atoms and `#` notations in the submodules.

mod sharp;
mod token;

pub(crate) use token::ends_token;

use crate::ReadErrorKind::{self, *};
use crate::backquote::{self, MAX_BACKQUOTES};
use crate::packages::QUOTE;
use crate::{ReadError, Span, Spans};
use clockstep_kernel::{Package, Packages, Symbol, Value, with_stack};
use rustc_hash::FxHashMap;

/// How deeply forms may be nested. The length of a list has no limit.
pub const MAX_NESTING: usize = 10_000;

/// What the meaning of source text depends on.
#[derive(Clone)]
pub struct ReadContext<'a> {
    packages: &'a Packages,
    current: Package,
    constants: Option<&'a dyn Fn(Symbol) -> Option<Value>>,
    keeps_spans: bool,
}

impl<'a> ReadContext<'a> {
    /// Symbols without a prefix are read in `current`.
    pub fn new(packages: &'a Packages, current: Package) -> Self {
        ReadContext { packages, current, constants: None, keeps_spans: true }
    }

    /// Gives `#.*name*` its values.
    #[must_use]
    pub fn with_constants(self, constants: &'a dyn Fn(Symbol) -> Option<Value>) -> Self {
        ReadContext { constants: Some(constants), ..self }
    }

    /// Leaves [`Form::spans`] empty, which is faster.
    #[must_use]
    pub fn without_spans(self) -> Self {
        ReadContext { keeps_spans: false, ..self }
    }
}

/// A top-level form.
#[derive(Clone, Debug)]
pub struct Form {
    pub value: Value,
    pub span: Span,
    pub spans: Spans,
}

/// Reads one top-level form at a time, so that each can change how the next is read.
#[derive(Clone, Debug)]
pub struct Reader<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Reader<'a> {
    /// A reader at the start of `text`.
    pub fn new(text: &'a str) -> Self {
        Reader::at(text, 0)
    }

    /// A reader at a byte offset. Spans still count from the start of `text`.
    pub fn at(text: &'a str, offset: usize) -> Self {
        Reader { text, offset: text.ceil_char_boundary(offset) }
    }

    /// The offset just past the last form read.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The next form, or `None` if only space and comments are left. An error consumes nothing.
    pub fn read(&mut self, context: &ReadContext) -> Result<Option<Form>, ReadError> {
        let mut parser = Parser::new(self.text, self.offset, context);
        let form = match parser.item()? {
            (Item::Form(value), span) => Some(Form { value, span, spans: parser.spans }),
            (Item::End, _) => None,
            (Item::Close, span) => return Err(ReadError { kind: UnexpectedClose, span }),
            (Item::Dot, span) => return Err(ReadError { kind: MisplacedDot, span }),
        };
        self.offset = parser.at;
        Ok(form)
    }
}

/// All the forms of a text, read in one context.
pub fn read_all(text: &str, context: &ReadContext) -> Result<Vec<Form>, ReadError> {
    let mut reader = Reader::new(text);
    std::iter::from_fn(|| reader.read(context).transpose()).collect()
}

/// The value of a text that must hold exactly one form.
pub fn read_one(text: &str, context: &ReadContext) -> Result<Value, ReadError> {
    let (mut reader, context) = (Reader::new(text), context.clone().without_spans());
    let missing = ReadError { kind: MissingForm, span: Span { start: 0, end: text.len() } };
    let form = reader.read(&context)?.ok_or(missing)?;
    match reader.read(&context)? {
        Some(extra) => Err(ReadError { kind: ExtraForm, span: extra.span }),
        None => Ok(form.value),
    }
}

enum Item {
    Form(Value),
    Close,
    Dot,
    End,
}

type Parsed<T> = Result<T, ReadError>;

/// The state of reading one top-level form.
struct Parser<'a> {
    text: &'a str,
    at: usize,
    context: &'a ReadContext<'a>,
    /// The context's package, unless `#!` has changed it.
    package: &'a Package,
    spans: Spans,
    depth: usize,
    /// Backquotes around this place, less commas.
    backquotes: usize,
    /// Inside a form that `#+` or `#-` discards, where only the brackets have to be right.
    is_skipping: bool,
    labels: FxHashMap<u32, Value>,
    /// The elements so far of all the open lists.
    elements: Vec<(Value, Span)>,
    /// The name in the last token.
    name: String,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, at: usize, context: &'a ReadContext<'a>) -> Self {
        Parser {
            text,
            at,
            context,
            package: &context.current,
            spans: Spans::default(),
            depth: 0,
            backquotes: 0,
            is_skipping: false,
            labels: FxHashMap::default(),
            elements: Vec::new(),
            name: String::new(),
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn next(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.at += if is_there { prefix.len() } else { 0 };
        is_there
    }

    /// An error in the text from `start` to here.
    fn error(&self, start: usize, kind: ReadErrorKind) -> ReadError {
        ReadError { kind, span: Span { start, end: self.at } }
    }

    fn malformed(&self, start: usize, message: impl Into<String>) -> ReadError {
        self.error(start, Malformed(message.into()))
    }

    fn item(&mut self) -> Parsed<(Item, Span)> {
        loop {
            let start = self.at;
            let item = match self.next() {
                None => Item::End,
                Some(c) if token::is_space(c) => continue,
                Some(';') => {
                    self.at += self.rest().find(['\n', '\r']).unwrap_or(self.rest().len());
                    continue;
                }
                Some(')') => Item::Close,
                Some('"') => Item::Form(self.string(start)?),
                Some(opener @ ('(' | '\'' | '`' | ',' | '#')) => {
                    match self.nested(start, opener)? {
                        Some(value) => Item::Form(value),
                        None => continue,
                    }
                }
                Some(_) => {
                    self.at = start;
                    self.atom()?
                }
            };
            return Ok((item, Span { start, end: self.at }));
        }
    }

    /// What may have forms inside it. `None` if it turns out to be a comment.
    fn nested(&mut self, start: usize, opener: char) -> Parsed<Option<Value>> {
        if self.depth == MAX_NESTING {
            return Err(self.error(start, TooDeep));
        }
        self.depth += 1;
        let value = with_stack(|| match opener {
            '(' => self.list(start).map(Some),
            '\'' => self.abbreviation(start, *QUOTE).map(Some),
            '`' => self.backquote(start).map(Some),
            ',' => self.comma(start).map(Some),
            _ => self.sharp(start),
        });
        self.depth -= 1;
        value
    }

    /// The form that the prefix at `start` needs.
    fn operand(&mut self, start: usize) -> Parsed<(Value, Span)> {
        let prefix = Span { start, end: self.at };
        match self.item()? {
            (Item::Form(value), span) => Ok((value, span)),
            (Item::End, _) => Err(ReadError { kind: MissingForm, span: prefix }),
            (Item::Dot, span) => Err(ReadError { kind: MisplacedDot, span }),
            (Item::Close, _) => Err(self.malformed(start, "a form is needed before this `)`")),
        }
    }

    fn list(&mut self, start: usize) -> Parsed<Value> {
        let (first, mut tail) = (self.elements.len(), None);
        loop {
            match self.item()? {
                (Item::Close, _) => return Ok(self.finish(start, first, tail)),
                (Item::End, _) => return Err(unclosed(start, 1, "list")),
                (Item::Form(value), span) if tail.is_none() => self.elements.push((value, span)),
                (Item::Dot, span) if tail.is_none() && self.elements.len() > first => {
                    tail = Some(self.operand(span.start)?.0);
                }
                _ if self.is_skipping => {}
                (_, span) => return Err(ReadError { kind: MisplacedDot, span }),
            }
        }
    }

    /// Makes a list of the elements from `first` on.
    fn finish(&mut self, start: usize, first: usize, tail: Option<Value>) -> Value {
        let mut list = tail.unwrap_or(Value::NIL);
        for (element, span) in self.elements.drain(first..).rev() {
            list = Value::cons(element, list);
            if self.context.keeps_spans {
                self.spans.note_car(&list, span);
            }
        }
        self.noted(start, list)
    }

    fn noted(&mut self, start: usize, value: Value) -> Value {
        if self.context.keeps_spans && value.is_cons() {
            self.spans.note_list(&value, Span { start, end: self.at });
        }
        value
    }

    fn abbreviation(&mut self, start: usize, head: Symbol) -> Parsed<Value> {
        let head = (head.into(), Span { start, end: self.at });
        let operand = self.operand(start)?;
        let first = self.elements.len();
        self.elements.extend([head, operand]);
        Ok(self.finish(start, first, None))
    }

    fn backquote(&mut self, start: usize) -> Parsed<Value> {
        if self.backquotes == MAX_BACKQUOTES {
            return Err(self.error(start, TooManyBackquotes));
        }
        self.backquotes += 1;
        let (template, _) = self.operand(start)?;
        self.backquotes -= 1;
        let form = backquote::expand(&template).map_err(|_| self.error(start, MisplacedSplice))?;
        Ok(self.noted(start, form))
    }

    fn comma(&mut self, start: usize) -> Parsed<Value> {
        let splices = self.eat("@");
        if self.is_skipping {
            return Ok(self.operand(start)?.0);
        }
        if self.backquotes == 0 {
            return Err(self.error(start, CommaOutsideBackquote));
        }
        if !splices && self.eat(".") {
            return Err(self.malformed(start, "ACL2 has no `,.`: write `,@`"));
        }
        self.backquotes -= 1;
        let (form, _) = self.operand(start)?;
        self.backquotes += 1;
        Ok(backquote::unquote(form, splices))
    }
}

fn unclosed(start: usize, length: usize, what: &'static str) -> ReadError {
    ReadError { kind: Unclosed(what), span: Span { start, end: start + length } }
}
