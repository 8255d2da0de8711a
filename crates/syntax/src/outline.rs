//! Finding the forms of a large text without reading them.

use crate::{ReadContext, acl2_package, read_all, standard_packages};
use std::ops::Range;

/// Where the lists at the top level are, but for those that `#+` or `#-` leaves out.
pub fn top_level_forms(text: &str) -> Vec<Range<usize>> {
    let (bytes, packages) = (text.as_bytes(), standard_packages());
    let context = ReadContext::new(&packages, acl2_package()).without_spans();
    let (mut forms, mut at, mut depth, mut start) = (Vec::new(), 0, 0usize, 0);
    // Where a feature test began, if its form is still to come, and whether the test is a list.
    let mut test = None::<(usize, bool)>;
    let past = |end: &str, from: usize| text.get(from..)?.find(end).map(|it| from + it + end.len());
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match (byte, bytes.get(at)) {
            (b';', _) => at = past("\n", at).unwrap_or(bytes.len()),
            (b'#', Some(b'|')) => at = past("|#", at + 1).unwrap_or(bytes.len()),
            (b'\\', _) => at += 1,
            (b'"' | b'|', _) => {
                while let Some(&next) = bytes.get(at).filter(|&&next| next != byte) {
                    at += if next == b'\\' { 2 } else { 1 };
                }
                at += 1;
            }
            (b'#', Some(b'+' | b'-')) if depth == 0 => {
                test = Some((test.map_or(at - 1, |it| it.0), bytes.get(at + 1) == Some(&b'(')));
            }
            (b'(', _) => (start, depth) = (if depth == 0 { at - 1 } else { start }, depth + 1),
            (b')', _) if depth > 1 => depth -= 1,
            (b')', _) if depth == 1 => {
                depth = 0;
                let is_read = |from| read_all(&format!("{} t", &text[from..start]), &context);
                match test.take() {
                    Some((from, true)) => test = Some((from, false)),
                    Some((from, false)) if !is_read(from).is_ok_and(|it| it.len() == 1) => {}
                    _ => forms.push(start..at),
                }
            }
            _ => {}
        }
    }
    forms
}
