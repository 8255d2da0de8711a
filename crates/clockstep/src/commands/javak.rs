use crate::file_kind::{self, Kind};
use crate::output::GOOD;
use crate::{Outcome, Verdict, diagnostics, setup};
use clockstep_books::{Checker, Error, EventReport, Options};
use clockstep_javak::{Certified, Source};
use std::path::{Path, PathBuf};

/// Turn Java with JML contracts into bytecode that carries its proof
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  clockstep javak compile Counter.java --out Counter.vmk
  clockstep check Counter.vmk")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Prove a Java file, and write its code, contracts and proofs as one .vmk file
    Compile(Production),
}

/// A file to prove, and where its `.vmk` goes.
#[derive(clap::Args)]
pub struct Production {
    pub file: PathBuf,
    /// The .vmk file to write
    #[arg(long, short, value_name = "FILE")]
    out: PathBuf,
}

pub fn run(Args { command: Command::Compile(production) }: Args) -> Outcome {
    file_kind::expect(&production.file, &[Kind::Java])?;
    production.run(|checker, path, text| {
        Source::read(checker, path, text).map_err(|it| vec![it])?.prove()
    })
}

impl Production {
    pub fn run(
        self,
        prove: impl FnOnce(&Checker, &Path, &str) -> Result<Certified, Vec<Error>>,
    ) -> Outcome {
        let (text, out) = (setup::read_text(&self.file)?, self.out.display());
        let is_vmk = self.out.extension().is_some_and(|it| it.eq_ignore_ascii_case("vmk"));
        if !is_vmk && self.out.is_file() && crate::languages::is_source(&self.out) {
            return Err(setup::unusable(format!("{out} is a source file, not to be overwritten")));
        }
        // The file carries the proofs of the user's lemmas, which the cache does not hold.
        let checker = Checker::new(Options { keep_proofs: true, cache: None, ..setup::options() });
        let certified = match prove(&checker, &self.file, &text) {
            Ok(certified) => certified,
            Err(errors) => {
                errors.iter().for_each(|error| errln!("{}", diagnostics::error(error)));
                return Ok(Verdict::Refused);
            }
        };
        setup::save(&self.out, certified.write()?.as_bytes())?;
        for contract in certified.contracts() {
            let event = EventReport {
                warnings: contract.warnings.clone(),
                ..EventReport::new(contract.location.clone(), "method".into(), None)
            };
            diagnostics::of_event(&event).for_each(|warning| errln!("{warning}"));
            outln!("{contract}");
        }
        outln!("{GOOD}wrote{GOOD:#} {out}");
        Ok(Verdict::Holds)
    }
}
