//! Memory from the operating system. On Linux a large heap asks for huge pages, which saves most
//! of its page faults and address translations.

use std::ptr::NonNull;

/// The size and alignment of a chunk, which is that of a huge page.
pub const CHUNK: usize = 2 << 20;

#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)))]
mod system {
    use std::ffi::c_void;
    use std::ptr;

    use super::CHUNK;

    const READ_WRITE: i32 = 0x3;
    const PRIVATE_ANONYMOUS: i32 = 0x22;
    const HUGE_PAGES: i32 = 14;

    unsafe extern "C" {
        fn mmap(
            at: *mut c_void,
            size: usize,
            rights: i32,
            flags: i32,
            file: i32,
            from: i64,
        ) -> *mut c_void;
        fn munmap(at: *mut c_void, size: usize) -> i32;
        fn madvise(at: *mut c_void, size: usize, advice: i32) -> i32;
    }

    pub fn allocate() -> *mut u8 {
        // SAFETY: this maps fresh memory, and unmaps the parts of it around an aligned chunk.
        unsafe {
            let start = mmap(ptr::null_mut(), 2 * CHUNK, READ_WRITE, PRIVATE_ANONYMOUS, -1, 0);
            if start.addr() == usize::MAX {
                return ptr::null_mut();
            }
            let before = CHUNK - start.addr() % CHUNK;
            munmap(start, before);
            if before < CHUNK {
                munmap(start.byte_add(before + CHUNK), CHUNK - before);
            }
            start.byte_add(before).cast()
        }
    }

    pub unsafe fn release(chunk: *mut u8) {
        // SAFETY: the caller's promise.
        unsafe { munmap(chunk.cast(), CHUNK) };
    }

    pub fn prefer_huge(start: *mut u8, size: usize) {
        // SAFETY: the advice changes no contents, and a refusal only costs speed.
        unsafe { madvise(start.cast(), size, HUGE_PAGES) };
    }
}

#[cfg(not(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    not(miri)
)))]
mod system {
    use std::alloc::{self, Layout};

    use super::CHUNK;

    const LAYOUT: Layout = match Layout::from_size_align(CHUNK, CHUNK) {
        Ok(layout) => layout,
        Err(_) => unreachable!(),
    };

    pub fn allocate() -> *mut u8 {
        // SAFETY: the layout is not empty.
        unsafe { alloc::alloc(LAYOUT) }
    }

    pub unsafe fn release(chunk: *mut u8) {
        // SAFETY: the caller's promise.
        unsafe { alloc::dealloc(chunk, LAYOUT) }
    }

    pub fn prefer_huge(_: *mut u8, _: usize) {}
}

pub fn allocate_chunk() -> Option<NonNull<u8>> {
    NonNull::new(system::allocate())
}

/// # Safety
///
/// The chunk must come from [`allocate_chunk`], and must not be used again.
pub unsafe fn release_chunk(chunk: NonNull<u8>) {
    // SAFETY: the caller's promise.
    unsafe { system::release(chunk.as_ptr()) }
}

/// Asks for huge pages for the aligned chunks within a range.
pub fn prefer_huge(start: NonNull<u8>, size: usize) {
    let before = start.align_offset(CHUNK);
    let whole = size.saturating_sub(before) / CHUNK * CHUNK;
    if whole > 0 {
        system::prefer_huge(start.as_ptr().wrapping_add(before), whole);
    }
}
