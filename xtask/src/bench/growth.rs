//! Whether a long chain of books, or a long time in an editor, costs more than its share.

use super::table::Table;
use super::{LIMIT, RUNS};
use crate::process::{fastest, measure};
use crate::product::Product;
use anyhow::{Context, Result, ensure};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::fs;
use std::io::BufReader;
use std::process::{Command, Stdio};
use tempfile::TempDir;

const SHORT: usize = 19;
const EDITS: usize = 1000;

pub fn chain(product: &Product) -> Result<()> {
    let scratch = TempDir::new()?;
    let file = |number: usize| scratch.path().join(format!("book-{number}.lisp"));
    for number in 1..=10 * SHORT {
        let include = format!("(include-book \"book-{}\")\n", number - 1);
        let chapters: String = (0..3).map(|it| super::scaling::chapter(3 * number + it)).collect();
        fs::write(file(number), if number > 1 { include + &chapters } else { chapters })?;
    }
    let check = |length: usize| {
        fastest(RUNS, || {
            product.empty_cache()?;
            let mut check = product.command();
            check.args(["check", "--jobs", "1"]).arg(file(length));
            measure(&mut check, "", LIMIT)?.usage_of_success("checking the chain")
        })
    };
    let (short, long) = (check(SHORT)?, check(10 * SHORT)?);
    let books = |count| format!("{count} books");
    Table::new(&books(SHORT), &books(10 * SHORT)).row("each includes the last", short, long);
    Ok(())
}

pub fn editor(product: &Product) -> Result<()> {
    let mut server =
        product.command().arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut input = server.stdin.take().context("no input")?;
    let mut output = BufReader::new(server.stdout.take().context("no output")?);
    let notification =
        |method: &str, params: Value| Message::from(Notification::new(method.into(), params));
    Message::from(Request::new(1.into(), "initialize".into(), json!({}))).write(&mut input)?;
    notification("initialized", json!({})).write(&mut input)?;
    println!("{:>8}  the most MB in all its processes, since the row above", "edits");
    let mut most = 0;
    for edit in 1..=EDITS {
        // Every function is new, so that no term of an earlier edit is built again.
        let text: String = (0..10).map(|it| super::scaling::chapter(10 * edit + it)).collect();
        let document = json!({"uri": "file:///edited.lisp", "version": edit, "text": text});
        let params = json!({"textDocument": document, "contentChanges": [{"text": text}]});
        let method = if edit == 1 { "textDocument/didOpen" } else { "textDocument/didChange" };
        notification(method, params).write(&mut input)?;
        loop {
            let message = Message::read(&mut output)?.context("the server has ended")?;
            let Message::Notification(Notification { method, params }) = message else { continue };
            ensure!(params["diagnostics"][0].is_null(), "the edited book fails: {params}");
            if method == "window/logMessage" {
                break;
            }
        }
        most = most.max(kilobytes(server.id())?);
        if edit % (EDITS / 10) == 0 {
            println!("{edit:8}  {}", std::mem::take(&mut most) / 1000);
        }
    }
    drop(input);
    server.wait()?;
    Ok(())
}

/// The resident memory of a process and its children.
fn kilobytes(id: u32) -> Result<u64> {
    let table = Command::new("ps").args(["-A", "-o", "pid=,ppid=,rss="]).output()?.stdout;
    let numbers: Vec<u64> =
        String::from_utf8(table)?.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    Ok(numbers.chunks(3).filter(|row| row[..2].contains(&id.into())).map(|row| row[2]).sum())
}
