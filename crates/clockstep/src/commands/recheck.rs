use crate::diagnostics::indented;
use crate::file_kind::{self, Kind};
use crate::output::{BAD, GOOD, STRONG, WARNING, count_of};
use crate::{Outcome, Verdict, setup};
use clockstep_books::Error;
use clockstep_books::certificate::{self, Context, Statements};
use std::path::PathBuf;

/// Replay a certificate in the kernel alone, and print what it establishes
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  clockstep check --certificate factorial.cert factorial.lisp
  clockstep recheck --definitions factorial.cert")]
pub struct Args {
    file: PathBuf,
    /// Also print the definition of every function that the theorems speak of
    #[arg(long)]
    definitions: bool,
    /// Let skip-proofs, defaxiom and libraries' unproved lemmas pass; they are listed all the same
    #[arg(long)]
    allow_assumptions: bool,
}

pub fn run(args: Args) -> Outcome {
    file_kind::expect(&args.file, &[Kind::Certificate])?;
    let file = args.file.display();
    let refused = |error| Error::new(format!("{file}: {error}"));
    let replayed = certificate::replay(&setup::read_bytes(&args.file)?, &Context::default())
        .map_err(refused)?;
    let Statements { theorems, assumptions, definitions, packages } =
        Statements::of(&replayed).map_err(refused)?;

    outln!("package {:?}", replayed.package.name());
    for definition in definitions.iter().filter(|it| args.definitions || it.is_claimed) {
        outln!("{STRONG}{} {}{STRONG:#}", definition.principle, definition.functions.join(" "));
        definition.axioms.iter().for_each(|axiom| outln!("{}", indented(axiom, 2)));
    }
    for (name, formula) in &theorems {
        outln!("{STRONG}theorem {name}{STRONG:#}\n{}", indented(formula, 2));
    }
    for (name, formula) in &assumptions {
        outln!("{WARNING}assumption {name}{WARNING:#}\n{}", indented(formula, 2));
    }
    for (name, imports) in &packages {
        outln!("{STRONG}given that package {name:?} imports{STRONG:#}\n{}", indented(imports, 2));
    }

    let holds = assumptions.is_empty() || args.allow_assumptions;
    let (style, verdict) = if holds { (GOOD, "ok") } else { (BAD, "failed") };
    let basis = match assumptions.len() {
        0 => "no assumptions".into(),
        count => count_of(count, "assumption"),
    };
    outln!("{style}{verdict}{style:#} {file}: {}, {basis}", count_of(theorems.len(), "theorem"));
    Ok(Verdict::of(holds))
}
