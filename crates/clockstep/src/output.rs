//! Writing to the terminal or a pipe. Colour is dropped where it would not show.

use anstyle::{AnsiColor, Style};
use std::fmt;
use std::io::{ErrorKind, Write};

pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::BrightRed.on_default().bold();
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub const STRONG: Style = Style::new().bold();

/// Writes a line to standard output.
macro_rules! outln {
    ($($part:tt)*) => { $crate::output::out(format_args!($($part)*)) };
}

/// Writes a line to standard error.
macro_rules! errln {
    ($($part:tt)*) => { $crate::output::err(format_args!($($part)*)) };
}

pub fn out(line: fmt::Arguments) {
    finish(anstream::stdout().write_all(format!("{line}\n").as_bytes()));
}

/// Writes results that must reach a pipe byte for byte, control characters included.
pub fn verbatim(text: &str) {
    verbatim_bytes(text.as_bytes());
}

pub fn verbatim_bytes(bytes: &[u8]) {
    let mut out = std::io::stdout();
    finish(out.write_all(bytes).and_then(|()| out.flush()));
}

pub fn err(line: fmt::Arguments) {
    // There is nowhere left to complain to.
    let _ = anstream::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Work whose results cannot be delivered ends, and never as a success.
fn finish(written: std::io::Result<()>) {
    if let Err(error) = written {
        if error.kind() != ErrorKind::BrokenPipe {
            errln!("{BAD}error{BAD:#}: cannot write the output: {error}");
        }
        std::process::exit(crate::Verdict::Unusable as i32);
    }
}

pub fn count_of(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
