//! The parts that the generated classes have in common.

use crate::java::{Class, Doc, Expr, Member, Method, Stmt, Variable};
use crate::source::Source;
use crate::{Result, runtime, text};
use clockstep_kernel::{Package, Symbol, Value};

/// Of the expressions in one method or initializer. None takes more than a few bytes of code.
pub const BLOCK_SIZE: usize = 2_000;

/// Groups items, in order, into as few runs as keep each within a total size.
pub fn batches<T>(items: Vec<T>, limit: usize, size: impl Fn(&T) -> usize) -> Vec<Vec<T>> {
    let (mut batches, mut used) = (Vec::<Vec<T>>::new(), 0);
    for item in items {
        used += size(&item);
        match batches.last_mut() {
            Some(batch) if used <= limit => batch.push(item),
            _ => {
                used = size(&item);
                batches.push(vec![item]);
            }
        }
    }
    batches
}

/// Statements that make these calls. If there are many, they go into new methods of `members`.
pub fn run_all(calls: Vec<Expr>, stem: &str, members: &mut Vec<Member>) -> Vec<Stmt> {
    let statements = |calls: Vec<Expr>| calls.into_iter().map(Stmt::Run).collect();
    let mut batches = batches(calls, BLOCK_SIZE, Expr::size);
    if batches.len() <= 1 {
        return statements(batches.pop().unwrap_or_default());
    }
    let mut calls = Vec::new();
    for (index, batch) in batches.into_iter().enumerate() {
        let name = format!("{stem}Part{}", index + 1);
        calls.push(Expr::call(&name, []));
        members.push(procedure(Doc::default(), "private static", &name, statements(batch)));
    }
    statements(calls)
}

/// A method with no parameters and no value.
pub fn procedure(doc: Doc, modifiers: &'static str, name: &str, body: Vec<Stmt>) -> Member {
    let name = name.to_owned();
    Member::Method(Method { doc, modifiers, result: "void", name, body, ..Method::default() })
}

/// A class that has no instances.
pub fn utility_class(doc: Doc, modifiers: &'static str, name: &str, fields: Vec<Member>) -> Class {
    let constructor = Method { modifiers: "private", name: name.to_owned(), ..Method::default() };
    let members = fields.into_iter().chain([Member::Method(constructor)]).collect();
    Class { doc, modifiers, name: name.to_owned(), extends: None, members }
}

fn define_package(package: &Package) -> Result<Expr> {
    let lisp = Package::new(Symbol::NIL.package(), Vec::new()).expect("it imports nothing");
    let imports = Value::list(package.imports().iter().copied().map(Value::Symbol));
    let args = [text::string(package.name()), text::relative_to(lisp, &imports)?];
    Ok(Expr::call("Acl2Package.define", args))
}

/// The runtime's knowledge of the packages that every world has.
pub fn standard_packages() -> Result<Class> {
    let packages = clockstep_syntax::standard_packages();
    let body =
        packages.iter().map(|it| define_package(it).map(Stmt::Run)).collect::<Result<_>>()?;
    let doc = Doc::new("The packages that exist before any is defined.");
    let mut class = utility_class(doc, "final", runtime::STANDARD_PACKAGES, Vec::new());
    class.members.push(procedure(Doc::default(), "static", "define", body));
    Ok(class)
}

/// Calls that define the world's other packages, oldest first.
pub fn define_user_packages(source: &Source) -> Result<Vec<Expr>> {
    let standard = clockstep_syntax::standard_packages();
    let packages = source.world.packages().iter();
    packages.filter(|package| standard.get(package.name()).is_none()).map(define_package).collect()
}

/// `call(function, arguments...)`, which runs `preamble` and then asks an environment.
pub fn call_method(mut preamble: Vec<Stmt>, environment: &str, failure: &str) -> Member {
    let args = [Expr::name("function"), Expr::name("arguments")];
    preamble.push(Stmt::Return(Expr::call(format!("{environment}.call"), args)));
    Member::Method(Method {
        doc: Doc::new("Calls a function by its name. Any number of threads may do so at once.")
            .tag("param function", "the name")
            .tag("param arguments", "the arguments")
            .tag("return", "the value; multiple values come as a list")
            .tag("throws Acl2EvaluationException", failure),
        modifiers: "public static",
        result: "Acl2Value",
        name: "call".into(),
        parameters: vec![
            Variable::new("Acl2Symbol", "function"),
            Variable::new("Acl2Value...", "arguments"),
        ],
        body: preamble,
    })
}

pub fn main_method(doc: Doc, body: Vec<Stmt>) -> Member {
    Member::Method(Method {
        doc,
        modifiers: "public static",
        result: "void",
        name: "main".into(),
        parameters: vec![Variable::new("String[]", "words")],
        body,
    })
}

/// The `main` method that calls a function of an environment.
pub fn command_line(source: &Source, environment: &str) -> Member {
    let package = text::string(source.world.package().name());
    let run = Expr::call("Acl2Main.run", [Expr::name(environment), package, Expr::name("words")]);
    let doc = Doc::new("Calls a function and prints its value.")
        .tag("param words", "the function, then its arguments as data; - reads the standard input");
    main_method(doc, vec![Stmt::Run(Expr::call("initialize", [])), Stmt::Run(run)])
}
