//! The traits that all handles of objects share.

use std::any::Any;
use std::fmt::Debug;
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::bridge::Objects;
use crate::heap::Root;

/// A Rust value that refers to a Tribe object and keeps it alive.
///
/// A handle is one pointer wide and compares by identity. It cannot leave its thread. Its type
/// names a class; the object is of that class or of one that inherits it.
///
/// Only generated code implements this trait.
pub trait Handle: Clone + Eq + Hash + Debug + AsHandle<__Handle = Self> {
    /// The handle of the family: the class or package that this class is nested in.
    /// For a top-level class it is the program's `Object`.
    type Out: Handle<__Objects = Self::__Objects>;

    #[doc(hidden)]
    type __Objects: Objects;

    #[doc(hidden)]
    const __CLASS: u32;

    /// The ids of the classes that inherit this one, as ascending ranges.
    #[doc(hidden)]
    const __CLASSES: &'static [(u32, u32)];

    #[doc(hidden)]
    fn __root(handle: &Self) -> &Root<Self::__Objects>;

    #[doc(hidden)]
    fn __wrap(root: Root<Self::__Objects>) -> Self;

    /// The same object, as a class that this one extends or further binds.
    #[inline]
    #[must_use]
    fn upcast<T: Supertype<Self>>(&self) -> T {
        T::__wrap(Self::__root(self).clone())
    }

    /// The same object as a `T`, if it is one.
    #[inline]
    #[must_use]
    fn downcast<T: Handle>(&self) -> Option<T> {
        // Class ids mean nothing across programs, and each program has its own type of root.
        let root: &dyn Any = Self::__root(self);
        let root: &Root<T::__Objects> = root.downcast_ref()?;
        let class = root.get().class();
        let range = T::__CLASSES.get(T::__CLASSES.partition_point(|range| range.1 < class))?;
        (range.0 <= class).then(|| T::__wrap(root.clone()))
    }
}

/// The handle of a class that is nested and not `static`, whose objects have a family object.
pub trait Inner: Handle {
    /// The object that this one was created in.
    #[inline]
    #[must_use]
    fn out(&self) -> Self::Out {
        Handle::__wrap(Root::new(Self::__Objects::out(Self::__root(self).get())))
    }
}

/// The handle of a class that the class of `H` is or inherits.
#[diagnostic::on_unimplemented(message = "`{H}` does not inherit `{Self}`")]
pub trait Supertype<H: Handle>: Handle<__Objects = H::__Objects> {}

/// A handle or a reference to one, so that a slice of either can be passed as a list.
pub trait AsHandle {
    #[doc(hidden)]
    type __Handle: Handle;

    #[doc(hidden)]
    fn __handle(this: &Self) -> &Self::__Handle;
}

impl<H: Handle> AsHandle for &H {
    type __Handle = H;

    #[inline]
    fn __handle(this: &Self) -> &H {
        this
    }
}

// A panic leaves the heap usable, so a handle may cross `catch_unwind`.
impl<K> UnwindSafe for Root<K> {}
impl<K> RefUnwindSafe for Root<K> {}
