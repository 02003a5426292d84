//! Borrowed pointers, and the types that the heap can store. A pointer's lifetime is a time in
//! which its cell cannot be freed (S1), and its parameter says what kind of cell that is.

use std::marker::PhantomData;
use std::ptr::{self, NonNull};

use super::cell::{Ptr, WORD};
use super::context::{Cx, Frame, Slot};
use super::thread::heap;
use crate::error::{Site, broken, null_dereference};

/// How two stored values are compared, as map keys and in `List.indexOf`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Equality {
    Bits,
    Text,
    Identity,
}

/// A kind of cell: a set of classes, a string, a container or an extern value.
///
/// # Safety
///
/// Every cell that a pointer of this kind is made for must have the layout that the kind's methods
/// assume.
pub unsafe trait Traced: 'static {
    const EQUALITY: Equality = Equality::Identity;
}

/// A type that fields and elements can have: a primitive, or a kind of cell for a pointer to one.
///
/// # Safety
///
/// A value must fit `SIZE` bytes aligned to `SIZE`, be valid when all zero, and be an optional
/// pointer to a cell exactly if `TRACED`.
pub unsafe trait Stored: 'static {
    type Value<'a>: Copy;
    const SIZE: usize;
    const TRACED: bool;
    const EQUALITY: Equality;

    /// The value as a word, which is the same for equal primitives.
    fn to_word(value: Self::Value<'_>) -> u64;

    /// # Safety
    ///
    /// The word must be zero or come from `to_word`, and a cell must be live for `'a`.
    unsafe fn from_word<'a>(word: u64) -> Self::Value<'a>;
}

macro_rules! primitives {
    ($($primitive:ty: $to:expr, $from:expr;)*) => {$(
        // SAFETY: each of these is aligned to at most its size and is valid when zero.
        unsafe impl Stored for $primitive {
            type Value<'a> = Self;
            const SIZE: usize = size_of::<Self>();
            const TRACED: bool = false;
            const EQUALITY: Equality = Equality::Bits;

            #[inline(always)]
            fn to_word(value: Self) -> u64 {
                $to(value)
            }

            #[inline(always)]
            unsafe fn from_word<'a>(word: u64) -> Self::Value<'a> {
                $from(word)
            }
        }
    )*};
}

primitives! {
    i32: |value| value as u64, |word| word as i32;
    u32: u64::from, |word| word as u32;
    i64: |value| value as u64, |word| word as i64;
    f64: |value: f64| if value.is_nan() { f64::NAN } else { value }.to_bits(), f64::from_bits;
    bool: u64::from, |word| word != 0;
    char: u64::from, |word| char::from_u32(word as u32).unwrap_or_default();
}

// SAFETY: a `Ref` is an optional pointer.
unsafe impl<K: Traced> Stored for K {
    type Value<'a> = Ref<'a, K>;
    const SIZE: usize = WORD;
    const TRACED: bool = true;
    const EQUALITY: Equality = <K as Traced>::EQUALITY;

    #[inline(always)]
    fn to_word(value: Ref<'_, K>) -> u64 {
        value.cell.map_or(0, |cell| cell.0.expose_provenance().get() as u64)
    }

    #[inline(always)]
    unsafe fn from_word<'a>(word: u64) -> Ref<'a, K> {
        // SAFETY: the caller's promise.
        unsafe { Ref::new(cell_of(word)) }
    }
}

/// The pointer in a word that came from [`Stored::to_word`] of a traced type.
#[inline(always)]
pub fn cell_of(word: u64) -> Option<Ptr> {
    NonNull::new(ptr::with_exposed_provenance_mut(word as usize)).map(Ptr)
}

/// Covariant in the lifetime and invariant in the kind.
type Borrow<'a, K> = PhantomData<(&'a (), fn(K) -> K)>;

/// A pointer that is not null.
#[repr(transparent)]
pub struct Obj<'a, K> {
    pub(super) cell: Ptr,
    borrow: Borrow<'a, K>,
}

/// A pointer that may be null. For a string, null is `""`.
#[repr(transparent)]
pub struct Ref<'a, K> {
    pub(super) cell: Option<Ptr>,
    borrow: Borrow<'a, K>,
}

/// A pointer on its way out of a function that may collect. It borrows nothing, so that the caller
/// can use the context again; instead it is checked to be from after the last collection.
pub struct Loose<K> {
    pub(super) cell: Option<Ptr>,
    pub(super) epoch: u64,
    pub(super) kind: PhantomData<fn(K) -> K>,
}

impl<K> Clone for Obj<'_, K> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Obj<'_, K> {}

impl<K> Clone for Ref<'_, K> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Ref<'_, K> {}

impl<'a, K> Obj<'a, K> {
    /// # Safety
    ///
    /// The cell must be of kind `K` and live for `'a`.
    #[inline(always)]
    pub(super) unsafe fn new(cell: Ptr) -> Self {
        Self { cell, borrow: PhantomData }
    }

    #[inline(always)]
    pub fn some(self) -> Ref<'a, K> {
        Ref { cell: Some(self.cell), borrow: PhantomData }
    }

    /// Roots the pointer for as long as the slot is borrowed.
    #[inline(always)]
    pub fn keep<'s>(self, slot: &'s mut Slot<'_>) -> Obj<'s, K> {
        slot.hold(Some(self.cell));
        Obj { cell: self.cell, borrow: PhantomData }
    }

    /// The same pointer, valid until the next collection and borrowing nothing else.
    #[inline(always)]
    pub fn renew(self, _: &Cx) -> Obj<'_, K> {
        Obj { cell: self.cell, borrow: PhantomData }
    }
}

impl<'a, K> Ref<'a, K> {
    pub const NULL: Self = Self { cell: None, borrow: PhantomData };

    /// # Safety
    ///
    /// The cell must be of kind `K` and live for `'a`.
    #[inline(always)]
    pub(super) const unsafe fn new(cell: Option<Ptr>) -> Self {
        Self { cell, borrow: PhantomData }
    }

    #[inline(always)]
    pub fn is_null(self) -> bool {
        self.cell.is_none()
    }

    #[inline]
    pub fn non_null(self) -> Option<Obj<'a, K>> {
        self.cell.map(|cell| Obj { cell, borrow: PhantomData })
    }

    /// The object whose `member` is about to be used. Null is a run-time error.
    #[inline]
    pub fn need(self, member: &str, site: Site) -> Obj<'a, K> {
        match self.cell {
            Some(cell) => Obj { cell, borrow: PhantomData },
            None => null_dereference(member, site),
        }
    }

    /// The object, where the compiler knows that there is one.
    #[inline]
    pub fn sure(self) -> Obj<'a, K> {
        match self.cell {
            Some(cell) => Obj { cell, borrow: PhantomData },
            None => broken("a pointer that cannot be null is null"),
        }
    }

    /// Whether both are the same cell, or both null.
    #[inline(always)]
    pub fn same<L>(self, other: Ref<'_, L>) -> bool {
        self.cell == other.cell
    }

    /// Roots the pointer for as long as the slot is borrowed.
    #[inline(always)]
    pub fn keep<'s>(self, slot: &'s mut Slot<'_>) -> Ref<'s, K> {
        slot.hold(self.cell);
        Ref { cell: self.cell, borrow: PhantomData }
    }

    /// The same pointer, valid until the next collection and borrowing nothing else.
    #[inline(always)]
    pub fn renew(self, _: &Cx) -> Ref<'_, K> {
        Ref { cell: self.cell, borrow: PhantomData }
    }

    #[inline]
    pub fn loose(self) -> Loose<K> {
        Loose { cell: self.cell, epoch: heap().epoch.get(), kind: PhantomData }
    }
}

#[inline]
pub fn check_epoch(epoch: u64) {
    if epoch != heap().epoch.get() {
        stale();
    }
}

#[cold]
#[inline(never)]
fn stale() -> ! {
    broken("a pointer was held across a collection without a root")
}

#[cold]
#[inline(never)]
fn poll_holding(cell: Option<Ptr>, epoch: u64, cx: &mut Cx) -> u64 {
    check_epoch(epoch);
    let mut frame = Frame::new();
    let (cx, [mut slot]) = cx.push(&mut frame);
    slot.hold(cell);
    cx.poll();
    heap().epoch.get()
}

impl<K> Loose<K> {
    #[inline]
    pub fn get(self, _: &Cx) -> Ref<'_, K> {
        check_epoch(self.epoch);
        Ref { cell: self.cell, borrow: PhantomData }
    }

    /// The same pointer, after a collection if one is due.
    #[inline]
    pub fn polled(mut self, cx: &mut Cx) -> Self {
        if heap().wanted.get() {
            self.epoch = poll_holding(self.cell, self.epoch, cx);
        }
        self
    }
}
