//! Proving the theorems of one book at the same time.
//!
//! The book's events run in order, and each theorem is a debt while a worker searches for its proof
//! among the statements before it. If a search fails the book is run again, in order and with the
//! answers at hand, so the reports never depend on the number of workers.

use crate::checker::{lock, thread_builder};
use crate::prove::Search;
use crate::session::{Alarm, Outcome};
use crate::{Error, ErrorKind, Options, Result, Session};
use clockstep_kernel::{Term, Theorem};
use clockstep_prover::Proved;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

/// A shorter wait for the workers is no excuse for an event that ran out of time.
const NOTICEABLE: Duration = Duration::from_millis(100);

type Job = Box<dyn FnOnce() + Send>;

/// Threads that run jobs in the order given, until this is dropped.
pub(crate) struct Workers(mpsc::Sender<Job>);

impl Workers {
    /// `None` if the options leave nothing to do in parallel, or need every proof in one piece.
    pub fn new(options: &Options) -> Option<Workers> {
        if options.jobs < 2 || options.keep_proofs || options.prove_library || options.explains {
            return None;
        }
        let (sender, receiver) = mpsc::channel::<Job>();
        let receiver = Arc::new(Mutex::new(receiver));
        let spawn = |_: &usize| {
            let receiver = receiver.clone();
            let work =
                move || std::iter::from_fn(|| lock(&receiver).recv().ok()).for_each(|job| job());
            thread_builder(options).spawn(work).is_ok()
        };
        ((0..options.jobs.min(256)).filter(spawn).count() > 0).then_some(Workers(sender))
    }
}

/// A search, and what it found.
pub(crate) struct Answer {
    claim: Term,
    search: Search,
    /// The report that it belongs to, and the place for its warnings there.
    report: (usize, usize),
    /// `None` if it was given up, since an earlier one failed.
    result: Option<Result<Proved>>,
    warnings: Vec<String>,
    time: Duration,
}

/// Tells a search that its answer is no longer wanted.
#[derive(Clone)]
pub(crate) struct Ticket {
    number: usize,
    last_wanted: Arc<AtomicUsize>,
}

impl Ticket {
    pub fn is_void(&self) -> bool {
        self.number > self.last_wanted.load(Ordering::Relaxed)
    }
}

/// The searches of one book.
pub(crate) struct Batch {
    pending: Mutex<Vec<mpsc::Receiver<Answer>>>,
    answers: Mutex<Vec<Answer>>,
    count: AtomicUsize,
    last_wanted: Arc<AtomicUsize>,
    has_waited: AtomicBool,
    /// Stops the run ahead, which may be running code whose guards it only took to be verified.
    alarm: Alarm,
}

fn given_up() -> Error {
    Error::of_kind(ErrorKind::Interrupted, "an earlier proof has failed")
}

impl Batch {
    /// Waits for every search so far, and gives up the run ahead if one has failed.
    pub fn wait(&self) -> Result<()> {
        let (start, are_proved) = (Instant::now(), self.collect());
        self.has_waited.fetch_or(start.elapsed() > NOTICEABLE, Ordering::Relaxed);
        if are_proved {
            return Ok(());
        }
        self.last_wanted.store(0, Ordering::Relaxed);
        Err(given_up())
    }

    /// Whether all succeeded.
    fn collect(&self) -> bool {
        let mut answers = lock(&self.answers);
        answers.extend(lock(&self.pending).drain(..).filter_map(|it| it.recv().ok()));
        let is_outright = |result: &Result<Proved>| {
            result.as_ref().is_ok_and(|it| it.theorem.basis().assumptions().is_empty())
        };
        answers.len() == self.count.load(Ordering::Relaxed)
            && answers.iter().all(|it| it.result.as_ref().is_some_and(is_outright))
    }
}

/// How a session gets its proofs.
#[derive(Clone, Default)]
pub(crate) enum Schedule {
    #[default]
    InOrder,
    Ahead(Arc<Batch>),
    /// The answers to a run ahead, last first.
    Again(Arc<Mutex<Vec<Answer>>>),
}

impl Session {
    /// From now until they are [settled](Self::settle), searches are left to the workers.
    pub(crate) fn run_ahead(&mut self) {
        let last_wanted = Arc::new(AtomicUsize::new(usize::MAX));
        let (pending, answers, count, has_waited) = Default::default();
        let alarm = Alarm::new(Duration::MAX, self.world.stop.clone());
        self.world.stop = alarm.flag.clone();
        let batch = Batch { pending, answers, count, last_wanted, has_waited, alarm };
        self.schedule = Schedule::Ahead(Arc::new(batch));
    }

    /// Hands the search to a worker, if this is a run ahead. The theorem is a debt until then.
    pub(crate) fn defer(&mut self, claim: Term, search: &Search) -> Result<Option<Theorem>> {
        let (Schedule::Ahead(batch), Some(workers), false) =
            (&self.schedule, self.checker.workers(), self.scope.is_tentative)
        else {
            return Ok(None);
        };
        let number = batch.count.load(Ordering::Relaxed);
        let ticket = Ticket { number, last_wanted: batch.last_wanted.clone() };
        if ticket.is_void() {
            return Err(given_up());
        }
        let (sender, receiver) = mpsc::channel();
        let (ledger, promise) =
            (self.checker.ledger().clone(), self.checker.ledger().promised(claim));
        let (theorem, stop) = (promise.clone(), batch.alarm.flag.clone());
        let (mut search, report) =
            (search.clone(), (self.reports.len(), self.outcome.warnings.len()));
        let Options { timeout, interrupt, keep_going, progress, .. } =
            self.checker.options().clone();
        let event = self.outcome.progress.clone();
        let job = move || {
            progress.zip(event).into_iter().for_each(|(observer, event)| observer(&event));
            let alarm = timeout.map(|timeout| Alarm::new(timeout, interrupt.clone()));
            search.world.stop = alarm.as_ref().map_or(interrupt, |alarm| alarm.flag.clone());
            search.ticket = Some(ticket.clone());
            let (mut outcome, start) = (Outcome::default(), Instant::now());
            let result = (!ticket.is_void()).then(|| search.run(claim, &mut outcome));
            let result = result.filter(|_| !ticket.is_void());
            if !keep_going && result.as_ref().is_some_and(Result::is_err) {
                ticket.last_wanted.fetch_min(ticket.number, Ordering::Relaxed);
                stop.store(true, Ordering::Relaxed);
            }
            if let Some(Ok(proved)) = &result {
                ledger.repay(&promise, proved.theorem.clone());
            }
            let (warnings, time) = (outcome.warnings, start.elapsed());
            drop(sender.send(Answer { claim, search, report, result, warnings, time }));
        };
        batch.count.fetch_add(1, Ordering::Relaxed);
        lock(&batch.pending).push(receiver);
        Ok(workers.0.send(Box::new(job)).ok().map(|()| theorem))
    }

    /// What the run ahead found for this claim.
    pub(crate) fn answer(&mut self, claim: Term) -> Option<Result<Proved>> {
        let (Schedule::Again(answers), false) = (&self.schedule, self.scope.is_tentative) else {
            return None;
        };
        let mut answers = lock(answers);
        let place = answers.iter().rposition(|answer| answer.claim == claim)?;
        let mut answer = answers.remove(place);
        // A proof may have used a claim whose own search failed.
        if let Some(Ok(proved)) = &answer.result {
            self.checker.ledger().audit().basis(proved.theorem.basis())?;
        }
        self.outcome.warnings.append(&mut answer.warnings);
        self.outcome.time_elsewhere += answer.time;
        answer.result
    }

    /// Waits for the searches of a run ahead. Gives the schedule for another run, if this one
    /// does not count.
    pub(crate) fn settle(&mut self) -> Option<Schedule> {
        let Schedule::Ahead(batch) = std::mem::take(&mut self.schedule) else { return None };
        let are_proved = batch.collect();
        let mut answers = std::mem::take(&mut *lock(&batch.answers));
        answers.reverse();
        // An event may have run out of time only because it waited for the workers.
        let may_be_late = batch.has_waited.load(Ordering::Relaxed)
            && self.reports.iter().any(|report| report.error.is_some());
        if !are_proved || may_be_late {
            return Some(Schedule::Again(Arc::new(Mutex::new(answers))));
        }
        for Answer { search, report: (index, place), result, warnings, time, .. } in answers {
            if let Some(Ok(proved)) = result {
                self.remember(&search, &proved, &warnings);
            }
            if let Some(report) = self.reports.get_mut(index) {
                let place = place.min(report.warnings.len());
                report.warnings.splice(place..place, warnings);
                report.time += time;
            }
        }
        None
    }
}
