//! What every command starts from: options, threads, files, and a net under faults.

use clockstep_books::{Error, ErrorKind, Options};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal, Read};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::{fs, path::Path, time::Duration};

/// Freeing a deep proof recurses. The memory is reserved, and touched only as needed.
const STACK_SIZE: usize = 1 << 30;
const MAX_FILE_SIZE: u64 = 1 << 30;

/// What the latest panic said, and where.
static FAULT: Mutex<String> = Mutex::new(String::new());

/// The options that the environment gives, with every extension of the language.
pub fn options() -> Options {
    let mut options = Options::from_env();
    options.jobs = thread::available_parallelism().map_or(1, usize::from);
    options.extensions.extend(clockstep_machines::extensions());
    options.extensions.push(clockstep_nqthm::extension());
    options
}

pub fn spawn(work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>, Error> {
    let size = clockstep_eval::share_of_memory(STACK_SIZE, 16);
    let thread = thread::Builder::new().stack_size(size).spawn(work);
    thread.map_err(|error| unusable(format!("cannot reserve memory for a thread's stack: {error}")))
}

/// A call of this program. The kernel never frees a term, so a command that runs for ever has its
/// work done by processes that do not.
pub fn this_program() -> io::Result<std::process::Command> {
    // This name holds even after the program's file has been replaced.
    let running = Path::new("/proc/self/exe");
    let path = if running.exists() { running.into() } else { std::env::current_exe()? };
    Ok(std::process::Command::new(path))
}

/// Leaves it to [`guarded`] to tell of a panic.
pub fn silence_panics() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if std::env::var_os("CLOCKSTEP_BACKTRACE").is_some() {
            usual(info);
        }
        // A scope's own panic only repeats that one of its threads had one.
        if let (Ok(mut fault), Some(place)) = (FAULT.lock(), info.location())
            && fault.is_empty()
        {
            *fault = format!("{} ({place})", info.payload_as_str().unwrap_or_default());
        }
    }));
}

/// Turns a fault in this program into an error, so that a session or an editor can go on.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Error> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|_| {
        let fault = FAULT.lock().map(|mut fault| std::mem::take(&mut *fault)).unwrap_or_default();
        Error::new(format!("internal error: {fault}"))
            .note("this is a fault in Clockstep, not in your input; nothing was accepted by it")
    })
}

/// An error that ends the program with status 2.
pub fn unusable(message: String) -> Error {
    Error::of_kind(ErrorKind::Unreadable, message)
}

/// The bytes of a file, or of standard input for `-`.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let read = || {
        let source: Box<dyn Read> =
            if path == "-" { Box::new(io::stdin()) } else { Box::new(fs::File::open(path)?) };
        let mut bytes = Vec::new();
        match source.take(MAX_FILE_SIZE).read_to_end(&mut bytes)? as u64 {
            MAX_FILE_SIZE => Err(io::Error::other("it is larger than 1 GB")),
            _ => Ok(bytes),
        }
    };
    read().map_err(|error| unusable(format!("cannot read {}: {error}", path.display())))
}

/// The text of a file, in whatever encoding it was saved.
pub fn read_text(path: &Path) -> Result<String, Error> {
    read_bytes(path).map(|bytes| clockstep_syntax::decode(&bytes))
}

/// Writes a file whole or not at all.
pub fn save(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    clockstep_books::certificate::save(path, bytes)
        .map_err(|error| unusable(format!("cannot write {}: {error}", path.display())))
}

/// A line on the terminal that names the event at hand. Elsewhere it shows nothing.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn watching(options: &mut Options) -> Progress {
        if !io::stderr().is_terminal() {
            return Progress(ProgressBar::hidden());
        }
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
        let line = ProgressBar::new_spinner()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        line.enable_steady_tick(Duration::from_millis(120));
        let shown = line.clone();
        options.progress = Some(Arc::new(move |event| {
            let name = event.name.as_deref().unwrap_or_default();
            shown.set_message(format!("{}: {} {name}", event.location.file, event.kind));
        }));
        Progress(line)
    }

    /// Takes the line away while `print` runs.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }

    /// Writes a program's own output.
    pub fn print(&self, text: &str) {
        // The line would be drawn over an unfinished one.
        if !text.is_empty() && !text.ends_with('\n') {
            self.end();
        }
        self.aside(|| crate::output::verbatim(text));
    }

    /// Takes the line away for good.
    pub fn end(&self) {
        self.0.finish_and_clear();
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.end();
    }
}
