//! The allocator, which ends the program with a message when the system has no more memory.
//!
//! The evaluator keeps within limits of its own, and a session goes on after it reaches them. This
//! is for everything else, where Rust would abort.

#![allow(unsafe_code)]

use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout};
use std::io::Write;
use std::sync::Once;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

/// The C library reserves 64 MB of address space for each thread that calls its own allocator, which
/// next to nothing here uses. Under `ulimit -v` that would crowd out all else.
pub fn share_the_c_arena() {
    // SAFETY: it only sets a number, before any other thread has started.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

#[inline]
fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() { give_up() } else { memory }
}

/// Allocates nothing. If several threads come here, the first speaks for all.
#[cold]
fn give_up() -> ! {
    static TOLD: Once = Once::new();
    TOLD.call_once(|| {
        _ = std::io::stderr().write_all(b"\nerror: ran out of memory, so the run ends here\n");
    });
    std::process::exit(crate::Verdict::Refused as i32)
}

// SAFETY: each call is passed on unchanged, to an allocator with the same contract.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { MiMalloc.realloc(memory, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(memory, layout) }
    }
}
