//! The native M1 engine beside ACL2's compiled M1 and C, and how `defprogram` scales.

use super::table::Table;
use super::{LIMIT, peer};
use crate::process::{Usage, measure};
use crate::product::Product;
use anyhow::{Result, ensure};
use std::fs;
use std::process::Command;
use tempfile::TempDir;

/// Adds up the naturals from local 0 down, in 11 instructions for each.
pub const TRIANGLE: &str = "((iconst 0) (istore 1) (iload 0) (ifeq 10) (iload 1) (iload 0) (iadd)
 (istore 1) (iload 0) (iconst 1) (isub) (istore 0) (goto -10) (iload 1) (halt))";

/// The same loop, with the overflow checks that unbounded integers need.
const TRIANGLE_IN_C: &str = r#"
#include <stdio.h>
#include <stdlib.h>
int main(int count, char **words) {
    long long n = atoll(words[1]), sum = 0;
    while (n != 0)
        if (__builtin_add_overflow(sum, n, &sum) || __builtin_sub_overflow(n, 1, &n)) abort();
    printf("%lld\n", sum);
}"#;

fn steps(n: u64) -> u64 {
    11 * n + 5
}

/// The speed of each is taken between a short run and a long one, so that start-up cancels.
pub fn engine(product: &Product) -> Result<()> {
    let scratch = TempDir::new()?;
    let file = scratch.path().join("triangle.m1");
    fs::write(&file, TRIANGLE)?;
    let checked = |command: &mut Command, input: &str, n: u64| {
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
    fs::write(scratch.path().join("triangle.c"), TRIANGLE_IN_C)?;
    let mut cc = Command::new("cc");
    cc.args(["-O2", "-o", "triangle", "triangle.c"]).current_dir(scratch.path());
    measure(&mut cc, "", LIMIT)?.usage_of_success("cc")?;
    let in_c =
        |n: u64| checked(Command::new(scratch.path().join("triangle")).arg(n.to_string()), "", n);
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
    let ours = rate("clockstep", &native, 1_800_000_000)?;
    let (peer, c) = (rate("acl2", &compiled, 2_000_000)?, rate("C", &in_c, 1_800_000_000)?);
    println!("{:.0} times acl2's rate; C has {:.2} times ours", ours / peer, c / ours);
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
