//! From the bytes that an editor saved to text with `\n` line breaks.
//! Only what the bytes prove is decoded; a legacy code page is refused, not guessed.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Units {
    Utf8,
    Utf16 { big_endian: bool },
    Utf32 { big_endian: bool },
}

/// How a file was saved, so that it can be written back the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    units: Units,
    has_mark: bool,
    line_break: &'static str,
}

/// Bytes that are no Unicode text.
#[derive(Debug)]
pub struct Undecodable {
    /// The text before the fault, then U+FFFD, then what is legible of the rest of that line.
    pub text: String,
    pub offset: usize,
    /// The offending byte, if the file looked like UTF-8.
    pub byte: Option<u8>,
}

pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), Undecodable> {
    let (units, mark) = detect(bytes);
    let bytes = &bytes[mark..];
    let text = match units {
        Units::Utf8 => from_utf8(bytes)?,
        Units::Utf16 { big_endian } => {
            let (pairs, rest) = bytes.as_chunks();
            let read = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
            collect(char::decode_utf16(pairs.iter().copied().map(read)).map(Result::ok), rest)?
        }
        Units::Utf32 { big_endian } => {
            let (quads, rest) = bytes.as_chunks();
            let read = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
            collect(quads.iter().copied().map(read).map(char::from_u32), rest)?
        }
    };
    let line_break = match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    };
    Ok((unify_breaks(text), Encoding { units, has_mark: mark > 0, line_break }))
}

/// The units and the length of the byte-order mark. A program starts with an ASCII character and
/// holds no NUL, so zeros reveal the wide encodings even without a mark.
fn detect(bytes: &[u8]) -> (Units, usize) {
    match bytes {
        [0xEF, 0xBB, 0xBF, ..] => (Units::Utf8, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Units::Utf32 { big_endian: false }, 4),
        [0, 0, 0xFE, 0xFF, ..] => (Units::Utf32 { big_endian: true }, 4),
        [0xFF, 0xFE, ..] => (Units::Utf16 { big_endian: false }, 2),
        [0xFE, 0xFF, ..] => (Units::Utf16 { big_endian: true }, 2),
        [1..=0x7F, 0, 0, 0, ..] => (Units::Utf32 { big_endian: false }, 0),
        [0, 0, 0, 1..=0x7F, ..] => (Units::Utf32 { big_endian: true }, 0),
        [1..=0x7F, 0, ..] => (Units::Utf16 { big_endian: false }, 0),
        [0, 1..=0x7F, ..] => (Units::Utf16 { big_endian: true }, 0),
        _ => (Units::Utf8, 0),
    }
}

fn from_utf8(bytes: &[u8]) -> Result<String, Undecodable> {
    std::str::from_utf8(bytes).map(String::from).map_err(|error| {
        let (before, after) = bytes.split_at(error.valid_up_to());
        let line = after.split(|byte| matches!(byte, b'\r' | b'\n')).next().unwrap_or(after);
        let before = unify_breaks(String::from_utf8_lossy(before).into_owned());
        let offset = before.len();
        let text = before + &String::from_utf8_lossy(&line[..line.len().min(200)]);
        Undecodable { text, offset, byte: after.first().copied() }
    })
}

fn collect(chars: impl Iterator<Item = Option<char>>, rest: &[u8]) -> Result<String, Undecodable> {
    let mut text = String::new();
    for next in chars.chain((!rest.is_empty()).then_some(None)) {
        let Some(next) = next else {
            let before = unify_breaks(text);
            return Err(Undecodable {
                offset: before.len(),
                text: before + "\u{FFFD}",
                byte: None,
            });
        };
        text.push(next);
    }
    Ok(text)
}

fn unify_breaks(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

impl Encoding {
    /// The inverse of [`decode`].
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mark = if self.has_mark { "\u{FEFF}" } else { "" };
        let text = format!("{mark}{}", text.replace('\n', self.line_break));
        match self.units {
            Units::Utf8 => text.into_bytes(),
            Units::Utf16 { big_endian } => {
                let write = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                text.encode_utf16().flat_map(write).collect()
            }
            Units::Utf32 { big_endian } => {
                let write = if big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
                text.chars().map(u32::from).flat_map(write).collect()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text_and_is_remembered() {
        let text = "int größe;\n// 😀\n";
        let wide = [false, true]
            .map(|big_endian| [Units::Utf16 { big_endian }, Units::Utf32 { big_endian }]);
        for units in wide.into_iter().flatten().chain([Units::Utf8]) {
            for has_mark in [false, true] {
                for line_break in ["\n", "\r\n", "\r"] {
                    let encoding = Encoding { units, has_mark, line_break };
                    assert_eq!(decode(&encoding.encode(text)).unwrap(), (text.into(), encoding));
                }
            }
        }
    }

    #[test]
    fn a_code_page_is_refused_at_its_first_byte() {
        let fault = decode(b"a\r\ncaf\xE9;\r\nb").unwrap_err();
        assert_eq!((fault.text.as_str(), fault.offset), ("a\ncaf\u{FFFD};", 5));
        assert_eq!(fault.byte, Some(0xE9));
    }

    #[test]
    fn half_a_utf16_unit_is_refused() {
        assert_eq!(decode(b"\xFF\xFEa\0b").unwrap_err().offset, 1);
    }
}
