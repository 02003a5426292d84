//! Cells too large for a block, each from the system allocator. Dead ones of moderate size are
//! kept until the next collection, since giving their pages back and faulting them in again would
//! cost more than all else that growing a list or a string does.

use std::alloc::{self, Layout};
use std::ptr::NonNull;

use super::blocks::{cell_size, size_class};
use super::cell::{Ptr, WORD};
use super::pages;

const MAX_RECYCLED: usize = 1 << 20;
const POISON: u8 = 0xDB;

/// A cell with an allocation of its own.
pub struct Large {
    pub cell: Ptr,
    layout: Layout,
}

impl Large {
    pub fn size(&self) -> usize {
        self.layout.size()
    }

    fn memory(&self) -> *mut u8 {
        self.cell.0.as_ptr().cast()
    }
}

pub struct Allocator {
    /// `TRIBE_GC_STRESS`: sizes are exact, and a dead cell is poisoned and freed at once.
    stress: bool,
    /// Dead cells, by size class.
    spare: Vec<Vec<Large>>,
    spare_bytes: usize,
}

impl Allocator {
    pub fn new(stress: bool) -> Self {
        Self { stress, spare: Vec::new(), spare_bytes: 0 }
    }

    fn class(&self, bytes: usize) -> Option<usize> {
        (!self.stress && bytes <= MAX_RECYCLED).then(|| size_class(bytes))
    }

    /// A cell whose first `bytes` are zero if `zeroed`, unless memory has run out.
    pub fn allocate(&mut self, bytes: usize, zeroed: bool) -> Option<Large> {
        let class = self.class(bytes);
        if let Some(large) = class.and_then(|class| self.spare.get_mut(class)?.pop()) {
            if zeroed {
                // SAFETY: the cell is dead, and its class holds this many bytes.
                unsafe { large.memory().write_bytes(0, bytes) };
            }
            return Some(large);
        }
        let layout =
            Layout::from_size_align(class.map_or(bytes, cell_size).max(WORD), WORD).ok()?;
        // SAFETY: the layout is not empty.
        let memory =
            unsafe { if zeroed { alloc::alloc_zeroed(layout) } else { alloc::alloc(layout) } };
        let memory = NonNull::new(memory)?;
        pages::prefer_huge(memory, bytes);
        Some(Large { cell: Ptr(memory.cast()), layout })
    }

    /// Takes back a dead cell, and keeps it if no more than `budget` bytes are kept.
    ///
    /// # Safety
    ///
    /// Nothing may refer to the cell.
    pub unsafe fn free(&mut self, large: Large, budget: usize) {
        if let Some(class) = self.class(large.size())
            && self.spare_bytes + large.size() <= budget
        {
            self.spare_bytes += large.size();
            self.spare.resize_with(self.spare.len().max(class + 1), Vec::new);
            return self.spare[class].push(large);
        }
        // SAFETY: the caller's promise; the cell was allocated with this layout.
        unsafe {
            if self.stress {
                large.memory().write_bytes(POISON, large.size());
                // Keeps the optimiser from dropping stores to memory about to be freed.
                std::hint::black_box(large.memory());
            }
            alloc::dealloc(large.memory(), large.layout);
        }
    }

    /// Frees the cells that were kept and have not been wanted.
    pub fn release(&mut self) {
        for large in self.spare.iter_mut().flat_map(|class| class.drain(..)) {
            // SAFETY: a kept cell is dead, and was allocated with this layout.
            unsafe { alloc::dealloc(large.memory(), large.layout) };
        }
        self.spare_bytes = 0;
    }
}

impl Drop for Allocator {
    fn drop(&mut self) {
        self.release();
    }
}
