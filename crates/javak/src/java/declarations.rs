//! Classes, fields and method headers.

use super::annotations::{Annotation, Annotations, Keyword, has};
use super::members::Access;
use super::tokens::{Parentheses, Respelled, is_reserved};
use crate::assertion::{this, variable};
use crate::bytecode::verify_signatures;
use crate::notation::Form;
use crate::problem::{Problem, Result, Span, refuse};
use crate::program::{ClassId, Field, Method, Program, Type};
use crate::theory::{Imports, Theory};
use crate::warnings::Warning;
use clockstep_kernel::Symbol;
use tree_sitter::{Node, Tree};

const SIZE_LIMIT: usize = 4 << 20;
const DEPTH_LIMIT: usize = 2_000;

/// A file whose syntax is Java's.
pub(crate) struct Parsed<'a> {
    source: &'a str,
    tree: Tree,
    annotations: Annotations,
    parentheses: Parentheses,
}

impl<'a> Parsed<'a> {
    pub fn new(source: &'a str) -> Result<Parsed<'a>> {
        if source.len() > SIZE_LIMIT {
            refuse!(0..0, "a Java file may have at most {SIZE_LIMIT} bytes");
        }
        // Java expands these before it finds the end of a comment, so one could hide code.
        let is_escape = |&(at, _): &(usize, &str)| {
            source[at + 2..].trim_start_matches('u').starts_with(|it: char| it.is_ascii_hexdigit())
        };
        if let Some((at, _)) = source.match_indices("\\u").find(is_escape) {
            return Err(Problem::unsupported(&(at..at + 2), "a Unicode escape"));
        }
        // A lone carriage return ends a Java comment too, but an editor may show the rest as part of it.
        if let Some((at, _)) =
            source.match_indices('\r').find(|(at, _)| !source[at + 1..].starts_with('\n'))
        {
            return Err(Problem::unsupported(&(at..at + 1), "a carriage return within a line"));
        }
        let Respelled { text, comments, parentheses } = Respelled::new(source)?;
        let mut parser = tree_sitter::Parser::new();
        let language = parser.set_language(&tree_sitter_java::LANGUAGE.into());
        let Some(tree) = language.ok().and_then(|()| parser.parse(&text, None)) else {
            refuse!(0..0, "the Java parser did not start");
        };
        verify_syntax(&tree, source)?;
        let annotations = Annotations::new(source, comments.into_iter())?;
        Ok(Parsed { source, tree, annotations, parentheses })
    }
}

/// Refuses syntax errors and deep nesting.
fn verify_syntax(tree: &Tree, source: &str) -> Result<()> {
    let mut pending = vec![(tree.root_node(), 0)];
    while let Some((node, depth)) = pending.pop() {
        let span = node.byte_range();
        let children: Vec<Node> = node.children(&mut node.walk()).collect();
        if node.is_missing() {
            refuse!(span, "expected `{}`", node.kind());
        } else if node.is_error() && !children.iter().any(Node::has_error) {
            let line =
                source[span.clone()].find('\n').map_or(span.end, |length| span.start + length);
            refuse!(span.start..line, "this is not Java");
        } else if depth > DEPTH_LIMIT {
            refuse!(span.start..span.start, "this is nested more than {DEPTH_LIMIT} deep");
        }
        pending.extend(children.into_iter().rev().map(|child| (child, depth + 1)));
    }
    if tree.root_node().has_error() {
        refuse!(0..0, "this is not Java");
    }
    Ok(())
}

/// The named children.
pub(super) fn parts(node: Node) -> Vec<Node> {
    node.named_children(&mut node.walk()).collect()
}

/// The `init` or `update` list of a `for`.
pub(super) fn loop_parts<'a>(node: Node<'a>, name: &str) -> Vec<Node<'a>> {
    node.children_by_field_name(name, &mut node.walk()).filter(Node::is_named).collect()
}

pub(super) fn part<'a>(node: Node<'a>, name: &str) -> Result<Node<'a>> {
    node.child_by_field_name(name).ok_or_else(|| unsupported(node))
}

/// Names the construct as the grammar does, or as Java programmers do where that differs.
pub(super) fn unsupported(node: Node) -> Problem {
    let what = match node.kind() {
        "enhanced_for_statement" => "a for-each loop",
        "switch_expression" => "`switch`",
        "do_statement" => "a `do` loop",
        "assert_statement" => "Java's `assert` statement (write `//@ assert`)",
        "constructor_declaration" => "a constructor",
        "class_declaration" => "a nested class",
        "super_interfaces" => "`implements`",
        "type_parameters" | "type_arguments" | "generic_type" => "a generic type",
        "dimensions" | "array_type" | "array_access" | "array_creation_expression" => "an array",
        "spread_parameter" => "a variable number of arguments",
        "scoped_type_identifier" => "a qualified type name",
        "class_body" => "an anonymous class",
        "block" => "an initializer block",
        "super" | "throws" => &format!("`{}`", node.kind()),
        kind => &format!(
            "{} {}",
            if kind.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" },
            kind.replace('_', " ")
        ),
    };
    Problem::unsupported(&node.byte_range(), what)
}

/// What the text says of a method besides its signature.
pub(super) struct Header<'a> {
    pub annotations: Vec<Annotation<'a>>,
    /// As the text spells them, without `this`.
    pub parameter_names: Vec<&'a str>,
    pub is_bigint: bool,
    pub body: Node<'a>,
    pub access: Access,
    /// For the result and then each parameter, whether it is marked `non_null`.
    are_strict: Vec<bool>,
}

pub(crate) struct JavaFile<'a> {
    pub(super) source: &'a str,
    pub(super) annotations: &'a Annotations,
    parentheses: &'a Parentheses,
    pub(super) headers: Vec<Header<'a>>,
    pub(super) field_access: Vec<Access>,
    pub program: Program,
    pub imports: Imports,
}

impl<'a> JavaFile<'a> {
    pub fn new(parsed: &'a Parsed<'a>) -> Result<JavaFile<'a>> {
        let Parsed { source, tree, annotations, parentheses } = parsed;
        let mut file = JavaFile {
            source,
            annotations,
            parentheses,
            headers: Vec::new(),
            field_access: Vec::new(),
            program: Program::default(),
            imports: Imports::default(),
        };
        let (mut classes, mut bodies, mut end) = (Vec::new(), Vec::new(), 0);
        for node in parts(tree.root_node()) {
            match node.kind() {
                "package_declaration" => continue,
                "class_declaration" => {
                    file.only(node, &["modifiers", "identifier", "superclass", "class_body"])?
                }
                _ => return Err(unsupported(node)),
            }
            let (name, body) = (part(node, "name")?, part(node, "body")?);
            let notes =
                annotations.read(end..name.start_byte(), &[Keyword::Book, Keyword::BigintMath])?;
            file.note_books(&notes)?;
            let superclass = node.child_by_field_name("superclass").and_then(|it| parts(it).pop());
            let superclass = superclass.map(|it| file.text(it).to_string());
            classes.push((file.name(name)?.to_string(), superclass, name.byte_range()));
            bodies.push((body, has(&notes, Keyword::BigintMath)));
            end = node.end_byte();
        }
        if classes.is_empty() {
            refuse!(0..0, "this file declares no class");
        }
        file.program.declare_classes(&classes)?;
        for (class, (body, is_bigint)) in bodies.into_iter().enumerate() {
            let mut end = body.start_byte();
            for member in parts(body) {
                match member.kind() {
                    "field_declaration" => file.field(class, member, end, is_bigint)?,
                    "method_declaration" => file.method(class, member, end, is_bigint)?,
                    _ => return Err(unsupported(member)),
                }
                end = member.end_byte();
            }
            annotations.read(end..body.end_byte(), &[])?;
        }
        verify_signatures(&file.program)?;
        file.inherit()?;
        Ok(file)
    }

    pub(super) fn text(&self, node: Node) -> &'a str {
        &self.source[node.byte_range()]
    }

    /// The span of an expression, as the file has it.
    pub(super) fn span(&self, node: Node) -> Span {
        self.parentheses.balance(self.source, node.byte_range())
    }

    /// A warning for each plain comment that looks like an annotation, with the next method.
    pub fn lookalikes(&self, theory: &Theory) -> Vec<Warning> {
        let warning = |span: &Span| {
            let next = self.headers.iter().position(|it| it.body.end_byte() > span.start);
            let text = format!(
                "this comment is not read, since JML's start with `//@` or `/*@` ({})",
                theory.place(span)
            );
            (next.unwrap_or(0), text)
        };
        self.annotations.lookalikes.iter().map(warning).collect()
    }

    /// Java ignores some characters of a name, and `$` is taken for the store and for temporaries.
    pub(super) fn name(&self, node: Node) -> Result<&'a str> {
        let name = self.text(node);
        match name.chars().find(|&it| !it.is_alphanumeric() && it != '_') {
            Some(odd) => {
                Err(Problem::unsupported(&node.byte_range(), format!("{odd:?} in a name")))
            }
            None if is_reserved(name) => refuse!(node.byte_range(), "`{name}` is a reserved word"),
            None => Ok(name),
        }
    }

    /// Refuses the parts that are not of these kinds, a type apart, and modifiers that matter.
    pub(super) fn only(&self, node: Node, kinds: &[&str]) -> Result<()> {
        let is_other = |it: &Node| {
            !kinds.contains(&it.kind()) && Some(*it) != node.child_by_field_name("type")
        };
        if let Some(other) = parts(node).into_iter().find(is_other) {
            return Err(unsupported(other));
        }
        let is_harmless = |it: &Node| {
            matches!(self.text(*it), "public" | "protected" | "private" | "final" | "@Override")
        };
        match self.modifiers(node).into_iter().find(|it| !is_harmless(it)) {
            Some(other) => {
                Err(Problem::unsupported(&other.byte_range(), format!("`{}`", self.text(other))))
            }
            None => Ok(()),
        }
    }

    fn modifiers<'n>(&self, node: Node<'n>) -> Vec<Node<'n>> {
        let list = parts(node).into_iter().find(|it| it.kind() == "modifiers");
        list.map_or(Vec::new(), |list| list.children(&mut list.walk()).collect())
    }

    fn access(&self, node: Node, notes: &[Annotation]) -> Access {
        let words: Vec<&str> = self.modifiers(node).into_iter().map(|it| self.text(it)).collect();
        Access::of(&words, notes)
    }

    pub(super) fn type_of(&self, node: Node, is_bigint: bool, nullable: bool) -> Result<Type> {
        Ok(match (node.kind(), self.text(node)) {
            (_, "int") if is_bigint => Type::Bigint,
            (_, "int") => Type::Int,
            (_, "boolean") => Type::Boolean,
            ("void_type", _) => Type::Void,
            ("type_identifier", name)
                if let Ok(class) = self.program.class_named(name, &(0..0)) =>
            {
                Type::Object { class, nullable }
            }
            ("type_identifier" | "integral_type" | "floating_point_type", name) => {
                let problem =
                    Problem::unsupported(&node.byte_range(), format!("the type `{name}`"));
                return Err(problem
                    .with_note("the types are `int`, `boolean` and the classes of this file"));
            }
            _ => return Err(unsupported(node)),
        })
    }

    pub(super) fn variable_type(
        &self,
        declaration: Node,
        is_bigint: bool,
        nullable: bool,
    ) -> Result<Type> {
        match self.type_of(part(declaration, "type")?, is_bigint, nullable)? {
            Type::Void => refuse!(declaration.byte_range(), "a variable cannot be `void`"),
            ty => Ok(ty),
        }
    }

    fn note_books(&mut self, notes: &[Annotation]) -> Result<()> {
        for note in notes.iter().filter(|note| note.keyword == Keyword::Book) {
            let Form::Text(path) = note.specs[0].form else {
                refuse!(note.span, "expected a path in quotes")
            };
            self.imports.books.push((path.to_string(), note.span.clone()));
        }
        Ok(())
    }

    fn field(&mut self, class: ClassId, node: Node, start: usize, is_bigint: bool) -> Result<()> {
        self.only(node, &["modifiers", "variable_declarator"])?;
        let head = start..part(node, "declarator")?.start_byte();
        let notes = self.annotations.read(head, &[Keyword::Nullable, Keyword::NonNull])?;
        let ty = self.variable_type(node, is_bigint, has(&notes, Keyword::Nullable))?;
        for declarator in parts(node).into_iter().filter(|it| it.kind() == "variable_declarator") {
            if let Some(value) = declarator.child_by_field_name("value") {
                return Err(Problem::unsupported(&value.byte_range(), "a field initializer"));
            }
            self.only(declarator, &["identifier"])?;
            let name = self.name(part(declarator, "name")?)?.to_string();
            self.program.declare_field(Field { class, name, ty, span: declarator.byte_range() })?;
            self.field_access.push(self.access(node, &notes));
        }
        Ok(())
    }

    fn method(
        &mut self,
        class: ClassId,
        node: Node<'a>,
        start: usize,
        is_bigint: bool,
    ) -> Result<()> {
        use Keyword::*;
        self.only(node, &["modifiers", "identifier", "formal_parameters", "block"])?;
        let (name, list) = (part(node, "name")?, part(node, "parameters")?);
        let Some(body) = node.child_by_field_name("body") else {
            return Err(Problem::unsupported(&name.byte_range(), "a method without a body"));
        };
        let allowed =
            [Requires, Ensures, Assignable, Decreases, Also, Nullable, NonNull, Pure, BigintMath];
        let annotations = self.annotations.read(start..name.start_byte(), &allowed)?;
        let is_bigint = is_bigint || has(&annotations, BigintMath);
        let result = self.type_of(part(node, "type")?, is_bigint, has(&annotations, Nullable))?;
        let mut parameters = vec![(this(), Type::Object { class, nullable: false })];
        let (mut parameter_names, mut are_strict) = (Vec::new(), vec![has(&annotations, NonNull)]);
        for parameter in parts(list) {
            if parameter.kind() != "formal_parameter" {
                return Err(unsupported(parameter));
            }
            self.only(parameter, &["modifiers", "identifier"])?;
            let start = parameter.prev_sibling().map_or(list.start_byte(), |it| it.end_byte());
            let notes = self.annotations.read(start..parameter.end_byte(), &[Nullable, NonNull])?;
            let name = self.name(part(parameter, "name")?)?;
            parameters.push((
                local_symbol(name, 0),
                self.variable_type(parameter, is_bigint, has(&notes, Nullable))?,
            ));
            parameter_names.push(name);
            are_strict.push(has(&notes, NonNull));
        }
        let access = self.access(node, &annotations);
        self.headers.push(Header {
            annotations,
            parameter_names,
            is_bigint,
            body,
            access,
            are_strict,
        });
        let (span, name) = (name.byte_range(), self.name(name)?.to_string());
        self.program.methods.push(Method {
            class,
            name,
            parameters,
            result,
            locals: Vec::new(),
            code: Vec::new(),
            span,
        });
        Ok(())
    }

    /// The methods, each after the one that it overrides.
    pub(super) fn top_down(&self) -> Vec<usize> {
        let mut methods: Vec<usize> = (0..self.headers.len()).collect();
        methods.sort_by_key(|&method| {
            self.program.ancestors(self.program.methods[method].class).count()
        });
        methods
    }

    /// An override inherits `nullable` with the rest of the contract.
    fn inherit(&mut self) -> Result<()> {
        for id in self.top_down() {
            self.verify_override(id)?;
            let Some(parent) = self.program.overridden(id) else { continue };
            let (inherited, method) =
                (self.program.methods[parent].clone(), &mut self.program.methods[id]);
            let own = [&mut method.result]
                .into_iter()
                .chain(method.parameters[1..].iter_mut().map(|it| &mut it.1));
            let theirs = [inherited.result]
                .into_iter()
                .chain(inherited.parameters[1..].iter().map(|it| it.1));
            for ((own, theirs), is_strict) in own.zip(theirs).zip(&self.headers[id].are_strict) {
                if let (Type::Object { nullable, .. }, Type::Object { nullable: true, .. }) =
                    (own, theirs)
                {
                    *nullable = !is_strict;
                }
            }
        }
        Ok(())
    }
}

/// The VM_K variable for the `count`th Java variable of a name. `result` is VM_K's own.
pub(super) fn local_symbol(name: &str, count: usize) -> Symbol {
    match count + usize::from(name == "result") {
        0 => variable(name),
        count => variable(&format!("{name}${count}")),
    }
}
