//! The two passes over a book. The first proves it, and the second leaves out its local events to
//! find what it exports.

use crate::book::{Check, Sources};
use crate::inputs::{Folder, Inputs};
use crate::reuse::Memory;
use crate::script::FirstPass;
use crate::session::Scope;
use crate::verdict::Verdict;
use crate::{ErrorKind, EventReport, Result, Session, World};
use std::{mem, sync::Arc};

/// A book that has been run from its source.
pub(crate) struct Run {
    /// After the first pass.
    pub world: World,
    pub exported: World,
    pub events: Vec<EventReport>,
    pub inputs: Inputs,
    pub verdict: Verdict,
}

impl Check<'_> {
    pub fn run(&self, is_forced: bool) -> Result<Run> {
        let checker = self.checker;
        let mut start = Session::new(checker.clone(), checker.world_before(self.place)?.0);
        start.scope.folder = Folder::at(self.place.folder());
        start.scope.chain = self.chain.as_slice().into();
        start.is_lenient = self.is_lenient;
        start.memory = Memory::of(self, is_forced);
        start.sink = checker.sink_for(self.place);
        let mut session = start.clone();
        if checker.workers().is_some() && !self.is_lenient {
            session.run_ahead();
        }
        let mut world = session.both_passes(&self.sources);
        if let Some(schedule) = session.settle() {
            session = Session { schedule, ..start };
            session.sink.iter().for_each(|sink| sink.rewind());
            world = session.both_passes(&self.sources);
        }
        session.store_memory();
        let Session { world: exported, reports: mut events, inputs, .. } = session;
        (world.lasting, world.stop) =
            (exported.lasting.clone(), checker.options().interrupt.clone());
        let verdict = Verdict::of(checker.ledger(), &exported.lasting, exported.all_theorems());
        if let Some(mut error) = verdict.fault().filter(|_| have_no_error(&events)) {
            let location = error.location.insert(self.sources.text.at(0..0)).clone();
            let blank = EventReport::new(location, "verdict".into(), None);
            events.push(EventReport { status: crate::Status::Failed, error: Some(error), ..blank });
        }
        Ok(Run { world, exported, events, inputs, verdict })
    }
}

fn have_no_error(events: &[EventReport]) -> bool {
    events.iter().all(|event| event.error.is_none())
}

impl Session {
    /// Ends in the exported world, and gives the one with the local events.
    fn both_passes(&mut self, sources: &Sources) -> World {
        let mut pass = FirstPass::default();
        drop(self.run_sources(sources, &mut pass));
        let (first, mut is_ok) = (self.world.clone(), have_no_error(&self.reports));
        let Some(restart) = pass.restart else { return first };
        self.rewind(restart);
        for (form, location, spans) in pass.forms {
            if !is_ok && !self.scope.keeps_going {
                break;
            }
            (self.location, self.spans) = (location, spans);
            let before = self.world.clone();
            if let Err(error) = self.second_pass(&first, |session| session.event(&form)) {
                self.rewind(before);
                if mem::take(&mut is_ok) || error.kind == ErrorKind::Interrupted {
                    self.file_report(self.blank_report(&form), Some(error));
                }
            }
        }
        first
    }

    /// Goes back to an earlier world, but for what `local` does not hide.
    pub(crate) fn rewind(&mut self, mut earlier: World) {
        earlier.lasting = self.world.lasting.clone();
        self.world = earlier;
    }

    /// Runs events again that ended in the world `first`. A claim that the first pass did not
    /// establish is proved like any other.
    pub(crate) fn second_pass<T>(
        &mut self,
        first: &World,
        work: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        let (first, outcome) = (Some(Arc::new(first.clone())), mem::take(&mut self.outcome));
        let again = |scope: &mut Scope| {
            (scope.first_pass, scope.is_quiet, scope.keeps_going) = (first, true, false);
        };
        let result = self.scoped(again, work);
        self.outcome = outcome;
        result.map_err(|error| match error.kind {
            ErrorKind::Interrupted => error,
            _ => error.note("this is in the second pass, where the local events are left out"),
        })
    }
}
