//! `cargo xtask corpus`: how many of a list's books and theorems pass.

use crate::books::Books;
use crate::process::{Finished, measure};
use crate::product::Product;
use anyhow::{Result, ensure};
use serde_json::Value;
use std::fs;
use std::time::Duration;

pub struct Settings {
    pub timeout: Duration,
    pub every_failure: bool,
}

/// One hopeless theorem should leave time for the rest of its book.
const EVENTS_PER_TIMEOUT: u32 = 10;

const THEOREM_EVENTS: [&str; 3] = ["defthm", "defthmd", "thm"];

/// Returns whether every book passed.
pub fn run(product: &Product, books: &Books, settings: &Settings) -> Result<bool> {
    ensure!(!books.paths.is_empty(), "no books to check");
    let event_timeout = (settings.timeout / EVENTS_PER_TIMEOUT).as_secs().max(1).to_string();
    let (mut passed, mut proved, mut theorems) = (0, 0, 0);
    for path in &books.paths {
        let mut check = books.check(product);
        check.args(["--json", "--keep-going", "--force", "--timeout", &event_timeout, path]);
        let run = measure(&mut check, "", settings.timeout)?;
        let source = fs::read(books.root.join(path))?;
        let outcome = Outcome::of(&run, &String::from_utf8_lossy(&source));

        let verdict = if run.succeeded() { "ok" } else { "FAILED" };
        let seconds = run.usage.cpu.as_secs_f64();
        println!("{verdict:6} {:4}/{:<4} {seconds:6.2}s  {path}", outcome.proved, outcome.theorems);
        let shown = if settings.every_failure { usize::MAX } else { 1 };
        for failure in outcome.failures.iter().take(shown) {
            println!("{:28}{failure}", "");
        }
        passed += usize::from(run.succeeded());
        proved += outcome.proved;
        theorems += outcome.theorems;
    }
    println!("\nbooks     {}", share(passed, books.paths.len()));
    println!("theorems  {}", share(proved, theorems));
    Ok(passed == books.paths.len())
}

fn share(part: usize, whole: usize) -> String {
    format!("{part} of {whole} ({:.1}%)", 100.0 * part as f64 / whole.max(1) as f64)
}

#[derive(Debug, Default)]
struct Outcome {
    proved: usize,
    theorems: usize,
    failures: Vec<String>,
}

impl Outcome {
    fn of(run: &Finished, source: &str) -> Outcome {
        let mut outcome = Outcome::default();
        let lines = run.stdout.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
        for event in lines.filter(|line| line["type"] == "event") {
            let text = |field: &str| event[field].as_str().unwrap_or_default();
            let (kind, status) = (text("kind"), text("status"));
            if THEOREM_EVENTS.contains(&kind) {
                outcome.theorems += 1;
                outcome.proved += usize::from(status == "ok");
            }
            if status != "ok" {
                let (line, name) = (&event["line"], text("name"));
                let reason = text("message").lines().next().unwrap_or(status);
                outcome.failures.push(format!("line {line}: {kind} {name}: {reason}"));
            }
        }
        if !run.succeeded() {
            // Theorems that the run never reached count against it.
            outcome.theorems = outcome.theorems.max(theorems_in(source));
        }
        match run.status {
            None => outcome.failures.insert(0, "ran out of time".into()),
            Some(status) if !matches!(status.code(), Some(0..=2)) => {
                outcome.failures.insert(0, format!("crashed: {status}"));
            }
            Some(status) if !status.success() && outcome.failures.is_empty() => {
                outcome.failures.push(run.stderr.lines().next().unwrap_or("failed").into());
            }
            Some(_) => {}
        }
        outcome
    }
}

/// How many theorem forms the text has outside comments, not counting templates in macros.
fn theorems_in(source: &str) -> usize {
    let source = source.to_lowercase();
    let code: String = source
        .split("|#")
        .flat_map(|part| part.split("#|").next().unwrap_or_default().lines())
        .flat_map(|line| [line.split(';').next().unwrap_or_default(), "\n"])
        .collect();
    let is_theorem = |form: &&str| {
        let mut words = form.split_whitespace();
        words.next().is_some_and(|head| THEOREM_EVENTS.contains(&head))
            && !words.next().is_some_and(|name| name.starts_with(','))
    };
    code.split('(').filter(is_theorem).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::process::Usage;

    const BOOK: &str = "(defthm a t) ; (defthm no t)\n#| (thm t) |#\n(local (DEFTHMD b t))\n\
                        (defmacro m (n) `(defthm ,n t))\n(thm (natp 1))";

    #[test]
    fn comments_and_templates_hold_no_theorems() {
        assert_eq!(theorems_in(BOOK), 3);
    }

    #[test]
    fn theorems_after_a_time_out_count_as_unproved() {
        let stdout = r#"{"type":"event","line":1,"kind":"defthm","name":"A","status":"ok"}"#.into();
        let run = Finished { status: None, stdout, stderr: String::new(), usage: Usage::default() };
        let outcome = Outcome::of(&run, BOOK);
        assert_eq!((outcome.proved, outcome.theorems), (1, 3));
        assert_eq!(outcome.failures, ["ran out of time"]);
    }
}
