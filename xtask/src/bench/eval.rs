//! Functions of the logic under `clockstep eval`, beside ACL2's compiled code.

use super::calls::{Call, Timing};
use super::{LIMIT, RUNS};
use crate::process::measure;
use crate::product::Product;
use anyhow::{Context, Result};
use tempfile::TempDir;

pub fn run(product: &Product) -> Result<()> {
    println!("{:>9}{:>9}{:>14}", "eval s", "acl2 s", "acl2 / eval");
    let scratch = TempDir::new()?;
    for call in [Call::fib()?, Call::m1_triangle(scratch.path())?, Call::m1_sum()?] {
        // Start-up and loading cancel. The time to compile stays in.
        let (idle, busy) = (best(product, &call, 1)?, best(product, &call, call.argument)?);
        call.print_beside_peer(&Timing { seconds: busy.seconds - idle.seconds, ..busy }, "eval")?;
    }
    Ok(())
}

fn best(product: &Product, call: &Call, argument: u32) -> Result<Timing> {
    let once = |_| {
        let (mut eval, form) = (product.command(), format!("({} {argument})", call.function));
        let run = measure(eval.args(["eval", "--load"]).arg(&call.book).arg(form), "", LIMIT)?;
        let seconds = run.usage_of_success("evaluation")?.cpu.as_secs_f64();
        Ok(Timing { value: run.stdout.trim().into(), seconds })
    };
    let timings: Vec<Timing> = (0..RUNS).map(once).collect::<Result<_>>()?;
    timings.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).context("no runs")
}
