use super::javak::Production;
use crate::file_kind::{self, Kind};
use crate::{Outcome, Verdict, setup};
use clockstep_books::{Checker, Error};
use clockstep_javak::{Certified, Executable, Outcome as Ending, Source};
use std::path::PathBuf;

/// Run VM_K bytecode, or have the prover complete a hand-written proof of it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  clockstep vmk run Counter.vmk Counter.next 41
  clockstep vmk complete outline.vmk --out proved.vmk")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Call a method on a new object and print the result. No proof is needed or checked
    Run(Run),
    /// Prove the implications between a file's assertions, and write it with those proofs
    Complete(Production),
}

#[derive(clap::Args)]
struct Run {
    /// A .vmk file, or a .java file to compile first
    file: PathBuf,
    #[arg(value_name = "CLASS.METHOD")]
    method: String,
    /// Integers, true, false, null, or the name of a class for a new object of it
    #[arg(allow_negative_numbers = true)]
    arguments: Vec<String>,
    /// Give up after this many instructions
    #[arg(long, value_name = "N", default_value_t = 100_000_000)]
    steps: u64,
    /// Evaluate the machine's definition in the logic, in place of the fast engine
    #[arg(long)]
    by_definition: bool,
}

pub fn run(args: Args) -> Outcome {
    match args.command {
        Command::Run(run) => run.run(),
        Command::Complete(production) => {
            file_kind::expect(&production.file, &[Kind::Vmk])?;
            production.run(Certified::complete)
        }
    }
}

impl Run {
    fn run(self) -> Outcome {
        file_kind::expect(&self.file, &[Kind::Vmk, Kind::Java])?;
        let (text, checker) = (setup::read_text(&self.file)?, Checker::new(setup::options()));
        let program = match self.file.extension().is_some_and(|it| it.eq_ignore_ascii_case("java"))
        {
            true => Executable::compile(Source::read(&checker, &self.file, &text)?)?,
            false => Executable::read(&self.file, &text)?,
        };
        let ending = match self.by_definition {
            true => program.run_by_definition(&checker, &self.method, &self.arguments, self.steps),
            false => program.run(&self.method, &self.arguments, self.steps),
        };
        let wrong_call = |mut error: Error| {
            error.kind = clockstep_books::ErrorKind::Unreadable;
            error
        };
        match ending.map_err(wrong_call)? {
            Ending::Returned(value) => value.iter().for_each(|value| outln!("{value}")),
            Ending::Stuck(fault) => return Err(Error::new(fault)),
            Ending::OutOfSteps => {
                return Err(Error::new(format!("no result after {} steps", self.steps))
                    .note("--steps allows more"));
            }
        }
        Ok(Verdict::Holds)
    }
}
