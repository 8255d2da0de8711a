//! The deep embedding: a class that gives each function's term to the runtime's evaluator.

use crate::java::{Class, Doc, Expr, Member, Stmt, Variable};
use crate::names::{Scope, camel_case};
use crate::source::{Source, as_or};
use crate::{Options, Result, natives, outline, text};
use clockstep_kernel::{Kind, Symbol, Term, Value, with_stack};
use clockstep_syntax::acl2;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// Each takes about seven of the 65,535 entries in the constant pool of the class.
const MAX_FUNCTIONS: usize = 8_000;
const ENVIRONMENT: &str = "ENVIRONMENT";

fn lambda_form(formals: &[Symbol], body: Term) -> Value {
    let formals = Value::list(formals.iter().copied().map(Value::Symbol));
    Value::list([acl2("LAMBDA").into(), formals, form(body)])
}

fn form(term: Term) -> Value {
    let call =
        |head: Value, args: &[Term]| Value::cons(head, Value::list(args.iter().copied().map(form)));
    with_stack(|| match (term.kind(), as_or(term)) {
        (_, Some(operands)) => call(acl2("OR").into(), &operands),
        (Kind::Var(name), _) => (*name).into(),
        (Kind::Quote(value), _) => Value::list([acl2("QUOTE").into(), value.clone()]),
        (Kind::App(func, args), _) => call(func.name().into(), args),
        (Kind::Let { formals, body, args }, _) => call(lambda_form(formals, *body), args),
    })
}

/// A method for each function that the targets reach, and the calls of those methods.
fn definitions(source: &mut Source, members: &mut Vec<Member>) -> Result<Vec<Expr>> {
    let mut pending: VecDeque<_> = source.targets.iter().copied().collect();
    let mut seen: FxHashSet<_> = pending.iter().copied().collect();
    let (mut scope, mut calls) = (Scope::default(), Vec::new());
    while let Some(func) = pending.pop_front() {
        source.function(func)?;
        let Some(definition) = source.definition(func).filter(|_| !natives::is_built_in(func))
        else {
            continue;
        };
        if calls.len() == MAX_FUNCTIONS {
            let complaint = format!("is past the limit of {MAX_FUNCTIONS} functions in a class");
            return Err(source.refusal(func, &complaint));
        }
        let (body, callees) = source.code(func, definition.body)?;
        pending.extend(callees.into_iter().filter(|&callee| seen.insert(callee)));

        let lambda = text::of_code(&lambda_form(&definition.formals, body))?;
        let add = Expr::call(
            format!("{ENVIRONMENT}.addFunctionDef"),
            [text::of_symbol(func.name()), lambda],
        );
        let name = scope.claim(&camel_case(&format!("define {}", func.name().name())));
        members.push(outline::procedure(
            Doc::default(),
            "private static",
            &name,
            vec![Stmt::Run(add)],
        ));
        calls.push(Expr::call(name, []));
    }
    Ok(calls)
}

pub fn class(source: &mut Source, options: &Options) -> Result<Class> {
    let mut helpers = Vec::new();
    let mut steps = outline::define_user_packages(source)?;
    steps.extend(definitions(source, &mut helpers)?);

    let initialized = Expr::name("initialized");
    let refuse_if = |condition: Expr, complaint: &str| {
        let exception = Expr::New("IllegalStateException", vec![text::string(complaint)]);
        Stmt::If(condition, vec![Stmt::Throw(exception)], Vec::new())
    };
    let mut initialize = vec![refuse_if(initialized.clone(), "initialize() was called already")];
    initialize.extend(outline::run_all(steps, "initialize", &mut helpers));
    initialize.push(Stmt::Assign("initialized".into(), Expr::Boolean(true)));

    let environment = Variable::new("Acl2Environment", ENVIRONMENT);
    let fields = vec![
        Member::Field(
            "private static final",
            environment,
            Expr::New("Acl2Environment", Vec::new()),
        ),
        Member::Field(
            "private static volatile",
            Variable::new("boolean", "initialized"),
            Expr::Boolean(false),
        ),
    ];
    let doc =
        Doc::new("Functions of the logic, as terms that the runtime evaluates without guards.");
    let mut class = outline::utility_class(doc, "public final", &options.class, fields);
    let doc =
        Doc::new("Defines the packages and the functions. Call it once, before anything else.")
            .tag("throws IllegalStateException", "if it was called already");
    class.members.push(outline::procedure(
        doc,
        "public static synchronized",
        "initialize",
        initialize,
    ));
    class.members.push(outline::call_method(
        vec![refuse_if(initialized.negated(), "call initialize() first")],
        ENVIRONMENT,
        "if there is no such function, or the number of arguments is wrong",
    ));
    class.members.extend(options.main.then(|| outline::command_line(source, ENVIRONMENT)));
    class.members.extend(helpers);
    Ok(class)
}
