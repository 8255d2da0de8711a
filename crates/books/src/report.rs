//! The verdicts on events and files.

use crate::{Error, Location, World};
use std::{path::PathBuf, time::Duration};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Ok,
    Failed,
    Unsupported,
    /// Taken without proof, by `skip-proofs` or `defaxiom`.
    Assumed,
}

#[derive(Clone, Debug)]
pub struct EventReport {
    pub location: Location,
    /// The event's operator in lower case, or `eval` for an expression.
    pub kind: String,
    pub name: Option<String>,
    pub status: Status,
    pub error: Option<Error>,
    pub warnings: Vec<String>,
    /// What an evaluation printed, then its value.
    pub value: Option<String>,
    pub time: Duration,
    pub redundant: bool,
}

impl EventReport {
    pub fn new(location: Location, kind: String, name: Option<String>) -> EventReport {
        EventReport {
            location,
            kind,
            name,
            status: Status::Ok,
            error: None,
            warnings: Vec::new(),
            value: None,
            time: Duration::ZERO,
            redundant: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssumptionKind {
    Axiom,
    SkippedProof,
    /// A proof failed, and checking went on.
    FailedProof,
}

/// Something taken without proof.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assumption {
    pub kind: AssumptionKind,
    pub name: String,
    pub location: Location,
}

#[derive(Clone)]
pub struct FileReport {
    pub path: PathBuf,
    pub ok: bool,
    pub cached: bool,
    pub events: Vec<EventReport>,
    /// Those of the books that it includes too.
    pub assumptions: Vec<Assumption>,
    /// The world after the last event, with the local ones. `None` for a cached book.
    pub world: Option<World>,
}
