//! The bundled books, as data.
//!
//! It must know nothing else. The sources are under `books/`.

#![forbid(unsafe_code)]

/// The text of each book and portcullis, sorted by its path within the library.
pub static SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));
