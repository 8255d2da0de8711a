//! Runs a program with a time limit, and measures what it used.

use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::ops::AddAssign;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// What a whole process used, with the children that it waited for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_megabytes: f64,
}

/// The usage of two processes run one after the other.
impl AddAssign for Usage {
    fn add_assign(&mut self, other: Usage) {
        self.wall += other.wall;
        self.cpu += other.cpu;
        self.peak_megabytes = self.peak_megabytes.max(other.peak_megabytes);
    }
}

pub struct Finished {
    /// `None` if it ran out of time.
    pub status: Option<ExitStatus>,
    pub stdout: String,
    pub stderr: String,
    pub usage: Usage,
}

impl Finished {
    pub fn succeeded(&self) -> bool {
        self.status.is_some_and(|status| status.success())
    }

    /// Its usage, or an error if it failed: the time of a failure measures nothing.
    pub fn usage_of_success(&self, what: &str) -> Result<Usage> {
        anyhow::ensure!(self.status.is_some(), "{what} ran out of time");
        anyhow::ensure!(self.succeeded(), "{what} failed\n{}", self.stderr);
        Ok(self.usage)
    }
}

/// Runs `command` to its end, with `input` on its standard input.
pub fn measure(command: &mut Command, input: &str, limit: Duration) -> Result<Finished> {
    // Files, unlike pipes, never make the child wait for us.
    let (mut stdin, stdout, stderr) =
        (tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?);
    stdin.write_all(input.as_bytes())?;
    stdin.rewind()?;
    command.stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?).process_group(0);

    let start = Instant::now();
    let child = command.spawn();
    let child = child.with_context(|| format!("cannot run {}", command.get_program().display()))?;
    let id = libc::pid_t::try_from(child.id())?;
    let (done, waiting) = mpsc::channel::<()>();
    let watchdog = thread::spawn(move || {
        let is_late = waiting.recv_timeout(limit) == Err(RecvTimeoutError::Timeout);
        if is_late {
            // SAFETY: `killpg` touches no memory, and the group is the child's own.
            unsafe { libc::killpg(id, libc::SIGKILL) };
        }
        is_late
    });
    let (status, used) = wait(id)?;
    let wall = start.elapsed();
    drop(done);
    let was_late = watchdog.join().expect("the watchdog does not panic");

    let bytes_per_unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let usage = Usage {
        wall,
        cpu: duration(used.ru_utime) + duration(used.ru_stime),
        peak_megabytes: used.ru_maxrss as f64 * bytes_per_unit / 1e6,
    };
    let status = (!was_late).then_some(status);
    Ok(Finished { status, stdout: contents(stdout)?, stderr: contents(stderr)?, usage })
}

/// The usage of the quickest of several runs.
pub fn fastest(runs: usize, run: impl Fn() -> Result<Usage>) -> Result<Usage> {
    let usages: Vec<Usage> = (0..runs).map(|_| run()).collect::<Result<_>>()?;
    usages.into_iter().min_by_key(|usage| usage.wall).context("no runs")
}

fn wait(id: libc::pid_t) -> io::Result<(ExitStatus, libc::rusage)> {
    let mut status = 0;
    // SAFETY: `rusage` holds only integers, for which zero is valid.
    let mut used: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are to live locals.
    while unsafe { libc::wait4(id, &mut status, 0, &mut used) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    Ok((ExitStatus::from_raw(status), used))
}

fn duration(time: libc::timeval) -> Duration {
    Duration::from_secs(time.tv_sec as u64) + Duration::from_micros(time.tv_usec as u64)
}

fn contents(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn input_reaches_the_program_and_its_output_comes_back() {
        let run = measure(&mut Command::new("cat"), "hello", Duration::from_secs(60)).unwrap();
        assert!(run.succeeded());
        assert_eq!(run.stdout, "hello");
        assert!(run.usage.peak_megabytes > 0.0);
    }

    #[test]
    fn a_late_program_is_stopped_and_yields_no_measurement() {
        let run = measure(Command::new("sleep").arg("600"), "", Duration::from_millis(20)).unwrap();
        assert_eq!(run.status, None);
        assert!(run.usage_of_success("sleep").is_err());
    }
}
