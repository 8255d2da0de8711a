//! One page of HTML that needs nothing else: no font, no picture, no network.

/// Appends to a page. Users' text goes in as [`Text`].
macro_rules! html {
    ($page:expr, $($part:tt)*) => { $page.push_str(&format!($($part)*)) };
}

mod program;

use crate::commands::check::{json, summary};
use crate::lines::Lines;
use crate::output::count_of;
use clockstep_books::{Error, EventReport, FileReport, GoalReport, ProofReport, Status};
use std::fmt::{self, Write};
use std::time::Duration;

/// The most bytes of an event's source that are shown.
const SOURCE_LIMIT: usize = 20_000;

/// Shows as itself, in an element or in a quoted attribute.
struct Text<'a>(&'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | '\'' => write!(out, "&#{};", u32::from(character)),
            _ => out.write_char(character),
        })
    }
}

/// `unread` holds the errors of the files that could not be read.
pub fn page(files: &[FileReport], unread: &[Error]) -> String {
    let failures = files.iter().filter(|file| !file.ok).count() + unread.len();
    let (class, verdict) = match failures {
        0 => ("ok", "Everything holds".to_owned()),
        count => (
            "failed",
            format!("{count} of {} failed", count_of(files.len() + unread.len(), "file")),
        ),
    };
    let mut body = format!("<h1 class={class}>{verdict}</h1>\n");
    unread.iter().for_each(|error| html!(body, "<p class=fault>{}</p>\n", Text(&error.message)));
    files.iter().for_each(|report| file(&mut body, report));
    format!(
        "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n\
         <meta name=viewport content='width=device-width, initial-scale=1'>\n\
         <meta http-equiv=Content-Security-Policy \
         content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>Clockstep: {verdict}</title>\n<style>\n{}</style>\n<main>\n{body}</main>\n\
         <footer>Clockstep {}</footer>\n<script>\n{}</script>\n</html>\n",
        include_str!("style.css"),
        env!("CARGO_PKG_VERSION"),
        include_str!("stepper.js"),
    )
}

fn time(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds < 1.0 => format!("{:.1} ms", seconds * 1000.0),
        seconds => format!("{seconds:.2} s"),
    }
}

fn file(page: &mut String, report: &FileReport) {
    let total: Duration = report.events.iter().map(|event| event.time).sum();
    let (name, facts) = (report.path.to_string_lossy(), summary(report));
    html!(
        page,
        "<section>\n<h2>{}</h2>\n<p class=quiet>{}; {}</p>\n",
        Text(&name),
        Text(&facts),
        time(total)
    );
    if !report.assumptions.is_empty() {
        html!(page, "<div class=assumptions><b>Taken without proof</b><ul>");
        for assumption in &report.assumptions {
            let kind = crate::diagnostics::assumption_kind(assumption.kind);
            let (name, place) = (Text(&assumption.name), assumption.location.to_string());
            html!(page, "<li><code>{name}</code>: {kind} at {}", Text(&place));
        }
        html!(page, "</ul></div>\n");
    }
    let mut lines = Lines::default();
    report.events.iter().for_each(|it| event(page, it, lines.number(&it.location)));
    html!(page, "</section>\n");
}

fn event(page: &mut String, event: &EventReport, line: usize) {
    let (status, explanation) = (json::status(event.status), &event.explanation);
    let is_notable = event.status != Status::Ok || explanation.walkthrough.is_some();
    html!(
        page,
        "<details class=event {}><summary><span class='verdict {status}'>{status}</span>\
         <span class=quiet>{}</span><b class=name>{}</b><span class=quiet>line {line}</span>\
         <span class=quiet>{}</span></summary>\n",
        if is_notable { "open" } else { "" },
        Text(&event.kind),
        Text(event.name.as_deref().unwrap_or_default()),
        time(event.time),
    );
    event.warnings.iter().for_each(|text| html!(page, "<p class=warning>{}</p>\n", Text(text)));
    event.error.iter().for_each(|error| fault(page, error));
    let source = event.location.source.get(event.location.span.clone()).unwrap_or_default();
    let shown = &source[..source.floor_char_boundary(SOURCE_LIMIT)];
    let source = format!("<pre>{}{}</pre>\n", Text(shown), if shown == source { "" } else { " …" });
    match &explanation.walkthrough {
        Some(walkthrough) => {
            program::draw(page, walkthrough);
            html!(page, "<details><summary>Source</summary>{source}</details>\n");
        }
        None => page.push_str(&source),
    }
    event.value.iter().for_each(|value| html!(page, "<pre class=value>{}</pre>\n", Text(value)));
    match &explanation.proofs[..] {
        [] => {}
        [only] => proof(page, only),
        many => {
            html!(page, "<details><summary>{}</summary>\n", count_of(many.len(), "proof"));
            many.iter().for_each(|report| proof(page, report));
            html!(page, "</details>\n");
        }
    }
    html!(page, "</details>\n");
}

fn fault(page: &mut String, error: &Error) {
    html!(page, "<p class=fault>{}</p>\n", Text(&error.message));
    if !error.counterexample.is_empty() {
        html!(page, "<table class=counterexample><caption>Counterexample</caption>");
        for (name, value) in &error.counterexample {
            html!(page, "<tr><th>{}<td>{}", Text(name), Text(value));
        }
        html!(page, "</table>\n");
    }
    error.notes.iter().for_each(|note| html!(page, "<p class=note>{}</p>\n", Text(note)));
    for checkpoint in &error.checkpoints {
        let (goal, text) = (Text(&checkpoint.goal), Text(&checkpoint.text));
        html!(page, "<h3>Checkpoint {goal}</h3><pre class=checkpoint>{text}</pre>\n");
    }
}

fn rules(page: &mut String, caption: &str, rules: &[String]) {
    if !rules.is_empty() {
        html!(page, "<p class=rules>{caption}");
        rules.iter().for_each(|rule| html!(page, " <code>{}</code>", Text(rule)));
        html!(page, "</p>\n");
    }
}

/// How far below the conjecture a goal is. `Subgoal *1/2.3` has three numbers, and lies two down.
fn depth(goal: &GoalReport) -> usize {
    let path = goal.name.split('\'').next().and_then(|name| name.split_once(' '));
    path.map_or(0, |(_, path)| 1 + path.matches('.').count())
}

fn proof(page: &mut String, proof: &ProofReport) {
    let kind = if proof.is_proved { "Proof" } else { "Attempt at a proof" };
    let size = count_of(proof.goals.len() + proof.goals_left_out, "goal");
    html!(
        page,
        "<details class=proof><summary>{kind} of {}: {size}</summary>\n",
        Text(&proof.subject)
    );
    rules(page, "Rules used:", &proof.rules);
    for goal in &proof.goals {
        let result = match goal.subgoals {
            0 => "proved".to_owned(),
            count => count_of(count, "subgoal"),
        };
        html!(
            page,
            "<details class=goal style='--depth:{}'><summary><b>{}</b> \
             <span class=quiet>{result} by {}</span></summary><pre>{}</pre>",
            depth(goal),
            Text(&goal.name),
            goal.process,
            Text(&goal.text),
        );
        rules(page, "First used here:", &goal.rules);
        html!(page, "</details>\n");
    }
    if proof.goals_left_out > 0 {
        html!(page, "<p class=quiet>and {} more</p>\n", proof.goals_left_out);
    }
    html!(page, "</details>\n");
}
