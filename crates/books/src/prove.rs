//! Asking the prover, and explaining its failures.

use crate::explain::Lookout;
use crate::forms::items;
use crate::hints::Hints;
use crate::host::Services;
use crate::session::Outcome;
use crate::{Checkpoint, Error, ErrorKind, Result, Session, World};
use clockstep_kernel::{Term, Theorem, Value};
use clockstep_prover::{Failure, Goal, Options, Proved, Reason};
use clockstep_syntax::acl2;

/// How many checkpoints to show from before induction, and from under it.
const CHECKPOINTS_SHOWN: usize = 3;

/// A checkpoint with more nodes than this is abbreviated.
const LARGE: u32 = 3_000;

/// All that a search for a proof depends on.
#[derive(Clone)]
pub(crate) struct Search {
    pub world: World,
    /// What is to be proved, as the subject of a sentence.
    pub subject: String,
    /// What a counterexample shows, as a clause.
    pub refuted: &'static str,
    pub hints: Value,
    pub otf: bool,
    keeps_proofs: bool,
    /// Whether to record the goals.
    pub explains: bool,
    /// Whether the user will see a failure, so that it is worth looking into.
    pub advises: bool,
    /// Whether to warn if the hypotheses contradict each other.
    pub wants_substance: bool,
    pub watch: crate::watch::Watch,
    pub ticket: Option<crate::parallel::Ticket>,
}

impl Session {
    pub(crate) fn search(
        &self,
        subject: String,
        hints: Option<&Value>,
        otf: Option<&Value>,
    ) -> Search {
        Search {
            world: self.world.clone(),
            subject,
            refuted: "it is false",
            hints: hints.cloned().unwrap_or(Value::NIL),
            otf: otf.is_some_and(|flag| !flag.is_nil()),
            keeps_proofs: self.checker.options().keep_proofs,
            explains: self.checker.options().explains,
            wants_substance: false,
            watch: self.watch.clone(),
            ticket: None,
            advises: !self.scope.is_tentative && !self.is_lenient && !self.is_in_library(),
        }
    }

    /// Lends the services that this world's rules need, to a front end that calls the prover itself.
    pub fn with_host<T>(&self, work: impl FnOnce(&dyn clockstep_prover::Host) -> T) -> T {
        work(&Services::new(&self.search(String::new(), None, None)))
    }

    pub(crate) fn prove(&mut self, search: &Search, formula: Term) -> Result<Theorem> {
        let result = search.run(formula, &mut self.outcome);
        result.map(|proved| proved.theorem).map_err(|error| self.explain_stop(error))
    }
}

impl Search {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.checker.packages = self.world.packages().clone();
        options.checker.keeps_proofs = self.keeps_proofs;
        options.otf = self.otf;
        options.nonlinear = self.world.defaults.nonlinear;
        options.step_limit = self.world.defaults.step_limit;
        options
    }

    /// The one call of the prover.
    fn ask(&self, formula: Term, options: &Options, host: &Services<'_>) -> Result<Proved> {
        host.lookout.replace(Lookout::on(formula));
        let result = clockstep_prover::prove(self.world.database(), formula, options, host);
        let refutation = host.lookout.borrow_mut().finish();
        result.map_err(|failure| {
            host.take_error()
                .unwrap_or_else(|| self.diagnose((formula, options, host), failure, refutation))
        })
    }

    pub fn run(&self, formula: Term, outcome: &mut Outcome) -> Result<Proved> {
        let defaults = self.world.table(acl2("DEFAULT-HINTS-TABLE"));
        let forms: Vec<&Value> =
            items(&self.hints)?.into_iter().chain(defaults.car().cdr().iter()).collect();
        let mut branch = 0;
        loop {
            let (mut hints, host, mut options) =
                (Hints::new(self, branch), Services::new(self), self.options());
            for &form in &forms {
                match form.car().as_text() {
                    Some(goal) => options
                        .hints
                        .push((goal, hints.hint(form.cdr()).map_err(|it| it.about(form))?)),
                    None if form.is_nil() => {}
                    None => host.add_computed_hint(form, None).map_err(|it| it.about(form))?,
                }
            }
            let mut result = self.ask(formula, &options, &host);
            branch += 1;
            if hints.has_more_branches
                && result
                    .as_ref()
                    .is_err_and(|it| it.kind == ErrorKind::Unproved && it.counterexample.is_empty())
            {
                continue;
            }
            if self.explains {
                let report = host.lookout.borrow_mut().take_report(&self.subject, result.is_ok());
                outcome.explanation.proofs.push(report);
            }
            let warnings = &mut outcome.warnings;
            warnings.extend(self.watch.account(&self.world, &host.lookout.borrow().trials));
            warnings.extend(result.as_ref().ok().and_then(|it| self.vacuity(it, &options, &host)));
            warnings.append(&mut hints.warnings);
            for hint in hints.unsupported {
                let note =
                    format!("{hint} hints are not supported, so the proof was tried without");
                match &mut result {
                    Err(error)
                        if error.kind == ErrorKind::Unproved && error.counterexample.is_empty() =>
                    {
                        error.kind = ErrorKind::Unsupported;
                        error.notes.push(note);
                    }
                    _ => warnings.push(note),
                }
            }
            return result;
        }
    }

    /// Proves a formula that a hint refers to, in the theory from outside the hint.
    pub fn side_lemma(&self, formula: Term) -> Result<Theorem> {
        let proved = self.ask(formula, &self.options(), &Services::new(self));
        Ok(proved
            .map_err(|error| error.note("this is in the proof of a lemma that a hint states"))?
            .theorem)
    }

    pub(crate) fn explain(&self, failure: &Failure) -> Error {
        let subject = &self.subject;
        let mut error = match &failure.reason {
            Reason::Stopped => return Error::of_kind(ErrorKind::Interrupted, "interrupted"),
            Reason::BadHint(why) => {
                Error::new(format!("a hint for {subject} does not apply: {why}"))
            }
            Reason::OutOfSteps => Error::of_kind(
                ErrorKind::Budget,
                format!("the proof of {subject} ran out of steps"),
            ),
            Reason::RewriteLoop(runes) => {
                let printer = self.world.printer();
                let runes: Vec<_> =
                    runes.iter().map(|&it| printer.print(&self.world.rune_form(it))).collect();
                let message =
                    format!("rewriting loops in the proof of {subject}, with {}", runes.join(", "));
                Error::of_kind(ErrorKind::Unproved, message).note("disable one of these rules")
            }
            Reason::Kernel(refusal) => {
                let message = format!("the kernel refuses the proof of {subject}: {refusal}");
                Error::of_kind(ErrorKind::Unproved, message).note("this is a fault in the prover")
            }
            Reason::False => Error::of_kind(ErrorKind::Unproved, format!("cannot prove {subject}"))
                .note("a goal simplifies to NIL"),
            _ => Error::of_kind(ErrorKind::Unproved, format!("cannot prove {subject}")),
        };
        for goals in [&failure.checkpoints, &failure.under_induction] {
            error
                .checkpoints
                .extend(goals.iter().take(CHECKPOINTS_SHOWN).map(|it| checkpoint(&self.world, it)));
        }
        match failure.checkpoints.len() + failure.under_induction.len() - error.checkpoints.len() {
            0 => error,
            hidden => {
                error.note(format!("not shown: {}", crate::forms::count_of(hidden, "checkpoint")))
            }
        }
    }
}

fn checkpoint(world: &World, goal: &Goal) -> Checkpoint {
    let is_large = goal.clause.iter().any(|literal| literal.size() > LARGE);
    let printer =
        if is_large { world.printer().abbreviate(7, 20) } else { world.printer().within(1 << 18) };
    let text = printer.pretty(&world.untranslate_clause(&goal.clause));
    Checkpoint { goal: goal.name.clone(), text, literals: goal.clause.clone() }
}
