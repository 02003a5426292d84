//! `List`: a cell with the size in its header and a pointer to an array with room to grow. The
//! first array is the rest of that cell, so a short list is one allocation and one cache line.

use std::marker::PhantomData;

use super::array::{self, Array, element, kind_of, position, store};
use super::cell::{Header, Kind, Ptr, UNMAPPED, WORD, prefetch};
use super::context::{Cx, Frame};
use super::map::equal;
use super::pointer::{Ref, Stored, Traced};
use super::thread::{heap, note_store};
use crate::error::Site;
use crate::library::merge_sort;

const NULL: &str = "a null list";
/// The size of a list's cell, and where in it the first array starts.
const CELL: usize = 8 * WORD;
const FIRST_ARRAY: usize = 2 * WORD;

pub struct List<T>(PhantomData<fn(T) -> T>);

// SAFETY: only this file makes cells of this kind. The size never exceeds the array's length, and
// elements past the size are zero. Only the list points at its first array, so that array
// is never used after the list is freed.
unsafe impl<T: Stored> Traced for List<T> {}

/// # Safety
///
/// The list must be live.
#[inline(always)]
unsafe fn buffer(list: Ptr) -> Ptr {
    // SAFETY: the caller's promise.
    unsafe { *list.at(WORD) }
}

/// The array of a list, and `index` as a position in it.
///
/// # Safety
///
/// The list must be live.
#[inline(always)]
unsafe fn locate(list: Ptr, index: i32, site: Site) -> (Ptr, usize) {
    // SAFETY: the caller's promise.
    unsafe {
        let at = position(list, index, site);
        (buffer(list), at)
    }
}

/// Gives a full list a larger array.
///
/// # Safety
///
/// The list must be live, with elements of this size and kind.
#[inline(never)]
unsafe fn grow(list: Ptr, size: usize, kind: Kind, site: Site) -> Ptr {
    // SAFETY: the caller's promise. The new array is young, so the copy needs no barrier.
    unsafe {
        let length = list.tag() as usize;
        let wanted = if length < 1 << 16 { length * 2 } else { length + length / 2 };
        let capacity = wanted.min(i32::MAX as usize).max(length + 1);
        let larger = array::allocate(capacity, size, kind, site);
        larger.at::<u8>(WORD).copy_from_nonoverlapping(buffer(list).at(WORD), length * size);
        *list.at(WORD) = larger;
        note_store(list, false);
        larger
    }
}

/// Starts to bring the cell that an element points at into the cache.
#[inline(always)]
fn fetch<T: Stored>(word: u64) {
    if T::TRACED {
        prefetch(std::ptr::without_provenance(word as usize + WORD));
    }
}

impl<T: Stored> List<T> {
    const FIRST_ROOM: usize = (CELL - FIRST_ARRAY - WORD) / T::SIZE;

    #[inline]
    #[allow(clippy::new_ret_no_self)]
    pub fn new(_: &Cx) -> Ref<'_, Self> {
        let list = heap().allocate_zeroed(CELL, Header::young(0, Kind::Plain, 1), 0);
        let header = Header::young(Self::FIRST_ROOM as u32, kind_of::<T>(), 0);
        // SAFETY: the array fills the rest of the cell, and nothing collects while `Cx` is borrowed.
        unsafe {
            let array = list.0.byte_add(FIRST_ARRAY);
            array.write(Header { state: UNMAPPED, ..header });
            *list.at(WORD) = Ptr(array);
            Ref::new(Some(list))
        }
    }

    pub fn of<'c>(values: &[T::Value<'_>], cx: &'c Cx) -> Ref<'c, Self> {
        let list = Self::new(cx);
        if values.len() <= Self::FIRST_ROOM {
            values.iter().for_each(|&value| list.add(value, 0, cx));
            return list;
        }
        let (cell, array) = (list.sure().cell, Array::<T>::of(values, cx));
        // SAFETY: the list is young, and the array is its own and of this length.
        unsafe {
            *cell.at(WORD) = array.sure().cell;
            cell.set_tag(values.len() as u32);
        }
        list
    }
}

impl<T: Stored> Ref<'_, List<T>> {
    #[inline]
    pub fn size(self, site: Site) -> i32 {
        // SAFETY: the cell is live (S1), and no list is longer than `i32::MAX`.
        unsafe {
            let size = self.need(NULL, site).cell.tag() as i32;
            std::hint::assert_unchecked(size >= 0);
            size
        }
    }

    #[inline]
    pub fn get(self, index: i32, site: Site, _: &Cx) -> T::Value<'_> {
        // SAFETY: the index is checked, and nothing collects while `Cx` is borrowed.
        unsafe {
            let (array, at) = locate(self.need(NULL, site).cell, index, site);
            *element::<T>(array, at)
        }
    }

    #[inline]
    pub fn set(self, index: i32, value: T::Value<'_>, site: Site) {
        // SAFETY: the index is checked.
        unsafe {
            let (array, at) = locate(self.need(NULL, site).cell, index, site);
            store::<T>(array, at, value);
        }
    }

    #[inline]
    pub fn add(self, value: T::Value<'_>, site: Site, _: &Cx) {
        let list = self.need(NULL, site).cell;
        // SAFETY: the array has room for one more, before or after it grows.
        unsafe {
            let length = list.tag();
            let array = match buffer(list) {
                array if length < array.tag() => array,
                _ => grow(list, T::SIZE, kind_of::<T>(), site),
            };
            list.set_tag(length + 1);
            store::<T>(array, length as usize, value);
        }
    }

    pub fn insert(self, index: i32, value: T::Value<'_>, site: Site, cx: &Cx) {
        let list = self.need(NULL, site).cell;
        // SAFETY: the index is checked to be at most the old size, and the list grows by one.
        // Moving elements within an array needs no barrier, which remembers values or arrays.
        unsafe {
            let length = list.tag() as usize;
            let at = if index as usize == length { length } else { position(list, index, site) };
            self.add(value, site, cx);
            let place = element::<T>(buffer(list), at);
            place.byte_add(T::SIZE).cast::<u8>().copy_from(place.cast(), (length - at) * T::SIZE);
            *place = value;
        }
    }

    #[inline]
    pub fn remove_at(self, index: i32, site: Site, _: &Cx) -> T::Value<'_> {
        let list = self.need(NULL, site).cell;
        // SAFETY: the index is checked, and nothing collects while `Cx` is borrowed.
        unsafe {
            let (array, at) = locate(list, index, site);
            let last = list.tag() as usize - 1;
            let place = element::<T>(array, at);
            let value = *place;
            if at < last {
                place.cast::<u8>().copy_from(place.byte_add(T::SIZE).cast(), (last - at) * T::SIZE);
            }
            *element::<T>(array, last) = T::from_word(0);
            list.set_tag(last as u32);
            value
        }
    }

    #[inline]
    pub fn clear(self, site: Site) {
        let list = self.need(NULL, site).cell;
        // SAFETY: the array holds at least this many elements.
        unsafe {
            buffer(list).at::<u8>(WORD).write_bytes(0, list.tag() as usize * T::SIZE);
            list.set_tag(0);
        }
    }

    pub fn index_of(self, value: T::Value<'_>, site: Site) -> i32 {
        let list = self.need(NULL, site).cell;
        let wanted = T::to_word(value);
        // SAFETY: each index is below the size, and both words are live values of `T`.
        unsafe {
            let array = buffer(list);
            let found = (0..list.tag() as usize)
                .find(|&at| equal(T::EQUALITY, T::to_word(*element::<T>(array, at)), wanted));
            found.map_or(-1, |at| at as i32)
        }
    }

    pub fn to_vec(self, site: Site, cx: &Cx) -> Vec<T::Value<'_>> {
        (0..self.size(site)).map(|index| self.get(index, site, cx)).collect()
    }

    /// Sorts stably. `compare` is negative, zero or positive as Java's comparators are.
    #[inline]
    pub fn sort(
        self,
        mut compare: impl FnMut(T::Value<'_>, T::Value<'_>) -> i32,
        site: Site,
        cx: &Cx,
    ) {
        let values = self.to_vec(site, cx);
        let mut words: Vec<u64> = values.into_iter().map(T::to_word).collect();
        // SAFETY: the words are values of `T`, and nothing collects while `cx` is borrowed.
        let value = |word| unsafe { T::from_word(word) };
        merge_sort(&mut words, |left, right| compare(value(left), value(right)) > 0, fetch::<T>);
        // SAFETY: as above.
        unsafe { self.refill(&words, site, cx) };
    }

    /// Like `sort`, with a comparator that may collect.
    pub fn sort_collecting(
        self,
        mut compare: impl FnMut(T::Value<'_>, T::Value<'_>, &mut Cx) -> i32,
        site: Site,
        cx: &mut Cx,
    ) {
        let mut frame = Frame::new();
        let (cx, [mut slot]) = cx.push(&mut frame);
        let values = self.to_vec(site, cx);
        // The comparator may change the list, so a private copy keeps the elements alive.
        Array::<T>::of(&values, cx).keep(&mut slot);
        let mut words: Vec<u64> = values.into_iter().map(T::to_word).collect();
        // SAFETY: the words are values of `T`, which the copy in the slot keeps live.
        let value = |word| unsafe { T::from_word(word) };
        merge_sort(
            &mut words,
            |left, right| compare(value(left), value(right), cx) > 0,
            fetch::<T>,
        );
        // SAFETY: as above.
        unsafe { self.refill(&words, site, cx) };
    }

    /// Replaces the elements. The words must be live values of `T`.
    unsafe fn refill(self, words: &[u64], site: Site, cx: &Cx) {
        self.clear(site);
        for &word in words {
            // SAFETY: the caller's promise.
            self.add(unsafe { T::from_word(word) }, site, cx);
        }
    }
}
