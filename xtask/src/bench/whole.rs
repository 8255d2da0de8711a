//! A whole corpus in one process: what a second core buys, and what a replay costs.

use super::certify::passing;
use super::table::Table;
use super::{LIMIT, RUNS};
use crate::books::Books;
use crate::process::{Usage, fastest, measure};
use crate::product::Product;
use anyhow::Result;
use tempfile::TempDir;

pub fn jobs(product: &Product) -> Result<()> {
    let books = passing(product, Books::listed("general")?)?;
    let [two, one] =
        ["2", "1"].map(|jobs| fastest(RUNS, || check(product, &books, &["--jobs", jobs])));
    Table::new("--jobs 2", "--jobs 1").row("the corpus", two?, one?);
    Ok(())
}

/// The certificate also has proofs from the bundled library, which a plain `check` passes over.
pub fn recheck(product: &Product) -> Result<()> {
    let books = passing(product, Books::listed("general")?)?;
    let scratch = TempDir::new()?;
    let certificate = scratch.path().join("corpus.cert");
    check(product, &books, &["--certificate", &certificate.to_string_lossy()])?;
    let replay = fastest(RUNS, || {
        measure(product.command().arg("recheck").arg(&certificate), "", LIMIT)?
            .usage_of_success("the replay")
    })?;
    let search = fastest(RUNS, || check(product, &books, &["--jobs", "1"]))?;
    Table::new("recheck", "check --jobs 1").row("the corpus", replay, search);
    Ok(())
}

/// From an empty cache.
fn check(product: &Product, books: &Books, flags: &[&str]) -> Result<Usage> {
    product.empty_cache()?;
    measure(books.check(product).args(flags).args(&books.paths), "", LIMIT)?
        .usage_of_success("checking the corpus")
}
