//! What earlier runs proved, in files named by the hash of their inputs.
//!
//! A file appears whole or not at all, and ends in a checksum. One that is damaged counts as
//! absent. No file holds an absolute path, so the folder can be shared or moved.

use crate::digest::{self, Digest};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::io::Write;
use std::path::PathBuf;
use std::{fs, io};

/// Opens each file. It changes with the format, and with the meaning of digests.
pub(crate) const MAGIC: &[u8] = b"clockstep cache 1\n";

/// A file that a book needs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Need {
    /// By its path within the library.
    Bundled(String),
    /// By the name given with `:dir :system`.
    System(String),
    /// By its path from the book's folder.
    Book(String),
    /// A file that it loads with `ld`, likewise.
    Script(String),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Event {
    pub is_in_portcullis: bool,
    pub span: (usize, usize),
    pub kind: String,
    pub name: Option<String>,
    pub warnings: Vec<String>,
    pub value: Option<String>,
    pub redundant: bool,
}

/// A book that was proved with no assumptions.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub digests: Vec<Digest>,
    /// The text to replay for some top-level forms, by their number.
    pub elaborations: Vec<(usize, String)>,
    pub packages: Vec<(String, Digest)>,
    pub events: Vec<Event>,
}

pub(crate) struct Cache(pub PathBuf);

impl Cache {
    fn path(&self, key: &Digest, kind: &str) -> PathBuf {
        self.0.join(format!("{}.{kind}", &blake3::Hash::from(*key).to_hex()[..40]))
    }

    pub fn load<T: DeserializeOwned>(&self, key: &Digest, kind: &str) -> Option<T> {
        let bytes = fs::read(self.path(key, kind)).ok()?;
        let (payload, checksum) = bytes.strip_prefix(MAGIC)?.split_last_chunk::<32>()?;
        (*checksum == digest::of_parts([key, payload]))
            .then(|| postcard::from_bytes(payload).ok())?
    }

    pub fn store<T: Serialize>(&self, key: &Digest, kind: &str, content: &T) -> io::Result<()> {
        let payload = postcard::to_stdvec(content).map_err(io::Error::other)?;
        fs::create_dir_all(&self.0)?;
        let create = |path: &std::path::Path| fs::File::create_new(path);
        let mut file = tempfile::Builder::new().make_in(&self.0, create)?;
        file.write_all(&[MAGIC, &payload, &digest::of_parts([key, &payload[..]])].concat())?;
        file.persist(self.path(key, kind))?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An entry in version 1 of the format, between the magic line and the checksum.
    const PAYLOAD: &[u8] = b"\x00\x01\x02\x07(PROGN)\x00\x01\x00\x03\x09\x03thm\x00\x00\x00\x00";

    #[test]
    fn the_format_is_that_of_its_version() {
        let event = Event {
            is_in_portcullis: false,
            span: (3, 9),
            kind: "thm".into(),
            name: None,
            warnings: vec![],
            value: None,
            redundant: false,
        };
        let entry = Entry {
            digests: vec![],
            elaborations: vec![(2, "(PROGN)".into())],
            packages: vec![],
            events: vec![event],
        };
        let folder = tempfile::tempdir().unwrap();
        let (cache, key) = (Cache(folder.path().into()), [7; 32]);
        cache.store(&key, "book", &entry).unwrap();
        let bytes = fs::read(cache.path(&key, "book")).unwrap();
        assert_eq!(bytes[..bytes.len() - 32], [b"clockstep cache 1\n", PAYLOAD].concat());
        assert_eq!(cache.load(&key, "book"), Some(entry));
        // The checksum covers the key, so a file under another's name counts as damaged.
        fs::rename(cache.path(&key, "book"), cache.path(&[8; 32], "book")).unwrap();
        assert_eq!(cache.load::<Entry>(&[8; 32], "book"), None);
    }
}
