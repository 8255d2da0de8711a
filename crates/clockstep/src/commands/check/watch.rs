//! Checks again whenever a file changes. The cache makes each round cost only what changed.

use super::Args;
use crate::{Outcome, languages, setup};
use clockstep_books::Checker;
use std::collections::BTreeMap;
use std::io::{IsTerminal, stdout};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

const PAUSE: Duration = Duration::from_millis(150);
const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

type Stamps = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

pub fn forever(args: &Args) -> Outcome {
    let checker = Checker::new(setup::options());
    loop {
        let named = languages::files(&args.paths).unwrap_or_default();
        let books = named.into_iter().filter(|path| languages::of(path).is_none());
        let graph = crate::commands::deps::graph(&checker, books.collect());
        let needed: Vec<PathBuf> = graph.into_values().flatten().flatten().collect();
        // Taken before the check, so that a change made during it is not missed.
        let before = stamps(args, &needed);
        if stdout().is_terminal() {
            crate::output::verbatim(CLEAR_SCREEN);
        }
        let round = |mut this: std::process::Command| {
            this.args(["check", "--once"]).args(std::env::args_os().skip(2)).status()
        };
        (setup::this_program().and_then(round))
            .map_err(|error| setup::unusable(format!("cannot start a check: {error}")))?;
        errln!("watching for changes; Ctrl-C stops");
        while stamps(args, &needed) == before {
            std::thread::sleep(PAUSE);
        }
        // An editor may save in several steps.
        std::thread::sleep(PAUSE / 3);
    }
}

fn stamps(args: &Args, needed: &[PathBuf]) -> Stamps {
    let named = languages::files(&args.paths).unwrap_or_default();
    let stamp = |path: PathBuf| {
        let found = path.metadata().ok().and_then(|it| Some((it.modified().ok()?, it.len())));
        (path, found)
    };
    named.into_iter().chain(needed.iter().cloned()).map(stamp).collect()
}
