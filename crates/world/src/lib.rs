//! What names mean: functions, macros, theorems, theories and tables, and the translation of forms.
//!
//! It must not know of files, the cache or proof search. A name is only a way to see one of the
//! kernel's functions or theorems, and every name gets its meaning from an [`Effect`].
//!
//! This crate is a part of `clockstep-books`. Only what that one exports is promised to stay.

#![forbid(unsafe_code)]

#[macro_use]
pub mod forms;

mod diagnostic;
mod effect;
mod entry;
mod evaluation;
pub mod guards;
mod lasting;
mod reflection;
mod settings;
pub mod theory;
pub mod translate;
mod world;

pub use diagnostic::{Checkpoint, Diagnostic, Error, ErrorKind, Location};
pub use effect::{Admission, Applied, Effect, are_alike};
pub use entry::{Description, Entry, Function, Meaning, Origin, Rule, uninterpreted};
pub use lasting::{Assumption, AssumptionKind, Lasting, Premise, each_once};
pub use reflection::{is_state, live_world};
pub use settings::Defaults;
pub use world::{EventNames, World};

/// A persistent map.
pub type Map<K, V> = rpds::HashTrieMap<K, V, archery::ArcTK, rustc_hash::FxBuildHasher>;

/// A hash of content, the same in every run.
pub type Digest = [u8; 32];

pub type Result<T, E = Error> = std::result::Result<T, E>;
