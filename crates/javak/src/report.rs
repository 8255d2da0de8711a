//! Verdicts in the form that `check` gives for any file.

use crate::certified::{Certified, Failure, Missing};
use crate::producer::Source;
use clockstep_books::{Checker, ErrorKind, EventReport, FileReport, Location, Status};
use std::path::Path;
use std::time::Instant;

/// Proves a Java file. There is an event for each method, or else one for each failure.
pub fn check_java(checker: &Checker, path: &Path, text: &str) -> FileReport {
    report(path, || Source::read(checker, path, text).map_err(|it| vec![(None, it)])?.certify())
}

/// Checks a `.vmk` file from its proofs. The events are as for [`check_java`].
pub fn check_vmk(checker: &Checker, path: &Path, text: &str) -> FileReport {
    report(path, || Certified::read(checker, path, text, Missing::Refuse))
}

fn event(location: Location, name: Option<String>, status: Status) -> EventReport {
    let kind = if name.is_some() { "method" } else { "program" }.into();
    EventReport { status, ..EventReport::new(location, kind, name) }
}

fn report(path: &Path, work: impl FnOnce() -> Result<Certified, Vec<Failure>>) -> FileReport {
    let (start, outcome) = (Instant::now(), work());
    let ok = outcome.is_ok();
    let mut events: Vec<EventReport> = match outcome {
        Ok(certified) => {
            let contracts = certified.contracts().into_iter();
            contracts
                .map(|it| EventReport {
                    value: Some(it.to_string()),
                    warnings: it.warnings,
                    ..event(it.location, Some(it.name), Status::Ok)
                })
                .collect()
        }
        Err(failures) => {
            let failed = |(name, error): Failure| {
                let status = if error.kind == ErrorKind::Unsupported {
                    Status::Unsupported
                } else {
                    Status::Failed
                };
                let location = error.location.clone().unwrap_or_default();
                EventReport { error: Some(error), ..event(location, name, status) }
            };
            failures.into_iter().map(failed).collect()
        }
    };
    // The methods are proved together, so each is given an equal share of the time.
    let share = start.elapsed() / events.len().max(1) as u32;
    events.iter_mut().for_each(|event| event.time = share);
    FileReport {
        path: path.into(),
        ok,
        cached: false,
        events,
        assumptions: Vec::new(),
        world: None,
    }
}
