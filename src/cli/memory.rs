//! The commands' allocator. The library leaves that choice to the program that uses it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering};

/// clasp's exit status for it.
const OUT_OF_MEMORY: libc::c_int = 33;

/// The system's allocator. A failure is a message and a status instead of an abort, and large blocks get huge pages.
pub struct Allocator;

/// The size from which a block gets huge pages.
static LARGE: AtomicUsize = AtomicUsize::new(4 << 20);

/// For a command that works on one thread at a time and passes over its memory in order. A half-used huge page would be
/// a large part of what it needs, and a second heap a large part of its start.
pub(super) fn be_frugal() {
    LARGE.store(32 << 20, Ordering::Relaxed);
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes only numbers.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1)
    };
}

#[inline]
fn checked(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        give_up();
    }
    #[cfg(target_os = "linux")]
    if size >= LARGE.load(Ordering::Relaxed) {
        // The advice covers the block's whole mapping, since one that is split can no longer grow in place.
        let offset = block.addr() % 4096;
        // SAFETY: this advice changes no content, and a refusal does no harm.
        unsafe {
            libc::madvise(
                block.wrapping_sub(offset).cast(),
                size + offset,
                libc::MADV_HUGEPAGE,
            )
        };
    }
    block
}

#[cold]
fn give_up() -> ! {
    #[cfg(feature = "python")]
    crate::python::spare_the_interpreter();
    let message = b"*** ERROR: (dors): out of memory\n";
    // SAFETY: neither call allocates. Answers are flushed as they are found, so none is lost.
    unsafe {
        libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
        libc::_exit(OUT_OF_MEMORY)
    }
}

// SAFETY: every call is passed on to `System` unchanged.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
