//! What a run reports besides its value.

use crate::evaluator::sizes;
use clockstep_kernel::{Builtin, Func, Kind, NUMBER_LIMIT, Symbol, Term, Value, with_stack};
use clockstep_syntax::{Printer, acl2};
use std::fmt;

/// The most characters of one message. Of a value that would exceed it, an outline is shown.
const MESSAGE_SIZE: usize = 1 << 20;

/// Why a run has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The arguments of a call make `guard`, a term over `formals`, false.
    Guard {
        func: Func,
        name: Symbol,
        formals: Vec<Symbol>,
        guard: Term,
        args: Vec<Value>,
    },
    /// `hard-error` or `illegal` was called, with a message for [`Printer::format`].
    Hard {
        context: Value,
        text: Value,
        alist: Value,
    },
    /// The function has no executable definition, or the logic does not fix this call's value.
    Undefined {
        func: Func,
        args: Vec<Value>,
    },
    Unbound(Symbol),
    Arity {
        func: Func,
        given: usize,
    },
    TooDeep,
    OutOfSteps,
    OutOfMemory,
    NumberTooLarge,
    Interrupted,
}

impl Error {
    /// The message, with values as `printer` shows them.
    pub fn render(&self, printer: &Printer) -> String {
        self.render_with(printer, &untranslate)
    }

    /// The same, with the caller's way of showing a guard as it was written.
    pub fn render_with(&self, printer: &Printer, untranslate: &dyn Fn(Term) -> Value) -> String {
        let brief = printer.clone().abbreviate(6, 12);
        let call = |name: Symbol, args: &[Value]| {
            brief.print(&Value::cons(name.into(), Value::list(args.iter().map(as_expression))))
        };
        match self {
            Error::Guard { name, formals, guard, args, .. } => format!(
                "guard violation: the call {} does not satisfy {}, the guard of {}",
                call(*name, args),
                printer.print(&untranslate(*guard)),
                printer.print(&form(*name, formals.iter().map(|&formal| formal.into()))),
            ),
            Error::Hard { context, text, alist } => {
                let message = printer.clone().within(MESSAGE_SIZE).format(text, alist);
                format!("hard error in {}: {}", brief.print(context), message.trim())
            }
            Error::Undefined { func, args } if func.builtin().is_some() => {
                format!("the logic does not say what {} returns", call(func.name(), args))
            }
            Error::Undefined { func, args } => format!(
                "cannot evaluate {}: {} is constrained or non-executable",
                call(func.name(), args),
                printer.symbol(func.name()),
            ),
            Error::Unbound(name) => format!("the variable {} has no value", printer.symbol(*name)),
            Error::Arity { func, given } => {
                let (name, arity) = (printer.symbol(func.name()), func.arity());
                let plural = if arity == 1 { "" } else { "s" };
                format!("{name} takes {arity} argument{plural}, not {given}")
            }
            Error::TooDeep => format!(
                "the recursion is too deep for the stack (at most {}); it may not terminate",
                bytes(sizes(0).0)
            ),
            Error::OutOfSteps => "the evaluation ran out of steps; it may not terminate".into(),
            Error::OutOfMemory => {
                format!("the evaluation ran out of memory (at most {})", bytes(sizes(0).1))
            }
            Error::NumberTooLarge => format!("a number would have more than {NUMBER_LIMIT} bits"),
            Error::Interrupted => "the evaluation was interrupted".into(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.render(&Printer::acl2()))
    }
}

impl std::error::Error for Error {}

/// Something that a run prints.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    /// From `cw`: a message for [`Printer::format`].
    Comment { text: Value, alist: Value },
    /// A traced function is called, inside `depth - 1` other traced calls.
    Enter { depth: usize, name: Symbol, args: Vec<Value> },
    /// A traced function returns.
    Exit { depth: usize, name: Symbol, value: Value },
}

impl Output {
    /// The text as ACL2 prints it. A line of a trace ends with a newline.
    pub fn render(&self, printer: &Printer) -> String {
        let printer = printer.clone().within(MESSAGE_SIZE);
        let (depth, prefix, shown) = match self {
            Output::Comment { text, alist } => return printer.format(text, alist),
            Output::Enter { depth, name, args } => {
                (depth, format!("{depth}> "), form(*name, args.iter().cloned()))
            }
            Output::Exit { depth, name, value } => {
                (depth, format!("<{depth} "), form(*name, [value.clone()]))
            }
        };
        let prefix = "  ".repeat(depth.saturating_sub(1).min(10)) + &prefix;
        format!("{prefix}{}\n", printer.pretty_at(&shown, prefix.len()))
    }
}

fn bytes(size: usize) -> String {
    if size.is_multiple_of(1 << 30) {
        format!("{} GiB", size >> 30)
    } else {
        format!("{} MiB", size >> 20)
    }
}

fn form(head: Symbol, args: impl IntoIterator<Item = Value>) -> Value {
    Value::cons(head.into(), Value::list(args))
}

/// The value, quoted unless it evaluates to itself.
fn as_expression(value: &Value) -> Value {
    let is_constant =
        |symbol: Symbol| symbol.is_keyword() || [Symbol::NIL, Symbol::T].contains(&symbol);
    match value.as_symbol().map_or(!value.is_cons(), is_constant) {
        true => value.clone(),
        false => form(acl2("QUOTE"), [value.clone()]),
    }
}

/// Restores `and` and `or`, which is enough to make most guards readable.
fn untranslate(term: Term) -> Value {
    let all = |terms: &[Term]| -> Vec<Value> {
        with_stack(|| terms.iter().copied().map(untranslate).collect())
    };
    let chain = |name: &str, first: Term, rest: Term| {
        let (head, parts) = (acl2(name), all(&[first, rest]));
        let is_same = parts[1].car().as_symbol() == Some(head);
        let rest = if is_same { parts[1].cdr().clone() } else { Value::list([parts[1].clone()]) };
        Value::list_onto([head.into(), parts[0].clone()], rest)
    };
    match (term.kind(), term.as_builtin()) {
        (_, Some((Builtin::If, &[a, b, c]))) if c == Term::nil() => chain("AND", a, b),
        (_, Some((Builtin::If, &[a, b, c]))) if a == b => chain("OR", a, c),
        (Kind::Var(name), _) => (*name).into(),
        (Kind::Quote(value), _) => as_expression(value),
        (Kind::App(func, args), _) => form(func.name(), all(args)),
        (Kind::Let { formals, body, args }, _) => {
            let bindings = formals.iter().zip(all(args)).map(|(&name, arg)| form(name, [arg]));
            form(acl2("LET"), [Value::list(bindings)].into_iter().chain(all(&[*body])))
        }
    }
}
