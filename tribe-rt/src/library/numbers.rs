//! Arithmetic, and conversion between numbers and text, where Java's differ from Rust's.

use std::cell::Cell;
use std::fmt::Write;
use std::hash::{BuildHasher, RandomState};

use crate::error::{ErrorKind, Site, fail};
use crate::heap::{Ref, Text};

#[cold]
#[inline(never)]
fn division_by_zero(site: Site) -> ! {
    fail(ErrorKind::DivisionByZero, format_args!("division by zero"), site)
}

macro_rules! division {
    ($($int:ty: $div:ident $rem:ident $floor_div:ident $floor_mod:ident;)*) => {$(
        #[inline]
        pub fn $div(left: $int, right: $int, site: Site) -> $int {
            if right == 0 { division_by_zero(site) } else { left.wrapping_div(right) }
        }

        #[inline]
        pub fn $rem(left: $int, right: $int, site: Site) -> $int {
            if right == 0 { division_by_zero(site) } else { left.wrapping_rem(right) }
        }

        #[inline]
        pub fn $floor_div(left: $int, right: $int, site: Site) -> $int {
            let rounded_up = $rem(left, right, site) != 0 && (left ^ right) < 0;
            left.wrapping_div(right) - <$int>::from(rounded_up)
        }

        #[inline]
        pub fn $floor_mod(left: $int, right: $int, site: Site) -> $int {
            let remainder = $rem(left, right, site);
            if remainder != 0 && (remainder ^ right) < 0 { remainder + right } else { remainder }
        }
    )*};
}

division! {
    i32: div_int rem_int floor_div_int floor_mod_int;
    i64: div_long rem_long floor_div_long floor_mod_long;
}

/// NaN if either is, and `-0.0` is below `0.0`.
#[inline]
pub fn min_double(left: f64, right: f64) -> f64 {
    if left.is_nan() || left < right || left == right && left.is_sign_negative() {
        left
    } else {
        right
    }
}

#[inline]
pub fn max_double(left: f64, right: f64) -> f64 {
    if left.is_nan() || left > right || left == right && left.is_sign_positive() {
        left
    } else {
        right
    }
}

/// To the nearest, with halves going up.
#[inline]
pub fn round(value: f64) -> i64 {
    let floor = value.floor();
    (if value - floor >= 0.5 { floor + 1.0 } else { floor }) as i64
}

#[inline]
pub fn signum(value: f64) -> f64 {
    if value == 0.0 { value } else { value.signum() }
}

#[inline]
pub fn pow(base: f64, exponent: f64) -> f64 {
    // C gives 1 for these, and Java NaN.
    if base.abs() == 1.0 && !exponent.is_finite() { f64::NAN } else { base.powf(exponent) }
}

/// The order of `List.sort`: `-0.0` is below `0.0`, and NaN is last.
#[inline]
pub fn compare_doubles(left: f64, right: f64) -> i32 {
    let canonical = |value: f64| if value.is_nan() { f64::NAN.abs() } else { value };
    canonical(left).total_cmp(&canonical(right)) as i32
}

#[inline]
pub fn compare<T: Ord>(left: T, right: T) -> i32 {
    left.cmp(&right) as i32
}

/// Uniform in `[0, 1)`, by SplitMix64 from a seed that differs in each run.
pub fn random() -> f64 {
    thread_local! {
        static STATE: Cell<u64> = Cell::new(RandomState::new().hash_one(0));
    }
    STATE.set(STATE.get().wrapping_add(0x9E37_79B9_7F4A_7C15));
    let mut bits = STATE.get();
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    ((bits ^ bits >> 31) >> 11) as f64 / (1u64 << 53) as f64
}

#[inline]
pub fn to_char(code: i64, site: Site) -> char {
    #[cold]
    fn not_a_char(code: i64, site: Site) -> ! {
        let message = format_args!("failed cast: {code} is not a Unicode scalar, so not a `char`");
        fail(ErrorKind::FailedCast, message, site)
    }
    match char::from_u32(code as u32) {
        Some(character) if code >> 32 == 0 => character,
        _ => not_a_char(code, site),
    }
}

/// Appends the shortest text that reads back as `value`, laid out as Java's `Double.toString` does.
pub fn write_double(value: f64, out: &mut String) {
    if value.is_nan() {
        out.push_str("NaN");
    } else if value.is_infinite() {
        out.push_str(if value > 0.0 { "Infinity" } else { "-Infinity" });
    } else if value == 0.0 || (1e-3..1e7).contains(&value.abs()) {
        // Writing to a string cannot fail.
        _ = write!(out, "{value:?}");
    } else {
        let text = format!("{value:E}");
        // Java always shows two digits, and picks the nearest two.
        out.push_str(&if text.contains('.') { text } else { format!("{value:.1E}") });
    }
}

#[cold]
fn bad_number(text: &str, wanted: &str, site: Site) -> ! {
    fail(ErrorKind::InvalidArgument, format_args!("cannot read {text:?} as {wanted}"), site)
}

pub fn parse_int(text: Ref<'_, Text>, site: Site) -> i32 {
    let text = text.to_str();
    text.parse().unwrap_or_else(|_| bad_number(&text, "an `int`", site))
}

pub fn parse_long(text: Ref<'_, Text>, site: Site) -> i64 {
    let text = text.to_str();
    text.parse().unwrap_or_else(|_| bad_number(&text, "a `long`", site))
}

pub fn parse_double(text: Ref<'_, Text>, site: Site) -> f64 {
    let text = text.to_str();
    read_double(&text).unwrap_or_else(|| bad_number(&text, "a `double`", site))
}

fn read_double(text: &str) -> Option<f64> {
    let text = text.trim_matches(|character| character <= ' ');
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    match unsigned {
        "NaN" | "Infinity" => text.parse().ok(),
        // Rust would also take `inf` and `nan`.
        _ if unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') => {
            text.strip_suffix(['d', 'D', 'f', 'F']).unwrap_or(text).parse().ok()
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubles_print_as_in_java() {
        let cases = [
            (2.0, "2.0"),
            (-0.0, "-0.0"),
            (0.001, "0.001"),
            (0.000_999, "9.99E-4"),
            (9_999_999.0, "9999999.0"),
            (1e7, "1.0E7"),
            (-1.25e100, "-1.25E100"),
            (0.1 + 0.2, "0.30000000000000004"),
            (5e-324, "4.9E-324"),
            (f64::NEG_INFINITY, "-Infinity"),
        ];
        for (value, text) in cases {
            let mut written = String::new();
            write_double(value, &mut written);
            assert_eq!(written, text);
            assert_eq!(read_double(text), Some(value));
        }
        assert_eq!(read_double("inf"), None);
        assert_eq!(read_double(" 1.5d "), Some(1.5));
    }

    #[test]
    fn division_and_rounding_follow_java() {
        assert_eq!((div_int(i32::MIN, -1, 0), rem_int(i32::MIN, -1, 0)), (i32::MIN, 0));
        assert_eq!((floor_div_int(-7, 2, 0), floor_mod_int(-7, 2, 0)), (-4, 1));
        assert_eq!((floor_div_long(7, -2, 0), floor_mod_long(7, -2, 0)), (-4, -1));
        assert_eq!([-2.5, 2.5, 0.499_999_999_999_999_94, f64::NAN].map(round), [-2, 3, 0, 0]);
        assert!(min_double(0.0, -0.0).is_sign_negative() && max_double(1.0, f64::NAN).is_nan());
    }
}
