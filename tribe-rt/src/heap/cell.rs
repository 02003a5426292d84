//! The header that starts every cell of the heap, and raw access to what follows it.

use std::ptr::NonNull;

pub const WORD: usize = 8;

/// The two mark colours. A young cell has neither, an old one has the current one, and a literal
/// has both, so the collector never writes to it.
pub const COLOURS: u8 = 0b11;
/// Old and not in the remembered set: storing a reference here must tell the collector.
pub const WATCHED: u8 = 1 << 2;
/// Young and already in the list of values stored into large old arrays.
pub const QUEUED: u8 = 1 << 3;
/// No block has a mark bit for it: it is allocated on its own, or is part of another cell.
pub const UNMAPPED: u8 = 1 << 4;

/// The words after the header that [`Header::map`] covers.
pub const MAPPED_WORDS: usize = 16;
/// Where a [`Kind::Wide`] object keeps its size in words. Even words after it are references.
pub const WIDE_SIZE_WORD: usize = MAPPED_WORDS + 1;

/// Where a cell keeps its references. Those before `Wide` have them all in the header's map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Kind {
    /// Nowhere.
    Leaf,
    /// Nowhere, and it is a string with four bytes to a character.
    WideText,
    /// In the words that `map` names.
    Plain,
    /// Like `Plain`, and it stands for the object in word 1 in tests of identity.
    View,
    /// Like `Plain`, and in the even words after [`WIDE_SIZE_WORD`].
    Wide,
    /// In all of its `tag` elements.
    References,
    /// In every other one of its `tag` elements, from the first.
    EvenReferences,
    /// In every other one of its `tag` elements, from the second.
    OddReferences,
}

#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub struct Header {
    /// An object's class id, or the length of a string, array, list or map.
    pub tag: u32,
    pub state: u8,
    pub kind: Kind,
    /// Bit `n` says that word `n + 1` is a reference. An array counts stores here instead.
    pub map: u16,
}

impl Header {
    #[inline(always)]
    pub const fn young(tag: u32, kind: Kind, map: u16) -> Self {
        Self { tag, state: 0, kind, map }
    }
}

/// The address of a cell. It says nothing about whether the cell is still live.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Ptr(pub NonNull<Header>);

/// What a set-once field holds after it is set to null. Zero means that it is not set.
pub const SET_TO_NULL: usize = 1;

/// # Safety
///
/// Each method needs the cell to be live, and any offset to be inside it.
impl Ptr {
    #[inline(always)]
    pub unsafe fn tag(self) -> u32 {
        // SAFETY: the caller's promise.
        unsafe { (*self.0.as_ptr()).tag }
    }

    #[inline(always)]
    pub unsafe fn set_tag(self, tag: u32) {
        // SAFETY: the caller's promise.
        unsafe { (*self.0.as_ptr()).tag = tag }
    }

    #[inline(always)]
    pub unsafe fn state(self) -> u8 {
        // SAFETY: the caller's promise.
        unsafe { (*self.0.as_ptr()).state }
    }

    #[inline(always)]
    pub unsafe fn set_state(self, state: u8) {
        // SAFETY: the caller's promise.
        unsafe { (*self.0.as_ptr()).state = state }
    }

    #[inline(always)]
    pub unsafe fn kind(self) -> Kind {
        // SAFETY: the caller's promise.
        unsafe { (*self.0.as_ptr()).kind }
    }

    #[inline(always)]
    pub unsafe fn at<T>(self, offset: usize) -> *mut T {
        // SAFETY: the caller's promise.
        unsafe { self.0.as_ptr().byte_add(offset).cast() }
    }

    /// The object that this one stands for: itself, unless it is a view.
    #[inline]
    pub unsafe fn identity(self) -> Option<Ptr> {
        // SAFETY: the caller's promise; word 1 of a view is a plain reference (S4).
        unsafe { if self.kind() == Kind::View { *self.at(WORD) } else { Some(self) } }
    }
}

#[inline(always)]
pub fn prefetch(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch has no effect that a program can see, and all x86-64 processors have it.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    let _ = address;
}
