use crate::{Outcome, Verdict, diagnostics, file_kind, languages, output, setup};
use clockstep_books::{Checker, Error, EventReport, Session};
use std::path::{Path, PathBuf};

/// Evaluate expressions, and print one value a line
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  clockstep eval '(expt 2 100)' \"(append '(1 2) '(3))\"
  clockstep eval --load factorial.lisp '(fact 20)'
  echo '(car 7)' | clockstep eval --no-guards -")]
pub struct Args {
    /// Run this file first; the expressions are then read in its package
    #[arg(long, value_name = "FILE")]
    load: Vec<PathBuf>,
    /// Give every call its value in the logic, whatever its guard says
    #[arg(long)]
    no_guards: bool,
    /// "-" reads standard input
    #[arg(required = true, value_name = "EXPR", allow_negative_numbers = true)]
    expressions: Vec<String>,
}

pub fn run(args: Args) -> Outcome {
    let mut session = Checker::new(setup::options()).session()?;
    load_all(&mut session, &args.load)?;
    session.set_guard_checking(!args.no_guards);
    session.on_output(output::verbatim);

    let mut verdict = Verdict::Holds;
    for expression in &args.expressions {
        file_kind::expect_expression(expression)?;
        let events = match expression.as_str() {
            "-" => session.run_text("<stdin>", &setup::read_text(Path::new("-"))?),
            text => session.run_text("<argument>", &clockstep_syntax::decode(text.as_bytes())),
        };
        for event in &events {
            diagnostics::of_event(event).for_each(|text| errln!("{text}"));
            verdict = verdict.max(Verdict::of(event.error.is_none()));
        }
    }
    Ok(verdict)
}

/// Runs files for their definitions, and fails with the first error in them.
pub fn load_all(session: &mut Session, files: &[PathBuf]) -> Result<(), Error> {
    for file in files {
        let events: Vec<EventReport> = languages::load(session, file)?;
        events.into_iter().find_map(|event| event.error).map_or(Ok(()), Err)?;
    }
    session.world().assumptions().iter().for_each(|it| errln!("{}", diagnostics::assumption(it)));
    Ok(())
}
