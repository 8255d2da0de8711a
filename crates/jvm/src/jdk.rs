//! The installed JDK: its classes and its compiler.

use crate::{Result, unreadable};
use clockstep_books::Error;
use ristretto_jimage::Image;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The model replaces some of the JDK's private methods, so it fits one release.
const RELEASE: &str = "17";

pub struct Jdk {
    home: PathBuf,
    image: Image,
    modules: Vec<String>,
}

fn javac() -> String {
    format!("javac{}", env::consts::EXE_SUFFIX)
}

fn home_of_javac() -> Option<PathBuf> {
    let path = env::var_os("PATH")?;
    let found =
        env::split_paths(&path).find_map(|folder| folder.join(javac()).canonicalize().ok())?;
    Some(found.parent()?.parent()?.to_owned())
}

impl Jdk {
    /// The JDK that `JAVA_HOME`, or else the `javac` on the path, belongs to.
    pub fn find() -> Result<Jdk> {
        let given = env::var_os("JAVA_HOME").filter(|home| !home.is_empty()).map(PathBuf::from);
        let home = given.or_else(home_of_javac);
        home.ok_or_else(|| {
            unreadable("there is no JDK: JAVA_HOME is not set, and javac is not on the path".into())
        })
        .and_then(Jdk::at)
        .map_err(|error| {
            error.note(format!("install JDK {RELEASE}, and set JAVA_HOME to its folder"))
        })
    }

    fn at(home: PathBuf) -> Result<Jdk> {
        let no_jdk = |file: &str, cause: String| {
            unreadable(format!(
                "{} is not a JDK: cannot read its file {file}: {cause}",
                home.display()
            ))
        };
        let release = fs::read_to_string(home.join("release"))
            .map_err(|it| no_jdk("release", it.to_string()))?;
        let property = |name: &str| {
            let value = release.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('='));
            value.unwrap_or_default().trim().trim_matches('"')
        };
        let version = property("JAVA_VERSION");
        if version.split(['.', '-']).next() != Some(RELEASE) {
            let message = format!(
                "the model runs JDK {RELEASE}, and {} has version {version:?}",
                home.display()
            );
            return Err(unreadable(message));
        }
        let modules = property("MODULES").split_whitespace().map(str::to_owned).collect();
        let image = Image::from_file(&home.join("lib/modules"))
            .map_err(|it| no_jdk("lib/modules", it.to_string()))?;
        Ok(Jdk { home, image, modules })
    }

    /// The module that has a file such as `java/lang/Object.class`, and the file's bytes.
    pub(crate) fn read(&self, file: &str) -> Option<(&str, Vec<u8>)> {
        self.modules.iter().find_map(|module| {
            let resource = self.image.get_resource(&format!("/{module}/{file}")).ok()?;
            Some((module.as_str(), resource.data().to_vec()))
        })
    }

    /// Compiles a source file into a folder.
    pub(crate) fn compile(
        &self,
        source: &Path,
        class_path: &std::ffi::OsStr,
        folder: &Path,
    ) -> Result<()> {
        let javac = self.home.join("bin").join(javac());
        let output = Command::new(&javac)
            .args(["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-J-Dfile.encoding=UTF-8"])
            .args(["-encoding", "UTF-8", "-proc:none", "-nowarn", "-d"])
            .args([folder.as_os_str(), "-cp".as_ref(), class_path, source.as_os_str()])
            .output()
            .map_err(|error| unreadable(format!("cannot run {}: {error}", javac.display())))?;
        match output.status.success() {
            true => Ok(()),
            false => Err(Error::new(format!(
                "javac refuses it:\n{}",
                String::from_utf8_lossy(&output.stderr).trim_end()
            ))),
        }
    }
}
