//! Finds where the thread's stack ends, so that runaway recursion is an error and not a crash.

use crate::error::{ErrorKind, Site, fail};

/// Room kept for raising the error, and for the calls that do not test the depth.
pub const RESERVE: usize = 256 << 10;

/// The top of the reserve, in which a recursive call is refused, or zero if it is not known.
pub fn limit() -> usize {
    bounds().map_or(0, |(low, size)| low + RESERVE.min(size / 4))
}

#[cold]
#[inline(never)]
pub fn overflow(site: Site) -> ! {
    let message = format_args!("stack overflow: the recursion is too deep or never ends");
    fail(ErrorKind::StackOverflow, message, site)
}

/// The lowest address and the size of the current thread's stack.
#[cfg(all(target_os = "linux", not(miri)))]
fn bounds() -> Option<(usize, usize)> {
    /// Larger than `pthread_attr_t` on every Linux target.
    type Attributes = [u64; 16];
    unsafe extern "C" {
        fn pthread_self() -> usize;
        fn pthread_getattr_np(thread: usize, attributes: *mut Attributes) -> i32;
        fn pthread_attr_getstack(of: *const Attributes, low: *mut usize, size: *mut usize) -> i32;
        fn pthread_attr_destroy(attributes: *mut Attributes) -> i32;
    }
    let (mut attributes, mut low, mut size) = ([0; _], 0, 0);
    // SAFETY: each pointer is to a local that is large enough, and the attributes are used only
    // after they are initialised.
    unsafe {
        if pthread_getattr_np(pthread_self(), &mut attributes) != 0 {
            return None;
        }
        let found = pthread_attr_getstack(&attributes, &mut low, &mut size) == 0;
        pthread_attr_destroy(&mut attributes);
        found.then_some((low, size))
    }
}

/// Elsewhere Rust's own guard page reports the overflow and aborts.
#[cfg(not(all(target_os = "linux", not(miri))))]
fn bounds() -> Option<(usize, usize)> {
    None
}
