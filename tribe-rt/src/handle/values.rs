//! The handles of values that are not objects: Tribe functions, and Rust values on the heap.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use crate::heap::{self, Root, enter};

/// A value of an `extern type`. It derefs to the Rust value, which is dropped when neither a
/// handle nor a Tribe object refers to it and the heap is collected.
///
/// It compares by identity. `Extern::from(value)` moves a value to the heap.
pub struct Extern<R: 'static>(pub(super) Root<heap::Extern<R>>);

impl<R> Deref for Extern<R> {
    type Target = R;

    #[inline]
    fn deref(&self) -> &R {
        self.0.get().value()
    }
}

impl<R> From<R> for Extern<R> {
    fn from(value: R) -> Self {
        enter(&[], |cx| Self(Root::new(heap::Extern::new(value, cx))))
    }
}

impl<R> From<&Extern<R>> for Extern<R> {
    fn from(handle: &Self) -> Self {
        handle.clone()
    }
}

impl<R> Clone for Extern<R> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<R> PartialEq for Extern<R> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<R> Eq for Extern<R> {}

impl<R> Hash for Extern<R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<R> fmt::Debug for Extern<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Extern@{:p}", self.0)
    }
}

/// A Tribe function value, such as `Function<dyn Fn(i32) -> String>`. Call it as `f(1)`.
///
/// It keeps what the function captured alive, and compares by identity.
pub struct Function<F: ?Sized>(Rc<Callable<F>>);

struct Callable<F: ?Sized> {
    /// Of the function on the heap, which `call` roots and which never moves.
    /// A Rust closure has none.
    address: Option<usize>,
    call: Box<F>,
}

impl<F: ?Sized> Function<F> {
    pub(super) fn at(address: usize, call: Box<F>) -> Self {
        Self(Rc::new(Callable { address: Some(address), call }))
    }

    /// Wraps a Rust closure, for the places that take no bare one: the result of another closure,
    /// and the elements of a nullable list.
    pub fn new(closure: Box<F>) -> Self {
        Self(Rc::new(Callable { address: None, call: closure }))
    }

    fn identity(&self) -> usize {
        self.0.address.unwrap_or(Rc::as_ptr(&self.0).addr())
    }
}

impl<F: ?Sized> Deref for Function<F> {
    type Target = F;

    #[inline]
    fn deref(&self) -> &F {
        &self.0.call
    }
}

impl<F: ?Sized> Clone for Function<F> {
    fn clone(&self) -> Self {
        Self(Rc::clone(&self.0))
    }
}

impl<F: ?Sized> PartialEq for Function<F> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl<F: ?Sized> Eq for Function<F> {}

impl<F: ?Sized> Hash for Function<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl<F: ?Sized> fmt::Debug for Function<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Function@{:#x}", self.identity())
    }
}
