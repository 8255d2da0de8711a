pub mod json;
mod turns;
mod watch;

use crate::file_kind::{self, Kind};
use crate::output::{BAD, GOOD, count_of, verbatim};
use crate::setup::{self, Progress};
use crate::{Outcome, Verdict, diagnostics, languages};
use clockstep_books::certificate::{self, Context};
use clockstep_books::{Checker, Error, FileReport, Options, Status};
use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use turns::Turns;

/// Prove every theorem of some files
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  clockstep check factorial.lisp
  clockstep check --keep-going --report report.html books/
  clockstep check --watch factorial.lisp
  clockstep check --certificate factorial.cert factorial.lisp")]
pub struct Args {
    /// Files (.lisp, .events, .java, .vmk), or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print a line of JSON for each event and each file
    #[arg(long)]
    json: bool,
    /// Assume a theorem whose proof fails, and go on
    #[arg(long, short)]
    keep_going: bool,
    /// Prove the named files again although they are cached
    #[arg(long)]
    force: bool,
    /// How many proofs to search for at once [default: the number of cores]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Give up on an event after this long
    #[arg(long, value_name = "SECS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Let skip-proofs, defaxiom and libraries' unproved lemmas pass; they are listed all the same
    #[arg(long)]
    allow_assumptions: bool,
    /// Write every proof, down to the axioms, for `recheck`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write a page of HTML with each event's verdict, time and goals
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Check again whenever a file changes
    #[arg(long)]
    watch: bool,
    /// Be one round of --watch
    #[arg(long, hide = true)]
    once: bool,
    /// Take nothing from the cache or the bundled library on trust: prove all that is included
    #[arg(long, hide = true)]
    prove_library: bool,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let parsed = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    parsed.filter(|time| !time.is_zero()).ok_or("it must be a positive number of seconds")
}

impl Args {
    fn options(&self) -> Options {
        let mut options = setup::options();
        options.keep_going = self.keep_going;
        options.force = self.force || self.report.is_some();
        options.explains = self.report.is_some();
        options.jobs = self.jobs.map_or(options.jobs, usize::from);
        options.timeout = self.timeout;
        options.allow_assumptions = self.allow_assumptions;
        options.keep_proofs = self.certificate.is_some();
        options.prove_library = self.prove_library || self.certificate.is_some();
        options
    }
}

pub fn run(args: Args) -> Outcome {
    if args.watch && !args.once { watch::forever(&args) } else { once(&args) }
}

fn once(args: &Args) -> Outcome {
    let files = languages::files(&args.paths)?;
    for output in [&args.certificate, &args.report].into_iter().flatten() {
        refuse_overwriting(output, &files)?;
    }
    let mut options = args.options();
    let turns = Arc::new(Turns::new(&files, Progress::watching(&mut options)));
    let checker = Checker::new(options);
    if !args.json {
        let turns = turns.clone();
        checker.on_output(move |file, text| turns.print(file, text));
    }
    let (mut verdicts, mut reports, mut unread) = (Vec::new(), Vec::new(), Vec::new());
    let mut told = HashSet::new();
    check_each(&checker, &files, |path, result| {
        turns.end(|has_printed| match &result {
            _ if args.json => json::show(path, &result),
            Ok(report) => show(report, has_printed, &mut told),
            Err(error) => errln!("{}", diagnostics::error(error)),
        });
        verdicts.push(result.as_ref().map_or_else(Verdict::of_error, |it| Verdict::of(it.ok)));
        unread.extend(result.as_ref().err().cloned());
        reports.extend(result.ok().filter(|_| args.certificate.is_some() || args.report.is_some()));
    });
    turns.progress.end();
    // The system takes the memory back faster than it could be freed.
    std::mem::forget(checker);

    let failures = verdicts.iter().filter(|&&verdict| verdict != Verdict::Holds).count();
    if files.len() > 1 && !args.json {
        outln!(
            "{}: {} ok, {failures} failed",
            count_of(files.len(), "file"),
            files.len() - failures
        );
    }
    if let Some(path) = &args.report {
        setup::save(path, crate::report::page(&reports, &unread).as_bytes())?;
    }
    match &args.certificate {
        Some(path) if failures == 0 => certify(path, &reports)?,
        Some(path) => errln!("{} is not written, as not everything holds", path.display()),
        None => {}
    }
    Ok(verdicts.into_iter().max().unwrap_or(Verdict::Holds))
}

/// `--certificate *.lisp` would take the first book for the file to write.
fn refuse_overwriting(output: &Path, files: &[PathBuf]) -> Result<(), Error> {
    let is_input = |file: &PathBuf| file.canonicalize().ok() == output.canonicalize().ok();
    if output.exists() && (languages::is_source(output) || files.iter().any(is_input)) {
        return Err(setup::unusable(format!(
            "{} is a source file, not to be overwritten",
            output.display()
        )));
    }
    Ok(())
}

/// Gives the results in the order of the files, however many jobs there are.
fn check_each(
    checker: &Checker,
    files: &[PathBuf],
    mut each: impl FnMut(&Path, Result<FileReport, Error>),
) {
    let fits = |path: &Path| file_kind::expect(path, &[Kind::checked_as(path)]);
    let is_book = |path: &Path| languages::of(path).is_none() && fits(path).is_ok();
    for run in files.chunk_by(|a, b| is_book(a) && is_book(b)) {
        let path = &run[0];
        match languages::of(path) {
            _ if let Err(error) = fits(path) => each(path, Err(error)),
            None => checker.check_files(run, &mut each),
            Some(language) => each(
                path,
                setup::read_text(path).map(|text| (language.check)(checker, path, &text)),
            ),
        }
    }
}

/// `told` holds the faults shown so far. One in an included book is shown once.
fn show(report: &FileReport, has_printed: bool, told: &mut HashSet<String>) {
    for event in &report.events {
        if let Some(error) = &event.error
            && !told.insert(format!("{:?} {}", error.location, error.message))
            && error.is_inherited
        {
            let mut brief = Error::new("an included book fails, as shown above");
            brief.location = Some(event.location.clone());
            errln!("{}\n", diagnostics::error(&brief));
            continue;
        }
        diagnostics::of_event(event).for_each(|text| errln!("{text}"));
        if let Some(value) = event.value.as_ref().filter(|_| !has_printed) {
            verbatim(&format!("{value}\n"));
        }
    }
    for assumption in &report.assumptions {
        outln!("{}", diagnostics::assumption(assumption));
    }
    let (style, verdict) = if report.ok { (GOOD, "ok") } else { (BAD, "failed") };
    outln!("{style}{verdict}{style:#} {}: {}", report.path.display(), summary(report));
}

/// What became of a file's events, in a few words.
pub fn summary(report: &FileReport) -> String {
    let events = || report.events.iter().filter(|event| event.kind != "eval");
    let count = |status| events().filter(|event| event.status == status).count();
    let is_theorem = |kind: &str| matches!(kind, "defthm" | "defthmd" | "thm" | "prove-lemma");
    let proved = events().filter(|it| it.status == Status::Ok && is_theorem(&it.kind)).count();
    let errors = report.events.iter().filter(|event| event.error.is_some()).count();

    let mut parts = vec![count_of(events().count(), "event")];
    parts.extend((proved > 0).then(|| count_of(proved, "theorem") + " proved"));
    parts.extend((errors > 0).then(|| count_of(errors, "error")));
    parts.extend(
        (count(Status::Assumed) > 0).then(|| format!("{} assumed", count(Status::Assumed))),
    );
    let aside = match report.ok {
        true if report.cached => " (cached)",
        false if errors == 0 && !report.assumptions.is_empty() => {
            " (--allow-assumptions accepts what is assumed)"
        }
        _ => "",
    };
    parts.join(", ") + aside
}

fn certify(path: &Path, reports: &[FileReport]) -> Result<(), Error> {
    let (mut claims, mut package) = (Vec::new(), clockstep_syntax::acl2_package());
    let mut seen = HashSet::new();
    for report in reports {
        let lack = format!("no certificate can be written for {}", report.path.display());
        let world = report.world.as_ref().ok_or_else(|| Error::unsupported(lack))?;
        let file = report.events.last().map_or("", |event| &event.location.file);
        let own = certificate::claims(world, file).into_iter();
        claims.extend(own.filter(|(name, theorem)| {
            seen.insert((*name, theorem.term(), theorem.basis().assumptions().len()))
        }));
        package = world.package();
    }
    let bytes = certificate::write(&claims, &package, &Context::default());
    setup::save(path, &bytes.map_err(|error| Error::new(error.to_string()))?)
}
