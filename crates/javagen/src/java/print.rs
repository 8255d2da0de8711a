//! Lays out a syntax tree as ASCII text.

use super::{Class, Doc, Expr, Member, Method, Operator, Stmt, Variable};
use std::fmt::Write;

const WIDTH: usize = 100;
const INDENT: usize = 4;
const LOOSEST: u8 = 0;
const PREFIX: u8 = 12;

/// The text of a top-level class.
pub fn print(class: &Class) -> String {
    let mut printer = Printer::default();
    printer.class(class);
    printer.out.split_off(1) + "\n"
}

#[derive(Default)]
struct Printer {
    out: String,
    indent: usize,
    /// Whether everything goes on one line.
    is_flat: bool,
}

fn precedence(operator: Operator) -> u8 {
    match operator {
        "||" => 2,
        "&&" => 3,
        "|" => 4,
        "^" => 5,
        "&" => 6,
        "==" | "!=" => 7,
        "<" | "<=" | ">" | ">=" => 8,
        ">>" => 9,
        "+" | "-" => 10,
        _ => 11,
    }
}

/// Octal escapes, because a `\u` escape takes effect before the literal is read.
fn literal(bytes: &[u8], quote: u8) -> String {
    let mut text = String::from(char::from(quote));
    for &byte in bytes {
        match byte {
            b'\n' => text.push_str("\\n"),
            _ if byte == quote || byte == b'\\' => text.extend(['\\', char::from(byte)]),
            b' '..=b'~' => text.push(char::from(byte)),
            _ => _ = write!(text, "\\{byte:03o}"),
        }
    }
    text.push(char::from(quote));
    text
}

/// Text that can neither end a comment, nor be markup, a tag or a `\u` escape.
fn comment(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '/' if escaped.ends_with('*') => escaped.push_str("&#47;"),
            _ if c.is_control() => escaped.push('?'),
            '\\' | '@' | '{' | '}' | '\u{80}'.. => _ = write!(escaped, "&#{};", u32::from(c)),
            _ => escaped.push(c),
        }
    }
    escaped
}

impl Printer {
    fn put(&mut self, text: &str) {
        self.out.push_str(text);
    }

    fn line(&mut self, text: &str) {
        _ = write!(self.out, "\n{:indent$}{text}", "", indent = self.indent);
    }

    fn column(&self) -> usize {
        self.out.bytes().rev().take(WIDTH).take_while(|&byte| byte != b'\n').count()
    }

    fn indented(&mut self, print: impl FnOnce(&mut Printer)) {
        self.indent += INDENT;
        print(self);
        self.indent -= INDENT;
    }

    fn doc(&mut self, doc: &Doc) {
        let summary = comment(&doc.summary);
        if doc.tags.is_empty() && self.indent + summary.len() + "/**  */".len() <= WIDTH {
            if !summary.is_empty() {
                self.line(&format!("/** {summary} */"));
            }
            return;
        }
        self.line("/**");
        self.paragraph(&summary);
        if !doc.tags.is_empty() {
            self.line(" *");
        }
        for (tag, text) in &doc.tags {
            self.paragraph(&format!("@{tag} {}", comment(text)));
        }
        self.line(" */");
    }

    fn paragraph(&mut self, text: &str) {
        for (index, word) in text.split_whitespace().enumerate() {
            if index == 0 || self.column() + word.len() >= WIDTH {
                self.line(" *");
            }
            _ = write!(self.out, " {word}");
        }
    }

    fn class(&mut self, class: &Class) {
        self.doc(&class.doc);
        self.line(&format!("{} class {}", class.modifiers, class.name));
        if let Some(base) = &class.extends {
            _ = write!(self.out, " extends {base}");
        }
        self.put(" {");
        self.indented(|printer| {
            let mut previous = None;
            for member in &class.members {
                match (previous.replace(member), member) {
                    (None, _) | (Some(Member::Field(..)), Member::Field(..)) => {}
                    _ => printer.put("\n"),
                }
                printer.member(member);
            }
        });
        self.line("}");
    }

    fn member(&mut self, member: &Member) {
        match member {
            Member::Field(modifiers, Variable { ty, name }, value) => {
                self.simple(&format!("{modifiers} {ty} {name} = "), value)
            }
            Member::StaticBlock(body) => {
                self.line("static");
                self.block(body);
            }
            Member::Method(method) => self.method(method),
            Member::Class(class) => self.class(class),
        }
    }

    fn method(&mut self, method: &Method) {
        self.doc(&method.doc);
        let head = [method.modifiers, method.result, &method.name];
        self.line(&head.into_iter().filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" "));
        let parameters: Vec<_> =
            method.parameters.iter().map(|Variable { ty, name }| format!("{ty} {name}")).collect();
        let mut list = parameters.join(", ");
        if self.column() + list.len() + "() {".len() > WIDTH {
            let gap = format!("\n{:1$}", "", self.indent + 2 * INDENT);
            list = gap.clone() + &parameters.join(&format!(",{gap}"));
        }
        _ = write!(self.out, "({list})");
        self.block(&method.body);
    }

    fn block(&mut self, body: &[Stmt]) {
        if body.is_empty() {
            return self.put(" {}");
        }
        self.put(" {");
        self.indented(|printer| body.iter().for_each(|stmt| printer.stmt(stmt)));
        self.line("}");
    }

    fn simple(&mut self, start: &str, expr: &Expr) {
        self.line(start);
        self.expr(expr, LOOSEST);
        self.put(";");
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Declare(Variable { ty, name }, None) => self.line(&format!("{ty} {name};")),
            Stmt::Declare(Variable { ty, name }, Some(value)) => {
                self.simple(&format!("{ty} {name} = "), value)
            }
            Stmt::Assign(name, value) => self.simple(&format!("{name} = "), value),
            Stmt::Run(expr) => self.simple("", expr),
            Stmt::If(test, then, otherwise) => {
                self.line("");
                self.choice(test, then, otherwise);
            }
            Stmt::Loop(body) => {
                self.line("while (true)");
                self.block(body);
            }
            Stmt::Continue => self.line("continue;"),
            Stmt::Return(value) => self.simple("return ", value),
            Stmt::Throw(exception) => self.simple("throw ", exception),
        }
    }

    fn choice(&mut self, test: &Expr, then: &[Stmt], otherwise: &[Stmt]) {
        self.put("if (");
        self.indented(|printer| printer.expr(test, LOOSEST));
        self.put(")");
        self.block(then);
        match otherwise {
            [] => {}
            [Stmt::If(test, then, otherwise)] => {
                self.put(" else ");
                self.choice(test, then, otherwise);
            }
            _ => {
                self.put(" else");
                self.block(otherwise);
            }
        }
    }

    /// On one line if it fits. In parentheses if it binds less tightly than `context`.
    fn expr(&mut self, expr: &Expr, context: u8) {
        if !self.is_flat && expr.size() < WIDTH {
            let mut flat = Printer { is_flat: true, ..Printer::default() };
            flat.expr(expr, context);
            if self.column() + flat.out.len() + 2 <= WIDTH {
                return self.put(&flat.out);
            }
        }
        let binding = match expr {
            Expr::Conditional(_) | Expr::Lambda(..) => LOOSEST,
            Expr::Binary(operator, _) => precedence(operator),
            _ => PREFIX,
        };
        self.put(if binding < context { "(" } else { "" });
        self.bare(expr, binding);
        self.put(if binding < context { ")" } else { "" });
    }

    /// A place where the line may break.
    fn gap(&mut self, flat: &str) {
        if self.is_flat { self.put(flat) } else { self.line("") }
    }

    fn bare(&mut self, expr: &Expr, binding: u8) {
        match expr {
            Expr::Name(name) => self.put(name),
            Expr::Boolean(truth) => _ = write!(self.out, "{truth}"),
            Expr::Int(integer) => _ = write!(self.out, "{integer}"),
            Expr::Long(integer) => _ = write!(self.out, "{integer}L"),
            Expr::Char(code) => self.put(&literal(&[*code], b'\'')),
            Expr::Text(bytes) => self.text(bytes),
            Expr::Call(method, args) => self.application(method, args),
            Expr::New(class, args) => self.application(&format!("new {class}"), args),
            Expr::Index(array, index) => {
                self.expr(array, PREFIX);
                _ = write!(self.out, "[{index}]");
            }
            Expr::Not(operand) => {
                self.put("!");
                self.expr(operand, PREFIX);
            }
            Expr::Binary(operator, operands) => {
                self.expr(&operands[0], binding);
                self.continuation(operator, &operands[1], binding + 1);
            }
            Expr::Conditional(operands) => {
                self.expr(&operands[0], LOOSEST + 1);
                self.continuation("?", &operands[1], LOOSEST + 1);
                self.continuation(":", &operands[2], LOOSEST);
            }
            Expr::Lambda(parameter, body) => {
                _ = write!(self.out, "{} -> ", parameter.unwrap_or("()"));
                self.expr(body, LOOSEST);
            }
        }
    }

    fn continuation(&mut self, operator: &str, operand: &Expr, context: u8) {
        self.indented(|printer| {
            printer.gap(" ");
            _ = write!(printer.out, "{operator} ");
            printer.expr(operand, context);
        });
    }

    fn application(&mut self, head: &str, args: &[Expr]) {
        _ = write!(self.out, "{head}(");
        self.indented(|printer| {
            for (index, arg) in args.iter().enumerate() {
                printer.put(if index == 0 { "" } else { "," });
                printer.gap(if index == 0 { "" } else { " " });
                printer.expr(arg, LOOSEST);
            }
        });
        self.put(")");
    }

    /// Keeps the lines of a text as lines, if they are few enough for `javac` to join.
    fn text(&mut self, bytes: &[u8]) {
        let lines: Vec<_> = bytes.split_inclusive(|&byte| byte == b'\n').collect();
        if self.is_flat || !(2..200).contains(&lines.len()) {
            return self.put(&literal(bytes, b'"'));
        }
        self.put(&literal(lines[0], b'"'));
        for line in &lines[1..] {
            self.line(&format!("+ {}", literal(line, b'"')));
        }
    }
}
