//! Generated Java on a warm JVM, beside ACL2's compiled code. Each side reports its own CPU time.

use super::calls::{Call, Timing};
use super::{LIMIT, RUNS};
use crate::process::measure;
use crate::product::Product;
use anyhow::{Context, Result};
use std::fs;
use std::process::Command;
use tempfile::TempDir;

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

fn in_java(product: &Product, call: &Call, flags: &[&str]) -> Result<Timing> {
    let Call { book, function, argument, .. } = call;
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

pub fn run(product: &Product) -> Result<()> {
    let calls = [Call::fib()?, Call::m1_sum()?];
    println!("{:>9}{:>9}{:>14}", "Java s", "acl2 s", "acl2 / Java");
    for (embedding, flags) in [("shallow", &[][..]), ("deep", &["--deep"])] {
        for call in &calls {
            call.print_beside_peer(&in_java(product, call, flags)?, embedding)?;
        }
    }
    Ok(())
}
