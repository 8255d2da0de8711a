//! Proving public books, one process for each, with the books they include already checked.

use super::table::Table;
use super::{LIMIT, RUNS, peer};
use crate::books::Books;
use crate::process::{Usage, fastest, measure};
use crate::product::Product;
use anyhow::{Result, ensure};

pub fn tutorial(product: &Product) -> Result<()> {
    beside_acl2(product, Books::listed("m1-tutorial")?, RUNS)
}

pub fn turing(product: &Product) -> Result<()> {
    let names = ["tmi-reductions", "defsys", "implementation", "theorems-a-and-b", "find-k!"];
    beside_acl2(product, Books::new(names.map(|name| format!("models/jvm/m1/{name}.lisp")))?, 3)
}

pub fn general(product: &Product) -> Result<()> {
    beside_acl2(product, Books::listed("general")?, 1)
}

/// Each side's time for a book is the best of so many runs.
fn beside_acl2(product: &Product, books: Books, runs: usize) -> Result<()> {
    let books = passing(product, books)?;
    let mut table = Table::new("clockstep --jobs 1", "acl2");
    for book in &books.paths {
        match fastest(runs, || peer::certify(&books.root, book)) {
            Ok(peer) => table.row(book, fastest(runs, || prove(product, &books, book))?, peer),
            Err(error) => println!("left out: {error:#}"),
        }
    }
    table.total();
    Ok(())
}

fn prove(product: &Product, books: &Books, book: &str) -> Result<Usage> {
    let mut check = books.check(product);
    measure(check.args(["--force", "--jobs", "1", book]), "", LIMIT)?.usage_of_success(book)
}

/// The books that pass, after naming those that do not. This also fills the cache.
pub fn passing(product: &Product, mut books: Books) -> Result<Books> {
    let listed = std::mem::take(&mut books.paths);
    for book in &listed {
        if measure(books.check(product).args(["--timeout", "10", book]), "", LIMIT)?.succeeded() {
            books.paths.push(book.clone());
        } else {
            println!("left out, as it does not pass: {book}");
        }
    }
    ensure!(!books.paths.is_empty(), "none of the books passes");
    println!("{} of {} books\n", books.paths.len(), listed.len());
    Ok(books)
}
