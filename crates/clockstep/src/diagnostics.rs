//! Errors and warnings as text: the source at fault, the values that refute it, the checkpoints.

use crate::output::{STRONG, WARNING};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use clockstep_books::{Assumption, AssumptionKind, Error, EventReport, Location};
use std::fmt::Write;
use std::ops::Range;

/// The most bytes of a long line that are shown before the place at fault, and from it on.
const CONTEXT: usize = 160;

pub fn error(error: &Error) -> String {
    headline(Level::ERROR, &error.message, error.location.as_ref()) + &details(error, true)
}

/// An event's warnings, then its error.
pub fn of_event(event: &EventReport) -> impl Iterator<Item = String> {
    let warnings = event.warnings.iter();
    let warnings = warnings.map(|text| headline(Level::WARNING, text, Some(&event.location)));
    warnings.chain(event.error.iter().map(error)).map(|text| text + "\n")
}

pub fn assumption(assumption: &Assumption) -> String {
    let Assumption { kind, name, location } = assumption;
    format!("{WARNING}assumed{WARNING:#} {name} ({} at {location})", assumption_kind(*kind))
}

pub fn assumption_kind(kind: AssumptionKind) -> &'static str {
    match kind {
        AssumptionKind::Axiom => "defaxiom",
        AssumptionKind::SkippedProof => "skip-proofs",
        AssumptionKind::FailedProof => "failed proof",
    }
}

/// The part of a stretch that is on its first line. Marking all of a long event helps nobody.
pub fn first_line(location: &Location) -> Range<usize> {
    let text = &location.source;
    let start = text.floor_char_boundary(location.span.start);
    let end = text.floor_char_boundary(location.span.end).max(start);
    start..text[start..end].find('\n').map_or(end, |length| start + length)
}

fn headline(level: Level<'static>, message: &str, location: Option<&Location>) -> String {
    let (title, rest) = message.split_once('\n').map_or((message, None), |(a, b)| (a, Some(b)));
    let mut group = Group::with_title(level.primary_title(title));
    if let Some(location) = location {
        let (text, span) = (&location.source, first_line(location));
        let start = text[..span.start].rfind('\n').map_or(0, |offset| offset + 1);
        let end = text[span.start..].find('\n').map_or(text.len(), |length| span.start + length);
        let end = end.min(text.floor_char_boundary(span.start + CONTEXT));
        let marked = span.start - start..span.end.min(end) - start;
        let snippet = Snippet::source(&text[start..end]).line_start(location.line());
        let snippet = snippet.path(&*location.file).fold(false);
        group = group.element(snippet.annotation(AnnotationKind::Primary.span(marked)));
    }
    let shown = Renderer::styled().render(&[group]);
    rest.map_or(shown.clone(), |rest| format!("{shown}\n{}", indented(rest, 2)))
}

/// All but the message and the place. Each part starts on a new line.
pub fn details(error: &Error, is_styled: bool) -> String {
    let (mut text, strong) = (String::new(), if is_styled { STRONG } else { Default::default() });
    if !error.counterexample.is_empty() {
        let _ = write!(text, "\n{strong}counterexample:{strong:#}");
    }
    for (name, value) in &error.counterexample {
        let value = indented(value, name.chars().count() + 5);
        let _ = write!(text, "\n  {name} = {}", value.trim_start());
    }
    for checkpoint in &error.checkpoints {
        let goal = indented(&checkpoint.text, 2);
        let _ = write!(text, "\n{strong}checkpoint {}:{strong:#}\n{goal}", checkpoint.goal);
    }
    for note in &error.notes {
        let _ = write!(text, "\n{strong}note:{strong:#} {}", indented(note, 2).trim_start());
    }
    text
}

pub fn indented(text: &str, columns: usize) -> String {
    let margin = " ".repeat(columns);
    let indent = |line: &str| if line.is_empty() { String::new() } else { margin.clone() + line };
    text.lines().map(indent).collect::<Vec<_>>().join("\n")
}
