//! The `clockstep` binary under test.

use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};
use tempfile::TempDir;

pub struct Product {
    binary: PathBuf,
    /// Holds the cache, so that the user's own neither helps nor suffers.
    scratch: TempDir,
}

/// The top of the repository.
pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

impl Product {
    /// Takes the given binary, or else builds one for release.
    pub fn new(binary: Option<PathBuf>) -> Result<Product> {
        let binary = binary.map_or_else(build, Ok)?;
        let binary =
            binary.canonicalize().with_context(|| format!("cannot find {}", binary.display()))?;
        Ok(Product { binary, scratch: TempDir::new()? })
    }

    /// A call of `clockstep` that sees only the bundled library and this run's cache.
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.binary);
        command.env("CLOCKSTEP_CACHE", self.cache()).env_remove("ACL2_SYSTEM_BOOKS");
        command
    }

    pub fn empty_cache(&self) -> Result<()> {
        if self.cache().exists() {
            fs::remove_dir_all(self.cache())?;
        }
        Ok(())
    }

    fn cache(&self) -> PathBuf {
        self.scratch.path().join("cache")
    }
}

fn build() -> Result<PathBuf> {
    let status = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["build", "--release", "--package", "clockstep"])
        .current_dir(workspace())
        .status()
        .context("cannot run cargo")?;
    ensure!(status.success(), "the release build failed");
    let target = env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into());
    Ok(workspace().join(target).join("release/clockstep"))
}
