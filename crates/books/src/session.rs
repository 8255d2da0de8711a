//! A world that grows by events, and the report on each.

use crate::events::Step;
use crate::forms::head;
use crate::inputs::{Folder, Inputs};
use crate::output::Sink;
use crate::place::Place;
use crate::translate::Effort;
use crate::{Checker, Error, ErrorKind, EventReport, Location, Progress, Result, Status, World};
use clockstep_kernel::{Func, Symbol, Value};
use clockstep_syntax::Spans;
use clockstep_world::{Effect, Map, Origin};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use std::{mem, path::Path, thread};

/// What an event inherits from the forms around it.
#[derive(Clone)]
pub(crate) struct Scope {
    pub folder: Folder,
    /// The books whose checks are under way, outermost first.
    pub chain: Arc<[Place]>,
    /// The files that `ld` is reading.
    pub loads: Arc<[Place]>,
    /// In a second pass, the world in which the first ended.
    pub first_pass: Option<Arc<World>>,
    pub skips_proofs: bool,
    pub keeps_going: bool,
    /// Whether events are parts of another, and get no reports of their own.
    pub is_quiet: bool,
    /// Whether a failure may be caught, and so never reach the user.
    pub is_tentative: bool,
    pub is_local: bool,
    /// Whether only events are allowed, and no expressions.
    pub is_embedded: bool,
    /// Whether this is within an `encapsulate` that has signatures.
    pub is_constraining: bool,
    /// Functions that a constraint has introduced before their own events are run.
    pub constrained: Map<Symbol, Func>,
    pub depth: usize,
    /// How many runs of users' code are waiting for this.
    pub evaluations: usize,
    /// What it took to expand the macro calls that led to this event.
    pub expansion: (Effort, Duration),
}

/// What the event at hand has to report.
#[derive(Clone, Default)]
pub(crate) struct Outcome {
    pub warnings: Vec<String>,
    /// What was printed before the value.
    pub output: String,
    pub value: Option<String>,
    pub is_redundant: bool,
    pub is_assumed: bool,
    pub is_passed_over: bool,
    /// An error that did not stop the event.
    pub failure: Option<Error>,
    /// What a worker tells the observer when it takes up one of the event's searches.
    pub progress: Option<Progress>,
    /// The time that workers spent on it.
    pub time_elsewhere: Duration,
    pub explanation: crate::Explanation,
}

/// Runs events and expressions. A clone is a snapshot.
#[derive(Clone)]
pub struct Session {
    pub(crate) checker: Checker,
    pub(crate) world: World,
    pub(crate) scope: Scope,
    pub(crate) inputs: Inputs,
    /// Where the event at hand is, and where its parts are.
    pub(crate) location: Location,
    pub(crate) spans: Option<Arc<Spans>>,
    pub(crate) outcome: Outcome,
    pub(crate) reports: Vec<EventReport>,
    /// Counts the local events that are still visible.
    pub(crate) locals: usize,
    /// Counts the exported requests for files that depend on the folder.
    pub(crate) relative_requests: usize,
    /// What the events have added to the logic, while an `encapsulate` wants to know.
    pub(crate) trail: Option<Vec<Step>>,
    pub(crate) schedule: crate::parallel::Schedule,
    /// `None` unless this is the check of a book, with a cache.
    pub(crate) memory: Option<crate::reuse::Memory>,
    pub(crate) watch: crate::watch::Watch,
    /// Whether this is a library that is only included, so that a failed proof need not stop it.
    pub(crate) is_lenient: bool,
    pub(crate) prints_prettily: bool,
    pub(crate) sink: Option<Arc<Sink>>,
    /// The language of the file last loaded, which the forms given after it are in too.
    pub(crate) language: Option<Symbol>,
}

/// Sets a flag when time is up or the user interrupts, until it is dropped.
pub(crate) struct Alarm {
    pub flag: Arc<AtomicBool>,
    _cancel: mpsc::Sender<()>,
}

impl Alarm {
    pub fn new(timeout: Duration, interrupt: Arc<AtomicBool>) -> Alarm {
        let (flag, (cancel, cancelled)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
        let (ring, start) = (flag.clone(), Instant::now());
        thread::spawn(move || {
            while start.elapsed() < timeout && !interrupt.load(Ordering::Relaxed) {
                let pause = cancelled.recv_timeout(Duration::from_millis(20));
                if pause == Err(mpsc::RecvTimeoutError::Disconnected) {
                    return;
                }
            }
            ring.store(true, Ordering::Relaxed);
        });
        Alarm { flag, _cancel: cancel }
    }
}

impl Session {
    pub(crate) fn new(checker: Checker, world: World) -> Session {
        let scope = Scope {
            folder: Folder::at(Place::on_disk(Path::new("."))),
            chain: Arc::new([]),
            loads: Arc::new([]),
            first_pass: None,
            skips_proofs: false,
            keeps_going: checker.options().keep_going,
            is_quiet: false,
            is_tentative: false,
            is_local: false,
            is_embedded: false,
            is_constraining: false,
            constrained: Map::default(),
            depth: 0,
            evaluations: 0,
            expansion: Default::default(),
        };
        Session {
            checker,
            world,
            scope,
            inputs: Inputs::default(),
            location: Location::default(),
            spans: None,
            outcome: Outcome::default(),
            reports: Vec::new(),
            locals: 0,
            relative_requests: 0,
            trail: None,
            schedule: Default::default(),
            memory: None,
            watch: Default::default(),
            is_lenient: false,
            prints_prettily: false,
            sink: None,
            language: None,
        }
    }

    pub fn world(&self) -> &World {
        &self.world
    }

    pub fn set_world(&mut self, world: World) {
        self.world = world;
    }

    /// Sets the folder in which `include-book` and `ld` look.
    pub fn set_directory(&mut self, directory: &Path) {
        self.scope.folder = Folder::at(self.checker.files().locate(directory));
    }

    /// Sets whether expressions are evaluated with their guards checked.
    pub fn set_guard_checking(&mut self, is_on: bool) {
        self.world.checks_guards = is_on;
    }

    /// Sets whether a long value is laid out over several lines.
    pub fn set_pretty_printing(&mut self, is_on: bool) {
        self.prints_prettily = is_on;
    }

    pub(crate) fn is_in_library(&self) -> bool {
        self.scope.folder.place.is_bundled()
    }

    /// Runs `work` in a changed scope.
    pub(crate) fn scoped<T>(
        &mut self,
        change: impl FnOnce(&mut Scope),
        work: impl FnOnce(&mut Session) -> T,
    ) -> T {
        let outer = self.scope.clone();
        change(&mut self.scope);
        let result = work(self);
        self.scope = outer;
        result
    }

    /// Runs `work` with no reports and no going on past a failure, and undoes it if it fails.
    pub(crate) fn attempt<T>(&mut self, work: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        let before = (self.world.clone(), self.trail.clone());
        let strict = |scope: &mut Scope| {
            (scope.is_quiet, scope.is_tentative, scope.keeps_going) = (true, true, false)
        };
        self.scoped(strict, work).inspect_err(|_| (self.world, self.trail) = before)
    }

    /// Where a part of the form at hand is.
    pub(crate) fn locate(&self, part: &Value) -> Option<Location> {
        let span = self.spans.as_ref()?.of(part)?;
        Some(self.location.at(span.start..span.end))
    }

    /// Gives an error its place in the source, if it has none yet.
    pub(crate) fn place(&self, error: Error) -> Error {
        error.or_at(|parts| {
            let part = parts.iter().find_map(|part| self.locate(part));
            part.unwrap_or_else(|| self.location.clone())
        })
    }

    pub(crate) fn blank_report(&self, form: &Value) -> EventReport {
        let form = self.unwrapped(form);
        let kind = form.car().as_symbol().map_or("eval".into(), |it| it.name().to_lowercase());
        let mut subject = form.cdr().car();
        if head(form) == "MUTUAL-RECURSION" {
            subject = subject.cdr().car();
        }
        let name = subject.as_symbol().filter(|name| !name.is_keyword() && *name != Symbol::NIL);
        let name = name.map(|name| self.world.spell(name)).or_else(|| subject.as_text());
        EventReport::new(self.location.clone(), kind, name)
    }

    pub(crate) fn file_report(&mut self, mut report: EventReport, error: Option<Error>) {
        report.error = error.map(|error| self.place(error));
        report.status = match report.error.as_ref().map(|error| error.kind) {
            Some(ErrorKind::Unsupported) => Status::Unsupported,
            Some(_) => Status::Failed,
            None => report.status,
        };
        self.reports.push(report);
    }

    /// Runs one event that gets a report, within the time allowed. If it fails, the world is as
    /// before.
    pub(crate) fn reported<T>(
        &mut self,
        mut report: EventReport,
        work: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        let options = self.checker.options();
        self.outcome = Outcome::default();
        if let Some(observer) = &options.progress {
            let (kind, name) = (report.kind.clone(), report.name.clone());
            observer(self.outcome.progress.insert(Progress {
                location: report.location.clone(),
                kind,
                name,
            }));
        }
        let (before, start) = (self.world.clone(), Instant::now());
        // The events of an included book have time limits of their own.
        let timeout = options.timeout.filter(|_| report.kind != "include-book");
        let alarm = timeout.map(|timeout| Alarm::new(timeout, before.stop.clone()));
        self.world.stop = alarm.as_ref().map_or(&before.stop, |alarm| &alarm.flag).clone();
        let result = self.scoped(|scope| scope.is_quiet = true, work);
        let mut result = result.map_err(|error| self.explain_stop(error));
        self.world.stop = before.stop.clone();

        let outcome = mem::take(&mut self.outcome);
        self.end_output(outcome.value.as_deref());
        report.value = outcome.value.map(|value| outcome.output + &value);
        report.warnings = outcome.warnings;
        (report.redundant, report.time) =
            (outcome.is_redundant, start.elapsed() + outcome.time_elsewhere);
        if outcome.is_passed_over && report.kind.starts_with("defthm") {
            report.kind = "skipped".into();
        }
        report.explanation = outcome.explanation;
        report.status = if outcome.is_assumed { Status::Assumed } else { Status::Ok };
        self.file_report(report, outcome.failure.or_else(|| result.as_ref().err().cloned()));
        if let Err(error) = &mut result {
            (self.world, error.is_reported) = (before, true);
        }
        result
    }

    /// Tells the end of the time allowed from an interrupt.
    pub(crate) fn explain_stop(&self, error: Error) -> Error {
        let options = self.checker.options();
        match options.timeout {
            Some(timeout)
                if error.kind == ErrorKind::Interrupted
                    && !options.interrupt.load(Ordering::Relaxed) =>
            {
                let message = format!("out of time after {} seconds", timeout.as_secs_f64());
                Error::of_kind(ErrorKind::Budget, message).note("--timeout sets the limit")
            }
            _ => error,
        }
    }

    pub(crate) fn origin(&self, form: &Value) -> Origin {
        let (form, location) = (form.clone(), self.location.clone());
        Origin { form, location, is_bundled: self.is_in_library() }
    }

    /// Changes the world, and notes what the event has to report of that.
    pub(crate) fn perform(&mut self, effect: Effect) -> Result<()> {
        let applied = self.world.perform(effect)?;
        self.outcome.is_redundant |= applied.is_redundant;
        self.outcome.warnings.extend(applied.warnings);
        self.outcome.value = applied.value.or(self.outcome.value.take());
        Ok(())
    }

    pub(crate) fn redundant(&mut self) -> Result<()> {
        self.outcome.is_redundant = true;
        Ok(())
    }
}
