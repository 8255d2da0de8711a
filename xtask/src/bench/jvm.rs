//! Compiled programs on the JVM model, beside `java`.

use super::table::Table;
use super::{LIMIT, RUNS};
use crate::process::{fastest, measure};
use crate::product::{Product, workspace};
use anyhow::{Result, ensure};
use std::process::Command;
use tempfile::TempDir;

pub fn run(product: &Product) -> Result<()> {
    let (classes, mut table) = (TempDir::new()?, Table::new("java", "clockstep"));
    for (name, flags, runs, about) in [
        ("Hello", &[][..], RUNS, "Hello World; the target is a ratio of at most 10"),
        ("Work", &["-Xint"], 1, "Work, beside -Xint; the target is at most 20, in under 1 GB"),
    ] {
        let source = workspace().join(format!("programs/{name}.java"));
        let mut javac = Command::new("javac");
        measure(javac.arg("-d").arg(classes.path()).arg(source), "", LIMIT)?
            .usage_of_success("javac")?;
        let run = |command: &mut Command| {
            measure(command.arg("--class-path").arg(classes.path()).arg(name), "", LIMIT)
        };
        let expected = run(&mut Command::new("java"))?.stdout;
        let time = |command: &mut Command| {
            let finished = run(command)?;
            ensure!(finished.stdout == expected, "{name} printed {:?}", finished.stdout);
            finished.usage_of_success(name)
        };
        let theirs = fastest(runs, || time(Command::new("java").args(flags)))?;
        table.row(about, theirs, fastest(runs, || time(product.command().args(["jvm", "run"])))?);
    }
    Ok(())
}
