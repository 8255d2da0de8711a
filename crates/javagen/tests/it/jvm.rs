//! Running `javac` and `java`.

use clockstep_javagen::SourceFile;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{collections::BTreeSet, fs};

fn run(command: &mut Command) -> Output {
    let program = command.get_program().to_owned();
    command
        .output()
        .unwrap_or_else(|error| panic!("these tests need a JDK: cannot run {program:?}: {error}"))
}

/// A folder of compiled classes.
pub struct Classes(PathBuf);

impl Classes {
    /// Any warning is an error, also in the Javadoc of what is public.
    pub fn compile(folder: &str, files: &[SourceFile]) -> Classes {
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join(folder);
        drop(fs::remove_dir_all(&root));
        let mut paths = BTreeSet::new();
        for SourceFile { path, text } in files {
            fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
            fs::write(root.join(path), text).unwrap();
            paths.insert(path);
        }
        let flags = [
            "-J-XX:TieredStopAtLevel=1",
            "-Xlint:all",
            "-Xdoclint:all/protected,-missing",
            "-Werror",
        ];
        let output = run(Command::new("javac").current_dir(&root).args(flags).args(paths));
        assert!(
            output.status.success(),
            "javac in {root:?}:\n{}",
            String::from_utf8_lossy(&output.stderr)
        );
        Classes(root)
    }

    /// The exit status, the output and the error output. The JVM gets no flags.
    pub fn java(&self, words: &[&str]) -> (i32, String, String) {
        let output = run(Command::new("java").arg("-cp").arg(&self.0).args(words));
        let text = |bytes| String::from_utf8_lossy(bytes).replace("\r\n", "\n");
        (output.status.code().unwrap_or(-1), text(&output.stdout), text(&output.stderr))
    }

    /// The output of a run that must succeed.
    pub fn output(&self, words: &[&str]) -> String {
        let (status, output, errors) = self.java(words);
        assert_eq!(status, 0, "{words:?}:\n{output}{errors}");
        output.trim_end().to_owned()
    }
}
