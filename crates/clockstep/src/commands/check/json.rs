//! Verdicts as JSON Lines.

use crate::lines::Lines;
use crate::{diagnostics, output};
use clockstep_books::{Error, ErrorKind, EventReport, FileReport, Status};
use serde_json::{Map, Value, json};
use std::path::Path;

pub fn status(status: Status) -> &'static str {
    match status {
        Status::Ok => "ok",
        Status::Failed => "failed",
        Status::Unsupported => "unsupported",
        Status::Assumed => "assumed",
    }
}

pub fn show(path: &Path, result: &Result<FileReport, Error>) {
    let (name, mut text) = (path.to_string_lossy(), String::new());
    let mut file = json!({"type": "file", "file": name, "status": "failed"});
    match result {
        Ok(report) => {
            let (mut lines, own) = (Lines::default(), path.canonicalize().ok());
            for run in report.events.chunk_by(|a, b| a.location.file == b.location.file) {
                // The file is called as the user called it. Its portcullis has a name of its own.
                let found = &*run[0].location.file;
                let name = if Path::new(found).canonicalize().ok() == own { &name } else { found };
                for event in run {
                    text += &format!("{}\n", of_event(event, name, lines.number(&event.location)));
                }
            }
            let assumptions = report.assumptions.iter().map(|it| {
                let (kind, place) = (diagnostics::assumption_kind(it.kind), &it.location);
                json!({"name": it.name, "kind": kind, "file": *place.file, "line": place.line()})
            });
            file["status"] = json!(if report.ok { "ok" } else { "failed" });
            file["cached"] = json!(report.cached);
            file["assumptions"] = assumptions.collect();
        }
        Err(error) => {
            errln!("{}", diagnostics::error(error));
            file["message"] = json!(error.message);
        }
    }
    output::verbatim(&format!("{text}{file}\n"));
}

fn of_event(event: &EventReport, file: &str, line: usize) -> Value {
    let mut record = json!({
        "type": "event", "file": file, "line": line,
        "kind": event.kind, "name": event.name, "status": status(event.status),
    });
    let mut add = |key: &str, value: Value| {
        if ![Value::Null, json!([]), json!({})].contains(&value) {
            record[key] = value;
        }
    };
    add("value", json!(event.value));
    add("warnings", json!(event.warnings));
    if let Some(error) = &event.error {
        let reason = match error.kind {
            ErrorKind::Unproved => "unproved",
            ErrorKind::Budget => "budget",
            ErrorKind::Unsupported => "unsupported",
            ErrorKind::Unreadable => "unreadable",
            ErrorKind::Interrupted => "interrupted",
            ErrorKind::Malformed => "malformed",
        };
        let values = error.counterexample.iter().map(|(name, value)| (name.clone(), json!(value)));
        let checkpoints =
            error.checkpoints.iter().map(|it| json!({"goal": it.goal, "text": it.text}));
        let place = error.location.as_ref();
        add("counterexample", values.collect::<Map<_, _>>().into());
        add("reason", json!(reason));
        add("message", json!(error.message));
        add(
            "at",
            json!(
                place.map(|it| json!({"file": *it.file, "line": it.line(), "column": it.column()}))
            ),
        );
        add("checkpoints", checkpoints.collect());
        add("notes", json!(error.notes));
    }
    record
}
