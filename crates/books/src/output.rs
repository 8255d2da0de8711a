//! What events print, passed on as it is made or kept for their reports.

use crate::checker::lock;
use crate::parallel::Schedule;
use crate::{Error, ErrorKind, Result, Session};
use clockstep_eval::{Output, unless_interrupted};
use clockstep_kernel::Value;
use clockstep_syntax::Printer;
use std::sync::{Arc, Mutex};

/// The most bytes of one event's output that its report keeps.
const KEPT_SIZE: usize = 1 << 20;
/// The most characters in the text of a value.
const VALUE_SIZE: usize = 1 << 26;
/// A value with a longer text takes a noticeable time to print, and is not laid out.
const LONG: usize = 1 << 18;

#[derive(Default)]
struct Position {
    /// How many texts this run of the events has made, and how many have been passed on.
    made: usize,
    sent: usize,
    is_mid_line: bool,
}

/// Where a session's output goes.
pub(crate) struct Sink {
    receiver: Box<dyn Fn(&str) + Send + Sync>,
    position: Mutex<Position>,
}

impl Sink {
    pub fn new(receiver: impl Fn(&str) + Send + Sync + 'static) -> Arc<Sink> {
        Arc::new(Sink { receiver: Box::new(receiver), position: Mutex::default() })
    }

    /// The events are run again, and what they have printed is not to be repeated.
    pub fn rewind(&self) {
        let mut position = lock(&self.position);
        (position.made, position.is_mid_line) = (0, false);
    }
}

impl Session {
    /// Gives `receiver` what `cw` and `trace$` print as they go, and each event's
    /// [value](crate::EventReport::value) as a line. The reports still hold both.
    pub fn on_output(&mut self, receiver: impl Fn(&str) + Send + Sync + 'static) {
        self.sink = Some(Sink::new(receiver));
    }

    fn print(&self, text: &str) {
        let Some(sink) = self.sink.as_ref().filter(|_| !text.is_empty()) else { return };
        // Run in order, a book would not have come this far after a failed proof.
        if matches!(&self.schedule, Schedule::Ahead(batch) if batch.wait().is_err()) {
            return;
        }
        let mut position = lock(&sink.position);
        (position.made, position.is_mid_line) = (position.made + 1, !text.ends_with('\n'));
        if position.made > position.sent {
            position.sent = position.made;
            (sink.receiver)(text);
        }
    }

    /// Prints the value of an event, if it has one, and ends the line.
    pub(crate) fn end_output(&self, value: Option<&str>) {
        let Some(sink) = &self.sink else { return };
        let is_mid_line = lock(&sink.position).is_mid_line;
        if value.is_some() || is_mid_line {
            self.print(&format!("{}\n", value.unwrap_or_default()));
        }
    }

    /// Runs an evaluation with a listener for its output. Gives the start of that with the result.
    pub(crate) fn listening<T>(
        &self,
        evaluate: impl FnOnce(&mut dyn FnMut(Output)) -> Result<T>,
    ) -> Result<(T, String)> {
        let (printer, mut kept, mut is_cut) = (self.world.printer(), String::new(), false);
        let result = evaluate(&mut |output| {
            if (is_cut && self.sink.is_none()) || !self.is_proving() {
                return;
            }
            let text = output.render(&printer);
            self.print(&text);
            if !is_cut {
                let fitting = text.floor_char_boundary(KEPT_SIZE - kept.len());
                kept += &text[..fitting];
                is_cut = fitting < text.len();
            }
        });
        if is_cut {
            kept += "\n[the rest of the output is left out]\n";
        }
        match result {
            Ok(value) => Ok((value, kept)),
            Err(error) if kept.is_empty() || self.sink.is_some() => Err(error),
            Err(error) => Err(error.note(format!("before that it printed:\n{kept}"))),
        }
    }

    /// The whole text of an expression's value.
    pub(crate) fn text_of_value(&self, value: &Value) -> Result<String> {
        let printer = self.world.printer();
        if printer.clone().within(LONG).fits(value) {
            let layout = if self.prints_prettily { Printer::pretty } else { Printer::print };
            return Ok(layout(&printer, value));
        }
        let value = value.clone();
        let print = move || match printer.clone().within(VALUE_SIZE).fits(&value) {
            true => Ok(printer.print(&value)),
            false => Err(printer.within(LONG).print(&value)),
        };
        match unless_interrupted(&self.world.stop, print) {
            Some(Ok(text)) => Ok(text),
            Some(Err(outline)) => {
                let message =
                    format!("the value is too large to print: over {VALUE_SIZE} characters");
                Err(Error::new(message).note(format!("in outline it is {outline}")))
            }
            None => Err(Error::of_kind(ErrorKind::Interrupted, "the printing was interrupted")),
        }
    }
}
