//! Warnings of strings and characters that ACL2 reads otherwise.
//!
//! They depend on a file's bytes, while the cache goes by its decoded text. So they are added to
//! the reports last, and a cached verdict has those of the file as it is saved now.

use crate::EventReport;
use clockstep_syntax::{decode, differences_from_acl2};
use std::{fs, path::Path};

/// Puts each warning on the first event whose form holds the difference.
pub(crate) fn with_warnings(mut events: Vec<EventReport>) -> Vec<EventReport> {
    for run in events.chunk_by_mut(|a, b| a.location.file == b.location.file) {
        let (path, source) = (Path::new(&*run[0].location.file), &run[0].location.source);
        // A pipe cannot be read a second time.
        let bytes = path.is_file().then(|| fs::read(path).ok()).flatten().unwrap_or_default();
        let mut differences = differences_from_acl2(&bytes);
        if differences.is_empty() || decode(&bytes) != **source {
            continue;
        }
        for event in run {
            let span = &event.location.span;
            let [from, to] =
                [span.start, span.end].map(|end| differences.partition_point(|it| it.0 < end));
            for (_, warning) in differences.drain(from..to) {
                if !event.warnings.contains(&warning) {
                    event.warnings.push(warning);
                }
            }
        }
    }
    events
}
