//! `cargo xtask library`: writes `crates/library/compiled` from the books beside it.

use crate::product::workspace;
use anyhow::{Context, Result, ensure};
use std::{env, fs, process::Command};

pub fn compile() -> Result<()> {
    let library = workspace().join("crates/library");
    // Beside its place, so that a failed proof leaves the old forms as they are.
    let scratch = tempfile::tempdir_in(&library)?;
    let (new, old) = (scratch.path().join("compiled"), library.join("compiled"));
    let status = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["run", "--package", "clockstep", "--", "library"])
        .arg(&new)
        .env_remove("CLOCKSTEP_LIBRARY")
        .current_dir(workspace())
        .status()
        .context("cannot run cargo")?;
    ensure!(status.success(), "the library does not hold");
    fs::remove_dir_all(&old)?;
    Ok(fs::rename(new, old)?)
}
