//! Rust values owned by the heap, for `extern type` and for Rust closures given to Tribe.

use std::any::Any;
use std::marker::PhantomData;

use super::cell::{Header, Kind, Ptr, WORD};
use super::context::Cx;
use super::pointer::{Obj, Traced};
use super::thread::heap;

/// The kind of cell that owns an `R`, which is dropped when the cell is collected.
pub struct Extern<R>(PhantomData<fn(R) -> R>);

// SAFETY: only `Extern::new` makes a cell of this kind.
unsafe impl<R: 'static> Traced for Extern<R> {}

/// A boxed value and the cell whose life it shares.
pub struct Owned {
    pub cell: Ptr,
    value: *mut dyn Any,
}

impl Owned {
    /// # Safety
    ///
    /// Nothing may borrow the value any more.
    pub unsafe fn destroy(self) {
        // SAFETY: the pointer came from a box, and `self` was its only owner.
        drop(unsafe { Box::from_raw(self.value) });
    }
}

impl<R: 'static> Extern<R> {
    #[allow(clippy::new_ret_no_self)]
    pub fn new(value: R, _: &Cx) -> Obj<'_, Self> {
        let heap = heap();
        let cell = heap.allocate(2 * WORD, Header::young(0, Kind::Leaf, 0), 0);
        let value = Box::into_raw(Box::new(value));
        let mut space = heap.space();
        space.adopt(Owned { cell, value });
        heap.wanted.set(space.wants_collection());
        // SAFETY: the cell is new and two words long, and nothing collects while `Cx` is borrowed.
        unsafe {
            cell.at::<*const R>(WORD).write(value);
            Obj::new(cell)
        }
    }
}

impl<'a, R: 'static> Obj<'a, Extern<R>> {
    #[inline]
    pub fn value(self) -> &'a R {
        // SAFETY: the cell is live for `'a`, and its value is dropped only after it is not.
        unsafe { &**self.cell.at::<*const R>(WORD) }
    }
}
