//! The text of a `.vmk` file as a program, with its assertions still unread. Running needs no more.

use super::VERSION;
use crate::assertion::{is_logical, keyword, this, variable};
use crate::bytecode::{Loop, verify};
use crate::notation::{Form, Parser, Spec, Token};
use crate::problem::{Problem, Result, Span, refuse};
use crate::program::{Binary, Field, Instruction, Method, Program, Type, Unary};
use crate::theory::Imports;
use clockstep_kernel::{Symbol, Value};
use rustc_hash::FxHashMap;

const SIZE_LIMIT: usize = 256 << 20;

pub(super) type SetSpecs<'a> = Vec<(Symbol, Spec<'a>)>;

pub(super) struct Line<'a> {
    pub assertion: Option<Spec<'a>>,
    /// For each successor.
    pub sets: Vec<SetSpecs<'a>>,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Notes<'a> {
    /// Each with its keyword.
    pub clauses: Vec<(&'a str, Spec<'a>, Span)>,
    pub entry: SetSpecs<'a>,
    pub lines: Vec<Line<'a>>,
    pub loops: Vec<Loop>,
}

pub(super) enum Meaning<'a> {
    Function(&'a str),
    Quantifier(Vec<Spec<'a>>, Spec<'a>),
}

#[derive(Default)]
pub(crate) struct Document<'a> {
    pub program: Program,
    pub imports: Imports,
    pub(super) functions: Vec<(&'a str, Meaning<'a>, Span)>,
    pub(super) notes: Vec<Notes<'a>>,
    pub(super) proofs: Option<(&'a str, Span)>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str) -> Result<Document<'a>> {
        if text.len() > SIZE_LIMIT {
            refuse!(0..0, "a .vmk file may have at most {SIZE_LIMIT} bytes");
        }
        let (mut document, parser) = (Document::default(), &mut Parser::new(text, 0..text.len())?);
        if !parser.eat("vmk")? {
            return parser.expected(&format!("`vmk {VERSION};`, with which a .vmk file starts"));
        }
        let (span, version) = (parser.span.clone(), parser.number()?);
        if version != Value::Small(VERSION) {
            let message = format!(
                "this file has format {version:?}, and this version reads format {VERSION}"
            );
            return Err(Problem { message, ..Problem::unsupported(&span, "") });
        }
        parser.expect(";")?;
        document.head(parser)?;
        let mut calls = Vec::new();
        while parser.eat("method")? {
            document.method(parser, &mut calls)?;
        }
        if parser.is_at("proofs") {
            let span = parser.span.clone();
            parser.advance()?;
            document.proofs = Some((parser.string()?, span));
            parser.expect(";")?;
        }
        if parser.token != Token::End
            || document.notes.is_empty() && document.program.classes.is_empty()
        {
            return parser.expected(
                "`class`, `field`, `function`, `quantifier`, `method` or `proofs`, in that order",
            );
        }
        for (caller, index, path, span) in calls {
            let Some(callee) = document.program.find_method(&path) else {
                refuse!(span, "there is no method `{path}`")
            };
            document.program.methods[caller].code[index] = Instruction::Invokevirtual(callee);
        }
        verify(&document.program, |method, index| document.span(method, index))?;
        Ok(document)
    }

    /// Where an instruction stands.
    pub fn span(&self, method: usize, index: usize) -> Span {
        self.notes[method].lines[index].span.clone()
    }

    /// The declarations that start with a keyword, each with its span.
    fn each<T>(
        parser: &mut Parser<'a>,
        keyword: &str,
        mut item: impl FnMut(&mut Parser<'a>) -> Result<T>,
    ) -> Result<Vec<(T, Span)>> {
        let mut found = Vec::new();
        while parser.is_at(keyword) {
            let start = parser.span.start;
            parser.advance()?;
            found.push((item(parser)?, start..parser.end));
            parser.expect(";")?;
        }
        Ok(found)
    }

    fn head(&mut self, parser: &mut Parser<'a>) -> Result<()> {
        self.imports.libraries = Self::each(parser, "library", |it| it.string().map(String::from))?;
        self.imports.books = Self::each(parser, "book", |it| it.string().map(String::from))?;
        let classes = Self::each(parser, "class", |it| {
            Ok((
                name(it)?.to_string(),
                if it.eat("extends")? { Some(it.word()?.to_string()) } else { None },
            ))
        })?;
        let classes: Vec<_> =
            classes.into_iter().map(|((name, parent), span)| (name, parent, span)).collect();
        self.program.declare_classes(&classes)?;
        let fields = Self::each(parser, "field", |it| {
            let (ty, span, path) = (self.value_type(it)?, it.span.clone(), it.word()?);
            let Some((class, name)) = path.split_once('@') else {
                refuse!(span, "expected `Class@field`")
            };
            Ok(Field {
                class: self.program.class_named(class, &span)?,
                name: name.into(),
                ty,
                span,
            })
        })?;
        fields.into_iter().try_for_each(|(field, _)| self.program.declare_field(field))?;
        let functions =
            Self::each(parser, "function", |it| Ok((it.word()?, Meaning::Function(it.string()?))))?;
        let quantifiers = Self::each(parser, "quantifier", |it| {
            let (name, formals) = (it.word()?, it.parenthesized(Parser::expression)?);
            it.expect("=")?;
            Ok((name, Meaning::Quantifier(formals, it.expression()?)))
        })?;
        self.functions = functions
            .into_iter()
            .chain(quantifiers)
            .map(|((name, it), span)| (name, it, span))
            .collect();
        Ok(())
    }

    fn class(&self, parser: &mut Parser) -> Result<usize> {
        let span = parser.span.clone();
        self.program.class_named(parser.word()?, &span)
    }

    fn any_type(&self, parser: &mut Parser) -> Result<Type> {
        // A class may be named `nullable` too. The modifier has a type and a name after it.
        let mut ahead = parser.clone();
        let is_class = self.program.class_named("nullable", &parser.span).is_ok()
            && !(0..3).all(|_| ahead.word().is_ok());
        let nullable = !is_class && parser.eat("nullable")?;
        for ty in [Type::Int, Type::Bigint, Type::Boolean, Type::Void, Type::Null] {
            if !nullable && parser.eat(self.program.type_name(ty))? {
                return Ok(ty);
            }
        }
        Ok(Type::Object { class: self.class(parser)?, nullable })
    }

    fn value_type(&self, parser: &mut Parser) -> Result<Type> {
        if parser.is_at("void") || parser.is_at("null") {
            parser.expected("the type of a value")
        } else {
            self.any_type(parser)
        }
    }

    fn method(
        &mut self,
        parser: &mut Parser<'a>,
        calls: &mut Vec<(usize, usize, String, Span)>,
    ) -> Result<()> {
        let result =
            if parser.is_at("void") { self.any_type(parser)? } else { self.value_type(parser)? };
        let (start, class) = (parser.span.start, self.class(parser)?);
        parser.expect(".")?;
        let (own_name, span) = (name(parser)?.to_string(), start..parser.end);
        let mut parameters =
            parser.parenthesized(|it| self.value_type(it).and_then(|ty| Ok((local(it)?, ty))))?;
        parameters.insert(0, (this(), Type::Object { class, nullable: false }));
        parser.expect("{")?;
        let mut notes = Notes::default();
        for keyword in ["requires", "ensures", "decreases"] {
            let clauses = Self::each(parser, keyword, Parser::expression)?;
            notes.clauses.extend(clauses.into_iter().map(|(spec, span)| (keyword, spec, span)));
        }
        let locals = Self::each(parser, "local", |it| {
            self.any_type(it).and_then(|ty| Ok((local(it)?, ty)))
        })?;
        notes.entry = sets(parser)?;
        if !notes.entry.is_empty() {
            parser.expect(";")?;
        }
        let (mut code, mut labels, mut jumps) = (Vec::new(), FxHashMap::default(), Vec::new());
        while !parser.eat("}")? {
            let (own, span) = label(parser)?;
            if labels.insert(own, code.len()).is_some() {
                refuse!(span, "the label `{own}` stands twice");
            }
            parser.expect(":")?;
            let assertion = if parser.eat("{")? { Some(parser.expression()?) } else { None };
            assertion.iter().try_for_each(|_| parser.expect("}"))?;
            let (start, mut instruction) = (parser.span.start, self.instruction(parser)?);
            let target = instruction.jump_mut().map(|_| label(parser)).transpose()?;
            if let Instruction::Invokevirtual(_) = instruction {
                let (from, class) = (parser.span.start, parser.word()?);
                parser.expect(":")?;
                calls.push((
                    self.notes.len(),
                    code.len(),
                    format!("{class}:{}", parser.word()?),
                    from..parser.end,
                ));
            }
            let (span, ways) = (start..parser.end, instruction.successors(0).len());
            let mut all_sets = if ways == 0 { Vec::new() } else { vec![sets(parser)?] };
            if ways == 2 {
                all_sets.insert(0, if parser.eat("else")? { sets(parser)? } else { Vec::new() });
            }
            if let Some(target) = target {
                jumps.push((
                    code.len(),
                    target,
                    if parser.eat("decreases")? { Some(ghost(parser)?) } else { None },
                ));
            }
            parser.expect(";")?;
            notes.lines.push(Line { assertion, sets: all_sets, span });
            code.push(instruction);
        }
        for (index, (target, span), closes) in jumps {
            let Some(&start) = labels.get(target) else {
                refuse!(span, "there is no label `{target}`")
            };
            code[index].jump_mut().into_iter().for_each(|jump| *jump = start);
            notes.loops.extend(closes.map(|ghost| Loop { start, end: index, ghost }));
        }
        let locals = locals.into_iter().map(|(it, _)| it).collect();
        self.program.methods.push(Method {
            class,
            name: own_name,
            parameters,
            result,
            locals,
            code,
            span,
        });
        self.notes.push(notes);
        Ok(())
    }

    /// Leaves a label or a method unread.
    fn instruction(&self, parser: &mut Parser) -> Result<Instruction> {
        let (span, opcode) = (parser.span.clone(), parser.word()?);
        let operand = parser.span.clone();
        Ok(match opcode {
            "pushc" => Instruction::Pushc(match parser.expression()?.form {
                Form::Number(value) => value,
                Form::Name("null") => keyword("NULL"),
                Form::Name(name @ ("true" | "false")) => (name == "true").into(),
                _ => refuse!(operand, "expected an integer, `true`, `false` or `null`"),
            }),
            "pushvar" => Instruction::Pushvar(variable(parser.word()?)),
            "pop" => Instruction::Pop(variable(parser.word()?)),
            "unop" => Instruction::Unop(match parser.word()? {
                name @ ("neg" | "ineg") => Unary::Negate { wraps: name == "ineg" },
                "not" => Unary::Not,
                "instanceof" => Unary::InstanceOf(self.class(parser)?),
                name => refuse!(operand, "there is no unary operator `{name}`"),
            }),
            "binop" => match parser.word()? {
                name if let Some(&op) = Binary::ALL.iter().find(|op| op.name() == name) => {
                    Instruction::Binop(op)
                }
                name => refuse!(operand, "there is no binary operator `{name}`"),
            },
            "goto" => Instruction::Goto(0),
            "brtrue" => Instruction::Brtrue(0),
            "checkcast" => Instruction::Checkcast(self.class(parser)?),
            "newobj" => Instruction::Newobj(self.class(parser)?),
            "getfield" => {
                Instruction::Getfield(self.program.qualified_field(parser.word()?, &operand)?)
            }
            "putfield" => {
                Instruction::Putfield(self.program.qualified_field(parser.word()?, &operand)?)
            }
            "invokevirtual" => Instruction::Invokevirtual(0),
            "nop" => Instruction::Nop,
            "end_method" => Instruction::EndMethod,
            _ => refuse!(span, "VM_K has no instruction `{opcode}`"),
        })
    }
}

fn word_where<'a>(
    parser: &mut Parser<'a>,
    what: &str,
    fits: impl Fn(&str) -> bool,
) -> Result<&'a str> {
    match parser.token {
        Token::Word(word) if fits(word) => parser.word(),
        _ => parser.expected(what),
    }
}

fn is_plain(word: &str) -> bool {
    !word.contains(['#', '@', '\\'])
        && !["true", "false", "null", "instanceof", "$"].contains(&word)
}

fn name<'a>(parser: &mut Parser<'a>) -> Result<&'a str> {
    word_where(parser, "a name", is_plain)
}

fn local(parser: &mut Parser) -> Result<Symbol> {
    name(parser).map(variable)
}

fn ghost(parser: &mut Parser) -> Result<Symbol> {
    let fits =
        |word: &str| is_logical(variable(word)) && !word.ends_with("#0") && !word.contains('@');
    word_where(parser, "a ghost variable, such as `x#1`", fits).map(variable)
}

fn label<'a>(parser: &mut Parser<'a>) -> Result<(&'a str, Span)> {
    let (Token::Word(label) | Token::Number(label), span) = (parser.token, parser.span.clone())
    else {
        return parser.expected("a label");
    };
    parser.advance().map(|_| (label, span))
}

fn sets<'a>(parser: &mut Parser<'a>) -> Result<SetSpecs<'a>> {
    if !parser.eat("set")? {
        return Ok(Vec::new());
    }
    parser.list(|it| {
        let name = ghost(it)?;
        it.expect("=")?;
        Ok((name, it.expression()?))
    })
}
