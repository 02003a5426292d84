//! The codes of mistakes in types.

use crate::diagnostics::Code;

pub const WRONG_FAMILY: Code = Code(301);
pub const MISMATCH: Code = Code(302);
pub const UNKNOWN_MEMBER: Code = Code(303);
pub const NOT_A_PATH: Code = Code(304);
pub const BAD_TYPE: Code = Code(305);
pub const TYPE_CYCLE: Code = Code(306);
pub const NO_OBJECT: Code = Code(307);
pub const INEXACT: Code = Code(308);
pub const BAD_INTERFACE: Code = Code(309);
pub const DOES_NOT_FIT: Code = Code(310);
pub const TYPE_TOO_LONG: Code = Code(311);
