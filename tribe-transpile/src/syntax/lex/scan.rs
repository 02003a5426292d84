//! Splits text where Rust's lexer would, keeping comments and spaces for the formatter.
//! It never fails: what is malformed is a piece of its own kind.

use unicode_ident::{is_xid_continue, is_xid_start};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieceKind {
    Space,
    LineComment,
    BlockComment,
    Word,
    Literal,
    /// One character of punctuation, or a stray one.
    Sign,
    OpenComment,
    OpenQuote,
    /// Text between typographic quotes.
    CurlyQuoted,
}

#[derive(Clone, Copy, Debug)]
pub struct Piece<'a> {
    pub kind: PieceKind,
    pub text: &'a str,
    pub start: usize,
}

pub struct Scanner<'a> {
    source: &'a str,
    at: usize,
    strings_span_lines: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a str) -> Self {
        Self { source, at: 0, strings_span_lines: true }
    }

    /// Ends each string at its line, which finds the one that lacks a quote.
    pub fn with_one_line_strings(source: &'a str) -> Self {
        Self { strings_span_lines: false, ..Self::new(source) }
    }

    fn measure(&self, rest: &str, first: char) -> (PieceKind, usize) {
        match (first, rest.as_bytes().get(1)) {
            _ if is_space(first) => (PieceKind::Space, run(rest, is_space)),
            ('/', Some(b'/')) => (PieceKind::LineComment, line(rest)),
            ('#', _) if self.at == 0 && rest.starts_with("#!/") => {
                (PieceKind::LineComment, line(rest))
            }
            ('/', Some(b'*')) => block_comment(rest),
            ('"', _) => quoted(rest, b'"', self.strings_span_lines),
            ('\'', _) => apostrophe(rest),
            ('0'..='9', _) => (PieceKind::Literal, number(rest)),
            ('r', Some(b'"' | b'#')) => raw(rest),
            _ if starts_word(first) => (PieceKind::Word, word(rest)),
            _ if is_curly(first) => {
                let inside = &rest[first.len_utf8()..];
                let end = inside.char_indices().find(|&(_, next)| {
                    next == '\n'
                        || is_double_quote(next) == is_double_quote(first) && is_quote(next)
                });
                let length = match end {
                    Some((at, '\n')) => at,
                    Some((at, quote)) => at + quote.len_utf8(),
                    None => inside.len(),
                };
                (PieceKind::CurlyQuoted, first.len_utf8() + length)
            }
            _ => (PieceKind::Sign, first.len_utf8()),
        }
    }
}

impl<'a> Iterator for Scanner<'a> {
    type Item = Piece<'a>;

    fn next(&mut self) -> Option<Piece<'a>> {
        let rest = &self.source[self.at..];
        let (kind, length) = self.measure(rest, rest.chars().next()?);
        let piece = Piece { kind, text: &rest[..length], start: self.at };
        self.at += length;
        Some(piece)
    }
}

/// White space, with the invisible characters that come from web pages and old editors.
fn is_space(next: char) -> bool {
    next.is_whitespace()
        || matches!(next, '\u{1A}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

fn is_curly(next: char) -> bool {
    matches!(next, '\u{2018}'..='\u{201F}')
}

pub(super) fn is_double_quote(next: char) -> bool {
    matches!(next, '"' | '\u{201C}'..='\u{201F}')
}

fn is_quote(next: char) -> bool {
    is_curly(next) || matches!(next, '"' | '\'')
}

fn starts_word(first: char) -> bool {
    first == '_' || is_xid_start(first)
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|next| !belongs(next)).unwrap_or(text.len())
}

fn word(text: &str) -> usize {
    run(text, is_xid_continue)
}

fn line(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// Block comments nest, as in Rust.
fn block_comment(text: &str) -> (PieceKind, usize) {
    let (mut at, mut depth) = (0, 0usize);
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        match pair {
            b"/*" => depth += 1,
            b"*/" if depth == 1 => return (PieceKind::BlockComment, at + 2),
            b"*/" => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
    }
    (PieceKind::OpenComment, text.len())
}

fn quoted(text: &str, quote: u8, spans_lines: bool) -> (PieceKind, usize) {
    let mut at = 1;
    while let Some(&byte) = text.as_bytes().get(at) {
        match byte {
            b'\\' => at += 1,
            b'\n' if !spans_lines => return (PieceKind::OpenQuote, at),
            _ if byte == quote => return (PieceKind::Literal, at + 1),
            _ => {}
        }
        at += 1;
    }
    (PieceKind::OpenQuote, text.len())
}

/// A character literal, or the `'static` of a Rust type.
fn apostrophe(text: &str) -> (PieceKind, usize) {
    if &text[1..1 + word(&text[1..])] == "static" && !text.starts_with("'static'") {
        return (PieceKind::Sign, 1);
    }
    quoted(text, b'\'', false)
}

fn raw(text: &str) -> (PieceKind, usize) {
    let hashes = run(&text[1..], |next| next == '#');
    let rest = &text[1 + hashes..];
    if let Some(inside) = rest.strip_prefix('"') {
        let close = format!("\"{}", &text[1..1 + hashes]);
        match inside.find(&close) {
            Some(at) => (PieceKind::Literal, 2 + hashes + at + close.len()),
            None => (PieceKind::OpenQuote, text.len()),
        }
    } else if hashes == 1 && rest.starts_with(starts_word) {
        (PieceKind::Word, 2 + word(rest))
    } else {
        (PieceKind::Word, 1)
    }
}

fn number(text: &str) -> usize {
    let digits = |from: usize| from + run(&text[from..], |c| c.is_ascii_digit() || c == '_');
    let mut at = digits(0);
    if let Some(fraction) = text[at..].strip_prefix('.')
        && !fraction.starts_with(|next| next == '.' || starts_word(next))
    {
        at = digits(at + 1);
    }
    if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = text.as_bytes()[at..] {
        at += 2;
    }
    at + word(&text[at..])
}
