//! Facts about words: beside ACL2 with GL, and the kernel's share of the time.

use super::table::Table;
use super::{LIMIT, RUNS, peer};
use crate::process::{Usage, fastest, measure};
use crate::product::{Product, workspace};
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

fn example(name: &str) -> PathBuf {
    workspace().join(format!("examples/bits/{name}.lisp"))
}

pub fn run(product: &Product) -> Result<()> {
    let book = example("population");
    let ours = fastest(RUNS, || check(product, &book, &[]))?;
    let theirs = fastest(RUNS, || load_in_acl2(&book))?;
    Table::new("clockstep", "acl2 with GL").row("32-bit population count", ours, theirs);

    // A check is the search and the kernel; a recheck is the kernel, and reading the certificate.
    println!();
    let (scratch, mut table) = (TempDir::new()?, Table::new("recheck", "check less recheck"));
    let certificate = scratch.path().join("proofs.cert");
    for name in ["tricks", "tea", "machine"] {
        let book = example(name);
        check(product, &book, &["--certificate", &certificate.to_string_lossy()])?;
        let kernel = fastest(RUNS, || {
            measure(product.command().arg("recheck").arg(&certificate), "", LIMIT)?
                .usage_of_success("the replay")
        })?;
        let mut search = fastest(RUNS, || check(product, &book, &[]))?;
        search.wall = search.wall.saturating_sub(kernel.wall);
        search.cpu = search.cpu.saturating_sub(kernel.cpu);
        table.row(name, kernel, search);
    }
    table.total();
    Ok(())
}

/// With one job, from an empty cache.
fn check(product: &Product, book: &Path, flags: &[&str]) -> Result<Usage> {
    product.empty_cache()?;
    measure(product.command().args(["check", "--jobs", "1"]).args(flags).arg(book), "", LIMIT)?
        .usage_of_success("checking an example")
}

fn load_in_acl2(book: &Path) -> Result<Usage> {
    let script =
        format!("(er-progn (ld {book:?} :ld-error-action :error) (value (list :all :in)))");
    let loaded = measure(&mut peer::acl2(), &script, LIMIT)?;
    ensure!(loaded.stdout.contains("(:ALL :IN)"), "acl2 does not prove {}", book.display());
    Ok(loaded.usage)
}
