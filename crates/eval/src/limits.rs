//! Keeping within what the system allows, and staying ready for an interrupt.

use crate::Error;
use crate::machine::{Machine, Step};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock, Mutex};
use std::{thread, time::Duration};

/// An operation of this [cost](clockstep_kernel::Builtin::cost) takes about a tenth of a second.
const SLOW: u64 = 2_000_000;

/// The bytes of address space that the process may have, as `ulimit -v` sets them.
pub(crate) static ADDRESS_SPACE: LazyLock<Option<usize>> = LazyLock::new(|| {
    #[cfg(unix)]
    {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the call only writes to `limit`.
        unsafe { libc::getrlimit(libc::RLIMIT_AS, &raw mut limit) };
        (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as usize)
    }
    #[cfg(not(unix))]
    None
});

/// `wanted` bytes, or one of so many `parts` of the address space if that is limited and smaller.
pub fn share_of_memory(wanted: usize, parts: usize) -> usize {
    ADDRESS_SPACE.map_or(wanted, |space| wanted.min(space / parts))
}

/// The result of `work`, or `None` soon after `flag` is set.
///
/// This is for work that cannot watch the flag, such as one operation on huge numbers. It runs on a
/// thread of its own, which an interrupt leaves to finish unheeded.
pub fn unless_interrupted<T: Send + 'static>(
    flag: &AtomicBool,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    let (sender, receiver) = mpsc::channel();
    let job = Arc::new(Mutex::new(Some(move || drop(sender.send(work())))));
    let run = move || job.lock().ok().and_then(|mut job| job.take()).map(|job| job());
    if thread::Builder::new().spawn(run.clone()).is_err() {
        run();
    }
    while !flag.load(Ordering::Relaxed) {
        match receiver.recv_timeout(Duration::from_millis(20)) {
            Ok(result) => return Some(result),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => panic!("the work on another thread failed"),
        }
    }
    None
}

impl Machine<'_> {
    /// Does an operation on numbers, such that a slow one can be interrupted.
    pub(crate) fn costing<T: Send + 'static>(
        &mut self,
        cost: u64,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Step<T> {
        if cost < SLOW {
            return Ok(work());
        }
        self.spend(cost.min(1 << 40) as usize)?;
        unless_interrupted(self.settings.interrupt, work)
            .ok_or_else(|| self.stop(Error::Interrupted))
    }
}
