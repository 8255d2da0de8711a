//! `clockstep m1`: tools for one M1 program.

use crate::file_kind::{self, Kind};
use crate::output::count_of;
use crate::{Outcome, Verdict};
use clockstep_books::{Checker, Error, ErrorKind};
use clockstep_kernel::Value;
use clockstep_machines::m1::{Machine, ProgramFile, Stop, SymbolicPath, printer, read_values};
use serde_json::json;
use std::path::PathBuf;

const RUN_BUDGET: u64 = 20_000_000_000;
const TRACE_BUDGET: u64 = 10_000;

/// Run, trace, symbolically execute or check an M1 program
#[derive(clap::Args)]
pub struct Args {
    tool: Tool,
    /// A list of instructions, quoted or not
    file: PathBuf,
    /// The locals, such as 6,0. For symex and derive they may be names
    #[arg(long, value_name = "VALUES", allow_hyphen_values = true)]
    locals: Option<String>,
    /// The stack to start from, top first (run and trace)
    #[arg(long, value_name = "VALUES", allow_hyphen_values = true)]
    stack: Option<String>,
    /// The most steps to take [default: run 20000000000, trace 10000, symex to the next loop]
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// Print JSON, one object a line
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Tool {
    /// Run it, and print the final state
    Run,
    /// Run it, and print every state
    Trace,
    /// Run it on variables, and print each path with its condition
    Symex,
    /// Check its jumps, its locals and the depth of its stack
    Lint,
    /// Derive and prove its semantic function, its clock and its result
    Derive,
}

pub fn run(args: Args) -> Outcome {
    let values = |option: &str, text: &Option<String>| {
        read_values(option, text.as_deref().unwrap_or_default()).map_err(|mut error| {
            error.kind = ErrorKind::Unreadable;
            error
        })
    };
    let (locals, stack) = (values("--locals", &args.locals)?, values("--stack", &args.stack)?);
    file_kind::expect(&args.file, &[Kind::M1Program])?;
    let file =
        ProgramFile::read(&args.file.display().to_string(), &crate::setup::read_text(&args.file)?)?;
    let machine = || Machine::new(file.program.clone(), locals.clone(), stack.clone());
    match args.tool {
        Tool::Run => {
            let mut machine = machine();
            let stop = machine.run(args.steps.unwrap_or(RUN_BUDGET));
            Ok(report_end(&args, &machine, stop))
        }
        Tool::Trace => Ok(trace(&args, machine())),
        Tool::Symex => {
            let steps = args.steps.map(|steps| usize::try_from(steps).unwrap_or(usize::MAX));
            let paths =
                file.program.symex(&Checker::new(crate::setup::options()), &locals, steps)?;
            paths.iter().for_each(|path| show_path(path, args.json));
            Ok(Verdict::Holds)
        }
        Tool::Lint => Ok(lint(&file, args.locals.as_ref().map(|_| locals.len()), args.json)),
        Tool::Derive => {
            for event in file.program.derive(&Checker::new(crate::setup::options()), &locals)? {
                match args.json {
                    true => outln!("{}", json!({"event": printer().print(&event)})),
                    false => outln!("{}\n", printer().lowercase().pretty(&event)),
                }
            }
            Ok(Verdict::Holds)
        }
    }
}

fn texts(values: &[Value]) -> Vec<String> {
    values.iter().map(|value| printer().print(value)).collect()
}

fn text(value: &Value) -> String {
    printer().lowercase().print(value)
}

fn listed(values: &[Value]) -> String {
    text(&Value::list(values.to_vec())).replacen("nil", "()", usize::from(values.is_empty()))
}

/// A wild jump can make the pc something that JSON has no number for.
fn json_pc(pc: &Value) -> serde_json::Value {
    pc.as_small().map_or_else(|| json!(printer().print(pc)), |pc| json!(pc))
}

/// Stopping after the steps that were asked for is no failure. Stopping for any other limit is.
fn report_end(args: &Args, machine: &Machine, stop: Stop) -> Verdict {
    let (pc, steps) = (text(machine.pc()), machine.steps());
    let taken = count_of(steps as usize, "step");
    let (reason, summary) = match stop {
        Stop::Halted => (None, format!("halted at pc {pc} after {taken}")),
        Stop::Stuck => {
            let cause = match machine.next_instruction() {
                missing if missing.is_nil() => "there is no instruction".to_owned(),
                unknown => format!("{} is not an instruction", text(&unknown)),
            };
            (Some("stuck"), format!("not halted: stuck at pc {pc} after {taken}, as {cause}"))
        }
        Stop::OutOfSteps => (
            Some("budget"),
            format!("not halted: the step budget ran out at pc {pc} after {taken}"),
        ),
        Stop::Exceeded(limit) => (
            Some("limit"),
            format!("not halted: past the limit of {limit} at pc {pc} after {taken}"),
        ),
    };
    if args.json {
        let mut state = json!({
            "halted": stop == Stop::Halted,
            "steps": steps,
            "pc": json_pc(machine.pc()),
            "locals": texts(machine.locals()),
            "stack": texts(&machine.stack()),
        });
        if let Some(reason) = reason {
            state["reason"] = json!(reason);
        }
        outln!("{state}");
    } else {
        outln!(
            "{summary}\nlocals {}\nstack  {}",
            listed(machine.locals()),
            listed(&machine.stack())
        );
    }
    match stop {
        Stop::Exceeded(_) => Verdict::Refused,
        Stop::OutOfSteps if args.steps.is_none() => Verdict::Refused,
        _ => Verdict::Holds,
    }
}

fn trace(args: &Args, mut machine: Machine) -> Verdict {
    let row = |cells: [&str; 5]| {
        let [step, pc, instruction, locals, stack] = cells;
        outln!("{step:>6} {pc:>5}  {instruction:14} {locals:24} {stack}");
    };
    if !args.json {
        row(["step", "pc", "instruction", "locals", "stack"]);
    }
    let (budget, mut stop) = (args.steps.unwrap_or(TRACE_BUDGET), machine.run(0));
    loop {
        let (step, instruction) = (machine.steps(), machine.next_instruction());
        if args.json {
            let state = json!({
                "step": step,
                "pc": json_pc(machine.pc()),
                "instruction": printer().print(&instruction),
                "locals": texts(machine.locals()),
                "stack": texts(&machine.stack()),
            });
            outln!("{state}");
        } else {
            let (locals, stack) = (listed(machine.locals()), listed(&machine.stack()));
            row([&step.to_string(), &text(machine.pc()), &text(&instruction), &locals, &stack]);
        }
        if stop != Stop::OutOfSteps || step == budget {
            return report_end(args, &machine, stop);
        }
        stop = machine.run(1);
    }
}

fn show_path(path: &SymbolicPath, as_json: bool) {
    if as_json {
        let path = json!({
            "from": json_pc(&path.from),
            "condition": texts(&path.condition),
            "halted": path.is_halted,
            "steps": path.steps,
            "pc": json_pc(&path.pc),
            "locals": texts(&path.locals),
            "stack": printer().print(&path.stack),
        });
        return outln!("{path}");
    }
    let end = match (path.is_halted, path.is_stuck) {
        (true, _) => ", halted",
        (_, true) => ", stuck",
        _ => "",
    };
    outln!("from pc {} to pc {} in {} steps{end}", text(&path.from), text(&path.pc), path.steps);
    let field =
        |name: &str, form: &Value| outln!("  {name:7}{}", printer().lowercase().pretty_at(form, 9));
    path.condition.iter().for_each(|test| field("if", test));
    field("locals", &Value::list(path.locals.clone()));
    field("stack", &path.stack);
}

fn lint(file: &ProgramFile, local_count: Option<usize>, as_json: bool) -> Verdict {
    let local_count = local_count.unwrap_or(file.program.local_count());
    let lint = file.program.lint(local_count);
    if as_json {
        let fault = |fault: &clockstep_machines::m1::Fault| json!({"pc": fault.pc, "line": file.location(fault.pc).line(), "message": fault.message});
        let faults: Vec<_> = lint.faults.iter().map(fault).collect();
        outln!("{}", json!({"ok": faults.is_empty(), "faults": faults, "depths": lint.depths}));
    } else if lint.faults.is_empty() {
        let deepest = lint.depths.iter().flatten().max().unwrap_or(&0);
        outln!(
            "accepted: {} instructions, {local_count} locals, stack depth at most {deepest}",
            lint.depths.len()
        );
    } else {
        for fault in &lint.faults {
            let mut error = Error::new(format!("pc {}: {}", fault.pc, fault.message));
            error.location = Some(file.location(fault.pc));
            errln!("{}", crate::diagnostics::error(&error));
        }
    }
    Verdict::of(lint.faults.is_empty())
}
