//! The REPL at a terminal: editing, history, completion and Ctrl-C.

use super::balance::Balance;
use super::{Repl, commands};
use crate::{Outcome, Verdict, completion, setup};
use clockstep_books::{Location, Options, World};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const HISTORY_LENGTH: usize = 2000;
/// Work that ignores so many presses of Ctrl-C is ended together with the program.
const PRESSES_TO_QUIT: usize = 5;

struct Assistant(World);

impl rustyline::completion::Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = completion::word_at(line, at).start;
        let prefix = &line[start..at];
        let names = if prefix.starts_with(':') && line[..start].trim().is_empty() {
            commands::names().filter(|name| name.starts_with(prefix)).map(String::from).collect()
        } else {
            completion::candidates(&self.0, prefix).into_iter().map(|(name, _)| name).collect()
        };
        Ok((start, names))
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let is_open = Balance::default().add(context.input()).is_open();
        Ok(if is_open { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl rustyline::hint::Hinter for Assistant {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Assistant {}
impl rustyline::Helper for Assistant {}

pub fn converse(mut repl: Repl, options: &Options) -> Outcome {
    let broken = |error: &dyn std::fmt::Display| setup::unusable(format!("the terminal: {error}"));
    let presses = Arc::new(AtomicUsize::new(0));
    let (counter, interrupt) = (presses.clone(), options.interrupt.clone());
    let on_press = move || {
        interrupt.store(true, Relaxed);
        if counter.fetch_add(1, Relaxed) + 1 == PRESSES_TO_QUIT {
            std::process::exit(130);
        }
    };
    ctrlc::set_handler(on_press).map_err(|error| broken(&error))?;

    let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true);
    let mut editor: Editor<Assistant, FileHistory> = (config.max_history_size(HISTORY_LENGTH))
        .and_then(|config| Editor::with_config(config.build()))
        .map_err(|error| broken(&error))?;
    // History is a convenience: the REPL works without a folder to keep it in.
    let folder = options.cache.as_ref().filter(|folder| std::fs::create_dir_all(folder).is_ok());
    let history = folder.map(|folder| folder.join("history"));
    let _ = history.as_ref().map(|file| editor.load_history(file));

    outln!("Clockstep {}. :help lists the commands.", env!("CARGO_PKG_VERSION"));
    while !repl.is_over {
        let world = repl.session.world();
        editor.set_helper(Some(Assistant(world.clone())));
        match editor.readline(&format!("{} !>", world.package().name())) {
            Ok(text) => {
                let _ = history.as_ref().map(|file| editor.append_history(file));
                presses.store(0, Relaxed);
                options.interrupt.store(false, Relaxed);
                repl.enter(&Location::new("<input>", &text), true);
            }
            Err(ReadlineError::Interrupted) => {}
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(broken(&error)),
        }
    }
    Ok(Verdict::Holds)
}
