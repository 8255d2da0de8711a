//! The shallow embedding: a static method for each function.
//!
//! The public class has the entry points. Nested in it are `Constants`, `Functions`, which inherits
//! those and the runtime's primitives, and `Entries`, the table behind `call`.

mod body;
mod counters;
mod operand;
mod operators;
mod program;
mod split;
mod types;

use crate::java::{self, Class, Doc, Expr, Member, Stmt, Variable};
use crate::names::{Scope, camel_case};
use crate::source::Source;
use crate::{Options, Result, outline, runtime, text};
use body::Address;
use clockstep_kernel::Term;
use operand::{Constants, Operand};
use program::{Entry, Node, Program};
use types::Type;

/// A class has 65,535 entries in its constant pool. A node takes at most four, a method three.
const CLASS_SIZE: usize = 12_000;
/// A range that still grows after so many changes is given up.
const RANGE_CHANGES: usize = 3;
const TABLE: &str = "Entries.TABLE";

fn numbered(stem: &str, index: usize) -> String {
    if index == 0 { stem.to_owned() } else { format!("{stem}{}", index + 1) }
}

fn size(node: &Node) -> usize {
    let (mut size, mut pending) = (0, vec![node]);
    while let Some(node) = pending.pop() {
        size += 1;
        pending.extend(&node.args);
    }
    size
}

fn addresses(program: &Program) -> Vec<Address> {
    let mut scope = Scope::without(runtime::inherited_names());
    let weight = |method: &&program::Method| {
        1 + size(&method.body) + method.guard.as_ref().map_or(0, |(guard, _)| 2 + size(guard))
    };
    let classes = outline::batches(program.methods.iter().collect(), CLASS_SIZE, weight);
    let placed = classes
        .iter()
        .enumerate()
        .flat_map(|(index, methods)| methods.iter().map(move |it| (index, it)));
    placed
        .map(|(index, method)| Address {
            class: numbered("Functions", index),
            name: scope.claim(&method.name),
        })
        .collect()
}

/// Raises the result types until each covers what its method returns.
fn infer_results(program: &mut Program, addresses: &[Address]) {
    let (mut changes, mut constants) = (vec![0; program.methods.len()], Constants::default());
    loop {
        let mut is_stable = true;
        // Callees tend to come after their callers.
        for id in (0..program.methods.len()).rev() {
            let claimed = program.methods[id].result;
            let is_declared = matches!(claimed, Type::Values(_)) && changes[id] == 0;
            if is_declared || claimed == Type::Value {
                continue;
            }
            let found = claimed.join(body::write(program, addresses, id, &mut constants).1);
            if found != claimed {
                changes[id] += 1;
                let gives_up = changes[id] > RANGE_CHANGES && found.range().is_some();
                program.methods[id].result = if gives_up { Type::Integer } else { found };
                is_stable = false;
            }
        }
        if is_stable {
            // A method that never returns still needs a type, which its callers must then see.
            let Some(method) = program.methods.iter_mut().rfind(|it| it.result == Type::Never)
            else {
                return;
            };
            method.result = Type::Value;
        }
    }
}

fn nested(doc: &str, name: String, base: &str, members: Vec<Member>) -> Member {
    let extends = Some(base.to_owned());
    Member::Class(Class { doc: Doc::new(doc), modifiers: "private static", name, extends, members })
}

/// A chain of classes, each of which extends the one before, and the name of the last.
fn constant_classes(constants: Constants) -> Result<(Vec<Member>, String)> {
    let mut fields = Vec::new();
    for (name, value) in constants.fields {
        let ty = if value.is_integer() { Type::Integer } else { Type::Value };
        let code = match value.as_small() {
            Some(integer) => Expr::call("box", [Expr::Long(integer)]),
            None if value.is_integer() => {
                Expr::call("asInteger", [Expr::call("read", [text::of(&value)?])])
            }
            None => Expr::call("read", [text::of(&value)?]),
        };
        fields.push((Variable { ty: ty.java(), name }, code));
    }
    let (mut classes, mut base) = (Vec::new(), "Acl2Builtins".to_owned());
    for (index, batch) in outline::batches(fields, outline::BLOCK_SIZE, |(_, code)| code.size())
        .into_iter()
        .enumerate()
    {
        let members = batch
            .into_iter()
            .map(|(field, code)| Member::Field("static final", field, code))
            .collect();
        classes.push(nested(
            "The constants in the functions.",
            numbered("Constants", index),
            &base,
            members,
        ));
        base = numbered("Constants", index);
    }
    Ok((classes, base))
}

/// The public face of an internal method.
fn public_method(
    source: &Source,
    entry: &Entry,
    name: &str,
    inner: &java::Method,
    address: &Address,
) -> Member {
    let args: Vec<_> =
        inner.parameters.iter().map(|parameter| Expr::name(&parameter.name)).collect();
    let run = Expr::Lambda(None, Box::new(Expr::call(address.from(""), args)));
    let mut doc = Doc::new(format!("Calls {}.", source.spell(entry.func.name())));
    let function =
        source.world.function_of(entry.func).expect("a target is a function of the world");
    for (parameter, &formal) in inner.parameters.iter().zip(&function.formals) {
        doc = doc.tag(
            format!("param {}", parameter.name),
            format!("the value of {}", source.spell(formal)),
        );
    }
    doc = doc.tag("return", if function.stobjs_out.len() > 1 { "its values" } else { "its value" });
    if function.guard != Term::t() {
        doc = doc.tag(
            "throws Acl2EvaluationException",
            format!("unless {}", source.brief(function.guard)),
        );
    }
    Member::Method(java::Method {
        doc,
        modifiers: "public static",
        result: inner.result,
        name: name.to_owned(),
        parameters: inner.parameters.clone(),
        body: vec![Stmt::Return(Expr::call("Acl2Stack.run", [run]))],
    })
}

fn entries_class(program: &Program, addresses: &[Address]) -> Member {
    let mut additions = Vec::new();
    for Entry { func, methods } in &program.entries {
        let args: Vec<_> =
            (0..func.arity()).map(|index| Expr::Index(Box::new(Expr::name("x")), index)).collect();
        let call = Operand::new(
            Expr::call(addresses[methods[0]].from(""), args),
            program.methods[methods[0]].result,
        );
        let code = Expr::Lambda(Some("x"), Box::new(Constants::default().boxed(call)));
        additions.push(Expr::call(
            "TABLE.addEntry",
            [text::of_symbol(func.name()), Expr::Int(func.arity()), code],
        ));
    }
    let table = Variable::new("Acl2Environment", "TABLE");
    let mut members =
        vec![Member::Field("static final", table, Expr::New("Acl2Environment", Vec::new()))];
    let block = outline::run_all(additions, "add", &mut members);
    members.push(Member::StaticBlock(block));
    nested("The target functions, by name.", "Entries".into(), "Acl2Builtins", members)
}

pub fn class(source: &mut Source, options: &Options) -> Result<Class> {
    let mut program = program::build(source)?;
    counters::narrow(&mut program);
    split::split(source, &mut program)?;
    let addresses = addresses(&program);
    infer_results(&mut program, &addresses);
    let mut constants = Constants::default();
    let write = |id| body::write(&program, &addresses, id, &mut constants).0;
    let methods: Vec<_> = (0..program.methods.len()).map(write).collect();

    let mut helpers = Vec::new();
    let packages =
        outline::run_all(outline::define_user_packages(source)?, "initialize", &mut helpers);
    let start = Some(packages).filter(|it| !it.is_empty()).map(Member::StaticBlock);
    let doc =
        Doc::new("Functions of the logic, as static methods. Any number of threads may call them.");
    let mut class =
        outline::utility_class(doc, "public final", &options.class, start.into_iter().collect());
    let mut scope = Scope::without(["call", "initialize", "main"]);
    for entry in &program.entries {
        let name = scope.claim(&camel_case(entry.func.name().name()));
        let public =
            |&id: &usize| public_method(source, entry, &name, &methods[id], &addresses[id]);
        class.members.extend(entry.methods.iter().map(public));
    }
    let doc = Doc::new("Makes sure that the book's packages exist, as any use of this class does.");
    class.members.push(outline::procedure(doc, "public static", "initialize", Vec::new()));
    let failure = "if it is not a target, the number of arguments is wrong, or its guard fails";
    class.members.push(outline::call_method(Vec::new(), TABLE, failure));
    class.members.extend(options.main.then(|| outline::command_line(source, TABLE)));
    class.members.extend(helpers);

    let (constant_classes, base) = constant_classes(constants)?;
    let mut methods = methods.into_iter().map(Member::Method);
    for group in addresses.chunk_by(|a, b| a.class == b.class) {
        let members = methods.by_ref().take(group.len()).collect();
        class.members.push(nested(
            "The targets, and all that they call.",
            group[0].class.clone(),
            &base,
            members,
        ));
    }
    class.members.extend(constant_classes);
    class.members.push(entries_class(&program, &addresses));
    Ok(class)
}
