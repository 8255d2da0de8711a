//! Runs the program in an empty folder, with a cache of its own.

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_clockstep");

/// How long to wait for what should take a moment, before calling it a hang.
pub const PATIENCE: Duration = Duration::from_secs(180);

pub const APP: &str = "(defun app (x y) (if (consp x) (cons (car x) (app (cdr x) y)) y))\n";
pub const APP_ASSOCIATES: &str =
    "(defthm app-associates (equal (app (app x y) z) (app x (app y z))))\n";

/// A file of this project, by its path from the top.
pub fn project_file(path: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The contents of the Lisp blocks of a page.
pub fn lisp_blocks(page: &str) -> Vec<String> {
    let page = project_file(page);
    let blocks = page.split("```lisp\n").skip(1);
    blocks.map(|block| block.split("```").next().unwrap().to_owned()).collect()
}

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(TempDir::new().unwrap())
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write(name, contents);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Sandbox {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Any program, started in the folder and with `clockstep` on its path.
    pub fn command(&self, program: &str) -> Command {
        let path = env::var_os("PATH").unwrap_or_default();
        let own = Path::new(PROGRAM).parent().map(Path::to_owned);
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("PATH", env::join_paths(own.into_iter().chain(env::split_paths(&path))).unwrap())
            .env("CLOCKSTEP_CACHE", self.path(".cache"))
            .env_remove("ACL2_SYSTEM_BOOKS")
            .env_remove("CLOCKSTEP_LIBRARY")
            .env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        self.pipe(args, "")
    }

    pub fn pipe(&self, args: &[&str], input: impl AsRef<[u8]>) -> Run {
        Run::of(self.command(PROGRAM).args(args), input.as_ref())
    }
}

/// Starts a program with all its streams piped.
pub fn spawn(command: &mut Command) -> Child {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let started = piped.spawn();
    started.unwrap_or_else(|error| panic!("this test needs {:?}: {error}", command.get_program()))
}

/// A program that would run for ever, and ends with the test.
pub struct Background(pub Child);

impl Drop for Background {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Waits until what `look` sees contains `wanted`.
#[track_caller]
pub fn wait_for(wanted: &str, mut look: impl FnMut() -> String) {
    let start = Instant::now();
    loop {
        let seen = look();
        if seen.contains(wanted) {
            return;
        }
        assert!(start.elapsed() < PATIENCE, "waited in vain for {wanted:?} in:\n{seen}");
        thread::sleep(Duration::from_millis(40));
    }
}

pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command, input: &[u8]) -> Run {
        let mut child = spawn(command);
        let mut stdin = child.stdin.take().unwrap();
        let output = thread::scope(|threads| {
            threads.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let [out, err] =
            [output.stdout, output.stderr].map(|it| String::from_utf8_lossy(&it).into());
        Run { status: output.status.code(), out, err }
    }

    pub fn text(&self) -> String {
        format!("{}{}", self.err, self.out)
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, Some(status), "{}", self.text());
        self.lacks("internal error")
    }

    /// Either stream has the text, however it is broken into lines.
    #[track_caller]
    pub fn says(self, wanted: &str) -> Run {
        let plain = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(plain(&self.text()).contains(&plain(wanted)), "no {wanted:?} in:\n{}", self.text());
        self
    }

    #[track_caller]
    pub fn lacks(self, unwanted: &str) -> Run {
        assert!(!self.text().contains(unwanted), "{unwanted:?} in:\n{}", self.text());
        self
    }

    pub fn json_lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }
}
