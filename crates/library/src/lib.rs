//! The bundled books, as data.
//!
//! It must know nothing else. `books/` holds the sources. `compiled/` holds what their proofs
//! established: `cargo xtask library` writes it, and a test proves every book again to compare.

#![forbid(unsafe_code)]

/// The text of each book and portcullis, sorted by its path within the library.
pub static SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/books.rs"));

/// Each book's compiled form, under its path with the extension `book`.
pub static COMPILED: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/compiled.rs"));
