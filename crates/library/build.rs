//! Embeds the files under `books/` and `compiled/` as tables sorted by path.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const ENDINGS: [&str; 4] = [".lisp", ".acl2", ".lsp", ".book"];

fn collect(folder: &Path, prefix: &str, files: &mut Vec<(String, PathBuf)>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            collect(&entry.path(), &format!("{name}/"), files)?;
        } else if ENDINGS.iter().any(|ending| name.ends_with(ending)) {
            files.push((name, entry.path()));
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for (folder, include) in [("books", "include_str"), ("compiled", "include_bytes")] {
        println!("cargo::rerun-if-changed={folder}");
        let mut files = Vec::new();
        collect(&Path::new(&env::var("CARGO_MANIFEST_DIR")?).join(folder), "", &mut files)?;
        files.sort();
        let mut table = String::from("&[\n");
        for (name, path) in files {
            writeln!(table, "    ({name:?}, {include}!({path:?})),")?;
        }
        fs::write(Path::new(&env::var("OUT_DIR")?).join(format!("{folder}.rs")), table + "]")?;
    }
    Ok(())
}
