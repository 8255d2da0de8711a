//! What earlier runs proved, in files named by the hash of their inputs.
//!
//! A file appears whole or not at all, and ends in a checksum of its contents and its key. One that
//! is damaged counts as absent. No file holds an absolute path, so the folder can be shared or moved.

use crate::digest::{self, Digest};
use serde::{Serialize, de::DeserializeOwned};
use std::io::Write;
use std::path::PathBuf;
use std::{fs, io};

/// Opens each file. It changes with the format, and with what a book's text is taken to mean.
pub(crate) const MAGIC: &[u8] = b"clockstep cache 2\n";

/// A file's bytes: a structure, then `rest` as it is.
pub(crate) fn seal(key: &Digest, content: &impl Serialize, rest: &[u8]) -> io::Result<Vec<u8>> {
    let payload = [&postcard::to_stdvec(content).map_err(io::Error::other)?, rest].concat();
    Ok([MAGIC, &payload, &digest::of_parts([key, &payload[..]])].concat())
}

/// `None` unless the bytes were sealed with this key.
pub(crate) fn unseal<'a, T: DeserializeOwned>(
    key: &Digest,
    bytes: &'a [u8],
) -> Option<(T, &'a [u8])> {
    let (payload, checksum) = bytes.strip_prefix(MAGIC)?.split_last_chunk::<32>()?;
    (*checksum == digest::of_parts([key, payload]))
        .then(|| postcard::take_from_bytes(payload).ok())?
}

pub(crate) struct Cache(pub PathBuf);

impl Cache {
    fn path(&self, key: &Digest, kind: &str) -> PathBuf {
        self.0.join(format!("{}.{kind}", &blake3::Hash::from(*key).to_hex()[..40]))
    }

    pub fn load<T: DeserializeOwned>(&self, key: &Digest, kind: &str) -> Option<(T, Vec<u8>)> {
        let bytes = fs::read(self.path(key, kind)).ok()?;
        unseal(key, &bytes).map(|(content, rest)| (content, rest.to_vec()))
    }

    pub fn store(
        &self,
        key: &Digest,
        kind: &str,
        content: &impl Serialize,
        rest: &[u8],
    ) -> io::Result<()> {
        fs::create_dir_all(&self.0)?;
        let create = |path: &std::path::Path| fs::File::create_new(path);
        let mut file = tempfile::Builder::new().make_in(&self.0, create)?;
        file.write_all(&seal(key, content, rest)?)?;
        file.persist(self.path(key, kind))?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_found_under_its_own_key_only() {
        let folder = tempfile::tempdir().unwrap();
        let (cache, key) = (Cache(folder.path().into()), [7; 32]);
        cache.store(&key, "book", &(3u32, "a"), b"rest").unwrap();
        let bytes = fs::read(cache.path(&key, "book")).unwrap();
        assert_eq!(&bytes[..bytes.len() - 32], b"clockstep cache 2\n\x03\x01arest");
        assert_eq!(cache.load(&key, "book"), Some(((3u32, String::from("a")), b"rest".to_vec())));
        fs::rename(cache.path(&key, "book"), cache.path(&[8; 32], "book")).unwrap();
        assert_eq!(cache.load::<(u32, String)>(&[8; 32], "book"), None);
    }
}
