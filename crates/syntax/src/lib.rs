//! ACL2's concrete syntax: from the bytes of a file to values with spans, and from values to text.
//!
//! It must not know of events, terms or proofs, and it does no I/O.
//!
//! ```
//! use clockstep_syntax::{Printer, ReadContext, acl2_package, read_one, standard_packages};
//!
//! let packages = standard_packages();
//! let context = ReadContext::new(&packages, acl2_package());
//! let value = read_one("`(push ,x #x10)", &context)?;
//! assert_eq!(Printer::acl2().print(&value), "(CONS 'PUSH (CONS X '(16)))");
//! # Ok::<(), clockstep_syntax::ReadError>(())
//! ```

#![forbid(unsafe_code)]

mod backquote;
mod differences;
mod error;
mod format;
mod number;
mod outline;
mod packages;
mod pretty;
mod print;
mod read;
mod source;
mod spans;

pub use differences::differences_from_acl2;
pub use error::{ReadError, ReadErrorKind};
#[doc(hidden)]
pub use outline::top_level_forms;
pub use packages::{
    acl2, acl2_exports, acl2_package, common_lisp_symbols, keyword, standard_packages,
};
pub use print::Printer;
pub use read::{Form, MAX_NESTING, ReadContext, Reader, read_all, read_one};
pub use source::{Position, Source, Span, decode};
pub use spans::Spans;
