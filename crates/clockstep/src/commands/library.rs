use crate::output::count_of;
use crate::{Outcome, Verdict, setup};
use clockstep_books::Checker;
use std::fs;
use std::path::PathBuf;

/// Prove every bundled book from its source, and write the compiled forms
#[derive(clap::Args)]
#[command(hide = true)]
pub struct Args {
    /// A folder that does not exist yet
    out: PathBuf,
}

pub fn run(args: Args) -> Outcome {
    let unwritable =
        |error| setup::unusable(format!("cannot make {}: {error}", args.out.display()));
    fs::create_dir(&args.out).map_err(unwritable)?;
    let mut options = setup::options();
    options.prove_library = true;
    let books = Checker::new(options).compile_library()?;
    for (path, bytes) in &books {
        let path = args.out.join(path);
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(unwritable)?;
        setup::save(&path, bytes)?;
    }
    outln!("proved {}", count_of(books.len(), "book"));
    Ok(Verdict::Holds)
}
