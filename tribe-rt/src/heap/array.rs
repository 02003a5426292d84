//! Arrays: a header with the length, then the elements. Lists and maps keep their data in these.

use std::marker::PhantomData;

use super::cell::{Header, Kind, Ptr, WORD};
use super::context::Cx;
use super::pointer::{Ref, Stored, Traced, cell_of};
use super::thread::{heap, note_element};
use crate::error::{ErrorKind, Site, fail, null_dereference, out_of_memory, out_of_range};

const NULL: &str = "a null array";

pub struct Array<T>(PhantomData<fn(T) -> T>);

// SAFETY: only this file makes cells of this kind, each with room for its length.
unsafe impl<T: Stored> Traced for Array<T> {}

/// A young cell with `length` zeroed elements of `size` bytes.
pub fn allocate(length: usize, size: usize, kind: Kind, site: Site) -> Ptr {
    let bytes = (length as u64).saturating_mul(size as u64).saturating_add(WORD as u64);
    if length > i32::MAX as usize || bytes > isize::MAX as u64 {
        out_of_memory(bytes, site);
    }
    heap().allocate_zeroed(bytes as usize, Header::young(length as u32, kind, 0), site)
}

pub const fn kind_of<T: Stored>() -> Kind {
    if T::TRACED { Kind::References } else { Kind::Leaf }
}

/// # Safety
///
/// The array must be live and hold `T`, and the index must be at most its length.
#[inline(always)]
pub unsafe fn element<'a, T: Stored>(array: Ptr, index: usize) -> *mut T::Value<'a> {
    // SAFETY: the caller's promise.
    unsafe { array.at(WORD + index * T::SIZE) }
}

/// # Safety
///
/// The array must be live and hold `T`, and the index must be below its length.
#[inline(always)]
pub unsafe fn store<T: Stored>(array: Ptr, index: usize, value: T::Value<'_>) {
    // SAFETY: the caller's promise; the value is live (S1).
    unsafe {
        *element::<T>(array, index) = value;
        if T::TRACED {
            note_element(array, cell_of(T::to_word(value)));
        }
    }
}

/// `index` as a position below the length in a header, which is at most `i32::MAX`.
///
/// # Safety
///
/// The cell must be live.
#[inline]
pub unsafe fn position(cell: Ptr, index: i32, site: Site) -> usize {
    // SAFETY: the caller's promise.
    let length = unsafe { cell.tag() };
    if index as u32 >= length {
        out_of_range(index, length, site);
    }
    index as u32 as usize
}

#[cold]
fn negative_length(length: i32, site: Site) -> ! {
    fail(ErrorKind::IndexOutOfRange, format_args!("negative array length: {length}"), site)
}

impl<T: Stored> Array<T> {
    #[inline]
    #[allow(clippy::new_ret_no_self)]
    pub fn new(length: i32, site: Site, _: &Cx) -> Ref<'_, Self> {
        if length < 0 {
            negative_length(length, site);
        }
        // SAFETY: zero is a valid `T`, and nothing collects while `Cx` is borrowed.
        unsafe { Ref::new(Some(allocate(length as usize, T::SIZE, kind_of::<T>(), site))) }
    }

    #[inline]
    pub fn of<'c>(values: &[T::Value<'_>], _: &'c Cx) -> Ref<'c, Self> {
        let array = allocate(values.len(), T::SIZE, kind_of::<T>(), 0);
        // SAFETY: the array is young and has this many elements.
        unsafe {
            let mut index = 0;
            while index < values.len() {
                *element::<T>(array, index) = values[index];
                index += 1;
            }
            Ref::new(Some(array))
        }
    }
}

impl<'a, T: Stored> Ref<'a, Array<T>> {
    #[inline]
    pub fn length(self, site: Site) -> i32 {
        // SAFETY: the cell is live (S1), and no array is longer than `i32::MAX`.
        unsafe {
            let length = self.need(NULL, site).cell.tag() as i32;
            std::hint::assert_unchecked(length >= 0);
            length
        }
    }

    #[inline]
    pub fn get(self, index: i32, site: Site, _: &Cx) -> T::Value<'_> {
        let array = self.need(NULL, site).cell;
        // SAFETY: the index is checked, and nothing collects while `Cx` is borrowed.
        unsafe { *element::<T>(array, position(array, index, site)) }
    }

    #[inline]
    pub fn set(self, index: i32, value: T::Value<'_>, site: Site) {
        let array = self.need(NULL, site).cell;
        // SAFETY: the index is checked.
        unsafe { store::<T>(array, position(array, index, site), value) }
    }

    /// The element, or else the default, for a read that must not fail yet.
    #[inline]
    pub fn get_or_zero(self, index: i32, cx: &Cx) -> T::Value<'_> {
        let items = self.measured();
        // SAFETY: zero is a valid `T`.
        if (index as u32) < items.length {
            items.get(index, 0, cx)
        } else {
            unsafe { T::from_word(0) }
        }
    }

    #[inline]
    pub fn measured(self) -> Measured<'a, T> {
        // SAFETY: the cell is live (S1).
        let length = self.cell.map_or(0, |cell| unsafe { cell.tag() });
        // SAFETY: no array is longer than this.
        unsafe { std::hint::assert_unchecked(length <= i32::MAX as u32) };
        Measured { array: self, length }
    }

    pub fn to_vec(self, site: Site, cx: &Cx) -> Vec<T::Value<'_>> {
        (0..self.length(site)).map(|index| self.get(index, site, cx)).collect()
    }
}

/// An array and its length, which a loop can keep in a register. Null has no elements, so one
/// comparison is both checks.
pub struct Measured<'a, T> {
    array: Ref<'a, Array<T>>,
    length: u32,
}

impl<T> Clone for Measured<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Measured<'_, T> {}

#[cold]
#[inline(never)]
fn bad_index(array: Option<Ptr>, index: i32, length: u32, site: Site) -> ! {
    if array.is_none() { null_dereference(NULL, site) } else { out_of_range(index, length, site) }
}

impl<T: Stored> Measured<'_, T> {
    #[inline]
    pub fn length(self, site: Site) -> i32 {
        self.array.need(NULL, site);
        self.length as i32
    }

    #[inline]
    pub fn get(self, index: i32, site: Site, _: &Cx) -> T::Value<'_> {
        if index as u32 >= self.length {
            bad_index(self.array.cell, index, self.length, site);
        }
        // SAFETY: the array has this element, and nothing collects while `Cx` is borrowed.
        unsafe { *element::<T>(self.array.cell.unwrap_unchecked(), index as u32 as usize) }
    }

    #[inline]
    pub fn set(self, index: i32, value: T::Value<'_>, site: Site) {
        if index as u32 >= self.length {
            bad_index(self.array.cell, index, self.length, site);
        }
        // SAFETY: the array has this element.
        unsafe { store::<T>(self.array.cell.unwrap_unchecked(), index as u32 as usize, value) }
    }
}
