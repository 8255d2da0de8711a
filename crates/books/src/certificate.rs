//! Certificates of what a world holds. The format and its replay are [`clockstep_certificate`]'s.

pub use clockstep_certificate::{Error, Meaning, Replayed, Statements, replay, write};

use crate::World;
use clockstep_kernel::{Symbol, Theorem};
use std::{io, io::Write, ops::Deref, path::Path};

/// What the writer and the reader both have already, so that a certificate only names it.
/// The default is nothing but the standard packages: such a certificate stands alone.
#[derive(Default)]
pub struct Context(clockstep_certificate::Context);

impl Context {
    /// The world's packages and functions by name, and its theorems by formula.
    pub fn of(world: &World) -> Context {
        let funcs = world.names().filter_map(|name| Some(world.function(name)?.func));
        let theorems = world.visible_theorems();
        Context(clockstep_certificate::Context::new(world.packages().clone(), funcs, theorems))
    }
}

impl Deref for Context {
    type Target = clockstep_certificate::Context;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// The theorems and defining equations of a world, in the order of their sources: those of `file`,
/// and all others that are not the bundled library's. Then its assumptions, used or not.
pub fn claims(world: &World, file: &str) -> Vec<(Symbol, Theorem)> {
    let origins = world.names().filter_map(|name| Some((name, &world.entry(name)?.origin)));
    let mut origins: Vec<_> =
        origins.filter(|(_, it)| !it.is_bundled || *it.location.file == *file).collect();
    origins.sort_by_key(|&(name, clockstep_world::Origin { location, .. })| {
        (*location.file == *file, &location.file, location.span.start, name)
    });
    let named = origins.iter().filter_map(|&(name, _)| Some((name, world.theorem(name)?.clone())));
    let premises = world.lasting.premises(world.all_theorems());
    let premises = Vec::from_iter(premises.into_iter().map(|(claim, _)| claim));
    // What a library left unproved is no claim of a file that does not use it.
    let named = named.filter(|(_, theorem)| {
        theorem.basis().assumptions().iter().all(|it| premises.contains(it))
    });
    named.chain(premises.iter().map(|it| (it.name, Theorem::assume(it.clone())))).collect()
}

/// Writes a file so that a reader sees the old contents or the new, and never a part.
pub fn save(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A device or a pipe must be written to, not replaced.
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return std::fs::write(path, bytes);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let create = |name: &Path| std::fs::File::create_new(name);
    let mut file = tempfile::Builder::new().make_in(folder.unwrap_or(Path::new(".")), create)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
