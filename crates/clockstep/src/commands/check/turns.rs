//! What files print while they are checked. The first whose report is still due prints at once, and
//! the others wait their turn, so the order is the same for any number of jobs.

use crate::setup::Progress;
use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The most bytes that wait for one file's turn.
const HELD_SIZE: usize = 16 << 20;

#[derive(Default)]
struct Held {
    text: String,
    is_cut: bool,
}

struct State {
    due: VecDeque<PathBuf>,
    /// Has an entry for each file that has printed.
    held: HashMap<PathBuf, Held>,
}

pub struct Turns {
    state: Mutex<State>,
    pub progress: Progress,
}

impl Turns {
    pub fn new(files: &[PathBuf], progress: Progress) -> Turns {
        let state = State { due: files.iter().cloned().collect(), held: HashMap::new() };
        Turns { state: Mutex::new(state), progress }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn print(&self, file: &Path, text: &str) {
        let mut state = self.state();
        let is_due = state.due.front().is_some_and(|due| due == file);
        let held = state.held.entry(file.into()).or_default();
        if is_due {
            self.progress.print(text);
        } else if !held.is_cut && held.text.len() < HELD_SIZE {
            held.text += text;
        } else {
            held.is_cut = true;
        }
    }

    /// Ends a file's turn with its report. `show` is told whether the file has printed its values.
    pub fn end(&self, show: impl FnOnce(bool)) {
        let State { due, held } = &mut *self.state();
        let has_printed = due.pop_front().and_then(|file| held.remove(&file)).is_some();
        self.progress.aside(|| show(has_printed));
        if let Some(Held { text, is_cut }) = due.front().and_then(|next| held.get_mut(next)) {
            self.progress.print(&std::mem::take(text));
            if *is_cut {
                self.progress
                    .print("\n[some output is left out: check this file alone to see it]\n");
            }
        }
    }
}
