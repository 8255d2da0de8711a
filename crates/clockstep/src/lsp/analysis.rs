//! Checks the open documents. A book keeps its session after each form, so an edit costs only the
//! forms from the first that changed.

use super::{places, relay};
use crate::lines::Lines;
use crate::{diagnostics, languages, repl, setup};
use clockstep_books::{Checker, Error, EventReport, Location, Session, Status, World};
use clockstep_syntax::Reader;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long diagnostics that may be out of date stay in view while a check goes on.
const PATIENCE: Duration = Duration::from_secs(1);

/// What is known once the text up to `end` is checked.
pub struct Step {
    pub end: usize,
    pub world: Option<World>,
    pub events: Vec<EventReport>,
    /// `None` where checking cannot go on from here.
    session: Option<Session>,
}

/// A document at one moment. Its steps are all true of its text.
#[derive(Clone)]
pub struct Document {
    pub uri: String,
    pub text: Location,
    pub steps: Vec<Arc<Step>>,
    /// The last world that a whole check reached, for names that an edit has not reached yet.
    pub settled: Option<World>,
    version: Value,
    is_checked: bool,
}

#[derive(Default)]
struct State {
    documents: BTreeMap<String, Document>,
    /// The document that was edited last, which is checked first.
    focus: String,
    /// The document being checked, and how much of its text the work at hand depends on.
    running: Option<(String, usize)>,
    /// The number of the last notification, until the relay is told that it is dealt with.
    mark: Option<u64>,
}

type Notify = dyn Fn(&str, Value) + Send + Sync;

pub struct Workspace {
    checker: Checker,
    state: Mutex<State>,
    changed: Condvar,
    notify: Box<Notify>,
}

impl Workspace {
    pub fn new(notify: Box<Notify>) -> Workspace {
        let mut options = setup::options();
        options.keep_going = true;
        let (state, changed) = Default::default();
        Workspace { checker: Checker::new(options), state, changed, notify }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn mark(&self, mark: Option<u64>) {
        self.state().mark = mark;
        self.changed.notify_one();
    }

    pub fn view(&self, uri: &str) -> Option<Document> {
        self.state().documents.get(uri).cloned()
    }

    pub fn edit(&self, uri: &str, version: &Value, text: &str) {
        let name = places::path_of(uri);
        let text =
            Location::new(&name.to_string_lossy(), &clockstep_syntax::decode(text.as_bytes()));
        let mut state = self.state();
        let old = state.documents.remove(uri);
        let before = old.as_ref().map_or("", |old| &old.text.source).bytes();
        let unchanged = before.zip(text.source.bytes()).take_while(|(a, b)| a == b).count();
        let (steps, settled) = old.map(|old| (old.steps, old.settled)).unwrap_or_default();
        let (uri, version) = (uri.to_owned(), version.clone());
        let document =
            Document { uri: uri.clone(), text, steps, settled, version, is_checked: false };
        state.documents.insert(uri.clone(), document);
        self.invalidate(&mut state, &uri, Some(unchanged));
        state.focus = uri;
    }

    /// A file was saved, and the other documents may include it.
    pub fn disk_changed(&self, saved: &str) {
        let mut state = self.state();
        let others = state.documents.values().filter(|document| document.uri != saved);
        let reads_files = |step: &&Arc<Step>| {
            step.events
                .iter()
                .any(|event| ["include-book", "ld", "note-lib"].contains(&&*event.kind))
        };
        let is_portcullis = saved.to_lowercase().ends_with(".acl2");
        let cut = |it: &Document| {
            if is_portcullis { Some(0) } else { Some(it.steps.iter().find(reads_files)?.end) }
        };
        let cuts: Vec<_> = others.filter_map(|it| Some((it.uri.clone(), cut(it)?))).collect();
        for (uri, end) in cuts {
            self.invalidate(&mut state, &uri, end.checked_sub(1));
        }
    }

    pub fn close(&self, uri: &str) {
        let mut state = self.state();
        self.invalidate(&mut state, uri, None);
        state.documents.remove(uri);
        (self.notify)("textDocument/publishDiagnostics", json!({"uri": uri, "diagnostics": []}));
    }

    /// Forgets, and stops, the work that read more than the first `unchanged` bytes.
    fn invalidate(&self, state: &mut State, uri: &str, unchanged: Option<usize>) {
        if let Some(document) = state.documents.get_mut(uri) {
            document.steps.retain(|step| step.session.is_some() && Some(step.end) <= unchanged);
            document.is_checked = false;
        }
        if state.running.as_ref().is_some_and(|(it, end)| it == uri && Some(*end) > unchanged) {
            self.checker.options().interrupt.store(true, Relaxed);
        }
        self.changed.notify_one();
    }

    /// Runs for ever, a step at a time, always on the latest text.
    pub fn work(&self) {
        // The prelude is loaded before anything can interrupt it.
        drop(self.checker.session());
        let (mut state, mut forms, mut published) = (self.state(), 0, Instant::now());
        loop {
            let waiting = state.documents.values().filter(|document| !document.is_checked);
            let Some(document) = waiting.max_by_key(|document| document.uri == state.focus) else {
                if let Some(mark) = state.mark.take() {
                    let size = memory_stats::memory_stats().map_or(0, |it| it.physical_mem);
                    (self.notify)(relay::IDLE, json!({relay::MARK: mark, "size": size}));
                }
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                published = Instant::now();
                continue;
            };
            let (uri, text) = (document.uri.clone(), document.text.clone());
            let job = Job::after(document.steps.last().map(|step| &**step), &text);
            state.running = Some((uri.clone(), job.end()));
            self.checker.options().interrupt.store(false, Relaxed);
            drop(state);

            let is_form = matches!(job, Job::Form { .. });
            let step = setup::guarded(|| job.run(&self.checker, &text)).flatten();
            let step = step.unwrap_or_else(|error| Step::last(None, vec![failure(error, &text)]));

            state = self.state();
            state.running = None;
            let is_stale = self.checker.options().interrupt.load(Relaxed);
            let Some(document) = state.documents.get_mut(&uri).filter(|_| !is_stale) else {
                continue;
            };

            forms += usize::from(is_form);
            let has_news = step.events.iter().any(|event| event.error.is_some());
            document.is_checked = step.session.is_none();
            document.steps.push(Arc::new(step));
            if document.is_checked || has_news || published.elapsed() > PATIENCE {
                (self.notify)("textDocument/publishDiagnostics", document.diagnostics());
                published = Instant::now();
            }
            if document.is_checked {
                document.settled = document.steps.iter().rev().find_map(|step| step.world.clone());
                let forms = crate::output::count_of(std::mem::take(&mut forms), "form");
                let message = format!("checked {}: ran {forms}", text.file);
                (self.notify)("window/logMessage", json!({"type": 4, "message": message}));
            }
        }
    }
}

/// The next thing to do for a document.
enum Job {
    Whole(&'static languages::Language),
    Portcullis,
    Form { session: Box<Session>, form: clockstep_syntax::Form, end: usize },
    End(Option<Error>),
}

impl Job {
    fn after(step: Option<&Step>, text: &Location) -> Job {
        let Some((Some(session), start)) = step.map(|step| (&step.session, step.end)) else {
            return languages::of(Path::new(&*text.file)).map_or(Job::Portcullis, Job::Whole);
        };
        match repl::next_form(&mut Reader::at(&text.source, start), text, session.world()) {
            // A form that is no list ends only with the character after it.
            Ok(Some(form)) if !form.value.is_cons() => {
                let line = text.source[form.span.end..].find('\n');
                let end = line.map_or(text.source.len(), |length| form.span.end + length);
                Job::Form { session: Box::new(session.clone()), form, end: end + 1 }
            }
            Ok(Some(form)) => {
                Job::Form { session: Box::new(session.clone()), end: form.span.end, form }
            }
            Ok(None) => Job::End(None),
            Err(error) => Job::End(Some(error)),
        }
    }

    fn end(&self) -> usize {
        match self {
            Job::Portcullis => 0,
            Job::Form { end, .. } => *end,
            Job::Whole(_) | Job::End(_) => usize::MAX,
        }
    }

    fn run(self, checker: &Checker, text: &Location) -> Result<Step, Error> {
        let (path, end) = (Path::new(&*text.file), self.end());
        let (session, events) = match self {
            Job::Whole(language) => {
                let report = (language.check)(checker, path, &text.source);
                return Ok(Step::last(report.world, report.events));
            }
            Job::End(error) => return error.map_or(Ok(Step::last(None, Vec::new())), Err),
            Job::Portcullis => {
                let mut session = checker.session()?;
                let events = session.open_book(path);
                (session, events)
            }
            Job::Form { mut session, form, end } if !form.value.is_cons() => {
                let line = &text.source[form.span.start..end.min(text.source.len())];
                let at = text.at(form.span.start..form.span.end);
                let moved = |event| EventReport { location: at.clone(), ..event };
                let events = session.run_text("<line>", line).into_iter().map(moved).collect();
                (*session, events)
            }
            Job::Form { mut session, form, .. } => {
                let events = session.run_read_form(form, text);
                (*session, events)
            }
        };
        Ok(Step { end, world: Some(session.world().clone()), events, session: Some(session) })
    }
}

impl Step {
    fn last(world: Option<World>, events: Vec<EventReport>) -> Step {
        Step { end: usize::MAX, world, events, session: None }
    }
}

fn failure(error: Error, text: &Location) -> EventReport {
    let location = error.location.clone().unwrap_or_else(|| text.at(0..0));
    let blank = EventReport::new(location, "read".into(), None);
    EventReport { status: Status::Failed, error: Some(error), ..blank }
}

impl Document {
    pub fn events(&self) -> impl Iterator<Item = &EventReport> {
        self.steps.iter().flat_map(|step| &step.events)
    }

    pub fn holds(&self, location: &Location) -> bool {
        location.file == self.text.file
    }

    fn diagnostics(&self) -> Value {
        const ERROR: u8 = 1;
        const WARNING: u8 = 2;
        let (lines, mut found) = (Lines::of(&self.text.source), Vec::new());
        for event in self.events() {
            let mut add = |severity: u8, message: String, place: Option<&Location>| {
                let here = place.into_iter().chain([&event.location]).find(|it| self.holds(it));
                let range = places::range(&lines, here.map_or(0..0, diagnostics::first_line));
                let origin = place.filter(|it| !self.holds(it)).and_then(places::elsewhere);
                let related =
                    origin.map(|at| json!({"location": at, "message": "the fault is here"}));
                found.push(json!({
                    "range": range, "severity": severity, "source": "clockstep", "message": message,
                    "relatedInformation": Vec::from_iter(related),
                }));
            };
            event.warnings.iter().for_each(|warning| add(WARNING, warning.clone(), None));
            if let Some(error) = &event.error {
                let message = error.message.clone() + &diagnostics::details(error, false);
                add(ERROR, message, error.location.as_ref());
            } else if event.status == Status::Assumed {
                add(WARNING, "this is assumed, not proved".into(), None);
            }
        }
        json!({"uri": self.uri, "version": self.version, "diagnostics": found})
    }
}
