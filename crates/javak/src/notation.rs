//! The expression syntax that JML comments and `.vmk` files share.

mod lexer;
mod parser;
mod print;
mod read;

pub(crate) use lexer::{Token, integer_literal};
pub(crate) use parser::{Form, Parser, Spec};
pub(crate) use print::Printer;
pub(crate) use read::Reader;
