//! Compares `clockstep jvm run` with `java` on a folder of programs.
//!
//! A program is a file `NAME.java`, or a folder of that name with sources in it. Its main class is
//! called `NAME`, in any package, and `NAME.in` is its input. Two runs agree if they have the same
//! standard output and exit status.

use crate::process::{Finished, measure};
use crate::product::Product;
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

const LIMIT: Duration = Duration::from_secs(120);

/// Each line of its input has the arguments for one run of `javac`, which is slow to start.
const COMPILER: &str = r#"
class Compiler {
    public static void main(String[] none) throws Exception {
        var input = new java.io.BufferedReader(new java.io.InputStreamReader(System.in));
        var javac = javax.tools.ToolProvider.getSystemJavaCompiler();
        input.lines().forEach(line -> javac.run(null, null, null, line.split("\t")));
    }
}"#;

struct Program {
    source: PathBuf,
    /// Holds its class files, and what `java` did.
    folder: PathBuf,
}

/// The outermost paths under `folder` that `is_wanted`, sorted.
fn find(folder: &Path, is_wanted: &dyn Fn(&Path) -> bool) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()).collect();
    paths.sort();
    paths
        .into_iter()
        .flat_map(|path| if is_wanted(&path) { vec![path] } else { find(&path, is_wanted) })
        .collect()
}

fn is_java(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "java")
}

fn transcript(run: &Finished) -> String {
    format!(
        "{}\n{}",
        run.stdout,
        run.status.map_or("out of time".into(), |status| status.to_string())
    )
}

impl Program {
    fn compiler_line(&self) -> String {
        let sources = match self.source.is_dir() {
            true => find(&self.source, &|path| is_java(path) && path.is_file()),
            false => vec![self.source.clone()],
        };
        let sources: Vec<_> = sources.iter().map(|path| path.to_string_lossy()).collect();
        format!(
            "-proc:none\t-nowarn\t-encoding\tUTF-8\t-d\t{}\t{}\n",
            self.folder.display(),
            sources.join("\t")
        )
    }

    /// `None` if it did not compile to a class of its name.
    fn main_class(&self) -> Option<String> {
        let file = self.source.with_extension("class");
        let found = find(&self.folder, &|path| path.file_name() == file.file_name()).pop()?;
        Some(
            found
                .strip_prefix(&self.folder)
                .ok()?
                .with_extension("")
                .to_string_lossy()
                .replace('/', "."),
        )
    }

    fn run(&self, command: &mut Command, main: &str) -> Result<Finished> {
        let input = fs::read_to_string(self.source.with_extension("in")).unwrap_or_default();
        measure(command.arg("--class-path").arg(&self.folder).arg(main), &input, LIMIT)
    }

    fn expected(&self, main: &str) -> Result<String> {
        let kept = self.folder.join("expected.txt");
        if !kept.exists() {
            let flags = ["-Dfile.encoding=UTF-8", "-Duser.language=en", "-Duser.country=US"];
            fs::write(&kept, transcript(&self.run(Command::new("java").args(flags), main)?))?;
        }
        Ok(fs::read_to_string(kept)?)
    }
}

/// Returns whether every program that compiles agrees.
pub fn run(product: &Product, folder: &Path, only: &str, keep: Option<PathBuf>) -> Result<bool> {
    let scratch = tempfile::tempdir()?;
    let work = keep.unwrap_or_else(|| scratch.path().to_owned());
    let program = |source: PathBuf| {
        Some(Program { folder: work.join(source.strip_prefix(folder).ok()?), source })
    };
    let sources =
        find(folder, &is_java).into_iter().filter(|path| path.to_string_lossy().contains(only));
    let programs: Vec<Program> = sources.filter_map(program).collect();
    anyhow::ensure!(!programs.is_empty(), "there is no Java program in {}", folder.display());

    let lines: String =
        programs.iter().filter(|it| !it.folder.exists()).map(Program::compiler_line).collect();
    if !lines.is_empty() {
        let compiler = scratch.path().join("Compiler.java");
        fs::write(&compiler, COMPILER)?;
        let compiling = measure(Command::new("java").arg(compiler), &lines, LIMIT * 30)
            .context("a JDK is needed")?;
        compiling.usage_of_success("javac")?;
    }

    let (mut compared, mut agreed) = (0, 0);
    for program in &programs {
        let Some(main) = program.main_class() else {
            println!("NOT COMPILED {}", program.source.display());
            continue;
        };
        let expected = program.expected(&main)?;
        let ours = program.run(product.command().args(["jvm", "run"]), &main)?;
        let actual = transcript(&ours);
        compared += 1;
        if actual == expected {
            agreed += 1;
            continue;
        }
        let (theirs, mine) =
            expected.lines().zip(actual.lines()).find(|(a, b)| a != b).unwrap_or_default();
        println!(
            "DIFFERS {}\n    java:      {theirs}\n    clockstep: {mine}",
            program.source.display()
        );
        ours.stderr.lines().take(3).for_each(|line| println!("    {line}"));
    }
    println!(
        "{agreed} of {compared} programs agree; {} more do not compile",
        programs.len() - compared
    );
    Ok(agreed == compared)
}
