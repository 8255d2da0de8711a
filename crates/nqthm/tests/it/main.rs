mod events;
mod logic;
mod notation;

use clockstep_books::{Checker, Error, EventReport, Options, Session};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

fn options() -> Options {
    let mut options = Options::default();
    options.extensions.push(clockstep_nqthm::extension());
    options
}

fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let builder = std::thread::Builder::new().stack_size(1 << 30);
    std::thread::scope(|scope| builder.spawn_scoped(scope, work).unwrap().join().unwrap())
}

/// A session with the events of a script, which must all be accepted.
#[derive(Clone)]
struct Script(Session);

impl Script {
    fn new(text: &str) -> Script {
        static GROUND_ZERO: LazyLock<Script> = LazyLock::new(|| {
            let mut script = Script(on_large_stack(|| Checker::new(options()).session().unwrap()));
            script.accepts("(boot-strap nqthm)");
            script
        });
        let mut script = GROUND_ZERO.clone();
        script.accepts(text);
        script
    }

    fn run(&mut self, text: &str) -> Vec<EventReport> {
        on_large_stack(|| self.0.run_text("script.events", text))
    }

    #[track_caller]
    fn accepts(&mut self, text: &str) -> Vec<EventReport> {
        let reports = self.run(text);
        if let Some(error) = reports.iter().find_map(|report| report.error.as_ref()) {
            panic!("{error}\nin {text}");
        }
        reports
    }

    #[track_caller]
    fn refuses(&self, text: &str) -> Error {
        let error = self.clone().run(text).into_iter().find_map(|report| report.error);
        error.unwrap_or_else(|| panic!("accepted: {text}"))
    }

    #[track_caller]
    fn value(&mut self, term: &str) -> String {
        self.accepts(term).remove(0).value.unwrap()
    }
}
