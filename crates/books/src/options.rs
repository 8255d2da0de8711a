//! How to check.

use crate::{Extension, Location};
use std::sync::{Arc, atomic::AtomicBool};
use std::{env, path::PathBuf, time::Duration};

/// An event that is about to be proved.
#[derive(Clone, Debug)]
pub struct Progress {
    pub location: Location,
    pub kind: String,
    pub name: Option<String>,
}

type Observer = dyn Fn(&Progress) + Send + Sync;

#[derive(Clone, Default)]
pub struct Options {
    /// Assume what fails to be proved, and go on.
    pub keep_going: bool,
    /// Prove the named files although they are cached.
    pub force: bool,
    pub allow_assumptions: bool,
    /// Take nothing from the cache or the bundled library: prove every book that is used.
    pub prove_library: bool,
    /// Keep each theorem's proof, as a certificate needs.
    pub keep_proofs: bool,
    /// Record the goals of each proof, and a run of each program, as a report needs.
    pub explains: bool,
    /// For each event.
    pub timeout: Option<Duration>,
    /// How many proofs to search for at once. 0 counts as 1.
    pub jobs: usize,
    pub cache: Option<PathBuf>,
    /// What `:dir :system` means, in place of the bundled library.
    pub system_books: Option<PathBuf>,
    /// A folder to read the library from, for developing it.
    pub library: Option<PathBuf>,
    /// Stops the work at hand when set. Whoever sets it clears it.
    pub interrupt: Arc<AtomicBool>,
    pub progress: Option<Arc<Observer>>,
    pub extensions: Vec<Arc<dyn Extension>>,
}

impl Options {
    /// Reads `CLOCKSTEP_CACHE` and `ACL2_SYSTEM_BOOKS`. Only a debug build reads
    /// `CLOCKSTEP_LIBRARY`, since the library says what Java and the machines mean.
    pub fn from_env() -> Options {
        let path = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let under_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
        let user_cache = path("XDG_CACHE_HOME")
            .or_else(|| path("LOCALAPPDATA"))
            .or_else(|| Some(path("HOME")?.join(under_home)));
        Options {
            cache: path("CLOCKSTEP_CACHE").or_else(|| Some(user_cache?.join("clockstep"))),
            system_books: path("ACL2_SYSTEM_BOOKS"),
            library: path("CLOCKSTEP_LIBRARY").filter(|_| cfg!(debug_assertions)),
            ..Options::default()
        }
    }
}
