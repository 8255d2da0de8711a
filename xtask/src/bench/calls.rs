//! The function calls that are timed, and what they take as ACL2's compiled code.

use super::m1::TRIANGLE;
use super::{LIMIT, RUNS, peer};
use crate::process::measure;
use crate::product::workspace;
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

const M1: &str = "crates/library/books/m1/m1.lisp";

pub struct Call {
    pub book: PathBuf,
    pub function: &'static str,
    pub argument: u32,
    peer: Timing,
}

impl Call {
    pub fn fib() -> Result<Call> {
        Call::new(&["examples/java-generator/numbers.lisp"], "fib", 38)
    }

    /// A million turns of a loop of 11 instructions on the M1 of the logic. The call builds the program.
    pub fn m1_sum() -> Result<Call> {
        Call::new(&[M1, "examples/java-generator/m1.lisp"], "m1::sum", 1_000_000)
    }

    /// More turns of the same loop, as a constant. The book is written to `folder`.
    pub fn m1_triangle(folder: &Path) -> Result<Call> {
        let book = folder.join("triangle.lisp");
        let text = format!(
            "(include-book \"m1/m1\" :dir :clockstep)\n(in-package \"M1\")\n(defun triangle (n)
               (top (stack (m1 (make-state 0 (list n 0) nil '{TRIANGLE}) (+ 5 (* 11 n))))))"
        );
        fs::write(&book, text)?;
        Call::new(&[M1, &book.to_string_lossy()], "m1::triangle", 5_000_000)
    }

    /// The last of the books has the function, and includes the others.
    fn new(books: &[&str], function: &'static str, argument: u32) -> Result<Call> {
        let mut books: Vec<PathBuf> = books.iter().map(|path| workspace().join(path)).collect();
        let forms: String = books.iter().map(|book| definitions(book)).collect::<Result<_>>()?;
        let peer = in_acl2(&forms, function, argument)?;
        Ok(Call { book: books.pop().context("no book")?, function, argument, peer })
    }

    /// Prints our seconds, the peer's and their ratio, if the values agree.
    pub fn print_beside_peer(&self, ours: &Timing, how: &str) -> Result<()> {
        let Call { function, argument, peer, .. } = self;
        ensure!(ours.value == peer.value, "{how} gives {}, and acl2 {}", ours.value, peer.value);
        let (ours, peer) = (ours.seconds, peer.seconds);
        println!("{ours:9.3}{peer:9.3}{:14.2}  {how} ({function} {argument})", peer / ours);
        Ok(())
    }
}

pub struct Timing {
    pub value: String,
    pub seconds: f64,
}

impl Timing {
    /// From a value and a rational number of seconds.
    pub fn parse(text: &str) -> Option<Timing> {
        let (value, time) = text.trim().split_once(' ')?;
        let (numerator, denominator) = time.split_once('/').unwrap_or((time, "1"));
        let seconds = numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?;
        Some(Timing { value: value.to_owned(), seconds })
    }
}

/// The call goes through a `:program` function, so it runs as raw compiled Lisp.
fn in_acl2(definitions: &str, function: &str, argument: u32) -> Result<Timing> {
    let script = format!(
        "{definitions}
         (in-package \"ACL2\")
         (defun timed (n state)
           (declare (xargs :mode :program :stobjs state))
           (mv-let (start state) (read-run-time state)
             (let ((value ({function} n)))
               (mv-let (end state) (read-run-time state)
                 (prog2$ (cw \"~%TIMED ~x0 ~x1~%\" value (- end start)) state)))))
         (comp t)
         {}",
        format!("(timed {argument} state)\n").repeat(RUNS)
    );
    let scratch = TempDir::new()?;
    let output = measure(peer::acl2().current_dir(scratch.path()), &script, LIMIT)?.stdout;
    let timings = output.lines().filter_map(|line| Timing::parse(line.strip_prefix("TIMED ")?));
    timings.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).context("acl2 printed no time")
}

/// The `defpkg` and `defun` forms of a book, which are all that running it needs.
fn definitions(path: &Path) -> Result<String> {
    let text = fs::read_to_string(path)?;
    let is_wanted =
        |form: &&str| ["defpkg ", "in-package ", "defun "].iter().any(|it| form.starts_with(it));
    Ok(text.split("\n(").filter(is_wanted).map(|form| format!("({form}\n")).collect())
}
