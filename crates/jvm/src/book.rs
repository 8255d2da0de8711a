//! Classes as the constants of a book, for proofs by hand.

use crate::class_file::{string_of, text};
use crate::{ClassPath, Model, Result, unreadable};
use clockstep_kernel::Value;
use clockstep_syntax::Printer;
use std::collections::HashSet;
use std::fmt::Write;

const HEADING: &str = r#"; Written by `clockstep jvm book`. The book jvm/class-files explains the forms.

(include-book "jvm/jvm" :dir :clockstep)
(in-package "JVM")
"#;
/// The places in the model's records of a class's methods and of a method's code.
const METHODS: usize = 5;
const CODE: usize = 3;

struct Book<'m> {
    model: &'m Model,
    printer: Printer,
    text: String,
    names: HashSet<String>,
}

/// The text of a book with a constant for each class and for each method, and `*class-table*` for all.
pub fn book(model: &Model, classes: &ClassPath, names: &[String]) -> Result<String> {
    let printer = model.world.printer().lowercase().width(100);
    let mut book = Book { model, printer, text: HEADING.into(), names: HashSet::new() };
    let table = book.fresh("class-table");
    let mut entries = String::new();
    for name in names.iter().map(|name| name.replace('.', "/")) {
        let missing =
            || unreadable(format!("the class {name} is neither on the class path nor in the JDK"));
        let constant =
            book.class(&name, &classes.class(&name, &model.writer)?.ok_or_else(missing)?);
        let _ = write!(entries, "\n    (cons {} {constant})", book.printer.print(&text(&name)));
    }
    Ok(format!("{}\n(defconst {table}\n  (list{entries}))\n", book.text))
}

impl Book<'_> {
    /// A name for a constant. Overloads, and names that differ only in case, get numbers.
    fn fresh(&mut self, stem: &str) -> String {
        let package = self.model.world.package();
        let mut candidates = (1..).map(|count| match count {
            1 => format!("*{}*", stem.to_ascii_uppercase()),
            _ => format!("*{}-{count}*", stem.to_ascii_uppercase()),
        });
        let is_free = |name: &String| {
            let symbol = package.intern(name);
            symbol.package() == package.name()
                && self.model.world.constant(symbol).is_none()
                && self.names.insert(name.clone())
        };
        let name = candidates.find(is_free).expect("there are more numbers than names");
        self.printer.symbol(package.intern(&name))
    }

    fn class(&mut self, name: &str, class: &Value) -> String {
        let stem = name.rsplit('/').next().unwrap_or(name);
        let methods = class.iter().nth(METHODS).unwrap_or(&Value::NIL);
        let methods: Vec<String> = methods.iter().map(|method| self.method(stem, method)).collect();
        let methods = format!("(list {})", methods.join("\n          "));
        self.record(stem, "make-class", class, METHODS, &methods)
    }

    fn method(&mut self, class: &str, method: &Value) -> String {
        let instructions = method.iter().nth(CODE).unwrap_or(&Value::NIL).iter().enumerate();
        let line =
            |(pc, instruction)| format!("      {:72} ; {pc}\n", self.printer.print(instruction));
        let code = format!("'(\n{}      )", instructions.map(line).collect::<String>());
        let stem = format!("{class}.{}", string_of(method.car().car()));
        self.record(&stem, "make-method-info", method, CODE, &code)
    }

    /// Defines a constant for a record, with `special` as the field at `place`, and gives its name.
    fn record(
        &mut self,
        stem: &str,
        constructor: &str,
        record: &Value,
        place: usize,
        special: &str,
    ) -> String {
        let name = self.fresh(stem);
        let _ = write!(self.text, "\n(defconst {name}\n  ({constructor}");
        for (index, field) in record.iter().enumerate() {
            let quote = if field.is_cons() { "'" } else { "" };
            let _ = match index == place {
                true => write!(self.text, "\n    {special}"),
                false => write!(self.text, "\n    {quote}{}", self.printer.pretty_at(field, 5)),
            };
        }
        self.text.push_str("))\n");
        name
    }
}
