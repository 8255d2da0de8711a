//! The `.vmk` format, which `docs/vmk-format.md` describes.

mod functions;
mod load;
mod parse;
mod write;

pub(crate) use functions::{definition_text, own_functions};
pub(crate) use parse::Document;
pub(crate) use write::{instruction_text, signature};

const VERSION: i64 = 1;
