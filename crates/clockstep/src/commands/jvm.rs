//! `clockstep jvm`: Java programs on the JVM that is defined in the logic.

use crate::{Outcome, Verdict, setup};
use clockstep_books::{Checker, Error};
use clockstep_jvm::{ClassPath, Console, Ending, Jdk, Model, Place, Snapshot, Stream, Trace};
use serde_json::json;
use std::ffi::OsString;
use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};

/// How many frames the report of a stuck machine shows.
const PLACES_SHOWN: usize = 12;

/// Run or trace a Java program on the JVM model, or write its classes as a book
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  clockstep jvm run Hello.java
  clockstep jvm run --class-path out:lib/tools.jar app.Main first second
  clockstep jvm trace --steps 40 Factorial.java 3
  clockstep jvm book --class-path out Factorial --out factorial-class.lisp

The JDK, which must be of release 17, is that of JAVA_HOME, or else of the javac on the path.")]
pub struct Args {
    #[command(subcommand)]
    tool: Tool,
}

#[derive(clap::Subcommand)]
enum Tool {
    /// Run a program as `java` does, and exit with its status
    Run(Program),
    /// Run a program, and print the frame before each step of its own code
    Trace {
        /// The most steps to show
        #[arg(long, value_name = "N", default_value_t = 10_000)]
        steps: u64,
        /// Show the steps in the JDK's code too
        #[arg(long)]
        all: bool,
        /// Print JSON, one object a line
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        program: Program,
    },
    /// Write classes as constants, for proofs by hand
    Book {
        #[command(flatten)]
        classes: Classes,
        /// Names such as Factorial or java.lang.Integer
        #[arg(required = true, value_name = "CLASS")]
        names: Vec<String>,
        /// The book to write
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
}

#[derive(clap::Args)]
struct Classes {
    /// Folders and jars, as for `java` [default: CLASSPATH, or else the current folder]
    #[arg(long, alias = "classpath", alias = "cp", value_name = "PATH")]
    class_path: Option<OsString>,
}

impl Classes {
    fn open(self) -> Result<ClassPath, Error> {
        let path = self.class_path.or_else(|| std::env::var_os("CLASSPATH"));
        ClassPath::new(Jdk::find()?, &path.unwrap_or_else(|| ".".into()))
    }
}

#[derive(clap::Args)]
struct Program {
    #[command(flatten)]
    classes: Classes,
    /// The main class or a .java file, and then the program's arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "MAIN|FILE.java [ARG]")]
    words: Vec<String>,
}

impl Program {
    fn run(self, console: &mut Terminal, trace: Option<Trace>) -> Result<Ending, Error> {
        let (mut classes, first) = (self.classes.open()?, Path::new(&self.words[0]));
        let main = match first.extension().is_some_and(|it| it.eq_ignore_ascii_case("java")) {
            true => classes.add_source(first)?,
            false => self.words[0].clone(),
        };
        model()?.run(&classes, &main, &self.words[1..], console, trace)
    }
}

/// It is never freed, since that would take a tenth of a short run.
fn model() -> Result<&'static Model, Error> {
    Ok(Box::leak(Box::new(Model::load(&Checker::new(setup::options()))?)))
}

pub fn run(args: Args) -> Outcome {
    match args.tool {
        Tool::Run(program) => end(program.run(&mut Terminal { as_json: false }, None)?),
        Tool::Trace { steps, all, json, program } => {
            let mut method = String::new();
            let show =
                &mut |frame| if json { show_json(frame) } else { show_row(frame, &mut method) };
            let trace = Trace { steps, shows_all: all, show };
            let ending = program.run(&mut Terminal { as_json: json }, Some(trace))?;
            match (&ending, json) {
                (Ending::Exited(status), true) => {
                    outln!("{}", json!({"halted": true, "status": status}))
                }
                (Ending::Stuck { cause, .. }, true) => {
                    outln!("{}", json!({"halted": false, "reason": "stuck", "cause": cause}));
                }
                (_, true) => outln!("{}", json!({"halted": false, "reason": "budget"})),
                (Ending::OutOfSteps, false) => outln!("not halted: the step budget ran out"),
                _ => {}
            }
            end(ending)
        }
        Tool::Book { classes, names, out } => {
            let classes = classes.open()?;
            setup::save(&out, clockstep_jvm::book(model()?, &classes, &names)?.as_bytes())?;
            Ok(Verdict::Holds)
        }
    }
}

fn end(ending: Ending) -> Outcome {
    match ending {
        Ending::Exited(status) => std::process::exit(status),
        Ending::Stuck { cause, places } if places.is_empty() => Err(Error::new(cause)),
        Ending::Stuck { cause, places } => {
            let mut lines: Vec<String> = places.iter().map(describe).collect();
            if lines.len() > PLACES_SHOWN {
                // The outermost frames are the program's own.
                lines.splice(PLACES_SHOWN / 2..lines.len() - PLACES_SHOWN / 2, ["...".to_owned()]);
            }
            Err(Error::unsupported(format!("the JVM is stuck: {cause}")).note(lines.join("\n")))
        }
        _ => Ok(Verdict::Holds),
    }
}

fn describe(place: &Place) -> String {
    match (&place.source, place.line) {
        (Some(source), Some(line)) => format!("at {} ({source}:{line})", place.method),
        _ => format!("at {}", place.method),
    }
}

/// `method` is that of the row before.
fn show_row(frame: Snapshot, method: &mut String) {
    let row = |[step, pc, instruction, locals, stack]: [&str; 5]| {
        outln!("{step:>8} {pc:>5}  {instruction:24} {locals:24} {stack}");
    };
    if method.is_empty() {
        row(["step", "pc", "instruction", "locals", "stack"]);
    }
    if *method != frame.method {
        outln!("{}", frame.method);
        *method = frame.method;
    }
    let [locals, stack] =
        [frame.locals, frame.stack].map(|values| format!("({})", values.join(" ")));
    row([&frame.step.to_string(), &frame.pc.to_string(), &frame.instruction, &locals, &stack]);
}

fn show_json(frame: Snapshot) {
    let Snapshot { step, method, pc, instruction, locals, stack, .. } = frame;
    let state = json!({
        "step": step, "method": method, "pc": pc, "instruction": instruction, "locals": locals, "stack": stack,
    });
    outln!("{state}");
}

/// Our own streams. In a trace as JSON, the program's output is JSON too.
struct Terminal {
    as_json: bool,
}

impl Console for Terminal {
    fn write(&mut self, stream: Stream, bytes: &[u8]) {
        match stream {
            Stream::Output if self.as_json => {
                outln!("{}", json!({"output": String::from_utf8_lossy(bytes)}))
            }
            Stream::Output => crate::output::verbatim_bytes(bytes),
            Stream::Error => drop(io::stderr().write_all(bytes)),
        }
    }

    fn read(&mut self) -> Vec<u8> {
        let mut input = io::stdin().lock();
        let bytes = input.fill_buf().map(<[u8]>::to_vec).unwrap_or_default();
        input.consume(bytes.len());
        bytes
    }
}
