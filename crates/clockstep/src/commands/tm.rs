//! `clockstep tm`: runs Turing machines.

use crate::file_kind::{self, Kind};
use crate::output::count_of;
use crate::{Outcome, Verdict, setup};
use clockstep_books::Checker;
use clockstep_machines::turing::{Budget, Psi, Run, Tape, TuringMachine};
use clockstep_syntax::Printer;
use serde_json::json;
use std::path::PathBuf;

/// Run Turing machines, directly or on M1
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Run a machine given as 4-tuples
    Run(RunArgs),
}

#[derive(clap::Args)]
struct RunArgs {
    /// The machine: a list of cells (STATE SYMBOL OPERATION NEXT-STATE)
    file: PathBuf,
    /// The 0s and 1s on the tape
    #[arg(long, default_value = "")]
    tape: String,
    /// The index in the tape at which the head starts
    #[arg(long, default_value_t = 0)]
    head: usize,
    /// The state to start in [default: Q0, or else that of the first cell]
    #[arg(long)]
    state: Option<String>,
    /// How to run it
    #[arg(long, value_enum, default_value = "tmi", ignore_case = true)]
    via: Route,
    /// The most moves to make [default: 10000000 by tmi, 100000 on M1]
    #[arg(long)]
    steps: Option<u64>,
    /// The most M1 instructions to execute
    #[arg(long, default_value_t = 1_000_000_000)]
    m1_steps: u64,
    /// Print the state and the tape before each move, as tmi has them
    #[arg(long)]
    trace: bool,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Route {
    /// Interpret the machine
    Tmi,
    /// Through the universal M1 program: count its steps, and execute them if they are few enough
    Psi,
    /// Translate the machine to M1, and execute that
    Compiled,
}

pub fn run(Args { action: Action::Run(args) }: Args) -> Outcome {
    let tape = Tape::parse(&args.tape, args.head).map_err(setup::unusable)?;
    file_kind::expect(&args.file, &[Kind::TuringMachine])?;
    let mut tm =
        TuringMachine::read(&args.file.display().to_string(), &setup::read_text(&args.file)?)?;
    if let Some(state) = &args.state {
        tm = tm.starting_in(state).map_err(setup::unusable)?;
    }
    let steps = args.steps.unwrap_or(match args.via {
        _ if args.trace => 1000,
        Route::Tmi => 10_000_000,
        // Counting is slow, so little of it is spent on a machine that shows no sign of halting.
        Route::Psi if !tm.interpret(&tape, 100_000).halted => 100,
        Route::Psi | Route::Compiled => 100_000,
    });
    if args.trace {
        tm.trace(&tape, steps, |step, state, tape| {
            let ((symbols, head), state) = (tape.view(), Printer::acl2().print(state));
            if args.json {
                outln!("{}", json!({"step": step, "state": state, "tape": symbols, "head": head}));
            } else {
                outln!("{step:>5}  {state:<6} {}", with_head(tape));
            }
        });
    }
    let budget = Budget { steps, m1_steps: args.m1_steps };
    let run = match args.via {
        Route::Tmi => tm.interpret(&tape, steps),
        Route::Psi => Psi::load(&Checker::new(setup::options()))?.run(&tm, &tape, budget)?,
        Route::Compiled => tm.run_compiled(&tape, budget),
    };
    if args.json {
        print_json(&run)
    } else {
        print_text(&run, args.via, budget)
    }
    Ok(Verdict::of(run.halted))
}

fn with_head(tape: &Tape) -> String {
    let (symbols, head) = tape.view();
    format!("{}[{}]{}", &symbols[..head], &symbols[head..=head], &symbols[head + 1..])
}

fn print_json(run: &Run) {
    let (tape, head) = run.tape.view();
    let mut object = json!({"halted": run.halted, "tape": tape, "head": head, "steps": run.steps});
    if let Some(m1) = &run.m1 {
        object["m1_steps"] = Printer::acl2().print(&m1.steps).into();
        object["executed"] = m1.executed.into();
    }
    outln!("{object}");
}

fn print_text(run: &Run, route: Route, budget: Budget) {
    let moves = count_of(run.steps as usize, "move");
    if run.halted {
        outln!("halted after {moves}");
    } else {
        let flag = if run.steps < budget.steps { "--m1-steps" } else { "--steps" };
        outln!("out of budget: not halted after {moves} (raise {flag})");
    }
    outln!("tape: {}", with_head(&run.tape));
    let Some(m1) = &run.m1 else { return };
    let how = match (route, m1.executed) {
        (Route::Psi, true) => {
            "Ψ was executed, and took the steps that the proved closed form gives"
        }
        (Route::Psi, false) => "from the proved closed form; Ψ was not executed",
        _ => "the machine was translated to M1 and executed",
    };
    outln!("M1 steps: {} ({how})", Printer::acl2().print(&m1.steps));
}
