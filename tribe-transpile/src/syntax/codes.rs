//! The codes of errors in files, tokens and grammar: T0001 to T0199.

use crate::diagnostics::Code;

/// An imported file cannot be read.
pub const UNREADABLE_IMPORT: Code = Code(1);
/// A file is not Unicode text.
pub const NOT_UNICODE: Code = Code(2);
/// A program to run has no `main`.
pub const NO_MAIN: Code = Code(3);
/// A file declares nothing. This is a warning.
pub const EMPTY_PROGRAM: Code = Code(4);
/// rustc refuses what an `extern` names.
pub const WRONG_EXTERN: Code = Code(5);

/// A character belongs to no token.
pub const STRAY_CHARACTER: Code = Code(10);
/// A string, a character or a comment does not end.
pub const UNTERMINATED: Code = Code(11);
/// A backslash starts no known escape.
pub const BAD_ESCAPE: Code = Code(12);
/// A number or a character literal is malformed.
pub const BAD_LITERAL: Code = Code(13);
/// A number does not fit its type.
pub const OUT_OF_RANGE: Code = Code(14);
/// A brace has no partner.
pub const UNBALANCED: Code = Code(15);

/// The grammar needs something else here.
pub const EXPECTED: Code = Code(20);
/// A modifier is written twice.
pub const REPEATED_MODIFIER: Code = Code(21);
/// A declaration, a statement or a `?` stands where it cannot.
pub const MISPLACED: Code = Code(22);
/// One `switch` has both `:` and `->` cases.
pub const MIXED_SWITCH: Code = Code(23);
/// What follows the `=` of an `extern` is no Rust path or type.
pub const BAD_RUST_PATH: Code = Code(24);
/// A `#![..]` line is unknown, repeated or malformed.
pub const BAD_SETTING: Code = Code(25);

/// Exceptions are not in this version.
pub const NO_EXCEPTIONS: Code = Code(40);
/// User-defined generics are not in this version.
pub const NO_GENERICS: Code = Code(41);
/// Objects are not shared between threads.
pub const NO_THREADS: Code = Code(42);
/// `float`, `byte` and `short` do not exist.
pub const NO_SUCH_PRIMITIVE: Code = Code(43);
/// Java syntax that Tribe writes in another way.
pub const JAVA_ONLY: Code = Code(44);

/// A file, a program or a name is too large.
pub const TOO_LARGE: Code = Code(60);
/// Code is nested too deeply.
pub const TOO_DEEP: Code = Code(61);
/// A chain of operators, of `else if` or of path steps is too long.
pub const TOO_LONG: Code = Code(62);
