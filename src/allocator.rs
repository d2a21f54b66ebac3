//! The program's memory allocator on Linux. The library leaves that choice to its caller.

#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use mimalloc::MiMalloc;

/// In bytes.
const LARGE: usize = 4 << 20;

/// mimalloc takes its memory in huge pages, which spares a run most of its page faults. But it keeps what is freed for a
/// while, which would add to the peak, so it is told to give that back before it takes a large block.
struct Thrifty;

#[global_allocator]
static ALLOCATOR: Thrifty = Thrifty;

#[inline]
fn make_room(size: usize) {
    static LAST: AtomicUsize = AtomicUsize::new(0);
    // A block like the last one most likely takes that one's place, as in one solve after another.
    if size >= LARGE && LAST.swap(size, Relaxed) != size {
        // SAFETY: it touches no block that is in use, and may be called from any thread.
        unsafe { libmimalloc_sys::mi_collect(true) }
    }
}

// SAFETY: every call goes on to mimalloc.
unsafe impl GlobalAlloc for Thrifty {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        make_room(layout.size());
        // Every block is aligned to a word, and asking for no more is quicker.
        if layout.align() <= align_of::<usize>() {
            return unsafe { libmimalloc_sys::mi_malloc(layout.size()).cast() };
        }
        unsafe { MiMalloc.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        make_room(layout.size());
        unsafe { MiMalloc.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        make_room(size);
        unsafe { MiMalloc.realloc(block, layout, size) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}
