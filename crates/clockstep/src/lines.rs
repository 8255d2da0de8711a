//! Lines and columns, found without reading the text again for each place.

use std::sync::Arc;

#[derive(Default)]
pub struct Lines {
    text: Arc<str>,
    /// Of every line but the first.
    starts: Vec<usize>,
}

impl Lines {
    pub fn of(text: &Arc<str>) -> Lines {
        let starts = text.match_indices('\n').map(|(offset, _)| offset + 1).collect();
        Lines { text: text.clone(), starts }
    }

    /// Counts from 1. The text becomes the one that these lines are of.
    pub fn number(&mut self, location: &clockstep_books::Location) -> usize {
        if !Arc::ptr_eq(&self.text, &location.source) {
            *self = Lines::of(&location.source);
        }
        self.index(location.span.start) + 1
    }

    fn index(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    fn start(&self, index: usize) -> usize {
        let end = self.text.len();
        index.checked_sub(1).map_or(0, |index| self.starts.get(index).copied().unwrap_or(end))
    }

    /// A line from 0 and a column in UTF-16 units, as editors count them.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.index(offset);
        (line, self.text[self.start(line)..offset].encode_utf16().count())
    }

    /// The inverse of [`position`](Self::position). Past the end of a line is its end.
    pub fn offset(&self, line: usize, column: usize) -> usize {
        let (start, mut units) = (self.start(line), 0);
        let within = self.text[start..].chars().take_while(|&character| {
            units += character.len_utf16();
            character != '\n' && units <= column
        });
        start + within.map(char::len_utf8).sum::<usize>()
    }
}
