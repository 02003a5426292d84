//! The value of a number, which depends on the `-` or the `.` before it.

use super::input::Tokens;
use super::recovery::complain;
use crate::diagnostics::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Literal};
use crate::syntax::codes;
use crate::syntax::lex::{Kind, Value};

/// The number at `input`, if there is one. It is negative if `start` is the `-` before it.
pub(super) fn number<'a>(start: Tokens<'a>, input: Tokens<'a>) -> Option<(Tokens<'a>, Expr)> {
    let has_point = input.kind() == Kind::Dot;
    let digits = input.skip(has_point.into());
    let Kind::Literal(id) = digits.kind() else { return None };
    let Value::Number(text) = &input.context.list.literals[id] else { return None };
    let mut text = text.replace('_', "");
    if has_point {
        text.insert(0, '.');
    }
    let span = start.until(digits.next());
    let kind = match value(&text, start.at < input.at, span) {
        Ok(literal) => ExprKind::Literal(literal),
        Err(error) => {
            complain(start, *error);
            ExprKind::Invalid
        }
    };
    Some((digits.next(), Expr { kind, span }))
}

fn value(text: &str, is_negative: bool, span: Span) -> Result<Literal, Box<Diagnostic>> {
    let error = |code, message, help| Box::new(Diagnostic::error(code, span, message).help(help));
    let malformed = || {
        let help = "numbers look like `12`, `12L`, `0xFF`, `0b101`, `017`, `1.5`, `1e3` or `2d`";
        error(codes::BAD_LITERAL, "this is not a number", help)
    };
    let is_fraction = |text: &str| {
        text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-'))
    };
    let (digits, is_long) =
        text.strip_suffix(['L', 'l']).map_or((text, false), |rest| (rest, true));
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', b'b' | b'B', ..] => (&digits[2..], 2),
        [b'0', _, ..] if digits.bytes().all(|byte| byte.is_ascii_digit()) => (digits, 8),
        all if all.iter().all(u8::is_ascii_digit) => (digits, 10),
        _ if text.strip_suffix(['f', 'F']).is_some_and(is_fraction) => {
            let help = "drop the `f` to get a `double`";
            return Err(error(codes::NO_SUCH_PRIMITIVE, "Tribe has no type `float`", help));
        }
        _ => {
            let digits =
                Some(text.strip_suffix(['d', 'D']).unwrap_or(text)).filter(|d| is_fraction(d));
            let value: f64 = digits.and_then(|digits| digits.parse().ok()).ok_or_else(malformed)?;
            let mut mantissa = text.bytes().take_while(|byte| !matches!(byte, b'e' | b'E'));
            if value.is_infinite()
                || value == 0.0 && mantissa.any(|byte| matches!(byte, b'1'..=b'9'))
            {
                let help = "a `double` is zero, or between 4.9e-324 and 1.8e308 in size";
                return Err(error(
                    codes::OUT_OF_RANGE,
                    "this number does not fit a `double`",
                    help,
                ));
            }
            return Ok(Literal::Double(if is_negative { -value } else { value }));
        }
    };
    if radix == 8 && digits.contains(['8', '9']) {
        let message = "a number that starts with `0` is octal, and has no digit 8 or 9";
        return Err(error(codes::BAD_LITERAL, message, "remove the leading zeros"));
    }
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(malformed());
    }
    // Other bases may fill the sign bit, as `0xFFFFFFFF` does.
    let largest = |bits: u32| match radix {
        10 => (1 << (bits - 1)) - u64::from(!is_negative),
        _ => u64::MAX >> (64 - bits),
    };
    let size = u64::from_str_radix(digits, radix).ok().filter(|&size| size <= largest(64));
    let Some(size) = size else {
        let help = "for a `double`, end it with `.0`";
        return Err(error(codes::OUT_OF_RANGE, "this number does not fit a `long`", help));
    };
    let value = if is_negative { size.wrapping_neg() } else { size };
    if is_long {
        Ok(Literal::Long(value as i64))
    } else if size <= largest(32) {
        Ok(Literal::Int(value as i32))
    } else {
        let help = "for a `long`, end it with `L`";
        Err(error(codes::OUT_OF_RANGE, "this number does not fit an `int`", help))
    }
}
