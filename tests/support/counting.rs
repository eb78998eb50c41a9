//! An allocator that counts, for the allocation test and the benchmarks.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    /// This thread's allocations, the bytes it holds, and the most it has held.
    static COUNTS: Cell<(usize, isize, isize)> = const { Cell::new((0, 0, 0)) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (count, held, most) = COUNTS.get();
        let held = held + layout.size() as isize;
        COUNTS.set((count + 1, held, most.max(held)));
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        let (count, held, most) = COUNTS.get();
        COUNTS.set((count, held - layout.size() as isize, most));
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// How many allocations some work makes, and the most bytes it holds at once.
pub fn allocations(work: impl FnOnce()) -> (usize, isize) {
    COUNTS.set((0, 0, 0));
    work();
    let (count, _, most) = COUNTS.get();
    (count, most)
}
