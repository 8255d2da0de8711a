//! Events and expressions, one at a time, with a history that can be undone.

mod balance;
mod commands;
mod questions;
mod terminal;
mod topics;

use crate::output::{GOOD, verbatim};
use crate::{Outcome, Verdict, diagnostics, setup};
use balance::Balance;
use clockstep_books::{Checker, Error, EventReport, Location, Session, Status, World};
use clockstep_kernel::Value;
use clockstep_syntax::{Form, ReadContext, Reader, decode};
use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;
use std::time::Instant;

/// Define, prove and evaluate at a prompt; also reads piped input
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  clockstep repl
  clockstep repl --load factorial.lisp
  clockstep repl < session.lisp")]
pub struct Args {
    /// Run this file first
    #[arg(long, value_name = "FILE")]
    load: Vec<PathBuf>,
}

/// The kinds of event that are not commands of the history.
const PASSING: [&str; 9] = [
    "eval",
    "thm",
    "in-package",
    "trace$",
    "untrace$",
    "monitor",
    "unmonitor",
    "accumulated-persistence",
    "show-accumulated-persistence",
];

/// A form that changed the world.
#[derive(Clone)]
struct Done {
    form: Value,
    before: World,
}

struct Repl {
    session: Session,
    history: Vec<Done>,
    /// The history and the world from before the last undoing.
    undone: Option<(Vec<Done>, World)>,
    verdict: Verdict,
    is_over: bool,
}

pub fn run(args: Args) -> Outcome {
    let options = setup::options();
    let mut session = Checker::new(options.clone()).session()?;
    crate::commands::eval::load_all(&mut session, &args.load)?;
    session.set_pretty_printing(true);
    session.on_output(verbatim);
    let repl = Repl {
        session,
        history: Vec::new(),
        undone: None,
        verdict: Verdict::Holds,
        is_over: false,
    };
    if io::stdin().is_terminal() { terminal::converse(repl, &options) } else { repl.read_pipe() }
}

/// The forms of a text. Each is read in the world that the ones before it have made.
pub fn next_form(
    reader: &mut Reader,
    text: &Location,
    world: &World,
) -> Result<Option<Form>, Error> {
    let constant = |name| world.constant(name).cloned();
    let context = ReadContext::new(world.packages(), world.package());
    reader.read(&context.with_constants(&constant)).map_err(|failure| {
        let mut error = Error::new(failure.to_string());
        error.location = Some(text.at(failure.span.start..failure.span.end));
        error
    })
}

impl Repl {
    /// Answers each form as soon as it is whole, so that a program can hold a conversation.
    fn read_pipe(mut self) -> Outcome {
        let unreadable = |error| setup::unusable(format!("cannot read standard input: {error}"));
        let mut input = io::stdin().lock();
        // In UTF-16 a line cannot be found without decoding, so such input is read as a whole.
        let is_wide =
            input.fill_buf().map_err(unreadable)?.iter().take(4).any(|&it| it == 0 || it > 0xFD);
        if is_wide {
            drop(input);
            self.enter(&Location::new("<stdin>", &setup::read_text("-".as_ref())?), false);
            return Ok(self.verdict);
        }
        let (mut pending, mut balance) = (String::new(), Balance::default());
        for (index, line) in input.split(b'\n').enumerate() {
            let line = decode(&[&line.map_err(unreadable)?[..], b"\n"].concat());
            if pending.is_empty() && !line.trim().is_empty() {
                // Blank lines stand for those before, so that a message has the right line number.
                pending = "\n".repeat(index);
            } else if pending.is_empty() {
                continue;
            }
            pending += &line;
            if !balance.add(&line).is_open() {
                self.enter(&Location::new("<stdin>", &std::mem::take(&mut pending)), false);
            }
            if self.is_over {
                break;
            }
        }
        self.enter(&Location::new("<stdin>", &pending), false);
        Ok(self.verdict)
    }

    /// Runs the forms of a text. What is typed or pasted at once stops at its first failure.
    fn enter(&mut self, text: &Location, stops_at_failure: bool) {
        let mut reader = Reader::new(&text.source);
        while !self.is_over {
            let holds = match next_form(&mut reader, text, self.session.world()) {
                Ok(Some(form)) => {
                    let before = self.session.clone();
                    setup::guarded(|| self.answer(form, &mut reader, text))
                        .inspect_err(|_| self.session = before)
                        .flatten()
                        .unwrap_or_else(|error| self.complain(&error))
                }
                Ok(None) => return,
                Err(error) => {
                    self.complain(&error);
                    return;
                }
            };
            if !holds && stops_at_failure {
                return;
            }
        }
    }

    fn complain(&mut self, error: &Error) -> bool {
        outln!("{}", diagnostics::error(error));
        self.verdict = Verdict::Refused;
        false
    }

    /// Whether the form succeeded.
    fn answer(
        &mut self,
        mut form: Form,
        reader: &mut Reader,
        text: &Location,
    ) -> Result<bool, Error> {
        // As at ACL2's prompt, `:pe f` is `(pe 'f)`.
        if let Some(command) = form.value.as_symbol().filter(|name| name.is_keyword()) {
            let mut parts = vec![clockstep_syntax::acl2(command.name()).into()];
            let rest_of_line = |reader: &Reader| text.source[reader.offset()..].lines().next();
            while rest_of_line(reader)
                .and_then(|it| it.trim().chars().next())
                .is_some_and(|it| it != ';')
                && let Some(argument) = next_form(reader, text, self.session.world())?
            {
                parts.push(Value::list([clockstep_syntax::acl2("QUOTE").into(), argument.value]));
                form.span.end = argument.span.end;
            }
            form.value = Value::list(parts);
        }
        let operator = form.value.car().as_symbol();
        let operator = operator.filter(|&name| self.session.world().describe(name).is_none());
        let operator = operator.map_or("", |name| name.name());
        if let Some(result) = self.command(operator, form.value.cdr()) {
            return result.map(|()| true);
        }
        if operator == "TIME$" && form.value.iter().count() == 2 {
            let start = Instant::now();
            let holds = self.submit(Form { value: form.value.cdr().car().clone(), ..form }, text);
            outln!("; {:.3} seconds", start.elapsed().as_secs_f64());
            return Ok(holds);
        }
        Ok(self.submit(form, text))
    }

    fn submit(&mut self, form: Form, text: &Location) -> bool {
        let done = Done { form: form.value.clone(), before: self.session.world().clone() };
        let events = self.session.run_read_form(form, text);
        let holds = events.iter().all(|event| event.error.is_none());
        events.iter().for_each(|event| show(event, self.session.ignores(&event.kind)));

        let assumptions = self.session.world().assumptions();
        let new = assumptions.get(done.before.assumptions().len()..).unwrap_or_default();
        new.iter().for_each(|assumption| outln!("{}", diagnostics::assumption(assumption)));
        self.verdict = self.verdict.max(Verdict::of(holds && new.is_empty()));
        let leaves_a_mark = |event: &EventReport| {
            !event.redundant
                && !PASSING.contains(&&*event.kind)
                && !self.session.ignores(&event.kind)
        };
        if holds && events.iter().any(leaves_a_mark) {
            self.history.push(done);
        }
        holds
    }
}

fn show(event: &EventReport, is_ignored: bool) {
    diagnostics::of_event(event).for_each(|text| outln!("{text}"));
    if event.status != Status::Ok || event.value.is_some() {
        return;
    }
    let name = event.name.as_ref().map_or(String::new(), |name| format!(" {name}"));
    match event.kind.as_str() {
        kind if is_ignored => outln!("no effect: {kind} is accepted, but does nothing here"),
        _ if event.redundant => outln!("redundant: {}{name}", event.kind),
        "thm" => outln!("{GOOD}proved{GOOD:#}"),
        "defthm" | "defthmd" => outln!("{GOOD}proved{GOOD:#}{name}"),
        "defun" | "defund" | "defconst" | "defmacro" => outln!("{GOOD}defined{GOOD:#}{name}"),
        kind => outln!("{GOOD}ok{GOOD:#} {kind}{name}"),
    }
}
