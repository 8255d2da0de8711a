use clockstep_books::{Checker, Error, EventReport, FileReport, Options, Session, Status};
use std::path::PathBuf;
use std::sync::LazyLock;
use std::{fs, thread};

pub static CHECKER: LazyLock<Checker> = LazyLock::new(|| Checker::new(Options::default()));

pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|threads| {
        let worker = thread::Builder::new().stack_size(1 << 30).spawn_scoped(threads, work);
        worker.unwrap().join().unwrap()
    })
}

pub fn run(text: &str) -> (Session, Vec<EventReport>) {
    with_large_stack(|| {
        let mut session = CHECKER.session().unwrap_or_else(|error| panic!("{error}"));
        let reports = session.run_text("test.lisp", text);
        (session, reports)
    })
}

pub fn first_error(reports: &[EventReport]) -> Option<&Error> {
    reports.iter().find_map(|report| report.error.as_ref())
}

#[track_caller]
pub fn accepts(text: &str) -> Vec<EventReport> {
    let (_, reports) = run(text);
    if let Some(error) = first_error(&reports) {
        panic!("{text}\n{error}");
    }
    assert!(reports.iter().all(|report| report.status == Status::Ok), "{text}");
    reports
}

#[track_caller]
pub fn assert_fails(reports: &[EventReport], reason: &str) -> Error {
    let Some(error) = first_error(reports) else { panic!("accepted, in place of: {reason}") };
    assert!(error.to_string().contains(reason), "expected: {reason}\nfound: {error}");
    error.clone()
}

#[track_caller]
pub fn refuses(text: &str, reason: &str) -> Error {
    assert_fails(&run(text).1, reason)
}

/// The text is accepted with `good` in place of `???`, and refused with `bad`.
#[track_caller]
pub fn twins(text: &str, good: &str, bad: &str, reason: &str) {
    accepts(&text.replace("???", good));
    refuses(&text.replace("???", bad), reason);
}

/// The printed value of the last form.
#[track_caller]
pub fn value(text: &str) -> String {
    accepts(text).pop().and_then(|report| report.value).expect("a value")
}

/// Books in a temporary folder, with a cache of their own.
pub struct Shelf(tempfile::TempDir);

impl Shelf {
    pub fn new(files: &[(&str, &str)]) -> Shelf {
        let shelf = Shelf(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| shelf.write(name, text));
        shelf
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// Makes a link to a folder, or points it elsewhere.
    pub fn link(&self, name: &str, target: &str) {
        drop(fs::remove_file(self.path(name)));
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
    }

    pub fn options(&self) -> Options {
        Options { cache: Some(self.path("cache")), ..Options::default() }
    }

    /// Checks a book in a run of its own.
    pub fn check_with(&self, name: &str, options: Options) -> FileReport {
        with_large_stack(|| Checker::new(options).check_file(&self.path(name)).unwrap())
    }

    pub fn check(&self, name: &str) -> FileReport {
        self.check_with(name, self.options())
    }

    #[track_caller]
    pub fn accepts(&self, name: &str) -> FileReport {
        let report = self.check(name);
        assert!(
            report.ok,
            "{}",
            first_error(&report.events).map_or(String::new(), Error::to_string)
        );
        report
    }

    #[track_caller]
    pub fn refuses(&self, name: &str, reason: &str) -> Error {
        let report = self.check(name);
        assert!(!report.ok);
        assert_fails(&report.events, reason)
    }
}
