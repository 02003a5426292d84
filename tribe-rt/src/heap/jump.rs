//! Calls through a table of functions by class id. The table is what proves an object's class, so
//! the function that it leads to tests nothing.

use std::marker::PhantomData;
use std::ptr::NonNull;

use super::context::Cx;
use super::layout::{Class, covers};
use super::pointer::Obj;

/// A function `F` for each of the ids from `FIRST`. The last of the `N` is for all other ids.
pub struct Jumps<K, F, const FIRST: u32, const N: usize> {
    targets: [F; N],
    class: PhantomData<fn(K) -> K>,
}

impl<K: Class, F: Copy, const FIRST: u32, const N: usize> Jumps<K, F, FIRST, N> {
    pub const fn new(otherwise: F) -> Self {
        assert!(N > 1 && N <= (u32::MAX - FIRST) as usize, "the table is empty or too long");
        Self { targets: [otherwise; N], class: PhantomData }
    }

    /// Sends some ids to `target`. It panics, and so fails the build, unless all are in `L`.
    pub const fn set<L: Class<Program = K::Program>>(&mut self, ids: &[(u32, u32)], target: F) {
        assert!(covers(L::RANGES, ids), "a function does not take all the classes sent to it");
        let mut index = 0;
        while index < ids.len() {
            let (mut at, last) = ((ids[index].0 - FIRST) as usize, (ids[index].1 - FIRST) as usize);
            assert!(last < N - 1, "a class is outside the table");
            while at <= last {
                self.targets[at] = target;
                at += 1;
            }
            index += 1;
        }
    }

    /// # Safety
    ///
    /// The function may be called with no receiver but `object`.
    #[inline(always)]
    pub unsafe fn target(&self, object: Obj<'_, K>) -> F {
        let mut index = object.class().wrapping_sub(FIRST) as usize;
        if const { !covers(&[(FIRST, FIRST + (N as u32 - 2))], K::RANGES) } {
            index = index.min(N - 1);
        }
        // SAFETY: the object's class is in `K` (S4), which the table spans, or the index was cut.
        unsafe { *self.targets.get_unchecked(index) }
    }
}

/// A context as a call through a table passes it on.
pub trait PassOn {
    fn pass_on(self) -> Self;
}

impl PassOn for &mut Cx {
    #[inline(always)]
    fn pass_on(self) -> Self {
        self
    }
}

impl PassOn for &Cx {
    /// A constant, so that no caller has to keep the context in a register.
    #[inline(always)]
    fn pass_on(self) -> Self {
        // SAFETY: `Cx` has no size, and its address is read only through `&mut Cx`.
        unsafe { NonNull::dangling().as_ref() }
    }
}

/// Declares a function that calls one of several others, by the class of its receiver.
///
/// ```text
/// jump! {
///     pub fn area(this: Obj<'_, Shape>, scale: f64; cx: &Cx) -> f64;
///     ids 1..=4;
///     [1..=2] as Disc => disc_area;
///     [4..=4] as Square => |this, scale, cx| side(this, cx).powi(2) * scale;
///     _ => |this, scale, cx| 0.0;
/// }
/// ```
///
/// Each target has the signature of the whole, with its own class for the receiver. The one
/// lifetime that the signature may name is `'a`.
#[doc(hidden)]
#[macro_export]
macro_rules! __tribe_jump {
    (
        pub fn $name:ident(
            $this:ident: Obj<$life:lifetime, $kind:ty> $(, $param:ident: $ty:ty)*; $cx:ident: $context:ty
        ) $(-> $result:ty)?;
        ids $from:literal..=$to:literal;
        $([$($first:literal..=$last:literal),*] as $class:ty => $target:expr;)*
        _ => $otherwise:expr;
    ) => {
        #[inline(always)]
        pub fn $name<'a>(
            $this: $crate::__private::Obj<$life, $kind>, $($param: $ty,)* $cx: $context,
        ) $(-> $result)? {
            type __Target<__Class> =
                for<'a> fn($crate::__private::Obj<$life, __Class>, $($ty,)* $context) $(-> $result)?;
            // As a static, it would make rustc compile the targets even if nothing calls this.
            const __JUMPS: &$crate::__private::Jumps<$kind, __Target<$kind>, $from, { $to - $from + 2 }> = &{
                let otherwise: __Target<$kind> = $otherwise;
                let mut jumps = $crate::__private::Jumps::new(otherwise);
                $(
                    let target: __Target<$class> = $target;
                    // SAFETY: the two types differ in the class of an `Obj`, which is a transparent
                    // pointer, and `set` proves that each object sent to the target is of its class.
                    let target: __Target<$kind> = unsafe { ::core::mem::transmute(target) };
                    jumps.set::<$class>(&[$(($first, $last)),*], target);
                )*
                jumps
            };
            // SAFETY: the function is called on the object that chose it.
            let target = unsafe { __JUMPS.target($this) };
            target($this, $($param,)* $crate::__private::PassOn::pass_on($cx))
        }
    };
}
pub use __tribe_jump as jump;
