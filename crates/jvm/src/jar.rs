//! Jar files. One is indexed when it is opened, and an entry is inflated when it is asked for.

use crate::class_path::FILE_LIMIT;
use miniz_oxide::inflate::decompress_to_vec_with_limit;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};
use std::collections::HashMap;
use std::io::Read;

pub(crate) struct Jar {
    archive: ZipSliceArchive<Vec<u8>>,
    entries: HashMap<Vec<u8>, (ZipArchiveEntryWayfinder, CompressionMethod)>,
}

type Failure = Box<dyn std::error::Error>;

impl Jar {
    pub(crate) fn open(bytes: Vec<u8>) -> Result<Jar, Failure> {
        let (archive, mut entries) = (ZipArchive::from_slice(bytes)?, HashMap::new());
        let mut listing = archive.entries();
        while let Some(entry) = listing.next_entry()? {
            let place = (entry.wayfinder(), entry.compression_method());
            entries.insert(entry.file_path().as_ref().to_vec(), place);
        }
        Ok(Jar { archive, entries })
    }

    pub(crate) fn read(&self, file: &str) -> Result<Option<Vec<u8>>, Failure> {
        let Some(&(place, method)) = self.entries.get(file.as_bytes()) else { return Ok(None) };
        let entry = self.archive.get_entry(place)?;
        let inflated = match method {
            CompressionMethod::STORE => entry.data().to_vec(),
            CompressionMethod::DEFLATE => decompress_to_vec_with_limit(entry.data(), FILE_LIMIT)
                .map_err(|error| error.to_string())?,
            _ => return Err("it is neither stored nor deflated".into()),
        };
        let mut bytes = Vec::new();
        entry.verifying_reader(&inflated[..]).read_to_end(&mut bytes)?;
        Ok(Some(bytes))
    }
}
