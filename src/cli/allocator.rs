//! The system's allocator, asked to back large blocks with huge pages.
//!
//! Many Linux systems give huge pages only on request. Without them a large model spends much of its
//! time on page faults and address translation. `docs/benchmarks.md` has the gain.
//!
//! The library estimates its large needs first. If memory runs out all the same, this ends the
//! process with a message, where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};

/// A small model never asks for a block of this size, so it keeps small pages.
const LARGE: usize = 256 << 10;
/// The heap grows by this much beyond a request.
const AHEAD: usize = 8 << 20;
/// The largest block that glibc will take from its heap.
const MAPPED: usize = 32 << 20;
/// This much free heap is kept, since each step of a solve asks again for what the last one freed.
const KEPT: usize = 256 << 20;
const PAGE: usize = 4096;
const LITTLE_SPACE: libc::rlim_t = 2 << 30;
const BAD_INPUT: libc::c_int = 2;

/// Until [`prepare`] is called, the process is a Python program's, and is left as it is.
static IS_COMMAND: AtomicBool = AtomicBool::new(false);

struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

/// Keeps large blocks side by side in the heap, where they can share huge pages and be used again.
/// Call it before any work starts.
pub fn prepare() {
    IS_COMMAND.store(true, Ordering::Relaxed);
    let settings = [
        (libc::M_MMAP_THRESHOLD, MAPPED),
        (libc::M_TRIM_THRESHOLD, KEPT),
        (libc::M_TOP_PAD, AHEAD),
    ];
    let mut space = libc::rlimit {
        rlim_cur: libc::RLIM_INFINITY,
        rlim_max: 0,
    };
    // SAFETY: the pointer is to a live `rlimit`, which is all that the call writes.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &raw mut space) };
    // Each further heap reserves 64 MB of addresses, and a thread that gets none maps every block apart.
    let one_heap = (space.rlim_cur < LITTLE_SPACE).then_some((libc::M_ARENA_MAX, 1));

    for (setting, bytes) in settings.into_iter().chain(one_heap) {
        // SAFETY: `mallopt` takes no pointer, and locks the heap while it works.
        unsafe { libc::mallopt(setting, bytes as libc::c_int) };
    }
}

#[cold]
fn out_of_memory() -> ! {
    const MESSAGE: &[u8] = b"error: the work needs more memory than is free; \
        use a smaller input or raise the memory limit\n";
    // SAFETY: the pointer and the length are those of a constant, and neither call allocates.
    unsafe {
        libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
        libc::_exit(BAD_INPUT)
    }
}

#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if (block.is_null() || size >= LARGE) && !IS_COMMAND.load(Ordering::Relaxed) {
        return block;
    }
    if block.is_null() {
        out_of_memory();
    }
    if size >= LARGE {
        // The allocator writes just past each block, so the pages ahead must be advised before that.
        let length = if size < MAPPED { size + AHEAD } else { size };
        // SAFETY: this advice changes no byte and no permission, and unmapped pages only make it fail.
        unsafe {
            libc::madvise(
                block.map_addr(|at| at & !(PAGE - 1)).cast(),
                length,
                libc::MADV_HUGEPAGE,
            )
        };
    }
    block
}

// SAFETY: each call goes to `System` with its arguments unchanged, and returns what that returned
// or does not return.
unsafe impl GlobalAlloc for HugePages {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
