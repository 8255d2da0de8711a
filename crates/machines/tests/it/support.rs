//! Sessions that share one prelude, the example books, and a seeded source of choices.

use clockstep_books::{Checker, Error, EventReport, Options, Session};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

pub static CHECKER: LazyLock<Checker> = LazyLock::new(|| {
    Checker::new(Options { extensions: clockstep_machines::extensions(), ..Options::default() })
});

/// Proofs are deep, and so is the freeing of them.
pub fn with_deep_stack(test: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(1 << 30).spawn_scoped(scope, test);
        thread.unwrap().join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    });
}

pub fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples").join(name)
}

pub fn first_error(reports: Vec<EventReport>) -> Option<Error> {
    reports.into_iter().find_map(|report| report.error)
}

pub fn accept(session: &mut Session, text: &str) {
    if let Some(error) = first_error(session.run_text("test.lisp", text)) {
        panic!("{error}");
    }
}

pub fn refuse(session: &Session, text: &str) -> Error {
    first_error(session.clone().run_text("test.lisp", text))
        .unwrap_or_else(|| panic!("accepted: {text}"))
}

pub fn session_after(text: &str) -> Session {
    let mut session = CHECKER.session().unwrap();
    accept(&mut session, text);
    session
}

pub fn m1_session() -> Session {
    session_after("(include-book \"m1/verify\" :dir :clockstep) (in-package \"M1\")")
}

/// The printed value of an expression.
pub fn value(session: &Session, text: &str) -> String {
    let world = session.world();
    world.printer().print(&world.evaluate(&world.read(text).unwrap()[0], false).unwrap())
}
