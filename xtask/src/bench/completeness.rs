//! Our proof that M1 is Turing complete, beside ACL2 on its own five books for the same theorems.

use super::table::Table;
use super::{LIMIT, peer};
use crate::books::Books;
use crate::process::{Usage, measure};
use crate::product::{Product, workspace};
use anyhow::Result;

const PEER_BOOKS: [&str; 5] =
    ["tmi-reductions", "defsys", "implementation", "theorems-a-and-b", "find-k!"];

pub fn run(product: &Product) -> Result<()> {
    let examples = workspace().join("examples/turing");
    let mut count = product.command();
    count.args(["tm", "run", "--tape", "11111", "--via", "psi"]).arg(examples.join("doubler.tm"));
    let counting =
        measure(&mut count, "", LIMIT)?.usage_of_success("counting the doubler's steps")?;
    println!(
        "the steps of Ψ for the doubler are counted in {:.3} s\n",
        counting.wall.as_secs_f64()
    );

    // This proves the prelude, the arithmetic library and the M1 book too. The peer's time does not
    // include its own.
    product.empty_cache()?;
    let mut check = product.command();
    check.args(["check", "--prove-library", "--jobs", "1"]).arg(examples.join("complete.lisp"));
    let ours = measure(&mut check, "", LIMIT)?.usage_of_success("the Turing books")?;

    let books = Books::new(PEER_BOOKS.map(|name| format!("models/jvm/m1/{name}.lisp")))?;
    let mut theirs = Usage::default();
    for book in &books.paths {
        theirs += peer::certify(&books.root, book)?;
    }
    Table::new("clockstep --jobs 1", "acl2").row(
        "Theorems A and B, from an empty cache",
        ours,
        theirs,
    );
    Ok(())
}
