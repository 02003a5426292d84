//! How strings are stored: one byte to a character if all are ASCII, and otherwise four, so that
//! indexing takes constant time. Equal strings are stored alike, and the empty one is null.

use std::fmt::Write;
use std::ptr::NonNull;
use std::slice;

use super::cell::{COLOURS, Header, Kind, Ptr, WORD};
use super::context::Cx;
use super::pointer::{Equality, Ref, Traced};
use super::thread::heap;
use crate::error::{Site, out_of_memory, out_of_range};
use crate::library::write_double;

pub enum Text {}

// SAFETY: only this file makes cells of this kind, and it never changes one that it has returned.
unsafe impl Traced for Text {
    const EQUALITY: Equality = Equality::Text;
}

/// The characters of a string.
#[derive(Clone, Copy)]
pub enum Chars<'a> {
    Ascii(&'a str),
    Wide(&'a [char]),
}

/// An operand of a chain of `+`, or of `print`.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    Str(&'a str),
    Text(Ref<'a, Text>),
    Int(i32),
    Long(i64),
    Double(f64),
    Bool(bool),
    Char(char),
}

impl Part<'_> {
    /// Appends the part as UTF-8.
    pub fn write(self, out: &mut String) {
        match self {
            Part::Str(text) => out.push_str(text),
            Part::Text(text) => match text.chars() {
                Chars::Ascii(text) => out.push_str(text),
                Chars::Wide(chars) => out.extend(chars),
            },
            // Writing to a string cannot fail.
            Part::Int(value) => _ = write!(out, "{value}"),
            Part::Long(value) => _ = write!(out, "{value}"),
            Part::Double(value) => write_double(value, out),
            Part::Bool(value) => out.push_str(bool_text(value)),
            Part::Char(value) => out.push(value),
        }
    }
}

fn bool_text(value: bool) -> &'static str {
    if value { "true" } else { "false" }
}

#[inline(always)]
fn decimal_length(value: i64) -> usize {
    const POWERS: [u64; 20] = {
        let (mut powers, mut at) = ([1; 20], 1);
        while at < 20 {
            powers[at] = powers[at - 1] * 10;
            at += 1;
        }
        powers
    };
    // 1233 / 4096 is just under the logarithm of two, so this is the length or one less.
    let magnitude = value.unsigned_abs() | 1;
    let estimate = (((magnitude.ilog2() + 1) * 1233) >> 12) as usize;
    estimate + usize::from(magnitude >= POWERS[estimate]) + usize::from(value < 0)
}

/// Writes a number, and returns the address after it.
///
/// # Safety
///
/// `to` must have room for its [`decimal_length`].
#[inline(always)]
unsafe fn write_number(value: i64, to: *mut u8) -> *mut u8 {
    const PAIRS: [[u8; 2]; 100] = {
        let (mut pairs, mut at) = ([[0; 2]; 100], 0);
        while at < 100 {
            pairs[at] = [b'0' + at as u8 / 10, b'0' + at as u8 % 10];
            at += 1;
        }
        pairs
    };
    // SAFETY: the digits and the sign fill the room exactly, from its end.
    unsafe {
        let end = to.add(decimal_length(value));
        let (mut at, mut rest) = (end, value.unsigned_abs());
        *to = b'-';
        while rest >= 100 {
            at = at.sub(2);
            at.cast::<[u8; 2]>().write(PAIRS[(rest % 100) as usize]);
            rest /= 100;
        }
        let [tens, ones] = PAIRS[rest as usize];
        *at.sub(1 + usize::from(rest >= 10)) = tens;
        *at.sub(1) = ones;
        end
    }
}

/// The length of a part, if it is ASCII and that is known without writing it.
#[inline(always)]
fn ascii_length(part: &Part<'_>) -> Option<usize> {
    Some(match *part {
        Part::Text(text) if let Chars::Ascii(text) = text.chars() => text.len(),
        Part::Str(text) if text.bytes().all(|byte| byte.is_ascii()) => text.len(),
        Part::Int(value) => decimal_length(value.into()),
        Part::Long(value) => decimal_length(value),
        Part::Bool(value) => bool_text(value).len(),
        Part::Char(value) if value.is_ascii() => 1,
        _ => return None,
    })
}

/// Writes a part, and returns the address after it.
///
/// # Safety
///
/// The part must have an [`ascii_length`], and `to` must have room for that.
#[inline(always)]
unsafe fn write_ascii(part: &Part<'_>, to: *mut u8) -> *mut u8 {
    // SAFETY: the caller's promise.
    unsafe {
        let bytes = match *part {
            Part::Text(text) => text.bytes(),
            Part::Str(text) => text.as_bytes(),
            Part::Int(value) => return write_number(value.into(), to),
            Part::Long(value) => return write_number(value, to),
            Part::Bool(value) => bool_text(value).as_bytes(),
            Part::Char(value) => &[value as u8],
            Part::Double(_) => &[],
        };
        copy(bytes, to);
        to.add(bytes.len())
    }
}

/// A young cell for `length` characters that are yet to be written.
#[inline(always)]
fn allocate(length: usize, kind: Kind) -> Ptr {
    let width = if kind == Kind::WideText { 4 } else { 1 };
    let bytes = (length as u64).saturating_mul(width).saturating_add(WORD as u64);
    if length > i32::MAX as usize || bytes > isize::MAX as u64 {
        out_of_memory(bytes, 0);
    }
    heap().allocate(bytes as usize, Header::young(length as u32, kind, 0), 0)
}

/// Copies with at most two moves where the text is short, which most are.
///
/// # Safety
///
/// `to` must have room for the bytes, apart from them.
#[inline(always)]
unsafe fn copy(bytes: &[u8], to: *mut u8) {
    let (from, length) = (bytes.as_ptr(), bytes.len());
    // SAFETY: every range is within the first `length` bytes.
    unsafe {
        let ends = |width: usize| {
            to.copy_from_nonoverlapping(from, width);
            to.add(length - width).copy_from_nonoverlapping(from.add(length - width), width);
        };
        match length {
            0 => {}
            1 => *to = *from,
            2..4 => ends(2),
            4..8 => ends(4),
            8..=16 => ends(8),
            17..=32 => ends(16),
            33..=64 => ends(32),
            _ => to.copy_from_nonoverlapping(from, length),
        }
    }
}

impl Text {
    #[allow(clippy::new_ret_no_self)]
    pub fn new<'c>(text: &str, cx: &'c Cx) -> Ref<'c, Text> {
        if text.is_ascii() {
            // SAFETY: just tested.
            unsafe { Self::from_ascii(text.as_bytes(), cx) }
        } else {
            Self::from_chars(&text.chars().collect::<Vec<_>>(), cx)
        }
    }

    /// # Safety
    ///
    /// The bytes must be ASCII.
    unsafe fn from_ascii<'c>(bytes: &[u8], _: &'c Cx) -> Ref<'c, Text> {
        if bytes.is_empty() {
            return Ref::NULL;
        }
        let cell = allocate(bytes.len(), Kind::Leaf);
        // SAFETY: the cell is new and this long, and nothing collects while `Cx` is borrowed.
        unsafe {
            copy(bytes, cell.at(WORD));
            Ref::new(Some(cell))
        }
    }

    pub fn from_chars<'c>(chars: &[char], _: &'c Cx) -> Ref<'c, Text> {
        if chars.is_empty() {
            return Ref::NULL;
        }
        let ascii = chars.iter().all(char::is_ascii);
        let cell = allocate(chars.len(), if ascii { Kind::Leaf } else { Kind::WideText });
        // SAFETY: the cell is new and this long, and nothing collects while `Cx` is borrowed.
        unsafe {
            if ascii {
                for (at, &character) in chars.iter().enumerate() {
                    *cell.at(WORD + at) = character as u8;
                }
            } else {
                cell.at::<char>(WORD).copy_from_nonoverlapping(chars.as_ptr(), chars.len());
            }
            Ref::new(Some(cell))
        }
    }

    /// The parts joined, with no string made on the way.
    pub fn concat<'c>(parts: &[Part<'_>], cx: &'c Cx) -> Ref<'c, Text> {
        if let [Part::Text(left), Part::Text(right)] = *parts
            && let (Chars::Ascii(first), Chars::Ascii(second)) = (left.chars(), right.chars())
        {
            if first.is_empty() || second.is_empty() {
                return if first.is_empty() { right } else { left }.renew(cx);
            }
            let cell = allocate(first.len() + second.len(), Kind::Leaf);
            // SAFETY: the cell is new and as long as both, and nothing collects meanwhile.
            unsafe {
                copy(first.as_bytes(), cell.at(WORD));
                copy(second.as_bytes(), cell.at(WORD + first.len()));
                return Ref::new(Some(cell));
            }
        }
        let mut length = 0_usize;
        for part in parts {
            let Some(more) = ascii_length(part) else { return Self::concat_slowly(parts, cx) };
            length = length.saturating_add(more);
        }
        if length == 0 {
            return Ref::NULL;
        }
        let cell = allocate(length, Kind::Leaf);
        // SAFETY: the parts are ASCII, and add up to the length of the new cell.
        unsafe {
            parts.iter().fold(cell.at(WORD), |to, part| write_ascii(part, to));
            Ref::new(Some(cell))
        }
    }

    /// Where a part is not ASCII, or has to be written before its length is known.
    #[inline(never)]
    fn concat_slowly<'c>(parts: &[Part<'_>], cx: &'c Cx) -> Ref<'c, Text> {
        let (mut chars, mut scratch) = (Vec::new(), String::with_capacity(64));
        for part in parts {
            if let Part::Text(text) = part
                && let Chars::Wide(wide) = text.chars()
            {
                chars.extend(scratch.drain(..));
                chars.extend_from_slice(wide);
            } else {
                part.write(&mut scratch);
            }
        }
        if chars.is_empty() {
            return Self::new(&scratch, cx);
        }
        chars.extend(scratch.chars());
        Self::from_chars(&chars, cx)
    }
}

impl<'a> Ref<'a, Text> {
    #[inline]
    pub fn length(self) -> i32 {
        match self.cell {
            // SAFETY: the cell is live (S1).
            Some(cell) => unsafe { cell.tag() as i32 },
            None => 0,
        }
    }

    #[inline]
    pub fn chars(self) -> Chars<'a> {
        let Some(cell) = self.cell else { return Chars::Ascii("") };
        // SAFETY: the cell is live and unchanged for `'a`, and holds what its kind says.
        unsafe {
            let length = cell.tag() as usize;
            if matches!(cell.kind(), Kind::WideText) {
                Chars::Wide(slice::from_raw_parts(cell.at(WORD), length))
            } else {
                Chars::Ascii(str::from_utf8_unchecked(slice::from_raw_parts(cell.at(WORD), length)))
            }
        }
    }

    /// The stored bytes, which are the same for equal strings.
    #[inline]
    pub(super) fn bytes(self) -> &'a [u8] {
        match self.chars() {
            Chars::Ascii(text) => text.as_bytes(),
            // SAFETY: a `char` is four initialised bytes.
            Chars::Wide(chars) => unsafe {
                slice::from_raw_parts(chars.as_ptr().cast(), size_of_val(chars))
            },
        }
    }

    #[inline]
    pub fn char_at(self, index: i32, site: Site) -> char {
        let length = self.length() as u32;
        match self.cell {
            // SAFETY: the index is below the length, and the cell holds what its kind says.
            Some(cell) if (index as u32) < length => unsafe {
                if matches!(cell.kind(), Kind::WideText) {
                    *cell.at(WORD + 4 * index as u32 as usize)
                } else {
                    *cell.at::<u8>(WORD + index as u32 as usize) as char
                }
            },
            _ => out_of_range(index, length, site),
        }
    }

    #[inline]
    pub fn equals(self, other: Ref<'_, Text>) -> bool {
        self.same(other) || self.length() == other.length() && self.bytes() == other.bytes()
    }

    /// An ASCII string with its letters in one case. `None` for any other string.
    pub fn ascii_in_case(self, is_upper: bool, cx: &Cx) -> Option<Ref<'_, Text>> {
        let Chars::Ascii(text) = self.chars() else { return None };
        // SAFETY: the text is ASCII, and stays so. Nothing else has seen the copy.
        unsafe {
            let copy = Text::from_ascii(text.as_bytes(), cx);
            if let Some(cell) = copy.cell {
                let bytes = slice::from_raw_parts_mut(cell.at::<u8>(WORD), text.len());
                if is_upper { bytes.make_ascii_uppercase() } else { bytes.make_ascii_lowercase() }
            }
            Some(copy)
        }
    }

    /// The characters in a range, which must be within the string.
    pub fn slice(self, range: std::ops::Range<usize>, cx: &Cx) -> Ref<'_, Text> {
        match self.chars() {
            // SAFETY: a part of an ASCII string is ASCII.
            Chars::Ascii(text) => unsafe { Text::from_ascii(&text.as_bytes()[range], cx) },
            Chars::Wide(chars) => Text::from_chars(&chars[range], cx),
        }
    }
}

/// A string in the program's constant data, with a header that tells the collector to leave it.
#[repr(C)]
pub struct Literal<const N: usize> {
    header: Header,
    bytes: [u8; N],
}

/// The `N` of the [`Literal`] for `text`.
pub const fn literal_size(text: &str) -> usize {
    if text.is_ascii() {
        return text.len();
    }
    let (mut at, mut chars) = (0, 0);
    while at < text.len() {
        chars += text.is_char_boundary(at) as usize;
        at += 1;
    }
    4 * chars
}

impl<const N: usize> Literal<N> {
    pub const fn new(text: &str) -> Self {
        assert!(N <= i32::MAX as usize);
        let (source, mut bytes) = (text.as_bytes(), [0; N]);
        if text.is_ascii() {
            bytes.copy_from_slice(source);
            let header = Header { tag: N as u32, state: COLOURS, kind: Kind::Leaf, map: 0 };
            return Self { header, bytes };
        }
        let (mut from, mut to) = (0, 0);
        while from < source.len() {
            let mut code = (source[from] & (0xFF >> source[from].leading_ones())) as u32;
            from += 1;
            while !text.is_char_boundary(from) {
                code = code << 6 | (source[from] & 0x3F) as u32;
                from += 1;
            }
            bytes.split_at_mut(to).1.split_at_mut(4).0.copy_from_slice(&code.to_ne_bytes());
            to += 4;
        }
        let header = Header { tag: (to / 4) as u32, state: COLOURS, kind: Kind::WideText, map: 0 };
        Self { header, bytes }
    }

    pub const fn get(&'static self) -> Ref<'static, Text> {
        let cell = Ptr(NonNull::from_ref(self).cast());
        // SAFETY: the literal has a string's layout, lives for ever, and is never written to,
        // because it has both mark colours.
        unsafe { Ref::new(if N == 0 { None } else { Some(cell) }) }
    }
}

/// A string literal, which needs no allocation and no root.
#[doc(hidden)]
#[macro_export]
macro_rules! __tribe_text {
    ($text:literal) => {{
        const LITERAL: $crate::__private::Ref<'static, $crate::__private::Text> =
            $crate::__private::Literal::get(&$crate::__private::Literal::<
                { $crate::__private::literal_size($text) },
            >::new($text));
        LITERAL
    }};
}
pub use __tribe_text as text;
