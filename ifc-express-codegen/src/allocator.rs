//! The command's allocator: mimalloc for small blocks, and the system's for the rest.
//!
//! Compiling a schema is a tenth faster so, and generating a crate a sixth. With mimalloc alone, reading a large model
//! would take more time and memory.
#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};

use mimalloc::MiMalloc;

const LARGEST_SMALL_BLOCK: usize = 4096;

pub struct BySize;

fn is_small(size: usize) -> bool {
    size <= LARGEST_SMALL_BLOCK
}

// SAFETY: A block always belongs to the allocator that its present size picks, and callers give that size back with it.
// Each call hands the caller's guarantees on unchanged.
unsafe impl GlobalAlloc for BySize {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe {
            if is_small(layout.size()) {
                MiMalloc.alloc(layout)
            } else {
                System.alloc(layout)
            }
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe {
            if is_small(layout.size()) {
                MiMalloc.alloc_zeroed(layout)
            } else {
                System.alloc_zeroed(layout)
            }
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe {
            if is_small(layout.size()) {
                MiMalloc.dealloc(block, layout)
            } else {
                System.dealloc(block, layout)
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        match (is_small(layout.size()), is_small(new_size)) {
            (true, true) => unsafe { MiMalloc.realloc(block, layout, new_size) },
            (false, false) => unsafe { System.realloc(block, layout, new_size) },
            // The block changes hands. The caller vouches that the new size makes a valid layout.
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(new_size, layout.align()));
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, new_size.min(layout.size()));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}
