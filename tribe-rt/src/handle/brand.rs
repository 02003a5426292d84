//! Brands: a lifetime that stands for one family object, so that rustc keeps its members apart.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use super::object::{AsHandle, Handle, Inner, Supertype};
use crate::heap::Root;

/// A handle that was reached from the family object of one call of [`brand`].
///
/// It implements the traits of `H`, with branded associated types, and derefs to `H`.
#[derive(Clone, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Branded<'id, H> {
    handle: H,
    /// Invariant, so that no two brands have a common subtype.
    id: PhantomData<fn(&'id ()) -> &'id ()>,
}

/// Runs `action` with a handle whose members mix with those of no other family object.
///
/// Passing a member of one branded family to another is then an error of rustc, where with plain
/// handles it is a run-time error. A branded handle cannot leave `action`; its
/// [`upcast`](Handle::upcast) to a plain one can.
pub fn brand<H: Handle, T>(family: &H, action: impl for<'id> FnOnce(Branded<'id, H>) -> T) -> T {
    action(Branded { handle: family.clone(), id: PhantomData })
}

impl<H> Deref for Branded<'_, H> {
    type Target = H;

    #[inline]
    fn deref(&self) -> &H {
        &self.handle
    }
}

impl<H: fmt::Debug> fmt::Debug for Branded<'_, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.handle.fmt(f)
    }
}

impl<H: fmt::Display> fmt::Display for Branded<'_, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.handle.fmt(f)
    }
}

impl<H: Handle> AsHandle for Branded<'_, H> {
    type __Handle = Self;

    #[inline]
    fn __handle(this: &Self) -> &Self {
        this
    }
}

impl<'id, H: Handle> Handle for Branded<'id, H> {
    type Out = Branded<'id, H::Out>;
    type __Objects = H::__Objects;
    const __CLASS: u32 = H::__CLASS;
    const __CLASSES: &'static [(u32, u32)] = H::__CLASSES;

    #[inline]
    fn __root(handle: &Self) -> &Root<H::__Objects> {
        H::__root(&handle.handle)
    }

    #[inline]
    fn __wrap(root: Root<H::__Objects>) -> Self {
        Self { handle: H::__wrap(root), id: PhantomData }
    }
}

impl<H: Inner> Inner for Branded<'_, H> {}

impl<'id, H: Handle, T: Supertype<H>> Supertype<Branded<'id, H>> for Branded<'id, T> {}
