//! A real JDK, to compare with.

use std::path::Path;
use std::process::{Command, Output};

/// How many random programs to try.
pub fn count(usual: u64) -> u64 {
    std::env::var("CLOCKSTEP_RANDOM_PROGRAMS").map_or(usual, |it| it.parse().unwrap())
}

fn output(command: &mut Command) -> Output {
    command.output().expect("this test needs a JDK, with `java` and `javac` on the PATH")
}

/// A statement that prints a line: the value, or the name of the exception.
pub fn show(expression: &str) -> String {
    format!(
        "try {{ System.out.println({expression}); }} \
         catch (RuntimeException e) {{ System.out.println(e.getClass().getSimpleName()); }}\n"
    )
}

/// The lines that the statements print. They may use the `classes`, and those compiled in a folder.
pub fn run(statements: &str, classes: &str, compiled: Option<&Path>) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Main.java");
    let main = format!("public static void main(String[] args) {{ {statements} }}");
    std::fs::write(&path, format!("public class Main {{ {main} }}\n{classes}")).unwrap();
    let mut java = Command::new("java");
    java.args(["-XX:TieredStopAtLevel=1", "-cp"]).arg(compiled.unwrap_or(folder.path())).arg(&path);
    let output = output(&mut java);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).lines().map(String::from).collect()
}

/// Compiles those of the files in a folder that `javac` accepts, and gives their names.
pub fn compile(folder: &Path, mut files: Vec<String>) -> Vec<String> {
    loop {
        let mut javac = Command::new("javac");
        javac.current_dir(folder).args(["-J-XX:TieredStopAtLevel=1", "-XDrawDiagnostics"]);
        let output = output(javac.args(["-Xmaxerrs", "100000", "-d", "."]).args(&files));
        if output.status.success() {
            return files;
        }
        let (errors, before) = (String::from_utf8_lossy(&output.stderr), files.len());
        files.retain(|file| !errors.lines().any(|it| it.starts_with(file) && it.contains(".err.")));
        assert!(files.len() < before, "{errors}");
    }
}
