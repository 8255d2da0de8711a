use super::eval::load_all;
use crate::{Outcome, Verdict, setup};
use clockstep_books::{Checker, Error, World};
use clockstep_javagen::{Embedding, Options, SourceFile, generate};
use clockstep_kernel::Value;
use std::fs;
use std::path::{Path, PathBuf};

/// Write a book's functions as Java, with the runtime that they need
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  clockstep java numbers.lisp --function fib --main --out out
  javac out/*.java
  java -cp out Acl2Code fib 20

The generated code is tested, not proved.")]
pub struct Args {
    /// Checked first; if an event fails, nothing is written
    book: PathBuf,
    /// The functions to offer; all that they call comes with them
    #[arg(long, required = true, num_args = 1.., value_name = "F")]
    function: Vec<String>,
    /// The root of the Java source tree
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Write terms for the runtime's evaluator, in place of a method for each function
    #[arg(long)]
    deep: bool,
    /// The name of the class
    #[arg(long, value_name = "NAME", default_value = "Acl2Code")]
    class: String,
    /// The Java package of the class and the runtime
    #[arg(long, value_name = "NAME")]
    package: Option<String>,
    /// Add a main method that calls a function and prints its value
    #[arg(long)]
    main: bool,
    /// A sample call such as '(fib 20)', for a test class that expects Clockstep's value
    #[arg(long, value_name = "CALL")]
    test: Vec<String>,
    /// Accept a book that rests on skip-proofs or defaxiom
    #[arg(long)]
    allow_assumptions: bool,
}

pub fn run(args: Args) -> Outcome {
    let mut options = Options::default();
    (options.class, options.package, options.main) = (args.class, args.package, args.main);
    options.embedding = if args.deep { Embedding::Deep } else { Embedding::Shallow };
    options.validate().map_err(as_wrong_call)?;

    let mut session = Checker::new(setup::options()).session()?;
    load_all(&mut session, &[args.book])?;
    let world = session.world();
    if !world.assumptions().is_empty() && !args.allow_assumptions {
        return Err(
            Error::new("the book rests on assumptions").note("--allow-assumptions accepts them")
        );
    }
    for form in read_all(world, &args.function)? {
        let complaint =
            || setup::unusable(format!("{} is not the name of a function", world.show(&form)));
        options.functions.push(form.as_symbol().ok_or_else(complaint)?);
    }
    options.samples = read_all(world, &args.test)?;
    generate(world, &options)?.iter().try_for_each(|file| write(&args.out, file))?;
    Ok(Verdict::Holds)
}

fn as_wrong_call(mut error: Error) -> Error {
    error.kind = clockstep_books::ErrorKind::Unreadable;
    error
}

fn read_all(world: &World, texts: &[String]) -> Result<Vec<Value>, Error> {
    let read =
        |text: &String| world.read(text).map_err(|it| as_wrong_call(it.note(format!("in {text}"))));
    Ok(texts.iter().map(read).collect::<Result<Vec<_>, _>>()?.concat())
}

fn write(root: &Path, file: &SourceFile) -> Result<(), Error> {
    let path = root.join(&file.path);
    let folder = path.parent().unwrap_or(root);
    (fs::create_dir_all(folder).and_then(|()| fs::write(&path, &file.text)))
        .map_err(|error| setup::unusable(format!("cannot write {}: {error}", path.display())))
}
