//! The native M1 engine beside ACL2's compiled M1, and how `defprogram` scales.

use super::table::Table;
use super::{LIMIT, peer};
use crate::process::{Usage, measure};
use crate::product::Product;
use anyhow::{Result, ensure};
use std::fs;
use tempfile::TempDir;

/// Adds up the naturals from local 0 down, in 11 instructions for each.
const TRIANGLE: &str = "((iconst 0) (istore 1) (iload 0) (ifeq 10) (iload 1) (iload 0) (iadd)
 (istore 1) (iload 0) (iconst 1) (isub) (istore 0) (goto -10) (iload 1) (halt))";

fn steps(n: u64) -> u64 {
    11 * n + 5
}

/// The speed of each is taken between a short run and a long one, so that start-up cancels.
pub fn engine(product: &Product) -> Result<()> {
    let scratch = TempDir::new()?;
    let file = scratch.path().join("triangle.m1");
    fs::write(&file, TRIANGLE)?;
    let checked = |command: &mut std::process::Command, input: &str, n: u64| {
        let run = measure(command, input, LIMIT)?;
        ensure!(
            run.stdout.contains(&(n * (n + 1) / 2).to_string()),
            "a wrong sum:\n{}",
            run.stdout
        );
        run.usage_of_success("the run")
    };
    let native = |n: u64| {
        let mut command = product.command();
        checked(command.args(["m1", "run", "--locals", &format!("{n},0")]).arg(&file), "", n)
    };
    let compiled = |n: u64| {
        let script = format!(
            "(include-book \"models/jvm/m1/m1\" :dir :system) (in-package \"M1\")
             (defun triangle (n steps) (declare (xargs :mode :program))
               (top (stack (m1 (make-state 0 (list n 0) nil '{TRIANGLE}) steps))))
             (comp t) (triangle {n} {})",
            steps(n)
        );
        checked(peer::acl2().current_dir(scratch.path()), &script, n)
    };
    let rate = |name: &str, run: &dyn Fn(u64) -> Result<Usage>, n: u64| {
        let (short, long) = (run(1000)?, run(n)?);
        let rate =
            (steps(n) - steps(1000)) as f64 / long.cpu.saturating_sub(short.cpu).as_secs_f64();
        println!(
            "{name:10}{:10.1} million instructions a CPU second; {:.0} MB for {} steps, {:.0} MB for {}",
            rate / 1e6,
            short.peak_megabytes,
            steps(1000),
            long.peak_megabytes,
            steps(n),
        );
        anyhow::Ok(rate)
    };
    let ratio = rate("clockstep", &native, 500_000_000)? / rate("acl2", &compiled, 2_000_000)?;
    println!("ratio     {ratio:10.1}");
    Ok(())
}

pub fn verification(product: &Product) -> Result<()> {
    let scratch = TempDir::new()?;
    let check = |program: &str| {
        let file = scratch.path().join("program.lisp");
        fs::write(
            &file,
            format!("(include-book \"m1/verify\" :dir :clockstep)\n(in-package \"M1\")\n{program}"),
        )?;
        let mut check = product.command();
        measure(check.args(["check", "--force", "--jobs", "1"]).arg(&file), "", LIMIT)?
            .usage_of_success("checking the generated program")
    };
    check("")?;
    let mut table = Table::new("100 instructions", "1,000 instructions");
    table.row("no program: the cost of starting", check("")?, check("")?);
    table.row("straight-line code", check(&straight(100))?, check(&straight(1000))?);
    table.row("successive loops", check(&loops(100))?, check(&loops(1000))?);
    Ok(())
}

fn straight(instructions: usize) -> String {
    let additions = instructions / 4;
    let code = "(iload 1) (iload 0) (iadd) (istore 1)\n".repeat(additions);
    format!(
        "(defprogram straight :locals (n a) :requires (and (natp n) (natp a))
           :ensures (equal a (+ (old a) (* {additions} n))) :code ({code} (halt)))"
    )
}

/// Each loop of 13 instructions adds n to a, one unit at a time.
fn loops(instructions: usize) -> String {
    let count = (instructions + 6) / 13;
    let code = "(iload 0) (istore 2) (iload 2) (ifeq 10) (iload 1) (iconst 1) (iadd) (istore 1)
                (iload 2) (iconst 1) (isub) (istore 2) (goto -10)\n";
    let annotation = |index: usize| {
        let sum = format!("(equal (+ a k) (+ (old a) (* {} n)))", index + 1);
        format!("({} :invariant (and (natp k) (natp a) {sum}) :decreases k)\n", 13 * index + 2)
    };
    format!(
        "(defprogram loops :locals (n a k) :requires (and (natp n) (natp a))
           :ensures (equal a (+ (old a) (* {count} n))) :loops ({}) :code ({} (halt)))",
        (0..count).map(annotation).collect::<String>(),
        code.repeat(count),
    )
}
