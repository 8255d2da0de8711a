//! Running the forms of a text, one after another.

use crate::book::Sources;
use crate::extension::wrapped;
use crate::forms::{key, quote};
use crate::inputs::Folder;
use crate::{Error, EventReport, Location, Result, Session, World};
use clockstep_kernel::{Symbol, Value};
use clockstep_syntax::{ReadContext, Reader, Spans, acl2_package};
use std::{mem, path::Path, sync::Arc};

/// Keyword commands of ACL2's prompt that take one argument. The others take none.
const COMMANDS_WITH_ARGUMENT: &str = "PE PE! PR PR! PF PL PC PCB PCB! PBT UBT UBT! UBU DOC ARGS
    TRANS TRANS1 PROPS SET-GUARD-CHECKING SET-GAG-MODE COMP BRR UNMONITOR";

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

    fn next(&mut self, world: &World) -> Result<Option<(Value, Location, Spans)>> {
        let constant = |name| world.constant(name).cloned();
        let context = ReadContext::new(world.packages(), world.package()).with_constants(&constant);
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
pub(crate) struct FirstPass {
    /// The world before the first local event, and the forms from there on.
    pub restart: Option<World>,
    pub forms: Vec<(Value, Location, Option<Arc<Spans>>)>,
}

impl Session {
    /// Runs an event or an expression. If it fails the world is unchanged, but for what
    /// [`keep_going`](crate::Options::keep_going) assumes.
    pub fn run_form(&mut self, form: &Value, at: &Location) -> Vec<EventReport> {
        self.checker.begin_round();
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
        self.checker.begin_round();
        self.location = text.at(form.span.start..form.span.end);
        self.spans = Some(Arc::new(form.spans));
        drop(self.top_level(&wrapped(self.language, form.value)));
        mem::take(&mut self.reports)
    }

    /// Runs the forms of a text, up to the first that fails unless the options say to keep going.
    pub fn run_text(&mut self, file_name: &str, text: &str) -> Vec<EventReport> {
        self.checker.begin_round();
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
        self.scope.folder = Folder::at(place.folder());
        self.checker.begin_round();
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
        self.checker.begin_round();
        drop(self.scoped(|scope| scope.folder = Folder::at(place.folder()), run));
        Ok(mem::take(&mut self.reports))
    }

    fn top_level(&mut self, form: &Value) -> Result<Option<Value>> {
        let before = self.world.clone();
        self.event_or_skip(form).inspect_err(|_| self.world = before)
    }

    pub(crate) fn run_sources(&mut self, sources: &Sources, pass: &mut FirstPass) -> Result<()> {
        sources.portcullis.iter().chain([&sources.text]).try_for_each(|text| {
            self.world.package = acl2_package();
            self.run_script(text, pass)
        })
    }

    fn run_script(&mut self, text: &Location, pass: &mut FirstPass) -> Result<()> {
        let mut script = Script::new(text, self);
        script.language = script.language.or(self.language);
        loop {
            let (form, location, spans) = match script.next(&self.world) {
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

    /// Runs the forms of a text as parts of the event at hand.
    pub(crate) fn run_nested(&mut self, text: &Location) -> Result<()> {
        let outer = (self.location.clone(), self.spans.take());
        let mut script = Script::new(text, self);
        let mut run = || {
            while let Some((form, location, spans)) = script.next(&self.world)? {
                self.location = location;
                self.spans = Some(Arc::new(spans));
                self.event(&form)?;
            }
            Ok(())
        };
        let result = run();
        (self.location, self.spans) = outer;
        result
    }
}
