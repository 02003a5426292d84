//! The methods of `String` and `char`. Positions count characters.

use std::borrow::Cow;

use crate::error::{ErrorKind, Site, fail, out_of_memory};
use crate::heap::{Array, Chars, Cx, Part, Ref, Text};

/// Stops with a message that the program has built.
#[cold]
#[inline(never)]
pub fn stop(kind: ErrorKind, message: &[Part<'_>], site: Site) -> ! {
    let mut text = String::new();
    message.iter().for_each(|part| part.write(&mut text));
    fail(kind, format_args!("{text}"), site)
}

#[cold]
#[inline(never)]
pub fn missing_key(key: Part<'_>, site: Site) -> ! {
    let quote = Part::Str(match key {
        Part::Text(_) => "\"",
        Part::Char(_) => "'",
        _ => "",
    });
    stop(ErrorKind::MissingKey, &[Part::Str("the map has no such key: "), quote, key, quote], site)
}

impl<'a> Ref<'a, Text> {
    pub fn to_str(self) -> Cow<'a, str> {
        match self.chars() {
            Chars::Ascii(text) => text.into(),
            Chars::Wide(chars) => chars.iter().copied().collect(),
        }
    }

    fn to_chars(self) -> Cow<'a, [char]> {
        match self.chars() {
            Chars::Ascii(text) => text.chars().collect(),
            Chars::Wide(chars) => chars.into(),
        }
    }

    fn each_char(self) -> impl Iterator<Item = char> {
        (0..self.length()).map(move |at| self.char_at(at, 0))
    }

    pub fn substring(self, from: i32, to: i32, site: Site, cx: &Cx) -> Ref<'_, Text> {
        let length = self.length();
        if from < 0 || from > to || to > length {
            let message = format_args!("index out of range: from {from} to {to}, length {length}");
            fail(ErrorKind::IndexOutOfRange, message, site);
        }
        if to - from == length {
            self.renew(cx)
        } else {
            self.slice(from as usize..to as usize, cx)
        }
    }

    pub fn index_of(self, needle: Ref<'_, Text>, from: i32) -> i32 {
        let from = from.clamp(0, self.length()) as usize;
        let found = match (self.chars(), needle.chars()) {
            (_, Chars::Ascii("")) => Some(0),
            (Chars::Ascii(text), Chars::Ascii(needle)) => match *needle.as_bytes() {
                // Starting the library's search costs more than going through a few bytes.
                [byte] if text.len() - from <= 32 => text[from..].bytes().position(|it| it == byte),
                [byte] => text[from..].find(byte as char),
                _ => text[from..].find(needle),
            },
            (Chars::Ascii(_), Chars::Wide(_)) => None,
            (Chars::Wide(chars), _) => {
                let needle = needle.to_chars();
                chars[from..].windows(needle.len()).position(|window| *window == *needle)
            }
        };
        found.map_or(-1, |at| (from + at) as i32)
    }

    pub fn last_index_of(self, needle: Ref<'_, Text>) -> i32 {
        let last = self.length() - needle.length();
        (0..=last).rev().find(|&at| self.has_at(at, needle)).unwrap_or(-1)
    }

    fn has_at(self, at: i32, part: Ref<'_, Text>) -> bool {
        if at < 0 || part.length() > self.length() - at {
            return false;
        }
        match (self.chars(), part.chars()) {
            (Chars::Ascii(text), Chars::Ascii(part)) => text[at as usize..].starts_with(part),
            _ => (at..).zip(part.each_char()).all(|(at, wanted)| self.char_at(at, 0) == wanted),
        }
    }

    pub fn starts_with(self, prefix: Ref<'_, Text>) -> bool {
        self.has_at(0, prefix)
    }

    pub fn ends_with(self, suffix: Ref<'_, Text>) -> bool {
        self.has_at(self.length() - suffix.length(), suffix)
    }

    pub fn compare_to(self, other: Ref<'_, Text>) -> i32 {
        let difference = match (self.chars(), other.chars()) {
            (Chars::Ascii(left), Chars::Ascii(right)) => (left.bytes().zip(right.bytes()))
                .find_map(|(l, r)| (l != r).then(|| i32::from(l) - i32::from(r))),
            _ => (self.each_char().zip(other.each_char()))
                .find_map(|(l, r)| (l != r).then(|| l as i32 - r as i32)),
        };
        difference.unwrap_or(self.length() - other.length())
    }

    pub fn hash_code(self) -> i32 {
        self.each_char().fold(0, |hash: i32, next| hash.wrapping_mul(31).wrapping_add(next as i32))
    }

    pub fn to_upper_case(self, cx: &Cx) -> Ref<'_, Text> {
        self.ascii_in_case(true, cx).unwrap_or_else(|| Text::new(&self.to_str().to_uppercase(), cx))
    }

    pub fn to_lower_case(self, cx: &Cx) -> Ref<'_, Text> {
        self.ascii_in_case(false, cx)
            .unwrap_or_else(|| Text::new(&self.to_str().to_lowercase(), cx))
    }

    /// Without the spaces and control characters at either end.
    pub fn trim(self, cx: &Cx) -> Ref<'_, Text> {
        let kept = |at: &i32| self.char_at(*at, 0) > ' ';
        match ((0..self.length()).find(kept), (0..self.length()).rfind(kept)) {
            (Some(first), Some(last)) => self.substring(first, last + 1, 0, cx),
            _ => Ref::NULL,
        }
    }

    pub fn replace<'c>(self, old: Ref<'_, Text>, new: Ref<'_, Text>, cx: &'c Cx) -> Ref<'c, Text> {
        Text::new(&self.to_str().replace(&*old.to_str(), &new.to_str()), cx)
    }

    pub fn repeat(self, count: i32, site: Site, cx: &Cx) -> Ref<'_, Text> {
        let Ok(count) = usize::try_from(count) else {
            fail(ErrorKind::InvalidArgument, format_args!("negative repeat count: {count}"), site)
        };
        let length = self.length() as u64 * count as u64;
        if length > i32::MAX as u64 {
            out_of_memory(length, site);
        }
        Text::new(&self.to_str().repeat(count), cx)
    }

    /// The pieces between separators, without the empty ones at the end.
    pub fn split<'c>(self, separator: Ref<'_, Text>, cx: &'c Cx) -> Ref<'c, Array<Text>> {
        let (text, separator) = (self.to_str(), separator.to_str());
        let piece = |piece: &str| Text::new(piece, cx);
        let mut pieces: Vec<_> = match *separator.as_bytes() {
            _ if text.is_empty() => return Array::of(&[Ref::NULL], cx),
            [] => text.split_inclusive(|_| true).map(piece).collect(),
            [byte] if let Chars::Ascii(_) = self.chars() => {
                let mut from = 0;
                let lengths = text.as_bytes().split(|&it| it == byte).map(<[u8]>::len);
                let next = |length| {
                    from += length + 1;
                    self.slice(from - length - 1..from - 1, cx)
                };
                lengths.map(next).collect()
            }
            _ => text.split(&*separator).map(piece).collect(),
        };
        while pieces.pop_if(|last| last.is_null()).is_some() {}
        Array::of(&pieces, cx)
    }

    pub fn to_char_array(self, cx: &Cx) -> Ref<'_, Array<char>> {
        Array::of(&self.to_chars(), cx)
    }

    /// The pieces with this string between them.
    pub fn join<'c>(self, pieces: Vec<Ref<'_, Text>>, cx: &'c Cx) -> Ref<'c, Text> {
        let parts = pieces.into_iter().flat_map(|piece| [Part::Text(self), Part::Text(piece)]);
        Text::concat(&parts.skip(1).collect::<Vec<_>>(), cx)
    }
}

pub fn from_char_array<'c>(chars: Ref<'_, Array<char>>, site: Site, cx: &'c Cx) -> Ref<'c, Text> {
    Text::from_chars(&chars.to_vec(site, cx), cx)
}

/// The decimal digits of ASCII, and of the scripts most written with their own.
#[inline]
pub fn is_digit(character: char) -> bool {
    const ZEROS: [u32; 20] = [
        0x660, 0x6F0, 0x7C0, 0x966, 0x9E6, 0xA66, 0xAE6, 0xB66, 0xBE6, 0xC66, 0xCE6, 0xD66, 0xDE6,
        0xE50, 0xED0, 0xF20, 0x1040, 0x17E0, 0x1810, 0xFF10,
    ];
    if character.is_ascii() {
        return character.is_ascii_digit();
    }
    ZEROS.iter().any(|&zero| (character as u32).wrapping_sub(zero) < 10)
}

#[inline]
pub fn is_letter(character: char) -> bool {
    character.is_ascii_alphabetic()
        || !character.is_ascii() && character.is_alphabetic() && !character.is_numeric()
}

/// As in Java, no-break spaces are not white space, and the ASCII separators are.
#[inline]
pub fn is_whitespace(character: char) -> bool {
    match character {
        '\u{1C}'..='\u{1F}' => true,
        '\u{85}' | '\u{A0}' | '\u{2007}' | '\u{202F}' => false,
        _ => character.is_whitespace(),
    }
}

/// A character whose capital is several characters stays as it is.
#[inline]
pub fn to_upper_case(character: char) -> char {
    let mut capital = character.to_uppercase();
    capital.next().filter(|_| capital.len() == 0).unwrap_or(character)
}

#[inline]
pub fn to_lower_case(character: char) -> char {
    character.to_lowercase().next().unwrap_or(character)
}
