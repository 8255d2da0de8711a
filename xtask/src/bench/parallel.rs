//! What a second core buys: a whole corpus in one process, from an empty cache.

use super::LIMIT;
use super::certify::passing;
use super::table::Table;
use crate::books::Books;
use crate::process::measure;
use crate::product::Product;
use anyhow::Result;

pub fn jobs(product: &Product) -> Result<()> {
    let books = passing(product, Books::listed("general")?)?;
    let with_jobs = |jobs: &str| {
        product.empty_cache()?;
        let mut check = books.check(product);
        check.args(["--jobs", jobs]).args(&books.paths);
        measure(&mut check, "", LIMIT)?.usage_of_success("checking the corpus")
    };
    Table::new("--jobs 2", "--jobs 1").row("the corpus", with_jobs("2")?, with_jobs("1")?);
    Ok(())
}
