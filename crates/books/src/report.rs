//! The verdicts on events and files.

use crate::{Assumption, Error, Location, World};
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
    pub explanation: Explanation,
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
            explanation: Explanation::default(),
        }
    }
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

/// How an event went, in full. Empty unless [`explains`](crate::Options::explains) is set.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    pub proofs: Vec<ProofReport>,
    pub walkthrough: Option<Walkthrough>,
}

/// One call of the prover.
#[derive(Clone, Debug, Default)]
pub struct ProofReport {
    pub subject: String,
    pub is_proved: bool,
    /// In the order in which they were worked on. Their names give the tree.
    pub goals: Vec<GoalReport>,
    pub goals_left_out: usize,
    pub rules: Vec<String>,
}

/// A goal, and the step that the prover took from it.
#[derive(Clone, Debug)]
pub struct GoalReport {
    pub name: String,
    pub text: String,
    pub process: &'static str,
    pub subgoals: usize,
    /// Those that the proof first used here.
    pub rules: Vec<String>,
}

/// A program's control-flow graph with its assertions, and one run of it.
#[derive(Clone, Debug, Default)]
pub struct Walkthrough {
    /// In the order of the code.
    pub points: Vec<ProgramPoint>,
    /// Says which run it is.
    pub caption: String,
    pub variables: Vec<String>,
    /// For each state, its place among the points and the values of the variables.
    pub run: Vec<(usize, Vec<String>)>,
}

#[derive(Clone, Debug, Default)]
pub struct ProgramPoint {
    pub pc: String,
    pub instruction: String,
    /// What is claimed whenever control is here, each with its role, such as `invariant`.
    pub assertions: Vec<(&'static str, String)>,
    pub successors: Vec<usize>,
}
