//! The reading of a Java file: which text is Java-K, and what it means in VM_K's terms.

mod annotations;
mod contracts;
mod declarations;
mod expressions;
mod flow;
mod functions;
mod jml;
mod members;
mod statements;
mod tokens;

pub(crate) use annotations::is_jml_keyword;
pub(crate) use declarations::{JavaFile, Parsed};
