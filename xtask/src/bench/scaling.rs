//! Whether time and memory grow in step with the number of events in a book.

use super::LIMIT;
use super::table::Table;
use crate::process::measure;
use crate::product::Product;
use anyhow::Result;
use std::fs;
use tempfile::TempDir;

/// Enough that start-up does not hide the growth.
const SHORT: usize = 250;
const EVENTS_PER_CHAPTER: usize = 4;

pub fn run(product: &Product) -> Result<()> {
    let scratch = TempDir::new()?;
    let check = |chapters: usize| {
        let file = scratch.path().join(format!("book-{chapters}.lisp"));
        fs::write(&file, book(chapters))?;
        let mut check = product.command();
        check.args(["check", "--jobs", "1"]).arg(&file);
        measure(&mut check, "", LIMIT)?.usage_of_success("checking the generated book")
    };
    let events = |chapters| format!("{} events", chapters * EVENTS_PER_CHAPTER);
    let (short, long) = (check(SHORT)?, check(10 * SHORT)?);
    Table::new(&events(SHORT), &events(10 * SHORT)).row("a generated book", short, long);
    Ok(())
}

fn book(chapters: usize) -> String {
    std::iter::once("(in-package \"ACL2\")\n".into()).chain((0..chapters).map(chapter)).collect()
}

/// A function, an induction and a rule about `len`, so that the rules pile up.
pub fn chapter(n: usize) -> String {
    format!(
        "(defun add-{n} (x) (if (endp x) nil (cons (+ {n} (car x)) (add-{n} (cdr x)))))
(defthm len-add-{n} (equal (len (add-{n} x)) (len x)))
(defthm add-{n}-append (equal (add-{n} (append x y)) (append (add-{n} x) (add-{n} y))))
(in-theory (disable add-{n}))\n"
    )
}
