//! Files and stretches of text, as the protocol names them.

use crate::lines::Lines;
use clockstep_books::Location;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};
use std::ops::Range;
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub fn path_of(uri: &str) -> PathBuf {
    let path = percent_decode_str(uri.strip_prefix("file://").unwrap_or(uri)).decode_utf8_lossy();
    // A drive letter comes after a slash: `/C:/books`.
    (if cfg!(windows) { path.trim_start_matches('/') } else { &path }).into()
}

fn uri_of(path: &Path) -> Option<String> {
    let path = std::path::absolute(path).ok()?.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    Some(format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)))
}

pub fn range(lines: &Lines, span: Range<usize>) -> Value {
    let [start, end] = [span.start, span.end].map(|offset| {
        let (line, character) = lines.position(offset);
        json!({"line": line, "character": character})
    });
    json!({"start": start, "end": end})
}

pub fn offset(lines: &Lines, position: &Value) -> Option<usize> {
    let [line, column] = ["line", "character"].map(|key| position[key].as_u64()?.try_into().ok());
    Some(lines.offset(line?, column?))
}

/// A place in another file. A bundled book is copied to the cache, so that the editor can open it.
pub fn elsewhere(location: &Location) -> Option<Value> {
    let mut path = PathBuf::from(&*location.file);
    if let Some(book) = location.file.strip_prefix("<clockstep>/") {
        path = crate::setup::options().cache?.join("library").join(book);
        std::fs::create_dir_all(path.parent()?).ok()?;
        crate::setup::save(&path, location.source.as_bytes()).ok()?;
    }
    let range = range(&Lines::of(&location.source), crate::diagnostics::first_line(location));
    path.is_file().then(|| json!({"uri": uri_of(&path), "range": range}))
}
