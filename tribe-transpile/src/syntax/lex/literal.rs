//! The values of literals: Java's, as far as Rust's lexer lets them through,
//! so that the same text works in a file and in the macro.

use std::iter::Peekable;
use std::str::Chars;

use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::codes;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Kept as text, because a sign or a point before it is a token of its own.
    Number(Box<str>),
    Char(char),
    String(String),
}

type Outcome<T> = Result<T, Box<Diagnostic>>;

fn refuse<T>(code: Code, span: Span, message: &str, help: &str) -> Outcome<T> {
    Err(Box::new(Diagnostic::error(code, span, message).help(help)))
}

pub(super) fn parse(text: &str, span: Span) -> Outcome<Value> {
    let between = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    if text.starts_with(|first: char| first.is_ascii_digit()) {
        Ok(Value::Number(text.into()))
    } else if let Some(inside) = between('"') {
        unescape(inside, span).map(Value::String)
    } else if let Some(inside) = between('\'') {
        let value = unescape(inside, span)?;
        let mut chars = value.chars();
        match (chars.next(), chars.next()) {
            (Some(only), None) => Ok(Value::Char(only)),
            _ => refuse(
                codes::BAD_LITERAL,
                span,
                "a character literal holds exactly one character",
                "a string has double quotes",
            ),
        }
    } else if let Some(inside) = raw_string(text) {
        Ok(Value::String(inside.into()))
    } else {
        let help = "strings and characters have no prefix or suffix";
        refuse(codes::BAD_LITERAL, span, "Tribe has no literal of this kind", help)
    }
}

fn raw_string(text: &str) -> Option<&str> {
    text.strip_prefix('r')?.trim_matches('#').strip_prefix('"')?.strip_suffix('"')
}

fn unescape(text: &str, span: Span) -> Outcome<String> {
    let mut value = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(next) = chars.next() {
        if next != '\\' {
            value.push(next);
        } else if chars.next_if_eq(&'\n').is_some() {
            while chars.next_if(char::is_ascii_whitespace).is_some() {}
        } else {
            value.push(escape(&mut chars, span)?);
        }
    }
    Ok(value)
}

fn digits(chars: &mut Peekable<Chars>, radix: u32, most: usize) -> String {
    std::iter::from_fn(|| chars.next_if(|next| next.is_digit(radix))).take(most).collect()
}

fn escape(chars: &mut Peekable<Chars>, span: Span) -> Outcome<char> {
    let scalar = |text: &str, radix| u32::from_str_radix(text, radix).ok().and_then(char::from_u32);
    let bad = |escape: &str, help: &str| {
        refuse(codes::BAD_ESCAPE, span, &format!("unknown escape `\\{escape}`"), help)
    };
    let respell = |escape: &str, code: u32| {
        bad(
            escape,
            &format!("write `\\u{{{code:x}}}`: escapes are those that Rust's lexer accepts"),
        )
    };
    let code_point_help = "write the hexadecimal number of a Unicode scalar, as in `\\u{e9}`";
    match chars.next().unwrap_or(' ') {
        'n' => Ok('\n'),
        'r' => Ok('\r'),
        't' => Ok('\t'),
        same @ ('\\' | '\'' | '"') => Ok(same),
        // Rust's lexer passes `\033`, and it means what it does in Java.
        '0' => Ok(scalar(&digits(chars, 8, 2), 8).unwrap_or('\0')),
        first @ '1'..='7' => {
            let octal = format!("{first}{}", digits(chars, 8, 2));
            respell(&octal, scalar(&octal, 8).map_or(0, u32::from))
        }
        'x' => {
            let hex = digits(chars, 16, 2);
            match scalar(&hex, 16) {
                Some(value) if hex.len() == 2 && value.is_ascii() => Ok(value),
                _ => bad(&format!("x{hex}"), code_point_help),
            }
        }
        'u' if chars.next_if_eq(&'{').is_some() => {
            let hex = digits(chars, 16, 6);
            match (scalar(&hex, 16), chars.next()) {
                (Some(value), Some('}')) => Ok(value),
                _ => bad(&format!("u{{{hex}}}"), code_point_help),
            }
        }
        'u' => {
            let hex = digits(chars, 16, 4);
            match scalar(&hex, 16) {
                Some(value) => respell(&format!("u{hex}"), value.into()),
                None => bad(&format!("u{hex}"), code_point_help),
            }
        }
        'b' => respell("b", 0x8),
        'f' => respell("f", 0xC),
        's' => respell("s", 0x20),
        other => bad(&other.escape_debug().to_string(), "a backslash itself is `\\\\`"),
    }
}
