//! Generated Java on a warm JVM, beside ACL2's compiled code. Each side reports its own CPU time.

use super::{LIMIT, peer};
use crate::process::measure;
use crate::product::{Product, workspace};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;

const RUNS: usize = 5;
const FIB_ARGUMENT: u32 = 38;
/// Turns of a loop of 11 instructions.
const SUM_ARGUMENT: u32 = 1_000_000;

/// Prints the value, then the CPU time of the fastest run, the garbage collector's included. The
/// first runs warm the JVM up.
const TIMER: &str = r#"
public final class Timer {
    static long cpuNanoseconds() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
    }

    public static void main(String[] words) {
        Acl2Code.initialize();
        Acl2Symbol function = (Acl2Symbol) Acl2Value.read(words[0]);
        Acl2Value value = null;
        long best = Long.MAX_VALUE;
        for (int run = 0; run < Integer.parseInt(words[2]); run++) {
            long start = cpuNanoseconds();
            value = Acl2Code.call(function, Acl2Value.read(words[1]));
            best = Math.min(best, cpuNanoseconds() - start);
        }
        System.out.println(value + " " + best + "/1000000000");
    }
}"#;

struct Timing {
    value: String,
    seconds: f64,
}

impl Timing {
    /// From a value and a rational number of seconds.
    fn parse(text: &str) -> Option<Timing> {
        let (value, time) = text.trim().split_once(' ')?;
        let (numerator, denominator) = time.split_once('/').unwrap_or((time, "1"));
        let seconds = numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?;
        Some(Timing { value: value.to_owned(), seconds })
    }
}

fn in_java(
    product: &Product,
    book: &Path,
    function: &str,
    argument: u32,
    flags: &[&str],
) -> Result<Timing> {
    let out = TempDir::new()?;
    let run = |command: &mut Command, what| {
        let finished = measure(command.current_dir(out.path()), "", LIMIT)?;
        finished.usage_of_success(what).map(|_| finished.stdout)
    };
    let mut generate = product.command();
    generate.arg("java").arg(book).args(["--function", function, "--out", "."]).args(flags);
    run(&mut generate, "generating Java")?;
    fs::write(out.path().join("Timer.java"), TIMER)?;
    run(Command::new("javac").arg("Timer.java"), "javac")?;
    let words = ["-cp", ".", "Timer", function, &argument.to_string(), &RUNS.to_string()];
    Timing::parse(&run(Command::new("java").args(words), "java")?)
        .context("the timer printed no time")
}

/// The call goes through a `:program` function, so it runs as raw compiled Lisp.
fn in_acl2(definitions: &str, function: &str, argument: u32) -> Result<Timing> {
    let script = format!(
        "{definitions}
         (in-package \"ACL2\")
         (defun timed (n state)
           (declare (xargs :mode :program :stobjs state))
           (mv-let (start state) (read-run-time state)
             (let ((value ({function} n)))
               (mv-let (end state) (read-run-time state)
                 (prog2$ (cw \"~%TIMED ~x0 ~x1~%\" value (- end start)) state)))))
         (comp t)
         {}",
        format!("(timed {argument} state)\n").repeat(RUNS)
    );
    let scratch = TempDir::new()?;
    let output = measure(peer::acl2().current_dir(scratch.path()), &script, LIMIT)?.stdout;
    let timings = output.lines().filter_map(|line| Timing::parse(line.strip_prefix("TIMED ")?));
    timings.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).context("acl2 printed no time")
}

/// The `defpkg` and `defun` forms of a book, which are all that running it needs.
fn definitions(path: &Path) -> Result<String> {
    let text = fs::read_to_string(path)?;
    let is_wanted =
        |form: &&str| ["defpkg ", "in-package ", "defun "].iter().any(|it| form.starts_with(it));
    Ok(text.split("\n(").filter(is_wanted).map(|form| format!("({form}\n")).collect())
}

pub fn run(product: &Product) -> Result<()> {
    let [numbers, m1, machine] = [
        "examples/java-generator/numbers.lisp",
        "examples/java-generator/m1.lisp",
        "crates/books/library/m1/m1.lisp",
    ]
    .map(|path| workspace().join(path));
    let fib = in_acl2(&definitions(&numbers)?, "fib", FIB_ARGUMENT)?;
    let sum = in_acl2(&(definitions(&machine)? + &definitions(&m1)?), "m1::sum", SUM_ARGUMENT)?;
    println!("{:>9}{:>9}{:>14}", "Java s", "acl2 s", "acl2 / Java");
    for (embedding, flags) in [("shallow", &[][..]), ("deep", &["--deep"])] {
        for (book, function, argument, peer) in
            [(&numbers, "fib", FIB_ARGUMENT, &fib), (&m1, "m1::sum", SUM_ARGUMENT, &sum)]
        {
            let ours = in_java(product, book, function, argument, flags)?;
            ensure!(ours.value == peer.value, "Java gives {}, and acl2 {}", ours.value, peer.value);
            let ratio = peer.seconds / ours.seconds;
            println!(
                "{:9.3}{:9.3}{ratio:14.2}  {embedding} ({function} {argument})",
                ours.seconds, peer.seconds
            );
        }
    }
    Ok(())
}
