//! The Small Machine's script, beside ACL2 on its `fact` book. Nqthm on SBCL checks the script in
//! about two thirds of the time that Debian's `acl2` takes for that book.

use super::table::Table;
use super::{LIMIT, peer};
use crate::books::Books;
use crate::process::measure;
use crate::product::Product;
use anyhow::{Context, Result};
use std::{env, path::Path};

pub fn run(product: &Product) -> Result<()> {
    let examples = env::var_os("NQTHM_EXAMPLES")
        .context("set NQTHM_EXAMPLES to the examples folder of Nqthm-1992")?;
    let mut check = product.command();
    check.arg("check").arg(Path::new(&examples).join("basic/small-machine.events"));
    let ours = measure(&mut check, "", LIMIT)?.usage_of_success("checking the Small Machine")?;
    let books = Books::new(["models/jvm/m1/fact.lisp"])?;
    let theirs = peer::certify(&books.root, &books.paths[0])?;
    Table::new("small-machine.events", "acl2 on fact").row(
        "the target is a ratio of 1.5",
        ours,
        theirs,
    );
    Ok(())
}
