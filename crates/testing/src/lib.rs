//! What the tests of several crates share.

use std::io::Write;
use std::{env, io, thread};

/// Ends the test if one of these programs is not installed, and says so by name.
///
/// With `CLOCKSTEP_SKIP_NO_TEST` set, as in CI, the test fails instead.
#[macro_export]
macro_rules! needs {
    ($($program:expr),+) => {
        if $($crate::skipped_for_want_of($program))||+ {
            return;
        }
    };
}

#[doc(hidden)]
pub fn skipped_for_want_of(program: &str) -> bool {
    let file = format!("{program}{}", env::consts::EXE_SUFFIX);
    let path = env::var_os("PATH").unwrap_or_default();
    if env::split_paths(&path).any(|folder| folder.join(&file).is_file()) {
        return false;
    }
    assert!(env::var_os("CLOCKSTEP_SKIP_NO_TEST").is_none(), "this test needs `{program}`");
    // The harness would hide what `eprintln!` writes for a test that does not fail.
    let test = thread::current().name().unwrap_or("a test").to_owned();
    let line = format!("SKIPPED {test}: it needs `{program}`, which is not on the PATH\n");
    io::stderr().write_all(line.as_bytes()).expect("a skipped test must be reported");
    true
}
