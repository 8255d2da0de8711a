//! Running the forms of a text, one after another.

use crate::book::{Book, Elaboration, Sources};
use crate::evidence::Evidence;
use crate::extension::wrapped;
use crate::forms::{head, key, quote};
use crate::{Error, ErrorKind, EventReport, Location, Result, Session, World};
use clockstep_kernel::{Symbol, Value};
use clockstep_syntax::{ReadContext, Reader, Spans, acl2_package, read_one};
use rustc_hash::FxHashMap;
use std::{mem, path::Path, sync::Arc};

/// Keyword commands of ACL2's prompt that take one argument. The others take none.
const COMMANDS_WITH_ARGUMENT: &str = "PE PE! PR PR! PF PL PC PCB PCB! PBT UBT UBT! UBU DOC ARGS
    TRANS TRANS1 PROPS SET-GUARD-CHECKING SET-GAG-MODE COMP";

/// The forms of a text. Each is read in the world that the ones before it have made.
struct Script<'a> {
    text: &'a Location,
    reader: Reader<'a>,
    language: Option<Symbol>,
}

impl<'a> Script<'a> {
    fn new(text: &'a Location, session: &Session) -> Script<'a> {
        let language = session.checker.options().language_of(Path::new(&*text.file));
        Script { text, reader: Reader::new(&text.source), language }
    }

    fn next(
        &mut self,
        world: &World,
        with_spans: bool,
    ) -> Result<Option<(Value, Location, Spans)>> {
        let constant = |name| world.constant(name).cloned();
        let context = ReadContext::new(&world.packages, world.package()).with_constants(&constant);
        let context = if with_spans { context } else { context.without_spans() };
        let mut read = || {
            self.reader.read(&context).map_err(|failure| {
                let mut error = Error::new(failure.to_string());
                error.location = Some(self.text.at(failure.span.start..failure.span.end));
                error
            })
        };
        let Some(mut form) = read()? else { return Ok(None) };
        let command = key(&form.value);
        if COMMANDS_WITH_ARGUMENT.split_whitespace().any(|known| known == command)
            && let Some(argument) = read()?
        {
            (form.value, form.span.end) =
                (form![command, quote(argument.value)], argument.span.end);
        } else if matches!(command, "LOGIC" | "PROGRAM" | "U" | "Q") {
            form.value = form![command];
        }
        let location = self.text.at(form.span.start..form.span.end);
        Ok(Some((wrapped(self.language, form.value), location, form.spans)))
    }
}

/// What the first pass over a book leaves for the second.
#[derive(Default)]
struct FirstPass {
    count: usize,
    elaborations: FxHashMap<usize, Elaboration>,
    /// The world before the first local event, and the forms from there on.
    restart: Option<World>,
    forms: Vec<(Value, Location, Option<Arc<Spans>>)>,
}

impl Session {
    /// Runs an event or an expression. If it fails the world is unchanged, but for what
    /// [`keep_going`](crate::Options::keep_going) assumes.
    pub fn run_form(&mut self, form: &Value, at: &Location) -> Vec<EventReport> {
        (self.location, self.spans) = (at.clone(), None);
        drop(self.top_level(&wrapped(self.language, form.clone())));
        mem::take(&mut self.reports)
    }

    /// As [`run_form`](Self::run_form), with errors placed at the parts of the form.
    pub fn run_read_form(
        &mut self,
        form: clockstep_syntax::Form,
        text: &Location,
    ) -> Vec<EventReport> {
        self.location = text.at(form.span.start..form.span.end);
        self.spans = Some(Arc::new(form.spans));
        drop(self.top_level(&wrapped(self.language, form.value)));
        mem::take(&mut self.reports)
    }

    /// Runs the forms of a text, up to the first that fails unless the options say to keep going.
    pub fn run_text(&mut self, file_name: &str, text: &str) -> Vec<EventReport> {
        drop(self.run_script(&Location::new(file_name, text), &mut FirstPass::default()));
        mem::take(&mut self.reports)
    }

    /// Moves to a book's folder and runs its portcullis.
    pub fn open_book(&mut self, path: &Path) -> Vec<EventReport> {
        let (files, place) = (self.checker.files(), self.checker.files().locate(path));
        // A book that is being written may not be on disk yet.
        let portcullis = match self.checker.sources(&place) {
            Ok(sources) => sources.portcullis,
            Err(_) => files.portcullis(&place).and_then(|file| files.read(&file).ok()),
        };
        self.language = self.checker.options().language_of(path);
        self.enter(&place);
        if let Some(text) = portcullis {
            drop(self.run_script(&text, &mut FirstPass::default()));
        }
        mem::take(&mut self.reports)
    }

    /// Runs a file after its portcullis, keeping its local events and its package.
    pub fn load(&mut self, path: &Path) -> Result<Vec<EventReport>> {
        let place = self.checker.files().locate(path);
        let sources = self.checker.sources(&place)?;
        self.language = self.checker.options().language_of(path);
        let run = |session: &mut Session| session.run_sources(&sources, &mut FirstPass::default());
        drop(self.scoped(|scope| scope.folder = place.folder(), run));
        Ok(mem::take(&mut self.reports))
    }

    fn top_level(&mut self, form: &Value) -> Result<Option<Value>> {
        let before = self.world.clone();
        self.event_or_skip(form).inspect_err(|_| self.world = before)
    }

    fn run_sources(&mut self, sources: &Sources, pass: &mut FirstPass) -> Result<()> {
        sources.portcullis.iter().chain([&sources.text]).try_for_each(|text| {
            self.world.package = acl2_package();
            self.run_script(text, pass)
        })
    }

    fn run_script(&mut self, text: &Location, pass: &mut FirstPass) -> Result<()> {
        let mut script = Script::new(text, self);
        script.language = script.language.or(self.language);
        loop {
            let (form, location, spans) = match script.next(&self.world, true) {
                Ok(Some(next)) => next,
                Ok(None) => return Ok(()),
                Err(error) => {
                    let location = error.location.clone().unwrap_or_default();
                    self.file_report(
                        EventReport::new(location, "read".into(), None),
                        Some(error.clone()),
                    );
                    return Err(error);
                }
            };
            (self.location, self.spans) = (location, Some(Arc::new(spans)));
            let (before, locals) = (self.world.clone(), self.locals);
            let elaboration = self.top_level(&form)?;
            pass.elaborations
                .extend(elaboration.clone().map(|it| (pass.count, Elaboration::Form(it))));
            pass.count += 1;
            if self.locals > locals {
                pass.restart.get_or_insert(before);
            }
            if pass.restart.is_some() {
                pass.forms.push((
                    elaboration.unwrap_or(form),
                    self.location.clone(),
                    self.spans.clone(),
                ));
            }
        }
    }

    /// Proves a book, and checks that it can be included. Gives the world with its local events.
    pub(crate) fn prove_book(
        &mut self,
        sources: &Sources,
    ) -> (FxHashMap<usize, Elaboration>, World) {
        let mut pass = FirstPass::default();
        drop(self.run_sources(sources, &mut pass));
        let world = self.world.clone();
        let is_ok = self.reports.iter().all(|report| report.error.is_none());
        if let Some(restart) = pass.restart.filter(|_| is_ok) {
            self.rewind(restart);
            for (form, location, spans) in pass.forms {
                (self.location, self.spans) = (location, spans);
                if let Err(error) = self.second_pass(|session| session.event(&form)) {
                    self.file_report(self.blank_report(&form), Some(error));
                    break;
                }
            }
        }
        (pass.elaborations, world)
    }

    /// Goes back to an earlier world, but for what `local` does not hide.
    pub(crate) fn rewind(&mut self, mut earlier: World) {
        earlier.lasting = self.world.lasting.clone();
        self.world = earlier;
    }

    /// Replays events that this session has just proved.
    pub(crate) fn second_pass<T>(
        &mut self,
        work: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        if !self.is_proving() {
            return work(self);
        }
        let (evidence, outcome) =
            (Evidence::Proved(self.ledger.clone()), mem::take(&mut self.outcome));
        let replay = |scope: &mut crate::session::Scope| {
            (scope.replay, scope.is_quiet, scope.keeps_going) = (Some(evidence), true, false);
        };
        let result = self.scoped(replay, work);
        self.outcome = outcome;
        result.map_err(|error| match error.kind {
            ErrorKind::Interrupted => error,
            _ => error.note("this is in the second pass, where the local events are left out"),
        })
    }

    /// Runs the forms of a text as parts of the event at hand.
    pub(crate) fn run_nested(
        &mut self,
        text: &Location,
        mut choose: impl FnMut(&World, Value) -> Result<Value>,
    ) -> Result<()> {
        let outer = (self.location.clone(), self.spans.take());
        let mut script = Script::new(text, self);
        let mut run = || {
            while let Some((form, location, spans)) = script.next(&self.world, self.is_proving())? {
                self.location = location;
                self.spans = self.is_proving().then(|| Arc::new(spans));
                self.event(&choose(&self.world, form)?)?;
            }
            Ok(())
        };
        let result = run();
        (self.location, self.spans) = outer;
        result
    }

    pub(crate) fn replay_book(&mut self, book: &Book) -> Result<()> {
        let mut numbers = 0..;
        let mut choose = |world: &World, form: Value| match numbers
            .next()
            .and_then(|number| book.elaborations.get(&number))
        {
            None => Ok(form),
            Some(_) if head(&form) == "LOCAL" => Ok(form),
            Some(Elaboration::Form(form)) => Ok(form.clone()),
            Some(Elaboration::Text(text)) => {
                let context = ReadContext::new(&world.packages, acl2_package()).without_spans();
                read_one(text, &context).map_err(|error| Error::new(error.to_string()))
            }
        };
        book.sources.portcullis.iter().chain([&book.sources.text]).try_for_each(|text| {
            self.world.package = acl2_package();
            self.run_nested(text, &mut choose)
        })
    }
}
